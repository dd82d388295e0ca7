"""Pythagorean-hodograph quintics, many at once. Plane points are complex numbers.

Such a curve has the derivative w(t)², where the preimage w is a quadratic Bézier polynomial. Its speed |w|² is
a polynomial too, so its arc length is exact.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Complexes, Floats, cross
from ..base.roots import newton
from . import bezier


@dataclass(frozen=True, eq=False)
class Quintics:
    """Curves on [0, 1] that start at `origins` (n,) and have the `preimages` (n, 3)."""

    origins: Complexes
    preimages: Complexes

    @classmethod
    def joined(cls, parts: Sequence["Quintics"]) -> "Quintics":
        """All of them in one array."""
        return cls(np.concatenate([p.origins for p in parts]), np.concatenate([p.preimages for p in parts]))

    def __len__(self) -> int:
        return len(self.origins)

    def __getitem__(self, which: Any) -> "Quintics":
        return Quintics(self.origins[which], self.preimages[which])

    def control_points(self) -> Complexes:
        """The Bézier points: (n, 6)."""
        return self.origins[:, None] + _integrated(self.preimages, self.preimages)

    def length_coefficients(self) -> Floats:
        """The Bézier coefficients of the arc length from the start: (n, 6). The last is the whole length."""
        return _integrated(self.preimages, self.preimages.conj()).real

    def reversed(self) -> "Quintics":
        """The same curves, run backwards."""
        return Quintics(self.origins + chords(self.preimages), 1j * self.preimages[:, ::-1])

    def up_to(self, t: Floats) -> "Quintics":
        """The part of each curve before its own parameter."""
        w0, w1, w2 = self.preimages.T
        before, after = w0 + t * (w1 - w0), w1 + t * (w2 - w1)
        return Quintics(self.origins, np.stack([w0, before, before + t * (after - before)], 1) * np.sqrt(t)[:, None])

    def frames(self, t: Floats) -> tuple[Complexes, Complexes, Floats]:
        """The point, unit tangent and signed curvature of each curve at its own parameter."""
        w0, w1, w2 = self.preimages.T
        before, after = w0 + t * (w1 - w0), w1 + t * (w2 - w1)
        w = before + t * (after - before)
        speed = np.abs(w) ** 2
        points = np.sum(bezier.bernstein(5, t) * self.control_points(), axis=1)
        return points, w * w / speed, 4 * cross(w, after - before) / speed / speed

    def parameters_at(self, distances: Floats) -> Floats:
        """The parameter at which each curve has run its own distance."""
        coefficients = self.length_coefficients()
        speeds = 5 * np.diff(coefficients, axis=1)

        def step_at(t: Floats) -> Floats:
            excess = np.sum(bezier.bernstein(5, t) * coefficients, axis=1) - distances
            return excess / np.sum(bezier.bernstein(4, t) * speeds, axis=1)

        return newton(step_at, np.clip(distances / coefficients[:, -1], 0, 1), 1e-9, 40, (0, 1))


def chords(preimages: Complexes) -> Complexes:
    """The step from each curve's start to its end."""
    w0, w1, w2 = preimages.T
    return (w0 * (w0 + w1 + w2 / 3) + w1 * (w1 * (2 / 3) + w2) + w2 * w2) / 5


def _integrated(first: Complexes, second: Complexes) -> Complexes:
    """The Bézier coefficients of the integral from 0 of the product of two quadratics."""
    (a0, a1, a2), (b0, b1, b2) = first.T, second.T
    rows = np.zeros((6, len(first)), complex)
    rows[1] = a0 * b0 / 5
    rows[2] = rows[1] + (a0 * b1 + a1 * b0) / 10
    rows[3] = rows[2] + (4 * a1 * b1 + a0 * b2 + a2 * b0) / 30
    rows[4] = rows[3] + (a1 * b2 + a2 * b1) / 10
    rows[5] = rows[4] + a2 * b2 / 5
    return rows.T
