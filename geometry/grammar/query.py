"""One rule and one design, with all that a search or a replacement needs, so that another process can do it."""

import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Complexes
from ..base.errors import GeometryError
from ..base.notes import collected_notes
from ..parameters.rule import RuleParameters
from ..planar.drawing import Drawing
from .derivation import Progress
from .finding.matches import Matches
from .highlights import are_at
from .placing import Placing, Situation, placing_of
from .rewriting import Changes, advice_on_no_match, changes, naming_the_pin, on_near_misses
from .rule import Rule
from .shape import Shape

_NEAR_SWITCH = "Take In Near Misses"


class Answer(NamedTuple):
    """The matches, how long it took to find them, what to do if there are none, and what else there is to say."""

    matches: Matches
    seconds: float
    advice: str
    notes: tuple[str, ...] = ()


class Replacement(NamedTuple):
    """The matches that are replaced, what that changes, if anything, and what there is to say."""

    matches: Matches
    changes: Changes | None
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Query:
    """What to look for, where, and what to put there. `scaled` names a left side whose object's scale is ignored."""

    design: Drawing
    left: Drawing
    rule: Rule
    settings: RuleParameters
    tolerance: float
    scaled: str = ""
    rounding: bool = True
    seed: int = 0
    attractor: Drawing | None = None

    def find(self, progress: Progress, count_near: bool = True) -> Answer:
        """The matches in the design."""
        start = time.perf_counter()
        progress(0, "Reading the design")
        design = Shape.from_drawing(self.design, self.tolerance, rounding=self.rounding)
        with naming_the_pin("Options › Pin Ends", self.settings), collected_notes() as notes:
            matches = self.rule.matches(
                design, lambda share: progress(share, "Searching"), seed=self.seed, count_near=count_near
            )
        return Answer(matches, time.perf_counter() - start, "" if len(matches) else self._advice(matches), tuple(notes))

    def placing(self, matches: Matches, settings: RuleParameters, seed: int, only: int | None) -> Placing:
        """Where and how the right side goes."""
        return placing_of(matches, settings, np.random.default_rng(seed), only, Situation(0, self.attractor))

    def replace(self, index: int, left_out: Complexes, progress: Progress) -> Replacement:
        """The right side goes to the match of that index or, if it is negative, where the settings say.

        With a negative index, the matches whose marks (see `highlights.marks_of`) are in `left_out` are skipped.
        """
        matches, _, advice, notes = self.find(progress, False)
        if advice:
            raise GeometryError(advice)
        if index >= len(matches):
            raise GeometryError(f"There are {len(matches)} matches: use an index from 0 to {len(matches) - 1}")
        wanted = matches[~are_at(matches, left_out)] if index < 0 and len(left_out) else matches
        places, sizes, turns = self.placing(wanted, self.settings, self.seed, index if index >= 0 else None)
        progress(0.9, "Replacing")
        after = self.rule.apply_at(matches.design, places, sizes=sizes, turns=turns)
        if matches.known_near and index < 0:
            notes += (on_near_misses(matches.known_near, _NEAR_SWITCH),)
        return Replacement(places, None if after == matches.design else changes(self.design, after), notes)

    def _advice(self, matches: Matches) -> str:
        if matches.known_near:
            return f"No match. {on_near_misses(matches.known_near, _NEAR_SWITCH)}"
        if self.scaled:
            return f"No match. The object scale of “{self.scaled}” does not count: apply it, or turn on Object Scale"
        return f"No match. {advice_on_no_match(self.left, matches.design, self.settings)}"
