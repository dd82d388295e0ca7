"""A scroll's leaves and eyes, in a mesh object that is its child. Other objects are set on it by geometry nodes."""

from typing import Any

import bpy
import numpy as np

from ...geometry.arrays import to_points
from ...geometry.errors import GeometryError
from ...geometry.mesh import Mesh
from ...geometry.scrolls.blades import blade_mesh, eye_mesh
from ...geometry.scrolls.design import Scroll
from ...geometry.scrolls.leaves import Leaves
from ..mesh_writing import write_mesh
from ..ornament import Build
from .circles import new_child

_MODIFIER = "Arabesque Leaves"


class Foliage:
    """What is to be written, worked out beforehand. Solid leaves and eyes are left out of a scroll that is `flat`."""

    def __init__(self, job: Build, scroll: Scroll, flat: bool) -> None:
        self.job, self.model = job, job.settings.leaf_object
        self.model = self.model and job.required(self.model, "leaf object")
        if self.model and self.model == job.data.arabesque.scroll.foliage:
            raise GeometryError("The scroll's own leaves cannot be its leaf: choose another object")
        parts = []
        if self.model:
            self.places = scroll.leaves
            parts.append(Mesh(np.pad(to_points(self.places.points), [(0, 0), (0, 1)])))
        elif scroll.parameters.leaves != "none" and not flat:
            parts.append(scroll.leaves.mesh(blade_mesh(scroll.parameters.leaves)))
        centres, radii = scroll.eyes
        if len(radii) and not flat:
            parts.append(
                Leaves(np.zeros(len(radii), np.int64), 0 * radii, centres, radii + 0j, 1 + 0 * radii).mesh(eye_mesh())
            )
        self.mesh = Mesh.combined(parts)

    def write(self) -> None:
        """Fill the child object, which is made when it is first needed."""
        owner, settings = self.job.owner, self.job.data.arabesque.scroll
        obj = settings.foliage
        # A copy of a scroll starts out pointing at the original's leaves.
        if not self.job.is_present(obj) or obj.parent is None or obj.parent.data != self.job.data:
            if owner is None or not len(self.mesh.vertices):
                return
            name = f"{owner.name} Leaves"
            obj = settings.foliage = new_child(owner, name, bpy.data.meshes.new(name))
            for material in owner.data.materials[:1]:
                obj.data.materials.append(material)
        if obj.data.is_editmode:
            return
        if obj.data.users > 1:
            obj.data = obj.data.copy()
        write_mesh(obj.data, self.mesh)
        modifier = obj.modifiers.get(_MODIFIER)
        if self.model:
            self._mark_places(obj.data)
            _set_model(modifier or obj.modifiers.new(_MODIFIER, "NODES"), self.model)
        elif modifier:
            obj.modifiers.remove(modifier)

    def _mark_places(self, mesh: Any) -> None:
        """The first vertices are the places. The model's longest side becomes the leaf's length."""
        axes, count = self.places.axes, len(self.places)
        size = float(np.ptp(np.array(self.model.bound_box), axis=0).max()) or 1.0
        turns, scales = np.zeros((2, len(mesh.vertices), 3), np.float32)
        turns[:count, 2], scales[:count] = np.angle(axes), np.abs(axes)[:, None] / size
        scales[:count, 1] *= self.places.sides
        for name, values in (("leaf_rotation", turns), ("leaf_scale", scales)):
            attribute = mesh.attributes.get(name) or mesh.attributes.new(name, "FLOAT_VECTOR", "POINT")
            attribute.data.foreach_set("vector", values.ravel())


def _set_model(modifier: Any, model: Any) -> None:
    group = modifier.node_group
    if group is None or "Model" not in group.nodes:
        group = modifier.node_group = _instancing_nodes()
    if group.nodes["Model"].inputs["Object"].default_value != model:
        if group.users > 1:
            group = modifier.node_group = group.copy()
        group.nodes["Model"].inputs["Object"].default_value = model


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
