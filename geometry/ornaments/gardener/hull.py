"""The convex hull of pins, on whole arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...base.arrays import Complexes, Floats, Ints, finite_array, frozen, to_points
from ...base.errors import GeometryError
from ...base.limits import MAX_PINS, check_limit
from ...planar.hulls import corner_indices


@dataclass(frozen=True, eq=False)
class Hull:
    """Pins, (n, 2), and the `indices` of those at the corners of their hull, counter-clockwise from the lowest index.

    Side k runs from corner k to the next. Collinear pins have two corners, and a single pin has one.
    """

    pins: Floats
    indices: Ints

    @classmethod
    def from_pins(cls, pins: Any) -> "Hull":
        """The hull of (n, 2) pins, which may be repeated, collinear or inside."""
        if isinstance(pins, list | tuple) or (isinstance(pins, np.ndarray) and pins.ndim):
            check_limit(len(pins), MAX_PINS, "pins", "leave out pins that lie inside the others")
        pins = finite_array(pins, "Pins", (None, 2))
        if not len(pins):
            raise GeometryError("There are no pins: give at least one for the string to go round")
        return cls.from_points(pins)

    @classmethod
    def from_points(cls, points: Floats) -> "Hull":
        """The hull of one or more points that are known to be finite. It keeps the array."""
        pins = np.ascontiguousarray(points)
        return cls(frozen(pins), frozen(corner_indices(pins.view(np.complex128)[:, 0])))

    def __len__(self) -> int:
        return len(self.indices)

    @cached_property
    def corners(self) -> Complexes:
        """The corners, as complex numbers."""
        return frozen(self.pins.view(np.complex128)[self.indices, 0])

    @cached_property
    def sides(self) -> Complexes:
        """The step from each corner to the next."""
        return frozen(np.roll(self.corners, -1) - self.corners)

    @cached_property
    def perimeter(self) -> float:
        """The length of a string drawn tight round the pins."""
        return float(np.abs(self.sides).sum())

    @property
    def centre(self) -> Floats:
        """The centre of gravity of that string."""
        shares = np.abs(self.sides) / (self.perimeter or 1.0)
        return to_points(self.corners[0] + np.sum(shares * (self.corners - self.corners[0] + self.sides / 2)))

    def slack_to_reach(self, point: Floats) -> float:
        """How much longer than the hull a string must be for the pen to reach a point."""
        return Hull.from_points(np.vstack([self.pins[self.indices], point])).perimeter - self.perimeter
