"""Live scrolls and their control circles."""

import math

import numpy as np
import pytest
import shapely
from blender import add, bpy, curve_object, evaluated_points
from scroll_scenes import activate, bezier_circle, centre_lines, circles, distance_to

from arabesque.addon.scene.splines import read_curves


def plain(preset="BRANCHING_VINE"):
    """A scroll with no volutes, so that its strokes touch each circle from outside."""
    scroll = add("scroll", preset=preset)
    for circle in circles(scroll):
        circle.arabesque_circle.use_turns = False
    scroll.data.arabesque.scroll.turns = 0
    return scroll


@pytest.mark.parametrize("preset", ["BRANCHING_VINE", "VOLUTE", "RUNNING_BORDER", "SYMMETRIC_FLOURISH"])
def test_each_preset_is_a_bevelled_quintic_curve_that_tapers(preset):
    scroll = add("scroll", preset=preset)
    assert scroll.data.arabesque.error == ""
    assert {(spline.type, spline.order_u) for spline in scroll.data.splines} == {("NURBS", 6)}
    radii = [point.radius for point in scroll.data.splines[0].points]
    assert radii[-1] < 0.5 * max(radii)
    assert np.ptp(evaluated_points(scroll)[:, 2]) == pytest.approx(scroll.data.arabesque.scroll.width, rel=0.02)


def test_blender_draws_the_strokes_that_the_core_solved():
    from arabesque.geometry.ornaments.scroll.design import Scroll
    from arabesque.geometry.ornaments.scroll.presets import preset_circles
    from arabesque.geometry.parameters.scroll import STYLES

    scroll = add("scroll", size=100)
    scroll.data.bevel_depth = 0
    exact = Scroll.through(preset_circles("branching_vine"), STYLES["branching_vine"]).curves()
    lines = shapely.MultiLineString([curve.sample(1e-4).tolist() for curve in exact])
    assert shapely.distance(lines, shapely.points(evaluated_points(scroll)[::7, :2])).max() < 5e-4


def test_the_stroke_follows_a_circle_that_is_moved_and_scaled():
    scroll = plain("VOLUTE")
    tip = circles(scroll)[1]
    tip.location.xy, tip.scale = (1.5, 0.4), (0.4,) * 3
    assert distance_to(scroll, tip.location) == pytest.approx(0.4, abs=1e-4)
    tip.arabesque_circle.radius = 0.2
    assert distance_to(scroll, tip.location) == pytest.approx(0.2, abs=1e-4)


def test_the_stroke_follows_an_animated_circle():
    scroll = plain("VOLUTE")
    tip = circles(scroll)[1]
    for frame, y in ((1, 0), (11, 1)):
        tip.location.y = y
        tip.keyframe_insert("location", frame=frame)
    for frame in (1, 11):
        bpy.context.scene.frame_set(frame)
        assert distance_to(scroll, tip.location) == pytest.approx(tip.scale.x, abs=1e-4)


def test_a_circles_kind_sets_its_sense():
    scroll = plain("VOLUTE")
    signs = []
    for kind in ("S", "C"):
        circles(scroll)[1].arabesque_circle.kind = kind
        (curve,) = read_curves(scroll.data)
        flat = curve.with_points(curve.points[:, :2])
        signs.append(np.sign(np.prod(flat.curvature(flat.domain))))
    assert signs == [-1, 1]


def test_children_added_in_a_row_are_reached_without_a_crossing():
    scroll = plain("VOLUTE")
    for _ in range(4):
        assert bpy.ops.arabesque.add_child_circle() == {"FINISHED"}
        child = bpy.context.active_object
        assert child.arabesque_circle.parent == circles(scroll)[-2]
        assert distance_to(scroll, child.location) == pytest.approx(child.scale.x, abs=1e-4)
    (line,) = centre_lines(scroll)
    assert shapely.LineString(line).is_simple


def test_an_inner_child_is_seated_where_its_spiral_ends():
    scroll = plain("VOLUTE")
    bpy.ops.arabesque.add_child_circle(kind="INNER")
    child = bpy.context.active_object
    for step in (0, 0.5):
        child.arabesque_circle.parent.location.y += step
        end = centre_lines(scroll)[0][-1]
        assert math.dist(end, child.location.xy) == pytest.approx(child.scale.x, abs=1e-4)


def loop(a, b):
    a.arabesque_circle.parent = b


def shrink_to_nothing(a, _):
    a.scale = (0, 0, 0)


def turn_inside_out(a, _):
    a.arabesque_circle.radius = -0.1


