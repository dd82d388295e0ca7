import numpy as np
import pytest
from cascade import Step, part_names
from judges import distance_to_curve
from scipy.integrate import quad
from scipy.interpolate import BSpline

from arabesque.geometry import Drawing, GeometryError, Label, Mesh, NurbsCurve, NurbsSurface, flower, write_drawing
from arabesque.geometry.formats.step import StepFile, write_step_curves, write_step_solid, write_step_surfaces

CORNERS = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)]
CIRCLE = NurbsCurve(CORNERS, 2, [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], [1, 0.5**0.5] * 4 + [1])
SQUARE = NurbsCurve([(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)], 1)
URN = NurbsCurve([(20, 0), (45, 20), (50, 60), (15, 100), (30, 140)], 3)


def tube(section, profile):
    x, z = profile.points.T
    net = np.dstack([np.outer(section.points[:, k], x) for k in (0, 1)] + [np.tile(z, (len(section.points), 1))])
    degrees, weights = (section.degree, profile.degree), np.outer(section.weights, profile.weights)
    return NurbsSurface(net, degrees, section.knots, profile.knots, weights)


def line(*points):
    return NurbsCurve(points, 1)


def polygon(sides):
    angles = np.arange(sides + 1) % sides * 2 * np.pi / sides
    return NurbsCurve(np.column_stack([np.cos(angles), np.sin(angles)]), 1), sides / 2 * np.sin(2 * np.pi / sides)


def flower_area(a, b, c, pairs):
    """The polygon of the valleys, a segment of a third of an ellipse on each main petal, and half ellipses between."""
    reach, half = np.hypot(a / 2, b * 3**0.5 / 2), np.arctan2(b * 3**0.5, a)
    gap = 2 * np.pi / pairs - 2 * half
    valleys = reach**2 / 2 * (np.sin(2 * half) + np.sin(gap))
    return pairs * (valleys + a * b * (np.pi / 3 - 3**0.5 / 4) + np.pi / 2 * c * reach * np.sin(gap / 2))


def integral_of_x_squared(profile):
    spline = BSpline(profile.knots, profile.points, profile.degree)
    return quad(lambda t: spline(t)[0] ** 2 * spline(t, 1)[1], 0, 1, points=np.unique(profile.knots), limit=200)[0]


def solid(tmp_path, tubes, **options):
    write_step_solid(tmp_path / "solid.step", tubes, **options)
    step = Step(tmp_path / "solid.step")
    assert step.is_one_valid_solid()
    return step


@pytest.mark.parametrize("pairs", [2, 5])
@pytest.mark.parametrize(
    "profile",
    [
        URN,
        line((10, 0), (30, 20), (12, 20), (12, 50)),
        NurbsCurve([(0, 0), (40, 0), (40, 50), (0, 60)], 3),
        NurbsCurve([(20 + 14 * (-1) ** k, 11 * k) for k in range(12)], 3),
        line((10, 0), (20, 10), (20, 10), (0, 30)),
    ],
    ids=["urn", "stepped", "two poles", "wavy", "repeated point"],
)
def test_solid_vase_is_valid_with_the_exact_volume(tmp_path, profile, pairs):
    step = solid(tmp_path, [tube(flower(1, 0.2, 0.4, pairs), profile)])
    exact = flower_area(1, 0.2, 0.4, pairs) * integral_of_x_squared(profile)
    assert [step.volume(), step.volume(1e-9)] == pytest.approx([exact, exact], rel=1e-6)


def test_smooth_periodic_section_is_cut_open(tmp_path):
    corners = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)] * 2)[:7]
    section = NurbsCurve(corners, 3, np.arange(11.0))
    spline = BSpline(section.knots, corners, 3)
    area = quad(lambda t: spline(t)[0] * spline(t, 1)[1], 3, 7, points=[4, 5, 6])[0]
    assert solid(tmp_path, [tube(section, line((5, 0), (5, 8)))]).volume() == pytest.approx(area * 200, rel=1e-6)


def test_mirrored_and_tilted_solid_is_not_inside_out(tmp_path):
    matrix = [[-1, 0, 0, 7], [0, 0.6, -0.8, 100], [0, 0.8, 0.6, -3], [0, 0, 0, 1]]
    box = tube(SQUARE, line((5, 0), (5, 8))).transformed(matrix)
    assert solid(tmp_path, [box]).volume() == pytest.approx(800)


