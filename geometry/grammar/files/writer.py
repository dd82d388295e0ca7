"""Writing a grammar as TOML, with its shapes inline."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import pairwise
from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...base.errors import GeometryError
from ...curves.arcs import ROTATION, START, SWEEP, A, B, is_whole
from ...formats.files import FilePath, write_whole
from ...parameters.fields import Parameters, settings_of
from ...parameters.rule import GrammarParameters
from ...planar.drawing import Drawing, Label
from ..program import CHOICE, IF, RULE, Grammar, Instruction
from . import FORMAT

Table = dict[str, Any]


def write_grammar(path: FilePath, grammar: Grammar, digits: int = 14) -> None:
    """Write the grammar's file, whole or not at all. Coordinates keep `digits` digits of their shape's extent."""
    write_whole(path, grammar_text(grammar, digits))


def grammar_text(grammar: Grammar, digits: int = 14) -> str:
    """The text of the grammar's file."""
    rules: dict[str, Table] = {}
    run = _entries(grammar.instructions, rules, digits)
    if not rules:
        raise GeometryError("The grammar has no rule to write: add one")
    top: Table = {"format": FORMAT if grammar.rounding else 1}
    top |= {key: getattr(grammar, key) for key in ("name", "about") if getattr(grammar, key)}
    if grammar.steps is not None:
        top["steps"] = grammar.steps
    settings = GrammarParameters(
        seed=grammar.seed, loop=grammar.loop, tolerance=grammar.tolerance, max_elements=grammar.max_elements
    )
    top |= _changed(settings, min(digits, 6))
    top["start"] = _parts(grammar.start, digits)
    if run != list(rules):
        top["run"] = run
    return "\n".join([_lines(top), *("[[rule]]\n" + _lines(rule) for rule in rules.values())])


def _entries(instructions: Sequence[Instruction], rules: dict[str, Table], digits: int) -> list[Any]:
    """The `run` list; the rules that it names are added to `rules`."""
    entries: list[Any] = []
    for line in instructions:
        if line.kind == RULE:
            sides = {"left": _parts(line.left, digits), "right": _parts(line.right, digits)}
            table = _changed(line.settings, digits) | _changed(line.flow, digits) | sides | _surroundings(line, digits)
            entries.append(_registered(line, table, rules))
            continue
        entry: Table = {"name": line.name} if line.name else {}
        if line.kind == IF:
            table = _changed(line.settings, digits) | {"left": _parts(line.left, digits)} | _surroundings(line, digits)
            entry = {"if": _registered(line, table, rules)}
            entry |= {"then": _entries(line.body, rules, digits), "else": _entries(line.otherwise, rules, digits)}
        else:
            entry["choose" if line.kind == CHOICE else "do"] = _entries(line.body, rules, digits)
        entries.append(entry | _changed(line.flow, digits))
    return entries


def _surroundings(line: Instruction, digits: int) -> Table:
    drawn = {"inside": _parts(line.inside, digits), "attractor": _parts(line.attractor, digits)}
    return {key: parts for key, parts in drawn.items() if parts}


def _registered(line: Instruction, table: Table, rules: dict[str, Table]) -> str:
    """Add the rule to `rules`, and return its name there. A number is appended if another rule has that name."""
    name = stem = line.name.strip() or "Rule"
    if not table["left"]:
        raise GeometryError(f'Rule "{name}" has an empty left side: give it the shape to look for, or remove it')
    number = 1
    while rules.setdefault(name, {"name": name} | table) != {"name": name} | table:
        number += 1
        name = f"{stem} {number}"
    return name


def _changed(parameters: Parameters, digits: int) -> Table:
    """The settings that are not at their defaults."""
    described = settings_of(parameters)
    given = {k: math.degrees(v) if described[k].unit == "angle" else v for k, v in asdict(parameters).items()}
    given = {k: float(f"{v:.{digits}g}") if isinstance(v, float) else v for k, v in given.items()}
    return {key: given[key] for key, setting in described.items() if given[key] != setting.default}


def _parts(drawing: Drawing, digits: int) -> list[Table]:
    reach = max(float(np.abs(drawing.bounds()).max()), 1e-100)
    decimals = digits - math.ceil(math.log10(reach))
    parts = []
    for figure, label in _figures(drawing):
        for key, value in figure.items():
            if key not in ("degree", "knots", "weights"):
                figure[key] = (np.round(value, digits - 2 if key in ("turn", "angles") else decimals) + 0.0).tolist()
        parts.append({k: v for k, v in (figure | asdict(label)).items() if k == "point" or v not in ("", 0, [0, 0])})
    return [part for part in parts if part.get("angles", [0, 1])[0] != part.get("angles", [0, 1])[1]]


def _figures(drawing: Drawing) -> Iterator[tuple[Table, Label]]:
    labels = [drawing.labels[index] for index in drawing.element_labels]
    segments, arcs, cubics, _ = np.cumsum(drawing.counts)
    for first, points in _runs(drawing.segments.reshape(-1, 2, 2), labels[:segments]):
        closed = len(points) > 3 and np.array_equal(points[0], points[-1])
        yield {"polygon": points[:-1]} if closed else {"line": points}, labels[first]
    for arc, label in zip(drawing.arcs, labels[segments:arcs], strict=True):
        is_circle = abs(arc[A] - arc[B]) <= 1e-12 * arc[A]
        figure: Table = (
            {"circle": arc[A]} if is_circle else {"ellipse": arc[A : B + 1], "turn": np.degrees(arc[ROTATION])}
        )
        if not is_whole(arc):
            figure["angles"] = np.degrees(arc[START] + arc[ROTATION] * is_circle + np.array([0, arc[SWEEP]]))
        yield figure | {"at": arc[:2]}, label
    for first, points in _runs(drawing.cubics, labels[arcs:cubics]):
        yield {"bezier": points}, labels[arcs + first]
    for curve, label in zip(drawing.curves, labels[cubics:], strict=True):
        details = {"degree": curve.degree, "knots": curve.knots.tolist(), "weights": curve.weights.tolist()}
        yield {"nurbs": curve.points} | details, label
    for point, index in zip(drawing.points, drawing.point_labels, strict=True):
        yield {"point": point}, drawing.labels[index]


def _runs(pieces: Floats, labels: Sequence[Label]) -> Iterator[tuple[int, Floats]]:
    """Each run of pieces that follow on from each other under one label: its first piece, and its control points."""
    apart = (pieces[1:, 0] != pieces[:-1, -1]).any(axis=1) | np.array([a != b for a, b in pairwise(labels)], bool)
    for first, end in pairwise([0, *(np.flatnonzero(apart) + 1), len(pieces)] if len(pieces) else []):
        yield first, np.concatenate([pieces[first, :1], pieces[first:end, 1:].reshape(-1, 2)])


def _lines(table: Table) -> str:
    lines = []
    for key, value in table.items():
        if isinstance(value, list) and len(value) > 1:
            lines.append(f"{key} = [\n" + "".join(f"  {_literal(item)},\n" for item in value) + "]\n")
        else:
            lines.append(f"{key} = {_literal(value)}\n")
    return "".join(lines)


def _literal(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_literal(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_literal, value)) + "]"
    if isinstance(value, float):
        return re.sub(r"\.0$", "", repr(float(value)))
    # JSON's strings, whole numbers and booleans are TOML's, except that TOML also escapes the delete character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
