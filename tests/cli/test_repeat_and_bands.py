from pathlib import Path

import numpy as np
import pytest
import trimesh
from solids import genus

from arabesque.geometry import read_drawing

TILE = '<svg xmlns="http://www.w3.org/2000/svg" width="10mm" height="10mm" viewBox="0 0 10 10">{}</svg>'
CUP = ("vase", "--preset", "planter", "--height", 50, "--section", "round")


@pytest.fixture(autouse=True)
def tiles(cli):
    Path("dot.svg").write_text(TILE.format('<circle cx="3" cy="8" r="1"/>'))
    Path("ring.svg").write_text(TILE.format('<circle cx="5" cy="5" r="40" fill="none" stroke="red"/>'))


def test_a_motif_is_repeated_from_the_corner_of_its_page(cli):
    assert cli("repeat", "dot.svg", "--group", "pm", "--cell", 10, 12, "--grid", 2, 2, "-o", "out.dxf")[0] == 0
    centres = sorted(map(tuple, read_drawing("out.dxf").arcs[:, :2].round(6)))
    assert centres == [(x, y) for x in (3, 7, 13, 17) for y in (4, 16)]


def test_without_a_cell_the_copies_lie_side_by_side_and_a_frieze_says_its_pitch(cli):
    assert "48 copies, in cells 4 mm wide" in cli("repeat", "dot.svg", "--group", "pmm", "-o", "out.svg")[1]
    out = cli("repeat", "dot.svg", "--group", "p2", "--cell", 10, "--path", "ring.svg", "-o", "out.svg")[1]
    assert f"50 copies, at a pitch of {80 * np.pi / 25:.6g} mm" in out


def test_each_ornament_has_the_flags_that_follow_it(cli):
    first, second = ("--around", 10, "--rows", 2, "--top", 0.5), ("--mode", "emboss", "--depth", 1.5, "--bottom", 0.5)
    status, out, err = cli(*CUP, "--ornament", "dot.svg", *first, "--ornament", "leaf", *second, "-o", "v.stl")
    body = trimesh.load("v.stl")
    assert (status, err) == (0, "") and "20 holes" in out and body.is_watertight and genus(body) == 20


def test_step_says_what_it_leaves_out_and_a_mesh_that_it_has_no_curves(cli):
    status, _, err = cli(*CUP, "--ornament", "dot.svg", "--drains", 1, "--saucer", "s.stl", "-o", "v.step")
    assert status == 0 and "leaves out the piercing and the holes in the floor" in err
    assert trimesh.load("s.stl").is_watertight
    assert "write STEP" in cli(*CUP, "--ornament", "dot.svg", "--mode", "curves", "-o", "v.stl")[2]
    assert cli(*CUP, "--ornament", "dot.svg", "--mode", "curves", "-o", "v.step")[::2] == (0, "")


def test_an_endless_border_from_a_file_closes_round_a_vase(cli):
    assert cli("scroll", "--preset", "running-border", "--repeats", 2, "--endless", "--outlines", "-o", "b.svg")[0] == 0
    band = ("--ornament", "b.svg", "--around", 8, "--spacing", 0)
    assert "in two" in cli(*CUP, *band, "-o", "v.stl")[2]


@pytest.mark.parametrize(
    "words, message",
    [
        ((*CUP, "--around", 5), "add --ornament"),
        ((*CUP, "--ornament", "stars"), "no tile called"),
        ((*CUP, "--ornament", "dot.svg", "--wall", 0), "cannot be pierced"),
        ((*CUP, "--foot", "square"), "no section called"),
        ((*CUP, "--saucer", "v.step"), "file of its own"),
        (("repeat", "dot.svg", "--group", "p7"), "no group called"),
        (("repeat", "dot.svg", "--group", "c6", "--outline", "ring.svg"), "is for a wallpaper"),
        (("repeat",), "nothing to repeat"),
    ],
)
def test_refusals_write_nothing(cli, words, message):
    status, _, err = cli(*words, "-o", "v.step")
    assert status == 2 and message in err and not Path("v.step").exists()
