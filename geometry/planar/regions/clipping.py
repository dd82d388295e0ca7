"""Clipping a painted drawing. A stroke is cut at the edge, and a filled shape becomes the outline of what is left."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Ints
from ...base.notes import collected_notes
from ..drawing import Drawing
from ..paths import EVEN_ODD, FILLED, STROKED
from ..shown import filled_outlines, in_place_of, open_fills
from .loops import Loops
from .region import FILL_RULES, Region
from .sources import exact_drawing
from .tracing import FINENESS, paths_of


def cut_to(drawing: Drawing, clip: Drawing) -> tuple[Drawing, Ints]:
    """What lies within the area that `clip` fills, and the path that each of its paths comes from."""
    paths = drawing.joined()
    if not len(paths):
        return drawing, np.zeros(0, np.int64)
    with collected_notes():
        clip = filled_outlines(clip, by_label=False)
    both, (paints, shapes) = Drawing.combined([drawing, clip]), paths.paint
    is_area = np.isin(
        shapes, shapes[np.append(np.flatnonzero(paths.closed & paths.painted(FILLED)), open_fills(drawing))]
    )
    shut = np.append(paths.closed | is_area, clip.joined().closed)
    tolerance = FINENESS * max(clip.size(), 1e-3 * both.size())
    runs, owners = paths_of(both, replace(both.joined(), closed=shut), tolerance)
    own = owners < len(paths)
    window, runs, owners = Region.from_edges([runs[~own].edges]), runs[own], owners[own]
    path_of = np.zeros(len(both), np.int64)
    path_of[both.joined().elements] = both.joined().owners
    # The sides that close fills have an element of their path as their source.
    pieces = window.clip_runs(runs)
    of_pieces = path_of[pieces.edges.sources[pieces.offsets[:-1]]]
    left, before = (
        np.bincount(which, loops.lengths, len(paths)) for which, loops in ((of_pieces, pieces), (owners, runs))
    )
    is_cut = left < before - 4 * tolerance
    is_cut |= is_area & np.isin(shapes, shapes[is_cut])
    # A shape that is whole may still lie round a hole in the clip.
    is_cut |= is_area & window.is_hole.any()
    strokes = (is_cut & ~is_area)[of_pieces]
    lines, of_lines = _rejoined(pieces[strokes], of_pieces[strokes])
    loops, origins = [lines], [of_lines]
    for shape in np.unique(shapes[is_cut & is_area]):
        members = np.flatnonzero(shapes[owners] == shape)
        fills = FILL_RULES["evenodd" if paints[owners[members[0]]] & EVEN_ODD else "nonzero"]
        area = Region.from_edges(
            [runs[members].edges, window.loops.edges], lambda a, b, fills=fills: fills(a) & (b > 0)
        )
        loops.append(area.loops)
        origins.append(np.full(len(area.loops), owners[members[0]]))
    whole, of_loops = np.flatnonzero(~is_cut), np.concatenate(origins)
    cut = exact_drawing(Loops.joined(loops), both, both.labels_of(both.joined())[of_loops])
    every = np.append(whole, of_loops)
    # The pieces of a stroke are not filled.
    paints = np.where(is_cut & ~is_area, STROKED, paints)[every]
    return in_place_of(paths, [drawing.of_paths(whole), cut], [every], paints), np.sort(every)


def _rejoined(pieces: Loops, of_pieces: Ints) -> tuple[Loops, Ints]:
    """The pieces of paths, with the last and the first of a closed path as one where they meet; and their paths."""
    firsts, lasts = np.searchsorted(of_pieces, of_pieces), np.searchsorted(of_pieces, of_pieces, "right") - 1
    meet = pieces.edges.starts[pieces.offsets[firsts]] == pieces.edges.ends[pieces.offsets[lasts + 1] - 1]
    every = np.arange(len(pieces))
    groups = np.where(meet & (every == firsts), lasts, every)
    order = np.lexsort((-every, groups))
    joined = pieces[order]
    return Loops.by_owner(joined.edges, groups[order][joined.owners]), of_pieces[np.unique(groups)]
