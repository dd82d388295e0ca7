import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from judges import scipy_curve

from arabesque.geometry import GeometryError, NurbsCurve, flower, swing
from arabesque.geometry.parameters.flower import PRESETS

PROFILE = NurbsCurve([(20, 0), (45, 20), (50, 60), (15, 100), (30, 140)], 3)


@pytest.mark.parametrize(
    "parameters, area, length",
    [
        ((1, 0.3, 0.4, 4), 2.0484957102, 8.4821418550),
        ((2, 0.5, 1, 4), 8.3328483977, 18.3417487938),
        ((1, 0.15, 0.5, 6), 2.0012520818, 12.8763518735),
    ],
)
def test_area_and_length_are_those_found_by_quadrature(parameters, area, length):
    curve = flower(*parameters)
    assert (curve.area(), curve.length()) == pytest.approx((area, length), abs=1e-9)


def test_four_pairs_give_the_papers_points_weights_and_knots():
    curve = flower(1, 0.3, 0.4)
    assert curve.points.shape == (25, 2) and curve.degree == 2
    assert curve.points[:3] == pytest.approx(np.array([[0.5, -0.15 * 3**0.5], [2, 0], [0.5, 0.15 * 3**0.5]]))
    assert curve.weights == pytest.approx([1, 1 / 2, 1, 2**-0.5, 1, 2**-0.5] * 4 + [1])
    assert list(curve.knots) == [0, *np.repeat(range(13), 2), 12]


@given(st.integers(2, 30), st.floats(0.05, 0.95), st.floats(0.01, 3))
def test_any_flower_is_a_simple_loop_of_ellipses_with_corners_in_its_valleys(pairs, share, c):
    b = share * min(np.tan(np.pi / pairs) / np.sqrt(3), 1)
    curve = flower(1, b, c, pairs)
    x, y = scipy_curve(curve)(np.linspace(0, 1, 20)).T
    assert x**2 + (y / b) ** 2 == pytest.approx(np.ones(20))
    assert curve.closed and shapely.LinearRing(curve.sample(1e-3)).is_simple
    assert list(curve.corners(1e-6)) == [k for k in range(3 * pairs) if k % 3 != 2]


def test_every_preset_is_a_flower():
    assert all(flower(p.a, p.b, p.c, p.pairs).closed for p in PRESETS.values())


@pytest.mark.parametrize(
    "parameters, cause",
    [
        ((1, 0.6, 0.4), "b must be below 0.57735"),
        ((1, 0.3, 0), "positive"),
        ((np.nan, 0.3, 0.4), "finite"),
        ((1, 0.3, 0.4, 1), "at least 2"),
        ((1, 0.3, 0.4, 2.5), "whole"),
        ((1, 1e-12, 0.4, 10**9), "at most"),
    ],
)
def test_an_impossible_flower_is_refused(parameters, cause):
    with pytest.raises(GeometryError, match=cause):
        flower(*parameters)


def volume(surface):
    """By the divergence theorem, ∫ (x·n_x + y·n_y)/2, which level caps add nothing to."""
    nodes, weights = np.polynomial.legendre.leggauss(16)
    (u, du), (v, dv) = (
        ((k[:-1, None] + np.outer(np.diff(k), nodes + 1) / 2).ravel(), np.outer(np.diff(k), weights / 2).ravel())
        for k in (np.unique(surface.knots_u), np.unique(surface.knots_v))
    )
    normals = np.cross(surface.derivative_grid(u, v, 1, 0), surface.derivative_grid(u, v, 0, 1))
    return du @ (surface.evaluate_grid(u, v) * normals)[..., :2].sum(axis=-1) @ dv / 2


@pytest.mark.parametrize("twist, accuracy", [(0, 1e-10), (1, 1e-6), (-20, 1e-6)])
def test_the_swung_volume_is_the_area_times_the_integral_of_x_squared(twist, accuracy):
    assert volume(swing(flower(1, 0.3, 0.4), PROFILE, twist)) == pytest.approx(321582.1235916, rel=accuracy)


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_every_level_of_a_twisted_surface_is_the_flower_turned_by_its_share(degree):
    section, profile = flower(1, 0.3, 0.4), NurbsCurve(PROFILE.points, degree, weights=[1, 2, 1, 0.7, 1])
    u, v = np.linspace(0, 12, 31), np.linspace(0, 1, 57)
    x, z = scipy_curve(profile)(v).T
    grid = swing(section, profile, 3).evaluate_grid(u, v)
    expected = np.outer(scipy_curve(section)(u) @ [1, 1j], x * np.exp(3j * z / 140))
    assert grid[..., :2] @ [1, 1j] == pytest.approx(expected, abs=2e-3)
    assert grid[0, :, 2] == pytest.approx(z)


def test_curves_out_of_their_planes_are_not_swung():
    bent = NurbsCurve([(1, 0, 0), (1, 1, 1), (1, 0, 2)], 2)
    with pytest.raises(GeometryError, match="XZ plane"):
        swing(flower(1, 0.3, 0.4), bent)
    with pytest.raises(GeometryError, match="XY plane"):
        swing(bent, PROFILE)
