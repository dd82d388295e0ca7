"""How far points are from a drawing's curves. Coarse chords find the pieces, and the pieces give the distance."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, cross, ragged
from ...base.grouping import argmax_by_group, max_by_group
from ..drawing import Drawing
from ..elements import Segments
from ..spatial import SparseIndex, boxes_between, boxes_round
from .pieces import Pieces

# A piece turns by about this many radians along one chord, and strays from it by at most this share of its length.
_TURN, _MOST_BULGE = 0.6, 0.11
_HALVINGS = 5
# Adding a multiple of this to boxes, (4, n), widens them on all sides.
_WIDER = np.array([[-1], [-1], [1], [1]])
# The margin round the index's boxes, as a share of a cell.
_MARGIN = 0.03


class Chords(NamedTuple):
    """Chords in the order of their pieces: the parameters and the points at both ends, as two rows each.

    The curve's middle lies `bows` times the chord to the left of it, and no point more than `pads` from it.
    """

    pieces: Ints
    t: Floats
    tips: Complexes
    bows: Floats
    pads: Floats


class Feet(NamedTuple):
    """For each point, the distance to the drawing; and the piece, parameter, place and unit tangent of its foot.

    Where nothing is within reach, the distance is infinite and the piece is −1.
    """

    distances: Floats
    pieces: Ints
    t: Floats
    points: Complexes
    tangents: Complexes


@dataclass(frozen=True, eq=False)
class Tracks:
    """A drawing's curves, ready to be measured against."""

    drawing: Drawing

    @cached_property
    def pieces(self) -> Pieces:
        return Pieces.of(self.drawing)

    @cached_property
    def labels(self) -> Ints:
        """The number of each piece's label."""
        return self.drawing.element_labels[self.pieces.elements]

    @cached_property
    def chords(self) -> Chords:
        pieces = self.pieces
        legs = np.diff(pieces.polygons, axis=0)
        lengths = np.abs(legs)
        solid = np.minimum(lengths[1:], lengths[:-1]) > 1e-9 * lengths.sum(axis=0)
        turning = np.abs(np.angle(legs[1:] * legs[:-1].conj()) * solid).sum(axis=0)
        which, first, last = pieces.divided(np.ceil(np.minimum(turning, 4) / _TURN).astype(np.int64).clip(1))
        found = []
        for round_ in range(_HALVINGS + 1):
            chords = _measured(pieces, which, first, last)
            again = (chords.pads > _MOST_BULGE * np.abs(chords.tips[1] - chords.tips[0])) & (round_ < _HALVINGS)
            again &= chords.pads > 1e-3 * lengths.sum(axis=0)[which]
            found.append([column[..., ~again] for column in chords])
            which, middle = np.tile(which[again], 2), (first[again] + last[again]) / 2
            first, last = np.append(first[again], middle), np.append(middle, last[again])
            if not len(which):
                break
        columns = [np.concatenate(column, axis=-1) for column in zip(*found, strict=True)]
        order = np.argsort(columns[0] + columns[1][0], kind="stable")
        return Chords(*(column.take(order, axis=-1) for column in columns))

    @cached_property
    def chord_lengths(self) -> Floats:
        """The lengths of the curves along the chords."""
        return np.abs(self.chords.tips[1] - self.chords.tips[0]) * (1 + 8 / 3 * self.chords.bows**2)

    @cached_property
    def lengths(self) -> Floats:
        """The pieces' lengths."""
        return np.bincount(self.chords.pieces, self.chord_lengths, len(self.pieces))

    @cached_property
    def boxes(self) -> Floats:
        """Boxes, (4, n), that hold the curves along the chords."""
        return self._lines.boxes + _WIDER * self.chords.pads

    @cached_property
    def index(self) -> SparseIndex:
        """The chords, with a margin that is wider than a gap at which they could be taken to meet."""
        return SparseIndex(self.boxes + _WIDER * _MARGIN * self._cell, None, self._chopped, self._cell)

    def feet(
        self,
        points: Complexes,
        reach: Floats,
        headings: Complexes | None = None,
        allowed: tuple[Bools, Ints] | None = None,
        tally: Callable[[int], None] | None = None,
    ) -> Feet:
        """The feet of points. A point with a heading (a unit vector; 0 for none) favours curves parallel to it.

        `allowed` has a table of which labels count, and each point's row of it. `tally` is told of the chords tried.
        """
        far = np.flatnonzero(reach > 2 * self._cell)
        if len(far) < 64:
            return self._feet_within(points, reach, reach, headings, allowed, tally)
        # In a dense drawing a long reach holds very many curves, and mostly one is close by.
        result = self._feet_within(
            points, np.where(reach > 2 * self._cell, reach / 6, reach), reach, headings, allowed, tally
        )
        askew = np.abs(cross(headings[far], result.tangents[far])) > 0.2 if headings is not None else False
        far = far[(result.pieces[far] < 0) | askew]
        some = None if headings is None else headings[far], allowed and (allowed[0], allowed[1][far])
        for column, values in zip(
            result, self._feet_within(points[far], reach[far], reach[far], *some, tally), strict=True
        ):
            column[far] = values
        return result

    def _feet_within(
        self,
        points: Complexes,
        reach: Floats,
        penalties: Floats,
        headings: Complexes | None,
        allowed: tuple[Bools, Ints] | None,
        tally: Callable[[int], None] | None,
    ) -> Feet:
        """As `feet`, in one search. Curves rank by distance plus `penalties` × the sine of the angle to the heading."""
        count = len(points)
        result = Feet(
            np.full(count, np.inf), np.full(count, -1), np.zeros(count), points.copy(), np.ones(count, complex)
        )
        for which, chord, shares, rough in self._near_chords(points, reach):
            if tally:
                tally(len(which))
            if allowed is not None:
                keep = allowed[0][allowed[1][which], self.labels[self.chords.pieces[chord]]]
                which, chord, shares, rough = which[keep], chord[keep], shares[keep], rough[keep]
            if not len(which):
                continue
            groups = np.append(0, np.cumsum(np.diff(which) != 0))
            size, pads = int(groups[-1]) + 1, self.chords.pads[chord]
            keep = rough - pads <= -max_by_group(-rough - pads, groups, size)[groups]
            if headings is not None:
                scores = rough + penalties[which] * np.abs(cross(headings[which], self._lines.directions[chord]))
                keep |= scores - 2 * pads <= -max_by_group(-scores, groups, size)[groups]
            which, groups = which[keep], groups[keep]
            feet = self._feet_on(chord[keep], shares[keep], points[which])
            scores = feet.distances
            if headings is not None:
                scores = scores + penalties[which] * np.abs(cross(headings[which], feet.tangents))
            best = argmax_by_group(-scores, groups, size)
            nearest = -max_by_group(-feet.distances, groups, size)
            close = nearest <= reach[which[best]]
            best = best[close]
            for column, values in zip(result, feet, strict=True):
                column[which[best]] = values[best]
            result.distances[which[best]] = nearest[close]
        return result

    def all_feet(self, points: Complexes, reach: Floats) -> Iterator[tuple[Ints, Feet]]:
        """Batches of points, with their feet on every stretch of curve that comes within reach."""
        for which, chord, shares, _ in self._near_chords(points, reach):
            feet = self._feet_on(chord, shares, points[which])
            close = feet.distances <= reach[which]
            yield which[close], Feet(*(column[close] for column in feet))

    @cached_property
    def _lines(self) -> Segments:
        return Segments.between(*self.chords.tips)

    @cached_property
    def _cell(self) -> float:
        """As long as the chords, or as wide as the spaces between them if those are smaller."""
        lengths, boxes = self.chord_lengths, self.boxes
        if not lengths.any():
            return 0.0
        usual, size = (
            max(float(np.median(lengths)), lengths.mean() / 8),
            (boxes[2:].max(axis=1) - boxes[:2].min(axis=1)).max(),
        )
        return float(np.clip(size**2 / lengths.sum() / 2, usual / 32, usual))

    def _chopped(self, length: float) -> tuple[Floats, Ints]:
        counts = np.ceil(self.chord_lengths / (2 * length)).astype(np.int64).clip(1)
        owners, place = ragged(counts)
        boxes, cut = self.boxes[:, owners], np.flatnonzero(counts[owners] > 1)
        long, parts = owners[cut], counts[owners[cut]]
        first, last = self.chords.t[:, long]
        tips = (
            self.pieces.at(self.chords.pieces[long], first + (place[cut] + end) / parts * (last - first))
            for end in (0, 1)
        )
        boxes[:, cut] = boxes_between(*tips) + _WIDER * self.chords.pads[long] * 4 / parts**2
        return boxes + _WIDER * _MARGIN * self._cell, owners

    def _near_chords(self, points: Complexes, reach: Floats) -> Iterator[tuple[Ints, Ints, Floats, Floats]]:
        """Batches of points and chords, with the share of the chord that is nearest to the point, and how near."""
        lines = self._lines
        for which, chord, _ in self.index.near(boxes_round(points, reach)):
            local, spans = (points[which] - lines.tips[0][chord]) * lines.directions[chord].conj(), lines.spans[chord]
            along = np.clip(local.real, 0, spans)
            rough = np.where(spans > 0, np.abs(local - along), np.abs(points[which] - lines.tips[0][chord]))
            keep = np.flatnonzero(rough - self.chords.pads[chord] <= reach[which])
            yield which[keep], chord[keep], along[keep] / (spans[keep] + 1e-300), rough[keep]

    def _feet_on(self, chord: Ints, shares: Floats, points: Complexes) -> Feet:
        pieces, (first, last) = self.chords.pieces[chord], self.chords.t[:, chord]
        t = self.pieces.nearest(pieces, points, first + shares.clip(0.02, 0.98) * (last - first), (last - first) / 2)
        places, velocities = self.pieces.motion_at(pieces, t)
        speeds, spans = np.abs(velocities), self._lines.spans[chord]
        # Where a handle has no length the curve stands still, and the steps only creep along it.
        moving = speeds * (last - first) > 1e-3 * spans
        tangents = np.where(moving, velocities / (speeds + 1e-300), self._lines.directions[chord])
        starts, ends = self.pieces.tips[:, pieces]
        room = (np.abs(places - starts), np.abs(ends - places))
        rest = np.clip(((points - places) * tangents.conj()).real, -room[0], room[1])
        places = places + tangents * np.clip(rest, -0.02 * spans, 0.02 * spans)
        return Feet(np.abs(points - places), pieces, t, places, tangents)


def _measured(pieces: Pieces, which: Ints, first: Floats, last: Floats) -> Chords:
    tips = np.array([pieces.at(which, first), pieces.at(which, last)])
    if len(pieces.polygons) == 2:
        return Chords(which, np.array([first, last]), tips, np.zeros(len(which)), np.zeros(len(which)))
    steps = tips[1] - tips[0]
    spans = np.abs(steps)
    back = np.where(spans > 0, steps.conj(), 1) / np.where(spans > 0, spans, 1)
    one, two = ((pieces.at(which, first + share * (last - first)) - tips[0]) * back for share in (0.3, 0.7))
    beyond = np.maximum(np.maximum(one.real, two.real) - spans, -np.minimum(one.real, two.real)).clip(0)
    pads = 1.3 * np.maximum(np.abs(one.imag), np.abs(two.imag)) + 1.5 * beyond
    # An arc is 0.84 as high at these shares as in its middle.
    bows = ((one.imag + two.imag) / (1.68 * spans + 1e-300)).clip(-0.25, 0.25)
    return Chords(which, np.array([first, last]), tips, bows, pads)
