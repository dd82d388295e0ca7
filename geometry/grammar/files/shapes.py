"""Shapes as a grammar file states them: figures, named shapes and drawings in files, placed and repeated."""

import cmath
import math
import re
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ...base.arrays import Floats, to_points
from ...base.errors import GeometryError
from ...base.limits import MAX_ELEMENTS, MAX_NESTING, check_limit
from ...formats import read_drawing
from ...planar.drawing import Drawing, Label
from . import values
from .figures import FIGURES, Table

_SOURCES = ("shape", "file")
_MODIFIERS = ("scale", "turn", "at", "mirror", "around", "grid", "spacing", "layer", "color")
_MOST_COPIES = 100_000
_REMEDY = "repeat the shape fewer times"


class Shapes:
    """Draws the shapes of one file. `place(name)` says where a named shape stands, for refusals."""

    def __init__(
        self,
        named: Table,
        colors: Mapping[str, str],
        folder: Path,
        place: Callable[[str], AbstractContextManager[None]],
    ) -> None:
        self._named, self._colors, self._folder, self._place = named, colors, folder, place
        self._drawn: dict[tuple[str, bool], Drawing] = {}
        self._open: list[Any] = []

    def draw(self, value: Any, in_rule: bool = True) -> Drawing:
        """A name, a table, or a list of those. In a rule, a file's plain black and its only layer are no labels."""
        if len(self._open) > MAX_NESTING:
            raise GeometryError(f"Shapes are nested more than {MAX_NESTING} deep: nest them less")
        self._open.append(value)
        try:
            if isinstance(value, str):
                return self._by_name(value, in_rule)
            return self._part(value, in_rule) if isinstance(value, dict) else self._parts(value, in_rule)
        finally:
            self._open.pop()

    def _parts(self, value: Any, in_rule: bool) -> Drawing:
        drawings, elements = [], 0
        for place, part in enumerate(
            values.items(value, "a shape's name, a figure such as { circle = 10 }, or a list")
        ):
            with values.within(f"part {place + 1}"):
                drawings.append(self.draw(part, in_rule))
                elements += len(drawings[-1]) + len(drawings[-1].points)
                check_limit(elements, MAX_ELEMENTS, "elements", _REMEDY)
        return Drawing.combined(drawings)

    def _by_name(self, name: str, in_rule: bool) -> Drawing:
        if (name, in_rule) not in self._drawn:
            if name in self._open[:-1]:
                raise GeometryError(f"The shape {values.shown(name)} is made of itself: break the loop")
            if name in self._named:
                with self._place(name):
                    drawing = self.draw(self._named[name], in_rule)
            elif Path(name).suffix:
                drawing = self._from_file(name, in_rule)
            else:
                raise GeometryError(
                    f"No shape under [shapes] is called {values.shown(name)}. {values.suggestion(name, self._named)}"
                )
            self._drawn[name, in_rule] = drawing
        return self._drawn[name, in_rule]

    def _from_file(self, name: str, in_rule: bool) -> Drawing:
        drawing = replace(read_drawing(self._folder / name.replace("\\", "/")), paths=None)
        if not len(drawing) and not len(drawing.points):
            raise GeometryError(f"{name} holds no curves. For an empty shape write []")
        return unlabelled_where_plain(drawing) if in_rule else drawing

    def _part(self, table: Table, in_rule: bool) -> Drawing:
        kinds = [key for key in table if key in FIGURES or key in _SOURCES]
        if len(kinds) > 1:
            raise GeometryError(f"A part is one figure, not {' and '.join(kinds)}: list them as [{{ … }}, {{ … }}]")
        if not kinds:
            odd = next((key for key in table if key not in _MODIFIERS), "")
            raise GeometryError(f"This part names no figure. {values.suggestion(odd, [*FIGURES, *_SOURCES])}")
        kind = kinds[0]
        values.refuse_unknown(table, [kind, *(FIGURES[kind].keys if kind in FIGURES else ()), *_MODIFIERS])
        with values.within(kind):
            if kind == "shape":
                drawing = self.draw(table[kind], in_rule)
            elif kind == "file":
                drawing = self._from_file(values.text(table[kind]), in_rule)
            else:
                drawing = replace(FIGURES[kind].draw(table[kind], table), paths=None)
        matrices = _placements(table)
        check_limit(len(matrices) * (len(drawing) + len(drawing.points)), MAX_ELEMENTS, "elements", _REMEDY)
        return _copies(self._labelled(drawing, table), matrices)

    def _labelled(self, drawing: Drawing, table: Table) -> Drawing:
        if "layer" not in table and "color" not in table:
            return drawing
        layer = values.text(table.get("layer", ""))
        return drawing.labelled(
            Label(layer, color(table["color"]) if "color" in table else self._colors.get(layer, ""))
        )


