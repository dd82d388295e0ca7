"""Joining loose elements, end to end, into continuous paths."""

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Bools, Complexes, Ints, freeze_arrays, ragged
from ..base.grouping import runs

FILLED, EVEN_ODD, WHITE, STROKED, BY_DEFAULT = 1, 2, 4, 8, 16
"""The bits of a path's paint. `WHITE` is the fill's colour, and a fill `BY_DEFAULT` is one that nothing names."""

# A node with more ends than this is a hub.
_HUB = 64
# With more ends than this, it pays to leave the elements that join nothing out of the walk.
_MANY_ENDS = 2_000


@dataclass(frozen=True, eq=False)
class Paths:
    """Runs of elements. Path k is `elements[offsets[k]:offsets[k + 1]]`, each run backwards where `flipped`.

    Where a file says how its paths are painted, `paints` has the bits for each. Paths with the same number in `shapes`
    are filled as one, and a higher number lies on top.
    """

    elements: Ints
    flipped: Bools
    offsets: Ints
    closed: Bools
    paints: Ints | None = None
    shapes: Ints | None = None

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @classmethod
    def apart(cls, count: int) -> "Paths":
        """Each of so many elements as an open path of its own."""
        return cls(np.arange(count), np.zeros(count, bool), np.arange(count + 1), np.zeros(count, bool))

    def __len__(self) -> int:
        return len(self.closed)

    @property
    def owners(self) -> Ints:
        """The path of each entry of `elements`."""
        return np.repeat(np.arange(len(self)), np.diff(self.offsets))

    @property
    def paint(self) -> tuple[Ints, Ints]:
        """`paints` and `shapes`; where they are not known, each path is a stroke of its own."""
        if self.paints is None or self.shapes is None:
            return np.full(len(self), STROKED), np.arange(len(self))
        return self.paints, self.shapes

    def painted(self, bits: int) -> Bools:
        """Which paths have any of these bits."""
        return self.paint[0] & bits > 0

    def painted_as(self, others: "Paths", which: Ints) -> "Paths":
        """These paths, each with the paint of one of the others."""
        if others.paints is None:
            return self
        return replace(self, paints=others.paint[0][which], shapes=others.paint[1][which])

    def taken(self, which: Ints) -> "Paths":
        """Some of the paths, in the given order. The elements keep their numbers."""
        counts = np.diff(self.offsets)[which]
        rows, place = ragged(counts)
        entries, offsets = self.offsets[which][rows] + place, np.append(0, np.cumsum(counts))
        return Paths(self.elements[entries], self.flipped[entries], offsets, self.closed[which]).painted_as(self, which)


def join(
    starts: Complexes, ends: Complexes, leaving: Complexes, arriving: Complexes, labels: Ints, gap: float
) -> Paths:
    """Join elements of one label whose ends lie within about `gap`, given their unit tangents at both ends.

    Where more than two ends meet, those that continue each other most nearly straight are joined first.
    """
    tips, inward = np.stack([starts, ends], axis=1).ravel(), np.stack([leaving, -arriving], axis=1).ravel()
    nodes = nodes_of(tips, np.repeat(labels, 2), gap)
    partner = np.full(len(tips), -1)
    loops = 2 * np.flatnonzero(nodes[::2] == nodes[1::2])
    partner[loops], partner[loops + 1] = loops + 1, loops
    pair_straightest(partner, nodes, inward)
    return walk(partner.tolist())


def nodes_of(tips: Complexes, labels: Ints, gap: float) -> Ints:
    """Equal numbers for points of one label that lie within about `gap` of each other."""
    # The second pass along x parts tips that the first chained together through others far away in y.
    return runs(tips.real, runs(tips.imag, runs(tips.real, labels, gap), gap), gap)


def pair_straightest(partner: Ints, nodes: Ints, inward: Complexes) -> None:
    """Pair the free ends at each node, in rounds of mutual first choices."""
    free = np.flatnonzero(partner < 0)
    free = free[np.argsort(nodes[free], kind="stable")]
    while len(free):
        _, firsts, sizes = np.unique(nodes[free], return_index=True, return_counts=True)
        node, place = ragged(sizes)
        # At a hub of very many ends, comparing them all would be quadratic: there, neighbours in order pair up.
        hub = sizes[node] > _HUB
        twins = np.flatnonzero(hub & (place % 2 == 1))
        partner[free[twins]], partner[free[twins - 1]] = free[twins - 1], free[twins]
        one, other = ragged(np.where(hub, 0, sizes[node]))
        other += firsts[node[one]]
        one, other = free[one[one != other]], free[other[one != other]]
        if not len(one):
            return
        bend = np.round((inward[one] * inward[other].conj()).real, 9)
        order = np.lexsort((np.maximum(one, other), np.minimum(one, other), bend, one))
        choosers, best = np.unique(one[order], return_index=True)
        choice = np.full(len(partner), -1)
        choice[choosers] = other[order[best]]
        mutual = choosers[choice[choice[choosers]] == choosers]
        partner[mutual] = choice[mutual]
        free = free[(partner[free] < 0) & (choice[free] >= 0)]


def walk(partner: list[int]) -> Paths:
    """Follow the pairs: end 2k is element k's start, and 2k + 1 its end."""
    ends = np.array(partner, np.int64)
    if len(ends) > _MANY_ENDS and (alone := (ends[::2] < 0) & (ends[1::2] < 0)).mean() > 0.5:
        return _walk_skipping_isolated(ends, alone)
    seen = bytearray(len(partner) // 2)
    entries: list[int] = []
    offsets, closed = [0], []
    loose = [end for parity in (0, 1) for end in range(parity, len(partner), 2) if partner[end] < 0]
    for end in [*loose, *range(0, len(partner), 2)]:
        if seen[end >> 1]:
            continue
        while end >= 0 and not seen[end >> 1]:
            seen[end >> 1] = 1
            entries.append(end)
            end = partner[end ^ 1]
        offsets.append(len(entries))
        closed.append(end >= 0)
    entered = np.array(entries, np.int64)
    return Paths(entered >> 1, (entered & 1).astype(bool), np.array(offsets), np.array(closed, bool))


def _walk_skipping_isolated(partner: Ints, alone: Bools) -> Paths:
    """As `walk`, and in the same order, with no step taken for the elements that join nothing."""
    joined, numbers = np.flatnonzero(~alone), np.cumsum(~alone) - 1
    ends = partner.reshape(-1, 2)[joined].ravel()
    some = walk(np.where(ends < 0, -1, 2 * numbers[ends >> 1] + (ends & 1)).tolist())
    lone = np.flatnonzero(alone)
    every = Paths(
        np.append(joined[some.elements], lone),
        np.append(some.flipped, np.zeros(len(lone), bool)),
        np.append(some.offsets, len(joined) + 1 + np.arange(len(lone))),
        np.append(some.closed, np.zeros(len(lone), bool)),
    )
    firsts = every.offsets[:-1]
    return every.taken(np.argsort(every.elements[firsts] + len(alone) * (every.flipped[firsts] + 2 * every.closed)))
