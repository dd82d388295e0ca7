"""What goes into a command is not spoilt on the way out."""

import json
import os
import subprocess
import sys
from math import pi
from pathlib import Path

import numpy as np
import pytest

from arabesque.geometry import Drawing, NurbsCurve, read_drawing, write_drawing

SQUARE = (
    '<svg width="90mm" height="90mm" viewBox="0 0 90 90"><rect width="90" height="90" fill="none" stroke="red"/></svg>'
)
RULE = "[[rule]]\nleft = { circle = 1 }\nright = [{ circle = 1 }, { circle = 0.5 }]\n"


@pytest.mark.parametrize(
    "line",
    [
        "convert a.svg --scale 2 -o a.svg",
        "convert a.svg --scale 2 -o link.svg",
        "scroll --grow a.svg --smallest 0.8 -o a.svg",
        "gardener a.svg --slack 5 --plan a.svg",
        "fretwork a.svg -o b.dxf --proof a.svg",
        "find a.svg a.svg -o a.svg",
        "apply g.toml -o a.svg",
    ],
)
def test_an_input_that_is_written_over_is_kept_beside_it(cli, line):
    for name, text in {"a.svg": SQUARE, "a.old.svg": "older", "g.toml": 'start = "a.svg"'}.items():
        Path(name).write_text(text)
    Path("link.svg").symlink_to("a.svg")
    status, _, message = cli(*line.split())
    assert (status, "a.old-2.svg" in message) == (0, True)
    assert [Path(name).read_text() for name in ("a.old.svg", "a.old-2.svg")] == ["older", SQUARE]
    assert Path("a.svg").read_text() != SQUARE


def test_an_earlier_output_is_simply_replaced(cli):
    assert [cli("flower", "--pairs", pairs, "-o", "f.svg")[2] for pairs in (3, 4)] == ["", ""]
    assert [path.name for path in Path().iterdir()] == ["f.svg"]


@pytest.mark.parametrize("circles", [0, 1])
def test_what_no_rule_touches_comes_out_as_it_went_in(cli, circles):
    turn = np.linspace(0, 2 * pi, 361)
    hole = np.column_stack([np.cos(turn), np.sin(turn)]) * 10 + 300
    hole[-1] = hole[0]
    sheet = [(0, 0), (600, 0), (1200, 0), (1200, 1200), (0, 1200), (0, 0)]
    lines = Drawing.from_curves([NurbsCurve(sheet, 1), NurbsCurve(hole, 1)])
    write_drawing(
        "in.svg", Drawing.combined([lines, Drawing.from_arrays(arcs=[[800, 800, 90, 90, 0, 0, 2 * pi]] * circles)])
    )
    Path("g.toml").write_text(RULE)
    assert cli("apply", "g.toml", "in.svg", "-o", "out.svg")[0] == 0
    result = read_drawing("out.svg")
    assert result.segments == pytest.approx(lines.segments)
    # The fine polyline is a circle too, and gets its smaller one.
    assert (len(result.joined()), result.length()) == (
        3 + 2 * circles,
        pytest.approx(lines.length() + 10 * pi + 270 * pi * circles),
    )


def test_a_fine_koch_curve_has_the_paths_of_a_coarse_one(cli):
    facts = []
    for steps in (2, 6):
        cli("apply", "koch", "--steps", steps, "-o", "k.svg")
        facts.append(json.loads(cli("info", "k.svg", "--json")[1]))
    assert facts[1]["paths"] == facts[1]["closed_paths"] == facts[0]["paths"]
    assert facts[1]["length"] > facts[0]["length"]


@pytest.mark.parametrize(
    "line", ["apply g.toml a.svg -o o.svg", "apply g.toml a.svg --variations 2 -o o.svg", "find c.svg a.svg -o o.svg"]
)
def test_a_script_can_ask_to_fail_if_nothing_matches(cli, line):
    Path("a.svg").write_text(SQUARE)
    Path("c.svg").write_text('<svg><circle r="9"/></svg>')
    Path("g.toml").write_text(RULE)
    assert (cli(*line.split(), "--require-match")[0], Path("o.svg").exists()) == (2, False)
    assert cli(*line.split())[0] == cli(*line.replace("a.svg", "c.svg").split(), "--require-match")[0] == 0


def test_a_style_leaves_a_given_profile_at_its_size(cli):
    Path("saucer.csv").write_text("x,z\n40,0\n68,20\n")
    words = "vase", "--profile", "saucer.csv", "--style", "clover_planter", "--wall", 0, "-o", "s.stl"
    assert " x 20 mm" in cli(*words)[1] and " x 30 mm" in cli(*words, "--height", 30)[1]


CUP = [(0, 0), (50, 0), (50, 30), (40, 30), (40, 5), (0, 5)]


@pytest.mark.parametrize(
    ("points", "holds"),
    [(CUP, 40), (CUP + CUP[:1], 40), (CUP[2::-1] + CUP[:1:-1], 40), ([(40, 0), (50, 0), (50, 9), (40, 9), (40, 0)], 0)],
)
def test_a_profile_that_is_drawn_with_its_wall_holds_what_its_hollow_does(cli, points, holds):
    Path("cup.csv").write_text("x,z\n" + "".join(f"{x},{z}\n" for x, z in points))
    Path("round.svg").write_text('<svg><circle r="9"/></svg>')
    said = cli("vase", "--profile", "cup.csv", "--degree", 1, "--section", "round.svg", "-o", "c.stl")[1]
    assert float(said.split()[-2]) == pytest.approx(holds * pi, rel=5e-3)


def test_a_closed_pipe_ends_the_command_quietly(tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "arabesque", "flower", "-o", "f.svg"]
    done = subprocess.run(command, cwd=tmp_path, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr, (tmp_path / "f.svg").exists()) == (141, b"", True)


@pytest.mark.parametrize(("missing", "line"), [("ezdxf", "flower -o f.dxf"), ("openpyxl", "gardener p.xlsx --slack 1")])
def test_a_missing_library_is_named_with_the_remedy(cli, monkeypatch, missing, line):
    Path("p.xlsx").write_bytes(b"PK\x03\x04")
    monkeypatch.setitem(sys.modules, missing, None)
    status, _, message = cli(*line.split())
    assert status == 2 and missing in message and "scripts/build.py" in message
