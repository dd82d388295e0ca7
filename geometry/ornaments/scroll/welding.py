"""Welding overlapping outlines into one silhouette with holes, which a cutter can follow and Blender can fill.

Fine polygons decide where the outlines cross and which stretches are hidden; the stretches kept are still cubics.
"""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Complexes, Floats, Ints, cross, ragged, to_complex, to_points
from ...base.limits import MAX_SAMPLES, check_limit
from ...curves import bezier
from ...curves.cubics import fit_cubics
from ...planar.chaining import chains_of_drawing
from ...planar.drawing import Drawing
from ...planar.lines import crossing_shares
from ...planar.paths import Paths
from ...planar.polygons import crossing_sides, winding_numbers


@dataclass(frozen=True, eq=False)
class _Sides:
    """The polygons' sides. Side k stands for its cubic from `places[k]` (the cubic's index plus a parameter) on."""

    starts: Complexes
    ends: Complexes
    loops: Ints
    places: Floats
    steps: Floats


def welded(outlines: Drawing, tolerance: float) -> Drawing:
    """The edge of all that closed, counter-clockwise paths cover, within `tolerance`. Holes run clockwise."""
    if not len(outlines):
        return outlines
    cubics, loops = _cubics(outlines, tolerance / 2)
    sides = _polygons(cubics, loops, tolerance / 2)
    which, share, change, twins = _crossings(sides)
    # Each loop gets one more mark, where its depth is counted afresh.
    probes = np.lexsort((np.abs((sides.ends - sides.starts).imag), sides.loops))[
        np.cumsum(np.bincount(sides.loops)) - 1
    ]
    twins = np.append(twins, len(which) + np.arange(len(probes)))
    which, share = np.append(which, probes), np.append(share, np.full(len(probes), 0.5))
    order = np.lexsort((share, which))
    rank, owners = np.argsort(order), sides.loops[which[order]]
    depths = np.cumsum(np.append(change, 0 * probes)[order])
    depths += (_depths(sides, probes) - depths[rank[len(change) :]])[owners]
    which, share, twins = which[order], share[order], rank[twins[order]]
    following = _following(owners)
    rings = _rings(np.flatnonzero(depths == 0).tolist(), twins[following].tolist())
    marks = np.concatenate(rings)
    places = sides.places[which] + share * sides.steps[which]
    points = sides.starts[which] + share * (sides.ends - sides.starts)[which]
    kept, stretch = _stretches(cubics, loops, places, points, marks, following[marks], owners[marks])
    return _drawing(kept, np.repeat(np.arange(len(rings)), [len(ring) for ring in rings])[stretch], tolerance)


def _cubics(outlines: Drawing, tolerance: float) -> tuple[Complexes, Ints]:
    """Every path as cubics, and the loop of each."""
    parts, loops, count = [], [], 0
    for chains in chains_of_drawing(outlines, outlines.joined()):
        cubics, pieces = fit_cubics(chains.pieces, tolerance)
        parts.append(to_complex(cubics))
        loops.append(count + ragged(chains.counts)[0][pieces])
        count += len(chains.counts)
    return np.concatenate(parts), np.concatenate(loops)


