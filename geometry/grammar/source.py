"""The curves that a shape was made from. Recognition and merging may move them a little; these are as they were."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base.arrays import Floats
from ..planar.drawing import Drawing, Label
from ..planar.rounding import Rounding, rounding_of
from ..planar.tracks.strands import Strands
from ..planar.tracks.tracks import Tracks


@dataclass(frozen=True, eq=False)
class Source:
    """A drawing with its rounding, or with None if that is to be measured.

    `given` is true if the user drew it, and false if shape arithmetic made it. `recognised` is true if the shape
    replaced its curves by the lines and ellipses that they stand for.
    """

    drawing: Drawing
    stated: Rounding | None
    given: bool = True
    recognised: bool = False

    @cached_property
    def rounding(self) -> Rounding:
        return rounding_of(self.drawing) if self.stated is None else self.stated

    @cached_property
    def tracks(self) -> Tracks:
        return Tracks(self.drawing)

    @cached_property
    def strands(self) -> Strands:
        return Strands(self.tracks, self.rounding.noise)

    def transformed(self, matrix: Floats) -> "Source":
        drawing, (first, second, last) = self.drawing.transformed(matrix), np.asarray(matrix, float)
        stretch = float(np.linalg.norm([first[:2], second[:2]], 2) / abs(last[2]))
        return replace(self, drawing=drawing, stated=self.rounding.scaled(stretch))

    def relabelled(self, change: Callable[[Label], Label]) -> "Source":
        return replace(self, drawing=replace(self.drawing, labels=tuple(map(change, self.drawing.labels))))

    def __getstate__(self) -> dict[str, object]:
        """Another process gets the drawing, and not all that has been worked out from it."""
        return {name: value for name, value in vars(self).items() if name not in ("tracks", "strands")}
