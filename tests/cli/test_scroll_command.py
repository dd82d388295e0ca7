from pathlib import Path

import ezdxf
import numpy as np
import pytest
import shapely
import svgelements

from arabesque.geometry import read_drawing, transition

PAIR = "x,y,radius,parent\n0,0,10,\n30,0,10,0\n"
# Ten times the length, by quadrature, of the S between unit circles 3 apart.
LENGTH = 41.750336255


def table(text):
    Path("circles.csv").write_text(text)
    return "circles.csv"


def drawing(name, width, height, content):
    Path(name).write_text(f'<svg width="{width}mm" height="{height}mm" viewBox="0 0 {width} {height}">{content}</svg>')


def svg_paths(name):
    return [each for each in svgelements.SVG.parse(name, ppi=25.4).elements() if isinstance(each, svgelements.Path)]


@pytest.mark.parametrize(("flags", "degree", "error"), [(["--dxf", "exact"], 5, 1e-5), ([], 3, 1e-4)])
def test_dxf_holds_the_exact_quintics_only_on_request(cli, flags, degree, error):
    assert cli("scroll", table(PAIR), "--turns", 0, *flags, "-o", "s.dxf")[0] == 0
    (spline,) = ezdxf.readfile("s.dxf").modelspace()
    assert spline.dxf.degree == degree
    points = [point.vec2 for point in spline.construction_tool().approximate(4000)]
    assert shapely.LineString([tuple(point) for point in points]).length == pytest.approx(LENGTH, abs=error)


def test_step_holds_the_exact_quintics(cli):
    pytest.importorskip("OCP")
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps
    from OCP.STEPControl import STEPControl_Reader

    assert cli("scroll", table(PAIR), "--turns", 0, "-o", "s.step")[0] == 0
    reader, measured = STEPControl_Reader(), GProp_GProps()
    reader.ReadFile("s.step")
    reader.TransferRoots()
    BRepGProp.LinearProperties_s(reader.OneShape(), measured)
    assert measured.Mass() == pytest.approx(LENGTH, abs=1e-5)


@pytest.mark.parametrize(("tolerance", "most"), [(0.02, 4), (1e-4, 20)])
def test_svg_has_few_cubics_within_the_tolerance(cli, tolerance, most):
    cli("scroll", table(PAIR), "--turns", 0, "--tolerance", tolerance, "-o", "s.svg")
    (path,) = svg_paths("s.svg")
    assert {type(segment) for segment in path[1:]} == {svgelements.CubicBezier}
    assert len(path) - 1 <= most
    cubics = read_drawing("s.svg").cubics
    exact = transition((0, 0, 10), (30, 0, 10))
    middles = np.array([1, 3, 3, 1]) / 8 @ cubics - cubics[0, 0] + exact.points[0]
    assert shapely.distance(shapely.LineString(exact.sample(1e-6)), shapely.points(middles)).max() < tolerance


def test_a_width_gives_a_filled_outline(cli):
    cli("scroll", table(PAIR), "--turns", 0, "--width", 2, "--taper", 0, "-o", "s.svg")
    (path,) = svg_paths("s.svg")
    assert path.fill == "black"
    assert read_drawing("s.svg").length() == pytest.approx(2 * LENGTH + 2 * np.pi, rel=1e-3)


def test_a_preset_saved_as_a_table_draws_the_same_strokes(cli):
    style = "--turns", 2, "--shrink", 0.5, "--volutes", "all", "--eye", 0, "--leaves", "none"
    cli("scroll", "--preset", "running-border", "--repeats", 3, "-o", "border.csv")
    cli("scroll", "--preset", "running-border", "--repeats", 3, *style, "-o", "direct.dxf")
    cli("scroll", "border.csv", *style, "-o", "table.dxf")
    assert read_drawing("table.dxf").length() == pytest.approx(read_drawing("direct.dxf").length(), rel=1e-10)


