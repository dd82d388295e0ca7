"""Plane polygons, given as complex vertices without the first repeated."""

import numpy as np

from ..base.arrays import Bools, Complexes, Ints, cross, ragged
from ..base.errors import GeometryError

_BLOCK = 2_000_000


def areas(polygons: Complexes) -> np.ndarray:
    """Signed areas; the vertices run along the last axis."""
    return cross(polygons, np.roll(polygons, -1, axis=-1)).sum(axis=-1) / 2


def centroid(polygon: Complexes) -> complex:
    """The centre of the enclosed area."""
    local = polygon - polygon[0]
    following = np.roll(local, -1)
    return complex(polygon[0] + np.sum((local + following) * cross(local, following)) / (6 * areas(local)))


def is_star(polygon: Complexes) -> bool:
    """Whether the polygon runs once round the origin, always counter-clockwise."""
    steps = np.angle(np.roll(polygon, -1) * polygon.conj())
    return bool(steps.min() > 0 and steps.max() < 3 and steps.sum() < 3 * np.pi)


def first_crossing(vertices: Complexes, closed: bool = True) -> complex | None:
    """A vertex next to a place where two edges cross, or None if none do."""
    starts, ends = (vertices, np.roll(vertices, -1)) if closed else (vertices[:-1], vertices[1:])
    low, high = np.minimum(starts.imag, ends.imag), np.maximum(starts.imag, ends.imag)
    order = np.argsort(low)
    starts, ends = starts[order], ends[order]
    # Only edges that overlap in y can cross: each is paired with the later ones that start below its top.
    counts = np.searchsorted(low[order], high[order], "right") - np.arange(len(order)) - 1
    for block in np.array_split(np.arange(len(order)), 1 + counts.sum() // _BLOCK):
        one, ahead = ragged(counts[block])
        one = block[one]
        a, b, c, d = starts[one], ends[one], starts[one + 1 + ahead], ends[one + 1 + ahead]
        hits = np.flatnonzero(_apart(a, b, c, d) & _apart(c, d, a, b) & (b != c) & (a != d))
        if len(hits):
            return complex(a[hits[0]])
    return None


def _apart(a: Complexes, b: Complexes, c: Complexes, d: Complexes) -> Bools:
    """Whether c and d lie on opposite sides of the line through a and b; a point on it counts as on its right."""
    noise = 1e-12 * np.abs(b - a) * (np.abs(c - a) + np.abs(d - a))
    return (cross(b - a, c - a) > noise) != (cross(b - a, d - a) > noise)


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
