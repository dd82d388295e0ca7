"""Recognising, piece by piece, the lines and ellipses that a drawing's curves stand for."""

from dataclasses import dataclass

import numpy as np

from .. import arcs as elliptic
from .. import bezier
from ..arrays import Bools, Complexes, Floats, Ints, to_complex, to_points
from ..curve import NurbsCurve
from ..drawing import Drawing
from .conics import LARGEST, fit_circles, fit_ellipses
from .elements import ALL, Arcs, Segments
from .free import FreeCurves
from .grouping import greatest
from .reduction import KNOTS_FIRST
from .tolerance import Tolerance

# How far a cubic strays from the quarter of a unit circle that it stands for, with a margin. Shorter arcs fare better.
_CUBIC_ERROR = 3.5e-4
_LEAST_OVAL_SWEEP = np.radians(15)


def recognised(drawing: Drawing, tolerance: Tolerance) -> tuple[Segments, Arcs, FreeCurves]:
    """The drawing's pieces by kind, unmerged. In place of a label each has the number of the element it came from."""
    segments, arcs = plain_elements(drawing)
    first = len(segments) + len(arcs)
    free_cubics = np.zeros(0, np.int64)
    curves: list[tuple[int, NurbsCurve]] = []
    batches = [(bezier.homogeneous(drawing.cubics), first + np.arange(len(drawing.cubics)))]
    first += len(drawing.cubics)
    for degree in sorted({curve.degree for curve in drawing.curves}):
        numbers = [k for k, curve in enumerate(drawing.curves) if curve.degree == degree]
        pieces = [drawing.curves[k].pieces for k in numbers]
        batches.append((np.concatenate(pieces), first + np.repeat(numbers, [len(p) for p in pieces])))
    for batch, (coefficients, owners) in enumerate(batches):
        if not len(owners):
            continue
        lines, ovals, free = _sorted_out(coefficients, tolerance)
        segments = segments.plus(lines.with_labels(owners[lines.labels]))
        arcs = arcs.plus(ovals.with_labels(owners[ovals.labels]))
        if batch == 0:
            free_cubics = np.flatnonzero(free)
        else:
            curves += _free_stretches(drawing, first, owners, free)
    owners = np.array([*(batches[0][1][free_cubics]), *(owner for owner, _ in curves)], np.int64)
    return segments, arcs, FreeCurves(drawing.cubics[free_cubics], tuple(curve for _, curve in curves), owners)


def plain_elements(drawing: Drawing) -> tuple[Segments, Arcs]:
    """The drawing's own segments and arcs, numbered as `recognised` does. Arcs get a ≥ b > 0; flat ones are segments."""
    count, rows = len(drawing.segments), drawing.arcs.copy()
    rows[:, 6] = np.clip(rows[:, 6], -elliptic.TAU, elliptic.TAU)
    odd = (rows[:, 2] < rows[:, 3]) | (rows[:, 3] <= 0)
    rows[odd] = elliptic.transform(rows[odd], np.eye(3))
    flat = rows[:, 3] <= 1e-12 * rows[:, 2]
    numbers = count + np.arange(len(rows))
    upright = rows[flat] * [0, 0, 1, 1, 0, 1, 1]
    reach = elliptic.boxes(upright)[:, [0, 2]].T * np.exp(1j * rows[flat, 4]) + to_complex(rows[flat])
    segments = Segments(drawing.segments, np.arange(count)).plus(Segments.between(reach[0], reach[1], numbers[flat]))
    return segments, Arcs(rows[~flat], numbers[~flat])


def _free_stretches(drawing: Drawing, first: int, owners: Ints, free: Bools) -> list[tuple[int, NurbsCurve]]:
    """The runs of free pieces as curves. A curve with nothing recognised in it stays the object that it was."""
    starts = np.flatnonzero(np.append(True, (np.diff(owners) != 0) | (free[1:] != free[:-1])))
    result = []
    for start, end in zip(starts[free[starts]], np.append(starts[1:], len(free))[free[starts]], strict=True):
        curve = drawing.curves[owners[start] - first]
        if end - start < len(curve.pieces):
            offset = np.searchsorted(owners, owners[start])
            curve = curve.trimmed(*curve.breaks[[start - offset, end - offset]])
        result.append((int(owners[start]), curve))
    return result


