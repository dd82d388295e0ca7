"""A surface as STEP faces that share their edges, cut at its knots.

CAD kernels want each face smooth and none closed on itself, and they measure a face exactly only if it is one span.
"""

from itertools import pairwise

import numpy as np

from ..base.arrays import Floats
from ..curves import bezier, bspline
from ..curves.curve import NurbsCurve
from ..curves.surface import NurbsSurface
from .step_entities import Records

Loop = list[tuple[str, bool]]
"""Edges in turn, and whether each runs forwards."""

_Node = tuple[int, int]

# With more knots than this, a surface is cut at its creases and every `_SPANS_PER_FACE` spans. A polyline that
# fine stands for a smooth curve, so its corners are not creases.
_MOST_CUTS = 64
_SPANS_PER_FACE = 16


class Quilt:
    """The faces of one surface. `closed` says whether it meets itself in u and in v."""

    def __init__(self, records: Records, surface: NurbsSurface) -> None:
        self._records, self._degrees = records, surface.degrees
        self._slack = 1e-9 * float(np.ptp(surface.points, axis=(0, 1)).max())
        net, self._strips, closed_u = self._cut(surface.homogeneous, surface.knots_u, surface.degrees[0])
        net, self._bands, closed_v = self._cut(net.swapaxes(0, 1), surface.knots_v, surface.degrees[1])
        self._net, self.closed = net.swapaxes(0, 1), (closed_u, closed_v)
        self._edges: dict[tuple[int, _Node], str | None] = {}
        self._vertices: dict[_Node, str] = {}
        self._merged_into: dict[_Node, _Node] = {}
        self._counts = len(self._strips), len(self._bands)
        cells = [(i, j) for i in range(self._counts[0]) for j in range(self._counts[1])]
        self._merge_poles(cells)
        self.faces = [self._face(i, j) for i, j in cells]

    def rim(self, last: bool) -> Loop:
        """The edges at the first or the last v, as a neighbouring face runs round them; none at a pole."""
        edges = [self._edge(0, (i, self._counts[1] * last)) for i in range(self._counts[0])]
        return [(edge, last) for edge in edges[:: 1 if last else -1] if edge]

    def _cut(self, net: Floats, knots: Floats, degree: int) -> tuple[Floats, list[tuple[slice, Floats]], bool]:
        """The net with its cuts along axis 0 inserted, each part's rows and knots, and whether the ends meet."""
        if degree == 1 and not np.ptp(net[..., 3]):
            knots = _by_length(net)
        low, high = bspline.domain(knots, degree)
        values, counts = np.unique(knots[(knots > low) & (knots < high)], return_counts=True)
        cuts = values
        if len(values) > _MOST_CUTS:
            spread = values[_SPANS_PER_FACE // 2 :: _SPANS_PER_FACE]
            cuts = np.union1d(spread, values[counts >= degree]) if degree > 1 else spread
        first, last = bezier.project(bspline.evaluate(knots, degree, net, np.array([low, high])))
        closed = bool(np.abs(first - last).max() <= self._slack)
        if closed and not len(cuts):
            cuts = np.array([(low + high) / 2])
        smooth = ~np.isin(values, cuts)
        inner = np.append(np.repeat(values[smooth], np.minimum(counts[smooth], degree)), np.repeat(cuts, degree))
        finer = np.concatenate([[low] * (degree + 1), np.sort(inner), [high] * (degree + 1)])
        if not np.array_equal(finer, knots):
            net = bspline.respline(knots, degree, net, finer)
        parts = []
        for start, end in pairwise([low, *cuts, high]):
            a, b = np.searchsorted(finer, start, "right"), np.searchsorted(finer, end, "left")
            rows = slice(a - degree - 1, b)
            # Repeated control points make parts with no width, which no face can stand for.
            if np.ptp(bezier.project(net[rows]), axis=0).max() > self._slack:
                parts.append((rows, np.concatenate([[start] * (degree + 1), finer[a:b], [end] * (degree + 1)])))
        return net, parts, closed

    def _wrapped(self, node: _Node) -> _Node:
        i, j = (k % count if closed else k for k, count, closed in zip(node, self._counts, self.closed, strict=True))
        return i, j

    def _index(self, axis: int, place: int) -> int:
        parts = (self._strips, self._bands)[axis]
        return parts[place][0].start if place < len(parts) else parts[-1][0].stop - 1

    def _side(self, axis: int, node: _Node) -> tuple[Floats, Floats, _Node]:
        """The control points and knots of the edge that leaves a node along u (0) or v (1), and where it ends."""
        i, j = node
        if axis == 0:
            return self._net[self._strips[i][0], self._index(1, j)], self._strips[i][1], (i + 1, j)
        return self._net[self._index(0, i), self._bands[j][0]], self._bands[j][1], (i, j + 1)

    def _merge_poles(self, cells: list[_Node]) -> None:
        """An edge of no length is left out, and its ends are one vertex."""
        for axis, node in (side for i, j in cells for side in _sides(i, j)):
            row, _, end = self._side(axis, node)
            if np.ptp(bezier.project(row), axis=0).max() <= self._slack:
                self._edges[axis, self._wrapped(node)] = None
                first, second = sorted([self._root(node), self._root(end)])
                if first != second:
                    self._merged_into[second] = first

    def _root(self, node: _Node) -> _Node:
        node = self._wrapped(node)
        while node in self._merged_into:
            node = self._merged_into[node]
        return node

    def _vertex(self, node: _Node) -> str:
        i, j = node = self._root(node)
        if node not in self._vertices:
            point = self._records.points(bezier.project(self._net[self._index(0, i), self._index(1, j)]))[0]
            self._vertices[node] = self._records.add(f"VERTEX_POINT('',{point})")
        return self._vertices[node]

    def _edge(self, axis: int, node: _Node) -> str | None:
        node = self._wrapped(node)
        if (axis, node) not in self._edges:
            row, knots, end = self._side(axis, node)
            curve = self._records.curve(NurbsCurve.from_homogeneous(row, self._degrees[axis], knots))
            ends = f"{self._vertex(node)},{self._vertex(end)}"
            self._edges[axis, node] = self._records.add(f"EDGE_CURVE('',{ends},{curve},.T.)")
        return self._edges[axis, node]

    def _face(self, i: int, j: int) -> str:
        (rows, knots_u), (columns, knots_v) = self._strips[i], self._bands[j]
        net = self._net[rows, columns]
        patch = NurbsSurface(bezier.project(net), self._degrees, knots_u, knots_v, net[..., 3])
        edges = [self._edge(*side) for side in _sides(i, j)]
        return self._records.face(self._records.surface(patch), [(e, k < 2) for k, e in enumerate(edges) if e])


def _by_length(net: Floats) -> Floats:
    """Knots that run along a net of degree 1 at an even pace. Its shape stays, and CAD programs measure it better."""
    steps = np.linalg.norm(np.diff(net, axis=0), axis=-1).mean(axis=1)
    return bspline.chain_knots(np.cumsum([0, *np.maximum(steps, 1e-6 * steps.sum() or 1)]), 1)


def _sides(i: int, j: int) -> list[tuple[int, _Node]]:
    """A cell's edges, counter-clockwise from the one at its first v; the last two are run backwards."""
    return [(0, (i, j)), (1, (i + 1, j)), (0, (i, j + 1)), (1, (i, j))]
