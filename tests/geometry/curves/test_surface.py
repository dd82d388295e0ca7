import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from judges import scipy_curve
from scipy.interpolate import BSpline

from arabesque.geometry import GeometryError, Mesh, NurbsCurve, NurbsSurface, swing
from arabesque.geometry.curves.arcs import to_beziers


@st.composite
def surfaces(draw):
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    degrees = draw(st.integers(1, 4)), draw(st.integers(1, 4))
    counts = [degree + draw(st.integers(1, 4)) for degree in degrees]
    knots = [np.cumsum(random.uniform(0.2, 1, n + p + 1)) for n, p in zip(counts, degrees, strict=True)]
    return NurbsSurface(random.normal(size=(*counts, 3)), degrees, *knots, random.uniform(0.5, 2, counts))


def by_scipy(surface, u, v):
    net = np.concatenate([surface.points, np.ones_like(surface.points[..., :1])], -1) * surface.weights[..., None]
    rows = BSpline(surface.knots_u, net, surface.degrees[0])(u)
    grid = BSpline(surface.knots_v, rows, surface.degrees[1], axis=1)(v)
    return grid[..., :3] / grid[..., 3:]


def across(surface):
    return np.linspace(*surface.domain_u, 9), np.linspace(*surface.domain_v, 7)


def arc(*row):
    return NurbsCurve.from_beziers(*to_beziers(np.array([row], float))[:2])


@given(surfaces())
def test_points_agree_with_scipy_on_any_finer_knots(surface):
    u, v = across(surface)
    expected = by_scipy(surface, u, v)
    assert surface.evaluate_grid(u, v) == pytest.approx(expected, abs=1e-10)
    for other in (surface.refined(2, 3), surface.as_patches(), surface.insert_knots([u[3] + 1e-3], [v[2] + 1e-3])):
        assert by_scipy(other, u, v) == pytest.approx(expected, abs=1e-10)


@given(surfaces())
def test_iso_curves_and_patches_lie_on_the_surface(surface):
    u, v = across(surface)
    expected = by_scipy(surface, u, v)
    assert scipy_curve(surface.curve_at_u(u[2]))(v) == pytest.approx(expected[2], abs=1e-10)
    assert scipy_curve(surface.curve_at_v(v[4]))(u) == pytest.approx(expected[:, 4], abs=1e-10)
    points, weights = surface.beziers()
    patch = NurbsSurface(points[0, 0], surface.degrees, weights=weights[0, 0])
    middles = [[k[p : p + 2].mean()] for k, p in zip((surface.knots_u, surface.knots_v), surface.degrees, strict=True)]
    assert by_scipy(patch, [0.5], [0.5]) == pytest.approx(by_scipy(surface, *middles), abs=1e-10)


@given(surfaces(), st.integers(0, 2), st.integers(0, 2))
def test_each_derivative_is_the_slope_of_the_one_before(surface, i, j):
    u, v, h = surface.domain_u[0] + 0.1, surface.domain_v[0] + 0.1, 1e-6
    at = surface.derivative_grid
    along_u, along_v = at(u + h, v, i, j) - at(u - h, v, i, j), at(u, v + h, i, j) - at(u, v - h, i, j)
    for found, slope in ((at(u, v, i + 1, j), along_u / (2 * h)), (at(u, v, i, j + 1), along_v / (2 * h))):
        assert found == pytest.approx(slope, abs=1e-5 * (1 + np.abs(slope).max()))


@settings(max_examples=8)
@given(surfaces())
def test_a_sampled_grid_stays_within_the_tolerance(surface):
    grid = Mesh.from_grid(surface.sample(0.03))
    probes = by_scipy(surface, *(t[1:-1] + 0.013 for t in across(surface))).reshape(-1, 3)
    distances = trimesh.proximity.closest_point(trimesh.Trimesh(grid.vertices, grid.triangulated()), probes)[1]
    assert distances.max() <= 0.03


def test_a_torus_has_its_area_and_normals_wherever_it_is_moved():
    torus = swing(arc(0, 0, 1, 1, 0, 0, 2 * np.pi), arc(3, 0, 1, 1, 0, 0, 2 * np.pi))
    assert torus.area() == pytest.approx(4 * np.pi**2 * 3, rel=1e-9)
    assert torus.normal_grid([0], [0])[0, 0] == pytest.approx([1, 0, 0])
    assert torus.transformed(np.diag([2, 2, 2, 1]) + np.eye(4, k=3)).area() == pytest.approx(16 * np.pi**2 * 3)


def test_default_knots_span_the_unit_square():
    surface = NurbsSurface(np.zeros((5, 4, 3)), (3, 2))
    assert (surface.domain_u, surface.domain_v) == ((0, 1), (0, 1))
    with pytest.raises(GeometryError, match="limit"):
        surface.evaluate_grid(np.zeros(10**5), np.zeros(10**5))
