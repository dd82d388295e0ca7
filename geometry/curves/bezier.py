"""Many Bézier pieces of one degree at once: arrays of shape (pieces, degree + 1, coordinates).

A rational piece is given in homogeneous form, (w·x, w·y, …, w).
"""

from collections.abc import Callable
from functools import cache
from math import comb

import numpy as np

from ..base.arrays import Floats, Ints, apply_matrix, is_affine
from ..base.errors import GeometryError

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
_BLOCK = 20_000


def homogeneous(points: Floats, weights: Floats | None = None) -> Floats:
    """Points and weights in homogeneous form."""
    column = np.ones((*points.shape[:-1], 1)) if weights is None else weights[..., None]
    return np.concatenate([points * column, column], axis=-1)


def project(coefficients: Floats) -> Floats:
    """The points of a homogeneous form."""
    return coefficients[..., :-1] / coefficients[..., -1:]


def mapped(points: Floats, weights: Floats, matrix: Floats) -> tuple[Floats, Floats]:
    """The control points and weights of a rational curve's or surface's image under an affine or projective matrix."""
    if is_affine(matrix):
        return apply_matrix(matrix / matrix[-1, -1], points), weights
    images = homogeneous(points, weights) @ matrix.T
    if not ((images[..., -1] > 0).all() or (images[..., -1] < 0).all()):
        raise GeometryError(
            "The matrix takes a control point to or past the horizon: use less perspective, or make its last row "
            "zeros and a 1"
        )
    return project(images), np.abs(images[..., -1])


def bernstein(degree: int, t: Floats) -> Floats:
    """The Bernstein polynomials at `t`, along a new last axis."""
    rises, falls = [np.ones_like(t)], [np.ones_like(t)]
    for _ in range(degree):
        rises.append(rises[-1] * t)
        falls.append(falls[-1] * (1 - t))
    return np.stack([comb(degree, k) * rises[k] * falls[degree - k] for k in range(degree + 1)], axis=-1)


def evaluate(pieces: Floats, t: Floats) -> Floats:
    """The pieces' polynomials at `t`, one row for all or one for each: (pieces, parameters, coordinates)."""
    return bernstein(pieces.shape[1] - 1, t) @ pieces


def points_and_velocities(pieces: Floats, t: Floats) -> tuple[Floats, Floats]:
    """Rational pieces' points and first derivatives at `t`."""
    value, slope = evaluate(pieces, t), (pieces.shape[1] - 1) * evaluate(np.diff(pieces, axis=1), t)
    points = project(value)
    return points, (slope[..., :-1] - slope[..., -1:] * points) / value[..., -1:]


def elevate(pieces: Floats, degree: int) -> Floats:
    """The same pieces written in a higher degree."""
    for count in range(pieces.shape[1], degree + 1):
        share = (np.arange(1, count) / count)[:, None]
        inner = share * pieces[:, :-1] + (1 - share) * pieces[:, 1:]
        pieces = np.concatenate([pieces[:, :1], inner, pieces[:, -1:]], axis=1)
    return pieces


def split(pieces: Floats, t: float | Floats = 0.5) -> tuple[Floats, Floats]:
    """The parts before and after `t`, one value for all or one for each piece."""
    share = np.reshape(t, (-1, 1, 1))
    before, after = [pieces[:, 0]], [pieces[:, -1]]
    while pieces.shape[1] > 1:
        pieces = (1 - share) * pieces[:, :-1] + share * pieces[:, 1:]
        before.append(pieces[:, 0])
        after.append(pieces[:, -1])
    return np.stack(before, axis=1), np.stack(after[::-1], axis=1)


def standard_weights(weights: Floats) -> Floats:
    """Weights with 1 at both ends that draw the same pieces, reparametrised."""
    share = np.linspace(0, 1, weights.shape[1])
    return weights / (weights[:, :1] ** (1 - share) * weights[:, -1:] ** share)


