"""Knot vectors and the B-spline basis, over arrays. Coefficients run along axis 0."""

from math import comb
from typing import Any, Literal

import numpy as np

from ..base.arrays import Floats, Ints, finite_array
from ..base.errors import GeometryError
from ..base.limits import MAX_DEGREE

Side = Literal["left", "right"]


def clamped_knots(count: int, degree: int) -> Floats:
    """Uniform knots on [0, 1] with which a spline starts and ends at its end points."""
    return np.clip(floating_knots(count, degree), 0.0, 1.0)


def floating_knots(count: int, degree: int) -> Floats:
    """Uniform knots, none repeated, whose domain is [0, 1]."""
    return (np.arange(count + degree + 1.0) - degree) / (count - degree)


def chain_knots(breaks: Floats, degree: int) -> Floats:
    """The knots of a chain of Bézier pieces that meet at `breaks`."""
    return np.concatenate([breaks[:1], np.repeat(breaks, degree), breaks[-1:]]).astype(np.float64)


def checked_degree(degree: Any, count: int) -> int:
    """`degree` as an int that `count` control points can carry."""
    if not isinstance(degree, int | np.integer) or not 1 <= degree <= MAX_DEGREE:
        raise GeometryError(f"The degree must be a whole number from 1 to {MAX_DEGREE}, not {degree!r}")
    if count <= degree:
        raise GeometryError(f"Degree {degree} needs at least {degree + 1} control points, and there are {count}")
    return int(degree)


def checked_knots(knots: Any, count: int, degree: int) -> Floats:
    """`knots` as an array that suits `count` control points; None gives clamped uniform ones."""
    if knots is None:
        return clamped_knots(count, degree)
    array = finite_array(knots, "Knots", (None,))
    if len(array) != count + degree + 1:
        raise GeometryError(f"{count} points of degree {degree} need {count + degree + 1} knots, not {len(array)}")
    if np.any(np.diff(array) < 0):
        raise GeometryError("Knots must not decrease: put them in order")
    if array[degree] == array[count]:
        raise GeometryError(f"The knots leave no domain: knot {count + 1} must be above knot {degree + 1}")
    return array


def checked_weights(weights: Any, shape: tuple[int, ...]) -> Floats:
    """`weights` as a positive array of the given shape; None gives ones."""
    if weights is None:
        return np.ones(shape)
    array = finite_array(weights, "Weights", shape)
    if np.any(array <= 0):
        raise GeometryError("Weights must be positive")
    return array


def domain(knots: Floats, degree: int) -> tuple[float, float]:
    """The interval on which the spline is defined."""
    return float(knots[degree]), float(knots[-degree - 1])


def checked_parameters(t: Any, knots: Floats, degree: int) -> Floats:
    """`t` as a flat array inside the domain; rounding just outside it is forgiven."""
    array = finite_array(t, "Parameters").ravel()
    low, high = domain(knots, degree)
    slack = 1e-9 * (high - low)
    if array.size and (array.min() < low - slack or array.max() > high + slack):
        raise GeometryError(f"Parameters must lie in the domain, from {low:g} to {high:g}")
    return np.clip(array, low, high)


def live_spans(knots: Floats, degree: int) -> Ints:
    """The indices i of the domain's spans [knots[i], knots[i + 1]] that have a length."""
    return degree + np.flatnonzero(np.diff(knots[degree:-degree]) > 0)


def find_spans(knots: Floats, degree: int, t: Floats, side: Side = "right") -> Ints:
    """The span that holds each parameter; on a knot, the one to its `side`."""
    low, high = domain(knots, degree)
    first, last = np.searchsorted(knots, low, "right") - 1, np.searchsorted(knots, high, "left") - 1
    return np.clip(np.searchsorted(knots, t, side) - 1, first, last)


def basis(knots: Floats, degree: int, t: Floats, order: int = 0, side: Side = "right") -> tuple[Ints, Floats]:
    """The derivative of the given order of each parameter's degree + 1 basis functions, and their indices."""
    spans = find_spans(knots, degree, t, side)
    near = knots[spans + np.arange(1 - degree, degree + 1)[:, None]]
    values = np.full((1, len(t)), float(order <= degree))
    for level in range(1, degree + 1):
        low, high = near[degree - level : degree], near[degree : degree + level]
        share = values / (high - low)
        fall, rise = (high - t, t - low) if level <= degree - order else (-level, level)
        values = np.zeros((level + 1, len(t)))
        values[:-1] = share * fall
        values[1:] += share * rise
    return spans[:, None] + np.arange(-degree, 1), values.T


