"""Lights, a camera and materials, with which the demo and the gallery render whatever is in the scene."""

import ctypes
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Color, Vector

from arabesque.addon.scene.splines import column
from arabesque.geometry.base.arrays import apply_matrix


def linear(color: str) -> tuple[float, ...]:
    """A colour written #rrggbb, as Blender's linear RGBA."""
    return (*Color([part / 255 for part in bytes.fromhex(color[1:])]).from_srgb_to_scene_linear(), 1.0)


def material(color: str, roughness: float = 0.35, metallic: float = 0.0) -> Any:
    """A plain material."""
    made = bpy.data.materials.new(color)
    made.diffuse_color = linear(color)
    if made.node_tree is None:
        made.use_nodes = True
    inputs = next(node for node in made.node_tree.nodes if node.type == "BSDF_PRINCIPLED").inputs
    inputs["Base Color"].default_value = linear(color)
    inputs["Roughness"].default_value, inputs["Metallic"].default_value = roughness, metallic
    return made


def paint(obj: Any, color: str, roughness: float = 0.35, metallic: float = 0.0) -> None:
    """Give an object one material."""
    obj.data.materials.clear()
    obj.data.materials.append(material(color, roughness, metallic))


def shown_points(only: Any = None) -> np.ndarray:
    """The vertices, in the world, of all that renders, or of one object."""
    rows = []
    for instance in bpy.context.evaluated_depsgraph_get().object_instances:
        obj = instance.object
        if obj.type in ("MESH", "CURVE", "SURFACE", "FONT") and not obj.hide_render and only in (None, obj.original):
            mesh = obj.to_mesh()
            if mesh is not None and mesh.polygons:
                points = column(mesh.vertices, "co", np.float32, 3)
                rows.append(apply_matrix(np.array(instance.matrix_world, float), points))
            obj.to_mesh_clear()
    return np.concatenate(rows)


def _add(name: str, data: Any, rotation: tuple[float, float, float] = (0, 0, 0)) -> Any:
    obj = bpy.data.objects.new(name, data)
    obj.rotation_euler = [math.radians(angle) for angle in rotation]
    bpy.context.scene.collection.objects.link(obj)
    return obj


def set_stage(tilt: float = 0.0, size: tuple[int, int] = (720, 540), ground: str = "#efe9dd") -> None:
    """Put a ground, lights and a camera round what is in the scene. `tilt` is in degrees from straight down."""
    scene, points = bpy.context.scene, shown_points()
    camera = scene.camera = _add("Camera", bpy.data.cameras.new("Camera"), (tilt, 0, 0))
    turn = camera.rotation_euler.to_matrix()
    seen = points @ np.array(turn)
    low, high = Vector(seen.min(axis=0)), Vector(seen.max(axis=0))
    span = 1.12 * max(high.x - low.x, (high.y - low.y) * size[0] / size[1])
    camera.location = turn @ ((low + high) / 2 + Vector((0, 0, 5 * span)))
    camera.data.type, camera.data.ortho_scale, camera.data.sensor_fit = "ORTHO", span, "HORIZONTAL"
    camera.data.clip_start, camera.data.clip_end = span / 10, 100 * span

    level = points[:, 2].min() - span / 5000
    centre = turn @ ((low + high) / 2)
    floor = bpy.data.meshes.new("Ground")
    corners = [
        (centre.x + 20 * span * x, centre.y + 20 * span * y, level) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))
    ]
    floor.from_pydata(corners, [], [(0, 1, 2, 3)])
    paint(_add("Ground", floor), ground, roughness=0.9)
    for strength, softness, rotation in ((2.2, 25, (48, 0, -55)), (0.5, 60, (62, 0, 70))):
        sun = bpy.data.lights.new("Sun", "SUN")
        sun.energy, sun.angle = strength, math.radians(softness)
        _add("Sun", sun, rotation)
    scene.world = bpy.data.worlds.new("Sky")
    if scene.world.node_tree is None:
        scene.world.use_nodes = True
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.46, 0.47, 0.5, 1)

    scene.render.engine, scene.view_settings.view_transform = "CYCLES", "Standard"
    scene.cycles.samples, scene.cycles.max_bounces = 16, 5
    scene.render.resolution_x, scene.render.resolution_y, scene.render.resolution_percentage = *size, 100


def render(path: Path) -> None:
    """Render the staged scene; the extension picks PNG or JPEG."""
    settings = bpy.context.scene.render
    settings.image_settings.file_format = "PNG" if path.suffix == ".png" else "JPEG"
    settings.image_settings.quality, settings.filepath = 82, str(path.resolve())
    with quiet():
        bpy.ops.render.render(write_still=True)


@contextmanager
def quiet() -> Iterator[None]:
    """Drop what Blender prints, which bypasses `sys.stdout`. Errors still show."""
    sys.stdout.flush()
    kept = os.dup(1)
    with Path(os.devnull).open("w") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(kept, 1)
        os.close(kept)
