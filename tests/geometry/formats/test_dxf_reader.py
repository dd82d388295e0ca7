import io
from itertools import pairwise
from math import pi

import ezdxf
import numpy as np
import pytest
from drawings import box, labels_of, outcome
from ezdxf import disassemble
from scipy.spatial import cKDTree

from arabesque.geometry import GeometryError, Label
from arabesque.geometry.formats.dxf.reader import parse_dxf
from arabesque.geometry.planar.chaining import chains_of_drawing

BELOW = {"extrusion": (0, 0, -1)}


def new(version="R2010", units=4):
    document = ezdxf.new(version)
    document.header["$INSUNITS"] = units
    return document, document.modelspace()


def text_of(document):
    stream = io.StringIO()
    document.write(stream)
    return stream.getvalue()


def read(document):
    return parse_dxf(document.encode(text_of(document)))


def bare(entities):
    """A file with no header, from tags separated by spaces."""
    return "\n".join(f"0 SECTION 2 ENTITIES {entities} 0 ENDSEC 0 EOF".split()).encode()


def add_everything(space):
    space.add_line((0, 0), (3, 1))
    space.add_arc((4, 1), 2, 300, 40, dxfattribs=BELOW)
    space.add_circle((1, 5, 2), 1, dxfattribs={"extrusion": (1, 2, 3)})
    space.add_ellipse((2, 2), (2, 1), 0.4, 5, 1, dxfattribs=BELOW)
    space.add_lwpolyline([(0, 0, 0.5), (2, 0, -2), (2, 3, 0), (1, 4, 1)], "xyb", close=True, dxfattribs=BELOW)
    space.add_polyline2d([(5, 5, -1), (6, 7, 0), (8, 7, 0)], "xyb")
    space.add_open_spline([(0, 0), (1, 3), (4, -1), (5, 2), (7, 0)])
    space.add_spline([(0, 8), (2, 9), (5, 7), (6, 9)])


def test_curves_in_nested_mirrored_and_arrayed_inserts_lie_where_ezdxf_puts_them():
    document, space = new()
    add_everything(document.blocks.new("leaf", base_point=(1, 2)))
    document.blocks.new("twig").add_blockref("leaf", (9, 3), {"rotation": 30, "xscale": -1, **BELOW})
    space.add_blockref("twig", (5, 5), {"rotation": 70, "xscale": 2, "yscale": 2}).grid((2, 3), (40, 50))
    add_everything(space)
    paths = [ezdxf.path.make_path(entity) for entity in disassemble.recursive_decompose(space)]
    theirs = np.array([point.xyz[:2] for path in paths for point in path.flattening(0.001, 16)])
    drawing = read(document)
    curves = [curve for chains in chains_of_drawing(drawing, drawing.paths) for curve in chains.curves()]
    ours = np.concatenate([curve.evaluate(np.linspace(*curve.domain, 3000)) for curve in curves])
    assert cKDTree(ours).query(theirs)[0].max() < 0.02
    assert cKDTree(theirs).query(ours)[0].max() < 4


def test_stretched_insert_turns_a_circle_into_an_ellipse():
    document, space = new()
    document.blocks.new("inner").add_circle((0, 0), 1)
    document.blocks.new("outer").add_blockref("inner", (0, 0), {"xscale": 2, "rotation": 45})
    space.add_blockref("outer", (0, 0), {"xscale": 3})
    assert box(read(document)) == pytest.approx(np.array([-3, -1, 3, 1]) * 2.5**0.5)


def test_rational_spline_keeps_its_knots_and_weights():
    document, space = new()
    points, weights, knots = [(0, 0), (1, 3), (4, -1), (5, 2), (7, 0)], [1, 4, 0.3, 2, 1], [0] * 4 + [0.2] + [1] * 4
    judge = space.add_rational_spline(points, weights, 3, knots).construction_tool()
    t = np.linspace(0, 1, 9)
    assert read(document).curves[0].evaluate(t) == pytest.approx(np.array([p.xyz[:2] for p in judge.points(t)]))


