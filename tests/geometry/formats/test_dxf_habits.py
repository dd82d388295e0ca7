"""DXF as other programs save it."""

import io
from math import pi

import ezdxf
import numpy as np
import pytest

from arabesque.geometry import Region
from arabesque.geometry.base.notes import collected_notes
from arabesque.geometry.formats.dxf.reader import parse_dxf
from arabesque.geometry.formats.units import chosen_units

CORNERS = [(0, 0), (60, 0), (60, 40), (0, 40)]
SIDES = list(zip(CORNERS, CORNERS[1:] + CORNERS[:1], strict=True))


def read(document, **units):
    document.write(stream := io.StringIO())
    with collected_notes() as notes:
        drawing = parse_dxf(stream.getvalue().encode(), chosen_units(**units))
        return drawing, Region.from_drawing(drawing).area(), " ".join(notes)


def typed(entities):
    return parse_dxf("\n".join(f"0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF".split()).encode())


@pytest.mark.parametrize(
    ("entity", "length"),
    [
        ("LINE 10 1 11 4 20 1 21 5", 5),
        ("LINE 21 5 20 1 30 0 31 0 11 4 10 1", 5),
        ("CIRCLE 10 3 40 2 20 4", 4 * pi),
        ("LWPOLYLINE 90 3 70 1 10 0 10 3 10 3 20 0 20 0 20 4", 12),
    ],
)
def test_codes_may_come_in_any_order(entity, length):
    assert typed(f"0 {entity}").length() == pytest.approx(length)


def test_librecads_closed_spline_is_periodic():
    knots = " ".join(f"40 {knot}" for knot in (0, 0, 0, 0.5, 1, 1, 1))
    drawing = typed(f"0 SPLINE 70 11 71 2 72 7 73 4 {knots} " + " ".join(f"10 {x} 20 {y}" for x, y in CORNERS))
    # Parabolas cut a third of each corner's triangle off.
    assert Region.from_drawing(drawing).area() == pytest.approx(2400 * 5 / 6, rel=1e-5)


@pytest.mark.parametrize("seed", range(8))
def test_shuffled_rounded_and_doubled_lines_enclose_their_area(seed):
    random, document = np.random.default_rng(seed), ezdxf.new(units=4)
    noise = 0.001 * (seed % 2)
    for side in random.permutation([0, 1, 2, 3, *random.choice(4, seed // 2 + 1, replace=False)]):
        document.modelspace().add_line(*random.permutation(SIDES[side] + noise * random.random((2, 2))))
    drawing, area, notes = read(document)
    assert drawing.joined().closed.any()
    assert area == pytest.approx(2400, rel=1e-4)
    assert ("gap" in notes) == bool(noise)


def test_detail_finer_than_a_gap_stays_as_it_is():
    document = ezdxf.new(units=4)
    for start, end in [*SIDES, ((9, 9), (9.004, 9)), ((9, 9.004), (9.004, 9.004))]:
        document.modelspace().add_line(start, end)
    drawing, _, notes = read(document)
    assert (sorted(drawing.joined().closed), notes) == ([False, False, True], "")


def test_hatches_are_read_only_if_there_is_nothing_else():
    document = ezdxf.new(units=4)
    paths = document.modelspace().add_hatch().paths
    paths.add_polyline_path(CORNERS)
    edges = paths.add_edge_path()
    edges.add_line((5, 10), (15, 10))
    edges.add_arc((10, 10), 5, 180, 360, ccw=False)
    paths.add_edge_path().add_ellipse((30, 20), (6, 0), 0.5)
    edges = paths.add_edge_path()
    edges.add_spline(control_points=[(40, 5), (45, 11), (50, 5)], knot_values=[0, 0, 0, 1, 1, 1], degree=2)
    edges.add_line((40, 5), (50, 5))
    _, area, notes = read(document)
    assert (area, "hatches" in notes) == (pytest.approx(2400 - 12.5 * pi - 18 * pi - 20, rel=1e-6), True)
    document.modelspace().add_circle((0, 0), 1)
    assert read(document)[0].skipped == {"hatches": 1}


def test_a_sheet_is_read_only_if_the_model_has_no_curves():
    document = ezdxf.new(units=4)
    document.modelspace().add_text("A")
    document.layouts.new("Second").add_lwpolyline(CORNERS, close=True)
    drawing, area, notes = read(document)
    assert (area, drawing.skipped, "sheet" in notes) == (2400, {"texts": 1}, True)
    document.modelspace().add_circle((0, 0), 1)
    assert read(document)[0].skipped == {"texts": 1, "objects in paper space": 1}


@pytest.mark.parametrize(
    ("stated", "measurement", "units", "length", "said"),
    [
        (0, 0, {}, 1, "imperial"),
        (0, 1, {}, 1, "mm are taken"),
        (0, 0, {"unit": "in"}, 25.4, ""),
        (6, 1, {"unit": "mm"}, 1, "as asked"),
    ],
)
def test_a_guessed_unit_is_told_and_can_be_given(stated, measurement, units, length, said):
    document = ezdxf.new(units=stated)
    document.header["$MEASUREMENT"] = measurement
    document.modelspace().add_line((0, 0), (1, 0))
    drawing, _, notes = read(document, **units)
    assert (drawing.length(), said in notes, bool(notes)) == (length, True, bool(said))
