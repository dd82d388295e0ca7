"""Fixtures and probes for tests on real Blender."""

import os
import tempfile

import numpy as np
import pytest

import arabesque

# Presets and installed extensions must not reach the user's own folders.
_resources = tempfile.TemporaryDirectory()
os.environ["BLENDER_USER_RESOURCES"] = _resources.name

bpy = pytest.importorskip("bpy")
# Registering also installs the exit hook without which a process that has imported bpy may hang or crash.
arabesque.register()


@pytest.fixture(autouse=True)
def empty_file():
    """Every test starts in an empty file, with the extension on."""
    arabesque.register()
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)


def add(kind, /, **parameters):
    """Add an ornament and return its object."""
    assert getattr(bpy.ops.arabesque, f"add_{kind}")(**parameters) == {"FINISHED"}
    return bpy.context.active_object


def link(name, data):
    obj = bpy.data.objects.new(name, data)
    bpy.context.collection.objects.link(obj)
    return obj


def curve_object(points, kind="POLY", name="Curve", **flags):
    """A curve of one spline through 3D points (4D with weights), as a user's script would make it."""
    data = bpy.data.curves.new(name, "CURVE")
    data.dimensions = "3D"
    spline = data.splines.new(kind)
    row = spline.bezier_points if kind == "BEZIER" else spline.points
    row.add(len(points) - 1)
    for point, co in zip(row, points, strict=True):
        point.co = co if kind == "BEZIER" else (*co, 1)[:4]
        if kind == "BEZIER":
            point.handle_left_type = point.handle_right_type = "AUTO"
    for flag, value in flags.items():
        setattr(spline, flag, value)
    return link(name, data)


def evaluated_points(obj):
    """The vertices, in the world, of the mesh that Blender makes of an object."""
    shown = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    mesh = shown.to_mesh()
    points = np.empty(3 * len(mesh.vertices), np.float32)
    mesh.vertices.foreach_get("co", points)
    shown.to_mesh_clear()
    matrix = np.array(shown.matrix_world, float)
    return points.reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3]


def stored_points(data):
    """The coordinates that a curve or a mesh holds, as one flat array."""
    if isinstance(data, bpy.types.Mesh):
        rows = [(data.vertices, 3)]
    else:
        rows = [(s.bezier_points, 3) if s.type == "BEZIER" else (s.points, 4) for s in data.splines]
    values = [np.empty(len(row) * width, np.float32) for row, width in rows]
    for (row, _), buffer in zip(rows, values, strict=True):
        row.foreach_get("co", buffer)
    return np.concatenate([[], *values])


def rendered_widths(folder, first, last):
    """Render two frames of an animation from above, at ten pixels per unit, and measure how wide each picture is."""
    from PIL import Image

    scene = bpy.context.scene
    bpy.ops.object.camera_add(location=(0, 0, 5), rotation=(0, 0, 0))
    scene.camera = bpy.context.active_object
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", 8
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 4, False
    scene.render.resolution_x = scene.render.resolution_y = 80
    scene.render.film_transparent, scene.render.filepath = True, str(folder / "frame")
    scene.frame_start, scene.frame_end, scene.frame_step = first, last, last - first
    bpy.ops.render.render(animation=True)
    boxes = [Image.open(path).getchannel("A").getbbox() for path in sorted(folder.glob("*.png"))]
    return [box[2] - box[0] for box in boxes]