def evaluate(
    knots: Floats, degree: int, coefficients: Floats, t: Floats, order: int = 0, side: Side = "right"
) -> Floats:
    """The spline's derivative of the given order at each parameter."""
    columns, values = basis(knots, degree, t, order, side)
    flat = coefficients.reshape(len(coefficients), -1)
    if len(flat) <= min(16 * (degree + 1), 4 * flat.shape[1]):
        # With few and wide coefficients, one dense product beats gathering them.
        dense = np.zeros((len(t), len(flat)))
        np.put_along_axis(dense, columns, values, axis=1)
        result = dense @ flat
    else:
        result = np.einsum("tk,tkd->td", values, flat[columns])
    return result.reshape(len(t), *coefficients.shape[1:])


def blossom(knots: Floats, degree: int, coefficients: Floats, spans: Ints, arguments: Floats) -> Floats:
    """The polar form of each span's polynomial at its row of `degree` arguments."""
    near = knots[spans[:, None] + np.arange(1 - degree, degree + 1)]
    points = coefficients.reshape(len(coefficients), -1)[spans[:, None] + np.arange(-degree, 1)]
    for level in range(degree, 0, -1):
        low, high = near[:, degree - level : degree], near[:, degree : degree + level]
        share = ((arguments[:, level - 1, None] - low) / (high - low))[..., None]
        points = (1 - share) * points[:, :-1] + share * points[:, 1:]
    return points.reshape(len(spans), *coefficients.shape[1:])


def respline(knots: Floats, degree: int, coefficients: Floats, finer: Floats) -> Floats:
    """The same spline's coefficients on `finer` knots, which may also cut its domain short."""
    count = len(finer) - degree - 1
    low, high = domain(finer, degree)
    first, last = find_spans(knots, degree, np.array([low]))[0], find_spans(knots, degree, np.array([high]), "left")[0]
    spans = np.clip(find_spans(knots, degree, finer[:count]), first, last)
    return blossom(knots, degree, coefficients, spans, finer[np.arange(count)[:, None] + np.arange(1, degree + 1)])


def with_inserted(knots: Floats, degree: int, inserted: Any) -> Floats:
    """`knots` with more of them; a value that would stand more often than the degree is refused."""
    added = checked_parameters(inserted, knots, degree)
    finer = np.sort(np.concatenate([knots, added]))
    if np.any(np.searchsorted(finer, added, "right") - np.searchsorted(finer, added, "left") > degree):
        raise GeometryError(f"A knot can stand at most {degree} times at degree {degree}: insert it fewer times")
    return finer


def breaks(knots: Floats, degree: int) -> Floats:
    """The distinct knots of the domain."""
    return np.unique(knots[degree:-degree])


def span_divisions(knots: Floats, degree: int, parts: int) -> Floats:
    """The values that cut every span into `parts` equal ones."""
    ends = breaks(knots, degree)
    return (ends[:-1, None] + np.diff(ends)[:, None] * np.arange(1, parts) / parts).ravel()


def bezier_pieces(knots: Floats, degree: int, coefficients: Floats) -> Floats:
    """Each span's Bézier coefficients: (spans, degree + 1, ...)."""
    spans = live_spans(knots, degree)
    low, high = knots[spans, None], knots[spans + 1, None]
    if np.array_equal(knots[spans - degree + 1], low[:, 0]) and np.array_equal(knots[spans + degree], high[:, 0]):
        return coefficients[spans[:, None] + np.arange(-degree, 1)]
    at_low = np.arange(degree) < degree - np.arange(degree + 1)[:, None]
    arguments = np.where(at_low, low[..., None], high[..., None]).reshape(-1, degree)
    points = blossom(knots, degree, coefficients, np.repeat(spans, degree + 1), arguments)
    return points.reshape(len(spans), degree + 1, *coefficients.shape[1:])


def greville(knots: Floats, degree: int) -> Floats:
    """The parameter that each control point stands for."""
    return np.convolve(knots[1:-1], np.full(degree, 1 / degree), "valid")


def quotient_rule(homogeneous: list[Floats]) -> list[Floats]:
    """A rational function's derivatives 0, 1, …, from those of its homogeneous form (weight last)."""
    result: list[Floats] = []
    for order, row in enumerate(homogeneous):
        rest = row[..., :-1]
        for k in range(1, order + 1):
            rest = rest - comb(order, k) * homogeneous[k][..., -1:] * result[order - k]
        result.append(rest / homogeneous[0][..., -1:])
    return result
