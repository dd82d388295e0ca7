"""The faces into which edges divide the plane.

Each edge is two *half-edges*: 2k runs as edge k does and 2k + 1 against it, and each has its face on its left. Sorting
the half-edges round each vertex gives the next one round each face. That walk must find as many cycles as Euler's
formula says; if moving vertices within the slack has made edges cross, it does not, and they are split more finely.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, cross, ragged
from ...base.errors import GeometryError
from ...base.grouping import argmax_by_group, components, cycles, potentials
from .edges import Edges, noise_of
from .loops import Loops
from .noding import Noded, noded
from .rays import first_hits

# No ornament is likely to have an edge or a row of vertices in this direction.
_GENERIC = np.exp(2.9237j)
# The shares of the slack, and the multiples of the noise, with which edges are split in turn until the graph is planar.
_ATTEMPTS = ((1, 1), (1, 1), (0.1, 1), (0, 1), (0, 0.03), (0, 10), (0, 10), (0, 300), (0, 300), (0, 1e4), (0, 1e4))
_SORTING_PASSES = 12


@dataclass(frozen=True, eq=False)
class Arrangement:
    """Split edges, their half-edges sorted counter-clockwise round one vertex after another, and the cycle of each."""

    noded: Noded
    around: Ints
    cycle_of: Ints

    @classmethod
    def of(cls, edges: Edges, noise: float | None = None) -> "Arrangement":
        """Split edges. Those that are meant to join must share their ends exactly, or lie within their slack."""
        noise = noise_of(edges) if noise is None else noise
        slack, split = np.maximum(edges.slack, noise), None
        for share, factor in _ATTEMPTS:
            current = split.edges if split else edges
            finer = noded(replace(current, slack=share * current.slack), factor * noise)
            split = _composed(split, finer) if split else finer
            # An edge that stands for several has the largest slack of them.
            inherited = np.zeros(len(split.edges))
            np.maximum.at(inherited, split.places, slack[split.owners])
            split = split._replace(edges=replace(split.edges, slack=inherited))
            around, every = _sorted_round_vertices(split), np.arange(2 * len(split.edges))
            result = cls(split, around, components(len(every), every, _following(around, split.vertices.T.ravel())))
            if result._is_planar():
                return result
        raise GeometryError("Too many lines all but coincide to be told apart: remove doubles, or change the tolerance")

    @property
    def edges(self) -> Edges:
        return self.noded.edges

    @cached_property
    def face_of(self) -> Ints:
        """The face on the left of each half-edge. The unbounded one is 0."""
        count, outer = len(self.cycle_of), self._outer_cycles
        # Each connected figure lies in the face that a ray from its outermost point starts in.
        extremes = self.edges.extremes(_GENERIC)
        figures = self._figure_of[self.noded.vertices[0]]
        probes = argmax_by_group((extremes / _GENERIC).real, figures, len(outer))
        hits = first_hits(self.edges, extremes[probes], _GENERIC, figures, np.arange(len(outer)))
        surrounding = np.where(hits < 0, -1, self.cycle_of[hits])
        roots = components(count + 1, outer + 1, surrounding + 1)[self.cycle_of + 1]
        used = np.bincount(roots, minlength=1) > 0
        used[0] = True
        return (np.cumsum(used) - 1)[roots]

    @property
    def face_count(self) -> int:
        """How many faces there are, with the unbounded one."""
        return int(self.face_of.max(initial=0)) + 1

    @cached_property
    def face_areas(self) -> Floats:
        """The area of each face; that of the unbounded one means nothing."""
        return np.bincount(self.face_of, self._swept_areas, self.face_count)

    def faces_at(self, points: Complexes) -> Ints:
        """The face in which each point lies."""
        if not len(points) or not len(self.edges):
            return np.zeros(len(points), np.int64)
        groups = np.ones(len(self.edges), np.int64)
        hits = first_hits(self.edges, points, _GENERIC, groups, np.zeros(len(points), np.int64))
        return np.where(hits < 0, 0, self.face_of[hits])

    def winding_numbers(self, weights: Ints) -> Ints:
        """For each face, how often closed loops run round it. A row of `weights` says how much each edge counts."""
        split, net = self.noded, np.zeros((len(self.edges), weights.shape[1]), np.int64)
        for k, column in enumerate(weights.T):
            net[:, k] = np.bincount(split.places, column[split.owners] * (1 - 2 * split.backwards), len(net))
        return self.potentials(net)

    def potentials(self, rises: Ints) -> Ints:
        """For each face, the sum of the edges' rows of `rises` on a way to it that crosses them from right to left."""
        return potentials(self.face_count, self.face_of[1::2], self.face_of[::2], rises)

    def outlines(self, groups: Ints) -> tuple[Loops, Ints]:
        """The loops round groups of faces, each with its group on its left, and that group. −1 is no group."""
        sides = groups[self.face_of]
        border = np.repeat(sides[::2] != sides[1::2], 2)
        following = _following(self.around[border[self.around]], self.noded.vertices.T.ravel())
        kept = np.flatnonzero(border & (sides >= 0))
        numbers = np.zeros(len(sides), np.int64)
        numbers[kept] = np.arange(len(kept))
        order, offsets = cycles(numbers[following[kept]])
        halves = kept[order]
        return Loops(self.edges[halves >> 1].flipped(halves & 1 > 0), offsets), sides[halves[offsets[:-1]]]

    def walks(self) -> tuple[Loops, Bools]:
        """Every half-edge, in loops that have a face on their right; and after which of them a line ends."""
        order, offsets = cycles(_following(self.around, self.noded.vertices.T.ravel()))
        halves = order[::-1] ^ 1
        loops = Loops(self.edges[halves >> 1].flipped(halves & 1 > 0), len(order) - offsets[::-1])
        return loops, halves[loops.following] == halves ^ 1

    def connected(self, kept: Bools) -> Ints:
        """Equal numbers for kept faces that are joined along edges, and −1 for the others."""
        left, right = self.face_of[::2], self.face_of[1::2]
        both = kept[left] & kept[right]
        return np.where(kept, components(len(kept), left[both], right[both]), -1)

    @cached_property
    def _figure_of(self) -> Ints:
        """For each vertex, the number of the connected figure that it is in."""
        roots = components(int(self.noded.vertices.max(initial=-1)) + 1, *self.noded.vertices)
        return (np.cumsum(roots == np.arange(len(roots))) - 1)[roots]

    @cached_property
    def _swept_areas(self) -> Floats:
        """The area that each half-edge sweeps, as seen from the start of its cycle."""
        edges = self.edges
        starts: Complexes = np.column_stack([edges.starts, edges.ends]).ravel()
        origins = starts[self.cycle_of]
        chords = cross(starts - origins, np.column_stack([edges.ends, edges.starts]).ravel() - origins) / 2
        return chords + np.outer(edges.lens_areas, [1, -1]).ravel()

    @cached_property
    def _outer_cycles(self) -> Ints:
        """The cycle round the outside of each figure, which runs clockwise."""
        heads = np.flatnonzero(self.cycle_of == np.arange(len(self.cycle_of)))
        figures = self._figure_of[self.noded.vertices.T.ravel()[heads]]
        areas = np.bincount(self.cycle_of, self._swept_areas)[heads]
        return heads[argmax_by_group(-areas, figures, int(figures.max(initial=-1)) + 1)]

    def _is_planar(self) -> bool:
        """Euler's formula: vertices − edges + cycles is 2 for each connected figure."""
        count = np.count_nonzero(self.cycle_of == np.arange(len(self.cycle_of)))
        return len(self._figure_of) - len(self.edges) + count == 2 * (int(self._figure_of.max(initial=-1)) + 1)


