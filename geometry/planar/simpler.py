"""A drawing in simpler curves, within a tolerance, for programs and machines that know no others."""

from dataclasses import replace

import numpy as np

from ..base.arrays import ragged, to_points
from ..curves import arcs as elliptic
from ..curves.arcs import A, B
from ..curves.biarcs import curves_of_pieces
from ..curves.chains import chains_of_curves
from ..curves.cubics import hermite_cubics
from .drawing import Drawing
from .paths import Paths
from .regions.loops import Loops
from .regions.tracing import paths_of


def as_lines_and_arcs(drawing: Drawing, tolerance: float) -> Drawing:
    """The same paths in segments and circular arcs. Smooth joints stay smooth."""
    arcs = elliptic.rounded_to_circles(drawing.arcs, 1e-12)
    if not len(drawing.cubics) and not drawing.curves and (arcs[:, A] == arcs[:, B]).all():
        return drawing
    paths, _ = paths_of(drawing, drawing.joined(), tolerance)
    labels = drawing.element_labels[paths.edges.sources]
    runs = Loops.by_owner(paths.edges, paths.owners * len(drawing.labels) + labels)
    simpler = runs.to_drawing(drawing.labels, labels[runs.offsets[:-1]])
    return replace(simpler, points=drawing.points, point_labels=drawing.point_labels)


def with_cubics_at_most(drawing: Drawing, tolerance: float) -> Drawing:
    """The same paths, with cubics in place of each curve of a higher degree."""
    is_high = np.array([curve.degree > 3 for curve in drawing.curves], bool)
    if not is_high.any():
        return drawing
    first, paths = len(drawing) - len(is_high), drawing.joined()
    high, low = first + np.flatnonzero(is_high), first + np.flatnonzero(~is_high)
    cubics, sources = [drawing.cubics], [np.arange(first)]
    for chains in chains_of_curves([drawing.curves[k - first] for k in high]):
        fitted, pieces = hermite_cubics(curves_of_pieces(chains.pieces), np.ones(len(chains.pieces)), tolerance)
        cubics.append(to_points(fitted))
        sources.append(high[np.repeat(chains.ids, chains.counts)[pieces]])
    origins = np.concatenate([*sources, low])
    counts = np.bincount(origins, minlength=len(drawing))
    entries, place = ragged(counts[paths.elements])
    old, flipped = paths.elements[entries], paths.flipped[entries]
    places = (np.cumsum(counts) - counts)[old] + np.where(flipped, counts[old] - 1 - place, place)
    offsets = np.searchsorted(entries, paths.offsets)
    return replace(
        drawing,
        cubics=np.concatenate(cubics),
        curves=tuple(drawing.curves[k - first] for k in low),
        element_labels=drawing.element_labels[origins],
        paths=Paths(np.argsort(origins, kind="stable")[places], flipped, offsets, paths.closed),
    )
