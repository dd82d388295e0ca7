"""Reading a scroll's circles and outline from the scene, and putting inner circles where their spirals lead."""

from typing import Any, NamedTuple

import numpy as np
from mathutils import Vector

from ...geometry import bezier
from ...geometry.arrays import Floats, to_complex
from ...geometry.drawing import Drawing
from ...geometry.errors import GeometryError
from ...geometry.parameters.scroll import ScrollParameters
from ...geometry.scrolls.circles import ROOT, Circles
from ...geometry.scrolls.layout import Layout, solve_what_can_be
from ...geometry.scrolls.regions import Region
from ...geometry.transitions import INNER
from ..ornament import Build
from ..reading import Placed, read_drawing, read_points
from ..splines import column, read_chains
from .circles import circles_of, is_scroll

_MISSING = -2
# Blender's Bézier circle is a circle to about 3 parts in 10,000, and one drawn by eye to a few in 100.
_ROUNDNESS = 0.03


class Solved(NamedTuple):
    """The circles that can be drawn, their objects, and why the others cannot."""

    layout: Layout
    objects: list[Any]
    faults: list[str]


def solve_scene(job: Build, parameters: ScrollParameters) -> Solved:
    """Read the circles and solve them. It is refused only if none is sound."""
    objects = [obj for obj in circles_of(job.settings) if job.is_present(obj)]
    if not objects:
        raise GeometryError("This scroll has no circles left: undo, or use Add Child Circle")
    rows, unreadable = np.zeros((len(objects), 3)), {}
    for place, obj in enumerate(objects):
        try:
            rows[place] = circle_of(obj, _matrix(job, obj))
        except GeometryError as error:
            unreadable[place] = str(error)
    places = {obj: place for place, obj in enumerate(objects)}
    each = [job.current(obj).arabesque_circle for obj in objects]
    circles = Circles.from_arrays(
        rows,
        [places.get(s.parent.original, _MISSING) if s.parent else _MISSING if s.parent_name else ROOT for s in each],
        [s.kind for s in each],
        [s.mirror for s in each],
        [s.start if s.use_start else None for s in each],
        [s.turns if s.use_turns else None for s in each],
        [s.tension for s in each],
        [f"“{obj.name}”" for obj in objects],
    )
    layout, kept, faults = solve_what_can_be(circles, parameters.loops)
    messages = list((faults | unreadable).values())
    if not len(kept):
        raise GeometryError(messages[0])
    return Solved(layout, [objects[place] for place in kept], messages)


def circle_of(obj: Any, matrix: Floats) -> tuple[float, float, float]:
    """The x, y and radius, seen along z, of an empty or of a curve or mesh that is a circle."""
    if obj.type == "EMPTY":
        size = obj.empty_display_size * np.linalg.norm(matrix[:2, :3]) / np.sqrt(2)
        return matrix[0, 3], matrix[1, 3], -size if max(obj.scale) < 0 else size
    if not np.abs(matrix[:2, :3]).any():
        return matrix[0, 3], matrix[1, 3], 0.0
    points = _rim(obj, matrix)
    if len(points) >= 6:
        local = points - points.mean()
        terms = np.column_stack([2 * local.real, 2 * local.imag, np.ones(len(local))])
        x, y, _ = np.linalg.lstsq(terms, np.abs(local) ** 2, rcond=None)[0]
        centre = points.mean() + complex(x, y)
        radii = np.abs(points - centre)
        if np.ptp(radii) <= 2 * _ROUNDNESS * radii.mean():
            return centre.real, centre.imag, radii.mean()
    raise GeometryError(f"“{obj.name}” is not one circle in the scroll's plane: scale it evenly, and lay it flat")


def region_of(placed: Placed) -> Region:
    """The inside of a curve, a text or a flat mesh, in the XY plane of the space in which it is placed."""
    flat = Placed(placed.object, np.diag([1.0, 1, 0, 1]) @ placed.matrix)
    if flat.object.type != "MESH" or flat.object.data.is_editmode:
        return Region.inside(read_drawing([flat], "The outline").drawing)
    mesh = flat.object.data
    rim = np.bincount(column(mesh.loops, "edge_index"), minlength=len(mesh.edges)) < 2
    ends = read_points(*flat)[0][column(mesh.edges, "vertices", np.int32, 2)[rim], :2]
    return Region.inside(Drawing.from_arrays(segments=ends.reshape(-1, 4)))


def seat_inner_circles(job: Build, solved: Solved) -> None:
    """Move each of the scroll's own inner circles to where its spiral ends, unless something else moves it."""
    circles = solved.layout.circles
    for place in np.flatnonzero((circles.kinds == INNER) & (circles.parents != ROOT)).tolist():
        obj = solved.objects[place]
        if _is_plain_child(obj) and obj.parent == job.owner and not obj.library:
            step = circles.centres[place] - complex(*circle_of(obj, _matrix(job, obj))[:2])
            if abs(step) > 1e-4 * circles.radii[place] + 1e-6 * abs(circles.centres[place]):
                obj.location += obj.matrix_parent_inverse.inverted_safe().to_3x3() @ Vector((step.real, step.imag, 0))


def _is_plain_child(obj: Any) -> bool:
    return is_scroll(obj.parent) and not obj.constraints and not obj.animation_data


def _matrix(job: Build, obj: Any) -> Floats:
    """A circle is read in the space of the scroll that carries it, so that a copy of that scroll can stand anywhere."""
    if _is_plain_child(obj):
        return np.array(obj.matrix_parent_inverse @ obj.matrix_basis)
    if is_scroll(obj.parent):
        return np.linalg.pinv(job.world_matrix(obj.parent)) @ job.world_matrix(obj)
    return job.relative_matrix(obj)


def _rim(obj: Any, matrix: Floats) -> np.ndarray:
    if obj.type == "MESH":
        return to_complex(read_points(obj, matrix)[0])
    groups = read_chains(obj.data) if obj.type == "CURVE" else []
    if len(groups) != 1 or len(groups[0].counts) != 1:
        return np.empty(0, complex)
    t = np.arange(6) / 6 if groups[0].degree > 1 else np.zeros(1)
    return to_complex(bezier.project(bezier.evaluate(groups[0].transformed(matrix).pieces, t))).ravel()
