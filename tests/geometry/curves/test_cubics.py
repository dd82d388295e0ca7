import numpy as np
import pytest
from judges import distance_to_curve, scipy_curve

from arabesque.geometry import NurbsCurve
from arabesque.geometry.curves.cubics import hermite_cubics, to_cubics

QUARTER = NurbsCurve([(1, 0), (1, 1), (0, 1)], 2, weights=[1, 0.5**0.5, 1])


@pytest.mark.parametrize("seed", range(12))
def test_cubics_and_curve_keep_within_the_tolerance_of_each_other(seed):
    random = np.random.default_rng(seed)
    curve = NurbsCurve(random.normal(size=(8, 2 + seed % 2)), 2 + seed % 5, None, random.uniform(0.3, 3, 8))
    tolerance = 10.0 ** -(1 + seed % 4)
    chain = NurbsCurve.from_beziers(to_cubics(curve, tolerance))
    for one, other in ((curve, chain), (chain, curve)):
        points = scipy_curve(one)(np.linspace(*one.domain, 1500))
        assert distance_to_curve(points, other, 1500).max() <= tolerance


@pytest.mark.parametrize(("tolerance", "count"), [(3e-4, 1), (1e-4, 2), (5e-6, 2), (5e-7, 3)])
def test_quarter_circle_takes_no_more_cubics_than_it_needs(tolerance, count):
    # The usual cubic strays 2.7e-4 from a quarter of a circle, 4.2e-6 from an eighth and 3.7e-7 from a twelfth.
    assert len(to_cubics(QUARTER, tolerance)) == count


def test_parabola_is_one_exact_cubic():
    cubics = to_cubics(NurbsCurve([(0, 0), (3, 3), (6, 0)], 2), 1e-30)
    assert cubics == pytest.approx(np.array([[(0, 0), (2, 2), (4, 2), (6, 0)]]))


def test_end_tangents_are_kept():
    cubics = to_cubics(QUARTER, 1e-5)
    assert [cubics[0, 1, 0], cubics[-1, 2, 1]] == pytest.approx([1, 1], abs=1e-14)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-6])
def test_hermite_cubics_follow_circles_in_order(tolerance):
    radii, spans = np.array([1.0, 30]), np.array([2 * np.pi, 1])
    cubics, owners = hermite_cubics(
        lambda k, t: (radii[k] * np.exp(1j * t), 1j * radii[k] * np.exp(1j * t)), spans, tolerance
    )
    t = np.linspace(0, 1, 50)[:, None]
    points = sum(c * t**k * (1 - t) ** (3 - k) * cubics[:, k] for k, c in enumerate([1, 3, 3, 1]))
    assert np.abs(np.abs(points) - radii[owners]).max() <= tolerance
    assert np.bincount(owners, np.angle(points[1:] / points[:-1]).sum(axis=0)) == pytest.approx(spans)
    assert cubics[1:, 0][np.diff(owners) == 0] == pytest.approx(cubics[:-1, 3][np.diff(owners) == 0])
