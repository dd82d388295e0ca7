"""Which Bézier pieces *are* segments, elliptic arcs or plain cubics, up to the rounding of their control points.

This undoes the writing of a drawing as splines, and loses nothing: it compares control points, where `fitted` compares
samples and so also takes a cubic for the arc that it imitates. Measured on 10,000 cubics, it is also
9 times as fast.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints, ragged, to_complex, to_points
from ...curves import arcs as elliptic
from ...curves import bezier
from ...curves.chains import Chains, curve_of
from ...curves.curve import NurbsCurve
from ..paths import Paths


class SortedChains(NamedTuple):
    """The parts of a drawing with one path per chain; the chain's id for each element, and for each path."""

    segments: Floats
    arcs: Floats
    cubics: Floats
    curves: list[NurbsCurve]
    paths: Paths
    element_ids: Ints
    path_ids: Ints


def sorted_chains(groups: Iterable[Chains], noise: float) -> SortedChains:
    """Plane chains as elements. What is no segment, arc or plain cubic to within `noise` stays a curve."""
    shapes: list[list] = [[np.empty((0, 4))], [np.empty((0, 7))], [np.empty((0, 4, 2))], []]
    places: list[list[Ints]] = [[np.empty((0, 3), np.int64)] for _ in shapes]
    for chains in (group.without_specks() for group in groups):
        owner, rank = ragged(chains.counts)
        place = np.stack([chains.ids[owner], rank, chains.closed[owner]], axis=1)
        free = np.ones(len(owner), bool)
        for kind, (found, rows) in enumerate(_plain_elements(chains.pieces, noise)):
            shapes[kind].append(rows)
            places[kind].append(place[found])
            free[found] = False
        rest = np.flatnonzero(free)
        for run in np.split(rest, 1 + np.flatnonzero((np.diff(rest) > 1) | (np.diff(owner[rest]) != 0))):
            if len(run):
                shapes[3].append(curve_of(chains.pieces[run]))
                places[3].append(place[run[:1]])
    owner, rank, closed = np.concatenate([rows for kind in places for rows in kind]).T
    order = np.lexsort((rank, owner))
    ids, firsts = np.unique(owner[order], return_index=True)
    paths = Paths(order, np.zeros(len(order), bool), np.append(firsts, len(order)), closed[order][firsts] > 0)
    segments, arcs, cubics = (np.concatenate(rows) for rows in shapes[:3])
    return SortedChains(segments, arcs, cubics, shapes[3], paths, owner, ids)


def _plain_elements(pieces: Floats, noise: float) -> list[tuple[Ints, Floats]]:
    """For segments, arcs and cubics in turn: which pieces are such, and their rows."""
    points = bezier.project(pieces)
    straight = _straight(to_complex(points), noise)
    bent = np.flatnonzero(~straight)
    # Only a piece measured from its own start shows its true degree, whatever its distance from the origin.
    starts = points[bent, :1]
    local = bezier.homogeneous(points[bent] - starts, bezier.standard_weights(pieces[bent, :, -1]))
    conics, is_arc = _in_degree(local, 2, noise)
    arcs, is_elliptic = _arcs(bezier.project(conics) + starts, conics[..., -1], noise)
    is_arc &= is_elliptic
    cubics, is_cubic = _in_degree(local, 3, noise)
    is_cubic &= ~is_arc & (np.abs(cubics[..., -1] - 1).max(axis=1, initial=0) <= _weight_noise(local, noise))
    return [
        (np.flatnonzero(straight), points[straight][:, [0, -1]].reshape(-1, 4)),
        (bent[is_arc], arcs[is_arc]),
        (bent[is_cubic], bezier.project(cubics[is_cubic]) + starts[is_cubic]),
    ]


def _straight(points: np.ndarray, noise: float) -> Bools:
    """Which control polygons run along their chord, without passing its ends."""
    chords = points[:, -1:] - points[:, :1]
    lengths = np.abs(chords)
    seen = (points[:, 1:-1] - points[:, :1]) * chords.conj() / np.maximum(lengths, 1e-300)
    near = (np.abs(seen.imag) <= noise) & (seen.real >= -noise) & (seen.real <= lengths + noise)
    return near.all(axis=1) & (lengths[:, 0] > 0)


def _weight_noise(local: Floats, noise: float) -> Floats:
    """The error in a weight that moves a piece, measured from its start, by about `noise`; float32 makes no more."""
    return np.minimum(8 * noise / np.maximum(np.abs(local[..., :2]).max(axis=(1, 2)), 1e-300), 1e-6)


def _in_degree(pieces: Floats, degree: int, noise: float) -> tuple[Floats, Bools]:
    """The nearest pieces of another degree with the same ends, and which of them are the same to within `noise`."""
    own = pieces.shape[1] - 1
    if own <= degree:
        return bezier.elevate(pieces, degree), np.ones(len(pieces), bool)
    lift = bezier.elevate(np.eye(degree + 1)[None], own)[0]
    inner = np.linalg.pinv(lift[:, 1:-1]) @ (pieces - lift[:, [0, -1]] @ pieces[:, [0, -1]])
    lower = np.concatenate([pieces[:, :1], inner, pieces[:, -1:]], axis=1)
    error = np.abs(lift @ lower - pieces)
    same = (error[..., :-1] <= 2 * noise).all(axis=(1, 2)) & (
        error[..., -1].max(axis=1) <= _weight_noise(pieces, noise)
    )
    same &= (lower[..., -1] > 0).all(axis=1)
    lower[~same, :, -1] = 1
    return lower, same


def _arcs(points: Floats, weights: Floats, noise: float) -> tuple[Floats, Bools]:
    """Like `arcs.from_conics`, but a piece within `noise` of a circle's becomes exactly that, with the same ends."""
    p0, p1, p2 = to_complex(points).T
    middle, half = (p0 + p2) / 2, (p2 - p0) / 2
    direction = half / np.maximum(np.abs(half), 1e-300)
    rise = 1j * direction * ((p1 - middle) * direction.conj()).imag
    weight = np.abs(half) / np.maximum(np.hypot(np.abs(half), np.abs(rise)), 1e-300)
    slip = np.abs(p1 - middle - rise) + np.abs(rise) * np.abs(weights[:, 1] - weight)
    circular = (slip <= 2 * noise) & (weight > 0) & (weights[:, 1] < 1)
    points, weights = points.copy(), weights.copy()
    points[circular, 1], weights[circular, 1] = to_points(middle + rise)[circular], weight[circular]
    arcs, are_arcs = elliptic.from_conics(points, weights)
    arcs = elliptic.made_circular(arcs, circular)
    return arcs, are_arcs & (circular | (weights[:, 1] < 1 - _weight_noise(points - points[:, :1], noise)))
