"""What is left of some maximal elements when others are taken away."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.grouping import argmax_by_group, max_by_group, united
from .elements import FAR_END, Elements
from .spatial import boxes_round
from .tolerance import Tolerance

Kind = TypeVar("Kind", bound=Elements)
Cuts = Callable[[Ints, Ints], Bools]
"""Given the labels of some elements and of their cutters, says which of the cutters count."""


def without(elements: Kind, cutters: Kind, cuts: Cuts, tolerance: Tolerance) -> tuple[Kind, Ints]:
    """The remains of the elements, and the element of each."""
    if not len(elements) or not len(cutters):
        return elements, np.arange(len(elements))
    if not elements.HAS_LENGTH:
        kept = np.ones(len(elements), bool)
        for point, cutter, _ in cutters.index.near(boxes_round(elements.middles, tolerance.for_points)):
            kept[point[cuts(elements.labels[point], cutters.labels[cutter])]] = False
        return elements.take(kept), np.flatnonzero(kept)
    small, large = _along(elements, cutters, tolerance)
    inner, outer = _along(cutters, elements, tolerance)
    which, cutter = np.concatenate([small, outer]), np.concatenate([large, inner])
    keep = cuts(elements.labels[which], cutters.labels[cutter])
    which, cutter = which[keep], cutter[keep]
    # An element that lies within its cutter goes whole, however poorly it fixes its own carrier.
    slack = tolerance.between(elements.sizes[which], cutters.sizes[cutter])
    swallowed = cutters.misfits(cutter, elements.samples(which)) <= slack
    t = elements.feet(which, cutters.samples(cutter)).t
    starts = np.where(swallowed, 0, t.min(axis=0))
    ends = np.where(swallowed, elements.spans[which], t.max(axis=0))
    return remains(elements, which, starts, ends, slack)


def remains(elements: Kind, which: Ints, starts: Floats, ends: Floats, slack: Floats) -> tuple[Kind, Ints]:
    """The elements less the stretches between parameters. Slivers within the cuts' slack are not left behind."""
    count = len(elements)
    reach = slack * elements.spans[which] / elements.sizes[which]
    seams = np.zeros(count)
    if period := elements.PERIOD:
        # A closed element is opened where a cut starts, so that no remainder lies across its seam.
        seams[which] = np.where(elements.closed[which], starts[argmax_by_group(starts, which, count)[which]], 0)
        first = (starts - seams[which]) % period
        starts, ends = (np.concatenate([t, t - period]) for t in (first, first + ends - starts))
        which, reach = np.tile(which, 2), np.tile(reach, 2)
    spans = elements.spans
    starts, ends = np.maximum(starts, 0), np.minimum(ends, spans[which])
    real = ends - starts > np.minimum(reach, spans[which] / 2)
    which, starts, ends, reach = which[real], starts[real], ends[real], reach[real]
    starts, ends = np.where(starts <= reach, 0, starts), np.where(ends >= spans[which] - reach, spans[which], ends)
    which, starts, ends = united(which, starts, ends, reach)
    behind = np.where(np.diff(which, prepend=-1) == 0, np.roll(ends, 1), 0)
    owners = np.concatenate([which, np.arange(count)])
    starts, ends = np.append(behind, max_by_group(ends, which, count).clip(0)), np.append(starts, spans)
    kept = np.flatnonzero(ends > starts)
    kept = kept[np.argsort(owners[kept], kind="stable")]
    owners = owners[kept]
    return elements.parts(owners, starts[kept] + seams[owners], ends[kept] + seams[owners]), owners


def _along(small: Elements, large: Elements, tolerance: Tolerance) -> tuple[Ints, Ints]:
    """Pairs in which an element of the first set, no larger than one of the second, ends on it and runs along it."""
    samples = small.samples()
    reach = np.tile(tolerance.between(small.sizes, np.inf), 2)

    pairs = [np.zeros(0, np.int64)]
    for tip, other in large.along(np.tile(samples, 2), samples[[0, -1]].ravel(), 2 * reach, FAR_END * reach):
        one = tip % len(small)
        keep = small.sizes[one] <= 1.05 * large.sizes[other]
        one, other = one[keep], other[keep]
        foot = large.feet(other, samples[:, one])
        slack = tolerance.between(small.sizes[one], large.sizes[other])
        # Past the larger element's ends, its carrier is less sure.
        wider = slack * (1 + 2 * np.minimum(np.abs(large.overhangs(other, foot)) / large.sizes[other], 1))
        pairs.append((one * len(large) + other)[(np.abs(foot.across) <= wider).all(axis=0)])
    return np.divmod(np.unique(np.concatenate(pairs)), len(large))
