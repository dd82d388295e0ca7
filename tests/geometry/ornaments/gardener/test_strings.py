import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from taut import HEXAGON, SQUARE, TRIANGLE, kinks, loop_length, points_on, regular, string_error

from arabesque.geometry import Drawing, GeometryError, NurbsCurve, flower, gardener, gardener_spline, graves

SURVEY = np.array([512_345.678, 5_412_345.678])


def turned(points, angle):
    return points @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def bow(rng):
    x = np.linspace(-1, 1, 200)
    return np.vstack([np.stack([x, x * x * 10 ** -rng.uniform(3, 14)], axis=1), [0, 1]])


LAYOUTS = {
    "cloud": lambda rng: rng.normal(size=(rng.integers(3, 40), 2)),
    "regular": lambda rng: regular(rng.integers(2, 40)),
    "lattice": lambda rng: rng.integers(0, 6, (40, 2)) * 0.1,
    "line": lambda rng: rng.random((20, 2)) * [1, 0],
    "sliver": lambda rng: rng.normal(size=(30, 2)) * [1, 10 ** -rng.uniform(3, 16)],
    "twins": lambda rng: np.repeat(regular(5), 5, axis=0) + rng.normal(size=(25, 2)) * 10 ** -rng.uniform(6, 16),
    "bow": bow,
}


@st.composite
def layouts(draw, kinds=tuple(LAYOUTS)):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    return turned(LAYOUTS[draw(st.sampled_from(kinds))](rng), draw(st.sampled_from([0, 0.3, np.pi / 4, np.pi / 2, 2])))


@pytest.mark.parametrize("slack", [1e-14, 1e-9, 1e-3, 1, 1e9])
@given(pins=layouts())
def test_string_stays_taut(pins, slack):
    curve = gardener(pins, slack)
    assert string_error(pins, slack, points_on(curve, 16)) < 1e-11
    assert curve.closed and curve.degree == 2


@given(pins=layouts(), slack=st.sampled_from([1e-9, 0.01, 5, 1e6]))
def test_string_stays_taut_in_survey_coordinates(pins, slack):
    pins = 10 * pins + SURVEY
    assert string_error(pins, slack, points_on(gardener(pins, slack), 16)) < 1e-9


@given(seed=st.integers(0, 2**32), slack=st.sampled_from([1e-6, 0.1, 10]))
def test_many_pins_on_a_slanted_line_give_the_ellipse_of_its_ends(seed, slack):
    rng = np.random.default_rng(seed)
    along = rng.normal(size=200)
    pins = np.outer(along, rng.normal(size=2))
    foci = pins[[along.argmin(), along.argmax()]]
    sums = np.linalg.norm(points_on(gardener(pins, slack))[:, None] - foci, axis=2).sum(axis=1)
    assert sums == pytest.approx(np.linalg.norm(foci[1] - foci[0]) + slack, rel=1e-11)


@given(pins=layouts(), slack=st.floats(0.1, 1e9))
def test_tangents_agree_at_every_joint(pins, slack):
    assert kinks(gardener(pins, slack))[0].max() < 1e-6


@given(pins=layouts(("cloud", "regular", "lattice", "line")))
def test_tangents_of_a_nearly_tight_string_agree_as_well_as_coordinates_can_tell(pins):
    angles, legs = kinks(gardener(pins, 1e-9))
    assert np.all(angles < 1e-8 + 1e-14 / legs)


@given(pins=layouts(), slack=st.sampled_from([1e-6, 0.1, 10, 1e9]))
def test_curve_goes_once_round_counter_clockwise(pins, slack):
    legs = np.diff(gardener(pins, slack).points @ [1, 1j])
    assert np.angle(legs[1::2] / legs[::2]).sum() == pytest.approx(2 * np.pi, abs=1e-3)


