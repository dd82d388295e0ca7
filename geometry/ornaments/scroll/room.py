"""The inside of closed outlines, and a map of the room that is left in it."""

from copy import copy
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, to_complex, to_points
from ...base.errors import GeometryError
from ...base.limits import MAX_SAMPLES, check_limit
from ...curves.curve import NurbsCurve
from ...planar.chaining import chains_of_drawing
from ...planar.drawing import Drawing
from ...planar.polygons import winding_numbers

# Ends that are this close, as a share of the drawing's size, meet.
_GAP = 1e-4


@dataclass(frozen=True, eq=False)
class Enclosure:
    """What lies inside an odd number of closed polygons, each of which ends on its first point."""

    loops: tuple[Complexes, ...]

    @classmethod
    def inside(cls, drawing: Drawing) -> "Enclosure":
        """The inside of a drawing's closed paths. A path within another is a hole, and open ones are ignored."""
        size = drawing.size()
        loops = _closed_polygons(drawing, size) if size else []
        if not loops:
            raise GeometryError("The outline is not closed, so there is nothing to fill: join its ends")
        return cls(tuple(loops))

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
        return Enclosure(tuple(loop + step for loop in self.loops))

    def edge_points(self, step: float) -> Complexes:
        """Points along the edge, at most `step` apart."""
        length = sum(np.abs(np.diff(loop)).sum() for loop in self.loops)
        check_limit(length / step, MAX_SAMPLES // 20, "points along the outline", "use larger circles")
        return np.concatenate([evenly(loop, step) for loop in self.loops])

    def holds(self, xs: Floats, ys: Floats) -> Bools:
        """Which points of a grid with these rising coordinates are inside: (len(xs), len(ys))."""
        tips = np.concatenate([[loop[:-1], loop[1:]] for loop in self.loops], axis=1)
        return winding_numbers(tips, xs[:, None] + 1j * ys) % 2 == 1


class Room:
    """On a grid, the distance to the region's edge or to whatever has been put in it, up to `reach`."""

    def __init__(self, region: Enclosure, cell: float, reach: float) -> None:
        low, high = region.corners
        counts = np.ceil(np.array([(high - low).real, (high - low).imag]) / (2 * cell)) + 1
        check_limit(4 * counts.prod(), MAX_SAMPLES // 4, "cells", "use larger circles, or a less slender outline")
        self.cell, self.reach = cell, reach
        self.xs = region.centre.real + cell * np.arange(-counts[0], counts[0] + 1)
        self.ys = region.centre.imag + cell * np.arange(-counts[1], counts[1] + 1)
        self.distances = np.where(region.holds(self.xs, self.ys), reach, -cell)
        for point in region.edge_points(cell / 2).tolist():
            self.occupy(point, 0)

    def copy(self) -> "Room":
        """A room that is filled apart from this one."""
        twin = copy(self)
        twin.distances = self.distances.copy()
        return twin

    def occupy(self, centre: complex, radius: float) -> None:
        """Put a disc in."""
        span = radius + self.reach
        across = slice(*self.xs.searchsorted([centre.real - span, centre.real + span]))
        up = slice(*self.ys.searchsorted([centre.imag - span, centre.imag + span]))
        squares = ((self.xs[across] - centre.real) ** 2)[:, None] + (self.ys[up] - centre.imag) ** 2
        np.minimum(self.distances[across, up], np.sqrt(squares) - radius, out=self.distances[across, up])

    def at(self, points: Complexes) -> Floats:
        """The distances at any points; those off the grid have none."""
        x = np.clip((points.real - self.xs[0]) / self.cell, 0, len(self.xs) - 1.001)
        y = np.clip((points.imag - self.ys[0]) / self.cell, 0, len(self.ys) - 1.001)
        i, j, grid = x.astype(np.int64), y.astype(np.int64), self.distances
        x, y = x - i, y - j
        below, above = (grid[i, k] * (1 - x) + grid[i + 1, k] * x for k in (j, j + 1))
        return below * (1 - y) + above * y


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
