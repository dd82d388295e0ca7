import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull
from taut import loop_length, regular

from arabesque.geometry.ornaments.gardener.hull import Hull

CLOUDS = {
    "square": lambda rng, n: rng.random((n, 2)),
    "normal": lambda rng, n: rng.normal(size=(n, 2)),
    "heavy tails": lambda rng, n: rng.standard_cauchy((n, 2)),
    "ring": lambda rng, n: regular(n) * rng.uniform(0.999, 1, (n, 1)),
    "strip": lambda rng, n: rng.random((n, 2)) @ [[1, 1], [0, 1e-3]],
}


@pytest.mark.parametrize("kind", CLOUDS)
@pytest.mark.parametrize("count", [3, 50, 30_000])
def test_corners_are_qhulls_in_counter_clockwise_order(kind, count):
    pins = CLOUDS[kind](np.random.default_rng(count), count)
    expected = ConvexHull(pins).vertices
    assert np.array_equal(Hull.from_pins(pins).indices, np.roll(expected, -expected.argmin()))


@given(st.lists(st.tuples(st.integers(-3, 3), st.integers(-3, 3)), min_size=1, max_size=30))
def test_lattice_pins_give_strict_corners_each_named_by_its_first_pin(pins):
    hull = Hull.from_pins(pins)
    assert hull.perimeter == pytest.approx(loop_length(pins))
    assert all(pins.index(pins[index]) == index for index in hull.indices)
    assert len(hull) < 3 or np.all((np.roll(hull.sides, -1) / hull.sides).imag > 0)


def test_one_far_pin_hides_a_long_convex_chain():
    x = np.linspace(0, 1, 200_000)
    pins = np.vstack([np.stack([x, x * x], axis=1), [2, -100]])
    assert Hull.from_pins(pins).indices.tolist() == [0, 200_000, 199_999]


def test_pins_in_any_memory_order_are_left_as_they_were():
    pins = np.asfortranarray(regular(7))
    assert len(Hull.from_pins(pins)) == 7
    assert pins.flags.writeable and np.array_equal(pins, regular(7))
