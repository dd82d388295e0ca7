"""Telling the type checker what Blender's stubs leave open: they allow None for every pointer, and any kind of data."""

from typing import TypeVar, cast

from bpy.types import ID, Curve, Mesh, Object

T = TypeVar("T")
Block = TypeVar("Block", bound=ID)


def sure(value: T | None) -> T:
    """A pointer that Blender always sets, such as a context's scene."""
    return cast(T, value)


def original(block: Block | None) -> Block:
    """The block of which this may be an evaluated copy."""
    return sure(sure(block).original)


def curve_of(obj: Object) -> Curve:
    """The data of an object that is known to be a curve, a text or a surface."""
    return cast(Curve, obj.data)


def mesh_of(obj: Object) -> Mesh:
    """The data of an object that is known to be a mesh."""
    return cast(Mesh, obj.data)