def test_profile_that_closes_gives_a_ring(tmp_path):
    torus = tube(CIRCLE, CIRCLE.with_points(2 * CIRCLE.points + [10, 0]))
    assert solid(tmp_path, [torus]).volume() == pytest.approx(2 * np.pi**2 * 10 * 4, rel=1e-6)


@pytest.mark.parametrize(("floor", "open_ends"), [(2, False), (0, True)])
def test_walled_vase_has_its_cavity(tmp_path, floor, open_ends):
    section, area = polygon(96)
    inside = tube(section, line(*[(18, z) for z in np.linspace(50, floor, 5)]))
    step = solid(tmp_path, [tube(CIRCLE, line((20, 0), (20, 50))), inside], open_ends=open_ends)
    assert step.volume() == pytest.approx(np.pi * 400 * 50 - area * 18**2 * (50 - floor), rel=1e-3)


def test_under_a_drooping_lip_the_inside_ring_is_the_outer_loop(tmp_path):
    outside, inside = line((10, 0), (10, 20), (14, 20), (14, 15)), line((16, 15), (16, 22), (8, 22), (8, 2))
    exact = 4 * (10**2 * 20 + 16**2 * 2 + (16**2 - 14**2) * 5 - 8**2 * 20)
    assert solid(tmp_path, [tube(SQUARE, outside), tube(SQUARE, inside)]).volume() == pytest.approx(exact)


def test_open_tube_is_refused_and_the_old_file_stays(tmp_path):
    path = tmp_path / "old.step"
    path.write_text("old")
    with pytest.raises(GeometryError, match="closed all round"):
        write_step_solid(path, [tube(line((1, 0), (0, 1), (-1, 0)), URN)])
    assert path.read_text() == "old"


def test_surfaces_keep_their_area(tmp_path):
    sphere = tube(CIRCLE, CIRCLE.trimmed(0, 2).transformed([[0, 3, 0], [-3, 0, 0], [0, 0, 1]]))
    sheet = NurbsSurface([[(x, y, 9) for y in range(4)] for x in range(5)], (2, 2), np.arange(8), np.arange(7))
    write_step_surfaces(tmp_path / "s.step", [sphere, sheet])
    step = Step(tmp_path / "s.step")
    assert step.is_valid()
    assert step.area() == pytest.approx(4 * np.pi * 9 + 3 * 2, rel=1e-7)


def test_space_curve_with_floating_knots_is_exact(tmp_path):
    random = np.random.default_rng(1)
    curve = NurbsCurve(random.normal(size=(8, 3)) * 1e-3 + [0, 1e-5, 0], 4, np.arange(13), random.uniform(0.5, 2, 8))
    write_step_curves(tmp_path / "c.stp", [curve])
    assert distance_to_curve(Step(tmp_path / "c.stp").edge_points(), curve).max() < 1e-9


def test_drawing_keeps_its_length(tmp_path):
    write_drawing(tmp_path / "d.step", Drawing.from_arrays([(0, 0, 3, 4)], [(9, 9, 2, 2, 0, 0, 2 * np.pi)]))
    assert Step(tmp_path / "d.step").length() == pytest.approx(5 + 4 * np.pi, rel=1e-9)


def test_names_stay_text(tmp_path):
    name = "l'été \"<1>\" \\X2\\ '),#1=X();\n/* 🌸"
    write_drawing(tmp_path / "it's.step", Drawing.from_arrays([(0, 0, 3, 4)], labels=[Label(name)]))
    assert part_names(tmp_path / "it's.step") == [name]


@pytest.mark.parametrize(("faces", "solids"), [(4, 1), (3, 0)])
def test_mesh_is_a_solid_if_it_is_closed(tmp_path, faces, solids):
    triangles = np.array([(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)])[:faces]
    file = StepFile()
    file.add_mesh("corner", Mesh(np.vstack([np.zeros(3), 6 * np.eye(3)]), triangles=triangles))
    file.write(tmp_path / "m.step")
    step = Step(tmp_path / "m.step")
    assert step.is_valid()
    assert len(step.parts("SOLID")) == solids
    assert step.area() == pytest.approx(54 + solids * 18 * 3**0.5)
