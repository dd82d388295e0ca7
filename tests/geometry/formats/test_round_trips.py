import io
import re
import subprocess
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import svgelements
from drawings import AWKWARD_LABELS, farthest, labels_of, landmarks, random_drawing
from judges import distance_to_curve
from PIL import Image

from arabesque.geometry import Drawing, NurbsCurve, flower, read_drawing, write_drawing
from arabesque.geometry.formats.svg.writer import Sheet, path_data

QUINTIC = NurbsCurve([(0, 0), (10, 0), (20, 3), (26, 10), (26, 20), (20, 26), (5, 9)], 5, None, [1, 2, 1, 3, 1, 1, 2])
SQUARE = [(0, 0, 9, 0), (0, 9, 0, 0), (9, 9, 9, 0), (9, 9, 0, 9)]


def written(tmp_path, suffix, drawing, tolerance=None):
    write_drawing(tmp_path / f"out{suffix}", drawing, tolerance)
    return tmp_path / f"out{suffix}"


@pytest.mark.parametrize("suffix", [".svg", ".dxf"])
@pytest.mark.parametrize("seed", range(12))
def test_geometry_reads_back_to_a_billionth_of_its_size(tmp_path, suffix, seed):
    drawing = random_drawing(seed)
    back = read_drawing(written(tmp_path, suffix, drawing))
    assert back.counts == drawing.counts
    assert farthest(landmarks(back), landmarks(drawing)) < 1e-9 * drawing.size()


@pytest.mark.parametrize("suffix", [".svg", ".dxf"])
def test_awkward_labels_read_back(tmp_path, suffix):
    count = len(AWKWARD_LABELS)
    rows = [(k, 0, k, 1) for k in range(count)]
    drawing = Drawing.from_arrays(rows, labels=AWKWARD_LABELS, element_labels=np.arange(count))
    back = read_drawing(written(tmp_path, suffix, drawing))
    assert [labels_of(back)[k] for k in np.argsort(back.segments[:, 0])] == AWKWARD_LABELS


@pytest.mark.parametrize("suffix", [".svg", ".dxf", ".step"])
def test_same_drawing_gives_the_same_bytes(tmp_path, suffix):
    assert len({written(tmp_path, suffix, random_drawing(1)).read_bytes() for _ in range(2)}) == 1


def test_dxf_passes_the_audit_with_exact_entities(tmp_path):
    parts = [random_drawing(3), Drawing.from_curves([QUINTIC]), Drawing.from_arrays(SQUARE, labels=AWKWARD_LABELS)]
    write_drawing(tmp_path / "exact.dxf", Drawing.combined(parts), dxf="exact")
    document = ezdxf.readfile(tmp_path / "exact.dxf")
    auditor, space = document.audit(), document.modelspace()
    assert (auditor.errors, auditor.fixes, document.units) == ([], [], ezdxf.units.MM)
    assert {e.dxftype() for e in space} == {"LINE", "LWPOLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "POINT"}
    assert [(len(e), e.closed) for e in space.query("LWPOLYLINE")] == [(4, True)]
    points = space.query("SPLINE[degree==5]").first.construction_tool().approximate(30)
    assert distance_to_curve(np.array([p.xyz[:2] for p in points]), QUINTIC).max() < 1e-5


def test_loose_elements_become_one_closed_svg_path():
    (data,) = path_data(Drawing.from_arrays(SQUARE[:3], [(4.5, 9, 4.5, 2, 0, 0, np.pi)]))
    assert sorted(re.findall("[A-Z]", data)) == [*"AALLLMZ"]


def test_svgelements_finds_the_flower_at_its_size_in_arcs(tmp_path):
    curve = flower(50, 15, 20)
    (path,) = svgelements.SVG.parse(written(tmp_path, ".svg", Drawing.from_curves([curve]))).elements(
        lambda element: isinstance(element, svgelements.Path)
    )
    assert {type(segment).__name__ for segment in path} == {"Move", "Arc", "Close"}
    assert np.ptp(np.reshape(path.bbox(), (2, 2)), axis=0) * 25.4 / 96 == pytest.approx([100, 100], rel=1e-5)


@pytest.mark.parametrize("tolerance", [0.1, 1e-4])
def test_spline_in_svg_keeps_within_the_tolerance(tmp_path, tolerance):
    cubics = read_drawing(written(tmp_path, ".svg", Drawing.from_curves([QUINTIC]), tolerance)).cubics
    points = NurbsCurve.from_beziers(cubics).evaluate(np.linspace(0, len(cubics), 500))
    assert tolerance / 100 < distance_to_curve(points, QUINTIC).max() <= tolerance


def test_librsvg_draws_a_sheet_at_true_size_with_y_up(tmp_path, program):
    sheet = Sheet((0, 0), (50.8, 25.4), title="<&>", background="white")
    sheet.fill(Drawing.from_arrays(arcs=[(10, 20, 4, 4, 0, 0, 2 * np.pi)]), "#ff0000")
    sheet.stroke(Drawing.from_arrays(arcs=[(30, 10, 8, 4, np.pi / 2, 0, -np.pi)]), "#0000ff", width=1)
    command = [program("rsvg-convert"), "--dpi-x", "254", "--dpi-y", "254"]
    png = subprocess.run(command, input=sheet.svg().encode(), capture_output=True, check=True).stdout
    image = Image.open(io.BytesIO(png)).convert("RGB")
    assert image.size == pytest.approx((508, 254), abs=1)
    assert [image.getpixel(at) for at in ((100, 54), (340, 154), (260, 154))] == [(255, 0, 0), (0, 0, 255), (255,) * 3]


def test_text_on_a_sheet_stays_text():
    sheet = Sheet((0, 0), (9, 9))
    sheet.text((1, 2), '</text><a b="é">\0&', font_family='"Odd" <Sans>')
    (text,) = ElementTree.fromstring(sheet.svg())
    assert (text.text, text.get("font-family"), text.get("y")) == ('</text><a b="é">\ufffd&', '"Odd" <Sans>', "-2")
