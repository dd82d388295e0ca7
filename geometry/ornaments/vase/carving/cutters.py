"""The solids that pierce, engrave or emboss a band.

Seen from above, their sides follow the rays from the axis, which unlike normals never cross in a flower's valleys.
Seen from the side, they stand square to the wall.
"""

import numpy as np

from ....base.arrays import Floats
from ....meshes.booleans import Shaded
from ....meshes.gridding import Outlines
from ..outside import Outside
from ..radial_surface import Lining, RadialSurface
from ..stretches import Stretch, split
from ..vase import Vase
from ..wall import Wall
from .chart import Chart
from .prisms import Skins, prisms, skew_between
from .result import RELIEF, WALL
from .shading import corner_normals, in_space

# The angles of the piercers' skins. The odd count and offset keep them off the wall's own columns.
_ALL_ROUND = np.linspace(0, 2 * np.pi, 68) + 0.00137
# The skins get a level of their own where the profile bends by more than this.
_BEND = np.radians(10)
# The top of a relief strays by at most this share of its depth, in each of its two directions.
_RELIEF_ERROR = 0.015


def on_rays(outlines: Outlines, chart: Chart, tolerance: float, long: bool) -> Outlines:
    """Outlines of the chart, as untwisted angles and levels. Sides are divided where that bends them.

    They are also divided for rays that are `long` enough to pass all the petals.
    """
    distances = np.abs(chart.rings)
    skew = long * skew_between(distances.min(axis=1), distances.max(axis=1))
    for _ in range(6):
        flat, z = chart.places(outlines.points)
        result = Outlines(np.angle(flat) + 1j * z, outlines.following, 2 * np.pi)
        middles, levels = chart.places(outlines.points + outlines.steps / 2)
        steps, radii = result.steps, np.abs(middles)
        errors = radii * np.angle(middles * np.exp(-1j * (result.points + steps / 2).real)) + 1j * (
            levels - z - steps.imag / 2
        )
        chords = radii * steps.real + 1j * steps.imag
        aside = np.abs((errors * chords.conj()).imag) / np.maximum(np.abs(chords), 1e-300)
        warps = skew * np.abs(chords.real * chords.imag) / np.maximum(np.abs(chords), 1e-300)
        counts = np.ceil(np.maximum(np.sqrt(aside / tolerance), warps / tolerance / 2))
        if counts.max() <= 1:
            break
        outlines = outlines.divided(counts.astype(np.int64).clip(1, 16))
    return result


def piercers(vase: Vase, chart: Chart, outlines: Outlines, wall: float, beyond: float) -> Shaded:
    """Solids from the hollow to `beyond` the outside. Between deep petals they are level, or they would cross."""
    assert vase.inside is not None
    low, high = outlines.points.imag.min(), outlines.points.imag.max()
    # Grid lines of the skins that met the wall's would leave sliver triangles, so they are offset from those.
    bends = np.abs(np.diff(chart.tilts((chart.z[1:] + chart.z[:-1]) / 2, 1e-6 * wall))) > _BEND
    own = chart.z[1:-1][bends] + wall / 50
    meridian = np.append(0, np.cumsum(np.hypot(np.diff(chart.z), np.diff(chart.girths) / (2 * np.pi))))
    first, last = np.interp([low, high], chart.z, meridian)
    levels = np.interp(np.linspace(first, last, int(np.clip((last - first) / (2 * wall), 2, 600))), meridian, chart.z)
    levels = np.union1d(own[(own > low) & (own < high)], levels)
    levels = levels[np.append(np.diff(levels) > 1e-3 * wall, True)]
    distances = np.abs(chart.rings)
    farthest, nearest = (np.interp(levels, chart.z, extreme(distances, axis=1)) for extreme in (np.max, np.min))
    slopes = np.tan(chart.tilts(levels, 2 * wall) * np.clip(2 - (farthest - nearest) / wall, 0, 1))
    middles, cosines = (farthest + nearest) / 2, 1 / np.hypot(1, slopes)

    rising = np.maximum.accumulate(vase.inside.z) == vase.inside.z
    hollow = vase.inside.z[rising], np.abs(vase.inside.points[rising]).min(axis=1)
    tried = nearest[:, None] * (1 - np.geomspace(0.002, 0.9, 80))
    reached = levels[:, None] + slopes[:, None] * (tried - middles[:, None])
    room = np.min([np.interp(reached + k * wall / 2, *hollow) for k in (-1, 0, 1)], axis=0)
    is_clear = tried < room - np.minimum(wall / 2, room / 2)
    inner = tried[np.arange(len(levels)), np.where(is_clear.any(axis=1), is_clear.argmax(axis=1), -1)]
    outer = (farthest + (wall + beyond) * cosines) / np.cos(np.diff(_ALL_ROUND)[0] / 2)
    angles = _ALL_ROUND + chart.angles[0, 0]
    turns = np.outer(chart.spin(levels), np.exp(1j * angles))
    skins = [in_space(r[:, None] * turns, _rising(levels + slopes * (r - middles), levels)) for r in (outer, inner)]
    return prisms(outlines, Skins(angles, levels, skins[0], skins[1], _uvs(vase, chart, angles, levels)), WALL)


