"""The life of a live ornament, shown on the flower: rebuilds, copies, undo, animation and saving."""

import subprocess
import sys

import numpy as np
import pytest
from blender import add, bpy, evaluated_points, rendered_widths
from judges import distance_to_curve

import arabesque
from arabesque.geometry import flower


def reach(obj):
    """The distance from the axis to the first petal's tip, which is `a` for a flower."""
    return evaluated_points(obj)[:, 0].max() - obj.location.x


def test_the_evaluated_flower_is_exact_and_can_be_filled():
    obj = add("flower", a=1, b=0.3, c=0.4)
    assert distance_to_curve(evaluated_points(obj), flower(1, 0.3, 0.4)).max() < 1e-5
    obj.data.fill_mode, obj.data.resolution_u = "BOTH", 48
    mesh = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
    assert sum(face.area for face in mesh.polygons) == pytest.approx(2.0484957102, rel=1e-3)


def test_a_change_rebuilds_in_place():
    obj = add("flower")
    obj.name, obj.location = "Mine", (3, 0, 0)
    obj.data.materials.append(None)
    obj.data.materials.append(bpy.data.materials.new("Gold"))
    obj.data.splines[0].material_index = 1
    obj.modifiers.new("Thick", "SOLIDIFY")
    data = obj.data
    obj.data.arabesque.flower.a = 2
    assert reach(obj) == pytest.approx(2, abs=1e-5)
    assert (obj.name, obj.data, obj.location.x, len(obj.modifiers)) == ("Mine", data, 3, 1)
    assert data.materials[data.splines[0].material_index].name == "Gold"


def test_invalid_values_keep_the_last_good_result_and_say_why():
    obj = add("flower")
    before = evaluated_points(obj)
    obj.data.arabesque.flower.b = 5
    assert "Petals overlap" in obj.data.arabesque.error
    assert np.array_equal(evaluated_points(obj), before)
    obj.data.arabesque.flower.b = 0.2
    assert obj.data.arabesque.error == ""


@pytest.mark.parametrize("values, cause", [({"b": 5}, "Petals overlap"), ({"a": -1}, "positive")])
def test_a_refused_add_leaves_nothing(values, cause):
    with pytest.raises(RuntimeError, match=cause):
        add("flower", **values)
    assert not bpy.data.objects and not bpy.data.curves


@pytest.mark.parametrize("linked, expected", [(False, 1), (True, 2)])
def test_a_copy_is_independent_and_a_linked_one_is_not(linked, expected):
    first = add("flower")
    bpy.ops.object.duplicate(linked=linked)
    second = bpy.context.active_object
    second.data.arabesque.flower.a = 2
    assert (reach(first), reach(second)) == pytest.approx((expected, 2), abs=1e-5)


def test_undo_and_redo_restore_settings_and_shape():
    add("flower")
    bpy.ops.ed.undo_push()
    bpy.context.active_object.data.arabesque.flower.a = 2
    bpy.ops.ed.undo_push()
    for step, expected in ((bpy.ops.ed.undo, 1), (bpy.ops.ed.redo, 2)):
        step()
        obj = bpy.data.objects["Flower"]
        assert (obj.data.arabesque.flower.a, reach(obj)) == pytest.approx((expected, expected), abs=1e-5)
    obj.data.arabesque.flower.a = 3
    assert reach(obj) == pytest.approx(3, abs=1e-5)


def keyed_flower():
    obj = add("flower")
    for frame, a in ((1, 1), (11, 3)):
        obj.data.arabesque.flower.a = a
        obj.data.keyframe_insert("arabesque.flower.a", frame=frame)
    return obj


def test_keyframes_rebuild():
    obj = keyed_flower()
    for frame, expected in ((1, 1), (6, 2), (11, 3), (1, 1)):
        bpy.context.scene.frame_set(frame)
        assert reach(obj) == pytest.approx(expected, abs=1e-4)


def test_a_rendered_animation_shows_each_frames_shape(tmp_path):
    keyed_flower().data.fill_mode = "BOTH"
    bpy.context.scene.frame_set(6)
    assert rendered_widths(tmp_path, 1, 11) == pytest.approx([20, 60], abs=3)


def test_drivers_rebuild():
    bpy.ops.object.empty_add(location=(1.5, 0, 0))
    handle = bpy.context.active_object
    obj = add("flower")
    driver = obj.data.driver_add("arabesque.flower.a").driver
    driver.type = "SUM"
    target = driver.variables.new().targets[0]
    target.id, target.data_path = handle, "location.x"
    for x in (1.5, 2.5):
        handle.location.x = x
        bpy.context.view_layer.update()
        assert reach(obj) == pytest.approx(x, abs=1e-5)


def test_a_saved_file_reopens_live(tmp_path):
    add("flower", a=2)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    obj = bpy.data.objects["Flower"]
    assert obj.data.arabesque.flower.a == 2
    obj.data.arabesque.flower.a = 3
    assert reach(obj) == pytest.approx(3, abs=1e-5)


def test_a_file_opens_and_saves_whole_without_the_extension(tmp_path):
    add("flower", a=2)
    path = str(tmp_path / "a.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    script = (
        "import bpy, sys; bpy.ops.wm.open_mainfile(filepath=sys.argv[1]); obj = bpy.data.objects['Flower'];"
        "assert not hasattr(obj.data, 'arabesque');"
        "assert abs(max(v.co.x for v in obj.to_mesh().vertices) - 2) < 1e-5; bpy.ops.wm.save_mainfile()"
    )
    subprocess.run([sys.executable, "-c", script, path], check=True, timeout=120)
    bpy.ops.wm.open_mainfile(filepath=path)
    assert bpy.data.objects["Flower"].data.arabesque.flower.a == 2


def test_disabling_keeps_the_result_and_enabling_revives_it():
    obj = add("flower", a=2)
    arabesque.unregister()
    assert not hasattr(obj.data, "arabesque") and reach(obj) == pytest.approx(2, abs=1e-5)
    arabesque.register()
    obj.data.arabesque.flower.a = 3
    assert reach(obj) == pytest.approx(3, abs=1e-5)


def test_enabling_again_revives_ornaments_after_a_script_cleared_the_handlers():
    obj = keyed_flower()
    bpy.context.scene.frame_set(1)
    bpy.app.handlers.frame_change_post.clear()
    bpy.app.handlers.depsgraph_update_post.clear()
    arabesque.unregister()
    arabesque.register()
    bpy.context.scene.frame_set(11)
    assert obj.data.arabesque.flower.a > 1.5 and reach(obj) == pytest.approx(obj.data.arabesque.flower.a, abs=1e-5)


def test_make_static_ends_the_link():
    obj = keyed_flower()
    bpy.context.scene.frame_set(1)
    bpy.ops.arabesque.make_static()
    bpy.context.scene.frame_set(11)
    obj.data.arabesque.flower.a = 2
    assert reach(obj) == pytest.approx(1, abs=1e-5)
    assert not bpy.ops.arabesque.make_static.poll()


def test_an_object_from_a_newer_version_is_left_alone():
    obj = add("flower")
    obj.data.arabesque.version = 99
    obj.data.arabesque.flower.a = 2
    assert "newer" in obj.data.arabesque.error and reach(obj) == pytest.approx(1, abs=1e-5)


def test_other_data_gains_no_settings():
    bpy.ops.mesh.primitive_cube_add()
    cube = bpy.context.active_object
    add("flower")
    bpy.context.view_layer.update()
    assert not cube.data.is_property_set("arabesque")
