import numpy as np
import pytest
import shapely

from arabesque.geometry.base.arrays import to_points
from arabesque.geometry.planar.lines import crossing_shares, do_cross, nearest_to_segment
from arabesque.geometry.planar.polygons import first_crossing, winding_numbers


def scattered(seed, shape):
    return np.random.default_rng(seed).normal(size=(*shape, 2)) @ [1, 1j]


def lines(tips):
    return shapely.linestrings(to_points(tips.T))


def test_segments_cross_where_shapelys_do():
    first, second = scattered(0, (2, 2, 500))
    crossing = do_cross(first, second)
    assert (crossing == shapely.crosses(lines(first), lines(second))).all()
    steps = first[1] - first[0]
    points = first[0] + steps * crossing_shares(first[0], steps, second[0], second[1] - second[0])
    theirs = shapely.get_coordinates(shapely.intersection(lines(first), lines(second))[crossing])
    assert to_points(points[crossing]) == pytest.approx(theirs, abs=1e-11)


def test_distances_between_segments_are_shapelys():
    tips = scattered(1, (2, 300))
    assert nearest_to_segment(tips, tips[:, 0])[1] == pytest.approx(
        shapely.distance(lines(tips), lines(tips)[0]), abs=1e-12
    )


@pytest.mark.parametrize("closed", [True, False])
def test_a_polygon_has_a_crossing_unless_shapely_calls_it_simple(closed):
    polygons = scattered(2, (150, 5))
    simple = shapely.is_simple((shapely.linearrings if closed else shapely.linestrings)(to_points(polygons)))
    assert [first_crossing(polygon, closed) is None for polygon in polygons] == simple.tolist()
    assert 10 < simple.sum() < 140


@pytest.mark.parametrize("seed", range(5))
def test_winding_numbers_are_the_turns_that_a_point_sees(seed):
    # On a coarse grid of heights, scan lines pass through vertices and along level sides.
    vertices, points = scattered(seed, (30,)), scattered(seed + 9, (20, 20))
    vertices, points = (z.real + 0.25j * np.round(4 * z.imag) for z in (vertices, points))
    tips = np.array([vertices, np.roll(vertices, -1)])
    angles = np.angle((tips[1] - points[..., None]) / (tips[0] - points[..., None]))
    off_the_sides = np.abs(angles).max(axis=-1) < np.pi - 1e-9
    assert (winding_numbers(tips, points) == np.rint(angles.sum(axis=-1) / (2 * np.pi)))[off_the_sides].all()
    assert off_the_sides.sum() > 300
