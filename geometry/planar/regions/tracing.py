"""A drawing as edges. Segments and circular arcs stay exact, and other curves become arcs within a tolerance."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Complexes, Floats, Ints, positive, ragged, to_complex
from ...curves import arcs as elliptic
from ...curves import bezier
from ...curves.arcs import START, SWEEP, A, B
from ...curves.biarcs import Curves, curves_of_pieces, fit_arcs
from ...curves.chains import chains_of_curves
from ..drawing import Drawing
from ..paths import Paths
from .edges import Edges
from .loops import Loops

FINENESS = 1e-6
"""The default tolerance, as a share of a drawing's size."""


def tolerance_for(drawing: Drawing, tolerance: float | None) -> float:
    """A user's tolerance, or else the default one for the drawing."""
    return FINENESS * drawing.size() or 1.0 if tolerance is None else positive(tolerance, "The tolerance")


def edges_of(drawing: Drawing, tolerance: float) -> Edges:
    """The edges of one element after another. Their sources are the elements' numbers."""
    first_arc, first_cubic, first_curve = np.cumsum(drawing.counts)[:3]
    segments, arcs = drawing.segments, elliptic.rounded_to_circles(drawing.arcs, 1e-12)
    circular = (arcs[:, A] == arcs[:, B]) & (arcs[:, A] > 0)
    round_, oval = np.flatnonzero(circular), np.flatnonzero(~circular)
    parts, owners = elliptic.divide(
        arcs[round_], np.ceil(np.abs(arcs[round_, SWEEP]) / (np.pi / 2) - 1e-9).astype(np.int64).clip(1)
    )
    found = [
        Edges.of(to_complex(segments), to_complex(segments[:, 2:]), sources=np.arange(first_arc)),
        Edges.of(*elliptic.ends(parts), np.sign(parts[:, SWEEP]) / parts[:, A], sources=first_arc + round_[owners]),
        fitted_edges(_ellipses(arcs[oval]), np.ones(len(oval)), tolerance, first_arc + oval),
    ]
    blocks = [(bezier.homogeneous(drawing.cubics), np.arange(first_cubic, first_curve))]
    blocks += [(c.pieces, first_curve + np.repeat(c.ids, c.counts)) for c in chains_of_curves(drawing.curves)]
    found += [_edges_of_pieces(pieces, sources, tolerance) for pieces, sources in blocks if len(pieces)]
    edges = Edges.joined(found)
    return edges[np.argsort(edges.sources, kind="stable")]


def fitted_edges(curves: Curves, spans: Floats, tolerance: float, sources: Ints) -> Edges:
    """Arcs along curves that are known by formula, with the source of each curve."""
    starts, ends, curvatures, owners = fit_arcs(curves, spans, tolerance)
    # Two fits of one curve may stray from it on opposite sides.
    return Edges.of(starts, ends, curvatures, 2 * tolerance, sources[owners])


def paths_of(drawing: Drawing, paths: Paths, tolerance: float) -> tuple[Loops, Ints]:
    """The paths that have any length as runs of edges, and the path of each. Their gaps are closed."""
    edges = edges_of(drawing, tolerance)
    counts = np.bincount(edges.sources, minlength=len(drawing))
    entries, place = ragged(counts[paths.elements])
    elements, flipped = paths.elements[entries], paths.flipped[entries]
    edges = edges[(np.cumsum(counts) - counts)[elements] + np.where(flipped, counts[elements] - 1 - place, place)]
    return sealed(edges.flipped(flipped), paths.owners[entries], paths.closed)


def sealed(edges: Edges, owners: Ints, closed: np.ndarray) -> tuple[Loops, Ints]:
    """Edges in order as runs, by their owners, with each end put exactly on the next start; and each run's owner.

    An edge too short to have a direction is left out. A gap that is more than rounding gets a segment.
    """
    reach = 1e-12 * float(np.abs(edges.starts).max(initial=0))
    real = edges.chords > reach
    loops, owners = Loops.by_owner(edges[real], owners[real]), owners[real]
    edges, is_last = loops.edges, loops.following <= np.arange(len(owners))
    targets = np.where(is_last & ~closed[owners], edges.ends, edges.starts[loops.following])
    wide = np.abs(targets - edges.ends) > np.maximum(1e-3 * edges.chords, 4 * reach)
    bridges = replace(edges[wide], starts=edges.ends[wide], ends=targets[wide], curvatures=np.zeros(wide.sum()))
    edges = Edges.joined([replace(edges, ends=np.where(wide, edges.ends, targets)), bridges])
    rows = np.append(np.arange(len(wide)), np.flatnonzero(wide))
    order = np.argsort(rows, kind="stable")
    loops = Loops.by_owner(edges[order], owners[rows[order]])
    return loops, owners[rows[order]][loops.offsets[:-1]]


def _ellipses(arcs: Floats) -> Curves:
    def curves(which: Ints, t: Floats) -> tuple[Complexes, Complexes]:
        rows = arcs[which]
        angles = rows[:, START] + t * rows[:, SWEEP]
        return elliptic.points_at(rows, angles), rows[:, SWEEP] * elliptic.velocities_at(rows, angles)

    return curves


def _edges_of_pieces(pieces: Floats, sources: Ints, tolerance: float) -> Edges:
    if pieces.shape[1] == 2:
        return Edges.of(
            to_complex(bezier.project(pieces[:, 0])), to_complex(bezier.project(pieces[:, 1])), sources=sources
        )
    return fitted_edges(curves_of_pieces(pieces), np.ones(len(pieces)), tolerance, sources)
