"""Writing into a Blender mesh."""

from collections.abc import Collection
from typing import NamedTuple

import bmesh
import bpy
import numpy as np

from ...geometry.base.arrays import Bools, Floats, Ints, apply_matrix, ragged
from ...geometry.meshes.mesh import Edges, Mesh
from . import paint
from .attributes import attribute_values, set_attribute
from .narrowing import sure
from .spline_writing import as_float32
from .splines import column


class MeshDraft(NamedTuple):
    """A mesh as the arrays that Blender takes. `starts` gives each face's first corner, and `flat` its shading."""

    vertices: np.ndarray
    corners: Ints
    starts: Ints
    edges: Edges | None
    uvs: np.ndarray | None
    flat: Bools | None = None
    normals: np.ndarray | None = None

    def with_lines(self, lines: Floats) -> "MeshDraft":
        """With loose edges, given by their ends, (n, 2, 3)."""
        own, ends = sure(self.edges), len(self.vertices) + np.arange(2 * len(lines), dtype=np.int32).reshape(-1, 2)
        edges = Edges(np.vstack([own.vertices, ends]), own.of_corners, np.append(own.sharp, np.zeros(len(lines), bool)))
        return self._replace(vertices=np.vstack([self.vertices, as_float32(lines.reshape(-1, 3))]), edges=edges)

    def commit(self, data: bpy.types.Mesh, regenerated: Collection[str] = ()) -> None:
        """Replace `data`'s geometry. Its keys, drivers, materials and paint stay, except `regenerated` attributes."""
        uv_name = data.uv_layers[0].name if data.uv_layers else "UVMap"
        if self._has_the_faces_of(data):
            self._fill(data, uv_name)
        else:
            for name in filter(data.attributes.get, (*regenerated, *["sharp_face"] * (self.flat is not None))):
                data.attributes.remove(data.attributes[name])
            painted = paint.lift(data, by_uvs=self.uvs is not None)
            self._make_faces(data)
            self._fill(data, uv_name)
            paint.lay(painted, data)
        if self.normals is not None and bpy.app.version >= (4, 5):
            set_attribute(data, "custom_normal", self.normals, "FLOAT_VECTOR", "CORNER")
        elif self.normals is not None:
            data.normals_split_custom_set(self.normals.tolist())
        data.update()
        data.update_tag()

    def _has_the_faces_of(self, data: bpy.types.Mesh) -> bool:
        counts = len(self.vertices), len(self.corners), len(self.starts)
        if counts != (len(data.vertices), len(data.loops), len(data.polygons)) or data.has_custom_normals:
            return False
        if self.edges and not np.array_equal(attribute_values(data, ".edge_verts"), self.edges.vertices):
            return False
        same_corners = np.array_equal(attribute_values(data, ".corner_vert").ravel(), self.corners)
        return same_corners and (bool(self.edges) or np.array_equal(column(data.polygons, "loop_start"), self.starts))

    def _make_faces(self, data: bpy.types.Mesh) -> None:
        # `clear_geometry` would free the mesh's keys and drivers too, even one that is being evaluated.
        nothing = bmesh.new()
        nothing.to_mesh(data)
        nothing.free()
        data.vertices.add(len(self.vertices))
        data.loops.add(len(self.corners))
        data.polygons.add(len(self.starts))
        if len(self.starts):
            set_attribute(data, ".corner_vert", self.corners)
            data.polygons.foreach_set("loop_start", self.starts)
        if self.edges is None:
            data.update(calc_edges=True)
        else:
            data.edges.add(len(self.edges.vertices))
            set_attribute(data, ".edge_verts", self.edges.vertices)
            set_attribute(data, ".corner_edge", self.edges.of_corners)

    def _fill(self, data: bpy.types.Mesh, uv_name: str) -> None:
        if len(self.vertices):
            set_attribute(data, "position", self.vertices)
        if self.edges is not None:
            set_attribute(data, "sharp_edge", self.edges.sharp, "BOOLEAN", "EDGE")
        if self.flat is not None:
            set_attribute(data, "sharp_face", self.flat, "BOOLEAN", "FACE")
        if self.uvs is not None:
            is_new = uv_name not in data.attributes
            set_attribute(data, uv_name, self.uvs, "FLOAT2", "CORNER")
            if is_new:
                data.uv_layers.active = data.uv_layers[0]
                data.uv_layers[0].active_render = True


def draft_mesh(
    mesh: Mesh,
    matrix: Floats,
    edges: Edges | None = None,
    uvs: np.ndarray | None = None,
    normals: np.ndarray | None = None,
) -> MeshDraft:
    """Prepare smooth faces under a 4 × 4 matrix, with the UVs of their corners, and their normals if they are special.

    Without `edges`, Blender works them out, which takes it longer than all the rest.
    """
    vertices = as_float32(mesh.vertices if (matrix == np.eye(4)).all() else apply_matrix(matrix, mesh.vertices))
    corners = np.concatenate([mesh.quads.ravel(), mesh.triangles.ravel()], dtype=np.int32)
    split = mesh.quads.size
    starts = np.append(np.arange(0, split, 4, np.int32), np.arange(split, len(corners), 3, np.int32))
    if normals is not None and (matrix != np.eye(4)).any():
        normals = normals @ np.linalg.pinv(matrix[:3, :3])
        normals = as_float32(normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300))
    if np.linalg.det(matrix) < 0:
        # A mirror image would look inwards, so each face runs the other way from its first corner.
        sizes = np.diff(starts, append=len(corners))
        face, place = ragged(sizes)
        order, leaving = (starts[face] + (-place - step) % sizes[face] for step in (0, 1))
        corners, uvs = corners[order], None if uvs is None else uvs[order]
        normals = None if normals is None else normals[order]
        edges = edges and edges._replace(of_corners=edges.of_corners[leaving])
    return MeshDraft(vertices, corners, starts, edges, uvs, normals=normals)
