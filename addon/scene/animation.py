"""Keys and drivers, which Blender finds by paths that hold indices, and does not mend when the indices change."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import cast

from bpy.types import ID, AnimData, AnimDataDrivers, FCurve

from .state import Settings, SettingsList


def fcurves_of(block: ID) -> list[FCurve]:
    """A block's keyed curves, in its action and its strips, and its drivers."""
    return [curve for curves in _collections_of(block) for curve in curves]


def own_actions(block: ID) -> None:
    """Give a block its own copy of any action that it shares."""
    for user in _action_users(getattr(block, "animation_data", None)):
        if user.action.users - user.action.use_fake_user > 1 or user.action.library:
            slot = getattr(getattr(user, "action_slot", None), "identifier", None)
            user.action = user.action.copy()
            if slot:
                user.action_slot = user.action.slots[slot]


def repath(block: ID, new_path: Callable[[str], str | None]) -> int:
    """Give each key and driver the path that `new_path` makes of its own. None removes it; returns how many went."""
    if all(new_path(curve.data_path) == curve.data_path for curve in fcurves_of(block)):
        return 0
    own_actions(block)
    moves = [(curves, curve, new_path(curve.data_path)) for curves in _collections_of(block) for curve in curves]
    for curves, curve, path in moves:
        if path is None:
            curves.remove(curve)
        elif path != curve.data_path:
            curve.data_path = path
    return sum(path is None for _, _, path in moves)


def remove_item(items: SettingsList, index: int) -> None:
    """Take an item out of a list of property groups, with its keys. Those of the others stay with them."""
    _reorder_keys(items, [place for place in range(len(items)) if place != index])
    items.remove(index)


def move_item(items: SettingsList, index: int, target: int) -> None:
    """Move an item in a list of property groups, with its keys."""
    order = list(range(len(items)))
    order.insert(target, order.pop(index))
    _reorder_keys(items, order)
    items.move(index, target)


def _reorder_keys(items: SettingsList, order: Sequence[int]) -> None:
    """`order` gives the old index of each item that there will be."""
    start = items.path_from_id()
    pattern = re.compile(re.escape(start) + r"\[(\d+)\](.*)")

    def new_path(path: str) -> str | None:
        if not (match := pattern.fullmatch(path)):
            return path
        return f"{start}[{order.index(int(match[1]))}]{match[2]}" if int(match[1]) in order else None

    repath(items.id_data, new_path)


def _action_users(animation: AnimData | None) -> list[Settings]:
    """The animation data and its strips, as far as they have an action. Their properties differ between versions."""
    strips = [strip for track in animation.nla_tracks for strip in track.strips] if animation else []
    return [cast(Settings, user) for user in (animation, *strips) if user and user.action]


def _collections_of(block: ID) -> Iterator[AnimDataDrivers]:
    """The lists of curves. Those of actions are used as the list of drivers is."""
    animation = getattr(block, "animation_data", None)
    seen = set()
    for user in _action_users(animation):
        # From Blender 4.4 on, an action holds its curves in layers, for each slot.
        if (key := (user.action, getattr(user, "action_slot_handle", 0))) in seen:
            continue
        seen.add(key)
        if not hasattr(user, "action_slot"):
            yield user.action.fcurves
        elif user.action_slot:
            bags = [strip.channelbag(user.action_slot) for layer in user.action.layers for strip in layer.strips]
            yield from (bag.fcurves for bag in bags if bag)
    if animation:
        yield animation.drivers
