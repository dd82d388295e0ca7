"""A progress bar for long work."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_WIDTH = 24
_REDRAW_SECONDS = 0.1


@contextmanager
def progress_bar(delay: float = 0.5) -> Iterator[Callable[[float, str], None]]:
    """Gives `show(share, text)`. On a terminal the bar appears after `delay` seconds, and is wiped at the end."""
    due, shown = time.monotonic() + delay, ""

    def show(share: float, text: str) -> None:
        nonlocal due, shown
        if time.monotonic() >= due and sys.stderr.isatty():
            share = min(max(share, 0), 1)
            text = "".join(filter(str.isprintable, text))
            line = f"[{'#' * round(share * _WIDTH):-<{_WIDTH}}] {share:4.0%} {text}"
            shown = line.ljust(len(shown))[: shutil.get_terminal_size().columns - 1]
            print("\r" + shown, end="", file=sys.stderr, flush=True)
            due = time.monotonic() + _REDRAW_SECONDS

    try:
        yield show
    finally:
        if shown:
            print("\r" + " " * len(shown) + "\r", end="", file=sys.stderr, flush=True)
