"""Finding a supported Blender that opens a window, which the bpy wheel does not, and running it on a virtual screen.

One on the PATH serves. Otherwise Debian 13's is installed in a root of its own, in the user's cache, which takes root's
rights, about two minutes and 2 GB. This module uses the standard library alone.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import environment

SCREEN = (1400, 1150)
_OLDEST = (4, 2)
_DEBIAN = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"), "arabesque", "debian-13")
_SCREEN_PACKAGES = ("xvfb", "xauth", "libgl1-mesa-dri", "libglx-mesa0", "libegl-mesa0", "libegl1")
_BLENDER_PACKAGES = ("blender", "python3-numpy", "python3-requests", "python3-zstandard")


class WindowBlender(NamedTuple):
    """The Blender on the PATH of a root folder."""

    root: Path

    def inside(self, path: Path) -> str:
        """What that Blender calls a file, which must lie under its root."""
        return f"/{path.relative_to(self.root)}"

    def run(self, home: Path, arguments: Sequence[str], seconds: float, window: bool = True) -> tuple[int, str]:
        """Run it with `home` for its user's folder. Returns its exit status, and all that it printed.

        While a window is open, the file `Xvfb_screen0` in that folder holds the screen.
        """
        own = self.root == Path("/")
        variables = [f"HOME={self.inside(home)}", f"PATH={os.environ['PATH'] if own else '/usr/bin'}", "LANG=C.UTF-8"]
        command = [*([] if own else ["chroot", str(self.root)]), "env", "-i", *variables]
        if window:
            # Two that start together would both take the first free display.
            options = "-screen 0 {}x{}x24 -fbdir {}".format(*SCREEN, self.inside(home))
            screen = ["-n", str(100 + os.getpid() % 5000), "-a", "-s", options]
            command += ["xvfb-run", *screen, "blender", "--enable-event-simulate", "-p", "0", "0", *map(str, SCREEN)]
        else:
            command += ["blender", "--background"]
        command += ["-noaudio", "--python-exit-code", "1", *arguments]
        log = home / "printed.txt"
        with (
            log.open("w") as file,
            subprocess.Popen(command, stdout=file, stderr=file, start_new_session=True) as process,
        ):
            try:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(seconds)
            finally:
                if process.returncode is None:
                    os.killpg(process.pid, signal.SIGKILL)
        return process.returncode, log.read_text(errors="replace")


def found() -> WindowBlender | None:
    """A Blender that is ready to open a window, if there is one."""
    if _is_on_the_path() and shutil.which("xvfb-run"):
        return WindowBlender(Path("/"))
    return WindowBlender(_DEBIAN) if (_DEBIAN / "ready").exists() and os.geteuid() == 0 else None


def prepared() -> WindowBlender:
    """The Blender of `found`, installed first if need be."""
    if sys.platform != "linux":
        sys.exit("The window tests run on a virtual screen, which needs Linux.")
    if _is_on_the_path():
        environment.install_system_packages([] if found() else _SCREEN_PACKAGES)
    elif not found() and os.geteuid() == 0:
        _install_debian()
    return found() or sys.exit("The window tests need Blender 4.2 or later and xvfb-run on the PATH, or root's rights.")


def _is_on_the_path() -> bool:
    if not shutil.which("blender"):
        return False
    printed = subprocess.run(["blender", "--version"], capture_output=True, text=True).stdout
    version = re.search(r"Blender (\d+)\.(\d+)", printed)
    return version is not None and (int(version[1]), int(version[2])) >= _OLDEST


def _install_debian() -> None:
    if not environment.install_system_packages([] if shutil.which("debootstrap") else ["debootstrap"]):
        return
    print(f"Installing Debian 13's Blender in {_DEBIAN}", flush=True)
    shutil.rmtree(_DEBIAN, ignore_errors=True)
    _DEBIAN.mkdir(parents=True)
    apt = ["chroot", str(_DEBIAN), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    for command in (
        ["debootstrap", "--variant=minbase", "trixie", str(_DEBIAN)],
        [*apt, "update"],
        [*apt, "install", "--yes", "--no-install-recommends", *_BLENDER_PACKAGES, *_SCREEN_PACKAGES],
        [*apt, "clean"],
    ):
        result = subprocess.run(command, capture_output=True, text=True)
        if result.returncode:
            sys.exit(f"{' '.join(command)} failed:\n{result.stdout[-2000:]}{result.stderr[-2000:]}")
    (_DEBIAN / "ready").touch()
