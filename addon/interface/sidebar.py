"""The sidebar's main panel and the Add menu."""

from typing import Any

import bpy

from .. import live, presets
from ..ornament import ORNAMENTS, Build, ornament_of
from ..properties import title
from . import layouts


def _add_buttons(layout: Any) -> None:
    for ornament in ORNAMENTS.values():
        if ornament.draw_menu:
            ornament.draw_menu(layout)
        else:
            layout.operator(f"arabesque.add_{ornament.name}", text=ornament.label, icon=ornament.icon)


class ARABESQUE_MT_add(bpy.types.Menu):
    """Add an ornament"""

    bl_label = "Arabesque"

    def draw(self: Any, context: Any) -> None:
        self.layout.operator_context = "INVOKE_REGION_WIN"
        _add_buttons(self.layout)


class ARABESQUE_MT_presets(bpy.types.Menu):
    """Use or save a set of parameters"""

    bl_label = "Presets"

    def draw(self: Any, context: Any) -> None:
        layout, ornament = self.layout, ornament_of(getattr(context.active_object, "data", None))
        if ornament is None:
            return
        layout.operator_context = "INVOKE_DEFAULT"
        for name in ornament.presets:
            layout.operator("arabesque.use_preset", text=title(name)).name = name
        layout.separator()
        for name in presets.saved_names(ornament):
            row = layout.row(align=True)
            row.operator("arabesque.use_preset", text=name, icon="USER").name = name
            row.operator("arabesque.remove_preset", text="", icon="X").name = name
        layout.operator("arabesque.save_preset", text="Save Preset…", icon="ADD")


class ARABESQUE_PT_ornament(layouts.Sidebar):
    bl_label = "Ornament"
    bl_order = 0

    def draw(self: Any, context: Any) -> None:
        layout = self.layout
        data: Any = getattr(context.active_object, "data", None)
        ornament = ornament_of(data)
        if ornament is None:
            if readers := context.active_object and live.readers_of(context.active_object):
                _draw_readers(layout, context, readers)
                layout.menu("ARABESQUE_MT_add", text="Add", icon="ADD")
            else:
                _add_buttons(layout.column(align=True))
            return
        row = layout.row(align=True)
        row.label(text=ornament.label, icon=ornament.icon)
        row.menu("ARABESQUE_MT_presets", text="", icon="PRESET")
        row.menu("ARABESQUE_MT_add", text="", icon="ADD")
        if data.arabesque.error:
            layouts.message(layout, context, data.arabesque.error, "ERROR")
        if data.is_editmode:
            layouts.message(layout, context, "The next rebuild replaces edits made here. Make Static keeps them.")
        body = layout.column()
        body.use_property_split, body.use_property_decorate = True, False
        ornament.draw(body, context, getattr(data.arabesque, ornament.name))
        layout.operator("arabesque.make_static", icon="UNLINKED")


def _draw_readers(layout: Any, context: Any, readers: list[Any]) -> None:
    """While an input is edited, what follows it is not active: show how that fares, and the way back to it."""
    for data in readers[:3]:
        if owner := Build(data).owner:
            layout.operator("arabesque.select_ornament", text=owner.name, icon="LOOP_BACK").name = owner.name
        if data.arabesque.error:
            layouts.message(layout, context, data.arabesque.error, "ERROR")


def _add_menu_entry(menu: Any, _context: Any) -> None:
    menu.layout.menu("ARABESQUE_MT_add", icon="FREEZE")


CLASSES = (ARABESQUE_MT_add, ARABESQUE_MT_presets, ARABESQUE_PT_ornament)


def register() -> None:
    bpy.types.VIEW3D_MT_add.append(_add_menu_entry)


def unregister() -> None:
    bpy.types.VIEW3D_MT_add.remove(_add_menu_entry)
