"""Juhász's other descriptions of a chain of elliptic arcs: the trigonometric one, and the one that is C1."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.arrays import Floats, finite_array
from ...base.errors import GeometryError
from ...curves import bezier
from ...curves.curve import NurbsCurve

# Beyond these, a piece is traversed within one rounding step of its parameter, or the weights risk overflow.
_MAX_ALPHA = 1e7
_MAX_WEIGHT = 1e50


@dataclass(frozen=True, eq=False)
class TrigonometricForm:
    """Pieces with control `points`, (pieces, 3, 2), each run at a steady eccentric angle from 0 to its `alphas`."""

    points: Floats
    alphas: Floats

    def evaluate(self, shares: Any) -> Floats:
        """Each piece's points at t = share · α: (pieces, len(shares), 2)."""
        shares, half = finite_array(shares, "Shares of a piece").ravel(), self.alphas[:, None] / 2
        # sin(share·α/2) / sin(α/2), in a form that holds for a piece too short to have an angle.
        rise, fall = (s * np.sinc(s * half / np.pi) / np.sinc(half / np.pi) for s in (shares, 1 - shares))
        basis = np.stack([fall**2, 2 * np.cos(half) * fall * rise, rise**2], axis=-1)
        return basis @ (self.points - self.points[:, :1]) + self.points[:, :1]


@dataclass(frozen=True, eq=False)
class C1Form:
    """A `curve` whose velocity is continuous at every inner joint; piece k has weights in the ratio α², α·w, 1.

    At the seam, the `seam` point where the curve starts and ends, only the direction is sure to be continuous:
    the speed of leaving is `seam_ratio` times that of arriving.
    """

    curve: NurbsCurve
    alphas: Floats
    seam: Floats
    seam_ratio: float


def trigonometric_form(curve: NurbsCurve) -> TrigonometricForm:
    """The pieces of a chain of elliptic arcs in Sánchez-Reyes's trigonometric basis, the paper's (5.2)."""
    points, middles = _elliptic_pieces(curve)
    return TrigonometricForm(points, 2 * np.arccos(middles))


def c1_form(curve: NurbsCurve) -> C1Form:
    """A G1 chain of elliptic arcs, reweighted by the paper's (5.4), on the knots 0, 1, 2, ….

    The free α₁ is chosen so that the α stay as near to 1 as they can.
    """
    points, middles = _elliptic_pieces(curve)
    speeds = middles[:, None] * np.linalg.norm(np.diff(points, axis=1), axis=-1)
    if not speeds.all():
        raise GeometryError("There is no C1 form, as an arc is too short to have a direction: use more slack")
    log_betas = np.log(np.roll(speeds[:, 0], -1)) - np.log(speeds[:, 1])
    signs = 1.0 - 2 * (np.arange(len(points)) % 2)
    drift = np.append(0, np.cumsum(signs * log_betas)[:-1])
    log_alphas = signs * ((drift.max() + drift.min()) / 2 - drift)
    log_weights = np.append(0, -2 * np.cumsum(log_alphas))
    log_weights -= (log_weights.max() + log_weights.min()) / 2
    if np.abs(log_alphas).max() > np.log(_MAX_ALPHA) or log_weights.max() > np.log(_MAX_WEIGHT):
        raise GeometryError(
            f"The C1 weights of these {len(points):,} pieces grow too large to compute with: "
            "use fewer pins or another slack, or keep the G1 form, which has the same shape"
        )
    joints, alphas = np.exp(log_weights), np.exp(log_alphas)
    weights = np.stack([joints[:-1], alphas * middles * joints[1:], joints[1:]], axis=1)
    ratio = float(np.exp(log_betas[-1] - log_alphas[-1] - log_alphas[0]))
    return C1Form(NurbsCurve.from_beziers(points, weights), alphas, points[0, 0], ratio)


def _elliptic_pieces(curve: NurbsCurve) -> tuple[Floats, Floats]:
    """The pieces' control points, and their middle weights in standard form."""
    points, weights = curve.beziers()
    middles = bezier.standard_weights(weights)[:, 1]
    if curve.degree != 2 or middles.max() > 1 + 1e-12:
        raise GeometryError("Only a chain of elliptic arcs has this form: give a gardener's spline or a flower")
    return points, np.minimum(middles, 1.0)
