"""Fretwork as the paths that a cutter follows."""

import numpy as np

from ...base.arrays import Ints
from ...base.grouping import argmax_by_group
from ...planar.drawing import Drawing, Label
from ...planar.regions.arrangement import Arrangement
from ...planar.regions.loops import Loops
from ...planar.regions.region import Region
from ...planar.touring import short_tour
from .bodies import weave_of
from .design import Fretwork
from .panes import PANE_LABELS, pane_colors
from .ribbons import over_passes

SCORE = Label("Score", "#0000ff")


def cuts_of(made: Fretwork) -> Drawing:
    """Closed paths in the order to cut them: each before the one round it, with little travel between them.

    Panes are labelled by their colours. The lines that show a weave come first, with the label `SCORE`.
    """
    region = made.cut_region
    loops, order = _in_cutting_order(region)
    if made.parameters.form == "panes":
        colors = pane_colors(region, made.tolerance)
        return loops.to_drawing(PANE_LABELS, colors[region.part_of[order]])
    if made.parameters.form != "woven":
        return loops.to_drawing()
    scores = _scores(made)
    return Loops.joined([scores, loops]).to_drawing([Label(), SCORE], np.repeat([1, 0], [len(scores), len(loops)]))


def _scores(made: Fretwork) -> Loops:
    """The stretches of the upper ribbons' sides that lie across the lower ones."""
    inner = made.plate.offset(-2 * made.tolerance, "miter")
    runs = inner.clip_runs(over_passes(*weave_of(made)), on_edge=False)
    runs = runs[runs.lengths > 0.1 * made.bars.widths[made.bars.widths > 0].min()]
    return runs[short_tour(runs.edges.starts[runs.offsets[:-1]])]


def _in_cutting_order(region: Region) -> tuple[Loops, Ints]:
    """The loops, the most deeply nested first, and the index of each in the region."""
    loops, depths = region.loops, _depths(region)
    centres = loops.sums(loops.edges.starts) / np.diff(loops.offsets)
    levels = [np.flatnonzero(depths == depth) for depth in np.unique(depths)[::-1]]
    order = np.concatenate([np.zeros(0, np.int64), *(level[short_tour(centres[level])] for level in levels)])
    return loops[order], order


def _depths(region: Region) -> Ints:
    """How many other loops lie round each."""
    loops = region.loops
    if region.part_count < 2 or not region.is_hole.any():
        return region.is_hole.astype(np.int64)
    arrangement = Arrangement.of(loops.reversed(region.is_hole).edges)
    split, counts = arrangement.noded, arrangement.winding_numbers(np.ones((len(loops.edges), 1), np.int64))[:, 0]
    longest = argmax_by_group(split.edges.chords[split.places], loops.owners[split.owners], len(loops))
    return counts[arrangement.face_of].reshape(-1, 2).min(axis=1)[split.places[longest]]
