"""Live grammars: adding, editing, running, laying out and saving them."""

import math

import numpy as np
import pytest
from blender import add, bpy, evaluated_points
from rule_scenes import DIAMOND, SQUARE, activate, polygons, shown_length, snapshot

from arabesque.addon import live
from arabesque.addon.live.job import placed_in_world
from arabesque.addon.ornaments.grammar import ornament
from arabesque.addon.scene.reading import read_drawing
from arabesque.geometry import library_grammar
from arabesque.geometry.grammar import derivation, library
from arabesque.geometry.grammar.files.reader import read_grammar

ops = bpy.ops.arabesque
FLOW = """
start = { rectangle = [100, 100] }
seed = 4
run = [
  { repeat = 2, do = [{ choose = ["Inscribe", "Shrink"] }] },
  { if = "Round", then = "Shrink", else = ["Ring", "Inscribe"] },
]
[shapes]
square = { rectangle = [2, 2] }
[[rule]]
name = "Inscribe"
where = "smallest"
weight = 3
left = "square"
right = ["square", { regular = 4, radius = 1 }]
[[rule]]
name = "Shrink"
where = "smallest"
left = "square"
right = ["square", { shape = "square", scale = 0.5 }]
[[rule]]
name = "Ring"
where = "largest"
left = "square"
right = ["square", { circle = 3, layer = "Rim", color = "#336699" }]
[[rule]]
name = "Round"
left = { circle = 1 }
"""


def nested_length(steps):
    return 8 * sum(2 ** (-k / 2) for k in range(steps + 1))


def exact_length(obj):
    return read_drawing(placed_in_world([obj]), "").drawing.length()


@pytest.fixture
def nested():
    """A live grammar that inscribes squares, made from the panel's rule."""
    panel = bpy.context.scene.arabesque_rule
    panel.left, panel.right = polygons("Left", SQUARE), polygons("Right", SQUARE, DIAMOND)
    activate(polygons("Design", SQUARE))
    ops.new_grammar()
    return bpy.context.active_object


@pytest.fixture
def runs(monkeypatch):
    """The grammars that are run from now on."""
    seen, derive = [], derivation.derive_again
    monkeypatch.setattr(
        "arabesque.addon.ornaments.grammar.runs.derive_again",
        lambda grammar, *more: seen.append(grammar) or derive(grammar, *more),
    )
    return seen


@pytest.mark.parametrize("name", library.names())
@pytest.mark.once
def test_a_library_grammar_gives_the_same_design_from_blenders_curves(name):
    obj = add("grammar", preset=name.upper())
    expected = derivation.derive(library_grammar(name))
    assert (obj.data.arabesque.error, live.figures(obj.data)["notes"]) == ("", [])
    assert live.figures(obj.data)["elements"] == len(expected.design)
    assert exact_length(obj) == pytest.approx(expected.design.length() / 100, rel=1e-4)


def test_a_grammar_is_added_with_no_arguments_and_only_its_result_renders():
    obj = add("grammar")
    assert [other for other in bpy.data.objects if not other.hide_render] == [obj]
    edge = evaluated_points(obj)[:, 0].min()
    assert all(evaluated_points(other)[:, 0].max() < edge for other in bpy.data.objects if other != obj)


def test_the_steps_slider_rebuilds_in_place_and_leaves_the_design(nested):
    for steps in (3, 5, 0, 1):
        nested.data.arabesque.grammar.steps = steps
        assert shown_length(nested) == pytest.approx(nested_length(steps))
    assert shown_length(bpy.data.objects["Design"]) == 8


def test_steps_and_seed_are_animated():
    obj = add("grammar", preset="TRUCHET")
    settings = obj.data.arabesque.grammar
    for frame, steps, seed in ((1, 0, 0), (2, 1, 1), (3, 1, 2)):
        settings.steps, settings.seed = steps, seed
        settings.keyframe_insert("steps", frame=frame)
        settings.keyframe_insert("seed", frame=frame)
    shown = []
    for frame in (1, 2, 3, 2):
        bpy.context.scene.frame_set(frame)
        shown.append(snapshot()[obj.name])
    assert {kind for kind, *_ in shown[0]} == {"POLY"}
    assert shown[1] == shown[3] != shown[2]


def test_editing_a_rules_curves_updates_the_result(nested):
    for point in bpy.data.objects["Right"].data.splines[1].points:
        point.co.xy *= 0.5
    bpy.context.view_layer.update()
    assert shown_length(nested) == pytest.approx(8 * sum((0.5 / math.sqrt(2)) ** k for k in range(4)))


def test_other_objects_and_moves_and_steps_back_run_no_grammar(nested, runs):
    nested.data.arabesque.grammar.steps = 5
    assert len(runs) == 1
    other = polygons("Other", DIAMOND)
    for obj in (other, nested, bpy.data.objects["Left"]):
        obj.location.x += 1
        bpy.context.view_layer.update()
    other.data.splines[0].points[0].co.x = 4
    bpy.context.scene.frame_set(9)
    nested.data.arabesque.grammar.steps = 2
    assert len(runs) == 1


