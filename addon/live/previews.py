"""Quick previews while the user drags, and the full result once the mouse rests.

Only interactive edits get a preview. Blender then calls the add-on directly, with no script or operator on the stack.
"""

import inspect
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from types import CodeType
from typing import TypeVar

import bpy

from .ornament import Result

F = TypeVar("F", bound=Callable[..., object])

# In seconds: how long the mouse rests before the full result is built, and the longest build that needs no preview.
_REST, _QUICK = 0.3, 0.05


@dataclass
class _Previews:
    """For each ornament that shows a preview, its last full result, if that is known, with the digest of its recipe."""

    showing: dict[int, tuple[str, Result] | None] = field(default_factory=dict)
    gestures: set[CodeType] = field(default_factory=set)
    seconds: dict[int, float] = field(default_factory=dict)
    finish: Callable[[], None] = lambda: None
    are_held_off: bool = False


_previews = _Previews()
showing = _previews.showing


def gesture(callback: F) -> F:
    """Mark a callback through which Blender tells of the user's edits."""
    _previews.gestures.add(callback.__code__)
    return callback


def is_by_hand() -> bool:
    """Whether Blender has called one of those callbacks from its own event loop."""
    if bpy.app.background or _previews.are_held_off:
        return False
    frame = inspect.currentframe()
    while frame and frame.f_back:
        frame = frame.f_back
    return frame is not None and frame.f_code in _previews.gestures


def is_wanted(uid: int) -> bool:
    """Whether the user is interactively editing an ornament that is not known to be quick."""
    return _previews.seconds.get(uid, _QUICK) >= _QUICK and is_by_hand()


@contextmanager
def timing(uid: int) -> Iterator[None]:
    """Time an ornament's full build. An earlier slow time is only halved, since the next edit may be slow again."""
    started = time.perf_counter()
    yield
    _previews.seconds[uid] = max(time.perf_counter() - started, min(_previews.seconds.get(uid, 0) / 2, 2 * _QUICK))


@contextmanager
def held_off() -> Iterator[None]:
    """Within this block, an interactive edit gets the full result too."""
    before, _previews.are_held_off = _previews.are_held_off, True
    try:
        yield
    finally:
        _previews.are_held_off = before


def forget() -> None:
    """Forget the ornaments of a file that is closed."""
    showing.clear()
    _previews.seconds.clear()


def wait(again: bool) -> None:
    """Have the previews finished after a rest. With `again`, a rest that has begun starts anew."""
    if again:
        stop()
    if not bpy.app.timers.is_registered(_rested):
        bpy.app.timers.register(_rested, first_interval=_REST)


def _rested() -> None:
    _previews.finish()


def start(finish: Callable[[], None]) -> None:
    """`finish` replaces every preview with the full result."""
    _previews.finish = finish


def stop() -> None:
    """Cancel the timer that `wait` started."""
    if bpy.app.timers.is_registered(_rested):
        bpy.app.timers.unregister(_rested)
