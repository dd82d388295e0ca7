import json

import arrangements
import numpy as np
import pytest
import shapely
from areas import circle, grid, polyline, rectangle

from arabesque.geometry import Drawing, GeometryError, Shape, faces

MOVED = [[4.2, -5.6, 100], [5.6, 4.2, -40], [0, 0, 1]]


# The On-Line Encyclopedia of Integer Sequences: A007678, A359046, A358782 and A051890.
@pytest.mark.parametrize(
    ("figure", "n", "count"),
    [("ngon", 12, 444), ("ngon", 30, 21480), ("compass", 6, 186), ("diam", 8, 264), ("ellipses", 4, 25)],
)
def test_a_published_count_holds_wherever_the_figure_lies(figure, n, count):
    drawing = getattr(arrangements, figure)(n)
    shape = Shape.from_arrays(drawing.segments, drawing.arcs, tolerance=1e-9)
    assert len(faces(shape)) == len(faces(drawing.transformed(MOVED), 1e-9)) == count


@pytest.mark.parametrize("figure", ["ngon", "compass", "diam", "ellipses"])
def test_every_published_count_holds(shared, figure):
    cases = json.loads((shared / "cases" / "published.json").read_text()).values()
    (case,) = (case for case in cases if case["figure"] == figure and "regions" in case["counts"])
    counts = [len(faces(getattr(arrangements, figure)(n), 1e-9)) for n, _ in enumerate(case["values"], case["first_n"])]
    assert counts == case["values"]


def test_two_circles_make_a_lens_and_two_lunes_of_arcs():
    found = faces(Drawing.combined([circle(0, 0, 1), circle(1, 0, 1)]))
    lens = 2 * np.pi / 3 - np.sqrt(3) / 2
    assert found.areas == pytest.approx([np.pi - lens, np.pi - lens, lens], rel=1e-12)
    assert [face.to_drawing().counts for face in found] == [(0, 2, 0, 0)] * 3
    assert found[-1].area() == pytest.approx(lens, rel=1e-12)


def test_an_island_is_a_hole_and_a_dead_end_is_nothing():
    found = faces(Drawing.combined([rectangle(0, 0, 10, 10), circle(5, 5, 2), polyline([(0, 1), (2, 1)])]))
    assert found.areas == pytest.approx([100 - 4 * np.pi, 4 * np.pi])
    assert found[0].length() == pytest.approx(40 + 4 * np.pi)


def test_lines_that_miss_by_less_than_the_tolerance_meet():
    drawing = Drawing.combined([grid(1), polyline([(5, 1e-4), (5, 10 - 1e-4)])])
    assert (len(faces(drawing, 1e-4)), len(faces(drawing, 1e-9))) == (2, 1)


@pytest.mark.parametrize("seed", range(12))
def test_random_segments_enclose_what_shapely_finds(seed):
    ends = np.random.default_rng(seed).uniform(0, 6, (25, 2, 2))
    ends = ends.round() if seed % 2 else ends
    ends = ends[(ends[:, 0] != ends[:, 1]).any(axis=1)]
    expected = shapely.area(
        shapely.get_parts(shapely.polygonize([shapely.union_all(shapely.linestrings(ends), grid_size=1e-11)]))
    )
    found = faces(Drawing.from_arrays(ends.reshape(-1, 4)), 1e-9).areas
    assert found[found > 1e-8] == pytest.approx(np.sort(expected[expected > 1e-8])[::-1], abs=1e-8)


def test_too_many_crossings_are_refused_with_a_remedy():
    with pytest.raises(GeometryError, match=r"crossings.*: "):
        faces(grid(6000))
