"""Giving a rule's new splines the radius, tilt and shading of the matched splines that they lie nearest to.

Those values together are a spline's finish, and the matched spline that gives them is the donor.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from bpy.types import Object, Spline
from mathutils.kdtree import KDTree

from ...geometry.base.arrays import Bools, Floats, Ints, apply_matrix, ragged
from ...geometry.curves import bezier
from ...geometry.curves.chains import Chains
from ...geometry.grammar.finding.matches import Matches
from ...geometry.planar.chaining import chains_of_drawing
from ...geometry.planar.drawing import Drawing
from ...geometry.planar.paths import Paths
from ..live.job import placed_in_world
from ..live.moment import Moment
from ..scene.narrowing import curve_of
from ..scene.reading import SceneDrawing
from ..scene.splines import control_points, point_values, points_of

_OF_A_POINT = {"radius": 1.0, "tilt": 0.0}
_OF_A_SPLINE = ("use_smooth", "resolution_u", "radius_interpolation", "tilt_interpolation")
_CHORDS_PER_PIECE = 8
_CANDIDATES = 12
# A point looks for its donor this far towards its neighbour, so that at a crossing it finds its own line.
_NUDGE = 0.02
# A point lies on a line if it is within this share of the design's size.
_ON_THE_LINE = 1e-4
# An element is sampled this far along its last piece, where no design is likely to have a crossing.
_OFF_CENTRE = 0.437


class _Segments:
    """Segments in space, to be searched for the nearest."""

    def __init__(self, starts: Floats, ends: Floats) -> None:
        self._starts, self._steps = starts, ends - starts
        # A long segment is entered at several places, so that the nearest entries belong to the nearest segments.
        lengths = np.linalg.norm(self._steps, axis=1)
        parts = 1 + (lengths * (2 * len(lengths) + 2000) / (lengths.sum() or 1)).astype(np.int64)
        which, place = ragged(parts)
        entries = starts[which] + ((place + 0.5) / parts[which])[:, None] * self._steps[which]
        self._tree = KDTree(len(which))
        for entry, index in zip(entries.tolist(), which.tolist(), strict=True):
            self._tree.insert(entry, index)
        self._tree.balance()

    def nearest(self, points: Floats) -> Ints:
        """The index of the segment that is nearest to each point."""
        found = [[index for _, index, _ in self._tree.find_n(point, _CANDIDATES)] for point in points.tolist()]
        candidates = np.array(found, np.int64).reshape(len(points), -1) if found else np.zeros((0, 1), np.int64)
        return candidates[np.arange(len(points)), self.feet(points[:, None], candidates)[1].argmin(axis=1)]

    def feet(self, points: Floats, which: Ints) -> tuple[Floats, Floats]:
        """How far along these segments the points lie, from 0 to 1, and how far from them."""
        offsets, steps = points - self._starts[which], self._steps[which]
        shares = np.clip(np.sum(offsets * steps, axis=-1) / np.maximum(np.sum(steps**2, axis=-1), 1e-300), 0, 1)
        return shares, np.linalg.norm(offsets - shares[..., None] * steps, axis=-1)


class _Chords(NamedTuple):
    """Splines as chords in the world: their ends (n, 2, 3), the finish there (n, 2, 2), and their member and spline."""

    ends: Floats
    finishes: Floats
    sources: Ints


class _Finish(NamedTuple):
    """A member's splines: each one's settings and count of points, and every point's radius and tilt."""

    settings: list[tuple[object, ...]]
    counts: Ints
    points: Floats


