"""A design's straight lines, with the places on them at which a corner could stand."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, ragged, to_points
from ...base.grouping import argmax_by_group, max_by_group
from ...planar.drawing import Label
from ...planar.elements import Elements, Points, Segments
from ...planar.reduction import distinct_points
from ...planar.spatial import boxes_round
from ..matching.hosts import hosts_for, located
from ..shape import Shape
from .figure import Figure


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes, and the pairs of a line and a node on it, in order along each line."""

    design: Shape
    nodes: Points
    lines: Elements
    pairs: Ints

    @classmethod
    def of(cls, design: Shape, figure: Figure) -> "Network":
        lines = hosts_for(design, Segments, figure.labels[0] if len(set(figure.labels)) == 1 else Label())
        z = design.dots.middles if figure.marks else np.zeros(0, complex)
        if len({corner for corner, _ in figure.marks}) < len(figure.corners):
            z = np.append(z, hosts_for(design, Points, None).middles)
        line, node = _pairs(design, lines, z)
        # Round a sliver there are several nodes, which the long lines through them cannot tell apart.
        longest = argmax_by_group(lines.sizes[line], node, len(z))
        others = np.setdiff1d(np.arange(len(line)), longest)
        slack = design.precision.slack(max_by_group(lines.sizes[line[others]], node[others], len(z)))
        kept = distinct_points(Points(to_points(z)), slack)
        numbers = np.full(len(z), -1)
        numbers[kept] = np.arange(len(kept))
        line, node = line[numbers[node] >= 0], node[numbers[node] >= 0]
        order = np.lexsort((lines.feet(line, z[node][None]).t[0], line))
        return cls(design, Points(to_points(z[kept])), lines, np.array([line, numbers[node]])[:, order])

    @property
    def z(self) -> Complexes:
        return self.nodes.middles

    def marked(self, wanted: Label) -> Bools:
        """Which nodes have a point that a label admits."""
        dots, result = hosts_for(self.design, Points, wanted), np.zeros(len(self.nodes), bool)
        for _, node, _ in self.nodes.index.near(boxes_round(dots.middles, self.design.precision.for_points)):
            result[node] = True
        return result

    def nodes_on(self, lines: Ints, ends_only: bool = False) -> tuple[Ints, Ints]:
        """Rows of the lines, and a node on each."""
        firsts, counts = self._by_line[0][lines], self._by_line[1][lines]
        rows, place = ragged(np.minimum(counts, 2) if ends_only else counts)
        return rows, self.pairs[1, firsts[rows] + place * (counts[rows] - 1 if ends_only else 1)]

    def lines_at(self, nodes: Ints) -> tuple[Ints, Ints]:
        """Rows of the nodes, and a line through each."""
        lines, firsts, counts = self._by_node
        rows, place = ragged(counts[nodes])
        return rows, lines[firsts[nodes][rows] + place]

    def holds(self, lines: Ints, nodes: Ints) -> Bools:
        keys = lines * len(self.nodes) + nodes
        return self._keys.take(np.searchsorted(self._keys, keys), mode="clip") == keys

    def costs(self) -> tuple[Floats, Floats]:
        """How many nodes each line has, and how many all the lines through each node have."""
        counts = self._by_line[1]
        return counts + 0.0, np.bincount(self.pairs[1], counts[self.pairs[0]], len(self.nodes))

    @cached_property
    def _by_line(self) -> tuple[Ints, Ints]:
        counts = np.bincount(self.pairs[0], minlength=len(self.lines))
        return np.cumsum(counts) - counts, counts

    @cached_property
    def _by_node(self) -> tuple[Ints, Ints, Ints]:
        counts = np.bincount(self.pairs[1], minlength=len(self.nodes))
        return self.pairs[0, np.argsort(self.pairs[1], kind="stable")], np.cumsum(counts) - counts, counts

    @cached_property
    def _keys(self) -> Ints:
        return np.sort(self.pairs[0] * len(self.nodes) + self.pairs[1])


def have_the_labels(design: Shape, figure: Figure, corners: Complexes, slack: Floats) -> Bools:
    """Whether the labelled sides of each row of corners lie on lines that their labels admit."""
    keep = np.ones(len(corners), bool)
    for side, label in zip(figure.sides, figure.labels, strict=True):
        if label != Label():
            keep &= located(hosts_for(design, Segments, label), corners[:, [side[0], side[-1]]].T, 3 * slack)[0] >= 0
    return keep


def _pairs(design: Shape, lines: Elements, z: Complexes) -> tuple[Ints, Ints]:
    found = [np.zeros((2, 0), np.int64)]
    for node, line, _ in lines.index.near(boxes_round(z, 1.5 * design.gap)):
        on = lines.misfits(line, z[node][None]) <= 1.5 * design.precision.slack(lines.sizes[line])
        found.append(np.array([line[on], node[on]]))
    line, node = np.hstack(found)
    return line, node
