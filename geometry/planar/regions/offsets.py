"""Raw offsets: loops moved to their right, with joins, and with their overlaps left in.

Each edge sweeps a strip as it moves, and each outer corner a wedge. The raw offset is the sum of the boundaries of the
loop and of all those, so its winding number is the loop's plus the number of strips and wedges over a point. Keeping
what has a positive number then gives the true offset, whatever overlaps. That is why the raw offset goes through the
corner itself on the inner side, and through an arc's centre where it would pass it.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints
from ...base.errors import GeometryError
from .edges import Edges, carrier_equation, noise_of, quadratic_roots
from .loops import Loops
from .tracing import fitted_edges

JOINS = ("round", "miter", "bevel")
CAPS = ("round", "butt", "square")
MITER_LIMIT = 5.0
"""A mitre is cut off at this many times the distance from its corner."""

_ROUND, _MITER, _BEVEL, _SQUARE = range(4)
_STYLES = {"round": _ROUND, "miter": _MITER, "mitre": _MITER, "bevel": _BEVEL}
_CAP_STYLES = {"round": _ROUND, "butt": _BEVEL, "flat": _BEVEL, "square": _SQUARE}
# An inner corner is trimmed at once if its overlap lies within this share of both edges.
_TRIM = 0.45
# A right turn counts as a cusp only if it is within this many radians of a half turn.
_WIDEST_CUSP = 0.5
# The step of the finite differences along a side of varying width, as a share of the edge.
_STEP = 1e-6


def raw_offset(loops: Loops, distances: Floats | float, join: str = "round") -> Edges:
    """Closed loops moved to their right by a distance of 0 or more, one for all or one for each edge."""
    return _moved(
        loops, np.zeros(len(loops.edges)) + distances, np.full(len(loops.edges), _style(join, _STYLES, "join", JOINS))
    )


def raw_stroke(paths: Loops, distances: Floats | float, join: str = "round", cap: str = "round") -> Edges:
    """The loops round open or closed paths, as far to each side as a distance for all or for each edge."""
    loops, rows, styles, turns_back = _there_and_back(paths, join, cap)
    return _moved(loops, (np.zeros(len(paths.edges)) + distances)[rows], styles, turns_back)


def raw_sides(walks: Loops, distances: Floats, turns_back: Bools, join: str, cap: str) -> Edges:
    """As `raw_stroke`, for loops that already run along both sides of each edge, and turn back where marked."""
    return _moved(walks, distances, np.where(turns_back, _CAP_STYLES[cap], _STYLES[join]), turns_back)


def raw_varying_stroke(
    paths: Loops, distances: Callable[[Ints, Floats], Floats], join: str, cap: str, tolerance: float
) -> Edges:
    """As `raw_stroke`, where `distances(edges, shares)` varies along the edges. The sides are within `tolerance`."""
    loops, rows, styles, turns_back = _there_and_back(paths, join, cap)
    edges, every = loops.edges, np.arange(len(rows))
    is_back = edges.starts != paths.edges.starts[rows]

    def reach(which: Ints, t: Floats) -> Floats:
        return distances(rows[which], np.where(is_back[which], 1 - t, t))

    def points(which: Ints, t: Floats) -> Complexes:
        s, radii = edges.parameters_at(which, t), 1 / np.maximum(-edges.curvatures[which], 1e-300)
        return edges.at(which, s) - 1j * np.minimum(reach(which, t), radii) * edges.tangents_at(which, s)

    def sides(which: Ints, t: Floats) -> tuple[Complexes, Complexes]:
        low, high = np.maximum(t - _STEP, 0), np.minimum(t + _STEP, 1)
        return points(which, t), (points(which, high) - points(which, low)) / (high - low)

    moved = fitted_edges(sides, np.ones(len(rows)), tolerance, every)
    last = moved.ends[np.searchsorted(moved.sources, every, "right") - 1]
    first = moved.starts[np.searchsorted(moved.sources, loops.following)]
    smooth, sizes = np.abs(last - first) <= tolerance, reach(every, np.ones(len(rows)))
    joints = _joints(loops, ~smooth, last, first, _turns(loops, turns_back), sizes, styles)
    parts = replace(moved, sources=edges.sources[moved.sources]), _polyline(edges, last, first)[smooth], *joints
    return _without_points(Edges.joined(parts))


def _there_and_back(paths: Loops, join: str, cap: str) -> tuple[Loops, Ints, Ints, Bools]:
    """An open path as one loop and a closed one as two; each edge's original; its join; and whether that is a cap."""
    join_style, cap_style = _style(join, _STYLES, "join", JOINS), _style(cap, _CAP_STYLES, "cap", CAPS)
    count, owners = len(paths.edges), paths.owners
    rows = np.append(np.arange(count), np.arange(count)[::-1])
    keys = 2 * owners[rows] + ((np.arange(2 * count) >= count) & paths.closed[owners[rows]])
    order = np.argsort(keys, kind="stable")
    rows = rows[order]
    loops = Loops.by_owner(paths.edges[rows].flipped(order >= count), keys[order])
    turns_back = (rows[loops.following] == rows) & ~paths.closed[owners[rows]]
    return loops, rows, np.where(turns_back, cap_style, join_style), turns_back