def test_a_collection_as_start_leaves_out_the_result_and_the_rules_that_land_in_it():
    design = bpy.data.collections.new("Design")
    bpy.context.scene.collection.children.link(design)
    bpy.context.view_layer.active_layer_collection = bpy.context.view_layer.layer_collection.children[0]
    polygons("A", SQUARE), polygons("B", SQUARE, location=(5, 0, 0))
    bpy.context.scene.arabesque_rule.design_collection = design
    ops.new_grammar()
    obj = bpy.context.active_object
    obj.data.arabesque.grammar.seed = 1
    assert len(design.objects) == 5
    assert shown_length(obj) == pytest.approx(16)


def test_a_fault_keeps_the_last_result_and_names_the_rule(nested):
    rule = nested.data.arabesque.grammar.rules[0]
    rule.left = polygons("Stroke", SQUARE[:2], closed=False)
    assert nested.data.arabesque.error.startswith('Rule "Rule 1": ')
    rule.left = nested
    assert "built from itself" in nested.data.arabesque.error
    rule.left = None
    assert "choose a left side" in nested.data.arabesque.error
    assert shown_length(nested) == pytest.approx(nested_length(3))
    rule.enabled = False
    assert (nested.data.arabesque.error, shown_length(nested)) == ("", pytest.approx(8))


def test_a_deleted_right_side_is_reported_and_does_not_erase(nested):
    activate(bpy.data.objects["Right"])
    bpy.ops.object.delete()
    bpy.context.view_layer.update()
    assert "“Right” was deleted" in nested.data.arabesque.error
    assert shown_length(nested) == pytest.approx(nested_length(3))


def test_a_run_that_would_freeze_the_window_waits_for_the_run_button(nested, monkeypatch):
    def give_up(share, text):
        raise ornament.TooSlow("press Run")

    monkeypatch.setattr(ornament, "_time_limit", lambda: give_up)
    nested.data.arabesque.grammar.steps = 9
    assert (nested.data.arabesque.error, shown_length(nested)) == ("press Run", pytest.approx(nested_length(3)))
    ops.run_grammar()
    assert (nested.data.arabesque.error, shown_length(nested)) == ("", pytest.approx(nested_length(9)))


def test_the_list_is_edited_with_its_buttons(nested):
    settings = nested.data.arabesque.grammar
    settings.loop, settings.steps = False, 20
    ops.add_rule(kind="GROUP")
    ops.add_rule()
    assert [(line.kind, line.depth) for line in settings.rules] == [("RULE", 0), ("GROUP", 0), ("RULE", 1)]
    assert shown_length(settings.rules[2].left) == shown_length(settings.rules[2].right) == pytest.approx(8)
    ops.remove_rule()
    ops.move_rule(direction="UP")
    settings.rules[0].repeat, settings.active = 4, 1
    assert shown_length(nested) == pytest.approx(nested_length(1))
    ops.move_rule(direction="IN")
    assert shown_length(nested) == pytest.approx(nested_length(4))


def test_a_derivation_is_laid_out_step_by_step_without_overlap(nested):
    ops.lay_out_derivation(columns=3)
    nested.name = "Renamed"
    ops.lay_out_variations(count=2)
    steps = bpy.data.collections["Grammar Steps"].objects
    assert [shown_length(obj) for obj in steps] == pytest.approx([nested_length(k) for k in range(4)])
    places = np.array([obj.location for obj in (nested, *steps, *bpy.data.collections["Renamed Variations"].objects)])
    assert (np.abs(places[:, None] - places).max(axis=2) + 9 * np.eye(7)).min() > 2


def test_a_sheet_of_variations_holds_the_results_of_its_seeds():
    obj = add("grammar", preset="TRUCHET", seed=5)
    ops.lay_out_variations(count=2)
    for seed in (5, 6):
        obj.data.arabesque.grammar.seed = seed
        assert snapshot()[f"Seed {seed}"] == snapshot()[obj.name]
    assert snapshot()["Seed 5"] != snapshot()["Seed 6"]


def test_a_grammar_with_choices_and_ifs_goes_through_blender_at_true_size(tmp_path):
    (tmp_path / "flow.toml").write_text(FLOW)
    ops.import_grammar(filepath=str(tmp_path / "flow.toml"))
    obj = bpy.context.active_object
    assert obj.dimensions.x == pytest.approx(0.3, rel=1e-3)
    ops.export_grammar(filepath=str(tmp_path / "again.toml"))
    first, second = (derivation.derive(read_grammar(tmp_path / name)) for name in ("flow.toml", "again.toml"))
    assert [step.rule for step in first.steps] == [step.rule for step in second.steps]
    assert [step.rule for step in first.steps][2:] == ["Ring", "Inscribe"]
    assert first.design == second.design


def test_a_wrong_file_adds_nothing(tmp_path):
    (tmp_path / "slides.toml").write_text(
        'start = { regular = 3, radius = 9 }\n[[rule]]\nname = "Slide"\nleft.line = [[0, 0], [1, 0]]\nright = []'
    )
    with pytest.raises(RuntimeError, match='Rule "Slide"'):
        ops.import_grammar(filepath=str(tmp_path / "slides.toml"))
    assert not (bpy.data.objects or bpy.data.curves or bpy.data.collections)


def test_a_saved_grammar_is_still_live_when_it_is_opened(nested, tmp_path):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "nested.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "nested.blend"))
    obj = bpy.data.objects["Grammar"]
    obj.data.arabesque.grammar.steps = 6
    assert shown_length(obj) == pytest.approx(nested_length(6))
