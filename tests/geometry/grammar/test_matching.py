from itertools import combinations
from math import comb

import numpy as np
import pytest
from brute_force import count_matches
from figures import (
    CLASSES,
    TAU,
    arc_points,
    circle,
    conics,
    count,
    grid,
    lines,
    motion,
    moved,
    polygon,
    polyline,
    random_map,
    redrawn,
    regular,
    square,
    together,
)

from arabesque.geometry import GeometryError, IndeterminateMatch, Label, Shape, find_matches
from arabesque.geometry.grammar.matching import effort, search

RED, BLUE = Label("ink", "#ff0000"), Label("ink", "#0000ff")
SQUARE, TRIANGLE, UNIT = lines(square()), lines(polygon((0, 0), (1, 0), (0.3, 0.8))), lines([[0, 0, 1, 0]])
FLAG = polyline((0, 0), (0, 3), (2, 2.25), (0, 2))


def random_figure(rng, segments, arcs, points, reach=1.0):
    axes = rng.uniform(0.3, 1.2, (arcs, 2))
    axes[:, 1] = np.where(rng.random(arcs) < 0.4, axes[:, 0], axes[:, 1])
    sweeps = np.where(rng.random(arcs) < 0.4, TAU, rng.uniform(0.3, 5, arcs) * rng.choice([-1, 1], arcs))
    starts = rng.uniform(-reach, reach, (segments, 2))
    return {
        "segments": np.hstack([starts, starts + rng.uniform(-1, 1, (segments, 2))]),
        "arcs": np.column_stack([rng.uniform(-reach, reach, (arcs, 2)), axes, rng.uniform(0, TAU, (arcs, 2)), sweeps]),
        "points": rng.uniform(-reach, reach, (points, 2)),
    }


def lattice_segments(rng, number, side):
    starts = rng.integers(0, side, (number, 2))
    directions = np.array([(1, 0), (0, 1), (1, 1), (1, -1), (1, 0), (0, 1)])[rng.integers(6, size=number)]
    return np.hstack([starts, starts + directions * rng.integers(1, side, (number, 1))])


@pytest.mark.parametrize("transforms", CLASSES)
@pytest.mark.parametrize("kinds", [(5, 0, 0), (0, 2, 0), (0, 3, 0), (2, 1, 0), (0, 1, 2), (2, 0, 3), (0, 0, 4)])
def test_every_planted_copy_is_found_with_its_own_map(transforms, kinds):
    rng = np.random.default_rng([CLASSES.index(transforms), *kinds])
    motif, matrices = random_figure(rng, *kinds), [random_map(rng, transforms, 4) for _ in range(4)]
    design = together(random_figure(rng, 8, 8, 4, 4), *(moved(motif, matrix) for matrix in matrices))
    matches = find_matches(Shape.from_arrays(**motif), Shape.from_arrays(**redrawn(design, rng)), transforms)
    found = matches.varied("all").matrices
    assert all(np.abs(found - matrix).max(axis=(1, 2)).min() < 1e-6 for matrix in matrices)
    assert all(matches.image(k) <= matches.design for k in range(len(matches)))


