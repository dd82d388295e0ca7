"""One small example of each kind of live ornament, for the tests that every kind must pass.

It uses only what the manual shows, so that it also runs in a window, on the installed extension.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import bpy
import numpy as np


class Specimen(NamedTuple):
    """How to add the ornament, and a setting with two values that give it different numbers of points."""

    kind: str
    options: dict
    setting: str
    values: tuple
    prepare: Callable = lambda obj: None

    @property
    def path(self):
        return f"arabesque.{self.kind}.{self.setting}"

    def make(self, value=None):
        """The ornament, with the inputs that it can have and a body that shows in a render. It is selected."""
        bpy.ops.object.select_all(action="DESELECT")
        getattr(bpy.ops.arabesque, f"add_{self.kind}")(**self.options)
        obj = bpy.context.view_layer.objects.active
        self.prepare(obj)
        self.set(obj, self.values[0] if value is None else value)
        select(obj)
        return obj

    def set(self, obj, value):
        setattr(settings_of(obj), self.setting, value)

    def key(self, obj):
        """The first value at frame 1, and the second at frame 2."""
        for frame in (2, 1):
            self.set(obj, self.values[frame - 1])
            obj.data.keyframe_insert(self.path, frame=frame)

    def drive(self, obj):
        """As `key`, by a driver."""
        first, second = self.values
        obj.data.driver_add(self.path).driver.expression = f"{first} + (frame - 1) * {second - first}"


def _bevel(obj):
    obj.data.bevel_depth, obj.data.bevel_resolution = 0.02 * max(obj.dimensions), 0


def _draw_profile(_obj):
    bpy.ops.arabesque.edit_profile()
    bpy.ops.object.mode_set(mode="OBJECT")


def _draw_motif(obj):
    bpy.ops.arabesque.edit_motif()
    bpy.ops.object.mode_set(mode="OBJECT")
    _bevel(obj)


SPECIMENS = {
    specimen.kind: specimen
    for specimen in (
        Specimen("flower", {"b": 0.12}, "pairs", (2, 4), _bevel),
        Specimen("surface", {}, "twist", (0, 2 * math.pi), _draw_profile),
        Specimen("vase", {"tolerance": 5e-4, "wall": 0.003}, "twist", (0, 2), _draw_profile),
        Specimen("gardener", {}, "rings", (1, 3), _bevel),
        Specimen("scroll", {"preset": "BRANCHING_VINE"}, "leaf_spacing", (0.15, 0.4)),
        Specimen("grammar", {"preset": "NESTED_SQUARES"}, "steps", (1, 8), _bevel),
        Specimen("repeat", {"preset": "STAR_AND_CROSS", "rows": 1}, "columns", (1, 3), _draw_motif),
        Specimen("fretwork", {"width": 0.05, "tolerance": 0.02}, "width", (0.05, 0.125)),
    )
}


def settings_of(obj):
    return getattr(obj.data.arabesque, obj.data.arabesque.kind)


def select(*objects):
    """Select just these, and make the first active."""
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0]


def results_of(obj):
    """The ornament's own object, and the meshes that it carries, such as leaves."""
    return [obj, *(child for child in obj.children if child.type == "MESH")]


def inputs_of(obj):
    """The pins, circles, profile or rules that it carries."""
    return [child for child in obj.children if child.type != "MESH"]


def shown(obj):
    """The vertices, in the world, of all that Blender shows for an ornament."""
    graph, found = bpy.context.evaluated_depsgraph_get(), []
    for result in (result.evaluated_get(graph) for result in results_of(obj)):
        vertices = getattr(result.to_mesh(), "vertices", ())
        points, matrix = np.empty(3 * len(vertices), np.float32), np.array(result.matrix_world, float)
        if vertices:
            vertices.foreach_get("co", points)
        found.append(points.reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3])
        result.to_mesh_clear()
    return np.concatenate(found)


def alike(first, second, share=1e-4):
    """Whether two arrays of points are the same, to a share of their size."""
    return first.shape == second.shape and np.abs(first - second).max() <= share * np.ptp(first, axis=0).max()


def handles_of(obj):
    """What a user would drag in each input, an empty or a curve's last point, with the name of its position."""
    for part in inputs_of(obj):
        if part.type == "EMPTY":
            yield part, "location"
        else:
            row = part.data.splines[0].points or part.data.splines[0].bezier_points
            yield row[len(row) - 1], "co"


def nudge(obj):
    """Edit an ornament's last input."""
    *_, (handle, name) = handles_of(obj)
    getattr(handle, name)[0] *= 0.8
    return handle, name


def set_up_camera(points, size=96):
    """An orthographic camera that looks down on these points at a slant, and a quick, repeatable render."""
    scene, (low, high) = bpy.context.scene, (points.min(axis=0), points.max(axis=0))
    reach = float(np.linalg.norm(high - low))
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.collection.objects.link(scene.camera)
    scene.camera.data.type, scene.camera.data.ortho_scale, scene.camera.data.clip_start = "ORTHO", reach, reach / 100
    scene.camera.rotation_euler = (0.7, 0, 0)
    scene.camera.location = (low + high) / 2 + 2 * reach * np.array([0, -math.sin(0.7), math.cos(0.7)])
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 2, False
    scene.render.resolution_x = scene.render.resolution_y = size
    scene.render.resolution_percentage, scene.render.film_transparent = 100, True
    scene.frame_start, scene.frame_end = 1, 2


def silhouette(path):
    """The alpha channel of a rendered picture."""
    image = bpy.data.images.load(str(path))
    alpha = np.array(image.pixels[:])[3::4]
    bpy.data.images.remove(image)
    return alpha


def still(path):
    """The silhouette of the scene as it stands."""
    bpy.context.scene.render.filepath = str(path)
    bpy.ops.render.render(write_still=True)
    return silhouette(path)


def assert_frames_show(folder, expected):
    """The two frames of an animation differ, and each is the still that was expected."""
    frames = [silhouette(path) for path in sorted(folder.glob("frame*.png"))]
    apart = np.abs(expected[0] - expected[1]).sum()
    assert len(frames) == 2 and apart > 5
    errors = [np.abs(frame - wanted).sum() for frame, wanted in zip(frames, expected, strict=True)]
    assert max(errors) < 0.05 * apart, (errors, apart)
