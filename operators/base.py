"""What operators share: one way to refuse, and one way to show their properties."""

from pathlib import Path
from typing import Any, Literal

import bpy
from bpy.types import Context

from ..addon import layouts, live
from ..addon.live.ornament import ornament_of
from ..addon.scene import objects
from ..addon.scene.narrowing import sure
from ..geometry.base.errors import GeometryError
from ..geometry.base.notes import collected_notes

Outcome = set[Literal["RUNNING_MODAL", "CANCELLED", "FINISHED", "PASS_THROUGH", "INTERFACE"]]


def named_file(filepath: str, suffix: str = "") -> Path:
    """The file that an operator was given. A name with no extension gets `suffix`."""
    if not filepath:
        raise GeometryError("No file is named: choose one")
    path = bpy.path.abspath(filepath)
    return Path(path if Path(path).suffix else path + suffix)


class Operator(bpy.types.Operator):
    """An operator whose `run` may refuse: the refusal is reported, and what `run` had added is removed."""

    bl_options = {"REGISTER", "UNDO"}

    def run(self, context: Any) -> None:
        """Read the scene, call the core, write the scene."""
        raise NotImplementedError

    def draw(self, context: Context) -> None:
        described = sure(self.properties).bl_rna.properties
        names = [each.identifier for each in described if not each.is_hidden and each.identifier != "rna_type"]
        layouts.properties(layouts.split_column(self.layout), self, *names)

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
