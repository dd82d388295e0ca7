"""Running a grammar, and the record of the run."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum
from functools import partial
from itertools import count

import numpy as np

from ..base.arrays import Floats
from ..base.errors import GeometryError
from ..base.limits import MAX_ELEMENTS, MAX_STALLED_STEPS
from ..base.notes import collected_notes
from .files.values import within
from .finding.matches import Matches
from .memory import Memory, no_memory
from .placing import Placing, Situation, is_random, placing_of
from .program import CHOICE, IF, RULE, Grammar, Instruction, most_steps, outline
from .rewriting import advice_on_no_match, make_rule, naming_the_pin, on_near_misses
from .rule import Rule
from .shape import Shape

Progress = Callable[[float, str], None]

# How often in a row random rules may change nothing before they are taken to have finished.
_MOST_IDLE_TRIES = 200
# The designs of all steps together may hold this many elements.
_MAX_KEPT = 5 * MAX_ELEMENTS
# The share of a step's progress that goes to the search for matches.
_SEARCH_SHARE = 0.8
_NEAR_SWITCH = "Take In Near Misses (near = true, or --near)"


@dataclass(frozen=True, eq=False)
class Step:
    """One application of a rule: the (k, 3, 3) transforms that placed its right side, and the design it left."""

    rule: str
    matrices: Floats
    design: Shape


@dataclass(frozen=True, eq=False)
class Derivation:
    """A grammar's run. It is `finished` if more steps would add nothing; `notes` say what a user should know."""

    start: Shape
    steps: tuple[Step, ...]
    finished: bool
    notes: tuple[str, ...] = ()

    @property
    def designs(self) -> list[Shape]:
        """The start shape, and the design after each step."""
        return [self.start, *(step.design for step in self.steps)]

    @property
    def design(self) -> Shape:
        """The result."""
        return self.designs[-1]


def derive(grammar: Grammar, progress: Progress | None = None) -> Derivation:
    """Run a grammar. With fewer steps and the same seed it makes the beginning of the same derivation.

    `progress(share, text)` is called often, and may raise to stop the run.
    """
    return derive_again(grammar, no_memory(), progress)


def derive_again(
    grammar: Grammar, memory: Memory, progress: Progress | None = None, enough: Callable[[], bool] = lambda: False
) -> Derivation:
    """As `derive`, with the steps that earlier runs have left in a memory. After any step, `enough()` ends the run."""
    return _Run(grammar, memory, progress or (lambda share, text: None), enough).derivation()


def uses_the_seed(grammar: Grammar) -> bool:
    """Whether another seed may give another derivation."""
    return any(line.kind == CHOICE or is_random(line.settings) for _, line in outline(grammar.instructions))


def _weight(matches: Matches) -> int:
    """The size of matches in a `Memory`. It counts their design, which they keep alive with its indexes."""
    return len(matches) * len(matches.pattern) + len(matches.design)


class _Outcome(IntEnum):
    """What running an instruction did. UNLUCKY is no change by chance, so another try may make one."""

    NOTHING = 0
    UNLUCKY = 1
    CHANGED = 2


class _StepsUsedUp(Exception):
    pass


