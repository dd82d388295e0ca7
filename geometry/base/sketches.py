"""Telling whether points have been through an affine map, and which, from a few numbers kept of them.

A sketch spreads the points over a few buckets, and keeps a weighted sum of each. Sums are linear, so an affine map of
the points is the same map of the sums, and least squares recovers it. The weights are pseudo-random, so any other
change leaves a residual.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .arrays import Floats

_BUCKETS = 23
# The error of a point that has been rounded to float32 a few times, as a share of the largest coordinate.
_ROUNDING = 1e-6
# The points must spread this many times the noise along a direction for the map's effect on it to be measured.
_MEASURABLE = 30


class Sketch(NamedTuple):
    """The points' mean, the sums about it (buckets, 3), and how far rounding may move a sum."""

    centre: Floats
    sums: Floats
    noise: float


def sketch_of(points: Floats) -> Sketch:
    """The sketch of (n, 3) points."""
    if not len(points):
        return Sketch(np.zeros(3), np.zeros((_BUCKETS, 3)), 0.0)
    weights = _weights(-(-len(points) // _BUCKETS))
    buckets = np.empty((weights.size, 3))
    buckets[: len(points)] = points
    centre = np.ones(len(points)) @ buckets[: len(points)] / len(points)
    buckets[len(points) :] = centre
    sums = (weights[:, None] @ buckets.reshape(-1, _BUCKETS, 3).swapaxes(0, 1))[:, 0]
    reach = max(float(points.max()), -float(points.min()))
    return Sketch(centre, sums - weights.sum(axis=1)[:, None] * centre, _ROUNDING * reach * weights.shape[1] ** 0.5)


def map_between(before: Sketch, after: Sketch) -> Floats | None:
    """The invertible 4 × 4 map that took the points of one sketch to those of the other; None if there is none.

    It is exactly the identity if they differ only by rounding. Coplanar or collinear points leave some directions
    undetermined, and those get the mean scale of the others.
    """
    noise = before.noise + after.noise
    if max(np.abs(after.sums - before.sums).max(), np.abs(after.centre - before.centre).max()) <= noise:
        return np.eye(4)
    mixes, spreads, axes = np.linalg.svd(before.sums, full_matrices=False)
    rank = int(np.sum(spreads > _MEASURABLE * before.noise))
    images = mixes.T[:rank] @ after.sums / spreads[:rank, None]
    linear = _completed(axes, images).T @ axes
    sizes = np.linalg.svd(linear, compute_uv=False)
    allowed = after.noise + sizes[0] * (before.noise + 2 * spreads[rank:].sum())
    if not sizes[-1] > 1e-5 * sizes[0] or np.abs(before.sums @ linear.T - after.sums).max() > allowed:
        return None
    matrix = np.eye(4)
    matrix[:3] = np.column_stack([linear, after.centre - linear @ before.centre])
    return matrix


def _completed(axes: Floats, images: Floats) -> Floats:
    """The images of three orthonormal axes, given the first few: the others stay normal to those, and turn least."""
    if len(images) == 3:
        return images
    if not len(images):
        return axes
    _, sizes, frame = np.linalg.svd(images)
    free = frame[len(images) :]
    left, _, right = np.linalg.svd(axes[len(images) :] @ free.T)
    return np.vstack([images, left @ right @ free * np.prod(sizes) ** (1 / len(images))])


@lru_cache(maxsize=4)
def _weights(depth: int) -> Floats:
    """(buckets, depth) numbers of either sign, from 0.5 to 1.5 in size. Sketches are stored, so these never change."""
    shares = np.random.PCG64(1).random_raw((_BUCKETS, depth)) / 2.0**63 - 1
    return shares + np.copysign(0.5, shares)
