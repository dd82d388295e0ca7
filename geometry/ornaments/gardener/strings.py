"""Gardener's splines: the curves that a pen draws inside a taut loop of string (Juhász, 2017)."""

from collections.abc import Iterable
from math import pi
from typing import Any

from ...curves.curve import NurbsCurve
from ...planar.drawing import Drawing
from .hull import Hull
from .outlines import checked_tolerance, hull_round, perimeter_round
from .spline import GardenerSpline, slack_of


def gardener(pins: Any, slack: float | None = None, *, length: float | None = None) -> NurbsCurve:
    """The closed, counter-clockwise G1 chain of elliptic arcs round (n, 2) pins, as one rational quadratic.

    The loop is `slack` longer than the pins' convex hull, or else has the whole `length`.
    """
    return gardener_spline(pins, slack, length=length).curve


def gardener_spline(pins: Any, slack: float | None = None, *, length: float | None = None) -> GardenerSpline:
    """As `gardener`, with the arcs' foci, delimiters and axes, the bed's measures, and the string itself."""
    hull = Hull.from_pins(pins)
    return GardenerSpline(hull, slack_of(hull.perimeter, slack, length))


def graves(
    outline: Drawing | NurbsCurve | Iterable[NurbsCurve],
    slack: float | None = None,
    *,
    length: float | None = None,
    tolerance: float | None = None,
) -> GardenerSpline:
    """Graves's construction: the string goes round whole plane curves.

    The result is within `tolerance` of the true curve, by default a ten-thousandth of the outline's size.
    """
    if not isinstance(outline, Drawing):
        outline = Drawing.from_arrays(curves=[outline] if isinstance(outline, NurbsCurve) else outline)
    tolerance = checked_tolerance(outline, tolerance)
    hull = hull_round(outline, tolerance)
    slack = slack_of(hull.perimeter, slack, length)
    if length is not None:
        # These pins' hull is shorter than the true one, by up to π times the tolerance.
        slackness = (slack - pi * tolerance) / float(length)
        slack = slack_of(perimeter_round(outline, tolerance, slackness), None, length)
    return GardenerSpline(hull, slack)
