"""Joining paths whose ends miss each other by a micron, or by the rounding of a file's numbers."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Complexes, Ints, cross, ragged, successors, to_points
from ..base.grouping import binned
from ..base.notes import note
from .chaining import noise_gap, path_tips, strung
from .drawing import Drawing
from .paths import FILLED, Paths, join, nodes_of

# Many programs write six decimals, so the ends of their arcs and lines meet no closer than that.
_NOISE = 1e-6
# The gaps that rounding x and y to two decimals, or to three, can leave: each in mm, and as the largest share of a
# drawing's size that is still taken for rounding.
_GAPS = ((0.015, 3e-4), (0.0015, 1e-3))
# With this many elements or fewer, the box round their ends may be much smaller than the drawing.
_FEW = 20
# A path that is not this many gaps across is detail, and is left alone.
_DETAIL = 10
# An element or a path that is this many gaps across is large enough to be joined across a gap.
_COARSE = 3
# Unit tangents are compared in this many bins per unit of x and y. With a whole number, a half could be on a border.
_HEADING_BINS = 997.37


def mended(drawing: Drawing, only_loops: bool = False, by_label: bool = True) -> Drawing:
    """The drawing with its open paths joined end to end: first where they meet, and then across gaps, which are shut.

    With `only_loops`, paths are joined only if they then close. A filled path is joined only to itself. A remark
    counts the gaps.
    """
    paths = drawing.joined()
    if paths.closed.all():
        return replace(drawing, paths=paths)
    tips = drawing.tips()
    noise = noise_gap(tips, _NOISE)
    labels = drawing.element_labels * by_label
    met = replace(drawing, paths=_joined(drawing, paths, tips, labels, noise, only_loops))
    size = noise_gap(tips, 1.0) if len(drawing) > _FEW else drawing.size()
    gap = max(min(widest, share * size) for widest, share in _GAPS)
    if gap <= noise:
        return met
    bridged = _joined(met, met.joined(), tips, labels, gap, only_loops, _DETAIL * gap)
    if bridged is met.paths:
        return met
    shut, widths = _with_gaps_shut(replace(drawing, paths=bridged), tips, noise)
    if widths:
        note(f"joined {len(widths):,} gap{'s' * (len(widths) > 1)} between ends, of up to {max(widths):.2g} mm")
    return shut


def joined_within(drawing: Drawing, gap: float) -> Drawing:
    """The elements strung into paths anew, where their ends lie within `gap`. Detail finer than that stays whole.

    The nearest ends are joined first, so short elements have become long paths by the time that the gap is wide.
    """
    drawing = replace(drawing, paths=None)
    boxes = replace(drawing, paths=Paths.apart(len(drawing))).path_boxes()
    if ((boxes[:, 2:] - boxes[:, :2]).max(axis=1) > _COARSE * gap).all():
        return replace(drawing, paths=drawing.joined(gap))
    tips = drawing.tips()
    finest = min(noise_gap(tips, 1e-9) + 1e-12 * gap, gap)
    paths = join(tips[0], tips[1], tips[2], tips[3], drawing.element_labels, finest)
    for width in (gap / 100, gap / 10, gap):
        if width > finest and not paths.closed.all():
            paths = _joined(
                replace(drawing, paths=paths), paths, tips, drawing.element_labels, width, False, _COARSE * width
            )
    return replace(drawing, paths=paths)


def _joined(
    drawing: Drawing, paths: Paths, tips: Complexes, labels: Ints, gap: float, only_loops: bool, least: float = 0.0
) -> Paths:
    """The paths, with those that are at least `least` across joined where their ends lie within the gap."""
    loose = np.flatnonzero(~paths.closed)
    ends = path_tips(tips, paths)[:, loose]
    groups = np.where(paths.painted(FILLED)[loose], -1 - loose, labels[paths.elements[paths.offsets[loose]]])
    nodes = nodes_of(ends[:2].ravel(), np.tile(groups, 2), gap).reshape(2, -1)
    shared = np.bincount(nodes.ravel())[nodes] > 1
    wanted = np.flatnonzero(shared.all(axis=0) if only_loops else shared.any(axis=0))
    if least and len(wanted):
        boxes = drawing.of_paths(loose[wanted]).path_boxes()
        wanted = wanted[(boxes[:, 2:] - boxes[:, :2]).max(axis=1) >= least]
    if not len(wanted):
        return paths
    ends, copies = ends[:, wanted], _copy_numbers(nodes[:, wanted], ends[:, wanted])
    runs = join(ends[0], ends[1], ends[2], ends[3], groups[wanted] * (copies.max() + 1) + copies, gap)
    return strung(paths, loose[wanted], runs.taken(np.flatnonzero(runs.closed)) if only_loops else runs)


def _copy_numbers(nodes: Ints, tips: Complexes) -> Ints:
    """For each path, how many before it have the same ends and direction. Copies join copies, and not each other."""
    heading = _HEADING_BINS * np.where(nodes[0] < nodes[1], tips[2], -tips[3])
    keys = binned(nodes.min(axis=0), nodes.max(axis=0), heading.real, heading.imag)
    numbers = np.empty(len(keys), np.int64)
    numbers[np.argsort(keys, kind="stable")] = ragged(np.bincount(keys))[1]
    return numbers


def _with_gaps_shut(drawing: Drawing, tips: Complexes, noise: float) -> tuple[Drawing, list[float]]:
    """The drawing with an end moved across each gap in its paths, and the gaps' widths. Arcs stay as they are."""
    paths = drawing.joined()
    following = successors(paths.offsets)
    entries = np.flatnonzero((following > np.arange(len(following))) | paths.closed[paths.owners])
    elements = paths.elements[[entries, following[entries]]]
    ends = np.array([~paths.flipped[entries], paths.flipped[following[entries]]], np.int64)
    open_ = np.abs(np.diff(tips[ends, elements], axis=0)[0]) > noise
    elements, ends = elements[:, open_], ends[:, open_]
    places, (first_arc, first_cubic, first_curve) = tips[ends, elements], np.cumsum(drawing.counts)[:3]
    movable = (elements < first_arc) | ((elements >= first_cubic) & (elements < first_curve))
    # The end that moves is the one that keeps its direction better.
    sideways = np.where(movable, np.abs(cross(tips[2 + ends, elements], places[::-1] - places)), np.inf)
    chosen = np.argmin(sideways, axis=0), np.arange(places.shape[1])
    element, end, target = elements[chosen], ends[chosen], to_points(places[::-1][chosen])
    segments, cubics = drawing.segments.reshape(-1, 2, 2).copy(), drawing.cubics.copy()
    straight, free = element < first_arc, movable[chosen] & (element >= first_cubic)
    segments[element[straight], end[straight]] = target[straight]
    cubics[element[free] - first_cubic, 3 * end[free]] = target[free]
    return replace(drawing, segments=segments.reshape(-1, 4), cubics=cubics), np.abs(places[1] - places[0]).tolist()
