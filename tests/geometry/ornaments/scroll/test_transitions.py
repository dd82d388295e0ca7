import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from arabesque.geometry import GeometryError, transition
from arabesque.geometry.ornaments.scroll.spirals import Spans, inner_spirals, widest_turns

ratios = st.floats(np.log(1.01), np.log(1000)).map(np.exp)
gaps = st.floats(-6, 3).map(lambda power: 10.0**power)
angles = st.floats(-np.pi, np.pi)


def osculating_circle(curve, t, side="right"):
    """Centre and signed radius, from the curve's own derivatives."""
    point, velocity = complex(*curve.evaluate([t])[0]), complex(*curve.derivative([t], 1, side)[0])
    bend = 1 / curve.curvature([t], side)[0]
    return point + 1j * bend * velocity / abs(velocity), bend


def turning(curve, start, end):
    velocities = curve.derivative(np.linspace(start, end, 400))
    headings = np.unwrap(np.arctan2(velocities[:, 1], velocities[:, 0]))
    return abs(headings[-1] - headings[0])


def assert_monotone(values, slack=1e-9):
    steps = np.diff(values) * np.sign(values[-1] - values[0])
    assert steps.min() >= -slack * np.abs(values).max()


@pytest.mark.parametrize(
    ("kind", "r1", "r2", "d", "theta", "length"),
    [
        ("s", 1, 1, 3, 1.0845366351, 4.1750336255),
        ("s", 1, 0.5, 4, 1.4918048511, 5.7738261855),
        ("s", 1, 1, 12, 1.8869873968, 15.6274445870),
        ("c", 1, 1, 3, 1.2954666250, 5.6959763315),
        ("c", 2, 1, 2, 0.8165065079, 4.1697157122),
    ],
)
def test_turn_and_length_of_s_and_c_match_quadrature(kind, r1, r2, d, theta, length):
    curve = transition((0, 0, r1), (d, 0, r2), kind)
    assert curve.length() == pytest.approx(length, abs=1e-9)
    assert [turning(curve, 0, 1), turning(curve, 1, 2)] == pytest.approx([theta, theta], abs=1e-9)


@pytest.mark.parametrize(
    ("r1", "distance", "length"),
    [(2, 0.6898347817, 4.2732687508), (3, 1.5173792119, 4.9418877064), (10, 7.7567150848, 8.2995096251)],
)
def test_inner_spiral_places_its_child_as_quadrature_does(r1, distance, length):
    curve = transition((0, 0, r1), (0, 0.1, 1))
    assert osculating_circle(curve, 1, "left")[0] == pytest.approx(1j * distance, abs=1e-9)
    assert curve.length() == pytest.approx(length, abs=1e-9)


def test_widest_turn_falls_as_the_radii_come_together():
    turns = widest_turns(np.array([1.01, 1.05, 1.1, 1.2, 1.3, 1.36, 50]))
    assert turns / 2 == pytest.approx([0.683, 1.011, 1.190, 1.394, 1.520, np.pi / 2, np.pi / 2], abs=1.5e-3)


@given(st.floats(1.01, 1.34))
def test_a_little_more_than_the_widest_turn_is_not_monotone(ratio):
    one = np.ones(1)
    spiral = inner_spirals(0j * one, ratio * one, 0 * one, one, widest_turns(ratio * one) + 1e-4)[0]
    assert np.diff(spiral[np.zeros(3000, int)].frames(np.linspace(0, 0.5, 3000))[2]).min() < 0


@pytest.mark.parametrize("d", [2.001, 2.5, 4, 6.1])
def test_s_turns_by_the_root_of_the_published_equation(d):
    def published(theta):
        c = np.cos(theta)
        g1, g2 = np.sin(theta) / (1 + c) ** 2 * (321 - 58 * c - 36 * c * c), (91 + 11 * c + 18 * c * c) / (1 + c)
        return d * d - (2 * g1 / 120) ** 2 - (2 * g2 / 60) ** 2

    root = brentq(published, 0, np.pi / 2, xtol=1e-14)
    assert turning(transition((0, 0, 1), (d, 0, 1)), 0, 1) == pytest.approx(root, abs=1e-11)


