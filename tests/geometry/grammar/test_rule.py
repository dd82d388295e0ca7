import numpy as np
import pytest
from figures import TAU, circle, conics, grid, lines, motion, polygon, polyline, regular, square

from arabesque.geometry import GeometryError, IndeterminateMatch, Label, Rule, Shape

RED, BLUE = Label(color="#ff0000"), Label(color="#0000ff")
NOTHING, SQUARE, UNIT = Shape.from_arrays(), lines(square()), lines([[0, 0, 1, 0]])
DOT = conics(circle(0.5, 0.5, 0.1))
CORNER_DOT = conics(circle(0.2, 0.3, 0.1))
KOCH = lines(polyline((0, 0), (1 / 3, 0), (0.5, 3**0.5 / 6), (2 / 3, 0), (1, 0)))


def applied(rule, design, steps, **options):
    for _ in range(steps):
        design = rule.apply(design, **options)
    return design


@pytest.mark.parametrize("tolerance", [1e-6, 2e-4])
@pytest.mark.parametrize("share", [0.5, 0.2])
def test_ten_steps_of_nested_squares_leave_no_slivers_or_duplicates(share, tolerance):
    inner = polygon((share, 0), (1, share), (1 - share, 1), (0, 1 - share))
    start = SQUARE.with_tolerance(tolerance).transformed(motion(0.3, 50, 20))
    design = applied(Rule(SQUARE, SQUARE + lines(inner), mirror=False), start, 10)
    sides = np.sort(np.hypot(*(design.segments[:, 2:] - design.segments[:, :2]).T))[::-1]
    assert sides == pytest.approx(np.repeat(np.hypot(share, 1 - share) ** np.arange(11), 4))


def test_ten_steps_of_a_rule_that_shrinks_by_four_keep_every_circle():
    design = applied(Rule(conics(circle()), conics(circle(), circle(0.75, 0, 0.25))), conics(circle()), 10)
    assert np.sort(design.arcs[:, 2])[::-1] == pytest.approx(0.25 ** np.arange(11))


def test_ten_steps_that_erase_as_they_shrink_leave_one_square():
    design = applied(Rule(SQUARE, lines(square(0, 0, 0.5))), SQUARE, 10)
    assert len(design) == 4
    assert design == lines(square(0, 0, 0.5**10))


@pytest.mark.parametrize("tolerance", [1e-6, 2e-4])
def test_kochs_snowflake_has_its_length_and_area(tolerance):
    triangle = lines(polygon(*regular(3, 3**-0.5)[::-1]), tolerance=tolerance)
    flake = applied(Rule(UNIT, KOCH, ends=True), triangle, 5)
    x0, y0, x1, y1 = flake.segments.T
    assert len(flake) == 3 * 4**5
    assert flake.length() == pytest.approx(3 * (4 / 3) ** 5)
    assert np.sum(x1 * y0 - x0 * y1) / 2 == pytest.approx(3**0.5 / 4 * (8 - 3 * (4 / 9) ** 5) / 5)


def test_all_images_are_taken_away_before_any_right_side_is_added():
    # Each cell keeps only its lower edge, which is also an upper edge that the cell below erases.
    assert Rule(SQUARE, UNIT, "translation").apply(lines(grid(2))) == lines([[0, 0, 2, 0], [0, 1, 2, 1]])


@pytest.mark.parametrize(
    ("where", "radii"),
    [
        ("all", [0.1] * 9 + [0.2] * 4 + [0.3]),
        ("first", [0.3]),
        ("largest", [0.3]),
        ("smallest", [0.1] * 9),
        ("disjoint", [0.1, 0.3]),
        (1, [0.2]),
    ],
)
def test_matches_can_be_chosen(where, radii):
    design, used = Rule(SQUARE, SQUARE + DOT).step(lines(grid(3)), where)
    assert sorted(design.arcs[:, 2]) == pytest.approx(radii)
    assert len(used) == len(radii)


def test_disjoint_images_share_nothing_and_no_other_would_fit():
    lens = conics(circle(0, 0, 1, -TAU / 6, TAU / 3), circle(1, 0, 1, TAU / 3, TAU / 3))
    matches = Rule(lens, NOTHING).matches(conics(circle(), *(circle(*centre) for centre in regular(6))))
    chosen = matches.chosen("disjoint")
    union = sum((chosen.image(k) for k in range(len(chosen))), NOTHING)
    assert union.length() == pytest.approx(len(chosen) * lens.length())
    assert all(matches.image(k) & union for k in range(len(matches)))


def test_a_seed_fixes_a_random_choice():
    rule, design = Rule(SQUARE, SQUARE + CORNER_DOT), lines(grid(3))
    results = [rule.apply(design, "random", seed=seed, variant="random") for seed in (1, 1, 2)]
    assert results[0] == results[1] != results[2]
    assert len(results[0].arcs) == 1


