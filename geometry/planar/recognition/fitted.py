"""Which Bézier pieces are straight, which are elliptic, and which are neither.

Any short, smooth piece lies close to some ellipse. So runs of pieces are tried first, since together they fix a
carrier well, and a short piece of a flowing curve must fit much more closely than one that stands alone.

The attempts go from the surest to the least sure, and each takes the pieces that it fits. Then pieces that are left,
or too short to fix their own carrier, adopt that of a longer neighbour if they lie on it.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, cross, to_complex, to_points
from ...base.grouping import argmax_by_group, max_by_group
from ...curves import arcs as elliptic
from ...curves import bezier
from ...curves.arcs import START, SWEEP, A
from ...curves.conics import KNOTS_FIRST, LARGEST, fit_circles, fit_ellipses
from ..elements import ALL, Arcs, Segments
from ..spatial import boxes_round
from ..tolerance import DRAWN, Tolerance

# How far a cubic strays from the quarter of a unit circle that it stands for, with a margin. Shorter arcs fare better.
_CUBIC_ERROR = 3.5e-4
# Alone, a piece must sweep this far to be taken for an ellipse.
_LEAST_OVAL_SWEEP = np.radians(15)
# An arc that sweeps less than this fixes its carrier poorly.
_SHORT_SWEEP = np.radians(40)
# The share of its slack by which a piece may miss an arc; and the same for a short piece of a flowing curve.
_FIT, _FLOWING_FIT = 0.6, 0.02
# A joint is smooth if the unit tangents differ by less than this; and flowing if the curvatures do, by this share.
_SMOOTH, _FLOWING = 0.05, 0.1


def sorted_out(coefficients: Floats, tolerance: Tolerance) -> tuple[Segments, Arcs, Bools]:
    """The segments and arcs among homogeneous Bézier pieces, labelled with their pieces; and which pieces are free."""
    every = _Pieces.of(coefficients, tolerance)
    chords = Segments.between(every.samples[0], every.samples[-1], every.numbers)
    straight = chords.misfits(ALL, every.samples) <= tolerance.slack(chords.sizes) / 2
    straight |= every.lengths <= tolerance.floor
    if every.degree == 1:
        return chords, Arcs(np.zeros((0, 7))), np.zeros(len(chords), bool)
    pieces, arcs = every.take(~straight), Arcs(np.zeros((0, 7)))
    unsure = np.ones(len(chords), bool)
    if pieces.degree == 2:
        rows, exact = elliptic.from_conics(bezier.project(coefficients[~straight]), coefficients[~straight, :, -1])
        exact &= rows[:, A] <= 1e3 * chords.sizes[~straight]
        pieces, arcs = pieces.take(~exact), Arcs(rows[exact], pieces.numbers[exact])
        unsure[arcs.labels] = False
    with np.errstate(all="ignore"):
        for attempt in (_smooth_runs, _flowing_runs, _exact_ovals, _tangent_circles, _circles, _ovals):
            if len(pieces.numbers):
                found, fits = attempt(pieces)
                pieces, arcs = pieces.take(~fits), arcs.plus(found.take(fits))
                unsure[found.labels[fits]] = attempt not in (_smooth_runs, _flowing_runs)
        unsure[arcs.labels[arcs.spans >= _SHORT_SWEEP]] = False
        arcs = _with_adopted(arcs, every.take(unsure))
    curved = np.isin(every.numbers, arcs.labels)
    return chords.take(straight & ~curved), arcs, ~straight & ~curved


@dataclass(frozen=True)
class _Pieces:
    """Pieces of one degree: their numbers and samples, and the unit tangents and curvatures at both ends.

    A piece is `flowing` if its curvature runs on into a neighbour's.
    """

    numbers: Ints
    samples: Complexes
    tangents: Complexes
    curvatures: Floats
    flowing: Bools
    degree: int
    tolerance: Tolerance

    @classmethod
    def of(cls, coefficients: Floats, tolerance: Tolerance) -> "_Pieces":
        points, weights, degree = bezier.project(coefficients), coefficients[..., -1].T, coefficients.shape[1] - 1
        z = to_complex(points).T
        samples = to_complex(bezier.project(bezier.evaluate(coefficients, Arcs.SHARES))).T
        samples[[0, -1]] = z[[0, -1]]
        curvatures = np.zeros((2, len(points)))
        for end, way in enumerate((1, -1) if degree > 1 else ()):
            (p, q, r), (u, v, w) = z[::way][:3], weights[::way][:3]
            bend = way * (1 - 1 / degree) * u * w / v**2 * cross(q - p, r - q)
            curvatures[end] = bend / np.maximum(np.abs(q - p), tolerance.floor) ** 3
        tangents = to_complex(np.array(bezier.end_tangents(points)))
        pieces = cls(np.arange(len(points)), samples, tangents, curvatures, np.zeros(0, bool), degree, tolerance)
        runs = pieces.runs(flowing=True)
        return replace(pieces, flowing=np.bincount(runs)[runs] > 1)

    def take(self, which: Bools | Ints) -> "_Pieces":
        arrays = (self.numbers, self.samples, self.tangents, self.curvatures, self.flowing)
        numbers, samples, tangents, curvatures, flowing = (np.asarray(array[..., which]) for array in arrays)
        return replace(
            self, numbers=numbers, samples=samples, tangents=tangents, curvatures=curvatures, flowing=flowing
        )

    @property
    def lengths(self) -> Floats:
        return np.abs(np.diff(self.samples, axis=0)).sum(axis=0)

    def runs(self, flowing: bool) -> Ints:
        """Number the runs of smoothly joined pieces that bend the same way or, if `flowing`, by the same amount."""
        samples, tangents, (after, before) = self.samples, self.tangents, self.curvatures
        joined = np.abs(samples[0, 1:] - samples[-1, :-1]) <= self.tolerance.slack(self.lengths[1:])
        joined &= np.abs(tangents[0, 1:] - tangents[1, :-1]) < _SMOOTH
        if flowing:
            joined &= np.abs(after[1:] - before[:-1]) <= _FLOWING * np.abs(after[1:]) + 0.01 / (
                self.lengths[1:] + 1e-300
            )
        else:
            joined &= after[1:] * before[:-1] > 0
        return np.append(0, np.cumsum(~joined))

    def laid_on(self, carriers: Floats, allowed: Floats) -> tuple[Arcs, Bools]:
        """The arcs of the ellipses that the pieces follow, and which of them follow closely enough."""
        whole = Arcs(np.column_stack([carriers[:, :5], np.zeros(len(carriers)), np.full(len(carriers), elliptic.TAU)]))
        foot = whole.feet(ALL, self.samples)
        sweep = foot.t[-1] - foot.t[0]
        if self.degree > 3:
            # Higher degrees draw spirals, and are seldom used for conics unless exactly.
            allowed = allowed / 10
        elif self.degree == 3 and self.tolerance.relative >= DRAWN / 4:
            allowed = allowed + _CUBIC_ERROR * carriers[:, A] * np.minimum(np.abs(sweep) / 1.5, 1) ** 4
        fits = (np.abs(foot.across).max(axis=0) <= allowed) & (np.diff(foot.t, axis=0) * sweep >= 0).all(axis=0)
        fits &= carriers[:, A] * self.tolerance.relative <= LARGEST * self.tolerance.gap
        return Arcs(np.column_stack([carriers[:, :5], foot.t[0], sweep]), self.numbers), fits

    def laid_alone_on(self, carriers: Floats) -> tuple[Arcs, Bools]:
        short = np.abs(np.angle(self.tangents[1] / self.tangents[0])) < _SHORT_SWEEP
        return self.laid_on(
            carriers, self.tolerance.slack(self.lengths) * np.where(self.flowing & short, _FLOWING_FIT, _FIT)
        )


def _smooth_runs(pieces: _Pieces) -> tuple[Arcs, Bools]:
    return _fitted(pieces, pieces.runs(flowing=False))


def _flowing_runs(pieces: _Pieces) -> tuple[Arcs, Bools]:
    return _fitted(pieces, pieces.runs(flowing=True))


def _fitted(pieces: _Pieces, runs: Ints) -> tuple[Arcs, Bools]:
    """The pieces on the circle, or else the ellipse, that each whole run of several follows."""
    rows, settled = np.zeros((len(runs), 7)), np.zeros(len(runs), bool)
    for fit in (fit_circles, fit_ellipses):
        which = np.flatnonzero(~settled & (np.bincount(runs)[runs] > 1))
        if not len(which):
            break
        some, groups = pieces.take(which), np.unique(runs[which], return_inverse=True)[1]
        count = int(groups[-1]) + 1
        carriers, found = fit(some.samples, groups, count, KNOTS_FIRST)
        lengths = np.bincount(groups, some.lengths)
        allowed = _FIT * pieces.tolerance.slack(np.minimum(lengths, 2 * carriers[:, A]))
        if fit is fit_ellipses:
            sweeps = np.bincount(groups, some.laid_on(carriers[groups], allowed[groups])[0].spans)
            allowed *= np.clip(sweeps / 2.5, 0, 1) ** 2
        arcs, fits = some.laid_on(carriers[groups], allowed[groups])
        rows[which], settled[which] = arcs.rows, (found & (max_by_group(1.0 - fits, groups, count) == 0))[groups]
    return Arcs(rows, pieces.numbers), settled


def _on_chord(pieces: _Pieces, turn: Floats) -> tuple[Arcs, Bools]:
    """The circular arcs between the pieces' ends that turn left by the given angles."""
    start, end = pieces.samples[[0, -1]]
    centre = (start + end) / 2 + 0.5j * (end - start) / np.tan(turn / 2)
    radius = np.abs(start - centre)
    return pieces.laid_alone_on(np.column_stack([to_points(centre), radius, radius, 0 * radius]))


