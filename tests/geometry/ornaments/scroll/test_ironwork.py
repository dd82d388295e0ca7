import csv
from dataclasses import replace

import numpy as np
import pytest
import shapely
import trimesh
from ironwork import centre_lines, filled

from arabesque.geometry import Circles, Drawing, GeometryError, Region, cut_list, scroll, write_cut_list, write_mesh
from arabesque.geometry.ornaments.scroll.design import Scroll
from arabesque.geometry.ornaments.scroll.enclosure import Enclosure
from arabesque.geometry.ornaments.scroll.growing.sowing import grow
from arabesque.geometry.ornaments.scroll.iron.bars import section_of, whole_mesh
from arabesque.geometry.ornaments.scroll.presets import preset_circles, preset_outline
from arabesque.geometry.ornaments.scroll.settling import settle_what_can_be
from arabesque.geometry.parameters.scroll import GROWN, STYLES, WROUGHT, GrowthParameters, ScrollParameters

PANEL = Region.box(-450, 450, -750, 750).to_drawing()
DISC = Drawing.from_arrays(arcs=[(0, 0, 400, 400, 0, 0, 2 * np.pi)])


def gate(**changes):
    style = replace(STYLES["gate"], **changes)
    return Scroll.through(preset_circles("gate"), style, Enclosure.inside(preset_outline("gate")))


@pytest.mark.parametrize("collars", [True, False])
def test_the_gate_is_one_piece_of_its_stated_size(collars):
    shape = filled(gate(collars=collars).outlines())
    assert shape.geom_type == "Polygon"
    assert shape.bounds == pytest.approx((-450, -750, 450, 750), abs=1e-6)


def test_the_gates_bars_touch_the_frame_at_the_given_points_and_never_enter_it():
    lines = centre_lines(gate())
    bars = shapely.union_all([line.buffer(6, 64, cap_style="flat") for line in lines])
    assert bars.bounds == pytest.approx((-420, -720, 420, 720), abs=0.01)
    for x, y in [(420, 330), (420, 618), (318, 720), (420, 74), (6, 720)]:
        assert all(bars.boundary.distance(shapely.Point(a * x, b * y)) < 0.01 for a in (1, -1) for b in (1, -1))


def test_the_gates_cut_list_sums_to_its_strokes(tmp_path):
    made = gate()
    write_cut_list(tmp_path / "list.csv", made)
    rows = list(csv.DictReader((tmp_path / "list.csv").read_text().splitlines()))
    lengths = [line.length for line in centre_lines(made, 1e-4)]
    assert [float(row["length_mm"]) for row in rows] == pytest.approx(lengths, abs=0.005)
    assert sum(bar.length for bar in cut_list(made)) == pytest.approx(sum(lengths), abs=0.02)
    assert [int(row["bar"]) for row in rows] == list(range(1, 13))
    assert {(row["section"], row["width_mm"], row["depth_mm"]) for row in rows} == {("flat", "12.00", "25.00")}
    assert all(lengths[int(row["same_as"]) - 1] == pytest.approx(float(row["length_mm"]), abs=0.01) for row in rows)


