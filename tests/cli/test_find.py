import json
import math
from xml.etree import ElementTree

import artwork
import numpy as np
import pytest

from arabesque.geometry import read_drawing


def svg(path, body):
    path.write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="99mm" height="99mm" viewBox="0 0 99 99">{body}</svg>'
    )
    return path


@pytest.fixture
def files(tmp_path):
    """A blue square, and two red ones that overlap in a third."""
    squares = '<g stroke="red"><rect width="20" height="20"/><rect x="10" y="10" width="20" height="20"/></g>'
    return svg(tmp_path / "p.svg", '<rect stroke="blue" x="3" width="5" height="5"/>'), svg(tmp_path / "d.svg", squares)


def test_the_third_square_is_found_whatever_the_colours(cli, files):
    assert cli("find", *files) == (0, "3 matches\n", "")


def test_json_gives_matrices_that_carry_the_pattern_onto_the_design(cli, files):
    found = json.loads(cli("find", *files, "--json")[1])
    pattern, design = map(read_drawing, files)
    boxes = [
        np.concatenate(pattern.transformed(m).bounds()) - np.tile(design.bounds()[0], 2) for m in found["matrices"]
    ]
    assert found["count"] == 3
    assert sorted(np.round(boxes, 6).tolist()) == [[0, 10, 20, 30], [10, 0, 30, 20], [10, 10, 20, 20]]


def test_flags_narrow_the_search_and_no_match_gives_advice(cli, files):
    assert cli("find", *files, "--max-scale", 3)[1] == "1 match\n"
    status, out, err = cli("find", *files, "--labels", "color")
    assert (status, out) == (0, "0 matches\n") and "set labels to none" in err
    assert json.loads(cli("find", *files, "--transforms", "Translation", "--json")[1]) == {
        "count": 0,
        "near": 0,
        "matrices": [],
    }


def test_the_matches_are_drawn_over_the_design_and_numbered(cli, files, tmp_path):
    cli("find", *files, "-o", "found.svg")
    assert read_drawing(tmp_path / "found.svg").length() >= 160 + 200
    assert [t.text for t in ElementTree.parse(tmp_path / "found.svg").findall(".//{*}text")] == ["1", "2", "3"]
    cli("find", *files, "-o", "found.dxf")
    assert read_drawing(tmp_path / "found.dxf").length() == pytest.approx(200)


def test_a_lone_segment_is_refused_until_its_ends_are_pinned(cli, files, tmp_path):
    stroke = svg(tmp_path / "s.svg", '<path stroke="black" d="M0 0h5"/>')
    status, _, err = cli("find", stroke, files[1])
    assert status == 2 and "infinitely many" in err and "(--ends)" in err
    # Four sides are crossed once, and so hold three stretches each.
    assert cli("find", stroke, files[1], "--ends")[1] == "16 matches\n"


def test_the_dots_on_the_flags_wheel_are_found(cli, shared, tmp_path):
    ring = svg(tmp_path / "ring.svg", '<circle stroke="black" r="1"/>')
    found = json.loads(cli("find", ring, shared / "files/svg/flagicons-in.svg", "--json")[1])
    radii = sorted(math.sqrt(abs(np.linalg.det(matrix))) for matrix in found["matrices"])
    assert found["count"] == 27 and radii[23] == pytest.approx(radii[0])


def test_near_misses_are_counted_shown_and_taken_in(cli, tmp_path):
    artwork.svg(tmp_path / "square.svg", ["M0,0h10v10h-10z"])
    artwork.svg(tmp_path / "design.svg", ["M0,0h10v10h-10z", "M20,0h10.1v10h-10.1z"])
    artwork.svg(tmp_path / "outline.svg", ["M15,-5h20v20h-20z"])
    files = "square.svg", "design.svg"
    status, output, remarks = cli("find", *files, "-o", "found.svg")
    assert (status, output) == (0, "1 match\n") and "1 near miss is left out" in remarks and "--near" in remarks
    assert "Near misses" in (tmp_path / "found.svg").read_text()
    for flags, counts in (([], [1, 1]), (["--near"], [2, 0]), (["--inside", "outline.svg"], [0, 1])):
        found = json.loads(cli("find", *files, "--json", *flags)[1])
        assert [found["count"], found["near"]] == counts
    (tmp_path / "erase.toml").write_text('[[rule]]\nleft = "square.svg"\nright = { circle = 1 }')
    assert "1 near miss" in cli("apply", "erase.toml", "design.svg", "-o", "out.svg")[2]
    assert cli("apply", "erase.toml", "design.svg", "-o", "out.svg", "--near", "-v")[1].startswith(
        "1. Rule 1: 2 placed"
    )
