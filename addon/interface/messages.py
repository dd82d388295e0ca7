"""A live ornament's messages. They have a panel of their own below the sliders, so that those do not move."""

from collections.abc import Iterator
from typing import NamedTuple

from bpy.types import Context

from .. import layouts, live
from ..live import rendering
from ..live.ornament import ornament_of
from ..live.refusals import is_about_edits
from ..ornaments.scroll.circles import scroll_of
from ..scene.narrowing import sure
from ..scene.placement import placement_of
from ..scene.state import Data, data_of, settings_of_data, state_of


class Message(NamedTuple):
    """A text, and whether something is wrong."""

    text: str
    is_alert: bool = False


def messages(context: Context) -> list[Message]:
    """The active ornament's messages, or else the alerts of the ornaments that follow the active object."""
    if (obj := context.active_object) is None:
        return []
    if (data := data_of(obj)) and ornament_of(data):
        return [*_alerts(data), *(Message(text) for text in _remarks(context, data) if text)]
    readers = live.readers_of(obj) or filter(None, [data_of(scroll_of(obj))])
    return [message for reader in list(readers)[:3] for message in _alerts(reader)]


def _alerts(data: Data) -> list[Message]:
    return [Message(text, True) for text in (state_of(data).error, *live.figures(data).get("warnings", ())) if text]


def _remarks(context: Context, data: Data) -> Iterator[str]:
    if context.mode.startswith(("EDIT", "SCULPT")) and not is_about_edits(state_of(data).error):
        yield "Edits made here stop the rebuilds, until you discard them or use Make Static."
    if rendering.has_the_results():
        yield "A render is using this object. Changes show when it ends."
    if list(scales := dict.fromkeys(f"{scale:.4g}" for scale in placement_of(data).scales)) != ["1"]:
        yield f"Applied scale: {' × '.join(scales)}"
    measured = live.figures(data)
    yield from (measured.get("note", ""), *measured.get("notes", ()), *measured.get("remarks", ()))
    yield getattr(settings_of_data(data), "about", "")


class ARABESQUE_PT_messages(layouts.Sidebar):
    bl_label = "Messages"
    bl_order = 5

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(messages(context))

    def draw(self, context: Context) -> None:
        layout, data = sure(self.layout), data_of(context.active_object)
        if data and ornament_of(data) and is_about_edits(state_of(data).error):
            row = layout.row(align=True)
            row.operator("arabesque.discard_edits", icon="LOOP_BACK")
            row.operator("arabesque.make_static", icon="UNLINKED")
        for text, is_alert in messages(context):
            layouts.message(layout, context, text, is_alert)


CLASSES = (ARABESQUE_PT_messages,)
