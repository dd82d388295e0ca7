"""Find and Replace on objects in the scene."""

import json
import math

import numpy as np
import pytest
from blender import add, bpy, evaluated_points, link
from rule_scenes import DIAMOND, SQUARE, activate, circle, count, grid, polygons, shown_length, snapshot, splines_of

from arabesque.addon.scene.spline_writing import write_drawing
from arabesque.geometry.planar.drawing import Drawing

ops = bpy.ops.arabesque


@pytest.fixture
def square():
    return polygons("Square", SQUARE, location=(20, 0, 0))


@pytest.fixture
def inscribed():
    return polygons("Inscribed", SQUARE, DIAMOND, location=(24, 3, 0))


def from_case(name, arrays):
    obj = polygons(name)
    write_drawing(obj.data, Drawing.from_arrays(arrays["segments"], arrays["arcs"]))
    return obj


@pytest.mark.once
def test_shared_cases_give_the_same_counts_through_blender_curves(shared):
    cases = json.loads((shared / "cases" / "matches.json").read_text())
    found = {}
    for case in cases:
        design, left = from_case("Design", case["design"]), from_case("Left", case["pattern"])
        try:
            found[case["name"]] = count(design, left, transforms=case["transforms"].upper())
        except RuntimeError as error:
            found[case["name"]] = "indeterminate" if "infinitely many" in str(error) else str(error)
    assert found == {case["name"]: case["count"] for case in cases}


def test_shared_rules_give_the_same_lengths_through_blender_curves(shared):
    for case in json.loads((shared / "cases" / "rules.json").read_text()):
        design, left, right = (from_case(name, case[name]) for name in ("design", "left", "right"))
        design.data.resolution_u = 64
        activate(design)
        for _ in range(case["steps"]):
            ops.apply_rule(left=left.name, right=right.name, transforms=case["transforms"].upper())
        assert shown_length(design) == pytest.approx(case["length"], rel=1e-4), case["name"]


def test_a_design_is_searched_in_any_plane_and_under_a_parent(square):
    parent = link("Parent", None)
    parent.rotation_euler, parent.scale, parent.location = (1, 0.4, 2), (3, 3, 3), (5, -7, 2)
    assert count(grid("Grid", 4, parent=parent, rotation_euler=(0.3, 0.2, 0.1)), square) == 30


def test_an_unevenly_scaled_design_is_searched_as_it_is_seen(square):
    # Cells of 2 × 1 make 4 × 3 squares of two cells, and 3 × 1 of eight.
    assert count(grid("Grid", 4, scale=(2, 1, 1)), square) == 15


def test_a_side_is_read_in_its_own_frame_unless_its_scale_is_asked_for(square):
    square.rotation_euler, square.scale = (1, 2, 3), (2, 1, 1)
    design = grid("Grid", 2)
    assert count(design, square) == 5
    assert count(design, square, use_scale=True) == 4


def test_sides_drawn_upright_in_their_objects_keep_one_plane():
    left = polygons("Left", [(0, 0, 0), (0, 0, 3)], closed=False)
    right = polygons("Right", [(0, 0, 0), (0, 2, 1.5), (0, 0, 3)], closed=False)
    design = activate(polygons("Design", [(0, 0), (3, 0)], closed=False))
    ops.apply_rule(left=left.name, right=right.name, transforms="ISOMETRY")
    assert np.abs(evaluated_points(design))[:, :2].round(5).tolist() in (
        [[0, 0], [1.5, 2], [3, 0]],
        [[3, 0], [1.5, 2], [0, 0]],
    )


@pytest.mark.parametrize("kind", ["bezier", "nurbs"])
def test_blenders_circles_are_circles_and_one_percent_off_is_not(kind):
    design = bpy.data.collections.new("Design")
    bpy.context.scene.collection.children.link(design)
    for place, squash in enumerate([1, 1, 1.01]):
        obj = circle("Ring", 1 + place, kind, location=(9 * place, 0, 0), rotation=(0, 0, place))
        obj.scale.x = squash
        design.objects.link(obj)
    left = circle("Left", 0.3)
    ops.find_shapes(left=left.name, design="Design")
    assert bpy.context.scene.arabesque_rule.count == 2


