"""Elliptic arcs over arrays.

An arc is a row cx, cy, a, b, rotation, start, sweep: the points c + R(rotation)·(a cos t, b sin t) for t from
start to start + sweep. The sweep may be negative, and 2π is a whole ellipse. In *conjugate form* an ellipse is
the complex c + u·cos t + v·sin t, which affine maps carry along as it stands.
"""

from typing import Any

import numpy as np

from ..base.arrays import Bools, Complexes, Floats, Ints, ragged, to_complex, to_points
from . import bezier, maps

TAU = 2 * np.pi
A, B, ROTATION, START, SWEEP = range(2, 7)
"""The columns that follow the centre."""


def conjugate_form(arcs: Floats) -> tuple[Complexes, Complexes, Complexes]:
    """Each arc's c, u and v."""
    axis = np.exp(1j * arcs[..., ROTATION])
    return to_complex(arcs), arcs[..., A] * axis, 1j * arcs[..., B] * axis


def from_conjugate_form(c: Any, u: Any, v: Any, start: Any, sweep: Any) -> Floats:
    """The arcs, with a ≥ b, that run as c + u·cos t + v·sin t does. A circle gets rotation 0."""
    # The ellipse is the sum of two circular motions, forward·e^(it) + backward·e^(−it).
    forward, backward = (u - 1j * v) / 2, (u + 1j * v) / 2
    mirrored = np.abs(backward) > np.abs(forward)
    forward, backward = np.where(mirrored, backward, forward), np.where(mirrored, forward, backward)
    sense = np.where(mirrored, -1.0, 1.0)
    large, small = np.abs(forward), np.abs(backward)
    rotation = np.where(small <= 1e-15 * large, 0.0, np.angle(forward * backward) / 2)
    start = sense * start + np.angle(forward) - rotation
    columns = np.real(c), np.imag(c), large + small, large - small, rotation, start, sense * sweep
    return np.stack(np.broadcast_arrays(*columns), axis=-1)


def transform(arcs: Floats, matrix: Floats) -> Floats:
    """The images under affine 3 × 3 matrices; (..., 7) and (..., 3, 3) broadcast."""
    affine, (c, u, v) = maps.from_matrices(matrix), conjugate_form(arcs)
    images = maps.points(affine, c), maps.vectors(affine, u), maps.vectors(affine, v)
    return from_conjugate_form(*images, arcs[..., START], arcs[..., SWEEP])


def made_circular(arcs: Floats, which: Bools) -> Floats:
    """Turn the marked arcs into circular ones, of their mean radius and with rotation 0."""
    result = arcs.copy()
    result[which, A : B + 1] = arcs[which, A : B + 1].mean(axis=1, keepdims=True)
    result[which, ROTATION], result[which, START] = 0, arcs[which, ROTATION] + arcs[which, START]
    return result


def rounded_to_circles(arcs: Floats, noise: float) -> Floats:
    """Make circular the arcs whose axes differ by at most the share `noise`."""
    return made_circular(arcs, np.abs(arcs[:, A] - arcs[:, B]) <= noise * arcs[:, A])


def points_at(arcs: Floats, t: Any) -> Complexes:
    """The ellipses' points at the angles `t`, which broadcast with `arcs[..., 0]`."""
    c, u, v = conjugate_form(arcs)
    return c + u * np.cos(t) + v * np.sin(t)


def velocities_at(arcs: Floats, t: Any) -> Complexes:
    """The derivatives of `points_at` by the angle."""
    _, u, v = conjugate_form(arcs)
    return v * np.cos(t) - u * np.sin(t)


def ends(arcs: Floats) -> tuple[Complexes, Complexes]:
    """Where each arc starts and ends."""
    return points_at(arcs, arcs[..., START]), points_at(arcs, arcs[..., START] + arcs[..., SWEEP])


def is_whole(arcs: Floats) -> Bools:
    """Which arcs are whole ellipses."""
    return np.abs(arcs[..., SWEEP]) >= TAU - 1e-12


def reverse(arcs: Floats) -> Floats:
    """The same arcs, run backwards."""
    result = arcs.copy()
    result[..., START] += arcs[..., SWEEP]
    result[..., SWEEP] *= -1
    return result


def divide(arcs: Floats, counts: Ints) -> tuple[Floats, Ints]:
    """Each arc in its count of equal parts, and the arc that each part came from."""
    owners, place = ragged(counts)
    parts = arcs[owners]
    parts[:, SWEEP] /= counts[owners]
    parts[:, START] += place * parts[:, SWEEP]
    return parts, owners


def to_beziers(arcs: Floats, max_sweep: float = np.pi / 2) -> tuple[Floats, Floats, Ints]:
    """Exact rational quadratic pieces: their points (pieces, 3, 2), their weights, and the arc of each."""
    parts, owners = divide(arcs, np.maximum(np.ceil(np.abs(arcs[:, SWEEP]) / max_sweep - 1e-9), 1).astype(np.int64))
    c, u, v = (z[:, None] for z in conjugate_form(parts))
    t = parts[:, START, None] + parts[:, SWEEP, None] * [0, 0.5, 1]
    weights = np.ones_like(t)
    weights[:, 1] = np.cos(parts[:, SWEEP] / 2)
    return to_points(c + (u * np.cos(t) + v * np.sin(t)) / weights), weights, owners


def lengths(arcs: Floats) -> Floats:
    """Each arc's length."""
    result = np.abs(arcs[:, SWEEP]) * arcs[:, A]
    oval = np.flatnonzero(arcs[:, A] != arcs[:, B])
    a, b, start, sweep = (arcs[oval, k, None] for k in (A, B, START, SWEEP))

    def speed(which: Ints, share: Floats) -> Floats:
        t = start[which] + sweep[which] * share
        return np.hypot(a[which] * np.sin(t), b[which] * np.cos(t)) * np.abs(sweep[which])

    result[oval] = bezier.integrate(speed, len(oval))
    return result


def boxes(arcs: Floats) -> Floats:
    """Each arc's tight box: x0, y0, x1, y1."""
    _, u, v = conjugate_form(arcs)
    low = np.minimum(arcs[:, START], arcs[:, START] + arcs[:, SWEEP])[:, None]
    extremes = np.stack([np.arctan2(v.real, u.real), np.arctan2(v.imag, u.imag)], axis=1)
    ahead = (np.concatenate([extremes, extremes + np.pi], axis=1) - low) % TAU
    t = low + np.concatenate(
        [np.minimum(ahead, np.abs(arcs[:, SWEEP, None])), np.abs(arcs[:, SWEEP, None]) * [0, 1]], axis=1
    )
    points = to_points(points_at(arcs[:, None], t))
    return np.concatenate([points.min(axis=1), points.max(axis=1)], axis=1)


def from_conics(points: Floats, weights: Floats) -> tuple[Floats, Bools]:
    """The arc that each rational quadratic piece draws, and whether it is one (its row is meaningless if not)."""
    w = bezier.standard_weights(weights)[:, 1]
    p0, p1, p2 = to_complex(points).T
    middle, half = (p0 + p2) / 2, (p2 - p0) / 2
    bulge = p1 - middle
    elliptic = (w < 1 - 1e-12) & (np.abs((bulge * half.conj()).imag) > 1e-12 * np.abs(half) ** 2)
    w = np.where(elliptic, w, 0.5)
    sine = np.sqrt((1 - w) * (1 + w))
    u = bulge * w / sine**2
    return from_conjugate_form(middle - w * u, u, half / sine, -np.arccos(w), 2 * np.arccos(w)), elliptic