@dataclass(frozen=True)
class _Pieces:
    """Bézier pieces of one degree: their numbers, samples, unit tangents at both ends, and what else is known."""

    numbers: Ints
    samples: Complexes
    tangents: Complexes
    degree: int
    tolerance: Tolerance

    def take(self, keep: Bools) -> "_Pieces":
        return _Pieces(self.numbers[keep], self.samples[:, keep], self.tangents[:, keep], self.degree, self.tolerance)

    @property
    def lengths(self) -> Floats:
        return np.abs(np.diff(self.samples, axis=0)).sum(axis=0)

    def laid_on(self, carriers: Floats, sizes: Floats) -> tuple[Arcs, Bools]:
        """The arcs of the ellipses that the pieces follow, and which follow closely enough for things of such sizes."""
        whole = Arcs(np.column_stack([carriers[:, :5], np.zeros(len(carriers)), np.full(len(carriers), elliptic.TAU)]))
        foot = whole.feet(ALL, self.samples)
        sweep = foot.t[-1] - foot.t[0]
        # Higher degrees are seldom used for conics unless exactly, and they are what spirals are made of.
        allowed = self.tolerance.slack(sizes) * (0.6 if self.degree <= 3 else 0.05)
        if self.degree == 3:
            allowed += (
                _CUBIC_ERROR
                * carriers[:, 2]
                * np.minimum(np.abs(sweep) / 1.5, 1) ** 4
                * (self.tolerance.relative >= 5e-5)
            )
        fits = (np.abs(foot.across).max(axis=0) <= allowed) & (np.diff(foot.t, axis=0) * sweep >= 0).all(axis=0)
        fits &= carriers[:, 2] * self.tolerance.relative <= LARGEST * self.tolerance.gap
        return Arcs(np.column_stack([carriers[:, :5], foot.t[0], sweep]), self.numbers), fits


def _sorted_out(coefficients: Floats, tolerance: Tolerance) -> tuple[Segments, Arcs, Bools]:
    """The segments and arcs among homogeneous Bézier pieces, labelled with their pieces; and which pieces are free."""
    points = bezier.project(coefficients)
    samples = to_complex(bezier.project(bezier.evaluate(coefficients, Arcs.SHARES))).T
    samples[[0, -1]] = to_complex(points[:, [0, -1]]).T
    tangents = to_complex(np.array(bezier.end_tangents(points)))
    pieces = _Pieces(np.arange(len(points)), samples, tangents, points.shape[1] - 1, tolerance)
    chords = Segments.between(samples[0], samples[-1], pieces.numbers)
    straight = (chords.misfits(ALL, samples) <= tolerance.slack(chords.sizes) / 2) & (chords.sizes > pieces.lengths / 2)
    straight |= pieces.lengths <= tolerance.floor
    pieces, arcs = pieces.take(~straight), Arcs(np.zeros((0, 7)))
    if pieces.degree == 2:
        rows, exact = elliptic.from_conics(points[~straight], coefficients[~straight, :, -1])
        exact &= rows[:, 2] <= 1e3 * chords.sizes[~straight]
        pieces, arcs = pieces.take(~exact), Arcs(rows[exact], pieces.numbers[exact])
    for attempt in (_circular_runs, _oval_runs, _tangent_circles, _circles, _ovals):
        if len(pieces.numbers):
            with np.errstate(all="ignore"):
                found, fits = attempt(pieces)
            pieces, arcs = pieces.take(~fits), arcs.plus(found.take(fits))
    return chords.take(straight), arcs, np.isin(np.arange(len(points)), pieces.numbers)


def _smooth_runs(pieces: _Pieces) -> Ints:
    """Number the runs of pieces in which each goes smoothly on from the last, and bends the same way."""
    samples, tangents = pieces.samples, pieces.tangents
    bends = ((samples[-1] - samples[0]) * (samples[4] - samples[0]).conj()).imag > 0
    joined = np.abs(samples[0, 1:] - samples[-1, :-1]) <= pieces.tolerance.slack(pieces.lengths[1:])
    joined &= (np.abs(tangents[0, 1:] - tangents[1, :-1]) < 0.05) & (bends[1:] == bends[:-1])
    return np.append(0, np.cumsum(~joined))


