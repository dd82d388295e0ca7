"""Where to sample Bézier pieces so that the chords stay within a tolerance."""

import numpy as np

from ..base.arrays import Floats, Ints, positive, ragged
from ..base.limits import MAX_SAMPLES, check_limit
from . import bezier

_PROBES = np.array([0, 0.15, 0.33, 0.5, 0.67, 0.85, 1])
_REMEDY = "use a coarser tolerance"


def chord_distances(points: Floats, starts: Floats, ends: Floats) -> Floats:
    """The distance from points to the segments from `starts` to `ends`; the three broadcast."""
    chords, offsets = ends - starts, points - starts
    share = np.sum(offsets * chords, axis=-1) / np.maximum(np.sum(chords * chords, axis=-1), 1e-300)
    return np.linalg.norm(offsets - np.clip(share, 0, 1)[..., None] * chords, axis=-1)


def sample_pieces(pieces: Floats, tolerance: float, max_turn: float = np.pi) -> tuple[Ints, Floats]:
    """Chords for rational pieces: each one's piece and the parameter in [0, 1) at which it starts, in order.

    Chords keep within `tolerance` of the curve, and it turns by about `max_turn` at most along each.
    """
    tolerance = positive(tolerance, "The tolerance")
    if pieces.shape[1] == 2:
        return np.arange(len(pieces)), np.zeros(len(pieces))
    which, start = _spread_by_bending(pieces, tolerance, max_turn)
    end = np.where(np.append(start[1:], 0) == 0, 1.0, np.append(start[1:], 0))
    kept = []
    while len(which):
        points = bezier.project(bezier.evaluate(pieces[which], start[:, None] + (end - start)[:, None] * _PROBES))
        error = chord_distances(points[:, 1:-1], points[:, :1], points[:, -1:]).max(axis=1)
        again = (error > 0.96 * tolerance) & (end - start > 1e-7)
        kept.append((which[~again], start[~again]))
        which, start, end = which[again], start[again], end[again]
        middle = (start + end) / 2
        which, start, end = np.tile(which, 2), np.concatenate([start, middle]), np.concatenate([middle, end])
        check_limit(len(which), MAX_SAMPLES, "samples", _REMEDY)
    which, start = (np.concatenate(column) for column in zip(*kept, strict=True))
    order = np.lexsort((start, which))
    return which[order], start[order]


def _spread_by_bending(pieces: Floats, tolerance: float, max_turn: float) -> tuple[Ints, Floats]:
    """A first guess that gives all chords the same sagitta, which is length × turn / 8."""
    cells = 32 if len(pieces) < 5_000 else 6
    points, velocities = bezier.points_and_velocities(pieces, np.linspace(1e-6, 1 - 1e-6, cells + 1))
    tangents = velocities / np.maximum(np.linalg.norm(velocities, axis=-1, keepdims=True), 1e-300)
    turns = np.linalg.norm(np.diff(tangents, axis=1), axis=-1)
    steps = np.linalg.norm(np.diff(points, axis=1), axis=-1)
    need = np.maximum(np.sqrt(steps * turns / (8 * 0.9 * tolerance)), turns / max_turn) + 1e-6
    totals = need.sum(axis=1)
    check_limit(np.ceil(totals).sum(), MAX_SAMPLES, "samples", _REMEDY)
    counts = np.ceil(totals).astype(np.int64)
    which, place = ragged(counts)
    reached = np.concatenate([[0], np.cumsum(need / totals[:, None])])
    start = np.interp(which + place / counts[which], reached, np.arange(len(reached)) / cells) - which
    return which, np.where(place == 0, 0.0, start)
