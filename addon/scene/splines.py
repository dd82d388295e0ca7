"""Reading a curve's or a surface's splines as Blender shows them, before modifiers and shape keys."""

from collections.abc import Iterator, Sequence
from typing import Any

import bpy
import numpy as np

from ...geometry.base.arrays import Bools, Floats, Ints, finite_array, ragged
from ...geometry.base.errors import GeometryError
from ...geometry.base.garbage import collector_paused
from ...geometry.curves import bezier, bspline
from ...geometry.curves.chains import Chains
from ...geometry.curves.curve import NurbsCurve
from ...geometry.curves.surface import NurbsSurface
from .knots import Layout

_FLAGS = ("use_cyclic", "use_endpoint", "use_bezier")
# From this version on, an imported spline may carry knots of its own, which Python cannot see.
_HIDDEN_KNOTS_SINCE = (4, 5)


def column(items: Any, name: str, dtype: Any = np.int32, width: int = 1) -> np.ndarray:
    """One property of every item of a Blender collection."""
    values = np.empty(len(items) * width, dtype)
    items.foreach_get(name, values)
    return values if width == 1 else values.reshape(-1, width)


def points_of(spline: bpy.types.Spline) -> bpy.types.bpy_prop_collection:
    """A spline's points, which Blender keeps under another name for a Bézier spline."""
    return spline.bezier_points if spline.type == "BEZIER" else spline.points


def control_points(spline: bpy.types.Spline) -> Floats:
    """A spline's points, without handles and weights, as float32 (n, 3)."""
    return column(points_of(spline), "co", np.float32, 3 if spline.type == "BEZIER" else 4)[:, :3]


def point_values(
    rows: Sequence[bpy.types.bpy_prop_collection], name: str, width: int, counts: Ints | None = None
) -> Floats:
    """One property, as float32 (points, width), of all the points of some splines; their `counts` save time."""
    ends = np.cumsum([len(row) for row in rows] if counts is None else counts, dtype=np.int64) * width
    values, start = np.empty(ends[-1] if len(ends) else 0, np.float32), 0
    for row, end in zip(rows, ends.tolist(), strict=True):
        row.foreach_get(name, values[start:end])
        start = end
    return values.reshape(-1, width)


@collector_paused()
def read_chains(data: Any) -> list[Chains]:
    """A curve's splines in its own space, grouped by degree; `ids` are the splines' indices."""
    splines = list(data.splines)
    kinds = np.array([spline.type for spline in splines], "U6")
    table = [column(data.splines, name) for name in ("point_count_u", "order_u")]
    table += [column(data.splines, f"{flag}_u", bool) for flag in _FLAGS]
    counts, cyclic = table[0].astype(np.int64), table[2]
    drawn = (counts > 1) & (column(data.splines, "point_count_v") <= 1)
    groups = []
    if len(ids := np.flatnonzero(drawn & (kinds == "POLY"))):
        points = _gather([splines[k].points for k in ids.tolist()], "co", counts[ids], 4)[:, :3]
        groups.append(_linked([points], [points], counts[ids], cyclic[ids], ids))
    if len(ids := np.flatnonzero(drawn & (kinds == "BEZIER"))):
        rows = [splines[k].bezier_points for k in ids.tolist()]
        points, left, right = (_gather(rows, name, counts[ids], 3) for name in ("co", "handle_left", "handle_right"))
        groups.append(_linked([points, right], [left, points], counts[ids], cyclic[ids], ids))
    if len(ids := np.flatnonzero(drawn & (kinds == "NURBS"))):
        keys = np.ravel_multi_index([row[ids].astype(np.int64) for row in table], (counts.max() + 1, 256, 2, 2, 2))
        order = np.argsort(keys, kind="stable")
        for alike in np.split(ids[order], 1 + np.flatnonzero(np.diff(keys[order]))):
            layout = Layout(*(row[alike[0]].item() for row in table))
            groups += _nurbs_chains(data, [splines[k] for k in alike.tolist()], alike, layout)
    return groups


def read_curves(data: Any, matrix: Floats | None = None) -> list[NurbsCurve]:
    """A curve's splines as 3D curves, in order, under an optional 4 × 4 matrix. Those with no length are left out."""
    return curves_of(read_chains(data), matrix)


def curves_of(groups: Sequence[Chains], matrix: Floats | None = None) -> list[NurbsCurve]:
    """Like `read_curves`, for chains that have been read."""
    found: dict[int, NurbsCurve] = {}
    for chains in groups:
        chains = chains.without_specks()
        found.update(zip(chains.ids, (chains if matrix is None else chains.transformed(matrix)).curves(), strict=True))
    return [found[index] for index in sorted(found)]


