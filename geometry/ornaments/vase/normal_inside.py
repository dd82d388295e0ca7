"""The inside of a vase whose section is not star-shaped about the axis, such as a crescent.

Each level is offset along its normals by one depth, that which its steepest side needs, and points that pass the
medial axis are cut off. The wall is never too thin, but on slopes it is thicker than asked on the other sides.
"""

import numpy as np

from ...base.arrays import Complexes, Floats, to_complex
from ...base.errors import GeometryError
from ...planar import polygons
from .outside import Outside, chords, divided
from .rings import Rings
from .stretches import Stretch
from .wall import Wall, inside_rings

_MAX_COLUMNS = 1500
# A valley's fan of normals, in shares of half its bend.
_FAN = np.linspace(-1, 1, 13)
# A column is a valley if its signed turn, in radians, is below this.
_VALLEY_BEND = -0.3


def normal_inside(outside: Outside, wall: Wall) -> tuple[Floats, Rings]:
    """The section's parameters at the columns, which the outside shares, and the rings from the floor up."""
    if np.any(np.diff(outside.z) <= 0):
        raise GeometryError(
            "A section that the axis cannot see whole takes a wall only on a profile that keeps rising: "
            "straighten the profile, or set the wall to 0 for a solid"
        )
    u, points, normals = _columns(outside, wall)
    reaches = _reaches(points, normals)
    stretch = Stretch(outside.x, outside.z, 1)

    def scales_and_depths(levels: Floats) -> tuple[Floats, Floats]:
        near, scales = stretch.near(levels, wall.thickness), np.interp(levels, outside.z, outside.x)
        own = near.of_levels(scales)
        shift = np.abs(near.x * np.exp(1j * outside.rate * near.rise) - own) * np.abs(points).max()
        return scales, np.maximum.reduceat(shift + near.depth, near.firsts) + wall.tolerance

    def room(levels: Floats) -> Floats:
        scales, depths = scales_and_depths(levels)
        return scales * np.quantile(reaches, 0.7) - depths

    lowest = wall.lowest_level(room, outside.z[0] + (wall.floor or 0), outside.z[-1])
    steps = int(np.clip((outside.z[-1] - lowest) / wall.thickness, 2, 300))
    creases = outside.z[outside.creased][:, None] + wall.thickness * np.linspace(-1, 1, 9)
    levels = np.concatenate([outside.z, creases.ravel(), np.linspace(lowest, outside.z[-1], steps)])
    levels = np.unique(np.clip(levels, lowest, outside.z[-1]))
    levels = levels[np.append(np.diff(levels) > 0.02 * wall.thickness, True)]
    rings = [s * _offset(points, normals, reaches, d / s) for s, d in zip(*scales_and_depths(levels), strict=True)]
    for level, ring in zip(levels, rings, strict=True):
        if polygons.first_crossing(ring) is not None:
            raise GeometryError(f"The wall closes a narrow part of the section at z = {level:.4g}: make it thinner")
    return u, inside_rings(outside, np.array(rings), levels)


def _columns(outside: Outside, wall: Wall) -> tuple[Floats, Complexes, Complexes]:
    """Closely spaced columns, with their points and inward normals. Each valley gets a fan of normals."""
    section, (start, end) = outside.section, outside.section.domain
    u = np.union1d(outside.u, section.sample_parameters(1e9, 0.25))
    u = u[np.append(True, chords(section, u) > 1e-5 * np.abs(section.points).max())]
    lengths = chords(section, u)
    u = divided(section, u, lengths / max(0.5 * wall.thickness / outside.x.max(), lengths.sum() / _MAX_COLUMNS))[:-1]
    points = to_complex(section.evaluate(u))
    leaving = np.roll(points, -1) - points
    arriving = np.roll(leaving, 1)
    bends = np.angle(leaving * arriving.conj())
    normals = 1j * np.exp(1j * (np.angle(arriving) + bends / 2))
    valleys = bends < _VALLEY_BEND
    gaps = np.diff(np.append(u, end))
    spread = np.where(_FAN < 0, np.roll(gaps, 1)[valleys, None], gaps[valleys, None]) * 0.02 * _FAN
    bunches = start + (u[valleys, None] + spread - start) % (end - start)
    bunches[:, len(_FAN) // 2] = u[valleys]
    u = np.append(u[~valleys], bunches)
    normals = np.append(normals[~valleys], normals[valleys, None] * np.exp(0.5j * bends[valleys, None] * _FAN))
    points = np.append(points[~valleys], np.repeat(points[valleys], len(_FAN)))
    order = np.argsort(u)
    return u[order], points[order], normals[order]


def _reaches(points: Complexes, normals: Complexes) -> Floats:
    """How far each point can go along its normal before another part of the section is nearer."""
    result = []
    for block in np.array_split(np.arange(len(points)), 1 + len(points) // 256):
        seen = (points - points[block, None]) * normals[block, None].conj()
        ahead = seen.real > 1e-9 * np.abs(seen)
        result.append(np.where(ahead, np.abs(seen) ** 2 / np.where(ahead, 2 * seen.real, 1), np.inf).min(axis=1))
    return np.concatenate(result)


def _offset(points: Complexes, normals: Complexes, reaches: Floats, depth: float) -> Complexes:
    """The offset ring; points that cannot go so deep are spread along the chord between those that can."""
    # The last points before a cut can still overshoot each other, by as much as the spacing of the columns.
    kept = np.flatnonzero(np.minimum(reaches, np.minimum(np.roll(reaches, 1), np.roll(reaches, -1))) > depth)
    offset = points[kept] + depth * normals[kept]
    return np.interp(np.arange(len(points)), kept, offset, period=len(points))