def test_flowers_and_gardeners_splines_are_found_as_their_ellipses():
    design = add("flower", a=1, b=0.3, c=0.4)
    petal = polygons("Petal")
    write_drawing(petal.data, Drawing.from_arrays(arcs=[[0, 0, 1, 0.3, 0, -math.pi / 3, 2 * math.pi / 3]]))
    assert count(design, petal, transforms="ISOMETRY") == 4
    pins = link("Pins", bpy.data.meshes.new("Pins"))
    pins.data.from_pydata([(0, 0, 0), (2, 0, 0)], [], [])
    activate(pins)
    assert count(add("gardener", slack=1.0), circle("Circle"), transforms="AFFINE") == 1


def test_materials_are_labels_and_an_unlabelled_rule_keeps_them(square, inscribed):
    design = polygons("Design", SQUARE, np.add(SQUARE, 5))
    red, blue = bpy.data.materials.new("Red"), bpy.data.materials.new("Blue")
    design.data.materials.append(red)
    design.data.materials.append(blue)
    design.data.splines[1].material_index = 1
    only_blue = polygons("Blue Square", SQUARE)
    only_blue.data.materials.append(blue)
    assert (count(design, only_blue), count(design, only_blue, labels="NONE"), count(design, square)) == (1, 2, 2)
    ops.apply_rule(left="Square", right="Inscribed")
    assert list(design.data.materials) == [red, blue]
    assert sorted((s.points[0].co.x > 2, s.material_index) for s in design.data.splines) == [(0, 0)] * 2 + [(1, 1)] * 2


def test_splines_that_no_match_changes_stay_exactly_as_they_were(square):
    design = polygons("Design", SQUARE, [(5, 5), (6, 5), (7, 5), (7, 9)], np.add(SQUARE, 1), rotation_euler=(1, 0, 0))
    design.data.splines[1].points[1].radius = 0.25
    wave = design.data.splines.new("BEZIER")
    wave.bezier_points.add(2)
    for point, co in zip(wave.bezier_points, [(-4, 0, 0), (-5, 1, 0), (-4, 4, 0)], strict=True):
        point.co, point.handle_left_type, point.handle_right_type = co, "AUTO", "AUTO"
    before = splines_of(activate(design))
    ops.apply_rule(left="Square", where="SMALLEST")
    assert splines_of(design)[:2] == [before[1], before[3]]
    assert design.data.splines[1].bezier_points[1].handle_left_type == "AUTO"
    # The emergent square is gone, and what is left of the two large ones is one outline of eight corners.
    assert [(s.use_cyclic_u, len(s.points)) for s in design.data.splines[2:]] == [(True, 8)]


def test_a_result_of_lines_and_arcs_is_one_spline_that_fills(square):
    right = polygons("Arch")
    write_drawing(
        right.data,
        Drawing.from_arrays([[-1, 0, -1, -1], [-1, -1, 1, -1], [1, -1, 1, 0]], [[0, 0, 1, 1, 0, 0, math.pi]]),
    )
    design = activate(polygons("Design", SQUARE))
    design.data.dimensions, design.data.fill_mode, design.data.resolution_u = "2D", "FRONT", 64
    ops.apply_rule(left="Square", right="Arch")
    mesh = design.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
    assert len(design.data.splines) == 1
    assert sum(face.area for face in mesh.polygons) == pytest.approx(2 + math.pi / 2, rel=1e-3)


@pytest.mark.parametrize(
    ("where", "squares"), [("ALL", 6), ("LARGEST", 2), ("SMALLEST", 4), ("FIRST", 2), ("DISJOINT", 2)]
)
def test_where_picks_the_matches(square, where, squares):
    dotted = polygons("Dotted", SQUARE, np.multiply(SQUARE, 0.1))
    design = activate(grid("Grid", 2))
    ops.apply_rule(left="Square", right=dotted.name, where=where)
    # Each replacement adds a tenth of its own outline: 0.8 in a cell, and 1.6 in the whole.
    assert shown_length(design) == pytest.approx(24 + 0.8 * squares)


