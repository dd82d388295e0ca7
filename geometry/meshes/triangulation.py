"""Filling polygons with triangles."""

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Bools, Complexes, Ints, cross, to_points
from ..base.errors import GeometryError
from ..base.grouping import max_by_group
from .library import manifold3d

_BLOCK = 2_000_000
_MOST_ROUNDS = 40


def triangulate(polygon: Complexes) -> Ints:
    """Triangles that fill a simple counter-clockwise polygon, by clipping many ears per round."""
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


def fill_rings(rings: Sequence[Complexes]) -> Ints:
    """Triangles that fill polygons with holes, which run clockwise. They index all the points, ring after ring."""
    if not rings:
        return np.zeros((0, 3), np.int64)
    return np.array(manifold3d().triangulate([to_points(ring) for ring in rings]), np.int64).reshape(-1, 3)


def flipped_to_delaunay(points: Complexes, triangles: Ints) -> Ints:
    """The triangulation with inner edges flipped towards the constrained Delaunay one (Lawson's method)."""
    triangles = triangles.copy()
    for _ in range(_MOST_ROUNDS):
        first, second, apex = (np.roll(triangles, -k, axis=1).ravel() for k in range(3))
        keys = np.minimum(first, second) * len(points) + np.maximum(first, second)
        order = np.argsort(keys)
        shared = np.flatnonzero(np.diff(keys[order]) == 0)
        one, other = order[shared], order[shared + 1]
        a, b, c, d = (points[k] for k in (first[one], second[one], apex[one], apex[other]))
        # An edge is flipped if the two angles that face it add up to more than a half turn.
        excess = np.abs(np.angle((b - c) * (a - c).conj())) + np.abs(np.angle((a - d) * (b - d).conj())) - np.pi
        wanted = np.flatnonzero((excess > 1e-6) & (cross(d - a, c - a) > 0) & (cross(c - b, d - b) > 0))
        if not len(wanted):
            break
        one, other, ranks = one[wanted], other[wanted], np.argsort(np.argsort(excess[wanted]))
        best = max_by_group(np.tile(ranks, 2), np.append(one, other) // 3, len(triangles))
        chosen = (best[one // 3] == ranks) & (best[other // 3] == ranks)
        one, other = one[chosen], other[chosen]
        triangles[one // 3] = np.column_stack([first[one], apex[other], apex[one]])
        triangles[other // 3] = np.column_stack([second[one], apex[one], apex[other]])
    return triangles
