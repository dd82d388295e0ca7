"""Live surfaces and vases: a section swung along a profile."""

import math
import subprocess

import numpy as np
import pytest
import trimesh
from blender import add, bpy, curve_object, evaluated_points, rendered_widths
from judges import distance_to_curve
from scipy.interpolate import BSpline

from arabesque.addon import live
from arabesque.addon.ornaments.vase.readings import printed_size
from arabesque.addon.scene.splines import read_curves
from arabesque.geometry import flower

PROFILE = np.array([(0.2, 0), (0.45, 0.2), (0.5, 0.6), (0.15, 1), (0.3, 1.4)])
IN_XZ = np.insert(PROFILE, 1, 0, axis=1)


def nurbs_profile(points=IN_XZ):
    return curve_object(points, "NURBS", "Profile", use_endpoint_u=True, order_u=4)


def strays(obj, x_at, twist_per_z=0.0):
    """How far the evaluated vertices lie from the flower scaled to x_at(z)."""
    x, y, z = evaluated_points(obj).T
    flat = (x + 1j * y) * np.exp(-1j * twist_per_z * z) / x_at(z)
    return (distance_to_curve(np.column_stack([flat.real, flat.imag]), flower(1, 0.3, 0.4)) * x_at(z)).max()


def profile_x(knots=(0, 0, 0, 0, 0.5, 1, 1, 1, 1), degree=3):
    x, z = BSpline(knots, PROFILE, degree)(np.linspace(knots[degree], knots[-degree - 1], 20001)).T
    return lambda level: np.interp(level, z, x)


def size(obj):
    """The extents, good to 1e-5: Blender steps along a surface in float32, so its last row can fall short."""
    return np.ptp(evaluated_points(obj), axis=0)


@pytest.mark.parametrize("twist", [0, 2])
def test_the_evaluated_surface_is_exact(twist):
    obj = add("surface", profile=nurbs_profile().name, twist=twist)
    assert obj.type == "SURFACE" and len(obj.data.splines) == 1
    assert strays(obj, profile_x(), twist / 1.4) < 1e-5


def test_the_surfaces_faces_look_outwards():
    mesh = add("surface").evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
    assert all(face.normal.xy.dot(face.center.xy) > 0 for face in mesh.polygons)


@pytest.mark.parametrize(
    "settings, knots, degree",
    [
        ({"degree": 2}, [0, 0, 0, 1, 2, 3, 3, 3], 2),
        ({"knots": "FLOATING"}, range(9), 3),
        ({"knots": "TYPED", "typed_knots": "0 0 0 0, 0.2, 1 1 1 1"}, [0, 0, 0, 0, 0.2, 1, 1, 1, 1], 3),
    ],
)
def test_degree_and_knots_can_be_set_for_a_curves_points(settings, knots, degree):
    obj = add("surface", profile=curve_object(IN_XZ).name, **settings)
    obj.data.arabesque.surface.use_control_points = True
    assert strays(obj, profile_x(list(knots), degree)) < 1e-5


@pytest.mark.parametrize(
    "points, rotation",
    [(IN_XZ, (0, 0, 2)), (IN_XZ[:, [0, 2, 1]], (0, 0, 0)), (IN_XZ[::-1, [0, 2, 1]], (math.pi / 2, 0, 4))],
)
@pytest.mark.parametrize("kind", ["surface", "vase"])
def test_a_profile_counts_under_any_transform(kind, points, rotation):
    profile = nurbs_profile(points / 2)
    profile.location, profile.rotation_euler, profile.scale = (7, -3, 2), rotation, (2, 2, 2)
    obj = add(kind, profile=profile.name, **({"wall": 0} if kind == "vase" else {}))
    widest = profile_x()(np.linspace(0, 1.4, 999)).max()
    assert size(obj) == pytest.approx([2 * widest, 2 * widest, 1.4], abs=4e-3)


def test_a_profile_can_count_where_it_stands():
    profile = curve_object([(0, 0, 0), (0, 0, 1)])
    profile.location.x = 0.5
    obj = add("vase")
    obj.data.arabesque.vase.profile_axis = "RESULT"
    obj.data.arabesque.vase.profile = profile
    for x in (0.5, 0.75):
        profile.location.x = x
        bpy.context.view_layer.update()
        assert size(obj) == pytest.approx([2 * x, 2 * x, 1], abs=1e-3)


@pytest.mark.parametrize("kind", ["surface", "vase"])
def test_the_result_follows_blenders_own_edit_tools(kind):
    obj = add(kind)
    obj.scale, obj.rotation_euler = (2, 2, 2), (0, 0, math.pi / 2)
    before = size(obj)
    bpy.ops.arabesque.edit_profile()
    profile = bpy.context.active_object
    assert bpy.context.mode == "EDIT_CURVE" and size(obj) == pytest.approx(before, abs=1e-6)
    bpy.ops.curve.select_all(action="DESELECT")
    profile.data.splines[0].points[-1].select = True
    bpy.ops.curve.extrude()
    profile.data.splines[0].points[-1].co.y += 0.05
    bpy.context.view_layer.update()
    assert size(obj)[2] == pytest.approx(0.5, abs=1e-6)
    bpy.ops.curve.delete(type="VERT")
    bpy.context.view_layer.update()
    assert size(obj) == pytest.approx(before, abs=1e-6)
    assert (bpy.context.mode, bpy.context.active_object, len(bpy.data.scenes)) == ("EDIT_CURVE", profile, 1)
    assert len(bpy.data.objects) == 2 and obj.data.arabesque.error == ""


