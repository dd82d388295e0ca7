"""Making a rule's sides, and extracting matches."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...geometry.base.arrays import Bools, Floats, apply_matrix, to_points
from ...geometry.base.errors import GeometryError
from ...geometry.base.limits import check_limit
from ...geometry.grammar.finding.matches import Matches
from ...geometry.grammar.placing import centres_of
from ...geometry.grammar.rewriting import joined, on_paths
from ...geometry.planar.drawing import Drawing
from ..scene import objects
from ..scene.reading import SceneDrawing, mesh_arrays, read_points
from ..scene.spline_writing import write_drawing
from ..scene.splines import column
from .sides import is_empty

_MOST_OBJECTS = 5_000


def move_to(obj: Any, collections: Sequence[Any]) -> None:
    """Put an object in these collections and no others."""
    for collection in obj.users_collection:
        collection.objects.unlink(obj)
    for collection in collections:
        collection.objects.link(obj)


def new_curve(context: Any, name: str, drawing: Drawing, matrix: Floats) -> Any:
    """A curve object that holds a drawing."""
    obj = objects.new_object(context, name, "CURVE", matrix)
    write_drawing(obj.data, drawing)
    return obj


def new_side(context: Any, name: str, drawing: Drawing, matrix: Floats) -> Any:
    """A side of a rule: it is not rendered."""
    obj = new_curve(context, name, drawing, matrix)
    obj.hide_render = True
    return obj


def shifted(frame: Floats, place: Any, scale: float = 1.0) -> Floats:
    """A frame in the same plane, with its origin at the plane's point `place`."""
    result = frame @ np.diag([scale, scale, scale, 1])
    result[:3, 3] = apply_matrix(frame, np.array([*place, 0]))
    return result


def centred(drawing: Drawing, centre: Floats) -> Drawing:
    """The drawing with `centre` moved to the origin."""
    return drawing.transformed([[1, 0, -centre[0]], [0, 1, -centre[1]], [0, 0, 1]])


def new_pair(context: Any, shape: Drawing, design: SceneDrawing) -> tuple[Any, Any]:
    """A left side and an equal right side, next to each other and to the design."""
    (low, high), (bottom, top) = shape.bounds(), design.drawing.bounds()
    stride = (high - low)[0] + 0.4 * (high - low).max()
    x, y = top[0] + 0.1 * (top - bottom).max() + 0.6 * stride, (bottom[1] + top[1]) / 2
    shape = centred(shape, (low + high) / 2)
    left, right = (
        new_side(context, name, shape, shifted(design.frame, (x + place * stride, y)))
        for place, name in enumerate(("Find", "Replace"))
    )
    return left, right


def selected_part(members: Sequence[Any], read: SceneDrawing) -> Drawing:
    """The splines with a selected point, and the selected edges. With none, outside edit mode, it is everything."""
    flags, marks = zip(*map(_selected_sources, members), strict=True)
    wanted = np.array([spline < len(flags[k]) and flags[k][spline] for k, spline in read.sources.tolist()], bool)
    part = read.drawing.keeping(on_paths(read.drawing, wanted), np.concatenate(marks))
    if is_empty(part) and any(obj.mode == "EDIT" for obj in members):
        raise GeometryError("Nothing is selected: select the splines that make up the shape to find")
    return read.drawing if is_empty(part) else part


def _selected_sources(obj: Any) -> tuple[Bools, Bools]:
    """Which of an object's splines or loose edges are selected, and which of its marks."""
    if obj.type == "MESH":
        mesh = mesh_arrays(obj.data)
        return mesh.selected[mesh.loose_edges].all(axis=1), mesh.selected[mesh.lone]
    if obj.type != "CURVE":
        return np.zeros(0, bool), np.zeros(0, bool)
    counts = column(obj.data.splines, "point_count_u")
    splines = np.bincount(np.repeat(np.arange(len(counts)), counts), read_points(obj)[1], len(counts)) > 0
    return splines, splines[counts == 1]


def extract(context: Any, matches: Matches, frame: Floats) -> list[Any]:
    """One new curve object for each match, with its origin in the match's middle."""
    check_limit(len(matches), _MOST_OBJECTS, "objects", "narrow the search, or extract one match")
    return [
        new_curve(context, "Match", centred(joined(matches.image(index)), centre), shifted(frame, centre))
        for index, centre in enumerate(to_points(centres_of(matches)))
    ]
