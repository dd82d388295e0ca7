"""The live vase."""

from typing import TYPE_CHECKING, Any

import bpy
import numpy as np

from ....geometry.parameters.vase import PRESETS, VaseParameters
from ... import layouts
from ...deferred import vase_body
from ...live import figures
from ...live.job import Build
from ...live.ornament import Ornament, Result, Write
from ...live.properties import with_parameters
from ...scene.mesh_writing import draft_mesh
from ...scene.units import millimetres_per_unit
from .inputs import SwungRecipe, read_recipe
from .settings import SwungSettings, draw_swung

if TYPE_CHECKING:
    from ....geometry.ornaments.vase.body import Vase


@with_parameters(VaseParameters)
class ArabesqueVase(SwungSettings, bpy.types.PropertyGroup):
    """A vase's settings."""


def read(job: Build) -> SwungRecipe[VaseParameters]:
    return read_recipe(job, VaseParameters)


def evaluate(recipe: SwungRecipe[VaseParameters]) -> "Result[Vase]":
    return Result(vase_body.make_vase(recipe.given, recipe.profile, recipe.section))


def write(job: Build, result: "Result[Vase]") -> list[Write]:
    vase, placement = result.value, job.placement
    draft = draft_mesh(vase.mesh, placement.matrix, vase.shell.edges(), vase.shell.uvs())
    size = vase.size() if placement.is_identity else np.ptp(draft.vertices, axis=0)
    scales = np.linalg.svd(placement.matrix[:3, :3], compute_uv=False)
    job.figures.update(
        size=size.tolist(), capacity=vase.capacity * scales.prod(), tolerance=vase.tolerance * scales[0], note=vase.note
    )
    return [Write(job.data, draft.commit)]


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
        )
        if measured["note"]:
            layouts.message(layout, context, measured["note"])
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


ORNAMENT = Ornament(
    "vase",
    "Flower Vase",
    "MESH_CYLINDER",
    "MESH",
    VaseParameters,
    ArabesqueVase,
    read,
    evaluate,
    write,
    draw,
    30,
    PRESETS,
)