def color(value: Any) -> str:
    """A colour as "#rrggbb", from that or "#rgb"."""
    found = re.fullmatch(r"#?([0-9a-f]{3}|[0-9a-f]{6})", values.text(value).strip().lower())
    if not found:
        raise GeometryError(f'Write a colour as "#rrggbb", not {values.shown(value)}')
    return "#" + (found[1] if len(found[1]) == 6 else "".join(digit * 2 for digit in found[1]))


def unlabelled_where_plain(drawing: Drawing) -> Drawing:
    """Without the labels that a drawing program adds unasked: black, and a layer that is the only one."""
    layered = len({drawing.labels[k].layer for k in {*drawing.element_labels, *drawing.point_labels}}) > 1
    labels = [
        Label(old.layer if layered else "", "" if old.color == "#000000" else old.color) for old in drawing.labels
    ]
    return replace(drawing, labels=tuple(labels))


def _placements(table: Table) -> Floats:
    """The (k, 3, 3) transforms of a part's copies: scaled, turned, moved, mirrored, set round, and set in a grid."""
    with values.within("scale"):
        given = table.get("scale", 1)
        x, y = map(values.number, values.items(given if isinstance(given, list) else [given] * 2, "[x, y]", 2, 2))
        if x * y == 0:
            raise GeometryError("A scale of 0 leaves nothing: use another")
    with values.within("turn"):
        turn = math.radians(values.number(table.get("turn", 0)))
    with values.within("at"):
        matrices = _motions(cmath.rect(1, turn), values.point(table.get("at", [0, 0]))) @ np.diag([x, y, 1])
    with values.within("mirror"):
        if values.flag(table.get("mirror", False)):
            matrices = np.concatenate([matrices, np.diag([-1, 1, 1]) @ matrices])
    with values.within("around"):
        around = values.whole(table.get("around", 1), 1, _MOST_COPIES)
        matrices = (_motions(np.exp(2j * np.pi * np.arange(around) / around), 0)[:, None] @ matrices).reshape(-1, 3, 3)
    if "grid" not in table and "spacing" not in table:
        return matrices
    with values.within("grid"):
        return (_motions(1, _grid(table, len(matrices)))[:, None] @ matrices).reshape(-1, 3, 3)


def _grid(table: Table, copies: int) -> Any:
    if "grid" not in table or "spacing" not in table:
        raise GeometryError("Give both grid = [columns, rows] and spacing = [x, y]")
    columns, rows = (values.whole(n, 1, _MOST_COPIES) for n in values.items(table["grid"], "[columns, rows]", 2, 2))
    check_limit(columns * rows * copies, _MOST_COPIES, "copies", _REMEDY)
    spacing = values.point(table["spacing"] if isinstance(table["spacing"], list) else [table["spacing"]] * 2)
    across, up = np.arange(columns) - (columns - 1) / 2, np.arange(rows) - (rows - 1) / 2
    return (across * spacing.real + 1j * up[:, None] * spacing.imag).ravel()


def _motions(turns: Any, shifts: Any) -> Floats:
    turns, shifts = np.broadcast_arrays(np.atleast_1d(turns), shifts)
    matrices = np.tile(np.eye(3), (len(turns), 1, 1))
    matrices[:, :2] = to_points(np.array([turns, 1j * turns, shifts])).transpose(1, 2, 0)
    return matrices


def _copies(drawing: Drawing, matrices: Floats) -> Drawing:
    if len(matrices) == 1 and np.array_equal(matrices[0], np.eye(3)):
        return drawing
    return Drawing.combined([drawing.transformed(matrix) for matrix in matrices])
