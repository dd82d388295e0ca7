import numpy as np
import pytest
import shapely
from areas import as_shapely, circle, holds, inside, polyline, rectangle, signed_distances

from arabesque.geometry import Drawing, GeometryError, Region, flower, stroked

SEEDS = range(16)


def random_region(random, snapped):
    """Circles, a polygon that crosses itself, or cubics; on whole numbers, they share edges and touch."""

    def numbers(low, high, shape):
        return random.uniform(low, high, shape).round(0 if snapped else 12)

    kind = random.integers(3)
    if kind == 0:
        return inside(Drawing.combined([circle(*numbers(0, 6, 2), *numbers(0.6, 3, 1)) for _ in range(3)]))
    if kind == 1:
        return inside(polyline(numbers(0, 6, (8, 2)), closed=True))
    cubics = numbers(0, 6, (3, 4, 2))
    cubics[:, 3] = np.roll(cubics[:, 0], -1, axis=0)
    return Region.from_drawing(Drawing.from_arrays(cubics=cubics), tolerance=1e-4)


def pair(seed):
    random = np.random.default_rng(seed)
    return random_region(random, seed % 2), random_region(random, seed % 2), random


@pytest.mark.parametrize("seed", SEEDS)
def test_booleans_keep_the_laws_of_area_and_agree_with_shapely(seed):
    a, b, _ = pair(seed)
    union, both, only = a + b, a & b, a - b
    assert union.area() + both.area() == pytest.approx(a.area() + b.area(), abs=2e-3)
    assert ((only + both).area(), (a ^ b).area()) == pytest.approx((a.area(), union.area() - both.area()), abs=2e-3)
    assert (a + a).area() == pytest.approx(a.area(), abs=1e-6) and not a - a
    assert sum(part.area() for part in union.parts()) == pytest.approx(union.area())
    first, second = as_shapely(a), as_shapely(b)
    expected = [(first | second).area, (first & second).area, (first - second).area]
    assert [union.area(), both.area(), only.area()] == pytest.approx(expected, abs=3e-3)
    assert inside(union.to_drawing()).area() == pytest.approx(union.area(), abs=1e-4)


@pytest.mark.parametrize("seed", SEEDS)
def test_offsets_and_strokes_hold_the_points_within_their_distance(seed):
    a, b, random = pair(seed)
    region, points = a + b, shapely.points(random.uniform(-3, 9, (600, 2)))
    distances, reach = signed_distances(region, points), random.choice([0.25, 0.5, 1, 2])
    for made, beyond in (
        (region.offset(reach), distances - reach),
        (region.offset(-reach), distances + reach),
        (stroked(region.to_drawing(), reach), np.abs(distances) - reach / 2),
    ):
        assert ((holds(made, points) == (beyond < 0)) | (np.abs(beyond) < 1e-3)).all()


@pytest.mark.parametrize("distance", [2, -2])
@pytest.mark.parametrize("join", ["round", "miter", "bevel"])
def test_the_offset_of_a_circle_is_one_circle(distance, join):
    drawing = inside(circle(3, 4, 5)).offset(distance, join).to_drawing()
    assert drawing.counts == (0, 1, 0, 0)
    assert drawing.arcs[0, [0, 1, 2, 3, 6]] == pytest.approx([3, 4, 5 + distance, 5 + distance, 2 * np.pi], rel=1e-12)
    assert not inside(circle(3, 4, 5)).offset(-5, join)


@pytest.mark.parametrize(("join", "corners"), [("round", np.pi), ("miter", 4), ("bevel", 2)])
def test_a_rectangle_gains_its_perimeter_and_its_corners(join, corners):
    assert inside(rectangle(0, 0, 5, 3)).offset(1, join).area() == pytest.approx(15 + 16 + corners, rel=1e-12)


def test_an_ellipse_follows_steiners_formula_within_the_tolerance():
    ellipse = Drawing.from_arrays(arcs=[(0, 0, 5, 2, 0.3, 0, 2 * np.pi)])
    grown = Region.from_drawing(ellipse, tolerance=1e-6).offset(1.5)
    assert grown.area() == pytest.approx(10 * np.pi + 1.5 * ellipse.length() + 2.25 * np.pi, abs=1e-6 * grown.length())
    petals = flower(50, 15, 20)
    assert inside(Drawing.from_curves([petals])).area() == pytest.approx(petals.area(), rel=1e-5)


def test_squares_that_share_their_edges_make_one_square():
    squares = Drawing.combined([rectangle(x, y, 1, 1) for x in range(4) for y in range(4)])
    region = Region.from_drawing(squares, "nonzero")
    assert (region.area(), region.length(), len(region.to_drawing())) == (16, 16, 4)


@pytest.mark.parametrize(("rule", "area"), [("evenodd", 84), ("nonzero", 100)])
def test_the_fill_rule_decides_whether_a_nested_loop_is_a_hole(rule, area):
    nested = Drawing.combined([rectangle(0, 0, 10, 10), rectangle(3, 3, 4, 4)])
    assert Region.from_drawing(nested, rule).area() == pytest.approx(area)


@pytest.mark.parametrize(("cap", "ends"), [("round", np.pi), ("butt", 0), ("square", 4)])
def test_each_cap_adds_its_area_to_a_stroke(cap, ends):
    assert stroked(polyline([(0, 0), (6, 8)]), 2, cap=cap).area() == pytest.approx(20 + ends, rel=1e-12)


def test_a_width_may_vary_by_element_or_along_a_path():
    apart = Drawing.from_arrays([(0, 0, 10, 0), (0, 5, 10, 5)])
    assert stroked(apart, [1, 3], cap="butt").area() == pytest.approx(40)
    arc = Drawing.from_arrays(arcs=[(0, 0, 10, 10, 0, 0, 2)])
    assert stroked(arc, lambda paths, shares: 1 + 2 * shares, cap="butt").area() == pytest.approx(20 * 2, rel=1e-5)


def test_clipping_keeps_arcs_and_loses_nothing():
    region, ring = inside(rectangle(0, -9, 9, 18)), circle(0, 0, 2)
    kept, rest = region.clip(ring), region.clip(ring, inside=False)
    assert not len(kept.segments) and (kept.length(), rest.length()) == pytest.approx((2 * np.pi, 2 * np.pi))


@pytest.mark.parametrize("matrix", [[[0, -2], [2, 0]], [[-2, 0], [0, 2]], [[1, 1], [0, 4]]])
def test_a_map_scales_the_area_by_its_determinant(matrix):
    region = inside(Drawing.combined([rectangle(0, 0, 10, 10), circle(5, 5, 2)]))
    image = region.transformed([[*matrix[0], 7], [*matrix[1], 1], [0, 0, 1]])
    assert image.area() == pytest.approx(4 * (100 - 4 * np.pi), rel=1e-5) and image.is_hole.tolist() == [False, True]


@pytest.mark.parametrize(
    ("work", "words"),
    [
        (lambda: stroked(circle(0, 0, 1), 0), "must be positive"),
        (lambda: stroked(circle(0, 0, 1), np.nan), "finite"),
        (lambda: stroked(circle(0, 0, 1), 1, join="sharp"), "round, miter, bevel"),
        (lambda: inside(circle(0, 0, 1)).offset(np.inf), "finite"),
        (lambda: Region.from_drawing(circle(0, 0, 1), "odd"), "evenodd"),
        (lambda: Region.from_drawing(flower(5, 1, 2)), "Drawing.from_curves"),
    ],
)
def test_bad_arguments_are_refused_with_the_cause(work, words):
    with pytest.raises(GeometryError, match=words):
        work()
