"""What can be done with any live ornament."""

from typing import Any, Final, cast

import bpy
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context, Event, Object

from ..addon import live
from ..addon.live.job import Build
from ..addon.live.ornament import ornament_of
from ..addon.live.parts import copy_whole, delete_whole, parts_of, whole_of
from ..addon.scene import objects
from ..addon.scene.narrowing import sure
from ..addon.scene.state import Settings, data_of
from ..geometry.base.errors import GeometryError
from .base import Operator, OrnamentOperator

# The keys that delete objects in the keymaps that come with Blender.
_DELETING_KEYS: Final = ("X", "DEL", "BACK_SPACE")


class ARABESQUE_OT_make_static(OrnamentOperator):
    """Keep the geometry as it is and drop the settings, so that it can be edited by hand"""

    bl_idname = "arabesque.make_static"
    bl_label = "Make Static"

    def run(self, context: Any) -> None:
        live.make_static(context.active_object.data)


class ARABESQUE_OT_discard_edits(OrnamentOperator):
    """Rebuild from the settings, and lose what was edited by hand. Paint and materials stay"""

    bl_idname = "arabesque.discard_edits"
    bl_label = "Discard Edits"

    def run(self, context: Any) -> None:
        live.rebuild(context.active_object.data, discard_edits=True)


class ARABESQUE_OT_select_ornament(Operator):
    """Go back to the ornament that follows this object"""

    bl_idname = "arabesque.select_ornament"
    bl_label = "Select Ornament"
    bl_options = {"UNDO", "INTERNAL"}
    name: StringProperty(name="Name", description="The object to select")

    def run(self, context: Any) -> None:
        if self.name not in context.view_layer.objects:
            raise GeometryError(f"“{self.name}” is not in this view layer: show its collection first")
        objects.select_only(context, bpy.data.objects[self.name])


def _chosen_ornaments(context: Context) -> list[Object]:
    """The selected live objects, the active one first; or else the one of which the active object is a part."""
    selected = sorted(context.selected_objects, key=lambda obj: obj != context.active_object)
    return [obj for obj in selected if ornament_of(obj.data)] or list(filter(None, [whole_of(context.active_object)]))


class _WholeOperator(Operator):
    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select a live ornament, or one of its parts, in Object Mode")
        carrier = getattr(context.active_object, "parent", None)
        near = filter(None, (*context.selected_objects, context.active_object, carrier))
        return (
            context.mode == "OBJECT" and any(ornament_of(obj.data) for obj in near) and bool(_chosen_ornaments(context))
        )


class ARABESQUE_OT_duplicate_ornament(_WholeOperator):
    """Copy the ornament with all that it is built from, so that neither follows anything of the other's"""

    bl_idname = "arabesque.duplicate_ornament"
    bl_label = "Duplicate Whole Ornament"

    def invoke(self, context: Context, _event: Event) -> Any:
        result = self.execute(context)
        if "FINISHED" in result and context.area and context.area.type == "VIEW_3D":
            view = next(region for region in context.area.regions if region.type == "WINDOW")
            with context.temp_override(region=view):
                bpy.ops.transform.translate("INVOKE_DEFAULT", True)
        return result

    def run(self, context: Context) -> None:
        chosen = _chosen_ornaments(context)
        with live.paused():
            copies = copy_whole(chosen)
        objects.select_only(context, copies[chosen[0]])
        shown = sure(context.view_layer).objects
        for original in (block for block in copies if isinstance(block, Object) and copies[block].name in shown):
            copies.of(original).select_set(True)
            copies.of(original).hide_set(original.name in shown and original.hide_get())


class ARABESQUE_OT_delete_ornament(_WholeOperator):
    """Delete the ornament with its circles, pins, leaves, profile or rules. What it only borrows stays"""

    bl_idname = "arabesque.delete_ornament"
    bl_label = "Delete Whole Ornament"
    bl_options = {"UNDO"}

    as_delete_key: BoolProperty(
        name="As the Delete Key",
        description="Stand in for Blender's Delete, and so delete the other selected objects too",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def invoke(self, context: Context, event: Event) -> Any:
        if not self.as_delete_key:
            return self.execute(context)
        usual = _usual_delete(context, event)
        selected = filter(None, map(data_of, context.selected_objects))
        if not usual or not any(ornament_of(data) and parts_of(Build(data)) for data in selected):
            return {"PASS_THROUGH"}
        if not cast(Settings, usual.properties).confirm:
            return self.execute(context)
        title = "Delete selected objects, and the ornaments' parts?"
        return sure(context.window_manager).invoke_confirm(self, event, title=title, confirm_text="Delete")

    def run(self, context: Context) -> None:
        chosen = _chosen_ornaments(context)
        if any(obj.library for obj in chosen):
            raise GeometryError("This object is linked from another file: unlink it in the Outliner")
        delete_whole(chosen)
        if self.as_delete_key and context.selected_objects:
            bpy.ops.object.delete()


def _usual_delete(context: Context, event: Event) -> bpy.types.KeyMapItem | None:
    """The shortcut for Blender's own Delete that a key would reach, in the user's keymap."""
    items = sure(sure(context.window_manager).keyconfigs.user).keymaps["Object Mode"].keymap_items
    deleting = (item for item in items if item.idname == "object.delete" and item.active and item.type == event.type)
    return next((item for item in deleting if not (item.shift or item.ctrl or item.alt or item.oskey)), None)


def _context_menu_entries(menu: bpy.types.Menu, context: Context) -> None:
    if ARABESQUE_OT_delete_ornament.poll(context):
        layout = sure(menu.layout)
        layout.separator()
        layout.operator_context = "INVOKE_REGION_WIN"
        layout.operator("arabesque.duplicate_ornament", icon="DUPLICATE")
        layout.operator("arabesque.delete_ornament", icon="TRASH")


CLASSES = (
    ARABESQUE_OT_make_static,
    ARABESQUE_OT_discard_edits,
    ARABESQUE_OT_select_ornament,
    ARABESQUE_OT_duplicate_ornament,
    ARABESQUE_OT_delete_ornament,
)


def register() -> None:
    bpy.types.VIEW3D_MT_object_context_menu.append(_context_menu_entries)
    if configuration := sure(bpy.context.window_manager).keyconfigs.addon:
        keymap = configuration.keymaps.new("Object Mode")
        for key in _DELETING_KEYS:
            item = keymap.keymap_items.new(ARABESQUE_OT_delete_ornament.bl_idname, key, "PRESS")
            cast(Settings, item.properties).as_delete_key = True


def unregister() -> None:
    configuration = sure(bpy.context.window_manager).keyconfigs.addon
    if keymap := configuration and configuration.keymaps.get("Object Mode"):
        for item in [item for item in keymap.keymap_items if item.idname == ARABESQUE_OT_delete_ornament.bl_idname]:
            keymap.keymap_items.remove(item)
    bpy.types.VIEW3D_MT_object_context_menu.remove(_context_menu_entries)