def integrate(
    integrand: Callable[[Ints, Floats], Floats], count: int, accuracy: float = 1e-12, noise: float = 0.0
) -> Floats:
    """The integrals over [0, 1] of `count` functions, by adaptive Gauss–Legendre quadrature.

    `integrand(which, t)` gives function `which[i]` at the row `t[i]`. An error below `noise` is always allowed.
    """

    def rule(which: Ints, low: Floats, width: float) -> tuple[Floats, Floats]:
        values = integrand(which, low[:, None] + width * _NODES)
        return width * (values @ _WEIGHTS), width * (np.abs(values) @ _WEIGHTS)

    total = np.zeros(count)
    for first in range(0, count, _BLOCK):
        which = np.arange(first, min(first + _BLOCK, count))
        low, width = np.zeros(len(which)), 1.0
        whole, magnitude = rule(which, low, width)
        allowed = np.full(len(which), max(accuracy * magnitude.mean(), noise))
        while len(which):
            width /= 2
            which, low, allowed = np.repeat(which, 2), (low[:, None] + [0, width]).ravel(), np.repeat(allowed, 2)
            halves, magnitude = rule(which, low, width)
            allowed = np.maximum(allowed, accuracy * magnitude)
            error = np.repeat(np.abs(halves[::2] + halves[1::2] - whole), 2)
            # Rounding noise never settles, so the depth and the number of intervals are bounded.
            again = (error > allowed) & (width > 1e-12) & (len(which) < 16 * _BLOCK)
            np.add.at(total, which[~again], halves[~again])
            which, low, allowed, whole = which[again], low[again], allowed[again], halves[again]
    return total


def _from_starts(pieces: Floats) -> Floats:
    """The pieces moved to start at the origin, where their derivatives lose no digits."""
    points = project(pieces)
    return homogeneous(points - points[:, :1], pieces[..., -1])


def lengths(pieces: Floats) -> Floats:
    """Each rational piece's length."""
    local = _from_starts(pieces)
    return integrate(lambda which, t: np.linalg.norm(points_and_velocities(local[which], t)[1], axis=-1), len(pieces))


def swept_area(pieces: Floats, first: int = 0, second: int = 1) -> float:
    """The signed area, seen along two coordinates, of a chain of rational pieces closed by its chord."""
    local = _from_starts(pieces)

    def sweep(which: Ints, t: Floats) -> Floats:
        points, velocities = points_and_velocities(local[which], t)
        return points[..., first] * velocities[..., second] - points[..., second] * velocities[..., first]

    ends = project(pieces[:, [0, -1]])
    ends = ends - ends[0, 0]
    polygon = ends[:, 0, first] * ends[:, 1, second] - ends[:, 0, second] * ends[:, 1, first]
    # A straight piece sweeps nothing but rounding noise.
    noise = 1e-15 * float(np.abs(project(local)).max()) ** 2
    return float(integrate(sweep, len(pieces), noise=noise).sum() + polygon.sum()) / 2


def bounds(pieces: Floats) -> tuple[Floats, Floats]:
    """The corners of the tight box round rational pieces."""
    ends = project(pieces[:, [0, -1]])
    low, high = ends.min(axis=(0, 1)), ends.max(axis=(0, 1))
    slack = 1e-13 * np.abs(project(pieces)).max()
    for _ in range(40):
        points = project(pieces)
        pieces = pieces[((points < low - slack) | (points > high + slack)).any(axis=(1, 2))]
        if not len(pieces):
            break
        # With few pieces a round costs the same whatever it holds, so they are cut finer.
        pieces = (_subdivision(pieces.shape[1], 6 if len(pieces) < 50 else 1) @ pieces).reshape(-1, *pieces.shape[1:])
        starts = project(pieces[:, 0])
        low, high = np.minimum(low, starts.min(axis=0)), np.maximum(high, starts.max(axis=0))
    return low, high


@cache
def _subdivision(order: int, halvings: int) -> Floats:
    """The matrix from a piece's control points to those of its 2 ** `halvings` equal parts."""
    parts = np.eye(order)[None]
    for _ in range(halvings):
        parts = np.concatenate(split(parts))
    return parts.reshape(-1, order)


def end_tangents(points: Floats) -> tuple[Floats, Floats]:
    """Unit tangents at the start and the end of pieces given by plain control points; zero for a mere point."""

    def leaving(rows: Floats) -> Floats:
        steps = rows[:, 1:] - rows[:, :1]
        sizes = np.linalg.norm(steps, axis=-1)
        pick = np.arange(len(rows)), np.argmax(sizes > 1e-9 * sizes.max(axis=1, keepdims=True), axis=1)
        return steps[pick] / np.maximum(sizes[pick], 1e-300)[:, None]

    return leaving(points), -leaving(points[:, ::-1])
