import math
import sys

import pytest

from arabesque.cli.progress import progress_bar
from arabesque.geometry import Drawing, read_drawing, write_drawing
from arabesque.geometry.grammar import library

HALVE = 'start.circle = 8\n[[rule]]\nname = "Halve"\nleft.circle = 2\nright = [{ circle = 2 }, { circle = 1 }]\n'


@pytest.fixture
def halve(tmp_path):
    (tmp_path / "halve.toml").write_text(HALVE)
    return "halve.toml"


@pytest.mark.parametrize(("flags", "radii"), [((), 12), (("--steps", 3), 15), (("--steps", 0), 8)])
def test_steps_repeat_the_rule(cli, halve, tmp_path, flags, radii):
    assert cli("apply", halve, *flags, "-o", "out.dxf") == (0, "", "")
    assert read_drawing(tmp_path / "out.dxf").length() == pytest.approx(2 * math.pi * radii)


def test_a_design_takes_the_place_of_the_start_shape(cli, halve, tmp_path):
    write_drawing(tmp_path / "in.svg", Drawing.from_arrays(arcs=[[x, 0, 4, 4, 0, 0, 2 * math.pi] for x in (0, 20)]))
    assert cli("apply", halve, "in.svg", "-v", "-o", "out.svg") == (0, "1. Halve: 2 placed, 4 elements\n", "")
    assert read_drawing(tmp_path / "out.svg").length() == pytest.approx(24 * math.pi)


def test_the_seed_alone_decides_the_result(cli, tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        cli("apply", "truchet", "--seed", seed, "-o", f"{name}.svg")
    a, b, c = ((tmp_path / f"{name}.svg").read_text() for name in "abc")
    assert a == b != c


def test_sheets_hold_every_step_and_every_seed(cli, halve, tmp_path):
    cli("apply", halve, "--steps", 2, "--derivation", "-o", "steps.svg")
    cli("apply", halve, "--variations", 4, "-o", "seeds.svg")
    assert read_drawing(tmp_path / "steps.svg").length() == pytest.approx(2 * math.pi * (8 + 12 + 14))
    assert read_drawing(tmp_path / "seeds.svg").length() == pytest.approx(2 * math.pi * 4 * 12)


def test_a_library_grammar_is_copied_with_its_comments(cli, tmp_path):
    cli("apply", "Islamic Star", "-o", "mine.toml")
    assert (tmp_path / "mine.toml").read_bytes() == library.path_of("islamic_star").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["kock"], "koch, leaf_wreath"),
        (["halve.toml", "--steps", -1], "Steps must be at least 0"),
        (["halve.toml", "--seed", -1], "Seed must be at least 0"),
        (["halve.toml", "--variations", 0], "one variation or more"),
        (["koch", "--steps", 50, "--max-elements", 1000], 'Rule "Raise the middle third" runs away'),
        (["wrong.toml"], 'wrong.toml: line 6, rule "Halve"'),
    ],
)
def test_a_refusal_is_one_line_and_spares_the_output(cli, halve, tmp_path, arguments, message):
    (tmp_path / "wrong.toml").write_text(HALVE + "repeats = 2")
    (tmp_path / "out.svg").write_text("mine")
    status, _, err = cli("apply", *arguments, "-o", "out.svg")
    assert (status, err.count("\n"), (tmp_path / "out.svg").read_text()) == (2, 1, "mine")
    assert message in err


@pytest.mark.parametrize("terminal", [True, False])
def test_the_progress_bar_shows_only_on_a_terminal_and_is_wiped(capsys, monkeypatch, terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    with progress_bar(delay=0) as show:
        show(0.25, "Step 1:\x1b Halve")
    bar = "[######------------------]  25% Step 1: Halve"
    assert capsys.readouterr().err == (f"\r{bar}\r{' ' * len(bar)}\r" if terminal else "")
