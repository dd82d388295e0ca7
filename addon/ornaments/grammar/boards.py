"""Putting grammars into the scene: their rules as curves beside the result, and their sheets below it."""

from collections.abc import Mapping
from typing import Any

import bpy
import numpy as np
from bpy.types import Object
from mathutils import Matrix

from ....geometry.base.arrays import Floats, apply_matrix
from ....geometry.base.limits import MAX_STEPS
from ....geometry.grammar.derivation import derive
from ....geometry.grammar.files.reader import library_grammar
from ....geometry.grammar.program import IF, RULE, Grammar, Instruction, most_steps, outline
from ....geometry.grammar.rewriting import joined
from ....geometry.grammar.shape import Shape
from ....geometry.grammar.sheets import common_bounds, grid_offsets
from ....geometry.parameters.rule import GrammarParameters, RuleParameters
from ....geometry.planar.drawing import Drawing
from ... import live
from ...live.moment import Moment, carry, placement_matrix, stretch_of, world_matrix
from ...live.parts import delete_parts
from ...live.properties import read_parameters, title, write_parameters
from ...rules import editing, slots
from ...rules.sides import SideReader, inverse, is_empty, is_scaled, read_design
from ...rules.surroundings import read_attractor, read_outline
from ...scene.narrowing import curve_of
from ...scene.placement import placement_of
from ...scene.reading import Placed, read_drawing
from ...scene.state import settings_of_data

Row = list[Any]
# The steps given to a grammar whose rules set no limit.
_OPEN_ENDED_STEPS = 1000
# A rule's side takes this share of its cell, which leaves room above it for the name.
_SIDE_IN_CELL = 0.62
_ON_A_SHEET = "arabesque_sheet_of"
# The curve settings that a sheet's designs take from their grammar.
_FINISH = ("dimensions", "fill_mode", "extrude", "bevel_depth", "bevel_resolution", "resolution_u")


def set_up(context: Any, obj: Any, grammar: Grammar, scale: float) -> list[Row]:
    """Give a new live grammar its settings and curves, `scale` units per millimetre. Returns the curves in rows."""
    grammar, settings = grammar.scaled(scale), obj.data.arabesque.grammar
    steps, loop = grammar.steps, grammar.loop
    if steps is None:
        most = most_steps(grammar.instructions)
        steps, loop = int(min(most, MAX_STEPS)) if np.isfinite(most) else _OPEN_ENDED_STEPS, False
    write_parameters(
        settings,
        GrammarParameters(steps, grammar.seed, loop, grammar.tolerance, grammar.max_elements, grammar.rounding),
    )
    settings.about = grammar.about
    collection = _new_collection(context, f"{obj.name} Rules")

    def side(name: str, drawing: Drawing) -> Any:
        if is_empty(drawing):
            return None
        made = editing.new_side(context, name, drawing, np.eye(4))
        editing.move_to(made, [collection])
        carry(obj, made)
        return made

    start = side("Start", grammar.start)
    settings.start = start or settings.start
    rows: dict[Any, Row] = {None: [start]} if start else {}
    around: dict[Instruction, Row] = {}
    for depth, line in outline(grammar.instructions):
        row = settings.rules.add()
        row.name, row.kind, row.depth = line.name or title(line.kind), line.kind.upper(), depth
        write_parameters(row, line.settings)
        write_parameters(row, line.flow)
        if line.kind in (RULE, IF):
            if line not in rows:
                rows[line] = [side(line.name, line.left), side(f"{line.name} →", line.right)]
                around[line] = [side(f"{line.name} {title(name)}", getattr(line, name)) for name in slots.SURROUNDINGS]
            (row.left, row.right), (row.inside, row.attractor) = rows[line], around[line]
    return list(rows.values())


def take_from_library(context: bpy.types.Context, obj: bpy.types.Object, name: str) -> None:
    """Give a live grammar the start and the rules of one in the library, at its own size. Its own curves go."""
    data, grammar = curve_of(obj), library_grammar(name)
    size = np.ptp(_box_of([obj]), axis=0).max() / placement_of(data).scales.max()
    scale = (size or 1.0) / np.ptp(derive(grammar).design.bounds(), axis=0).max()
    delete_parts(obj)
    settings = settings_of_data(data)
    settings.rules.clear()
    settings.active, settings.use_scale = 0, False
    slots.hold(settings, "start", None)
    rows = set_up(context, obj, grammar, float(scale))
    live.refresh(data)
    arrange(obj, rows)


def _box_of(objects: Row) -> tuple[Floats, Floats]:
    return read_drawing([Placed(obj, np.eye(4)) for obj in objects if obj], "The curves").drawing.bounds()


def arrange(obj: Any, rows: list[Row]) -> None:
    """Set rows of curves to the left of a live grammar. Each is scaled to fit, which is no part of its rule."""
    low, high = _box_of([obj] if len(obj.data.splines) else rows[0])
    cell = ((high - low).max() or 1.0) / min(max(len(rows), 3), 6)
    x, y = low[0] - 2.6 * cell, (low[1] + high[1] + (len(rows) - 1) * cell) / 2
    for number, row in enumerate(rows):
        low, high = _box_of(row)
        fit = _SIDE_IN_CELL * cell / ((high - low).max() or cell)
        for place, side in enumerate(row):
            if side:
                origin = np.array([x + 1.5 * place * cell, y - number * cell]) - fit * (low + high) / 2
                side.matrix_basis = Matrix(editing.shifted(np.eye(4), origin, fit).tolist())


