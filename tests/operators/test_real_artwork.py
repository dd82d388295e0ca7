"""Matching in rounded artwork, conditions, near misses, clicks and undo, through the operators."""

import json

import numpy as np
import pytest
from artwork import path_data, scattered, svg
from blender import bpy, link
from figures import BOARD_PATTERNS, board
from rule_scenes import SQUARE, activate, circle, count, grid, polygons, shown_length

from arabesque.addon.interface import overlay
from arabesque.addon.rules import search

ops = bpy.ops.arabesque
OBLONG = [(-3, -2), (3, -2), (3, 2), (-3, 2)]


def imported(path):
    ops.import_drawing(filepath=str(path))
    return bpy.context.active_object


def panel():
    return bpy.context.scene.arabesque_rule


def click(*points, reach=0.1):
    ops.pick_rule(clicks=[{"name": "", "location": (x, y, 0), "reach": reach} for x, y in points])


def test_the_shared_cases_of_finding_hold_from_blender(shared):
    folder = shared / "cases" / "finding"
    for name, case in json.loads((folder / "expected.json").read_text()).items():
        left, design = (imported(folder / f"{name}{part}.svg") for part in ("-motif", ""))
        assert (name, count(design, left, tolerance=case.get("tolerance", 2e-4))) == (name, case["count"])


def test_the_published_counts_of_polygons_hold_from_blender(shared):
    for case in json.loads((shared / "cases" / "published.json").read_text()).values():
        if case["figure"] == "board":
            corners = BOARD_PATTERNS[case["counts"].split()[0]]
            left, counts = polygons("Left", [*corners, corners[0]], *([p] for p in corners), closed=False), []
            for side in range(case["first_n"], case["first_n"] + len(case["values"])):
                arrays = board(side)
                design = polygons(
                    "Board", *arrays["segments"].reshape(-1, 2, 2), *arrays["points"][:, None], closed=False
                )
                counts.append(count(design, left, transforms="PARAMETRIC"))
            assert counts == case["values"]


def test_rounded_arches_are_all_found_by_clicking_inside_one(tmp_path):
    arch, places = "M{0} L{2.5} {2.5+2.5j} A1.25,1.25 0 0 1 {2.5j} Z", scattered(100, np.random.default_rng(0))
    svg(tmp_path / "arches.svg", [path_data(arch, place, 2) for place in places])
    design = imported(tmp_path / "arches.svg")
    corners = [design.matrix_world @ point.co.xyz for point in design.data.splines[57].points]
    click(np.mean(corners, axis=0)[:2], reach=0)
    ops.find_shapes()
    assert (panel().count, panel().near_count) == (100, 0)


def test_one_imported_arch_finds_all_its_rounded_copies(tmp_path):
    arch, places = "M{0} L{2.5} {2.5+2.5j} A1.25,1.25 0 0 1 {2.5j} Z", scattered(40, np.random.default_rng(1))
    paths = [path_data(arch, place, 2) for place in places]
    svg(tmp_path / "arches.svg", paths)
    design = imported(tmp_path / "arches.svg")
    for number in range(6):
        svg(tmp_path / "arch.svg", paths[number : number + 1])
        assert count(design, imported(tmp_path / "arch.svg")) == 40


def test_a_rule_is_made_of_the_pieces_between_crossings():
    design = activate(grid("Grid", 3))
    click((1, 0), (2, 1), (3, 2), (3, 2))
    assert shown_length(panel().left) == pytest.approx(4) and panel().ends and panel().design == design
    ops.find_shapes(transforms="ISOMETRY")
    assert panel().count == 4 * 9
    click((1, 1), (3, 1))
    assert shown_length(panel().left) == pytest.approx(14) and not panel().ends
    with pytest.raises(RuntimeError, match="Nothing is chosen"):
        click((-5, -5))


def test_a_click_between_two_circles_gives_their_lens():
    first, second = circle("A"), circle("B", location=(1, 0, 0))
    first.select_set(True)
    bpy.ops.object.join()
    click((0.5, 0))
    panel().left.data.resolution_u = 64
    assert shown_length(panel().left) == pytest.approx(4 * np.pi / 3, rel=1e-3)
    assert count(second, panel().left) == 1


def test_text_is_a_left_side():
    def text(name, body):
        data = bpy.data.curves.new(name, "FONT")
        data.body = body
        return link(name, data)

    assert count(text("Design", "Mississippi sings"), text("Left", "s")) == 6


