"""The curve of a taut string, with all that is known about its arcs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Floats, Ints, cross, finite_array, frozen, positive, to_points
from ...base.errors import GeometryError
from ...base.limits import MAX_MATRIX_SIDES, check_limit
from ...curves import arcs as elliptic
from ...curves.bspline import chain_knots
from ...curves.curve import NurbsCurve
from ...planar.drawing import Drawing, Label
from ...planar.hulls import BLOCK
from ...planar.paths import Paths
from .hull import Hull
from .walk import Chain, Walk

# Longer arcs are cut in equal pieces, so that no weight is below one half.
_MAX_SWEEP = 2 * np.pi / 3


def slack_of(perimeter: float, slack: float | None, length: float | None) -> float:
    """The slack round a hull of this perimeter, from the one of `slack` and the string's whole `length` given."""
    if (slack is None) == (length is None):
        raise GeometryError("Give either the slack or the whole length of the string, and not both")
    if length is None:
        return positive(slack, "Slack")
    length = float(finite_array(length, "The string's length", ()))
    if length <= perimeter:
        raise GeometryError(
            f"The string is too short: at {length:.10g} it is no longer than the hull of the pins, "
            f"so make it longer than {perimeter:.10g}"
        )
    return length - perimeter


@dataclass(frozen=True, eq=False)
class GardenerSpline:
    """The closed, counter-clockwise chain of elliptic arcs that a string `slack` longer than the `hull` draws.

    A hull of n corners gives 2n arcs, less those that have no length because two events coincide.
    """

    hull: Hull
    slack: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "slack", positive(self.slack, "Slack"))

    @cached_property
    def _chain(self) -> Chain:
        if len(self.hull) > 1:
            return Walk(self.hull, self.slack).chain()
        circle = np.array([[0, 0, self.slack / 2, self.slack / 2, 0, 0, elliptic.TAU]])
        return Chain(circle, np.zeros((1, 2), np.int64), np.zeros(1, np.int64))

    @property
    def _origin(self) -> Floats:
        return self.hull.pins[self.hull.indices[0]]

    @cached_property
    def curve(self) -> NurbsCurve:
        """One rational quadratic B-spline, with one piece per unit interval of its domain."""
        arcs, points, weights = self._chain.arcs, [], []
        for first in range(0, len(arcs), BLOCK):
            pieces, piece_weights, _ = elliptic.to_beziers(arcs[first : first + BLOCK], _MAX_SWEEP)
            points.append(pieces[:, :2].reshape(-1, 2) + self._origin)
            weights.append(piece_weights[:, :2].ravel())
        knots = chain_knots(np.arange(sum(map(len, points)) // 2 + 1.0), 2)
        return NurbsCurve(np.concatenate([*points, points[0][:1]]), 2, knots, np.concatenate([*weights, [1.0]]))

    @cached_property
    def arcs(self) -> Floats:
        """Each arc as cx, cy, a, b, rotation, start, sweep."""
        return frozen(self._chain.arcs + np.pad(self._origin, (0, 5)))

    @property
    def foci(self) -> Ints:
        """Each arc's two foci, as indices of pins: where the string leaves the hull, and where it comes back."""
        return self.hull.indices[self._chain.foci]

    @property
    def delimiters(self) -> Ints:
        """The two sides of the hull on whose lines each arc starts and ends."""
        return np.stack([self._chain.entries, np.roll(self._chain.entries, -1)], axis=1)

    @property
    def major_axes(self) -> Floats:
        """Each arc's whole major axis: the slack plus the hull between its foci."""
        return 2 * self._chain.arcs[:, elliptic.A]

    @property
    def joints(self) -> Floats:
        """Where each arc starts."""
        return to_points(elliptic.ends(self._chain.arcs)[0]) + self._origin

    @property
    def string_length(self) -> float:
        """The length of the whole loop."""
        return self.hull.perimeter + self.slack

    @cached_property
    def _arc_lengths(self) -> Floats:
        return elliptic.lengths(self._chain.arcs)

    @property
    def perimeter(self) -> float:
        """The length of the curve."""
        return float(self._arc_lengths.sum())

    @cached_property
    def area(self) -> float:
        """The area inside the curve."""
        arcs = self._chain.arcs
        starts, sweeps = elliptic.ends(arcs)[0], arcs[:, elliptic.SWEEP]
        bulges = arcs[:, elliptic.A] * arcs[:, elliptic.B] * (sweeps - np.sin(sweeps))
        return float(np.sum(cross(starts, np.roll(starts, -1)) + bulges)) / 2

    def intersection_matrix(self) -> np.ndarray:
        """Juhász's M: entry i, j is 1 if the line of side j crosses that of side i, ahead of it, inside the curve."""
        count = len(self.hull)
        check_limit(count, MAX_MATRIX_SIDES, "rows of the intersection matrix", "read the arcs' foci instead")
        matrix = np.zeros((count, count), np.int8)
        if count > 3:
            for side, far in enumerate(Walk(self.hull, self.slack).far_foci()):
                matrix[side, np.arange(side + 2, far) % count] = 1
        return matrix

    def string_at(self, position: float) -> Floats:
        """The corners of the taut loop, the pen first, when the pen has gone this share of the way round the curve."""
        ends = np.cumsum(self._arc_lengths)
        way = float(finite_array(position, "The pen's position", ())) % 1 * ends[-1]
        index = min(int(np.searchsorted(ends, way, "right")), len(ends) - 1)
        arc = self._chain.arcs[index]
        pen = elliptic.points_at(arc, _angle_after(arc, way - ends[index] + self._arc_lengths[index]))
        leaves, returns = self._chain.foci[index]
        held = (returns + np.arange((leaves - returns) % len(self.hull) + 1)) % len(self.hull)
        return np.concatenate([[to_points(pen) + self._origin], self.hull.pins[self.hull.indices[held]]])

    def drawing(self, label: Label | None = None) -> Drawing:
        """The arcs as one closed path."""
        count = len(self.arcs)
        path = Paths(np.arange(count), np.zeros(count, bool), np.array([0, count]), np.array([True]))
        return Drawing.from_arrays(arcs=self.arcs, labels=[label or Label()], paths=path)


def _angle_after(arc: Floats, way: float) -> float:
    """The approximate eccentric angle at the arc length `way` from the start of an arc."""
    angles = arc[elliptic.START] + arc[elliptic.SWEEP] * np.linspace(0, 1, 1025)
    run = np.append(0, np.cumsum(np.abs(np.diff(elliptic.points_at(arc, angles)))))
    return float(np.interp(way, run, angles))
