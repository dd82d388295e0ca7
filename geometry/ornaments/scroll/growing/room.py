"""A map of the room that is left inside an outline."""

from copy import copy

import numpy as np

from ....base.arrays import Complexes, Floats
from ....base.limits import MAX_SAMPLES, check_limit
from ..enclosure import Enclosure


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
        """A copy that can be filled independently."""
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
        """The distances at any points, interpolated bilinearly. Points off the grid take the value at its border."""
        x = np.clip((points.real - self.xs[0]) / self.cell, 0, len(self.xs) - 1.001)
        y = np.clip((points.imag - self.ys[0]) / self.cell, 0, len(self.ys) - 1.001)
        i, j, grid = x.astype(np.int64), y.astype(np.int64), self.distances
        x, y = x - i, y - j
        below, above = (grid[i, k] * (1 - x) + grid[i + 1, k] * x for k in (j, j + 1))
        return below * (1 - y) + above * y
