"""Keeping live ornaments equal to their settings and inputs.

Every route (a changed property, an edited input, a new frame) ends in `refresh`, which rebuilds only if the
fingerprint has changed. That makes it safe to call too often, and stops a rebuild from setting off the next.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import bpy
from bpy.app.handlers import persistent

from ..geometry.errors import GeometryError
from . import handlers
from .inputs import fingerprint, inputs_of, refuse_loops
from .ornament import Build, ornament_of

FORMAT_VERSION = 1
_OBJECT = bpy.types.Object


@dataclass
class _Watch:
    """Who reads what, by session uid: references to Blender's data do not survive an undo. Always derivable."""

    readers: dict[int, set[int]] = field(default_factory=dict)
    sources: dict[int, set[int]] = field(default_factory=dict)
    known: bool = False
    links: int = -1
    pauses: int = 0

    def note(self, reader: int, sources: set[int]) -> None:
        for source in self.sources.pop(reader, ()):
            self.readers[source].discard(reader)
            if not self.readers[source]:
                del self.readers[source]
        if sources:
            self.sources[reader] = sources
        for source in sources:
            self.readers.setdefault(source, set()).add(reader)

    def forget(self) -> None:
        self.readers.clear()
        self.sources.clear()
        self.known = False


_watch = _Watch()


@contextmanager
def paused() -> Iterator[None]:
    """Hold back rebuilds while several settings change; call `rebuild` or `refresh` afterwards."""
    _watch.pauses += 1
    try:
        yield
    finally:
        _watch.pauses -= 1


def live_data() -> list[Any]:
    """The data of every live ornament in the file."""
    return [data for data in (*bpy.data.curves, *bpy.data.meshes) if ornament_of(data)]


def readers_of(obj: Any) -> list[Any]:
    """The data of the live ornaments that follow an object."""
    return [data for data in _readers_of({obj.session_uid}) if data != obj.data]


def figures(data: Any) -> dict[str, Any]:
    """What the last good build measured."""
    return json.loads(data.arabesque.figures or "{}")


def changed(group: Any, _context: Any) -> None:
    """The `update` callback of every property of an ornament's settings, or of an input object's."""
    block = group.id_data
    if not _watch.pauses:
        _refresh_all([block] if ornament_of(block) else _readers_of({block.session_uid}))


def refresh(data: Any) -> None:
    """Rebuild `data`, and what is built from it, if it is out of date. A refusal goes to the panel."""
    _refresh_all([data])


def rebuild(data: Any) -> None:
    """Rebuild `data` now, and raise a refusal as well as showing it."""
    if data.is_editmode:
        raise GeometryError("This object cannot be rebuilt in Edit Mode: leave it first")
    if error := _update(data, None, force=True):
        raise error
    _refresh_all(_readers_of({data.session_uid}))


def change(settings: Any, values: Mapping[str, Any]) -> None:
    """Set several settings and rebuild once. If that is refused, they go back to what they were."""
    before = {name: getattr(settings, name) for name in values}
    try:
        _assign(settings, values)
        rebuild(settings.id_data)
    except GeometryError:
        _assign(settings, before)
        refresh(settings.id_data)
        raise


def _assign(settings: Any, values: Mapping[str, Any]) -> None:
    with paused():
        for name, value in values.items():
            setattr(settings, name, value)


def make_static(data: Any) -> None:
    """End the link: the geometry stays, and the settings go."""
    _watch.note(data.session_uid, set())
    animation = data.animation_data
    for driver in [d for d in animation.drivers if d.data_path.startswith("arabesque.")] if animation else ():
        animation.drivers.remove(driver)
    data.property_unset("arabesque")


def _refresh_all(blocks: list[Any], depsgraph: Any = None) -> None:
    """Update the blocks and then, for as long as that changes anything, those that read them."""
    while blocks:
        before = [data.arabesque.fingerprint for data in blocks]
        for data in blocks:
            _update(data, depsgraph)
        rebuilt = {d.session_uid for d, old in zip(blocks, before, strict=True) if d.arabesque.fingerprint != old}
        blocks = _readers_of(rebuilt)


