"""How much measuring a search may do."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...base.errors import PastALimit
from ..matching.effort import Progress

# Once a stage has spent this much, its total cost is extrapolated from the share that is done.
_SAMPLE = 400_000


@dataclass
class Budget:
    """Work is counted in distances from a point to the drawing, and other work as so many of those.

    The limit holds for each stage, and is tested on an estimate from the first batches, so that a refusal comes early.
    """

    limit: float
    progress: Progress | None = None
    spent: float = 0.0
    done: float = 0.0
    stages: int = 1
    _stage: int = -1

    def spend(self, amount: float) -> None:
        self.spent += amount
        self.check(self.spent / self.stages)

    def check(self, total: float) -> None:
        """Give up if a total is past the limit."""
        if total > self.limit:
            raise PastALimit(
                f"The search would measure more than {self.limit:,.0f} distances: use a narrower class of transforms, "
                "a range of scale, a pattern with a corner, or a smaller design"
            )

    def batches(self, costs: Floats, size: float) -> Iterator[slice]:
        """One stage of the work: slices of items that cost about `size`, shuffled so that the first are typical."""
        totals, before = np.append(0, np.cumsum(costs)), self.spent
        edges = np.unique(np.append(np.searchsorted(totals, np.arange(0, totals[-1], size)), len(costs)))
        order, done = np.random.default_rng(0).permutation(max(len(edges) - 1, 0)), 0.0
        self._stage += 1
        for first, last in zip(edges[order].tolist(), edges[order + 1].tolist(), strict=True):
            yield slice(first, last)
            done += (totals[last] - totals[first]) / totals[-1]
            if self.spent - before > _SAMPLE:
                self.check((self.spent - before) / done)
            self.done = max(self.done, min((self._stage + done) / self.stages, 1.0))
            if self.progress:
                self.progress(self.done)
