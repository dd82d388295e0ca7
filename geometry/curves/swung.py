"""Swung surfaces: a section scaled and lifted along a profile."""

from collections.abc import Callable

import numpy as np

from ..base.arrays import Complexes, Floats, finite_array, to_complex
from ..base.errors import GeometryError
from ..base.limits import MAX_SAMPLES, check_limit
from . import bezier, bspline
from .curve import NurbsCurve
from .morphs import Morph
from .surface import NurbsSurface

_TURN_PER_SPAN = np.radians(7)
_FEWEST_SPANS = 32


def swing(
    section: NurbsCurve,
    profile: NurbsCurve,
    twist: float = 0.0,
    foot: NurbsCurve | None = None,
    change: tuple[float, float] = (0.0, 1.0),
) -> NurbsSurface:
    """Scale `section` (in XY) by the profile's x and lift it by the profile's z; u follows the section.

    A plane profile is (x, z), and one in space lies in XZ. `twist` turns the highest level against the lowest, evenly
    with height. Every level is still an exact copy of the section; or, if the `foot` has another, an exact mix of the
    two, which changes between these two shares of the height.
    """
    section, profile = as_section(section), as_profile(profile)
    twist, morph = float(finite_array(twist, "The twist", ())), None
    low, high = (corner[1] for corner in profile.bounds())
    if high <= low and (twist or foot):
        raise GeometryError("A level profile cannot be twisted or change its section: give it some height")
    if foot is not None:
        section, morph = Morph.between(as_section(foot), section, low, high, change)
    scale = profile.points[:, 0] + 0j
    if twist or morph:
        rate = twist / (high - low)
        profile = _refined(profile, _FEWEST_SPANS * (1 if morph is None else (high - low) / morph.height), rate)
        scale = _multiplied(profile, lambda z: np.exp(1j * rate * (z - low)))
    check_limit(len(section.points) * len(scale), MAX_SAMPLES, "control points", "use simpler curves")
    net = np.outer(to_complex(section.points), scale)
    if morph:
        rest = _multiplied(profile, lambda z: np.exp(1j * rate * (z - low)) * morph.rest(z))
        net += np.outer(to_complex(morph.foot.points - section.points), rest)
    return NurbsSurface(
        np.stack([net.real, net.imag, np.broadcast_to(profile.points[:, 1], net.shape)], axis=-1),
        (section.degree, profile.degree),
        section.knots,
        profile.knots,
        np.outer(section.weights, profile.weights),
    )


def as_section(curve: NurbsCurve) -> NurbsCurve:
    """A section as a plane curve; one in space must be level."""
    if curve.dimension == 3 and np.ptp(curve.points[:, 2]) > 1e-6 * np.ptp(curve.points, axis=0).max():
        raise GeometryError("The section must lie in the XY plane: give all its points the same z")
    return curve if curve.dimension == 2 else curve.with_points(curve.points[:, :2])


def as_profile(curve: NurbsCurve) -> NurbsCurve:
    """A profile as a plane curve (x, z); one in space must lie in XZ."""
    if curve.dimension == 3 and np.abs(curve.points[:, 1]).max() > 1e-6 * np.abs(curve.points).max():
        raise GeometryError("The profile must lie in the XZ plane: set its y to 0, or give it as points (x, z)")
    return curve if curve.dimension == 2 else curve.with_points(curve.points[:, ::2])


def _refined(profile: NurbsCurve, fewest: float, rate: float) -> NurbsCurve:
    """The profile in spans that are short enough to follow a twist of `rate` for each unit of height."""
    profile = profile.clamped() if profile.degree >= 3 else profile.elevated(3)
    rises = np.abs(np.diff(bezier.project(profile.pieces)[..., 1], axis=1)).max(axis=1) * profile.degree
    parts = np.ceil(np.maximum(rises * abs(rate) / _TURN_PER_SPAN, _FEWEST_SPANS / len(rises)))
    if fewest > _FEWEST_SPANS:
        parts = np.maximum(parts, np.ceil(fewest * rises / rises.sum()))
    check_limit(parts.sum(), MAX_SAMPLES // 100, "spans", "twist less")
    spans = zip(profile.breaks, profile.breaks[1:], parts.astype(int), strict=False)
    return profile.insert_knots(np.concatenate([np.linspace(a, b, n + 1)[1:-1] for a, b, n in spans]))


def _multiplied(profile: NurbsCurve, factor: Callable[[Floats], Complexes]) -> Complexes:
    """The control values of the profile's x, once that is multiplied by a smooth function of its z."""
    knots, degree = profile.knots, profile.degree
    t = np.clip(bspline.greville(knots, degree), *profile.domain)
    weighted_x, weighted_z, weight = bspline.evaluate(knots, degree, profile.homogeneous, t).T
    target = weighted_x * factor(weighted_z / weight)
    columns, values = bspline.basis(knots, degree, t)
    # Turning the control points alone would pinch the waist a little. A few corrections take that out.
    turned = profile.homogeneous[:, 0] * factor(profile.points[:, 1])
    for _ in range(8):
        turned += target - (values * turned[columns]).sum(axis=1)
    return turned / profile.weights
