"""Scrolls as ironwork: the gate, contacts, anchors, growth and drawn strokes."""

import csv

import numpy as np
import pytest
import trimesh
from blender import add, bpy, curve_object, evaluated_points
from ironwork import shaky_line
from scroll_scenes import activate, bezier_circle, centre_lines, circles, distance_to


def settings_of(scroll):
    return scroll.data.arabesque.scroll


def attribute(scroll, name):
    return np.array([item.value for item in settings_of(scroll).foliage.data.attributes[name].data])


def test_the_gate_comes_at_its_true_size_and_exports_whole(tmp_path):
    gate = add("scroll", preset="GATE")
    assert gate.data.arabesque.error == ""
    bpy.ops.arabesque.export_drawing(filepath=str(tmp_path / "gate.obj"))
    assert trimesh.load(tmp_path / "gate.obj").extents == pytest.approx([900, 1500, 25 + 2 * 0.33 * 12], abs=0.01)
    gate.scale = (2, 2, 2)
    bpy.ops.arabesque.export_cut_list(filepath=str(tmp_path / "gate.csv"))
    rows = list(csv.DictReader((tmp_path / "gate.csv").read_text().splitlines()))
    lengths = [1000 * np.linalg.norm(np.diff(line, axis=0), axis=1).sum() for line in centre_lines(gate)]
    assert [float(row["length_mm"]) for row in rows] == pytest.approx(lengths, rel=1e-4)
    assert rows[0]["width_mm"] == "24.00"


def test_a_held_circle_slides_along_the_frame_and_follows_it():
    gate = add("scroll", preset="GATE")
    held = circles(gate)[1]
    held.location.xy = (0.2, -0.3)
    bpy.context.view_layer.update()
    assert held.location[:2] == pytest.approx((0.42 - 0.006 - 0.14, -0.3), abs=1e-6)
    settings_of(gate).outline.scale.x = 1.1
    assert np.concatenate(centre_lines(gate))[:, 0].max() == pytest.approx(0.495 - 0.036, abs=1e-5)


def test_a_contact_that_cannot_be_met_names_the_circle_and_the_rest_shows():
    gate = add("scroll", preset="GATE")
    circles(gate)[2].arabesque_circle.radius = 0.6
    bpy.context.view_layer.update()
    assert f"“{circles(gate)[2].name}” cannot meet" in gate.data.arabesque.error
    assert len(gate.data.splines) == 8


def test_a_circle_is_held_against_a_neighbour():
    scroll = add("scroll", preset="BRANCHING_VINE")
    settings_of(scroll).taper = 0
    one, other = circles(scroll)[5], circles(scroll)[7]
    one.arabesque_circle.neighbour, one.arabesque_circle.contact = other, "CIRCLE"
    assert scroll.data.arabesque.error == ""
    assert (one.location - other.location).length == pytest.approx(one.scale.x + other.scale.x + 0.036, abs=1e-4)


def test_an_anchor_is_moved_and_turned_and_rides_on_a_curve():
    scroll = add("scroll", preset="VOLUTE")
    anchor = add("anchor")
    anchor.location.xy, anchor.arabesque_circle.direction = (1.5, 0.6), 0.7
    line = centre_lines(scroll)[0]
    assert line[-1] == pytest.approx((1.5, 0.6), abs=1e-6)
    assert np.angle((line[-1] - line[-2]) @ [1, 1j]) == pytest.approx(0.7, abs=0.02)
    rail = curve_object([(2, -1, 0), (2, 1, 0)])
    settings = anchor.arabesque_circle
    settings.rail, settings.along, settings.angle, settings.rides = rail, 0.75, -1, True
    rail.location.x = 0.25
    assert centre_lines(scroll)[0][-1] == pytest.approx((2.25, 0.5), abs=1e-6)
    assert [*anchor.location[:2], settings.direction] == pytest.approx([2.25, 0.5, np.pi / 2 - 1], abs=1e-5)
    add("child_circle")
    assert scroll.data.arabesque.error == ""