@pytest.mark.parametrize("seed", range(48))
def test_counts_agree_with_a_brute_force_matcher(seed):
    rng, transforms, mirror = np.random.default_rng(seed), CLASSES[seed % 4], seed % 3 > 0
    motif = {"segments": lattice_segments(rng, rng.integers(2, 4), 3), "points": rng.integers(0, 3, (seed % 5 // 3, 2))}
    figure = together({"segments": lattice_segments(rng, 3, 4)}, moved(motif, motion(0, *rng.integers(0, 3, 2))))
    pattern, design = Shape.from_arrays(**motif), Shape.from_arrays(**figure)
    corners = np.vstack([pattern.segments.reshape(-1, 2), pattern.points])
    # Of a pattern along one line, affine maps give the same images as similar ones.
    judged = "similarity" if transforms == "affine" and np.linalg.matrix_rank(corners - corners[0]) < 2 else transforms
    expected = count_matches((pattern.segments, pattern.points), (design.segments, design.points), judged, mirror)
    assert count(pattern, Shape.from_arrays(**redrawn(figure, rng)), transforms, mirror=mirror) == expected


@pytest.mark.parametrize("seed", range(6))
def test_counts_among_circles_agree_with_trying_every_pair(seed):
    rng = np.random.default_rng(seed)
    hosts = sorted({(*rng.integers(0, 4, 2), rng.integers(1, 3)) for _ in range(25)})
    ratio, distance = [(1, 1), (1, 2), (2, 1), (1, 5**0.5), (2, 2**0.5), (2, 0)][seed]
    expected = sum(
        max(r, s) == ratio * min(r, s) and np.isclose(np.hypot(x - u, y - v), distance * min(r, s))
        for (x, y, r), (u, v, s) in combinations(hosts, 2)
    )
    design = conics(*(circle(*host) for host in hosts)).transformed(random_map(rng, "similarity"))
    assert count(conics(circle(), circle(distance, 0, ratio)), design) == expected > 0


def triangles_among_diagonals(sides):
    """Three diagonals with 3 to 6 different ends make a triangle, unless by Ceva's theorem they meet in a point."""
    arcs = np.sin(np.diff([(*six, six[0] + sides) for six in combinations(range(sides), 6)]) * np.pi / sides)
    concurrent = np.isclose(arcs[:, ::2].prod(axis=1), arcs[:, 1::2].prod(axis=1), rtol=1e-10, atol=0).sum()
    return comb(sides, 3) + 4 * comb(sides, 4) + 5 * comb(sides, 5) + comb(sides, 6) - concurrent


@pytest.mark.parametrize("sides", [7, 12, 18])
def test_every_triangle_in_a_polygon_with_all_its_diagonals_is_found(sides):
    design = lines([[*p, *q] for p, q in combinations(regular(sides), 2)])
    assert count(TRIANGLE, design, "affine") == triangles_among_diagonals(sides)


def test_a_rounded_drawing_has_no_triangles_where_three_lines_all_but_meet():
    diagonals = np.round([[*p, *q] for p, q in combinations(regular(8, 100), 2)] + np.array(0.003), 2)
    assert count(TRIANGLE, lines(diagonals, tolerance=2e-4), "affine") == triangles_among_diagonals(8)


@pytest.mark.parametrize("matrix", [motion(1, scale=1e-20), motion(1, scale=1e20), motion(1, 1e7, 1e7)])
def test_matching_follows_the_size_and_not_the_place(matrix):
    design = (lines(grid(3)) + conics(circle(0.5, 0.5, 0.5), circle(2, 2, 1))).transformed(matrix)
    assert count(SQUARE, design) == 14
    assert count(SQUARE, design, "affine") == comb(4, 2) ** 2
    assert count(SQUARE + conics(circle(0.5, 0.5, 0.5)), design) == 2


@pytest.mark.parametrize("tolerance", [1e-6, 2e-4])
def test_copies_over_five_orders_of_magnitude_are_found_together(tolerance):
    copies = [moved({"segments": FLAG}, motion(k, 5 + k, 0, 10.0**-k))["segments"] for k in range(6)]
    matches = find_matches(lines(FLAG), lines(*copies, tolerance=tolerance))
    assert matches.scales == pytest.approx(10.0 ** -np.arange(6))


def test_one_percent_is_a_difference_even_in_a_small_part_of_a_large_drawing():
    oblong, oval = polygon((3, 0), (4.01, 0), (4.01, 1), (3, 1)), [7, 0, 1.01, 1, 0, 0, TAU]
    design = Shape.from_arrays([*square(), *oblong, [0, 5, 500, 5]], [oval, circle(12)], tolerance=2e-4)
    assert count(SQUARE, design) == count(conics(circle()), design) == 1


@pytest.mark.parametrize("tolerance", [1e-12, 1e-3, 0.01, 0.03])
def test_a_tolerance_admits_errors_of_its_own_order(tolerance):
    rough = lines(grid(2) + np.random.default_rng(0).uniform(-tolerance, tolerance, (6, 4)), tolerance=tolerance)
    pattern = SQUARE.with_tolerance(tolerance)
    assert [count(pattern, rough, transforms) for transforms in CLASSES] == [4, 4, 5, 9]


@pytest.mark.parametrize("transforms", CLASSES)
def test_a_large_pattern_of_short_segments_is_found(transforms):
    rng = np.random.default_rng(1)
    starts = rng.uniform(0, 1, (20, 2))
    specks = lines(np.hstack([starts, starts + rng.uniform(-1e-3, 1e-3, (20, 2))]), tolerance=2e-4)
    assert count(specks, specks.transformed(random_map(rng, transforms)), transforms) == 1


def test_mirror_images_can_be_left_out():
    design = lines(FLAG) + lines(FLAG).transformed(motion(1, 9, 0, mirror=True))
    for transforms in CLASSES[1:]:
        assert (count(lines(FLAG), design, transforms), count(lines(FLAG), design, transforms, mirror=False)) == (2, 1)


@pytest.mark.parametrize(("scale", "squares"), [((2, 3), 9 + 4), ((None, 1), 16), ((3.5, None), 1), ((2, 2), 9)])
def test_a_range_of_scale_includes_its_bounds(scale, squares):
    assert count(SQUARE, lines(grid(4)), scale=scale) == squares


def test_affine_scale_is_the_root_of_the_area():
    assert count(SQUARE, lines(grid(4)), "affine", scale=(2, 2)) == 9 + 2 * 4


PARALLELS = lines([[0, 0, 1, 0], [0, 1, 1, 1]])
SKEW = lines([[1, 0, 2, 0], [0, 1, 0, 2]])
DASHES = lines([[0, 0, 1, 0], [2, 0, 3, 0]])
RINGS = conics(circle(sweep=1), circle(r=2, start=2, sweep=1))


@pytest.mark.parametrize(
    ("pattern", "design", "transforms", "expected"),
    [
        (PARALLELS, SQUARE, "similarity", 2),
        (PARALLELS, lines(square(side=2), [[0, 1, 2, 1]]), "similarity", "indeterminate"),
        (PARALLELS, lines([[0, 0, 2, 0], [1, 1, 3, 1]]), "isometry", 1),
        (PARALLELS, lines([[0, 0, 2, 0], [1.01, 1, 3, 1]]), "isometry", 0),
        (PARALLELS, SQUARE, "affine", "indeterminate"),
        (PARALLELS, TRIANGLE, "affine", 0),
        (SKEW, SKEW.transformed(np.array([[2, 1, 0], [0, 1, 0], [0, 0, 1]])), "affine", 1),
        (SKEW, SQUARE, "affine", "indeterminate"),
        (DASHES, DASHES, "isometry", 1),
        (DASHES, DASHES, "similarity", "indeterminate"),
        (UNIT, lines([[0, 0, 1.01, 0]]), "translation", "indeterminate"),
        (UNIT, lines([[0, 0, 0.99, 0]]), "isometry", 0),
        (UNIT, conics(circle()), "similarity", 0),
        (RINGS, RINGS + conics(circle()), "similarity", 2),
        (RINGS, conics(circle(), circle(r=2)), "similarity", "indeterminate"),
        (conics(circle(sweep=1)), conics(circle()), "translation", 1),
        (conics(circle(sweep=1)), conics([0, 0, 3, 1, 1, 2, 1]), "affine", 1),
        (conics(circle(sweep=1)), conics([0, 0, 3, 1, 1, 2, 1.1]), "affine", "indeterminate"),
        (conics(circle()) + UNIT, conics([0, 0, 3, 1, 0, 0, TAU]) + lines([[-3, 0, 3, 0]]), "affine", 2),
        (conics(circle(), [0, 0, 2, 1, 0, 0, TAU]), conics([0, 0, 2, 1, 0, 0, TAU], circle(r=3)), "affine", 0),
        (conics(circle(), [0, 0, 2, 1, 0, 0, TAU]), conics([0, 0, 2, 1, 0, 0, TAU], circle()), "affine", 1),
    ],
)
def test_the_design_decides_whether_a_loose_pattern_is_pinned(pattern, design, transforms, expected):
    assert count(pattern, design, transforms) == expected


def test_an_indeterminate_pattern_says_how_to_pin_it_down():
    with pytest.raises(IndeterminateMatch, match=r"grow and shrink.*labelled point.*ends and crossings"):
        find_matches(lines(polyline((1, 0), (0, 0), (0, 1))), SQUARE)


def test_pinned_ends_lie_on_ends_and_crossings():
    assert count(UNIT, lines(grid(2)), ends=True) == 6 * comb(3, 2)
    assert count(UNIT, lines(grid(2)), "affine", ends=True, scale=(None, 1)) == 12
    assert count(lines(polyline((1, 0), (0, 0), (0, 1))), lines(grid(2)), ends=True) == 4 * 5
    inscribed = lines(square(-1, -1, 2)) + conics(circle())
    assert count(UNIT, inscribed, ends=True) == 4 * 3
    assert count(conics(circle(sweep=TAU / 4)), inscribed, ends=True) == 4


def test_patterns_of_points_alone_have_the_counts_that_a_lattice_gives():
    def dots(*points):
        return Shape.from_arrays(points=points)

    lattice = dots(*((x, y) for x in range(4) for y in range(4)))
    assert [count(dots((7, 7)), lattice, transforms) for transforms in CLASSES] == [16] * 4
    assert find_matches(dots((7, 7)), lattice, scale=(2, 3)).scales == pytest.approx([2] * 16)
    assert [count(dots((0, 0), (1, 0)), lattice, transforms) for transforms in CLASSES] == [12, 24, 120, 120]
    # A box of side k holds k squares, tilted ones too. Ten lines hold four points each, and four hold three.
    assert count(dots((0, 0), (1, 0), (1, 1), (0, 1)), lattice) == 9 * 1 + 4 * 2 + 1 * 3
    assert count(dots((0, 0), (1, 0), (1, 1)), lattice, "affine") == comb(16, 3) - 10 * 4 - 4


def test_an_unlabelled_pattern_sees_through_colours():
    design = lines(square()[:2], [[1, 1, 0.4, 1]]).labelled(RED) + lines(square()[3:], [[0, 1, 0.5, 1]]).labelled(BLUE)
    assert count(SQUARE, design) == 1
    assert count(SQUARE.labelled(RED), design) == 0
    assert count(SQUARE.labelled(Label("ink")), design) == 1


def test_labels_are_compared_by_the_chosen_fields():
    design = SQUARE.labelled(RED) + lines(square(2)).labelled(BLUE) + lines(square(4)).labelled(Label("x", RED.color))
    counts = [count(SQUARE.labelled(RED), design, labels=mode) for mode in ("all", "color", "layer", "none")]
    assert counts == [1, 2, 2, 3]


def test_a_labelled_point_breaks_a_symmetry():
    marked = SQUARE + Shape.from_arrays(points=[[0, 0]], labels=[RED])
    design = lines(grid(2)) + Shape.from_arrays(points=[[1, 1], [0, 0]], labels=[RED, BLUE], point_labels=[0, 1])
    matches = find_matches(marked, design)
    assert (len(matches), len(matches.symmetries)) == (4, 2)


@pytest.mark.parametrize(
    ("pattern", "counts"),
    [
        (SQUARE, [1, 8, 8, 8]),
        (TRIANGLE, [1, 1, 1, 6]),
        (lines(polygon((0, 0), (2, 0), (2, 1), (0, 1))), [1, 4, 4, 8]),
        (lines(polygon(*regular(60))), [1, 120, 120, 120]),
        (conics([1, 1, 2, 1, 1, 0, TAU]), [1, 4, 4, 8]),
        (conics(circle(sweep=2)), [1, 2, 2, 2]),
    ],
)
def test_each_image_knows_its_symmetric_variants(pattern, counts):
    for transforms, expected in zip(CLASSES, counts, strict=True):
        matches = find_matches(pattern, pattern, transforms)
        variants = matches.variants(0)
        assert (len(matches), len(np.unique(variants.round(6) + 0, axis=0))) == (1, expected)
        assert variants[0] == pytest.approx(np.eye(3), abs=1e-9)
        assert pattern.transformed(variants[-1]) == pattern


def test_order_and_maps_do_not_depend_on_how_the_design_was_drawn():
    figure = moved({"segments": grid(3), "arcs": [circle(1, 1), circle(2, 1)]}, motion(TAU / 8))
    for pattern in (SQUARE, conics(circle(sweep=TAU / 4)) + lines([[0, 0, 1, 0], [0, 0, 0, 1]])):
        first, *others = (
            find_matches(pattern, Shape.from_arrays(**redrawn(figure, np.random.default_rng(seed))))
            for seed in range(3)
        )
        assert (np.diff(first.scales) < 1e-9).all()
        assert all(other.matrices == pytest.approx(first.matrices, abs=1e-9) for other in others)


def test_a_match_lays_an_arc_on_its_host():
    pattern, host = conics([0, 0, 2, 1, 0, 0.2, 0.9]), [3, 1, 4, 2, 0.5, 0, TAU]
    z = (arc_points(find_matches(pattern, conics(host)).images().arcs, [0, 0.3, 1]) - (3 + 1j)) * np.exp(-0.5j)
    assert np.hypot(z.real / 4, z.imag / 2) == pytest.approx(np.ones((4, 3)))


def test_progress_rises_to_one_and_can_cancel():
    shares = []
    find_matches(SQUARE, lines(grid(70)), progress=shares.append)
    assert shares == sorted(shares)
    assert len(set(shares)) > 2
    assert shares[-1] == 1
    with pytest.raises(ZeroDivisionError):
        find_matches(SQUARE, lines(grid(3)), progress=lambda share: 1 / 0)


def test_too_many_matches_or_proposals_are_refused(monkeypatch):
    monkeypatch.setattr(search, "MAX_MATCHES", 1000)
    with pytest.raises(GeometryError, match="the limit is 1,000"):
        find_matches(SQUARE, lines(grid(20)))
    monkeypatch.setattr(effort, "MAX_PROPOSALS", 1000)
    with pytest.raises(GeometryError, match="narrower class"):
        find_matches(SQUARE, lines(grid(20)), "affine")


@pytest.mark.parametrize(
    ("pattern", "options", "message"),
    [
        (Shape.from_arrays(), {}, "empty"),
        (UNIT, {"face": True}, "encloses nothing"),
        (SQUARE, {"area": (2, 1)}, "range of area must run upwards"),
        (SQUARE, {"inside": UNIT}, "encloses nothing: close it"),
        (SQUARE, {"family": "most"}, "use refuse, largest"),
        (SQUARE, {"members": 0}, "from 1 to 1,000"),
        (square(), {}, "must be a Shape"),
        (SQUARE, {"transforms": "rigid"}, "use translation, isometry"),
        (SQUARE, {"labels": "colour"}, "use all, color"),
        (SQUARE, {"scale": (2, 1)}, "upwards"),
        (SQUARE, {"scale": (np.nan, 1)}, "finite"),
        (SQUARE, {"scale": 2}, "pair"),
    ],
)
def test_bad_requests_are_refused(pattern, options, message):
    with pytest.raises(GeometryError, match=message):
        find_matches(pattern, SQUARE, **options)


def test_nothing_matches_in_an_empty_design():
    matches = find_matches(SQUARE, Shape.from_arrays())
    assert matches.matrices.shape == (0, 3, 3)
    assert len(matches.chosen("largest").varied("random").images()) == 0


def test_a_loose_pattern_of_many_segments_is_matched_where_it_fits_exactly():
    # The short dashes at the sides leave the pattern no room to stretch along its lines, or to shear.
    heights = np.cumsum(np.random.default_rng(0).uniform(0.1, 0.3, 20))
    rows = np.array([[3 * (k % 2), y, 3 * (k % 2) + 1, y] for k, y in enumerate(heights)])
    sheared = lines(rows).transformed([[2, 0.5, 7], [0.3, 1, 0], [0, 0, 1]])
    assert len(find_matches(lines(rows), sheared, "affine")) == 1
    with pytest.raises(IndeterminateMatch):
        find_matches(lines(rows), lines(rows + np.array([0, 0, 0.01, 0])), "affine")
