import json
import re
import shlex
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import trimesh
from areas import circle, grid, polyline
from cutting import panel_and_web

from arabesque.geometry import Drawing, write_drawing


@pytest.fixture
def lines(cli):
    write_drawing("grid.svg", grid(4))
    return "grid.svg"


def test_the_readmes_screen_is_one_piece_of_closed_contours_under_a_true_arch(cli, root):
    (command,) = re.findall(r"^arabesque (fretwork [^#\n]*)", (root / "README.md").read_text("utf-8"), re.M)
    assert cli(*shlex.split(command))[0] == 0
    *holes, edge = contours = list(ezdxf.readfile("screen.dxf").modelspace())
    assert all(contour.dxftype() == "LWPOLYLINE" and contour.closed for contour in contours)
    (arch,) = (part for part in edge.virtual_entities() if part.dxftype() == "ARC")
    assert (arch.dxf.radius, len(edge)) == (pytest.approx(300.1), 4)
    panel, web = panel_and_web("screen.dxf")
    assert panel.is_valid and len(panel.interiors) == len(holes) > 1000
    assert np.ptp(np.reshape(panel.bounds, (2, 2)), axis=0) == pytest.approx([600.2, 1200.2], abs=0.03)
    assert web == pytest.approx(4.2, abs=0.03)


def test_the_outline_sets_the_size_and_the_kerf_widens_only_the_cuts(cli, lines):
    write_drawing("round.dxf", circle(200, 20, 19))
    flags = "--width", 2, "--outline", "round.dxf", "--frame", 2, "--kerf", 0.4, "--centre", "--smallest", 0
    status, printed, _ = cli("fretwork", lines, *flags, "--json", "-o", "cuts.svg")
    assert status == 0 and json.loads(printed)["width"] == pytest.approx(38)
    facts = json.loads(cli("info", "cuts.svg", "--json")[1])
    assert facts["width"] == pytest.approx(38.4) and facts["paths"] == facts["closed_paths"] == 17


def test_info_gives_the_area_of_the_material(cli, lines):
    assert cli("fretwork", lines, "--width", 2, "--join", "miter", "-o", "cuts.dxf")[0] == 0
    assert json.loads(cli("info", "cuts.dxf", "--json")[1])["area"] == pytest.approx(42**2 - 16 * 64)


def test_a_mesh_has_the_true_size_whatever_the_kerf(cli, lines):
    assert cli("fretwork", lines, "--width", 2, "--join", "miter", "--kerf", 1, "--thickness", 5, "-o", "a.stl")[0] == 0
    mesh = trimesh.load("a.stl")
    assert mesh.is_volume and mesh.volume == pytest.approx(5 * (42**2 - 16 * 64)) and mesh.euler_number == 2 - 2 * 16


def test_faults_are_counted_and_shown(cli):
    write_drawing("rings.svg", Drawing.combined([circle(0, 0, 30), circle(0, 0, 10)]))
    status, _, said = cli("fretwork", "rings.svg", "--width", 0.5, "--proof", "proof.svg", "-o", "cuts.dxf")
    assert status == 0 and "1 loose piece would fall out" in said and "2 thin webs would break" in said
    assert "#e0312b" in Path("proof.svg").read_text() and Path("proof.svg").read_text().count("<circle") == 2


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--width", 11], "close every opening"),
        (["--outline", "open.svg"], "not closed"),
        (["--label-width", "Frame"], "NAME=MM"),
        (["--proof", "proof.png"], "use a .svg or .pdf file"),
    ],
)
def test_a_refusal_leaves_the_old_file(cli, lines, flags, words):
    write_drawing("open.svg", polyline([(0, 0), (30, 0), (30, 30)]))
    Path("cuts.dxf").write_text("old")
    status, _, said = cli("fretwork", lines, *flags, "-o", "cuts.dxf")
    assert status == 2 and words in said and Path("cuts.dxf").read_text() == "old"


def test_a_batch_tries_several_widths(cli, lines):
    Path("widths.csv").write_text("name,width\nFine,1\nBold,3\n")
    assert (
        cli("batch", "fretwork", lines, "--table", "widths.csv", "--proof", "proof.svg", "-j", 1, "-o", "out")[0] == 0
    )
    assert json.loads(cli("info", "out/Bold.svg", "--json")[1])["width"] == pytest.approx(43)
    assert Path("out/Fine-proof.svg").exists()


@pytest.mark.parametrize(
    "command", [["flower"], ["scroll", "--preset", "volute"], ["apply", "koch"], ["convert", "grid.svg"]]
)
def test_every_command_writes_the_cutters_form(cli, lines, command):
    assert cli(*command, "--dxf", "r12", "--dxf-tolerance", 0.05, "-o", "out.dxf")[0] == 0
    assert {entity.dxftype() for entity in ezdxf.readfile("out.dxf").modelspace()} <= {"POLYLINE", "POINT"}
