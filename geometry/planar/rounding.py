"""How coarsely a drawing's numbers were rounded when it was written, as far as the numbers show it.

Rounded coordinates differ by whole multiples of one step, whatever the unit and wherever the drawing has been moved.
So do those of a drawing that was typed exactly, in which a difference of one step is meant. Only a rounded drawing uses
its last digit evenly, in many numbers or in slanted lines that are all but equal.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Complexes, Floats, Ints, to_complex, to_points
from ..curves import arcs as elliptic
from ..curves.arcs import A
from .chaining import merged_arcs
from .drawing import Drawing
from .recognition.drawings import halves_on_chords

# A large drawing is judged by a sample of about this many elements, and of this many different values.
_MOST_ELEMENTS, _MOST_VALUES = 600, 150
# The errors of float32 and float64 arithmetic, as shares of the largest coordinate.
_ERRORS = (3e-7, 1e-13)
# Evenly used last digits show rounding in `_MANY` numbers, or in `_FEW` if slanted lines are also nearly equal.
_FEW, _MANY = 8, 40
# A step above this share of the drawing's size is a grid on which it was drawn.
_COARSEST = 0.006
# The same for an arc, as a share of its radius.
_COARSEST_FOR_AN_ARC = 0.012


class Rounding(NamedTuple):
    """The step that a drawing's numbers keep to, or 0; and whether they were surely rounded to it."""

    step: float = 0.0
    sure: bool = False

    @property
    def noise(self) -> float:
        """The step, if it is one of rounding."""
        return self.step if self.sure else 0.0

    def scaled(self, factor: float) -> "Rounding":
        return Rounding(self.step * factor, self.sure)


def rounding_of(drawing: Drawing) -> Rounding:
    """The rounding of the ends of a drawing's elements."""
    starts, legs = _legs(drawing)
    if not len(legs):
        return Rounding()
    largest = float(np.abs(starts).max() + np.abs(legs).max())
    for error in (share * largest for share in _ERRORS):
        step = _common_step(_distinct(_parts(legs), error), error)
        if step:
            break
    if not 0 < step <= _COARSEST * drawing.size():
        return Rounding()
    slanted = legs[np.minimum(np.abs(legs.real), np.abs(legs.imag)) > 1.5 * step]
    counts = _steps_in(_parts(slanted), step)
    lengths = np.abs(np.unique(np.abs(np.rint(slanted.real / step)) + 1j * np.abs(np.rint(slanted.imag / step))))
    apart = np.diff(_distinct(lengths, 1e-6))
    sure = _is_uniform(counts, _MANY) or (_is_uniform(counts, _FEW) and (apart < 1.5).sum() >= max(len(apart) / 3, 2))
    return Rounding(step, sure or _is_uniform(_steps_in(_parts(starts - starts[0]), step), _MANY))


def with_half_arcs(drawing: Drawing) -> Drawing:
    """The drawing, with an exact half ellipse in place of each arc that misses being one only by rounding.

    SVG gives an arc by its ends and its radius, and a radius that is ε too long moves a half circle's crown by √(2rε).
    """
    # Blender holds an arc in pieces of a quarter turn or less.
    whole = merged_arcs(drawing, 3e-4) if drawing.paths is not None and len(drawing.arcs) > 1 else drawing
    arcs, halves = whole.arcs, halves_on_chords(whole.arcs)
    excess = arcs[:, A] - halves[:, A]
    nearly = (excess > 1e-9 * arcs[:, A]) & (excess <= 0.015 * arcs[:, A])
    if not nearly.any():
        return drawing
    starts, ends = elliptic.ends(arcs[nearly])
    chords, radii, excess = np.abs(to_points(ends - starts).T), arcs[nearly, A], excess[nearly]
    # An arc's own three numbers mostly show their step, and then it is judged alike in any drawing that it is put in.
    rounded = np.zeros(len(radii), bool)
    for share in _ERRORS:
        errors = share * (np.abs(starts) + radii) / radii
        counts = np.lcm(*(_denominators(part / radii, errors) for part in chords))
        finer = counts * np.ceil(1 / (_COARSEST_FOR_AN_ARC * counts))
        rounded |= (excess <= 1.25 * radii / finer) & (counts**3.0 * (4 * errors) ** 2 < 0.01)
    if step := rounding_of(drawing).noise:
        rounded |= (excess <= 1.25 * step) & _on_steps(chords, step).all(axis=0)
    nearly[nearly] = rounded
    return replace(whole, arcs=np.where(nearly[:, None], halves, arcs)) if nearly.any() else drawing


