"""Arcs of parabolas and hyperbolas."""

from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ...base.arrays import Complexes, Floats, Ints, apply_matrix, cross, to_complex, to_points
from ...base.grouping import max_by_group
from ...curves import bezier
from ..conic_meetings import WEIGHT
from ..spatial import boxes_between
from ..tolerance import Tolerance
from .interface import Elements, Foot

Which = Ints | slice


class OpenConics(Elements):
    """Rows x0, y0, x1, y1, x2, y2, w: a rational quadratic whose middle weight is 1, or more for a hyperbola.

    With w = cosh k, the point at u = 2t − 1 is M + T·sinh(ku) / k + N·(cosh(ku) − 1) / k². That runs along the whole
    branch, and passes smoothly into the parabola M + T·u + N·u² / 2.
    """

    NAME = "parabolas and hyperbolas"
    SHARES = np.linspace(0, 1, 9)

    @classmethod
    def among(cls, pieces: Floats, noise: float) -> Self:
        """The homogeneous quadratic or cubic pieces that are such arcs to within `noise`, labelled by their numbers."""
        z, weights = to_complex(bezier.project(pieces)).T, bezier.standard_weights(pieces[..., -1])
        fits = weights[:, 1] >= 1 - 1e-6
        if len(z) == 4:
            fits &= (np.abs(z[3] - z[0] - 3 * (z[2] - z[1])) <= 8 * noise) & (np.ptp(weights, axis=1) <= 1e-6)
            z = np.array([z[0], (3 * (z[1] + z[2]) - z[0] - z[3]) / 4, z[3]])
        fits &= np.abs(cross(z[1] - z[0], z[2] - z[0])) > 20 * noise * np.abs(z[2] - z[0])
        which = np.flatnonzero(fits)
        return cls(_rows(z[:, which], np.maximum(weights[which, 1], 1)), which)

    @cached_property
    def polygons(self) -> Complexes:
        """The control points, as three rows."""
        return to_complex(self.rows[:, :6].reshape(-1, 3, 2)).T

    @property
    def pieces(self) -> Floats:
        """The arcs as homogeneous pieces."""
        ones = np.ones(len(self))
        return bezier.homogeneous(to_points(self.polygons.T), np.column_stack([ones, self.rows[:, WEIGHT], ones]))

    @cached_property
    def spans(self) -> Floats:
        return np.ones(len(self))

    @cached_property
    def sizes(self) -> Floats:
        return np.abs(np.diff(self.samples(), axis=0)).sum(axis=0)

    @cached_property
    def ranks(self) -> Floats:
        return self.sizes

    @cached_property
    def boxes(self) -> Floats:
        first, second = boxes_between(*self.polygons[:2]), boxes_between(*self.polygons[1:])
        return np.vstack([np.minimum(first[:2], second[:2]), np.maximum(first[2:], second[2:])])

    @cached_property
    def centres(self) -> Complexes:
        """Where the asymptotes of the hyperbolas cross. Parabolas have none, and are left out."""
        middle, _, inward, k = (part[self.rows[:, WEIGHT] > 1 + 1e-6] for part in self._frames)
        return middle - inward / k**2

    def at(self, which: Which, t: ArrayLike) -> Complexes:
        return self._motion(which, 2 * np.asarray(t) - 1)[0]

    def feet(self, which: Which, samples: Complexes) -> Foot:
        middle, along, inward, k = (part[which] for part in self._frames)
        u = np.arcsinh(k * cross(samples - middle, inward) / cross(along, inward)) / k
        for _ in range(3):
            points, velocities = self._motion(which, u)
            u = u + ((samples - points) / velocities).real.clip(-0.5, 0.5)
        points, velocities = self._motion(which, u)
        speeds = np.abs(velocities)
        offsets = (samples - points) * velocities.conj() / speeds
        return Foot((u + 1) / 2, np.copysign(np.abs(offsets), offsets.imag), 1j * velocities / speeds, 2 * speeds)

    def parts(self, which: Ints, starts: Floats, ends: Floats) -> Self:
        (first, velocities), half, k = self._motion(which, 2 * starts - 1), ends - starts, self._frames[3][which]
        polygons = np.array([first, first + velocities * np.tanh(k * half) / k, self.at(which, ends)])
        return type(self)(_rows(polygons, np.cosh(k * half)), self.labels[which])

    def spanning(self, groups: Ints, leaders: Self, tolerance: Tolerance) -> Self:
        t, count = leaders.feet(groups, self.tips).t, len(leaders)
        starts, ends = -max_by_group(-t.min(axis=0), groups, count), max_by_group(t.max(axis=0), groups, count)
        return leaders.parts(np.arange(count), starts, ends)

    @cached_property
    def _frames(self) -> tuple[Complexes, Complexes, Complexes, Floats]:
        """M, T, N and k."""
        (start, apex, end), w = self.polygons, self.rows[:, WEIGHT]
        k, base = np.maximum(np.arccosh(w), 1e-9), (start + end) / 2
        middle = base + (apex - base) * w / (1 + w)
        return middle, (end - base) * k / np.sinh(k), (base - middle) * k**2 / (2 * np.sinh(k / 2) ** 2), k

    def _motion(self, which: Which, u: Floats) -> tuple[Complexes, Complexes]:
        """The points at u, and their derivatives by u."""
        middle, along, inward, k = (part[which] for part in self._frames)
        rise = np.sinh(k * u) / k
        points = middle + along * rise + inward * 2 * (np.sinh(k * u / 2) / k) ** 2
        return points, along * np.cosh(k * u) + inward * rise

    def _images(self, matrices: Floats) -> Floats:
        points = apply_matrix(matrices[:, 0], self.rows[:, :6].reshape(-1, 2)).reshape(-1, 6)
        return np.column_stack([points, np.tile(self.rows[:, WEIGHT], len(matrices))])


def _rows(polygons: Complexes, weights: Floats) -> Floats:
    return np.column_stack([to_points(polygons.T).reshape(-1, 6), weights])
