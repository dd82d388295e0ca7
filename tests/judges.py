"""Measurements by other programs than ours."""

import numpy as np
from scipy.interpolate import BSpline
from scipy.spatial import cKDTree


def scipy_curve(curve):
    """A NURBS curve's evaluation by scipy."""
    spline = BSpline(curve.knots, np.column_stack([curve.points * curve.weights[:, None], curve.weights]), curve.degree)
    return lambda t: spline(t)[..., :-1] / spline(t)[..., -1:]


def distance_to_polyline(points, line):
    """Each point's distance from a finely sampled polyline, in any dimension."""
    nearest = cKDTree((line[1:] + line[:-1]) / 2).query(points, k=min(12, len(line) - 1))[1].reshape(len(points), -1)
    start, chord = line[nearest], line[nearest + 1] - line[nearest]
    offset = points[:, None] - start
    share = np.clip((offset * chord).sum(-1) / np.maximum((chord * chord).sum(-1), 1e-300), 0, 1)
    return np.linalg.norm(offset - share[..., None] * chord, axis=-1).min(axis=1)


def distance_to_curve(points, curve, samples=2000):
    """Each point's distance from a NURBS curve, which is taken to lie in z = 0 if it has no z."""
    breaks = np.unique(np.clip(curve.knots, *curve.domain))
    line = scipy_curve(curve)(np.unique(np.linspace(breaks[:-1], breaks[1:], samples)))
    return distance_to_polyline(points, np.pad(line, [(0, 0), (0, points.shape[1] - line.shape[1])]))
