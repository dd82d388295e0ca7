"""Rational B-spline curves."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..base.arrays import Floats, finite_array, frozen
from ..base.errors import GeometryError
from ..base.limits import MAX_SAMPLES, check_limit
from . import bezier, bspline
from .sampling import sample_pieces


class NurbsCurve:
    """An immutable rational B-spline curve in the plane or in space. Default knots are clamped, uniform, on [0, 1]."""

    def __init__(self, points: Any, degree: int, knots: Any = None, weights: Any = None) -> None:
        self.points: Floats = frozen(finite_array(points, "Control points", (None, None)))
        count, dimension = self.points.shape
        if dimension not in (2, 3):
            raise GeometryError(f"Control points must have 2 or 3 coordinates, not {dimension}")
        self.degree = bspline.checked_degree(degree, count)
        self.knots: Floats = frozen(bspline.checked_knots(knots, count, self.degree))
        self.weights: Floats = frozen(bspline.checked_weights(weights, (count,)))

    @classmethod
    def from_homogeneous(cls, coefficients: Floats, degree: int, knots: Any = None) -> "NurbsCurve":
        """From control points (w·x, w·y, …, w)."""
        return cls(bezier.project(coefficients), degree, knots, coefficients[:, -1])

    @classmethod
    def from_beziers(cls, points: Floats, weights: Floats | None = None, breaks: Floats | None = None) -> "NurbsCurve":
        """Chain Bézier pieces, (pieces, degree + 1, dimension), each starting where the one before ends.

        They meet at `breaks`, by default 0, 1, 2, …. Unless their weights agree at the joints, each piece is
        given end weights of 1, which changes its parametrisation and not its shape.
        """
        count, order, dimension = points.shape
        weights = np.ones((count, order)) if weights is None else weights
        if not np.allclose(weights[1:, 0], weights[:-1, -1], rtol=1e-12, atol=0):
            weights = bezier.standard_weights(weights)
        return cls(
            np.concatenate([points[:, :-1].reshape(-1, dimension), points[-1:, -1]]),
            order - 1,
            bspline.chain_knots(np.arange(count + 1.0) if breaks is None else breaks, order - 1),
            np.append(weights[:, :-1], weights[-1, -1]),
        )

    @classmethod
    def joined(cls, curves: Sequence["NurbsCurve"]) -> "NurbsCurve":
        """One chain, in the highest of their degrees, of curves that each start where the one before ends."""
        degree = max(curve.degree for curve in curves)
        pieces = np.concatenate([bezier.elevate(curve.pieces, degree) for curve in curves])
        return cls.from_beziers(bezier.project(pieces), pieces[..., -1])

    def __repr__(self) -> str:
        return f"<NurbsCurve of degree {self.degree} with {len(self.points)} points in {self.dimension}D>"

    @property
    def dimension(self) -> int:
        """2 or 3."""
        return self.points.shape[1]

    @property
    def domain(self) -> tuple[float, float]:
        """The first and the last parameter."""
        return bspline.domain(self.knots, self.degree)

    @property
    def breaks(self) -> Floats:
        """The parameters at which the Bézier pieces start and end."""
        return bspline.breaks(self.knots, self.degree)

    @cached_property
    def homogeneous(self) -> Floats:
        """The control points as (w·x, w·y, …, w)."""
        return frozen(bezier.homogeneous(self.points, self.weights))

    @cached_property
    def pieces(self) -> Floats:
        """The Bézier decomposition in homogeneous form: (pieces, degree + 1, dimension + 1)."""
        return frozen(bspline.bezier_pieces(self.knots, self.degree, self.homogeneous))

    @property
    def ends(self) -> Floats:
        """The first and the last point of the curve."""
        return bezier.project(self.pieces[[0, -1], [0, -1]])

    @property
    def closed(self) -> bool:
        """Whether the curve ends where it starts."""
        start, end = self.ends
        slack = 1e-9 * np.ptp(self.points, axis=0).max() + 1e-15 * np.abs(start).max()
        return bool(np.abs(end - start).max() <= slack)

    def beziers(self) -> tuple[Floats, Floats]:
        """The Bézier decomposition as points, (pieces, degree + 1, dimension), and weights."""
        return bezier.project(self.pieces), self.pieces[..., -1]

    def evaluate(self, t: Any) -> Floats:
        """The points at the parameters: (len(t), dimension)."""
        return self.derivative(t, 0)

    def derivative(self, t: Any, order: int = 1, side: bspline.Side = "right") -> Floats:
        """The derivative of the given order at the parameters; on a knot, its limit from that `side`."""
        if order < 0:
            raise GeometryError(f"The order of a derivative must be 0 or more, not {order}")
        t = bspline.checked_parameters(t, self.knots, self.degree)
        rows = [bspline.evaluate(self.knots, self.degree, self._local, t, k, side) for k in range(order + 1)]
        result = bspline.quotient_rule(rows)[order]
        return result if order else result + self.points[0]

    def curvature(self, t: Any, side: bspline.Side = "right") -> Floats:
        """The curvature at the parameters; in the plane it is positive where the curve turns left."""
        first, second = self.derivative(t, 1, side), self.derivative(t, 2, side)
        if self.dimension == 2:
            bend = first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]
        else:
            bend = np.linalg.norm(np.cross(first, second), axis=1)
        return bend / np.maximum(np.linalg.norm(first, axis=1) ** 3, 1e-300)

    def insert_knots(self, values: Any) -> "NurbsCurve":
        """The same curve with these knots added."""
        return self._on_knots(bspline.with_inserted(self.knots, self.degree, values))

    def refined(self, parts: int = 2) -> "NurbsCurve":
        """The same curve with each span cut in `parts`, so that its control polygon lies closer to it."""
        check_limit(parts * len(self.pieces), MAX_SAMPLES, "spans", "refine less")
        return self.insert_knots(bspline.span_divisions(self.knots, self.degree, parts))

    def trimmed(self, start: float, end: float) -> "NurbsCurve":
        """The part between two parameters, with clamped knots."""
        start, end = bspline.checked_parameters([start, end], self.knots, self.degree)
        if start >= end:
            raise GeometryError(f"A part of a curve must end after it starts, and {end:g} is not above {start:g}")
        inner, order = self.knots[(self.knots > start) & (self.knots < end)], self.degree + 1
        return self._on_knots(np.concatenate([[start] * order, inner, [end] * order]))

    def clamped(self) -> "NurbsCurve":
        """The same curve, starting and ending at its end control points."""
        return self.trimmed(*self.domain)

    def elevated(self, degree: int) -> "NurbsCurve":
        """The same curve as a chain of Bézier pieces of at least this degree."""
        pieces = bezier.elevate(self.pieces, degree)
        return self.from_beziers(bezier.project(pieces), pieces[..., -1], self.breaks)

    def reversed(self) -> "NurbsCurve":
        """The same curve, run backwards over the same domain."""
        return NurbsCurve(self.points[::-1], self.degree, sum(self.domain) - self.knots[::-1], self.weights[::-1])

    def with_points(self, points: Any) -> "NurbsCurve":
        """A curve with the same degree, knots and weights, and other control points."""
        return NurbsCurve(points, self.degree, self.knots, self.weights)

    def transformed(self, matrix: Any) -> "NurbsCurve":
        """The exact image under a 3 × 3 or 4 × 4 matrix, affine or projective. 4 × 4 lifts a plane curve from z = 0."""
        matrix = finite_array(matrix, "The matrix", (None, None))
        if matrix.shape not in ((self.dimension + 1,) * 2, (4, 4)):
            raise GeometryError(f"A {self.dimension}D curve needs a square matrix of {self.dimension + 1} rows")
        points = np.pad(self.points, [(0, 0), (0, len(matrix) - 1 - self.dimension)])
        points, weights = bezier.mapped(points, self.weights, matrix)
        return NurbsCurve(points, self.degree, self.knots, weights)

    def length(self) -> float:
        """The arc length."""
        return float(bezier.lengths(self._local_pieces).sum())

    def signed_area(self) -> float:
        """The area enclosed in XY, positive if counter-clockwise. An open curve is closed by its chord."""
        return bezier.swept_area(self._local_pieces)

    def area(self) -> float:
        """The area that a planar curve encloses, in whichever plane it lies."""
        views = [(0, 1)] if self.dimension == 2 else [(0, 1), (1, 2), (2, 0)]
        return float(np.linalg.norm([bezier.swept_area(self._local_pieces, *view) for view in views]))

    def bounds(self) -> tuple[Floats, Floats]:
        """The lowest and the highest corner of the tight box round the curve."""
        low, high = self._bounds
        return low.copy(), high.copy()

    @cached_property
    def _bounds(self) -> tuple[Floats, Floats]:
        return bezier.bounds(self.pieces)

    def corners(self, angle: float = 1e-3) -> Floats:
        """The parameters at which the tangent jumps by more than `angle`; the first stands for a closed seam."""
        leaving, arriving = bezier.end_tangents(bezier.project(self.pieces))
        sharp = np.linalg.norm(leaving - np.roll(arriving, 1, axis=0), axis=1) > 2 * np.sin(angle / 2)
        sharp[0] &= self.closed
        return self.breaks[:-1][sharp]

    def sample_parameters(self, tolerance: float, max_turn: float = np.pi) -> Floats:
        """Parameters whose chords stay within `tolerance`. They include every knot, and so every corner."""
        which, start = sample_pieces(self._local_pieces, tolerance, max_turn)
        breaks = self.breaks
        return np.append(breaks[which] + start * np.diff(breaks)[which], breaks[-1])

    def sample(self, tolerance: float, max_turn: float = np.pi) -> Floats:
        """A polyline within `tolerance` of the curve, through every corner and both ends."""
        return self.evaluate(self.sample_parameters(tolerance, max_turn))

    @cached_property
    def _local(self) -> Floats:
        """The homogeneous points measured from the first, so that a curve far from the origin keeps its digits."""
        return bezier.homogeneous(self.points - self.points[0], self.weights)

    @cached_property
    def _local_pieces(self) -> Floats:
        return bspline.bezier_pieces(self.knots, self.degree, self._local)

    def _on_knots(self, knots: Floats) -> "NurbsCurve":
        coefficients = bspline.respline(self.knots, self.degree, self.homogeneous, knots)
        return self.from_homogeneous(coefficients, self.degree, knots)
