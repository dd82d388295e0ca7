"""Reading a scroll's circles and outline from the scene, and putting circles where the stroke holds them."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from bpy.types import Object
from mathutils import Vector

from ....geometry.base.arrays import Complexes, Ints, to_complex
from ....geometry.base.errors import GeometryError
from ....geometry.curves import bezier
from ....geometry.curves.conics import fit_circles
from ....geometry.ornaments.scroll.anchors import anchor_on
from ....geometry.ornaments.scroll.circles import FRAME, NOTHING, ROOT, Circles
from ....geometry.ornaments.scroll.enclosure import Enclosure
from ....geometry.ornaments.scroll.iron.bars import section_of
from ....geometry.ornaments.scroll.layout import Layout
from ....geometry.ornaments.scroll.settling import settle_what_can_be
from ....geometry.ornaments.scroll.transitions import INNER
from ....geometry.parameters.scroll import ScrollParameters
from ....geometry.planar.drawing import Drawing
from ...live.job import Build, placed_at
from ...live.moment import follows_parent_alone
from ...live.properties import read_parameters
from ...scene.reading import Placed, read_drawing
from ...scene.splines import column, curves_of
from ...scene.state import Settings
from . import foliage
from .circles import circle_settings, heading_of, is_scroll, leaves_of, tree_of

# Blender's Bézier circle is a circle to about 3 parts in 10,000, and one drawn by eye to a few in 100.
_ROUNDNESS = 0.03
# A circle stays put if it is off by less than this share of its size, and an anchor by less than this angle.
_LEAST_MOVE = _LEAST_TURN = 1e-4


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

    def solved(self, parameters: ScrollParameters, region: Enclosure | None) -> Solved:
        """Lay out the circles that can be drawn. Refused only if there is none."""
        named = replace(self.circles, names=np.array(self.names, object))
        layout, kept, faults = settle_what_can_be(named, parameters, region)
        messages = list((faults | self.unreadable).values())
        if not len(kept):
            raise GeometryError(messages[0])
        return Solved(layout, kept, messages)


class Recipe(NamedTuple):
    """All that a scroll is made from. `model_size` is the longest side of the object that stands for leaves, or 0.

    With `as_mesh`, the bars are a mesh, of the `section` if there is one.
    """

    circles: SceneCircles
    parameters: ScrollParameters
    flat: bool
    comb: bool
    region: Enclosure | None
    model_size: float
    model_is_in_place: bool
    as_mesh: bool
    section: Complexes | None
    is_preview: bool = False

    def solved(self) -> Solved:
        """The circles that can be drawn."""
        return self.circles.solved(self.parameters, self.region)


def read_recipe(job: Build) -> Recipe:
    """The circles, the settings, and the outline if anything is fitted to it."""
    settings, parameters = job.settings, read_parameters(job.settings, ScrollParameters)
    model, size = job.stored.leaf_object and job.required(job.stored.leaf_object, "leaf object"), 0.0
    if model:
        if model == job.stored.foliage:
            raise GeometryError("The scroll's own leaves cannot be its leaf: choose another object")
        parameters = replace(parameters, leaves="none")
        size = float(np.ptp(np.array(job.moment.evaluated(model).bound_box), axis=0).max()) or 1.0
    circles, outline, flat = read_circles(job), job.stored.outline, settings.form == "FLAT"
    leafy = parameters.leaf_fit and (model or parameters.leaves != "none")
    bounded = leafy or parameters.frame or (circles.circles.touches == FRAME).any()
    region = region_of(*job.placed([outline])) if bounded and job.is_present(outline) else None
    in_place = all(foliage.model_on(leaves) == model for leaves in leaves_of(job))
    section = None if flat or not job.stored.section_object else _section(job)
    as_mesh = not flat and (settings.as_mesh or parameters.section != "round" or section is not None)
    return Recipe(circles, parameters, flat, settings.comb, region, size, in_place, as_mesh, section)


def read_circles(job: Build) -> SceneCircles:
    """The circles of `tree_of`, in that order."""
    tree = tree_of(job)
    if not tree:
        raise GeometryError("This scroll has no circles left: undo, or use Add Child Circle")
    each = [circle_settings(job.moment.current(obj)) for obj in tree]
    rows, unreadable = np.zeros((len(tree), 3)), {}
    directions: list[float | None] = [None] * len(tree)
    for place, (obj, settings) in enumerate(zip(tree, each, strict=True)):
        try:
            if settings.is_anchor:
                rows[place, 0], rows[place, 1], directions[place] = _anchor_of(job, obj, settings)
            else:
                rows[place] = circle_of(placed_circle(job, obj))
        except GeometryError as error:
            unreadable[place] = str(error)
    riders = [s if s.is_anchor and s.rides and not s.rail else None for s in each]
    places = {obj: place for place, obj in enumerate(tree)}
    circles = Circles.from_arrays(
        rows,
        list(tree.values()),
        [s.kind for s in each],
        [s.mirror for s in each],
        [s.start if s.use_start else None for s in each],
        [s.turns if s.use_turns else None for s in each],
        [s.tension for s in each],
        directions=directions,
        curvatures=[s.curvature if s.is_anchor and s.use_curvature else None for s in each],
        angles=[s.angle if s else None for s in riders],
        alongs=[s.along if s else None for s in riders],
        touches=[_touches(s, places) for s in each],
    )
    return SceneCircles(circles, [f"“{obj.name}”" for obj in tree], unreadable)


def _anchor_of(job: Build, obj: Object, settings: Settings) -> tuple[float, float, float]:
    if not (settings.rides and settings.rail):
        matrix = placed_circle(job, obj).matrix
        return matrix[0, 3], matrix[1, 3], heading_of(obj, matrix)
    (rail,) = job.placed([job.required(settings.rail.original, f"curve under “{obj.name}”")])
    curves = curves_of(rail.chains(), rail.matrix) if rail.object.type == "CURVE" else []
    if not curves:
        raise GeometryError(f"“{obj.name}” cannot ride on “{rail.object.name}”, which has no curve: choose another")
    return anchor_on(max(curves, key=lambda curve: curve.length()), settings.along, settings.angle)


def _touches(settings: Settings, places: dict[Object, int]) -> list[str | int]:
    """A neighbour that is not among the circles gets a place past their end. One that rides touches nothing."""
    targets: list[str | int] = []
    for contact, other in (("contact", "neighbour"), ("second_contact", "second_neighbour")):
        if (chosen := getattr(settings, contact)) == "NONE" or (settings.is_anchor and settings.rides):
            break
        neighbour = getattr(settings, other)
        targets.append(
            places.get(neighbour and neighbour.original, len(places)) if chosen == "CIRCLE" else chosen.lower()
        )
    return targets


def _section(job: Build) -> Complexes:
    """The section is read in its own XY plane, at its own proportions."""
    obj = job.required(job.stored.section_object, "section")
    stretch = np.diag([*np.linalg.norm(job.moment.world(obj)[:3, :3], axis=0), 1])
    try:
        return section_of(region_of(placed_at(job.moment, obj, stretch)).exact)
    except GeometryError as error:
        raise GeometryError(f"“{obj.name}” is no section: draw one closed shape in its XY plane") from error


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


def seat_circles(job: Build, solved: Solved) -> None:
    """Move the scroll's own circles to where a spiral, a contact or a ride puts them, unless they are driven."""
    circles, objects, scale = solved.layout.circles, list(tree_of(job)), solved.layout.circles.scale
    inner = (circles.kinds == INNER) & (circles.parents != ROOT)
    for place in np.flatnonzero(inner | circles.anchors | (circles.touches != NOTHING).any(axis=1)).tolist():
        obj = objects[solved.kept[place]]
        if obj.parent != job.owner or not follows_parent_alone(obj) or obj.animation_data or obj.library:
            continue
        placed, size = placed_circle(job, obj), circles.radii[place] or scale
        step = circles.centres[place] - complex(
            *(circle_of(placed)[:2] if circles.radii[place] else placed.matrix[:2, 3])
        )
        if abs(step) > _LEAST_MOVE * size + 1e-6 * abs(circles.centres[place]):
            in_data = Vector(job.placement.matrix[:3, :2] @ [step.real, step.imag])
            obj.location += obj.matrix_parent_inverse.inverted_safe().to_3x3() @ in_data
            job.changed_inputs = True
        turn = math.remainder(circles.directions[place] - heading_of(obj, placed.matrix), math.tau)
        if abs(turn) > _LEAST_TURN:
            obj.rotation_euler.z += turn * np.sign(np.linalg.det(job.placement.matrix[:2, :2]))
            job.changed_inputs = True


def placed_circle(job: Build, obj: Object) -> Placed:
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
