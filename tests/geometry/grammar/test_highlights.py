import numpy as np
import pytest

from arabesque.geometry import Rule, Shape, find_matches
from arabesque.geometry.grammar import highlights
from arabesque.geometry.grammar.finding.placements import Maps
from arabesque.geometry.grammar.placing import Placing

TAU = 2 * np.pi


def circles(*rows):
    return Shape.from_arrays(arcs=[[x, y, r, r, 0, 0, TAU] for x, y, r in rows])


def test_an_ellipse_is_shown_as_chords_that_go_all_round_it():
    lines = highlights.lines_of(Shape.from_arrays(arcs=[[1, 2, 5, 3, 0, 0, TAU]]))
    assert np.hypot(*((lines - [1, 2]) / [5, 3]).T) == pytest.approx(1)
    assert np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1).sum() == pytest.approx(25.527, rel=2e-3)


@pytest.mark.parametrize(("click", "radius"), [((9.9, 0), 10), ((7.2, 0), 0.5), ((0, 0), 2), ((-30, 4), 10)])
def test_a_click_picks_the_nearest_outline(click, radius):
    matches = find_matches(circles((0, 0, 1)), circles((0, 0, 10), (0, 0, 2), (8, 0, 0.5)))
    assert matches.scales[highlights.match_at(matches, np.array(click))] == pytest.approx(radius)


def test_a_preview_marks_as_erased_only_what_the_right_side_lacks():
    rule = Rule(circles((0, 0, 1), (0, 0, 2)), circles((0, 0, 2), (0, 0, 3)))
    erased, added = highlights.preview_lines(rule, Placing(rule.matches(circles((7, 0, 2), (7, 0, 4)))))
    assert set(np.linalg.norm(erased - [7, 0], axis=2).round(6).ravel()) == {2}
    assert set(np.linalg.norm(added - [7, 0], axis=2).round(6).ravel()) == {4, 6}


def test_very_many_matches_are_shown_only_up_to_the_cap():
    lines = highlights.placed_lines(np.zeros((1000, 2, 2)), Maps(np.tile(np.eye(3), (100_000, 1, 1))))
    assert len(lines) == highlights.MOST_LINES


def test_a_plane_seen_edge_on_has_no_point_under_the_mouse():
    assert highlights.ray_on_plane([0, 0, 1], [1, 0, 0], np.eye(4)) is None
    assert highlights.ray_on_plane([0, 0, 1], [1, 2, -0.5], np.eye(4)).tolist() == [2, 4]
