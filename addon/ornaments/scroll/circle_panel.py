"""The panel of a scroll's control circle or anchor."""

from typing import Any

from bpy.types import Object, UILayout

from ... import layouts
from ...scene.state import Settings
from .circles import circle_settings, is_circle, is_scroll, scroll_of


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
            return
        row = layout.row(align=True)
        row.operator("arabesque.add_child_circle", text="Circle", icon="ADD").kind = "AUTO"
        row.operator("arabesque.add_anchor", text="Anchor", icon="ADD")
        if not circle_settings(obj).is_anchor:
            row.operator("arabesque.add_child_circle", text="", icon="FORCE_VORTEX").kind = "INNER"
        _draw_settings(layout.column(), obj)


def _draw_settings(layout: UILayout, obj: Object) -> None:
    settings = circle_settings(obj)
    layout.use_property_split, layout.use_property_decorate = True, False
    layout.prop(settings, "is_anchor")
    if settings.is_anchor:
        _draw_anchor(layout, settings)
    elif obj.type == "EMPTY":
        layout.prop(settings, "radius")
    layout.prop(settings, "parent")
    if settings.parent:
        layouts.properties(layout, settings, *["kind"] * (not settings.is_anchor), "tension")
    layout.prop(settings, "mirror")
    layouts.switched(layout, settings, "start", "Start Angle")
    if not settings.is_anchor:
        layouts.switched(layout, settings, "turns", "Volute Turns")
    if not (settings.is_anchor and settings.rides):
        column = layouts.properties(layout, settings, "contact", *["neighbour"] * (settings.contact == "CIRCLE"))
        if settings.contact != "NONE":
            layouts.properties(
                column, settings, "second_contact", *["second_neighbour"] * (settings.second_contact == "CIRCLE")
            )


def _draw_anchor(layout: UILayout, settings: Settings) -> None:
    layouts.switched(layout, settings, "curvature", "Curvature")
    layout.prop(settings, "rides")
    layouts.properties(layout, settings, *(("rail", "along", "angle") if settings.rides else ("direction",)))


CLASSES = (ARABESQUE_PT_circle,)