@pytest.mark.parametrize(
    ("pins", "slack", "area", "length"),
    [(TRIANGLE, 2, 36.333588, 21.507960), (SQUARE, 1, 13.800444, 13.180607), (HEXAGON, 12, 307.352626, 62.175309)],
)
@pytest.mark.parametrize("offset", [0, SURVEY])
def test_measures_are_those_found_by_quadrature(pins, slack, area, length, offset):
    spline = gardener_spline(np.add(pins, offset), slack)
    assert [spline.area, spline.curve.signed_area()] == pytest.approx([area] * 2, abs=1e-6)
    assert [spline.perimeter, spline.curve.length()] == pytest.approx([length] * 2, abs=1e-6)


@pytest.mark.parametrize("pins", [[(3, 4)], [(3, 4)] * 2000])
def test_one_pin_gives_a_circle(pins):
    curve = gardener(pins, 5)
    assert np.linalg.norm(points_on(curve) - (3, 4), axis=1) == pytest.approx(2.5, rel=1e-14)
    assert curve.area() == pytest.approx(np.pi * 2.5**2)


@pytest.mark.parametrize("pins", [[(-3, 0), (3, 0)], [(1, 0), (3, 0), (-3, 0), (3, 0), (0, 0)]])
@pytest.mark.parametrize("axes", [[0, 1], [1, 0]])
def test_collinear_pins_give_an_ellipse(pins, axes):
    curve = gardener(np.array(pins)[:, axes], 4)
    assert np.linalg.norm(points_on(curve)[:, axes] / (5, 4), axis=1) == pytest.approx(1, rel=1e-14)
    assert curve.area() == pytest.approx(20 * np.pi)


def test_inner_repeated_and_collinear_pins_change_nothing():
    crowded = [*SQUARE, (1, 1), (1, 0), (2, 2), (0, 0), (0, 0.5)]
    assert np.array_equal(gardener(crowded, 1).points, gardener(SQUARE, 1).points)


@pytest.mark.parametrize("count", [5, 6, 12, 100])
@pytest.mark.parametrize("offset", [0, SURVEY])
def test_coinciding_events_leave_no_empty_arcs(count, offset):
    # The pen is then at a tip of the star, two tangents long in place of one side.
    side = 2 * np.sin(np.pi / count)
    pins, slack = regular(count, phase=0.2) + offset, side / np.cos(2 * np.pi / count) - side
    spline = gardener_spline(pins, slack)
    assert len(spline.arcs) == count
    assert kinks(spline.curve)[0].max() < 1e-6
    assert string_error(pins, slack, points_on(spline.curve)) < 1e-9


@pytest.mark.parametrize("size", [1e-200, 1e-30, 1e40])
def test_curve_scales_with_its_pins(size):
    scaled = gardener(np.multiply(HEXAGON, size), 12 * size)
    assert scaled.points / size == pytest.approx(gardener(HEXAGON, 12).points, abs=1e-12)


def test_whole_length_may_stand_for_the_slack():
    assert gardener(TRIANGLE, length=14).area() == pytest.approx(36.333588, abs=1e-6)


def off_confocal(points, a, b, slack):
    """How far the points are from the ellipse that Graves's theorem gives round the ellipse with semi-axes a, b."""
    from scipy.optimize import brentq
    from scipy.special import ellipeinc

    def surplus(x):
        # From the pen at (x, 0) the string touches at cos t = a / x.
        t, m = np.arccos(a / x), 1 - (b / a) ** 2
        hugged = a * (ellipeinc(np.pi / 2, m) - ellipeinc(np.pi / 2 - t, m))
        return 2 * np.hypot(x - a * np.cos(t), b * np.sin(t)) - 2 * hugged - slack

    major = brentq(surplus, a, 2 * a + slack, xtol=1e-14)
    axes = np.array([major, np.sqrt(major**2 - a**2 + b**2)])
    level = np.sum((points / axes) ** 2, axis=1) - 1
    return np.abs(level / np.linalg.norm(2 * points / axes**2, axis=1)).max()


