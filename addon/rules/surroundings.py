"""Reading what a rule needs besides its sides: the outline that holds its matches, and its attractor."""

from collections.abc import Callable

import numpy as np
from bpy.types import Collection, Object

from ...geometry.base.arrays import Floats
from ...geometry.base.errors import GeometryError
from ...geometry.planar.drawing import Drawing
from ...geometry.planar.plane import flattened
from ..live.job import placed_at
from ..live.moment import Moment
from ..scene.recalling import recalled_drawing
from .sides import is_empty
from .slots import objects_of

Block = Object | Collection | None
MatrixOf = Callable[[Object], Floats]

_NOTHING = Drawing.from_arrays()


def read_outline(block: Block, moment: Moment, matrix_of: MatrixOf, frame: Floats) -> Drawing:
    """The curves as they are seen on the plane of a design; nothing if there is no block."""
    drawing = _seen_on(block, moment, matrix_of, frame)
    if block is not None and not len(drawing):
        raise GeometryError(f"“{block.name}” has no curves for the matches to lie inside: choose a closed curve")
    return drawing


def read_attractor(block: Block, moment: Moment, matrix_of: MatrixOf, frame: Floats) -> Drawing:
    """The same, with the origin of an object that has no curves, such as an empty, as a point."""
    drawing = _seen_on(block, moment, matrix_of, frame)
    if block is None or not is_empty(drawing):
        return drawing
    members = block.all_objects if isinstance(block, Collection) else [block]
    return Drawing.from_arrays(points=flattened(np.reshape([matrix_of(obj)[:3, 3] for obj in members], (-1, 3)), frame))


def _seen_on(block: Block, moment: Moment, matrix_of: MatrixOf, frame: Floats) -> Drawing:
    placed = [placed_at(moment, obj, matrix_of(obj)) for obj in objects_of(block)]
    if not placed or block is None:
        return _NOTHING
    read = recalled_drawing(placed, f"The curves of “{block.name}”", frame)
    return read.drawing.transformed((np.linalg.inv(frame) @ read.frame)[np.ix_([0, 1, 3], [0, 1, 3])])
