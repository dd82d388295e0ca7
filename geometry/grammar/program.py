"""Grammars as values: a start shape, and instructions that say which rules run, in what order and how often."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from ..base.errors import GeometryError
from ..base.limits import MAX_NESTING
from ..parameters.rule import FlowParameters, GrammarParameters, RuleParameters
from ..planar.drawing import Drawing

RULE, GROUP, CHOICE, IF, ELSE = "rule", "group", "choice", "if", "else"
_NOTHING, _USUAL_RULE, _USUAL_FLOW = Drawing.from_arrays(), RuleParameters(), FlowParameters()


@dataclass(frozen=True, eq=False)
class Instruction:
    """One line of a grammar, with what is indented under it.

    A "rule" replaces `left` by `right`. A "group" runs its `body` in order, and a "choice" runs one member of it,
    drawn by weight from those that change something. An "if" runs its `body` if `left` is found, and else `otherwise`.
    The outline that matches must lie `inside`, and the `attractor`, are drawn in the design's frame.
    """

    kind: str = RULE
    name: str = ""
    left: Drawing = _NOTHING
    right: Drawing = _NOTHING
    settings: RuleParameters = _USUAL_RULE
    flow: FlowParameters = _USUAL_FLOW
    body: tuple["Instruction", ...] = ()
    otherwise: tuple["Instruction", ...] = ()
    inside: Drawing = _NOTHING
    attractor: Drawing = _NOTHING


@dataclass(frozen=True, eq=False)
class Grammar:
    """A start shape and its instructions. Without `steps` they run once; the rest is as in `GrammarParameters`."""

    start: Drawing
    instructions: tuple[Instruction, ...]
    steps: int | None = None
    seed: int = GrammarParameters.seed
    loop: bool = GrammarParameters.loop
    tolerance: float = GrammarParameters.tolerance
    max_elements: int = GrammarParameters.max_elements
    name: str = ""
    about: str = ""
    rounding: bool = GrammarParameters.rounding

    def __post_init__(self) -> None:
        GrammarParameters(0 if self.steps is None else self.steps, self.seed, True, self.tolerance, self.max_elements)

    def but(self, **changes: Any) -> "Grammar":
        """The same grammar with other values; a value of None changes nothing."""
        return replace(self, **{name: value for name, value in changes.items() if value is not None})

    def with_near_misses(self) -> "Grammar":
        """The same grammar, with every rule taking in its near misses."""

        @cache
        def loosened(line: Instruction) -> Instruction:
            body, otherwise = tuple(map(loosened, line.body)), tuple(map(loosened, line.otherwise))
            return replace(line, settings=replace(line.settings, near=True), body=body, otherwise=otherwise)

        return replace(self, instructions=tuple(map(loosened, self.instructions)))

    def scaled(self, factor: float) -> "Grammar":
        """The same grammar in other units."""
        matrix = [[factor, 0, 0], [0, factor, 0], [0, 0, 1]]

        # An instruction that stands in two places stays one.
        @cache
        def scale(line: Instruction) -> Instruction:
            names = "left", "right", "inside", "attractor"
            left, right, inside, attractor = (getattr(line, name).transformed(matrix) for name in names)
            body, otherwise = tuple(map(scale, line.body)), tuple(map(scale, line.otherwise))
            settings = line.settings.scaled(factor)
            return Instruction(
                line.kind, line.name, left, right, settings, line.flow, body, otherwise, inside, attractor
            )

        return replace(self, start=self.start.transformed(matrix), instructions=tuple(map(scale, self.instructions)))


def outline(instructions: Sequence[Instruction], depth: int = 0) -> Iterator[tuple[int, Instruction]]:
    """Every instruction with its depth, as an indented list shows them. An "else" line heads an `otherwise`."""
    for instruction in instructions:
        yield depth, instruction
        yield from outline(instruction.body, depth + 1)
        if instruction.otherwise:
            yield depth, Instruction(ELSE, "Otherwise")
            yield from outline(instruction.otherwise, depth + 1)


def from_outline(lines: Sequence[tuple[int, Instruction]], nesting: int = 0) -> tuple[Instruction, ...]:
    """The instructions that an indented list stands for. A rule holds nothing, however what follows is indented."""
    if nesting > MAX_NESTING:
        raise GeometryError(f"The rules are nested more than {MAX_NESTING} deep: indent them less")
    result: list[Instruction] = []
    place = 0
    while place < len(lines):
        depth, instruction = lines[place]
        end = place + 1
        while instruction.kind != RULE and end < len(lines) and lines[end][0] > depth:
            end += 1
        body = from_outline(lines[place + 1 : end], nesting + 1)
        if instruction.kind != ELSE:
            result.append(replace(instruction, body=body, otherwise=()))
        elif not result or result[-1].kind != IF:
            raise GeometryError(f'"{instruction.name}" must follow an If and its rules: move it there, or remove it')
        elif instruction.flow.enabled:
            result[-1] = replace(result[-1], otherwise=result[-1].otherwise + body)
        place = end
    return tuple(result)


def most_steps(instructions: Sequence[Instruction]) -> float:
    """The most steps that one pass can take: infinite if something runs until there is no match."""
    return sum(_most_steps(instruction) for instruction in instructions)


def _most_steps(instruction: Instruction) -> float:
    if not instruction.flow.enabled:
        return 0
    if instruction.flow.until_no_match:
        return float("inf")
    if instruction.kind == RULE:
        once = 1.0
    elif instruction.kind == CHOICE:
        once = max(map(_most_steps, instruction.body), default=0)
    else:
        once = max(most_steps(instruction.body), most_steps(instruction.otherwise))
    return once * instruction.flow.repeat if instruction.flow.repeat else 0
