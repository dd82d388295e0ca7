"""The sidebar's main panel and the Add menu."""

from typing import Any, cast

import bpy
from bpy.types import Context, UILayout

from .. import layouts, live
from ..files import gallery, presets
from ..live.job import Build
from ..live.ornament import ORNAMENTS, Ornament, ornament_of
from ..scene.narrowing import sure
from ..scene.state import Data, Settings, data_of, settings_of_data, state_of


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


def _choose_preset(properties: bpy.types.OperatorProperties, name: str) -> None:
    button = cast(Settings, properties)
    button.name, button.built_in = name, True


class ARABESQUE_MT_presets(bpy.types.Menu):
    """Use or save a set of parameters"""

    bl_label = "Presets"

    def draw(self: Any, context: Any) -> None:
        layout, ornament = self.layout, ornament_of(getattr(context.active_object, "data", None))
        if ornament is None:
            return
        layout.operator_context = "INVOKE_DEFAULT"
        names = [*ornament.presets, *ornament.designs]
        gallery.draw_tiles(layout, ornament.name, names, "arabesque.use_preset", _choose_preset)
        layout.separator()
        for name in presets.saved_names(ornament):
            row = layout.row(align=True)
            row.operator("arabesque.use_preset", text=name, icon="USER").name = name
            row.operator("arabesque.remove_preset", text="", icon="X").name = name
        layout.operator("arabesque.save_preset", text="Save Preset…", icon="ADD")


class ARABESQUE_PT_ornament(layouts.Sidebar):
    bl_label = "Ornament"
    bl_order = 0

    def draw(self, context: Context) -> None:
        layout, obj = sure(self.layout), context.active_object
        if obj and (data := data_of(obj)) and (ornament := ornament_of(data)):
            _draw_title(layout, ornament, data)
            ornament.draw_readings(layout, context, obj)
            ornament.draw(layouts.split_column(layout), context, settings_of_data(data))
            row = layout.row(align=True)
            row.operator("arabesque.make_static", icon="UNLINKED")
            row.operator("arabesque.duplicate_ornament", text="", icon="DUPLICATE")
            row.operator("arabesque.delete_ornament", text="", icon="TRASH")
        elif readers := obj and live.readers_of(obj):
            _draw_readers(layout, context, readers)
            layout.menu("ARABESQUE_MT_add", text="Add", icon="ADD")
        else:
            _add_buttons(layout.column(align=True))


def _draw_title(layout: UILayout, ornament: Ornament, data: Data) -> None:
    row = layout.row(align=True)
    name = row.row()
    name.alert = has_error = bool(state_of(data).error)
    name.label(text=ornament.label, icon="ERROR" if has_error else ornament.icon)  # type: ignore[arg-type]
    row.menu("ARABESQUE_MT_presets", text="Presets")
    row.menu("ARABESQUE_MT_add", text="", icon="ADD")


def _draw_readers(layout: UILayout, context: Context, readers: list[Data]) -> None:
    """While an input is active, show the readings of each ornament that reads it, and a button back to that."""
    for data in readers[:3]:
        if owner := (job := Build(data)).owner:
            layout.operator("arabesque.select_ornament", text=owner.name, icon="LOOP_BACK").name = owner.name
            job.ornament.draw_readings(layout, context, owner)


def _add_menu_entry(menu: Any, _context: Any) -> None:
    menu.layout.menu("ARABESQUE_MT_add", icon="FREEZE")


CLASSES = (ARABESQUE_MT_add, ARABESQUE_MT_presets, ARABESQUE_PT_ornament)


def register() -> None:
    bpy.types.VIEW3D_MT_add.append(_add_menu_entry)


def unregister() -> None:
    gallery.unload()
    bpy.types.VIEW3D_MT_add.remove(_add_menu_entry)
