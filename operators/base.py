"""What operators share: one way to refuse, and one way to add an ornament."""

from typing import Any, Literal

import bpy

from ..addon import live
from ..addon.live.ornament import Ornament, ornament_of
from ..addon.live.properties import read_parameters, scene_default, write_parameters
from ..addon.scene import objects
from ..geometry.base.errors import GeometryError
from ..geometry.base.notes import collected_notes
from ..geometry.parameters.fields import settings_of

Outcome = set[Literal["RUNNING_MODAL", "CANCELLED", "FINISHED", "PASS_THROUGH", "INTERFACE"]]


class Operator(bpy.types.Operator):
    """An operator whose `run` may refuse: the refusal is reported, and what `run` had added is removed."""

    bl_options = {"REGISTER", "UNDO"}

    def run(self, context: Any) -> None:
        """Read the scene, call the core, write the scene."""
        raise NotImplementedError

    def execute(self, context: Any) -> Any:
        # A script may just have moved an object, whose matrix is out of date until then.
        context.view_layer.update()
        live.finish_previews()
        try:
            with objects.all_or_nothing(), collected_notes() as notes:
                self.run(context)
        except GeometryError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        for text in notes:
            self.report({"WARNING"}, text)
        return {"FINISHED"}


class OrnamentOperator(Operator):
    """An operator on the active live ornament, of one of the `kinds` if any are named."""

    kinds = ()  # type: tuple[str, ...]

    @classmethod
    def poll(cls, context: Any) -> bool:
        ornament = ornament_of(getattr(context.active_object, "data", None))
        if ornament is None or (cls.kinds and ornament.name not in cls.kinds):
            cls.poll_message_set(f"Select a live {' or '.join(cls.kinds) or 'ornament'}")
            return False
        if context.active_object.data.library:
            cls.poll_message_set("This object is linked from another file: make it local first")
            return False
        return True


class AddOrnament(Operator):
    """Adds an `ornament` with the operator's parameters, and leaves it active."""

    ornament = None  # type: Any

    def place(self, context: Any) -> Any:
        """The new object's matrix; None puts it at the 3D cursor."""
        return None

    def prepare(self, context: Any, obj: Any, settings: Any) -> None:
        """Set what is not a parameter, such as inputs. The selection is still the user's."""

    def run(self, context: Any) -> None:
        ornament: Ornament = self.ornament
        for name, setting in settings_of(ornament.parameters).items():
            if setting.power and hasattr(self, name) and not self.properties.is_property_set(name):
                setattr(self, name, scene_default(setting, context.scene))
        parameters = read_parameters(self, ornament.parameters)
        with live.paused():
            obj = live.new_ornament(context, ornament, self.place(context))
            settings = getattr(obj.data.arabesque, ornament.name)
            write_parameters(settings, parameters)
            self.prepare(context, obj, settings)
            context.view_layer.update()
            live.rebuild(obj.data)
        objects.select_only(context, obj)
