"""What can be done with any live ornament."""

from typing import Any

import bpy
from bpy.props import StringProperty

from ..addon import live, objects
from ..geometry.errors import GeometryError
from .base import Operator, OrnamentOperator


class ARABESQUE_OT_make_static(OrnamentOperator):
    """Keep the geometry as it is and drop the settings, so that it can be edited by hand"""

    bl_idname = "arabesque.make_static"
    bl_label = "Make Static"

    def run(self, context: Any) -> None:
        live.make_static(context.active_object.data)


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


CLASSES = (ARABESQUE_OT_make_static, ARABESQUE_OT_select_ornament)