def start_from(context: Any, obj: Any, start: Any, panel: Any) -> None:
    """Make a new live grammar start from a design, with the panel's rule or else a new one, and set it below that."""
    settings = obj.data.arabesque.grammar
    left, right = slots.held(panel, "left"), slots.held(panel, "right")
    design = read_design(start, left, right)
    slots.hold(settings, "start", start)
    is_object = isinstance(start, bpy.types.Object)
    settings.use_scale = panel.use_scale or (is_object and is_scaled(start))
    settings.tolerance, settings.rounding = panel.tolerance, panel.rounding
    row = settings.rules.add()
    row.name = "Rule 1"
    made: tuple[bpy.types.Object, ...] = ()
    if left:
        write_parameters(row, read_parameters(panel, RuleParameters))
    else:
        made = left, right = editing.new_pair(context, design.drawing, design)
    slots.hold(row, "left", left)
    slots.hold(row, "right", right)
    low, high = design.drawing.bounds()
    place = np.eye(4)
    if is_object:
        place = world_matrix(start)
        place[:3, :3] = place[:3, :3] @ np.linalg.pinv(stretch_of(place))
    drop = (high - low)[1] + 0.4 * (high - low).max()
    place[:3, 3] -= design.frame[:3, 1] * drop
    # The result stands below the design, and so must what the rule is measured against.
    for name, reader in zip(slots.SURROUNDINGS, (read_outline, read_attractor), strict=True):
        if left and (block := slots.held(panel, name)):
            drawing = reader(block, Moment(), world_matrix, design.frame)
            made += (editing.new_side(context, title(name), drawing, editing.shifted(design.frame, (0, -drop))),)
            slots.hold(row, name, made[-1])
    obj.matrix_world = Matrix(place.tolist())
    for side in made:
        _hand_to(obj, side)


def _hand_to(obj: bpy.types.Object, side: bpy.types.Object, at_own_scale: bool = False) -> bpy.types.Object:
    """Have a grammar carry a new side, where that stands. `at_own_scale` gives it the grammar's scale as well."""
    matrix = inverse(Moment().space(obj)) @ world_matrix(side)
    if at_own_scale:
        matrix[:3, :3] = matrix[:3, :3] @ np.linalg.pinv(stretch_of(matrix))
    carry(obj, side)
    side.matrix_basis = Matrix(matrix.tolist())
    return side


def new_sides(context: Any, obj: Any, both: bool) -> list[Any]:
    """A left side for a new rule, and an equal right one if `both`: copies of the last left side, or of the start."""
    settings = obj.data.arabesque.grammar
    lefts = [slots.held(row, "left") for row in settings.rules]
    source = next(filter(None, reversed(lefts)), slots.held(settings, "start"))
    seen = read_design(source)
    shape = SideReader(settings.use_scale).shape(source, "shape").drawing
    shape = editing.centred(shape, np.mean(shape.bounds(), axis=0))
    fit = 1.0 if settings.use_scale or not shape.size() else seen.drawing.size() / shape.size()
    low, high = seen.drawing.bounds()
    places = (low + high) / 2 + ((high - low).max() or 1.0) * np.array([[0, -1.5], [2, -1.5]])
    return [
        _hand_to(
            obj, editing.new_side(context, name, shape, editing.shifted(seen.frame, place, fit)), settings.use_scale
        )
        for name, place in zip(("Find", "Replace")[: 1 + both], places, strict=False)
    ]


def _new_collection(context: Any, name: str) -> Any:
    collection = bpy.data.collections.new(name)
    context.collection.children.link(collection)
    return collection


def lay_out(context: Any, obj: Any, frame: Floats, designs: Mapping[str, Shape], kind: str, columns: int) -> None:
    """Put named designs in rows, as static curves in a new collection, below a live grammar and any earlier sheets."""
    shapes = list(designs.values())
    low, high = common_bounds(shapes)
    plane = world_matrix(obj) @ placement_matrix(obj) @ frame
    offsets = grid_offsets(shapes, columns)
    left, right = low[0] + offsets[:, 0].min(), high[0] + offsets[:, 0].max()
    earlier = (_corners(other, plane) for other in context.scene.objects if _ON_A_SHEET in other)
    floor = min([low[1], *(box[:, 1].min() for box in earlier if box[:, 0].min() <= right and box[:, 0].max() >= left)])
    offsets = offsets + np.array([0, floor - high[1] - 0.5 * (high - low).max()])
    collection = _new_collection(context, f"{obj.name} {kind}")
    for (name, shape), offset in zip(designs.items(), offsets, strict=True):
        made = editing.new_curve(context, name, joined(shape), editing.shifted(plane, offset))
        for setting in _FINISH:
            setattr(made.data, setting, getattr(obj.data, setting))
        if not made.data.materials and obj.data.materials:
            made.data.materials.append(obj.data.materials[0])
        made.show_name, made[_ON_A_SHEET] = True, obj.name
        editing.move_to(made, [collection])


def _corners(obj: Object, plane: Floats) -> Floats:
    return apply_matrix(inverse(plane) @ world_matrix(obj), np.array(obj.bound_box))
