"""Woven strands as ribbons in space, and as the lines that show the weave on a flat plate."""

import numpy as np

from ...base.arrays import Floats, Ints, ragged, unit_vectors
from ...base.limits import MAX_FACES, check_limit
from ...meshes.mesh import Mesh
from ...planar.regions.edges import Edges
from ...planar.regions.loops import Loops
from ...planar.regions.offsets import MITER_LIMIT
from .weaving import Weave

# A ribbon's section, counter-clockwise as seen from behind: shares of its half width to the right, and of its height.
_SECTION = np.array(
    [[1, 0], [1, 0.7], [0.86, 1], [0.66, 1], [0.56, 0.8], [-0.56, 0.8], [-0.66, 1], [-0.86, 1], [-1, 0.7], [-1, 0]]
)
# A ribbon's height, as a share of the whole thickness. Over a half, the two at a crossing hold together in a print.
_HEIGHT = 0.56
# Rings of vertices are at most this many widths apart, between crossings.
_STEP = 0.4
# A ribbon stays level over a crossing, but for no more than this share of the way to the next.
_LEVEL = 0.25
# The most steps that `_STEP` asks of one edge.
_MOST_STEPS = 16
# A corner's mitre reaches width / 2 · tan(turn / 2) along its edges. Rings keep a tenth farther off than that, with the
# turn capped at the second number, in radians.
_CORNER_CLEARANCE, _SHARPEST_TURN = 0.55, 2.7


def ribbons(weave: Weave, widths: Floats, thickness: float, tolerance: float) -> Mesh:
    """A closed tube for each strand, given the width of each of its edges. They lie between 0 and the thickness."""
    strands, edges = weave.strands, weave.strands.edges
    woven = np.isin(strands.owners, strands.owners[weave.edges])
    steps = np.where(woven, np.minimum(edges.lengths / (_STEP * widths), _MOST_STEPS), 0)
    counts = np.ceil(np.maximum(steps, np.sqrt(np.abs(edges.bulges) / tolerance))).clip(1)
    check_limit(counts.sum() * len(_SECTION), MAX_FACES, "faces", "use fewer lines, or another form")
    rows, place = ragged(
        counts.astype(np.int64) + ~strands.closed[strands.owners] * (strands.following <= np.arange(len(edges)))
    )
    shares = place / counts[rows]
    turns = np.angle(edges.tangents[0] / edges.tangents[1, strands.preceding])
    turns[strands.offsets[:-1][~strands.closed]] = 0
    # On the inner side of a corner, the rings nearest to it would fold over each other.
    clear = _CORNER_CLEARANCE * widths * np.tan(np.minimum(np.abs(turns), _SHARPEST_TURN) / 2)
    along = shares * edges.lengths[rows]
    kept = (
        (place == 0)
        | (shares == 1)
        | ((along > clear[rows]) & (edges.lengths[rows] - along > clear[strands.following[rows]]))
    )
    rows, shares, along = rows[kept], shares[kept], along[kept]
    s, bends = edges.parameters_at(rows, shares), np.where(shares == 0, turns[rows], 0) / 2
    right = (
        -0.5j
        * widths[rows]
        * edges.tangents_at(rows, s)
        * np.exp(-1j * bends)
        / np.maximum(np.cos(bends), 1 / MITER_LIMIT)
    )
    levels = _levels(weave, widths, rows, along)
    plan = edges.at(rows, s)[:, None] + right[:, None] * _SECTION[:, 0]
    heights = thickness * ((1 - _HEIGHT) * (levels[:, None] + 1) / 2 + _HEIGHT * _SECTION[:, 1])
    return _tubes(np.stack([plan.real, plan.imag, heights], axis=-1), strands.owners[rows], strands.closed)


