"""How rules are shown: each side in its colour, an arrow from the left to the right, and names above them."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
from bpy.types import Collection, Object

from ...geometry.base.arrays import Floats
from ...geometry.base.errors import GeometryError
from ..live.job import Build, placed_at
from ..live.moment import Moment
from ..rules import slots
from ..scene.state import Settings
from .handle import Display, arrows

Side = Object | Collection | None

# A side of more splines than this is a whole design, which needs no pointing out.
_MOST_SPLINES = 2_000


def display(job: Build) -> Display:
    """A grammar's start and rules, in its own space."""
    rules = {(slots.held(row, "left"), slots.held(row, "right")): row.name for row in job.stored.rules}
    into = np.linalg.pinv(job.moment.space(job.owner))
    start = slots.held(job.stored, "start")
    own_start = [("Start", start, None)] if getattr(start, "parent", None) == job.owner else []
    return _display_of([*own_start, *((name, *sides) for sides, name in rules.items())], job.moment, into)


def display_of_panel(panel: Settings, space: Floats) -> Display:
    """The rule of Find and Replace, in a space that a matrix takes to the world."""
    rule = "Find", slots.held(panel, "left"), slots.held(panel, "right")
    return _display_of([rule], Moment(), np.linalg.pinv(space), "Replace")


def _display_of(rules: Iterable[tuple[str, Side, Side]], moment: Moment, into: Floats, result: str = "") -> Display:
    shown = Display()
    for name, *sides in rules:
        boxes = [
            _draw_side(shown, side, style, moment, into) for side, style in zip(sides, ("part", "result"), strict=True)
        ]
        for text, box in zip((name, result), boxes, strict=True):
            if text and box is not None:
                shown.texts.append((text, np.array([box[:, 0].mean(), box[1, 1], box[:, 2].mean()])))
        if boxes[0] is not None and boxes[1] is not None:
            shown.lines.append(("part", _arrow_between(boxes[0], boxes[1])))
    return shown


def _draw_side(shown: Display, side: Side, style: str, moment: Moment, into: Floats) -> Floats | None:
    """Add a side's lines, unless it is being edited. Returns the corners of its box, if it can be seen."""
    every = []
    for obj in slots.objects_of(side):
        if obj.visible_get() and obj.type != "FONT" and len(getattr(obj.data, "splines", ())) <= _MOST_SPLINES:
            placed = placed_at(moment, obj, into @ moment.world(obj))
            with suppress(GeometryError):
                lines = [chains.transformed(placed.matrix).chords(12) for chains in placed.chains()]
                every += lines or [placed.points()]
                shown.lines += [("chosen" if obj.select_get() else style, rows) for rows in lines if obj.mode != "EDIT"]
    points = np.concatenate([np.zeros((0, 3)), *(rows.reshape(-1, 3) for rows in every)])
    return np.array([points.min(axis=0), points.max(axis=0)]) if len(points) else None


def _arrow_between(first: Floats, second: Floats) -> Floats:
    """An arrow in the gap between two boxes; none if they leave no gap."""
    start, way = first.mean(axis=0), second.mean(axis=0) - first.mean(axis=0)
    runs = np.abs(way) > 1e-3 * np.linalg.norm(way)
    leaving, arriving = (
        np.min(np.ptp(box, axis=0)[runs] / np.abs(2 * way[runs]), initial=1) for box in (first, second)
    )
    if (gap := 1 - leaving - arriving) <= 0:
        return np.zeros((0, 2, 3))
    ends = start + np.outer(leaving + gap * np.array([0.2, 0.8]), way)
    return arrows(ends[:1], ends[1:], min(0.2 * gap, 0.08) * float(np.linalg.norm(way)))
