"""The width of strokes along their arc length."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...parameters.scroll import ScrollParameters
from .circles import Circles
from .strokes import Strokes

# A branch starts no wider than this share of its stem's width, and than this share of its own length.
_BRANCH, _STOUTEST = 0.9, 0.023
# A branch's tip is at least this share of a stem's.
_TWIG = 0.7
# However strong the taper, a tip keeps this share of the width.
_FINEST_TIP = 0.02


def width_of(circles: Circles, parameters: ScrollParameters) -> float:
    """The width of a stem at its thickest."""
    return float(parameters.width or 0.16 * circles.scale)


@dataclass(frozen=True, eq=False)
class Taper:
    """Each stroke's greatest width, which falls to `tips` over the last `ramps` before the distance `ends`.

    A stroke that starts in a volute (`swelling`) also gains its width over its first `ramps`.
    """

    widths: Floats
    tips: Floats
    ends: Floats
    ramps: Floats
    swelling: Bools

    @classmethod
    def along(cls, strokes: Strokes, width: float, taper: float, length: float = 0, endless: bool = False) -> "Taper":
        """Stems of this `width` that lose the share `taper` of it over `length` (0 for all), and their branches.

        An `endless` stem loses none.
        """
        ends, swelling, kept = _reaches(strokes), strokes.curled[:, 0], max(1 - taper, _FINEST_TIP)
        ramps, ones = np.minimum(ends / (1 + swelling), length or np.inf), np.ones(len(strokes))
        branches = np.flatnonzero(strokes.stems >= 0)
        stems = strokes.stems[branches]
        fullness = cls(ones, 0 * ones, ends, ramps, swelling).at(stems, strokes.forks[branches])
        widths, tips = width * ones, width * np.where(endless & (strokes.stems < 0), 1, kept)
        # With no taper at all the whole scroll is one bar, as in wrought iron.
        thinning = min(1, 2 * taper)
        for branch, stem, full in zip(branches.tolist(), stems.tolist(), fullness.tolist(), strict=True):
            at_fork = tips[stem] + (widths[stem] - tips[stem]) * full
            widths[branch] = at_fork + thinning * (min(_BRANCH * at_fork, _STOUTEST * ends[branch]) - at_fork)
            # Twigs on twigs would otherwise dwindle to hairs.
            tips[branch] = max(kept * widths[branch], min(_TWIG * kept * width, _BRANCH * widths[branch]))
        return cls(widths, tips, ends, ramps, swelling)

    def at(self, strokes: Ints, distances: Floats) -> Floats:
        """The widths at these distances along these strokes."""
        rising = np.where(self.swelling[strokes], distances, np.inf)
        share = np.minimum(np.minimum(rising, self.ends[strokes] - distances) / self.ramps[strokes], 1)
        return self.tips[strokes] + (self.widths - self.tips)[strokes] * np.sin(np.pi / 2 * share)


def _reaches(strokes: Strokes) -> Floats:
    """Each stroke's length, with that of a branch that takes over at its very end."""
    reaches = strokes.lengths.copy()
    takes_over = (strokes.stems >= 0) & (strokes.forks >= strokes.lengths[strokes.stems] * (1 - 1e-9))
    for branch in np.flatnonzero(takes_over)[::-1].tolist():
        stem = strokes.stems[branch]
        reaches[stem] = max(reaches[stem], strokes.lengths[stem] + reaches[branch])
    return reaches
