"""The manual's code for Blender, and the example scripts."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import bpy
import pytest
import trimesh
from cutting import assert_is_the_screen, cut_lines, panel_and_web
from outside import assert_is_a_lantern
from pages import manual, run_code

EXAMPLES = """
import runpy, sys, bpy
folder, installed = sys.argv[1:]
if installed:
    bpy.ops.preferences.addon_enable(module=installed)
for name, *words in (["vase", "vase.stl"], ["rule", "panel.svg", "cuts.dxf"], ["bed", "plan.svg"]):
    sys.argv = ["blender", "--background", "--python", name, "--", *words]
    runpy.run_path(f"{folder}/{name}.py", run_name="__main__")
if installed:
    assert "arabesque" not in sys.modules
    from importlib import import_module
    batch = ["batch", "flower", "--table", "flowers.csv", "--jobs", "2", "-o", "mats"]
    assert import_module(installed + ".cli.main").main(batch) == 0
"""


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_page_on_vase_mode_gives_the_command_lines_vase(cli):
    run_code("vase-mode", in_blender=True)
    (command,) = [words for words in manual.commands("vase-mode") if words[1] == "vase"]
    assert cli(*command[1:], "-o", "plain.stl")[0] == 0
    made, plain = trimesh.load("vase.stl", process=False), trimesh.load("plain.stl", process=False)
    assert made.extents[2] == pytest.approx(180) and made.bounds == pytest.approx(plain.bounds, abs=0.1)
    assert made.volume == pytest.approx(plain.volume, rel=1e-3)


def test_the_worked_grammar_gives_one_piece():
    run_code("grammar-example", in_blender=True)
    panel, web = panel_and_web("screen.dxf")
    assert panel.is_valid and len(panel.interiors) == 276 and web >= 2.3
    assert panel.envelope.area == pytest.approx(300 * 570, rel=1e-3)


def test_lantern_tutorial_gives_one_pierced_body():
    run_code("tutorials/lantern", in_blender=True)
    assert_is_a_lantern("lantern.stl")


def test_screen_tutorial_gives_one_piece_of_its_size():
    run_code("tutorials/screen", in_blender=True)
    assert_is_the_screen("screen.dxf")


def test_gate_tutorial_lists_every_bar():
    run_code("tutorials/gate", in_blender=True)
    rows = Path("bars.csv").read_text().splitlines()[1:]
    listed, bars = sum(float(row.split(",")[1]) for row in rows), bpy.context.object.data.splines
    assert len(rows) == len(bars) and listed == pytest.approx(1000 * sum(bar.calc_length() for bar in bars), rel=2e-3)


@pytest.mark.once
def test_garden_tutorial_gives_the_plan():
    run_code("tutorials/garden", in_blender=True)
    plan = Path("plan.svg").read_text("utf-8")
    assert all(text in plan for text in ("Scale 1:50", "· Marjoram<", ">9.640<", ">From R1<", ">The herb garden<"))


def test_scripting_page_runs_and_names_real_operators():
    run_code("scripting", in_blender=True)
    assert cut_lines("flower.dxf")[0].bounds == pytest.approx((-1000, -1000, 1000, 1000), abs=0.5)
    table = (manual.DOCS / "scripting.md").read_text("utf-8").partition("| Topic |")[2].partition("\n\n")[0]
    named = {name for row in table.splitlines()[2:] for name in re.findall(r"`(\w+)`", row.split("|")[2])}
    assert len(named) > 20 and named <= set(dir(bpy.ops.arabesque))


@pytest.mark.parametrize("installed", ["", "bl_ext.user_default.arabesque"], ids=["package", "extension"])
@pytest.mark.once
def test_examples_make_their_files(installed, root, tmp_path):
    manual.copy_inputs(tmp_path)
    resources, variables = tmp_path / "resources", dict(os.environ)
    resources.mkdir()
    if installed:
        left_out = shutil.ignore_patterns(".*", "build", "dist", "docs", "out", "scripts", "tests")
        shutil.copytree(root, resources / "extensions" / "user_default" / "arabesque", ignore=left_out)
        variables.pop("PYTHONPATH", None)
    command = [sys.executable, "-c", EXAMPLES, str(root / "scripts" / "examples"), installed]
    variables["BLENDER_USER_RESOURCES"] = str(resources)
    result = subprocess.run(command, env=variables, capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stdout + result.stderr

    vase = trimesh.load("vase.stl")
    assert vase.is_watertight and vase.extents[2] == pytest.approx(160, abs=0.01)
    flowers = [line for line in cut_lines("cuts.dxf") if line.is_ring and line.length > 1.5 * line.convex_hull.length]
    assert len(flowers) == 3
    assert ">14.000<" in Path("plan.svg").read_text("utf-8")
    assert not installed or len(list(Path("mats").glob("*.svg"))) == 4


def test_the_carving_page_pierces_a_planter():
    vase = run_code("carving", in_blender=True)["bpy"].context.object.data
    assert vase.arabesque.error == "" and vase.has_custom_normals
