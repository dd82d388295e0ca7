"""How far a search has come: for progress bars, and to give up early on one that would never end."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ...base.errors import IndeterminateMatch, PastALimit
from ...base.limits import MAX_PROPOSALS

Progress = Callable[[float], None]

# The total is extrapolated as if at least this share were done, so that a costly start is not refused.
_LEAST_DONE = 0.005


@dataclass(frozen=True)
class Effort:
    """A stretch of a search, from the share `start` to the share `end` of all of it.

    All stretches of one search share a `tally`: the number of proposals made, and the share that is done.
    """

    progress: Progress | None = None
    start: float = 0.0
    end: float = 1.0
    tally: list[float] = field(default_factory=lambda: [0.0, 0.0])

    def part(self, start: float, end: float) -> "Effort":
        """The stretch between two shares of this one."""
        width = self.end - self.start
        return Effort(self.progress, self.start + start * width, self.start + end * width, self.tally)

    def spend(self, proposals: int) -> None:
        """Count proposals made at the start of this stretch, and report."""
        self.tally[:] = self.tally[0] + proposals, max(self.tally[1], self.start)
        spent, done = self.tally
        if spent > MAX_PROPOSALS * max(done, _LEAST_DONE):
            raise PastALimit(
                f"The search would try more than {MAX_PROPOSALS:,} placings: use a narrower class of transforms, "
                "faces only, a pattern whose elements touch, or a smaller design"
            )
        if self.progress:
            self.progress(min(done, 1.0))


def indeterminate(freedom: str) -> IndeterminateMatch:
    """The refusal of a pattern that can move in the design, in the way that `freedom` names."""
    return IndeterminateMatch(
        f"The pattern is indeterminate: it can {freedom} in the design, so it has infinitely many matches. Pin it "
        "down: add a crossing line or a labelled point, use a narrower class of transforms, set a family to take the "
        "largest or a few, or ask for its ends to lie on ends and crossings"
    )
