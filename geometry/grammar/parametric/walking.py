"""A backtracking search that assigns a node of the design to each corner of a figure, along the design's lines."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints
from ...base.grouping import blocks
from ...planar.spatial import boxes_between
from ..criteria import Allowance
from ..matching.effort import Effort
from .facts import Fact, Test
from .figure import Figure
from .network import Network

_BATCH = 1 << 16
# Trying a node costs about as much as so many placings of a search by carriers.
_COST = 4
# A distance counts as zero only below this share of the extent of a fact's corners.
_MOST_NEGLIGIBLE = 0.004


class _Step(NamedTuple):
    """A corner; its sides that have an earlier corner, with that corner; and the facts that it completes."""

    corner: int
    links: list[tuple[int, int]]
    facts: list[Fact]


@dataclass(frozen=True)
class Judge:
    """Tests facts, for mirror images or for the others. With `wide`, near misses pass."""

    allowance: Allowance
    mirrored: bool
    wide: bool

    def passing(self, facts: list[Fact], z: Complexes) -> Ints:
        """The columns of corners' images for which all the facts hold."""
        columns = np.arange(z.shape[1])
        alike: dict[tuple[Test, int], list[list[int]]] = defaultdict(list)
        for fact in facts:
            alike[fact.test, len(fact.corners)].append(fact.corners)
        for (test, _), corners in sorted(alike.items(), key=lambda item: item[0][1] + (len(item[1]) > 1)):
            for block in blocks(len(corners), _BATCH // max(len(columns), 1)):
                images = z[np.array(corners[block]).T[..., None], columns]
                images = images.conj() if self.mirrored else images
                sizes = np.abs(images - images[0]).max(axis=0)
                least = self.allowance.for_matches(sizes)
                slack = self.allowance.for_near_misses(sizes) if self.wide else least
                columns = columns[test(images, np.minimum(least, _MOST_NEGLIGIBLE * sizes), slack).all(axis=0)]
        return columns


@dataclass(frozen=True, eq=False)
class Walk:
    """One search. Corners in `later` must get higher nodes than the first, which skips symmetric repeats."""

    figure: Figure
    network: Network
    judge: Judge
    later: frozenset[int] = frozenset()

    def run(self, effort: Effort) -> Iterator[tuple[Ints, float]]:
        """Batches of the corners' nodes, (corners, k), with the share done."""
        first = self.steps[0].corner
        # Shuffled, so that the first batches are typical of all.
        starts = np.random.default_rng(0).permutation(np.flatnonzero(self._allowed[first]))
        nodes = np.zeros((len(self.figure.corners), len(starts)), np.int64)
        nodes[first] = starts
        yield from self._extended(nodes, np.zeros((len(self.figure.sides), len(starts)), np.int64), 1, effort)

    @cached_property
    def steps(self) -> list[_Step]:
        return planned(self.figure)

    @cached_property
    def _allowed(self) -> Bools:
        network, figure = self.network, self.figure
        degrees = np.bincount(network.pairs[1], minlength=len(network.nodes))
        allowed = np.array([degrees >= len(sides) for sides in figure.sides_at])
        for corner, label in figure.marks:
            allowed[corner] &= network.marked(label)
        return allowed

    @cached_property
    def _costs(self) -> tuple[Floats, Floats]:
        return self.network.costs()

    def _extended(self, nodes: Ints, lines: Ints, depth: int, effort: Effort) -> Iterator[tuple[Ints, float]]:
        if depth == len(self.steps):
            yield nodes, effort.end
            return
        step, done = self.steps[depth], {earlier.corner for earlier in self.steps[:depth]}
        hosted = {side for earlier in self.steps[:depth] for side, _ in earlier.links}
        for rows, node, line, (start, end) in self._candidates(step, nodes, lines, hosted, done):
            effort.part(start, end).spend(_COST * len(rows))
            keep = self._allowed[step.corner, node]
            if step.corner in self.later:
                keep &= node > nodes[self.steps[0].corner, rows]
            for _, corner in step.links:
                keep &= node != nodes[corner, rows]
            rows, node, line = rows[keep], node[keep], line[keep]
            hosts = {step.links[0][0]: line} if step.links else {}
            for side, corner in step.links[1:]:
                if side in hosted:
                    some = np.flatnonzero(self.network.holds(lines[side, rows], node))
                else:
                    some, through = self.network.lines_at(nodes[corner, rows])
                    keep = self.network.holds(through, node[some])
                    some, through = some[keep], through[keep]
                rows, node, hosts = rows[some], node[some], {key: value[some] for key, value in hosts.items()}
                hosts |= {} if side in hosted else {side: through}
            more = nodes[:, rows]
            more[step.corner] = node
            kept = self.judge.passing(step.facts, self.network.z[more])
            if len(kept):
                given = lines[:, rows[kept]]
                for side, through in hosts.items():
                    given[side] = through[kept]
                yield from self._extended(more[:, kept], given, depth + 1, effort.part(start, end))

    def _candidates(
        self, step: _Step, nodes: Ints, lines: Ints, hosted: set[int], done: set[int]
    ) -> Iterator[tuple[Ints, Ints, Ints, tuple[float, float]]]:
        """Batches of columns, with a node for the corner and the line to it; and their stretch of the work."""
        network, count = self.network, nodes.shape[1]
        if not step.links:
            boxes = np.tile(boxes_between(*np.array([[-1 - 1j], [1 + 1j]]) * 1e300), count)
            if self.figure.enclosed[step.corner] and done >= set(self.figure.outline.tolist()):
                z = network.z[nodes[self.figure.outline]]
                boxes = np.array([z.real.min(axis=0), z.imag.min(axis=0), z.real.max(axis=0), z.imag.max(axis=0)])
            allowed, start = np.flatnonzero(self._allowed[step.corner]), 0.0
            for rows, node, end in network.nodes.take(allowed).index.near(boxes):
                yield rows, allowed[node], node, (start, end)
                start = end
            return
        side, corner = step.links[0]
        costs = self._costs[0][lines[side]] if side in hosted else self._costs[1][nodes[corner]]
        totals = np.append(0, np.cumsum(costs + 1))
        size = _BATCH // (1 + len(nodes) // 8) if len(done) > 1 else max(totals[-1] / 200, 4096)
        edges = np.unique(np.append(np.searchsorted(totals, np.arange(0, totals[-1], min(size, _BATCH))), count))
        for first, last in zip(edges.tolist(), edges[1:].tolist(), strict=False):
            rows, line = np.arange(last - first), lines[side, first:last]
            if side not in hosted:
                rows, line = network.lines_at(nodes[corner, first:last])
            some, node = network.nodes_on(line, bool(self.figure.loose[step.corner]))
            yield first + rows[some], node, line[some], (totals[first] / totals[-1], totals[last] / totals[-1])


def planned(figure: Figure) -> list[_Step]:
    """The corners in an order in which each is held by as many earlier ones as can be. Loose ends come last."""
    marked, ring = {corner for corner, _ in figure.marks}, set(figure.outline.tolist())
    steps: list[_Step] = []
    done: set[int] = set()
    hosted: set[int] = set()

    def links_of(corner: int) -> list[tuple[int, int]]:
        links = [(side, min(set(figure.sides[side]) & done, default=-1)) for side in figure.sides_at[corner]]
        return sorted((link for link in links if link[1] >= 0), key=lambda link: link[0] not in hosted)

    def merit(corner: int) -> tuple[int, ...]:
        links = links_of(corner)
        firm = not figure.loose[corner] or not done
        follows = bool(steps) and any(steps[-1].corner in figure.sides[side] for side, _ in links)
        return bool(links) and firm, not figure.loose[corner], len(links), corner in ring, follows, corner in marked

    while len(done) < len(figure.corners):
        corner = max((k for k in range(len(figure.corners)) if k not in done), key=merit)
        links = links_of(corner)
        done.add(corner)
        hosted |= {side for side, _ in links}
        facts = [fact for fact in figure.facts if corner in fact.corners and done.issuperset(fact.corners)]
        steps.append(_Step(corner, links, facts))
    return steps
