import numpy as np
import pytest
from scipy.optimize import brentq

from arabesque.geometry.base.roots import bisect, bisect_integers, false_position, newton

TARGETS = np.random.default_rng(0).uniform(0.1, 50, 200)


def test_bisection_brackets_each_cube_root():
    low, high = bisect(lambda x: x**3 < TARGETS, 0 * TARGETS, 0 * TARGETS + 4, 30)
    assert (low <= np.cbrt(TARGETS)).all() and (np.cbrt(TARGETS) <= high).all()
    assert high - low == pytest.approx(4 / 2**30)


def test_bisecting_integers_is_a_search_of_a_sorted_table():
    table, low = np.arange(101) ** 0.8, np.arange(200) % 20
    found = bisect_integers(lambda k: table[k] < TARGETS, low, low * 0 + 100)
    assert (found == np.searchsorted(table, TARGETS).clip(low, 100)).all()


def test_newton_finds_square_roots_and_stays_within_its_bounds():
    def step_at(x):
        return (x * x - TARGETS) / (2 * x)

    assert newton(step_at, TARGETS * 0 + 1, 1e-9, 30) == pytest.approx(np.sqrt(TARGETS), rel=1e-14)
    assert newton(step_at, TARGETS * 0 + 1, 1e-9, 30, (1, 3)) == pytest.approx(np.sqrt(TARGETS).clip(1, 3))


def test_false_position_agrees_with_brent_and_gives_the_low_end_where_there_is_no_root():
    def falling(x, target=TARGETS):
        return target - x - 0.1 * np.sin(x)

    found = false_position(falling, 0 * TARGETS, 0 * TARGETS + 40, TARGETS, 1e-12, 60)
    expected = [brentq(falling, 0, 40, args=(t,)) if falling(40, t) < 0 else 0 for t in TARGETS]
    assert found == pytest.approx(expected, abs=1e-10)