def _style(name: str, styles: dict[str, int], what: str, shown: tuple[str, ...]) -> int:
    if not isinstance(name, str) or name not in styles:
        raise GeometryError(f"There is no {what} called {name!r}: use {', '.join(shown)}")
    return styles[name]


def _moved(loops: Loops, distances: Floats, styles: Ints, turns_back: Bools | bool = False) -> Edges:
    """The raw offset of the loops. `styles` has the join after each edge, and `turns_back` marks the caps."""
    edges, after = loops.edges, loops.following
    noise = max(noise_of(edges), 1e-9 * distances.max(initial=0))
    arriving, turns = edges.tangents[1], _turns(loops, turns_back)
    scales = 1 + edges.curvatures * distances
    collapsed = scales * edges.chords <= noise
    collapsed &= edges.curvatures * distances < -0.5
    moved = replace(
        edges,
        starts=edges.starts - 1j * distances * edges.tangents[0],
        ends=edges.ends - 1j * distances * arriving,
        curvatures=edges.curvatures / np.where(collapsed, 1, scales),
    )
    # The ends of the edges on both sides of each joint.
    last, first = moved.ends.copy(), moved.starts[after]
    smooth = np.abs(last - first) <= noise
    last[smooth] = first[smooth]
    inner = np.flatnonzero(~smooth & (turns <= 0) & ~collapsed & ~collapsed[after])
    trimmed, meetings = _trimmed_corners(moved, inner, after[inner], turns[inner], distances)
    last[trimmed], first[trimmed], smooth[trimmed] = meetings, meetings, True
    moved = replace(moved, starts=first[loops.preceding], ends=last)

    gone, centres = (
        moved[collapsed],
        (edges.starts + 1j * edges.tangents[0] / np.where(collapsed, edges.curvatures, 1))[collapsed],
    )
    joints = _joints(loops, ~smooth, last, first, turns, np.maximum(distances, distances[after]), styles)
    return _without_points(Edges.joined([moved[~collapsed], _polyline(gone, gone.starts, centres, gone.ends), *joints]))


def _turns(loops: Loops, turns_back: Bools | bool) -> Floats:
    """How far the loops turn left after each edge."""
    edges, after = loops.edges, loops.following
    turns = np.angle(edges.tangents[0, after] * edges.tangents[1].conj())
    # The two sides of a cusp may cross within their slack, so that a sharp tip seems to turn the other way.
    slack, chords = np.maximum(edges.slack, edges.slack[after]), np.minimum(edges.chords, edges.chords[after])
    bends = np.abs(edges.curvatures + edges.curvatures[after])
    angle_error = np.minimum(1e-6 + 4 * slack / chords + np.sqrt(8 * slack * bends), _WIDEST_CUSP)
    return np.where(turns_back, np.pi, np.where(turns < angle_error - np.pi, turns + 2 * np.pi, turns))


