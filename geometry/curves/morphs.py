"""One section turning into another with height. Both are given the same knots and weights, so any mix is exact."""

from dataclasses import dataclass
from math import comb

import numpy as np

from ..base.arrays import Floats, finite_array, ragged, to_complex, to_points
from ..base.errors import GeometryError
from ..base.roots import bisect
from . import bezier
from .arcs import TAU
from .curve import NurbsCurve

# The pieces of the two sections start and end on the same rays from the axis, which are at most this far apart.
_WIDEST = np.radians(12)
_SHORTEST_CHANGE = 0.02


@dataclass(frozen=True, eq=False)
class Morph:
    """The section is the `foot` up to the level `start`, and has changed wholly a `height` above that."""

    foot: NurbsCurve
    start: float
    height: float

    @classmethod
    def between(
        cls, foot: NurbsCurve, section: NurbsCurve, low: float, high: float, change: tuple[float, float]
    ) -> tuple[NurbsCurve, "Morph"]:
        """The section on the knots and weights that it shares with the foot, and the change between two levels."""
        first, last = finite_array(change, "The change", (2,))
        if last - first < _SHORTEST_CHANGE:
            raise GeometryError(
                f"The section's change must end at least {_SHORTEST_CHANGE:.0%} of the height above its start: "
                "lower Change From, or raise Change To"
            )
        foot, section = _matched(foot, section)
        return section, cls(foot, low + first * (high - low), (last - first) * (high - low))

    def rest(self, z: Floats) -> Floats:
        """The share of the foot's section at each level. It falls from 1 to 0, with no jump in curvature."""
        t = np.clip((z - self.start) / self.height, 0, 1)
        return 1 - t**3 * (10 - 15 * t + 6 * t * t)


def circle(radius: float = 1.0) -> NurbsCurve:
    """The circle round the origin, in four quarters from the x axis on."""
    quarters = _arcs(radius, np.linspace(0, TAU, 5))
    return _closed(bezier.project(quarters), quarters[..., -1])


def radius_of(section: NurbsCurve, slack: float = 1e-9) -> float | None:
    """The radius, if the section is a circle round the origin to within a share of that."""
    t = np.union1d(np.linspace(*section.domain, 5 * len(section.points)), section.breaks)
    radii = np.linalg.norm(section.evaluate(t), axis=1)
    return float(radii.mean()) if np.ptp(radii) <= slack * radii.max() else None


def _matched(foot: NurbsCurve, section: NurbsCurve) -> tuple[NurbsCurve, NurbsCurve]:
    """Both sections counter-clockwise, cut on the same rays, and with the same degree and weights."""
    curves = [curve.refined(4) if len(curve.pieces) < 3 else curve for curve in (foot, section)]
    curves = [curve if curve.signed_area() > 0 else curve.reversed() for curve in curves]
    radii, joints = [radius_of(curve) for curve in curves], [_joint_angles(curve) for curve in curves]
    own = [angles for angles, radius in zip(joints, radii, strict=True) if radius is None] or joints
    turned = np.sort((np.concatenate(own) - own[-1][0] + 1e-9) % TAU - 1e-9)
    rays = own[-1][0] + np.append(turned[np.diff(turned, prepend=-1) > 1e-7], TAU)
    counts = np.ceil(np.diff(rays) / _WIDEST - 1e-6).astype(np.int64)
    which, place = ragged(counts)
    rays = np.append(rays[which] + np.diff(rays)[which] * place / counts[which], rays[-1])
    lower, upper = (
        _arcs(radius, rays) if radius else _between(curve, angles, rays)
        for curve, radius, angles in zip(curves, radii, joints, strict=True)
    )
    first, second = (pieces[..., -1:] for pieces in (lower, upper))
    lower, upper = (_times(p, w) if np.ptp(w) > 1e-12 else p for p, w in ((lower, second), (upper, first)))
    lower, upper = (bezier.elevate(pieces, max(lower.shape[1], upper.shape[1]) - 1) for pieces in (lower, upper))
    return _closed(bezier.project(lower), upper[..., -1]), _closed(bezier.project(upper), upper[..., -1])


def _closed(points: Floats, weights: Floats) -> NurbsCurve:
    points = points.copy()
    points[-1, -1] = points[0, 0]
    return NurbsCurve.from_beziers(points, weights)


def _joint_angles(section: NurbsCurve) -> Floats:
    """The directions in which its pieces start, rising from the first."""
    points = to_complex(bezier.project(bezier.evaluate(section.pieces, np.linspace(0, 1, 24, endpoint=False))))
    steps = np.angle(np.roll(points, -1) * points.conj())
    if not section.closed or steps.min() <= 0 or steps.sum() > 1.5 * TAU:
        raise GeometryError(
            "A section can change with height only if it is closed and the axis sees the whole of it: "
            "redraw it round the axis without undercuts, or keep the same section at the foot"
        )
    return np.angle(points[0, 0]) + np.append(0, np.cumsum(steps.sum(axis=1))[:-1])


def _arcs(radius: float, rays: Floats) -> Floats:
    """Homogeneous quadratics along a circle, from each ray to the next."""
    half = np.diff(rays) / 2
    points = radius * np.exp(1j * (rays[:-1, None] + half[:, None] * np.arange(3)))
    weights = np.column_stack([1 + 0 * half, np.cos(half), 1 + 0 * half])
    return bezier.homogeneous(to_points(points / weights), weights)


def _between(section: NurbsCurve, joints: Floats, rays: Floats) -> Floats:
    """The section's homogeneous pieces from each ray to the next, with end weights of 1. Every joint is on a ray."""
    half = np.diff(rays) / 2
    middles = joints[0] + (rays[:-1] + half - joints[0]) % TAU
    which = np.searchsorted(joints, middles) - 1
    pieces = section.pieces[which]

    def reaching(angles: Floats) -> Floats:
        def is_before(t: Floats) -> Floats:
            points = to_complex(bezier.evaluate(pieces, t[:, None]))[:, 0]
            return (np.angle(points) - joints[which] + 1e-3) % TAU - 1e-3 < angles - joints[which]

        return bisect(is_before, 0 * half, 0 * half + 1, 52)[1]

    first, last = reaching(middles - half), reaching(middles + half)
    parts = bezier.split(bezier.split(pieces, last)[0], first / last)[1]
    return bezier.homogeneous(bezier.project(parts), bezier.standard_weights(parts[..., -1]))


def _times(pieces: Floats, factors: Floats) -> Floats:
    """The products of polynomials in Bernstein form."""
    p, q = pieces.shape[1] - 1, factors.shape[1] - 1
    result = np.zeros((len(pieces), p + q + 1, pieces.shape[2]))
    for i, j in np.ndindex(p + 1, q + 1):
        result[:, i + j] += comb(p, i) * comb(q, j) / comb(p + q, i + j) * pieces[:, i] * factors[:, j]
    return result
