"""Many copies of a drawing, and joining them up so that nothing is drawn twice."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Bools, Complexes, Floats, Ints, apply_matrix, successors, to_complex
from ..base.grouping import argmax_by_group
from ..base.limits import MAX_ELEMENTS, check_limit
from ..curves import arcs as elliptic
from ..curves import maps
from .drawing import Drawing
from .elements.free import FreeCurves
from .mending import joined_within
from .paths import EVEN_ODD, FILLED, Paths, nodes_of
from .recognition.drawings import plain_elements
from .reduction import maximal
from .regions.painting import doubles
from .regions.tracing import paths_of
from .tolerance import Tolerance

_CUSP = np.radians(1)


def check_copies(drawing: Drawing, count: float) -> None:
    """Refuse so many copies if they would have too many elements."""
    each = max(len(drawing) + len(drawing.points), 1)
    check_limit(count * each, MAX_ELEMENTS, "elements", "use fewer or larger cells, or a simpler motif")


def copied(drawing: Drawing, placings: Complexes) -> Drawing:
    """The drawing under each of some maps. The paths come copy by copy, and each copy's shapes are its own."""
    count, paths = placings.shape[1], drawing.joined()
    check_copies(drawing, count)
    matrices, every = maps.to_matrices(placings), np.arange(count)[:, None]
    counts = np.array(drawing.counts)
    firsts, sizes = (np.repeat(values, counts)[paths.elements] for values in (np.cumsum(counts) - counts, counts))
    many = Paths(
        (count * firsts + every * sizes + paths.elements - firsts).ravel(),
        np.tile(paths.flipped, count),
        np.append(0, paths.offsets[1:] + every * len(drawing)),
        np.tile(paths.closed, count),
    )
    if paths.paints is not None:
        paints, shapes = paths.paint
        many = replace(
            many, paints=np.tile(paints, count), shapes=(shapes + every * (shapes.max(initial=0) + 1)).ravel()
        )

    def placed(points: Floats) -> Floats:
        return apply_matrix(matrices, points.reshape(-1, 2)).reshape(-1, *points.shape[1:])

    return Drawing.from_arrays(
        placed(drawing.segments),
        elliptic.transform(drawing.arcs, matrices[:, None]).reshape(-1, 7),
        placed(drawing.cubics),
        [curve.transformed(matrix) for matrix in matrices[: count * bool(drawing.curves)] for curve in drawing.curves],
        placed(drawing.points),
        drawing.labels,
        np.concatenate([np.tile(labels, count) for labels in np.split(drawing.element_labels, np.cumsum(counts)[:3])]),
        np.tile(drawing.point_labels, count),
        many,
    )


def with_fills(drawing: Drawing, filled: Bools | bool = True, shapes: Ints | int = 0) -> Drawing:
    """The drawing with its closed paths, or some of them, filled. Those of one shape nest."""
    paths = drawing.joined()
    (paints, own), chosen = paths.paint, paths.closed & filled
    numbers = np.where(chosen, shapes, own + np.max(shapes, initial=0) + 1)
    return replace(drawing, paths=replace(paths, paints=np.where(chosen, FILLED | EVEN_ODD, paints), shapes=numbers))


def joined_up(drawing: Drawing, tolerance: Tolerance) -> Drawing:
    """The drawing without doubles, and with its open lines made as long as they can be. Closed paths stay whole."""
    closed = drawing.joined().closed
    dots = np.zeros(len(drawing.points), bool)
    dots[np.unique(nodes_of(to_complex(drawing.points), drawing.point_labels, tolerance.gap), return_index=True)[1]] = (
        True
    )
    shapes = _without_doubles(drawing.of_paths(np.flatnonzero(closed), dots), tolerance.gap)
    if closed.all():
        return shapes
    lines = drawing.of_paths(np.flatnonzero(~closed))
    labels, plain = lines.element_labels, sum(lines.counts[:2])
    segments, arcs = (maximal(kind.with_labels(labels[kind.labels]), tolerance) for kind in plain_elements(lines))
    free = FreeCurves(lines.cubics, lines.curves, labels[plain:])
    free = free.take(free.originals(tolerance) == np.arange(len(free)))
    numbers = np.concatenate([segments.labels, arcs.labels, free.labels])
    lines = Drawing.from_arrays(segments.rows, arcs.rows, free.cubics, free.curves, (), lines.labels, numbers)
    return Drawing.combined([shapes, _parted_at_cusps(joined_within(lines, tolerance.gap))])


def _parted_at_cusps(drawing: Drawing) -> Drawing:
    """Split the paths where they turn straight back, since Blender's bevel would make a spike there."""
    paths, every = drawing.joined(), np.arange(len(drawing))
    leaving, arriving = drawing.tips()[2:, paths.elements]
    leaving, arriving = np.where(paths.flipped, [-arriving, -leaving], [leaving, arriving])
    following, owners, firsts = successors(paths.offsets), paths.owners, paths.offsets[:-1]
    starts = np.zeros(len(every), bool)
    starts[following] = (np.abs(leaving[following] + arriving) < _CUSP) & ((following > every) | paths.closed[owners])
    if not starts.any():
        return drawing
    is_parted = np.logical_or.reduceat(starts, firsts)
    turns = np.where(paths.closed, argmax_by_group(starts * 1.0, owners, len(paths)) - firsts, 0)
    order = firsts[owners] + (every - firsts[owners] + turns[owners]) % np.diff(paths.offsets)[owners]
    offsets = np.union1d(np.flatnonzero(starts[order]), paths.offsets)
    closed = (paths.closed & ~is_parted)[owners[offsets[:-1]]]
    return replace(drawing, paths=Paths(paths.elements[order], paths.flipped[order], offsets, closed))


def _without_doubles(drawing: Drawing, gap: float) -> Drawing:
    """The drawing without the closed paths that repeat an earlier one. Only those with the same box are compared."""
    paths = drawing.joined()
    if len(paths) < 2:
        return drawing
    boxes = drawing.path_boxes()
    groups = nodes_of(to_complex(boxes), nodes_of(to_complex(boxes[:, 2:]), drawing.labels_of(paths), gap), gap)
    if not len(alike := np.flatnonzero(np.bincount(groups)[groups] > 1)):
        return drawing
    some = drawing.of_paths(alike)
    loops, owners = paths_of(some, some.joined(), gap)
    again = alike[owners[doubles(loops, groups[alike[owners]])]]
    return drawing.of_paths(np.delete(np.arange(len(paths)), again), points=True)
