import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from taut import HEXAGON, SQUARE, TRIANGLE, loop_length, regular

from arabesque.geometry import GeometryError, gardener_spline
from arabesque.geometry.base.arrays import cross
from arabesque.geometry.curves.arcs import points_at


@st.composite
def splines(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    count = draw(st.integers(3, 70))
    pins = rng.permutation(regular(count) * rng.uniform(0.99, 1, (count, 1)) * (2, 1))
    return gardener_spline(pins, draw(st.sampled_from([0.01, 0.5, 4, 100])))


def test_papers_hexagon_gives_its_matrix():
    rows = ["001000", "000100", "000011", "100001", "110000", "010000"]
    assert ["".join(map(str, row)) for row in gardener_spline(HEXAGON, 12).intersection_matrix()] == rows


def test_papers_hexagon_gives_its_foci():
    pairs = [f"{i}{j}" for i, j in gardener_spline(HEXAGON, 12).foci + 1]
    assert " ".join(pairs) == "13 14 24 25 35 36 31 41 42 52 53 63"


def test_triangle_has_the_papers_side_and_vertex_arcs():
    spline = gardener_spline(TRIANGLE, 2)
    assert spline.foci.tolist() == [[0, 1], [0, 2], [1, 2], [1, 0], [2, 0], [2, 1]]
    assert spline.delimiters.tolist() == [[2, 1], [1, 0], [0, 2], [2, 1], [1, 0], [0, 2]]
    assert spline.major_axes == pytest.approx([6, 11, 7, 10, 5, 9])


@pytest.mark.parametrize("pins", [[(0, 0)], SQUARE[:2], TRIANGLE, SQUARE])
def test_matrix_is_empty_where_sides_meet_only_at_corners(pins):
    assert np.array_equal(gardener_spline(pins, 1e6).intersection_matrix(), np.zeros((len(pins),) * 2))


@given(splines())
def test_matrix_follows_the_papers_inequality(spline):
    p, s = spline.hull.corners, spline.hull.sides
    count = len(p)
    expected = np.zeros((count, count), int)
    for i in range(count):
        for j in range(i + 2, i + count - 1):
            q = p[i] + s[i] * cross(p[j % count] - p[i], s[j % count]) / cross(s[i], s[j % count])
            hugged = np.abs(s[np.arange(i + 1, j) % count]).sum()
            inside = abs(q - p[(i + 1) % count]) + abs(q - p[j % count]) - hugged < spline.slack
            expected[i, j % count] = cross(s[i], s[j % count]) > 0 and inside
    assert np.array_equal(spline.intersection_matrix(), expected)


@given(splines())
def test_each_arc_lies_on_the_ellipse_of_its_foci_between_its_delimiters(spline):
    arcs, hull = spline.arcs, spline.hull
    assert len(arcs) == 2 * len(hull)
    foci = hull.pins[spline.foci] @ [1, 1j]
    for share in (0, 0.4, 1):
        points = points_at(arcs, arcs[:, 5] + share * arcs[:, 6])
        assert np.abs(foci - points[:, None]).sum(axis=1) == pytest.approx(spline.major_axes, rel=1e-12)
    for share, sides in enumerate(spline.delimiters.T):
        points = points_at(arcs, arcs[:, 5] + share * arcs[:, 6])
        assert cross(hull.sides[sides], points - hull.corners[sides]) == pytest.approx(0, abs=1e-11)


def test_matrix_of_a_huge_hull_is_refused():
    with pytest.raises(GeometryError, match="intersection matrix"):
        gardener_spline(regular(10_001), 1).intersection_matrix()


@pytest.mark.parametrize("pins", [[(1, 1)], SQUARE[:2], HEXAGON, regular(6)])
@given(position=st.floats(-2, 2))
def test_string_has_its_length_wherever_the_pen_is(pins, position):
    loop = gardener_spline(pins, 3).string_at(position)
    length = np.linalg.norm(loop - np.roll(loop, 1, axis=0), axis=1).sum()
    assert [length, loop_length(np.vstack([pins, loop[0]]))] == pytest.approx([loop_length(pins) + 3] * 2, rel=1e-12)


def test_pen_moves_at_a_steady_speed():
    spline = gardener_spline(HEXAGON, 12)
    pens = np.array([spline.string_at(position)[0] for position in np.linspace(0, 1, 201)])
    assert np.linalg.norm(np.diff(pens, axis=0), axis=1) == pytest.approx(62.175309 / 200, rel=1e-3)


def test_drawing_is_one_closed_path_of_arcs():
    drawing = gardener_spline(TRIANGLE, 2).drawing()
    assert drawing.counts == (0, 6, 0, 0) and drawing.paths.closed.tolist() == [True]
    assert drawing.length() == pytest.approx(21.507960, abs=1e-6)
