"""A fair curve through points, each of which may have a direction and a curvature."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Complexes, Floats, finite_array, ragged, to_complex, to_points
from ..base.errors import GeometryError
from ..base.limits import MAX_CIRCLES, check_limit
from .clothoids import Clothoids, fair_spans, wrapped
from .curve import NurbsCurve

Entries = Sequence[ArrayLike | None] | Floats | None
# Past this multiple of one over the chord, the coordinates' digits cannot hold a curvature.
_SHARPEST = 1e6
# A free direction stays within this many radians of its chord, so that it never comes to point back along it.
_WIDEST_ANGLE = 2.6
# The linear system for the free headings is solved by this many damped Jacobi sweeps.
_SWEEPS, _DAMPING = 20, 0.8


def fair_curve(
    points: ArrayLike, directions: Entries = None, curvatures: Entries = None, closed: bool = False
) -> NurbsCurve:
    """A G2 curve of Pythagorean-hodograph quintics, which passes point k at the parameter k.

    A direction is an angle or a vector, and a curvature is positive where the curve turns left. An entry of None is
    left free, and is then chosen so that the curvature changes evenly.
    """
    places = to_complex(finite_array(points, "Points", (None, 2)))
    check_limit(len(places), MAX_CIRCLES, "points", "draw the curve in parts")
    headings, bends = _headings(directions, len(places)), _numbers(curvatures, len(places), "curvatures")
    if closed and len(places) > 1 and places[0] == places[-1]:
        for given in (headings, bends):
            given[0] = given[-1] if np.isnan(given[0]) else given[0]
        places, headings, bends = places[:-1], headings[:-1], bends[:-1]
    if len(places) < 2:
        raise GeometryError(f"A curve needs at least 2 points, not {len(places)}")
    pairs = np.arange(len(places) - (not closed)) + np.array([[0], [1]])
    pairs %= len(places)
    steps = np.diff(places[pairs], axis=0)[0]
    _refuse(pairs, np.abs(steps) <= 1e-12 * np.abs(places[pairs]).max(axis=0), "coincide: remove one, or move it")
    sharp = (np.abs(bends[pairs] * steps) > _SHARPEST).any(axis=0)
    _refuse(pairs, sharp, "are too far apart for so great a curvature: lessen it, or add a point between them")
    if np.isnan(headings).any():
        headings = _free_headings(steps, headings, bends, closed)
    if np.isnan(bends).any():
        bends = np.where(np.isnan(bends), _even_curvatures(steps, headings[pairs], closed), bends)
    pieces, counts, found = fair_spans(places[pairs], headings[pairs], bends[pairs])
    _refuse(pairs, ~found, "have no fair curve between them: add a point there, or turn their directions")
    owners, _ = ragged(counts)
    controls, lengths = pieces.control_points(), pieces.length_coefficients()[:, -1]
    controls[-1, -1] = places[pairs[1, -1]]
    reached = np.append(0, np.cumsum(lengths / np.bincount(owners, lengths)[owners]))
    reached[np.append(0, np.cumsum(counts))] = np.arange(len(counts) + 1)
    return NurbsCurve.from_beziers(to_points(controls), breaks=reached)


def _refuse(pairs: Floats, wrong: Floats, reason: str) -> None:
    if wrong.any():
        first, second = pairs[:, np.argmax(wrong)]
        raise GeometryError(f"Points {first} and {second} (counted from 0) {reason}")


def _entries(given: Entries, count: int, what: str) -> list[ArrayLike | None]:
    entries = [None] * count if given is None else list(given) if np.iterable(given) else []
    if len(entries) != count:
        raise GeometryError(f"There are {count} points: give as many {what}, with None for those that are free")
    return entries


def _numbers(given: Entries, count: int, what: str) -> Floats:
    entries = _entries(given, count, what)
    numbers = finite_array([0 if entry is None else entry for entry in entries], what.capitalize(), (count,))
    return np.where([entry is None for entry in entries], np.nan, numbers)


def _headings(given: Entries, count: int) -> Floats:
    entries = _entries(given, count, "directions")
    if rows := [k for k, entry in enumerate(entries) if hasattr(entry, "__len__")]:
        vectors = to_complex(finite_array([entries[k] for k in rows], "Directions", (None, 2)))
        if not vectors.all():
            raise GeometryError(f"Direction {rows[np.argmin(vectors != 0)]} has no length: give None to leave it free")
        for row, angle in zip(rows, np.angle(vectors).tolist(), strict=True):
            entries[row] = angle
    return _numbers(entries, count, "directions")


def _at_points(of_starts: Floats, of_ends: Floats, closed: bool) -> tuple[Floats, Floats]:
    """For each point, the value of the span that leaves it, and of the span that arrives; 0 where there is none."""
    return (of_starts, np.roll(of_ends, 1)) if closed else (np.append(of_starts, 0), np.append(0, of_ends))


def _even_curvatures(steps: Complexes, headings: Floats, closed: bool) -> Floats:
    """At each point, the mean curvature of the single clothoids on its two sides. A short one counts for more."""
    single, nearness = Clothoids.between(*wrapped(headings - np.angle(steps))), 1 / np.abs(steps)
    leaving, coming = _at_points(single.first * nearness**2, single.last * nearness**2, closed)
    return (leaving + coming) / np.add(*_at_points(nearness, nearness, closed))


def _free_headings(steps: Complexes, given: Floats, bends: Floats, closed: bool) -> Floats:
    """Headings at which single clothoids meet with one curvature. A free end's span is an arc of a circle.

    For small angles a and b against a chord of 1, the end curvatures are −4a − 2b and 2a + 4b. That linear system is
    solved repeatedly, each time for the jumps in curvature that the true clothoids still have.
    """
    free, nearness, count = np.isnan(given), 1 / np.abs(steps), len(steps)
    after, before = _at_points(nearness, nearness, closed)
    along, came = _at_points(np.angle(steps), np.angle(steps), closed)
    start = came + wrapped(along - came) * after / (before + after)
    headings = np.where(free, start, given)
    angles = wrapped(np.array([headings[:count], np.roll(headings, -1)[:count]]) - np.angle(steps))
    # The weights of a point's own turn, and of those of the next and the previous point.
    own, ahead, behind = 4 * (before + after), 2 * after, 2 * before
    if not closed:
        for end, weights in ((0, ahead), (-1, behind)):
            weights[end] *= 2 if np.isnan(bends[end]) else 1
    for _ in range(12):
        single = Clothoids.between(*angles)
        excess = np.subtract(*_at_points(single.first * nearness, single.last * nearness, closed))
        if not closed:
            for end, sign in ((0, 1), (-1, -1)):
                arc = -4 * angles[:, end].sum() * nearness[end]
                # No clothoid has a greater curvature over its chord, so the span's own end makes up the rest.
                wanted = np.clip(bends[end], -2 * nearness[end], 2 * nearness[end])
                excess[end] = arc if np.isnan(wanted) else excess[end] - sign * wanted
        turns = np.zeros(len(given))
        for _ in range(_SWEEPS):
            turns += _DAMPING * (
                free * (excess - ahead * np.roll(turns, -1) - behind * np.roll(turns, 1)) / own - turns
            )
        swings = np.array([turns[:count], np.roll(turns, -1)[:count]])
        stopped = (np.abs(angles + swings) > _WIDEST_ANGLE) & (np.abs(angles + swings) > np.abs(angles))
        turns *= np.add(*_at_points(stopped[0] * 1.0, stopped[1] * 1.0, closed)) == 0
        headings, angles = headings + turns, angles + np.array([turns[:count], np.roll(turns, -1)[:count]])
        if np.abs(turns).max() < 1e-9:
            break
    return headings
