import numpy as np
import pytest
import shapely
from figures import TAU, circle, conics, grid, lines, motion, moved, polyline, redrawn, regular, square, together
from hypothesis import given
from hypothesis import strategies as st

from arabesque.geometry import Drawing, GeometryError, Label, NurbsCurve, Shape

RED, BLUE = Label(color="#ff0000"), Label(color="#0000ff")
NOTHING = Shape.from_arrays()
WAVE = np.array([[0, 0], [1, 2], [2, -2], [3, 0.0]])
TURNED = motion(0.7, 40, -30, 3)

# Each of a few carriers is cut into twelfths. Runs of those often meet and overlap, and Python's sets are the oracle.
CARRIERS = 5
stretches = st.lists(st.tuples(st.integers(0, CARRIERS - 1), st.integers(0, 11), st.integers(1, 12)), max_size=6)


def twelfths(pieces):
    return {(c, (s + k) % 12) for c, s, n in pieces for k in range(n if c > 1 else min(n, 12 - s))}


def drawn(pieces):
    segments = [[s / 4, c * s / 4, min(s + n, 12) / 4, c * min(s + n, 12) / 4] for c, s, n in pieces if c < 2]
    carriers = {2: [0, 0, 1, 1, 0], 3: [2, 0, 1, 1, 0], 4: [0, 0, 2, 1, 0]}
    arcs = [[*carriers[c], s * TAU / 12, n * TAU / 12] for c, s, n in pieces if c > 1]
    return Shape.from_arrays(**moved({"segments": segments, "arcs": arcs}, TURNED))


def of_twelfths(cells):
    return drawn([(c, s, 1) for c, s in cells])


def maximal_count(cells):
    starts = sum((c, (s - 1) % 12 if c > 1 else s - 1) not in cells for c, s in cells)
    return starts + sum(all((c, s) in cells for s in range(12)) for c in range(2, CARRIERS))


@given(stretches, stretches)
def test_sum_difference_product_and_parts_agree_with_sets(first, second):
    a, b, p, q = drawn(first), drawn(second), twelfths(first), twelfths(second)
    for shape, cells in ((a + b, p | q), (a - b, p - q), (a & b, p & q)):
        assert len(shape) == maximal_count(cells)
        assert shape.length() == pytest.approx(of_twelfths(cells).length())
        assert shape == of_twelfths(cells)
    assert (a <= b, a >= b, a == b, a != b) == (p <= q, p >= q, p == q, p != q)


@given(stretches, stretches, stretches)
def test_the_laws_of_a_boolean_algebra_hold(first, second, third):
    a, b, c = drawn(first), drawn(second), drawn(third)
    assert (a + b) + c == a + (c + b)
    assert a & (b + c) == (a & b) + (c & a)
    assert a - (b + c) == (a - b) & (a - c)
    assert (a - b) + (a & b) == a == a + a


@pytest.mark.parametrize("seed", range(5))
def test_a_figure_is_one_shape_however_it_is_drawn(seed):
    rng = np.random.default_rng(seed)
    arcs = np.column_stack([rng.normal(size=(6, 2)), rng.uniform(0.2, 2, (6, 2)), rng.uniform(-6, 6, (6, 3))])
    figure = together(
        {"segments": rng.normal(size=(8, 4)), "arcs": arcs}, {"arcs": [circle(), [1, 1, 1, 3, 1, 2, TAU]]}
    )
    shape = Shape.from_arrays(**redrawn(figure, rng))
    assert (len(shape.segments), len(shape.arcs)) == (8, 8)
    assert shape.length() == pytest.approx(Drawing.from_arrays(**figure).length(), rel=1e-9)
    assert shape == Shape.from_arrays(**figure)


def test_the_length_of_overlapping_segments_is_that_of_their_union_by_shapely():
    rng = np.random.default_rng(0)
    starts = rng.integers(0, 30, (3000, 2))
    steps = np.array([(1, 0), (0, 1), (1, 1), (1, -1)])[rng.integers(4, size=3000)] * rng.integers(1, 4, (3000, 1))
    segments = np.hstack([starts, starts + steps])
    union = shapely.unary_union(shapely.linestrings(segments.reshape(-1, 2, 2)))
    assert lines(segments).transformed(motion(1)).length() == pytest.approx(union.length)


@pytest.mark.parametrize("matrix", [motion(1, scale=1e-30), motion(1, scale=1e30), motion(1, 1e7, -1e7)])
def test_reduction_follows_the_size_and_not_the_place(matrix):
    figure = moved({"segments": grid(3), "arcs": [circle(1, 1), circle(2, 1, 0.5, 1, 2)]}, matrix)
    assert len(Shape.from_arrays(**redrawn(figure, np.random.default_rng(0)))) == 10


def test_a_chain_of_slight_bends_is_not_straightened():
    points = regular(20_000)
    ring = lines(polyline(*points, points[0]), tolerance=2e-4)
    middles = (ring.segments[:, :2] + ring.segments[:, 2:]) / 2
    assert np.hypot(*middles.T).min() > 1 - ring.gap
    assert ring.length() == pytest.approx(TAU, rel=1e-3)


