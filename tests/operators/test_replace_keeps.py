"""Replace changes lines, and keeps all else about the design."""

import numpy as np
import pytest
from blender import add, bpy, evaluated_points, link
from rule_scenes import DIAMOND, SQUARE, activate, grid, polygons

from arabesque.addon.scene.animation import fcurves_of

ops = bpy.ops.arabesque
TRIANGLE = [(10, 0), (12, 0), (10, 1)]


def replace(design, right=(SQUARE, DIAMOND)):
    left, right = polygons("Left", SQUARE, location=(20, 0, 0)), polygons("Right", *right, location=(24, 0, 0))
    activate(design)
    assert ops.apply_rule(left=left.name, right=right.name) == {"FINISHED"}


def finish(spline, radius, tilt=0.0, smooth=True):
    spline.use_smooth = smooth
    for point in spline.points:
        point.radius, point.tilt = radius, tilt


def test_new_splines_take_the_finish_of_the_one_that_they_replace():
    design = polygons("Design", SQUARE, np.add(SQUARE, (5, 0)))
    finish(design.data.splines[0], 0.02, 0.5, smooth=False)
    finish(design.data.splines[1], 0.05)
    replace(design, [DIAMOND])
    assert len(design.data.splines) == 2
    for spline in design.data.splines:
        expected = (0.05, 0, True) if spline.points[0].co.x > 3 else (0.02, 0.5, False)
        assert all((p.radius, p.tilt, spline.use_smooth) == pytest.approx(expected) for p in spline.points)


def test_the_unmatched_part_of_a_spline_keeps_its_taper():
    design = polygons("Design", [*SQUARE, SQUARE[0], (-3, -2), (-5, -3), (-5, -6)], closed=False)
    for point, radius in zip(design.data.splines[0].points, (0.1,) * 5 + (0.4, 0.2, 0.3), strict=True):
        point.radius = radius
    replace(design, [DIAMOND])
    radii = {point.co.xy[:]: point.radius for spline in design.data.splines for point in spline.points}
    assert [radii[place] for place in ((-1, -1), (-3, -2), (-5, -3), (-5, -6))] == pytest.approx([0.1, 0.4, 0.2, 0.3])
    assert radii[0, 1] == pytest.approx(0.1)


def test_keys_and_hooks_stay_on_their_points():
    design = polygons("Design", SQUARE, TRIANGLE)
    design.data.splines[1].points[1].keyframe_insert("co")
    design.data.splines[0].points[1].keyframe_insert("radius")
    hook = design.modifiers.new("Hook", "HOOK")
    hook.object = link("Handle", None)
    hook.vertex_indices_set([6])
    replace(design, [DIAMOND])
    (path,) = {curve.data_path for curve in fcurves_of(design.data)}
    assert design.data.path_resolve(path).xy[:] == (12, 0)
    hook.object.location.z = 1
    points = evaluated_points(design)
    assert points[points[:, 2] > 0.5].tolist() == [[10, 1, 1]]


def test_a_texts_successor_keeps_its_fill_body_modifiers_and_parent():
    text = link("Text", bpy.data.curves.new("Text", "FONT"))
    text.data.body, text.data.extrude, text.parent = "IL", 0.1, link("Sign", None)
    text.parent.location.z = 2
    text.modifiers.new("Twice", "ARRAY").relative_offset_displace = (0, 2, 0)
    before = evaluated_points(text)
    letter = link("Letter", bpy.data.curves.new("Letter", "FONT"))
    letter.data.body = "I"
    marked = letter.copy()
    marked.data = letter.data.copy()
    marked.data.body = "I."
    activate(text)
    assert ops.apply_rule(left=letter.name, right=marked.name, transforms="TRANSLATION") == {"FINISHED"}
    curve = bpy.context.active_object
    after = evaluated_points(curve)
    assert curve.type == "CURVE" and curve.parent == text.parent and len(after) > len(before)
    assert after.min(axis=0)[[0, 2]] == pytest.approx(before.min(axis=0)[[0, 2]], abs=1e-5)
    assert after.max(axis=0) == pytest.approx(before.max(axis=0), abs=0.03)
    faces = curve.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh().polygons
    assert any(abs(face.normal.z) > 0.99 for face in faces)


def test_a_mesh_keeps_its_faces():
    design = link("Design", bpy.data.meshes.new("Design"))
    corners = [(*point, 0) for point in (*SQUARE, *TRIANGLE)]
    design.data.from_pydata(corners, [(0, 1), (1, 2), (2, 3), (3, 0)], [(4, 5, 6)])
    replace(design, [DIAMOND])
    assert design.visible_get() and (len(design.data.polygons), len(design.data.edges)) == (1, 3)
    assert sorted(evaluated_points(bpy.context.active_object)[:, :2].round(5).tolist()) == sorted(map(list, DIAMOND))


def test_a_rules_keys_move_and_go_with_it():
    data = add("grammar", preset="NESTED_SQUARES", steps=2).data
    settings = data.arabesque.grammar
    settings.rules[0].keyframe_insert("repeat")
    settings.rules[1].driver_add("chance").driver.expression = "1"
    settings.active = 1
    ops.move_rule(direction="UP")
    assert [c.data_path for c in fcurves_of(data)] == [
        f"arabesque.grammar.rules{p}" for p in ("[1].repeat", "[0].chance")
    ]
    ops.remove_rule()
    assert [curve.data_path for curve in fcurves_of(data)] == ["arabesque.grammar.rules[0].repeat"]


@pytest.mark.parametrize("by_name", [False, True])
def test_deleting_the_design_ends_the_search(by_name):
    design, square = grid("Grid", 2), polygons("Square", SQUARE, location=(20, 0, 0))
    activate(design)
    ops.find_shapes(left=square.name, design="Grid" * by_name)
    assert bpy.context.scene.arabesque_rule.count == 5
    bpy.ops.object.delete()
    bpy.context.view_layer.update()
    assert bpy.context.scene.arabesque_rule.count == 0
    with pytest.raises(RuntimeError, match=r"deleted|no design"):
        ops.apply_rule()


def test_find_sees_a_hidden_member_where_it_stands(tmp_path):
    collection = bpy.data.collections.new("Design")
    bpy.context.scene.collection.children.link(collection)
    polygons("Square", SQUARE, location=(20, 0, 0))
    for member in (polygons("Shown", SQUARE), polygons("Hidden", SQUARE, location=(1, 1, 0), hide_viewport=True)):
        bpy.context.collection.objects.unlink(member)
        collection.objects.link(member)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "saved.blend"))
    ops.find_shapes(design="Design", left="Square")
    assert bpy.context.scene.arabesque_rule.count == 3
