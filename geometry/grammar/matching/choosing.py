"""Choices among matches, and among the symmetric variants of each."""

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.grouping import runs
from ...curves import maps
from .verification import Found, Verifier

# Upright is turned slightly left of the true direction, so that a square at 45° has one nearest variant.
UPRIGHT = np.exp(0.0123j)


def preferred_variants(verifier: Verifier, found: Found, symmetric: Found, follow: bool) -> Ints:
    """For each match, the symmetry that leaves it unmirrored, running as the design does if asked, and least turned."""
    best, merits = np.zeros(found.total, np.int64), np.full(found.total, -np.inf)
    unframe = maps.inverted(verifier.pattern.frame)
    mirrored = np.abs(found.maps[1]) > np.abs(found.maps[0])
    flips = np.abs(symmetric.maps[1]) > 0.5
    senses = _senses(verifier, found) if follow else None
    for number in range(symmetric.total if symmetric.total > 1 else 0):
        wrong = mirrored != flips[number]
        if wrong.all() and flips.any():
            continue
        inner = maps.composed(symmetric.maps[:, number], unframe)
        turn = found.maps[0] * inner[0] + found.maps[1] * inner[1].conj()
        if not flips.any() and wrong.any():
            turn = np.where(wrong, found.maps[0] * inner[1] + found.maps[1] * inner[0].conj(), turn)
        merit = (turn / UPRIGHT).real / np.maximum(np.abs(turn), 1e-300) - 1e9 * (wrong & flips.any())
        if senses is not None:
            itself = Verifier(verifier.pattern, tuple(g.elements for g in verifier.pattern.groups), verifier.tolerance)
            own = _senses(itself, symmetric.take(np.array([number])))
            offsets = np.array([verifier.pattern.offsets[group] for group, _ in verifier.pattern.columns])
            merit += 3 * (senses[symmetric.hosts[:, number] + offsets] * own).sum(axis=0)
        best, merits = np.where(merit > merits, number, best), np.maximum(merit, merits)
    return best


def disjoint(verifier: Verifier, found: Found) -> Ints:
    """The matches, taken in order, that share no stretch of an element and no labelled point with an earlier choice."""
    ranges, cells = [], 0
    slack = verifier.slack_of(found.maps)
    for group, hosts in enumerate(verifier.hosts):
        if verifier.pattern.groups[group].label is None:
            continue
        which, t = _stretches(verifier, found, group)
        starts, ends = t.min(axis=0), t.max(axis=0)
        reach = np.tile(slack, len(which) // found.total)
        if not hosts.HAS_LENGTH:
            starts, ends, reach = 0 * starts, 0 * starts + 1, 0 * reach
        else:
            reach *= hosts.spans[which] / hosts.sizes[which]
        if (period := hosts.PERIOD) and hosts.closed.any():
            # A stretch across the seam of a closed element is two.
            first = np.where(hosts.closed[which], starts % period, starts)
            last = first + ends - starts
            starts, ends = np.append(first, 0 * first), np.append(np.minimum(last, period), (last - period).clip(0))
            which, reach = np.tile(which, 2), np.tile(reach, 2)
        marks = cells + runs(np.append(starts, ends), np.tile(which, 2), 2 * np.tile(reach, 2))
        ranges.append(marks.reshape(2, -1, found.total))
        cells = int(marks.max()) + 1
    return first_come(np.concatenate(ranges, axis=1))


def first_come(ranges: Ints) -> Ints:
    """Greedily choose matches whose ranges of cells are all unclaimed. `ranges` is starts and ends, (2, n, k)."""
    taken, chosen, table = bytearray(int(ranges.max()) + 1), [], ranges.T
    for number in range(len(table)):
        spans = table[number].tolist()
        if all(taken.find(1, start, end) < 0 for start, end in spans):
            chosen.append(number)
            for start, end in spans:
                taken[start:end] = b"\1" * (end - start)
    return np.array(chosen, np.int64)


def _stretches(verifier: Verifier, found: Found, group: int) -> tuple[Ints, Floats]:
    """The hosts of a group's images, element after element, and the parameters of their samples on those hosts."""
    offsets, samples = verifier.pattern.offsets, verifier.pattern.groups[group].elements.samples()
    which = found.hosts[offsets[group] : offsets[group + 1]].ravel()
    images = maps.points(found.maps, samples[..., None]).reshape(len(samples), -1)
    return which, verifier.hosts[group].feet(which, images).t


def _senses(verifier: Verifier, found: Found) -> Floats:
    """(elements, k): 1 where an element's image runs as its host does, −1 where against it, and 0 for a point."""
    rows = []
    for group, elements in enumerate(group.elements for group in verifier.pattern.groups):
        t = _stretches(verifier, found, group)[1]
        rows.append(np.sign(t[-1] - t[0]).reshape(len(elements), found.total))
    return np.concatenate(rows)
