"""The scene at one frame, as a viewport or a render sees it: where objects are, and what they hold."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import ID, Depsgraph, Object, Scene
from mathutils import Matrix

from ...geometry.base.arrays import Floats
from ...geometry.base.errors import GeometryError
from ..scene.narrowing import Block, original, sure
from ..scene.placement import placement_of
from ..scene.state import Data, data_of
from .ornament import ornament_of

# How far a few operations in float32 may move a matrix's entries, as a share of their size.
_MATRIX_NOISE = 1e-6
# A matrix with a greater condition number counts as flattening its space.
_WORST_CONDITION = 1e9
_MOST_REMEMBERED = 200_000


class _Remembered(NamedTuple):
    """A matrix, and the two world matrices from which it was last worked out."""

    matrix: Floats
    base: bytes
    other: bytes


_remembered: dict[tuple[int, int], _Remembered] = {}


class Moment:
    """The scene at one frame. Without a dependency graph it reads the originals, which hold the viewport's frame.

    A render leaves the originals as they are, and animates copies. `may_add` says whether objects may be made now: an
    undo does not take back what a handler adds.
    """

    def __init__(self, depsgraph: Depsgraph | None = None, may_add: bool | None = None) -> None:
        self.depsgraph = depsgraph
        self.may_add = depsgraph is None if may_add is None else may_add
        self.is_render = depsgraph is not None and depsgraph.mode == "RENDER"
        self._rewritten: set[Data] = set()
        self._spaces: dict[Object | None, Floats] = {}

    @property
    def scene(self) -> Scene:
        """The scene whose units count."""
        return sure((self.depsgraph or bpy.context).scene)

    def current(self, block: Block) -> Block:
        """An object or its data with its animated values. In Edit Mode, the original holds the edits."""
        block = original(block)
        animated = getattr(block, "animation_data", None) and not getattr(block, "is_editmode", False)
        return block.evaluated_get(self.depsgraph) if self.depsgraph and animated else block

    def evaluated(self, obj: Object) -> Object:
        """An object with its shape keys and modifiers applied."""
        if self.depsgraph and not self.is_render and data_of(original(obj)) in self._rewritten:
            self._rewritten.clear()
            self.depsgraph.update()
        return original(obj).evaluated_get(self.depsgraph or bpy.context.evaluated_depsgraph_get())

    def rewrote(self, data: Data) -> None:
        """Say that a result has changed since the scene was evaluated."""
        self._rewritten.add(data)
        self._spaces.clear()

    def is_present(self, obj: Object | None) -> bool:
        """Whether an object is in any collection."""
        return obj is not None and original(obj).session_uid in self._linked

    def users_of(self, data: Data) -> Sequence[Object]:
        """The objects that show a curve or a mesh, by name."""
        return self._users.get(data, ())

    def children_of(self, parent: Object) -> Sequence[Object]:
        """Like `Object.children`, which looks through every object each time."""
        return self._children.get(parent, ())

    def relinked(self) -> None:
        """Say that objects have been added or removed."""
        for name in ("_linked", "_users", "_children"):
            vars(self).pop(name, None)

    def world(self, obj: Object | None) -> Floats:
        """An object's 4 × 4 matrix, in double precision.

        Blender does not work it out for an object that is excluded or disabled, so it is done here where parents alone
        decide it.
        """
        if obj is None:
            return np.eye(4)
        obj = original(obj)
        if not follows_parent_alone(obj):
            return np.array((obj.evaluated_get(self.depsgraph) if self.depsgraph else obj).matrix_world, float)
        return self.world(obj.parent) @ self._local(obj) if obj.parent else self._local(obj)

    def space(self, obj: Object | None) -> Floats:
        """The matrix from an object's own space to the world. An ornament's own space outlasts applied transforms."""
        if obj not in self._spaces:
            self._spaces[obj] = self.world(obj) @ placement_matrix(obj)
        return self._spaces[obj].copy()

    def in_space_of(self, base: Object | None, obj: Object) -> Floats:
        """The matrix from an object to the own space of `base`. Moving the two together leaves it exactly as it was."""
        obj = original(obj)
        if base is None:
            return self.world(obj)
        if obj.parent == base and follows_parent_alone(obj):
            return np.linalg.solve(placement_matrix(base), self._local(obj))
        first, second = self.space(base), self.world(obj)
        if not np.linalg.cond(first[:3, :3]) < _WORST_CONDITION:
            raise GeometryError(f"“{base.name}” is scaled to nothing along an axis: give it a scale above 0")
        matrix = np.linalg.solve(first, second)
        noise = np.full((4, 4), _MATRIX_NOISE * np.abs(matrix[:3, :3]).max())
        reach = max(np.abs(first[:3, 3]).max(), np.abs(second[:3, 3]).max())
        noise[:, 3] = _MATRIX_NOISE * reach / np.linalg.norm(first[:3, :3], -2)
        key = base.session_uid, obj.session_uid
        return _steadied(key, _Remembered(matrix, first.tobytes(), second.tobytes()), noise)

    def in_parent(self, obj: Object) -> Floats:
        """The matrix from a child's space to its parent's data."""
        if follows_parent_alone(obj):
            return self._local(obj)
        return placement_matrix(obj.parent) @ self.in_space_of(obj.parent, obj)

    def carried(self, obj: Object) -> Floats:
        """An object's matrix in the ornament that carries it, whose scale and turn must not count twice; else in the
        world.
        """
        parent = original(obj).parent
        return self.in_space_of(parent if ornament_of(data_of(parent)) else None, obj)

    def stretch(self, obj: Object | None, matrix: Floats) -> Floats:
        """The scale and shear in an object's `matrix`, as a 4 × 4 matrix that turning leaves exactly as it was."""
        stretch, seen = np.eye(4), matrix.tobytes()
        stretch[:3, :3] = stretch_of(matrix)
        if np.abs(stretch - np.eye(4)).max() <= _MATRIX_NOISE or obj is None:
            return np.eye(4)
        noise = _MATRIX_NOISE * np.abs(stretch[:3, :3]).max()
        return _steadied((obj.session_uid, 0), _Remembered(stretch, seen, seen), noise)

    def _local(self, obj: Object) -> Floats:
        basis = np.array(self.current(obj).matrix_basis, float)
        return np.array(obj.matrix_parent_inverse, float) @ basis if obj.parent else basis

    @cached_property
    def _linked(self) -> set[int]:
        collections = [*bpy.data.collections, *(scene.collection for scene in bpy.data.scenes)]
        return {obj.session_uid for collection in collections for obj in collection.objects}

    @cached_property
    def _users(self) -> dict[ID | None, list[Object]]:
        return _objects_by("data")

    @cached_property
    def _children(self) -> dict[ID | None, list[Object]]:
        return _objects_by("parent")


