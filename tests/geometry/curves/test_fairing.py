import numpy as np
import pytest
from pyclothoids import SolveG2

from arabesque.geometry import GeometryError, fair_curve


def turns_of(values, ripple):
    """How often a sequence turns back by more than the ripple."""
    count, way, extreme = 0, 0, values[0]
    for value in values:
        if way and (value - extreme) * way > 0:
            extreme = value
        elif abs(value - extreme) > ripple:
            count, way, extreme = count + abs(way), np.sign(value - extreme), value
    return int(count)


def test_random_spans_meet_their_ends_and_are_as_fair_as_three_clothoids():
    random = np.random.default_rng(5)
    for _ in range(150):
        start, chord = random.uniform(-5, 5, 2), 10 ** random.uniform(-1, 2) * np.exp(1j * random.uniform(-3, 3))
        points = np.array([start, start + np.array([chord.real, chord.imag])])
        angles = np.angle(chord) + np.radians(random.uniform(-85, 85, 2))
        bends = random.uniform(-4, 4, 2) / abs(chord)
        curve, ends = fair_curve(points, angles, bends), np.array([0.0, 1])
        assert curve.evaluate(ends) == pytest.approx(points, abs=1e-8 * abs(chord))
        tangents = curve.derivative(ends) @ [1, 1j]
        assert np.abs(np.angle(tangents * np.exp(-1j * angles))).max() < 1e-8
        assert curve.curvature(ends) * abs(chord) == pytest.approx(bends * abs(chord), abs=1e-8)
        t = (np.arange(1500) + 0.5) / 1500
        curvatures = curve.curvature(t)
        assert turns_of(curvatures, 0.02 * np.ptp(curvatures)) <= 2
        energy = np.mean(curvatures**2 * np.linalg.norm(curve.derivative(t), axis=1))
        arcs = SolveG2(*points[0], angles[0], bends[0], *points[1], angles[1], bends[1])
        theirs = sum(c.length * (c.KappaStart**2 + c.KappaStart * c.KappaEnd + c.KappaEnd**2) / 3 for c in arcs)
        assert energy <= 1.25 * theirs


@pytest.mark.parametrize("closed", [False, True])
def test_a_curve_through_points_is_g2_and_has_a_polynomial_speed(closed):
    points = [(0, 0), (40, 25), (90, 10), (120, 60), (50, 95), (-15, 55)]
    curve = fair_curve(points, [None, (1, 0), None, None, None, None], [None, None, 0.02, None, None, None], closed)
    assert curve.evaluate(np.arange(6.0)) == pytest.approx(np.array(points, float), abs=1e-9)
    assert curve.derivative(1.0)[0, 1] == pytest.approx(0, abs=1e-8)
    assert curve.curvature(2.0) == pytest.approx(0.02)
    joints = curve.breaks[1:-1]
    assert curve.curvature(joints, "left") == pytest.approx(curve.curvature(joints), abs=1e-8)
    if closed:
        assert curve.curvature(0.0) == pytest.approx(curve.curvature(6.0), abs=1e-8)
    shares = np.linspace(0.01, 0.99, 12)
    for low, high in zip(curve.breaks[:-1], curve.breaks[1:], strict=True):
        speeds = np.linalg.norm(curve.derivative(low + (high - low) * shares), axis=1)
        assert np.polyval(np.polyfit(shares, speeds, 4), shares) == pytest.approx(speeds, rel=1e-9)


def test_points_on_a_circle_give_that_circle():
    angles = np.array([0, 0.9, 2.2, 3.1, 4.6, 5.3])
    curve = fair_curve(10 * np.column_stack([np.cos(angles), np.sin(angles)]), closed=True)
    assert curve.length() == pytest.approx(20 * np.pi, rel=1e-4)
    assert curve.curvature(np.linspace(0, 6, 200)) == pytest.approx(0.1, rel=0.02)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([[(0, 0)]], "at least 2"),
        ([[(0, 0), (1, 1), (1, 1)]], "Points 1 and 2 .* coincide"),
        ([[(0, 0), (1, 1)], [0]], "give as many directions"),
        ([[(0, 0), (1, 1)], [(0, 0), None]], "no length"),
        ([[(0, 0), (1, np.nan)]], "finite"),
    ],
)
def test_what_has_no_curve_is_refused(arguments, words):
    with pytest.raises(GeometryError, match=words):
        fair_curve(*arguments)
