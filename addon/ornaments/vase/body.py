"""The live vase."""

import bpy
from bpy.props import CollectionProperty, IntProperty, PointerProperty
from bpy.types import Context, Object, UILayout

from ....geometry.parameters.vase import DESIGNS, STYLES, VaseParameters
from ... import layouts, live
from ...deferred import vase_building
from ...files import gallery
from ...live import figures
from ...live.ornament import Ornament, ornament_of
from ...live.properties import with_parameters
from ...scene.narrowing import sure
from ...scene.state import Settings
from ..petals import making_room
from ..subpanels import Subpanel
from .bands import ArabesqueBand
from .inputs import curves_of_vase
from .readings import draw_readings
from .settings import SwungSettings, draw_swung


def _is_another_vase(settings: Settings, obj: Object) -> bool:
    return obj.data != settings.id_data and getattr(ornament_of(obj.data), "name", "") == "vase"


@making_room
@with_parameters(VaseParameters)
class ArabesqueVase(SwungSettings, bpy.types.PropertyGroup):
    """A vase's settings."""

    bands: CollectionProperty(type=ArabesqueBand, name="Bands", description="The bands of ornament")
    active_band: IntProperty(name="Active Band", description="The band whose settings are shown", min=0)
    saucer_of: PointerProperty(
        type=Object,
        name="Saucer Of",
        description="The vase whose saucer this is",
        poll=_is_another_vase,
        update=live.changed,
    )
    curves: PointerProperty(
        type=Object, name="Curves", description="The child that holds the ornament's curves", options={"HIDDEN"}
    )


def draw(layout: UILayout, _context: Context, settings: Settings) -> None:
    if settings.saucer_of:
        layouts.properties(layout, settings, "saucer_of", "saucer_height", "saucer_room")
    else:
        draw_swung(layout, settings)
        layout.prop(settings, "wall")
    layout.operator("arabesque.export_drawing", text="Export…", icon="EXPORT")


class ARABESQUE_PT_vase_print(Subpanel, bpy.types.Panel):
    bl_label = "Floor and Mesh"
    bl_order = 5
    kinds = ("vase",)

    def fill(self, layout: UILayout, settings: Settings) -> None:
        layouts.dimmed(layout, not settings.wall).prop(settings, "open_bottom")
        layouts.properties(layouts.dimmed(layout, not settings.wall or settings.open_bottom), settings, "floor")
        layouts.properties(layout, settings, "tolerance", "least_web")
        holes = figures(settings.id_data).get("holes", 0)
        layouts.readings(layout, Faces=f"{len(settings.id_data.polygons):,}", Holes=f"{holes:,}")


class ARABESQUE_MT_add_design(bpy.types.Menu):
    """Add a vase or a lantern in a ready-made style"""

    bl_label = "Vase Styles"

    def draw(self, context: Context) -> None:
        layout = sure(self.layout)
        layout.operator_context = "INVOKE_REGION_WIN"
        names = DESIGNS | STYLES
        gallery.draw_tiles(layout, "vase", names, "arabesque.add_vase", gallery.sets("style"))


def _draw_menu(layout: UILayout) -> None:
    layout.operator("arabesque.add_vase", text="Flower Vase", icon="MESH_CYLINDER")
    layout.menu("ARABESQUE_MT_add_design", icon="LIGHT")


ORNAMENT = Ornament(
    "vase",
    "Flower Vase",
    "MESH_CYLINDER",
    "MESH",
    VaseParameters,
    ArabesqueVase,
    lambda job: vase_building.read(job),
    lambda recipe: vase_building.evaluate(recipe),
    lambda job, result: vase_building.write(job, result),
    draw,
    30,
    STYLES,
    draw_menu=_draw_menu,
    outputs=curves_of_vase,
    draw_readings=draw_readings,
    hurried=lambda recipe: vase_building.hurried(recipe),
)
CLASSES = (ARABESQUE_MT_add_design, ARABESQUE_PT_vase_print)
