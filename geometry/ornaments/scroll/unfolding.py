"""A scroll that is partly grown. A front runs out from the roots along every stroke, at one speed."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from .foliage.leaves import Leaves
from .strokes import Strokes
from .taper import Taper


@dataclass(frozen=True, eq=False)
class Front:
    """How far the full-grown `strokes` have come, at a `growth` from 0 to 1."""

    strokes: Strokes
    growth: float

    @cached_property
    def farthest(self) -> float:
        """The distance from the root to the last tip."""
        return float(np.max(self.strokes.root_distances + self.strokes.lengths, initial=0))

    @cached_property
    def reached(self) -> Floats:
        """How far along each stroke the front is. That may be before its start or past its end."""
        return self.growth * self.farthest - self.strokes.root_distances

    @cached_property
    def begun(self) -> Bools:
        """Which strokes show."""
        return self.reached > 1e-6 * self.farthest

    @cached_property
    def numbers(self) -> Ints:
        """Each stroke's place among those that show."""
        return np.cumsum(self.begun) - 1

    def grown_strokes(self) -> Strokes:
        """The strokes so far."""
        return self.strokes.up_to(np.minimum(self.reached, self.strokes.lengths) * self.begun)

    def grown_taper(self, taper: Taper) -> Taper:
        """A young stroke is thin at its tip, and thickens as that moves on."""
        young = replace(taper, ends=np.minimum(taper.ends, self.reached))
        return Taper(*(column[self.begun] for column in vars(young).values()))

    def ripeness(self, strokes: Ints, distances: Floats, spans: Floats) -> Floats:
        """From 0, as the front passes these places, smoothly up to 1 once it has gone on by `spans`, or has ended."""
        left = self.farthest - self.strokes.root_distances[strokes] - distances
        share = np.clip((self.reached[strokes] - distances) / np.maximum(np.minimum(spans, left), 1e-300), 0, 1)
        return share * share * (3 - 2 * share) * self.begun[strokes]

    def grown_leaves(self, leaves: Leaves) -> Leaves:
        """Each leaf starts folded against its stroke, and opens as it swells."""
        ripe = self.ripeness(leaves.strokes, leaves.distances, 3 * np.abs(leaves.axes))
        opening = np.angle(leaves.axes / self.strokes.at(leaves.strokes, leaves.distances)[1])
        axes = leaves.axes * ripe * np.exp(-1j * opening * (1 - ripe))
        return replace(leaves, strokes=self.numbers[leaves.strokes], axes=axes)[ripe > 0.01]
