import math

import pytest

from arabesque.geometry.base.errors import GeometryError
from arabesque.geometry.grammar import derivation as running
from arabesque.geometry.grammar import sheets
from arabesque.geometry.grammar.derivation import derive
from arabesque.geometry.grammar.files.reader import parse_grammar
from arabesque.geometry.grammar.program import ELSE, GROUP, IF, Instruction, from_outline, most_steps, outline

RULES = """
[shapes]
square = { rectangle = [2, 2] }
ring = { circle = 1 }
[[rule]]
name = "Inscribe"
where = "smallest"
left = "square"
right = ["square", { regular = 4, radius = 1 }]
[[rule]]
name = "Halve"
where = "smallest"
weight = 3
left = "square"
right = ["square", { shape = "square", scale = 0.5 }]
[[rule]]
name = "Round"
min_scale = 0.3
left = "square"
right = "ring"
[[rule]]
name = "Unring"
left = "ring"
right = []
"""


def grammar(top="", rules=RULES, start='"square"'):
    return parse_grammar(f"start = {start}\n{top}\n{rules}")


def applied(*arguments, **changes):
    return [step.rule for step in derive(grammar(*arguments).but(**changes)).steps]


def one_rule(text, start="{ circle = 1 }"):
    return grammar(rules=f'[[rule]]\nname = "Only"\n{text}', start=start)


def test_without_steps_each_rule_has_one_turn():
    assert applied() == ["Inscribe", "Halve", "Round", "Unring"]


def test_steps_go_round_the_list_again_unless_told_not_to():
    assert applied('run = ["Inscribe", "Halve"]', steps=5) == ["Inscribe", "Halve"] * 2 + ["Inscribe"]
    assert applied('run = ["Inscribe", "Halve"]', steps=5, loop=False) == ["Inscribe", "Halve"]
    assert applied(steps=0) == []


def test_a_derivation_keeps_every_design():
    derivation = derive(grammar('run = { do = "Inscribe", repeat = 4 }'))
    lengths = [8 * sum(2 ** (-k / 2) for k in range(steps + 1)) for steps in range(5)]
    assert [design.length() for design in derivation.designs] == pytest.approx(lengths)
    assert derivation.finished


def test_an_if_takes_the_branch_that_the_design_calls_for_and_is_no_step():
    test = '{ if = "Unring", then = "Unring", else = ["Halve", "Inscribe"] }'
    assert applied(f"run = [{test}]") == ["Halve", "Inscribe"]
    assert applied(f'run = ["Round", {test}]') == ["Round", "Unring"]


def test_until_no_match_ends_at_the_smallest_scale():
    shrinking = one_rule("until_no_match = true\nmin_scale = 0.1\nleft.circle = 1\nright.circle = 0.5")
    derivation = derive(shrinking)
    assert (derivation.design.arcs[:, 2].tolist(), derivation.notes) == ([pytest.approx(1 / 16)], ())


def test_a_rule_that_matches_for_ever_but_changes_nothing_stops_and_says_so():
    derivation = derive(
        one_rule("until_no_match = true\nleft.circle = 1\nright = [{ circle = 1 }, { point = [0, 0] }]")
    )
    assert len(derivation.steps) == 1
    assert 'Rule "Only" still matches' in derivation.notes[0]


def test_a_choice_follows_its_weights_and_passes_over_what_does_not_match():
    rules = RULES + "".join(
        f'[[rule]]\nname = "{name}"\nweight = {weight}\ntransforms = "translation"\n'
        f"left.point = [0, 0]\nright.point = {to}\n"
        for name, weight, to in (("Right", 3, [1, 0]), ("Up", 1, [0, 1]))
    )
    walk = grammar('run = { choose = ["Unring", "Right", "Up"], repeat = 60 }', rules, "{ point = [0, 0] }")
    ((x, y),) = derive(walk).design.points
    # Three standard deviations of a binomial with n = 60 and p = 3/4.
    assert abs(x - 45) <= 10 and x + y == pytest.approx(60)


def test_fewer_steps_give_the_beginning_of_the_same_derivation():
    top = 'run = { choose = ["Inscribe", "Halve"] }'
    assert applied(top, steps=8, seed=2)[:5] == applied(top, steps=5, seed=2) != applied(top, steps=5, seed=3)


