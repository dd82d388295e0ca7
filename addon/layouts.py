"""The pieces that panels are made of."""

import textwrap
from typing import cast

import bpy
from bpy.types import Context, UILayout, bpy_struct

from .scene.automatic import value_in_use
from .scene.narrowing import sure
from .scene.state import Settings
from .scene.units import length_text

TAB = "Arabesque"
# In pixels: a sidebar's usual width, what a message's margins and icon take of that, and about one letter's width.
_SIDEBAR_WIDTH, _MARGINS, _LETTER = 280, 85, 6


class Sidebar(bpy.types.Panel):
    """Base of the panels in the 3D view's Arabesque tab."""

    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = TAB


def split_column(layout: UILayout | None) -> UILayout:
    """A column with the labels on the left of their controls."""
    column = sure(layout).column()
    column.use_property_split, column.use_property_decorate = True, False
    return column


def properties(layout: UILayout, owner: bpy_struct, *names: str, heading: str = "") -> UILayout:
    """A column of properties; it is returned for more to be added. One that can be automatic has its switch."""
    column = layout.column(align=True, heading=heading)
    for name in names:
        if hasattr(owner, f"own_{name}"):
            _automatic(column, cast(Settings, owner), name)
        else:
            column.prop(owner, name)
    return column


def _automatic(layout: UILayout, owner: Settings, name: str) -> None:
    described = getattr(owner, "properties", owner).bl_rna.properties[name]
    row = layout.row(align=True, heading=described.name)
    row.prop(owner, f"own_{name}", text="")
    if getattr(owner, name):
        row.prop(owner, name, text="")
    elif (value := value_in_use(owner, name)) is None:
        dimmed(row).label(text="No limit" if name.startswith(("min_", "max_")) else "Automatic")
    else:
        is_length = described.unit == "LENGTH"
        dimmed(row).label(text=length_text(sure(bpy.context.scene), value) if is_length else f"{value:g}")


def dimmed(layout: UILayout, idle: bool = True) -> UILayout:
    """A column whose controls are greyed while they are `idle`, and can still be changed."""
    column = layout.column(align=True)
    column.active = not idle
    return column


def switched(layout: UILayout, owner: bpy_struct, name: str, heading: str) -> None:
    """A value beside its switch, `use_NAME`."""
    row = layout.row(align=True, heading=heading)
    row.prop(owner, f"use_{name}", text="")
    dimmed(row, not getattr(owner, f"use_{name}")).prop(owner, name, text="")


def choice(layout: UILayout, owner: bpy_struct, name: str) -> None:
    """A choice as a row of buttons, right across the panel."""
    row = layout.row(align=True)
    row.use_property_split = False
    row.prop(owner, name, expand=True)


def section(layout: UILayout, text: str) -> UILayout:
    """A titled group of controls."""
    layout.separator(factor=0.4)
    layout.label(text=text)
    return layout.column()


def readings(layout: UILayout, **rows: str) -> UILayout:
    """A box of measured values, which is returned; an underscore in a name is a space."""
    column = layout.box().column(align=True)
    for name, value in rows.items():
        reading(column, name.replace("_", " ")).label(text=value)
    return column


def reading(layout: UILayout, name: str) -> UILayout:
    """The place for one more value in a box of readings."""
    row = layout.split(factor=0.29)
    row.use_property_split = False
    row.label(text=name)
    return row


def length_unit(layout: UILayout, context: Context) -> None:
    """In a box of readings, the scene's own choice of the unit in which lengths are shown."""
    reading(layout, "Unit").prop(sure(context.scene).unit_settings, "length_unit", text="")


def hint(layout: UILayout, text: str) -> None:
    """A quiet line under a control."""
    row = layout.row()
    row.active, row.alignment, row.scale_y = False, "RIGHT", 0.7
    row.label(text=text)


def message(layout: UILayout, context: Context, text: str, is_alert: bool = False) -> None:
    """Text that wraps to the panel's width. It must stand below every slider, or it would push that away."""
    scale = sure(context.preferences).system.ui_scale or 1
    width = max(int(((context.region.width if context.region else _SIDEBAR_WIDTH) / scale - _MARGINS) / _LETTER), 16)
    column = layout.box().column(align=True)
    column.alert, column.scale_y = is_alert, 0.85
    for place, line in enumerate(textwrap.wrap(text, width)):
        column.label(text=line, icon="BLANK1" if place else "ERROR" if is_alert else "INFO")


def curve_finish(layout: UILayout, data: bpy.types.Curve) -> None:
    """Blender's own settings that give a curve a body."""
    if data.dimensions == "2D":
        layout.prop(data, "fill_mode", text="Fill")
    layout.prop(data, "extrude")
    layout.prop(data, "bevel_depth", text="Bevel")
