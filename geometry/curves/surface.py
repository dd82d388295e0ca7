"""Rational tensor-product B-spline surfaces."""

from functools import cached_property
from math import comb
from typing import Any

import numpy as np

from ..base.arrays import Floats, finite_array, frozen, positive
from ..base.errors import GeometryError
from ..base.limits import MAX_FACES, MAX_SAMPLES, check_limit
from . import bezier, bspline
from .curve import NurbsCurve

_CACHED_POINTS = 20_000
# `area` stops refining once its quadrature has this many nodes.
_MOST_AREA_NODES = 500_000
# The grid that measures a surface has at least this many lines each way.
_MEASURED_LINES = 300


class NurbsSurface:
    """An immutable rational B-spline surface on a (nu, nv, 3) net. Default knots are clamped, uniform, on [0, 1]."""

    def __init__(
        self, points: Any, degrees: tuple[int, int], knots_u: Any = None, knots_v: Any = None, weights: Any = None
    ) -> None:
        self.points: Floats = frozen(finite_array(points, "The control net", (None, None, 3)))
        if np.shape(degrees) != (2,):
            raise GeometryError("A surface needs two degrees, one for u and one for v")
        nu, nv, _ = self.points.shape
        self.degrees = bspline.checked_degree(degrees[0], nu), bspline.checked_degree(degrees[1], nv)
        self.knots_u: Floats = frozen(bspline.checked_knots(knots_u, nu, self.degrees[0]))
        self.knots_v: Floats = frozen(bspline.checked_knots(knots_v, nv, self.degrees[1]))
        self.weights: Floats = frozen(bspline.checked_weights(weights, (nu, nv)))

    def __repr__(self) -> str:
        return f"<NurbsSurface of degrees {self.degrees} with {self.weights.shape} points>"

    @property
    def domain_u(self) -> tuple[float, float]:
        """The first and the last u."""
        return bspline.domain(self.knots_u, self.degrees[0])

    @property
    def domain_v(self) -> tuple[float, float]:
        """The first and the last v."""
        return bspline.domain(self.knots_v, self.degrees[1])

    @cached_property
    def homogeneous(self) -> Floats:
        """The net as (w·x, w·y, w·z, w)."""
        return frozen(bezier.homogeneous(self.points, self.weights))

    def evaluate_grid(self, u: Any, v: Any) -> Floats:
        """The point at every pair of parameters: (len(u), len(v), 3)."""
        u, rows = self._rows_at(u, v, 0)
        # With a plane for each coordinate, the division by the weight runs over contiguous memory.
        planes = np.ascontiguousarray(rows.transpose(2, 0, 1))
        columns, values = bspline.basis(self.knots_u, self.degrees[0], u)
        grid = np.empty((3, len(u), rows.shape[1]))
        # A few u at a time touch only a few rows of the net, and their results stay in the processor's cache.
        step = max(_CACHED_POINTS // max(rows.shape[1], 1), 1)
        for block in (slice(first, first + step) for first in range(0, len(u), step)):
            low, high = columns[block, 0].min(), columns[block, -1].max() + 1
            dense = np.zeros((len(values[block]), high - low))
            dense[np.arange(len(dense))[:, None], columns[block] - low] = values[block]
            np.matmul(dense, planes[:3, low:high], out=grid[:, block])
            grid[:, block] *= 1 / (dense @ planes[3, low:high])
        return grid.transpose(1, 2, 0)

    def derivative_grid(self, u: Any, v: Any, order_u: int = 0, order_v: int = 0) -> Floats:
        """The partial derivative of the given orders at every pair of parameters."""
        if min(order_u, order_v) < 0:
            raise GeometryError("The order of a derivative must be 0 or more")
        orders = [(i, j) for i in range(order_u + 1) for j in range(order_v + 1)]
        rows = {order: self._homogeneous_grid(u, v, *order) for order in orders}
        found: dict[tuple[int, int], Floats] = {}
        for i, j in orders:
            rest = rows[i, j][..., :3]
            for k, m in orders[1:]:
                if k <= i and m <= j:
                    rest = rest - comb(i, k) * comb(j, m) * rows[k, m][..., 3:] * found[i - k, j - m]
            found[i, j] = rest / rows[0, 0][..., 3:]
        return found[order_u, order_v]

    def normal_grid(self, u: Any, v: Any) -> Floats:
        """Unit normals, along ∂u × ∂v; zero where the surface has none."""
        normals = np.cross(self.derivative_grid(u, v, 1, 0), self.derivative_grid(u, v, 0, 1))
        return normals / np.maximum(np.linalg.norm(normals, axis=-1, keepdims=True), 1e-300)

    def curve_at_u(self, u: float) -> NurbsCurve:
        """The exact iso-curve on which u is constant."""
        t = bspline.checked_parameters(u, self.knots_u, self.degrees[0])
        row = bspline.evaluate(self.knots_u, self.degrees[0], self.homogeneous, t)[0]
        return NurbsCurve.from_homogeneous(row, self.degrees[1], self.knots_v)

    def curve_at_v(self, v: float) -> NurbsCurve:
        """The exact iso-curve on which v is constant."""
        return self.transposed().curve_at_u(v)

    def transposed(self) -> "NurbsSurface":
        """The same surface with u and v swapped, which turns its normals round."""
        return NurbsSurface(self.points.swapaxes(0, 1), self.degrees[::-1], self.knots_v, self.knots_u, self.weights.T)

    def transformed(self, matrix: Any) -> "NurbsSurface":
        """The exact image under a 4 × 4 matrix, affine or projective."""
        points, weights = bezier.mapped(self.points, self.weights, finite_array(matrix, "The matrix", (4, 4)))
        return NurbsSurface(points, self.degrees, self.knots_u, self.knots_v, weights)

    def insert_knots(self, u: Any = (), v: Any = ()) -> "NurbsSurface":
        """The same surface with these knots added."""
        return self._on_knots(
            bspline.with_inserted(self.knots_u, self.degrees[0], u),
            bspline.with_inserted(self.knots_v, self.degrees[1], v),
        )

    def refined(self, parts_u: int = 2, parts_v: int = 2) -> "NurbsSurface":
        """The same surface with each span cut in parts, so that its net lies closer to it."""
        check_limit(self.weights.size * parts_u * parts_v, MAX_SAMPLES, "control points", "refine less")
        return self.insert_knots(
            bspline.span_divisions(self.knots_u, self.degrees[0], parts_u),
            bspline.span_divisions(self.knots_v, self.degrees[1], parts_v),
        )

    def as_patches(self) -> "NurbsSurface":
        """The same surface on knots that make its net a quilt of Bézier patches."""
        breaks_u, breaks_v = self._breaks()
        return self._on_knots(
            bspline.chain_knots(breaks_u, self.degrees[0]), bspline.chain_knots(breaks_v, self.degrees[1])
        )

    def beziers(self) -> tuple[Floats, Floats]:
        """The Bézier patches' points, (patches in u, patches in v, degree u + 1, degree v + 1, 3), and weights."""
        strips = bspline.bezier_pieces(self.knots_u, self.degrees[0], self.homogeneous)
        patches = bspline.bezier_pieces(self.knots_v, self.degrees[1], strips.transpose(2, 0, 1, 3))
        patches = patches.transpose(2, 0, 3, 1, 4)
        return bezier.project(patches), patches[..., 3]

    def area(self) -> float:
        """The area, by Gauss–Legendre quadrature on spans halved until it settles to about nine digits."""
        nodes, weights = np.polynomial.legendre.leggauss(8)
        edges, area = self._breaks(), np.inf
        while True:
            (u, du), (v, dv) = (
                ((e[:-1, None] + np.diff(e)[:, None] * (nodes + 1) / 2).ravel(), np.outer(np.diff(e), weights / 2))
                for e in edges
            )
            normals = np.cross(self.derivative_grid(u, v, 1, 0), self.derivative_grid(u, v, 0, 1))
            last, area = area, float(du.ravel() @ np.linalg.norm(normals, axis=-1) @ dv.ravel())
            if abs(area - last) <= 1e-9 * area or len(u) * len(v) > _MOST_AREA_NODES:
                return area
            edges = _halved(edges[0]), _halved(edges[1])

    def sample_parameters(self, tolerance: float) -> tuple[Floats, Floats]:
        """u and v of a grid whose triangles stay within `tolerance`. They include every knot, and so every crease."""
        tolerance = positive(tolerance, "The tolerance")
        u, v = self._breaks()
        for _ in range(2):
            u, v = (_halved(t) if degree > 1 else t for t, degree in zip((u, v), self.degrees, strict=True))
        while True:
            grid = self.evaluate_grid(_halved(u), _halved(v))
            nodes = grid[::2, ::2]
            bow_u = np.linalg.norm(grid[1::2, ::2] - (nodes[1:] + nodes[:-1]) / 2, axis=-1).max(axis=1)
            bow_v = np.linalg.norm(grid[::2, 1::2] - (nodes[:, 1:] + nodes[:, :-1]) / 2, axis=-1).max(axis=0)
            normals = np.cross(nodes[1:, 1:] - nodes[:-1, :-1], nodes[:-1, 1:] - nodes[1:, :-1])
            normals /= np.maximum(np.linalg.norm(normals, axis=-1, keepdims=True), 1e-300)
            warp = np.abs(np.sum(np.diff(np.diff(nodes, axis=0), axis=1) * normals, axis=-1)) / 4
            need_u = np.sqrt(np.maximum(bow_u, warp.max(axis=1)) * 3 / tolerance)
            need_v = np.sqrt(np.maximum(bow_v, warp.max(axis=0)) * 3 / tolerance)
            if max(need_u.max(), need_v.max()) <= 1:
                return u, v
            check_limit(need_u.sum() * need_v.sum(), MAX_FACES, "faces", "use a coarser tolerance")
            u, v = _halved(u, need_u > 1), _halved(v, need_v > 1)

    def sample(self, tolerance: float) -> Floats:
        """A grid of points within `tolerance` of the surface."""
        return self.evaluate_grid(*self.sample_parameters(tolerance))

    def rough_size(self) -> Floats:
        """The extents along x, y and z of a grid that includes every knot. It is quick, and never too large."""
        u, v = self._breaks()
        while len(u) < _MEASURED_LINES:
            u = _halved(u)
        while len(v) < _MEASURED_LINES:
            v = _halved(v)
        return np.array([np.ptp(plane) for plane in self.evaluate_grid(u, v).transpose(2, 0, 1)])

    def _breaks(self) -> tuple[Floats, Floats]:
        return bspline.breaks(self.knots_u, self.degrees[0]), bspline.breaks(self.knots_v, self.degrees[1])

    def _rows_at(self, u: Any, v: Any, order_v: int) -> tuple[Floats, Floats]:
        """The checked u, and the homogeneous net with its v direction evaluated: (nu, len(v), 4)."""
        u = bspline.checked_parameters(u, self.knots_u, self.degrees[0])
        v = bspline.checked_parameters(v, self.knots_v, self.degrees[1])
        check_limit(len(u) * len(v), 4 * MAX_FACES, "grid points", "evaluate a coarser grid")
        rows = bspline.evaluate(self.knots_v, self.degrees[1], self.homogeneous.swapaxes(0, 1), v, order_v)
        return u, rows.swapaxes(0, 1)

    def _homogeneous_grid(self, u: Any, v: Any, order_u: int, order_v: int) -> Floats:
        u, rows = self._rows_at(u, v, order_v)
        return bspline.evaluate(self.knots_u, self.degrees[0], rows, u, order_u)

    def _on_knots(self, knots_u: Floats, knots_v: Floats) -> "NurbsSurface":
        net = bspline.respline(self.knots_u, self.degrees[0], self.homogeneous, knots_u)
        net = bspline.respline(self.knots_v, self.degrees[1], net.swapaxes(0, 1), knots_v).swapaxes(0, 1)
        return NurbsSurface(bezier.project(net), self.degrees, knots_u, knots_v, net[..., 3])


def _halved(values: Floats, where: Any = slice(None)) -> Floats:
    return np.sort(np.concatenate([values, ((values[1:] + values[:-1]) / 2)[where]]))
