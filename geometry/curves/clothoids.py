"""Spans between given ends with piecewise linear curvature, as along clothoids, many at once.

A *heading* is a tangent's angle. Everything is worked out for a chord from 0 to 1, and then carried onto the true one.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Complexes, Floats, Ints, ragged
from ..base.roots import newton
from .hodographs import Quintics, chords

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_NODES, _WEIGHTS = (_NODES + 1) / 2, _WEIGHTS / 2
# One quintic turns by about this much at most, which keeps its curvature within 0.1% of linear.
_PIECE_TURN = 0.7
# An end whose curvature is not that of the single clothoid makes up the difference within half of this turn.
_RAMP = np.pi / 4
# Newton's first guess at a clothoid's bow, per radian of its two headings. For small angles the root is at 3.
_FIRST_BOW = 2.85
_MOST_STEPS = 30
_BLOCK = 2_000


def wrapped(angles: Floats) -> Floats:
    """The same angles, from −π to π."""
    return (angles + np.pi) % (2 * np.pi) - np.pi


class Clothoids(NamedTuple):
    """Single clothoids over chords of 1: their lengths, and their curvatures at both ends."""

    lengths: Floats
    first: Floats
    last: Floats

    @classmethod
    def between(cls, leaving: Floats, arriving: Floats) -> "Clothoids":
        """The clothoids with these end headings, measured from the chord and from −π to π."""
        turns, bow = arriving - leaving, _NODES * (_NODES - 1)
        even = leaving[..., None] + turns[..., None] * _NODES

        def step_at(bows: Floats) -> Floats:
            headings = even + bows[..., None] * bow
            return (np.sin(headings) @ _WEIGHTS) / np.minimum(np.cos(headings) @ (bow * _WEIGHTS), -1e-3)

        bows = newton(step_at, _FIRST_BOW * (leaving + arriving), 1e-4, 8)
        # Two ends that both point straight back would need a whole circle of no curvature.
        reach = np.maximum(np.cos(even + bows[..., None] * bow) @ _WEIGHTS, 1e-3)
        return cls(1 / reach, (turns - bows) * reach, (turns + bows) * reach)


class FairSpans(NamedTuple):
    """Span k has `counts[k]` of the `pieces`. One that is not `found` misses its end."""

    pieces: Quintics
    counts: Ints
    found: Bools


def fair_spans(ends: Complexes, headings: Floats, curvatures: Floats) -> FairSpans:
    """G2 chains of quintics. Each argument has two rows, for the starts and for the ends, which must differ.

    The curvature is linear along each of three stretches, as in Bertolazzi and Frego's three clothoids, so it has two
    inner extremes at most. The quintics match the clothoids' turns and end curvatures. A shooting method then adjusts
    each span until the quintics themselves reach its far end.
    """
    steps = ends[1] - ends[0]
    angles, bends = wrapped(headings - np.angle(steps)), curvatures * np.abs(steps)
    firsts = range(0, max(len(steps), 1), _BLOCK)
    blocks = [_solved(angles[:, k : k + _BLOCK], bends[:, k : k + _BLOCK]) for k in firsts]
    preimages, counts, found = (np.concatenate(column) for column in zip(*blocks, strict=True))
    owners, place = ragged(counts)
    # Summed within each span, so that many spans cost one another no digits.
    reached = np.zeros((len(counts), counts.max(initial=0) + 1), complex)
    reached[owners, place + 1] = chords(preimages)
    origins = ends[0][owners] + steps[owners] * np.cumsum(reached, axis=1)[owners, place]
    return FairSpans(Quintics(origins, preimages * np.sqrt(steps)[owners, None]), counts, found)


def _solved(angles: Floats, bends: Floats) -> tuple[Complexes, Ints, Bools]:
    """As `_Shots.steered`, with the spans that miss tried again on shorter end stretches.

    Spans that nearly close into a loop may need those, which bring them nearer to one clothoid.
    """
    ramps = np.ones(angles.shape[1])
    for _ in range(5):
        preimages, counts, found = _Shots.at(angles, bends, ramps).steered()
        if found.all():
            break
        ramps[~found] /= 4
    return preimages, counts, found


def quintic_preimages(headings: Floats, lengths: Floats, first: Floats, last: Floats) -> Complexes:
    """Quintics that start with these headings, and turn as clothoids of these lengths and end curvatures do."""
    before, after = first * lengths / 4, last * lengths / 4
    # With this middle coefficient, the curvature halfway along is the mean of the two as well.
    middle = 1 + 11 / 30 * (before + after) ** 2 / 4
    preimages = np.empty((len(lengths), 3), complex)
    preimages[:, 1] = np.sqrt(lengths) * np.exp(1j * (headings / 2 + before))
    for column, angles in ((0, -before + 1e-300), (2, after + 1e-300)):
        sines = np.sin(angles)
        preimages[:, column] = preimages[:, 1] * np.cbrt(middle * sines / angles) * (np.cos(angles) + 1j * sines)
    preimages[:, 1] *= middle
    return preimages


@dataclass(frozen=True, eq=False)
class _Shots:
    """The trial spans of the shooting method, which have the right end headings and curvatures but may miss the end.

    `aim` (2, n) has each span's unknowns: the logarithm of its length, and how much turning is moved from the second
    inner knot to the first. `shares` (3, n) divides the length among the stretches.
    """

    angles: Floats
    bends: Floats
    shares: Floats
    aim: Floats

    @classmethod
    def at(cls, angles: Floats, bends: Floats, ramps: Floats) -> "_Shots":
        single = Clothoids.between(*angles)
        misfits = np.abs(bends - [single.first, single.last]) * single.lengths
        before, after = ramps * _RAMP / np.maximum(misfits, 3 * _RAMP)
        shares = np.array([before, 1 - before - after, after])
        slope = single.last - single.first
        inner = np.array([single.first + slope * before, single.last - slope * after]) * (1 - shares[::-2])
        gains = (inner + ([single.first, single.last] - bends) * shares[::2]) * single.lengths / 2
        return cls(angles, bends, shares, np.array([np.log(single.lengths), (gains[0] - gains[1]) / 2]))

    def knots(self, which: Ints, aim: Floats) -> tuple[Floats, Floats, Floats]:
        """The stretches' lengths (3, n), and the curvatures (4, n) and headings (3, n) where they start."""
        lengths, (first, last) = self.shares[:, which] * np.exp(aim[0]), self.bends[:, which]
        leaving, arriving = self.angles[:, which]
        half = (arriving - leaving - (first * lengths[0] + last * lengths[2]) / 2) / 2
        inner = 2 * (half + np.array([aim[1], -aim[1]])) / (lengths[:2] + lengths[1:])
        bends = np.array([first, *inner, last])
        turns = lengths[:2] * (bends[:2] + bends[1:3]) / 2
        return lengths, bends, np.array([leaving, leaving + turns[0], leaving + turns[0] + turns[1]])

    def steered(self) -> tuple[Complexes, Ints, Bools]:
        """Solve by Newton's method: the pieces' preimages, how many each span has, and which spans reach 1."""
        which, aim = np.arange(self.aim.shape[1]), self.aim.copy()
        lengths, bends, _ = self.knots(which, aim)
        needs = lengths * np.maximum(np.abs(bends[:-1]), np.abs(bends[1:])) / _PIECE_TURN
        counts = np.clip(np.ceil(needs), [[1], [2], [1]], 64).astype(np.int64).T
        totals = counts.sum(axis=1)
        preimages, found = np.zeros((totals.sum(), 3), complex), np.zeros(len(which), bool)
        rows = np.arange(len(preimages))
        for _ in range(_MOST_STEPS * bool(len(which))):
            grid = _Grid.of(counts[which])
            headings, lengths, first, last = grid.pieces(*self.knots(which, aim[:, which]))
            preimages[rows] = shot = quintic_preimages(headings, lengths, first, last)
            steps = chords(shot)
            misses = 1 - grid.sums(steps)
            found[which] = done = np.abs(misses) < 1e-14 * np.exp(aim[0, which])
            if done.all():
                break
            # A piece's chord lies along its mean heading, and grows with its length.
            mean, slopes = headings + lengths * (2 * first + last) / 6, []
            for nudge in 1e-6 * np.eye(2)[:, :, None]:
                moved = grid.pieces(*self.knots(which, aim[:, which] + nudge))
                swing = moved[0] + moved[1] * (2 * moved[2] + moved[3]) / 6 - mean
                slopes.append(grid.sums(steps * (nudge[0] + 1j * swing)) / 1e-6)
            change = np.array([(misses.conj() * slopes[1]).imag, (slopes[0].conj() * misses).imag])
            change /= (slopes[0].conj() * slopes[1]).imag + 1e-300
            aim[:, which] += ~done * change / np.maximum(np.abs(change).max(axis=0) / 0.5, 1)
            which, rows = which[~done], rows[np.repeat(~done, totals[which])]
        return preimages, totals, found


class _Grid(NamedTuple):
    """For each piece: its stretch in a flattened (3, n) array, where on that it starts, and its share of it."""

    stretches: Ints
    starts: Floats
    widths: Floats
    firsts: Ints

    @classmethod
    def of(cls, counts: Ints) -> "_Grid":
        rows, place = ragged(counts.ravel())
        widths, totals = 1 / counts.ravel()[rows], counts.sum(axis=1)
        return cls(rows % 3 * len(counts) + rows // 3, place * widths, widths, np.cumsum(totals) - totals)

    def pieces(self, lengths: Floats, bends: Floats, headings: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The pieces' first headings, their lengths, and their curvatures at both ends."""
        length, bend, rise = (v.ravel()[self.stretches] for v in (lengths, bends, np.diff(bends, axis=0)))
        first = bend + rise * self.starts
        heading = headings.ravel()[self.stretches] + length * self.starts * (bend + first) / 2
        return heading, length * self.widths, first, first + rise * self.widths

    def sums(self, values: Complexes) -> Complexes:
        return np.add.reduceat(values, self.firsts)
