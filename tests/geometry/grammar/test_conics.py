import numpy as np
import pytest
import shapely
from figures import TAU, arc_points, circle, conics, grid, lines, motion, moved, square

from arabesque.geometry import GeometryError, Shape
from arabesque.geometry.curves.conics import ellipse_through
from arabesque.geometry.grammar.registration import registration_points
from arabesque.geometry.planar.intersections import ellipse_ellipse, line_ellipse, line_line

FIVE = [0.05, 0.2, 0.45, 0.6, 0.9]
WIDE = [0, 0, 2, 1, 0, 0, TAU]


def pairs(z):
    return np.column_stack([np.real(z), np.imag(z)])


def assert_same_points(found, expected, within=1e-7):
    points = found[0][0][found[1][0]]
    assert len(points) == len(expected)
    assert all(np.abs(points - z).min() < within for z in expected)


@pytest.mark.parametrize(
    "row", [[1, 2, 3, 2, 0.5], [2, 0, 2, 1, 0], [1e6, -1e6, 3, 0.1, -1], [0, 0, 2e-9, 1e-9, 1], [5, 5, 1, 1, 0]]
)
def test_five_points_give_their_ellipse(row):
    points = pairs(arc_points([*row, 0, TAU], FIVE)[0])
    found = ellipse_through(points)
    assert found[:4] == pytest.approx(row[:4], abs=1e-7 * row[2])
    assert row[2] == row[3] or found[4] == pytest.approx(row[4], abs=1e-7)


@pytest.mark.parametrize(
    ("points", "message"),
    [
        ([(x, 1 / x) for x in (1, 2, 3, -1, -2)], "hyperbola"),
        ([(x, 2 * x) for x in range(5)], "line"),
        (pairs(arc_points([0, 0, 1000, 800, 0, 1, 0.02], FIVE)[0]), "nearly straight"),
        ([(0, 0), (0, 0), (1, 0), (0, 1), (2, 2)], "five different"),
    ],
)
def test_points_that_fix_no_ellipse_are_refused(points, message):
    with pytest.raises(GeometryError, match=message):
        ellipse_through(points)


def test_lines_cross_off_their_segments_unless_parallel():
    points, found = line_line(np.array([[0, 0, 1, 1.0]] * 2), np.array([[4, 0, 4, 1.0], [1, 0, 3, 2]]))
    assert found[:, 0].tolist() == [True, False]
    assert points[0, 0] == pytest.approx(4 + 4j)


@pytest.mark.parametrize(
    ("segment", "expected"),
    [([0, 0, 1, 0], [2, -2]), ([5, 1, 6, 1], [1j]), ([-2, 3, -2, 4], [-2]), ([0, 1.001, 1, 1.001], [])],
)
def test_a_line_cuts_touches_or_misses_an_ellipse(segment, expected):
    assert_same_points(line_ellipse(np.array([segment], float), np.array([WIDE])), expected)


S = 2 / 5**0.5


@pytest.mark.parametrize("matrix", [np.eye(3), motion(2, 2, 0), motion(1, -30, 8, 0.01, True)])
@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (circle(5), []),
        (circle(r=0.5), []),
        (WIDE, []),
        (circle(-3), [-2]),
        (circle(-1.5, 0, 0.5), [-2]),
        (circle(), [1j, -1j]),
        (circle(r=2), [2, -2]),
        ([2, 0, 2, 1, 0, 0, TAU], [1 + 0.75**0.5 * 1j, 1 - 0.75**0.5 * 1j]),
        (circle(-1), [-2, -2 / 3 + 8**0.5 / 3 * 1j, -2 / 3 - 8**0.5 / 3 * 1j]),
        ([0, 0, 2, 1, TAU / 4, 0, TAU], [S + S * 1j, S - S * 1j, -S + S * 1j, -S - S * 1j]),
    ],
)
def test_ellipses_meet_in_none_to_four_points(other, expected, matrix):
    first, second = moved({"arcs": [WIDE, other]}, matrix)["arcs"][:, None]
    expected = [complex(*(matrix @ [np.real(z), np.imag(z), 1])[:2]) for z in expected]
    within = 1e-4 * np.hypot(*matrix[0, :2]) * (1 if other[0] == -1.5 else 1e-3)
    assert_same_points(ellipse_ellipse(first, second), expected, within)
    assert_same_points(ellipse_ellipse(second, first), expected, within)


def test_random_ellipses_cross_where_shapely_says():
    rng = np.random.default_rng(3)
    rows = np.column_stack([rng.normal(0, 0.6, (200, 2)), rng.uniform(0.2, 2, (200, 2)), rng.uniform(0, 6, (200, 3))])
    rows[:, 6] = TAU
    rings = [shapely.LineString(pairs(z)) for z in arc_points(rows, np.linspace(0, 1, 2000))]
    points, found = ellipse_ellipse(rows[:100], rows[100:])
    assert set(found.sum(axis=1)) == {0, 2, 4}
    for k in range(100):
        expected = shapely.get_coordinates(rings[k].intersection(rings[100 + k])) @ [1, 1j]
        assert_same_points((points[k:], found[k:]), expected, 1e-3)


def test_a_grid_registers_its_crossings_with_two_spokes_each():
    marks = registration_points(lines(grid(3)))
    assert sorted(marks.points.round(9).tolist()) == [[x, y] for x in range(4) for y in range(4)]
    assert marks.drawn.all()
    assert np.bincount(marks.owners).tolist() == [2] * 16


def test_undrawn_corners_and_centres_register_too():
    marks = registration_points(lines(square()) - lines(square(0, 0, 0.2)) + conics(circle(0.5, 0.5, 0.1)))
    assert sorted(marks.points[~marks.drawn].round(9).tolist()) == [[0, 0], [0.5, 0.5]]
    assert not len(registration_points(Shape.from_arrays()).points)


def test_an_ellipse_has_a_tangent_and_a_radial_spoke():
    marks = registration_points(conics(WIDE) + lines([[1, 0, 1, 2]]))
    (point,) = np.flatnonzero(marks.drawn)
    slopes = np.arctan2(*marks.spokes[marks.owners == point].T[::-1]) % np.pi
    assert sorted(slopes) == pytest.approx([np.arctan(0.75**0.5), np.pi / 2, np.pi - np.arctan(1 / 12**0.5)])