def _denominators(ratios: Floats, errors: Floats) -> Ints:
    """The denominator of each ratio's first convergent that is within its error, or else a million or more."""
    before, counts, rest = np.zeros(len(ratios)), np.ones(len(ratios)), ratios % 1
    while (going := (np.abs(ratios * counts - np.rint(ratios * counts)) > errors * counts) & (counts < 1e6)).any():
        whole, rest = np.divmod(1 / np.maximum(rest, 1e-7), 1)
        before, counts = counts, np.where(going, whole * counts + before, counts)
    return np.minimum(counts, 1e7).astype(np.int64)


def _legs(drawing: Drawing) -> tuple[Complexes, Complexes]:
    """The starts and the chords of some elements. Handles are left out: programs compute those of arcs."""
    # An arc may have been cut anywhere, so arcs count only where there is little else.
    arcs = drawing.arcs[~elliptic.is_whole(drawing.arcs) & (len(drawing.segments) + len(drawing.cubics) < _FEW)]
    kinds = drawing.segments.reshape(-1, 2, 2), drawing.cubics[:, ::3]
    tips = np.concatenate([*map(to_complex, kinds), np.column_stack(elliptic.ends(arcs))])
    lengths = np.abs(tips[:, 1] - tips[:, 0])
    # A sliver may have more digits than the rest, and so may the elements that end on it.
    slivers = (lengths > 0) & (lengths < 2e-3 * lengths.mean()) if len(tips) else lengths > 0
    clear = ~np.isin(tips, tips[slivers]).any(axis=1) if slivers.any() else ~slivers
    tips = tips[clear] if clear.any() else tips
    tips = tips[:: len(tips) // _MOST_ELEMENTS | 1]
    return tips[:, 0], tips[:, 1] - tips[:, 0]


def _parts(vectors: Complexes) -> Floats:
    return np.abs(np.append(vectors.real, vectors.imag))


def _distinct(values: Floats, error: float) -> Floats:
    values = np.sort(values)
    return values[np.diff(values, prepend=0) > 4 * error]


def _common_step(values: Floats, error: float) -> float:
    """The largest step of which the most values, and at least four in five, are multiples; or 0."""
    if not len(values):
        return 0.0
    gaps = _distinct(np.diff(values, prepend=0), error)
    # Values that are off the steps make the very smallest gaps.
    seeds = gaps[np.unique(np.minimum([0, 1, len(gaps) // 8, len(gaps) // 4], len(gaps) - 1))]
    steps = (seeds[:, None] / np.arange(1, 31 if len(values) > _MANY else 301)).ravel()
    steps = steps[steps > 25 * error]
    values = values[:: len(values) // _MOST_VALUES + 1]
    if not len(steps):
        return 0.0
    probes = np.append(gaps[: _MOST_VALUES // 3], values)
    # A step that is known from a small gap is too rough to count a large value with, so it is improved by degrees.
    for reach in (30, 300, 3_000, np.inf) if error > 1e-10 * values[-1] else (np.inf,):
        counts = np.rint(probes / steps[:, None])
        counts *= (counts <= reach) & (
            np.abs(probes - counts * steps[:, None]) <= np.minimum(2 * error * (1 + counts), 0.2 * steps[:, None])
        )
        weights = (counts**2).sum(axis=1)
        steps = np.where(weights > 0, counts @ probes / np.maximum(weights, 1), steps)
    fits = (np.abs(values - np.rint(values / steps[:, None]) * steps[:, None]) <= 2 * error).sum(axis=1)
    by_chance = len(steps) * (4 * error / steps) ** (fits - 1.0) > 1e-3
    fits[by_chance | (fits < 0.8 * len(values))] = 0
    return float(steps[fits >= 0.98 * fits.max()].max()) if fits.any() else 0.0


def _on_steps(values: Floats, step: float) -> Bools:
    return np.abs(values / step - np.rint(values / step)) < 0.1


def _steps_in(values: Floats, step: float) -> Floats:
    """The different whole numbers of steps among the values."""
    counts = np.unique(np.rint(values[_on_steps(values, step)] / step))
    return counts[counts > 0]


def _is_uniform(counts: Floats, least: int) -> bool:
    """Whether there are enough numbers, and they do not favour round ones."""
    return len(counts) >= least and (counts % 5 > 0).mean() >= 0.55 and (counts % 2 > 0).mean() >= 0.2