def test_the_tolerance_decides_whether_a_gap_is_one():
    broken = [[0, 0, 1, 0], [1.001, 0, 2, 0]]
    assert len(lines(broken)) == 2
    assert len(lines(broken, tolerance=1e-3)) == len(lines(broken).with_tolerance(1e-3)) == 1


def test_detail_far_below_the_tolerance_survives_apart_from_large_elements():
    assert len(lines(square(side=1000), square(5, 5, 0.01), square(5.02, 5, 0.01), tolerance=2e-4)) == 12


def test_tangent_arcs_of_different_radii_stay_apart():
    assert len(conics(circle(0, 0, 1, 0, 0.5), circle(-0.2, 0, 1.2, 0, -0.3), tolerance=2e-4)) == 2


def test_a_difference_across_the_seam_of_a_circle_is_one_arc():
    (arc,) = (conics(circle()) - conics(circle(start=2, sweep=1))).arcs
    assert arc[5:] == pytest.approx([3, TAU - 1])


def test_elements_with_no_length_vanish_and_flat_ellipses_are_segments():
    shape = Shape.from_arrays([[1, 1, 1, 1]], [circle(r=0), circle(sweep=0), [0, 0, 0, 2, 0, 0, TAU]])
    assert shape == lines([[0, -2, 0, 2]])


def test_a_segment_keeps_the_direction_in_which_it_was_drawn():
    assert lines([[3, 0, 1, 0], [0, 0, 1, 0]]).segments.tolist() == [[3, 0, 0, 0]]


def test_labels_keep_elements_apart():
    red, blue = lines([[0, 0, 2, 0]]).labelled(RED), lines([[1, 0, 3, 0]]).labelled(BLUE)
    assert len(red + blue) == 2
    assert red - blue == red
    assert (red + blue).labelled(Label()) == lines([[0, 0, 3, 0]])
    assert (red + blue - red).labels == (BLUE,)


def test_points_are_a_set_for_each_label():
    red = Shape.from_arrays(points=[[0, 0], [1, 0], [1, 1e-12]], labels=[RED])
    both = red + Shape.from_arrays(points=[[0, 0]], labels=[BLUE])
    assert len(both) == 3
    assert (both - red).points.tolist() == [[0, 0]]
    assert both & red == red


def test_free_curves_are_kept_and_count_once_either_way_round():
    spline = NurbsCurve([[0, 0], [1, 3], [2, -1], [4, 2], [5, 0]], 3, weights=[1, 2, 1, 3, 1])
    free = Shape.from_arrays(cubics=[WAVE, WAVE[::-1]], curves=[spline, spline.reversed()])
    design = free + lines(square())
    assert (len(design.cubics), design.curves) == (1, (spline,))
    assert design - free == lines(square())
    assert design & free == free != Shape.from_arrays(cubics=[WAVE * 1.01], curves=[spline])


def test_a_shape_tells_which_elements_of_a_drawing_it_still_holds():
    drawing = Drawing.from_arrays(square(), [circle(5)], [WAVE, WAVE + 7])
    shape = Shape.from_drawing(drawing) - lines([[1, 0.2, 1, 0.4]]) - Shape.from_arrays(cubics=[WAVE])
    assert shape.holds(drawing).tolist() == [True, False, True, True, True, False, True]


def test_the_empty_shape_is_part_of_everything():
    assert not NOTHING
    assert lines(square()) >= NOTHING
    assert NOTHING.transformed(TURNED) == NOTHING + NOTHING == NOTHING & lines(square())
    assert NOTHING.length() == 0


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"segments": [[0, 0, 1, np.nan]]}, "finite"),
        ({"arcs": [[0, 0, 1, 1]]}, "n × 7"),
        ({"tolerance": 0}, "positive"),
        ({"tolerance": 0.5}, "share of the drawing's size"),
        ({"segments": square(), "element_labels": 1}, "numbers of labels"),
    ],
)
def test_bad_input_is_refused(arrays, message):
    with pytest.raises(GeometryError, match=message):
        Shape.from_arrays(**arrays)


def test_a_proper_part_is_less_than_the_whole_and_the_whole_is_not():
    half, whole = Shape.from_arrays([[0, 0, 1, 0]]), Shape.from_arrays([[0, 0, 2, 0]])
    assert (half < whole, whole > half, whole < half + whole, whole < half) == (True, True, False, False)


def test_a_pile_is_no_shape_until_it_is_reduced():
    first, second = Shape.from_arrays([[0, 0, 2, 0]]), Shape.from_arrays([[1, 0, 3, 0]])
    for pile in (first.piled_with(second), first.placed(np.array([np.eye(3), [[1, 0, 1], [0, 1, 0], [0, 0, 1]]]))):
        assert not isinstance(pile, Shape) and pile.length() == 4
        assert isinstance(pile.reduced(), Shape) and pile.reduced().segments.tolist() == [[0, 0, 3, 0]]
