"""The three steps that build a live repeat."""

from dataclasses import replace
from typing import NamedTuple

import bpy
import numpy as np

from ....geometry.base.arrays import apply_matrix, to_points
from ....geometry.base.errors import GeometryError
from ....geometry.base.notes import collected_notes
from ....geometry.ornaments.repeat.design import Repeat, make_repeat
from ....geometry.parameters.repeat import RepeatParameters
from ....geometry.planar.chaining import chains_of_drawing
from ....geometry.planar.drawing import Drawing
from ...live.job import Build
from ...live.ornament import Result, Write
from ...live.properties import read_parameters
from ...rules import slots
from ...scene.marks import packed_marks
from ...scene.reading import read_drawing
from ...scene.spline_writing import draft_drawing
from ..grammar.label_slots import assignment_for
from ..tiles import painted

_FLAT = np.diag([1.0, 1, 0, 1])
_PREVIEWED_CELLS = 12


class Recipe(NamedTuple):
    """The motif and the outline or the path, if they are drawn, as seen square on to the repeat's own XY plane."""

    parameters: RepeatParameters
    motif: Drawing | None
    guide: Drawing | None


def read(job: Build) -> Recipe:
    given = read_parameters(job.settings, RepeatParameters)
    guide = None if given.kind == "rosette" else _drawn(job, "guide", "path" if given.kind == "frieze" else "outline")
    return Recipe(given, _drawn(job, "source", "motif"), guide)


def _drawn(job: Build, slot: str, what: str) -> Drawing | None:
    if (block := slots.held(job.stored, slot)) is None:
        return None
    if isinstance(block, bpy.types.Object):
        job.required(block, what)
    placed = job.placed(obj for obj in slots.objects_of(block) if obj.data != job.data)
    placed = [item._replace(matrix=_FLAT @ item.matrix) for item in placed]
    drawing = painted(read_drawing(placed), placed)
    if not len(drawing) and not len(drawing.points):
        raise GeometryError(f"The {what} “{block.name}” has no lines: choose curves, text or loose edges")
    return drawing


def hurried(recipe: Recipe) -> Recipe:
    """A preview leaves motifs whole and unbent, and has at most `_PREVIEWED_CELLS` cells each way."""
    given = recipe.parameters
    columns, rows = min(given.columns, _PREVIEWED_CELLS), min(given.rows, _PREVIEWED_CELLS)
    return recipe._replace(parameters=replace(given, edge="whole", placing="rigid", columns=columns, rows=rows))


def evaluate(recipe: Recipe) -> Result[Repeat]:
    with collected_notes() as notes:
        made = make_repeat(*recipe)
    groups = [chains.transformed(np.eye(4)) for chains in chains_of_drawing(made.drawing, made.drawing.joined())]
    return Result(made, groups, warning=". ".join(text for text in notes if text[0].isupper()))


def write(job: Build, result: Result[Repeat]) -> list[Write]:
    made, placement = result.value, job.placement
    placed = [chains.transformed(placement.matrix) for chains in result.chains]
    draft = draft_drawing(job.curve, made.drawing, placement.matrix, placement.radius, placed)
    assignment = assignment_for(job.curve, draft, job.discards_edits)
    guides = {
        name: apply_matrix(placement.matrix, np.pad(to_points(lines), [(0, 0), (0, 0), (0, 1)]))
        for name, lines in made.guides()._asdict().items()
    }
    pitches = made.pitches and [pitch * float(placement.scales[0]) for pitch in made.pitches]
    job.figures.update(copies=made.copies, pitches=pitches, guides=packed_marks(**guides))
    job.figures.update(in_use={"height": abs(made.symmetry.up)})
    return [Write(job.data, lambda data: assignment.commit(draft, data))]
