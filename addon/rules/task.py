"""Long work in a process of its own, so that the window can show its progress and stop it.

Blender's Python must not have threads. Run as a program, this module is that process; it imports nothing of Blender.
The two exchange files in a temporary folder, so that neither ever waits for the other.
"""

import json
import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Generic, TypeVar

from ...geometry.base.errors import GeometryError
from ...geometry.base.processes import PACKAGE, command_for

Outcome = TypeVar("Outcome")
Progress = Callable[[float, str], None]
# A function of the core with all its arguments but `progress`, such as a `functools.partial`: it must be picklable.
Work = Callable[[Progress], Outcome]

_REPORT_INTERVAL = 0.05


class OutOfTime(Exception):
    """Work was given up by `time_limit`."""


def time_limit(seconds: float, error: Exception | None = None) -> Progress:
    """A progress callback that raises an error, by default `OutOfTime`, once `seconds` have passed."""
    deadline = time.perf_counter() + seconds

    def check(_share: float, _text: str) -> None:
        if time.perf_counter() > deadline:
            raise error or OutOfTime()

    return check


class Task(Generic[Outcome]):
    """Runs `work(progress)`. Raises `OSError` if no process can be started."""

    def __init__(self, work: Work[Outcome]) -> None:
        self._temporary = tempfile.TemporaryDirectory(prefix="arabesque-", ignore_cleanup_errors=True)
        self._folder = Path(self._temporary.name)
        _put(self._folder / "work", pickle.dumps({"work": work}))
        command, variables = command_for("addon.rules.task")
        self._process = subprocess.Popen(
            [*command, str(self._folder)],
            stdin=subprocess.DEVNULL,
            env=variables,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    @property
    def progress(self) -> tuple[float, str]:
        """The share that is done, and what is being done."""
        try:
            share, text = json.loads((self._folder / "progress").read_bytes())
        except OSError:
            return 0.0, "Starting"
        return share, text

    def wait(self, seconds: float) -> bool:
        """Wait at most `seconds`, and say whether the work is over."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(seconds)
        return self._process.returncode is not None

    def stop(self) -> None:
        """End the work at once, and clear up."""
        self._process.kill()
        self._process.wait()
        self._temporary.cleanup()

    def result(self) -> Outcome:
        """What the work returned, once it is over. A refusal is raised here."""
        try:
            outcome = _get(self._folder / "outcome")
        except OSError:
            raise GeometryError("The work stopped, perhaps for lack of memory: try a smaller design") from None
        finally:
            self.stop()
        if "refusal" in outcome:
            raise GeometryError(outcome["refusal"])
        return outcome["value"]


def _put(path: Path, content: bytes) -> None:
    part = path.with_suffix(".part")
    part.write_bytes(content)
    part.replace(path)


def _get(path: Path) -> dict:
    """Load a pickle. The package has another name in an installed extension than in its worker."""

    class Renaming(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> object:
            _, ours, rest = module.partition(".geometry.")
            return super().find_class(f"{PACKAGE}{ours}{rest}" if ours else module, name)

    with path.open("rb") as file:
        return Renaming(file).load()


def _serve(folder: Path) -> None:
    last = 0.0

    def report(share: float, text: str) -> None:
        nonlocal last
        if time.monotonic() > last + _REPORT_INTERVAL:
            last = time.monotonic()
            # On Windows a file cannot be replaced while the window is reading it.
            with suppress(PermissionError):
                _put(folder / "progress", json.dumps([share, text]).encode())

    try:
        outcome = {"value": _get(folder / "work")["work"](report)}
    except GeometryError as error:
        outcome = {"refusal": str(error)}
    _put(folder / "outcome", pickle.dumps(outcome))


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