def relief(vase: Vase, outside: Outside, chart: Chart, outlines: Outlines, height: float, behind: float) -> Shaded:
    """Solids from `behind` the outside to a `height` above it; for a negative height, the other way round."""
    depth, low, high = abs(height), outlines.points.imag.min(), outlines.points.imag.max()
    own = np.linspace(low, high, int(np.clip(4 * (high - low) / depth, 2, 2000)))
    moved = _rising(own + height * np.sin(chart.tilts(own, depth + behind)), own)
    stretch = max(split(outside.x, outside.z), key=lambda part: min(part.z[-1], high) - max(part.z[0], low))
    surface = RadialSurface(outside, Wall(depth, None, _RELIEF_ERROR * depth))
    rings = surface.lining(Lining(Stretch(stretch.x, stretch.z, -1 if height > 0 else 1), moved[0], moved[-1]))
    points, levels = chart.untwisted(rings), np.interp(rings.z, moved, own)
    angles = np.unwrap(np.angle(points[0]))
    angles[-1] = angles[0] + 2 * np.pi
    top = in_space(np.hstack([rings.points, rings.points[:, :1]]), rings.z)
    feet = in_space(chart.radii(angles, levels) * np.outer(chart.spin(levels), np.exp(1j * angles)), levels)
    back = feet + (feet - top) * (behind / np.maximum(np.linalg.norm(feet - top, axis=-1, keepdims=True), depth / 10))
    outer, inner = (top, back) if height > 0 else (back, top)
    skins = Skins(angles, rings.z, outer, inner, _uvs(vase, chart, angles, levels), corner_normals(rings))
    raised = outlines.points.real + 1j * np.interp(outlines.points.imag, own, moved)
    return prisms(outlines._replace(points=raised), skins, RELIEF)


def _rising(moved: Floats, levels: Floats) -> Floats:
    """Levels that have been moved, kept in their order and at least a fifth as far apart as they were."""
    rest = moved - levels / 5
    return levels / 5 + (np.maximum.accumulate(rest) + np.minimum.accumulate(rest[::-1])[::-1]) / 2


def _uvs(vase: Vase, chart: Chart, angles: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """The outside's texture coordinates at some angles and levels."""
    (u, v), z = vase.shell.uv_lines(), vase.shell.sides.z
    first = len(vase.inside.z) - int(not vase.inside.points[-1].any()) if vase.is_dome and vase.inside else 0
    rows = first + np.flatnonzero(z[first:] == np.maximum.accumulate(z[first:]))[: len(vase.outside.z)]
    return np.interp(angles, chart.angles[len(chart.z) // 2], u), np.interp(levels, z[rows], v[rows])
