"""Conditions on matches, adjusted right sides, and the members of families."""

import numpy as np
import pytest
from artwork import PETAL, cubics
from figures import TAU, circle, conics, count, grid, lines, polygon, polyline, square

from arabesque.geometry import GeometryError, Label, Region, Rule, Shape, derive, find_matches
from arabesque.geometry.grammar.files.reader import parse_grammar
from arabesque.geometry.grammar.files.writer import grammar_text

SQUARE, UNIT = lines(square(-0.5, -0.5)), lines([[0, 0, 1, 0]])
OBLONG = lines(polygon((0, 0), (3, 0), (3, 2), (0, 2)))
CORNER = lines(polyline((1, 0), (0, 0), (0, 1)))


def box(x0, y0, x1, y1):
    return lines(polygon((x0, y0), (x1, y0), (x1, y1), (x0, y1)))


@pytest.mark.parametrize("transforms", ["isometry", "similarity", "affine", "projective", "parametric"])
def test_a_face_has_nothing_across_it_or_in_it(transforms):
    design = lines(grid(3), [[0, 0, 1, 1], [1.5, 1, 1.5, 1.3]]) + conics(circle(2.5, 2.5, 0.2))
    assert count(SQUARE, design + Shape.from_arrays(points=[[0.5, 2.5], [2, 0.5]]), transforms, face=True) == 9 - 4


def test_curved_matches_are_filtered_by_face_and_by_area():
    design = cubics(PETAL, 2 * PETAL + 9, PETAL + 30) + conics(circle(32, 0.4, 0.1), circle(50), circle(60, 0, 2))
    assert count(cubics(PETAL), design, face=True) == 2
    area = Region.from_drawing(cubics(PETAL).to_drawing()).area()
    assert count(cubics(PETAL), design, area=(3.9 * area, 4.1 * area)) == 1
    assert [count(conics(circle()), design, area=(least, None)) for least in (np.pi, 1.01 * np.pi)] == [2, 1]


def test_matches_lie_wholly_inside_an_outline_or_on_its_edge():
    design = lines(grid(4))
    assert count(SQUARE, design, inside=box(0, 0, 2, 3)) == 6 + 2
    assert count(SQUARE, design, inside=conics(circle(2, 2, 2))) == 4 + 1
    assert count(SQUARE, design, inside=box(0, 0, 4, 4) + box(1.5, 1.5, 2.5, 2.5), scale=(1, 1)) == 12


def test_every_rectangular_panel_gets_a_true_inset():
    design = box(0, 0, 100, 40) + lines([[30, 0, 30, 40], [92, 0, 92, 40]])
    result = Rule(OBLONG, OBLONG, "parametric", face=True, offset=-5).apply(design.labelled(Label("Oak")))
    # The narrow panel has no room for one.
    assert result == (design + box(5, 5, 25, 35) + box(35, 5, 87, 35)).labelled(Label("Oak"))


def test_overlapping_matches_are_offset_each_by_itself():
    design = conics(circle(0, 0, 3), circle(1, 0, 5))
    grown = conics(circle(0, 0, 4), circle(1, 0, 6))
    assert Rule(conics(circle()), conics(circle()), offset=1).apply(design) == design + grown
    assert Rule(conics(circle()), conics(circle()), offset=1, adjust="all").apply(design) == grown
    with pytest.raises(GeometryError, match="encloses nothing to offset"):
        Rule(SQUARE, UNIT, offset=1)


def test_what_is_added_is_scaled_and_turned_about_the_origin():
    result = Rule(SQUARE, SQUARE + lines([[0, 0, 0.4, 0]]), size=0.5, turn=TAU / 4).apply(box(0, 0, 10, 10))
    assert result == box(0, 0, 10, 10) + lines([[5, 5, 5, 7]])


VARYING = """
start = { circle = 1, grid = [5, 1], spacing = 10, at = [20, 0] }
[[rule]]
left = { circle = 1 }
right = { circle = 1 }
adjust = "all"
vary = "distance"
attractor = { point = [0, 0] }
"""


