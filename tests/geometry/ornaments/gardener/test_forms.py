import pytest
from taut import HEXAGON, SQUARE, TRIANGLE, points_on, regular, string_error

from arabesque.geometry import GeometryError, NurbsCurve, c1_form, gardener, gardener_spline, trigonometric_form
from arabesque.geometry.curves.arcs import points_at

CASES = [(HEXAGON, 12), (TRIANGLE, 2), (SQUARE, 1), (SQUARE[:2], 1), (SQUARE[:1], 1), (regular(7) * (2, 1), 0.8)]


@pytest.mark.parametrize(("pins", "slack"), CASES)
def test_trigonometric_form_keeps_the_string_taut(pins, slack):
    points = trigonometric_form(gardener(pins, slack)).evaluate([0, 0.2, 0.5, 1])
    assert string_error(pins, slack, points.reshape(-1, 2)) < 1e-13


def test_trigonometric_form_runs_at_a_steady_eccentric_angle():
    spline = gardener_spline(HEXAGON, 12)
    form, arcs = trigonometric_form(spline.curve), spline.arcs
    assert form.alphas == pytest.approx(arcs[:, 6])
    assert form.evaluate(0.3)[:, 0] @ [1, 1j] == pytest.approx(points_at(arcs, arcs[:, 5] + 0.3 * arcs[:, 6]))


def test_trigonometric_form_holds_pieces_too_short_to_have_an_angle():
    points = trigonometric_form(gardener(HEXAGON, 1e-9)).evaluate([0.3])
    assert string_error(HEXAGON, 1e-9, points[:, 0]) < 1e-13


@pytest.mark.parametrize(("pins", "slack"), CASES)
def test_c1_form_has_one_velocity_at_each_inner_joint_and_states_its_seam(pins, slack):
    form = c1_form(gardener(pins, slack))
    curve, (first, *inner, last) = form.curve, form.curve.breaks
    left, right = (curve.derivative(inner, side=side) @ [1, 1j] for side in ("left", "right"))
    assert left / right == pytest.approx(1, abs=1e-8)
    leaving, arriving = curve.derivative([first, last]) @ [1, 1j]
    assert leaving / arriving == pytest.approx(form.seam_ratio)
    assert curve.evaluate([first])[0] == pytest.approx(form.seam)
    assert string_error(pins, slack, points_on(curve)) < 1e-13


def test_c1_form_says_when_its_weights_outgrow_the_numbers():
    with pytest.raises(GeometryError, match="grow too large"):
        c1_form(gardener(regular(500), 0.3))


@pytest.mark.parametrize("form", [c1_form, trigonometric_form])
def test_forms_refuse_other_curves(form):
    with pytest.raises(GeometryError, match="elliptic arcs"):
        form(NurbsCurve(SQUARE, 3))