def _levels(weave: Weave, widths: Floats, rows: Ints, along: Floats) -> Floats:
    """The level at distances along edges. It eases from each pass to the next, and is −1 on a strand that has none."""
    strands, lengths = weave.strands, weave.strands.edges.lengths
    if not len(weave.edges):
        return np.full(len(rows), -1.0)
    reached = np.cumsum(lengths) - lengths
    places, at, owners = reached[weave.edges], reached[rows] + along, strands.owners[rows]
    first, end = (np.searchsorted(strands.owners[weave.edges], owners, side) for side in ("left", "right"))
    after = np.clip(np.searchsorted(weave.edges, rows, "right"), first, end)
    before, closed = after - 1, strands.closed[owners]
    early, late = before < first, after >= end
    before = np.where(early, np.where(closed, end - 1, first), before).clip(0, len(places) - 1)
    after = np.where(late, np.where(closed, first, end - 1), after).clip(0, len(places) - 1)
    low, high = places[before] - early * strands.lengths[owners], places[after] + late * strands.lengths[owners]
    reaches = weave.reaches(widths)
    low, high = (
        low + np.minimum(reaches[before], _LEVEL * (high - low)),
        high - np.minimum(reaches[after], _LEVEL * (high - low)),
    )
    eased = (1 - np.cos(np.pi * np.clip((at - low) / np.maximum(high - low, 1e-300), 0, 1))) / 2
    return np.where(first == end, -1, weave.levels[before] + eased * (weave.levels[after] - weave.levels[before]))


def _tubes(rings: Floats, owners: Ints, closed: np.ndarray) -> Mesh:
    """Join (rings, corners, 3) points along each strand, and cap the open ones."""
    count, size = rings.shape[:2]
    heads, tails = np.flatnonzero(np.diff(owners, prepend=-1)), np.flatnonzero(np.diff(owners, append=-1))
    following, numbers = np.arange(1, count + 1), np.arange(count * size).reshape(count, size)
    following[tails] = np.where(closed[owners[tails]], heads, -1)
    here, there = numbers[following >= 0], numbers[following[following >= 0]]
    quads = [np.stack([here, there, np.roll(there, -1, axis=1), np.roll(here, -1, axis=1)], axis=-1).reshape(-1, 4)]
    is_open = following[tails] < 0
    # The section is symmetric, so each cap is a ladder of quads between its two sides.
    rungs = np.array([[k, k + 1, size - 2 - k, size - 1 - k] for k in range(size // 2 - 1)])
    quads += [
        numbers[heads[is_open]][:, rungs].reshape(-1, 4),
        numbers[tails[is_open]][:, rungs[:, ::-1]].reshape(-1, 4),
    ]
    return Mesh(rings.reshape(-1, 3), np.concatenate(quads))


def over_passes(weave: Weave, widths: Floats) -> Loops:
    """Both sides of each strand that is on top, from well before its crossing to well after it."""
    strands, over = weave.strands, weave.levels == 1
    edges, reaches, after = strands.edges, 1.5 * weave.reaches(widths)[over], weave.edges[over]
    before = strands.preceding[after]
    shares = [np.minimum(reaches / edges.lengths[which], 0.5) for which in (before, after)]
    pieces = Edges.joined(
        [
            edges.between(before, 1 - shares[0], np.ones(len(after))),
            edges.between(after, np.zeros(len(after)), shares[1]),
        ]
    )
    pieces = pieces[np.arange(len(pieces)).reshape(2, -1).T.ravel()]
    halves, sides = np.column_stack([widths[before], widths[after]]).ravel() / 2, []
    bisectors = np.repeat(unit_vectors(edges.tangents[1, before] + edges.tangents[0, after]), 2)
    mitres = bisectors / np.maximum((bisectors / np.repeat(edges.tangents[0, after], 2)).real, 1 / MITER_LIMIT)
    is_second = np.arange(len(pieces)) % 2 == 1
    for distances in (halves, -halves):
        starts = pieces.starts - 1j * distances * np.where(is_second, mitres, pieces.tangents[0])
        ends = pieces.ends - 1j * distances * np.where(is_second, pieces.tangents[1], mitres)
        starts[is_second] = ends[~is_second]
        curvatures = pieces.curvatures / np.maximum(1 + pieces.curvatures * distances, 0.1)
        sides.append(Edges.of(starts, ends, curvatures))
    return Loops(Edges.joined(sides), np.arange(0, 2 * len(pieces) + 1, 2))
