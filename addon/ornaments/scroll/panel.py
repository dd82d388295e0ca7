"""The sidebar of a live scroll."""

import bpy
from bpy.types import Context, UILayout

from ... import layouts, live
from ...scene.narrowing import sure
from ...scene.state import Settings
from ...scene.units import length_text
from ..subpanels import Subpanel


def draw(layout: UILayout, context: Context, settings: Settings) -> None:
    buttons = layout.column(align=True)
    buttons.operator("arabesque.draw_scroll", text="Draw Strokes", icon="GREASEPENCIL")
    row = buttons.row(align=True)
    row.operator("arabesque.add_child_circle", text="Circle", icon="ADD")
    row.operator("arabesque.add_anchor", text="Anchor", icon="ADD")
    row.operator("arabesque.adopt_circles", text="", icon="MESH_CIRCLE")
    layouts.properties(layout, settings, "form")
    layouts.properties(layout, settings, "symmetry", *["sectors"] * (settings.symmetry in ("RADIAL", "KALEIDOSCOPE")))
    layouts.properties(layout, settings, "width", "taper", "taper_length")
    layout.prop(settings, "growth")
    if measured := live.figures(settings.id_data):
        counts = {name: str(measured[name.lower()]) for name in ("Circles", "Strokes")}
        layouts.readings(layout, **counts, Length=length_text(sure(context.scene), measured["length"]))


class _Subpanel(Subpanel):
    kinds = ("scroll",)


class ARABESQUE_PT_scroll_volutes(_Subpanel, bpy.types.Panel):
    bl_label = "Volutes and Flow"

    def fill(self, layout: UILayout, settings: Settings) -> None:
        layouts.properties(layout, settings, "volutes")
        layouts.properties(layout, settings, "turns", "shrink", "eye", "lead")
        layouts.properties(layout, settings, "lead_roots", "endless", "loops", "comb")


class ARABESQUE_PT_scroll_leaves(_Subpanel, bpy.types.Panel):
    bl_label = "Leaves"

    def fill(self, layout: UILayout, settings: Settings) -> None:
        layouts.dimmed(layout, settings.leaf_object is not None).prop(settings, "leaves")
        layout.prop(settings, "leaf_object")
        if settings.leaves != "NONE" or settings.leaf_object:
            layouts.properties(layout, settings, "leaf_size", "leaf_spacing", "leaf_angle", "leaf_taper", "leaf_fit")
            layouts.dimmed(layout, not settings.leaf_fit).prop(settings, "bare_volutes")


class ARABESQUE_PT_scroll_outline(_Subpanel, bpy.types.Panel):
    bl_label = "Outline and Frame"

    def fill(self, layout: UILayout, settings: Settings) -> None:
        layout.prop(settings, "outline")
        layouts.dimmed(layout, not settings.outline).prop(settings, "frame")
        layout.prop(settings, "collars")
        if settings.outline:
            layout.operator("arabesque.grow_scroll", text="Grow Again", icon="FILE_REFRESH").seed = settings.seed + 1


class ARABESQUE_PT_scroll_bars(_Subpanel, bpy.types.Panel):
    bl_label = "Bars and Workshop"

    def fill(self, layout: UILayout, settings: Settings) -> None:
        if settings.form == "FLAT":
            layouts.curve_finish(layout, settings.id_data)
        else:
            column = layouts.dimmed(layout, settings.section_object is not None)
            layouts.properties(column, settings, "section", *["depth"] * (settings.section == "FLAT"))
            layout.prop(settings, "section_object")
            layouts.dimmed(layout, settings.section != "ROUND" or bool(settings.section_object)).prop(
                settings, "as_mesh"
            )
        layout.operator("arabesque.export_cut_list", text="Cut List…", icon="LINENUMBERS_ON")
        layout.operator("arabesque.export_drawing", text="Export…", icon="EXPORT")


CLASSES = (
    ARABESQUE_PT_scroll_volutes,
    ARABESQUE_PT_scroll_leaves,
    ARABESQUE_PT_scroll_outline,
    ARABESQUE_PT_scroll_bars,
)
