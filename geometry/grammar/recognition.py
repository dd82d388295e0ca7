"""Recognising, piece by piece, the lines and ellipses that a drawing's curves stand for."""

import numpy as np

from .. import arcs as elliptic
from .. import bezier
from ..arrays import Bools, Ints, to_complex
from ..curve import NurbsCurve
from ..drawing import Drawing
from .elements import Arcs, Segments
from .free import FreeCurves
from .pieces import sorted_out
from .tolerance import Tolerance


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
        lines, ovals, free = sorted_out(coefficients, tolerance)
        segments = segments.plus(lines.with_labels(owners[lines.labels]))
        arcs = arcs.plus(ovals.with_labels(owners[ovals.labels]))
        if batch == 0:
            free_cubics = np.flatnonzero(free)
        else:
            curves += _free_stretches(drawing, first, owners, free)
    owners = np.array([*(batches[0][1][free_cubics]), *(owner for owner, _ in curves)], np.int64)
    return segments, arcs, FreeCurves(drawing.cubics[free_cubics], tuple(curve for _, curve in curves), owners)


def plain_elements(drawing: Drawing) -> tuple[Segments, Arcs]:
    """The drawing's own segments and arcs, numbered likewise. Arcs get a ≥ b > 0, and flat ones become segments."""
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
