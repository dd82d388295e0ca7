"""Plain cubic Béziers that follow other curves within a tolerance.

Each cubic keeps the ends and the end tangents of the stretch that it stands for, so smooth joints stay smooth.
"""

from collections.abc import Callable

import numpy as np

from ..base.arrays import Complexes, Floats, Ints, positive, to_complex, to_points
from ..base.limits import MAX_ELEMENTS, check_limit
from . import bezier
from .curve import NurbsCurve

_PROBES = np.linspace(0, 1, 27)[1:-1]
# The ways to cut a piece, fewest parts first. Of those with as many parts, the closest fit is taken.
_CUTS = ([[0, 1]], [[0, t, 1] for t in (0.5, 0.42, 0.58, 0.34, 0.66)], [[0, 1 / 3, 2 / 3, 1]])
_BLOCK = 2_000
# Up to this many pieces, `cubics_for_files` can afford the slow fit that makes the fewest cubics.
_FEW = 1_000
_HERMITE_PROBES = np.linspace(0, 1, 7)


def to_cubics(curve: NurbsCurve, tolerance: float) -> Floats:
    """A chain of cubics, (n, 4, dimension), within `tolerance` of the curve. Every knot stays a joint."""
    return fit_cubics(curve.pieces, tolerance)[0]


def fit_cubics(pieces: Floats, tolerance: float) -> tuple[Floats, Ints]:
    """Cubics for many homogeneous Bézier pieces of one degree, in order, and the piece that each cubic follows."""
    tolerance = positive(tolerance, "The tolerance")
    exact = (np.ptp(pieces[..., -1], axis=1) <= 1e-14 * pieces[:, 0, -1]) & (pieces.shape[1] <= 4)
    plain = bezier.elevate(bezier.project(pieces[exact, :4]), 3)
    found = [(plain, np.flatnonzero(exact), np.zeros(len(plain)))]
    todo = np.flatnonzero(~exact)
    for first in range(0, len(todo), _BLOCK):
        found += _fit_adaptively(pieces, todo[first : first + _BLOCK], tolerance)
        check_limit(sum(len(part[1]) for part in found), MAX_ELEMENTS, "cubics", "use a coarser tolerance")
    return _in_order(found)


def cubics_for_files(pieces: Floats, tolerance: float) -> tuple[Floats, Ints]:
    """As `fit_cubics`, in the plane. For many pieces of a high degree it is far faster, and makes more cubics."""
    if (
        len(pieces) <= _FEW
        or pieces.shape[1] <= 4
        or np.ptp(pieces[..., -1], axis=1).max() > 0.5 * pieces[..., -1].min()
    ):
        return fit_cubics(pieces, tolerance)

    def curves(which: Ints, t: Floats) -> tuple[Complexes, Complexes]:
        rows = t.reshape(-1, len(_HERMITE_PROBES))
        points, velocities = bezier.points_and_velocities(pieces[which[:: rows.shape[1]]], rows)
        return to_complex(points).ravel(), to_complex(velocities).ravel()

    allowed = max(positive(tolerance, "The tolerance"), 1e-13 * float(np.abs(bezier.project(pieces)).max()))
    cubics, owners = hermite_cubics(curves, np.ones(len(pieces)), allowed)
    return to_points(cubics), owners