def _tangent_circles(pieces: _Pieces) -> tuple[Arcs, Bools]:
    """The usual cubics share their ends and tangents with the circle, which this recovers exactly."""
    chord = pieces.samples[-1] - pieces.samples[0]
    return _on_chord(pieces, np.angle(chord / pieces.tangents[0]) + np.angle(pieces.tangents[1] / chord))


def _circles(pieces: _Pieces) -> tuple[Arcs, Bools]:
    """The circles through the pieces' ends and middles."""
    start, middle, end = pieces.samples[[0, 4, -1]]
    return _on_chord(pieces, 2 * np.angle((end - middle) / (middle - start)))


def _ovals(pieces: _Pieces) -> tuple[Arcs, Bools]:
    arcs, fits = _conics(pieces)
    return arcs, fits & (arcs.spans >= np.where(pieces.flowing, _SHORT_SWEEP, _LEAST_OVAL_SWEEP))


def _exact_ovals(pieces: _Pieces) -> tuple[Arcs, Bools]:
    """A short arc of an ellipse is close to a circle too. But its usual cubic, if not rounded, tells which it is."""
    (ovals, fits), circles = _conics(pieces), _tangent_circles(pieces)[0]
    as_oval, as_circle = (np.abs(_usual_cubics(arcs) - pieces.samples).max(axis=0) for arcs in (ovals, circles))
    fits &= (pieces.degree == 3) & (circles.spans < _SHORT_SWEEP) & (as_circle > 2e-5 * pieces.lengths)
    return ovals, fits & (as_oval < 0.01 * as_circle) & (as_oval < 1e-5 * pieces.lengths)


