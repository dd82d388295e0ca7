"""A live grammar's settings and curves as a `Grammar`, and the runs that are kept of it."""

import time
from dataclasses import replace
from typing import Any

import bpy

from ....geometry.base.arrays import Floats
from ....geometry.base.errors import GeometryError
from ....geometry.grammar.derivation import Derivation, Progress, derive_again, uses_the_seed
from ....geometry.grammar.files.values import within
from ....geometry.grammar.memory import Memory
from ....geometry.grammar.program import IF, RULE, Grammar, Instruction, from_outline
from ....geometry.parameters.rule import FlowParameters, GrammarParameters, RuleParameters
from ...live.job import Build
from ...live.properties import read_parameters
from ...live.results import digest
from ...rules import slots
from ...rules.sides import SideReader, bearable_tolerance, is_empty
from ...rules.surroundings import read_attractor, read_outline
from ...scene.reading import SceneDrawing

_MOST_REMEMBERED = 4
# A preview takes no further step after this many seconds.
_PREVIEW_TIME = 0.03
_derivations: dict[str, Derivation] = {}
_memory = Memory(digest)


def grammar_of(job: Build) -> tuple[Grammar, Floats]:
    """The grammar that an object's settings and curves state, and the frame of its plane in the object."""
    settings = job.settings
    reader = SideReader(settings.use_scale, job.moment, [job.owner])
    block = _present(job, slots.held(settings, "start"), "start shape")
    # New objects land in the active collection, which may well be the start shape's.
    names = *slots.SIDES, *slots.SURROUNDINGS
    sides = [obj for row in settings.rules for name in names for obj in slots.objects_of(slots.held(row, name))]
    start = replace(reader, ignored=[job.owner, *sides]).shape(block, "start shape")
    if is_empty(start.drawing):
        raise GeometryError("There is no start shape: choose a curve for Start, and draw in it")
    given = read_parameters(settings, GrammarParameters)
    lines, read = [], [start]
    for row in settings.rules:
        with within(f'Rule "{row.name}"'):
            lines.append((row.depth, _instruction(job, reader, row, read)))
    tolerance = bearable_tolerance(given.tolerance, read)
    grammar = Grammar(
        start.drawing,
        from_outline(lines),
        given.steps,
        given.seed,
        given.loop,
        tolerance,
        given.max_elements,
        rounding=given.rounding,
    )
    return grammar, start.frame


def _present(job: Build, block: Any, what: str) -> Any:
    return job.required(block, what) if isinstance(block, bpy.types.Object) else block


def _instruction(job: Build, reader: SideReader, row: Any, read: list[SceneDrawing]) -> Instruction:
    line = Instruction(row.kind.lower(), row.name, flow=read_parameters(row, FlowParameters))
    if line.kind not in (RULE, IF):
        return line
    try:
        left = _present(job, slots.held(row, "left"), "left side")
        right = _present(job, slots.held(row, "right"), "right side") if line.kind == RULE else None
        first, second = reader.sides(left, right)
        line = replace(line, left=first.drawing, right=second.drawing, settings=read_parameters(row, RuleParameters))
        where = job.moment, job.relative_matrix, read[0].frame
        inside = read_outline(_present(job, slots.held(row, "inside"), "outline"), *where)
        line = replace(
            line,
            inside=inside,
            attractor=read_attractor(_present(job, slots.held(row, "attractor"), "attractor"), *where),
        )
    except GeometryError:
        # Turning a rule off is how to carry on while it is unfinished.
        if row.enabled:
            raise
    else:
        read.append(first)
    return line


def without_idle_seed(grammar: Grammar) -> Grammar:
    """The same grammar, with the seed 0 if it makes no random choice: a change of seed then changes nothing."""
    return grammar if uses_the_seed(grammar) else replace(grammar, seed=0)


def derivation_of(grammar: Grammar, progress: Progress | None, is_preview: bool) -> Derivation:
    """The grammar's run, with all that it shares with earlier ones. A preview has the steps that are quick to make."""
    if known := recall(grammar):
        return known
    if is_preview:
        deadline = time.perf_counter() + _PREVIEW_TIME
        return derive_again(grammar, _memory, progress, lambda: time.perf_counter() > deadline)
    remember(grammar, derivation := derive_again(grammar, _memory, progress))
    return derivation


def _key(grammar: Grammar) -> str:
    return digest(replace(without_idle_seed(grammar), steps=None))


def recall(grammar: Grammar) -> Derivation | None:
    """The grammar's derivation, if a recent run holds it. So taking steps back runs nothing."""
    known, steps = _derivations.get(_key(grammar)), grammar.steps or 0
    if known is None or (steps > len(known.steps) and not known.finished):
        return None
    return known if steps >= len(known.steps) else Derivation(known.start, known.steps[:steps], False)


def remember(grammar: Grammar, derivation: Derivation) -> None:
    """Keep a run for `recall`."""
    _derivations[_key(grammar)] = derivation
    for key in list(_derivations)[:-_MOST_REMEMBERED]:
        del _derivations[key]
