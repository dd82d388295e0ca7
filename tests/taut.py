"""Outside judges of a gardener's spline, which share no code with it."""

import numpy as np
import shapely

TRIANGLE = [(0, 0), (4, 0), (0, 3)]
SQUARE = [(0, 0), (2, 0), (2, 2), (0, 2)]
HEXAGON = [(4, 2), (6, 0), (8, 2), (6, 7), (5, 7), (4, 3)]


def regular(count, radius=1.0, phase=0.0):
    angles = phase + 2 * np.pi * np.arange(count) / count
    return radius * np.stack([np.cos(angles), np.sin(angles)], axis=1)


def loop_length(points):
    """The perimeter of the points' hull, by GEOS; a segment counts there and back.

    GEOS 3.14 can give too long a hull for some hundreds of points that are in line but for rounding.
    """
    points = np.asarray(points, float)
    hull = shapely.linestrings(np.concatenate([points, points[:1]]) - points[0]).convex_hull
    return hull.length * (2 if hull.geom_type == "LineString" else 1)


def string_error(pins, slack, points):
    """The most by which a loop round the pins and one of the points misses the string's length, as a share of it."""
    length = loop_length(pins) + slack
    return max(abs(loop_length(np.vstack([pins, point])) - length) for point in points) / length


def points_on(curve, count=120):
    """Points at scattered parameters, and at and beside some of the joints."""
    rng = np.random.default_rng(0)
    joints = rng.permutation(curve.breaks[:-1])[: count // 4]
    return curve.evaluate(np.concatenate([rng.uniform(*curve.domain, count), joints, joints + 1e-5]))


def kinks(curve):
    """The angle between the control polygon's legs at each joint, and the shorter of the two legs."""
    legs = np.diff(curve.points[:, 0] + 1j * curve.points[:, 1])
    leaving, arriving = legs[::2], np.roll(legs[1::2], 1)
    return np.abs(np.angle(leaving / arriving)), np.minimum(np.abs(leaving), np.abs(arriving))
