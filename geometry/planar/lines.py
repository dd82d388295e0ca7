"""Straight lines and segments, whose points are complex numbers. `tips` holds the starts, and then the ends."""

import numpy as np

from ..base.arrays import Bools, Complexes, Floats, cross

# The error of a cross product, as a share of the lengths in it.
_NOISE = 1e-12


def crossing_shares(start: Complexes, step: Complexes, other_start: Complexes, other_step: Complexes) -> Floats:
    """How many steps from its start each line meets another. For parallel lines the number means nothing."""
    sine = cross(step, other_step)
    return cross(other_start - start, other_step) / np.where(sine == 0, 1, sine)


def do_cross(tips: Complexes, others: Complexes) -> Bools:
    """Whether segments cross, pair by pair. An end on the other's line counts as lying on its right."""
    return _straddle(others, tips) & _straddle(tips, others)


def nearest_on(tips: Complexes, points: Complexes | complex) -> Complexes:
    """The points of segments nearest to other points."""
    chords = tips[1] - tips[0]
    share = ((points - tips[0]) * np.conj(chords)).real / np.maximum(np.abs(chords) ** 2, 1e-300)
    return tips[0] + np.clip(share, 0, 1) * chords


def nearest_to_segment(tips: Complexes, other: Complexes) -> tuple[Complexes, Floats]:
    """The point of each segment that is nearest to one other segment, and its distance."""
    chords = tips[1] - tips[0]
    crossing = tips[0] + chords * np.clip(crossing_shares(tips[0], chords, other[0], other[1] - other[0]), 0, 1)
    points = np.array([crossing, *tips, nearest_on(tips, other[0]), nearest_on(tips, other[1])])
    distances = np.abs(points - nearest_on(other, points))
    best = distances.argmin(axis=0), np.arange(tips.shape[1])
    return points[best], distances[best]


def _straddle(tips: Complexes, line: Complexes) -> Bools:
    step, (first, second) = line[1] - line[0], tips - line[0]
    noise = _NOISE * np.abs(step) * (np.abs(first) + np.abs(second))
    return (cross(step, first) > noise) != (cross(step, second) > noise)
