"""Filling a polygon with triangles."""

import numpy as np

from ..base.arrays import Bools, Complexes, Ints, cross
from ..base.errors import GeometryError

_BLOCK = 2_000_000


def triangulate(polygon: Complexes) -> Ints:
    """Triangles that fill a simple counter-clockwise polygon, by clipping many ears a round."""
    left, triangles = np.arange(len(polygon)), []
    while len(left) > 3:
        here = polygon[left]
        before, after = np.roll(here, 1), np.roll(here, -1)
        convex = cross(here - before, after - here) > 1e-9 * np.abs(here - before) * np.abs(after - here)
        ears = convex.copy()
        for block in np.array_split(np.flatnonzero(convex), 1 + convex.sum() * (~convex).sum() // _BLOCK):
            ears[block] = ~_holds_any(before[block, None], here[block, None], after[block, None], here[~convex])
        # Of neighbouring ears only one can go.
        rank = np.where(ears, np.arange(len(left)) % 2 * len(left) + np.arange(len(left)), np.inf)
        clipped = np.flatnonzero((rank < np.roll(rank, 1)) & (rank < np.roll(rank, -1)))[: max(convex.sum() // 3, 1)]
        if not len(clipped):
            raise GeometryError("The section touches itself: redraw it as one simple loop")
        triangles.append(left[(clipped[:, None] + [-1, 0, 1]) % len(left)])
        left = np.delete(left, clipped)
    return np.concatenate([*triangles, left[None]])


def _holds_any(a: Complexes, b: Complexes, c: Complexes, points: Complexes) -> Bools:
    noise = -1e-10 * np.abs(c - a) ** 2
    inside = (cross(b - a, points - a) >= noise) & (cross(c - b, points - b) >= noise)
    return (inside & (cross(a - c, points - c) >= noise) & (points != a) & (points != c)).any(axis=1)