def test_replacing_is_one_undo_step(square, inscribed):
    activate(grid("Grid", 2))
    before = snapshot()
    bpy.ops.ed.undo_push()
    ops.apply_rule("EXEC_DEFAULT", True, left="Square", right="Inscribed")
    assert snapshot() != before
    bpy.ops.ed.undo()
    assert snapshot() == before


def test_a_mesh_of_loose_edges_is_searched_and_gives_way_to_a_curve(square, inscribed):
    design = link("Wire", bpy.data.meshes.new("Wire"))
    design.data.from_pydata([(x, y, 0) for x, y in SQUARE], [(0, 1), (1, 2), (2, 3), (3, 0)], [])
    design.location = (3, 4, 5)
    assert count(design, square) == 1
    ops.apply_rule(left="Square", right="Inscribed")
    result = bpy.context.active_object
    assert design.hide_viewport
    assert shown_length(result) == pytest.approx(8 + 4 * math.sqrt(2))
    assert evaluated_points(result).mean(axis=0) == pytest.approx([3, 4, 5])


def test_a_collection_is_rewritten_across_its_objects(square):
    first, second = polygons("A", SQUARE), polygons("B", SQUARE, location=(1, 1, 0))
    design = bpy.data.collections.new("Design")
    for obj in (first, second):
        design.objects.link(obj)
    ops.apply_rule(left="Square", design="Design", where="SMALLEST")
    assert shown_length(first) + shown_length(second) == pytest.approx(12)


def test_a_collection_serves_as_a_side_in_its_top_objects_frame(square):
    right = bpy.data.collections.new("Right")
    top = polygons("Top", SQUARE, location=(9, 9, 0))
    for obj in (top, polygons("Child", DIAMOND, parent=top, scale=(0.5, 0.5, 0.5))):
        right.objects.link(obj)
    design = activate(polygons("Design", SQUARE))
    ops.apply_rule(left="Square", right="Right")
    assert shown_length(design) == pytest.approx(8 + 2 * math.sqrt(2))
    assert np.abs(evaluated_points(design)).max() == pytest.approx(1)


def test_a_linked_duplicate_and_a_live_flower_are_rewritten_alone():
    design = add("flower")
    twin = link("Twin", design.data)
    before = splines_of(twin)
    activate(design)
    ops.apply_rule(left="Twin")
    assert (len(design.data.splines), design.data.arabesque.kind) == (0, "")
    assert (splines_of(twin), twin.data.arabesque.kind) == (before, "flower")


def test_a_design_flattened_by_a_scale_of_zero_is_rewritten(square, inscribed):
    design = activate(polygons("Design", SQUARE, scale=(1, 1, 0)))
    ops.apply_rule(left="Square", right="Inscribed")
    assert shown_length(design) == pytest.approx(8 + 4 * math.sqrt(2))


