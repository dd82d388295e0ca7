import numpy as np
import pytest
import shapely

from arabesque.geometry.planar.elements import Segments
from arabesque.geometry.planar.spatial import Index, boxes_round, overlapping_discs


def scattered(random, count):
    return random.uniform(0, 100, count) + 1j * random.uniform(0, 100, count)


def pairs_in(batches):
    return sorted(pair for one, other, *_ in batches for pair in zip(one.tolist(), other.tolist(), strict=True))


@pytest.mark.parametrize("count", [0, 1, 7, 3000])
def test_the_index_gives_each_pair_of_boxes_that_meet_once_as_shapelys_tree_does(count):
    random = np.random.default_rng(count)
    boxes, queries = (boxes_round(scattered(random, n), random.lognormal(-1, 1.5, n)) for n in (count, 800))
    theirs = shapely.STRtree(shapely.box(*boxes)).query(shapely.box(*queries))
    assert pairs_in(Index(boxes).near(queries)) == pairs_in([theirs])


def test_a_window_of_keys_wraps_round():
    index = Index(boxes_round(np.zeros(4, complex), 1.0), np.array([0.01, 0.5, 0.97, 0.9]))
    assert pairs_in(index.near(boxes_round(np.zeros(1, complex), 1.0), np.array([0.99]), 0.05)) == [(0, 0), (0, 2)]


def test_long_segments_are_found_wherever_they_pass():
    random = np.random.default_rng(1)
    segments, queries = Segments.between(*scattered(random, (2, 400))), boxes_round(scattered(random, 4000), 0.2)
    tree = shapely.STRtree(shapely.linestrings(segments.rows.reshape(-1, 2, 2)))
    assert set(pairs_in(segments.index.near(queries))) >= set(
        pairs_in([tree.query(shapely.box(*queries), "intersects")])
    )


@pytest.mark.parametrize("count", [0, 500])
def test_discs_overlap_where_their_centres_are_nearer_than_their_radii(count):
    random = np.random.default_rng(2)
    centres, others = scattered(random, 300), scattered(random, count)
    radii, other_radii = random.uniform(0, 3, 300), random.lognormal(0, 1, count)
    expected = np.nonzero(np.abs(centres[:, None] - others) < radii[:, None] + other_radii)
    assert pairs_in(overlapping_discs(centres, radii, others, other_radii)) == pairs_in([expected])