def swallow_the_parent(a, _):
    a.location, a.scale = a.arabesque_circle.parent.location, (2, 2, 2)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (loop, "loop"),
        (shrink_to_nothing, "radius 0"),
        (turn_inside_out, "radius -0.1"),
        (swallow_the_parent, "no transition"),
    ],
)
def test_a_faulty_circle_is_named_and_the_other_branches_show(spoil, words):
    scroll = plain()
    twig, branch = circles(scroll)[-1], circles(scroll)[-1].arabesque_circle.parent
    spoil(branch, twig)
    assert distance_to(scroll, circles(scroll)[4].location) == pytest.approx(circles(scroll)[4].scale.x, abs=1e-4)
    assert branch.name in scroll.data.arabesque.error
    assert words in scroll.data.arabesque.error
    assert distance_to(scroll, twig.location) > 2 * twig.scale.x


@pytest.mark.parametrize("by_operator", [True, False])
def test_deleting_a_middle_circle_bridges_the_gap(by_operator):
    scroll, bridged = plain(), plain()
    twig, twin = circles(scroll)[-1], circles(bridged)[-1]
    middle, other = twig.arabesque_circle.parent, twin.arabesque_circle.parent
    for circle in circles(bridged):
        if circle.arabesque_circle.parent == other:
            circle.arabesque_circle.parent = other.arabesque_circle.parent
    bpy.data.objects.remove(other)
    if by_operator:
        activate(middle)
        bpy.ops.object.delete()
    else:
        bpy.data.objects.remove(middle)
    assert distance_to(scroll, twig.location) == pytest.approx(twig.scale.x, abs=1e-4)
    assert scroll.data.arabesque.error == ""
    assert np.allclose(evaluated_points(scroll), evaluated_points(bridged), atol=1e-5)


def test_a_duplicated_circle_becomes_a_new_branch():
    scroll = plain("VOLUTE")
    activate(circles(scroll)[1])
    bpy.ops.object.duplicate()
    twin = bpy.context.active_object
    twin.location.y = 1
    assert len(centre_lines(scroll)) == 2
    assert distance_to(scroll, twin.location) == pytest.approx(twin.scale.x, abs=1e-4)


@pytest.mark.parametrize("with_children", [True, False])
def test_a_copy_is_independent(with_children):
    scroll = add("scroll")
    before, leaves = centre_lines(scroll), evaluated_points(scroll.data.arabesque.scroll.foliage)
    activate(scroll, *(scroll.children if with_children else ()))
    bpy.ops.object.duplicate()
    twin = bpy.context.active_object
    twin.location.y = 3
    twin.data.arabesque.scroll.leaves = "IVY"
    assert centre_lines(twin)[0] == pytest.approx(before[0] + [0, 3], abs=1e-5)
    if with_children:
        circles(twin)[2].location.x += 0.1
    assert np.array_equal(centre_lines(scroll)[0], before[0])
    assert np.array_equal(evaluated_points(scroll.data.arabesque.scroll.foliage), leaves)
    assert twin.data.arabesque.scroll.foliage.parent == twin


def test_adopted_curves_keep_their_places_and_drive_the_scroll():
    rings = [bezier_circle(0, 0, 1), bezier_circle(3, 1, 0.7), bezier_circle(5, -1, 0.5)]
    activate(*rings)
    assert bpy.ops.arabesque.adopt_circles() == {"FINISHED"}
    scroll = bpy.context.active_object
    scroll.data.arabesque.scroll.turns = 0
    assert [ring.arabesque_circle.parent for ring in rings] == [None, *rings[:2]]
    rings[2].scale = (1.5,) * 3
    gaps = [distance_to(scroll, centre) for centre in ((0, 0), (3, 1), (5, -1))]
    assert gaps == pytest.approx([1, 0.7, 0.75], abs=1e-3)


def test_upright_circles_get_an_upright_scroll():
    rings = [bezier_circle(x, 2, 1, rotation=(math.pi / 2, 0, 0)) for x in (0, 3)]
    activate(*rings)
    bpy.ops.arabesque.adopt_circles()
    points = evaluated_points(bpy.context.active_object)
    assert np.abs(points[:, 1] - 2).max() < 0.2 < np.ptp(points[:, 2])


def test_adopting_what_is_no_circle_changes_nothing():
    oval = bezier_circle(3, 0, 1)
    oval.scale.x = 2
    activate(bezier_circle(0, 0, 1), oval)
    with pytest.raises(RuntimeError, match=f"“{oval.name}” is not one circle"):
        bpy.ops.arabesque.adopt_circles()
    assert len(bpy.data.objects) == 2


