"""Splitting edges wherever they cross, touch or end on each other, so that they share vertices.

For each pair of neighbours, an end that lies within the slack of the other edge is a *contact*. The carriers may also
cross twice, or touch: they touch if the lens between the crossings, or the gap where there are none, is thinner than
the slack. A crossing or a touch that a contact already stands for is left out. Each point that is found is *marked* on
both edges. Marks that follow each other along an edge within the slack become one vertex, so many curves through one
point need no special case. Nor do shared edges, since pieces with the same ends and the same bulge become one.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints
from ...base.grouping import components, runs
from ...base.limits import MAX_CROSSINGS, MAX_NEIGHBOURS, check_limit
from .edges import Edges, carrier_equation, quadratic_roots

# However large the slack is, an edge is not moved by more than this share of its length.
_BEARABLE = 0.1
# A count that would pass its limit this many times over, at the rate so far, is refused without waiting for that.
_HOPELESS = 5


class Noded(NamedTuple):
    """Edges that meet only at their ends, and the numbers, (2, n), of the vertices there.

    The edges that were given are cut into pieces, in order. Piece k is of the given edge `owners[k]`, and has become
    the edge `places[k]`, run `backwards[k]` or not.
    """

    edges: Edges
    vertices: Ints
    owners: Ints
    places: Ints
    backwards: Bools


class _Marks(NamedTuple):
    """Points on edges: the edge, the parameter, the point's number and its slack."""

    edges: Ints
    parameters: Floats
    points: Ints
    slack: Floats


def noded(edges: Edges, noise: float) -> Noded:
    """Split the edges. Each has a slack of `noise` at least."""
    edges = replace(edges, slack=np.maximum(edges.slack, noise))
    count, every = len(edges), np.arange(len(edges))
    points, links = [edges.starts, edges.ends], [np.zeros((2, 0), np.int64)]
    marks = [
        _Marks(every, np.full(count, end * np.inf), every + count * (end > 0), np.full(count, noise)) for end in (-1, 1)
    ]
    found = tried = 0
    for one, other, done in edges.neighbours():
        bearable = _BEARABLE * np.minimum(edges.chords[one], edges.chords[other])
        slack = np.maximum(np.minimum(np.maximum(edges.slack[one], edges.slack[other]), bearable), noise)
        contacts = _contacts(edges, one, other, slack, marks, links)
        points.append(_crossings(edges, one, other, slack, contacts, marks, 2 * count + found))
        found, tried = found + len(points[-1]), tried + len(one)
        _check_count(found, done, MAX_CROSSINGS, "crossings or more")
        _check_count(tried, done, MAX_NEIGHBOURS, "pairs of lines to compare or more")
    every_mark = _Marks(*(np.concatenate(column) for column in zip(*marks, strict=True)))
    return _split(edges, np.concatenate(points), every_mark, np.concatenate(links, axis=1))


def _check_count(count: int, done: float, limit: int, what: str) -> None:
    """Refuse a count that is past its limit, or that the share `done` shows to be heading far past it."""
    expected = count / max(done, 1e-3) if count > limit / 10 else 0
    check_limit(max(count, expected / _HOPELESS), limit, what, "use fewer lines, or a smaller part of the design")


def _contacts(
    edges: Edges, one: Ints, other: Ints, slack: Floats, marks: list[_Marks], links: list[Ints]
) -> list[tuple[Ints, Floats]]:
    """Mark the ends that lie on the pair's other edge, or link them to an end that is in the very same place.

    For each of the four ends, this gives the pairs in which it does, and its parameter on the first edge.
    """
    count, found = len(edges), []
    for owner, host in ((one, other), (other, one)):
        for end, tips in enumerate((edges.starts, edges.ends)):
            s, across = edges.feet(host, tips[owner])
            pairs = np.flatnonzero((np.abs(across) <= slack) & (np.abs(s) <= edges.reaches[host] + slack))
            s, hosts, numbers, points = s[pairs], host[pairs], owner[pairs] + end * count, tips[owner[pairs]]
            at_end = points == edges.ends[hosts]
            same = at_end | (points == edges.starts[hosts])
            links.append(np.array([numbers[same], (hosts + count * at_end)[same]]))
            marks.append(_Marks(hosts[~same], s[~same], numbers[~same], 1.5 * slack[pairs[~same]]))
            found.append((pairs, (2 * end - 1) * edges.reaches[one[pairs]] if owner is one else s))
    return found


