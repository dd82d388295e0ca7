"""Regions as meshes: flat, or raised into closed bodies with a shaped edge."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..base.arrays import Complexes, Ints, successors, to_points, unit_vectors
from ..base.grouping import runs
from ..base.limits import MAX_FACES, check_limit
from ..planar.regions.region import Region
from .mesh import Mesh
from .triangulation import fill_rings, flipped_to_delaunay

# Float32 must be able to tell a mesh's vertices apart: this share of the largest coordinate is enough.
_APART = 1e-6


class Rings(NamedTuple):
    """Closed polygons with the region on their left: their points in order, and where each starts."""

    points: Complexes
    offsets: Ints

    @classmethod
    def round(cls, region: Region, tolerance: float, apart: float) -> "Rings":
        """Polygons within `tolerance` of a region's loops, without the sides that are shorter than `apart`."""
        points, edges = region.loops.polygons(tolerance)
        loops = region.loops.owners[edges]
        every = cls(points, np.searchsorted(loops, np.arange(len(region.loops) + 1)))
        kept = np.abs(points[every.following] - points) > apart
        counts = np.bincount(loops[kept], minlength=len(region.loops))
        real = (counts > 2) & (counts > 2)[~region.is_hole][region.part_of]
        return cls(points[kept & real[loops]], np.append(0, np.cumsum(counts[real])))._parted(apart)

    def _parted(self, apart: float) -> "Rings":
        """With points that all but coincide moved apart. A program that welds them would give an edge four faces."""
        points = self.points
        clusters = runs(points.imag, runs(points.real, np.zeros(len(points), np.int64), apart / 4), apart / 4)
        counts = np.bincount(clusters)
        if not len(close := np.flatnonzero(counts[clusters] > 1)):
            return self
        sums = np.bincount(clusters, points.real) + 1j * np.bincount(clusters, points.imag)
        away = points[close] - (sums / counts)[clusters[close]]
        after = unit_vectors(points[self.following[close]] - points[close])
        before = unit_vectors(points[np.argsort(self.following)[close]] - points[close])
        inward = after * np.exp(0.5j * (np.angle(before / after) % (2 * np.pi)))
        moved = points.copy()
        moved[close] += apart / 3 * np.where(np.abs(away) > 1e-8 * apart, unit_vectors(away), inward)
        return Rings(moved, self.offsets)

    @property
    def following(self) -> Ints:
        """The next point round each ring."""
        return successors(self.offsets)

    def polygons(self, step: int = 1) -> list[Complexes]:
        """Each ring; with a `step` of −1 they all run backwards, and come in the opposite order."""
        return [self.points[a:b][::step] for a, b in pairwise(self.offsets.tolist())][::step]


def plate(region: Region, tolerance: float, profile: Sequence[tuple[float, float]] = ((0, 0),)) -> Mesh:
    """The region as a mesh, whose facets stay within `tolerance` of it.

    The `profile` of the edge lists (inset, height) pairs, from the bottom up. One entry makes a flat sheet, and more
    make a closed body. Each inset is a true offset, so a bar that is too narrow for one simply stays lower.
    """
    apart = _APART * float(np.abs(region.bounds()).max())
    insets = sorted({inset for inset, _ in profile})
    tolerance = min([tolerance, *(np.diff(insets) / 5)])
    rings = {inset: Rings.round(region.offset(-inset), tolerance, apart) for inset in insets}
    levels = [rings[inset] for inset, _ in profile]
    firsts = np.cumsum([0, *(len(level.points) for level in levels)])
    check_limit(3 * firsts[-1], MAX_FACES, "faces", "use a coarser tolerance, a square edge or fewer lines")
    points = np.concatenate([level.points for level in levels])
    heights = np.repeat([height for _, height in profile], np.diff(firsts))
    top = fill_rings(levels[-1].polygons())
    quads, triangles = [np.zeros((0, 4), np.int64)], [top + firsts[-2]]
    if len(levels) > 1:
        triangles.append((top if levels[0] is levels[-1] else fill_rings(levels[0].polygons()))[:, ::-1])
    for (lower, upper), first, second in zip(pairwise(levels), firsts, firsts[1:], strict=False):
        own = np.arange(len(lower.points))
        if lower is upper:
            quads.append(
                np.column_stack([first + own, first + lower.following, second + lower.following, second + own])
            )
        else:
            numbers = np.append(first + own, second + np.arange(len(upper.points))[::-1])
            band = numbers[fill_rings([*lower.polygons(), *upper.polygons(-1)])]
            triangles.append(flipped_to_delaunay(points, band))
    return Mesh(np.column_stack([to_points(points), heights]), np.concatenate(quads), np.concatenate(triangles))