def read_surfaces(data: Any, matrix: Floats | None = None) -> list[NurbsSurface]:
    """A surface object's patches, under an optional 4 × 4 matrix."""
    surfaces = []
    for spline in data.splines:
        u, v = (_layout(spline, direction) for direction in "uv")
        if u.valid and v.valid:
            net = column(spline.points, "co", np.float32, 4).reshape(v.points, u.points, 4).swapaxes(0, 1)
            net = net[u.indices()][:, v.indices()]
            surface = NurbsSurface(net[..., :3], (u.order - 1, v.order - 1), u.knots(), v.knots(), net[..., 3])
            surfaces.append(surface if matrix is None else surface.transformed(matrix))
    return surfaces


def _layout(spline: Any, direction: str) -> Layout:
    return Layout(*(getattr(spline, f"{name}_{direction}") for name in ("point_count", "order", *_FLAGS)))


def _gather(rows: Sequence[Any], name: str, counts: Ints, width: int) -> Floats:
    return finite_array(point_values(rows, name, width, counts), "A curve's points")


def _linked(leaving: list[Floats], arriving: list[Floats], counts: Ints, cyclic: Bools, ids: Ints) -> Chains:
    """Chains whose pieces take some control points from each point of a spline and the rest from the next."""
    spans = counts - 1 + cyclic
    owner, place = ragged(spans)
    first = (np.cumsum(counts) - counts)[owner]
    here, there = first + place, first + (place + 1) % counts[owner]
    points = np.stack([row[here] for row in leaving] + [row[there] for row in arriving], axis=1)
    return Chains(bezier.homogeneous(points), spans, cyclic, ids)


def _nurbs_chains(data: Any, splines: list[Any], ids: Ints, layout: Layout) -> Iterator[Chains]:
    counts, cyclic = np.full(len(ids), layout.points), np.full(len(ids), layout.cyclic)
    values = _gather([spline.points for spline in splines], "co", counts, 4)
    if not layout.valid:
        yield _linked([values[:, :3]], [values[:, :3]], counts, cyclic, ids)
        return
    if values[:, 3].min() <= 0:
        raise GeometryError(f"A NURBS point of “{data.name}” has no weight: set its W above 0")
    net = bezier.homogeneous(values[:, :3], values[:, 3]).reshape(len(ids), -1, 4).swapaxes(0, 1)[layout.indices()]
    pieces = bspline.bezier_pieces(layout.knots(), layout.order - 1, net).transpose(2, 0, 1, 3)
    plain = _follow_their_flags(splines, net, layout)
    spans = np.full(plain.sum(), pieces.shape[1])
    yield Chains(pieces[plain].reshape(-1, layout.order, 4), spans, cyclic[plain], ids[plain])
    for index in ids[~plain]:
        points = _as_evaluated(data, index)
        yield _linked([points], [points], np.array([len(points)]), cyclic[:1], np.array([index]))


def _follow_their_flags(splines: list[Any], net: Floats, layout: Layout) -> Bools:
    """Which splines have the knots that their flags imply, judged by comparing lengths with Blender's own."""
    if bpy.app.version < _HIDDEN_KNOTS_SINCE or layout.bezier or (layout.points == layout.order and layout.endpoint):
        return np.ones(len(splines), bool)
    resolution, knots, degree = 4, layout.knots(), layout.order - 1
    samples = resolution * (layout.points - 1 + layout.cyclic) + layout.cyclic
    points = bezier.project(bspline.evaluate(knots, degree, net, np.linspace(*bspline.domain(knots, degree), samples)))
    expected = np.linalg.norm(np.diff(points, axis=0), axis=-1).sum(axis=0)
    measured = np.array([spline.calc_length(resolution=resolution) for spline in splines])
    return np.abs(measured - expected) <= 5e-5 * expected + 1e-6 * samples * np.abs(points).max(axis=(0, 2))


def _as_evaluated(data: Any, index: int) -> Floats:
    """One spline as a fine polyline, evaluated by Blender."""
    bare = data.copy()
    holder = bpy.data.objects.new("Arabesque", bare)
    try:
        for place, spline in enumerate(list(bare.splines)):
            if place != index:
                bare.splines.remove(spline)
        bare.dimensions, bare.resolution_u = "3D", 64
        bare.extrude = bare.offset = bare.bevel_depth = 0
        bare.bevel_object = None
        return column(holder.to_mesh().vertices, "co", np.float32, 3).astype(np.float64)
    finally:
        bpy.data.objects.remove(holder)
        bpy.data.curves.remove(bare)
