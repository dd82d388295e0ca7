"""Affine maps of the complex plane, z ↦ α·z + β·z̄ + γ, held as α, β and γ along an array's first axis.

A similarity has β = 0, or α = 0 if it mirrors. The singular values are |α| + |β| and ||α| − |β||.
All work on maps of the plane is done in this form. Callers give and get matrices, which serve in space too.
"""

from typing import Any

import numpy as np

from ..base.arrays import Complexes, Floats

IDENTITY = np.array([1, 0, 0], complex)
MIRROR = np.array([0, 1, 0], complex)


def of(alpha: Any, beta: Any, gamma: Any) -> Complexes:
    """Maps from their three parts, which broadcast."""
    result = np.empty((3, *np.broadcast(alpha, beta, gamma).shape), np.complex128)
    result[0], result[1], result[2] = alpha, beta, gamma
    return result


def from_axes(origin: Any, x: Any, y: Any) -> Complexes:
    """The maps that take 0 to `origin`, and the vectors 1 and i to `x` and `y`."""
    return of((x - 1j * y) / 2, (x + 1j * y) / 2, origin)


def from_matrices(matrices: Floats) -> Complexes:
    """From (..., 3, 3) matrices."""
    x, y, origin = (matrices[..., 0, k] + 1j * matrices[..., 1, k] for k in range(3))
    return from_axes(origin, x, y)


def to_matrices(maps: Complexes) -> Floats:
    """As (..., 3, 3) matrices."""
    result = np.zeros((*maps.shape[1:], 3, 3))
    for k, column in enumerate((maps[0] + maps[1], 1j * (maps[0] - maps[1]), maps[2])):
        result[..., 0, k], result[..., 1, k] = column.real, column.imag
    result[..., 2, 2] = 1
    return result + 0.0


def vectors(maps: Complexes, z: Any) -> Complexes:
    """The images of vectors, which no translation moves."""
    return maps[0] * z + maps[1] * np.conj(z)


def points(maps: Complexes, z: Any) -> Complexes:
    """The images of points."""
    return vectors(maps, z) + maps[2]


def composed(outer: Complexes, inner: Complexes) -> Complexes:
    """`inner`, then `outer`."""
    alpha = outer[0] * inner[0] + outer[1] * np.conj(inner[1])
    beta = outer[0] * inner[1] + outer[1] * np.conj(inner[0])
    return of(alpha, beta, points(outer, inner[2]))


def determinants(maps: Complexes) -> Floats:
    """The factors of area, negative for mirror images."""
    return np.abs(maps[0]) ** 2 - np.abs(maps[1]) ** 2


def inverted(maps: Complexes) -> Complexes:
    """The inverse maps."""
    linear = of(np.conj(maps[0]), -maps[1], 0) / determinants(maps)
    return of(linear[0], linear[1], -vectors(linear, maps[2]))


def stretches(maps: Complexes) -> tuple[Floats, Floats]:
    """The greatest and the least factor of length."""
    alpha, beta = np.abs(maps[0]), np.abs(maps[1])
    return alpha + beta, np.abs(alpha - beta)
