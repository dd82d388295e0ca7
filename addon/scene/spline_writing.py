"""Writing curves into a Blender curve as exact native splines."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import bpy
import numpy as np

from ...geometry.base.arrays import Floats, Ints, apply_matrix, finite_array, ragged
from ...geometry.base.errors import GeometryError
from ...geometry.curves import bezier
from ...geometry.curves.chains import Chains, chains_of_curves
from ...geometry.curves.curve import NurbsCurve
from ...geometry.planar.chaining import chains_of_drawing
from ...geometry.planar.drawing import Drawing, Label
from .materials import slot_for
from .splines import column

_FLOAT32_MAX = 1e30
# A piece is rational if its weights differ by more than this.
_WEIGHT_NOISE = 1e-12
# A joint is a corner if the unit tangents there differ by more than this.
_LEAST_TURN = 1e-3
# Points lie in the XY plane if their z is within this share of their largest x or y.
_FLATNESS = 1e-5


@dataclass(frozen=True, eq=False)
class _Batch:
    """Splines of one type and order, ready for `foreach_set`; `columns` holds each point property for all of them."""

    kind: str
    chains: Chains
    counts: Ints
    columns: dict[str, np.ndarray]


class SplineDraft(NamedTuple):
    """Splines that are ready to be written, which can no longer be refused."""

    batches: list[_Batch]

    def commit(self, data: bpy.types.Curve, slots: Ints | int | None = None, keep: bool = False) -> None:
        """Replace `data`'s splines, or with `keep` add to them.

        `slots` gives each spline's material index. By default it has that of the spline that was in its place.
        """
        _write(data, self.batches, slots, keep)


def draft_splines(
    data: bpy.types.Curve,
    groups: Sequence[Chains],
    matrix: Floats | None = None,
    radius: float = 1.0,
    radii: Sequence[Floats] | None = None,
) -> SplineDraft:
    """Prepare a spline for each chain; their ids are 0, 1, 2, …. Every bevel radius is multiplied by `radius`.

    See `write_curves` for `matrix` and `radii`, which are given here for each group.
    """
    batches = _batches(data, groups, matrix, radii)
    for columns in (batch.columns for batch in batches if radius != 1):
        columns["radius"] = as_float32(radius * columns.get("radius", np.ones((len(columns["co"]), 1))))
    return SplineDraft(batches)


def write_curves(
    data: Any,
    curves: Sequence[NurbsCurve],
    matrix: Floats | None = None,
    radii: Sequence[Floats] | None = None,
    slots: Any = None,
    keep: bool = False,
) -> None:
    """Replace `data`'s splines, or with `keep` add to them, with one for each curve, in order.

    `matrix` (4 × 4) places the curves. `radii` gives, for each curve, the bevel radius at each control point of each
    Bézier piece: (pieces, degree + 1). `slots` gives each spline's material index; by default they keep theirs.
    """
    groups = chains_of_curves(curves)
    per_group = None if radii is None else [np.concatenate([radii[k] for k in chains.ids]) for chains in groups]
    draft_splines(data, groups, matrix, radii=per_group).commit(data, slots, keep)


def write_drawing(data: Any, drawing: Drawing, matrix: Floats | None = None, keep: bool = False) -> None:
    """Like `write_curves`, with a spline for each continuous path, one of one point for each point, and a material
    for each label.
    """
    draft_drawing(data, drawing, matrix).commit(data, keep=keep)


class DrawingDraft(NamedTuple):
    """A drawing's paths and points, ready to be written. `owners` gives each one's index in `labels`."""

    paths: SplineDraft
    dots: np.ndarray
    radius: float
    labels: Sequence[Label]
    owners: Ints

    def slots_by_label(self, data: bpy.types.Curve, known: Mapping[Label, int], keep: bool = False) -> Ints:
        """Each spline's material index: the one that is `known` for its label, or else a slot that is found or made."""
        slots, had_slots = np.zeros(len(self.labels), np.int32), len(data.materials) > 0
        of_paths, of_dots = map(np.unique, np.split(self.owners, [len(self.owners) - len(self.dots)]))
        # The unlabelled come first, so that they take the first slot.
        for index in (*sorted(of_paths, key=lambda index: self.labels[index]), *np.setdiff1d(of_dots, of_paths)):
            label, alone = self.labels[index], not keep and len(of_paths) == 1 and index in of_paths
            taken = bool(len(data.splines) or (len(of_paths) and index not in of_paths))
            slots[index] = known[label] if label in known else slot_for(data, label, alone, taken)
        if not had_slots and not any(data.materials):
            data.materials.clear()
        return slots[self.owners]

    def commit(self, data: bpy.types.Curve, slots: Ints | None = None, keep: bool = False) -> None:
        """Replace `data`'s splines, or with `keep` add to them. By default each label has its own material."""
        slots = self.slots_by_label(data, {}, keep) if slots is None else slots
        of_paths, of_dots = np.split(slots, [len(slots) - len(self.dots)])
        self.paths.commit(data, of_paths, keep)
        for place, slot in zip(self.dots.tolist(), of_dots.tolist(), strict=True):
            spline = data.splines.new("POLY")
            spline.points[0].co, spline.points[0].radius, spline.material_index = (*place, 1), self.radius, slot


