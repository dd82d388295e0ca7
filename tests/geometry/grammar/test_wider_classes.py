"""Parametric and projective matching, and parabolas and hyperbolas as carriers."""

import json
from itertools import combinations
from math import comb

import numpy as np
import pytest
from artwork import PETAL, chords, cubics, stretch, xy
from figures import BOARD_PATTERNS, TAU, board, circle, conics, count, grid, lines, polygon, polyline, regular, square

from arabesque.geometry import Drawing, GeometryError, IndeterminateMatch, Label, NurbsCurve, Rule, Shape, find_matches
from arabesque.geometry.grammar import intersections
from arabesque.geometry.grammar.registration import registration_points

OBLONG, ANY_QUAD = lines(polygon((0, 0), (3, 0), (3, 2), (0, 2))), lines(polygon((0, 0), (5, 0), (4, 3), (1, 1.7)))
KITE, DART = polygon((10, 0), (14, 1), (13, 4), (11, 2.5)), polygon((20, 0), (24, 0), (21, 1), (20, 4))
TILT = np.array([[1, 0.2, 3], [-0.1, 0.9, 1], [0.09, 0.05, 1]])


def marked(corners):
    return Shape.from_arrays(polygon(*corners), points=corners)


def conic(points, weight):
    return NurbsCurve.from_beziers(np.array([points], float), np.array([[1, weight, 1]]))


def in_perspective(drawing, matrix=TILT):
    curves = [NurbsCurve.from_beziers(row[None]) for row in (*drawing.segments.reshape(-1, 2, 2), *drawing.cubics)]
    for x, y, a, b, *_ in drawing.arcs:
        curves += [conic(xy(np.array([1, 1 + 1j, 1j]) * 1j**k) * [a, b] + [x, y], 0.5**0.5) for k in range(4)]
    return Shape.from_drawing(Drawing.from_curves([curve.transformed(matrix) for curve in curves]))


def test_the_published_counts_of_polygons_on_a_board_hold(shared):
    for case in json.loads((shared / "cases" / "published.json").read_text()).values():
        if case["figure"] == "board":
            pattern = marked(BOARD_PATTERNS[case["counts"].split()[0]])
            sides = range(case["first_n"], case["first_n"] + len(case["values"]))
            assert [count(pattern, Shape.from_arrays(**board(n)), "parametric") for n in sides] == case["values"]


def test_an_oblong_finds_every_rectangle_and_a_square_only_squares():
    assert count(OBLONG, lines(grid(4)), "parametric") == comb(5, 2) ** 2
    assert count(lines(square()), lines(grid(4)), "parametric") == 1 + 4 + 9 + 16
    assert count(OBLONG, lines(grid(4)), "parametric", face=True) == 16
    assert count(OBLONG, lines(grid(4)), "parametric", area=(4, 4)) == 9 + 2 * 4


def test_corners_keep_the_way_that_they_turn():
    design = lines(KITE, DART, square(), polygon((30, 0), (33, 3), (33, 0), (30, 3)))
    assert [count(each, design, "parametric") for each in (ANY_QUAD, lines(DART), OBLONG)] == [2, 1, 1]
    assert count(OBLONG, design, "parametric", relations=False) == 2
    star = lines([[*p, *q] for p, q in combinations(regular(5), 2)])
    # The outer pentagon, the inner one, and those of some corners of each. The pentagram crosses itself.
    assert count(lines(polygon(*regular(5))), star, "parametric") == 2


def test_all_the_triangles_of_a_figure_are_the_same_under_three_classes():
    design = lines([[*p, *q] for p, q in combinations(regular(7), 2)])
    triangle = lines(polygon((0, 0), (1, 0), (0.3, 0.8)))
    assert [count(triangle, design, name) for name in ("affine", "parametric", "projective")] == [287] * 3


@pytest.mark.parametrize("transforms", ["parametric", "projective"])
def test_the_cells_of_a_jittered_grid_are_its_faces(transforms):
    z = np.add.outer(np.arange(7), 1j * np.arange(7)) + np.random.default_rng(0).uniform(-0.2, 0.2, (7, 7, 2)) @ [1, 1j]
    design = lines(chords(z), chords(z.T)) + lines([[2.4, 2.5, 2.6, 2.5]]) + Shape.from_arrays(points=[[4.5, 4.5]])
    assert count(ANY_QUAD, design, transforms) == 36
    assert count(ANY_QUAD, design, transforms, face=True) == 34


