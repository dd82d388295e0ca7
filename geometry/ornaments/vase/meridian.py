"""Making a profile fit to bound a body: beside the axis, drawn upwards, and clear of itself."""

import numpy as np

from ...base.arrays import Complexes, to_complex
from ...base.errors import GeometryError
from ...base.roots import bisect
from ...curves import bezier
from ...curves.curve import NurbsCurve
from ...planar import polygons

# Float32 leaves a point that was snapped to the axis this far from it, as a share of the profile's size.
_ON_AXIS = 1e-5
# A foot that starts less than this share of the height above its lowest point was meant to be level.
_SLIGHT_DIP = 0.01


def upright(profile: NurbsCurve) -> NurbsCurve:
    """The profile on the side x ≥ 0, from its lower end to its higher one, without what runs along the axis."""
    if _keeps_rising(profile):
        return profile.clamped()
    low, high = profile.bounds()
    near = _ON_AXIS * float(np.max(high - low))
    if high[1] - low[1] <= near:
        raise GeometryError("The profile has no height: draw it rising along z, beside the axis")
    if max(high[0], -low[0]) <= near:
        raise GeometryError("The profile lies on the axis: move it out along x")
    if low[0] < -near and high[0] > near:
        raise GeometryError("The profile crosses the axis: move all its points to one side of its origin")
    profile = _off_the_axis(profile.with_points(profile.points * [1 if high[0] > near else -1, 1]).clamped(), near)
    start, end = profile.ends
    line = _polyline(profile)
    if _touches_axis_between_ends(line, near):
        raise GeometryError(
            "The profile touches the axis between its ends, which pinches the vase in two: widen it there"
        )
    if (where := polygons.first_crossing(line[:-1] if profile.closed else line, profile.closed)) is not None:
        raise GeometryError(f"The profile crosses itself near x = {where.real:.4g}, z = {where.imag:.4g}: untangle it")
    if profile.closed:
        return profile if profile.signed_area() > 0 else profile.reversed()
    return profile if (start[1], start[0]) < (end[1], end[0]) else profile.reversed()


def cappable(profile: NurbsCurve) -> NurbsCurve:
    """An upright profile whose ends can be closed with level caps. A lip that droops outside is filled in."""
    if _keeps_rising(profile) or profile.closed:
        return profile
    profile = without_level_ends(floorable(profile), first=False)
    if not _caps_cut(profile):
        return profile
    t = _parameters(profile)
    z = profile.evaluate(t)[:, 1]
    crest = int(np.argmax(z))
    below = np.flatnonzero(z[:crest] < z[-1])
    if crest < len(t) - 1 and len(below):
        last = below[-1:]
        _, (high,) = bisect(lambda middle: profile.evaluate(middle)[:, 1] < z[-1], t[last], t[last + 1], 50)
        stem, lip = profile.trimmed(t[0], high), profile.trimmed(t[crest], t[-1]).reversed()
        filled = NurbsCurve.joined([stem, NurbsCurve([stem.ends[1], lip.ends[0]], 1), lip])
        if not _caps_cut(filled):
            return filled
    raise GeometryError("A level cap on an end of the profile would cut through it: end it at its top and its bottom")


def floorable(profile: NurbsCurve) -> NurbsCurve:
    """An upright profile whose foot can be closed with a level cap. One that dips slightly starts at its lowest."""
    if _keeps_rising(profile):
        return profile
    profile = without_level_ends(profile, last=False)
    t = _parameters(profile)
    line = to_complex(profile.evaluate(t))
    if line[0].real == 0 or polygons.first_crossing(np.append(1j * line[0].imag, line), closed=False) is None:
        return profile
    lowest = int(np.argmin(line.imag))
    if line[0].imag - line[lowest].imag > _SLIGHT_DIP * np.ptp(line.imag):
        raise GeometryError(
            "The foot curls up outside the body, so the floor would cut through it: start the profile at its lowest "
            f"point, near x = {line[lowest].real:.4g}, z = {line[lowest].imag:.4g}"
        )
    return without_level_ends(profile.trimmed(t[lowest], t[-1]), last=False)


def without_level_ends(profile: NurbsCurve, first: bool = True, last: bool = True) -> NurbsCurve:
    """Without the level pieces at the chosen ends, which a cap would lie on."""
    rises = np.ptp(bezier.project(profile.pieces)[..., 1], axis=1)
    rising, breaks = np.flatnonzero(rises > 0.1 * _ON_AXIS * np.ptp(profile.points[:, 1])), profile.breaks
    return profile.trimmed(breaks[rising[0] if first else 0], breaks[rising[-1] + 1 if last else -1])


def _parameters(profile: NurbsCurve) -> np.ndarray:
    return profile.sample_parameters(2e-5 * np.ptp(profile.points, axis=0).max())


def _polyline(profile: NurbsCurve) -> Complexes:
    return to_complex(profile.evaluate(_parameters(profile)))


def _keeps_rising(profile: NurbsCurve) -> bool:
    """Whether the control points rise strictly and keep off the axis. Most do, and need no further checks."""
    return bool(
        min(np.diff(profile.points[:, 1]).min(), profile.points[:, 0].min()) > _ON_AXIS * np.ptp(profile.points)
    )


def _caps_cut(profile: NurbsCurve) -> bool:
    line = _polyline(profile)
    capped = np.concatenate([[1j * line[0].imag], line, [1j * line[-1].imag]])
    return polygons.first_crossing(capped[np.append(True, np.diff(capped) != 0)], closed=False) is not None


def _touches_axis_between_ends(line: Complexes, near: float) -> bool:
    away = np.flatnonzero(line.real > 2 * near)
    return bool(len(away) and line.real[away[0] : away[-1] + 1].min() <= near)


def _off_the_axis(profile: NurbsCurve, near: float) -> NurbsCurve:
    """Without pieces that are a point or lie on the axis, and with ends that are near the axis exactly on it."""
    points = bezier.project(profile.pieces)
    axial = np.abs(points[..., 0]).max(axis=1) <= near
    idle = axial | (np.ptp(points, axis=1).max(axis=1) <= 1e-3 * near)
    if idle.any():
        first = int(np.argmax(axial)) if profile.closed else 0
        kept = np.roll(np.arange(len(idle)), -first)
        kept = kept[~idle[kept]]
        profile = NurbsCurve.from_beziers(points[kept], profile.pieces[kept, :, -1])
    snapped = profile.points.copy()
    snapped[[0, -1], 0] *= np.abs(snapped[[0, -1], 0]) > near
    return profile.with_points(snapped)