def draft_drawing(
    data: bpy.types.Curve,
    drawing: Drawing,
    matrix: Floats | None = None,
    radius: float = 1.0,
    groups: Sequence[Chains] | None = None,
) -> DrawingDraft:
    """Prepare a drawing. `groups` are the chains of its joined paths under the matrix, if they are at hand."""
    paths = drawing.joined()
    if groups is None:
        splines = draft_splines(data, chains_of_drawing(drawing, paths), matrix, radius)
    else:
        splines = draft_splines(data, groups, None, radius)
    dots = as_float32(apply_matrix(np.eye(4) if matrix is None else matrix, np.pad(drawing.points, [(0, 0), (0, 1)])))
    owners = np.concatenate([drawing.labels_of(paths), drawing.point_labels])
    return DrawingDraft(splines, dots, radius, drawing.labels, owners)


def write_editable(data: Any, curve: NurbsCurve) -> bool:
    """Write a plane curve for editing by hand, and say whether the spline's points are its own control points.

    They are if it is open and has no repeated inner knots; Blender then shows it exactly if its knots are uniform.
    """
    inner = curve.knots[curve.degree + 1 : -curve.degree - 1]
    if curve.closed or (curve.degree > 1 and np.any(np.diff(inner) == 0)):
        write_curves(data, [curve])
        return False
    data.splines.clear()
    spline = data.splines.new("NURBS")
    spline.points.add(len(curve.points) - 1)
    rows = np.column_stack([curve.points, np.zeros(len(curve.points)), curve.weights])
    spline.points.foreach_set("co", as_float32(rows).ravel())
    spline.use_endpoint_u, spline.order_u = bool(curve.knots[0] == curve.knots[1]), curve.degree + 1
    return True


def as_float32(values: Floats) -> np.ndarray:
    """Coordinates as Blender stores them, refused if they do not fit."""
    if values.size and not -_FLOAT32_MAX < values.min() <= values.max() < _FLOAT32_MAX:
        raise GeometryError("The result is too large for Blender's numbers: use smaller sizes")
    return np.ascontiguousarray(values, np.float32)


def _batches(
    data: Any, groups: Sequence[Chains], matrix: Floats | None, radii: Sequence[Floats] | None
) -> list[_Batch]:
    matrix = np.eye(4) if matrix is None else finite_array(matrix, "The matrix", (4, 4))
    # A surface object draws no other kind of spline than NURBS.
    batches, any_kind = [], not isinstance(data, bpy.types.SurfaceCurve)
    for index, chains in enumerate(groups):
        chains = chains.transformed(matrix)
        if radii is not None:
            # As a fourth coordinate, the radius goes through every step with its point.
            chains = chains.with_points(np.concatenate([chains.points, radii[index][..., None]], axis=-1))
        chains = _with_loops_halved(chains)
        owner = ragged(chains.counts)[0]
        rational = np.bincount(owner, np.ptp(chains.pieces[..., -1], axis=1) > _WEIGHT_NOISE, len(chains.counts)) > 0
        if chains.degree == 1 and any_kind:
            batches.append(_point_batch("POLY", chains))
        elif chains.degree == 3 and radii is None and any_kind:
            batches.append(_bezier_batch(chains.keeping(~rational[owner])))
            batches.append(_point_batch("NURBS", _with_corners_held(chains.keeping(rational[owner]))))
        else:
            batches.append(_point_batch("NURBS", _with_corners_held(chains)))
    return [batch for batch in batches if len(batch.counts)]


def _with_loops_halved(chains: Chains) -> Chains:
    """Blender cannot close a spline of one piece."""
    lone = chains.closed & (chains.counts == 1)
    if not lone.any():
        return chains
    where = np.flatnonzero(np.repeat(lone, chains.counts))
    pieces = chains.pieces.copy()
    before, pieces[where] = bezier.split(pieces[where])
    return replace(chains, pieces=np.insert(pieces, where, before, axis=0), counts=chains.counts + lone)