def test_a_nearly_right_angle_is_a_near_miss():
    matches = find_matches(OBLONG, lines(polygon((0, 0), (5, 0), (5.04, 3), (0.04, 3))), "parametric")
    assert (len(matches), len(matches.near)) == (0, 1)


def test_a_right_side_keeps_its_corners_its_shares_of_sides_and_its_junctions():
    right = lines(square(), [[0, 0, 1, 1], [0.25, 0, 0.5, 0.5]])
    result = Rule(lines(square()), right, "parametric", relations=False).apply(lines(KITE), variant="all")
    z = KITE[:, 0] + 1j * KITE[:, 1]
    spurs = [
        chords(np.array([0.75 * z[k] + 0.25 * z[(k + way) % 4], (z[k] + z[k - 2]) / 2]))
        for k in range(4)
        for way in (1, -1)
    ]
    assert result == lines(KITE, chords(z[::2]), chords(z[1::2]), *spurs)


def test_a_circle_in_a_square_becomes_the_ellipse_in_a_rectangle():
    rule = Rule(lines(square()), lines(square()) + conics(circle(0.5, 0.5, 0.5)), "parametric", relations=False)
    assert rule.apply(OBLONG) == OBLONG + conics([1.5, 1, 1.5, 1, 0, 0, TAU])


def test_the_long_way_of_the_left_side_goes_the_long_way_of_the_match():
    upright = lines(polygon((0, 0), (1, 0), (1, 4), (0, 4)))
    assert Rule(OBLONG, OBLONG + lines([[1.5, 0, 1.5, 2]]), "parametric").apply(upright) == upright + lines(
        [[0, 2, 1, 2]]
    )


def test_labels_and_marks_hold_under_parametric_matching():
    red, dot = Label("", "#ff0000"), Shape.from_arrays(points=[[1, 1]])
    design = lines(KITE).labelled(red) + lines(square(0, 0, 4), square(5, 0, 4)) + dot
    assert [count(each, design, "parametric") for each in (ANY_QUAD.labelled(red), OBLONG + dot)] == [1, 1]


def test_loose_ends_are_indeterminate_unless_they_are_pinned():
    corner = lines(polyline((2, 0), (0, 0), (0, 1)))
    with pytest.raises(IndeterminateMatch):
        find_matches(corner, OBLONG, "parametric")
    assert count(corner, OBLONG, "parametric", ends=True) == count(corner, OBLONG, "parametric", family="largest") == 4


def test_a_square_in_perspective_is_any_convex_quadrilateral():
    matches = find_matches(lines(square()), lines(KITE, DART), "projective")
    assert (len(matches), len(matches.symmetries)) == (1, 8)
    assert matches.image(0) == lines(KITE)
    cross = Rule(lines(square()), lines([[0, 0, 0.5, 0.5]]), "projective").apply(lines(KITE))
    # The middle of a square goes to where the diagonals cross.
    (middle,), _ = intersections.line_line(np.array([[10.0, 0, 13, 4]]), np.array([[14.0, 1, 11, 2.5]]))
    assert cross.segments[0, 2:] == pytest.approx(xy(middle[0]))


@pytest.mark.parametrize(
    "arrays",
    [
        {"segments": polygon(*regular(5, 2))},
        {"segments": square(0, 0, 4), "arcs": [circle(2, 2, 2)]},
        {"cubics": xy(PETAL)},
        {"arcs": [circle(0, 0, 2), circle(2.5, 0, 1)]},
    ],
)
def test_perspective_is_found_only_by_its_own_class(arrays):
    pattern, design = Shape.from_arrays(**arrays), in_perspective(Drawing.from_arrays(**arrays))
    matches = find_matches(pattern, design, "projective")
    assert (count(pattern, design, "affine"), len(matches)) == (0, 1)
    assert matches.image(0) == design
    assert not Rule(pattern, Shape.from_arrays(), "projective").apply(design)