def test_growth_is_keyed_and_reaches_shaders():
    scroll = add("scroll", preset="BRANCHING_VINE")
    settings = settings_of(scroll)
    settings.as_mesh = True
    assert not len(evaluated_points(scroll)[:, 2].nonzero()[0])
    whole = attribute(scroll, "root_distance").max()
    assert whole >= np.linalg.norm(np.diff(centre_lines(scroll)[0], axis=0), axis=1).sum() - 1e-3
    assert set(attribute(scroll, "branch_depth")) >= {0, 1, 2}
    for frame, settings.growth in ((1, 0), (11, 1)):
        settings.keyframe_insert("growth", frame=frame)
    bpy.context.scene.frame_set(6)
    assert attribute(scroll, "root_share").max() == pytest.approx(0.5, abs=1e-5)
    assert attribute(scroll, "root_distance").max() == pytest.approx(whole / 2, rel=1e-4)
    bpy.context.scene.frame_set(1)
    assert not scroll.data.splines and not settings.foliage.data.vertices and not scroll.data.arabesque.error


def test_bars_take_the_section_of_a_curve_and_go_back_to_the_bevel():
    shape = curve_object([(0, 0, 0), (1, 0, 0), (1, 3, 0), (0, 3, 0)], use_cyclic_u=True)
    scroll = add("scroll", preset="VOLUTE")
    settings = settings_of(scroll)
    settings.taper, settings.eye, settings.section_object = 0, 0, shape
    assert np.ptp(evaluated_points(settings.foliage)[:, 2]) == pytest.approx(3 * settings.width)
    settings.section_object = None
    assert np.ptp(evaluated_points(scroll)[:, 2]) == pytest.approx(settings.width, rel=0.01)
    assert not settings.foliage.data.vertices


def test_strokes_become_a_scroll_and_its_branch():
    stem = np.column_stack([np.linspace(0, 4, 50), np.zeros(50)])
    twig = shaky_line(lambda s: 1 + 20 * s**2, 1.6, 1.5 + 0.02j, 0.2)
    for line in (stem, twig):
        scroll = add("stroke", points=[{"name": "", "location": (x, y, 0)} for x, y in line])
    rider = next(obj for obj in circles(scroll) if obj.arabesque_circle.rides)
    assert len(scroll.data.splines) == 2 and len(circles(scroll)) <= 6
    assert max(distance_to(scroll, point) for point in twig[::10]) < 0.06
    circles(scroll)[1].location.y += 0.5
    assert centre_lines(scroll)[1][0, 1] > 0.05
    assert centre_lines(scroll)[1][0] == pytest.approx(rider.location[:2], abs=1e-4)


def test_an_upright_curve_is_followed_in_its_plane():
    curve = curve_object([(0, 1, 0), (1, 1, 1), (2, 1, 0), (3, 1, 1)], "BEZIER")
    activate(curve)
    bpy.ops.arabesque.follow_curves()
    scroll = bpy.context.active_object
    scroll.data.bevel_depth = 0
    points = evaluated_points(scroll)
    assert points[:, 1] == pytest.approx(1, abs=1e-5)
    assert all(np.linalg.norm(points - point, axis=1).min() < 0.05 for point in evaluated_points(curve)[::12])


def test_growing_again_keeps_the_roots_the_frame_and_the_contacts():
    bpy.ops.object.empty_add(location=(0, -1, 0))
    root = bpy.context.active_object
    activate(bezier_circle(0, 0, 1), root)
    bpy.ops.arabesque.grow_scroll(touch=True, frame=0.05, symmetry="X", largest=0.3, smallest=0.6)
    bpy.ops.arabesque.grow_scroll(seed=1, largest=0.3, smallest=0.6)
    scroll = bpy.context.active_object
    assert scroll.data.arabesque.error == ""
    assert distance_to(scroll, (0, -0.95)) < settings_of(scroll).width
    assert np.linalg.norm(evaluated_points(settings_of(scroll).foliage)[:, :2], axis=1).max() == pytest.approx(
        1, abs=0.003
    )
    assert any(obj.arabesque_circle.contact == "FRAME" for obj in circles(scroll))
