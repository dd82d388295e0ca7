"""A long run of random edits must leave every live object as a fresh build would."""

import random
from contextlib import suppress

import numpy as np
import pytest
from blender import bpy, stored_points

from arabesque.addon import live
from arabesque.addon.inputs import inputs_of
from arabesque.addon.ornament import Build, ornament_of
from arabesque.geometry import GeometryError

KINDS = ("objects", "curves", "meshes", "scenes", "materials", "collections", "node_groups")
ADDS = [
    ("add_flower", {}),
    ("add_surface", {}),
    ("add_vase", {"wall": 0, "tolerance": 5e-4}),
    ("add_vase", {"wall": 0.004}),
    ("add_gardener", {}),
    ("add_scroll", {"preset": "VOLUTE"}),
    ("add_grammar", {"preset": "NESTED_SQUARES", "steps": 2}),
]
NUMBERS = {
    "flower": ("a", "b", "c"),
    "surface": ("b", "c", "width", "height"),
    "vase": ("b", "c", "width", "wall"),
    "gardener": ("slack",),
    "scroll": ("width", "turns"),
    "grammar": ("steps", "seed"),
}


def orphans():
    unused = {(kind, block.name) for kind in KINDS for block in getattr(bpy.data, kind) if not block.users}
    return unused | {("objects", obj.name) for obj in bpy.data.objects if not obj.users_collection}


class User:
    def __init__(self, seed, folder):
        self.random, self.folder, self.saved = random.Random(seed), folder, []

    def pick(self, wanted=lambda obj: True):
        """Select one object, at random."""
        obj = self.random.choice([obj for obj in bpy.context.view_layer.objects if wanted(obj) and obj.visible_get()])
        bpy.ops.object.select_all(action="DESELECT")
        obj.select_set(True)
        bpy.context.view_layer.objects.active = obj
        return obj

    def pick_live(self, *kinds):
        obj = self.pick(lambda obj: ornament_of(obj.data) and (not kinds or obj.data.arabesque.kind in kinds))
        return obj, Build(obj.data).settings

    def pick_input(self):
        inputs = {block for data in live.live_data() for block in inputs_of(data)}
        return self.pick(inputs.__contains__)

    def add(self):
        bpy.ops.object.select_all(action="DESELECT")
        bpy.context.scene.cursor.location = (self.random.uniform(-9, 9), self.random.uniform(-9, 9), 0)
        name, values = self.random.choice(ADDS)
        getattr(bpy.ops.arabesque, name)(**values)

    def edit(self):
        obj, settings = self.pick_live()
        name = self.random.choice(NUMBERS[obj.data.arabesque.kind])
        value = getattr(settings, name)
        setattr(
            settings,
            name,
            self.random.randint(0, 3) if isinstance(value, int) else value * self.random.uniform(0.6, 1.6),
        )

    def animate(self):
        obj = self.pick_input()
        obj.keyframe_insert("location", frame=self.random.randint(1, 9))
        bpy.context.scene.frame_set(self.random.randint(1, 9))

    def move(self):
        obj = self.pick_input() if self.random.random() < 0.6 else self.pick()
        obj.location.x += self.random.uniform(-0.2, 0.2)
        obj.scale *= self.random.uniform(0.9, 1.1)

    def reshape(self):
        obj = self.pick_input()
        if obj.type == "CURVE" and not ornament_of(obj.data):
            spline = obj.data.splines[0]
            self.random.choice((spline.points or spline.bezier_points)[:]).co.x *= 1.1

    def rename(self):
        self.pick().name = f"Thing {self.random.randrange(1000)}"

    def draw_profile(self):
        self.pick_live("vase", "surface")
        with suppress(RuntimeError):
            bpy.ops.arabesque.edit_profile()
            bpy.ops.object.mode_set(mode="OBJECT")

    def use_as_section(self):
        section = self.pick_live("flower", "gardener")[0]
        self.pick_live("vase", "surface")[1].section = section

    def duplicate(self):
        if self.random.random() < 0.5:
            self.pick()
        else:
            for child in self.pick_live()[0].children_recursive:
                if child.name in bpy.context.view_layer.objects:
                    child.select_set(True)
        bpy.ops.object.duplicate(linked=self.random.random() < 0.3)

    def delete(self):
        obj = self.pick()
        bpy.ops.object.delete() if self.random.random() < 0.5 else bpy.data.objects.remove(obj)

    def make_static(self):
        self.pick_live()
        bpy.ops.arabesque.make_static()

    def undo(self):
        for step in self.random.choice([["undo"], ["undo", "undo"], ["undo", "redo"]]):
            if getattr(bpy.ops.ed, step).poll():
                getattr(bpy.ops.ed, step)()

    def reload(self):
        self.saved.append(str(self.folder / f"{len(self.saved)}.blend"))
        bpy.ops.wm.save_as_mainfile(filepath=self.saved[-1], copy=True)
        bpy.ops.wm.open_mainfile(filepath=self.saved[-1])

    def append(self):
        path = self.random.choice(self.saved[:-1])
        with bpy.data.libraries.load(path) as (source, _):
            name = self.random.choice(source.objects)
        bpy.ops.wm.append(directory=f"{path}/Object/", filename=name)


def assert_all_fresh(history):
    for data in live.live_data():
        if Build(data).owner is None or not Build(data).owner.users_collection:
            continue
        before, shown = stored_points(data), data.arabesque.error
        with suppress(GeometryError):
            live.rebuild(data)
        after = stored_points(data)
        assert data.arabesque.error == shown or "holds the leaves" in shown, (data.name, history[-5:])
        assert before.shape == after.shape and np.allclose(before, after, atol=1e-5), (data.name, history[-5:])


@pytest.mark.parametrize("seed", [1, 2])
def test_hundreds_of_random_steps_leave_fresh_results_and_no_orphans(seed, tmp_path):
    user, history = User(seed, tmp_path), []
    weights = {"add": 3, "edit": 6, "move": 6, "reshape": 2, "duplicate": 2, "delete": 3, "undo": 3}
    weights |= dict.fromkeys(("animate", "rename", "draw_profile", "use_as_section", "reload", "append"), 1)
    weights["make_static"] = 0.3
    bpy.ops.ed.undo_push()
    while len(history) < 200:
        (step,), before = user.random.choices(list(weights), list(weights.values())), orphans()
        try:
            getattr(user, step)()
        except IndexError:
            continue
        history.append(step)
        bpy.context.view_layer.update()
        # Blender itself keeps what the user deletes, until the file is saved.
        assert step in ("delete", "undo", "reload") or orphans() <= before, history[-5:]
        assert len(bpy.data.scenes) == 1
        if step != "undo":
            bpy.ops.ed.undo_push()
        if len(history) % 40 == 0:
            assert_all_fresh(history)
    assert live.live_data() and set(history) >= set(weights) - {"make_static"}
