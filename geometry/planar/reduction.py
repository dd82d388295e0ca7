"""Reduction to maximal elements: pieces of one carrier and one label that touch or overlap become one.

Pieces are gathered in two passes. Sorting gathers those whose carriers agree closely, however many lie on top of each
other; the index then links the few that only nearly agree. A gathering is fused only if all of its pieces lie on the
result, so a chain of slight bends is never straightened.
"""

from typing import Any, TypeVar

import numpy as np

from ..base.arrays import Bools, Complexes, Floats, Ints
from ..base.grouping import binned, components, greatest, numbered, overlapping, winners
from ..curves import arcs as elliptic
from ..curves.arcs import TAU
from ..curves.conics import KNOTS_FIRST, fit_circles, fit_ellipses
from .elements import Arcs, Elements, Segments
from .spatial import boxes_round
from .tolerance import Tolerance

Lines = TypeVar("Lines", Segments, Arcs)


def maximal_segments(segments: Segments, tolerance: Tolerance) -> Segments:
    """The maximal segments, each in the direction of its longest piece."""
    return _maximal(segments.take(segments.spans > tolerance.floor), tolerance)


def maximal_arcs(arcs: Arcs, tolerance: Tolerance) -> Arcs:
    """The maximal arcs, each in the sense of its longest piece."""
    arcs = rounded_off(arcs, tolerance)
    return rounded_off(_maximal(arcs.take(arcs.sizes > tolerance.floor), tolerance), tolerance)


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


def rounded_off(arcs: Arcs, tolerance: Tolerance) -> Arcs:
    """With what is all but a circle made one, what is all but whole made whole, and the angles in one turn."""
    rows = arcs.rows.copy()
    circular = rows[:, 2] - rows[:, 3] <= tolerance.slack(arcs.sizes) / 2
    rows[circular, 2:4] = rows[circular, 2:4].mean(axis=1, keepdims=True)
    turn = np.where(circular, rows[:, 4], np.pi * np.floor(rows[:, 4] / np.pi + 1e-9))
    rows[:, 4] -= turn
    rows[:, 5] = (rows[:, 5] + turn) % TAU
    speed = np.abs(elliptic.velocities_at(rows, rows[:, 5]))
    whole = (TAU - arcs.spans) * speed <= tolerance.slack(arcs.sizes)
    rows[whole, 6] = TAU * arcs.senses[whole]
    return Arcs(rows, arcs.labels)


def _maximal(elements: Lines, tolerance: Tolerance) -> Lines:
    if len(elements) < 2:
        return elements
    fused, failed = _fused(elements, _stacked(elements, tolerance), tolerance)
    elements = fused.plus(elements.take(failed))
    # A fused element is longer and better known than its pieces, so it may take in more.
    for _ in range(4):
        count, elements = len(elements), _linked_up(elements, tolerance)
        if len(elements) == count:
            break
    return elements


def _stacked(elements: Lines, tolerance: Tolerance) -> Ints:
    """Groups of pieces that overlap on carriers which round to the same numbers."""
    count = len(elements)
    if isinstance(elements, Segments):
        bins = int(50 / tolerance.share) * 12
        slopes = binned(elements.labels, np.rint(elements.slopes * bins) % bins)
        directions = elements.directions[winners(elements.sizes, slopes, count)[slopes]]
        offsets = ((elements.middles - elements.middles[0]) * directions.conj()).imag
        carriers = binned(slopes, offsets / tolerance.slack(np.median(elements.sizes)))
    else:
        oval = (elements.rows[:, 2] - elements.rows[:, 3]) * elements.axes**2
        centres = elements.centres - elements.centres[0]
        numbers = np.array([centres.real, centres.imag, elements.radii, oval.real, oval.imag])
        step = max(float(tolerance.slack(np.median(elements.sizes))) / 4, 1e-15 * np.abs(numbers).max())
        carriers = binned(elements.labels, *(numbers / step))
    shared = np.flatnonzero(np.bincount(carriers)[carriers] > 1)
    t = elements.feet(winners(elements.sizes, carriers, count)[carriers[shared]], elements.samples(shared)).t
    reach = tolerance.slack(elements.sizes[shared]) * elements.spans[shared] / elements.sizes[shared]
    groups = np.arange(count)
    groups[shared] = count + overlapping(carriers[shared], t.min(axis=0), t.max(axis=0) + reach / 2)
    return groups


def _linked_up(elements: Lines, tolerance: Tolerance) -> Lines:
    """Fuse touching neighbours. Where a chain of them is no one element, its weakest links are dropped."""
    first, second, strain = _links(elements, tolerance)
    if not len(first):
        return elements
    done, left = [], np.arange(len(elements))
    for bound in (*(4.0**-k for k in range(8)), -1.0):
        roots = components(len(elements), first[strain <= bound], second[strain <= bound])
        fused, failed = _fused(elements.take(left), roots[left], tolerance)
        done.append(fused)
        left = left[failed]
        if not len(left):
            break
    return done[0].plus(*done[1:])