def test_size_and_chance_vary_with_the_distance_from_an_attractor():
    def radii(settings):
        grammar = parse_grammar(grammar_text(parse_grammar(VARYING + settings)))
        return derive(grammar.scaled(2)).design.arcs[:, 2] / 2

    assert radii("end_size = 3") == pytest.approx([1, 1.5, 2, 2.5, 3])
    assert radii("end_size = 3\nreach = 20") == pytest.approx([1, 2, 3, 3, 3])
    assert radii("size = 2\nend_size = 2\nend_chance = 0\nreach = 10") == pytest.approx([2, 1, 1, 1, 1])
    assert radii("size = 2\nend_size = 2\ninside = { circle = 15 }") == pytest.approx([2, 2, 1, 1, 1])
    with pytest.raises(GeometryError, match="has no attractor"):
        derive(parse_grammar(VARYING.replace("attractor", "# ")))


def test_the_turn_varies_with_the_step():
    text = """
    steps = 3
    start = { circle = 1 }
    [[rule]]
    left = { circle = 1 }
    right = [{ circle = 1 }, { line = [[0, 0], [1, 0]] }]
    vary = "step"
    end_turn = 90
    end_step = 2
    """
    design = derive(parse_grammar(grammar_text(parse_grammar(text)))).design
    assert design == conics(circle()) + lines([[0, 0, np.cos(a), np.sin(a)] for a in np.radians([0, 45, 90])])


def test_a_growing_family_gives_its_largest_member_or_even_steps():
    assert find_matches(CORNER, OBLONG, family="largest").scales == pytest.approx([2] * 4)
    assert find_matches(CORNER, OBLONG, family="steps", members=4).scales == pytest.approx(
        np.repeat([2, 1.5, 1, 0.5], 4)
    )
    assert find_matches(UNIT, OBLONG, family="largest").scales == pytest.approx([3, 3, 2, 2])


def test_even_steps_of_a_sliding_family_run_from_end_to_end():
    def middles(**options):
        matrices = find_matches(UNIT, lines([[0, 0, 7, 0]]), "isometry", **options).matrices
        return (matrices @ [0.5, 0, 1])[:, 0]

    assert middles(family="steps", members=4) == pytest.approx([0.5, 2.5, 4.5, 6.5])
    assert middles(family="largest") == pytest.approx([3.5])
    first, again, other = (middles(family="random", members=5, seed=seed) for seed in (1, 1, 2))
    assert len(first) == 5 and (first == again).all() and (first != other).all()
    assert 0.5 <= first.min() < first.max() <= 6.5


def test_a_turning_family_gives_even_steps_or_random_members():
    def starts(design, **options):
        arcs = find_matches(conics(circle(sweep=0.5)), design, **options).images().arcs
        return np.sort((arcs[:, 4] + arcs[:, 5] + 1e-3) % TAU - 1e-3)

    assert starts(conics(circle(r=3)), family="steps", members=6) == pytest.approx(np.arange(6) * TAU / 6)
    assert starts(conics(circle(start=1, sweep=2.5)), family="steps") == pytest.approx([1, 2, 3], abs=1e-4)
    assert len(starts(conics(circle(), circle(5)), family="random", members=2)) == 4


@pytest.mark.parametrize(("head", "rounding"), [("", True), ("format = 1", False), ("format = 2", True)])
def test_a_grammar_of_the_first_format_does_not_allow_for_rounding(head, rounding):
    grammar = parse_grammar(head + VARYING)
    assert grammar.rounding == parse_grammar(grammar_text(grammar)).rounding == rounding


def test_a_rule_of_random_members_that_changes_nothing_is_named():
    line = "{ line = [[0, 0], [9, 0]] }"
    grammar = parse_grammar(f'start = {line}\n[[rule]]\nfamily = "random"\nleft = {line}\nright = {line}')
    assert derive(grammar).notes[0].startswith('Rule "Rule 1" matches but changes nothing')
