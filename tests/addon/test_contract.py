"""What every kind of live ornament promises. A new kind needs a specimen, and is then held to all of this."""

import dataclasses
import math

import pytest
from blender import bpy
from mathutils import Matrix
from specimens import (
    SPECIMENS,
    alike,
    assert_frames_show,
    handles_of,
    inputs_of,
    nudge,
    results_of,
    select,
    set_up_camera,
    settings_of,
    shown,
    still,
)

from arabesque.addon import live
from arabesque.addon.live.ornament import ORNAMENTS
from arabesque.addon.scene.animation import fcurves_of
from arabesque.geometry import GeometryError


@pytest.fixture(params=SPECIMENS)
def specimen(request):
    return SPECIMENS[request.param]


@pytest.fixture(params=[kind for kind in SPECIMENS if kind != "flower"])
def with_inputs(request):
    return SPECIMENS[request.param]


def fresh(specimen, which=1, edit=lambda obj: None):
    """What a new ornament shows with one of the two values. It is then deleted."""
    obj = specimen.make(specimen.values[which])
    edit(obj)
    points = shown(obj)
    bpy.ops.arabesque.delete_ornament()
    return points


def reopened(obj, folder):
    name, path = obj.name, str(folder / "saved.blend")
    bpy.ops.wm.save_as_mainfile(filepath=path)
    bpy.ops.wm.open_mainfile(filepath=path)
    return bpy.data.objects[name]


def undone(obj, step=None):
    name = obj.name
    (step or bpy.ops.ed.undo)()
    return bpy.data.objects[name]


def hide(parts, how):
    if how == "disabled":
        for part in parts:
            part.hide_viewport = part.hide_render = True
        return
    collection = bpy.data.collections.new("Put Away")
    bpy.context.scene.collection.children.link(collection)
    for part in parts:
        for old in part.users_collection:
            old.objects.unlink(part)
        collection.objects.link(part)
    bpy.context.view_layer.layer_collection.children["Put Away"].exclude = True


def first_point(data):
    if isinstance(data, bpy.types.Mesh):
        return data.vertices[0]
    return (data.splines[0].points or data.splines[0].bezier_points)[1]


def test_every_kind_has_a_specimen_whose_values_change_its_number_of_points():
    assert set(SPECIMENS) == set(ORNAMENTS)
    for specimen in SPECIMENS.values():
        assert len(fresh(specimen, 0)) != len(fresh(specimen, 1)), specimen.kind


@pytest.mark.parametrize("how", ["key", "drive"])
def test_animation_rebuilds_and_outlasts_the_rebuilds(specimen, how, tmp_path):
    expected, obj = [fresh(specimen, 0), fresh(specimen, 1)], specimen.make()
    getattr(specimen, how)(obj)
    for frame in (2, 1, 2, 1):
        bpy.context.scene.frame_set(frame)
        assert alike(shown(obj), expected[frame - 1]) and obj.data.arabesque.error == ""
    obj = reopened(obj, tmp_path)
    bpy.context.scene.frame_set(2)
    assert alike(shown(obj), expected[1])
    assert [curve.data_path for curve in fcurves_of(obj.data)] == [specimen.path]


@pytest.mark.parametrize("how", ["key", "drive"])
def test_a_render_shows_each_frames_shape(specimen, how, tmp_path):
    obj = specimen.make(specimen.values[1])
    set_up_camera(shown(obj))
    second = still(tmp_path / "second.png")
    specimen.set(obj, specimen.values[0])
    first, before = still(tmp_path / "first.png"), shown(obj)
    getattr(specimen, how)(obj)
    bpy.context.scene.render.filepath = str(tmp_path / "frame")
    bpy.ops.render.render(animation=True)
    assert_frames_show(tmp_path, [first, second])
    assert alike(shown(obj), before)


def key_an_input(obj):
    *_, (handle, name) = handles_of(obj)
    handle.keyframe_insert(name, frame=1)
    nudge(obj)
    handle.keyframe_insert(name, frame=2)
    bpy.context.scene.frame_set(1)


