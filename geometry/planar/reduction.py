"""Reduction to maximal elements: pieces of one carrier and one label that touch or overlap become one.

Pieces are gathered in two passes. Sorting gathers those whose carriers agree closely, however many lie on top of each
other; the index then links the few that only nearly agree. A group is fused only if all of its pieces lie on the
result, so a chain of slight bends is never straightened. A *strain* is an error as a share of its slack.
"""

from typing import Any, TypeVar

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.grouping import argmax_by_group, binned, components, hashed, max_by_group, numbered, overlapping
from .elements import FAR_END, Elements
from .elements.free import FreeCurves
from .spatial import boxes_round
from .tolerance import EXACT, Tolerance

Kind = TypeVar("Kind", bound=Elements)
# Fused elements may take in more pieces, in up to this many rounds.
_ROUNDS = 4
# A chain that does not fuse into one element is tried again, with only the links up to each of these strains.
_STRAINS = (*(4.0**-k for k in range(8)), -1.0)


def maximal(elements: Kind, tolerance: Tolerance) -> Kind:
    """The maximal elements, each in the direction of its longest piece."""
    if not elements.HAS_LENGTH:
        return elements.take(distinct_points(elements, tolerance.for_points))
    elements = elements.tidied(tolerance)
    return _merged(elements.take(elements.sizes > tolerance.floor), tolerance).tidied(tolerance)


def with_maximal_conics(free: FreeCurves, tolerance: Tolerance) -> FreeCurves:
    """The curves, with the pieces of one parabola or hyperbola made one. If there are none, it is the same object.

    Only rounding is forgiven here: the parabolas of a letter's outline are often nearly, but not truly, one.
    """
    pieces, owners = free.conics(tolerance.relative)
    if len(pieces) < 2:
        return free
    share = min(EXACT / tolerance.relative, 1)
    arcs = maximal(
        pieces, Tolerance(share * tolerance.relative, max(share * tolerance.gap, tolerance.floor), tolerance.floor)
    )
    if len(arcs) == len(pieces):
        return free
    before, after = (
        hashed(each.rows.view(np.uint64) + np.arange(7, dtype=np.uint64)).sum(axis=1) for each in (pieces, arcs)
    )
    gone = owners[~np.isin(before, after)]
    return free.with_conics(arcs.take(~np.isin(after, before[~np.isin(owners, gone)])), gone) if len(gone) else free


def distinct_points(points: Elements, slack: Any) -> Ints:
    """Which points have no earlier one of their label within the lesser of their slacks."""
    if len(points) < 2:
        return np.arange(len(points))
    slack = np.broadcast_to(slack, len(points))
    local = (points.rows - points.rows[0]) / (slack.min() / 2)
    kept = np.sort(np.unique(binned(points.labels, *local.T), return_index=True)[1])
    points, slack = points.take(kept), slack[kept]
    fresh = np.ones(len(kept), bool)
    for one, other, _ in points.index.near(boxes_round(points.middles, slack)):
        close = np.abs(points.middles[one] - points.middles[other]) <= np.minimum(slack[one], slack[other])
        fresh[one[close & (other < one) & (points.labels[one] == points.labels[other])]] = False
    return kept[fresh]


def _merged(elements: Kind, tolerance: Tolerance) -> Kind:
    if len(elements) < 2:
        return elements
    fused, failed = _fused(elements, _stacked(elements, tolerance), tolerance)
    elements = fused.plus(elements.take(failed))
    # A fused element is longer and better known than its pieces, so it may take in more.
    for _ in range(_ROUNDS):
        count, elements = len(elements), _linked_up(elements, tolerance)
        if len(elements) == count:
            break
    return elements


def _stacked(elements: Kind, tolerance: Tolerance) -> Ints:
    """Groups of pieces that overlap on carriers which round to the same numbers."""
    count, carriers = len(elements), elements.carrier_groups(tolerance)
    shared = np.flatnonzero(np.bincount(carriers)[carriers] > 1)
    t = elements.feet(argmax_by_group(elements.sizes, carriers, count)[carriers[shared]], elements.samples(shared)).t
    reach = tolerance.slack(elements.sizes[shared]) * elements.spans[shared] / elements.sizes[shared]
    groups = np.arange(count)
    groups[shared] = count + overlapping(carriers[shared], t.min(axis=0), t.max(axis=0) + reach / 2)
    return groups


def _linked_up(elements: Kind, tolerance: Tolerance) -> Kind:
    """Fuse touching neighbours. Where a chain does not fuse into one element, its weakest links are dropped."""
    first, second, strain = _links(elements, tolerance)
    if not len(first):
        return elements
    done, left = [], np.arange(len(elements))
    for bound in _STRAINS:
        roots = components(len(elements), first[strain <= bound], second[strain <= bound])
        fused, failed = _fused(elements.take(left), roots[left], tolerance)
        done.append(fused)
        left = left[failed]
        if not len(left):
            break
    return done[0].plus(*done[1:])


def _links(elements: Kind, tolerance: Tolerance) -> tuple[Ints, Ints, Floats]:
    """Pairs in which a smaller element ends on a larger and follows its carrier, and their strains, up to 1."""
    samples, sizes, ranks = elements.samples(), elements.sizes, elements.ranks
    owners = np.repeat(np.arange(len(elements)), 2 - elements.closed)
    tips = samples[np.where(np.diff(owners, prepend=-1), 0, -1), owners]
    reach = tolerance.between(sizes, np.inf)[owners]
    links = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
    for tip, large in elements.along(samples.take(owners, axis=1), tips, reach, FAR_END * reach):
        small = owners[tip]
        ranked = (ranks[small] < ranks[large]) | ((ranks[small] == ranks[large]) & (small > large))
        keep = ranked & (elements.labels[small] == elements.labels[large])
        tip, small, large = tip[keep], small[keep], large[keep]
        slack = tolerance.between(sizes[small], sizes[large])
        foot = elements.feet(large, tips[None, tip])
        keep = (np.abs(foot.across[0]) <= 2 * slack) & (np.abs(elements.overhangs(large, foot)[0]) <= slack)
        small, large, slack = small[keep], large[keep], slack[keep]
        allowed = elements.slack_to_join(small, large, slack, tolerance)
        strain = np.abs(elements.feet(large, samples[:, small]).across).max(axis=0) / allowed
        links.append((small[strain <= 1], large[strain <= 1], strain[strain <= 1]))
    first, second, strain = (np.concatenate(column) for column in zip(*links, strict=True))
    return first, second, strain


def _fused(elements: Kind, groups: Ints, tolerance: Tolerance) -> tuple[Kind, Ints]:
    """One element for each group whose pieces all lie on it, and the pieces of the other groups."""
    several = np.bincount(groups)[groups] > 1
    if not several.any():
        return elements, np.zeros(0, np.int64)
    pieces, groups = elements.take(several), numbered(groups[several])
    leaders = pieces.take(argmax_by_group(pieces.ranks, groups, int(groups.max()) + 1))
    samples, fused = pieces.samples(), pieces.spanning(groups, leaders, tolerance)
    strain = fused.misfits(groups, samples) / tolerance.between(fused.sizes[groups], pieces.sizes)
    sound = max_by_group(strain, groups, len(fused)) <= 1
    return elements.take(~several).plus(fused.take(sound)), np.flatnonzero(several)[~sound[groups]]
