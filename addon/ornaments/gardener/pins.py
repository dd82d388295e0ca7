"""Reading a gardener's spline's pins from the scene."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from bpy.types import Object

from ....geometry.base.arrays import Bools, Floats, apply_matrix, finite_array
from ....geometry.base.errors import GeometryError
from ....geometry.ornaments.gardener.bed import FLATNESS
from ....geometry.ornaments.gardener.hull import Hull
from ....geometry.ornaments.gardener.outlines import hull_round
from ....geometry.planar.drawing import Drawing
from ....geometry.planar.plane import flattened, plane_frame
from ...live.job import Build, placed_at
from ...live.moment import Moment
from ...live.ornament import ornament_of
from ...scene.narrowing import curve_of, mesh_of
from ...scene.reading import SceneDrawing, read_drawing
from ...scene.splines import column

_RANGE = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9}))?")
# A matrix with a greater condition number counts as flattening its space.
_WORST_CONDITION = 1e9


class Source(NamedTuple):
    """An object that gives pins: its "ORIGIN", its "POINTS" (those in `indices`, or all), or its "OUTLINE"."""

    object: Any
    use: str
    indices: str = ""


class Pins(NamedTuple):
    """Points and outlines in a plane, which `frame` (4 × 4, rigid) places in the space in which they were read."""

    drawing: Drawing
    frame: Floats


def sources_of(job: Build) -> list[Source]:
    """What the settings name and is still there, each object once."""
    stored, settings = job.stored, job.settings
    # The animated copy of the settings does not yet hold a pin that has only just joined.
    animated = settings.sources if len(settings.sources) == len(stored.sources) else stored.sources
    listed = [
        Source(item.object, now.use, item.indices)
        for item, now in zip(stored.sources, animated, strict=True)
        if job.is_present(item.object)
    ]
    named = {source.object for source in listed}
    members = stored.collection.all_objects if stored.collection else ()
    others = [obj for obj in members if obj not in named and not is_gardener(obj)]
    return listed + [Source(obj, _use_in_collection(obj, settings.collection_use)) for obj in others]


def is_gardener(obj: Any) -> bool:
    """Whether an object is a live gardener's spline."""
    return getattr(ornament_of(obj.data), "name", "") == "gardener"


def read_own_pins(job: Build) -> Pins:
    """The pins with the lengths that they have in the world, and a frame that takes them to the ornament's own space.

    So the string stays taut however the object is scaled, and moving or turning it with its pins changes nothing.
    """
    stretch = job.moment.stretch(job.owner, job.moment.space(job.owner))
    if not np.linalg.cond(stretch[:3, :3]) < _WORST_CONDITION:
        raise GeometryError("This object is scaled to nothing along an axis: give it a scale above 0")
    drawing, frame = read_pins(job, stretch, lambda obj: stretch @ job.relative_matrix(obj))
    return Pins(drawing, np.linalg.solve(stretch, frame))


def read_pins(job: Build, guide: Floats, matrix_of: Callable[[Object], Floats] | None = None) -> Pins:
    """The pins in their own plane, whose frame keeps as close as it can to `guide`. By default, in the world."""
    sources, matrix_of = sources_of(job), matrix_of or job.moment.world
    matrices = [finite_array(matrix_of(s.object), f"The place of “{s.object.name}”") for s in sources]
    # One object's points are as exact as their own coordinates, however far from the origin the object stands.
    shift = np.eye(4)
    shift[:3, 3] = -matrices[0][:3, 3] if len(sources) == 1 else 0
    placed = [(source, shift @ matrix) for source, matrix in zip(sources, matrices, strict=True)]
    points = np.concatenate([np.empty((0, 3)), *_points(job, placed)])
    outlines = [placed_at(job.moment, source.object, matrix) for source, matrix in placed if source.use == "OUTLINE"]
    curves = read_drawing(outlines, "The pins", shift @ guide, FLATNESS)
    every = np.concatenate([points, _corners(curves)])
    if not len(every):
        raise GeometryError("There are no pins: add objects to the list, or choose a collection that holds some")
    frame = plane_frame(every, "The pins", FLATNESS, shift @ guide)
    drawing = Drawing.from_arrays(points=flattened(points, frame))
    if outlines:
        across = np.linalg.solve(frame, curves.frame)[np.ix_([0, 1, 3], [0, 1, 3])]
        drawing = Drawing.combined([drawing, curves.drawing.transformed(across)])
    return Pins(drawing, np.linalg.solve(shift, frame))


