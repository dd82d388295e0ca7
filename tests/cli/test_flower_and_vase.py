import re
from pathlib import Path

import numpy as np
import pytest
import svgelements
import trimesh

PROFILE = "x,z\n20,0\n45,20\n50,60\n15,100\n30,140\n"


def test_a_flower_is_written_as_true_arcs_at_true_size(cli):
    assert cli("flower", "--a", 50, "--b", 15, "--c", 20, "-o", "f.svg")[0] == 0
    (path,) = (e for e in svgelements.SVG.parse("f.svg", ppi=25.4).elements() if isinstance(e, svgelements.Path))
    assert {type(part).__name__ for part in path} == {"Move", "Arc", "Close"}
    assert sum(part.length() for part in path) == pytest.approx(50 * 8.4821418550, rel=1e-4)


@pytest.mark.parametrize("name", ["v.stl", "v.obj"])
def test_a_solid_vase_from_a_table_has_the_exact_volume(cli, name):
    Path("p.csv").write_text(PROFILE)
    status, out, _ = cli("vase", "--profile", "p.csv", "--wall", 0, "-o", name)
    body = trimesh.load(name)
    assert status == 0 and body.is_watertight and body.volume == pytest.approx(321582.1235916, rel=0.002)
    assert np.array(re.findall(r"[\d.]+(?= x| mm)", out), float) == pytest.approx(body.extents, rel=1e-3)


def test_flags_override_a_style_and_twist_is_in_degrees(cli):
    assert (
        cli(
            "vase",
            "--style",
            "Classic Amphora",
            "--preset",
            "bud-vase",
            "--height",
            80,
            "--twist",
            20,
            "--wall",
            0,
            "-o",
            "v.stl",
        )[0]
        == 0
    )
    vertices = trimesh.load("v.stl").vertices
    top = vertices[vertices[:, 2] == 80] @ [1, 1j, 0]
    assert np.degrees(np.angle(top[np.argmax(np.abs(top))])) % 90 == pytest.approx(20, abs=1)


def test_drawings_serve_as_profile_and_section(cli):
    page = '<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="100mm" viewBox="0 0 100 100">{}</svg>'
    Path("p.svg").write_text(page.format('<path d="M30 90 V10"/>'))
    Path("s.svg").write_text(page.format('<circle cx="40" cy="70" r="8"/>'))
    assert cli("vase", "--profile", "p.svg", "--section", "s.svg", "--wall", 0, "-o", "v.stl")[0] == 0
    assert trimesh.load("v.stl").volume == pytest.approx(np.pi * 30**2 * 80, rel=0.002)


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (["--b", 2], "Petals overlap"),
        (["--wall", -1], "at least 0"),
        (["--height", "nan"], "finite"),
        (["--preset", "teapot"], "amphora"),
        (["--profile", "none.csv"], "none.csv"),
        (["--preset", "bud_vase", "--wall", 9], "closes the neck"),
        (["--knots", "typed", "--typed-knots", "0 1 two"], "numbers"),
        (["--knots", "typed", "--typed-knots", "0 1 2"], "need 13 knots"),
    ],
)
def test_a_refusal_is_one_line_and_leaves_the_file(cli, arguments, cause):
    Path("v.stl").write_text("mine")
    status, out, err = cli("vase", *arguments, "-o", "v.stl")
    assert status and not out and cause in err and err.count("\n") == 1
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]