def _composed(coarse: Noded, fine: Noded) -> Noded:
    """Two splits as one: the edges of `fine`, with its pieces traced back to the edges that `coarse` was given."""
    counts = np.bincount(fine.owners, minlength=len(coarse.edges))
    which, place = ragged(counts[coarse.places])
    edges, backwards = coarse.places[which], coarse.backwards[which]
    pieces = (np.cumsum(counts) - counts)[edges] + np.where(backwards, counts[edges] - 1 - place, place)
    return Noded(
        fine.edges, fine.vertices, coarse.owners[which], fine.places[pieces], backwards ^ fine.backwards[pieces]
    )


def _sorted_round_vertices(split: Noded) -> Ints:
    """The half-edges by the vertex that they leave, and then counter-clockwise.

    Tangents tie where curves touch, and rounding then decides. So edges are compared where they leave a circle round
    the vertex: first one that suits all of them, and then, for neighbours, the largest that suits those two.
    """
    edges, vertices = split.edges, split.vertices.T.ravel()
    angles = np.angle(np.column_stack([edges.tangents[0], -edges.tangents[1]]).ravel() / _GENERIC)
    curvatures, radii = np.outer(edges.curvatures, [1, -1]).ravel(), np.repeat(edges.chords / 2, 2)

    def leaving(which: Ints | slice, radius: Floats) -> Floats:
        return angles[which] + np.arcsin(np.clip(curvatures[which] * radius / 2, -1, 1))

    if is_curved := curvatures.any():
        least = np.full(vertices.max() + 1, np.inf)
        np.minimum.at(least, vertices, radii)
    order = np.argsort(leaving(slice(None), least[vertices]) if is_curved else angles)
    order = order[np.argsort(vertices[order], kind="stable")]
    if not is_curved:
        return order
    places = np.flatnonzero((np.diff(vertices[order]) == 0) & (np.bincount(vertices)[vertices[order[1:]]] > 2))
    quiet = 0
    for turn in range(_SORTING_PASSES):
        some = places[places % 2 == turn % 2]
        first, second = order[some], order[some + 1]
        radius = np.minimum(radii[first], radii[second])
        swap = leaving(first, radius) > leaving(second, radius)
        order[some[swap]], order[some[swap] + 1] = second[swap], first[swap]
        quiet = 0 if swap.any() else quiet + 1
        if quiet == 2:
            break
    return order


def _following(around: Ints, vertices: Ints) -> Ints:
    """For each of the sorted half-edges, the next round its face: the one clockwise from its twin."""
    firsts = np.flatnonzero(np.diff(vertices[around], prepend=-1))
    before = np.arange(len(around)) - 1
    before[firsts] = np.append(firsts[1:], len(around))[: len(firsts)] - 1
    following = np.zeros(len(vertices), np.int64)
    following[around ^ 1] = around[before]
    return following
