"""The folded panels under a live ornament's own."""

from bpy.types import Context, UILayout

from .. import layouts
from ..live.ornament import ornament_of
from ..scene.narrowing import sure
from ..scene.state import Settings, data_of, settings_of_data


class Subpanel(layouts.Sidebar):
    """Shows while the active object is a live ornament of this `kind`."""

    bl_parent_id = "ARABESQUE_PT_ornament"
    bl_options = {"DEFAULT_CLOSED"}
    kind = ""

    @classmethod
    def poll(cls, context: Context) -> bool:
        return getattr(ornament_of(data_of(context.active_object)), "name", None) == cls.kind

    def draw(self, context: Context) -> None:
        layout = sure(self.layout)
        layout.use_property_split, layout.use_property_decorate = True, False
        self.fill(layout, settings_of_data(sure(data_of(context.active_object))))

    def fill(self, layout: UILayout, settings: Settings) -> None:
        """Draw the controls."""
        raise NotImplementedError
