"""The mesh that is a scroll's child: its leaves, eyes and ironwork. Other objects are set on it by geometry nodes."""

from typing import Any, NamedTuple, cast

import bpy
import numpy as np

from ....geometry.base.arrays import Complexes, Floats, to_points
from ....geometry.meshes.mesh import Mesh
from ....geometry.ornaments.scroll.design import Scroll
from ....geometry.ornaments.scroll.foliage.leaves import Leaves
from ....geometry.ornaments.scroll.iron.bars import Body, balls, has_flat_eyes, ironwork, joinery, solid_leaves
from ...scene.attributes import set_attribute
from ...scene.narrowing import sure

_MODIFIER = "Arabesque Leaves"
# Faces of ironwork that meet at more than this angle, in radians, have a sharp edge.
_CREASE = 0.6
ATTRIBUTES = ("root_distance", "root_share", "branch_depth")


class Foliage(NamedTuple):
    """A mesh. If a model stands for the leaves, the first vertices are its `places`, and it is `model_size` long.

    `farthest` is the distance from the root to the last tip of the full-grown scroll.
    """

    body: Body
    places: Leaves | None
    model_size: float
    farthest: float
    has_iron: bool

    def mark(self, mesh: bpy.types.Mesh, matrix: Floats) -> None:
        """Give the mesh its attributes and its sharp edges, once it has been written under a matrix."""
        if self.has_iron:
            mesh.set_sharp_from_angle(angle=_CREASE)
        elif sharp := mesh.attributes.get("sharp_edge"):
            mesh.attributes.remove(sharp)
        if len(mesh.vertices):
            distances, stretch = self.body.root_distances, np.linalg.norm(matrix[:3, :2]) / np.sqrt(2)
            columns = distances * stretch, distances / (self.farthest or 1), self.body.depths
            for name, values in zip(ATTRIBUTES, columns, strict=True):
                set_attribute(mesh, name, values.astype(np.float32), "FLOAT", "POINT")
            self._mark_places(mesh, matrix)

    def _mark_places(self, mesh: bpy.types.Mesh, matrix: Floats) -> None:
        """Say how the model is turned and scaled at each place."""
        if self.places is None:
            return
        count, along = len(self.places), to_points(self.places.axes) / self.model_size
        across = along[:, ::-1] * [-1, 1] * self.places.sides[:, None]
        x, y = along @ matrix[:3, :2].T, across @ matrix[:3, :2].T
        z = np.linalg.norm(along, axis=1)[:, None] * matrix[:3, 2]
        turns, scales = np.zeros((2, len(mesh.vertices), 3), np.float32)
        turns[:count], scales[:count] = _turns_and_scales(x, y, z)
        for name, values in (("leaf_rotation", turns), ("leaf_scale", scales)):
            set_attribute(mesh, name, values, "FLOAT_VECTOR", "POINT")


def foliage_of(scroll: Scroll, flat: bool, model_size: float, as_mesh: bool, section: Complexes | None) -> Foliage:
    """A `flat` scroll has everything but a leaf model in its outline. The bars are included only with `as_mesh`."""
    parts, places = [], scroll.leaves if model_size else None
    if places is not None:
        points = Mesh(np.pad(to_points(places.points), [(0, 0), (0, 1)]))
        parts.append(Body.along(scroll, points, places.strokes, places.distances))
    has_iron = as_mesh or (not flat and bool(scroll.frame or len(scroll.layout.contacts)))
    if not flat:
        parts += [solid_leaves(scroll), *([] if has_flat_eyes(scroll, section) else [balls(scroll)])]
    if has_iron:
        parts.append(ironwork(scroll, section) if as_mesh else joinery(scroll, scroll.width))
    return Foliage(Body.combined(parts), places, model_size, scroll.front.farthest, has_iron)


def model_on(leaves: bpy.types.Object) -> bpy.types.Object | None:
    """The object that geometry nodes set on the leaves' places, if any."""
    group = getattr(leaves.modifiers.get(_MODIFIER), "node_group", None)
    return group.nodes["Model"].inputs["Object"].default_value if group and "Model" in group.nodes else None


def set_model(leaves: bpy.types.Object, model: bpy.types.Object | None) -> bool:
    """Have geometry nodes set an object, or none, on the leaves' places. Says whether that is a change."""
    modifier = leaves.modifiers.get(_MODIFIER)
    if model_on(leaves) == model and bool(modifier) == bool(model):
        return False
    if model is None:
        leaves.modifiers.remove(sure(modifier))
        return True
    modifier = cast(bpy.types.NodesModifier, modifier or leaves.modifiers.new(_MODIFIER, "NODES"))
    group = modifier.node_group
    if group is None or "Model" not in group.nodes:
        group = modifier.node_group = _instancing_nodes()
    elif group.users > 1:
        group = modifier.node_group = group.copy()
    cast(bpy.types.NodeSocketObject, sure(group.nodes["Model"].inputs)["Object"]).default_value = model
    return True


def _turns_and_scales(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Floats]:
    """The XYZ Euler angles and the scales that take the axes to these, (n, 3) each. A mirror flips the y scale."""
    lengths = np.linalg.norm([x, y, z], axis=2).T
    lengths[:, 1] *= np.sign(np.sum(np.cross(x, y) * z, axis=1))
    yaw, pitch = np.arctan2(x[:, 1], x[:, 0]), np.arctan2(-x[:, 2], np.hypot(x[:, 0], x[:, 1]))
    # These are where yaw and pitch alone take the y and z axes; the roll is measured between them.
    side = np.column_stack([-np.sin(yaw), np.cos(yaw), 0 * yaw])
    up = np.column_stack([np.sin(pitch) * np.cos(yaw), np.sin(pitch) * np.sin(yaw), np.cos(pitch)])
    roll = np.arctan2(-np.sum(z * side, axis=1), np.sum(z * up, axis=1))
    return np.column_stack([roll, pitch, yaw]), lengths


def _instancing_nodes() -> Any:
    group: Any = bpy.data.node_groups.new(_MODIFIER, "GeometryNodeTree")  # type: ignore[arg-type]
    for way in ("INPUT", "OUTPUT"):
        group.interface.new_socket("Geometry", in_out=way, socket_type="NodeSocketGeometry")

    def node(kind: str, column: int, row: int) -> Any:
        made = group.nodes.new(kind)
        made.location = (220 * column, -200 * row)
        return made

    def attribute(name: str, row: int) -> Any:
        made = node("GeometryNodeInputNamedAttribute", 0, row)
        made.data_type, made.inputs["Name"].default_value = "FLOAT_VECTOR", name
        return made.outputs["Attribute"]

    given, model = node("NodeGroupInput", 0, 0).outputs[0], node("GeometryNodeObjectInfo", 0, 1)
    model.name, model.inputs["As Instance"].default_value = "Model", True
    placing, join = node("GeometryNodeInstanceOnPoints", 1, 1), node("GeometryNodeJoinGeometry", 2, 0)
    scale = attribute("leaf_scale", 3)
    for source, target in (
        (given, placing.inputs["Points"]),
        (scale, placing.inputs["Selection"]),
        (model.outputs["Geometry"], placing.inputs["Instance"]),
        (attribute("leaf_rotation", 2), placing.inputs["Rotation"]),
        (scale, placing.inputs["Scale"]),
        (given, join.inputs[0]),
        (placing.outputs[0], join.inputs[0]),
        (join.outputs[0], node("NodeGroupOutput", 3, 0).inputs[0]),
    ):
        group.links.new(source, target)
    return group
