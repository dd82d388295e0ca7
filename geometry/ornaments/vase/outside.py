"""Sampling the outside of a vase to a tolerance."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, ragged, to_complex
from ...base.limits import MAX_FACES, check_limit
from ...curves.curve import NurbsCurve
from ...curves.morphs import Morph
from .rings import Rings

_MAX_TURN = np.radians(20)
_CREASE = np.radians(2)
# The greatest slope of `Morph.rest`, 15/8 rounded up, over a height of 1.
_MORPH_SLOPE = 1.9


def check_faces(count: float) -> None:
    """Refuse a vase of too many faces."""
    check_limit(count, MAX_FACES, "faces", "use a coarser tolerance, a thicker wall, less twist or fewer petals")


@dataclass(frozen=True, eq=False)
class Outside:
    """The profile's samples `x`, `z`, and the parameters `u` of the section's on the first of its equal `sectors`.

    The twist is `rate` for each unit of height above `foot`. With a `morph`, the section is that of the top.
    """

    section: NurbsCurve
    sectors: int
    u: Floats
    x: Floats
    z: Floats
    creased: Bools
    rate: float
    foot: float
    morph: Morph | None = None

    @property
    def sector_end(self) -> float:
        """The parameter at which the first sector ends."""
        start, end = self.section.domain
        return start + (end - start) / self.sectors

    def turn(self, z: Floats) -> Floats:
        """The angle by which each level is twisted. A wall above the profile turns no further, and so meets its rim."""
        return self.rate * (np.minimum(z, self.z.max()) - self.foot)

    def rest(self, z: Floats) -> Floats:
        """The share of the foot's own section at each level."""
        return self.morph.rest(z) if self.morph else 0 * z

    def section_at(self, u: Floats, z: Floats) -> Complexes:
        """The section's points at some parameters on some levels, neither scaled nor twisted: (levels, parameters)."""
        points = to_complex(self.section.evaluate(u))
        if self.morph is None:
            return np.broadcast_to(points, (len(z), len(u)))
        return points + np.outer(self.rest(z), to_complex(self.morph.foot.evaluate(u)) - points)

    def spin(self, sector: np.ndarray, z: Floats) -> np.ndarray:
        """Whole rings, twisted, from their first sector's points (rings, columns)."""
        check_faces(sector.size * self.sectors)
        turns = np.exp(1j * (2 * np.pi * np.arange(self.sectors) / self.sectors + self.turn(z)[:, None]))
        return (turns[..., None] * sector[:, None]).reshape(len(z), -1)

    def rings(self, u: Floats) -> Rings:
        """The outside's rings, with their columns at the sector's parameters `u`."""
        check_faces(len(u) * self.sectors * len(self.z))
        points = self.spin(self.x[:, None] * self.section_at(u, self.z), self.z)
        corners = np.tile(np.isin(u, self.section.corners(_CREASE)), self.sectors)
        if self.morph:
            below, rest = (
                np.tile(np.isin(u, self.morph.foot.corners(_CREASE)), self.sectors),
                self.rest(self.z)[:, None],
            )
            corners = (corners & (rest < 1)) | (below & (rest > 0))
        return Rings(points, self.z, np.broadcast_to(corners, points.shape), self.creased)


