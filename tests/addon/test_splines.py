"""Reading and writing Blender's splines, judged by what Blender itself evaluates."""

import itertools

import numpy as np
import pytest
from blender import bpy, curve_object, evaluated_points, link
from judges import distance_to_curve, distance_to_polyline

from arabesque.addon.live.job import placed_in_world
from arabesque.addon.scene.reading import read_drawing, read_points
from arabesque.addon.scene.spline_writing import write_curves, write_drawing
from arabesque.addon.scene.splines import read_curves, read_surfaces
from arabesque.geometry import Drawing, GeometryError, Label, NurbsCurve, flower


def written(write, *arguments, **options):
    obj = link("Written", bpy.data.curves.new("Written", "CURVE"))
    write(obj.data, *arguments, **options)
    return obj


@pytest.mark.parametrize("cyclic, endpoint, bezier", list(itertools.product([False, True], repeat=3)))
def test_nurbs_splines_are_read_as_blender_evaluates_them(cyclic, endpoint, bezier):
    random = np.random.default_rng(1)
    for order, count in itertools.product(range(2, 7), (6, 7, 12)):
        points = np.column_stack([random.random((count, 3)), random.uniform(0.5, 2, count)])
        flags = {"use_cyclic_u": cyclic, "use_endpoint_u": endpoint, "use_bezier_u": bezier, "order_u": order}
        obj = curve_object(points, "NURBS", **flags)
        obj.data.resolution_u = 40
        (curve,) = read_curves(obj.data)
        shown = evaluated_points(obj)
        assert distance_to_curve(shown, curve).max() < 1e-5, (order, count)
        loop = np.concatenate([shown, shown[:1]]) if cyclic else shown
        assert curve.length() == pytest.approx(np.linalg.norm(np.diff(loop, axis=0), axis=1).sum(), rel=0.03)
        assert curve.degree in (order - 1, 1) and (bezier or curve.degree == order - 1)


@pytest.mark.parametrize("kind", ["POLY", "BEZIER"])
@pytest.mark.parametrize("cyclic", [False, True])
def test_poly_and_bezier_splines_are_read_as_blender_evaluates_them(kind, cyclic):
    obj = curve_object(np.random.default_rng(2).random((5, 3)), kind, use_cyclic_u=cyclic)
    (curve,) = read_curves(obj.data)
    assert curve.closed == cyclic
    assert distance_to_curve(evaluated_points(obj), curve).max() < 1e-5


def test_knots_that_python_cannot_see_do_not_mislead(tmp_path):
    points = "".join(f"v {x} {y} 0\n" for x, y in [(0, 0), (1, 2), (2, -1), (3, 2), (4, 0), (5, 1)])
    path = tmp_path / "curve.obj"
    path.write_text(points + "cstype bspline\ndeg 3\ncurv 0 1 1 2 3 4 5 6\nparm u 0 0 0 0 0.1 0.25 1 1 1 1\nend\n")
    bpy.ops.wm.obj_import(filepath=str(path))
    (obj,) = bpy.data.objects
    (curve,) = read_curves(obj.data, np.array(obj.matrix_world))
    assert distance_to_curve(evaluated_points(obj), curve, 20 if curve.degree == 1 else 2000).max() < 2e-3
    assert (len(bpy.data.objects), len(bpy.data.curves)) == (1, 1)


@pytest.mark.parametrize("degree", [1, 2, 3, 5, 7])
@pytest.mark.parametrize("rational", [False, True])
def test_any_curve_is_shown_exactly(degree, rational):
    random = np.random.default_rng(degree)
    weights = random.uniform(0.5, 2, 11) if rational else None
    curve = NurbsCurve(random.random((11, 3)), degree, np.sort(random.random(12 + degree)), weights)
    shown = evaluated_points(written(write_curves, [curve]))
    assert distance_to_curve(shown, curve).max() < 1e-5
    assert np.abs(shown[[0, -1]] - curve.evaluate(curve.domain)).max() < 1e-5


def test_corners_of_an_open_path_show_sharp():
    drawing = Drawing.from_arrays([[0, 0, 1, 0], [2, 1, 2, 3]], [[2, 0, 1, 1, 0, np.pi, -np.pi / 2]])
    obj = written(write_drawing, drawing)
    assert len(obj.data.splines) == 1
    shown = evaluated_points(obj)
    for corner in [(0, 0, 0), (1, 0, 0), (2, 1, 0), (2, 3, 0)]:
        assert np.linalg.norm(shown - corner, axis=1).min() < 1e-6


