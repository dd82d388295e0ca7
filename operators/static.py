"""Ending an ornament's link to its settings."""

from typing import Any

from ..addon import live
from .base import OrnamentOperator


class ARABESQUE_OT_make_static(OrnamentOperator):
    """Keep the geometry as it is and drop the settings, so that it can be edited by hand"""

    bl_idname = "arabesque.make_static"
    bl_label = "Make Static"

    def run(self, context: Any) -> None:
        live.make_static(context.active_object.data)


CLASSES = (ARABESQUE_OT_make_static,)