class _Run:
    def __init__(self, grammar: Grammar, memory: Memory, progress: Progress, enough: Callable[[], bool]) -> None:
        self.grammar, self.memory, self.progress, self.enough = grammar, memory, progress, enough
        self.design_key = memory.digest((grammar.start, grammar.tolerance, grammar.rounding))
        from_start = partial(Shape.from_drawing, grammar.start, grammar.tolerance, rounding=grammar.rounding)
        self.start = self.design = memory.recall(("start", self.design_key), from_start, len)
        if not len(self.start):
            raise GeometryError("The start shape is empty: give the grammar a start, or a design to work on")
        self.rules: dict[Instruction, Rule] = {}
        self.rule_keys: dict[Instruction, Hashable] = {}
        self._prepare(grammar.instructions)
        self.random = np.random.default_rng(grammar.seed)
        self.steps: list[Step] = []
        self.notes: list[str] = []
        self.kept = 0
        # For each "until no match" that is running, how many matches its rules had at each of their steps.
        self.open_loops: list[dict[Rule, list[int]]] = []
        self.found: dict[Instruction, Matches] = {}
        self.expected = most_steps(grammar.instructions) if grammar.steps is None else grammar.steps

    def derivation(self) -> Derivation:
        finished = False
        with collected_notes() as remarks, suppress(_StepsUsedUp):
            looping = self.grammar.loop and self.grammar.steps is not None
            self._repeat(lambda: self._in_order(self.grammar.instructions), None if looping else 1)
            finished = True
        if finished and not self.steps:
            self.notes = [self._why_nothing_happened()]
        return Derivation(self.start, tuple(self.steps), finished, tuple(dict.fromkeys([*self.notes, *remarks])))

    def _prepare(self, instructions: Sequence[Instruction]) -> None:
        """Make every rule now, so that a faulty one is refused before any work is done."""
        for line in instructions:
            if line.flow.enabled:
                if line.kind in (RULE, IF):
                    self._prepare_rule(line)
                self._prepare(line.body + line.otherwise)

    def _prepare_rule(self, line: Instruction) -> None:
        grammar, name = self.grammar, line.name or str(len(self.rules) + 1)
        given = line.left, line.right, line.settings, grammar.tolerance, name, grammar.rounding, line.inside
        key = self.rule_keys[line] = self.memory.digest((given, line.attractor))
        self.rules[line] = self.memory.recall(
            ("rule", key), partial(make_rule, *given), lambda rule: len(rule.left) + len(rule.right)
        )

    def _in_order(self, instructions: Sequence[Instruction]) -> _Outcome:
        return max([self._run(instruction) for instruction in instructions], default=_Outcome.NOTHING)

    def _run(self, line: Instruction) -> _Outcome:
        if not line.flow.enabled:
            return _Outcome.NOTHING
        if not line.flow.until_no_match:
            return self._repeat(lambda: self._once(line), line.flow.repeat)
        self.open_loops.append(defaultdict(list))
        outcome = self._repeat(lambda: self._once(line), None)
        self.open_loops.pop()
        if line.kind == RULE and len(self._matches(line)):
            self.notes.append(f'Rule "{self.rules[line].name}" still matches, but stopped as it changes nothing more')
        return outcome

    def _repeat(self, action: Callable[[], _Outcome], times: int | None) -> _Outcome:
        best, idle = _Outcome.NOTHING, 0
        for _ in count() if times is None else range(times):
            outcome = action()
            best = max(best, outcome)
            idle = 0 if outcome == _Outcome.CHANGED else idle + 1
            if outcome == _Outcome.NOTHING or idle > _MOST_IDLE_TRIES:
                # Never UNLUCKY, or each outer loop would repeat all of these idle tries.
                return best if best == _Outcome.CHANGED else _Outcome.NOTHING
        return best

    def _once(self, line: Instruction) -> _Outcome:
        if self.grammar.steps is not None and len(self.steps) >= self.grammar.steps:
            raise _StepsUsedUp
        if self.steps and self.enough():
            raise _StepsUsedUp
        if line.kind == RULE:
            return self._apply(line)
        if line.kind == CHOICE:
            return self._choose(line.body)
        return self._in_order(line.otherwise if line.kind == IF and not len(self._matches(line)) else line.body)

    def _choose(self, alternatives: Sequence[Instruction]) -> _Outcome:
        # Exponential waiting times put the alternatives in the order of weighted draws without replacement.
        waits = [(self.random.exponential() / a.flow.weight, a) for a in alternatives if a.flow.weight > 0]
        best = _Outcome.NOTHING
        for _, alternative in sorted(waits, key=lambda pair: pair[0]):
            best = max(best, self._run(alternative))
            if best == _Outcome.CHANGED:
                break
        return best

    def _matches(self, line: Instruction) -> Matches:
        if line not in self.found:
            rule = self.rules[line]
            self._report(0, rule)
            find = partial(
                rule.matches, self.design, lambda share: self._report(_SEARCH_SHARE * share, rule), seed=self.random
            )
            with naming_the_pin("Pin Ends, or ends = true", line.settings):
                key = "matches", self.design_key, self.rule_keys[line]
                matches = find() if line.settings.family == "random" else self.memory.recall(key, find, _weight)
            self.found[line] = matches
            if matches.known_near and not self.steps and line.settings.where in ("all", "disjoint"):
                self.notes.append(f'Rule "{rule.name}": {on_near_misses(matches.known_near, _NEAR_SWITCH)}')
        return self.found[line]

    def _apply(self, line: Instruction) -> _Outcome:
        random_state = self.random.bit_generator.state if is_random(line.settings) else None
        if line.settings.family == "random":
            # Each try draws its own members.
            self.found.pop(line, None)
        rule, matches = self.rules[line], self._matches(line)
        if not len(matches):
            return _Outcome.NOTHING
        self._report(_SEARCH_SHARE, rule)
        with within(f'Rule "{rule.name}"'):
            situation = Situation(len(self.steps), line.attractor)
            placing = placing_of(matches, line.settings, self.random, None, situation)
        self._refuse_runaway(rule, len(placing.matches))
        key = self.memory.digest((self.design_key, self.rule_keys[line], random_state))
        result = self.memory.recall(("design", key), partial(self._changed, rule, placing), lambda s: len(s or ()))
        if result is None:
            return _Outcome.UNLUCKY if is_random(line.settings) else _Outcome.NOTHING
        self._refuse_stalling(rule, len(matches))
        self.design, self.design_key, self.found, self.kept = result, key, {}, self.kept + len(result)
        self.steps.append(Step(rule.name, placing.matches.matrices, result))
        return _Outcome.CHANGED

    def _changed(self, rule: Rule, placing: Placing) -> Shape | None:
        """The design after a step; None if that changes nothing."""
        # Recalled matches refer to an equal design from an earlier run. `apply_at` reuses them only for that object.
        (chosen, sizes, turns), design = placing, placing.matches.design
        result = rule.apply_at(design, chosen, sizes=sizes, turns=turns) if len(chosen) else design
        return None if result is design or (len(result) == len(design) and result == design) else result

    def _refuse_runaway(self, rule: Rule, places: int) -> None:
        added = len(self.design) - len(self.start) + places * max(len(rule.right) - len(rule.left), 0)
        if added > self.grammar.max_elements:
            raise GeometryError(
                f'Rule "{rule.name}" runs away: by step {len(self.steps) + 1} it would add {added:,} elements, and '
                f"the cap is {self.grammar.max_elements:,}. Use fewer steps or a min scale, or raise max elements"
            )
        if self.kept > _MAX_KEPT:
            raise GeometryError(
                f'Rule "{rule.name}" runs away: its {len(self.steps):,} steps hold more than {_MAX_KEPT:,} elements. '
                "Use fewer steps, or replace all matches at once"
            )

    def _refuse_stalling(self, rule: Rule, matches: int) -> None:
        for history in (loop[rule] for loop in self.open_loops):
            history.append(matches)
            if len(history) > MAX_STALLED_STEPS and matches >= history[-1 - MAX_STALLED_STEPS]:
                raise GeometryError(
                    f'Rule "{rule.name}" runs away: after {MAX_STALLED_STEPS} more steps it has no fewer matches. '
                    "Give it a number of repeats instead of until no match, or a range of scale"
                )

    def _report(self, share: float, rule: Rule) -> None:
        done = len(self.steps)
        overall = (done + share) / self.expected if done < self.expected < np.inf else share
        self.progress(overall, f"Step {done + 1}: {rule.name}")

    def _why_nothing_happened(self) -> str:
        tried = [line for _, line in outline(self.grammar.instructions) if line in self.found]
        if not tried:
            return "No rule ran: add one, or turn one on"
        matched = [line for line in tried if line.kind == RULE and len(self.found[line])]
        if matched:
            name = self.rules[matched[0]].name
            return f'Rule "{name}" matches but changes nothing: make its right side differ from its left side'
        near = self.found[tried[0]].known_near
        advice = (
            on_near_misses(near, _NEAR_SWITCH)
            if near
            else advice_on_no_match(tried[0].left, self.start, tried[0].settings)
        )
        return f'Rule "{self.rules[tried[0]].name}" finds no match. {advice}'
