import numpy as np
import pytest
from scipy.sparse import coo_array, csgraph

from arabesque.geometry.base.grouping import argmax_by_group, components, runs, united


@pytest.mark.parametrize("gaps", [0.5, np.full(6, 0.5)])
def test_runs_split_at_wide_steps_and_between_groups(gaps):
    assert runs(np.array([0.8, 0, 0.4, 2, 0.1, 9]), np.array([0, 0, 0, 0, 1, 1]), gaps).tolist() == [0, 0, 0, 1, 2, 3]


def test_the_first_of_the_greatest_is_taken_and_an_empty_group_has_none():
    assert argmax_by_group(np.array([1.0, 5, 5, -2]), np.array([0, 0, 0, 2]), 3).tolist() == [1, -1, 3]


@pytest.mark.parametrize("seed", range(5))
def test_components_are_scipys(seed):
    first, second = np.random.default_rng(seed).integers(300, size=(2, 200))
    theirs = csgraph.connected_components(coo_array((np.ones(200), (first, second)), (300, 300)), directed=False)[1]
    assert (components(300, first, second) == np.unique(theirs, return_index=True)[1][theirs]).all()


def test_intervals_unite_within_a_group_only():
    groups, starts, ends = united(np.array([0, 0, 0, 1]), np.array([2.0, 0, 5, 1]), np.array([3.0, 2, 6, 9]))
    assert (groups.tolist(), starts.tolist(), ends.tolist()) == ([0, 0, 1], [0, 5, 1], [3, 6, 9])
