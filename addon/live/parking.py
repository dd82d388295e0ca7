"""Keeping an undo from leaving a pointer to something that is gone.

Blender records an undo step before handlers run, and an undo leaves alone any block that is the same in both steps.
So if a handler points an old block at a new one, an undo frees the new one and leaves the pointer, which crashes. Such
pointers are therefore cleared just before every undo, and set again after it if their targets are still there.
"""

import json

import bpy

from ..scene.state import Data, SettingsList, settings_of_data, state_of, store
from .ornament import live_data

# For each ornament's data, the places of such pointers: the name of a list, or "materials", and an index in it.
_places: dict[int, set[tuple[str, int]]] = {}


def note(data: Data, members: str, index: int) -> None:
    """Say that a handler may have set this material slot, or the `object` of this item of a list in the settings."""
    _places.setdefault(data.session_uid, set()).add((members, index))


def forget() -> None:
    """Start afresh, in another file."""
    _places.clear()


def park() -> None:
    """Clear the pointers. Their record is kept on the data, so that it goes if the undo restores the data."""
    for data in live_data() if _places else ():
        parked = []
        for members, index in sorted(_places.get(data.session_uid, ()), reverse=True):
            if target := _swap(data, members, index, None):
                parked.append([members, index, target.session_uid])
        store(state_of(data), parked=json.dumps(parked) if parked else "")


def bring_back() -> None:
    """Set the pointers again. An item of a list whose object has gone goes too, if it is the last."""
    for data in live_data() if _places else ():
        if not state_of(data).parked:
            continue
        blocks = {block.session_uid: block for block in (*bpy.data.objects, *bpy.data.materials)}
        for members, index, uid in json.loads(state_of(data).parked):
            _swap(data, members, index, blocks.get(uid))
            if members != "materials" and uid not in blocks and index == len(_items(data, members)) - 1:
                _items(data, members).remove(index)
        store(state_of(data), parked="")


def _items(data: Data, members: str) -> SettingsList:
    return getattr(data if members == "materials" else settings_of_data(data), members)


def _swap(data: Data, members: str, index: int, target: bpy.types.ID | None) -> bpy.types.ID | None:
    items = _items(data, members)
    if index >= len(items):
        return None
    if members == "materials":
        before, items[index] = items[index], target
    else:
        before, items[index].object = items[index].object, target
    return before
