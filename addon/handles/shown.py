"""Which ornaments show their handles and guides, and where those are in the world."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from bpy.types import Context, Object

from ...geometry.base.arrays import Floats, apply_matrix
from ...geometry.base.errors import GeometryError
from .. import live
from ..live.job import Build
from ..live.moment import world_matrix
from ..live.ornament import ornament_of
from ..rules import slots
from ..scene.narrowing import sure
from ..scene.state import data_of
from . import flower, gardener, repeat, rules, scroll, vase
from .handle import Display, Handle, name_of_carrier

DISPLAYS: dict[str, Callable[[Build], Display]] = {
    "flower": flower.display,
    "surface": vase.display,
    "vase": vase.display,
    "gardener": gardener.display,
    "scroll": scroll.display,
    "grammar": rules.display,
    "repeat": repeat.display,
}


class Spot(NamedTuple):
    """A handle in the world. It holds none of Blender's data, and so may be kept."""

    name: str
    label: str
    shape: str
    point: Floats
    beside: Floats | None = None


class Overlay(NamedTuple):
    """All that is drawn for the active object, in the world: handles, lines by style, and texts."""

    spots: list[Spot]
    lines: dict[str, Floats]
    texts: list[tuple[str, Floats]]


def owner_of(obj: Object | None) -> Object | None:
    """The live object whose handles show for an object: itself, its parent, or an ornament that reads it."""
    if obj is None or ornament_of(obj.data):
        return obj
    if obj.parent and ornament_of(obj.parent.data):
        return obj.parent
    return next((Build(data).owner for data in live.readers_of(obj)), None)


def job_for(owner: Object) -> Build:
    """A look at a live object, in its own space even if it is one of several linked duplicates."""
    job = Build(sure(data_of(owner)))
    if job.ornament.members == "":
        job.owner = owner
    return job


def display_of(job: Build) -> Display:
    """An ornament's handles and guides, in its own space. One whose settings are refused may have none."""
    with suppress(GeometryError):
        if job.ornament.name in DISPLAYS and not job.data.library and not job.data.is_editmode:
            return DISPLAYS[job.ornament.name](job)
    return Display()


def handle_called(job: Build, name: str) -> Handle:
    """One of an ornament's handles."""
    handles = {handle.name: handle for handle in display_of(job).handles}
    if name not in handles:
        raise GeometryError(f"There is no handle called “{name}”; there are: {', '.join(handles) or 'none'}")
    return handles[name]


def overlay_for(context: Context) -> Overlay:
    """The overlay of the active object, with the rule of Find and Replace."""
    spots: list[Spot] = []
    lines: dict[str, list[Floats]] = {}
    texts: list[tuple[str, Floats]] = []
    for matrix, display in _displays(context):
        for handle in display.handles if context.mode == "OBJECT" else ():
            beside = None if handle.beside is None else apply_matrix(matrix, handle.beside)
            spots.append(Spot(handle.name, handle.label, handle.shape, apply_matrix(matrix, handle.point), beside))
        for style, rows in display.lines if context.mode == "OBJECT" or not display.handles else ():
            lines.setdefault(style, []).append(apply_matrix(matrix, rows))
        texts += [(text, apply_matrix(matrix, point)) for text, point in display.texts]
    return Overlay(spots, {style: np.concatenate(rows).reshape(-1, 3) for style, rows in lines.items()}, texts)


def parts_to_pick(context: Context) -> list[Spot]:
    """The circles and pins of every ornament in view. Each shows its handle once the mouse is on it."""
    parts = [o for o in context.visible_objects if o.type == "EMPTY" and o.parent and not (o.hide_select or o.library)]
    return [
        Spot(name_of_carrier(part), part.name, "dot", np.array(part.matrix_world.translation))
        for part in parts
        if getattr(ornament_of(sure(part.parent).data), "members", "")
    ]


def _displays(context: Context) -> Iterator[tuple[Floats, Display]]:
    active = context.active_object
    if active and active.select_get() and (owner := owner_of(active)) and owner.visible_get():
        yield (job := job_for(owner)).moment.space(job.owner), display_of(job)
        # A fretwork carries the grammar whose lines it follows, and that has its rules beside it.
        for item in job.stored.lines if job.ornament.name == "fretwork" else ():
            if item.object and getattr(ornament_of(item.object.data), "name", "") == "grammar":
                yield job.moment.space(item.object), display_of(job_for(item.object))
    panel = context.scene.arabesque_rule  # type: ignore[union-attr]
    if sides := slots.objects_of(slots.held(panel, "left")):
        yield (space := world_matrix(sides[0])), rules.display_of_panel(panel, space)