def _crossings(
    edges: Edges,
    one: Ints,
    other: Ints,
    slack: Floats,
    contacts: list[tuple[Ints, Floats]],
    marks: list[_Marks],
    first_number: int,
) -> Complexes:
    """Mark the points at which pairs cross or touch away from their ends, and give those points."""
    a, b, c = carrier_equation(edges, one, edges, other)
    roots = quadratic_roots(a, b, c)
    with np.errstate(all="ignore"):
        apex = -b / (2 * a)
        touching = np.abs(b * b / (4 * a) - c) <= slack * (1 + (edges.curvatures[one] * apex / 2) ** 2)
        # A lens that is thin only far from the edges says nothing of where they cross.
        touching &= np.abs(apex) <= 2 * edges.reaches[one]
        roots[0, touching], roots[1, touching] = apex[touching], np.nan
        wanted = np.abs(roots) < edges.reaches[one]
        for pairs, s in contacts:
            wanted[(np.abs(roots[1, pairs] - s) < np.abs(roots[0, pairs] - s)).astype(np.int64), pairs] = False
    pairs, s = np.nonzero(wanted)[1], roots[wanted]
    points = edges.at(one[pairs], s)
    t = edges.feet(other[pairs], points)[0]
    kept = np.abs(t) < edges.reaches[other[pairs]]
    pairs, numbers = pairs[kept], first_number + np.arange(kept.sum())
    marks += [_Marks(one[pairs], s[kept], numbers, slack[pairs]), _Marks(other[pairs], t[kept], numbers, slack[pairs])]
    return points[kept]


def _split(edges: Edges, points: Complexes, marks: _Marks, links: Ints) -> Noded:
    """Cut the edges at their marks. Linked points become one vertex, and so do successive marks within the slack."""
    order = np.argsort(marks.parameters, kind="stable")
    order = order[np.argsort(marks.edges[order], kind="stable")]
    owners, numbers, slack = marks.edges[order], marks.points[order], marks.slack[order]
    steps = np.flatnonzero(owners[1:] == owners[:-1])
    first, second, slack = numbers[steps], numbers[steps + 1], np.maximum(slack[steps], slack[steps + 1])
    near = np.abs(points[first] - points[second]) <= slack
    # The lowest number stands for a vertex, so an end stays where it is if it can.
    vertex = components(len(points), np.append(links[0], first[near]), np.append(links[1], second[near]))
    first, second = vertex[first], vertex[second]
    owners, first, second = (column[first != second] for column in (owners[steps], first, second))
    pieces = replace(edges[owners], starts=points[first], ends=points[second])
    rising = first < second
    originals = _originals(pieces, np.minimum(first, second) * len(points) + np.maximum(first, second), rising)
    kept = originals == np.arange(len(pieces))
    vertices = np.array([first[kept], second[kept]])
    used = np.zeros(len(points), bool)
    used[vertices] = True
    places = (np.cumsum(kept) - 1)[originals]
    return Noded(pieces[kept], (np.cumsum(used) - 1)[vertices], owners, places, rising != rising[originals])


def _originals(pieces: Edges, keys: Ints, rising: Bools) -> Ints:
    """For each piece, the first one with the same key and, within the slack, the same bulge."""
    originals, order = np.arange(len(keys)), np.argsort(keys, kind="stable")
    same = np.diff(keys[order]) == 0
    shared = np.sort(order[(np.append(same, False) | np.append(False, same))[: len(keys)]])
    some = pieces[shared]
    slack = np.minimum(some.slack, _BEARABLE * some.chords)
    groups = runs(np.where(rising[shared], some.bulges, -some.bulges), keys[shared], 2 * slack)
    originals[shared] = shared[np.unique(groups, return_index=True)[1][groups]]
    return originals
