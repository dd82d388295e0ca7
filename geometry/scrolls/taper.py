"""The width of strokes along their arc length."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints
from .strokes import Strokes

# A branch starts this much thinner than its stem, and no wider than this share of its own length.
_BRANCH, _STOUTEST = 0.9, 0.023
_FINEST_TIP = 0.02


@dataclass(frozen=True, eq=False)
class Taper:
    """Each stroke's greatest width, which it loses over the last `ramps` before the distance `ends`.

    A stroke that starts in a volute (`swelling`) also gains its width over its first `ramps`.
    """

    widths: Floats
    ends: Floats
    ramps: Floats
    swelling: Floats
    tip: float

    @classmethod
    def along(cls, strokes: Strokes, width: float, taper: float, length: float = 0) -> "Taper":
        """Stems of this `width` that lose the share `taper` of it over `length` (0 for all), and their branches."""
        ends = _reaches(strokes)
        swelling = strokes.curled[:, 0] * 1.0
        ramps = np.minimum(ends / (1 + swelling), length or np.inf)
        result = cls(np.full(len(strokes), float(width)), ends, ramps, swelling, max(1 - taper, _FINEST_TIP))
        branches = np.flatnonzero(strokes.stems >= 0)
        stems = strokes.stems[branches]
        shares = result.at(stems, strokes.forks[branches]) / width
        # With no taper at all the whole scroll is one bar, as in wrought iron.
        thinning = min(1, 2 * taper)
        for branch, stem, share in zip(branches.tolist(), stems.tolist(), shares.tolist(), strict=True):
            at_fork = result.widths[stem] * share
            result.widths[branch] = at_fork + thinning * (min(_BRANCH * at_fork, _STOUTEST * ends[branch]) - at_fork)
        return result

    def at(self, strokes: Ints, distances: Floats) -> Floats:
        """The widths at these distances along these strokes."""
        ramps = self.ramps[strokes]
        rising = np.where(self.swelling[strokes] > 0, distances, np.inf)
        share = np.minimum(np.minimum(rising, self.ends[strokes] - distances) / ramps, 1)
        return self.widths[strokes] * (self.tip + (1 - self.tip) * np.sin(np.pi / 2 * share))


def _reaches(strokes: Strokes) -> Floats:
    """Each stroke's length, with that of a branch that takes over at its very end."""
    reaches = strokes.lengths.copy()
    takes_over = (strokes.stems >= 0) & (strokes.forks >= strokes.lengths[strokes.stems] * (1 - 1e-9))
    for branch in np.flatnonzero(takes_over)[::-1].tolist():
        stem = strokes.stems[branch]
        reaches[stem] = max(reaches[stem], strokes.lengths[stem] + reaches[branch])
    return reaches