def _links(elements: Lines, tolerance: Tolerance) -> tuple[Ints, Ints, Floats]:
    """Pairs in which a smaller element ends on a larger and follows its carrier, and how badly, up to 1."""
    samples, sizes, ranks = elements.samples(), elements.sizes, elements.ranks
    owners = np.repeat(np.arange(len(elements)), 2 - elements.closed)
    tips = samples[np.where(np.diff(owners, prepend=-1), 0, -1), owners]
    reach = tolerance.between(sizes, np.inf)[owners]
    links = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]
    for tip, large in elements.along(samples.take(owners, axis=1), tips, reach, 3 * reach):
        small = owners[tip]
        ranked = (ranks[small] < ranks[large]) | ((ranks[small] == ranks[large]) & (small > large))
        keep = ranked & (elements.labels[small] == elements.labels[large])
        tip, small, large = tip[keep], small[keep], large[keep]
        slack = tolerance.between(sizes[small], sizes[large])
        foot = elements.feet(large, tips[None, tip])
        keep = (np.abs(foot.across[0]) <= 2 * slack) & (np.abs(elements.overhangs(large, foot)[0]) <= slack)
        small, large, slack = small[keep], large[keep], slack[keep]
        allowed = 3 * slack
        if isinstance(elements, Arcs):
            # A short arc lies close to any that it continues smoothly, so its own carrier must agree too.
            allowed = np.where(_alike(elements, small, large), 12 * slack, tolerance.slack(sizes[small]))
        strain = np.abs(elements.feet(large, samples[:, small]).across).max(axis=0) / allowed
        links.append((small[strain <= 1], large[strain <= 1], strain[strain <= 1]))
    first, second, strain = (np.concatenate(column) for column in zip(*links, strict=True))
    return first, second, strain


def _alike(arcs: Arcs, first: Ints, second: Ints) -> Bools:
    ovals = (arcs.rows[:, 2] - arcs.rows[:, 3]) * arcs.axes**2
    apart = sum(np.abs(values[first] - values[second]) for values in (arcs.centres, arcs.radii, ovals))
    return apart <= 0.05 * arcs.rows[second, 2]


def _fused(elements: Lines, groups: Ints, tolerance: Tolerance) -> tuple[Lines, Ints]:
    """One element for each group whose pieces all lie on it, and the pieces of the other groups."""
    several = np.bincount(groups)[groups] > 1
    if not several.any():
        return elements, np.zeros(0, np.int64)
    pieces, groups = elements.take(several), numbered(groups[several])
    leaders = pieces.take(winners(pieces.ranks, groups, int(groups.max()) + 1))
    samples = pieces.samples()
    fused: Any
    if isinstance(leaders, Segments):
        fused = _spanning_segments(leaders, samples, groups)
    else:
        fused = _spanning_arcs(_carriers(leaders, pieces, groups, tolerance), samples, groups, tolerance)
    strain = fused.misfits(groups, samples) / tolerance.between(fused.sizes[groups], pieces.sizes)
    sound = greatest(strain, groups, len(fused)) <= 1
    return elements.take(~several).plus(fused.take(sound)), np.flatnonzero(several)[~sound[groups]]


def _spanning_segments(leaders: Segments, tips: Complexes, groups: Ints) -> Segments:
    t, owners = leaders.feet(groups, tips).t.ravel(), np.tile(groups, 2)
    starts, ends = (tips.ravel()[winners(sign * t, owners, len(leaders))] for sign in (-1, 1))
    return Segments.between(starts, ends, leaders.labels)


def _carriers(leaders: Arcs, pieces: Arcs, groups: Ints, tolerance: Tolerance) -> Arcs:
    """Each group's ellipse: its longest piece's where that is exact, or else a fitted circle, or else an ellipse."""
    samples, count = pieces.samples(), len(leaders)
    rows = leaders.rows.copy()

    def errors(candidates: Floats) -> Floats:
        return greatest(np.abs(Arcs(candidates).feet(groups, samples).across).max(axis=0), groups, count)

    error = errors(rows)
    if (error <= tolerance.floor).all():
        return leaders
    slack = tolerance.slack(np.minimum(np.bincount(groups, pieces.sizes), 2 * rows[:, 2]))
    for fit, enough in ((fit_circles, tolerance.floor), (fit_ellipses, slack / 2)):
        fitted, found = fit(samples, groups, count, KNOTS_FIRST)
        fitted[~found] = rows[~found]
        fitted[:, 6] = TAU * leaders.senses
        remaining = errors(fitted)
        better = (error > enough) & (remaining < error)
        rows[better], error[better] = fitted[better], remaining[better]
    return Arcs(rows, leaders.labels)


def _spanning_arcs(carriers: Arcs, samples: Complexes, groups: Ints, tolerance: Tolerance) -> Arcs:
    """All of each carrier but the widest stretch that its pieces leave bare."""
    count = len(carriers)
    t = carriers.feet(groups, samples).t
    starts = t.min(axis=0) % TAU
    ends = starts + np.ptp(t, axis=0)
    union = overlapping(groups, starts, ends)
    unions = int(union.max()) + 1
    owners = np.zeros(unions, np.int64)
    owners[union] = groups
    starts, ends = -greatest(-starts, union, unions), greatest(ends, union, unions)
    behind = greatest(ends, owners, count)[owners] - TAU
    behind[1:] = np.where(np.diff(owners) == 0, np.maximum(ends[:-1], behind[1:]), behind[1:])
    widest = winners(starts - behind, owners, count)
    arcs = carriers.parts(np.arange(count), starts[widest], behind[widest] + TAU)
    return rounded_off(arcs, tolerance)
