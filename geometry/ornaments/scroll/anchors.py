"""The strokes that start or end at anchors: fair spans, which meet a circle where they flow on from it best."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, to_complex
from ...base.errors import GeometryError
from ...base.grouping import blocks
from ...curves.arcs import TAU
from ...curves.clothoids import Clothoids, fair_spans, wrapped
from ...curves.curve import NurbsCurve
from ...curves.hodographs import Quintics
from .circles import ROOT, Circles
from .spirals import touch_points

# The cap on curvature × chord in choosing where to leave a circle. Without it, a stroke to a far anchor balloons.
_MOST_CURVATURE = 3.5
# The search for a heading tries the whole circle, and then refines round the best so far.
_COARSE_OFFSETS, _FINE_OFFSETS = TAU * np.arange(32) / 32, np.linspace(-1, 1, 9)
# Anchors coincide that are this close, as a share of the scroll's scale. Blender's float32 holds no more.
_SAME = 1e-6


class Links(NamedTuple):
    """The stroke to circle i, if either end is an anchor, has the `pieces` from `offsets[i]` up to `offsets[i + 1]`."""

    pieces: Quintics
    offsets: Ints


def anchor_on(curve: NurbsCurve, along: float, angle: float = 0.0) -> tuple[float, float, float]:
    """The x, y and direction of an anchor that rides at a share of a curve's length, at an angle to the curve."""
    if not 0 <= along <= 1:
        raise GeometryError(f"An anchor rides at a share of its curve from 0 to 1, not {along:g}")
    if not (size := float(np.ptp(curve.points[:, :2], axis=0).max())):
        raise GeometryError("An anchor cannot ride on a curve that has no length: choose another")
    coarse = curve.sample_parameters(1e-5 * size)
    t = np.interp(np.arange(4 * len(coarse) - 3) / 4, np.arange(len(coarse)), coarse)
    reached = np.append(0, np.cumsum(np.abs(np.diff(to_complex(curve.evaluate(t))))))
    # A handle of no length leaves no derivative, so the direction is taken just inside the ends.
    here, near = np.interp(np.array([along, np.clip(along, 1e-9, 1 - 1e-9)]) * reached[-1], reached, t)
    (x, y), (dx, dy) = curve.evaluate(here)[0, :2].tolist(), curve.derivative(near)[0, :2]
    return x, y, float(np.arctan2(dy, dx)) + angle


def leaving_headings(
    centres: Complexes, bends: Floats, anchors: Complexes, directions: Floats, curvatures: Floats, tensions: Floats
) -> Floats:
    """The headings at which to leave circles for anchors, so that a single clothoid best fits both ends."""
    found = np.empty(len(centres))
    for rows in blocks(len(centres), 1_000):
        ends = (column[rows, None] for column in (centres, bends, anchors, directions, curvatures, tensions))
        way = _Departure(*ends)
        best, spread, offsets = np.angle(way.anchors - way.centres), 1.0, _COARSE_OFFSETS
        for _ in range(5):
            tried = best + spread * offsets
            best = np.take_along_axis(tried, way.strain(tried).argmin(axis=1)[:, None], axis=1)
            spread, offsets = spread * (offsets[1] - offsets[0]), _FINE_OFFSETS
        found[rows] = best[:, 0]
    return found


class _Departure(NamedTuple):
    """Circles and the anchors for which strokes leave them, one pair per row."""

    centres: Complexes
    bends: Floats
    anchors: Complexes
    directions: Floats
    curvatures: Floats
    tensions: Floats

    def strain(self, headings: Floats) -> Floats:
        """The cost of headings: the squared misfit of the ends' curvatures, plus penalties for bulge and shortness."""
        steps = self.anchors - touch_points(self.centres, self.bends, headings)
        chords, fullest = np.maximum(np.abs(steps / self.bends), 1e-9), _MOST_CURVATURE / self.tensions
        leaving, arriving = wrapped(headings - np.angle(steps)), wrapped(self.directions - np.angle(steps))
        sense, single = np.sign(self.bends), Clothoids.between(leaving, arriving)
        first = single.first - sense * np.minimum(chords, fullest)
        wanted = np.clip(self.curvatures * np.abs(steps), -fullest, fullest)
        last = np.where(np.isnan(wanted), 1.5 * np.minimum(sense * single.last, 0), single.last - wanted)
        return first**2 + last**2 + 0.6 * (leaving**2 + arriving**2) + 4 * (single.lengths - 1) + 0.2 / chords


def links_of(
    circles: Circles, senses: Floats, backward: Bools, heirs: Ints, leaving: Floats, arriving: Floats
) -> Links:
    """The spans to and from anchors, given the headings with which the stroke to each circle leaves and arrives."""
    count, anchors, sources = len(circles), circles.anchors, circles.sources
    linked = (sources != ROOT) & (anchors | anchors[sources])
    if not len(which := np.flatnonzero(linked)):
        return Links(Quintics(np.zeros(0, complex), np.zeros((0, 3), complex)), np.zeros(count + 1, np.int64))
    nodes, ways = np.array([sources[which], which]), np.array([1 - 2.0 * backward[which], np.ones(len(which))])
    headings, bends = np.array([leaving[which], arriving[which]]), ways * (senses * circles.radii)[nodes]
    ends = touch_points(circles.centres[nodes], bends, headings)
    steps, marked = ends[1] - ends[0], np.zeros(count, bool)
    marked[which] = np.abs(steps) <= _SAME * circles.scale + 1e-12 * np.abs(ends[0])
    circles.refuse(marked, lambda i: f"coincides with its parent {circles.names[sources[i]]}: move it, or delete it")

    # A free curvature is the mean of what the stroke has on both sides. Branches count only if nothing else does.
    single, nearness = Clothoids.between(*wrapped(headings - np.angle(steps))), 1 / np.abs(steps)
    weights = nearness * np.array([np.where(heirs[nodes[0]] == which, 1, 1e-9), np.ones(len(which))])
    sums = np.bincount(nodes.ravel(), (weights * ways * nearness * [single.first, single.last]).ravel(), count)
    even = sums / np.maximum(np.bincount(nodes.ravel(), weights.ravel(), count), 1e-300)
    at_anchors = ways * np.where(np.isnan(circles.curvatures), even, circles.curvatures)[nodes]
    curvatures = np.where(anchors[nodes], at_anchors, 1 / np.where(anchors[nodes], 1, bends))

    marked[which] = np.abs(curvatures * steps).max(axis=0) > 1e6
    circles.refuse(marked, lambda i: "is too far from its parent for so tight a bend: move it nearer")
    pieces, counts, found = fair_spans(ends, headings, curvatures)
    marked[which] = ~found
    circles.refuse(marked, lambda i: "has no fair stroke from its parent: turn the anchor, or put another between them")
    return Links(pieces, np.append(0, np.cumsum(np.bincount(which, counts, count))).astype(np.int64))
