"""Circles and ellipses through points."""

from typing import Any

import numpy as np

from ..base.arrays import Bools, Complexes, Floats, Ints, finite_array, to_complex
from ..base.errors import GeometryError
from . import maps
from .arcs import TAU, A, from_conjugate_form

LARGEST = 10.0
"""A fitted ellipse's semi-major axis may be this many times the size of the drawing; a flatter run is no ellipse."""
KNOTS_FIRST = np.array([30.0, *[1.0] * 7, 30.0])
"""Weights for the nine samples of a piece. Where pieces join, drawings are exact more often than in between."""


def ellipse_through(points: Any, size: float | None = None) -> Floats:
    """The whole ellipse, as a row of arcs, through five points; or the nearest one to more.

    A nearly straight run fits some vast ellipse, so one that dwarfs `size` (by default the points' own) is refused.
    """
    z = to_complex(finite_array(points, "The points", (None, 2)))
    if len(np.unique(z)) < 5:
        raise GeometryError(f"An ellipse needs five different points, not {len(np.unique(z))}")
    rows, found = fit_ellipses(z[:, None], np.zeros(1, np.int64), 1, np.ones(len(z)))
    if not found[0]:
        raise GeometryError("These points lie on a line, a parabola or a hyperbola: give five points of an ellipse")
    if rows[0, A] > LARGEST * (size or np.hypot(np.ptp(z.real), np.ptp(z.imag))):
        raise GeometryError("These points run too nearly straight to fix an ellipse: spread them farther round it")
    return rows[0]


def fit_circles(samples: Complexes, groups: Ints, count: int, weights: Floats) -> tuple[Floats, Bools]:
    """The least-squares circle of each group's columns of `samples`, whose rows have `weights`; and which exist."""
    middle = _means(samples, groups, count)
    radius = np.sqrt(_means(np.abs(samples - middle[groups]) ** 2, groups, count).real) + 1e-300
    z = (samples - middle[groups]) / radius[groups]
    square, x, y, one = _null_vectors([np.abs(z) ** 2, z.real, z.imag], groups, count, weights)[0]
    found = np.abs(square) > 1e-9
    square = np.where(found, square, 1.0)
    centre = -(x + 1j * y) / (2 * square)
    r = radius * np.sqrt(np.abs(np.abs(centre) ** 2 - one / square))
    return from_conjugate_form(middle + radius * centre, r + 0j, 1j * r, 0.0, TAU), found & (r > 0)


def fit_ellipses(samples: Complexes, groups: Ints, count: int, weights: Floats) -> tuple[Floats, Bools]:
    """As `fit_circles`, for ellipses. All six coefficients are free, so the origin is no special place."""
    middle = _means(samples, groups, count)
    frames, found = round_frames(samples - middle[groups], groups, count)
    frames[2] = middle
    z = maps.vectors(maps.inverted(frames)[:, groups], samples - middle[groups])
    terms = [z.real**2, z.real * z.imag, z.imag**2, z.real, z.imag]
    (a, b, c, d, e, f), single = _null_vectors(terms, groups, count, weights)
    discriminant = 4 * a * c - b * b
    found &= single & (discriminant > 1e-12)
    with np.errstate(all="ignore"):
        centre = ((b * e - 2 * c * d) + 1j * (b * d - 2 * a * e)) / discriminant
        level = -(f + (d * centre.real + e * centre.imag) / 2)
        # Completing the square gives a pair of conjugate semi-diameters.
        u = np.sqrt(level / a) + 0j
        v = np.sqrt(4 * a * level / discriminant) * (1j - b / (2 * a))
    found &= np.isfinite(u) & np.isfinite(v) & (u != 0)
    centre, u, v = np.where(found, centre, 0), np.where(found, u, 1), np.where(found, v, 1j)
    rows = from_conjugate_form(maps.points(frames, centre), maps.vectors(frames, u), maps.vectors(frames, v), 0.0, TAU)
    return rows, found


def round_frames(offsets: Complexes, groups: Ints, count: int) -> tuple[Complexes, Bools]:
    """The linear maps whose inverses whiten each group of centred points; and which groups are not collinear."""
    spread, bias = _means(np.abs(offsets) ** 2, groups, count).real, _means(offsets**2, groups, count)
    axis = np.where(np.abs(bias) > 1e-12 * spread, np.exp(0.5j * np.angle(bias)), 1)
    broad = spread - np.abs(bias) > 1e-14 * spread
    long, short = (np.sqrt(np.where(broad, spread + sign * np.abs(bias), 1.0)) for sign in (1, -1))
    return maps.from_axes(0, long * axis, 1j * short * axis), broad


def _means(samples: Any, groups: Ints, count: int) -> Complexes:
    total = np.zeros(count, complex)
    np.add.at(total, groups, samples.mean(axis=0).astype(complex))
    return total / np.maximum(np.bincount(groups, minlength=count), 1)


def _null_vectors(terms: list[Floats], groups: Ints, count: int, weights: Floats) -> tuple[Floats, Bools]:
    """Each group's least-squares null vector, over the terms and a constant 1; and whether it is unique."""
    rows = (np.array([*terms, np.ones_like(terms[0])]) * weights[:, None]).transpose(2, 0, 1)
    moments = np.zeros((count, len(terms) + 1, len(terms) + 1))
    np.add.at(moments, groups, rows @ rows.transpose(0, 2, 1))
    values, vectors = np.linalg.eigh(moments)
    return vectors[:, :, 0].T, values[:, 1] > 1e-14 * values[:, -1]
