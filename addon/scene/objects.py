"""Adding objects to the scene."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy
from mathutils import Matrix

from ...geometry.base.errors import GeometryError

_KINDS = ("objects", "curves", "meshes", "materials", "collections")


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """If the block fails, remove the objects, data, materials and collections that it made."""
    before = {block.session_uid for kind in _KINDS for block in getattr(bpy.data, kind)}
    try:
        yield
    except BaseException:
        bpy.data.batch_remove([b for kind in _KINDS for b in getattr(bpy.data, kind) if b.session_uid not in before])
        raise


def new_object(context: Any, name: str, data_type: str | None, matrix: Any = None) -> Any:
    """A new object in the active collection, at `matrix` (4 × 4) or else at the 3D cursor.

    `data_type` is "CURVE" (2D and unfilled until its splines leave the plane), "SURFACE", "MESH", or None for an empty.
    """
    data: Any = None
    if data_type == "MESH":
        data = bpy.data.meshes.new(name)
    elif data_type == "SURFACE":
        data = bpy.data.curves.new(name, "SURFACE")
        data.dimensions, data.resolution_u, data.resolution_v = "3D", 6, 8
    elif data_type == "CURVE":
        data = bpy.data.curves.new(name, "CURVE")
        data.dimensions, data.fill_mode, data.resolution_u = "2D", "NONE", 16
    obj = bpy.data.objects.new(name, data)
    place = Matrix.Translation(context.scene.cursor.location) if matrix is None else Matrix([list(r) for r in matrix])
    obj.matrix_world = place
    context.collection.objects.link(obj)
    return obj


def make_data_own(obj: bpy.types.Object) -> None:
    """Give an object a copy of its data, if it shares that with linked duplicates."""
    if (data := obj.data) and data.users - data.use_fake_user > 1:
        obj.data = data.copy()


def leave_edit_mode(context: Any) -> None:
    """Go to object mode, from whichever mode."""
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")


def select_only(context: Any, obj: Any) -> None:
    """Make `obj` active and the only selected object, in object mode."""
    leave_edit_mode(context)
    for other in context.selected_objects:
        other.select_set(False)
    context.view_layer.update()
    if obj.name in context.view_layer.objects:
        obj.select_set(True)
        context.view_layer.objects.active = obj


def edit(context: bpy.types.Context, obj: bpy.types.Object, role: str) -> None:
    """Select an input alone and enter Edit Mode, unless it is live and so is edited through its panel."""
    if context.view_layer is None or obj.name not in context.view_layer.objects or obj.hide_viewport:
        raise GeometryError(f"The {role} “{obj.name}” is switched off in this view layer: show it first")
    obj.hide_set(False)
    select_only(context, obj)
    if not (obj.data and obj.data.is_property_set("arabesque")):
        bpy.ops.object.mode_set(mode="EDIT")
