"""The three steps that build a live vase, or the saucer for one."""

from dataclasses import replace
from typing import NamedTuple

import bpy
import numpy as np

from ....geometry.base.arrays import Floats, apply_matrix
from ....geometry.base.errors import GeometryError
from ....geometry.meshes.edges import creased_edges
from ....geometry.ornaments.repeat.tiles import Tile
from ....geometry.ornaments.vase.design import make_vase
from ....geometry.ornaments.vase.profiles import height_of, side_of
from ....geometry.ornaments.vase.saucer import make_saucer
from ....geometry.ornaments.vase.vase import Vase
from ....geometry.parameters.vase import FITTING_SIZES, VaseParameters
from ....geometry.planar.drawing import Label
from ...live import figures
from ...live.job import Build
from ...live.mesh_slots import MeshSlots
from ...live.moment import carry
from ...live.ornament import Result, Write, ornament_of
from ...scene.marks import packed_marks
from ...scene.mesh_writing import MeshDraft, draft_mesh
from ...scene.narrowing import curve_of, sure
from ...scene.placement import placement_of
from ...scene.spline_writing import draft_splines
from ...scene.state import data_of, state_of
from ...scene.units import millimetres_per_unit
from ..tiles import read_tile
from .inputs import SwungRecipe, curves_of_vase, read_recipe

_PARTS = (Label("Vase"), Label("Relief", "#efe8d8"))


class Recipe(NamedTuple):
    """The body, and each band's tile unless that is built in. It may be for the vase's saucer, or for a preview."""

    body: SwungRecipe[VaseParameters]
    tiles: list[Tile | None]
    is_saucer: bool = False
    is_preview: bool = False


def read(job: Build) -> Recipe:
    if job.stored.saucer_of:
        return _read_saucer(job)
    body = read_recipe(job, VaseParameters)
    if size := FITTING_SIZES.get(body.given.fitting):
        true_size = size / millimetres_per_unit(job.moment.scene)
        body = body._replace(given=replace(body.given, fitting="custom", fitting_size=true_size))
    return Recipe(body, [read_tile(job, band, "ornament", "band's drawing") for band in job.stored.bands])


def _read_saucer(job: Build) -> Recipe:
    owner = job.required(job.stored.saucer_of, "saucer's vase")
    if getattr(ornament_of(owner.data), "name", "") != "vase":
        raise GeometryError(f"“{owner.name}” is no live vase: choose one, or use Make Static to keep this saucer")
    body, own = read_recipe(Build(sure(data_of(owner)), job.moment), VaseParameters), job.settings
    given = replace(body.given, saucer_height=own.saucer_height, saucer_room=own.saucer_room)
    return Recipe(body._replace(given=given), [], is_saucer=True)


def hurried(recipe: Recipe) -> Recipe | None:
    """The recipe of a preview. A saucer needs none."""
    return None if recipe.is_saucer else recipe._replace(is_preview=True)


def evaluate(recipe: Recipe) -> Result[Vase]:
    given, profile, section, foot = recipe.body.given, recipe.body.profile, recipe.body.section, recipe.body.foot
    if recipe.is_saucer:
        return Result(make_saucer(given, profile, section, foot=foot))
    return Result(make_vase(given, profile, section, foot=foot, ornaments=recipe.tiles, preview=recipe.is_preview))


def write(job: Build, result: Result[Vase]) -> list[Write]:
    vase, placement, carving = result.value, job.placement, result.value.carving
    draft = _draft(vase, placement.matrix)
    is_plain = placement.is_identity and carving.body is None
    size = vase.size() if is_plain else np.array([np.ptp(draft.vertices[:, axis]) for axis in range(3)], float)
    scales = np.linalg.svd(placement.matrix[:3, :3], compute_uv=False)
    job.figures.update(
        size=size.tolist(), capacity=vase.capacity * scales.prod(), tolerance=vase.tolerance * scales[0], note=vase.note
    )
    job.figures.update(side=side_of(vase.profile, vase.section), in_use=_in_use(job, vase))
    if carving.kinds or carving.rows:
        marks = _marks(vase, placement.matrix)
        job.figures.update(rows=carving.rows, holes=carving.holes, warnings=vase.warnings(), marks=marks)
    if carving.sketch is not None:
        # The panel keeps its rows, or the slider would jump from under the mouse.
        job.figures.update({name: value for name, value in figures(job.data).items() if name in ("holes", "warnings")})
        draft = draft.with_lines(apply_matrix(placement.matrix, carving.sketch))
    parts = carving.body.parts if carving.body else np.zeros(0, np.int8)
    if not parts.any() and not state_of(job.data).slots:
        return [Write(job.data, draft.commit), *_write_curves(job, vase)]
    materials = MeshSlots.plan(job, _PARTS, parts if len(parts) else np.zeros(len(draft.starts), np.int8))
    return [Write(job.data, lambda data: materials.commit(draft, data)), *_write_curves(job, vase)]


def _in_use(job: Build, vase: Vase) -> dict[str, float]:
    rows = {f"bands[{index}].rows": count for index, count in enumerate(vase.carving.rows)}
    return rows | {"height": height_of(vase.profile), "floor": job.settings.wall, "tolerance": vase.tolerance}


def _draft(vase: Vase, matrix: Floats) -> MeshDraft:
    if (body := vase.carving.body) is None:
        return draft_mesh(vase.mesh, matrix, vase.shell.edges(), vase.shell.uvs())
    normals, uvs = (np.ascontiguousarray(part) for part in np.split(body.values.reshape(-1, 5), [3], axis=1))
    return draft_mesh(body.mesh, matrix, creased_edges(body.mesh, normals), uvs, normals)


def _marks(vase: Vase, matrix: Floats) -> dict[str, str]:
    """The edges of the pieces that fell out, and a ring round each thin web."""
    if not len(places := vase.carving.thin_places) and not vase.carving.loose:
        return {}
    flat, circle = places[:, 0] + 1j * places[:, 1], np.exp(np.arange(9) * np.pi / 4 * 1j)
    radius = np.ptp(vase.outside.z) / 80
    level = flat[:, None] * (1 + radius * (0.5 + 1j * circle.real) / np.abs(flat)[:, None])
    rings = np.stack([level.real, level.imag, places[:, 2:] + radius * circle.imag], axis=-1)
    sides = np.stack([rings[:, :-1], rings[:, 1:]], axis=2).reshape(-1, 2, 3)
    return packed_marks(loose=apply_matrix(matrix, vase.carving.loose_edges), thin=apply_matrix(matrix, sides))


def _write_curves(job: Build, vase: Vase) -> list[Write]:
    found, curves = curves_of_vase(job), vase.carving.curves
    if not found and job.owner and any(band.mode == "CURVES" for band in job.settings.bands):
        if job.moment.may_add:
            found = [_new_curves(job, job.owner, vase)]
        else:
            job.warning = "The object that holds the curves was deleted: change a setting to get it back"
    return [
        Write(data, draft_splines(data, [curves] if curves else [], *placement_of(data)).commit)
        for data in map(curve_of, found)
    ]


def _new_curves(job: Build, owner: bpy.types.Object, vase: Vase) -> bpy.types.Object:
    data = bpy.data.curves.new(f"{owner.name} Curves", "CURVE")
    data.dimensions, data.bevel_depth, data.bevel_resolution = "3D", float(np.ptp(vase.outside.z)) / 300, 2
    data.use_fill_caps = True
    obj = job.stored.curves = bpy.data.objects.new(data.name, data)
    for collection in owner.users_collection:
        collection.objects.link(obj)
    carry(owner, obj)
    job.moment.relinked()
    return obj
