"""Finding what would break or fall out of a plate, and mending it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, cross, unit_vectors
from ...base.grouping import argmax_by_group, components, max_by_group, numbered
from .distances import Chords, short_chords
from .edges import Edges
from .loops import Loops
from .offsets import raw_stroke
from .region import Region

# A web is measured along chords that are perpendicular to both of its sides to within this many radians.
_SQUARE = 0.03
# A piece gets every bridge that is nearly as short as its shortest, so that a symmetric one is held symmetrically.
_NEARLY, _MOST_BRIDGES = 1.02, 12


def thin_webs(plate: Region, least: float, least_at: Callable[[Complexes], Floats] | None = None) -> tuple[Edges, Ints]:
    """Edges along the middles of the places that are narrower than `least`, and the web that each belongs to.

    Such a place is crossed by a short chord that runs through the material, and that no sliding of its ends would
    shorten. The tip of a corner has none, however sharp it is. `least_at` gives lesser widths for some points.
    """
    loops, found = plate.loops, []
    edges = loops.edges
    for one, other, _ in replace(edges, slack=edges.slack * 0 + least / 2).neighbours() if least else ():
        apart = (loops.following[one] != other) & (loops.following[other] != one)
        chords = short_chords(edges, one[apart], other[apart], least * (1 - 1e-4))
        if least_at is not None:
            chords = chords.take(chords.lengths < least_at(chords.points.mean(axis=0)) * (1 - 1e-4))
        across = unit_vectors(chords.points[1] - chords.points[0])
        is_pinch = chords.lengths <= edges.slack[chords.edges].max(axis=0)
        found.append(
            chords.take(
                is_pinch | (_leaves_square(loops, chords, 0, across) & _leaves_square(loops, chords, 1, -across))
            )
        )
    chords = Chords.joined(found)
    pairs = numbered(chords.edges[0] * len(edges) + chords.edges[1])
    count, middles = int(pairs.max(initial=-1)) + 1, chords.points.mean(axis=0)
    first, last = (argmax_by_group(sign * chords.parameters[0], pairs, count) for sign in (-1, 1))
    one, other = chords.edges[:, first]
    curvatures = edges.curvatures[one] / np.maximum(1 - edges.curvatures[one] * chords.lengths[first] / 2, 0.5)
    # A neck has a middle of no length, which a stroke could not follow.
    ends = np.where(np.abs(middles[last] - middles[first]) < 1e-3 * least, middles[first] + 1e-3 * least, middles[last])
    flagged = np.isin(np.arange(len(edges)), chords.edges)
    smooth = np.abs(edges.tangents[1] - edges.tangents[0, loops.following]) < _SQUARE
    onward = np.flatnonzero(flagged & flagged[loops.following] & smooth)
    webs = components(len(edges), np.append(one, onward), np.append(other, loops.following[onward]))[one]
    return Edges.of(middles[first], ends, curvatures), numbered(webs)


def _leaves_square(loops: Loops, chords: Chords, end: int, directions: Complexes) -> Bools:
    """Whether chords leave an end into the material, perpendicular to the edge or from an inner corner."""
    edges, which, s = loops.edges, chords.edges[end], chords.parameters[end]
    own, reaches = edges.tangents_at(which, s), edges.reaches[which] * (1 - 1e-9)
    before = np.where(s <= -reaches, edges.tangents[1, loops.preceding[which]], own)
    after = np.where(s >= reaches, edges.tangents[0, loops.following[which]], own)
    square = ((directions / after).real <= _SQUARE) & ((directions / before).real >= -_SQUARE)
    return square & (cross(before + after, directions) > 0)


def with_bars(plate: Region, middles: Edges, width: float, cut: bool = False) -> Region:
    """The plate with a bar of this width along each edge; or with those `cut` out of it."""
    if not len(middles):
        return plate
    bars = raw_stroke(Loops(middles, np.arange(len(middles) + 1)), width / 2)
    return Region.from_edges([plate.loops.edges, bars], lambda own, bar: np.where(bar > 0, not cut, own > 0))


def bridges(plate: Region, width: float) -> Edges:
    """Short segments that tie all the parts together.

    In each round, every group of parts takes its shortest links to another (Borůvka's method), except the group with
    the largest part. The search reaches twice as far whenever some group finds none.
    """
    edges, parts = plate.loops.edges, plate.part_of[plate.loops.owners]
    groups, reach, found = np.arange(plate.part_count), 2 * width, []
    while groups.any():
        chords = _shortest_links(edges, groups[parts], reach)
        chords = chords.take(
            _spaced(chords.points.mean(axis=0), groups[parts[chords.edges]], max(3 * width, reach / 4))
        )
        found.append(chords)
        if len(np.unique(groups[parts[chords.edges[0]]])) < len(np.unique(groups)) - 1:
            reach *= 2
        groups = components(len(groups), *parts[Chords.joined(found).edges])
    chords = Chords.joined(found)
    starts, ends = chords.points
    return Edges.of(starts, np.where(chords.lengths < 1e-3 * width, starts + 1e-3 * width, ends))


def _shortest_links(edges: Edges, groups: Ints, reach: float) -> Chords:
    """From each group but 0, the chords within reach to another that are nearly its shortest, the shortest first."""
    seeking, found = np.flatnonzero(groups), []
    least: Floats = np.full(groups.max() + 1, np.inf)
    for one, other, _ in edges.index.near(edges.boxes[:, seeking] + reach * np.array([[-1], [-1], [1], [1]])):
        foreign = groups[seeking[one]] != groups[other]
        chords = short_chords(edges, seeking[one[foreign]], other[foreign], reach)
        least = np.minimum(least, -max_by_group(-chords.lengths, groups[chords.edges[0]], len(least)))
        found.append(chords.take(chords.lengths <= _NEARLY * least[groups[chords.edges[0]]] + 1e-6 * reach))
    chords = Chords.joined(found)
    chords = chords.take(chords.lengths <= _NEARLY * least[groups[chords.edges[0]]] + 1e-6 * reach)
    # A group whose links are about as long as the reach may have found only some of them.
    chords = chords.take(_NEARLY * least[groups[chords.edges[0]]] < 0.99 * reach)
    # Between parallel edges all links are equally short, and those from the edges' middles keep a symmetry.
    owners, central = groups[chords.edges[0]], chords.parameters[0] == 0
    chords = chords.take(central | ~np.isin(owners, owners[central]))
    return chords.take(np.argsort(chords.lengths, kind="stable"))


def _spaced(middles: Complexes, groups: Ints, spacing: float) -> Ints:
    """Of the links between each two groups, in order, those that keep their distance from the ones before."""
    taken: dict[tuple[int, int], list[complex]] = {}
    kept = []
    for number, (middle, (first, second)) in enumerate(
        zip(middles.tolist(), np.sort(groups, axis=0).T.tolist(), strict=True)
    ):
        others = taken.setdefault((first, second), [])
        if len(others) < _MOST_BRIDGES and all(abs(middle - other) > spacing for other in others):
            others.append(middle)
            kept.append(number)
    return np.array(kept, np.int64)