@pytest.mark.parametrize("taper", [0, 0.7])
def test_a_held_circle_touches_a_round_frame_and_its_neighbour_with_the_bars_edge(taper):
    rows = [(-250, 10, 90), (20, 120, 110), (-180, -200, 70), (60, -130, 80)]
    circles = Circles.from_arrays(rows, [-1, 0, -1, 2], touches=["frame", None, None, 1])
    made = scroll(circles, outline=DISC, width=14, taper=taper, volutes="all")
    bars = []
    for stroke, length in enumerate(made.strokes.lengths):
        distances = np.linspace(0, length, 6000)
        which = np.full(len(distances), stroke)
        bars.append((made.strokes.at(which, distances)[0], made.taper.at(which, distances) / 2))
    assert (np.abs(bars[0][0]) + bars[0][1]).max() == pytest.approx(400, abs=0.01)
    gaps = np.abs(bars[0][0][::3, None] - bars[1][0][::3]) - bars[0][1][::3, None] - bars[1][1][::3]
    assert gaps.min() == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize(
    ("radius", "touch", "words"),
    [
        (450, "frame", "cannot meet its contact"),
        (50, 2, "cannot touch itself"),
        (50, "image", "no such image"),
        (50, 9, "missing"),
    ],
)
def test_a_contact_that_cannot_be_met_names_its_circle_and_the_rest_stays(radius, touch, words):
    rows = [(-200, 0, 60), (0, 100, 50), (100, -150, radius)]
    circles = Circles.from_arrays(rows, [-1, 0, -1], touches=[None, None, touch], names=["a", "b", "c"])
    _, kept, faults = settle_what_can_be(circles, ScrollParameters(width=10), Enclosure.inside(DISC))
    assert kept.tolist() == [0, 1]
    assert faults[2].startswith("Circle c ") and words in faults[2]


@pytest.mark.parametrize(("outline", "symmetry", "roots"), [(PANEL, "x", [(0, -750)]), (DISC, "radial", [])])
def test_growing_in_touch_gives_one_piece_inside_the_outline(outline, symmetry, roots):
    region, style = Enclosure.inside(outline), replace(WROUGHT, symmetry=symmetry, sectors=5, width=12, frame=25)
    made = Scroll.through(*grow(region, GrowthParameters(2, touch=True), style, roots), region)
    shape = filled(made.outlines(), 0.02)
    assert shape.geom_type == "Polygon"
    assert filled(outline).buffer(0.05).contains(shape)
    assert len(made.fittings) >= 10
    for x, y in roots:
        assert min(line.distance(shapely.Point(x, y + 25)) for line in centre_lines(made, 0.1)) <= 6.01


def test_a_roundel_touches_a_frame_that_is_only_nearly_round():
    quarter = 400 * np.array([1, 1 + 0.5523j, 0.5523 + 1j, 1j]) * 1j ** np.arange(4)[:, None]
    region = Enclosure.inside(Drawing.from_arrays(cubics=np.dstack([quarter.real, quarter.imag])))
    style = replace(WROUGHT, symmetry="radial", sectors=5, width=8, frame=25)
    made = Scroll.through(*grow(region, GrowthParameters(1, touch=True), style), region)
    assert filled(made.outlines(), 0.02).geom_type == "Polygon"


def test_a_wide_bar_that_is_grown_stays_inside():
    region = Enclosure.inside(PANEL)
    made = Scroll.through(*grow(region, GrowthParameters(3), replace(GROWN, width=30, taper=0, leaves="none")), region)
    assert shapely.box(-450, -750, 450, 750).contains(shapely.MultiLineString(centre_lines(made, 0.02)).buffer(14.97))


TRIANGLE = Drawing.from_arrays(segments=[(0, 0, 2, 0), (2, 0, 1, 3), (1, 3, 0, 0)])


@pytest.mark.parametrize(
    ("section", "shape", "area"),
    [("round", None, 9 * np.pi), ("square", None, 36), ("flat", None, 120), ("round", TRIANGLE, 27)],
)
def test_a_bars_volume_is_its_section_times_its_length(section, shape, area, tmp_path):
    made = scroll([(0, 0, 40), (150, 0, 40)], width=6, taper=0, turns=0.5, section=section, depth=20)
    write_mesh(tmp_path / "bar.stl", whole_mesh(made, shape and section_of(Region.from_drawing(shape))))
    body = trimesh.load(tmp_path / "bar.stl")
    assert body.is_watertight
    assert body.volume == pytest.approx(area * centre_lines(made)[0].length, rel=0.03 if section == "round" else 0.003)


@pytest.mark.parametrize(("outline", "frame", "words"), [(None, 5, "has none"), (DISC, 500, "fills the whole")])
def test_a_frame_needs_room(outline, frame, words):
    with pytest.raises(GeometryError, match=words):
        scroll([(0, 0, 40), (150, 0, 40)], outline=outline, frame=frame).outlines()
