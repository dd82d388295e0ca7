"""Reading designs, and the sides of rules."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

import bpy
import numpy as np

from ...geometry.base.arrays import Floats
from ...geometry.base.errors import GeometryError
from ...geometry.planar.drawing import Drawing
from ...geometry.planar.tolerance import COARSEST
from ..live.job import placed_at
from ..live.moment import Moment, stretch_of, world_matrix
from ..scene.narrowing import sure
from ..scene.reading import Placed, SceneDrawing, read_drawing
from ..scene.recalling import recalled_drawing
from .slots import objects_of


@dataclass(frozen=True)
class SideReader:
    """Reads shapes in their own frames, so that where they lie in the scene does not matter.

    An object's frame is its own. A collection's is that of its only top object, or else its instance offset. With
    `use_scale` an object's scale is part of its shape. Members of a collection that are `ignored` are left out.
    """

    use_scale: bool = False
    moment: Moment = field(default_factory=Moment)
    ignored: Collection[Any] = ()

    def shape(self, block: Any, what: str, guide: Floats | None = None) -> SceneDrawing:
        """An object's or a collection's curves. `what` is such as "left side"."""
        if block is not None and not isinstance(block, bpy.types.Collection) and not objects_of(block):
            raise GeometryError(f"The {what} “{block.name}” has no curves: choose a curve, or a mesh with loose edges")
        return recalled_drawing(self._placed(block), f"The curves of the {what} “{block and block.name}”", guide)

    def sides(self, left: Any, right: Any) -> tuple[SceneDrawing, SceneDrawing]:
        """The two sides of a rule, in one plane. No right side is an empty one."""
        if left is None:
            raise GeometryError("There is no shape to find: choose a left side, or use New Rule from Selection")
        first = self.shape(left, "left side")
        if is_empty(first.drawing):
            raise GeometryError(f"The left side “{left.name}” is empty: draw in it with curves or loose edges")
        second = self.shape(right, "right side", first.frame)
        if _has_only_faces(right, second.drawing):
            raise GeometryError(f"The right side “{right.name}” has no loose edges: delete its faces (Only Faces)")
        # A straight left side lies in many planes, of which the right side picks one.
        return self.shape(left, "left side", second.frame), second

    def _placed(self, block: Any) -> list[Placed]:
        members = objects_of(block)
        if isinstance(block, bpy.types.Collection):
            members = [obj for obj in block.all_objects if obj not in self.ignored]
        drawn = [obj for obj in members if objects_of(obj)]
        tops, moment = [obj for obj in members if obj.parent not in members], self.moment
        if len(tops) != 1:
            shift = np.eye(4)
            shift[:3, 3] = -np.array(getattr(block, "instance_offset", (0, 0, 0)))
            return [placed_at(moment, obj, shift @ moment.carried(obj)) for obj in drawn]
        (top,) = tops
        own = moment.stretch(top, moment.carried(top)) if self.use_scale else np.eye(4)
        return [placed_at(moment, obj, own @ self._within(top, obj)) for obj in drawn]

    def _within(self, top: bpy.types.Object, obj: bpy.types.Object) -> Floats:
        return np.eye(4) if obj == top else self._within(top, sure(obj.parent)) @ self.moment.in_parent(obj)


def _has_only_faces(right: Any, drawing: Drawing) -> bool:
    """Whether a side has faces and no lines. It looks drawn but is read as empty, and so would erase by surprise."""
    return is_empty(drawing) and any(obj.type == "MESH" and obj.data.polygons for obj in objects_of(right))


def is_scaled(obj: Any) -> bool:
    """Whether an object is seen at another size than its data has."""
    return not np.allclose(stretch_of(world_matrix(obj)), np.eye(3), atol=1e-5)


def inverse(matrix: Floats) -> Floats:
    """The inverse of an affine 4 × 4 matrix, also of one that flattens an object into a plane."""
    result = np.eye(4)
    result[:3, :3] = np.linalg.pinv(matrix[:3, :3], 1e-7)
    result[:3, 3] = -result[:3, :3] @ matrix[:3, 3]
    return result


def is_empty(drawing: Drawing) -> bool:
    """Whether there is neither an element nor a point."""
    return not len(drawing) and not len(drawing.points)


def read_design(block: Any, *sides: Any, moment: Moment | None = None) -> SceneDrawing:
    """A design as it is seen in the world. It is refused if one of the rule's `sides` is part of it."""
    members = objects_of(block)
    if not members:
        raise GeometryError("There is no design to search: select a curve object, or a mesh with loose edges")
    for obj in (obj for side in sides for obj in objects_of(side) if obj in members):
        raise GeometryError(
            f"“{obj.name}” is both the design and a side of the rule: select the design, or use a copy as the side"
        )
    moment = moment or Moment()
    placed = [placed_at(moment, obj) for obj in members]
    read = read_drawing(placed, f"The curves of “{block.name}”", placed[0].matrix)
    if is_empty(read.drawing):
        raise GeometryError(f"“{block.name}” has no curves or loose edges to search: select the design")
    return read


def bearable_tolerance(tolerance: float, drawings: Sequence[SceneDrawing]) -> float:
    """The tolerance, widened where float32 has already moved points by more."""
    return min(max([tolerance, *(read.relative_noise for read in drawings)]), COARSEST)