def test_variants_place_a_right_side_of_less_symmetry():
    rule = Rule(SQUARE, CORNER_DOT)
    assert rule.apply(SQUARE) == CORNER_DOT
    assert rule.apply(SQUARE, variant=1) == conics(circle(0.7, 0.2, 0.1)) == rule.apply(SQUARE, variant=9)
    assert len(rule.apply(SQUARE, variant="all")) == 8
    assert len(Rule(SQUARE, CORNER_DOT, mirror=False).apply(SQUARE, variant="all")) == 4


def test_a_rule_applies_at_given_matrices_only_where_it_matches():
    rule, design = Rule(SQUARE, DOT), lines(grid(2))
    assert rule.apply_at(design, motion(0, 1, 1)) == design - lines(square(1, 1)) + conics(circle(1.5, 1.5, 0.1))
    with pytest.raises(GeometryError, match="not part of the design"):
        rule.apply_at(design, motion(0, 0.5, 0.5))


def test_without_a_match_the_design_is_handed_back():
    assert Rule(SQUARE, NOTHING).apply(DOT, "smallest") is DOT


def test_what_both_sides_share_stays_exactly_as_it_was():
    rough = lines(square(side=100) + np.random.default_rng(0).uniform(-0.005, 0.005, (4, 4)), tolerance=2e-4)
    assert Rule(SQUARE, SQUARE + DOT).apply(rough).segments.tolist() == rough.segments.tolist()


def test_erasing_in_a_rough_drawing_leaves_no_slivers():
    rough = lines(10 * grid(6) + np.random.default_rng(0).uniform(-0.004, 0.004, (14, 4)), tolerance=2e-4)
    assert not Rule(SQUARE, NOTHING).apply(rough, "smallest")


def test_an_unlabelled_rule_keeps_the_colours_of_the_design():
    design = SQUARE.labelled(RED) + lines(square(2)).labelled(BLUE)
    assert Rule(SQUARE, DOT).apply(design) == DOT.labelled(RED) + conics(circle(2.5, 0.5, 0.1)).labelled(BLUE)


def test_a_labelled_rule_tells_colours_apart_and_can_change_them():
    design = SQUARE.labelled(RED) + lines(square(2)).labelled(BLUE)
    rule = Rule(SQUARE.labelled(RED), SQUARE.labelled(BLUE))
    assert rule.apply(design) == design.labelled(BLUE)
    assert not rule.matches(rule.apply(design))


def test_a_rule_that_ignores_labels_keeps_the_designs_and_places_its_other_ones():
    black = Label("Layer 1", "#000000")
    rule = Rule(SQUARE.labelled(black), DOT.labelled(black) + CORNER_DOT.labelled(BLUE), labels="none")
    assert rule.apply(SQUARE.labelled(RED)) == DOT.labelled(RED) + CORNER_DOT.labelled(BLUE)


def test_a_labelled_point_moves_on_with_each_step():
    def marked(x):
        return lines(square(x)) + Shape.from_arrays(points=[[x + 0.8, 0.3]], labels=[RED])

    design = applied(Rule(marked(0), SQUARE + marked(1), "isometry"), marked(0), 3)
    assert design == lines(square(0), square(1), square(2)) + marked(3)


def test_free_curves_are_kept_in_the_design_and_placed_from_the_right_side():
    wave = np.array([[0, 0], [1, 2], [2, -2], [3, 0.0]])
    design = Rule(SQUARE, Shape.from_arrays(cubics=[wave])).apply(Shape.from_arrays(square(5, 0, 2), cubics=[wave]))
    assert design == Shape.from_arrays(cubics=[wave, 2 * wave + [5, 0]])


def test_refusals_name_the_rule():
    with pytest.raises(GeometryError, match='Rule "void": The left side is empty'):
        Rule(NOTHING, SQUARE, name="void")
    with pytest.raises(IndeterminateMatch, match='Rule "koch": The pattern is indeterminate'):
        Rule(UNIT, KOCH, name="koch").apply(UNIT)
    for options in ({"where": "biggest"}, {"where": 1}, {"variant": "any"}, {"where": "random", "seed": -1}):
        with pytest.raises(GeometryError, match='Rule "dot"'):
            Rule(SQUARE, DOT, name="dot").apply(SQUARE, **options)


def test_a_step_that_would_run_away_is_refused_before_it_is_made():
    crowd = Shape.from_arrays(points=np.random.default_rng(0).random((2000, 2)))
    with pytest.raises(GeometryError, match=r'Rule "crowd": .* new elements'):
        Rule(SQUARE, crowd, name="crowd").apply(lines(grid(20)))
