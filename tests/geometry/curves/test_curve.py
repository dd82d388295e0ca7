import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from judges import distance_to_polyline, scipy_curve
from scipy.integrate import quad
from scipy.special import ellipe

from arabesque.geometry import GeometryError, NurbsCurve

ROOT_HALF = np.sqrt(0.5)
CIRCLE = NurbsCurve(
    [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)],
    2,
    [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4],
    [1, ROOT_HALF] * 4 + [1],
)


@st.composite
def curves(draw):
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    degree = draw(st.integers(1, 6))
    count = degree + draw(st.integers(1, 7))
    steps = random.uniform(0.2, 1, count + degree + 1)
    if degree > 1 and count > degree + 2:
        steps[degree + 2] = 0
    if draw(st.booleans()):
        steps[1 : degree + 1] = steps[count + 1 :] = 0
    points = random.normal(size=(count, draw(st.sampled_from([2, 3]))))
    return NurbsCurve(points, degree, np.cumsum(steps), random.uniform(0.4, 2.5, count))


def across(curve):
    return np.linspace(*curve.domain, 41)


@given(curves())
def test_points_agree_with_scipy(curve):
    assert curve.evaluate(across(curve)) == pytest.approx(scipy_curve(curve)(across(curve)), abs=1e-11)


@given(curves(), st.integers(1, 3))
def test_each_derivative_is_the_slope_of_the_one_before(curve, order):
    t, h = (curve.breaks[1:] + curve.breaks[:-1]) / 2, 1e-6
    slope = (curve.derivative(t + h, order - 1) - curve.derivative(t - h, order - 1)) / (2 * h)
    assert curve.derivative(t, order) == pytest.approx(slope, rel=1e-5, abs=1e-5 * (1 + np.abs(slope).max()))


@given(curves())
def test_other_knots_and_degrees_keep_every_point(curve):
    t = across(curve)
    expected = scipy_curve(curve)(t)
    for other in (curve.refined(3), curve.clamped(), curve.elevated(7), curve.insert_knots(t[[7, 18]] + 1e-3)):
        assert scipy_curve(other)(t) == pytest.approx(expected, abs=1e-10)
    assert scipy_curve(curve.trimmed(t[5], t[30]))(t[5:31]) == pytest.approx(expected[5:31], abs=1e-10)
    assert scipy_curve(curve.reversed())(t[1:-1]) == pytest.approx(expected[-2:0:-1], abs=1e-10)


@given(curves())
def test_bezier_pieces_draw_the_curve(curve):
    for points, weights, start, end in zip(*curve.beziers(), curve.breaks, curve.breaks[1:], strict=False):
        piece = NurbsCurve(points, curve.degree, weights=weights)
        assert scipy_curve(piece)(0.3) == pytest.approx(scipy_curve(curve)(0.7 * start + 0.3 * end), abs=1e-10)


@given(curves())
def test_an_affine_map_moves_every_point(curve):
    matrix = np.eye(curve.dimension + 1)
    matrix[:-1] = np.random.default_rng(0).normal(size=matrix[:-1].shape)
    expected = scipy_curve(curve)(across(curve)) @ matrix[:-1, :-1].T + matrix[:-1, -1]
    assert curve.transformed(matrix).evaluate(across(curve)) == pytest.approx(expected, abs=1e-10)


@given(curves(), st.sampled_from([1e-1, 1e-2, 1e-4]))
def test_samples_stay_within_the_tolerance_and_the_box_is_tight(curve, tolerance):
    dense = scipy_curve(curve)(np.union1d(np.linspace(*curve.domain, 3001), curve.breaks))
    t, line = curve.sample_parameters(tolerance), curve.sample(tolerance)
    assert np.isin(curve.breaks, t).all()
    for k in range(0, len(t) - 1, 1 + len(t) // 20):
        part = scipy_curve(curve)(np.linspace(t[k], t[k + 1], 20))
        assert distance_to_polyline(part, line[k : k + 2]).max() <= tolerance
    assert np.array(curve.bounds()) == pytest.approx(np.array([dense.min(axis=0), dense.max(axis=0)]), abs=1e-3)


def test_length_agrees_with_a_fine_polyline():
    curve = NurbsCurve(np.random.default_rng(3).normal(size=(6, 3)), 3, weights=[1, 2, 0.5, 3, 1, 1])
    points = scipy_curve(curve)
    dense = points(np.linspace(0, 1, 400_001))
    assert curve.length() == pytest.approx(np.linalg.norm(np.diff(dense, axis=0), axis=1).sum(), rel=1e-9)


@pytest.mark.parametrize("offset", [0, 1e7])
@pytest.mark.parametrize("b", [1, 0.5, 1e-3])
def test_an_ellipse_has_its_area_and_perimeter(b, offset):
    ellipse = CIRCLE.transformed([[1, 0, offset], [0, b, 0], [0, 0, 1]])
    assert ellipse.area() == pytest.approx(np.pi * b, rel=1e-10)
    assert ellipse.length() == pytest.approx(4 * ellipe(1 - b**2), rel=1e-10)
    assert ellipse.curvature([0]) == pytest.approx(1 / b**2) and len(ellipse.corners()) == 0


def test_area_survives_a_tilt_and_only_the_signed_one_is_negative_clockwise():
    tilt = [[1, 0, 0, 5], [0, 0.6, -0.8, 0], [0, 0.8, 0.6, 1], [0, 0, 0, 1]]
    assert CIRCLE.transformed(tilt).area() == pytest.approx(np.pi)
    assert (CIRCLE.reversed().area(), CIRCLE.reversed().signed_area()) == pytest.approx((np.pi, -np.pi))


def test_a_cusp_has_its_length():
    cusp = NurbsCurve([(0, 0), (1, 1), (0, 1), (1, 0)], 3)
    assert cusp.length() == pytest.approx(
        quad(lambda t: 3 * np.hypot((1 - 2 * t) ** 2, 1 - 2 * t), 0, 1, points=[0.5])[0]
    )


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (([(0, 0), (1, np.nan)], 1), "finite"),
        (([(0, 0), (1, 1)], 2), "at least 3"),
        (([(0, 0), (1, 1)], 0), "degree"),
        (([(0, 0), (1,)], 1), "equal length"),
        (([(0,), (1,)], 1), "2 or 3"),
        (([(0, 0), (1, 1)], 1, [0, 1, 2]), "need 4 knots"),
        (([(0, 0), (1, 1)], 1, [0, 2, 1, 3]), "decrease"),
        (([(0, 0), (1, 1)], 1, [0, 1, 1, 2]), "no domain"),
        (([(0, 0), (1, 1)], 1, None, [1, 0]), "positive"),
    ],
)
def test_a_malformed_curve_is_refused(arguments, cause):
    with pytest.raises(GeometryError, match=cause):
        NurbsCurve(*arguments)


@pytest.mark.parametrize(
    "work, cause",
    [
        (lambda: CIRCLE.evaluate([4.1]), "domain"),
        (lambda: CIRCLE.insert_knots([1]), "at most 2"),
        (lambda: CIRCLE.sample(0), "positive"),
        (lambda: CIRCLE.sample(1e-30), "limit"),
    ],
)
def test_impossible_work_is_refused(work, cause):
    with pytest.raises(GeometryError, match=cause):
        work()
