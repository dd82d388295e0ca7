"""Writing into a Blender mesh."""

from typing import Any

import numpy as np

from ..geometry.mesh import Edges, Mesh
from ..geometry.vase.rings import Shell
from .spline_writing import as_float32


def write_mesh(data: Any, mesh: Mesh, edges: Edges | None = None) -> None:
    """Replace `data`'s geometry with smooth faces. Its materials stay, and so does the one in use.

    Without `edges`, Blender works them out, which takes it longer than all the rest.
    """
    vertices = as_float32(mesh.vertices)
    corners = np.concatenate([mesh.quads.ravel(), mesh.triangles.ravel()], dtype=np.int32)
    split = mesh.quads.size
    starts = np.append(np.arange(0, split, 4, np.int32), np.arange(split, len(corners), 3, np.int32))
    slot = data.polygons[0].material_index if data.polygons else 0
    data.clear_geometry()
    data.vertices.add(len(vertices))
    data.loops.add(len(corners))
    data.polygons.add(len(starts))
    if len(vertices):
        data.attributes["position"].data.foreach_set("vector", vertices.ravel())
    if len(starts):
        data.attributes[".corner_vert"].data.foreach_set("value", corners)
        data.polygons.foreach_set("loop_start", starts)
    if edges is not None:
        data.edges.add(len(edges.vertices))
        data.attributes[".edge_verts"].data.foreach_set("value", edges.vertices.ravel())
        data.attributes[".corner_edge"].data.foreach_set("value", edges.of_corners)
        data.attributes.new("sharp_edge", "BOOLEAN", "EDGE").data.foreach_set("value", edges.sharp)
    data.update(calc_edges=edges is None)
    if slot:
        slots = np.full(len(starts), slot, np.int32)
        data.attributes.new("material_index", "INT", "FACE").data.foreach_set("value", slots)
    data.update_tag()


def write_shell(data: Any, shell: Shell) -> None:
    """Like `write_mesh`, with sharp creases and UVs."""
    uv_name, uvs = data.uv_layers[0].name if data.uv_layers else "UVMap", shell.uvs()
    write_mesh(data, shell.mesh, shell.edges())
    data.attributes.new(uv_name, "FLOAT2", "CORNER").data.foreach_set("vector", uvs.ravel())
    data.uv_layers.active = data.uv_layers[0]
    data.uv_layers[0].active_render = True