def _objects_by(pointer: str) -> dict[ID | None, list[Object]]:
    groups: dict[ID | None, list[Object]] = {}
    for obj in bpy.data.objects:
        groups.setdefault(getattr(obj, pointer), []).append(obj)
    return groups


def world_matrix(obj: Object) -> Floats:
    """An object's 4 × 4 matrix at the viewport's frame, also if it is hidden."""
    return Moment().world(obj)


def follows_parent_alone(obj: Object) -> bool:
    """Whether an object's matrix is its parent's times its own."""
    on_path = obj.parent is not None and obj.parent.type == "CURVE" and getattr(obj.parent.data, "use_path", False)
    return obj.parent_type == "OBJECT" and not (obj.constraints or obj.rigid_body or on_path)


def stretch_of(matrix: Floats) -> Floats:
    """The 3 × 3 scale and shear that is left of a 4 × 4 matrix without its move and its turn."""
    _, sizes, axes = np.linalg.svd(matrix[:3, :3])
    return axes.T @ np.diag(sizes) @ axes


def _steadied(key: tuple[int, int], new: _Remembered, noise: Floats | float) -> Floats:
    """The matrix that was given last time, if the new one differs from it only by rounding.

    Where just one of the two objects has moved, the difference is meant, however small it is.
    """
    old = _remembered.get(key)
    if old and (old.base == new.base) == (old.other == new.other) and (np.abs(new.matrix - old.matrix) <= noise).all():
        new = new._replace(matrix=old.matrix)
    if len(_remembered) > _MOST_REMEMBERED:
        _remembered.clear()
    _remembered[key] = new
    return new.matrix.copy()


def placement_matrix(obj: Object | None) -> Floats:
    """The matrix of a live object's placement; for any other object, the identity."""
    data = data_of(obj)
    return placement_of(data).matrix if data and ornament_of(data) else np.eye(4)


def carry(ornament: Object, part: Object) -> None:
    """Make `part` a child whose location, rotation and scale count in the ornament's own space."""
    part.parent, part.matrix_parent_inverse = ornament, Matrix(placement_matrix(ornament).tolist())
