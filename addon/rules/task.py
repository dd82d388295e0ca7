"""Work on a thread of its own, so that the window can show its progress and stop it."""

import threading
from collections.abc import Callable
from typing import Any

Work = Callable[[Callable[[float, str], None]], Any]


class _Stopped(Exception):
    pass


class Task:
    """Runs `work(progress)`, which must touch nothing of Blender."""

    def __init__(self, work: Work) -> None:
        self.share, self.text = 0.0, ""
        self._stopping = False
        self._result: Any = None
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()

    def wait(self, seconds: float) -> bool:
        """Wait at most so long, and say whether the work is over."""
        self._thread.join(seconds)
        return not self._thread.is_alive()

    def stop(self) -> None:
        """Make the work end at its next report of progress."""
        self._stopping = True

    def result(self) -> Any:
        """What the work returned. What it raised is raised here."""
        if self._error:
            raise self._error
        return self._result

    def _run(self, work: Work) -> None:
        try:
            self._result = work(self._report)
        except Exception as error:
            self._error = error

    def _report(self, share: float, text: str) -> None:
        if self._stopping:
            raise _Stopped
        self.share, self.text = share, text
