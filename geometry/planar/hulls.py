"""Convex hulls of complex points, on whole arrays."""

import numpy as np

from ..base.arrays import Complexes, Floats, Ints, cross

# Work on this many items at once stays in the processor's cache.
BLOCK = 8192


def convex_hull(points: Complexes) -> Complexes:
    """The corners, counter-clockwise."""
    return points[corner_indices(points)]


def corner_indices(points: Complexes) -> Ints:
    """The indices of the hull's corners, counter-clockwise from the lowest index."""
    # A power of two rounds nothing, and keeps the products of tiny coordinates from vanishing.
    largest = max(points.view(np.float64).max(), -points.view(np.float64).min())
    if largest < 1e-60:
        points = points * 2.0**600
    order = _outer_indices(points)
    order = order[np.argsort(points.real[order], kind="stable")]
    below, above = _column_ends(points[order])
    lower = order[below[_lower_chain(points[order[below]])]]
    upper = order[above[::-1][_lower_chain(-points[order[above[::-1]]])]]
    ring = np.concatenate([lower, upper])
    distinct = points[ring] != points[np.roll(ring, 1)]
    ring = ring[distinct] if distinct.any() else ring[:1]
    return np.roll(ring, -int(np.argmin(ring)))


def _outer_indices(points: Complexes) -> Ints:
    """The points that are not strictly inside a polygon of extreme ones (Akl and Toussaint's filter)."""
    if len(points) < 1000:
        return np.arange(len(points))
    sample = points[:: len(points) // BLOCK + 1]
    local = sample - sample[0]
    # Stretched to a square, a long thin cloud is caught as well as a round one.
    x, y = (values / (np.ptp(values) or 1.0) for values in (local.real, local.imag))
    extremes = sample[[np.argmax(x * np.cos(a) + y * np.sin(a)) for a in np.arange(12) * np.pi / 6]]
    sides = [(start, step) for start, step in zip(extremes, np.roll(extremes, -1) - extremes, strict=True) if step]
    kept = []
    for first in range(0, len(points), BLOCK):
        x, y = points.real[first : first + BLOCK].copy(), points.imag[first : first + BLOCK].copy()
        inside = np.full(len(x), len(sides) > 2)
        for start, step in sides:
            inside &= (y - start.imag) * step.real > (x - start.real) * step.imag
        kept.append(first + np.flatnonzero(~inside))
    return np.concatenate(kept)


def _column_ends(points: Complexes) -> tuple[Ints, Ints]:
    """Of points sorted by x, the first lowest and the first highest at each x."""
    fresh = np.append(True, points.real[1:] != points.real[:-1])
    starts, column = np.flatnonzero(fresh), np.cumsum(fresh) - 1
    return _first_lowest(points.imag, starts, column), _first_lowest(-points.imag, starts, column)


def _first_lowest(values: Floats, starts: Ints, run: Ints) -> Ints:
    """The index of the least value in each run; `starts` gives the runs' first indices and `run` each value's run."""
    lowest = np.flatnonzero(values == np.minimum.reduceat(values, starts)[run])
    return lowest[np.append(True, np.diff(run[lowest]) > 0)]


def _lower_chain(points: Complexes) -> Ints:
    """The corners of the lower hull of points with increasing x.

    Dropping all reflex vertices at once is quick, but may take a round per point. So each round also takes a step of
    Quickhull, which bounds the number of rounds: the deepest point under each chord anchors two new chords.
    """
    indices, anchored = np.arange(len(points)), np.zeros(len(points), bool)
    anchored[[0, -1]] = True
    while len(points) > 2:
        steps = np.diff(points)
        keep = np.concatenate([[True], cross(steps[:-1], steps[1:]) > 0, [True]])
        if keep.all():
            break
        points, indices, anchored = points[keep], indices[keep], anchored[keep]
        starts, chord = np.flatnonzero(anchored), np.cumsum(anchored) - 1
        ends = points[starts]
        heights = cross(np.append(np.diff(ends), 0)[chord], points - ends[chord])
        keep = anchored | (heights < 0)
        anchored[_first_lowest(heights, starts, chord)] = True
        points, indices, anchored = points[keep], indices[keep], anchored[keep]
    return indices
