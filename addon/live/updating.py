"""What property callbacks, operators and panels ask of live ornaments."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from bpy.types import Context, Object, bpy_prop_collection

from ...geometry.base.errors import GeometryError
from ..scene.animation import move_item, remove_item
from ..scene.objects import new_object
from ..scene.state import Data, Settings, SettingsList, data_of, state_of
from . import hidden_inputs, newcomers, previews, rendering
from .building import is_being_edited
from .inputs import inputs_of
from .job import Build
from .moment import Moment
from .ornament import Ornament, live_data, ornament_of
from .passes import Pass
from .refusals import FORMAT_VERSION
from .watch import watch


@contextmanager
def paused() -> Iterator[None]:
    """Hold back rebuilds while several settings change; call `rebuild` or `refresh` afterwards."""
    watch.pauses += 1
    try:
        yield
    finally:
        watch.pauses -= 1


def is_paused() -> bool:
    """Whether rebuilds are held back, which means that the add-on is setting properties, not the user."""
    return watch.pauses > 0


def new_ornament(context: Context, ornament: Ornament, matrix: object = None) -> Any:
    """A new live object that is not built yet: fill in its settings under `paused`, then `rebuild` it."""
    obj = new_object(context, ornament.label, ornament.data_type, matrix)
    obj.data.arabesque.kind, obj.data.arabesque.version = ornament.name, FORMAT_VERSION
    return obj


def readers_of(obj: Object) -> list[Data]:
    """The data of the live ornaments that follow an object."""
    # Until the next update has taken stock, any ornament may be one.
    readers = watch.readers_of([obj.session_uid]) if watch.known else None
    candidates = [] if readers == set() else [d for d in live_data() if readers is None or d.session_uid in readers]
    return [data for data in candidates if data.users and obj in inputs_of(data)]


def figures(data: Data) -> dict[str, Any]:
    """What the last good build measured."""
    return json.loads(state_of(data).figures or "{}")


@previews.gesture
def changed(group: Settings, _context: Context) -> None:
    """The `update` callback of every property of an ornament's settings, or of an input object's."""
    block = group.id_data
    if watch.pauses:
        return
    if isinstance(block, Object):
        _update(readers_of(block))
    elif isinstance(block, Data) and ornament_of(block):
        _update([block])


def refresh(data: Data) -> None:
    """Rebuild `data`, and what is built from it, if it is out of date. A refusal goes to the panel."""
    _update([data])


def finish_previews() -> None:
    """Replace every preview with the full result."""
    if previews.showing:
        with previews.held_off():
            _update([data for data in live_data() if data.session_uid in previews.showing])


def rebuild(data: Data, discard_edits: bool = False) -> None:
    """Rebuild `data` now, and raise a refusal as well as showing it."""
    if is_being_edited(Build(data)):
        raise GeometryError("This object cannot be rebuilt in Edit Mode or Sculpt Mode: leave it first")
    if rendering.has_the_results() and state_of(data).built:
        raise GeometryError("This object cannot be rebuilt during a render: wait for that, or stop it")
    if error := _update([data], data, discard_edits):
        raise error


def change(settings: Settings, values: Mapping[str, object]) -> None:
    """Set several settings and rebuild once. If that is refused, they go back to what they were.

    The value of a list is a list of its items' values. Items that are the user's own stay, after those.
    """
    before = {name: _value_of(settings, name) for name in values}
    try:
        _assign(settings, values)
        rebuild(settings.id_data)
    except GeometryError:
        _assign(settings, before)
        refresh(settings.id_data)
        raise


def make_static(data: Data) -> None:
    """End the link: the geometry stays, and the settings go."""
    job = Build(data)
    watch.drop(data.session_uid)
    if animation := data.animation_data:
        for driver in [driver for driver in animation.drivers if driver.data_path.startswith("arabesque.")]:
            animation.drivers.remove(driver)
    for block in (*filter(None, map(data_of, job.ornament.outputs(job))), data):
        block.property_unset("arabesque")
    data.update_tag()


def evaluate_hidden(objects: Sequence[Object]) -> None:
    """Have Blender work out where these objects are, even if they are excluded or disabled."""
    with paused():
        hidden_inputs.want(0, [obj for obj in objects if not obj.visible_get()])
        hidden_inputs.evaluate(Moment())


def _assign(settings: Settings, values: Mapping[str, object]) -> None:
    with paused():
        for name, value in values.items():
            if isinstance(value, list):
                _fill(getattr(settings, name), value)
            else:
                setattr(settings, name, value)


def _value_of(settings: Settings, name: str) -> object:
    if not isinstance(value := getattr(settings, name), bpy_prop_collection):
        return value
    items = [item for item in value if not item.is_the_users]
    return [
        {p.identifier: getattr(item, p.identifier) for p in item.bl_rna.properties if not p.is_readonly}
        for item in items
    ]


def _fill(items: SettingsList, values: Sequence[Mapping[str, object]]) -> None:
    for index in reversed([index for index, item in enumerate(items) if not item.is_the_users]):
        remove_item(items, index)
    for index, own in enumerate(values):
        _assign(items.add(), own)
        move_item(items, len(items) - 1, index)


def _update(blocks: Sequence[Data], forced: Data | None = None, discard_edits: bool = False) -> GeometryError | None:
    if not blocks or (rendering.has_the_results() and forced is None):
        return None
    with paused():
        work = Pass(Moment())
        for data in blocks:
            work.add(data)
        if forced and not state_of(forced).built:
            newcomers.made_here(forced)
        elif watch.known and newcomers.is_one(blocks[0]):
            # A script may change a copy before Blender has told of it.
            watch.relinked = True
            work.take_stock()
        return work.run(forced, discard_edits)
