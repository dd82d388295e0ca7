"""One rule and one design, with all that a search or a replacement needs, so that another process can do it."""

import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.errors import GeometryError
from ..parameters.rule import RuleParameters
from ..planar.drawing import Drawing
from .derivation import Progress
from .matching.matches import Matches
from .rewriting import Changes, advice_on_no_match, changes, naming_the_pin, placements
from .rule import Rule
from .shape import Shape


class Answer(NamedTuple):
    """The matches, how long it took to find them, and what to do if there are none."""

    matches: Matches
    seconds: float
    advice: str


@dataclass(frozen=True, eq=False)
class Query:
    """What to look for, where, and what to put there. `scaled` names a left side whose object's scale is ignored."""

    design: Drawing
    left: Drawing
    rule: Rule
    settings: RuleParameters
    tolerance: float
    scaled: str = ""

    def find(self, progress: Progress) -> Answer:
        """The matches in the design."""
        start = time.perf_counter()
        progress(0, "Reading the design")
        design = Shape.from_drawing(self.design, self.tolerance)
        with naming_the_pin("Options › Pin Ends", self.settings):
            matches = self.rule.matches(design, lambda share: progress(share, "Searching"))
        return Answer(matches, time.perf_counter() - start, "" if len(matches) else self._advice(design))

    def replace(self, index: int, seed: int, progress: Progress) -> tuple[Matches, Changes | None]:
        """The matches that are replaced, and what that changes, if anything.

        The right side goes to the match of that index or, if it is negative, where the settings say.
        """
        matches, _, advice = self.find(progress)
        if advice:
            raise GeometryError(advice)
        if index >= len(matches):
            raise GeometryError(f"There are {len(matches)} matches: use an index from 0 to {len(matches) - 1}")
        places = placements(matches, self.settings, np.random.default_rng(seed), index if index >= 0 else None)
        progress(0.9, "Replacing")
        after = self.rule.apply_at(matches.design, places)
        return places, None if after == matches.design else changes(self.design, after)

    def _advice(self, design: Shape) -> str:
        if self.scaled:
            return f"No match. The object scale of “{self.scaled}” does not count: apply it, or turn on Object Scale"
        return f"No match. {advice_on_no_match(self.left, design, self.settings)}"