def _with_corners_held(chains: Chains) -> Chains:
    """Before version 5, Blender's samples miss an open spline's joints. A piece of no length makes them hit."""
    owner, place = ragged(chains.counts)
    points = chains.points
    leaving, arriving = bezier.end_tangents(points[..., :3])
    turn = np.linalg.norm(leaving - np.roll(arriving, 1, axis=0), axis=1)
    where = np.flatnonzero((place > 0) & ~chains.closed[owner] & (turn > _LEAST_TURN))
    rests = bezier.homogeneous(np.repeat(points[where, :1], chains.degree + 1, axis=1))
    counts = chains.counts + np.bincount(owner[where], minlength=len(chains.counts))
    return replace(chains, pieces=np.insert(chains.pieces, where, rests, axis=0), counts=counts)


def _point_batch(kind: str, chains: Chains) -> _Batch:
    weights = bezier.standard_weights(chains.pieces[..., -1])
    rows = np.insert(chains.points, 3, weights, axis=2)
    wanted = np.ones(weights.shape, bool)
    wanted[:, -1] = False
    wanted[np.cumsum(chains.counts) - 1, -1] = ~chains.closed
    rows = rows[wanted]
    columns = {"co": as_float32(rows[:, :4])} | ({"radius": as_float32(rows[:, 4:])} if rows.shape[1] > 4 else {})
    return _Batch(kind, chains, chains.counts * chains.degree + ~chains.closed, columns)


def _bezier_batch(chains: Chains) -> _Batch:
    counts = chains.counts + ~chains.closed
    owner, place = ragged(counts)
    first, spans, closed = (np.cumsum(chains.counts) - chains.counts)[owner], chains.counts[owner], chains.closed[owner]
    points = chains.points
    after, before = points[first + place % spans], points[first + (place - 1) % spans]
    starts, ends = ((place == 0) & ~closed)[:, None], (place == spans)[:, None]
    co = np.where(ends, before[:, 3], after[:, 0])
    left, right = (
        np.where(starts, 2 * co - after[:, 1], before[:, 2]),
        np.where(ends, 2 * co - before[:, 2], after[:, 1]),
    )
    columns = {"co": as_float32(co), "handle_left": as_float32(left), "handle_right": as_float32(right)}
    return _Batch("BEZIER", chains, counts, columns)


def _write(data: Any, batches: list[_Batch], slots: Any, keep: bool) -> None:
    total = sum(len(batch.counts) for batch in batches)
    kinds, cyclic = np.empty(total, object), np.zeros(total, bool)
    for batch in batches:
        kinds[batch.chains.ids], cyclic[batch.chains.ids] = batch.kind, batch.chains.closed
    splines = data.splines
    if slots is None:
        before = column(splines, "material_index")
        slots = before[np.minimum(np.arange(total), len(before) - 1)] if len(before) and not keep else 0
    smooth = keep or not splines or bool(column(splines, "use_smooth", bool).any())
    if not keep:
        splines.clear()
    _leave_the_plane_if_needed(data, batches)
    new = splines.new
    made = [new(kind) for kind in kinds.tolist()]
    for batch in batches:
        _fill([made[k] for k in batch.chains.ids.tolist()], batch)
    is_nurbs = kinds == "NURBS"
    flags = {"use_cyclic_u": cyclic, "use_endpoint_u": is_nurbs, "use_bezier_u": is_nurbs, "use_smooth": smooth}
    for name, values in (flags | {"material_index": slots}).items():
        everything = column(splines, name, np.int32 if name == "material_index" else bool)
        everything[len(everything) - total :] = values
        splines.foreach_set(name, everything)
    # Setting the order is what makes Blender work the knots out, so it comes last.
    for batch in (batch for batch in batches if batch.kind == "NURBS"):
        order = batch.chains.degree + 1
        for k in batch.chains.ids.tolist():
            made[k].order_u = order
    data.update_tag()


def _leave_the_plane_if_needed(data: Any, batches: list[_Batch]) -> None:
    """A 2D curve would flatten what lies outside its XY plane."""
    points = [batch.columns["co"] for batch in batches]
    if data.dimensions == "2D" and any(np.abs(co[:, 2]).max() > _FLATNESS * np.abs(co[:, :2]).max() for co in points):
        data.dimensions = "3D"


def _fill(splines: list[Any], batch: _Batch) -> None:
    rows = [spline.bezier_points for spline in splines] if batch.kind == "BEZIER" else [s.points for s in splines]
    for row, more in zip(rows, (batch.counts - 1).tolist(), strict=True):
        row.add(more)
    for name, values in batch.columns.items():
        flat, start = values.ravel(), 0
        for row, end in zip(rows, (np.cumsum(batch.counts) * values.shape[1]).tolist(), strict=True):
            row.foreach_set(name, flat[start:end])
            start = end