@pytest.mark.parametrize("tangents", [{}, {"start_tangent": (0, 2, 0), "end_tangent": (1, -1, 0)}])
def test_spline_through_fit_points_is_the_one_that_ezdxf_draws(tangents):
    document, space = new()
    judge = space.add_spline([(0, 0), (1, 3), (7, -1), (8, 2), (9, 0)], dxfattribs=tangents).construction_tool()
    theirs = [[point.xyz[:2] for point in piece] for piece in judge.bezier_decomposition()]
    assert read(document).cubics == pytest.approx(np.array(theirs), abs=1e-9)


def test_closed_spline_through_fit_points_has_no_corner():
    document, space = new()
    space.add_spline([(1, 0), (0, 1), (-1, 0), (0, -1)]).closed = True
    drawing = read(document)
    assert drawing.paths.closed.tolist() == [True]
    assert box(drawing) == pytest.approx([-1, -1, 1, 1], abs=1e-6)


@pytest.mark.parametrize(("units", "millimetres"), [(0, 1), (1, 25.4), (2, 304.8), (5, 10), (6, 1000), (13, 1e-3)])
def test_units_give_the_size(units, millimetres):
    document, space = new(units=units)
    space.add_line((0, 0), (3, 4))
    assert read(document).length() == pytest.approx(5 * millimetres)


@pytest.mark.parametrize("markers", [("", ""), ("100 AcDbEntity", "100 AcDbPolyline")])
def test_polyline_in_a_file_with_no_header_stays_closed(markers):
    data = bare("0 LWPOLYLINE {} 8 Cut {} 90 2 70 1 10 0 20 0 42 1 10 2 20 0".format(*markers))
    drawing = parse_dxf(data)
    assert drawing.length() == pytest.approx(pi + 2)
    assert set(labels_of(drawing)) == {Label("Cut")}


def test_damage_that_bears_on_no_curve_is_passed_over():
    table = b"0\nSECTION\n2\nTABLES\n0\nTABLE\n2\nLAYER\n0\nLAYER\n70\n0\n0\nENDTAB\n0\nENDSEC\n"
    data = bare("0 VIEWPORT 67 1 0 LINE 5 ? 10 0 20 0 11 3 21 4").replace(b"?", b"")
    assert parse_dxf(table + data + b"\nmail footer\nEOF").length() == 5


@pytest.mark.parametrize("table", ["Layer", "Linetype", "TextStyle", "Viewport", "RegApp", "Block"])
def test_table_entries_that_lack_their_marker_keep_the_layers(table):
    document, space = new()
    document.layers.add("Cut", color=1)
    document.blocks.new("b").add_line((0, 0), (3, 4))
    space.add_blockref("b", (0, 0), {"layer": "Cut"})
    text, marker = text_of(document), f"100\nAcDb{table}TableRecord\n"
    assert marker in text
    drawing = parse_dxf(text.replace(marker, "").encode())
    assert drawing.length() == 5 and labels_of(drawing) == [Label("Cut", "#ff0000")]


def test_loose_entities_are_joined_into_a_closed_path():
    document, space = new()
    space.add_line((1, 0), (0, 0))
    space.add_line((0, 1), (0, 0))
    space.add_arc((0, 0), 1, 0, 90)
    assert read(document).paths.closed.tolist() == [True]


def test_labels_follow_layers_and_blocks():
    document, space = new()
    document.layers.add("Cut", color=1)
    block = document.blocks.new("b")
    for y, attributes in enumerate([{}, {"color": 0}, {"layer": "Own", "true_color": 0x123456}]):
        block.add_line((0, y), (1, y), attributes)
    space.add_blockref("b", (0, 0), {"layer": "CUT", "color": 5})
    assert labels_of(read(document)) == [Label("Cut", "#ff0000"), Label("Cut", "#0000ff"), Label("Own", "#123456")]


