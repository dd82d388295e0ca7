"""Strands: a drawing's curves strung end to end, straight on at every junction, and measured by length.

One number, the *place*, runs along all the strands, with room between them. A closed strand is laid out twice, so that
every stretch of it is an interval of places.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, cross, ragged
from ...base.limits import MAX_CROSSINGS, MAX_NEIGHBOURS, check_limit
from ..paths import Paths, join
from ..tolerance import DRAWN
from .tracks import Tracks

CORNER = 0.6
"""A joint that turns by more radians than this is a corner, and no part of the bending of a curve."""
# A joint that turns by more radians than this is one of a strand's `stops`.
_SLIGHT_CORNER = 0.3
# The sine of the least angle at which curves are taken to cross.
_CROSSING = 0.12


@dataclass(frozen=True, eq=False)
class Strands:
    """The strands of some tracks, whose points may be off by `noise`."""

    tracks: Tracks
    noise: float = 0.0

    @cached_property
    def gap(self) -> float:
        """Ends that are this near meet, and a piece that is this short is a sliver and no part of a strand."""
        lengths, boxes = self.tracks.lengths, self.tracks.boxes
        size, usual = np.hypot(*(boxes[2:].max(axis=1) - boxes[:2].min(axis=1))), float(np.median(lengths[lengths > 0]))
        return max(min(1.5 * self.noise, 0.1 * usual), min(5 * DRAWN * size, 0.002 * usual))

    @cached_property
    def paths(self) -> Paths:
        """The pieces, strand after strand."""
        solid = np.flatnonzero(self.tracks.lengths > self.gap)
        (starts, ends), (leaving, arriving) = self.tracks.pieces.tips[:, solid], self._end_tangents[:, solid]
        paths = join(starts, ends, leaving, arriving, np.zeros(len(solid), np.int64), self.gap)
        return replace(paths, elements=solid[paths.elements])

    @cached_property
    def _end_tangents(self) -> Complexes:
        """The directions a little way into each piece, since a rounded handle of almost no length points anywhere."""
        pieces = self.tracks.pieces
        every = np.arange(len(pieces))
        steps = np.array([pieces.at(every, 1 / 32) - pieces.tips[0], pieces.tips[1] - pieces.at(every, 31 / 32)])
        return steps / (np.abs(steps) + 1e-300)

    @cached_property
    def _layout(self) -> tuple[Ints, Bools, Ints, Bools, Floats]:
        """Chord after chord: its number, whether it runs backwards, its strand, whether it repeats, and its kink."""
        paths, chords = self.paths, self.tracks.chords
        sizes = np.diff(paths.offsets)
        strands, step = ragged(sizes * (1 + paths.closed))
        entries = paths.offsets[strands] + step % sizes[strands]
        pieces, flipped = paths.elements[entries], paths.flipped[entries]
        leaving, arriving = (self._end_tangents[flipped ^ end, pieces] * (1 - 2 * flipped) for end in (0, 1))
        before = np.arange(len(entries)) - 1 + sizes[strands] * (step == 0)
        kinks = np.angle(leaving * arriving[before].conj()) * ((step > 0) | paths.closed[strands])
        counts = np.bincount(chords.pieces, minlength=len(self.tracks.pieces))
        rows, place = ragged(counts[pieces])
        firsts, backwards = (np.cumsum(counts) - counts)[pieces], flipped[rows]
        numbers = firsts[rows] + np.where(backwards, counts[pieces][rows] - 1 - place, place)
        return numbers, backwards, strands[rows], (step >= sizes[strands])[rows], kinks[rows] * (place == 0)

    @property
    def owners(self) -> Ints:
        """The strand of each chord, as they are laid out."""
        return self._layout[2]

    @property
    def kinks(self) -> Floats:
        """How far the strand turns left at the joint with which each chord starts."""
        return self._layout[4]

    @cached_property
    def lengths(self) -> Floats:
        return self.tracks.chord_lengths[self._layout[0]]

    @cached_property
    def places(self) -> Floats:
        """Where each chord starts."""
        return np.cumsum(self.lengths) - self.lengths + self.owners * (8 * self.gap)

    @cached_property
    def limits(self) -> Floats:
        """Where each strand starts, and where it ends or has come round once."""
        starts = self.places[np.flatnonzero(np.diff(self.owners, prepend=-1))]
        return np.array([starts, starts + np.bincount(self.owners, self.lengths * ~self._layout[3])])

    def strand_at(self, places: Floats) -> Ints:
        return np.searchsorted(self.limits[0], places + self.gap, "right") - 1

    def at(self, places: Floats) -> Complexes:
        """The points at places, to about a hundredth of a chord."""
        starts, steps, bows = self._shapes
        which = (np.searchsorted(self.places, places + 1e-3 * self.gap, "right") - 1).clip(0)
        shares = np.clip((places - self.places[which]) / (self.lengths[which] + 1e-300), 0, 1)
        return starts[which] + steps[which] * (shares + 4j * bows[which] * shares * (1 - shares))

    @cached_property
    def _shapes(self) -> tuple[Complexes, Complexes, Floats]:
        """The start, the vector and the bow of each chord, as they are laid out."""
        (numbers, backwards, *_), chords = self._layout, self.tracks.chords
        starts, ends = (chords.tips[backwards ^ end, numbers] for end in (0, 1))
        return starts, ends - starts, chords.bows[numbers] * (1 - 2 * backwards)

    @cached_property
    def bending(self) -> tuple[Floats, Floats, Floats]:
        """A table of places, with the strands' total absolute turning up to each, and their signed turning.

        A polyline's slight kinks are shared out between their sides, so that it bends as the curve that it follows.
        """
        slight = self.kinks * (np.abs(self.kinks) <= CORNER)
        same = np.append(np.diff(self.owners) == 0, False)
        turns = (slight + np.roll(slight, -1) * same) / 2 - 4 * np.arctan(2 * self._shapes[2])

        def table(steps: Floats, ends: Floats) -> Floats:
            return np.column_stack([ends - steps, ends]).ravel()

        places = np.maximum.accumulate(table(self.lengths, self.places + self.lengths))
        bent = np.maximum.accumulate(table(np.abs(turns), np.cumsum(np.abs(turns))))
        return places, bent, table(turns, np.cumsum(turns))

    def cuts(self, sharpest: float) -> Floats:
        """The places, in order, of the ends of the layout and of the joints that turn by more than an angle."""
        ends = self.limits[1] + np.diff(self.limits, axis=0)[0] * self.paths.closed
        return np.sort(np.concatenate([self.places[np.abs(self.kinks) > sharpest], ends]))

    @cached_property
    def stops(self) -> Floats:
        """The places, in order, at which a strand ends, has a corner, or meets another."""
        ends = self.limits[:, ~self.paths.closed].ravel()
        places = np.sort(np.concatenate([ends, self.places[np.abs(self.kinks) > _SLIGHT_CORNER], self.crossings]))
        return places[np.diff(places, prepend=-np.inf) > 2 * self.gap]

    @cached_property
    def crossings(self) -> Floats:
        """The places at which a strand crosses one, or all but touches it at an angle."""
        numbers, _, _, repeats, _ = self._layout
        rows = np.full(len(self.tracks.chords.pieces), -1)
        rows[numbers[~repeats]] = np.flatnonzero(~repeats)
        chords, points = self._meetings(rows)
        rows, (starts, steps, _) = rows[chords], self._shapes
        shares = ((points - starts[rows]) / steps[rows]).real.clip(0, 1)
        places, strands = self.places[rows] + shares * self.lengths[rows], self.owners[rows]
        return np.append(places, (places + np.diff(self.limits, axis=0)[0][strands])[self.paths.closed[strands]])

    def _meetings(self, rows: Ints) -> tuple[Ints, Complexes]:
        """Chords, and points at which others meet them."""
        tracks, (starts, ends) = self.tracks, self.tracks.chords.tips
        steps, pads = ends - starts, tracks.chords.pads + self.gap
        spans = np.abs(steps)
        found, tried = [np.zeros((2, 0), np.int64)], 0
        for one, other, done in tracks.index.neighbours():
            tried += 4 * len(one)
            check_limit(tried / max(done, 0.02), MAX_NEIGHBOURS, "pairs of curves to compare", "use a smaller design")
            first, second = rows[one], rows[other]
            keep = (first >= 0) & (second >= 0)
            one, other, first, second = one[keep], other[keep], first[keep], second[keep]
            area, offset = cross(steps[one], steps[other]), starts[other] - starts[one]
            keep = np.abs(area) > _CROSSING * spans[one] * spans[other]
            keep &= (np.abs(second - first) > 1) | (self.owners[first] != self.owners[second])
            for theirs in (one, other):
                past = np.abs(cross(offset, steps[theirs]) - area / 2) - np.abs(area) / 2
                keep &= past <= (pads[one] + pads[other]) * spans[theirs]
            found.append(np.array([one[keep], other[keep]]))
        keys = np.unique(np.concatenate([one * len(rows) + other for one, other in found]))
        pairs = np.array(np.divmod(keys, len(rows)))
        check_limit(pairs.shape[1], 2 * MAX_CROSSINGS, "crossings", "use a smaller design")
        points, real = self._crossing_points(pairs)
        return pairs[:, real].ravel(), np.tile(points[real], 2)

    def _crossing_points(self, pairs: Ints) -> tuple[Complexes, Bools]:
        """Where the curves along pairs of chords meet, by Newton's method, and whether they do."""
        chords, pieces = self.tracks.chords, self.tracks.pieces
        (low, high), which = chords.t[:, pairs], chords.pieces[pairs]
        t, points = low, chords.tips[0][pairs]
        velocities = (chords.tips[1][pairs] - points) / (high - low)
        for _ in range(1 if len(pieces.polygons) == 2 else 3):
            area, offset = cross(velocities[0], velocities[1]), points[1] - points[0]
            t = np.clip(t + cross(offset, velocities[::-1]) / np.where(area == 0, 1, area), low, high)
            points, velocities = pieces.motion_at(which, t)
        reach = self.gap + 0.01 * self.tracks.chord_lengths[pairs].min(axis=0)
        return points.mean(axis=0), np.abs(points[1] - points[0]) <= reach
