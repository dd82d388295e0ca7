"""Dressing strokes with leaves, as a scroll's parameters ask."""

from dataclasses import dataclass

import numpy as np

from ....base.arrays import Complexes, Floats
from ....parameters.scroll import ScrollParameters
from ..enclosure import Enclosure
from ..strokes import Strokes
from ..taper import Taper
from .blades import blade
from .leaves import Discs, Leaves, touching


def spacing_of(parameters: ScrollParameters, size: float) -> float:
    """The distance along a stroke between leaves of a size."""
    return parameters.leaf_spacing or 0.4 * size


@dataclass(frozen=True, eq=False)
class Dressing:
    """Strokes, which are `copies` of one set, and what fitted leaves keep out of: discs as centres and radii."""

    strokes: Strokes
    taper: Taper
    parameters: ScrollParameters
    copies: int
    eyes: tuple[Complexes, Floats]
    volutes: tuple[Complexes, Floats]
    region: Enclosure | None

    def leaves(self, size: float, width: float) -> Leaves:
        """Leaves that are `size` long where their stroke has its full `width`."""
        chosen, strokes = self.parameters, self.strokes
        spacing = spacing_of(chosen, size)
        if chosen.endless:
            # Leaves change sides, so the stem must have an even number.
            spacing = strokes.lengths[0] / (2 * max(np.rint(strokes.lengths[0] / spacing / 2), 1))
        leaves = Leaves.along(strokes, spacing, chosen.leaf_angle)
        thinness = 1 - self.taper.at(leaves.strokes, leaves.distances) / width
        leaves = leaves.scaled(size * (1 - chosen.leaf_taper * thinness))
        if not chosen.leaf_fit:
            return leaves
        # Leaning with the bend, a leaf follows a stroke that curves away from it, and clears one that curves back.
        bends = strokes.at(leaves.strokes, leaves.distances)[2] * np.abs(leaves.axes) * leaves.sides
        leaves = leaves.scaled(np.exp(1j * np.clip(0.3 * bends, -0.35, 0.35)))
        if chosen.bare_volutes:
            inside = touching(leaves.points + 0.3 * leaves.axes, np.zeros(len(leaves)), *self.volutes)[0]
            leaves = leaves[~np.isin(np.arange(len(leaves)), inside)]
        form = blade("laurel" if chosen.leaves == "none" else chosen.leaves)
        obstacles = self._obstacles(size / 16)
        if not chosen.endless:
            return leaves.fitted(form, obstacles, self.copies)
        return leaves.fitted_endlessly(form, obstacles, self.copies, strokes.lengths[0], strokes.stem_step)

    def _obstacles(self, step: float) -> Discs:
        """Discs along the strokes and the region's edge, and the eyes."""
        which, distances = self.strokes.samples(step, "use larger leaves, or do not fit them")
        discs = Discs(self.strokes.at(which, distances)[0], self.taper.at(which, distances) / 2, which, distances)
        if self.region is not None:
            edge = self.region.edge_points(step)
            discs = discs.with_more(edge, np.full(len(edge), step / 2 + self.parameters.frame))
        return discs.with_more(*self.eyes)