def test_what_is_left_out_is_counted():
    document, space = new()
    document.layers.add("off").off()
    document.layers.add("frozen").freeze()
    document.add_xref_def("other.dxf", "other")
    document.blocks.new("b").add_text("A")
    space.add_blockref("b", (0, 0)).grid((2, 2), (1, 1))
    space.add_blockref("other", (0, 0))
    space.add_hatch()
    for attributes in ({"layer": "off"}, {"layer": "frozen"}, {"invisible": 1}, {}):
        space.add_line((0, 0, 0), (3, 4, 9), attributes)
    document.paperspace().add_circle((0, 0), 1)
    drawing = read(document)
    once = ["hatches", "references outside the file", "objects in paper space", "depths in 3D"]
    assert (drawing.length(), drawing.skipped) == (5, {"texts": 4, "hidden elements": 3} | dict.fromkeys(once, 1))


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_any_version_encoding_and_line_end_give_the_same_drawing(version):
    document, space = new(version)
    space.add_circle((0, 0), 2, {"layer": "Été"})
    text, binary = text_of(document), io.BytesIO()
    document.write(binary, fmt="bin")
    files = [
        text.replace("\n", end).encode(code) for code in ("utf-8-sig", "utf-16", "cp1252") for end in ("\r\n", "\r")
    ]
    for drawing in map(
        parse_dxf, [*files, binary.getvalue(), text.replace("\n", " \n").encode(), b"\n" + text.encode() + b"\n\x1a"]
    ):
        assert (drawing.length(), labels_of(drawing)) == (pytest.approx(4 * pi), [Label("Été")])


def test_file_cut_off_anywhere_is_refused():
    document, space = new()
    add_everything(space)
    data = text_of(document).encode()
    for end in range(10, len(data) - 2, 499):
        with pytest.raises(GeometryError, match="cut off"):
            parse_dxf(data[:end])


@pytest.mark.parametrize(
    ("levels", "grid", "last", "cause"),
    [(2, 1, "b0", "loop"), (3, 30_000, "leaf", "limit is 2,000,000"), (70, 1, "leaf", "limit of 64")],
)
def test_endless_inserts_are_refused(levels, grid, last, cause):
    document, space = new()
    document.blocks.new("leaf").add_line((0, 0), (1, 0))
    names = [*(f"b{k}" for k in range(levels)), last]
    for outer, inner in pairwise(names):
        document.blocks.new(outer).add_blockref(inner, (0, 0)).grid((grid, grid), (1, 1))
    space.add_blockref("b0", (0, 0))
    with pytest.raises(GeometryError, match=cause):
        read(document)


@pytest.mark.parametrize("value", ["nan", "inf", "1,5,0"])
@pytest.mark.parametrize("tags", ["CIRCLE 10 0 20 0 40", "ARC 10 0 20 0 40 1 50", "LINE 10 0 20 0 11 1 21"])
def test_what_is_no_finite_number_is_refused(tags, value):
    with pytest.raises(GeometryError):
        parse_dxf(bare(f"0 {tags} {value}"))


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_damaged_files_give_a_drawing_or_a_refusal():
    document, space = new()
    add_everything(space)
    lines = text_of(document).partition("ENTITIES\n")[2].partition("  0\nENDSEC")[0].split()
    random, drawings = np.random.default_rng(0), []
    for _ in range(200):
        mutant = list(lines)
        for at in random.integers(len(lines), size=2) | 1:
            mutant[at] = random.choice(["0", "-1", "1e308", "1e-308", "nan", "99999", "x", "3"])
        drawings.append(outcome(parse_dxf, bare(" ".join(mutant))))
    assert 20 < drawings.count(None) < 180
    assert all(np.isfinite(box(drawing)).all() for drawing in drawings if drawing is not None)


def test_decimal_commas_are_read_and_names_keep_theirs():
    drawing = parse_dxf(bare("0 LINE 8 a,b 10 0,5 20 0,0 11 3,5 21 4,25"))
    assert (drawing.segments.tolist(), drawing.labels[0].layer) == ([[0.5, 0, 3.5, 4.25]], "a,b")


@pytest.mark.parametrize("end", ["6.28319", "6.2832", "6.283185"])
def test_an_ellipse_that_ends_at_a_rounded_turn_is_whole(end):
    drawing = parse_dxf(bare(f"0 ELLIPSE 10 0 20 0 11 2 21 0 40 0.5 41 0 42 {end}"))
    assert drawing.arcs == pytest.approx(np.array([[0, 0, 2, 1, 0, 0, 2 * pi]]))