def _fitted_runs(pieces: _Pieces, oval: bool) -> tuple[Arcs, Bools]:
    """Several pieces fix their common carrier far better than each can alone."""
    runs = _smooth_runs(pieces)
    count = int(runs[-1]) + 1
    carriers, found = (fit_ellipses if oval else fit_circles)(pieces.samples, runs, count, KNOTS_FIRST)
    sizes = np.minimum(np.bincount(runs, pieces.lengths), 2 * carriers[:, 2])
    arcs, fits = pieces.laid_on(carriers[runs], sizes[runs])
    found &= (np.bincount(runs) > 1) & (greatest(1.0 - fits, runs, count) == 0)
    # Any smooth run that bends little is close to some ellipse.
    found &= np.bincount(runs, arcs.spans) >= (2.5 if oval else 0)
    return arcs, found[runs]


def _circular_runs(pieces: _Pieces) -> tuple[Arcs, Bools]:
    return _fitted_runs(pieces, oval=False)


def _oval_runs(pieces: _Pieces) -> tuple[Arcs, Bools]:
    return _fitted_runs(pieces, oval=True)


def _on_chord(pieces: _Pieces, turn: Floats) -> tuple[Arcs, Bools]:
    """The circular arcs between the pieces' ends that turn left by the given angles."""
    start, end = pieces.samples[[0, -1]]
    centre = (start + end) / 2 + 0.5j * (end - start) / np.tan(turn / 2)
    radius = np.abs(start - centre)
    return pieces.laid_on(np.column_stack([to_points(centre), radius, radius, 0 * radius]), pieces.lengths)


def _tangent_circles(pieces: _Pieces) -> tuple[Arcs, Bools]:
    """The usual cubics share their ends and tangents with the circle, which this recovers exactly."""
    chord = pieces.samples[-1] - pieces.samples[0]
    return _on_chord(pieces, np.angle(chord / pieces.tangents[0]) + np.angle(pieces.tangents[1] / chord))


def _circles(pieces: _Pieces) -> tuple[Arcs, Bools]:
    start, middle, end = pieces.samples[[0, 4, -1]]
    return _on_chord(pieces, 2 * np.angle((end - middle) / (middle - start)))


def _ovals(pieces: _Pieces) -> tuple[Arcs, Bools]:
    """The conic with each piece's ends and tangents through its middle, which also is exact for the usual cubics."""
    start, middle, end = pieces.samples[[0, 4, -1]]
    leaving, arriving = pieces.tangents
    apex = start + leaving * ((end - start) * arriving.conj()).imag / (leaving * arriving.conj()).imag
    a, b, c = (((p - middle) * (q - middle).conj()).imag for p, q in ((apex, end), (end, start), (start, apex)))
    weights = np.column_stack([np.ones(len(a)), np.abs(b) / (2 * np.sqrt(a * c)), np.ones(len(a))])
    rows, found = elliptic.from_conics(to_points(np.column_stack([start, apex, end])), weights)
    arcs, fits = pieces.laid_on(rows, pieces.lengths)
    fits &= found & (arcs.spans >= _LEAST_OVAL_SWEEP)
    # A piece of half a turn or more has no apex.
    rest = np.flatnonzero(~found)
    if len(rest):
        rows[rest] = fit_ellipses(pieces.samples[:, rest], np.arange(len(rest)), len(rest), KNOTS_FIRST)[0]
        arcs, fitted = pieces.laid_on(rows, pieces.lengths)
        fits[rest] = fitted[rest] & (arcs.spans[rest] > 2.5)
    return arcs, fits


def closing_slivers(drawing: Drawing, tolerance: Tolerance) -> Ints:
    """The segments that only bridge a rounding error, where a closed path returns to its start."""
    paths = drawing.paths
    if paths is None or not len(drawing.segments):
        return np.zeros(0, np.int64)
    counts = np.diff(paths.offsets)
    last = paths.elements[paths.offsets[1:][paths.closed & (counts > 1)] - 1]
    before = paths.elements[paths.offsets[1:][paths.closed & (counts > 1)] - 2]
    sizes = np.concatenate(
        [
            Segments(drawing.segments).sizes,
            np.abs(drawing.arcs[:, 6] * drawing.arcs[:, 2]),
            np.abs(np.diff(to_complex(drawing.cubics), axis=1)).sum(axis=1),
            np.full(len(drawing.curves), np.inf),
        ]
    )
    return last[(last < len(drawing.segments)) & (sizes[last] <= np.minimum(2 * tolerance.gap, 0.02 * sizes[before]))]
