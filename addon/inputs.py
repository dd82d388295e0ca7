"""What a live ornament depends on, and a digest that changes when any of that does."""

import hashlib
from collections.abc import Iterator
from typing import Any

import bpy

from ..geometry.errors import GeometryError
from .ornament import Build, ornament_of


def inputs_of(data: Any) -> list[Any]:
    """The objects and collections that a live ornament reads, each once; a collection brings its objects."""
    ornament = ornament_of(data)
    if ornament is None:
        return []
    settings = getattr(data.arabesque, ornament.name)
    found = [value for value in _values(settings) if isinstance(value, bpy.types.Object | bpy.types.Collection)]
    found += ornament.more_inputs(settings) if ornament.more_inputs else ()
    found += [obj for block in found if isinstance(block, bpy.types.Collection) for obj in block.all_objects]
    # A result that lies in the collection that it reads is no input of its own.
    own = [obj for obj in found if getattr(obj, "data", None) == data and obj not in _values(settings)]
    return [block for block in dict.fromkeys(found) if block not in own]


def refuse_loops(data: Any) -> None:
    """Refuse an ornament that is built, at any remove, from itself."""
    seen, waiting = set(), [data]
    while waiting:
        for block in inputs_of(waiting.pop()):
            source = getattr(block, "data", None)
            if source == data:
                raise GeometryError(f"“{block.name}” would be built from itself: choose another input")
            if source is not None and source not in seen:
                seen.add(source)
                waiting.append(source)


def fingerprint(build: Build, inputs: list[Any]) -> str:
    """A digest of the settings, and of the inputs' places and shapes."""
    ornament = ornament_of(build.data)
    assert ornament is not None
    digest = hashlib.blake2b(_settings_text(build.settings).encode(), digest_size=16)
    objects = [block for block in inputs if isinstance(block, bpy.types.Object)]
    if objects and ornament.digest_inputs:
        from .reading import shape_bytes

        digest.update(build.world_matrix(build.owner).tobytes())
        for obj in objects:
            groups = [getattr(build.current(obj), name) for name in ornament.input_settings]
            digest.update(repr([build.is_present(obj), obj.parent is None, *map(_settings_text, groups)]).encode())
            digest.update(build.world_matrix(obj).tobytes())
            for part in shape_bytes(obj):
                digest.update(part)
    for part in ornament.more_shape(build) if ornament.more_shape else ():
        digest.update(part)
    return digest.hexdigest()


def _settings_text(group: Any) -> str:
    return repr([value.name if isinstance(value, bpy.types.ID) else value for value in _values(group)])


def _values(group: Any) -> Iterator[Any]:
    """Every value in a property group, however deep. Properties marked HIDDEN are the interface's own and left out."""
    for described in group.bl_rna.properties:
        name = described.identifier
        if name == "rna_type" or described.is_hidden:
            continue
        value = getattr(group, name)
        if isinstance(value, bpy.types.PropertyGroup):
            yield from _values(value)
        elif described.type == "COLLECTION":
            for item in value:
                yield from _values(item)
        elif isinstance(value, set):
            yield sorted(value)
        else:
            yield value[:] if getattr(described, "is_array", False) else value
