"""The flat chart of a vase's outside, on which ornament is laid out.

x is the share of the way round, by length, and y is ∫ ds / L along the profile, where L is the girth. On a round vase
this is Mercator's chart: it keeps angles, so tiles keep their proportions and grow with the girth.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....base.arrays import Complexes, Floats, cross
from ..rings import Rings
from ..vase import Vase

# Ornament is laid only where the wall rises at least this steeply.
_FLATTEST = np.radians(12)
_STEPS = np.linspace(0, 1, 16, endpoint=False)


@dataclass(frozen=True, eq=False)
class Chart:
    """Rising `rings` at the levels `z`, untwisted, each with its first point again at its end.

    The twist is `rate` for each unit of height above `foot`.
    """

    rings: Complexes
    z: Floats
    rate: float
    foot: float

    @classmethod
    def of(cls, vase: Vase) -> "Chart":
        """All of the outside, whether or not it rises."""
        low, high = (corner[1] for corner in vase.profile.bounds())
        blank = cls(np.zeros((0, 0), complex), vase.outside.z, vase.twist / (high - low), low)
        return cls(blank.untwisted(vase.outside), blank.z, blank.rate, low)

    def untwisted(self, rings: Rings) -> Complexes:
        """Other rings of the same vase, in the form of `rings`."""
        return np.hstack([rings.points, rings.points[:, :1]]) * self.spin(rings.z).conj()[:, None]

    def spin(self, z: Floats) -> Complexes:
        """The twist of each level, as a factor."""
        return np.exp(1j * self.rate * (z - self.foot))

    def steepest(self, low: float, high: float) -> "Chart | None":
        """The stretch, steep enough for ornament, that covers most of the height between two levels; or None."""
        steep = (np.diff(self.z) > np.tan(_FLATTEST) * np.abs(self._flares)) & (self.girths[1:] * self.girths[:-1] > 0)
        firsts, lasts = np.flatnonzero(np.diff(steep, prepend=False, append=False)).reshape(-1, 2).T
        covered = np.minimum(self.z[lasts], high) - np.maximum(self.z[firsts], low)
        if covered.max(initial=0) <= 0:
            return None
        rows = slice(firsts[covered.argmax()], lasts[covered.argmax()] + 1)
        return Chart(self.rings[rows], self.z[rows], self.rate, self.foot)

    def without_points(self) -> "Chart":
        """With a ring close to the axis in place of an end that lies on it."""
        rings, z = self.rings.copy(), self.z.copy()
        for end, inner in ((0, 1), (-1, -2)):
            if not rings[end].any():
                rings[end], z[end] = 0.02 * rings[inner], z[end] + 0.02 * (z[inner] - z[end])
        return Chart(rings, z, self.rate, self.foot)

    @cached_property
    def girths(self) -> Floats:
        """The length round each ring."""
        return self._sides.sum(axis=1)

    @cached_property
    def angles(self) -> Floats:
        """The direction of each point from the axis, without jumps."""
        turns = np.angle(self.rings[:, 1:] * self.rings[:, :-1].conj())
        firsts = np.unwrap(np.angle(self.rings[:, 0]))
        return np.cumsum(np.column_stack([firsts, turns]), axis=1)

    def y_at(self, z: Floats) -> Floats:
        """The chart's y at some levels."""
        return np.interp(z, *self._table)

    def z_at(self, y: Floats) -> Floats:
        """The levels at some of the chart's y."""
        return np.interp(y, *self._table[::-1])

    def girth_at(self, y: Floats) -> Floats:
        """The length round the vase, and so the chart's scale, at some of its y."""
        return np.interp(self.z_at(y), self.z, self.girths)

    def places(self, points: Complexes) -> tuple[Complexes, Floats]:
        """Where points of the chart lie: their untwisted x + iy, and their levels."""
        z = self.z_at(points.imag)
        rows = np.clip(np.searchsorted(self.z, z) - 1, 0, len(self.z) - 2)
        below, above = (np.interp(points.real % 1 + 2 * k, self._shares, self.rings.ravel()) for k in (rows, rows + 1))
        return below + (above - below) * ((z - self.z[rows]) / np.diff(self.z)[rows]), z

    def in_space(self, points: Complexes, lift: float = 0.0) -> Floats:
        """Points of the chart as (x, y, z), at a distance `lift` farther from the axis."""
        flat, z = self.places(points)
        flat = flat * (1 + lift / np.abs(flat)) * (self.spin(z) if self.rate else 1)
        return np.stack([flat.real, flat.imag, z], axis=-1)

    def radii(self, angles: Floats, z: Floats) -> Floats:
        """The outside's distance from the axis on some levels, in some untwisted directions: (levels, directions)."""
        nearness = 1 / np.abs(self.rings)
        table = 1 / np.array(
            [np.interp((angles - a[0]) % (2 * np.pi) + a[0], a, n) for a, n in zip(self.angles, nearness, strict=True)]
        )
        rows = np.clip(np.searchsorted(self.z, z) - 1, 0, len(self.z) - 2)
        shares = np.clip((z - self.z[rows]) / np.diff(self.z)[rows], 0, 1)[:, None]
        return table[rows] + shares * (table[rows + 1] - table[rows])

    def tilts(self, z: Floats, reach: float) -> Floats:
        """The angle by which the outward normal points up, on average round the vase and over a `reach` of height."""
        flared = np.append(0, np.cumsum(self._flares))
        ends = np.clip([z - reach, z + reach], self.z[0], self.z[-1])
        return -np.arctan2(np.diff(np.interp(ends, self.z, flared), axis=0)[0], ends[1] - ends[0])

    @cached_property
    def _sides(self) -> Floats:
        return np.abs(np.diff(self.rings, axis=1))

    @cached_property
    def _flares(self) -> Floats:
        """How far each ring lies outside the one below, on average."""
        along = np.diff(self.rings[1:] + self.rings[:-1], axis=1)
        swept = cross(np.diff(self.rings, axis=0)[:, 1:], along).sum(axis=1)
        return swept / np.maximum(self.girths[1:] + self.girths[:-1], 1e-300)

    @cached_property
    def _shares(self) -> Floats:
        """Each point's x, plus twice the number of its ring."""
        reached = np.pad(np.cumsum(self._sides, axis=1), [(0, 0), (1, 0)])
        return (reached / reached[:, -1:] + 2 * np.arange(len(self.z))[:, None]).ravel()

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """Close levels, and their y."""
        rises = np.diff(self.z)
        z = np.append(self.z[:-1, None] + rises[:, None] * _STEPS, self.z[-1])
        lengths = np.repeat(np.hypot(rises, self._flares) / len(_STEPS), len(_STEPS))
        return z, np.append(0, np.cumsum(lengths / np.interp((z[1:] + z[:-1]) / 2, self.z, self.girths)))
