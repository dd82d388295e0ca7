"""The shared cases, as given, moved, redrawn in pieces, and as a drawing program would have saved them."""

import json

import numpy as np
import pytest
from figures import as_cubics, circle, conics, count, lines, moved, polygon, random_map, redrawn, together

from arabesque.geometry import Drawing, Rule, Shape, read_drawing


def as_given(arrays, rng):
    return Shape.from_arrays(**arrays)


def in_pieces(arrays, rng):
    return Shape.from_arrays(**redrawn(arrays, rng))


def as_float32_cubics(arrays, rng):
    arrays = redrawn(together(arrays), rng)
    cubics = as_cubics(arrays["arcs"]).astype(np.float32)
    return Shape.from_drawing(Drawing.from_arrays(arrays["segments"].astype(np.float32), cubics=cubics))


def as_rounded_cubics(arrays, rng):
    arrays = together(arrays)
    step = 4e-5 * (Drawing.from_arrays(**arrays).size() or 1)
    segments, cubics = (np.round(part / step) * step for part in (arrays["segments"], as_cubics(arrays["arcs"])))
    return Shape.from_drawing(Drawing.from_arrays(segments, cubics=cubics))


WAYS = [as_given, in_pieces, as_float32_cubics, as_rounded_cubics]


@pytest.mark.parametrize("drawn", WAYS)
def test_every_count_holds(shared, drawn):
    rng, counts, expected = np.random.default_rng(5), {}, {}
    for case in json.loads((shared / "cases" / "matches.json").read_text()):
        if drawn is as_float32_cubics and case["name"] == "far_from_origin":
            continue
        design, transforms = case["design"], case["transforms"]
        if drawn is not as_given:
            design = moved(design, random_map(rng, transforms, 1e-3 if case["name"] == "tiny" else 5))
        counts[case["name"]] = count(drawn(case["pattern"], rng), drawn(design, rng), transforms)
        expected[case["name"]] = case["count"]
    assert counts == expected


@pytest.mark.parametrize("drawn", WAYS)
def test_every_derivation_holds(shared, drawn):
    rng = np.random.default_rng(6)
    for case in json.loads((shared / "cases" / "rules.json").read_text()):
        design = drawn(moved(case["design"], random_map(rng, "isometry")), rng)
        rule = Rule(drawn(case["left"], rng), drawn(case["right"], rng), case["transforms"])
        for _ in range(case["steps"]):
            design = rule.apply(design)
        assert (len(design.segments), len(design.arcs)) == (case["segments"], case["arcs"]), case["name"]
        assert design.length() == pytest.approx(case["length"], rel=1e-9 if drawn in WAYS[:2] else 1e-3)


SPOKE = polygon((0, 17.5), (0.6, 7), (0, 2), (-0.6, 7))


def test_the_wheel_of_the_indian_flag_has_24_spokes_and_27_circles(shared):
    flag = Shape.from_drawing(read_drawing(shared / "files" / "svg" / "flagicons-in.svg"))
    assert count(lines(SPOKE), flag) == 24
    assert count(conics(circle()), flag) == 24 + 3


def test_the_spokes_survive_rounding_to_a_hundredth_of_a_millimetre(shared):
    flag = read_drawing(shared / "files" / "svg" / "flagicons-in.svg")
    rounded = Drawing.from_arrays(flag.segments.round(2), cubics=as_cubics(flag.arcs).round(2))
    assert count(lines(SPOKE), Shape.from_drawing(rounded)) == 24


def test_the_flower_icon_has_four_petals(shared):
    flower = Shape.from_drawing(read_drawing(shared / "files" / "svg" / "lucide-flower.svg"))
    assert count(conics(circle(sweep=1.5 * np.pi)), flower) == "indeterminate"
    assert count(conics(circle(sweep=1.5 * np.pi)), flower, scale=(1, None)) == 4
