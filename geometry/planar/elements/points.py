"""Labelled points."""

from typing import Any, Self

import numpy as np

from ...base.arrays import Complexes, Floats, Ints, to_complex, to_points
from ...curves import maps
from ..tolerance import Tolerance
from .interface import Elements, Foot


class Points(Elements):
    """Rows x, y."""

    NAME, HAS_LENGTH, STRAIGHT = "points", False, True
    SHARES = np.zeros(1)

    def at(self, which: Any, t: Any) -> Complexes:
        return to_complex(self.rows[which]) + 0 * t

    def feet(self, which: Any, samples: Complexes) -> Foot:
        offsets = samples - self.middles[which]
        return Foot(offsets.real, offsets.imag, np.full(offsets.shape[-1], 1j), 1.0)

    def parts(self, which: Ints, starts: Floats, ends: Floats) -> Self:
        return self.take(which)

    def spanning(self, groups: Ints, leaders: Self, tolerance: Tolerance) -> Self:
        return leaders

    def _images(self, matrices: Floats) -> Floats:
        return to_points(maps.points(maps.from_matrices(matrices), self.middles))
