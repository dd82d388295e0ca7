"""The tutorials' and the scripting page's own commands and code, without Blender."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
import trimesh
from cutting import assert_is_the_screen, cut_lines, panel_and_web
from outside import assert_is_a_lantern
from pages import manual, run_code, run_commands


def words_on(path):
    return [text.text for text in ElementTree.parse(path).iterfind(".//{*}text")]


@pytest.mark.parametrize(
    ("page", "language", "name"),
    [
        ("vase-mode", "csv", "profile.csv"),
        ("grammar-example", "toml", "screen.toml"),
        ("tutorials/garden", "csv", "stakes.csv"),
        ("batch", "csv", "flowers.csv"),
    ],
)
def test_page_quotes_the_file_beside_it(page, language, name):
    (quoted,) = manual.blocks(page, language)
    assert (manual.DOCS / "tutorials" / name).read_text("utf-8").startswith(quoted)


def test_vase_needs_no_support_and_is_sliced_as_one_rising_line(cli, program):
    *making, slicing = manual.commands("vase-mode")
    run_commands(making, cli, program)
    assert {"Straight", "Gentle", "Flame", "Rope"} <= set(words_on("trials/contact-sheet.svg"))
    vase = trimesh.load("vase.stl")
    assert vase.is_watertight and vase.extents[2] == pytest.approx(180)
    walls = np.abs(vase.face_normals[:, 2]) < 0.999
    assert np.abs(vase.face_normals[walls, 2]).max() < np.sin(np.radians(45))

    run_commands([slicing], cli, program)
    heights = np.array(re.findall(r"^G1 Z([\d.]+) X\S+ Y\S+ E", Path("vase.gcode").read_text("utf-8"), re.M), float)
    assert len(np.unique(heights)) > 10 * 180 / 0.3 and np.all(np.diff(heights) >= 0)
    assert heights[-1] == pytest.approx(180, abs=0.3)


def test_screen_is_one_piece_with_the_stated_webs(cli, program):
    printed = run_commands(manual.commands("grammar-example"), cli, program)
    assert manual.blocks("grammar-example", "text")[0] in printed
    panel, web = panel_and_web("screen.dxf")
    trellis, dahlia, daisies = 25 * 5 + 6 * 6, 16 * 6 + 1, 2 * 9
    assert panel.is_valid and len(panel.interiors) == trellis + dahlia + daisies
    assert panel.bounds == pytest.approx((-150, -420, 150, 150), abs=0.05)
    assert 2.3 <= web < 2.4


def test_the_screen_is_one_piece_of_its_size_with_the_kerf_outside(cli, program):
    run_commands(manual.commands("tutorials/screen"), cli, program)
    assert_is_the_screen("screen.dxf")


def test_the_gate_is_one_piece_that_fills_its_arch(cli, program):
    run_commands(manual.commands("tutorials/gate"), cli, program)
    gate = panel_and_web("gate.dxf")[0]
    assert gate.is_valid and np.ptp(gate.exterior.coords, axis=0) == pytest.approx((900, 1500), abs=0.1)
    assert Path("gate.pdf").read_bytes().startswith(b"%PDF") and Path("bars.csv").read_text().count("\n") > 4


def test_the_lantern_is_one_pierced_body(cli, program):
    run_commands(manual.commands("tutorials/lantern"), cli, program)
    assert_is_a_lantern("lantern.stl")


def test_garden_has_five_separate_beds_on_a_sheet_of_a3(cli, program):
    making = manual.commands("tutorials/garden")
    run_commands([*making, [word.replace(".pdf", ".svg") for word in making[-1]]], cli, program)
    beds = [shapely.Polygon(line) for line in cut_lines("beds.dxf")]
    assert len(beds) == 5 == len(shapely.union_all([bed.buffer(200) for bed in beds]).geoms)
    string = (4 * np.hypot(1900, 1400) + 200) / 1000
    assert {"The herb garden", "Scale 1:50", "E · Marjoram", "M3", f"{string:.3f}"} <= set(words_on("plan.svg"))
    assert ElementTree.parse("plan.svg").getroot().get("width") == "420mm"
    assert Path("plan.pdf").read_bytes().startswith(b"%PDF")


def test_batch_page_makes_its_grilles_and_mats(cli, program):
    grilles, mats = manual.commands("batch")
    run_commands([[*grilles, "--seeds", "2"], mats], cli, program)
    assert "seed 2" in words_on("grilles/contact-sheet.svg")
    assert cut_lines("mats/Place mat.dxf")[0].bounds[2] == pytest.approx(180, abs=0.05)


def test_scripting_page_lists_every_command_and_runs(cli, program, root):
    listed = re.findall(r"^\| \[`(\w+)`\]", (manual.DOCS / "scripting.md").read_text("utf-8"), re.M)
    assert sorted(listed) == sorted(path.stem for path in (root / "cli" / "commands").glob("[a-z]*.py"))
    printed = run_commands(manual.commands("scripting"), cli, program)
    assert json.loads(printed[printed.index("{") :])["width"] == pytest.approx(100)
    # The string is 2 · 120 + 80 long, so the ellipse's half axes are 100 and 80.
    assert run_code("scripting", in_blender=False)["bed"].area() == pytest.approx(np.pi * 100 * 80)


def test_every_link_leads_to_a_file_and_a_heading(root):
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
        return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}

    links = [
        (page, *link.partition("#")[::2])
        for page in (root / "README.md", *manual.DOCS.rglob("*.md"))
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text("utf-8"))
    ]
    assert links
    for page, name, anchor in links:
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{page.name}: {name}#{anchor}"


def test_the_pages_on_fretwork_and_regions_run(cli, program):
    assert "500 x 900 mm" in run_commands(manual.commands("fretwork"), cli, program)
    assert run_code("fretwork", in_blender=False)["made"].plate.part_count == 1
    assert run_code("regions", in_blender=False)["lens"].area() == pytest.approx(100 * (2 * np.pi / 3 - np.sqrt(3) / 2))


def test_the_pages_on_repeats_and_carving_run(cli, program):
    assert "holes" in run_commands([*manual.commands("repeats"), *manual.commands("carving")[1:]], cli, program)
    assert run_code("repeats", in_blender=False)["trellis"].length() == pytest.approx(48 * 50**0.5)
    assert run_code("carving", in_blender=False)["vase"].carving.holes == 16 * 4


def test_the_pages_on_anchors_and_ironwork_run(cli, program):
    Path("stem.csv").write_text(manual.blocks("anchors", "csv")[0])
    run_commands([*manual.commands("ironwork"), ["arabesque", "scroll", "stem.csv", "-o", "stem.dxf"]], cli, program)
    assert shapely.total_bounds(cut_lines("gate.dxf")) == pytest.approx((-450, -750, 450, 750), abs=0.01)
    assert len(Path("bars.csv").read_text().splitlines()) == 1 + 12
    assert run_code("anchors", in_blender=False)["finial"].curves()[0].evaluate(0)[0] == pytest.approx([50, 60])
    assert len(run_code("ironwork", in_blender=False)["brace"].fittings) == 2