def test_grow_fills_an_outline_where_it_stands(cli):
    document = ezdxf.new(units=ezdxf.units.MM)
    document.modelspace().add_circle((500, 300), 50)
    document.saveas("disc.dxf")
    assert cli("scroll", "--grow", "disc.dxf", "--seed", 3, "--symmetry", "xy", "-o", "grown.dxf")[0] == 0
    low, high = read_drawing("grown.dxf").bounds()
    assert (low + high) / 2 == pytest.approx([500, 300], abs=1e-6)
    assert np.all((high - low > 85) & (high - low < 100))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("b,30,0,10,b", "own ancestor"),
        ("b,30,0,10,z", "no circle"),
        ("b,30,0,0,a", "positive"),
        ("b,1,0,20,a", "no transition"),
    ],
)
def test_a_faulty_circle_is_named_and_the_file_is_kept(cli, row, words):
    Path("s.svg").write_text("kept")
    status, _, error = cli("scroll", table(f"id,x,y,radius,parent\na,0,0,10,\n{row}\n"), "-o", "s.svg")
    assert status != 0
    assert "line 3" in error
    assert words in error
    assert Path("s.svg").read_text() == "kept"


@pytest.mark.parametrize(
    "flags",
    [
        [],
        ["--preset", "volute", "--seed", 1],
        ["--preset", "volute", "--repeats", 3],
        ["--preset", "volute", "--tolerance", "nan"],
    ],
)
def test_flags_that_make_no_sense_are_refused(cli, flags):
    status, _, error = cli("scroll", *flags, "-o", "s.svg")
    assert (status, error.count("\n"), Path("s.svg").exists()) == (2, 1, False)


def test_growing_reports_what_the_outline_file_holds_besides_curves(cli):
    Path("panel.svg").write_text('<svg><rect width="90" height="60"/><text>Gate</text></svg>')
    status, _, message = cli("scroll", "--grow", "panel.svg", "--smallest", 0.8, "--dpi", 96, "-o", "circles.csv")
    assert (status, message) == (0, "arabesque: panel.svg: left out 1 text\n")


@pytest.mark.parametrize("source", [["--grow", "panel.svg", "--symmetry", "x", "--largest", 40], ["--preset", "gate"]])
def test_a_saved_scroll_comes_back_whole(cli, source):
    drawing("panel.svg", 300, 200, '<rect x="20" y="9" width="260" height="180" rx="30"/>')
    for name in ("first.svg", "saved.csv"):
        assert cli("scroll", *source, "-o", name)[0] == 0
    assert cli("scroll", "saved.csv", "-o", "again.svg")[0] == 0
    first, again = ([path.bbox() for path in svg_paths(name)] for name in ("first.svg", "again.svg"))
    assert len(first) > 20
    assert np.array(again) == pytest.approx(np.array(first), abs=1e-3)
    assert np.array(read_drawing("again.svg").bounds()) == pytest.approx(
        np.array(read_drawing("first.svg").bounds()), abs=1e-3
    )


@pytest.mark.parametrize("comment", ["turns = many", "turns = 99", "colour = red", "origin = 1", "outline = M0 0 L1 1"])
def test_a_faulty_comment_in_a_saved_scroll_is_named(cli, comment):
    status, _, error = cli("scroll", table(f"# arabesque {comment}\n{PAIR}"), "-o", "s.svg")
    assert status and "mend or remove the comment" in error and comment.split()[0] in error


def test_a_table_holds_anchors_and_contacts(cli):
    Path("box.svg").write_text(
        '<svg width="200mm" height="100mm" viewBox="0 -100 200 100"><path d="M0 0H200V-100H0z"/></svg>'
    )
    rows = table("id,x,y,radius,parent,direction,touch\nfoot,30,0,0,,90,\ncurl,140,55,30,foot,,frame\n")
    assert (
        cli("scroll", rows, "--inside", "box.svg", "--width", 8, "--taper", 0, "--no-outlines", "-o", "s.dxf")[0] == 0
    )
    low, high = read_drawing("s.dxf").bounds()
    assert [*low, high[1]] == pytest.approx([30, 0, 96], abs=0.3)


def test_a_drawings_lines_are_followed(cli):
    drawing("wave.svg", 200, 100, '<path fill="none" stroke="red" d="M0 50C60 -30 90 130 200 40"/>')
    assert cli("scroll", "--follow", "wave.svg", "--within", 0.3, "-o", "s.svg")[0] == 0
    assert svg_paths("s.svg")[0].length(error=1e-4) == pytest.approx(
        svg_paths("wave.svg")[0].length(error=1e-4), abs=0.6
    )


def test_the_help_states_the_ranges(cli):
    text = " ".join(cli("scroll", "--help")[1].split())
    assert "into its volute (0 to 180;" in text and "largest radius (0.05 to 1;" in text
