"""A scroll whose stem runs on into a copy of itself."""

from dataclasses import replace
from functools import reduce

import numpy as np

from ...base.errors import GeometryError
from ...parameters.scroll import ScrollParameters
from .circles import ROOT, Circles
from .layout import Layout, solve
from .strokes import Strokes
from .tracing import trace

# The stem is solved over this many copies, and the second is drawn, so that both its ends have true neighbours.
_COPIES = 4


def pitch_of(layout: Layout) -> float:
    """How far along x the copy lies. The step to its first circle is the average of the stem's own steps."""
    stem = _stem(layout)
    centres = layout.circles.centres[stem]
    return float((centres[-1] - centres[0]).real * len(stem) / (len(stem) - 1))


def endless_strokes(layout: Layout, parameters: ScrollParameters) -> Strokes:
    """One stretch of the endless stem, from where it comes to the first circle, with the branches that leave it."""
    circles, stem, count = layout.circles, _stem(layout), len(layout.circles)
    many = reduce(Circles.followed_by, [circles] * _COPIES)
    copy, is_root = np.repeat(np.arange(_COPIES), count), many.parents == ROOT
    linked = is_root & (copy > 0)
    many = replace(
        many,
        centres=many.centres + copy * pitch_of(layout),
        parents=np.where(linked, stem[-1] + count * (copy - 1), np.where(is_root, ROOT, many.parents + count * copy)),
        kinds=np.where(linked, circles.kinds[stem[1]], many.kinds),
        mirrors=many.mirrors & ~linked,
        tensions=np.where(linked, circles.tensions[stem[1]], many.tensions),
    )
    unrolled = solve(many, parameters.loops)
    roots = stem[0] + count * np.array([1, 2])
    if (unrolled.senses[roots] != unrolled.senses[stem[0]]).any():
        raise GeometryError("The stem would come back to its first circle the other way round: add or remove one bay")
    strokes = trace(unrolled, parameters).strokes
    own = np.arange(strokes.offsets[1])
    starts = strokes.on_pieces(own, np.zeros(len(own)))[0]
    # Each cut is in the middle of the S that leads to a first circle.
    first, last = np.abs(starts - unrolled.spirals.origins[2 * roots + 1, None]).argmin(axis=1)
    if first >= last:
        raise GeometryError("The stem turns back before its last circle, so it cannot be endless: clear Mirror there")
    return _between(strokes, int(first), int(last))


def _stem(layout: Layout) -> list[int]:
    """The circles that the stem passes. The last one's own tendrils, which are much smaller, are not among them."""
    radii, stem = layout.circles.radii, np.flatnonzero(layout.circles.parents == ROOT).tolist()
    if len(stem) != 1:
        raise GeometryError(f"An endless scroll has one root, and this has {len(stem)}: join them, or turn Endless off")
    while (heir := int(layout.heirs[stem[-1]])) >= 0 and radii[heir] > radii[stem[0]] / 2:
        stem.append(heir)
    if (
        len(stem) < 2
        or not radii[stem[0]]
        or abs((layout.circles.centres[stem[-1]] - layout.circles.centres[stem[0]]).real) < radii[stem[0]]
    ):
        raise GeometryError("An endless scroll needs a stem that runs along X through circles of about one size")
    return stem


def _between(strokes: Strokes, first: int, last: int) -> Strokes:
    """Some pieces of the first stroke, and all the strokes that stem from them."""
    start, end = strokes.piece_starts[[first, last]]
    kept = (strokes.stems == 0) & (strokes.forks >= start) & (strokes.forks < end)
    for stroke in np.flatnonzero(strokes.stems > 0):
        kept[stroke] = kept[strokes.stems[stroke]]
    pieces = np.append(np.arange(first, last), np.flatnonzero(kept[strokes.owners]))
    kept[0], circular = True, strokes.circular[pieces]
    counts, stems = np.bincount(strokes.owners[pieces])[np.flatnonzero(kept)], strokes.stems[kept]
    return Strokes(
        strokes.arcs[strokes.rows[pieces[circular]]],
        strokes.spirals[strokes.rows[pieces[~circular]]],
        circular,
        np.where(circular, np.cumsum(circular), np.cumsum(~circular)) - 1,
        np.append(0, np.cumsum(counts)),
        np.where(stems < 0, -1, (np.cumsum(kept) - 1)[stems]),
        strokes.forks[kept] - start * (stems == 0),
        strokes.curled[kept] & (stems >= 0)[:, None],
    )
