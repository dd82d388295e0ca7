"""The figures whose faces are counted in the On-Line Encyclopedia of Integer Sequences."""

import numpy as np

from arabesque.geometry import Drawing


def corners(n):
    return np.exp(2j * np.pi * np.arange(n) / n)


def circles(centres, radii):
    zeros = np.zeros(len(centres))
    rows = [np.real(centres), np.imag(centres), radii + zeros, radii + zeros, zeros, zeros, zeros + 2 * np.pi]
    return Drawing.from_arrays(arcs=np.column_stack(rows))


def ngon(n):
    """A regular polygon with all its diagonals."""
    a, b = (corners(n)[k] for k in np.triu_indices(n, 1))
    return Drawing.from_arrays(np.column_stack([a.real, a.imag, b.real, b.imag]))


def compass(n):
    """Every circle about one corner of a regular polygon and through another."""
    z = corners(n)
    return circles(np.repeat(z, n // 2), np.tile(np.abs(z[1 : n // 2 + 1] - 1), n))


def diam(n):
    """A circle on each pair of a regular polygon's corners."""
    a, b = (corners(n)[k] for k in np.triu_indices(n, 1))
    return circles((a + b) / 2, np.abs(a - b) / 2)


def ellipses(n):
    """Concentric ellipses, turned evenly."""
    return Drawing.from_arrays(arcs=[[0, 0, 3, 1, k * np.pi / n, 0, 2 * np.pi] for k in range(n)])
