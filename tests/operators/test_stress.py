"""A long run of random edits must leave every live object showing what a fresh build would, and lose nothing."""

import random
from contextlib import suppress

import numpy as np
import pytest
from blender import bpy
from specimens import SPECIMENS, results_of, select, shown

from arabesque.addon import live
from arabesque.addon.live.inputs import inputs_of
from arabesque.addon.live.job import Build
from arabesque.addon.live.ornament import ornament_of
from arabesque.addon.live.watch import watch
from arabesque.addon.ornaments.scroll.circles import leaves_of
from arabesque.addon.scene.animation import fcurves_of
from arabesque.geometry import GeometryError

KINDS = ("objects", "curves", "meshes", "scenes", "materials", "collections", "node_groups")
ADDS = [
    ("add_flower", {}),
    ("add_surface", {}),
    ("add_vase", {"wall": 0, "tolerance": 5e-4}),
    ("add_vase", {"wall": 0.004}),
    ("add_repeat", {"preset": "GREEK_KEY_FRAME", "columns": 3, "rows": 3}),
    ("add_gardener", {}),
    ("add_scroll", {"preset": "VOLUTE"}),
    ("add_grammar", {"preset": "NESTED_SQUARES", "steps": 2}),
    ("add_fretwork", {"glazed": True, "tolerance": 0.05}),
    ("add_grammar", {"preset": "CELTIC_KNOT", "finish": True}),
]
NUMBERS = {
    "flower": ("a", "b", "c"),
    "surface": ("b", "c", "width", "height"),
    "vase": ("b", "c", "width", "wall"),
    "repeat": ("cell", "columns"),
    "gardener": ("slack",),
    "scroll": ("width", "turns"),
    "grammar": ("steps", "seed"),
    "fretwork": ("width", "thickness"),
}


def orphans():
    unused = {(kind, block.name) for kind in KINDS for block in getattr(bpy.data, kind) if not block.users}
    return unused | {("objects", obj.name) for obj in bpy.data.objects if not obj.users_collection}


class NothingToPick(Exception):
    pass


class User:
    """Makes random edits. A step that finds nothing to pick is skipped."""

    def __init__(self, seed, folder):
        self.random, self.folder, self.saved = random.Random(seed), folder, []

    def choice(self, options):
        if not len(options):
            raise NothingToPick
        return self.random.choice(options)

    def pick(self, wanted=lambda obj: True):
        """Select one object, at random."""
        obj = self.choice([obj for obj in bpy.context.view_layer.objects if wanted(obj) and obj.visible_get()])
        select(obj)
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
        name, values = self.choice(ADDS)
        getattr(bpy.ops.arabesque, name)(**values)

    def edit(self):
        obj, settings = self.pick_live()
        name = self.choice(NUMBERS[obj.data.arabesque.kind])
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

    def key(self):
        obj, settings = self.pick_live()
        specimen = SPECIMENS[obj.data.arabesque.kind]
        specimen.set(obj, self.choice(specimen.values))
        settings.keyframe_insert(specimen.setting, frame=self.random.randint(1, 9))

    def drive(self):
        obj, settings = self.pick_live()
        name = self.choice(NUMBERS[obj.data.arabesque.kind])
        expression = f"{getattr(settings, name)} * (0.9 + frame / 50)"
        settings.driver_remove(name)
        settings.driver_add(name).driver.expression = expression

    def change_frame(self):
        bpy.context.scene.frame_set(self.random.randint(1, 9))

    def dress(self):
        obj = self.choice(results_of(self.pick_live()[0]))
        obj.data.materials.append(bpy.data.materials.new("Own"))
        obj.modifiers.new("Own", "EDGE_SPLIT").show_viewport = False

    def hide(self):
        obj = self.pick_input()
        obj.hide_viewport = obj.hide_render = True

    def exclude(self):
        obj, collection = self.pick_input(), bpy.data.collections.new("Put Away")
        bpy.context.scene.collection.children.link(collection)
        for old in obj.users_collection:
            old.objects.unlink(obj)
        collection.objects.link(obj)
        bpy.context.view_layer.layer_collection.children[collection.name].exclude = True

    def apply_transform(self):
        obj = self.pick_live()[0]
        obj.scale *= self.random.uniform(0.5, 2)
        obj.rotation_euler.z += self.random.random()
        # Blender refuses some, such as the turn of a 2D curve.
        with suppress(RuntimeError):
            bpy.ops.object.transform_apply(location=False, rotation=self.random.random() < 0.5)

    def move(self):
        obj = self.pick_input() if self.random.random() < 0.6 else self.pick()
        obj.location.x += self.random.uniform(-0.2, 0.2)
        obj.scale *= self.random.uniform(0.9, 1.1)

    def reshape(self):
        obj = self.pick_input()
        if obj.type == "CURVE" and not ornament_of(obj.data):
            spline = obj.data.splines[0]
            self.choice((spline.points or spline.bezier_points)[:]).co.x *= 1.1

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
        if self.random.random() < 0.2:
            self.pick_live()
            bpy.ops.arabesque.duplicate_ornament()
            return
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

    def delete_whole(self):
        self.pick_live()
        bpy.ops.arabesque.delete_ornament()

    def make_static(self):
        self.pick_live()
        bpy.ops.arabesque.make_static()

    def undo(self):
        for step in self.choice([["undo"], ["undo", "undo"], ["undo", "redo"]]):
            if getattr(bpy.ops.ed, step).poll():
                getattr(bpy.ops.ed, step)()

    def reload(self):
        self.saved.append(str(self.folder / f"{len(self.saved)}.blend"))
        bpy.ops.wm.save_as_mainfile(filepath=self.saved[-1], copy=True)
        bpy.ops.wm.open_mainfile(filepath=self.saved[-1])

    def append(self):
        path = self.choice(self.saved[:-1])
        with bpy.data.libraries.load(path) as (source, _):
            name = self.choice(source.objects)
        bpy.ops.wm.append(directory=f"{path}/Object/", filename=name)