@pytest.mark.parametrize("hidden", ["", "disabled", "excluded"])
def test_a_keyed_input_is_followed_in_the_viewport_and_in_a_render(with_inputs, hidden, tmp_path):
    obj = with_inputs.make()
    set_up_camera(shown(obj))
    first, before = still(tmp_path / "first.png"), shown(obj)
    key_an_input(obj)
    bpy.context.scene.frame_set(2)
    second, after = still(tmp_path / "second.png"), shown(obj)
    assert not alike(before, after)
    hide(inputs_of(obj) if hidden else [], hidden)
    obj = reopened(obj, tmp_path)
    for frame, expected in ((1, before), (2, after), (1, before)):
        bpy.context.scene.frame_set(frame)
        assert alike(shown(obj), expected)
    bpy.context.scene.render.filepath = str(tmp_path / "frame")
    bpy.ops.render.render(animation=True)
    assert_frames_show(tmp_path, [first, second])


def scale_the_inputs(obj):
    obj.location.x = 3
    for part in inputs_of(obj):
        part.scale *= 1.1


@pytest.mark.parametrize("how", ["disabled", "excluded"])
def test_hidden_inputs_count_after_reopening(with_inputs, how, tmp_path):
    expected, obj = fresh(with_inputs, 1, scale_the_inputs), with_inputs.make()
    scale_the_inputs(obj)
    before = shown(obj)
    hide(inputs_of(obj), how)
    obj = reopened(obj, tmp_path)
    bpy.ops.mesh.primitive_cube_add()
    assert alike(shown(obj), before)
    with_inputs.set(obj, with_inputs.values[1])
    assert alike(shown(obj), expected) and obj.data.arabesque.error == ""


def test_moving_turning_and_renaming_rebuild_nothing(specimen, builds):
    obj = specimen.make()
    before = shown(obj)
    builds.clear()
    for step in range(1, 6):
        obj.location, obj.rotation_euler = (37.1 * step, -0.3 * step, step), (0.1 * step, 0.2, 0.7 * step)
        for part in (obj, *obj.children):
            part.name += " renamed"
        bpy.context.view_layer.update()
    obj.matrix_basis = Matrix()
    assert alike(shown(obj), before) and builds == []


def test_one_edit_is_one_build(with_inputs, builds):
    obj = with_inputs.make()
    for edit in (nudge, lambda obj: with_inputs.set(obj, with_inputs.values[1])):
        builds.clear()
        edit(obj)
        shown(obj), shown(obj)
        assert builds == [obj.data.name]


def test_a_rebuild_calls_no_operator_and_adds_no_block(specimen, monkeypatch):
    expected, obj = fresh(specimen), specimen.make()
    specimen.key(obj)
    blocks = set(bpy.data.user_map())
    monkeypatch.setattr(bpy, "ops", None)
    bpy.context.scene.frame_set(2)
    assert alike(shown(obj), expected) and set(bpy.data.user_map()) == blocks


def without_bevel(obj):
    """Blender turns a bevel's section along the curve in its own way, which applying a transform changes."""
    if obj.type == "CURVE":
        obj.data.dimensions, obj.data.bevel_depth = "3D", 0


@pytest.mark.parametrize("scale", [(2, 2, 2), (1.5, 1.5, 3)])
def test_applied_transforms_hold(specimen, scale, tmp_path):
    def place(obj):
        without_bevel(obj)
        obj.location, obj.rotation_euler, obj.scale = (1, 2, 3), (0.3, 0, 1), scale

    expected, obj = fresh(specimen, 1, place), specimen.make()
    place(obj)
    before = shown(obj)
    bpy.ops.object.transform_apply()
    assert obj.matrix_basis == Matrix() and alike(shown(obj), before)
    obj = reopened(obj, tmp_path)
    specimen.set(obj, specimen.values[1])
    assert obj.data.arabesque.error == "" and alike(shown(obj), expected)


