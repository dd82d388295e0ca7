"""The folded panels under a live ornament's own."""

import bpy
from bpy.types import Context, UILayout

from .. import layouts
from ..live.ornament import ornament_of
from ..scene.narrowing import sure
from ..scene.state import Settings, data_of, settings_of_data


class Subpanel(layouts.Sidebar):
    """Shows while the active object is a live ornament of one of these `kinds`, unless it is a saucer."""

    bl_parent_id = "ARABESQUE_PT_ornament"
    bl_options = {"DEFAULT_CLOSED"}
    kinds = ()  # type: tuple[str, ...]

    @classmethod
    def poll(cls, context: Context) -> bool:
        data = data_of(context.active_object)
        is_of_the_kind = getattr(ornament_of(data), "name", None) in cls.kinds
        return is_of_the_kind and not getattr(settings_of_data(sure(data)), "saucer_of", None)

    def draw(self, context: Context) -> None:
        self.fill(layouts.split_column(self.layout), settings_of_data(sure(data_of(context.active_object))))

    def fill(self, layout: UILayout, settings: Settings) -> None:
        """Draw the controls."""
        raise NotImplementedError


class ARABESQUE_PT_finish(Subpanel, bpy.types.Panel):
    bl_label = "Finish"
    bl_order = 9
    kinds = ("flower", "gardener", "grammar", "repeat")

    def fill(self, layout: UILayout, settings: Settings) -> None:
        layouts.curve_finish(layout, settings.id_data)


CLASSES = (ARABESQUE_PT_finish,)