def test_pins_on_an_ellipse_tend_to_the_confocal_one():
    errors = [off_confocal(points_on(gardener(regular(n) * (5, 3), 2)), 5, 3, 2) for n in (100, 1000, 10_000, 100_000)]
    assert np.divide(errors[:-1], errors[1:]) == pytest.approx(100, rel=0.2)
    assert errors[-1] < 1e-8


def test_a_hundred_thousand_hull_pins_keep_the_string_taut():
    angles = np.random.default_rng(3).uniform(0, 2 * np.pi, 100_000)
    pins = np.stack([5 * np.cos(angles), 3 * np.sin(angles)], axis=1)
    curve = gardener(pins, 0.5)
    assert string_error(pins, 0.5, points_on(curve, 4)) < 1e-11
    assert kinks(curve)[0].max() < 1e-6


ELLIPSE = Drawing.from_arrays(arcs=[(0, 0, 5, 3, 0, 0, 2 * np.pi)])


@pytest.mark.parametrize("tolerance", [0.1, 1e-3, 1e-6])
@pytest.mark.parametrize("slack", [0.001, 2, 500])
def test_graves_keeps_to_its_tolerance(tolerance, slack):
    assert off_confocal(points_on(graves(ELLIPSE, slack, tolerance=tolerance).curve), 5, 3, slack) < tolerance


@pytest.mark.parametrize("slack", [1e-5, 0.001, 2])
def test_graves_keeps_to_its_tolerance_with_a_string_of_given_length(slack):
    from scipy.special import ellipe

    spline = graves(ELLIPSE, length=20 * ellipe(1 - 0.6**2) + slack, tolerance=0.01)
    assert off_confocal(points_on(spline.curve), 5, 3, slack) < 0.01


def test_graves_goes_round_hollows_and_the_ends_of_open_curves():
    curves = [flower(1, 0.3, 0.4), NurbsCurve([(2, 0), (3, 2), (4, -1), (6, 1)], 3)]
    dense = np.concatenate([curve.evaluate(np.linspace(*curve.domain, 4000)) for curve in curves])
    points = points_on(graves(curves, 1, tolerance=1e-4).curve, 20)
    assert string_error(dense, 1, points) * (loop_length(dense) + 1) < 2e-4


@pytest.mark.parametrize(
    ("pins", "string", "cause"),
    [
        ([], {"slack": 1}, "no pins"),
        (np.empty((0, 2)), {"slack": 1}, "no pins"),
        (SQUARE, {"slack": 0}, "Slack must be positive"),
        (SQUARE, {"slack": -1}, "Slack must be positive"),
        (SQUARE, {"slack": np.nan}, "Slack must be finite"),
        (SQUARE, {"length": 7}, "too short.*longer than 8"),
        (SQUARE, {"length": 8}, "too short"),
        (SQUARE, {"length": np.inf}, "finite"),
        (SQUARE, {}, "either the slack or"),
        (SQUARE, {"slack": 1, "length": 9}, "not both"),
        ([(0, 0), (np.nan, 1)], {"slack": 1}, "Pins must be finite"),
        ([(0, 0, 0)], {"slack": 1}, "n × 2"),
        ("pins", {"slack": 1}, "must be numbers"),
        (np.broadcast_to(0.0, (10**10, 2)), {"slack": 1}, "limit is 1,000,000"),
    ],
)
def test_refusal_names_its_cause(pins, string, cause):
    with pytest.raises(GeometryError, match=cause):
        gardener(pins, **string)


def test_graves_refuses_an_empty_outline_and_a_tolerance_of_nothing():
    with pytest.raises(GeometryError, match="no curves"):
        graves([], 1)
    with pytest.raises(GeometryError, match="tolerance must be positive"):
        graves(ELLIPSE, 1, tolerance=0)
    with pytest.raises(GeometryError, match="too fine"):
        graves(ELLIPSE, 1, tolerance=1e-12)