@pytest.mark.parametrize("edited", [False, True])
def test_geometry_that_was_stored_without_an_imprint_opens_as_it_is(specimen, edited, tmp_path):
    """Older files may hold a transform that was applied, or edits by hand, of which nothing was recorded."""

    def place(obj):
        without_bevel(obj)
        # In those files, an applied scale went into the ornament's own inputs.
        obj.scale = (1 if inputs_of(obj) else 2,) * 3

    expected, obj = fresh(specimen, 1, place), specimen.make()
    place(obj)
    bpy.ops.object.transform_apply()
    first_point(obj.data).co[0] += 0.05 * edited
    before = shown(obj)
    for result in results_of(obj):
        for name in ("imprint", "built", "placement", "slots", "fingerprint"):
            result.data.arabesque.property_unset(name)
    with live.paused():
        obj = reopened(obj, tmp_path)
    assert alike(shown(obj), before) and ("by hand" in obj.data.arabesque.error) == edited
    specimen.set(obj, specimen.values[1])
    assert obj.data.arabesque.error == "" and (edited or alike(shown(obj), expected))


def test_setting_the_origin_moves_nothing(specimen):
    expected, obj = fresh(specimen, 1, without_bevel), specimen.make()
    without_bevel(obj)
    bpy.context.scene.cursor.location = (0.5, 0.25, 0)
    bpy.ops.object.origin_set(type="ORIGIN_CURSOR")
    bpy.context.view_layer.update()
    specimen.set(obj, specimen.values[1])
    assert obj.data.arabesque.error == "" and alike(shown(obj), expected)


def test_edits_by_hand_stay_until_they_are_discarded(specimen):
    expected, obj = fresh(specimen), specimen.make()
    for result in results_of(obj):
        first_point(result.data).co[0] += 0.05
        edited = shown(obj)
        specimen.set(obj, specimen.values[1])
        assert "edited by hand" in obj.data.arabesque.error and alike(shown(obj), edited)
        bpy.ops.arabesque.discard_edits()
        assert obj.data.arabesque.error == "" and alike(shown(obj), expected)
        specimen.set(obj, specimen.values[0])


def test_a_visit_to_edit_mode_is_no_edit(specimen):
    expected, obj = fresh(specimen), specimen.make()
    bpy.ops.object.mode_set(mode="EDIT")
    specimen.set(obj, specimen.values[1])
    bpy.ops.object.mode_set(mode="OBJECT")
    assert alike(shown(obj), expected) and obj.data.arabesque.error == ""


def test_shape_keys_hold_a_rebuild_back(specimen):
    expected, obj = fresh(specimen), specimen.make()
    before = shown(obj)
    for result in results_of(obj):
        result.shape_key_add(), result.shape_key_add()
        specimen.set(obj, specimen.values[1])
        assert "shape keys" in obj.data.arabesque.error and alike(shown(obj), before)
        result.shape_key_clear()
        assert alike(shown(obj), expected) and obj.data.arabesque.error == ""
        specimen.set(obj, specimen.values[0])


def test_materials_modifiers_and_other_keys_outlast_rebuilds(specimen):
    obj, own = specimen.make(specimen.values[1]), bpy.data.materials.new("Own")
    for result in results_of(obj):
        result.data.materials.append(bpy.data.materials.new("Spare"))
        result.data.materials.append(own)
        for item in getattr(result.data, "splines", None) or result.data.polygons:
            item.material_index = len(result.data.materials) - 1
        result.modifiers.new("Mine", "MIRROR")
        result.data["mine"] = 1.0
        result.data.keyframe_insert('["mine"]')
    obj.location.x = 2
    bpy.context.view_layer.update()
    specimen.set(obj, specimen.values[0])
    assert obj.data.arabesque.error == ""
    for result in results_of(obj):
        items = getattr(result.data, "splines", None) or result.data.polygons
        assert {result.data.materials[item.material_index] for item in items} == {own}
        assert result.modifiers.keys() == ["Mine"] and len(fcurves_of(result.data)) == 1


def test_a_write_that_is_refused_at_its_last_step_changes_nothing(specimen, monkeypatch):
    obj, ornament = specimen.make(), ORNAMENTS[specimen.kind]
    before = shown(obj)

    def write(job, result):
        ornament.write(job, result)
        raise GeometryError("Refused")

    monkeypatch.setitem(ORNAMENTS, specimen.kind, dataclasses.replace(ornament, write=write))
    specimen.set(obj, specimen.values[1])
    assert obj.data.arabesque.error == "Refused" and alike(shown(obj), before)