def belongings():
    """The keys, drivers, materials and modifiers of every live result, by the name of its object."""
    results = [result for obj in bpy.context.scene.objects if ornament_of(obj.data) for result in results_of(obj)]
    return {
        obj.name: {
            *((curve.data_path, bool(curve.driver)) for curve in fcurves_of(obj.data)),
            *(material.name for material in obj.data.materials if material),
            *(modifier.name for modifier in obj.modifiers),
        }
        for obj in results
    }


def assert_all_fresh(history):
    """What Blender shows is compared with a build from nothing."""
    visible = [obj for obj in bpy.context.view_layer.objects if ornament_of(obj.data) and obj.visible_get()]
    seen = [(obj, shown(obj), obj.data.arabesque.error) for obj in visible]
    watch.results.clear()
    for obj, before, error in seen:
        assert "by hand" not in error, (obj.name, history[-5:])
        if obj.data.arabesque.kind == "scroll" and not leaves_of(Build(obj.data)):
            # The leaves were deleted, and a rebuild would bring them back.
            continue
        with suppress(GeometryError):
            live.rebuild(obj.data)
        after = shown(obj)
        assert obj.data.arabesque.error == error, (obj.name, history[-5:])
        assert before.shape == after.shape and np.allclose(before, after, atol=1e-4), (obj.name, history[-5:])


WEIGHTS = {"add": 4, "edit": 5, "move": 5, "delete": 3, "undo": 4, "make_static": 0.3, "delete_whole": 0.5}
WEIGHTS |= dict.fromkeys(("reshape", "duplicate", "change_frame", "apply_transform", "append", "reload"), 2)
WEIGHTS |= dict.fromkeys(("animate", "key", "drive", "dress", "hide", "exclude"), 1.5)
WEIGHTS |= dict.fromkeys(("rename", "draw_profile", "use_as_section"), 1)


@pytest.mark.parametrize("seed", [2, *(pytest.param(seed, marks=pytest.mark.once) for seed in (1, 3, 4))])
def test_hundreds_of_random_steps_leave_fresh_results_and_lose_nothing(seed, tmp_path):
    user, history = User(seed, tmp_path), []
    bpy.ops.ed.undo_push()
    while len(history) < 160:
        (step,), unused, owned = user.random.choices(list(WEIGHTS), list(WEIGHTS.values())), orphans(), belongings()
        try:
            getattr(user, step)()
        except NothingToPick:
            continue
        history.append(step)
        # In a window, an operator's undo step is recorded before the handlers run.
        if step != "undo":
            bpy.ops.ed.undo_push()
        bpy.context.view_layer.update()
        # Blender itself keeps what the user deletes, until the file is saved, and longer while a list points to it.
        assert step in ("delete", "delete_whole", "undo", "reload", "append") or orphans() <= unused, history[-5:]
        assert len(bpy.data.scenes) == 1
        for name, now in belongings().items() if step not in ("undo", "rename") else ():
            assert now >= owned.get(name, set()), (name, history[-5:])
        if len(history) % 40 == 0 or user.random.random() < 0.4 * (step == "undo"):
            assert_all_fresh(history)
    assert live.live_data() and len(set(history)) >= len(WEIGHTS) - 3
