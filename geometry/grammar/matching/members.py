"""Which members stand for a family of infinitely many matches."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, Ints, ragged
from ...base.grouping import max_by_group


@dataclass(frozen=True)
class Members:
    """The "largest" member of each family, or `count` of them: at even "steps", or at "random"."""

    way: str
    count: int
    random: np.random.Generator

    def shares(self, from_nothing: np.ndarray, is_ring: bool = False) -> Floats:
        """The members' positions, (members, families), from 0 at one end of a family to 1 at the other.

        A family that grows `from_nothing` has no member at 0. In one of a single size, the middle counts as largest.
        """
        if self.way == "random":
            return 1 - self.random.random((self.count, len(from_nothing)))
        count = 1 if self.way == "largest" else self.count
        steps = np.arange(count)[:, None]
        between = steps / count if is_ring else steps / (count - 1) if count > 1 else steps + 0.5
        return np.where(from_nothing, (steps + 1) / count, between)

    def among(self, families: Ints, sizes: Floats, places: Floats) -> Ints:
        """The same choice from members that are known already, by the number of each one's family."""
        total, rows = int(families.max(initial=-1)) + 1, np.arange(len(families))
        if self.way == "largest":
            rows = np.flatnonzero(sizes == max_by_group(sizes, families, total)[families])
        rows = rows[np.lexsort((places[rows], families[rows]))]
        counts = np.bincount(families[rows], minlength=total)
        picks = np.rint(self.shares(counts < 0) * (counts - 1)).astype(np.int64)
        return rows[np.unique(np.flatnonzero(ragged(counts)[1] == 0) + picks)]