class Donors:
    """The splines of a design that a rule has matched, as they are before it changes them."""

    def __init__(self, members: Sequence[Object], read: SceneDrawing, kept: Bools, at: Matches) -> None:
        self._members, self._frame = list(members), read.frame
        self._finishes = [_finish_of(obj) for obj in members]
        self._reach = _ON_THE_LINE * read.drawing.size()
        (first, *others), self._chords = self._finishes, None
        # In the common case one finish serves for all, and nothing need be searched.
        if others or len(set(first.settings)) > 1 or np.ptp(first.points, axis=0).any():
            self._chords = self._matched_chords(read.sources[~kept], at.images())

    def members_for(self, added: Drawing) -> tuple[Ints, Ints]:
        """The index of the member that is to hold each path of a drawing, and each of its points."""
        paths = added.joined()
        if self._chords is None or len(self._members) == 1:
            return np.zeros(len(paths), np.int64), np.zeros(len(added.points), np.int64)
        middles = self._middles(added)[paths.elements[paths.offsets[:-1]]]
        dots = apply_matrix(self._frame, np.pad(added.points, [(0, 0), (0, 1)]))
        members = self._chords.sources[:, 0]
        return members[self._search.nearest(middles)], members[self._search.nearest(dots)]

    def finish(self, holder: Object, splines: Sequence[Spline], held: Floats) -> None:
        """Finish a curve's new splines. Points `held` in its space are put back where a straight line passes them."""
        matrix, corners = Moment().world(holder), np.empty((0, 3))
        if self._chords is not None:
            # The shape has only maximal lines, and so has lost a point at which nothing but the finish changes.
            ends, finishes, _ = self._chords
            corners = ends[np.ptp(finishes, axis=1).any(axis=1)].reshape(-1, 3)
        polygons = [spline for spline in splines if spline.type == "POLY" and len(spline.points) > 1]
        _restore_points(polygons, matrix, np.concatenate([corners, apply_matrix(matrix, held)]), self._reach)
        for spline in splines:
            values, settings = self._finishes[0].points[:1], self._finishes[0].settings[0]
            if self._chords is not None:
                values, settings = self._nearest_finish(apply_matrix(matrix, control_points(spline)), self._chords)
            row = points_of(spline)
            for (name, default), column in zip(_OF_A_POINT.items(), values.T, strict=True):
                if (column != default).any():
                    row.foreach_set(name, np.resize(column, len(row)).astype(np.float32))
            for name, value in zip(_OF_A_SPLINE, settings, strict=False):
                if getattr(spline, name) != value:
                    setattr(spline, name, value)

    @cached_property
    def _search(self) -> _Segments:
        assert self._chords is not None
        return _Segments(*self._chords.ends.swapaxes(0, 1))

    def _nearest_finish(self, points: Floats, chords: _Chords) -> tuple[Floats, tuple[object, ...]]:
        neighbours = np.concatenate([points[1:], points[-2:][:1]])
        which = self._search.nearest(points + _NUDGE * (neighbours - points))
        shares, distances = self._search.feet(points, which)
        # The nudge may have passed a short chord, on which the point itself lies.
        own = self._search.nearest(points)
        along, away = self._search.feet(points, own)
        better = (away < distances) & (chords.sources[own] == chords.sources[which]).all(axis=1)
        which, shares = np.where(better, own, which), np.where(better, along, shares)[:, None]
        member, spline = chords.sources[which[0]]
        settings = self._finishes[member].settings
        values = (1 - shares) * chords.finishes[which, 0] + shares * chords.finishes[which, 1]
        return values, settings[min(spline, len(settings) - 1)]

    def _matched_chords(self, changed: Ints, images: Drawing) -> _Chords | None:
        """The chords of the splines that change, and of those on which a match lies."""
        placed = placed_in_world(self._members)
        parts = [
            _chords_of(chains.transformed(item.matrix), self._finishes[number], number)
            for number, item in enumerate(placed)
            for chains in item.chains()
        ]
        if not sum(len(part.ends) for part in parts):
            return None
        chords = _Chords(*(np.concatenate(column) for column in zip(*parts, strict=True)))
        matched = chords.sources[_Segments(*chords.ends.swapaxes(0, 1)).nearest(self._middles(images))]
        wanted = np.isin(chords.sources @ [1 << 32, 1], np.concatenate([changed, matched]) @ [1 << 32, 1])
        return _Chords(*(column[wanted] for column in chords)) if wanted.any() else chords

    def _middles(self, drawing: Drawing) -> Floats:
        """A point within each element, in world coordinates."""
        middles = np.zeros((len(drawing), 3))
        for chains in chains_of_drawing(drawing, Paths.apart(len(drawing))):
            pieces = chains.transformed(self._frame).pieces[np.cumsum(chains.counts) - 1]
            middles[chains.ids] = bezier.project(bezier.evaluate(pieces, np.array([_OFF_CENTRE])))[:, 0]
        return middles


