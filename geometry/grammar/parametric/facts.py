"""Facts about a few corners.

Each test takes the corners' images as rows; `least`, below which a distance counts as zero; and the `slack` by which a
relation may be off.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, cross
from ...planar.lines import do_cross, nearest_on

Test = Callable[[Complexes, Floats, Floats], Bools]


class Fact(NamedTuple):
    """A test, and the corners that it is about."""

    test: Test
    corners: list[int]


def turns_left(z: Complexes, least: Floats, _slack: Floats) -> Bools:
    first, second = z[1] - z[0], z[2] - z[1]
    return cross(first, second) > 2 * least * np.maximum(np.abs(first), np.abs(second))


def in_line(z: Complexes, _least: Floats, _slack: Floats) -> Bools:
    """Of three corners on one line, whether the second lies between the others."""
    return ((z[1] - z[0]) * (z[2] - z[1]).conj()).real > 0


def are_apart(z: Complexes, least: Floats, _slack: Floats) -> Bools:
    """Whether two sides neither cross nor touch."""
    gaps = [np.abs(nearest_on(side, tips) - tips).min(axis=0) for side, tips in ((z[:2], z[2:]), (z[2:], z[:2]))]
    return (np.minimum(*gaps) > least) & ~do_cross(z[:2], z[2:])


def is_inside(z: Complexes, _least: Floats, _slack: Floats) -> Bools:
    """Whether the first corner lies inside the polygon of the others."""
    spokes = z[1:] - z[0]
    turns = np.angle(np.roll(spokes, -1, axis=0) * spokes.conj())
    return (np.abs(turns.sum(axis=0)) > np.pi) & (np.abs(turns).max(axis=0) < np.pi - 1e-3) & spokes.all(axis=0)


def are_parallel(z: Complexes, _least: Floats, slack: Floats) -> Bools:
    """Whether two sides run the same way."""
    product, longer = _product(z)
    return (np.abs(product.imag) <= 2 * slack * longer) & (product.real > 0)


def are_square(z: Complexes, _least: Floats, slack: Floats) -> Bools:
    product, longer = _product(z)
    return np.abs(product.real) <= 2 * slack * longer


def are_equal(z: Complexes, _least: Floats, slack: Floats) -> Bools:
    return np.abs(np.abs(z[1] - z[0]) - np.abs(z[3] - z[2])) <= 2 * slack


def _product(z: Complexes) -> tuple[Complexes, Floats]:
    first, second = z[1] - z[0], z[3] - z[2]
    return first * second.conj(), np.maximum(np.abs(first), np.abs(second))
