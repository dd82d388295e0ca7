import numpy as np
import pytest
from figures import TAU, arc_points, as_cubics, circle, conics, lines, square

from arabesque.geometry import Drawing, NurbsCurve, Shape, flower, gardener, transition
from arabesque.geometry.formats.svg.reader import parse_svg
from arabesque.geometry.planar.paths import Paths

BLENDER_HANDLE = 0.55212
OVAL = [3, -2, 2, 0.7, 0.4, 0, TAU]


def from_cubics(cubics, **options):
    return Shape.from_drawing(Drawing.from_arrays(cubics=cubics), **options)


def from_curves(*curves):
    return Shape.from_drawing(Drawing.from_arrays(curves=curves))


@pytest.mark.parametrize("handle", [None, BLENDER_HANDLE, 0.551915])
@pytest.mark.parametrize("row", [circle(1, 2, 3), OVAL, [0, 0, 1.01, 1, 0, 0, TAU], [0, 0, 20, 1, 1, 0, TAU]])
def test_four_cubics_give_back_the_ellipse_that_they_stand_for(row, handle):
    (arc,) = from_cubics(as_cubics([row], handle=handle).astype(np.float32)).arcs
    assert arc[:5] == pytest.approx(row[:5], abs=2e-5)
    assert abs(arc[6]) == TAU


@pytest.mark.parametrize("pieces", [4, 7, 24])
@pytest.mark.parametrize("row", [circle(1, 2, 3), OVAL])
def test_shuffled_and_reversed_cubics_make_one_ellipse(row, pieces):
    cubics = np.random.default_rng(1).permutation(as_cubics([row], TAU / pieces, BLENDER_HANDLE * (pieces == 4)))
    cubics[::2] = cubics[::2, ::-1]
    shape = from_cubics(cubics.astype(np.float32))
    assert len(shape) == 1
    assert shape == conics(row)


def test_tangent_arcs_in_one_rounded_path_keep_their_own_circles():
    arcs = [circle(0, 0, 10, -1.5, 1.5), circle(4, 0, 6, 0, 2)]
    shape = from_cubics(as_cubics(arcs, 0.55).round(3))
    assert sorted(shape.arcs[:, 2]) == pytest.approx([6, 10], rel=1e-3)
    assert len(shape) == 2


def test_a_flat_arc_of_an_ellipse_is_not_taken_for_a_circle():
    (arc,) = from_cubics(as_cubics([[0, 0, 2.6, 0.4, 0.4, 1.4, 0.3]])).arcs
    assert arc == pytest.approx([0, 0, 2.6, 0.4, 0.4, 1.4, 0.3], abs=1e-6)


def test_straight_cubics_are_segments():
    shape = from_cubics([[[0, 0], [0, 0], [2, 1], [2, 1]], [[2, 1], [3, 1.5], [3.5, 1.75], [4, 2]]])
    assert shape.segments.tolist() == [[0, 0, 4, 2]]


def test_a_nearly_straight_cubic_is_no_vast_ellipse():
    shape = from_cubics([[[0, 0], [1, 0.005], [2, 0.005], [3, 0]]])
    assert (len(shape.arcs), len(shape.cubics)) == (0, 1)


def test_a_cubic_one_percent_off_a_circle_is_not_one():
    bulging = as_cubics([circle()], handle=0.5523 * 1.035)
    assert not from_cubics(bulging) <= conics(circle())


def test_a_fine_tolerance_leaves_cubics_free():
    assert len(from_cubics(as_cubics([circle()]), tolerance=1e-6).cubics) == 4


def test_a_flower_is_its_petals():
    # A large petal is one arc, and a small one is a semi-ellipse in two.
    assert len(from_curves(flower(1, 0.3, 0.4)).arcs) == 8
    assert from_curves(flower(1, 0.3, 0.4).elevated(4)).length() == pytest.approx(8.4821418550, rel=1e-6)


def test_a_gardeners_spline_has_two_ellipses_for_each_pin():
    shape = from_curves(gardener([(4, 2), (6, 0), (8, 2), (6, 7), (5, 7), (4, 3)], 12))
    assert len(shape) == len(shape.arcs) == 12
    assert shape.length() == pytest.approx(62.175309, rel=1e-6)


def test_spirals_and_free_splines_are_kept_unchanged():
    t = np.linspace(0, 9, 60)
    spline = NurbsCurve(np.column_stack([t * np.cos(t), t * np.sin(t)]), 3)
    scroll = transition((0, 0, 1), (3, 0, 1))
    assert from_curves(spline).curves == (spline,)
    assert from_curves(scroll).curves == (scroll,)


def test_a_curve_is_recognised_piece_by_piece():
    wave = [[0, 1], [-1, 3], [-2, -1], [-3, 1]]
    straight = np.linspace([-3, 1], [-3, -2], 4)
    shape = from_curves(NurbsCurve.from_beziers(np.array([*as_cubics([circle(sweep=TAU / 4)]), wave, straight])))
    assert shape.segments.tolist() == [[-3, 1, -3, -2]]
    assert arc_points(shape.arcs, [0, 0.5, 1])[0] == pytest.approx([1, np.exp(1j * TAU / 8), 1j])
    assert shape.curves[0].points == pytest.approx(np.array(wave))


def test_the_sliver_that_closes_a_rounded_path_is_dropped():
    segments = np.vstack([square(side=10), [0.001, 0, 0, 0]])
    segments[3, 2] = 0.001
    path = Paths(np.arange(5), np.zeros(5, bool), np.array([0, 5]), np.array([True]))
    shape = Shape.from_drawing(Drawing.from_arrays(segments, paths=path))
    assert len(shape) == 4
    assert shape == lines(square(side=10))


def from_path(data):
    return Shape.from_drawing(parse_svg(f'<svg viewBox="0 0 9 9"><path d="{data}"/></svg>'.encode()))


@pytest.mark.parametrize("flags", ["1 0", "0 1"])
@pytest.mark.parametrize("b", [41.667, 20])
def test_two_halves_with_a_rounded_radius_are_one_ellipse(flags, b):
    (arc,) = from_path(f"M0 0a41.667 {b} 0 {flags} 83.333 0a41.667 {b} 0 {flags} -83.333 0z").arcs * 96 / 25.4
    assert arc[:4] == pytest.approx([41.6665, 0, 41.6665, b], abs=1e-3)


def test_a_fat_lens_and_an_unevenly_cut_circle_stay_as_drawn():
    assert len(from_path("M0 0a41.8 41.8 0 0 0 83.333 0a41.8 41.8 0 0 0 -83.333 0z").arcs) == 2
    cut = Drawing.from_arrays(arcs=[circle(1, 2, 3, 0, 3.13), circle(1, 2, 3, 3.13, TAU - 3.13)])
    assert Shape.from_drawing(cut).arcs[:, :4] == pytest.approx(np.array([[1, 2, 3, 3]]))