def _finish_of(obj: Object) -> _Finish:
    splines = list(curve_of(obj).splines) if obj.type == "CURVE" else []
    if not splines:
        return _Finish([()], np.zeros(0, np.int64), np.array([list(_OF_A_POINT.values())]))
    rows = [points_of(spline) for spline in splines]
    counts = np.array([len(row) for row in rows])
    settings = [tuple(getattr(spline, name) for name in _OF_A_SPLINE) for spline in splines]
    return _Finish(settings, counts, np.hstack([point_values(rows, name, 1, counts) for name in _OF_A_POINT]))


def _chords_of(chains: Chains, finish: _Finish, member: int) -> _Chords:
    """A spline's finish is spread evenly over its pieces, which is exact for poly and Bézier splines."""
    t = np.linspace(0, 1, 1 + (_CHORDS_PER_PIECE if chains.degree > 1 else 1))
    points, (owner, place) = bezier.project(bezier.evaluate(chains.pieces, t)), ragged(chains.counts)
    ids, values = chains.ids[owner], np.broadcast_to(finish.points[0], (*points.shape[:2], 2))
    if len(finish.counts):
        counts, firsts = finish.counts[ids, None], (np.cumsum(finish.counts) - finish.counts)[ids, None]
        along = (place[:, None] + t) * (counts - 1 + chains.closed[owner, None]) / chains.counts[owner, None]
        below, shares = np.floor(along).astype(np.int64), (along % 1)[..., None]
        before, after = (finish.points[firsts + (below + step) % counts] for step in (0, 1))
        values = before + shares * (after - before)
    ends, finishes = (
        np.stack([row[:, :-1], row[:, 1:]], axis=2).reshape(-1, 2, row.shape[2]) for row in (points, values)
    )
    return _Chords(ends, finishes, np.column_stack([ids * 0 + member, ids]).repeat(len(t) - 1, axis=0))


def _restore_points(polygons: Sequence[Spline], matrix: Floats, points: Floats, reach: float) -> None:
    """Add to poly splines those of the world's points that lie within their sides."""
    if not len(points) or not polygons:
        return
    corners = [control_points(spline).astype(np.float64) for spline in polygons]
    counts = np.array([len(row) - 1 + spline.use_cyclic_u for row, spline in zip(corners, polygons, strict=True)])
    starts = np.concatenate([row[:count] for row, count in zip(corners, counts, strict=True)])
    ends = np.concatenate([np.roll(row, -1, axis=0)[:count] for row, count in zip(corners, counts, strict=True)])
    sides = _Segments(apply_matrix(matrix, starts), apply_matrix(matrix, ends))
    which = sides.nearest(points)
    shares, distances = sides.feet(points, which)
    within = (distances <= reach) & (np.abs(shares - 0.5) < 0.499)
    owner, place = ragged(counts)
    for number in np.unique(owner[which[within]]):
        mine = within & (owner[which] == number)
        order = np.concatenate([np.arange(len(corners[number])), place[which[mine]] + shares[mine].round(6)])
        extra = starts[which[mine]] + shares[mine, None] * (ends - starts)[which[mine]]
        row = np.concatenate([corners[number], extra])[np.unique(order, return_index=True)[1]]
        polygons[number].points.add(len(row) - len(corners[number]))
        polygons[number].points.foreach_set("co", np.insert(row, 3, 1, axis=1).astype(np.float32).ravel())
        polygons[number].points.foreach_set("radius", np.ones(len(row), np.float32))
