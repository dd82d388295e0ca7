import json
import subprocess
import sys
from pathlib import Path

import ezdxf
import pytest

from arabesque.geometry.formats import counted

# An L whose foot is at the bottom of the page, and a text.
ELL = '<svg width="9cm" height="9cm" viewBox="0 0 90 90"><path d="M10 10V50H30" stroke="#000"/><text>L</text></svg>'


def test_public_drawings_have_their_size_and_length_in_every_format(cli, shared):
    for name, expected in json.loads((shared / "files/expected.json").read_text()).items():
        source = shared / "files" / name
        assert [cli("convert", source, "-o", output, "--dpi", 96)[0] for output in ("o.svg", "o.dxf")] == [0, 0]
        assert not ezdxf.readfile("o.dxf").audit().has_errors
        for path in (source, "o.svg", "o.dxf"):
            facts = json.loads(cli("info", path, "--json", "--dpi", 96)[1])
            for key in ("width", "height", "length"):
                assert facts[key] == pytest.approx(expected[f"{key}_mm"], rel=1e-5), (name, path)


def test_drawing_arrives_the_right_way_up_and_the_text_is_reported(cli):
    Path("ell.svg").write_text(ELL)
    assert cli("convert", "ell.svg", "-o", "ell.dxf", "--scale", 2) == (0, "", "arabesque: ell.svg: left out 1 text\n")
    (polyline,) = ezdxf.readfile("ell.dxf").modelspace()
    assert polyline.get_points("xy") == [(20, -20), (20, -100), (60, -100)]


def test_info_prints_the_size_the_length_and_what_is_left_out(cli):
    Path("ell.svg").write_text(ELL)
    lines = cli("info", "ell.svg")[1].splitlines()
    assert {"Size     20 x 40 mm", "Length   60 mm", "Left out 1 text"} <= set(lines)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (ELL[:70], [], "cut off"),
        ("<svg><text>L</text></svg>", [], "no curves, only 1 text"),
        (ELL, ["--tolerance", "nan"], "finite"),
        (ELL, ["--scale", "0"], "positive"),
    ],
)
def test_refusal_is_one_line_and_leaves_the_output(cli, content, options, cause):
    Path("in.svg").write_text(content)
    Path("out.dxf").write_text("old")
    status, _, message = cli("convert", "in.svg", "-o", "out.dxf", *options)
    assert (status, message.count("\n"), Path("out.dxf").read_text()) == (2, 1, "old")
    assert cause in message


def test_naming_the_formats_imports_no_library():
    code = "import sys, arabesque.geometry.formats; print({'numpy', 'ezdxf', 'openpyxl'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"


def test_one_of_a_kind_is_counted_in_the_singular():
    counts = dict.fromkeys(("endless lines", "hatches", "shapes with no size"), 1)
    assert counted(counts) == "1 endless line, 1 hatch, 1 shape with no size"
