"""A drawing's curves as rational pieces of one degree, which are quick to evaluate at many places."""

from dataclasses import dataclass
from functools import cache, cached_property
from math import comb

import numpy as np
from numpy.polynomial import polynomial

from ...base.arrays import Complexes, Floats, Ints, ragged, to_complex
from ...curves import arcs as elliptic
from ...curves import bezier
from ...curves.chains import chains_of_curves
from ..drawing import Drawing
from ..paths import Paths

# Every arc has this many pieces, so that copies of it are cut alike whatever rounding has done to their sweeps.
_PIECES_OF_AN_ARC = 3
_NEWTON_STEPS = 3


@dataclass(frozen=True, eq=False)
class Pieces:
    """Homogeneous Bézier pieces and the element of each. If the drawing has `paths`, the pieces are in their order."""

    beziers: Floats
    elements: Ints
    paths: Paths | None = None

    @classmethod
    def of(cls, drawing: Drawing) -> "Pieces":
        first_arc, first_cubic, first_curve = np.cumsum(drawing.counts)[:3]
        parts, of_arc = elliptic.divide(drawing.arcs, np.full(len(drawing.arcs), _PIECES_OF_AN_ARC))
        blocks = [
            (bezier.homogeneous(drawing.segments.reshape(-1, 2, 2)), np.arange(first_arc)),
            (bezier.homogeneous(*elliptic.to_beziers(parts, np.pi)[:2]), first_arc + of_arc),
            (bezier.homogeneous(drawing.cubics), np.arange(first_cubic, first_curve)),
            *((c.pieces, first_curve + np.repeat(c.ids, c.counts)) for c in chains_of_curves(drawing.curves)),
        ]
        blocks = [block for block in blocks if len(block[1])] or blocks[:1]
        degree = max(pieces.shape[1] for pieces, _ in blocks) - 1
        beziers = np.concatenate([bezier.elevate(pieces, degree) for pieces, _ in blocks])
        elements, paths = np.concatenate([numbers for _, numbers in blocks]), drawing.paths
        if paths is None:
            return cls(beziers, elements)
        entries = np.argsort(paths.elements)[elements]
        flipped = paths.flipped[entries]
        beziers[flipped] = beziers[flipped, ::-1]
        order = np.lexsort((np.where(flipped, -1, 1) * np.arange(len(entries)), entries))
        offsets = np.searchsorted(entries[order], paths.offsets)
        in_order = Paths(np.arange(len(order)), np.zeros(len(order), bool), offsets, paths.closed)
        return cls(beziers[order], elements[order], in_order)

    def __len__(self) -> int:
        return len(self.elements)

    @cached_property
    def tips(self) -> Complexes:
        """The starts and the ends."""
        return to_complex(bezier.project(self.beziers[:, [0, -1]])).T

    @cached_property
    def polygons(self) -> Complexes:
        """The control points, (degree + 1, pieces)."""
        return to_complex(bezier.project(self.beziers)).T

    def at(self, which: Ints, t: Floats | float) -> Complexes:
        """Points of the pieces."""
        numerators, denominators = self._powers
        return self.tips[0][which] + _value(numerators, which, t) / (
            1 if denominators is None else _value(denominators, which, t)
        )

    def motion_at(self, which: Ints, t: Floats) -> tuple[Complexes, Complexes]:
        """Points of the pieces, and the velocities there."""
        numerators, denominators = self._powers
        points, velocities = _value_and_slope(numerators, which, t)
        if denominators is not None:
            weights, rates = _value_and_slope(denominators, which, t)
            points = points / weights
            velocities = (velocities - rates * points) / weights
        return self.tips[0][which] + points, velocities

    def nearest(self, which: Ints, points: Complexes, t: Floats, step: Floats) -> Floats:
        """The parameters near `t`, in moves of a `step` at most, at which the pieces come nearest to the points."""
        for _ in range(1 if len(self.polygons) == 2 and self._powers[1] is None else _NEWTON_STEPS):
            here, velocities = self.motion_at(which, t)
            move = ((points - here) * velocities.conj()).real / (velocities.real**2 + velocities.imag**2 + 1e-300)
            t = np.clip(t + np.clip(move, -step, step), 0, 1)
        return t

    def between(self, which: Ints, first: Floats, last: Floats) -> Floats:
        """The stretches between parameters, as homogeneous pieces."""
        return bezier.split(bezier.split(self.beziers[which], last)[0], first / last)[1]

    def divided(self, counts: Ints) -> tuple[Ints, Floats, Floats]:
        """Each piece in its count of even steps of the parameter: their pieces, their starts and their ends."""
        which, place = ragged(counts)
        return which, place / counts[which], (place + 1) / counts[which]

    def with_both_ends(self, counts: Ints) -> tuple[Ints, Floats]:
        """The pieces and the parameters of the points between those steps, and at both ends of each piece."""
        which, place = ragged(counts + 1)
        return which, place / counts[which]

    @cached_property
    def _powers(self) -> tuple[Complexes, Floats | None]:
        """Numerators and denominators, by powers of t − ½, of the offsets from the starts."""
        weights, change = self.beziers[..., -1].T, _to_powers(self.beziers.shape[1] - 1)
        numerators = change @ ((self.polygons - self.tips[0]) * weights)
        return numerators, None if (weights == 1).all() else change @ weights


@cache
def _to_powers(degree: int) -> Floats:
    """The matrix from Bernstein coefficients to those of the powers of t − ½."""
    rising, falling = (0.5, 1.0), (0.5, -1.0)
    terms = (
        comb(degree, k) * polynomial.polymul(polynomial.polypow(rising, k), polynomial.polypow(falling, degree - k))
        for k in range(degree + 1)
    )
    return np.column_stack(list(terms))


def _value(powers: np.ndarray, which: Ints, t: Floats | float) -> np.ndarray:
    x, value = t - 0.5, powers[-1][which]
    for row in powers[-2::-1]:
        value = value * x + row[which]
    return value


def _value_and_slope(powers: np.ndarray, which: Ints, t: Floats) -> tuple[np.ndarray, np.ndarray]:
    x, slope = t - 0.5, powers[-1][which]
    value = slope * x + powers[-2][which]
    for row in powers[-3::-1]:
        slope = slope * x + value
        value = value * x + row[which]
    return value, slope
