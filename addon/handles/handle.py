"""A handle, and all that the viewport shows of one ornament."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from bpy.types import Object, bpy_struct

from ...geometry.base.arrays import Complexes, Floats, to_points
from ..live.job import Build
from ..scene.state import Settings
from ..scene.units import length_text

X, Y, Z = np.eye(3)
# A drag through the origin would turn a size negative, so it stops at this share of what it was.
_LEAST_SHARE = 0.01
_RING_SIDES = 64


class Change(NamedTuple):
    """A property, and its new value."""

    owner: bpy_struct
    name: str
    value: float | Floats


@dataclass(frozen=True, eq=False)
class Handle:
    """A point of an ornament's own space, which is dragged along an `axis`, or else parallel to the XY plane.

    `changes(point)` gives the property changes that move it to another point. The `name` is unique within the ornament,
    and the `label` shows under the mouse. Grabbing it selects its `part`; or calls `spawn` to make a new part, whose
    handle is dragged instead. It is hidden while, on the screen, it would cover the point that it stands `beside`.
    """

    name: str
    label: str
    point: Floats
    changes: Callable[[Floats], Sequence[Change]]
    axis: Floats | None = None
    shape: Literal["dot", "square", "diamond", "plus"] = "square"
    part: Object | None = None
    spawn: "Callable[[], Handle] | None" = None
    beside: Floats | None = None


@dataclass
class Display:
    """Handles; lines, (n, 2, 3), by the names of their styles; and texts that stand on points."""

    handles: list[Handle] = field(default_factory=list)
    lines: list[tuple[str, Floats]] = field(default_factory=list)
    texts: list[tuple[str, Floats]] = field(default_factory=list)


def lifted(points: Complexes | complex, z: float = 0.0) -> Floats:
    """Points of the plane as points of space."""
    flat = to_points(points)
    return np.concatenate([flat, np.full((*flat.shape[:-1], 1), z)], axis=-1)


def rings(centres: Complexes, radii: Floats, z: float = 0.0) -> Floats:
    """Horizontal circles as lines."""
    corners = np.exp(2j * np.pi * (np.arange(_RING_SIDES)[:, None] + [0, 1]) / _RING_SIDES)
    return lifted(np.reshape(centres, (-1, 1, 1)) + np.reshape(radii, (-1, 1, 1)) * corners, z).reshape(-1, 2, 3)


def arrows(starts: Floats, ends: Floats, heads: Floats | float) -> Floats:
    """Lines from points to points, each with a head of some length, level with the XY plane."""
    back = starts - ends
    back = back * (heads / np.maximum(np.linalg.norm(back, axis=1), 1e-300))[:, None]
    aside = 0.45 * np.cross(back, Z)
    return np.concatenate(
        [np.stack([tail, ends], axis=1) for tail in (starts, ends + back + aside, ends + back - aside)]
    )


def label_with_length(job: Build, text: str, length: float) -> str:
    """Such as "Height 200 mm"."""
    return f"{text} {length_text(job.moment.scene, length)}"


def scaling(settings: Settings, name: str, label: str, value: float, origin: Floats, point: Floats) -> Handle:
    """The handle of a setting whose `value` is in proportion to the handle's distance from an origin."""
    way = point - origin

    def changes(to: Floats) -> list[Change]:
        return [Change(settings, name, value * max(float((to - origin) @ way / (way @ way)), _LEAST_SHARE))]

    return Handle(name, label, point, changes, way)


def carrying(job: Build, part: Object, point: Floats) -> Handle:
    """The handle that moves a pin, a circle or an anchor, which stands at a point. A locked X or Y stays."""
    # Z is locked only to keep the part in the ornament's plane, which an applied rotation tilts.
    start, free = np.array(part.location), ~np.array([*part.lock_location[:2], False])
    above = job.moment.world(part.parent) @ np.array(part.matrix_parent_inverse) if part.parent else np.eye(4)
    space = job.moment.space(job.owner)

    def changes(to: Floats) -> list[Change]:
        step = np.linalg.pinv(above[:3, :3]) @ space[:3, :3] @ (to - point)
        return [Change(part, "location", start + step * free)]

    return Handle(name_of_carrier(part), part.name, point, changes, shape="dot", part=part)


def name_of_carrier(part: Object) -> str:
    """What the handle that moves a part is called."""
    return f"move {part.name}"