@pytest.mark.parametrize("kind", ["surface", "vase"])
@pytest.mark.parametrize("how", ["operator", "data", "bent"])
def test_a_deleted_or_bent_profile_says_so_and_keeps_the_result(kind, how):
    profile = nurbs_profile()
    obj = add(kind, profile=profile.name)
    before = evaluated_points(obj)
    if how == "operator":
        obj.select_set(False)
        profile.select_set(True)
        bpy.ops.object.delete()
    elif how == "data":
        bpy.data.objects.remove(profile)
    else:
        profile.data.splines[0].points[2].co.y = 0.2
    bpy.context.view_layer.update()
    assert ("one plane" if how == "bent" else "deleted") in obj.data.arabesque.error
    assert np.array_equal(evaluated_points(obj), before)


def test_a_live_flower_can_be_the_section_and_is_followed():
    section = add("flower")
    obj = add("vase", section=section.name, profile=curve_object([(1, 0, 0), (1, 0, 1)]).name, wall=0)
    obj.data.arabesque.vase.fit_section = False
    section.data.arabesque.flower.a, section.data.arabesque.flower.b, section.data.arabesque.flower.c = 2, 0.5, 1
    assert live.figures(obj.data)["capacity"] == pytest.approx(8.3328483977, rel=2e-3)


def test_a_bezier_circle_can_be_the_section():
    bpy.ops.curve.primitive_bezier_circle_add(radius=5, location=(9, 9, 9), rotation=(1, 2, 3))
    obj = add(
        "vase", section=bpy.context.active_object.name, profile=curve_object([(1, 0, 0), (1, 0, 2)]).name, wall=0.1
    )
    assert live.figures(obj.data)["capacity"] == pytest.approx(math.pi * 0.9**2 * 1.9, rel=0.01)


def test_a_keyed_number_of_petals_resizes_the_net():
    obj = add("surface", b=0.1)
    for frame, pairs in ((1, 4), (5, 6)):
        obj.data.arabesque.surface.pairs = pairs
        obj.data.keyframe_insert("arabesque.surface.pairs", frame=frame)
    for frame, pairs in ((1, 4), (5, 6)):
        bpy.context.scene.frame_set(frame)
        assert obj.data.splines[0].point_count_u == 6 * pairs


def test_iso_lines_net_and_polygon_are_shown_and_hidden():
    obj = add("surface", profile=nurbs_profile().name, show_surface=False, show_u_lines=True, show_v_lines=True)
    settings = obj.data.arabesque.surface
    settings.u_lines, settings.v_lines = 3, 5
    assert len(obj.data.splines) == 8 and strays(obj, profile_x()) < 1e-5
    settings.show_u_lines = settings.show_v_lines = False
    settings.show_polygon, settings.use_control_points = True, True
    assert read_curves(obj.data)[0].points == pytest.approx(IN_XZ, abs=1e-6)
    settings.refinement = 2
    assert len(read_curves(obj.data)[0].points) == 3 + 2 * 4
    settings.refinement, settings.show_net, settings.show_surface = 0, True, True
    assert len(obj.data.splines) == 1 + 24 + 5 + 1
    assert len(evaluated_points(obj)) > 24 * 5


def test_a_finer_step_gives_more_samples():
    obj = add("surface", step=0.5)
    coarse = len(evaluated_points(obj))
    obj.data.arabesque.surface.step = 1 / 6
    assert len(evaluated_points(obj)) == 6 * coarse


@pytest.mark.parametrize("refined, rows", [(False, (25, 5)), (True, (37, 7))])
def test_a_loaded_profile_gives_the_papers_control_mesh(tmp_path, refined, rows):
    np.savetxt(tmp_path / "p.csv", PROFILE * 100, delimiter=";", header="x;z", comments="")
    obj = add("surface", refinement=1)
    bpy.ops.arabesque.load_profile(filepath=str(tmp_path / "p.csv"))
    obj.data.arabesque.surface.use_control_points = True
    assert size(obj)[2] == pytest.approx(0.14, rel=1e-5)
    bpy.ops.arabesque.write_control_mesh(filepath=str(tmp_path / "net.obj"), refined=refined)
    net = trimesh.load(tmp_path / "net.obj", process=False).vertices
    assert len(net) == math.prod(rows) and net[:, 2].max() == pytest.approx(140)


def test_a_profile_that_makes_no_vase_changes_nothing(tmp_path):
    (tmp_path / "p.csv").write_text("x,z\n-30,0\n30,50\n")
    obj = add("vase")
    with pytest.raises(RuntimeError, match="crosses the axis"):
        bpy.ops.arabesque.load_profile(filepath=str(tmp_path / "p.csv"))
    settings = obj.data.arabesque.vase
    assert (len(bpy.data.objects), settings.profile_source, obj.data.arabesque.error) == (1, "PRESET", "")
    assert settings.height == pytest.approx(0.2)


