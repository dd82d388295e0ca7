"""Writing a live scroll: its splines, and the child that holds its leaves."""

from typing import Any

import bpy

from ....geometry.ornaments.scroll.design import Scroll
from ....geometry.ornaments.scroll.foliage.dressing import spacing_of
from ....geometry.ornaments.scroll.iron.bars import bar_depth
from ...live.job import Build
from ...live.ornament import Result, Write
from ...scene.mesh_writing import draft_mesh
from ...scene.narrowing import mesh_of
from ...scene.placement import placement_of
from ...scene.spline_writing import draft_splines
from .circles import leaves_of, new_leaves, remember_tree
from .evaluating import Drawn, centre_lines
from .foliage import ATTRIBUTES, Foliage, set_model
from .reading import seat_circles


def write_scroll(job: Build, result: Result[Drawn]) -> list[Write]:
    """The scroll's own write, and that of its leaves."""
    (scroll, solved, foliage, radii, form, _), placement = result.value, job.placement
    draft = draft_splines(job.curve, result.chains, *placement, radii)
    length = scroll.strokes.lengths.sum()
    if not placement.is_identity:
        length = placement.length_of([centre_lines(scroll)])
    job.figures.update(circles=len(solved.kept), strokes=len(scroll.strokes), length=length, in_use=_in_use(scroll))

    def commit(data: bpy.types.Curve) -> None:
        _finish(data, form, scroll.width * placement.radius)
        draft.commit(data)
        seat_circles(job, solved)
        remember_tree(job)

    return [Write(job.data, commit), *_write_leaves(job, foliage)]


def _in_use(scroll: Scroll) -> dict[str, float]:
    lengths = {"width": scroll.width, "taper_length": scroll.taper.ramps.max(initial=0), "depth": bar_depth(scroll)}
    return lengths | {"leaf_size": scroll.leaf_size, "leaf_spacing": spacing_of(scroll.parameters, scroll.leaf_size)}


def _write_leaves(job: Build, foliage: Foliage) -> list[Write]:
    found = leaves_of(job)
    if not found and len(foliage.body.mesh.vertices) and job.owner:
        if job.moment.may_add:
            found = [new_leaves(job.owner)]
            job.moment.relinked()
        else:
            job.warning = "The object that holds the leaves was deleted: change a setting to get it back"
    if not found:
        return []
    (obj,) = found
    matrix = placement_of(mesh_of(obj)).matrix
    draft = draft_mesh(foliage.body.mesh, matrix)

    def commit(mesh: bpy.types.Mesh) -> None:
        draft.commit(mesh, ATTRIBUTES)
        foliage.mark(mesh, matrix)
        job.changed_inputs |= set_model(obj, job.stored.leaf_object)

    return [Write(mesh_of(obj), commit)]


def _finish(data: Any, form: str, width: float) -> None:
    """Give the curve a body when its form changes. After that, bevel and extrusion are the user's."""
    settings = data.arabesque.scroll
    if settings.finished_as == form:
        return
    settings.finished_as = form
    if form == "FLAT":
        data.dimensions = "2D"
        data.fill_mode, data.bevel_depth, data.extrude = "BOTH", 0, width / 3
        # The outline is many short arcs, and Blender's fill takes time with the square of their samples.
        data.resolution_u = 3
    else:
        data.dimensions = "3D"
        data.fill_mode, data.bevel_depth, data.extrude = "FULL", float(form == "ROUND"), 0
        data.twist_mode, data.use_fill_caps, data.resolution_u = "Z_UP", True, 12