def _usual_cubics(arcs: Arcs) -> Complexes:
    """Samples of the cubics that share their ends, tangents and middles with the arcs."""
    start, sweep = arcs.rows[:, START], arcs.rows[:, SWEEP]
    first, last = elliptic.ends(arcs.rows)
    leaving, arriving = (
        4 / 3 * np.tan(sweep / 4) * elliptic.velocities_at(arcs.rows, t) for t in (start, start + sweep)
    )
    return bezier.bernstein(3, Arcs.SHARES) @ np.array([first, first + leaving, last - arriving, last])


def _conics(pieces: _Pieces) -> tuple[Arcs, Bools]:
    """The conic with each piece's ends and tangents through its middle, which also is exact for the usual cubics."""
    start, middle, end = pieces.samples[[0, 4, -1]]
    leaving, arriving = pieces.tangents
    apex = start + leaving * cross(arriving, end - start) / cross(arriving, leaving)
    a, b, c = (cross(q - middle, p - middle) for p, q in ((apex, end), (end, start), (start, apex)))
    weights = np.column_stack([np.ones(len(a)), b / (2 * np.sign(a) * np.sqrt(a * c)), np.ones(len(a))])
    rows, found = elliptic.from_conics(to_points(np.column_stack([start, apex, end])), weights)
    # A piece of half a turn or more has no apex on its own side.
    wide = np.flatnonzero(~(weights[:, 1] > 1e-3))
    if len(wide):
        rows[wide], found[wide] = fit_ellipses(pieces.samples[:, wide], np.arange(len(wide)), len(wide), KNOTS_FIRST)
    arcs, fits = pieces.laid_alone_on(rows)
    return arcs, fits & found


def _with_adopted(arcs: Arcs, pieces: _Pieces) -> Arcs:
    """The arcs, after short or unrecognised pieces have adopted the carrier of a longer neighbour that they lie on."""
    known_carriers = arcs
    for round_ in range(8):
        if not len(known_carriers) or not len(pieces.numbers):
            break
        tolerance, lengths = pieces.tolerance, pieces.lengths
        allowed = np.maximum(0.3 * tolerance.slack(lengths), 0.05 * tolerance.between(lengths, np.inf))
        tips = boxes_round(pieces.samples[[0, -1]].T.ravel(), np.repeat(10 * allowed, 2))
        pairs = [(tip >> 1, known) for tip, known, _ in known_carriers.index.near(tips)]
        if not pairs:
            break
        which, known = (np.concatenate(column) for column in zip(*pairs, strict=True))
        laid, fits = pieces.take(which).laid_on(known_carriers.rows[known], allowed[which])
        fits &= (known_carriers.labels[known] != laid.labels) & (
            (round_ > 0) | (known_carriers.spans[known] > laid.spans)
        )
        best = argmax_by_group(known_carriers.spans[known[fits]], which[fits], len(pieces.numbers))
        known_carriers, pieces = laid.take(fits).take(best[best >= 0]), pieces.take(best < 0)
        arcs = arcs.take(~np.isin(arcs.labels, known_carriers.labels)).plus(known_carriers)
    return arcs
