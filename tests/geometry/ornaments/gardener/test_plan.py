import re
import subprocess
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
import svgelements
from taut import HEXAGON, SQUARE, TRIANGLE, regular

from arabesque.geometry import (
    Bed,
    Drawing,
    GardenerParameters,
    GeometryError,
    PlanParameters,
    flower,
    stakeout_plan,
    write_plan,
)
from arabesque.geometry.ornaments.gardener.page import round_scale

SVG = "{http://www.w3.org/2000/svg}"


def bed(pins, slack=2000, name="", pin_names=None, **more):
    return Bed.from_pins(np.multiply(pins, 1000), GardenerParameters(slack=slack, **more), name, pin_names)


def layers(plan):
    label = "{http://www.inkscape.org/namespaces/inkscape}label"
    return {group.get(label): group for group in ElementTree.fromstring(plan).findall(f"{SVG}g")}


def words(layer):
    return [text.text for text in layer.iter(f"{SVG}text")]


def stated_scale(plan):
    paper, ground = re.search(r">Scale ([\d.]+):([\d.]+)<", plan).groups()
    return float(ground) / float(paper)


@pytest.mark.parametrize("size", [0.0001, 0.01, 1, 300])
@pytest.mark.parametrize("offset", [0, (512_345, 5_412_345)])
def test_pins_and_curve_are_drawn_at_the_stated_scale_on_a4(size, offset):
    plan = stakeout_plan(bed(np.multiply(TRIANGLE, size) + offset, 2000 * size))
    root, scale = ElementTree.fromstring(plan), stated_scale(plan)
    assert {root.get("width"), root.get("height")} == {"210mm", "297mm"}
    assert sorted(map(float, root.get("viewBox").split()[2:])) == [210, 297]
    dots = np.array([[float(c.get("cx")), -float(c.get("cy"))] for c in layers(plan)["Pins"].iter(f"{SVG}circle")])
    assert (dots - dots[0]) * scale / size / 1000 == pytest.approx(np.array(TRIANGLE), abs=1e-4)
    outline = svgelements.Path(next(layers(plan)["Beds"].iter(f"{SVG}path")).get("d"))
    assert outline.length(error=1e-5) * scale / size == pytest.approx(21507.960, rel=1e-3)
    assert 200 < 21507.960 * size / scale < 550


def test_table_gives_measures_places_and_tape_lengths():
    plan = layers(stakeout_plan(bed([*TRIANGLE, (1, 1)])))
    table = " ".join(words(plan["Table"]))
    assert "Area, m² 1 14.000 2.000 21.508 36.334" in table
    assert "From 1 From 2 1 0.000 0.000 0.000 4.000 2 4.000 0.000 4.000 0.000 3 0.000 3.000 3.000 5.000" in table
    assert table.endswith("4 1.000 1.000 1.414 3.162")
    assert sorted(words(plan["Pins"])) == ["1", "2", "3", "4"]
    assert {"3.000", "4.000", "5.000"} <= set(words(plan["Dimensions"]))


def test_overall_dimensions_of_an_ellipse_are_its_axes():
    assert {"10.000 m", "8.000 m"} <= set(words(layers(stakeout_plan(bed([(-3, 0), (3, 0)], 4000)))["Dimensions"]))


def test_beds_are_lettered_their_pins_numbered_through_and_further_drawings_shown():
    ornament = Drawing.from_curves([flower(500, 150, 200)])
    plan = layers(stakeout_plan([bed(TRIANGLE, name="Roses"), bed(np.add(SQUARE, 9), rings=2)], [ornament]))
    assert sorted(words(plan["Pins"])) == list("1234567")
    assert {"A · Roses", "B"} <= set(words(plan["Table"]))
    assert len(list(plan["Ornament"].iter(f"{SVG}path"))) == 1


@pytest.mark.parametrize(("names", "marks"), [("N E S", "E N S"), ("N N S", "1 2 3"), ("N E Southernmost", "1 2 3")])
def test_pins_keep_their_own_names_if_short_and_distinct(names, marks):
    assert sorted(words(layers(stakeout_plan(bed(TRIANGLE, pin_names=names.split())))["Pins"])) == marks.split()


def test_crowded_numbers_keep_clear_of_each_other_on_larger_paper():
    plan = stakeout_plan(bed(regular(120) * (9, 5)))
    assert "A3, printed at 100%" in plan
    places = [complex(float(t.get("x")), float(t.get("y"))) for t in layers(plan)["Pins"].iter(f"{SVG}text")]
    assert len(places) == 120 and min(abs(a - b) for a, b in combinations(places, 2)) > 3


def test_scatter_of_inner_pins_is_left_out_and_said_to_be():
    pins = np.vstack([SQUARE, np.random.default_rng(0).uniform(0.1, 1.9, (5000, 2))])
    assert "5,000 pins inside the hull are left out." in stakeout_plan(bed(pins))


def test_users_words_stay_text():
    title = '<script>"A & B"</script>'
    assert title in words(layers(stakeout_plan(bed(SQUARE, name=title), [], PlanParameters(title)))["Title"])


@pytest.mark.parametrize(("least", "scale"), [(0.3, 0.5), (0.11, 0.2), (1, 1), (1.1, 2), (7, 10), (21, 25), (100, 100)])
def test_scale_is_the_next_round_one(least, scale):
    assert round_scale(least) == pytest.approx(scale)


@pytest.mark.parametrize(
    ("pins", "parameters", "cause"),
    [
        (HEXAGON, PlanParameters(paper="a4", scale=10), "does not fit on A4 paper at 1:10: use 1:75"),
        (regular(300), PlanParameters(paper="a4"), "does not fit on A4"),
        (regular(20_000), PlanParameters(), "limit is 1,000: use fewer pins"),
        (HEXAGON, PlanParameters(scale=1), "does not fit on A0 paper at 1:1: use 1:[0-9]+$"),
    ],
)
def test_plan_that_does_not_fit_is_refused_and_the_old_one_kept(pins, parameters, cause, tmp_path):
    path = tmp_path / "plan.svg"
    path.write_text("old")
    with pytest.raises(GeometryError, match=cause):
        write_plan(path, bed(pins), [], parameters)
    assert path.read_text() == "old"


@pytest.mark.parametrize("pins", [[(0, 0)], HEXAGON, regular(50) * (30, 2)])
def test_ink_stays_inside_the_margins(pins, program, tmp_path):
    from PIL import Image, ImageOps

    write_plan(tmp_path / "plan.svg", bed(pins, name="Bed " * 40), [], PlanParameters("A long title " * 30))
    command = [program("rsvg-convert"), "-d", "50.8", "-p", "50.8", "plan.svg", "-o", "plan.png"]
    subprocess.run(command, check=True, cwd=tmp_path)
    image = Image.open(tmp_path / "plan.png").convert("L").point(lambda level: 255 * (level > 200))
    assert ImageOps.invert(image).getbbox() == pytest.approx((20, 20, image.width - 20, image.height - 20), abs=2)


@pytest.mark.parametrize(("size", "tinted"), [(300, True), (9000, False)])
def test_flower_in_a_bed_is_tinted_and_a_fence_round_it_is_not(size, tinted):
    moved = [[1, 0, 1000], [0, 1, 1000], [0, 0, 1]]
    ornament = Drawing.from_curves([flower(size, 0.3 * size, 0.4 * size)]).transformed(moved)
    drawn = layers(stakeout_plan(bed(TRIANGLE), [ornament]))["Ornament"]
    assert any(path.get("fill") for path in drawn.iter(f"{SVG}path")) == tinted