def test_grow_fills_the_outline_and_grows_again_in_place():
    corners = [(4, 1, 0), (7, 1, 0), (7, 3, 0), (4, 3, 0)]
    activate(curve_object(corners, use_cyclic_u=True))
    assert bpy.ops.arabesque.grow_scroll(seed=1, smallest=0.5) == {"FINISHED"}
    scroll, first = bpy.context.active_object, centre_lines(bpy.context.active_object)
    points = np.concatenate([evaluated_points(scroll), evaluated_points(scroll.data.arabesque.scroll.foliage)])
    assert np.abs(points[:, :2] - [5.5, 2]).max(axis=0) == pytest.approx([1.45, 0.95], abs=0.05)
    bpy.ops.arabesque.grow_scroll(seed=2, smallest=0.5)
    assert bpy.context.active_object == scroll
    assert not np.array_equal(centre_lines(scroll)[0][0], first[0][0])
    assert len(bpy.data.objects) == len(circles(scroll)) + 3


def test_grow_fills_an_upright_face():
    bpy.ops.mesh.primitive_plane_add(location=(3, 1, 2), rotation=(math.pi / 2, 0, 0))
    bpy.ops.arabesque.grow_scroll(symmetry="XY")
    reach = np.abs(evaluated_points(bpy.context.active_object) - [3, 1, 2]).max(axis=0)
    assert reach == pytest.approx([0.94, 0, 0.94], abs=0.06)


def test_grow_refuses_an_open_curve():
    activate(curve_object([(0, 0, 0), (1, 0, 0), (1, 1, 0)]))
    with pytest.raises(RuntimeError, match="not closed"):
        bpy.ops.arabesque.grow_scroll()
    assert len(bpy.data.objects) == 1


def test_any_object_stands_evenly_along_the_stroke_on_alternate_sides():
    bpy.ops.mesh.primitive_cone_add(location=(0, 0, 5))
    cone, scroll = bpy.context.active_object, plain("VOLUTE")
    settings = scroll.data.arabesque.scroll
    settings.leaf_fit, settings.leaf_spacing, settings.leaf_size, settings.leaf_taper = False, 0.2, 0.1, 0
    settings.leaf_object = cone
    line = shapely.LineString(centre_lines(scroll)[0])
    placed = [
        np.array(each.matrix_world)
        for each in bpy.context.evaluated_depsgraph_get().object_instances
        if each.is_instance and each.parent.original == settings.foliage
    ]
    assert len(placed) == pytest.approx(line.length / 0.2, abs=1)
    assert np.diff([line.project(shapely.Point(m[:2, 3])) for m in placed]) == pytest.approx(0.2, abs=1e-3)
    assert np.linalg.norm(placed[0][:3, 0]) == pytest.approx(0.05)
    sides = np.sign([np.linalg.det(matrix) for matrix in placed])
    assert np.all(sides[1:] == -sides[:-1])
    settings.leaf_object = None
    assert not settings.foliage.modifiers


def test_the_comb_adds_teeth_and_leaves_the_strokes_alone():
    scroll = plain("VOLUTE")
    (before,) = centre_lines(scroll)
    scroll.data.arabesque.scroll.comb = True
    stroke, first_tooth, *_, last_tooth, _ = centre_lines(scroll)
    assert np.array_equal(stroke, before)
    root, tip = (circle.scale.x for circle in circles(scroll))
    assert math.dist(*last_tooth) / math.dist(*first_tooth) == pytest.approx(root / tip, rel=0.05)
    scroll.data.arabesque.scroll.comb = False
    assert len(scroll.data.splines) == 1


def test_a_flat_plate_is_filled_and_a_users_bevel_survives_rebuilds():
    scroll = add("scroll")
    settings = scroll.data.arabesque.scroll
    scroll.data.bevel_depth, settings.turns = 0.5, 1
    assert scroll.data.bevel_depth == 0.5
    settings.form = "FLAT"
    scroll.data.extrude = 0
    outer, *holes = sorted((shapely.Polygon(line).area for line in centre_lines(scroll)), reverse=True)
    mesh = scroll.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
    assert sum(face.area for face in mesh.polygons) == pytest.approx(outer - sum(holes), rel=0.01)
    assert not settings.foliage.data.vertices


def test_a_saved_scroll_is_still_live(tmp_path):
    plain("VOLUTE")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "scroll.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "scroll.blend"))
    scroll = bpy.data.objects["Scroll"]
    tip = circles(scroll)[1]
    tip.location.y = 0.7
    assert distance_to(scroll, tip.location) == pytest.approx(tip.scale.x, abs=1e-4)


def test_growing_again_keeps_the_symmetry():
    bezier_circle(0, 0, 1)
    bpy.ops.arabesque.grow_scroll(symmetry="XY")
    bpy.ops.arabesque.grow_scroll(seed=5)
    points = evaluated_points(bpy.context.active_object)
    assert bpy.context.active_object.data.arabesque.scroll.symmetry == "XY"
    assert points[:, 0].min() == pytest.approx(-points[:, 0].max(), abs=1e-4)
