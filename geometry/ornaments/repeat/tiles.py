"""What one ornament hands to another that repeats it."""

from dataclasses import dataclass, field

import numpy as np

from ...base.arrays import Complexes
from ...curves import maps
from ...planar.drawing import Drawing


@dataclass(frozen=True, eq=False)
class Tile:
    """A drawing under some `placings`. A periodic one also has its periods, which are otherwise 0.

    It repeats every `pitch` along x, and by the step `rise` from one row to the next. The first row starts at y = 0.
    """

    drawing: Drawing
    placings: Complexes = field(default_factory=lambda: np.array(maps.IDENTITY[:, None]))
    pitch: float = 0.0
    rise: tuple[float, float] = (0.0, 0.0)
