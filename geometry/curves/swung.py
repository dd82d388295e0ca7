"""Swung surfaces: a section scaled and lifted along a profile."""

import numpy as np

from ..base.arrays import finite_array, to_complex
from ..base.errors import GeometryError
from ..base.limits import MAX_SAMPLES, check_limit
from . import bezier, bspline
from .curve import NurbsCurve
from .surface import NurbsSurface

_TURN_PER_SPAN = np.radians(7)
_FEWEST_SPANS = 32


def swing(section: NurbsCurve, profile: NurbsCurve, twist: float = 0.0) -> NurbsSurface:
    """Scale `section` (in XY) by the profile's x and lift it by the profile's z; u follows the section.

    A plane profile is (x, z), and one in space lies in XZ. `twist` turns the highest level against the lowest, evenly
    with height. Every level is still an exact copy of the section.
    """
    section, profile = as_section(section), as_profile(profile)
    if twist := float(finite_array(twist, "The twist", ())):
        profile = _twisted(profile, twist)
        scale, level = to_complex(profile.points), profile.points[:, 2]
    else:
        scale, level = profile.points[:, 0] + 0j, profile.points[:, 1]
    check_limit(len(section.points) * len(scale), MAX_SAMPLES, "control points", "use simpler curves")
    net = np.outer(to_complex(section.points), scale)
    return NurbsSurface(
        np.stack([net.real, net.imag, np.broadcast_to(level, net.shape)], axis=-1),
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


def _twisted(profile: NurbsCurve, twist: float) -> NurbsCurve:
    """The space curve that the profile becomes when each of its points is turned about the axis by its share."""
    low, high = (corner[1] for corner in profile.bounds())
    if high <= low:
        raise GeometryError("A level profile cannot be twisted: give it some height, or set the twist to 0")
    rate = twist / (high - low)
    profile = profile.clamped() if profile.degree >= 3 else profile.elevated(3)
    rises = np.abs(np.diff(bezier.project(profile.pieces)[..., 1], axis=1)).max(axis=1) * profile.degree
    parts = np.ceil(np.maximum(rises * abs(rate) / _TURN_PER_SPAN, _FEWEST_SPANS / len(rises)))
    check_limit(parts.sum(), MAX_SAMPLES // 100, "spans", "twist less")
    spans = zip(profile.breaks, profile.breaks[1:], parts.astype(int), strict=False)
    profile = profile.insert_knots(np.concatenate([np.linspace(a, b, n + 1)[1:-1] for a, b, n in spans]))

    knots, degree = profile.knots, profile.degree
    t = np.clip(bspline.greville(knots, degree), *profile.domain)
    weighted_x, weighted_z, weight = bspline.evaluate(knots, degree, profile.homogeneous, t).T
    target = weighted_x * np.exp(1j * rate * (weighted_z / weight - low))
    columns, values = bspline.basis(knots, degree, t)
    # Turning the control points alone would pinch the waist a little. A few corrections take that out.
    turned = profile.homogeneous[:, 0] * np.exp(1j * rate * (profile.points[:, 1] - low))
    for _ in range(8):
        turned += target - (values * turned[columns]).sum(axis=1)
    return NurbsCurve.from_homogeneous(
        np.column_stack([turned.real, turned.imag, profile.homogeneous[:, 1:]]), degree, knots
    )
