import json
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from ezdxf import path as dxf_paths
from taut import HEXAGON, SQUARE, TRIANGLE, string_error


def table(name, rows, header="x,y"):
    Path(name).write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    return name


def test_measures_are_printed(cli):
    status, out, _ = cli("gardener", table("bed.csv", TRIANGLE), "--slack", 2)
    assert status == 0
    assert all(line in " ".join(out.split()) for line in ("String length 14 mm", "Perimeter 21.5079", "Area 36.33358"))


def test_each_bed_may_have_its_own_string(cli):
    files = table("a.csv", TRIANGLE), table("b.csv", SQUARE)
    beds = json.loads(cli("gardener", *files, "--length", 14, "--length", 9, "--json")[1])["beds"]
    assert [bed["area"] for bed in beds] == pytest.approx([36.333588, 13.800444], abs=1e-6)


def test_dxf_keeps_the_string_taut(cli):
    assert cli("gardener", table("bed.csv", HEXAGON), "--slack", 12, "-o", "bed.dxf")[0] == 0
    entities = ezdxf.readfile("bed.dxf").modelspace()
    points = [point.vec2 for entity in entities for point in dxf_paths.make_path(entity).flattening(0.01, 2)]
    assert string_error(HEXAGON, 12, np.array([tuple(point) for point in points])) < 1e-4


def test_guides_get_layers_of_their_own(cli):
    flags = "--show-hull", "--show-joints", "--show-polygon", "--show-string", "--rings", 2
    assert cli("gardener", table("bed.csv", TRIANGLE), "--slack", 2, *flags, "-o", "bed.svg")[0] == 0
    assert all(f'label="{n}"' in Path("bed.svg").read_text() for n in ("Hull", "Joints", "Control polygon", "String"))


def test_string_goes_round_a_drawing_which_a_plan_can_show(cli):
    Path("pond.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="400mm" height="400mm" viewBox="0 0 400 400">'
        '<circle cx="200" cy="200" r="100"/></svg>'
    )
    slack = 100 * (2 * np.sqrt(3) - 2 * np.pi / 3)
    plan = "--plan", "plan.svg", "--with", "pond.svg", "--scale", 2, "--title", "Pond"
    measured = json.loads(cli("gardener", "pond.svg", "--slack", slack, "--tolerance", 0.01, "--json", *plan)[1])
    assert measured["perimeter"] / (2 * np.pi) == pytest.approx(200, abs=0.01)
    assert all(text in Path("plan.svg").read_text("utf-8") for text in (">Scale 1:2<", ">A3, printed", ">Pond<"))


def test_further_drawing_is_copied_to_each_place(cli):
    cli("gardener", table("dot.csv", [(0, 0)]), "--slack", 2, "-o", "dot.svg")
    places = "--with", "dot.svg", "--at", -49, 0, "--at", 49, 29, "--plan", "plan.svg"
    assert cli("gardener", table("bed.csv", SQUARE), "--slack", 0.1, *places)[0] == 0
    assert all(text in Path("plan.svg").read_text("utf-8") for text in (">100.0 mm<", ">31.0 mm<"))


def test_turn_acts_on_the_last_copy_only(cli):
    Path("bar.svg").write_text(
        '<svg width="99mm" height="99mm" viewBox="0 0 99 99"><path d="M0 0H40" stroke="red"/></svg>'
    )
    places = "--with", "bar.svg", "--at", -20, 0, "--at", 0, -10, "--turn", 90, "--plan", "plan.svg"
    assert cli("gardener", table("bed.csv", SQUARE), "--slack", 0.1, *places)[0] == 0
    plan = Path("plan.svg").read_text("utf-8")
    assert plan.count(">40.0 mm<") + plan.count(">40.00 mm<") == 2


def test_bed_column_sorts_one_table_into_beds(cli):
    rows = [("Herbs", *pin) for pin in TRIANGLE[:2]] + [("Lawn" * (k == 0), *pin) for k, pin in enumerate(SQUARE)]
    name = table("all.csv", [*rows, ("Herbs", *TRIANGLE[2])], "Bed,x,y")
    beds = json.loads(cli("gardener", name, "--length", 14, "--length", 9, "--json")[1])["beds"]
    assert {bed["name"]: bed["area"] for bed in beds} == pytest.approx({"Herbs": 36.333588, "Lawn": 13.800444})


def test_heights_in_one_plane_are_left_out_with_a_note(cli):
    rows = [(x, y, 0.1 * x) for x, y in SQUARE]
    status, out, err = cli("gardener", table("bed.csv", rows, "x,y,z"), "--slack", 1)
    assert status == 0 and "13.80044" in out and "seen from above" in err


@pytest.mark.parametrize(
    ("rows", "flags", "cause"),
    [
        ([], "--slack 1", "no rows"),
        (SQUARE, "--slack 0", "Slack must be positive"),
        (SQUARE, "--slack -3", "Slack must be positive"),
        (SQUARE, "--slack nan", "finite"),
        (SQUARE, "--length 7", "too short"),
        (SQUARE, "", "--slack --length is required"),
        (SQUARE, "--slack 1 --length 9", "not allowed"),
        (SQUARE, "--slack 1 --slack 2", "once for each"),
        (SQUARE, "--slack 1 --plan plan.png", "use a .svg or .pdf"),
        (SQUARE, "--slack 1 --plan old.svg", "use two names"),
        (SQUARE, "--slack 1 --plan nowhere/plan.svg", "folder"),
        (SQUARE, "--slack 1 --plan plan.svg --at 1 2", "put --with"),
        (SQUARE, "--slack 1 --plan plan.svg --turn 9", "put --with"),
        (SQUARE, "--slack 1 --paper a3", "add --plan"),
    ],
)
def test_refusal_is_one_message_and_changes_no_file(cli, rows, flags, cause):
    Path("old.svg").write_text("old")
    pins = table("bed.csv", rows, "x,y,z" if rows and len(rows[0]) == 3 else "x,y")
    status, out, err = cli("gardener", pins, *flags.split(), "-o", "old.svg")
    assert status and not out and cause in err and err.count("\n") == 1
    assert Path("old.svg").read_text() == "old"