@settings(max_examples=150)
@given(st.sampled_from("sc"), ratios, st.booleans(), gaps, angles, st.booleans())
@example("s", 1000.0, False, 1e-6, 0.0, False)
@example("c", 1.01, True, 1e3, 1.0, True)
def test_s_and_c_osculate_both_circles_and_are_monotone_on_each_spiral(kind, ratio, growing, gap, angle, mirror):
    r1, r2 = (1, ratio) if growing else (ratio, 1)
    step = ((r1 + r2 if kind == "s" else abs(r1 - r2)) + gap * (r1 + r2)) * np.exp(1j * angle)
    curve = transition((3, -2, r1), (3 + step.real, -2 + step.imag, r2), kind, mirror)
    sense = -1 if mirror else 1
    slack = {"rel": 1e-6, "abs": 1e-6 * ratio}
    assert osculating_circle(curve, 0) == pytest.approx((3 - 2j, sense * r1), **slack)
    assert osculating_circle(curve, 2, "left") == pytest.approx(
        (3 - 2j + step, sense * r2 * (1 if kind == "c" else -1)), **slack
    )
    distances = np.abs(curve.ends @ [1, 1j] - (3 - 2j) - [0, step])
    assert distances == pytest.approx([r1, r2], abs=1e-11 * abs(step) + 1e-11)
    assert not len(curve.corners(1e-7))
    assert np.abs([curve.curvature([1], side) for side in ("left", "right")]).max() < 1e-6
    assert_monotone(curve.curvature(np.linspace(0, 1, 200), "left"), 1e-7)
    assert_monotone(curve.curvature(np.linspace(1, 2, 200)), 1e-7)


@settings(max_examples=100)
@given(ratios, angles, st.booleans())
@example(1.01, 0.0, False)
@example(1.355, 0.0, False)
@example(1000.0, 0.0, True)
def test_inner_spiral_osculates_both_circles_and_is_monotone(ratio, start, mirror):
    curve = transition((1, 2, ratio), (1, 2, 1), "inner", mirror, start)
    sense = -1 if mirror else 1
    assert complex(*curve.ends[0]) == pytest.approx(1 + 2j + ratio * np.exp(1j * start))
    assert osculating_circle(curve, 0) == pytest.approx((1 + 2j, sense * ratio), rel=1e-9)
    centre, bend = osculating_circle(curve, 1, "left")
    assert bend == pytest.approx(sense, rel=1e-9)
    assert abs(centre - (1 + 2j)) < ratio - 1
    assert_monotone(curve.curvature(np.linspace(0, 1, 2000)), 1e-12)


@given(gaps, st.floats(1, 16))
def test_tension_keeps_contact_and_monotone_curvature(gap, tension):
    one = np.ones(1)
    spiral = Spans.between(0j * one, one, one * (3 + gap + 0j), -2 * one, tension * one).halves()[1]
    points, tangents, curvatures = spiral[np.zeros(200, int)].frames(np.linspace(0, 1, 200))
    assert points[-1] + 1j * tangents[-1] / curvatures[-1] == pytest.approx(3 + gap, rel=1e-9)
    assert_monotone(curvatures)


@pytest.mark.parametrize(
    ("child", "kind"),
    [((5, 0, 1), "s"), ((3, 0, 1), "c"), ((2, 0, 1), "c"), ((1, 0, 1), "inner"), ((0, 0, 1), "inner")],
)
def test_auto_takes_the_first_kind_that_suits(child, kind):
    assert np.array_equal(transition((0, 0, 2), child).points, transition((0, 0, 2), child, kind).points)


@pytest.mark.parametrize("kind", ["s", "c", "inner"])
def test_mirror_reflects_in_the_line_of_centres(kind):
    plain, mirrored = (transition((0, 0, 2), (5, 0, 1), kind, mirror) for mirror in (False, True))
    assert mirrored.points == pytest.approx(plain.points * [1, -1])


@pytest.mark.parametrize(
    ("parent", "child", "kind", "words"),
    [
        ((0, 0, 1), (1.5, 0, 1), "s", "more than 2 apart"),
        ((0, 0, 1), (2, 0, 1), "s", "more than 2 apart"),
        ((0, 0, 3), (1, 0, 1), "c", "more than 2 apart"),
        ((0, 0, 1), (0, 0, 1), "auto", "below the parent's 1"),
        ((0, 0, 1), (0.5, 0, 3), "auto", "below the parent's 1"),
        ((0, 0, 0), (5, 0, 1), "auto", "parent's radius must be positive"),
        ((0, 0, 1), (5, 0, -1), "auto", "child's radius must be positive"),
        ((0, 0, 1), (np.nan, 0, 1), "auto", "finite"),
        ((0, 0, 1), (5, 0, 1e-200), "auto", "too small"),
        ((0, 0), (5, 0, 1), "auto", "shape"),
        ((0, 0, 1), (5, 0, 1), "z", "one of auto, s, c, inner"),
    ],
)
def test_a_pair_with_no_transition_is_refused_with_the_cause(parent, child, kind, words):
    with pytest.raises(GeometryError, match=words):
        transition(parent, child, kind)