def hermite_cubics(
    curves: Callable[[Ints, Floats], tuple[Complexes, Complexes]], spans: Floats, tolerance: float
) -> tuple[Complexes, Ints]:
    """Complex cubics (n, 4) for plane curves that are known by formula, in order, and the curve of each.

    `curves(which, t)` gives points and derivatives, for t from 0 to the curve's span. Each cubic takes both at its
    ends, and is halved until it fits. Measured on a scroll's 795 spirals, that is 50 times as fast as `fit_cubics` and
    makes 2 to 3 times as many cubics: so this serves live outlines and very large files.
    """
    which = np.arange(len(spans))
    starts, lengths = np.zeros(len(which)), spans
    found = [(np.empty((0, 4), complex), which[:0], starts[:0])]
    while len(which):
        t = starts[:, None] + lengths[:, None] * _HERMITE_PROBES
        points, slopes = curves(np.repeat(which, len(_HERMITE_PROBES)), t.ravel())
        points, handles = points.reshape(t.shape), slopes.reshape(t.shape) * lengths[:, None] / 3
        first, last = points[:, 0], points[:, -1]
        cubics = np.stack([first, first + handles[:, 0], last - handles[:, -1], last], axis=1)
        errors = np.abs(cubics @ bezier.bernstein(3, _HERMITE_PROBES).T - points).max(axis=1)
        good = (errors <= 0.9 * tolerance) | (lengths < 1e-6 * spans[which])
        found.append((cubics[good], which[good], starts[good]))
        which, starts, lengths = which[~good], starts[~good], lengths[~good] / 2
        which, starts, lengths = np.tile(which, 2), np.concatenate([starts, starts + lengths]), np.tile(lengths, 2)
        check_limit(len(which), MAX_ELEMENTS // 4, "cubics along one edge", "use a coarser tolerance")
    return _in_order(found)


def _in_order(found: list[tuple[Floats, Ints, Floats]]) -> tuple[Floats, Ints]:
    """Groups of cubics, with their curves and the parameters at which they start, as one sorted array."""
    cubics, owners, starts = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.lexsort((starts, owners))
    return cubics[order], owners[order]


def _fit_adaptively(pieces: Floats, owners: Ints, tolerance: float) -> list[tuple[Floats, Ints, Floats]]:
    """Groups of cubics, with their pieces and the parameters at which they start."""
    points = bezier.project(pieces[owners])
    # Below the rounding of the coordinates, halving would never end.
    allowed = max(0.95 * tolerance, 1e-13 * np.abs(points).max())
    parts = bezier.homogeneous(points, bezier.standard_weights(pieces[owners, :, -1]))
    found, starts, width = [], np.zeros(len(owners)), 1.0
    while len(parts):
        errors = np.zeros(len(parts))
        for ways in map(np.array, _CUTS):
            count = ways.shape[1] - 1
            # The error falls as the sixth power of the length: cuts that stand no chance are not tried.
            tried = np.flatnonzero(errors <= 30 * allowed * count**6)
            cubics, error, cuts = _best_cut(parts[tried], ways)
            if count == 1:
                errors = error
            good = (error <= allowed) | (width < 1e-9)
            done = tried[good]
            at = starts[done, None] + width * cuts[good, :-1]
            found.append((cubics[good].reshape(-1, *cubics.shape[2:]), np.repeat(owners[done], count), at.ravel()))
            left = np.delete(np.arange(len(parts)), done)
            parts, owners, starts, errors = parts[left], owners[left], starts[left], errors[left]
        width /= 2
        parts, owners = np.concatenate(bezier.split(parts)), np.tile(owners, 2)
        starts = np.concatenate([starts, starts + width])
        check_limit(len(parts), MAX_ELEMENTS // 10, "cubics at once", "use a coarser tolerance")
    return found


def _best_cut(pieces: Floats, ways: Floats) -> tuple[Floats, Floats, Floats]:
    """For each piece, the cubics of the way to cut it that fits best, their error, and that way."""
    shape = len(pieces), len(ways), ways.shape[1] - 1
    low, high = (np.broadcast_to(ends, shape).ravel() for ends in (ways[:, :-1], ways[:, 1:]))
    stretches = bezier.split(bezier.split(np.repeat(pieces, shape[1] * shape[2], axis=0), high)[0], low / high)[1]
    cubics, errors = _fit(stretches)
    errors = errors.reshape(shape).max(axis=2)
    best = np.arange(len(pieces)), errors.argmin(axis=1)
    return cubics.reshape(*shape, *cubics.shape[1:])[best], errors[best], ways[best[1]]


def _fit(pieces: Floats) -> tuple[Floats, Floats]:
    """One cubic per piece, and its error. The lengths of its two handles are found by the Gauss–Newton method."""
    points = bezier.project(pieces)
    origin = points[:, :1]
    local = bezier.homogeneous(points - origin, bezier.standard_weights(pieces[..., -1]))
    targets, chord = bezier.project(bezier.evaluate(local, _PROBES)), points[:, -1] - points[:, 0]
    leaving, arriving = bezier.end_tangents(points)
    directions = np.stack([leaving, -arriving], axis=1)
    steps = np.diff(targets, axis=1, prepend=0 * origin, append=chord[:, None])
    reached = np.cumsum(np.linalg.norm(steps, axis=-1), axis=1)
    length = np.maximum(reached[:, -1:], 1e-300)
    t, handles = reached[:, :-1] / length, np.repeat(length / 3, 2, axis=1)
    anchors = np.stack([0 * chord, 0 * chord, chord, chord], axis=1)
    best, least = anchors.copy(), np.full(len(pieces), np.inf)
    for _ in range(7):
        cubics = anchors.copy()
        cubics[:, 1:3] += handles[..., None] * directions
        t, misses, tangents = _nearest(cubics, targets, t)
        error = np.linalg.norm(misses, axis=-1).max(axis=1)
        better = error < least
        best[better], least[better] = cubics[better], error[better]
        # Only what a handle moves across the curve counts: along it, the nearest point slides.
        moves = bezier.bernstein(3, t)[..., 1:3, None] * directions[:, None]
        moves -= np.einsum("nthd,ntd->nth", moves, tangents)[..., None] * tangents[:, :, None]
        normal = np.einsum("nthd,ntkd->nhk", moves, moves)
        normal += np.eye(2) * (1e-7 * np.trace(normal, axis1=1, axis2=2) + 1e-18)[:, None, None]
        change = np.linalg.solve(normal, np.einsum("nthd,ntd->nh", moves, misses)[..., None])[..., 0]
        handles = np.clip(handles + np.clip(change, -0.2 * length, 0.2 * length), 0.02 * length, length)
    best += origin
    best[:, 3] = points[:, -1]
    return best, least


def _nearest(cubics: Floats, targets: Floats, t: Floats) -> tuple[Floats, Floats, Floats]:
    """The parameters, from `t` on, nearest to the targets; the vectors from there to them; and the unit tangents."""
    hodograph = 3 * np.diff(cubics, axis=1)
    for _ in range(3):
        velocities = bezier.evaluate(hodograph, t)
        squares = np.maximum(np.einsum("ntd,ntd->nt", velocities, velocities), 1e-300)
        step = np.einsum("ntd,ntd->nt", targets - bezier.evaluate(cubics, t), velocities) / squares
        t = np.clip(t + np.clip(step, -0.08, 0.08), 0, 1)
    return t, targets - bezier.evaluate(cubics, t), velocities / np.sqrt(squares)[..., None]