@pytest.mark.parametrize(
    ("design", "options", "advice"),
    [
        ("Triangle", {"left": "Square"}, "No match. Check that the whole shape"),
        ("Turned", {"left": "Square", "transforms": "TRANSLATION"}, "match by similarity"),
        ("Turned", {"left": "Stroke"}, "infinitely many.*Pin Ends"),
        ("Bent", {"left": "Square"}, "must lie in one plane.*flatten"),
        ("Square", {"left": "Square"}, "both the design and a side.*select the design"),
        ("Turned", {"left": "Square", "right": "Turned"}, "both the design and a side"),
        ("Turned", {"left": "Nothing"}, "left side “Nothing” is empty"),
        ("Turned", {"left": "Sqare"}, "No object or collection is called “Sqare”"),
        ("Turned", {}, "choose a left side"),
        ("Nothing", {"left": "Square"}, "no curves or loose edges"),
        ("Turned", {"left": "Square", "right": "Plane"}, "no loose edges"),
        ("Turned", {"left": "Square", "index": 1}, "index from 0 to 0"),
        ("Triangle", {"left": "Stretched"}, "object scale of “Stretched” does not count"),
    ],
)
def test_a_refusal_says_what_to_do_and_changes_nothing(square, design, options, advice):
    polygons("Triangle", SQUARE[:3])
    polygons("Turned", DIAMOND)
    polygons("Stretched", SQUARE, scale=(2, 1, 1))
    polygons("Stroke", SQUARE[:2], closed=False)
    polygons("Bent", [*SQUARE[:3], (-1, 1, 0.5)])
    polygons("Nothing")
    bpy.ops.mesh.primitive_plane_add()
    activate(bpy.data.objects[design])
    before = snapshot()
    with pytest.raises(RuntimeError, match=advice):
        ops.apply_rule(**options)
    assert snapshot() == before


@pytest.mark.parametrize("edit_mode", [True, False])
def test_a_new_rule_is_made_of_the_selected_splines_and_runs_from_the_panel(edit_mode):
    design = activate(polygons("Design", SQUARE, np.add(SQUARE, 5), [(9, 0), (12, 0), (9, 1)], scale=(2, 2, 2)))
    design.data.splines[1].points[0].select = True
    if edit_mode:
        bpy.ops.object.mode_set(mode="EDIT")
    before = splines_of(design)
    ops.new_rule()
    panel = bpy.context.scene.arabesque_rule
    assert (panel.design, bpy.context.active_object, splines_of(design)) == (design, panel.right, before)
    assert shown_length(panel.left) == shown_length(panel.right) == pytest.approx(16)
    assert evaluated_points(design)[:, 0].max() < evaluated_points(panel.left)[:, 0].min()
    assert evaluated_points(panel.left)[:, 0].max() < evaluated_points(panel.right)[:, 0].min()
    for point in panel.right.data.splines[0].points:
        point.co.xy *= 0.5
    length = shown_length(design)
    ops.apply_rule()
    assert shown_length(design) == pytest.approx(length - 16)


def test_a_public_drawing_is_rewritten_with_primitives_and_exported_at_its_size(shared, tmp_path):
    ezdxf = pytest.importorskip("ezdxf")
    from ezdxf import bbox

    expected = json.loads((shared / "files" / "expected.json").read_text())
    ops.import_drawing(filepath=str(shared / "files" / "svg" / "flagicons-in.svg"))
    design = bpy.context.active_object
    circle("Circle", location=(3, 0, 0))
    bpy.ops.curve.primitive_bezier_circle_add(radius=0.5, location=(6, 0, 0))
    activate(design)
    ops.apply_rule(left="Circle", right=next(o.name for o in bpy.data.objects if o.location.x == 6))
    ops.export_drawing(filepath=str(tmp_path / "flag.dxf"))
    space = ezdxf.readfile(tmp_path / "flag.dxf").modelspace()
    flag = expected["svg/flagicons-in.svg"]
    assert bbox.extents(space).size.xyz[:2] == pytest.approx((flag["width_mm"], flag["height_mm"]), rel=1e-5)
    # The wheel's rim has a radius of 20 units, each 3.2 px, and is now half of that.
    assert max(c.dxf.radius for c in space.query("CIRCLE")) == pytest.approx(10 * 3.2 * 25.4 / 96, rel=1e-3)


def test_one_selected_spoke_of_the_flags_wheel_finds_all_twenty_four(shared):
    ops.import_drawing(filepath=str(shared / "files" / "svg" / "flagicons-in.svg"))
    splines = list(bpy.context.active_object.data.splines)
    spoke = min((spline for spline in splines if spline.type == "POLY"), key=lambda spline: spline.calc_length())
    for spline in splines:
        spline.points.foreach_set("select", [spline == spoke] * len(spline.points))
    ops.new_rule()
    ops.find_shapes()
    assert bpy.context.scene.arabesque_rule.count == 24
