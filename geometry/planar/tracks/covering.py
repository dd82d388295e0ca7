"""What is left of a drawing's curves when other curves, of any kind and however they are split, are taken away."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints, cross
from ...base.grouping import runs
from ...curves.chains import Chains
from ..drawing import Drawing, drawing_of_chains
from .tracks import Tracks

# The shares of a stretch at which it must be near the cover. A stretch that fails one is not tried at the rest.
_PROBES = (0.5, 0.0, 1.0, 0.25, 0.75)
# The sine of the angle up to which two curves run along each other.
_ALONG = 0.6


@dataclass(frozen=True, eq=False)
class Cover:
    """Curves, how far off each of their elements may be, and a table of which of their labels cover which others."""

    tracks: Tracks
    reach: Floats
    covers: Bools


class Remains(NamedTuple):
    """Which elements lose nothing, which lose all, and what is left of the others."""

    untouched: Bools
    gone: Bools
    rest: Drawing


def uncovered(tracks: Tracks, cover: Cover, spared: Cover | None = None) -> Remains:
    """The curves less the stretches along which the cover runs, unless `spared` runs along them too."""
    drawing, pieces = tracks.drawing, tracks.pieces
    covers = [cover, *([spared] if spared and len(spared.tracks.pieces) else [])]
    which, first, last = _stretches(tracks, covers)
    lost, *kept = (_under(tracks, which, first, last, each) for each in covers)
    lost &= ~kept[0] if kept else True
    elements = pieces.elements[which]
    untouched, gone = (np.bincount(elements, flags, len(drawing)) == 0 for flags in (lost, ~lost))
    left = np.flatnonzero(~lost & ~untouched[elements])
    fresh = np.ones(len(left), bool)
    fresh[1:] = (np.diff(left) > 1) | (np.diff(which[left]) != 0)
    heads, tails = left[fresh], left[np.roll(fresh, -1)]
    ids = np.arange(len(heads))
    chains = Chains(pieces.between(which[heads], first[heads], last[tails]), 1 + 0 * ids, ids < 0, ids)
    noise = 1e-13 * float(np.abs(pieces.tips).max(initial=0))
    rest = drawing_of_chains([chains] if len(ids) else [], drawing.labels, tracks.labels[which[heads]], noise)[0]
    return Remains(untouched, gone, rest)


def _stretches(tracks: Tracks, covers: list[Cover]) -> tuple[Ints, Floats, Floats]:
    """The pieces, cut where those of the covers end, but into nothing shorter than their reach."""
    every = np.arange(len(tracks.pieces))
    cuts = [(np.repeat(every, 2), np.tile([0.0, 1.0], len(every)), np.zeros(2 * len(every)))]
    for cover in covers:
        reach = np.tile(cover.reach[cover.tracks.pieces.elements], 2)
        for which, feet in tracks.all_feet(cover.tracks.pieces.tips.ravel(), reach):
            inner = np.abs(tracks.pieces.tips[:, feet.pieces] - feet.points).min(axis=0) > reach[which]
            cuts.append(
                (feet.pieces[inner], feet.t[inner], (reach[which] / tracks.lengths[feet.pieces].clip(1e-300))[inner])
            )
    which, t, gaps = (np.concatenate(column) for column in zip(*cuts, strict=True))
    ends = (t == 0) | (t == 1)
    once = np.unique(runs(t, 2 * which + ends, gaps), return_index=True)[1]
    once = once[np.lexsort((t[once], which[once]))]
    starts = np.flatnonzero(np.diff(which[once]) == 0)
    return which[once[starts]], t[once[starts]], t[once[starts + 1]]


def _under(tracks: Tracks, which: Ints, first: Floats, last: Floats, cover: Cover) -> Bools:
    """Which stretches lie within reach of the cover all along, and run its way."""
    rows, askew = np.arange(len(which)), np.zeros(len(which), bool)
    reach = cover.reach[cover.tracks.pieces.elements]
    for share in _PROBES:
        points, velocities = tracks.pieces.motion_at(which[rows], first[rows] + share * (last - first)[rows])
        headings = velocities / (np.abs(velocities) + 1e-300)
        allowed = cover.covers.T, tracks.labels[which[rows]]
        feet = cover.tracks.feet(points, np.full(len(rows), 2 * reach.max()), headings, allowed)
        if share == 0.5:
            askew[rows] = np.abs(cross(headings, feet.tangents)) > _ALONG
        # An end was not cut off if it lies within reach of the cover's end.
        rows = rows[feet.distances <= reach[feet.pieces] * (2 if share in (0, 1) else 1)]
    near = np.zeros(len(which), bool)
    near[rows] = True
    along = near & ~askew
    # A sliver has no reliable direction, so it is covered if the pieces at both its ends are. In a line that merely
    # crosses the cover, they are not.
    slivers = np.flatnonzero(near & askew)
    if len(slivers):
        tips = np.array([tracks.pieces.at(which[slivers], t[slivers]) for t in (first, last)])
        going, touch = np.bincount(which, along, len(tracks.pieces)) > 0, np.zeros(tips.size, bool)
        for tip, feet in tracks.all_feet(tips.ravel(), np.tile(0.3 * np.abs(tips[1] - tips[0]), 2)):
            touch[tip[going[feet.pieces]]] = True
        along[slivers] = touch.reshape(2, -1).all(axis=0) | (tips[0] == tips[1])
    return along
