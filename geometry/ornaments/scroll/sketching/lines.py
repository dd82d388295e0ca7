"""A drawn line, without the hand's tremor."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....base.arrays import Complexes, Floats, to_points
from ....curves.sampling import chord_distances
from ..enclosure import evenly


@dataclass(frozen=True, eq=False)
class Line:
    """Points at equal steps. What follows the line may stray from it by the `tolerance`."""

    points: Complexes
    tolerance: float

    @classmethod
    def smoothed(cls, drawn: Complexes, tolerance: float) -> "Line":
        """Wiggles that are a few tolerances long are ironed out. The ends stay where they are."""
        length = np.abs(np.diff(drawn)).sum()
        points = evenly(drawn, np.clip(tolerance / 2, length / 4000, length / 40))
        reach = min(12, len(points) - 1)
        bell = np.exp(-0.5 * (3 * np.arange(-reach, reach + 1) / reach) ** 2)

        def blurred(values: Complexes) -> Complexes:
            return np.convolve(np.pad(values, reach, "reflect", reflect_type="odd"), bell / bell.sum(), "valid")

        # Blurring cuts across bends, so what it took away is blurred in turn and put back.
        once = blurred(points)
        return cls(once + blurred(points - once), tolerance)

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def headings(self) -> Floats:
        """The direction at each point, as an angle that does not jump."""
        return np.unwrap(np.angle(np.gradient(self.points)))

    def reversed(self) -> "Line":
        """The same line from its other end."""
        return Line(self.points[::-1], self.tolerance)


def distances_to(points: Complexes, line: Complexes) -> Floats:
    """How far each point is from a polyline."""
    corners = to_points(line)
    return chord_distances(to_points(points)[:, None], corners[:-1], corners[1:]).min(axis=1)
