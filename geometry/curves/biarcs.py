"""Circular arcs that follow other plane curves within a tolerance, with no corners between them.

A *biarc* is two arcs that meet smoothly, and have given tangents at the two ends. Its error falls as the cube of its
length, which says into how many parts to cut a stretch that does not fit.
"""

from collections.abc import Callable

import numpy as np

from ..base.arrays import Complexes, Floats, Ints, cross, ragged, to_complex, unit_vectors
from ..base.limits import MAX_ELEMENTS, check_limit
from . import bezier

Curves = Callable[[Ints, Floats], tuple[Complexes, Complexes]]
"""Gives the points of some curves, and their derivatives, at a parameter for each."""

_PROBES = np.array([0, 0.12, 0.25, 0.38, 0.5, 0.62, 0.75, 0.88, 1])
# The widest angle between an end's tangent and the chord. It keeps each arc under a quarter turn.
_WIDEST = 0.38 * np.pi / 2
_MOST_PARTS = 8
_BLOCK = 20_000


def curves_of_pieces(pieces: Floats) -> Curves:
    """Homogeneous Bézier pieces in the plane, as curves whose parameters run from 0 to 1."""

    def curves(which: Ints, t: Floats) -> tuple[Complexes, Complexes]:
        points, velocities = bezier.points_and_velocities(pieces[which], t[:, None])
        return to_complex(points[:, 0]), to_complex(velocities[:, 0])

    return curves


def fit_arcs(curves: Curves, spans: Floats, tolerance: float) -> tuple[Complexes, Complexes, Floats, Ints]:
    """Arcs along curves whose parameters run from 0 to their `spans`: each one's start, end, curvature and curve."""
    found = [(np.zeros(0, complex), np.zeros(0, complex), np.zeros(0), np.zeros(0, np.int64), np.zeros(0))]
    count = 0
    for first in range(0, len(spans), _BLOCK):
        which = np.arange(first, min(first + _BLOCK, len(spans)))
        low, width = np.zeros(len(which)), spans[which]
        while len(which):
            tips, curvatures, errors = _biarcs(curves, which, low, width, tolerance)
            good = (errors <= 0.9 * tolerance) | (width <= 1e-9 * spans[which])
            for k in (0, 1):
                found.append(
                    (tips[k, good], tips[k + 1, good], curvatures[k, good], which[good], (low + k * width / 2)[good])
                )
            parts = np.clip(np.ceil(1.05 * np.cbrt(errors[~good] / tolerance)), 2, _MOST_PARTS)
            parts = np.where(np.isinf(errors[~good]), 2, parts).astype(np.int64)
            count += 2 * int(good.sum())
            check_limit(count + 2 * parts.sum(), 2 * MAX_ELEMENTS, "arcs or more", "use a coarser tolerance")
            rows, place = ragged(parts)
            which, width = which[~good][rows], (width[~good] / parts)[rows]
            low = low[~good][rows] + place * width
    starts, ends, curvatures, owners, places = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.lexsort((places, owners))
    return starts[order], ends[order], curvatures[order], owners[order]


def _biarcs(
    curves: Curves, which: Ints, low: Floats, width: Floats, tolerance: float
) -> tuple[Complexes, Floats, Floats]:
    """Each stretch's start, joint and end; the two curvatures; and the error, infinite if it bends too much."""
    t = low + width * _PROBES[:, None]
    points, slopes = (z.reshape(t.shape) for z in curves(np.tile(which, len(t)), t.ravel()))
    start, end, steps = points[0], points[-1], np.diff(points, axis=0)
    chord, length = end - start, np.abs(steps).sum(axis=0)
    # Where a curve stands still at an end, the first step shows its direction.
    leaving, arriving = (
        unit_vectors(np.where(np.abs(slopes[k]) * width > 1e-6 * length, slopes[k], steps[k])) for k in (0, -1)
    )
    before, after = np.angle(leaving * chord.conj()), np.angle(arriving * chord.conj())
    joint = start + chord / 2 * (1 + 1j * np.tan((before - after) / 4))
    with np.errstate(all="ignore"):
        curvatures = (
            2 * np.array([cross(leaving, joint - start), cross(end - joint, arriving)]) / np.abs(joint - start) ** 2
        )
        is_second = ((points - joint) * chord.conj()).real > 0
        local = np.where(is_second, (points - end) * arriving.conj(), (points - start) * leaving.conj())
        errors = np.abs(np.where(is_second, curvatures[1], curvatures[0]) / 2 * np.abs(local) ** 2 - local.imag).max(
            axis=0
        )
    # A curve that doubles back along itself stays close to the circles, but not to the arcs.
    sound = (np.maximum(np.abs(before), np.abs(after)) <= _WIDEST) & ((steps * chord.conj()).real >= 0).all(axis=0)
    errors = np.where(sound & (chord != 0), errors, np.inf)
    speck = (length <= tolerance) | ~sound | (chord == 0)
    curvatures[:, speck], joint[speck] = 0, points[len(points) // 2, speck]
    return np.array([start, joint, end]), curvatures, np.where(length <= tolerance, 0, errors)
