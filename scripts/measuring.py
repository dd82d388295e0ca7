"""What the benchmarks measure with. Every figure is a ratio of two measurements made in the same run."""

import gc
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median


@dataclass(frozen=True)
class Ratio:
    """`ours / yardstick`, which should be at most `target`; with no target it is shown for comparison only."""

    what: str
    ours: float
    against: str
    yardstick: float
    target: float | None = None
    unit: str = "s"

    @property
    def value(self) -> float:
        return self.ours / self.yardstick

    @property
    def met(self) -> bool:
        return self.target is None or self.value <= self.target


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest wall time of several runs."""
    best = float("inf")
    for _ in range(repeats):
        gc.collect()
        start = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - start)
    return best


def seconds_in_turns(*works: Callable[[], object], repeats: int) -> list[float]:
    """The median wall time of each of several functions. They take turns, so that a machine's drift slows all alike."""
    turns = [[seconds(work, 1) for work in works] for _ in range(repeats)]
    return [median(times) for times in zip(*turns, strict=True)]


def peak_megabytes(work: Callable[[], object]) -> float:
    """The most memory that Python and numpy held at once for `work`."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
