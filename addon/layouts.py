"""The pieces that panels are made of."""

import textwrap
from typing import Any

import bpy
from bpy.types import UILayout

TAB = "Arabesque"


class Sidebar(bpy.types.Panel):
    """Base of the panels in the 3D view's Arabesque tab."""

    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = TAB


def properties(layout: Any, owner: Any, *names: str, heading: str = "") -> Any:
    """A column of properties; it is returned for more to be added."""
    column = layout.column(align=True, heading=heading)
    for name in names:
        column.prop(owner, name)
    return column


def dimmed(layout: UILayout, idle: bool = True) -> UILayout:
    """A column whose controls are greyed while they are `idle`, and can still be changed."""
    column = layout.column(align=True)
    column.active = not idle
    return column


def switched(layout: UILayout, owner: bpy.types.bpy_struct, name: str, heading: str) -> None:
    """A value beside its switch, `use_NAME`."""
    row = layout.row(align=True, heading=heading)
    row.prop(owner, f"use_{name}", text="")
    dimmed(row, not getattr(owner, f"use_{name}")).prop(owner, name, text="")


def section(layout: Any, text: str, owner: Any = None, choice: str = "") -> Any:
    """A titled group of controls; a `choice` of the `owner` stands beside the title as a row of buttons."""
    layout.separator(factor=0.4)
    row = layout.split(factor=0.4) if choice else layout
    row.label(text=text)
    if choice:
        buttons = row.row(align=True)
        buttons.use_property_split = False
        buttons.prop(owner, choice, expand=True)
    return layout.column()


def readings(layout: Any, **rows: str) -> None:
    """A box of measured values; an underscore in a name is a space."""
    column = layout.box().column(align=True)
    for name, value in rows.items():
        row = column.split(factor=0.36)
        row.label(text=name.replace("_", " "))
        row.label(text=value)


def hint(layout: Any, text: str) -> None:
    """A quiet line under a control."""
    row = layout.row()
    row.active, row.alignment, row.scale_y = False, "RIGHT", 0.7
    row.label(text=text)


def message(layout: Any, context: Any, text: str, icon: str = "INFO") -> None:
    """Text that wraps to the panel's width; the icon "ERROR" makes it an alert."""
    scale = context.preferences.system.ui_scale or 1
    width = max(int(((context.region.width if context.region else 280) / scale - 85) / 6), 16)
    column = layout.box().column(align=True)
    column.alert, column.scale_y = icon == "ERROR", 0.85
    for place, line in enumerate(textwrap.wrap(text, width)):
        column.label(text=line, icon="BLANK1" if place else icon)


def curve_finish(layout: Any, data: Any) -> None:
    """Blender's own settings that give a curve a body."""
    column = section(layout, "Finish")
    if data.dimensions == "2D":
        column.prop(data, "fill_mode", text="Fill")
    column.prop(data, "extrude")
    column.prop(data, "bevel_depth", text="Bevel")
