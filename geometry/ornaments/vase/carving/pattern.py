"""The outlines of a band's cuts, all the way round. One tile, or one column of them, is worked out."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....base.arrays import Bools, Complexes, Floats, Ints
from ....base.errors import GeometryError
from ....base.limits import MAX_OUTLINE_POINTS, MAX_TILES, check_limit
from ....meshes.gridding import Outlines
from ....meshes.plates import Rings
from ....planar.regions.region import Region
from ....planar.regions.repairs import bridges, thin_webs, with_bars
from ....planar.regions.strokes import stroked
from .layout import FEWER, Layout

# Places along the pitch at which the column may start. No usual symmetry puts anything there.
_SEAMS = (0.381966, 0.723607, 0.145898, 0.562306)
# Points that are closer than this share of the tolerance count as one.
_APART = 0.02
# No side is longer than the girth over this, so that it is clear which way round the vase it goes.
_LEAST_SIDES = 48


class Pattern(NamedTuple):
    """On the chart: the outlines, and a point in each web that is too thin. `shapes` counts the separate ones."""

    outlines: Outlines
    thin_places: Complexes
    shapes: int


def pattern_of(layout: Layout, tolerance: float, least_web: float) -> Pattern:
    """The outlines stay within `tolerance` where the band is widest."""
    band, pitch = layout.band, layout.pitch
    girths = layout.chart.girth_at(np.linspace(*layout.window, 33) / layout.girth) / layout.girth
    tolerance = min(tolerance / girths.max(), pitch / 200)
    tile = _tile(layout, tolerance / 4, max(least_web * 1.25 / girths.min(), band.line_width))
    one = Rings.round(tile, tolerance, _APART * tolerance)
    what = "points round the ornament's edges"
    check_limit(
        len(one.points) * band.around * layout.rows, MAX_OUTLINE_POINTS, what, f"use a simpler tile; or {FEWER}"
    )
    least = least_web * (band.mode == "pierce")
    if len(one.points) and _stand_apart(layout, tile, max(least / girths.min(), tolerance)):
        outlines, thin = _side_by_side(layout, one), _thin_within(layout, tile, least, least / girths.min())
    else:
        outlines, thin = _merged(layout, tile, tolerance, least, least / girths.min())
    check_limit(shapes := outlines.shapes(), MAX_TILES, "holes" if band.mode == "pierce" else "shapes", FEWER)
    thin = (thin + pitch * np.arange(band.around)[:, None]).ravel()
    return Pattern(Outlines(outlines.points / layout.girth, outlines.following, 1.0), thin / layout.girth, shapes)


def _stand_apart(layout: Layout, tile: Region, gap: float) -> bool:
    """Whether the tiles are whole, and their boxes a gap apart."""
    (left, low), (right, high), rows = *tile.bounds(), layout.steps.imag
    is_whole = rows[0] + low > layout.window[0] and rows[-1] + high < layout.window[1] and not layout.band.ground
    return bool(is_whole and right - left + gap < layout.pitch and (high - low + gap < np.diff(rows)).all())


def _side_by_side(layout: Layout, tile: Rings) -> Outlines:
    cells, steps = layout.cells()[:, None], tile.points[tile.following] - tile.points
    following = tile.following + len(tile.points) * np.arange(len(cells))[:, None]
    return _in_short_sides(Outlines((tile.points + cells).ravel(), following.ravel(), layout.girth), steps)


def _in_short_sides(outlines: Outlines, steps: Complexes) -> Outlines:
    """The outlines with their long sides divided. `steps` are one tile's or column's sides, which repeat."""
    steps = np.resize(steps, len(outlines.points))
    return outlines.divided(np.ceil(np.abs(steps) * _LEAST_SIDES / outlines.period).astype(np.int64).clip(1), steps)


def _merged(layout: Layout, tile: Region, tolerance: float, least: float, widest: float) -> tuple[Outlines, Complexes]:
    """The outlines of tiles that meet, and the thin places of one column."""
    pitch = layout.pitch
    spare = min(max(1.5 * widest, pitch / 20), pitch)
    for left in pitch * np.array(_SEAMS):
        cuts = _column(layout, tile, left - spare, left + pitch + spare)
        rings = Rings.round(
            cuts & Region.box(left, left + pitch, layout.window[0] - pitch, layout.window[1] + pitch),
            tolerance,
            _APART * tolerance,
        )
        if not len(rings.points):
            raise GeometryError("The ornament leaves nothing to cut: use thinner lines, fewer tiles, or more spacing")
        if (outlines := _all_round(rings, left, pitch, int(layout.band.around), _APART * tolerance)) is not None:
            places = _thin_places(layout, cuts, least, widest)
            return outlines, places[(places.real >= left) & (places.real < left + pitch)]
    raise GeometryError("The tiles do not meet cleanly: change the spacing or the line width a little")


def _tile(layout: Layout, tolerance: float, bridge: float) -> Region:
    tile, band = Region(), layout.band
    if len(layout.areas):
        tile = Region.from_drawing(layout.areas, tolerance=tolerance)
    if len(layout.lines):
        lines = stroked(layout.lines, band.line_width, tolerance=tolerance)
        tile = tile + lines if tile else lines
    if band.bridge and band.mode == "pierce" and not band.ground and tile.is_hole.any():
        (left, low), (right, high) = tile.bounds()
        spare = right - left + high - low
        plate = Region.box(left - spare, right + spare, low - spare, high + spare) - tile
        tile = with_bars(tile, bridges(plate, bridge), bridge, cut=True)
    return tile


def _column(layout: Layout, tile: Region, left: float, right: float) -> Region:
    """What is cut between two x."""
    (first, _), (last, _), pitch, band = *tile.bounds(), layout.pitch, layout.band
    shifts = pitch * np.arange(np.floor((left - last) / pitch) - 1, np.ceil((right - first) / pitch) + 1)
    steps = (layout.steps[:, None] + shifts).ravel()
    steps = steps[(steps.real + last > left) & (steps.real + first < right)]
    edges = tile.loops.edges
    check_limit(len(edges) * len(steps), MAX_OUTLINE_POINTS, "edges in one column", f"use a simpler tile; or {FEWER}")
    every, moves = edges[np.tile(np.arange(len(edges)), len(steps))], np.repeat(steps, len(edges))

    def keeps(shapes: Ints, window: Ints) -> Bools:
        return (window > 0) & ((shapes > 0) != band.ground)

    moved = replace(every, starts=every.starts + moves, ends=every.ends + moves)
    cuts = Region.from_edges([moved, Region.box(left, right, *layout.window).loops.edges], keeps)
    if not band.ground or not cuts:
        return cuts
    x, owners = cuts.loops.edges.starts.real, cuts.part_of[cuts.loops.owners]
    # Tiny specks of ground between lines are dropped, but not parts that are small because the column's sides cut them.
    is_cut = np.bincount(owners, np.minimum(x - left, right - x) < 1e-6 * pitch) > 0
    is_speck = np.bincount(cuts.part_of, cuts.loops.areas) < min(band.line_width / 4, pitch / 60) ** 2
    return cuts.keeping((is_cut | ~is_speck)[cuts.part_of])


def _all_round(rings: Rings, left: float, pitch: float, count: int, noise: float) -> Outlines | None:
    """`count` columns side by side, without the sides along which they meet; None if those do not match."""
    points, following = rings.points, rings.following
    on_left, on_right = (np.abs(points.real - x) < noise for x in (left, left + pitch))
    falling, rising = (np.flatnonzero(on & on[following]) for on in (on_left, on_right))
    falling, rising = (sides[np.argsort(points[sides].imag)] for sides in (falling, rising))
    if len(falling) != len(rising) or (np.abs(points[falling] + pitch - points[following[rising]]) > 50 * noise).any():
        return None
    # A side that runs into the seam goes on in the next column, or in the one before.
    targets, laps = np.arange(len(points)), np.zeros(len(points), np.int64)
    targets[rising], laps[rising] = following[falling], 1
    targets[falling], laps[falling] = following[rising], -1
    kept = laps == 0
    if not kept[targets].all():
        return None
    columns, onward = np.arange(count)[:, None], following[kept]
    numbers = (np.cumsum(kept) - 1)[targets[onward]] + (columns + laps[onward]) % count * kept.sum()
    every = Outlines((points[kept] + pitch * columns).ravel(), numbers.ravel(), pitch * count)
    return _in_short_sides(every, (points[following] - points)[kept])


def _thin_within(layout: Layout, tile: Region, least: float, widest: float) -> Complexes:
    """The thin places in one column of tiles that stand apart. A smaller row has those of a larger one, and more."""
    found = [np.zeros(0, complex)]
    for step in layout.steps[np.argsort(layout.chart.girth_at(layout.steps.imag / layout.girth))]:
        if not len(places := _thin_places(layout, tile, least, widest, step.imag)):
            break
        found.append(places + step)
    return np.concatenate(found)


def _thin_places(layout: Layout, cuts: Region, least: float, widest: float, rise: float = 0.0) -> Complexes:
    """A point in each thin web. `least` is the least width on the vase, and `widest` its largest on the chart."""
    if not least:
        return np.zeros(0, complex)

    def allowed(points: Complexes) -> Floats:
        return least * layout.girth / layout.chart.girth_at((points.imag + rise) / layout.girth)

    # Run backwards, the cuts' loops have the wall on their left.
    middles, webs = thin_webs(Region(cuts.loops.reversed(), cuts.part_of), widest, allowed)
    return middles.middles[np.unique(webs, return_index=True)[1]]