def sample_outside(
    section: NurbsCurve,
    sectors: int,
    profile: NurbsCurve,
    twist: float,
    tolerance: float,
    sides: int = 1,
    morph: Morph | None = None,
) -> Outside:
    """Samples whose triangles stay within `tolerance`, which the two directions and the twist share equally.

    A wall has two `sides`, each with about as many faces.
    """
    low, high = profile.bounds()
    reach = max(map(_reach, [section, morph.foot] if morph else [section]))
    share = tolerance / (2 + bool(twist) + 2 * bool(morph))
    # Each direction needs about 1/√tolerance samples, so far too fine a one is refused before any are made.
    check_faces(0.1 * reach * high[0] / share)
    start, end = section.domain
    sector = section.trimmed(start, start + (end - start) / sectors)
    u = sector.sample_parameters(share / high[0], _MAX_TURN)
    v = profile.with_points(profile.points * [reach, 1]).sample_parameters(share, _MAX_TURN)
    rate = twist / (high[1] - low[1])
    if morph:
        u, v = _refined_for_morph(morph, sector, profile, u, v, share / high[0])
    if twist:
        # A quad whose edge e turns by an angle between two rings is warped by e·angle/4.
        turn = np.sqrt(2 * share / (reach * high[0]))
        flares, turns = np.abs(np.diff(profile.evaluate(v), axis=0) * [reach, rate]).T
        # A line that turns while it flares bows sideways, by flare·angle/4.
        v = divided(profile, v, np.maximum(turns / turn, np.sqrt(flares * turns / (4 * share))))
        u = divided(sector, u, chords(sector, u) * high[0] * turn / (4 * share))
    check_faces(sides * len(u) * sectors * len(v))
    u, v = _distinct(sector, u), _distinct(profile, v)
    x, z = profile.evaluate(v).T
    x[[0, -1]] = profile.ends[:, 0]
    creased = np.isin(v, profile.corners(_CREASE))
    if not profile.closed:
        creased[[0, -1]] = True
    return Outside(section, sectors, u[:-1], x, z, creased, rate, low[1], morph)


def _reach(section: NurbsCurve) -> float:
    farthest = float(np.linalg.norm(section.points, axis=1).max())
    return float(np.linalg.norm(section.sample(1e-3 * farthest), axis=1).max())


def _refined_for_morph(
    morph: Morph, sector: NurbsCurve, profile: NurbsCurve, u: Floats, v: Floats, share: float
) -> tuple[Floats, Floats]:
    """More samples, for a section that changes. `share` is how far they may stray, at the section's own size."""
    foot = morph.foot.trimmed(*sector.domain)
    difference = sector.with_points(sector.points - foot.points)
    widest = max(_reach(difference), share) if np.ptp(difference.points) else share
    finer = foot.sample_parameters(share, _MAX_TURN)
    counts = np.histogram(finer[:-1], u)[0]
    u = divided(sector, u, counts)
    # Over a height of 1, the second derivative of `Morph.rest` is under 5.8, so chords of this step stray by less than
    # `share`.
    step = np.sqrt(share / widest)
    x, z = profile.evaluate(v).T
    changing = (np.maximum(z[1:], z[:-1]) > morph.start) & (np.minimum(z[1:], z[:-1]) < morph.start + morph.height)
    rises = np.abs(np.diff(z)) / morph.height * changing
    v = divided(profile, v, np.maximum(rises / step, np.sqrt(rises * np.abs(np.diff(x)) / x.max() / 2) / step))
    changes = np.abs(np.diff(np.linalg.norm(difference.evaluate(u), axis=1)))
    return divided(sector, u, changes * _MORPH_SLOPE * step / (4 * share)), v


def chords(curve: NurbsCurve, t: Floats) -> Floats:
    """The distances between the curve's points at successive parameters."""
    return np.linalg.norm(np.diff(curve.evaluate(t), axis=0), axis=1)


def divided(curve: NurbsCurve, t: Floats, parts: Floats) -> Floats:
    """`t` with each interval cut in at least its number of `parts`, of about equal length on the curve."""
    check_faces(parts.sum())
    counts = np.maximum(np.ceil(parts), 1).astype(np.int64)
    interval, place = ragged(counts)
    fine = np.append(np.linspace(t[:-1], t[1:], 8, endpoint=False).T, t[-1])
    steps = chords(curve, fine).reshape(-1, 8) + 1e-300
    reached = np.append(0, np.cumsum(steps / steps.sum(axis=1, keepdims=True)))
    inner = np.interp(interval + place / counts[interval], reached, fine)
    return np.append(np.where(place == 0, t[interval], inner), t[-1])


def _distinct(curve: NurbsCurve, t: Floats) -> Floats:
    """Without samples that float32 could not tell from the one before; the last takes its twin's place."""
    apart = np.append(True, chords(curve, t) > 2e-6 * np.abs(curve.points).max())
    return np.append(t[apart][:-1], t[-1])
