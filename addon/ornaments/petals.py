"""Letting a flower's petals make room while the user drags Pairs or Length a."""

from typing import TypeVar

from bpy.types import Context

from ...geometry.ornaments.flower import width_with_room
from .. import live
from ..live import previews
from ..scene.state import Settings

C = TypeVar("C", bound=type)

# For each flower that has made room: the width that it was given, and the one that the user had chosen.
_narrowed: dict[int, tuple[float, float]] = {}


def making_room(cls: C) -> C:
    """Have a property group with a flower's parameters narrow its petals when a drag would make them overlap."""
    for name in ("a", "pairs"):
        cls.__annotations__[name].keywords["update"] = _crowded
    return cls


def width_for(settings: Settings, a: float, pairs: int) -> float:
    """The width b that the user chose, as far as there is room for it. So dragging back brings it back."""
    given, chosen = _narrowed.get(uid := settings.id_data.session_uid, (0.0, 0.0))
    chosen = chosen if abs(given - settings.b) <= 1e-6 * settings.b else settings.b
    _narrowed[uid] = width_with_room(a, chosen, pairs), chosen
    return _narrowed[uid][0]


@previews.gesture
def _crowded(settings: Settings, context: Context) -> None:
    # A script's numbers are taken as they are, since it may set b next.
    if previews.is_by_hand() and settings.a > 0:
        with live.paused():
            settings.b = width_for(settings, settings.a, settings.pairs)
    live.changed(settings, context)
