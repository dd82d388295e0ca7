"""The one tolerance of shapes, and the distances that follow from it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..base.arrays import Floats, positive
from ..base.errors import GeometryError

EXACT = 1e-6
"""The default for shapes given as numbers."""
DRAWN = 2e-4
"""The default for drawings, whose coordinates are rounded and whose circles may be cubics."""
COARSEST = 0.05


def checked_tolerance(value: Any) -> float:
    """`value` as a share of a drawing's size."""
    number = positive(value, "The tolerance")
    if number > COARSEST:
        raise GeometryError(f"The tolerance is a share of the drawing's size: use {COARSEST:g} or less, not {number:g}")
    return number


@dataclass(frozen=True)
class Tolerance:
    """A relative tolerance, as it applies to one drawing.

    Nothing may be off by more than `gap`, and nothing by more than `share` of its own size, so that fine detail
    survives in a large drawing. Below `floor` all is rounding.
    """

    relative: float
    gap: float
    floor: float

    @classmethod
    def within(cls, relative: float, bounds: Floats) -> "Tolerance":
        """For a drawing whose box has the corners `bounds`, (2, 2)."""
        size = float(np.hypot(*(bounds[1] - bounds[0])))
        floor = max(1e-3 * min(relative, DRAWN) * size, 1e-14 * float(np.abs(bounds).max()), 1e-100)
        return cls(relative, max(relative * size, floor), floor)

    @property
    def share(self) -> float:
        """How far off something may be, relative to its own size."""
        return min(max(5 * self.relative, 2e-4), 0.1)

    @property
    def for_points(self) -> float:
        """How near two labelled points must be to be one."""
        return max(self.gap / 2, self.floor)

    def slack(self, sizes: Any) -> Floats:
        """How far off things of these sizes may be."""
        return np.clip(self.share * sizes, self.floor, self.gap)

    def for_images(self, sizes: Floats, relative: float) -> Floats:
        """How far off the images of a pattern may be. Its own errors, of a `relative` size, grow with them."""
        return np.maximum(np.minimum(self.gap + relative * sizes, self.share * sizes), self.floor)

    def between(self, first: Any, second: Any) -> Floats:
        """How far apart elements of two sizes may be and still meet: the larger's slack, if the smaller can bear it."""
        bearable = max(self.share, 0.03) * np.minimum(first, second)
        return np.maximum(np.minimum(self.slack(np.maximum(first, second)), bearable), self.floor)