def test_undo_and_redo_follow_a_setting_and_an_input(with_inputs):
    obj, seen = with_inputs.make(), []
    for edit in (lambda obj: None, nudge, lambda obj: with_inputs.set(obj, with_inputs.values[1])):
        edit(obj)
        # As in a window, the step is recorded before any handler has run.
        bpy.ops.ed.undo_push()
        seen.append(shown(obj))
    for step, index in (("undo", 1), ("undo", 0), ("redo", 1), ("redo", 2)):
        obj = undone(obj, getattr(bpy.ops.ed, step))
        assert alike(shown(obj), seen[index]) and obj.data.arabesque.error == ""


def test_undo_brings_back_each_deleted_part(with_inputs):
    obj = with_inputs.make()
    before = shown(obj)
    for name in [part.name for part in obj.children]:
        select(bpy.data.objects[name])
        bpy.ops.ed.undo_push()
        bpy.ops.object.delete()
        bpy.ops.ed.undo_push()
        bpy.context.view_layer.update()
        obj = undone(obj)
        assert alike(shown(obj), before) and obj.data.arabesque.error == "", name


def copy_whole():
    bpy.ops.arabesque.duplicate_ornament()


def copy_alone():
    bpy.ops.object.duplicate()


def copy_with_parts():
    select(bpy.context.active_object, *bpy.context.active_object.children)
    bpy.ops.object.duplicate()


@pytest.mark.parametrize("copy", [copy_whole, copy_alone, copy_with_parts])
def test_a_copy_is_whole_and_independent(with_inputs, copy):
    nudged, first = fresh(with_inputs, 0, nudge), with_inputs.make()
    before, count = shown(first), len(bpy.data.objects)
    copy()
    second = bpy.context.active_object
    assert second != first and alike(shown(second), before) and len(bpy.data.objects) == 2 * count
    nudge(first)
    assert alike(shown(first), nudged) and alike(shown(second), before)
    select(first)
    bpy.ops.arabesque.delete_ornament()
    nudge(second)
    assert alike(shown(second), nudged) and second.data.arabesque.error == ""


def test_a_copy_has_keys_of_its_own(specimen):
    first = specimen.make()
    specimen.key(first)
    copy_whole()
    assert bpy.context.active_object.data.animation_data.action not in (None, first.data.animation_data.action)


def test_deleting_the_whole_leaves_nothing_and_undo_restores_it(specimen):
    obj = specimen.make()
    name, before = obj.name, shown(obj)
    bpy.ops.ed.undo_push()
    bpy.ops.arabesque.delete_ornament()
    bpy.ops.ed.undo_push()
    assert not [*bpy.data.objects, *bpy.data.curves, *bpy.data.meshes, *bpy.data.collections]
    bpy.ops.ed.undo()
    assert alike(shown(bpy.data.objects[name]), before)


def test_an_appended_ornament_is_whole_and_live(specimen, tmp_path):
    expected, obj = fresh(specimen), specimen.make()
    name, before, count, path = obj.name, shown(obj), len(obj.children), tmp_path / "saved.blend"
    bpy.ops.wm.save_as_mainfile(filepath=str(path))
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.wm.append(directory=f"{path}/Object/", filename=name)
    obj = bpy.data.objects[name]
    assert alike(shown(obj), before) and len(obj.children) == count
    specimen.set(obj, specimen.values[1])
    assert alike(shown(obj), expected) and obj.data.arabesque.error == ""


def test_the_settings_can_be_keyed_with_every_input_in_place(with_inputs):
    obj = with_inputs.make()
    with_inputs.key(obj)
    bpy.context.scene.frame_set(2)
    before = shown(obj)
    nudge(obj)
    assert not alike(shown(obj), before) and obj.data.arabesque.error == ""
    assert math.isclose(getattr(settings_of(obj), with_inputs.setting), with_inputs.values[1], rel_tol=1e-6)
