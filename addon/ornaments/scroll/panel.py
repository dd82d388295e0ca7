"""The panel of a scroll's control circle."""

from typing import Any

from ... import layouts
from .circles import is_circle, is_scroll, scroll_of


class ARABESQUE_PT_circle(layouts.Sidebar):
    bl_label = "Part of a Scroll"
    bl_order = 1

    @classmethod
    def poll(cls, context: Any) -> bool:
        return not is_scroll(context.active_object) and scroll_of(context.active_object) is not None

    def draw(self: Any, context: Any) -> None:
        obj, layout = context.active_object, self.layout
        if not is_circle(obj):
            # The leaves are no input, so the main panel does not lead back from them.
            layout.operator("arabesque.select_scroll", icon="LOOP_BACK")
            if error := scroll_of(obj).data.arabesque.error:
                layouts.message(layout, context, error, "ERROR")
            return
        row = layout.row(align=True)
        row.operator("arabesque.add_child_circle", icon="ADD").kind = "AUTO"
        row.operator("arabesque.add_child_circle", text="", icon="FORCE_VORTEX").kind = "INNER"
        _draw_settings(layout.column(), obj)


def _draw_settings(layout: Any, obj: Any) -> None:
    settings = obj.arabesque_circle
    layout.use_property_split, layout.use_property_decorate = True, False
    if obj.type == "EMPTY":
        layout.prop(settings, "radius")
    layout.prop(settings, "parent")
    if settings.parent:
        layouts.properties(layout, settings, "kind", "tension")
    layout.prop(settings, "mirror")
    for name, heading in (("start", "Start Angle"), ("turns", "Volute Turns")):
        row = layout.row(align=True, heading=heading)
        row.prop(settings, f"use_{name}", text="")
        value = row.row()
        value.active = getattr(settings, f"use_{name}")
        value.prop(settings, name, text="")


CLASSES = (ARABESQUE_PT_circle,)
