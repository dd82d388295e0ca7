"""The section and the profile that a swung ornament's parameters stand for."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...base.arrays import Floats, finite_array, to_complex, to_points
from ...base.errors import GeometryError
from ...curves import bezier, bspline
from ...curves.curve import NurbsCurve
from ...curves.morphs import circle, radius_of
from ...curves.swung import as_profile, as_section
from ...parameters.vase import PROFILES, SwungParameters
from ...planar import polygons
from ..flower import flower


def profile_through(points: Any, parameters: SwungParameters, weights: Any = None) -> NurbsCurve:
    """The profile with these control points (x, z), in the parameters' degree and knots."""
    points = finite_array(points, "The profile's points", (None, 2))
    if len(points) < 2:
        raise GeometryError(f"A profile needs at least 2 points, and there are {len(points)}")
    degree = min(int(parameters.degree), len(points) - 1)
    knots: Any = None
    if parameters.knots == "floating":
        knots = bspline.floating_knots(len(points), degree)
    elif parameters.knots == "typed":
        knots = _typed_knots(parameters.typed_knots, degree)
    return NurbsCurve(points, degree, knots, weights)


def sized_profile(parameters: SwungParameters, drawn: NurbsCurve | None = None) -> NurbsCurve:
    """The `drawn` profile, or else the preset, at the parameters' height and width."""
    profile = profile_through(PROFILES[parameters.preset].points, parameters) if drawn is None else as_profile(drawn)
    low, high = (corner[1] for corner in profile.bounds())
    if parameters.height and high <= low:
        raise GeometryError("The profile is level, so it cannot be scaled to a height: draw it rising")
    scale = parameters.height / (high - low) if parameters.height else 1.0
    foot = 0.0 if drawn is None else low
    return profile.with_points((profile.points - [0, low]) * [scale * parameters.width, scale] + [0, foot])


def section_of(parameters: SwungParameters, drawn: NurbsCurve | None = None) -> NurbsCurve:
    """The `drawn` section, checked and run counter-clockwise, or else the built-in one. Its end weights are equal."""
    if drawn is None and parameters.section_shape == "round":
        return circle()
    if drawn is None:
        return flower(parameters.a, parameters.b, parameters.c, parameters.pairs)
    section = as_section(drawn)
    if not section.closed:
        raise GeometryError("The section must be a closed curve: close it (in Blender, Toggle Cyclic)")
    outline = _outline(section)
    if polygons.first_crossing(to_complex(outline)) is not None:
        raise GeometryError("The section crosses itself: redraw it as one simple loop")
    area = section.signed_area()
    if abs(area) <= 1e-9 * np.ptp(outline, axis=0).max() ** 2:
        raise GeometryError("The section encloses no area: redraw it as one simple loop")
    points, weights = section.beziers()
    section = NurbsCurve.from_beziers(points, bezier.standard_weights(weights))
    return section if area > 0 else section.reversed()


def foot_of(parameters: SwungParameters, section: NurbsCurve, drawn: NurbsCurve | None = None) -> NurbsCurve | None:
    """The section at the foot, if it is not the same as above. A circle has the area of the section."""
    if drawn is not None:
        return section_of(parameters, drawn)
    if parameters.foot_shape == "same":
        return None
    if parameters.foot_shape == "round":
        return None if radius_of(section) else circle(float(np.sqrt(section.area() / np.pi)))
    return section_of(replace(parameters, section_shape="flower"))


def fitted_section(drawn: NurbsCurve) -> NurbsCurve:
    """A closed curve moved to have its centroid on the axis, and scaled to reach out to 1."""
    section = section_of(SwungParameters(), drawn)
    outline = to_complex(_outline(section))
    centre = polygons.centroid(outline)
    return section.with_points((section.points - to_points(centre)) / np.abs(outline - centre).max())


def height_of(profile: NurbsCurve) -> float:
    """From a profile's lowest level to its highest."""
    return float(np.ptp(profile.bounds(), axis=0)[1])


def side_of(profile: NurbsCurve, section: NurbsCurve) -> list[list[float]]:
    """A rough outline: how far the surface reaches from the axis, and at what height, from the foot up."""
    reach = np.linalg.norm(section.evaluate(np.linspace(*section.domain, 61)), axis=1).max()
    points = profile.evaluate(np.linspace(*profile.domain, 41)) * [reach, 1]
    points = points[np.argsort(points[:, 1], kind="stable")]
    points[[0, -1], 1] = [corner[1] for corner in profile.bounds()]
    return points.tolist()


def _outline(section: NurbsCurve) -> Floats:
    return section.sample(max(1e-5 * np.ptp(section.points, axis=0).max(), 1e-300))[:-1]


def _typed_knots(text: str, degree: int) -> Floats:
    words = re.findall(r"[^\s,;\[\]()]+", text)
    try:
        knots = np.array([float(word) for word in words])
    except ValueError:
        raise GeometryError(f"The typed knots must be numbers with spaces between them, not {text!r}") from None
    inner = knots[(knots > knots.min(initial=np.inf)) & (knots < knots.max(initial=-np.inf))]
    if np.unique(inner, return_counts=True)[1].max(initial=0) > degree:
        raise GeometryError(
            f"An inner knot that stands more than {degree} times would tear the profile: repeat it less"
        )
    return knots
