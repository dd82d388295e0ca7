"""The live vase."""

from typing import Any

import bpy
from bpy.props import CollectionProperty, IntProperty, PointerProperty
from bpy.types import Context, Object, UILayout

from ....geometry.parameters.vase import DESIGNS, STYLES, VaseParameters
from ... import layouts, live
from ...deferred import vase_building
from ...live import figures
from ...live.ornament import Ornament, ornament_of
from ...live.properties import title, with_parameters
from ...scene.narrowing import sure
from ...scene.state import Settings
from ...scene.units import millimetres_per_unit
from .bands import ArabesqueBand
from .inputs import curves_of_vase
from .settings import SwungSettings, draw_swung


def _is_another_vase(settings: Settings, obj: Object) -> bool:
    return obj.data != settings.id_data and getattr(ornament_of(obj.data), "name", "") == "vase"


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


def printed_size(obj: Any, scene: Any) -> tuple[list[float], float]:
    """The object's size in millimetres along its own axes, and its capacity in millilitres."""
    measured, unit = figures(obj.data), millimetres_per_unit(scene)
    size = [
        abs(length * scale) * unit for length, scale in zip(measured["size"], obj.matrix_world.to_scale(), strict=True)
    ]
    return size, measured["capacity"] * abs(obj.matrix_world.determinant()) * unit**3 / 1000


def draw(layout: Any, context: Any, settings: Any) -> None:
    if measured := figures(settings.id_data):
        size, capacity = printed_size(context.active_object, context.scene)
        layouts.readings(
            layout,
            **{name: f"{length:,.1f} mm" for name, length in zip(("Width", "Depth", "Height"), size, strict=True)},
            Capacity=f"{capacity:,.0f} ml" if capacity >= 10 else f"{capacity:.2g} ml",
            Faces=f"{len(settings.id_data.polygons):,}",
            **({"Holes": f"{measured['holes']:,}"} if measured.get("holes") else {}),
        )
        if measured["note"]:
            layouts.message(layout, context, measured["note"])
        for text in measured.get("warnings", ()):
            layouts.message(layout, context, text, "ERROR")
    if settings.saucer_of:
        layouts.properties(layout, settings, "saucer_of", "saucer_height", "saucer_room")
        layout.operator("arabesque.export_drawing", text="Export…", icon="EXPORT")
        return
    draw_swung(layout, settings)
    column = layouts.section(layout, "Print")
    column.prop(settings, "wall")
    if settings.wall:
        column.prop(settings, "open_bottom")
    if settings.wall and not settings.open_bottom:
        column.prop(settings, "floor")
        if not settings.floor:
            layouts.hint(column, "0 is as thick as the wall")
    column.prop(settings, "tolerance")
    if measured:
        layouts.hint(column, f"Within {measured['tolerance'] * millimetres_per_unit(context.scene):.2g} mm")
    column.operator("arabesque.export_drawing", text="Export…", icon="EXPORT")


class ARABESQUE_MT_add_design(bpy.types.Menu):
    """Add a vase with ornament, or a richer body"""

    bl_label = "Ornamented Vase"

    def draw(self, context: Context) -> None:
        for name in DESIGNS:
            sure(self.layout).operator("arabesque.add_vase", text=title(name)).style = name.upper()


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
    hurried=lambda recipe: vase_building.hurried(recipe),
)
CLASSES = (ARABESQUE_MT_add_design,)
