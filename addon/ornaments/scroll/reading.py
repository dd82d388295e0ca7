"""Reading a scroll's circles and outline from the scene, and putting inner circles where their spirals lead."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from bpy.types import Object
from mathutils import Vector

from ....geometry.base.arrays import Ints, to_complex
from ....geometry.base.errors import GeometryError
from ....geometry.curves import bezier
from ....geometry.curves.conics import fit_circles
from ....geometry.ornaments.scroll.circles import ROOT, Circles
from ....geometry.ornaments.scroll.layout import Layout, solve_what_can_be
from ....geometry.ornaments.scroll.room import Enclosure
from ....geometry.ornaments.scroll.transitions import INNER
from ....geometry.parameters.scroll import ScrollParameters
from ....geometry.planar.drawing import Drawing
from ...live.job import Build, placed_at
from ...live.moment import follows_parent_alone
from ...live.properties import read_parameters
from ...scene.reading import Placed, read_drawing
from ...scene.splines import column
from . import foliage
from .circles import circle_settings, is_scroll, leaves_of, tree_of

# Blender's Bézier circle is a circle to about 3 parts in 10,000, and one drawn by eye to a few in 100.
_ROUNDNESS = 0.03


class Solved(NamedTuple):
    """The circles that can be drawn, their places among those that were read, and why the others cannot."""

    layout: Layout
    kept: Ints
    faults: list[str]


@dataclass(frozen=True, eq=False)
class SceneCircles:
    """Circles as they were read. Their names, and why some could not be read, serve only for messages."""

    circles: Circles
    names: list[str] = field(compare=False)
    unreadable: dict[int, str] = field(compare=False)

    def solved(self, loops: bool) -> Solved:
        """It is refused only if no circle is sound."""
        layout, kept, faults = solve_what_can_be(replace(self.circles, names=np.array(self.names, object)), loops)
        messages = list((faults | self.unreadable).values())
        if not len(kept):
            raise GeometryError(messages[0])
        return Solved(layout, kept, messages)


class Recipe(NamedTuple):
    """All that a scroll is made from. `model_size` is the longest side of the object that stands for leaves, or 0."""

    circles: SceneCircles
    parameters: ScrollParameters
    flat: bool
    comb: bool
    region: Enclosure | None
    model_size: float
    model_is_in_place: bool


def read_recipe(job: Build) -> Recipe:
    """The circles, the settings, and the outline if leaves are fitted to it."""
    settings, parameters = job.settings, read_parameters(job.settings, ScrollParameters)
    model, size = job.stored.leaf_object and job.required(job.stored.leaf_object, "leaf object"), 0.0
    if model:
        if model == job.stored.foliage:
            raise GeometryError("The scroll's own leaves cannot be its leaf: choose another object")
        parameters = replace(parameters, leaves="none")
        size = float(np.ptp(np.array(job.moment.evaluated(model).bound_box), axis=0).max()) or 1.0
    circles, outline = read_circles(job), job.stored.outline
    leafy = parameters.leaf_fit and (model or parameters.leaves != "none")
    region = region_of(*job.placed([outline])) if leafy and job.is_present(outline) else None
    in_place = all(foliage.model_on(leaves) == model for leaves in leaves_of(job))
    return Recipe(circles, parameters, settings.form == "FLAT", settings.comb, region, size, in_place)


def read_circles(job: Build) -> SceneCircles:
    """The circles of `tree_of`, in that order."""
    tree = tree_of(job)
    if not tree:
        raise GeometryError("This scroll has no circles left: undo, or use Add Child Circle")
    rows, unreadable = np.zeros((len(tree), 3)), {}
    for place, obj in enumerate(tree):
        try:
            rows[place] = circle_of(_placed(job, obj))
        except GeometryError as error:
            unreadable[place] = str(error)
    each = [circle_settings(job.moment.current(obj)) for obj in tree]
    circles = Circles.from_arrays(
        rows,
        list(tree.values()),
        [s.kind for s in each],
        [s.mirror for s in each],
        [s.start if s.use_start else None for s in each],
        [s.turns if s.use_turns else None for s in each],
        [s.tension for s in each],
    )
    return SceneCircles(circles, [f"“{obj.name}”" for obj in tree], unreadable)


def circle_of(placed: Placed) -> tuple[float, float, float]:
    """The x, y and radius, seen along z, of an empty or of a curve or mesh that is a circle."""
    obj, matrix = placed.object, placed.matrix
    if obj.type == "EMPTY":
        size = obj.empty_display_size * np.linalg.norm(matrix[:2, :3]) / np.sqrt(2)
        return matrix[0, 3], matrix[1, 3], -size if max(obj.scale) < 0 else size
    if not np.abs(matrix[:2, :3]).any():
        return matrix[0, 3], matrix[1, 3], 0.0
    points = _rim(placed)
    if len(points) >= 6:
        rows, (found,) = fit_circles(points[:, None], np.zeros(1, np.int64), 1, np.ones(len(points)))
        centre = complex(*rows[0, :2])
        radii = np.abs(points - centre)
        if found and np.ptp(radii) <= 2 * _ROUNDNESS * radii.mean():
            return centre.real, centre.imag, radii.mean()
    raise GeometryError(f"“{obj.name}” is not one circle in the scroll's plane: scale it evenly, and lay it flat")


def region_of(placed: Placed) -> Enclosure:
    """The inside of a curve, a text or a flat mesh, in the XY plane of the space in which it is placed."""
    flat = placed._replace(matrix=np.diag([1.0, 1, 0, 1]) @ placed.matrix)
    if flat.object.type != "MESH" or flat.data.is_editmode:
        return Enclosure.inside(read_drawing([flat], "The outline").drawing)
    mesh = flat.data
    rim = np.bincount(column(mesh.loops, "edge_index"), minlength=len(mesh.edges)) < 2
    ends = flat.points()[column(mesh.edges, "vertices", np.int32, 2)[rim], :2]
    return Enclosure.inside(Drawing.from_arrays(segments=ends.reshape(-1, 4)))


def seat_inner_circles(job: Build, solved: Solved) -> None:
    """Move each of the scroll's own inner circles to where its spiral ends, unless something else moves it."""
    circles, objects = solved.layout.circles, list(tree_of(job))
    for place in np.flatnonzero((circles.kinds == INNER) & (circles.parents != ROOT)).tolist():
        obj = objects[solved.kept[place]]
        if obj.parent == job.owner and follows_parent_alone(obj) and not (obj.animation_data or obj.library):
            step = circles.centres[place] - complex(*circle_of(_placed(job, obj))[:2])
            if abs(step) > 1e-4 * circles.radii[place] + 1e-6 * abs(circles.centres[place]):
                in_data = Vector(job.placement.matrix[:3, :2] @ [step.real, step.imag])
                obj.location += obj.matrix_parent_inverse.inverted_safe().to_3x3() @ in_data
                job.changed_inputs = True


def _placed(job: Build, obj: Object) -> Placed:
    """A circle is read in the space of the scroll that carries it, so another that shares it can stand anywhere."""
    return placed_at(job.moment, obj, job.moment.in_space_of(obj.parent if is_scroll(obj.parent) else job.owner, obj))


def _rim(placed: Placed) -> np.ndarray:
    if placed.object.type == "MESH":
        return to_complex(placed.points())
    groups = placed.chains() if placed.object.type == "CURVE" else []
    if len(groups) != 1 or len(groups[0].counts) != 1:
        return np.empty(0, complex)
    t = np.arange(6) / 6 if groups[0].degree > 1 else np.zeros(1)
    return to_complex(bezier.project(bezier.evaluate(groups[0].transformed(placed.matrix).pieces, t))).ravel()
