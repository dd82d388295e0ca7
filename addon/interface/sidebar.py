"""The sidebar's main panel and the Add menu."""

from typing import Any

import bpy

from .. import layouts, live
from ..files import presets
from ..live import rendering
from ..live.job import Build
from ..live.ornament import ORNAMENTS, ornament_of
from ..live.properties import title
from ..live.refusals import is_about_edits
from ..scene.placement import placement_of
from ..scene.state import Data, state_of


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
        _draw_state(layout, context, data)
        body = layout.column()
        body.use_property_split, body.use_property_decorate = True, False
        ornament.draw(body, context, getattr(data.arabesque, ornament.name))
        row = layout.row(align=True)
        row.operator("arabesque.make_static", icon="UNLINKED")
        row.operator("arabesque.duplicate_ornament", text="", icon="DUPLICATE")
        row.operator("arabesque.delete_ornament", text="", icon="TRASH")


def _draw_state(layout: bpy.types.UILayout, context: bpy.types.Context, data: Data) -> None:
    """Why the result does not follow the settings just now, or differs from what they say."""
    if error := state_of(data).error:
        layouts.message(layout, context, error, "ERROR")
    if is_about_edits(error):
        row = layout.row(align=True)
        row.operator("arabesque.discard_edits", icon="LOOP_BACK")
        row.operator("arabesque.make_static", icon="UNLINKED")
    elif context.mode.startswith(("EDIT", "SCULPT")):
        layouts.message(
            layout, context, "Edits made here stop the rebuilds, until you discard them or use Make Static."
        )
    if rendering.has_the_results():
        layouts.message(layout, context, "A render is using this object. Changes show when it ends.")
    if state_of(data).placement:
        scales = dict.fromkeys(f"{scale:.4g}" for scale in placement_of(data).scales)
        if list(scales) != ["1"]:
            layouts.hint(layout, f"Applied scale: {' × '.join(scales)}")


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
