"""What a live ornament depends on."""

from collections.abc import Iterator

from bpy.types import ID, Collection, Object

from ...geometry.base.errors import GeometryError
from ..scene.state import Data, Settings, data_of, settings_of_data
from .ornament import ornament_of

# For each class of property group, the names of its pointers and of its lists.
_layouts: dict[type, tuple[list[str], list[str]]] = {}


def pointers_in(group: Settings, hidden: bool = False) -> Iterator[tuple[Settings, str]]:
    """Each group and name of a pointer to an object or a collection, in a property group and in its lists.

    A pointer that is marked HIDDEN leads to no input, and comes only if `hidden` is set.
    """
    if type(group) not in _layouts:
        described = [p for p in group.bl_rna.properties if p.identifier != "rna_type"]
        _layouts[type(group)] = (
            [p.identifier for p in described if p.type == "POINTER"],
            [p.identifier for p in described if p.type == "COLLECTION"],
        )
    pointers, lists = _layouts[type(group)]
    yield from ((group, name) for name in pointers if hidden or not group.is_property_hidden(name))
    for name in lists:
        for item in getattr(group, name):
            yield from pointers_in(item, hidden)


def inputs_of(data: Data) -> list[ID]:
    """The objects and collections that a live ornament reads, each once; a collection brings its objects."""
    if (ornament := ornament_of(data)) is None:
        return []
    named = [block for group, name in pointers_in(settings_of_data(data)) if (block := getattr(group, name))]
    if further := ornament.further_inputs:
        named += [obj for block in named if isinstance(block, Object) for obj in further(block)]
    members = [obj for block in named if isinstance(block, Collection) for obj in block.all_objects]
    # A result that lies in the collection that it reads is no input of its own.
    return list(dict.fromkeys([*named, *(obj for obj in members if obj.data != data)]))


def input_objects(data: Data) -> list[Object]:
    """The objects among a live ornament's inputs."""
    return [block for block in inputs_of(data) if isinstance(block, Object)]


def refuse_loops(data: Data) -> None:
    """Refuse an ornament that is built from itself, directly or through others."""
    seen, waiting = set(), [data]
    while waiting:
        for block in inputs_of(waiting.pop()):
            source = data_of(block)
            if source == data:
                raise GeometryError(f"“{block.name}” would be built from itself: choose another input")
            if source is not None and source not in seen:
                seen.add(source)
                waiting.append(source)