def test_a_drawing_comes_back_with_its_kinds_labels_and_length():
    quintic = NurbsCurve([[5, 5], [6, 7], [7, 4], [8, 8], [9, 3], [10, 5]], 5)
    drawing = Drawing.from_arrays(
        segments=[[0, 0, 1, 0], [4, 5, 5, 5]],
        arcs=[[1, 1, 1, 1, 0, -np.pi / 2, np.pi / 2], [20, 0, 3, 1, 0.4, 0, 2 * np.pi]],
        cubics=[[[2, 1], [3, 2], [2, 4], [4, 5]], [[30, 0], [35, 5], [25, 5], [30, 0]]],
        curves=[quintic],
        labels=[Label(), Label("cut <1>", "#ff8000"), Label("", "#0000ff")],
        element_labels=[0, 0, 0, 1, 0, 2, 0],
    )
    obj = written(write_drawing, drawing)
    assert [spline.use_cyclic_u for spline in obj.data.splines] == [False, True, True]
    back = read_drawing(placed_in_world([obj])).drawing
    assert (len(back.segments), len(back.cubics), len(back.curves)) == (2, 3, 1)
    assert back.length() == pytest.approx(drawing.length(), rel=1e-6)
    assert {back.labels[index] for index in back.element_labels} == set(drawing.labels)


def test_a_nurbs_circle_in_any_plane_is_read_as_a_circle():
    bpy.ops.curve.primitive_nurbs_circle_add(radius=2, location=(5, 6, 7), rotation=(0.3, 1.1, 2))
    found = read_drawing(placed_in_world([bpy.context.active_object]))
    arcs = found.drawing.arcs
    assert np.abs(arcs[:, 6]).sum() == pytest.approx(2 * np.pi)
    assert arcs[:, 2] == pytest.approx(2, rel=1e-5) and np.array_equal(arcs[:, 2], arcs[:, 3])
    assert (found.frame @ [*arcs[0, :2], 0, 1])[:3] == pytest.approx([5, 6, 7], abs=1e-5)


def test_only_loose_edges_of_a_mesh_are_drawn_also_in_edit_mode():
    mesh = bpy.data.meshes.new("Mesh")
    mesh.from_pydata([(0, 0, 0), (1, 0, 0), (0, 1, 0), (4, 4, 0)], [(1, 3)], [(0, 1, 2)])
    obj = bpy.context.view_layer.objects.active = link("Mesh", mesh)
    for mode in ("OBJECT", "EDIT"):
        bpy.ops.object.mode_set(mode=mode)
        assert read_drawing(placed_in_world([obj])).drawing.length() == pytest.approx(5)
        assert len(read_points(obj)[0]) == 4


def test_text_is_read_as_its_outline():
    bpy.ops.object.text_add()
    obj = bpy.context.active_object
    low, high = read_drawing(placed_in_world([obj])).drawing.bounds()
    assert high - low == pytest.approx(np.ptp(evaluated_points(obj), axis=0)[:2], abs=2e-3)


def test_curves_out_of_one_plane_are_refused():
    obj = curve_object([(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 1, 1)])
    with pytest.raises(GeometryError, match="one plane"):
        read_drawing(placed_in_world([obj]))


def test_blenders_own_sphere_is_read_as_a_sphere():
    bpy.ops.surface.primitive_nurbs_surface_sphere_add()
    (surface,) = read_surfaces(bpy.context.active_object.data)
    assert surface.area() == pytest.approx(4 * np.pi, rel=1e-3)


def test_radii_and_order_of_splines_are_kept():
    line = NurbsCurve([[0, 0], [1, 0]], 1)
    obj = written(write_curves, [flower(1, 0.3, 0.4), line], radii=[np.full((12, 3), 2.0), np.array([[1, 0.25]])])
    assert [spline.type for spline in obj.data.splines] == ["NURBS", "POLY"]
    assert [point.radius for point in obj.data.splines[1].points] == [1, 0.25]
    assert distance_to_polyline(evaluated_points(obj)[-2:], np.array([[0.0, 0, 0], [1, 0, 0]])).max() == 0
