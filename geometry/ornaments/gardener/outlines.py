"""Pins along the curves of a drawing, for Graves's construction."""

import numpy as np

from ...base.arrays import Floats, positive
from ...base.errors import GeometryError
from ...curves import arcs as elliptic
from ...curves import bezier
from ...curves.sampling import sample_pieces
from ...planar.drawing import Drawing
from .hull import Hull

# Shares of the drawing's size.
_DEFAULT_TOLERANCE, _FINEST_TOLERANCE = 1e-4, 1e-9


def checked_tolerance(drawing: Drawing, tolerance: float | None) -> float:
    """`tolerance`, or by default a ten-thousandth of the drawing's size."""
    size = drawing.size()
    if tolerance is None:
        return _DEFAULT_TOLERANCE * (size or 1.0)
    if positive(tolerance, "The tolerance") < _FINEST_TOLERANCE * size:
        raise GeometryError(
            f"The tolerance is too fine for curves this large: use {2 * _FINEST_TOLERANCE * size:.1g} or more"
        )
    return float(tolerance)


def perimeter_round(drawing: Drawing, tolerance: float, slackness: float) -> float:
    """The hull's perimeter, accurate enough to draw within `tolerance` when `slackness` of the string is slack."""
    # The tighter the string, the more the pen magnifies an error in its length.
    share = max(np.sqrt(max(slackness, 0)) / 10, 1e-3)
    return hull_round(drawing, max(share * tolerance, _FINEST_TOLERANCE * drawing.size() / 10)).perimeter


def hull_round(drawing: Drawing, tolerance: float) -> Hull:
    """The hull of pins on the drawing, so dense that any slack draws a curve within `tolerance` of the true one.

    If the pen sees the hull over an angle θ ≤ π of normals, a hull that is h too small costs at most h·θ of string
    (Cauchy's formula), and the pen takes that up by moving h·θ / (2·sin(θ/2)) ≤ h·π/2.
    """
    if not len(drawing) + len(drawing.points):
        raise GeometryError("There are no pins: the drawing has no curves or points for the string to go round")
    groups = [bezier.homogeneous(*elliptic.to_beziers(drawing.arcs)[:2]), bezier.homogeneous(drawing.cubics)]
    for degree in {curve.degree for curve in drawing.curves}:
        groups.append(np.concatenate([curve.pieces for curve in drawing.curves if curve.degree == degree]))
    samples = [_samples(pieces, tolerance / 2) for pieces in groups if len(pieces)]
    parts = [drawing.points, drawing.segments.reshape(-1, 2), *samples]
    return Hull.from_points(np.concatenate(parts))


def _samples(pieces: Floats, tolerance: float) -> Floats:
    which, start = sample_pieces(pieces, tolerance)
    points = bezier.project(bezier.evaluate(pieces[which], start[:, None])[:, 0])
    # Where one piece runs on into the next, its end would only add a twin that differs by rounding.
    starts, ends = bezier.project(pieces[:, 0]), bezier.project(pieces[:, -1])
    loose = np.abs(ends - np.roll(starts, -1, axis=0)).max(axis=1) > 1e-3 * tolerance
    return np.concatenate([points, ends[loose]])