def _polygons(cubics: Complexes, loops: Ints, tolerance: float) -> _Sides:
    counts = np.ceil(np.sqrt(0.75 * np.abs(np.diff(cubics, 2)).max(axis=1) / tolerance)) + 1
    lengths = np.abs(np.diff(cubics)).sum(axis=1)
    counts = np.maximum(counts, np.ceil(lengths / (2 * lengths.sum() / counts.sum())))
    check_limit(counts.sum(), MAX_SAMPLES // 5, "points to weld", "use a coarser tolerance, or do not weld")
    which, place = ragged(counts.astype(np.int64))
    steps = 1 / counts[which]
    starts = np.sum(bezier.bernstein(3, place * steps) * cubics[which], axis=1)
    # Shaken a little, outlines that touch or coincide either cross or miss each other.
    starts += 1e-4 * tolerance * to_complex(np.random.default_rng(0).uniform(-1, 1, (len(starts), 2)))
    return _Sides(starts, starts[_following(loops[which])], loops[which], which + place * steps, steps)


def _following(loops: Ints) -> Ints:
    """For items sorted by their loop, the next one round it."""
    following = np.arange(1, len(loops) + 1)
    following[np.diff(loops, append=-1) != 0] = np.flatnonzero(np.diff(loops, prepend=-1))
    return following


def _crossings(sides: _Sides) -> tuple[Ints, Floats, Ints, Ints]:
    """Each crossing twice: its side, how far along that, 1 if the side goes in there and −1 if out, and its twin."""
    steps, pairs, count = sides.ends - sides.starts, [np.zeros((2, 0), np.int64)], 0
    for one, other in crossing_sides(np.array([sides.starts, sides.ends])):
        count += len(one)
        check_limit(count, MAX_SAMPLES, "crossings or more", "use strokes that overlap less, or do not weld")
        pairs.append(np.array([one, other]))
    which = np.concatenate(pairs, axis=1).ravel()
    twins = np.roll(np.arange(len(which)), len(which) // 2)
    across = which[twins]
    shares = crossing_shares(sides.starts[which], steps[which], sides.starts[across], steps[across])
    return which, shares, np.where(cross(steps[across], steps[which]) > 0, 1, -1), twins


def _depths(sides: _Sides, probes: Ints) -> Ints:
    """How many outlines cover the place just to the right of the middles of these sides."""
    beside = sides.starts[probes] + (sides.ends - sides.starts)[probes] * (0.5 - 1e-8j)
    return winding_numbers(np.array([sides.starts, sides.ends]), beside)


def _rings(bare: list[int], successors: list[int]) -> list[list[int]]:
    """Link the stretches that no other outline covers into closed loops, each as the marks at which they start."""
    waiting, rings = set(bare), []
    for mark in bare:
        ring = []
        while mark in waiting:
            waiting.remove(mark)
            ring.append(mark)
            mark = successors[mark]
        if ring:
            rings.append(ring)
    return rings


def _stretches(
    cubics: Complexes, loops: Ints, places: Floats, points: Complexes, starts: Ints, ends: Ints, owners: Ints
) -> tuple[Complexes, Ints]:
    """The cubics from each start mark to its end mark, pinned to the marks' points; and the stretch of each."""
    firsts, sizes = np.searchsorted(loops, owners), np.bincount(loops)[owners]
    low, high = places[starts], places[ends] + sizes * (ends <= starts)
    counts = np.maximum(np.ceil(high) - np.floor(low), 1).astype(np.int64)
    which, place = ragged(counts)
    index = np.floor(low).astype(np.int64)[which] + place
    begin, finish = np.clip(low[which] - index, 0, 1), np.clip(high[which] - index, 1e-300, 1)
    whole = to_points(cubics[firsts[which] + (index - firsts[which]) % sizes[which]])
    parts = to_complex(bezier.split(bezier.split(whole, finish)[0], begin / finish)[1])
    lasts = np.cumsum(counts) - 1
    parts[lasts - counts + 1, :2] += (points[starts] - parts[lasts - counts + 1, 0])[:, None]
    parts[lasts, 2:] += (points[ends] - parts[lasts, 3])[:, None]
    return parts, which


def _drawing(cubics: Complexes, rings: Ints, tolerance: float) -> Drawing:
    """The rings as paths, without specks, and without the slivers left where outlines graze each other."""
    local = cubics - cubics[np.searchsorted(rings, rings), :1]
    areas = np.bincount(rings, cross(local[:, :-1], local[:, 1:]).sum(axis=1)) / 2
    lengths = np.abs(np.diff(cubics)).sum(axis=1)
    kept = (np.abs(areas) > 0.25 * tolerance * np.bincount(rings, lengths))[rings] & (lengths > 1e-3 * tolerance)
    cubics, rings = cubics[kept], rings[kept]
    cubics[:, 3] = cubics[_following(rings), 0]
    offsets = np.append(np.flatnonzero(np.diff(rings, prepend=-1)), len(rings))
    paths = Paths(np.arange(len(rings)), np.zeros(len(rings), bool), offsets, np.ones(len(offsets) - 1, bool))
    return Drawing.from_arrays(cubics=to_points(cubics), paths=paths)
