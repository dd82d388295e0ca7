"""Tekumalla's flower: a closed chain of elliptic arcs."""

import numpy as np

from ..base.arrays import to_points
from ..base.errors import GeometryError
from ..curves.bspline import chain_knots
from ..curves.curve import NurbsCurve
from ..parameters.flower import FlowerParameters

# Shares of the way round that the main petals take. The presets have from 0.5 to 0.8.
_ROOMY, _CROWDED = 0.65, 0.85


def flower(a: float, b: float, c: float, pairs: int = 4) -> NurbsCurve:
    """The flower round the origin, counter-clockwise, as a rational quadratic of 3·pairs arcs on [0, 3·pairs].

    Each main petal is a third of an ellipse with semi-axes `a` and `b`; the first points along x. Each petal
    between two of them is half an ellipse that reaches `c` beyond its valleys.
    """
    FlowerParameters(a, b, c, pairs)
    pairs = int(pairs)
    if np.arctan2(np.sqrt(3) * b, a) >= np.pi / pairs * (1 - 1e-9):
        widest = widest_petal(a, pairs)
        raise GeometryError(f"Petals overlap: with {pairs} pairs and a = {a:g}, b must be below {widest:g}")
    valley = complex(a / 2, b * np.sqrt(3) / 2)
    next_valley = np.exp(2j * np.pi / pairs) * valley.conjugate()
    reach = c * np.exp(1j * np.pi / pairs)
    pair = [valley.conjugate(), 2 * a, valley, valley + reach, (valley + next_valley) / 2 + reach, next_valley + reach]
    points = np.outer(np.exp(2j * np.pi * np.arange(pairs) / pairs), pair).ravel()
    weights = np.tile([1, 0.5, 1, np.sqrt(0.5), 1, np.sqrt(0.5)], pairs)
    knots = chain_knots(np.arange(3 * pairs + 1.0), 2)
    return NurbsCurve(to_points(np.append(points, points[0])), 2, knots, np.append(weights, 1))


def widest_petal(a: float, pairs: int, share: float = 1.0) -> float:
    """The b at which the main petals take a `share` of the way round. At 1 they touch."""
    return float(a * np.tan(share * np.pi / pairs) / np.sqrt(3))


def width_with_room(a: float, b: float, pairs: int) -> float:
    """The width `b`; or, if that would crowd out the petals between the main ones, a width that leaves them room."""
    return b if b <= widest_petal(a, pairs, _CROWDED) else widest_petal(a, pairs, _ROOMY)
