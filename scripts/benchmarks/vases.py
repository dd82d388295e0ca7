"""Rebuilding a vase in the scene, against what Blender takes only to load the same arrays."""

from collections.abc import Callable, Iterator
from typing import Any

import bpy
import numpy as np
from measuring import Ratio, seconds_in_turns

import arabesque
from arabesque.addon.scene.splines import column

_FACES = 100_000


def _loading(made: bpy.types.Mesh) -> Callable[[], None]:
    """The quickest way known to load a mesh's positions, faces, creases and UVs."""
    positions, corners = column(made.vertices, "co", np.float32, 3).ravel(), column(made.loops, "vertex_index")
    starts, sharp = column(made.polygons, "loop_start"), column(made.edges, "use_edge_sharp", bool)
    uvs = column(made.uv_layers[0].uv, "vector", np.float32, 2).ravel()
    mesh = bpy.data.meshes.new("Floor")

    def load() -> None:
        mesh.clear_geometry()
        mesh.vertices.add(len(positions) // 3)
        mesh.loops.add(len(corners))
        mesh.polygons.add(len(starts))
        mesh.attributes["position"].data.foreach_set("vector", positions)
        mesh.attributes[".corner_vert"].data.foreach_set("value", corners)
        mesh.polygons.foreach_set("loop_start", starts)
        mesh.update(calc_edges=True)
        mesh.attributes.new("sharp_edge", "BOOLEAN", "EDGE").data.foreach_set("value", sharp)
        mesh.attributes.new("UVMap", "FLOAT2", "CORNER").data.foreach_set("vector", uvs)

    return load


def run() -> Iterator[Ratio]:
    arabesque.register()
    for name, wall, target in (("solid", 0, 2), ("walled", 0.002, 5)):
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        bpy.ops.arabesque.add_vase(wall=wall, twist=1, tolerance=2e-5)
        data = bpy.context.active_object.data
        settings = data.arabesque.vase
        for _ in range(4):
            settings.tolerance *= len(data.polygons) / _FACES

        def drag(settings: Any = settings) -> None:
            settings.c += 1e-4

        ours, floor = seconds_in_turns(drag, _loading(data), repeats=41)
        what = f"Rebuilding a {name}, twisted vase of {len(data.polygons):,} faces"
        yield Ratio(what, ours, "Blender loading the same arrays", floor, target)
