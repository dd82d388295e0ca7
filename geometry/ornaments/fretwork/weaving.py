"""Lines as strands that pass over and under each other in turn.

A strand goes straight on through each vertex. One bit for each crossing says which of its strands is on top, and two
crossings in a row along a strand must disagree. Where every vertex is a plain crossing those conditions never conflict,
because the faces can then be two-coloured. Otherwise only the conditions on a spanning tree are sure to be met.
"""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, cross, ragged
from ...base.grouping import numbered, potentials
from ...planar.paths import pair_straightest, walk
from ...planar.regions.arrangement import Arrangement
from ...planar.regions.loops import Loops

# Strands that touch, or cross at a smaller sine than this, are treated as if they crossed at it.
_SHALLOWEST = 0.35


@dataclass(frozen=True, eq=False)
class Weave:
    """Strands, and their passes through crossings, in order.

    A pass is at the start of the edge `edges[k]`. It has the number of its crossing, and a level from 1 (over) to −1.
    """

    strands: Loops
    edges: Ints
    crossings: Ints
    levels: Floats

    @classmethod
    def of(cls, arrangement: Arrangement) -> "Weave":
        """Weave the lines of an arrangement."""
        paths, tails = walk(_partners(arrangement).tolist()), arrangement.noded.vertices
        strands = Loops(arrangement.edges[paths.elements].flipped(paths.flipped), paths.offsets)
        vertices = tails[paths.flipped.astype(np.int64), paths.elements]
        goes_through = np.ones(len(vertices), bool)
        goes_through[paths.offsets[:-1]] = paths.closed
        counts = np.bincount(vertices[goes_through], minlength=tails.max() + 1)
        edges = np.flatnonzero(goes_through & (counts[vertices] > 1))
        crossings, ranks = numbered(vertices[edges]), np.zeros(len(edges), np.int64)
        ranks[np.argsort(crossings, kind="stable")] = ragged(np.bincount(crossings))[1]
        first = np.flatnonzero(np.diff(strands.owners[edges]) == 0)
        bits = potentials(len(edges), crossings[first], crossings[first + 1], 1 + ranks[first] + ranks[first + 1])
        levels = (1 - 2 * ranks / (counts[vertices[edges]] - 1)) * (1 - 2 * (bits[crossings] % 2))
        return cls(strands, edges, crossings, levels)

    @property
    def points(self) -> Complexes:
        """Where each pass is."""
        return self.strands.edges.starts[self.edges]

    def reaches(self, widths: Floats) -> Floats:
        """How far before and after each pass its ribbon overlaps the other's, given the width of every edge."""
        order = np.lexsort((self.levels, self.crossings))
        firsts, ranks = np.searchsorted(self.crossings[order], self.crossings), np.argsort(order)
        others = self.edges[order[np.where(ranks == firsts, firsts + 1, firsts)]]
        tangents = self.strands.edges.tangents
        headings = np.exp(1j * np.angle(tangents[0] + tangents[1, self.strands.preceding]))
        own, other = headings[self.edges], headings[others]
        sines = np.maximum(np.abs(cross(own, other)), _SHALLOWEST)
        return (widths[others] + widths[self.edges] * np.abs((own / other).real)) / (2 * sines)


def _partners(arrangement: Arrangement) -> Ints:
    """For each half-edge, the one across its vertex; −1 where a strand ends."""
    around, vertices = arrangement.around, arrangement.noded.vertices.T.ravel()
    degrees = np.bincount(vertices)
    owners, place = ragged(degrees)
    even: Bools = degrees[owners] % 2 == 0
    across = np.arange(len(around)) - place + (place + degrees[owners] // 2) % degrees[owners]
    partners = np.full(len(around), -1)
    partners[around[even]] = around[across[even]]
    tangents = arrangement.edges.tangents
    pair_straightest(partners, vertices, np.column_stack([tangents[0], -tangents[1]]).ravel())
    return partners