def test_chance_replaces_its_share_and_bad_luck_does_not_end_a_loop():
    rings = "{ circle = 1, grid = [20, 20], spacing = 3 }"
    assert abs(len(derive(one_rule("chance = 0.25\nleft.circle = 1\nright = []", rings)).design) - 300) < 26
    assert not derive(one_rule("chance = 0.1\nuntil_no_match = true\nleft.circle = 1\nright = []")).design


def test_a_rule_that_multiplies_is_stopped_by_name_before_the_step():
    text = "until_no_match = true\nleft.circle = 1\nright = { circle = 0.1, at = [0.8, 0], around = 12 }"
    with pytest.raises(GeometryError, match=r'Rule "Only" runs away: by step 3 it would add 1,727 elements'):
        derive(one_rule(text).but(max_elements=1000))


def test_a_rule_that_wanders_for_ever_is_stopped_by_name(monkeypatch):
    monkeypatch.setattr(running, "MAX_STALLED_STEPS", 5)
    with pytest.raises(GeometryError, match='Rule "Only" runs away: after 5 more steps'):
        derive(one_rule("until_no_match = true\nleft.circle = 1\nright = { circle = 1, at = [1, 0] }"))


def test_a_long_loop_that_uses_its_matches_up_is_no_runaway(monkeypatch):
    monkeypatch.setattr(running, "MAX_STALLED_STEPS", 5)
    text = 'until_no_match = true\nwhere = "first"\nleft.circle = 1\nright = []'
    assert len(derive(one_rule(text, "{ circle = 1, grid = [12, 1], spacing = 3 }")).steps) == 12


def test_nested_repeats_of_an_idle_random_rule_end_quickly():
    nest = '{ repeat = 9999, do = { repeat = 9999, do = { repeat = 9999, do = "Idle" } } }'
    rule = '[[rule]]\nname = "Idle"\nwhere = "random"\nleft.circle = 1\nright.circle = 1'
    assert "matches but changes nothing" in derive(grammar(f"run = {nest}", rule, "{ circle = 1 }")).notes[0]


@pytest.mark.parametrize(
    ("rule", "advice"),
    [
        ('left = { circle = 1, color = "#f00" }', "if labels"),
        ("left.circle = 1\nmin_scale = 3", "outside the range of scale"),
        ('left.circle = 2\ntransforms = "isometry"', "match by similarity"),
        ("left.ellipse = [1, 1.003]", "1 near miss is left out"),
        ("left.rectangle = [1, 1]", "Check that the whole shape"),
    ],
)
def test_no_match_comes_with_the_advice_that_would_help(rule, advice):
    (note,) = derive(one_rule(rule + "\nright = []")).notes
    assert note.startswith('Rule "Only" finds no match') and advice in note


def test_progress_rises_and_can_stop_the_run():
    shares = []
    derive(grammar(), lambda share, text: shares.append(share))
    assert shares == sorted(shares) and shares[0] == 0 and 0.9 < shares[-1] <= 1

    def stop(share, text):
        if text == "Step 2: Halve":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        derive(grammar(), stop)


def test_instructions_survive_a_round_trip_through_their_outline():
    run = '[{ repeat = 3, do = ["Halve", { choose = ["Round", "Halve"] }] },'
    run += '{ if = "Round", then = "Round", else = ["Halve", "Halve"] }]'
    instructions = grammar(f"run = {run}").instructions
    lines = list(outline(instructions))
    assert [depth for depth, _ in lines] == [0, 1, 1, 2, 2, 0, 1, 0, 1, 1]
    again = outline(from_outline(lines))
    assert [(depth, line.kind, line.name) for depth, line in again] == [(d, x.kind, x.name) for d, x in lines]
    assert most_steps(instructions) == 3 * 2 + 2


def test_an_else_needs_its_if():
    with pytest.raises(GeometryError, match="must follow an If"):
        from_outline([(0, Instruction(IF)), (0, Instruction(GROUP)), (0, Instruction(ELSE))])


def test_a_sheet_sets_whole_designs_apart_in_rows():
    designs = derive(grammar('run = "Inscribe"').but(steps=3)).designs
    sheet = sheets.sheet(designs, columns=2)
    assert [corner.tolist() for corner in sheet.bounds()] == [pytest.approx([-1, -3.4]), pytest.approx([3.4, 1])]
    assert sheet.length() == pytest.approx(32 + 24 / math.sqrt(2) + 8 + 4 / math.sqrt(2))
