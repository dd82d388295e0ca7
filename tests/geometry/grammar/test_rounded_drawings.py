"""Drawings with rounded numbers, slivers and near misses. The copies are planted, so the counts are known."""

import json

import numpy as np
import pytest
from artwork import blob, found_in, has_itself, path_data, scattered, svg
from figures import count, grid, lines, motion, moved, polygon, square

from arabesque.geometry import Drawing, Rule, Shape, find_matches, read_drawing
from arabesque.geometry.planar.rounding import rounding_of

# Each is about 4 mm across.
MOTIFS = {
    "kite": "M{0} L{1.3+1j} {4} {1.3-1j} Z",
    "square": "M{0} L{3} {3+3j} {3j} Z",
    "arch": "M{0} L{2.5} {2.5+2.5j} A1.25,1.25 0 0 1 {2.5j} Z",
    "leaf": "M{0} C{1+1.5j} {2.5+0.4j} {4} C{3-1.2j} {1.5+0.3j} {0} Z",
    "window": "M{0} C{0.2+0.8j} {0.2+1.7j} {2.5j} L{3+3.2j} C{3.3+2j} {3.3+0.6j} {3-0.7j} Z",
}


def copies(folder, template, number, seed=0, decimals=2):
    places = scattered(number, np.random.default_rng(seed))
    return svg(folder / "copies.svg", [path_data(template, place, decimals) for place in places])


def random_outline(rng):
    """A closed path of straight and curved sides round a random blob."""
    rows = blob(rng, rng.integers(3, 7))
    rows[:, 1:3] += rng.choice([0, 0.3]) * rng.normal(size=(len(rows), 2))
    sides = [f"L{{{d}}}" if rng.random() < 0.4 else f"C{{{b}}} {{{c}}} {{{d}}}" for _, b, c, d in rows]
    return f"M{{{rows[0, 0]}}} {' '.join(sides)} Z"


@pytest.mark.parametrize("name", MOTIFS)
def test_a_hundred_turned_copies_with_two_decimals_are_a_hundred(name, tmp_path):
    drawing = copies(tmp_path, MOTIFS[name], 100)
    exact = svg(tmp_path / "exact.svg", [path_data(MOTIFS[name], lambda z: z, 2)])
    assert len(found_in(drawing, 37)) == count(Shape.from_drawing(exact), Shape.from_drawing(drawing)) == 100


@pytest.mark.parametrize("seed", range(6))
def test_every_copy_finds_all_at_every_tolerance_and_slivers_change_nothing(seed, tmp_path):
    rng = np.random.default_rng(seed)
    template = random_outline(rng)
    drawing = copies(tmp_path, template, 12, seed, 2 + seed % 2)
    for number, tolerance in zip(rng.permutation(12), [None, None, 5e-4, 3e-3, 0.02], strict=False):
        matches = found_in(drawing, number, tolerance)
        assert len(matches) == 12 and has_itself(matches), (template, tolerance)
    with_slivers = copies(tmp_path, template.replace("} ", "} l0.0002,0.0001 ", 1), 12, seed, 2 + seed % 2)
    assert len(found_in(with_slivers, 0)) == 12


def test_a_looser_tolerance_only_adds_matches_in_a_crowd(tmp_path):
    rng = np.random.default_rng(1)
    shapes = [MOTIFS["kite"].replace("{4}", f"{{{4 + 0.03 * k * k}}}") for k in range(8)] * 2
    drawing = svg(tmp_path / "a.svg", [path_data(d, p, 3) for d, p in zip(shapes, scattered(16, rng, 2), strict=True)])
    counts = [len(found_in(drawing, 0, tolerance)) for tolerance in (1e-5, 2e-4, 1e-3, 4e-3, 0.01)]
    assert counts == sorted(counts) and counts[1] == 2 < counts[-1]