def test_near_misses_are_shown_and_taken_in_with_one_click():
    design = polygons("Design", SQUARE, [(3, 0), (5.03, 0), (5.03, 2), (3, 2)])
    assert (count(design, polygons("Square", SQUARE)), panel().near_count) == (1, 1)
    assert search.current().lines("near", panel())[:, 0].min() == pytest.approx(3, abs=0.02)
    assert "near" in overlay.layers(panel())
    ops.take_near_misses()
    assert (panel().count, panel().near_count) == (2, 0)
    ops.apply_rule()
    assert not design.data.splines


def test_matches_that_are_left_out_stay_as_they_are():
    design = polygons("Design", *(np.add(SQUARE, (3 * k, 0)) for k in range(4)))
    count(design, polygons("Square", SQUARE))
    for index in (0, 2, 3, 3):
        ops.leave_out_matches(index=index)
    panel().mirror = False
    bpy.context.view_layer.update()
    assert search.current().are_left_out.tolist() == [True, False, True, False]
    ops.apply_rule()
    assert [spline.points[0].co.x for spline in design.data.splines] == [-1, 5]


def test_matches_survive_an_undo_and_come_back_with_the_design(monkeypatch):
    monkeypatch.setattr(search, "_QUICK", 0)
    design, left = grid("Grid", 2), polygons("Square", SQUARE)
    activate(design)
    bpy.ops.ed.undo_push()
    link("Other", None)
    bpy.ops.ed.undo_push()
    count(design, left)
    ops.leave_out_matches(index=1)
    bpy.ops.ed.undo()
    assert "Other" not in bpy.data.objects and panel().count == 5
    ops.apply_rule()
    bpy.ops.ed.undo_push()
    assert panel().count == 0
    bpy.ops.ed.undo()
    assert (panel().count, int(search.current().are_left_out.sum())) == (5, 1)


def test_panels_inside_an_outline_get_an_inset():
    design = polygons("Design", [(0, 0), (10, 0), (10, 4), (0, 4)], [(3, 0), (3, 4)], [(8, 0), (8, 4)])
    left, outline = polygons("Left", OBLONG), polygons("Outline", SQUARE, scale=(4.5, 3, 1), location=(4, 2, 1))
    right, before = polygons("Right", OBLONG), 28 + 2 * 4
    activate(design)
    ops.apply_rule(
        left=left.name, right=right.name, transforms="PARAMETRIC", face=True, offset=-0.5, inside=outline.name
    )
    assert shown_length(design) == pytest.approx(before + 2 * (2 + 3) + 2 * (4 + 3))


def test_a_live_grammar_follows_its_attractor_and_saves_it(tmp_path):
    design = polygons("Design", *(np.add(SQUARE, (10 * k, 0)) for k in range(3)))
    left, right, empty = polygons("Left", SQUARE), polygons("Right", SQUARE), link("Sun", None)
    count(design, left, right=right.name)
    panel().adjust, panel().vary, panel().end_size, panel().reach, panel().attractor = "ALL", "DISTANCE", 3, 20, empty
    ops.new_grammar()
    result = bpy.context.active_object
    result.data.arabesque.grammar.steps = 1
    bpy.context.view_layer.update()
    assert shown_length(result) == pytest.approx(8 * (1 + 2 + 3))
    result.data.arabesque.grammar.rules[0].attractor.location.x += 10
    bpy.context.view_layer.update()
    assert shown_length(result) == pytest.approx(8 * (2 + 1 + 2))
    ops.export_grammar(filepath=str(tmp_path / "sun.toml"))
    ops.import_grammar(filepath=str(tmp_path / "sun.toml"))
    assert shown_length(bpy.context.active_object) == pytest.approx(8 * (2 + 1 + 2), rel=1e-4)


@pytest.mark.parametrize("knew_of_it", [False, True])
def test_a_rule_that_was_saved_before_the_setting_does_not_allow_for_rounding(knew_of_it, tmp_path):
    panel().left, before = polygons("Left", SQUARE), bpy.app.handlers.save_pre[:]
    bpy.app.handlers.save_pre[:] = before if knew_of_it else []
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "rule.blend"))
    bpy.app.handlers.save_pre[:] = before
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "rule.blend"))
    assert panel().rounding == knew_of_it
