"""The inside of closed outlines, which a scroll fills and touches."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, cross, to_complex, to_points
from ...base.errors import GeometryError
from ...base.limits import MAX_SAMPLES, check_limit
from ...curves.curve import NurbsCurve
from ...planar.chaining import chains_of_drawing
from ...planar.drawing import Drawing
from ...planar.polygons import winding_numbers
from ...planar.regions.edges import Edges
from ...planar.regions.region import Region

# Ends that are this close, as a share of the drawing's size, meet.
_GAP = 1e-4
# Sides whose unit normals differ by less than this, about 20°, count as the same side.
_SAME_SIDE = 0.35
# Pairs of a point and an edge that are measured at once, to bound memory.
_BLOCK = 200_000


@dataclass(frozen=True, eq=False)
class Enclosure:
    """What lies inside an odd number of closed polygons, each of which ends on its first point.

    They follow the `outline`, where that is known.
    """

    loops: tuple[Complexes, ...]
    outline: Drawing | None = field(default=None, compare=False)

    @classmethod
    def inside(cls, drawing: Drawing) -> "Enclosure":
        """The inside of a drawing's closed paths. A path within another is a hole, and open ones are ignored."""
        size = drawing.size()
        loops = _closed_polygons(drawing, size) if size else []
        if not loops:
            raise GeometryError("The outline is not closed, so there is nothing to fill: join its ends")
        return cls(tuple(loops), drawing)

    @cached_property
    def exact(self) -> Region:
        """The same inside, bounded by the outline's own lines and arcs unless that has gaps."""
        sides = np.concatenate([[loop[:-1], loop[1:]] for loop in self.loops], axis=1)
        if self.outline is not None:
            region = Region.from_drawing(self.outline, "evenodd")
            if region.length() >= np.abs(sides[1] - sides[0]).sum() * (1 - 1e-3):
                return region
        return Region.from_edges([Edges.of(*sides)], lambda winding: winding % 2 == 1)

    def nearest(self, points: Complexes, besides: Complexes | None = None) -> tuple[Floats, Complexes]:
        """How far inside the points lie, and the outward normals where the edge is nearest.

        `besides` gives each point the normal of a side to ignore. The answer is then for the nearest other side that
        the point faces, and the depth is infinite where there is none.
        """
        edges, depths, normals = self.exact.loops.edges, np.empty(len(points)), np.empty(len(points), complex)
        every, block = np.arange(len(edges)), max(_BLOCK // len(edges), 1)
        for first in range(0, len(points), block):
            rows = slice(first, first + block)
            some = points[rows, None]
            facing = edges.feet(every, some)[0]
            s = np.clip(facing, -edges.reaches, edges.reaches)
            away, tangents = some - edges.at(every, s), edges.tangents_at(every, s)
            apart, left, is_corner = np.abs(away), cross(tangents, away), np.abs(facing) > edges.reaches * (1 + 1e-9)
            signs = np.where(left < 0, -1, 1)
            outward = np.where(is_corner & (apart > 0), -signs * away / np.maximum(apart, 1e-300), -1j * tangents)
            # Two edges tie at a corner. The one whose line is farther from the point gives the right sign.
            ranks = apart - 1e-9 * np.abs(left)
            if besides is not None:
                ranks[is_corner | (np.abs(outward - besides[rows, None]) < _SAME_SIDE)] = np.inf
            best = np.arange(len(some)), ranks.argmin(axis=1)
            depths[rows], normals[rows] = np.where(np.isinf(ranks), np.inf, signs * apart)[best], outward[best]
        return depths, normals

    @property
    def corners(self) -> tuple[complex, complex]:
        """The lowest and the highest corner of the box."""
        points = np.concatenate(self.loops)
        return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())

    @property
    def centre(self) -> complex:
        """The middle of the box."""
        return sum(self.corners) / 2

    def moved(self, step: complex) -> "Enclosure":
        """The same region, elsewhere."""
        shift = [[1, 0, step.real], [0, 1, step.imag], [0, 0, 1]]
        outline = None if self.outline is None else self.outline.transformed(shift)
        return Enclosure(tuple(loop + step for loop in self.loops), outline)

    def edge_points(self, step: float) -> Complexes:
        """Points along the edge, at most `step` apart."""
        length = sum(np.abs(np.diff(loop)).sum() for loop in self.loops)
        check_limit(length / step, MAX_SAMPLES // 20, "points along the outline", "use larger circles")
        return np.concatenate([evenly(loop, step) for loop in self.loops])

    def holds(self, xs: Floats, ys: Floats) -> Bools:
        """Which points of a grid with these rising coordinates are inside: (len(xs), len(ys))."""
        tips = np.concatenate([[loop[:-1], loop[1:]] for loop in self.loops], axis=1)
        return winding_numbers(tips, xs[:, None] + 1j * ys) % 2 == 1


def evenly(points: Complexes, step: float) -> Complexes:
    """Points along a polyline, at equal distances of at most `step`."""
    reached = np.append(0, np.cumsum(np.abs(np.diff(points))))
    return np.interp(np.linspace(0, reached[-1], int(reached[-1] / step) + 2), reached, points)


def _closed_polygons(drawing: Drawing, size: float) -> list[Complexes]:
    paths = drawing.joined()
    curves = [curve for chains in chains_of_drawing(drawing, paths) for curve in chains.curves()]
    lines = [to_complex(curve.sample(2e-4 * size)) for curve in curves]
    loops = [line for line in lines if abs(line[-1] - line[0]) <= _GAP * size]
    # Outlines that were drawn in several strokes are joined up.
    loose = [to_points(line) for line in lines if abs(line[-1] - line[0]) > _GAP * size]
    if loose:
        pieces = Drawing.from_arrays(curves=[NurbsCurve(line, 1) for line in loose])
        chains = chains_of_drawing(pieces, pieces.joined(_GAP * size))
        loops += [
            to_complex(c.points) for each in chains for c, shut in zip(each.curves(), each.closed, strict=True) if shut
        ]
    return [np.append(loop, loop[0]) for loop in loops if len(loop) > 3]
