"""Properties that hold a curve object, or a collection in its place."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import bpy
from bpy.props import BoolProperty, PointerProperty

from ...geometry.base.errors import GeometryError
from .. import live

C = TypeVar("C", bound=type)

DRAWABLE = ("CURVE", "FONT", "MESH")
SIDES = {
    "left": ("Find", "The shape to look for: the rule's left side"),
    "right": ("Replace", "What takes its place: the rule's right side. Leave it empty to erase"),
}
SURROUNDINGS = {
    "inside": ("Inside", "A closed curve: only what lies wholly inside it matches"),
    "attractor": ("Attractor", "The object or the curve from which distances are measured"),
}
OF_A_SEARCH = {
    "design": "design",
    "left": "left side",
    "right": "right side",
    "inside": "outline",
    "attractor": "attractor",
}
"""The slots of a search, in order, and what a refusal calls each."""
USE_SCALE: dict[str, Any] = {
    "name": "Object Scale",
    "description": "Read each side at the size at which it is seen, not as if its object's scale were 1",
}
# Scripts may name objects that they have never linked to a scene. These are not deleted ones.
_never_linked: set[int] = set()


def with_slots(**slots: tuple[str, str]) -> Callable[[C], C]:
    """For each name, with its label and tooltip: `NAME`, `NAME_collection` and the panel's `NAME_as_collection`."""

    def decorate(cls: C) -> C:
        for name, (label, text) in slots.items():
            shared: dict[str, Any] = {"name": label, "description": text, "update": live.changed}
            # Any object can attract, by its origin.
            poll: dict[str, Any] = {} if name == "attractor" else {"poll": _is_drawable}
            cls.__annotations__ |= {
                name: PointerProperty(type=bpy.types.Object, **poll, **shared),
                f"{name}_collection": PointerProperty(type=bpy.types.Collection, **shared),
                f"{name}_as_collection": _switch(name),
            }
        return cls

    return decorate


def _is_drawable(_owner: Any, obj: Any) -> bool:
    return obj.type in DRAWABLE


def _switch(name: str) -> Any:
    def switched(owner: Any, _context: Any) -> None:
        setattr(owner, name if getattr(owner, f"{name}_as_collection") else f"{name}_collection", None)

    return BoolProperty(
        name="Collection", description="Use a collection of curves", options={"HIDDEN"}, update=switched
    )


def held(owner: Any, name: str) -> Any:
    """The collection or the object in a slot, or None."""
    block = getattr(owner, f"{name}_collection") or getattr(owner, name)
    return block and block.original


def hold(owner: Any, name: str, block: Any) -> None:
    """Put a collection, an object or None in a slot."""
    if held(owner, name) != block:
        is_collection = isinstance(block, bpy.types.Collection)
        setattr(owner, f"{name}_as_collection", is_collection)
        setattr(owner, f"{name}_collection" if is_collection else name, block)


def draw_slot(layout: Any, owner: Any, name: str) -> Any:
    """The slot's field, with its switch between an object and a collection. Returns their row."""
    split = layout.split(factor=0.28)
    split.use_property_split, split.alignment = False, "RIGHT"
    split.label(text=owner.bl_rna.properties[name].name)
    row = split.row(align=True)
    as_collection = getattr(owner, f"{name}_as_collection") or getattr(owner, f"{name}_collection")
    row.prop(owner, f"{name}_collection" if as_collection else name, text="")
    row.prop(owner, f"{name}_as_collection", text="", icon="OUTLINER_COLLECTION")
    return row


def named(name: str, what: str, likely: Any = None) -> Any:
    """The object, or else the collection, of that name; None for no name. `likely` wins if it has the name."""
    if not name:
        return None
    block = likely if likely and likely.name == name else bpy.data.objects.get(name) or bpy.data.collections.get(name)
    if block is None:
        raise GeometryError(f"No object or collection is called “{name}”: give the name of the {what}")
    if not block.users:
        _never_linked.add(block.session_uid)
    return block


def refuse_deleted(blocks: Iterable[bpy.types.Object | bpy.types.Collection | None]) -> None:
    """Refuse an object that has been deleted, but lingers because a slot points to it."""
    for block in blocks:
        if (
            isinstance(block, bpy.types.Object)
            and not block.users_collection
            and block.session_uid not in _never_linked
        ):
            raise GeometryError(f"“{block.name}” was deleted or is in no collection: choose another, or undo")


def objects_of(block: Any) -> list[Any]:
    """The objects that a slot's content draws with."""
    members = [] if block is None else block.all_objects if isinstance(block, bpy.types.Collection) else [block]
    return [obj for obj in members if obj.type in DRAWABLE]