def _joints(
    loops: Loops, wanted: Bools, last: Complexes, first: Complexes, turns: Floats, sizes: Floats, styles: Ints
) -> Iterator[Edges]:
    """The edges from `last` to `first`, after each wanted edge: through an inner corner, or round an outer one."""
    edges, is_outer = loops.edges, (turns > 0) & (sizes > 0)
    inner = np.flatnonzero(wanted & ~is_outer)
    yield _polyline(edges[inner], last[inner], edges.ends[inner], first[inner])
    for style in np.unique(styles):
        outer = np.flatnonzero(wanted & is_outer & (styles == style))
        yield from _joins(edges[outer], last[outer], first[outer], turns[outer], sizes[outer], style)


def _without_points(edges: Edges) -> Edges:
    return edges[edges.starts != edges.ends]


def _trimmed_corners(moved: Edges, one: Ints, other: Ints, turns: Floats, distances: Floats) -> tuple[Ints, Complexes]:
    """The inner corners whose two moved edges cross close by, and where. Those need no detour through the corner."""
    roots = quadratic_roots(*carrier_equation(moved, one, moved, other))
    reaches = moved.reaches[one]
    s = np.where(np.abs(roots[1] - reaches) < np.abs(roots[0] - reaches), roots[1], roots[0])
    overlaps = np.maximum(distances[one], distances[other]) * np.sin(np.minimum(-turns, np.pi / 2))
    near = (s <= reaches) & (s >= (1 - 2 * _TRIM) * reaches) & (distances[one] == distances[other])
    near &= overlaps <= _TRIM * np.minimum(moved.chords[one], moved.chords[other])
    one, other = one[near], other[near]
    points = moved.at(one, s[near])
    t = moved.feet(other, points)[0] / moved.reaches[other]
    near = (t >= -1) & (t <= 2 * _TRIM - 1)
    return one[near], points[near]


def _joins(before: Edges, last: Complexes, first: Complexes, turns: Floats, sizes: Floats, style: int) -> list[Edges]:
    """The edges from `last` to `first` round the outer corners at the ends of the edges `before`."""
    if style == _BEVEL:
        return [_polyline(before, last, first)]
    corners, arriving = before.ends, before.tangents[1]
    leaving = arriving * np.exp(1j * turns)
    # Where the distance changes at a corner, the join is made at the larger one.
    start, end = corners - 1j * sizes * arriving, corners - 1j * sizes * leaving
    noise = 1e-9 * sizes + 1e-14 * np.abs(corners)
    start, end = (
        np.where(np.abs(start - last) <= noise, last, start),
        np.where(np.abs(end - first) <= noise, first, end),
    )
    steps = [_polyline(before, last, start), _polyline(before, end, first)]
    if style == _ROUND:
        middle = np.where(turns > np.pi / 2 + 1e-6, corners - 1j * sizes * arriving * np.exp(0.5j * turns), end)
        arcs = _polyline(before, start, middle, end)
        return [*steps, replace(arcs, curvatures=np.tile(1 / sizes, 2))]
    with np.errstate(divide="ignore"):
        cut_off = ((1.0 if style == _SQUARE else MITER_LIMIT) - np.cos(turns / 2)) / np.sin(turns / 2)
    whole = np.tan(np.minimum(turns, np.pi) / 2)
    reach = sizes * np.minimum(whole, cut_off)
    tip = start + reach * arriving
    return [*steps, _polyline(before, start, tip, np.where(cut_off < whole, end - reach * leaving, tip), end)]


def _polyline(like: Edges, *points: Complexes) -> Edges:
    """Segments through the points in turn, with the slack and the sources of other edges."""
    slack, sources = (np.tile(column, len(points) - 1) for column in (like.slack, like.sources))
    return Edges.of(np.concatenate(points[:-1]), np.concatenate(points[1:]), 0.0, slack, sources)
