"""The search for every image of a pattern in a design: which proposals to make, and one map for each image."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.grouping import hashed, numbered, runs
from ...base.limits import MAX_MATCHES, check_limit
from ...curves import maps
from ...planar.tolerance import Tolerance
from ..shape import Shape
from .anchors import best_anchor
from .effort import Effort, Progress
from .hosts import hosts_for
from .pattern import Pattern
from .plan import Plan, planned
from .sliding import Sliding
from .symmetry import host_order
from .turning import Turning
from .verification import Found, Verifier

# Arbitrary points near an image's centre, in units of its size, that are unlikely to lie on an axis of symmetry.
_VIEWPOINTS = (0.31 + 0.17j, -0.13 + 0.37j)


def verifier_for(pattern: Pattern, design: Shape, relative: float) -> Verifier:
    """The test of the pattern against the design, under the larger of their tolerances."""
    hosts = tuple(hosts_for(design, type(group.elements), group.label) for group in pattern.groups)
    return Verifier(pattern, hosts, Tolerance.within(max(relative, design.tolerance), np.array(design.bounds())))


def search(verifier: Verifier, symmetric: Found, progress: Progress | None) -> Found:
    """One match for each image, the largest first and then from left to right."""
    found = [Found(np.zeros((3, 0), complex), np.zeros((len(verifier.pattern.columns), 0), np.int64))]
    count, next_merge = 0, MAX_MATCHES
    if all(map(len, verifier.hosts)) and np.isfinite(verifier.pattern.scales[0]):
        for batch in _batches(verifier, symmetric, Effort(progress)):
            found.append(batch)
            count += batch.total
            if count > next_merge:
                found = [_distinct(verifier, _joined(found))]
                count = found[0].total
                next_merge = max(next_merge, count + MAX_MATCHES // 4)
    result = _distinct(verifier, _joined(found))
    return result.take(_ranking(verifier, result))


def _batches(verifier: Verifier, symmetric: Found, effort: Effort) -> Iterator[Found]:
    pattern = verifier.pattern
    plan, conic = planned(pattern), best_anchor(pattern)
    sliding = plan is not None and _slides(pattern, plan, conic)
    flips = np.abs(symmetric.maps[1]) > 0.5
    if sliding and pattern.transforms.shears:
        sides = [False]
    else:
        sides = [False, True] if pattern.mirror and not flips.any() else [False]
        symmetric = symmetric.take(~flips)
    for number, mirrored in enumerate(sides):
        stretch = effort.part(number / len(sides), (number + 1) / len(sides))
        if plan and sliding:
            order = host_order(pattern, symmetric, [step.column for step in plan.steps])
            yield from Sliding(replace(verifier, order=order), plan, mirrored).run(stretch)
        else:
            column = conic[0] if conic else 0
            order = host_order(pattern, symmetric, [column])
            yield from Turning(replace(verifier, order=order), column, mirrored).run(stretch)


def _slides(pattern: Pattern, plan: Plan, conic: tuple[int, float] | None) -> bool:
    """Whether to start from the segments and points rather than turn about a conic or a point."""
    if conic is None:
        return plan.steps[0].length > 0 or not pattern.transforms.only_turns
    # A short arc is a poor guide to its carrier.
    return plan.steps[0].length > 0 and not plan.free and conic[1] < 1


def _joined(batches: list[Found]) -> Found:
    return Found(np.hstack([found.maps for found in batches]), np.hstack([found.hosts for found in batches]))


def _distinct(verifier: Verifier, found: Found) -> Found:
    """The first match of each image. Equal images have equal hosts, and their elements lie in the same places."""
    pattern = verifier.pattern
    key = np.zeros(found.total, np.uint64)
    for (group, _), hosts in zip(pattern.columns, found.hosts, strict=True):
        key += hashed(hosts + (group << 32))
    groups = numbered(key)
    shared = np.flatnonzero(np.bincount(groups)[groups] > 1)
    keep = np.ones(found.total, bool)
    if len(shared):
        some, groups = found.take(shared), groups[shared]
        gaps = 2 * verifier.slack_of(some.maps)
        for signature in _signatures(verifier, some):
            groups = runs(signature, groups, gaps)
        keep[shared] = False
        keep[shared[np.unique(groups, return_index=True)[1]]] = True
    check_limit(keep.sum(), MAX_MATCHES, "matches or more", "narrow the range of scale or the class of transforms")
    return found.take(keep)


def _signatures(verifier: Verifier, found: Found) -> Iterator[Floats]:
    """Lengths that depend on an image and not on which of its symmetric maps gave it."""
    sizes = maps.stretches(found.maps)[0]
    yield from (found.maps[2].real, found.maps[2].imag, sizes / 2)
    middles = np.concatenate([group.elements.middles for group in verifier.pattern.groups])
    for viewpoint in _VIEWPOINTS:
        yield sum(np.abs(maps.vectors(found.maps, z) - viewpoint * sizes) for z in middles) / np.sqrt(len(middles))


def _ranking(verifier: Verifier, found: Found) -> Ints:
    """An order that does not depend on how the design was drawn."""
    gaps = verifier.slack_of(found.maps)
    ranks = runs(-np.sqrt(np.abs(maps.determinants(found.maps))), np.zeros(found.total, np.int64), gaps)
    for centre in (found.maps[2].real, found.maps[2].imag):
        ranks = runs(centre, ranks, gaps)
    tied = np.flatnonzero(np.bincount(ranks)[ranks] > 1)
    finer = np.zeros(found.total, np.int64)
    for signature in _signatures(verifier, found.take(tied)) if len(tied) else ():
        finer[tied] = runs(signature, finer[tied], gaps[tied])
    return np.argsort(ranks * (len(tied) + 1) + finer, kind="stable")
