"""The sidebar of a live fretwork."""

import bpy
from bpy.types import Context, Object, UILayout

from ... import layouts
from ...live import figures
from ...live.ornament import ornament_of
from ...rules import slots
from ...scene.narrowing import mesh_of, sure
from ...scene.state import Settings, data_of
from ...scene.units import length_text
from ..subpanels import Subpanel


def draw(layout: UILayout, context: Context, settings: Settings) -> None:
    _draw_lines(layout, settings)
    column = layouts.properties(layout, settings, "width")
    for index, item in enumerate(settings.widths):
        row = column.row(align=True)
        row.prop(item, "width", text=item.name)
        row.operator("arabesque.remove_fretwork_item", text="", icon="X").item = f"widths[{index}]"
    if len(figures(settings.id_data).get("labels", ())) > max(len(settings.widths), 1):
        column.operator_menu_enum("arabesque.add_label_width", "label", text="Width by Label")
    layouts.properties(layout, settings, "join", "fill")
    column = layouts.properties(layout, settings, "form")
    if settings.form != "PLATE":
        column.prop(settings, "thickness")
    if settings.form == "SOLID":
        layouts.properties(layout, settings, "edge", *["edge_size"] * (settings.edge != "SQUARE"))
    if settings.form != "PANES":
        layout.prop(settings, "glazed")
    if settings.form == "PANES" or settings.glazed:
        layout.prop(settings, "gap")
    layout.operator("arabesque.export_drawing", text="Export…", icon="EXPORT")


def draw_readings(layout: UILayout, context: Context, obj: Object) -> None:
    if "size" in (measured := figures(mesh_of(obj))):
        scene, (x, y, _) = sure(context.scene), map(abs, obj.matrix_world.to_scale()[:])
        box = layouts.readings(
            layout,
            Size=length_text(scene, measured["size"][0] * x, measured["size"][1] * y),
            Open=f"{measured['open_share']:.0%}, in {measured['openings']:,} holes",
            Cut=length_text(scene, measured["cut_length"] * (x * y) ** 0.5),
        )
        layouts.length_unit(box, context)


def _draw_lines(layout: UILayout, settings: Settings) -> None:
    column = layout.column(align=True)
    for index, item in enumerate(settings.lines):
        row = slots.draw_slot(column, item, "object")
        if index:
            row.operator("arabesque.remove_fretwork_item", text="", icon="X").item = f"lines[{index}]"
        else:
            row.operator("arabesque.add_fretwork_lines", text="", icon="ADD")
    first = settings.lines[0].object if settings.lines else None
    if (data := data_of(first)) and (ornament := ornament_of(data)):
        button = column.operator("arabesque.select_ornament", text=f"Edit {ornament.label}", icon="GREASEPENCIL")
        button.name = sure(first).name


class _Subpanel(Subpanel):
    kinds = ("fretwork",)


class ARABESQUE_PT_fretwork_outline(_Subpanel, bpy.types.Panel):
    bl_label = "Outline and Frame"

    def fill(self, layout: UILayout, settings: Settings) -> None:
        slots.draw_slot(layout, settings, "outline")
        if not slots.held(settings, "outline"):
            layouts.properties(layout, settings, "shape", *["across", "height"] * (settings.shape != "NONE"))
        row = layout.row()
        row.active = settings.shape != "NONE" or bool(slots.held(settings, "outline"))
        row.prop(settings, "frame")


class ARABESQUE_PT_fretwork_machine(_Subpanel, bpy.types.Panel):
    bl_label = "For the Machine"

    def fill(self, layout: UILayout, settings: Settings) -> None:
        layouts.properties(layout, settings, "kerf", "radius", "smallest")
        layout.prop(settings, "loose")
        layouts.properties(layout, settings, "least_web", "webs")
        layout.prop(settings, "tolerance")


CLASSES = (ARABESQUE_PT_fretwork_outline, ARABESQUE_PT_fretwork_machine)
