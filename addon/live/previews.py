"""Quick previews while the user drags, and the full result once that rests.

Only a hand on the mouse gets a preview. Blender then calls the add-on itself, with no script or operator beneath it.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from types import CodeType
from typing import TypeVar

import bpy

from .ornament import Result

F = TypeVar("F", bound=Callable[..., None])

_REST = 0.3


@dataclass
class _Previews:
    """For each ornament that shows a preview, its last full result, if that is known, with the digest of its recipe."""

    showing: dict[int, tuple[str, Result] | None] = field(default_factory=dict)
    gestures: set[CodeType] = field(default_factory=set)
    finish: Callable[[], None] = lambda: None


_previews = _Previews()
showing = _previews.showing


def gesture(callback: F) -> F:
    """Mark a callback through which Blender tells of the user's edits."""
    _previews.gestures.add(callback.__code__)
    return callback


def is_by_hand() -> bool:
    """Whether Blender has called one of those callbacks from its own event loop."""
    if bpy.app.background:
        return False
    frame = inspect.currentframe()
    while frame and frame.f_back:
        frame = frame.f_back
    return frame is not None and frame.f_code in _previews.gestures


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
    """Wait no longer."""
    if bpy.app.timers.is_registered(_rested):
        bpy.app.timers.unregister(_rested)
