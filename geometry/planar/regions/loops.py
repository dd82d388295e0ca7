"""Runs of edges, end to end: the closed loops round a region, or the paths of a drawing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, cross, ragged, successors, to_points
from ...base.limits import MAX_SAMPLES, check_limit
from ...curves.arcs import TAU
from ..drawing import Drawing, Label
from ..paths import Paths
from .edges import Edges

# Edges continue each other if their directions, and their curvatures, differ by less than this share.
_SAME = 1e-9
# An arc that turns by less than this has a centre too far off to be written with the accuracy of its chord.
_FLATTEST = 1e-7


@dataclass(frozen=True, eq=False)
class Loops:
    """Run k has the edges from `offsets[k]` up to `offsets[k + 1]`. Each starts exactly where the last one ends."""

    edges: Edges
    offsets: Ints

    @classmethod
    def by_owner(cls, edges: Edges, owners: Ints) -> "Loops":
        """From edges in order, with a new run wherever their owner changes."""
        return cls(edges, np.append(np.flatnonzero(np.diff(owners, prepend=owners[:1] - 1)), len(owners)))

    @classmethod
    def joined(cls, parts: Sequence["Loops"]) -> "Loops":
        """All their runs, in order."""
        counts = np.concatenate([np.zeros(1, np.int64), *(np.diff(part.offsets) for part in parts)])
        return cls(Edges.joined([part.edges for part in parts]), np.cumsum(counts))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, which: Ints | Bools | slice) -> "Loops":
        firsts = self.offsets[:-1][which]
        counts = self.offsets[1:][which] - firsts
        rows, place = ragged(counts)
        return Loops(self.edges[firsts[rows] + place], np.append(0, np.cumsum(counts)))

    @cached_property
    def owners(self) -> Ints:
        """The run of each edge."""
        return np.repeat(np.arange(len(self)), np.diff(self.offsets))

    @cached_property
    def following(self) -> Ints:
        """The next edge round each run."""
        return successors(self.offsets)

    @cached_property
    def preceding(self) -> Ints:
        """The previous edge round each run."""
        preceding = np.arange(-1, len(self.edges) - 1)
        preceding[self.offsets[:-1]] = self.offsets[1:] - 1
        return preceding

    @cached_property
    def closed(self) -> Bools:
        return self.edges.starts[self.offsets[:-1]] == self.edges.ends[self.offsets[1:] - 1]

    @cached_property
    def areas(self) -> Floats:
        """The area inside each loop, positive if it runs counter-clockwise."""
        edges = self.edges
        origins = edges.starts[self.offsets[self.owners]]
        return self.sums(cross(edges.starts - origins, edges.ends - origins) / 2 + edges.lens_areas)

    @cached_property
    def lengths(self) -> Floats:
        return self.sums(self.edges.lengths)

    def sums(self, values: Floats) -> Floats:
        """The sum of the edges' values for each run."""
        return np.add.reduceat(values, self.offsets[:-1]) if len(self) else values[:0]

    def reversed(self, which: Bools | bool = True) -> "Loops":
        """The runs, with those marked run backwards."""
        every, flip = np.arange(len(self.edges)), np.broadcast_to(which, len(self))[self.owners]
        order = np.where(flip, self.offsets[self.owners] + self.offsets[self.owners + 1] - 1 - every, every)
        return Loops(self.edges[order].flipped(flip), self.offsets)

    def started_at(self, firsts: Ints) -> "Loops":
        """The loops, each starting with the given one of all the edges."""
        counts, starts = np.diff(self.offsets)[self.owners], self.offsets[self.owners]
        return Loops(
            self.edges[starts + (np.arange(len(starts)) + firsts[self.owners] - 2 * starts) % counts], self.offsets
        )

    def polygons(self, tolerance: float, max_turn: float = np.pi / 6) -> tuple[Complexes, Ints]:
        """The starts of chords that stay within `tolerance` of the edges, and the edge of each."""
        edges = self.edges
        counts = np.ceil(
            np.maximum(np.sqrt(np.abs(edges.bulges) / tolerance), 2 * np.abs(edges.half_turns) / max_turn) - 1e-3
        )
        check_limit(counts.sum(), MAX_SAMPLES, "points along the edges", "use a coarser tolerance")
        parts, owners = edges.divided(counts.astype(np.int64).clip(1))
        return parts.starts, owners

    def merged(self) -> "Loops":
        """The same runs in as few edges as they can have."""
        starts, ends, turns, loops, heads = self.stretches()
        counts = np.maximum(np.ceil(np.abs(turns) / (np.pi / 2) - 1e-6), 1).astype(np.int64)
        owners, place = ragged(counts)
        edges, curved = loops.edges[heads[owners]], np.flatnonzero(place)
        points = starts[owners]
        radial = -1j * loops.edges.tangents[0, heads[owners[curved]]] / edges.curvatures[curved]
        points[curved] += radial * np.expm1(1j * (turns / counts)[owners[curved]] * place[curved])
        last = np.where(place == counts[owners] - 1, ends[owners], np.roll(points, -1))
        slack = np.maximum.reduceat(loops.edges.slack, heads)[owners] if len(heads) else edges.slack
        return Loops.by_owner(replace(edges, starts=points, ends=last, slack=slack), loops.owners[heads[owners]])

    def stretches(self) -> tuple[Complexes, Complexes, Floats, "Loops", Ints]:
        """The longest stretches along one line or circle: their starts, their ends and how far they turn left.

        Also the loops, turned to start with a stretch, and the first edge of each stretch in those.
        """
        fresh = ~self._continues()
        corners = np.append(np.flatnonzero(fresh), len(fresh))
        firsts = corners[np.searchsorted(corners, self.offsets[:-1])]
        loops = self.started_at(np.where(firsts < self.offsets[1:], firsts, self.offsets[:-1]))
        fresh = ~loops._continues()
        fresh[loops.offsets[:-1]] = True
        heads, edges = np.flatnonzero(fresh), loops.edges
        turns = np.bincount(np.cumsum(fresh) - 1, 2 * edges.half_turns, len(heads))
        return edges.starts[heads], edges.ends[np.append(heads[1:], len(fresh))[: len(heads)] - 1], turns, loops, heads

    def to_drawing(self, labels: Sequence[Label] = (Label(),), label_of_run: Ints | int = 0) -> Drawing:
        """One path per run, of segments and of whole stretches of circles."""
        starts, ends, turns, loops, heads = self.stretches()
        curved, owners = np.abs(turns) > _FLATTEST, loops.owners[heads]
        radii, turns = 1 / loops.edges.curvatures[heads[curved]], turns[curved].clip(-TAU, TAU)
        # The ends fix the centre best, unless they nearly meet.
        by_ends = (ends - starts)[curved] * (0.5 + 0.5j / np.tan(turns / 2))
        inward = np.where(np.abs(turns) < 5, by_ends, 1j * radii * loops.edges.tangents[0, heads[curved]])
        turns = np.where((starts == ends)[curved], TAU * np.sign(turns), turns)
        sizes = np.abs(radii)
        arcs = np.column_stack([to_points(starts[curved] + inward), sizes, sizes, 0 * sizes, np.angle(-inward), turns])
        order = np.argsort(curved, kind="stable")
        offsets = np.searchsorted(owners, np.arange(len(self) + 1))
        return Drawing.from_arrays(
            np.hstack([to_points(starts[~curved]), to_points(ends[~curved])]),
            arcs,
            labels=labels,
            element_labels=np.broadcast_to(label_of_run, len(self))[owners[order]],
            paths=Paths(np.argsort(order), np.zeros(len(order), bool), offsets, self.closed),
        )

    def _continues(self) -> Bools:
        """Which edges go on along the line or circle of the one before."""
        edges, before = self.edges, self.preceding
        same_curvature = np.abs(edges.curvatures - edges.curvatures[before]) <= _SAME * np.abs(edges.curvatures)
        # The shorter an edge is, the more the rounding of its ends turns it.
        shorter = np.maximum(np.minimum(edges.chords, edges.chords[before]), 1e-300)
        allowed = np.minimum(_SAME + 1e-14 * np.abs(edges.starts) / shorter, 1e-6)
        smooth = np.abs(edges.tangents[0] - edges.tangents[1, before]) <= allowed
        return same_curvature & smooth & (edges.starts == edges.ends[before])
