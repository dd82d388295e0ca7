"""A short order in which to visit points."""

import numpy as np

from ..base.arrays import Complexes, Ints

_BITS = 16
_LONGEST_REVERSAL = 24
_PASSES = 3


def short_tour(points: Complexes) -> Ints:
    """An order along Hilbert's curve, improved by reversing stretches wherever that shortens it (2-opt)."""
    order = np.argsort(_hilbert_numbers(points), kind="stable")
    for _ in range(_PASSES):
        for count in range(2, min(_LONGEST_REVERSAL, len(points) - 2) + 1):
            z = points[order]
            before, first, last, after = z[: -count - 1], z[1:-count], z[count:-1], z[count + 1 :]
            gains = np.abs(first - before) + np.abs(after - last) - np.abs(last - before) - np.abs(after - first)
            free = 0
            for place in np.flatnonzero(gains > 1e-9 * np.abs(first - before)).tolist():
                if place >= free:
                    order[place + 1 : place + count + 1] = order[place + count : place : -1].copy()
                    free = place + count + 1
    return order


def _hilbert_numbers(points: Complexes) -> Ints:
    if not len(points):
        return np.zeros(0, np.int64)
    local = np.array([points.real - points.real.min(), points.imag - points.imag.min()])
    x, y = (local * ((2**_BITS - 1) / max(local.max(), 1e-300))).astype(np.int64)
    numbers = np.zeros(len(points), np.int64)
    for bit in reversed(range(_BITS)):
        right, up = (x >> bit) & 1, (y >> bit) & 1
        numbers = 4 * numbers + ((3 * right) ^ up)
        x, y = np.where(up, x, np.where(right, ~y, y)), np.where(up, y, np.where(right, ~x, x))
    return numbers
