"""Lines, conics and round solids are STEP's own, as Open CASCADE reads them."""

from math import pi

import numpy as np
import pytest
import trimesh
from cascade import Step
from scipy.spatial import cKDTree

from arabesque.geometry import NurbsCurve, write_drawing
from arabesque.geometry.formats.step import StepFile, write_step_curves
from arabesque.geometry.formats.svg.reader import parse_svg
from arabesque.geometry.meshes.mesh import Mesh
from arabesque.geometry.ornaments.vase.design import make_vase
from arabesque.geometry.ornaments.vase.files import add_solid
from arabesque.geometry.parameters.vase import VaseParameters
from arabesque.geometry.planar.chaining import chains_of_drawing

CIRCLE = NurbsCurve(
    [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)],
    2,
    [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4],
    [1, 0.5**0.5] * 4 + [1],
)


@pytest.mark.parametrize(
    ("body", "kinds"),
    [
        ('<rect width="60" height="40" rx="5"/>', {"Line": 4, "Circle": 4}),
        ('<circle r="5"/><ellipse rx="3" ry="9" transform="rotate(20)"/>', {"Circle": 1, "Ellipse": 1}),
        ('<path d="M0 0A9 4 30 1 1 5 5A9 4 70 1 0 20 9A5 5 0 0 0 25 9"/>', {"Ellipse": 2, "Circle": 1}),
        ('<path d="M0 0H9c1 2 3 4 5 0s4 -4 6 0V9"/>', {"Line": 2, "BSplineCurve": 1}),
    ],
)
def test_each_element_is_its_own_kind_of_curve_in_its_place(tmp_path, body, kinds):
    drawing = parse_svg(f'<svg width="9mm" viewBox="0 0 9 9">{body}</svg>'.encode())
    write_drawing(tmp_path / "a.step", drawing)
    step = Step(tmp_path / "a.step")
    assert (step.curve_kinds(), step.length()) == (kinds, pytest.approx(drawing.length()))
    curves = [curve for chains in chains_of_drawing(drawing, drawing.joined()) for curve in chains.curves()]
    points = np.concatenate([curve.evaluate(np.linspace(*curve.domain, 9999)) for curve in curves])
    assert cKDTree(points).query(step.edge_points()[:, :2])[0].max() < 0.03


def test_a_polyline_in_space_is_lines(tmp_path):
    write_step_curves(tmp_path / "a.step", [NurbsCurve([(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 1, 1)], 1)])
    assert Step(tmp_path / "a.step").curve_kinds() == {"Line": 3}


def solid(tmp_path, vase, matrix=None):
    add_solid(file := StepFile(), "Vase", vase, matrix)
    file.write(tmp_path / "v.step")
    step = Step(tmp_path / "v.step")
    assert step.is_one_valid_solid()
    return step


@pytest.mark.parametrize(
    ("points", "degree", "volume"),
    [
        ([(10, 0), (10, 20), (4, 29)], 1, 2000 * pi + 3 * pi * 156),
        ([(0, 0), (10, 10), (0, 20)], 1, 2000 * pi / 3),
        ([(5, 0), (9, 0), (9, 3), (5, 3), (5, 0)], 1, 168 * pi),
        ([(0, 0), (10, 0), (0, 12)], 2, 100 * 12 * 4 * 2 / 60 * pi),
    ],
)
def test_a_round_solid_has_its_exact_volume(tmp_path, points, degree, volume):
    vase = make_vase(VaseParameters(wall=0), NurbsCurve(points, degree), CIRCLE)
    step = solid(tmp_path, vase, np.array([[0, 0, 3, 1], [2, 0, 0, 2], [0, -2, 0, 3], [0, 0, 0, 1.0]]))
    assert step.volume(1e-9) == pytest.approx(12 * volume, rel=1e-7)
    assert step.surface_kinds() <= {"Plane", "Cylinder", "Cone", "SurfaceOfRevolution"}


@pytest.mark.parametrize(
    "given", [{"twist": 1.0}, {"preset": "lampshade", "open_bottom": True}, {"preset": "teardrop", "open_bottom": True}]
)
def test_a_round_walled_vase_is_turned_inside_and_out(tmp_path, given):
    vase = make_vase(VaseParameters(**given), section=CIRCLE)
    step = solid(tmp_path, vase)
    assert step.volume(1e-6) == pytest.approx(vase.mesh.volume(), rel=0.03)
    assert "SurfaceOfRevolution" in step.surface_kinds() and "BSplineSurface" not in step.surface_kinds()


def test_a_round_vase_that_is_squashed_is_still_a_solid(tmp_path):
    vase = make_vase(VaseParameters(wall=0), NurbsCurve([(10, 0), (10, 20)], 1), CIRCLE)
    assert solid(tmp_path, vase, np.diag([1, 2, 1, 1.0])).volume(1e-9) == pytest.approx(4000 * pi)


def test_separate_bodies_are_separate_solids(tmp_path):
    box = trimesh.creation.box()
    sheet = Mesh(box.vertices + 9, triangles=box.faces[:1])
    file = StepFile()
    file.add_mesh("Boxes", Mesh.combined([*(Mesh(box.vertices + k, triangles=box.faces) for k in (0, 2, 4)), sheet]))
    file.write(tmp_path / "b.step")
    step = Step(tmp_path / "b.step")
    assert (len(step.parts("SOLID")), len(step.parts("FACE")), set(step.curve_kinds())) == (3, 37, {"Line"})
