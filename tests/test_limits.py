"""Each stated limit, tried in a process that is killed if it spends much memory or processor time."""

import subprocess
import sys

import pytest

pytest.importorskip("resource", reason="this system cannot cap a process")

PREAMBLE = """
import resource
resource.setrlimit(resource.RLIMIT_DATA, (1_500_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (40, 40))
from pathlib import Path
import numpy as np
from arabesque import geometry as g
from arabesque.cli.main import build_parser

def command(line, name="", text=""):
    name and Path(name).write_text(text)
    arguments = build_parser().parse_args(line.split())
    arguments.run(arguments)

def svg(body):
    Path("a.svg").write_text(f'<svg xmlns="http://www.w3.org/2000/svg">{body}</svg>')
    g.read_drawing("a.svg")

def uses(levels, copies):
    groups = "".join(f'<g id="g{k + 1}">' + f'<use href="#g{k}" x="1"/>' * copies + "</g>" for k in range(levels))
    svg(f'<defs><path id="g0" d="M0 0h1"/>{groups}</defs><use href="#g{levels}"/>')

def grid(n):
    return g.Shape.from_arrays([[0, k, n, k] for k in range(n + 1)] + [[k, 0, k, n] for k in range(n + 1)])

def ring(n):
    return np.exp(2j * np.pi * np.arange(n) / n).view(float).reshape(-1, 2)

def huge(name):
    with open(name, "wb") as file:
        file.truncate(100_000_001)
    return name
"""
RUNAWAY = """start = { regular = 3, radius = 9 }
[[rule]]
name = "Grow"
until_no_match = true
left = { regular = 3, radius = 1 }
right = [{ regular = 3, radius = 1 }, { regular = 3, radius = 0.5, turn = 60 }]
"""
PAST_A_LIMIT = {
    "elements": ("g.Shape.from_arrays(np.zeros((2_000_001, 4)))", "2,000,000"),
    "matches": ("g.find_matches(grid(1), grid(400))", "2,000,000"),
    "faces by tolerance": ("command('vase --tolerance 1e-5 -o a.stl')", "20,000,000"),
    "faces by petals": ("command('vase --pairs 1000 --b 0.001 --twist 3600 -o a.stl')", "20,000,000"),
    "faces by wall": ("command('vase --wall 0.001 -o a.stl')", "20,000,000"),
    "holes": ("command('vase --ornament circle --around 5000 -o a.stl')", "20,000"),
    "copies": ("command('repeat --preset sprigs --grid 5000 5000 -o a.svg')", "2,000,000"),
    "petals": ("g.flower(1, 1e-9, 1, 1001)", "1,000"),
    "degree": ("g.NurbsCurve(ring(40), 26)", "25"),
    "samples": ("g.flower(1, 0.3, 0.4).sample(1e-15)", "20,000,000"),
    "coordinates": ("g.NurbsCurve([[0, 0], [1e61, 0]], 1)", "1e+60"),
    "pins": ("g.gardener(np.zeros((1_000_001, 2)), 1)", "1,000,000"),
    "circles": ("g.scroll(np.column_stack([np.arange(100_001) * 3, np.zeros(100_001), np.ones(100_001)]))", "100,000"),
    "twist": ("command('vase --twist 3601 -o a.stl')", "3600"),
    "pins on a plan": (
        "np.savetxt('a.csv', 1e4 * ring(1001)); command('gardener a.csv --slack 9 --plan a.svg')",
        "1,000",
    ),
    "corners of a matrix": ("g.gardener_spline(ring(10_001), 1).intersection_matrix()", "10,000"),
    "leaves": ("command('scroll --preset branching_vine --leaf-spacing 1e-4 -o a.svg')", "100,000"),
    "variants": ("command('batch apply truchet --seeds 1-10001 -o a')", "10,000"),
    "an SVG file": ("g.read_drawing(huge('a.svg'))", "100 MB"),
    "a DXF file": ("g.read_drawing(huge('a.dxf'))", "100 MB"),
    "a table": ("command('gardener --slack 1 ' + huge('a.csv'))", "100 MB"),
    "a grammar file": ("g.read_grammar(huge('a.toml'))", "100 MB"),
    "nesting": ("uses(70, 1)", "64"),
    "expansion": ("uses(12, 10)", "2,000,000"),
    "a runaway rule": (f"command('apply a.toml -o a.svg', 'a.toml', {RUNAWAY!r})", "Grow"),
    "steps": ("command('apply koch --steps 100001 -o a.svg')", "100,000"),
    "sheet places": ("command('apply truchet --variations 1025 -o a.svg')", "1,024"),
}


@pytest.mark.parametrize("name", PAST_A_LIMIT)
def test_work_past_a_limit_is_refused_before_it_is_costly(name, tmp_path):
    work, named = PAST_A_LIMIT[name]
    script = f"{PREAMBLE}\ntry:\n    {work}\nexcept g.GeometryError as error:\n    print(ascii(error))"
    result = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0 and named in result.stdout, result
