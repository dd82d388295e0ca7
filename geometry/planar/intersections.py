"""Where carriers meet: whole lines and whole ellipses, pair by pair over arrays.

Each function gives complex points, (pairs, most), and which of them exist. Carriers that miss or cut each other by
no more than `slack` touch, in one point. Carriers that coincide have no points.
"""

from typing import Any

import numpy as np

from ..base.arrays import Bools, Complexes, Floats, cross, to_complex
from ..base.roots import bisect
from ..curves import maps
from ..curves.arcs import TAU, A, B, conjugate_form
from .lines import crossing_shares

# The sine of the angle below which two lines do not meet.
_PARALLEL = 1e-12


def line_line(first: Floats, second: Floats) -> tuple[Complexes, Bools]:
    """For lines through segments, (n, 4) each."""
    (p, d), (q, e) = _line(first), _line(second)
    return (p + d * crossing_shares(p, d, q, e))[:, None], (np.abs(cross(d, e)) > _PARALLEL)[:, None]


def line_ellipse(segments: Floats, arcs: Floats, slack: Any = None) -> tuple[Complexes, Bools]:
    """For lines through segments, (n, 4), and the ellipses of arcs, (n, 7). The default slack is mere rounding."""
    slack = _rounding(arcs) if slack is None else slack
    start, direction = _line(segments)
    frames = maps.from_axes(*conjugate_form(arcs))
    back = maps.inverted(frames)
    heading = maps.vectors(back, direction)
    heading /= np.abs(heading)
    height = cross(heading, maps.vectors(back, start - frames[2]))
    depth = (1 - np.abs(height)) * np.abs(cross(direction, maps.vectors(frames, 1j * heading)))
    crossing = depth > slack
    half = np.sqrt(np.where(crossing, 1 - height**2, 0))
    points = maps.points(frames, heading * (1j * height + np.outer([-1, 1], half)))
    return points.T, np.column_stack([depth >= -slack, crossing])


def ellipse_ellipse(first: Floats, second: Floats, slack: Any = None) -> tuple[Complexes, Bools]:
    """For the ellipses of arcs, (n, 7) each. The default slack is mere rounding.

    Along the first ellipse, the second's equation is a trigonometric polynomial with at most four extremes. A crossing
    lies between two extremes of opposite sign, and a tangency is an extreme of no height. So no double root is ever
    sought.
    """
    slack = np.maximum(_rounding(first), _rounding(second)) if slack is None else slack
    centre, u, v = conjugate_form(first)
    other = conjugate_form(second)
    back = maps.inverted(maps.from_axes(0, *other[1:]))
    c, p, q = (maps.vectors(back, z) for z in (centre - other[0], u, v))
    forward, backward = (p - 1j * q) / 2, (p + 1j * q) / 2
    once: Complexes = np.asarray(c.conj() * forward + c * backward.conj(), complex)
    twice = forward * backward.conj()
    t = _extremes(once, twice)
    w = c + p * np.cos(t) + q * np.sin(t)
    level = np.abs(w)
    steepness = np.hypot(w.real / second[:, A], w.imag / second[:, B])
    distance = np.where(level > 1e-6, (level - 1) * level / np.maximum(steepness, 1e-300), -np.abs(second[:, B]))
    signs = np.where(np.abs(distance) <= slack, 0, np.sign(distance))
    slope = np.abs((once * np.exp(1j * t) + 2 * twice * np.exp(2j * t)).imag)
    t, signs, slope = np.vstack([t, t + TAU]), np.tile(signs, (2, 1)), np.tile(slope, (2, 1))
    angles, found, pairs = np.zeros((4, len(c))), np.zeros((4, len(c)), bool), np.arange(len(c))
    for k in range(4):
        steps = 1 + np.argmax(signs[k + 1 : k + 5] != 0, axis=0)
        crossing = signs[k] * signs[k + steps, pairs] < 0
        between = np.where(np.arange(1, 4)[:, None] < steps, slope[k + 1 : k + 4], np.inf)
        angles[k] = t[k + 1 + between.argmin(axis=0), pairs]
        which = np.flatnonzero(crossing)
        angles[k, which] = _bisected(
            c[which], p[which], q[which], t[k, which], t[k + steps[which], which], signs[k, which]
        )
        found[k] = crossing | ((signs[k] != 0) & (steps > 1))
    return (centre + u * np.cos(angles) + v * np.sin(angles)).T, found.T


def _line(segments: Floats) -> tuple[Complexes, Complexes]:
    start = to_complex(segments)
    chord = to_complex(segments[:, 2:]) - start
    return start, chord / np.abs(chord)


def _rounding(arcs: Floats) -> Floats:
    return 1e-10 * np.abs(arcs[:, A : B + 1]).max(axis=1) + 1e-14 * np.abs(arcs[:, :2]).max(axis=1)


def _extremes(once: Complexes, twice: Complexes) -> Floats:
    """Four rising angles, (4, n), among which are the extremes of Re(once·e^(it) + twice·e^(2it))."""
    t = np.outer([0, 0.5, 1, 1.5], np.full(len(once), np.pi)) - np.angle(once)
    # For similar ellipses the second harmonic vanishes. Otherwise e^(it), which unlike tan(t/2) reaches t = π, is a
    # root of a quartic.
    hard = np.flatnonzero(np.abs(twice) > 1e-8 * np.abs(once))
    companion = np.zeros((len(hard), 4, 4), complex)
    companion[:, [1, 2, 3], [0, 1, 2]] = 1
    one, two = once[hard], 2 * twice[hard]
    companion[:, 0] = np.column_stack([-one, 0 * one, one.conj(), two.conj()]) / two[:, None]
    t[:, hard] = np.sort(np.angle(np.linalg.eigvals(companion)), axis=1).T
    return t


def _bisected(c: Complexes, p: Complexes, q: Complexes, low: Floats, high: Floats, sign: Floats) -> Floats:
    """Where |c + p·cos t + q·sin t| − 1, which has `sign` at `low`, changes it."""
    low, high = bisect(lambda t: (np.abs(c + p * np.cos(t) + q * np.sin(t)) - 1) * sign > 0, low, high, 54)
    return (low + high) / 2
