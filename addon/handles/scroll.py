"""A scroll's handles: each circle's centre, its rim, and a bud from which a child is dragged out."""

import math
from contextlib import suppress
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import Object

from ...geometry.base.arrays import Floats
from ...geometry.base.errors import GeometryError
from ...geometry.parameters.scroll import CircleParameters
from ..live.job import Build
from ..ornaments.scroll.circles import circle_settings, heading_of, new_circle, tree_of
from ..ornaments.scroll.reading import circle_of, placed_circle
from ..scene.narrowing import sure
from .handle import Change, Display, Handle, arrows, carrying, label_with_length, lifted, rings

# In a larger scroll, only the active circle has more handles than its centre.
_FEW_CIRCLES = 16
# A new child's radius, as a share of its parent's.
_CHILD_SIZE = 0.7
# A new child's distance from its parent, as a multiple of the sum of their radii.
_CHILD_DISTANCE = 1.35
# One drag of the rim leaves at least this share of the radius.
_LEAST_SHARE = 0.02
_BEARINGS = np.exp(2j * np.pi * np.arange(24) / 24)


class _Node(NamedTuple):
    """A circle; or an anchor, which has a `heading`, and the length of its arrow for a radius."""

    centre: complex
    radius: float
    heading: complex | None


def display(job: Build) -> Display:
    tree, nodes, shown = tree_of(job), {}, Display()
    objects = list(tree)
    for obj in objects:
        # The panel names a circle that cannot be read.
        with suppress(GeometryError):
            nodes[obj] = _node_of(job, obj)
    links = [(objects[tree[obj]], obj) for obj in nodes if tree[obj] >= 0 and objects[tree[obj]] in nodes]
    for obj, node in nodes.items():
        shown.handles.append(carrying(job, obj, lifted(node.centre)))
        if node.radius > 0 and (len(nodes) <= _FEW_CIRCLES or obj == bpy.context.active_object):
            others = [nodes[link[link[0] == obj]].centre for link in links if obj in link]
            free = _free_bearing(node, others)
            shown.handles += [
                _bud(job, obj, node, free),
                _rim(job, obj, node, -1j * free) if node.heading is None else _tip(obj, node),
            ]
    ends = lifted(np.array([[nodes[parent].centre, nodes[child].centre] for parent, child in links]).reshape(-1, 2))
    heads = np.array([min(nodes[parent].radius, nodes[child].radius) / 4 for parent, child in links])
    middles = ends.mean(axis=1)
    shown.lines += [("link", arrows(ends[:, 0], middles, heads)), ("link", np.stack([middles, ends[:, 1]], axis=1))]
    for style, is_selected in (("part", False), ("chosen", True)):
        shown.lines.append((style, _outlines([n for obj, n in nodes.items() if obj.select_get() == is_selected])))
    return shown


def _node_of(job: Build, obj: Object) -> _Node:
    placed = placed_circle(job, obj)
    if not circle_settings(obj).is_anchor:
        x, y, radius = circle_of(placed)
        return _Node(complex(x, y), radius, None)
    length = obj.empty_display_size * float(np.linalg.norm(placed.matrix[:3, :3], 2))
    return _Node(complex(*placed.matrix[:2, 3]), length, np.exp(1j * heading_of(obj, placed.matrix)))


def _outlines(nodes: list[_Node]) -> Floats:
    circles = np.array([node[:2] for node in nodes if node.heading is None], complex).reshape(-1, 2)
    anchors = np.array([node for node in nodes if node.heading is not None], complex).reshape(-1, 3)
    points, lengths, headings = anchors.T
    pointers = arrows(lifted(points), lifted(points + lengths * headings), lengths.real / 4)
    return np.concatenate([rings(circles[:, 0], circles[:, 1].real), pointers])


def _free_bearing(node: _Node, neighbours: list[complex]) -> complex:
    """The direction that lies farthest from those of the parent, the children and an anchor's arrow."""
    taken = np.array([other - node.centre for other in neighbours] + ([node.heading] if node.heading else []) or [-1])
    return complex(_BEARINGS[np.abs(np.angle(_BEARINGS[:, None] * taken.conj())).min(axis=1).argmax()])


def _rim(job: Build, obj: Object, node: _Node, bearing: complex) -> Handle:
    scale, centre, way = np.array(obj.scale), lifted(node.centre), lifted(bearing)

    def changes(to: Floats) -> list[Change]:
        return [Change(obj, "scale", scale * max(float((to - centre) @ way) / node.radius, _LEAST_SHARE))]

    label = label_with_length(job, "Radius", node.radius)
    return Handle(f"size {obj.name}", label, centre + node.radius * way, changes, way, part=obj, beside=centre)


def _tip(obj: Object, node: _Node) -> Handle:
    angles, heading = np.array(obj.rotation_euler), sure(node.heading)

    def changes(to: Floats) -> list[Change]:
        turn = np.angle((complex(*to[:2]) - node.centre) / heading)
        return [Change(obj, "rotation_euler", angles + np.array([0, 0, turn]))]

    label, point = f"Direction {math.degrees(np.angle(heading)):.0f}°", lifted(node.centre + node.radius * heading)
    return Handle(f"turn {obj.name}", label, point, changes, shape="diamond", part=obj, beside=lifted(node.centre))


def _bud(job: Build, obj: Object, node: _Node, bearing: complex) -> Handle:
    point, radius = lifted(node.centre + node.radius * bearing), _CHILD_SIZE * node.radius

    def spawn() -> Handle:
        # A click leaves the child where it is made, clear of its parent. A drag brings its centre to the mouse.
        centre = node.centre + _CHILD_DISTANCE * (node.radius + radius) * bearing
        return carrying(job, new_circle(job.owner, centre, radius, obj, CircleParameters()), lifted(centre))

    label = "Drag out a child circle"
    return Handle(f"bud {obj.name}", label, point, lambda to: (), shape="plus", spawn=spawn, beside=lifted(node.centre))