def test_a_vase_is_smooth_with_sharp_valleys_and_has_uvs():
    mesh = add("vase", wall=0, profile=curve_object([(1, 0, 0), (1, 0, 1)]).name).data
    assert all(face.use_smooth for face in mesh.polygons) and not mesh.validate()
    upright = [e for e in mesh.edges if e.use_edge_sharp and len({mesh.vertices[k].co.z for k in e.vertices}) == 2]
    valley = math.hypot(0.5, 0.3 * math.sqrt(3) / 2)
    assert [mesh.vertices[e.vertices[0]].co.xy.length for e in upright] == pytest.approx([valley] * 8)
    uv = np.array([corner.uv[:] for corner in mesh.uv_layers.active.data])
    assert uv.min() >= 0 and uv.max() <= 1
    for face in mesh.polygons:
        a, b, c = uv[list(face.loop_indices)[:3]]
        assert (b - a)[0] * (c - a)[1] - (b - a)[1] * (c - a)[0] > 0


@pytest.mark.parametrize(
    "profile, values",
    [
        ([(1, 0, 0), (1, 0, 1)], {}),
        ([(1, 0, 0), (1, 0, 1)], {"open_bottom": True}),
        ([(0, 0, 0), (1, 0, 1), (0, 0, 2)], {}),
        ([(1, 0, 0), (2, 0, 0), (2, 0, 1), (1, 0, 0)], {}),
        ([(1, 0, 0), (1, 0, 1)], {"section": "Crescent"}),
    ],
)
def test_blender_finds_no_fault_in_the_edges_that_it_is_given(profile, values):
    curve_object([(1, 1, 0), (-1, 0, 0), (1, -1, 0), (-0.4, 0, 0)], name="Crescent", use_cyclic_u=True)
    mesh = add("vase", profile=curve_object(profile).name, wall=0.02, **values).data
    assert not mesh.validate() and 2 * len(mesh.edges) == len(mesh.loops)


@pytest.mark.parametrize("unit", [1, 0.001])
def test_an_stl_has_the_size_that_the_panel_shows(tmp_path, unit, program):
    bpy.context.scene.unit_settings.scale_length = unit
    obj = add("vase")
    obj.scale.z = 0.5
    bpy.ops.arabesque.export_drawing(filepath=str(tmp_path / "vase.stl"))
    shown, _ = printed_size(obj, bpy.context.scene)
    assert shown[2] == pytest.approx(100)
    assert trimesh.load(tmp_path / "vase.stl").extents == pytest.approx(shown, rel=1e-5)
    info = subprocess.run([program("prusa-slicer"), "--info", tmp_path / "vase.stl"], capture_output=True, text=True)
    assert "manifold = yes" in info.stdout


@pytest.mark.parametrize("twist", [0, 2])
def test_a_surface_shows_the_size_that_blender_draws(twist):
    obj = add("surface", profile=(profile := nurbs_profile()).name, twist=twist, step=0.004)
    profile.data.splines[0].points[-1].co.z = 2
    obj.scale.x = 0.5
    drawn = size(obj) * 1000
    shown, capacity = printed_size(obj, bpy.context.scene)
    assert shown == pytest.approx(drawn, rel=1e-3) and shown[2] == pytest.approx(2000) and capacity is None


def test_a_wall_that_closes_the_neck_keeps_the_last_vase():
    obj = add("vase", preset="BUD_VASE")
    faces = len(obj.data.polygons)
    obj.data.arabesque.vase.wall = 0.009
    assert "closes the neck" in obj.data.arabesque.error and len(obj.data.polygons) == faces


@pytest.mark.parametrize("kind", ["surface", "vase"])
def test_a_change_in_edit_mode_waits_until_it_is_left(kind):
    obj = add(kind)
    bpy.ops.object.mode_set(mode="EDIT")
    getattr(obj.data.arabesque, kind).height = 0.1
    with pytest.raises(RuntimeError, match="Edit Mode"):
        bpy.ops.arabesque.use_preset(name="lotus_bowl")
    bpy.ops.object.mode_set(mode="OBJECT")
    assert size(obj)[2] == pytest.approx(0.1, rel=1e-5)


def test_a_render_resizes_the_net_of_an_animated_surface(tmp_path):
    obj = add("surface", preset="BOWL", height=1)
    for frame, twist, width in ((2, 6, 2), (1, 0, 1)):
        for name, value in (("twist", twist), ("width", width)):
            setattr(obj.data.arabesque.surface, name, value)
            obj.data.keyframe_insert(f"arabesque.surface.{name}", frame=frame)
    widths = rendered_widths(tmp_path, 1, 2)
    assert widths == pytest.approx([20 * 89 / 68, 40 * 89 / 68], abs=3)


def test_a_net_too_large_for_blender_is_refused():
    with pytest.raises(RuntimeError, match="200,000"):
        add("surface", pairs=1000, b=0.001, twist=1)
