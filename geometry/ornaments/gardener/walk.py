"""The elliptic arcs that the pen draws on its way round a hull.

The string leaves the hull at corner i and comes back to it at corner j > i, where indices run on past the last corner.
These are the foci. An arc ends when the pen crosses the line of side i, ahead of that side, so that i advances; or
the line of side j, behind that side, so that j does. Knowing j at each event of the first kind orders all 2n.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints
from ...base.roots import bisect_integers
from ...curves.arcs import SWEEP, TAU
from ...planar.hulls import BLOCK
from .hull import Hull

# With less slack than this share of the hull's perimeter, rounding would decide the order of the events.
_LEAST_SLACK = 1e-12
# `far_foci` first solves one side in this many, to bracket the others.
_STRIDE = 32


class Chain(NamedTuple):
    """Arcs as rows of `arcs.py`, measured from the hull's first corner; their foci as corners; their first sides."""

    arcs: Floats
    foci: Ints
    entries: Ints


class Walk:
    """A string with some slack round a hull of two corners or more."""

    def __init__(self, hull: Hull, slack: float) -> None:
        self.count = len(hull)
        self.slack = max(slack, _LEAST_SLACK * hull.perimeter)
        self.corners = np.tile(hull.corners - hull.corners[0], 3)
        # The floating-point spacing at the size of the curve's coordinates.
        self.grain = np.finfo(float).eps * (np.abs(hull.corners[0]) + hull.perimeter + slack)
        headings = np.angle(hull.sides)
        laps = np.append(0, np.cumsum(np.diff(headings) < -np.pi / 2))
        # Half of each side's heading, as a unit complex number: it changes its sign with each lap.
        halves = np.exp(0.5j * headings) * (1 - 2 * (laps % 2))
        self.halves = np.concatenate([halves, -halves, halves])
        lengths = np.tile(np.abs(hull.sides), 3)
        # Prefix sums of the sides, and of what rounding took from each: compensated summation.
        self.run = np.append(0, np.cumsum(lengths))
        self.run_error = np.append(0, np.cumsum(lengths - np.diff(self.run)))

    def along(self, i: Ints, j: Ints) -> Floats:
        """The length of the hull from corner i to corner j, as exact as if it were summed by itself."""
        return (self.run[j] - self.run[i]) + (self.run_error[j] - self.run_error[i])

    def encloses(self, i: Ints, j: Ints) -> Bools:
        """Whether the line of side j crosses that of side i, ahead of it, inside the curve: the paper's m_ij."""
        # From the crossing to both corners is (chord · bisector) / cos(turn / 2), which parallel sides cannot upset.
        first, second = self.halves[i], self.halves[j]
        reach = ((self.corners[j] - self.corners[i + 1]) * (first * second).conj()).real
        return reach < (self.slack + self.along(i + 1, j)) * (second * first.conj()).real

    def far_foci(self) -> Ints:
        """For each side i, the corner j at which the string comes back as the pen crosses that side's line."""
        count, sides = self.count, np.arange(self.count)
        # The answer never falls as i grows, so a few sides bracket the rest, and the search stays linear.
        few = sides[::_STRIDE]
        marks = np.maximum.accumulate(self._bisect(few, few + 2, few + count))
        marks = np.append(marks, max(marks[0] + count, marks[-1]))
        found = [
            self._bisect(i, np.maximum(marks[i // _STRIDE], i + 2), np.minimum(marks[i // _STRIDE + 1], i + count))
            for i in np.split(sides, range(BLOCK, count, BLOCK))
        ]
        return np.minimum(np.maximum.accumulate(np.concatenate(found)), found[0][0] + count)

    def chain(self) -> Chain:
        """The arcs, counter-clockwise, without those too short for their coordinates to give them a direction."""
        count, far = self.count, self.far_foci()
        # Event k ends arc k. The arrays go on for one more arc, which is the first again, one lap on.
        start = far[-1] - count
        ahead = np.zeros(2 * count + 1, bool)
        ahead[np.arange(count) + far - start] = True
        ahead[-1] = ahead[0]
        i = np.cumsum(ahead) - ahead
        j = start + np.arange(len(ahead)) - i
        joints, clearances = np.empty(2 * count, complex), np.empty(2 * count)
        arcs = np.empty((2 * count, 7))
        blocks = [slice(first, min(first + BLOCK, 2 * count)) for first in range(0, 2 * count, BLOCK)]
        for block in blocks:
            joints[block], clearances[block] = self._joints(i[block], j[block], ahead[block])
        starts = np.roll(joints, 1)
        for block in blocks:
            arcs[block] = self._arcs(i[block], j[block], starts[block], joints[block])
        kept = self._distinct(np.abs(joints - starts) * (arcs[:, SWEEP] > 0), clearances)
        entries = np.where(ahead, i, j)[(kept - 1) % (2 * count)] % count
        if len(kept) < len(arcs):
            arcs, following = arcs[kept], np.roll(kept, -1)
            grown = np.flatnonzero(following != kept + 1)
            arcs[grown] = self._arcs(i[kept[grown]], j[kept[grown]], starts[kept[grown]], starts[following[grown]])
        return Chain(arcs, np.stack([i[kept], j[kept]], axis=1) % count, entries)

    def _bisect(self, i: Ints, low: Ints, high: Ints) -> Ints:
        """The first side j from `low` on whose crossing with side i is not enclosed, or else `high`."""
        return bisect_integers(lambda j: self.encloses(i, j), low, high)

    def _ellipses(self, i: Ints, j: Ints) -> tuple[Complexes, Floats, Floats]:
        """The direction from focus i to focus j, their distance, and how much longer the major axis is."""
        chord = self.corners[j] - self.corners[i]
        distance = np.abs(chord)
        detour = np.where(j == i + 1, 0, np.maximum(self.along(i, j) - distance, 0))
        apart = distance > 1e-300
        return np.where(apart, chord, 1) / np.where(apart, distance, 1), distance, self.slack + detour

    def _joints(self, i: Ints, j: Ints, ahead: Bools) -> tuple[Complexes, Floats]:
        """Where the arcs with these foci end, and how far that is from the nearer pin that holds the string."""
        i = i + ahead
        axis, distance, surplus = self._ellipses(i, j)
        sense = np.where(ahead, 1.0, -1.0)
        heading = self.halves[np.where(ahead, i - 1, j)] ** 2
        # The ellipse's polar equation about a focus, written so that nothing cancels however flat it is.
        reach = surplus * ((distance + surplus / 2) / (surplus + distance * np.abs(axis - heading) ** 2 / 2))
        joints = self.corners[np.where(ahead, i, j)] + sense * reach * heading
        return joints, np.maximum(np.minimum(reach, distance + surplus - reach), self.slack / 2)

    def _arcs(self, i: Ints, j: Ints, starts: Complexes, ends: Complexes) -> Floats:
        axis, distance, surplus = self._ellipses(i, j)
        centre = (self.corners[i] + self.corners[j]) / 2
        a = (distance + surplus) / 2
        b = np.minimum(np.sqrt(surplus) * np.sqrt(2 * distance + surplus) / 2, a)
        first, last = (np.arctan2(z.imag / b, z.real / a) for z in (np.stack([starts, ends]) - centre) * axis.conj())
        # Seen from either focus an arc spans half a turn at most, and so it sweeps no more.
        sweep = (last - first + np.pi / 2) % TAU - np.pi / 2
        return np.stack([centre.real, centre.imag, a, b, np.angle(axis), first, sweep], axis=1)

    def _distinct(self, lengths: Floats, clearances: Floats) -> Ints:
        """The arcs to keep. Each is extended over the short ones that follow it, and strays by `grain` at most."""
        # A radius of curvature is no less than the distance to the nearer focus. The extended arc may start some way
        # back, even across the seam, so each joint's bound also limits later joints, plus the distance between them.
        gone = np.cumsum(np.tile(lengths, 2))
        bounds = (gone + np.minimum.accumulate(np.tile(clearances, 2) - gone))[len(lengths) - 1 :]
        radii = np.minimum(bounds[:-1], bounds[1:])
        sizes = lengths / np.minimum(np.sqrt(self.grain) * np.sqrt(radii), 1e-3 * radii)
        short = sizes < 0.5
        if not short.any():
            return np.arange(len(sizes))
        # Many short arcs in a row add up: counting back from its end, keep one for each whole unit of size.
        total = np.cumsum((sizes * short)[::-1])
        units = np.floor(total - np.maximum.accumulate(total * ~short[::-1]))
        return np.flatnonzero(~short | (np.diff(units, prepend=0) > 0)[::-1])
