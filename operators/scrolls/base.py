"""What the operators on scrolls share."""

from collections.abc import Iterator
from contextlib import contextmanager

from bpy.types import Context, Object

from ...addon import live
from ...addon.live.properties import write_parameters
from ...addon.ornaments.scroll.circles import new_leaves, scroll_of
from ...addon.ornaments.scroll.ornament import ORNAMENT
from ...addon.scene.narrowing import curve_of, sure
from ...addon.scene.state import Settings, settings_of_data
from ...geometry.base.arrays import Floats
from ...geometry.base.errors import GeometryError
from ...geometry.parameters.fields import Parameters, settings_of
from ...geometry.parameters.scroll import ScrollParameters
from ..base import Operator


class ScrollOperator(Operator):
    """An operator on the active scroll, or on that of the active circle."""

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select a scroll or one of its circles")
        return scroll_of(context.active_object) is not None


def all_but(parameters: type[Parameters], *kept: str) -> list[str]:
    """The names of all the parameters except those `kept`."""
    return [name for name in settings_of(parameters) if name not in kept]


@contextmanager
def editing(context: Context, scroll: Object) -> Iterator[Settings]:
    """Change a scroll's settings and circles, and then rebuild it once.

    A new scroll that cannot be built is refused. An old one keeps the change, and its panel says what is wrong.
    """
    data = curve_of(scroll)
    if data.library:
        raise GeometryError("This scroll is linked from another file: make it local first")
    with live.paused():
        yield settings_of_data(data)
        sure(context.view_layer).update()
        (live.refresh if live.figures(data) else live.rebuild)(data)


def new_scroll(context: Context, style: ScrollParameters, matrix: Floats | None = None) -> Object:
    """A scroll that has no circles yet."""
    scroll = live.new_ornament(context, ORNAMENT, matrix)
    write_parameters(scroll.data.arabesque.scroll, style)
    # It is made even if there are no leaves, since animation may bring some, and a handler must not make objects.
    new_leaves(scroll)
    return scroll