@pytest.mark.parametrize("side", [1, 4, 10, 100])
@pytest.mark.parametrize("turn", [0, 0.5])
def test_in_an_exact_drawing_an_oblong_is_a_near_miss_of_a_square(side, turn):
    oblong = polygon((2, 0), (3.01, 0), (3.01, 1), (2, 1))
    rows = moved({"segments": np.vstack([square(), oblong, polygon((5, 0), (7, 0), (6, 3))])}, motion(turn, scale=side))
    pattern, design = (Shape.from_drawing(Drawing.from_arrays(part)) for part in (square(), rows["segments"]))
    matches = find_matches(pattern, design)
    assert (len(matches), len(matches.near), count(pattern, design, near=True)) == (1, 1, 2)
    assert matches.near.scales == pytest.approx([1.005 * side], rel=1e-3)


@pytest.mark.parametrize(("ratio", "near"), [(1.005, 1), (1.05, 1), (1.2, 0)])
def test_a_near_miss_is_off_by_two_percent_at_most(ratio, near):
    """The best square lies (ratio − 1) / 4 from each side, and √2 times that from each corner."""
    matches = find_matches(lines(square()), lines(polygon((0, 0), (ratio, 0), (ratio, 1), (0, 1))))
    assert (len(matches), len(matches.near)) == (0, near)


def test_near_misses_that_are_taken_in_are_erased_whole():
    design = lines(square(), polygon((2, 0), (3.03, 0), (3.03, 1), (2, 1)), [[2.5, -1, 2.5, 2]])
    assert Rule(lines(square()), Shape.from_arrays(), near=True).apply(design) == lines([[2.5, -1, 2.5, 2]])


def test_rounded_arches_are_replaced_whole(tmp_path):
    drawing = copies(tmp_path, MOTIFS["arch"], 30)
    left, design = Shape.from_drawing(drawing.of_paths(np.array([3]))), Shape.from_drawing(drawing)
    result = Rule(left, Shape.from_arrays(points=[np.mean(left.bounds(), axis=0)])).apply(design)
    assert len(result) == len(result.points) == 30


@pytest.mark.parametrize(("scale", "kind"), [(1, np.float64), (25.4 / 96, np.float64), (1e-3, np.float32)])
def test_the_step_of_rounding_shows_in_any_unit_and_through_float32(scale, kind, tmp_path):
    segments = (copies(tmp_path, MOTIFS["kite"], 30).segments * scale + 0.1234567 * scale).astype(kind)
    assert rounding_of(Drawing.from_arrays(segments)).noise == pytest.approx(0.01 * scale, rel=1e-3)


def test_without_the_allowance_rounded_copies_are_near_misses(tmp_path):
    drawing = copies(tmp_path, MOTIFS["kite"], 30)
    motif = drawing.of_paths(np.array([0]))
    matches = find_matches(*(Shape.from_drawing(each, rounding=False) for each in (motif, drawing)))
    assert len(matches) < 30 == len(matches) + len(matches.near)


def test_the_shared_cases_of_finding_hold(shared, cli):
    folder = shared / "cases" / "finding"
    for name, case in json.loads((folder / "expected.json").read_text()).items():
        flags = ["--tolerance", case["tolerance"]] if "tolerance" in case else []
        output = cli("find", folder / f"{name}-motif.svg", folder / f"{name}.svg", "--json", *flags)[1]
        assert (name, json.loads(output)["count"], json.loads(output)["near"]) == (name, case["count"], 0)


@pytest.mark.once
def test_every_closed_path_of_the_public_files_finds_itself(shared):
    tried = 0
    for path in sorted([*shared.glob("files/svg/*"), *shared.glob("files/dxf/*")]):
        drawing = read_drawing(path)
        design = Shape.from_drawing(drawing)
        closed = np.flatnonzero(drawing.joined().closed)
        for number in closed[:: len(closed) // 4 + 1]:
            motif = Shape.from_drawing(drawing.of_paths(number[None]))
            assert has_itself(find_matches(motif, design, labels="none")), (path.name, number)
            tried += 1
    assert tried > 40


def test_every_square_of_a_large_rounded_grid_is_found():
    design = Drawing.from_arrays(moved({"segments": grid(26)}, motion(0.5, scale=3))["segments"].round(2))
    assert count(lines(square()), Shape.from_drawing(design)) == sum(k * k for k in range(27))