def central_frame(job: Build) -> Floats:
    """A frame in the world whose XY plane holds the pins, and whose origin is the middle of their hull."""
    sources = sources_of(job)
    # Where the pins leave their plane open, as one or two do, a lone object's own axes settle it.
    drawing, frame = read_pins(job, job.moment.world(sources[0].object if len(sources) == 1 else None))
    frame[:3, 3] = apply_matrix(frame, np.append(_rough_hull(drawing).centre, 0))
    return frame


def plane_of(obj: Object) -> Floats:
    """A frame in the world whose XY plane holds a gardener's spline's pins."""
    job = Build(curve_of(obj))
    return read_pins(job, job.moment.space(obj)).frame if sources_of(job) else job.moment.space(obj)


def in_plane_of(obj: Object, point: Sequence[float]) -> Floats:
    """In a gardener's spline's own space, the point of its pins' plane that is nearest to a point of the world."""
    frame = plane_of(obj)
    return apply_matrix(np.linalg.solve(Moment().space(obj), frame), np.append(flattened(np.array(point), frame), 0))


def _deformed_points(job: Build, source: Source) -> Floats | None:
    """A mesh's vertices after its shape keys and modifiers, or None if the pins are its own vertices as they stand."""
    obj = source.object
    if source.use != "POINTS" or obj.type != "MESH" or obj.data.is_editmode:
        return None
    if not (obj.modifiers or obj.data.shape_keys):
        return None
    points = column(mesh_of(job.moment.evaluated(obj)).vertices, "co", np.float32, 3)
    # Indices mean nothing once a modifier has added or removed vertices.
    if source.indices.strip() and len(points) != len(obj.data.vertices):
        return None
    return finite_array(points, f"The points of “{obj.name}”")


def indices_text(selected: Bools) -> str:
    """Chosen points as ranges, such as "0-3, 7"; all of them are ""."""
    runs = np.flatnonzero(np.diff(selected, prepend=False, append=False)).reshape(-1, 2).tolist()
    return "" if selected.all() else ", ".join(f"{a}-{b - 1}" if b - a > 1 else str(a) for a, b in runs)


def _chosen(job: Build, source: Source, count: int) -> Bools:
    chosen = np.full(count, not source.indices.strip())
    for word in source.indices.replace(",", " ").split():
        if not (match := _RANGE.fullmatch(word)):
            raise GeometryError(f"“{word[:20]}” names no points of “{source.object.name}”: write them as 0-3, 7")
        first, last = sorted((int(match[1]), int(match[2] or match[1])))
        chosen[first : last + 1] = True
        if last >= count:
            job.warning = f"“{source.object.name}” has lost points that were pins: check its list of points"
    return chosen


def _points(job: Build, placed: list[tuple[Source, Floats]]) -> Iterator[Floats]:
    for source, matrix in placed:
        if source.use == "ORIGIN":
            yield matrix[None, :3, 3]
        elif source.use == "POINTS":
            if (deformed := _deformed_points(job, source)) is None:
                points = placed_at(job.moment, source.object, matrix).points()
            else:
                points = apply_matrix(matrix, deformed)
            yield points[_chosen(job, source, len(points))]
        elif source.object.type not in ("CURVE", "FONT"):
            raise GeometryError(f"“{source.object.name}” has no curves to go round: use its origin or its points")


def _corners(curves: SceneDrawing) -> Floats:
    """A few points of space that span the curves."""
    if not len(curves.drawing) + len(curves.drawing.points):
        return np.empty((0, 3))
    hull = _rough_hull(curves.drawing)
    return apply_matrix(curves.frame, np.pad(hull.pins[hull.indices], [(0, 0), (0, 1)]))


def _rough_hull(drawing: Drawing) -> Hull:
    return hull_round(drawing, drawing.size() / 1000 or 1.0)


def _use_in_collection(obj: Any, wish: str) -> str:
    """An object that cannot be read as wished gives its origin."""
    able = {"POINTS": ("MESH", "CURVE", "SURFACE"), "OUTLINE": ("CURVE", "FONT")}
    return wish if obj.type in able.get(wish, ()) else "ORIGIN"
