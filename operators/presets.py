"""Using, saving and removing presets of any ornament's parameters."""

from dataclasses import replace
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context

from ..addon import live
from ..addon.files import presets
from ..addon.live.job import Build
from ..addon.live.ornament import ORNAMENTS, ornament_of
from ..addon.live.properties import list_values, preset_scale, property_values, read_parameters
from ..addon.scene.narrowing import sure
from ..addon.scene.state import Settings, data_of
from ..addon.scene.units import millimetres_per_unit
from ..geometry.base.notes import note
from ..geometry.parameters.fields import lists_of
from .base import OrnamentOperator


class _PresetOperator(OrnamentOperator):
    def run(self, context: Any) -> None:
        data = context.active_object.data
        self.act(ORNAMENTS[data.arabesque.kind], Build(data).settings, context.scene)

    def act(self, ornament: Any, settings: Any, scene: Any) -> None:
        raise NotImplementedError


class ARABESQUE_OT_use_preset(_PresetOperator):
    """Set the parameters from a preset"""

    bl_idname = "arabesque.use_preset"
    bl_label = "Use Preset"
    bl_options = {"UNDO"}
    name: StringProperty(name="Name", description="A saved or a built-in preset")
    built_in: BoolProperty(
        name="Built In", description="Pass over a saved preset of the same name", options={"HIDDEN", "SKIP_SAVE"}
    )

    @classmethod
    def description(cls, context: Context, properties: Settings) -> str:  # type: ignore[override]
        designs = getattr(ornament_of(data_of(context.active_object)), "designs", {})
        if properties.built_in and properties.name in designs:
            return f"{designs[properties.name]}. It takes the place of what this object is drawn from"
        return "Set the parameters from a preset"

    def act(self, ornament: Any, settings: Any, scene: Any) -> None:
        is_built_in = self.built_in or self.name not in presets.saved_names(ornament)
        if is_built_in and self.name in ornament.designs:
            with live.paused():
                ornament.use_design(bpy.context, bpy.context.active_object, self.name)
                sure(bpy.context.view_layer).update()
            live.refresh(settings.id_data)
            return
        if is_built_in and self.name in ornament.presets:
            preset = ornament.presets[self.name].scaled(preset_scale(ornament.parameters, scene))
            parameters = ornament.suit(preset, settings)
        else:
            preset = presets.load(ornament, self.name).scaled(1 / millimetres_per_unit(scene))
            parameters = ornament.admit(preset, settings)
        live.change(settings, property_values(settings, parameters) | list_values(settings, parameters))


class ARABESQUE_OT_save_preset(_PresetOperator):
    """Save the parameters as a preset, for use in any file"""

    bl_idname = "arabesque.save_preset"
    bl_label = "Save Preset"
    bl_options = {"REGISTER"}
    name: StringProperty(name="Name", description="What to call the preset; one of the same name is replaced")

    def invoke(self, context: Any, _event: Any) -> Any:
        return context.window_manager.invoke_props_dialog(self)

    def act(self, ornament: Any, settings: Any, scene: Any) -> None:
        given = read_parameters(settings, ornament.parameters)
        for name in lists_of(given):
            items = zip(getattr(given, name), getattr(settings, name), strict=True)
            given = replace(given, **{name: [item for item, stored in items if not stored.is_the_users]})
            if len(getattr(given, name)) < len(getattr(settings, name)):
                note(f"A preset holds no drawings, so the {name} that have one are not in it")
        presets.save(ornament, self.name, given, millimetres_per_unit(scene))


class ARABESQUE_OT_remove_preset(_PresetOperator):
    """Delete a saved preset"""

    bl_idname = "arabesque.remove_preset"
    bl_label = "Remove Preset"
    bl_options = {"INTERNAL"}
    name: StringProperty(name="Name", description="The saved preset to delete")

    def invoke(self, context: Any, event: Any) -> Any:
        return context.window_manager.invoke_confirm(self, event)

    def act(self, ornament: Any, _settings: Any, _scene: Any) -> None:
        presets.remove(ornament, self.name)


CLASSES = (ARABESQUE_OT_use_preset, ARABESQUE_OT_save_preset, ARABESQUE_OT_remove_preset)
