"""The live gardener's spline, whose string must stay taut round any pins."""

from xml.etree import ElementTree

import numpy as np
import pytest
from blender import add, bpy, curve_object, evaluated_points, link
from mathutils import Euler, Matrix
from taut import HEXAGON, SQUARE, TRIANGLE, regular, string_error

from arabesque.addon.live import figures


def select(*objects):
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0]


def empties(points, matrix=None):
    made = [link("Stake", None) for _ in points]
    for obj, point in zip(made, points, strict=True):
        obj.location = ((matrix or Matrix()) @ Matrix.Translation((*point, 0)[:3])).translation
    select(*made)
    return made


def mesh_of(points):
    obj = link("Stakes", bpy.data.meshes.new("Stakes"))
    obj.data.from_pydata([(*point, 0) for point in points], [], [])
    select(obj)
    return obj


def assert_taut(obj, pins, slack, matrix=None):
    """The mesh that Blender makes of the curve lies in the matrix's XY plane, and keeps the string taut."""
    inverse = np.linalg.inv(np.array(matrix or Matrix()))
    points = evaluated_points(obj) @ inverse[:3, :3].T + inverse[:3, 3]
    assert obj.data.arabesque.error == ""
    assert np.abs(points[:, 2]).max() < 1e-4
    assert string_error(pins, slack, points[:: 1 + len(points) // 40, :2]) < 2e-6


def places(objects):
    bpy.context.view_layer.update()
    return [obj.matrix_world.translation[:2] for obj in objects]


def test_empty_scene_gets_pins_to_drag_which_move_with_the_curve():
    obj = add("gardener")
    obj.location.x = 5
    obj.children[0].location.y -= 2
    assert len(obj.children) == 4 and obj.data.splines[0].type == "NURBS" and obj.data.splines[0].use_cyclic_u
    assert_taut(obj, places(obj.children), 1)


@pytest.mark.parametrize("angles", [(0, 0, 0), (np.pi / 2, 0, 0), (0, np.pi / 2, 0), (0.4, 1, 2), (0.01, 0, 0)])
def test_string_goes_round_objects_in_any_plane(angles):
    matrix = Matrix.LocRotScale((3, -2, 5), Euler(angles), None)
    empties(HEXAGON, matrix)
    obj = add("gardener", slack=12)
    assert_taut(obj, HEXAGON, 12, matrix)
    assert obj.data.dimensions == "2D"
    measured = figures(obj.data)
    assert [measured["area"], measured["perimeter"]] == pytest.approx([307.352626, 62.175309], rel=1e-6)


@pytest.mark.parametrize("pins", [[(1, 2)], [(0, 0), (3, 1)], [(0, 0), (1, 1), (2, 2)]])
def test_one_pin_or_a_row_of_them_lies_flat(pins):
    empties(pins)
    assert_taut(add("gardener", slack=2), pins, 2)


def test_curve_follows_moved_animated_and_deleted_pins():
    pins = empties(SQUARE)
    obj = add("gardener")
    pins[0].keyframe_insert("location", frame=1)
    pins[0].location = (-3, -1, 0)
    pins[0].keyframe_insert("location", frame=9)
    for frame, place in ((1, (0, 0)), (5, (-1.5, -0.5)), (9, (-3, -1))):
        bpy.context.scene.frame_set(frame)
        assert_taut(obj, [place, *SQUARE[1:]], 1)
    select(pins[0])
    bpy.ops.object.delete()
    assert_taut(obj, SQUARE[1:], 1)


def test_curve_follows_vertices_moved_by_an_animated_shape_key_or_a_modifier():
    source = mesh_of(TRIANGLE)
    source.shape_key_add()
    key = source.shape_key_add()
    key.data[1].co.x = 8
    for frame, value in ((1, 0), (9, 1)):
        key.value = value
        key.keyframe_insert("value", frame=frame)
    obj = add("gardener")
    for frame, x in ((5, 6), (9, 8)):
        bpy.context.scene.frame_set(frame)
        assert_taut(obj, [(0, 0), (x, 0), (0, 3)], 1)
    source.modifiers.new("Mirror", "MIRROR")
    assert_taut(obj, [(-8, 0), (8, 0), (0, 3)], 1)
    obj.data.arabesque.gardener.slack = 2
    assert_taut(obj, [(-8, 0), (8, 0), (0, 3)], 2)


def test_string_stays_taut_when_the_result_is_moved_and_scaled():
    empties(TRIANGLE)
    obj = add("gardener", slack=2)
    obj.scale, obj.location, obj.rotation_euler = (2, -0.5, 1), (1, 1, 1), (0.3, 0, 0)
    assert_taut(obj, TRIANGLE, 2)


def test_mesh_far_from_the_origin_keeps_its_digits():
    mesh_of(HEXAGON).matrix_world = Matrix.LocRotScale((512_345, 5_412_345, 300), Euler((0.05, 0, 0.3)), None)
    obj = add("gardener", slack=12)
    assert figures(obj.data)["area"] == pytest.approx(307.352626, rel=1e-6)
    assert np.abs([point.co[:3] for point in obj.data.splines[0].points]).max() < 20


def test_objects_far_from_the_origin_keep_their_digits():
    pins = np.add(HEXAGON, (512_345, 5_412_345))
    empties(pins)
    assert_taut(add("gardener", slack=12), pins, 12)


def test_collection_is_followed_as_objects_join_it():
    collection = bpy.data.collections.new("Stakes")
    bpy.context.scene.collection.children.link(collection)
    bpy.context.view_layer.active_layer_collection = bpy.context.view_layer.layer_collection.children[0]
    empties(TRIANGLE)
    first, second = (add("gardener", collection="Stakes", slack=slack) for slack in (1, 2))
    empties([(5, 5)])
    assert_taut(first, [*TRIANGLE, (5, 5)], 1)
    assert_taut(second, [*TRIANGLE, (5, 5)], 2)


def test_mesh_gives_its_vertices_and_in_edit_mode_the_selected_ones():
    source = mesh_of([*TRIANGLE, (9, 9), (-1, -1)])
    assert_taut(add("gardener"), [*TRIANGLE, (9, 9), (-1, -1)], 1)
    source.data.vertices.foreach_set("select", [True, True, True, False, True])
    select(source)
    bpy.ops.object.mode_set(mode="EDIT")
    obj = add("gardener")
    assert obj.data.arabesque.gardener.sources[0].indices == "0-2, 4"
    source.data.vertices[1].co.x = 6
    source.data.update()
    assert_taut(obj, [(6, 0), (0, 3), (-1, -1)], 1)


def test_curve_in_edit_mode_gives_its_selected_points():
    source = curve_object([(*point, 0) for point in SQUARE], "BEZIER")
    for point in source.data.splines[0].bezier_points[:3]:
        point.select_control_point = True
    select(source)
    bpy.ops.object.mode_set(mode="EDIT")
    assert_taut(add("gardener"), SQUARE[:3], 1)


def test_whole_circle_gives_graves_circle_to_the_stated_tolerance():
    bpy.ops.curve.primitive_nurbs_circle_add(radius=1, location=(4, 0, 0), rotation=(1, 0, 0))
    # From twice the radius, two tangents of √3 take the place of a third of the circle.
    obj = add("gardener", slack=2 * np.sqrt(3) - 2 * np.pi / 3, tolerance=1e-3)
    assert np.linalg.norm(evaluated_points(obj) - (4, 0, 0), axis=1) == pytest.approx(2, abs=1e-3)
    assert figures(obj.data)["tolerance"] == pytest.approx(1e-3)


def test_string_goes_round_a_curve_and_a_pin_together():
    bpy.ops.curve.primitive_nurbs_circle_add(radius=1)
    select(bpy.context.active_object, *empties([(4, 0)]))
    assert_taut(add("gardener", tolerance=2e-5), [*regular(2000), (4, 0)], 1)


def test_whole_length_is_kept_as_pins_move_and_the_last_good_curve_when_it_is_too_short():
    pins = empties(TRIANGLE)
    obj = add("gardener", length=14)
    assert_taut(obj, TRIANGLE, 2)
    before = evaluated_points(obj)
    pins[1].location.x = 40
    assert np.array_equal(evaluated_points(obj), before) and "too short" in obj.data.arabesque.error


def test_rings_are_closed_and_guides_are_open_splines_after_them():
    empties(TRIANGLE)
    obj = add("gardener", slack=2, rings=3, ring_step=0.5, show_hull=True, show_joints=True, show_polygon=True)
    assert [spline.use_cyclic_u for spline in obj.data.splines] == [True] * 3 + [False] * 8
    assert [ring["string_length"] for ring in figures(obj.data)["rings"]] == pytest.approx([14, 14.5, 15])
    assert [obj.data.splines[k].calc_length() for k in (0, 3)] == pytest.approx([21.50796, 12], rel=1e-3)


def test_animated_pen_carries_a_string_of_one_length():
    empties(TRIANGLE)
    obj = add("gardener", slack=2, show_string=True)
    settings, pens = obj.data.arabesque.gardener, set()
    for frame, position in ((1, 0), (9, 0.9)):
        settings.pen = position
        settings.keyframe_insert("pen", frame=frame)
    for frame in (1, 3, 5, 9):
        bpy.context.scene.frame_set(frame)
        assert obj.data.splines[1].calc_length() == pytest.approx(14, rel=1e-5)
        pens.add(obj.data.splines[1].points[0].co[:])
    assert len(pens) == 4


def test_pins_are_added_and_removed_from_the_panel():
    empties(TRIANGLE)
    obj = add("gardener")
    bpy.context.scene.cursor.location = (5, 5, 3)
    bpy.ops.arabesque.add_pins()
    select(obj, *empties([(-2, 1)]))
    bpy.ops.arabesque.add_pins()
    assert_taut(obj, [*TRIANGLE, (5, 5), (-2, 1)], 1)
    bpy.ops.arabesque.remove_pin()
    select(obj, *empties([(1, 1, 8)]))
    with pytest.raises(RuntimeError, match="one plane"):
        bpy.ops.arabesque.add_pins()
    assert_taut(obj, [*TRIANGLE, (5, 5)], 1)


def test_copy_made_with_its_pins_is_independent():
    first = add("gardener")
    select(first, *first.children)
    bpy.ops.object.duplicate()
    second = bpy.context.active_object
    second.children[0].location.x -= 3
    assert_taut(second, places(second.children), 1)
    assert_taut(first, places(first.children), 1)


@pytest.mark.parametrize(
    ("pins", "given", "cause"),
    [
        (SQUARE, {"slack": 0}, "Slack must be positive"),
        (SQUARE, {"slack": -1}, "Slack must be positive"),
        (SQUARE, {"length": 7}, "too short"),
        ([*SQUARE, (1, 1, 1)], {}, "one plane"),
        (SQUARE, {"collection": "Nowhere"}, "no collection"),
        (SQUARE, {"use": "POINTS"}, "has no points"),
        (SQUARE, {"use": "OUTLINE"}, "has no curves"),
    ],
)
def test_refusal_names_its_cause_and_adds_nothing(pins, given, cause):
    made = empties(pins)
    with pytest.raises(RuntimeError, match=cause):
        add("gardener", **given)
    assert list(bpy.data.objects) == made == bpy.context.selected_objects and not bpy.data.curves


def test_no_pins_are_refused_in_and_out_of_edit_mode():
    mesh_of([])
    for mode in ("OBJECT", "EDIT"):
        bpy.ops.object.mode_set(mode=mode)
        with pytest.raises(RuntimeError, match="no pins"):
            add("gardener")


def test_list_of_points_that_makes_no_sense_is_named_in_the_panel():
    mesh_of(SQUARE)
    data = add("gardener").data
    data.arabesque.gardener.sources[0].indices = "0, two"
    assert "“two” names no points" in data.arabesque.error
    data.arabesque.gardener.sources[0].indices = "1-9"
    assert "lost points" in data.arabesque.error and figures(data)["pins"] == 3


def test_plan_shows_the_selected_beds_and_curves_in_the_worlds_metres(tmp_path):
    flower = add("flower")
    empties(np.add(TRIANGLE, (10, 20)))
    first = add("gardener", slack=2)
    first.name = "Roses & rue"
    mesh_of(SQUARE)
    select(first, add("gardener"), flower)
    bpy.ops.arabesque.export_plan(filepath=str(tmp_path / "plan.svg"), paper="A3")
    root = ElementTree.parse(tmp_path / "plan.svg").getroot()
    assert {"B · Roses & rue", "14.000", "36.334", "23.000", "13.800", "A3, printed at 100%"} <= set(root.itertext())
    assert any(len(group) for group in root if "Ornament" in group.attrib.values())


def test_a_first_click_with_a_solid_selected_brings_pins():
    add("vase")
    assert len(add("gardener").data.arabesque.gardener.sources) > 2
    bpy.ops.mesh.primitive_cube_add()
    assert {source.object.type for source in add("gardener").data.arabesque.gardener.sources} == {"EMPTY"}