def test_a_right_side_past_the_horizon_is_refused():
    with pytest.raises(GeometryError, match="past the horizon"):
        Rule(lines(square()), lines([[-90, -80, 90, 80], [90, -80, -90, 80]]), "projective").apply(lines(KITE))


def hyperbola(first, last):
    """The arc of xy = 1 between two values of x."""
    apex = 2 * first * last / (first + last), 2 / (first + last)
    return conic([(first, 1 / first), apex, (last, 1 / last)], (first + last) / (2 * np.sqrt(first * last)))


def parabola(first, last):
    """The arc of y = x² between two values of x."""
    return conic([(first, first**2), ((first + last) / 2, first * last), (last, last**2)], 1)


@pytest.mark.parametrize("arc", [parabola, hyperbola])
def test_pieces_of_one_parabola_or_hyperbola_are_one_maximal_arc(arc):
    pieces, whole = (
        [arc(0.3, 0.9), arc(1.0, 0.7), arc(1.0, 1.05), arc(1.05, 3)],
        Shape.from_arrays(curves=[arc(0.3, 3)]),
    )
    for shape in (Shape.from_arrays(curves=pieces), Shape.from_drawing(Drawing.from_curves(pieces))):
        assert len(shape) == len(shape.open_conics) == 1
        assert shape == whole
    assert len(Shape.from_arrays(curves=[arc(0.3, 0.9), arc(1, 3)])) == 2
    assert whole - Shape.from_arrays(curves=[arc(1, 2)]) == Shape.from_arrays(curves=[arc(0.3, 1), arc(2, 3)])


def test_carriers_meet_parabolas_and_hyperbolas_where_their_equations_say():
    up, across = (Shape.from_arrays(curves=[arc(0.5, 2)]).open_conics for arc in (parabola, hyperbola))

    def met(function, first, second):
        points, found = function(np.array(first, float), second)
        return sorted(points[found].tolist(), key=lambda z: z.real)

    assert met(intersections.line_conic, [[0, 9, 1, 9]], up) == pytest.approx([-3 + 9j, 3 + 9j])
    assert met(intersections.line_conic, [[0, -1, 1, 1]], up) == pytest.approx([1 + 1j])
    assert met(intersections.line_conic, [[5, 0, 5, 1]], up) == pytest.approx([5 + 25j])
    assert met(intersections.line_conic, [[0, -1, 1, -1]], up) == met(intersections.conic_conic, up, up) == []
    assert met(intersections.conic_conic, up, across) == pytest.approx([1 + 1j])
    assert met(intersections.ellipse_conic, [circle(r=2**0.5)], across) == pytest.approx([-1 - 1j, 1 + 1j])
    assert len(met(intersections.ellipse_conic, [circle(r=3)], across)) == 4


def test_crossings_and_centres_of_open_conics_are_registration_points():
    found = registration_points(Shape.from_arrays(curves=[parabola(0.5, 2), hyperbola(0.5, 2)]))
    assert found.points[np.argsort(found.drawn)] == pytest.approx(np.array([[0, 0], [1, 1]]))
    assert sorted(found.spokes[:, 1] / found.spokes[:, 0]) == pytest.approx([-1, 2])


def test_an_arc_of_a_parabola_slides_along_it_only_under_a_shear():
    pattern, design = (Shape.from_arrays(curves=[parabola(*ends)]) for ends in ((0, 1.5), (-2, 2)))
    assert count(pattern, design) == 2
    assert count(pattern, design, "affine") == "indeterminate"


@pytest.mark.parametrize("weight", [0.5, 1, 1.4])
def test_in_perspective_an_arc_and_its_tangents_are_any_conic_and_its_own(weight):
    def arch(points, weight):
        return Shape.from_drawing(Drawing.from_curves([conic(points, weight)])) + lines(polygon(*points))

    design = arch([(0, 0), (3, 4), (5, 0)], weight)
    assert count(arch([(1, 0), (1, 1), (0, 1)], 0.5**0.5), design, "projective") == 1


def test_a_left_side_with_curves_is_matched_as_under_affine_maps():
    assert (
        count(cubics(PETAL), cubics(PETAL.real * 2 + 1j * PETAL.imag, stretch(PETAL[0], 0, 1)[None] + 20), "parametric")
        == 1
    )