def _readers_of(sources: set[int]) -> list[Any]:
    if not _watch.known:
        _watch.known = True
        for data in live_data():
            _note_inputs(Build(data))
    readers = set().union(*(_watch.readers.get(source, ()) for source in sources))
    return [data for data in live_data() if data.session_uid in readers] if readers else []


def _note_inputs(build: Build) -> list[Any]:
    inputs = inputs_of(build.data)
    watched = [*inputs, *(getattr(block, "data", None) for block in inputs), build.owner] if inputs else []
    _watch.note(build.data.session_uid, {block.session_uid for block in watched if block is not None})
    return inputs


def _update(data: Any, depsgraph: Any, force: bool = False) -> GeometryError | None:
    ornament, state = ornament_of(data), data.arabesque
    if ornament is None or data.library:
        return None
    with paused():
        try:
            build = Build(data, depsgraph)
            inputs = _note_inputs(build)
            stamp = fingerprint(build, inputs) if _may_build(data) else state.fingerprint
        except GeometryError as error:
            _store(state, error=str(error), fingerprint="")
            return error
        if stamp == state.fingerprint and not force:
            return None
        try:
            ornament.build(build)
        except GeometryError as error:
            _store(state, error=str(error), fingerprint=stamp)
            return error
        _store(state, error=build.warning, fingerprint=stamp, figures=json.dumps(build.figures))
    return None


def _may_build(data: Any) -> bool:
    """Refuse what cannot be rebuilt; in edit mode, wait."""
    if data.arabesque.version > FORMAT_VERSION:
        raise GeometryError("This object was made by a newer Arabesque: update the extension to edit it")
    if data.shape_keys:
        raise GeometryError("A rebuild would lose this object's shape keys: remove them, or use Make Static")
    refuse_loops(data)
    return not data.is_editmode


def _store(state: Any, **values: str) -> None:
    # Even an assignment that changes nothing would make Blender evaluate the object again.
    for name, value in values.items():
        if getattr(state, name) != value:
            setattr(state, name, value)


@persistent
def _after_evaluation(_scene: Any, depsgraph: Any) -> None:
    # This runs on every move of every object, so the common case, an unrelated one, must cost next to nothing.
    for update in depsgraph.updates:
        block = update.id.original
        if type(block) is not _OBJECT or block.session_uid in _watch.readers:
            break
    else:
        if _watch.known:
            return
    if not _watch.pauses:
        _refresh_all(_affected([update.id.original for update in depsgraph.updates]), depsgraph)


def _affected(updated: list[Any]) -> list[Any]:
    if not _watch.known:
        _readers_of(set())
        return live_data()
    sources = {block.session_uid for block in updated}
    if any(isinstance(block, bpy.types.Collection | bpy.types.Material) for block in updated) or _relinked(updated):
        sources |= _watch.readers.keys()
    return list(dict.fromkeys([*(block for block in updated if ornament_of(block)), *_readers_of(sources)]))


def _relinked(updated: list[Any]) -> bool:
    """Whether objects may have come or gone. A scene is also updated by every click that selects."""
    if not any(isinstance(block, bpy.types.Scene) for block in updated):
        return False
    before, _watch.links = _watch.links, len(bpy.data.objects) + sum(len(s.collection.objects) for s in bpy.data.scenes)
    return before != _watch.links


@persistent
def _after_reload(*_arguments: Any) -> None:
    _watch.forget()


_HANDLERS = {
    "depsgraph_update_post": _after_evaluation,
    "frame_change_post": _after_evaluation,
    "load_post": _after_reload,
    "undo_post": _after_reload,
    "redo_post": _after_reload,
}


def register() -> None:
    """Start following the scene."""
    handlers.attach(_HANDLERS)


def unregister() -> None:
    """Stop following the scene."""
    handlers.detach(_HANDLERS)
    _watch.forget()
