"""Recognising, piece by piece, the lines and ellipses that a drawing's curves stand for."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Bools, Floats, Ints, to_complex, to_points
from ...curves import arcs as elliptic
from ...curves import bezier
from ...curves.arcs import ROTATION, START, SWEEP, A, B
from ...curves.curve import NurbsCurve
from ..drawing import Drawing
from ..elements import ALL, Arcs, Segments
from ..elements.free import FreeCurves
from ..tolerance import Tolerance
from .fitted import sorted_out

# How far the usual cubic for a quarter circle strays from it, as a share of the radius; and how much different
# programs' handles differ, as a share of the chord.
_USUAL_CUBIC, _USUAL_HANDLES = 3e-4, 3e-4
# A cubic is taken for an arc only if it turns by less than this: a quarter turn, with a margin.
_WIDEST_TURN = 1.6


def recognised(drawing: Drawing, tolerance: Tolerance) -> tuple[Segments, Arcs, FreeCurves]:
    """The drawing's pieces by kind, unmerged. In place of a label each has the number of the element it came from."""
    segments, arcs = plain_elements(drawing)
    arcs = _with_true_halves(arcs, tolerance)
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
        lines, ovals, free = sorted_out(coefficients, tolerance)
        segments = segments.plus(lines.with_labels(owners[lines.labels]))
        arcs = arcs.plus(ovals.with_labels(owners[ovals.labels]))
        if batch == 0:
            free_cubics = np.flatnonzero(free)
        else:
            curves += _free_stretches(drawing, first, owners, free)
    owners = np.array([*(batches[0][1][free_cubics]), *(owner for owner, _ in curves)], np.int64)
    return segments, arcs, FreeCurves(drawing.cubics[free_cubics], tuple(curve for _, curve in curves), owners)


def with_true_arcs(drawing: Drawing, tolerance: float) -> Drawing:
    """The drawing, with a segment or a circular arc in place of each cubic that is within `tolerance` of one.

    The paths and the ends stay as they are. Drawing programs save every circle as cubics, and cutters want it back.
    """
    start, first, second, end = to_complex(drawing.cubics).T
    if not len(start):
        return drawing
    samples = bezier.bernstein(3, Arcs.SHARES) @ np.array([start, first, second, end])
    leaving, arriving = to_complex(np.array(bezier.end_tangents(drawing.cubics)))
    turns, chords = np.angle(arriving * leaving.conj()), Segments.between(start, end)
    straight = chords.misfits(ALL, samples) <= tolerance / 10
    with np.errstate(all="ignore"):
        inward = (end - start) * (0.5 + 0.5j / np.tan(turns / 2))
        radii = np.abs(inward)
        # The usual cubic has the circle's own tangents, and handles of this length.
        handles = 4 / 3 * np.tan(turns / 4) * 1j
        errors = np.abs([first - start + handles * inward, end - second - handles * (end - start - inward)]).max(axis=0)
        round_ = ~straight & (errors <= tolerance + _USUAL_HANDLES * np.abs(end - start)) & (np.abs(turns) > 1e-3)
    round_ &= (np.abs(turns) < _WIDEST_TURN) & (
        np.abs(np.abs(samples - start - inward) - radii).max(axis=0) <= tolerance + _USUAL_CUBIC * radii
    )
    arcs = np.column_stack([to_points(start + inward), radii, radii, 0 * turns, np.angle(-inward), turns])[round_]
    kinds = np.repeat(np.arange(4), drawing.counts)
    kinds[kinds == 2] = np.where(straight, 0, np.where(round_, 1, 2))
    order, paths = np.argsort(kinds, kind="stable"), drawing.joined()
    return replace(
        drawing,
        segments=np.concatenate([drawing.segments, chords.rows[straight]]),
        arcs=np.concatenate([drawing.arcs, arcs]),
        cubics=drawing.cubics[~straight & ~round_],
        element_labels=drawing.element_labels[order],
        paths=replace(paths, elements=np.argsort(order)[paths.elements]),
    )


def plain_elements(drawing: Drawing) -> tuple[Segments, Arcs]:
    """The drawing's own segments and arcs, numbered likewise. Arcs get a ≥ b > 0, and flat ones become segments."""
    count, rows = len(drawing.segments), drawing.arcs.copy()
    rows[:, SWEEP] = np.clip(rows[:, SWEEP], -elliptic.TAU, elliptic.TAU)
    odd = (rows[:, A] < rows[:, B]) | (rows[:, B] <= 0)
    rows[odd] = elliptic.transform(rows[odd], np.eye(3))
    flat = rows[:, B] <= 1e-12 * rows[:, A]
    numbers = count + np.arange(len(rows))
    upright = rows[flat] * [0, 0, 1, 1, 0, 1, 1]
    reach = elliptic.boxes(upright)[:, [0, 2]].T * np.exp(1j * rows[flat, ROTATION]) + to_complex(rows[flat])
    segments = Segments(drawing.segments, np.arange(count)).plus(Segments.between(reach[0], reach[1], numbers[flat]))
    return segments, Arcs(rows[~flat], numbers[~flat])


def _with_true_halves(arcs: Arcs, tolerance: Tolerance) -> Arcs:
    """Where two arcs in a row stand for the halves of one ellipse, make them exact halves.

    SVG gives an arc by its ends and its radius. A radius that is rounded up by ε moves a half circle's centre by
    √(2rε), which is far more than the tolerance, and the other half's centre goes the other way.
    """
    rows, slack = arcs.rows, tolerance.slack(arcs.rows[:, A])
    halves = halves_on_chords(rows)
    nearly = rows[:, A] - halves[:, A] <= np.minimum(slack / 2, 1e-3 * rows[:, A])
    first = np.flatnonzero(nearly[:-1] & nearly[1:])
    centres, new_centres = to_complex(rows), to_complex(halves)
    crowns = elliptic.points_at(halves, halves[:, START] + halves[:, SWEEP] / 2) - new_centres
    starts, ends = elliptic.ends(halves)
    misfits = np.abs(
        [starts[first] - ends[first + 1], ends[first] - starts[first + 1], crowns[first] + crowns[first + 1]]
    )
    first = first[(misfits.max(axis=0) <= 2 * slack[first]) & (np.abs(np.diff(centres)[first]) > slack[first] / 2)]
    mended = rows.copy()
    mended[first], mended[first + 1] = halves[first], halves[first + 1]
    return Arcs(mended, arcs.labels)


def halves_on_chords(rows: Floats) -> Floats:
    """The half ellipses with the same ends, proportions and axes as these arcs."""
    middles, senses = rows[:, START] + rows[:, SWEEP] / 2, np.sign(rows[:, SWEEP])
    halves = rows.copy()
    halves[:, :2] = to_points(np.mean(elliptic.ends(rows), axis=0))
    halves[:, A : B + 1] *= np.abs(np.sin(rows[:, SWEEP:] / 2))
    halves[:, START], halves[:, SWEEP] = middles - senses * np.pi / 2, senses * np.pi
    return halves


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
            np.abs(drawing.arcs[:, SWEEP] * drawing.arcs[:, A]),
            np.abs(np.diff(to_complex(drawing.cubics), axis=1)).sum(axis=1),
            np.full(len(drawing.curves), np.inf),
        ]
    )
    return last[(last < len(drawing.segments)) & (sizes[last] <= np.minimum(2 * tolerance.gap, 0.02 * sizes[before]))]
