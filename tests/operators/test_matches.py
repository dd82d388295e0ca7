"""Stepping through, picking, previewing and extracting the matches of a search."""

import numpy as np
import pytest
from blender import bpy, evaluated_points
from rule_scenes import SQUARE, activate, count, grid, polygons, shown_length

from arabesque.addon.interface import overlay
from arabesque.addon.rules import search

ops = bpy.ops.arabesque


@pytest.fixture
def panel():
    """Five squares on show, in a grid that stands upright, with a rule that cuts off one corner."""
    right = polygons("Right", [(0, -1), (1, 0), (1, 1), (-1, 1), (-1, -1)])
    design = grid("Grid", 2, rotation_euler=(np.pi / 2, 0, 0), location=(0, 7, 0))
    assert count(design, polygons("Square", SQUARE), right=right.name) == 5
    return bpy.context.scene.arabesque_rule


def box(ends):
    return [*ends.min(axis=0).round(5), *ends.max(axis=0).round(5)]


def test_stepping_goes_round_the_matches_from_the_largest(panel):
    assert box(search.current().lines("current", panel)) == [0, 7, 0, 4, 7, 4]
    seen = []
    for _ in range(5):
        ops.step_match()
        seen.append((panel.match, *box(search.current().lines("current", panel))))
    assert [row[0] for row in seen] == [2, 3, 4, 5, 1]
    assert {row[1:] for row in seen[:4]} == {(x, 7, z, x + 2, 7, z + 2) for x in (0, 2) for z in (0, 2)}
    ops.step_match(by=-1)
    assert panel.match == 5


def test_a_line_of_sight_picks_the_cell_that_it_passes_through(panel):
    search.current().point_at((0.2, 0, 3.4), (0.4, 1, -0.1))
    assert box(search.current().lines("current", panel)) == [2, 7, 2, 4, 7, 4]


def test_the_preview_of_each_variant_is_what_replacing_then_draws(panel):
    panel.match = 2
    previews = []
    for _ in range(8):
        previews.append(search.current().lines("added", panel).round(5) + 0.0)
        ops.flip_match()
    assert len({frozenset(map(tuple, ends)) for ends in previews}) == 4
    for _ in range(3):
        ops.flip_match()
    ends = previews[3].reshape(-1, 2, 3)
    slant = next(pair for pair in ends if np.count_nonzero(pair[0] - pair[1]) == 2)
    ops.apply_rule(index=panel.match - 1)
    design = bpy.data.objects["Grid"]
    assert shown_length(design) == pytest.approx(22 + np.sqrt(2))
    assert all(np.abs(evaluated_points(design) - end).sum(axis=1).min() < 1e-5 for end in slant)


def test_layers_follow_the_panels_switches(panel):
    assert list(overlay.layers(panel)) == ["matches", "current", "erased", "added"]
    panel.preview, panel.show_registration = "NONE", True
    assert list(overlay.layers(panel)) == ["matches", "current", "registration"]
    ends = search.current().lines("registration", panel)
    assert {tuple(point) for point in ends.round()} == {(x, 7, z) for x in (0, 2, 4) for z in (0, 2, 4)}
    ops.clear_matches()
    assert (overlay.layers(panel), panel.count, ops.step_match.poll()) == ({}, 0, False)


def test_matches_are_extracted_in_their_places(panel):
    ops.extract_matches()
    made = bpy.context.selected_objects
    assert sorted(round(shown_length(obj), 4) for obj in made) == [8, 8, 8, 8, 16]
    assert {tuple(np.round(obj.location, 4)) for obj in made} == {(2, 7, 2), (1, 7, 1), (1, 7, 3), (3, 7, 1), (3, 7, 3)}


def test_matches_follow_edits_and_settings_but_not_other_objects(panel, monkeypatch):
    monkeypatch.setattr(search, "_QUICK", 60)
    before = search.current()
    activate(polygons("Other", SQUARE)).location.x = 3
    bpy.context.view_layer.update()
    assert search.current() is before
    panel.transforms = "ISOMETRY"
    bpy.context.view_layer.update()
    assert panel.count == 4
    splines = bpy.data.objects["Grid"].data.splines
    splines.remove(splines[0])
    bpy.context.view_layer.update()
    assert panel.count == 2
    bpy.data.objects.remove(bpy.data.objects["Grid"])
    bpy.context.view_layer.update()
    assert panel.count == 0


def test_a_slow_search_moves_with_its_design_and_is_dropped_by_an_edit(panel):
    search.current().seconds = 5
    bpy.data.objects["Grid"].location.x = 1
    bpy.context.view_layer.update()
    assert box(search.current().lines("current", panel)) == [1, 7, 0, 5, 7, 4]
    bpy.data.objects["Grid"].scale.x = 2
    bpy.context.view_layer.update()
    assert (panel.count, search.message()) == (0, "The curves or the settings changed: press Find again")


def test_no_match_is_a_count_of_zero_with_advice():
    assert count(polygons("Design", np.multiply(SQUARE, 3)), polygons("Square", SQUARE), max_scale=2) == 0
    assert "outside the range of scale" in search.message()
