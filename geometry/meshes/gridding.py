"""Filling outlines on a cylinder with triangles that each lie in one cell of a grid, and so can follow a surface."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Complexes, Floats, Ints, cross, ragged
from ..base.grouping import components, cycles, numbered
from .triangulation import fill_rings

# The outlines' own points keep this share of a cell away from the grid's lines.
_CLEAR = 1e-3


class Outlines(NamedTuple):
    """Closed polygons on a cylinder: their points, and the next one after each. What they enclose is on their left.

    x comes round to the same place after a `period`, and every side is much shorter than that.
    """

    points: Complexes
    following: Ints
    period: float

    @property
    def steps(self) -> Complexes:
        """The side that leaves each point."""
        steps = self.points[self.following] - self.points
        return steps - self.period * np.rint(steps.real / self.period)

    def divided(self, counts: Ints, steps: Complexes | None = None) -> "Outlines":
        """With each side in its count of equal parts. Give `steps` if a side may span half a period or more."""
        steps = self.steps if steps is None else steps
        sides, place = ragged(counts)
        firsts = np.cumsum(counts) - counts
        following = np.where(place + 1 < counts[sides], np.arange(len(sides)) + 1, firsts[self.following[sides]])
        return Outlines(self.points[sides] + steps[sides] * place / counts[sides], following, self.period)

    def shapes(self) -> int:
        """How many run counter-clockwise, and so round a separate shape."""
        order, offsets = cycles(self.following)
        steps = self.steps[order]
        areas = np.add.reduceat(-(self.points[order] + steps / 2).imag * steps.real, offsets[:-1])
        return int((areas > 0).sum())

    def go_round(self) -> bool:
        """Whether any of them goes round the cylinder."""
        loops = components(len(self.points), np.arange(len(self.points)), self.following)
        return bool((np.abs(np.bincount(loops, self.steps.real)) > self.period / 2).any())


class Filling(NamedTuple):
    """Triangles and the `rim` round them, as numbers of corners, (t, 3) and (r, 2).

    A corner is a vertex as one cell sees it: it has the `vertices`' number, the cell's column and row, and its place
    in the cell, from 0 to 1 each way.
    """

    triangles: Ints
    rim: Ints
    vertices: Ints
    columns: Ints
    rows: Ints
    places: Complexes


class _Sides(NamedTuple):
    """Each has its two ends, the vertex at which it starts, the side that follows, and whether it is on the rim."""

    starts: Complexes
    ends: Complexes
    vertices: Ints
    following: Ints
    on_rim: Ints


def filled_on_grid(outlines: Outlines, xs: Floats, ys: Floats) -> Filling:
    """`xs` rise through one period, with both its ends, and `ys` from below the outlines to above them."""
    period, count = outlines.period, len(xs) - 1
    x = _cleared((outlines.points.real - xs[0]) % period + xs[0], xs)
    points = x + 1j * _cleared(outlines.points.imag, ys)
    ends = points[outlines.following]
    ends -= period * np.rint((ends - points).real / period)
    every = np.arange(len(points))
    lines = np.concatenate([xs[:-1] - period, xs[:-1], xs + period])
    sides, strips, _ = _cut(_Sides(points, ends, every, outlines.following, every >= 0), lines, count, 0 * every)
    laps, columns = np.divmod(strips, count)
    # A quarter turn makes the level lines upright.
    starts, ends = (-1j * (tips - (laps - 1) * period) for tips in sides[:2])
    sides, rows, columns = _cut(sides._replace(starts=starts, ends=ends), ys, len(ys), columns)
    points = 1j * sides.starts
    places = (points.real - xs[columns]) / np.diff(xs)[columns] + 1j * (points.imag - ys[rows]) / np.diff(ys)[rows]
    rim = np.flatnonzero(sides.on_rim)
    triangles = _triangles(places, columns + 1j * rows, sides.following)
    return Filling(triangles, np.column_stack([rim, sides.following[rim]]), sides.vertices, columns, rows, places)


def _cleared(values: Floats, lines: Floats) -> Floats:
    """The values, with each cell's range shrunk a little so that none lies on a line."""
    cells = np.clip(np.searchsorted(lines, values) - 1, 0, len(lines) - 2)
    widths = np.diff(lines)[cells]
    return lines[cells] + widths * _CLEAR + np.clip(values - lines[cells], 0, widths) * (1 - 2 * _CLEAR)


def _cut(sides: _Sides, lines: Floats, count: int, groups: Ints) -> tuple[_Sides, Ints, Ints]:
    """The loops, cut along upright lines of which every `count`th is the same; and the new sides' strips and groups.

    Each loop is in one of the `groups`. Along a line, the loops of a group enter and leave their region in turn.
    """
    first, last = (np.searchsorted(lines, tips.real) - 1 for tips in sides[:2])
    senses, counts = np.sign(last - first), np.abs(last - first) + 1
    old, place = ragged(counts)
    strips, size = first[old] + senses[old] * place, len(old)
    following = np.where(
        place + 1 < counts[old], np.arange(size) + 1, (np.cumsum(counts) - counts)[sides.following[old]]
    )
    starts, ends, vertices = sides.starts[old], sides.ends[old], sides.vertices[old]

    after = np.flatnonzero(place)
    forward, cut = senses[old[after]] > 0, old[after]
    crossed = strips[after] + ~forward
    steps = ends[after] - starts[after]
    starts[after] = ends[after - 1] = lines[crossed] + 1j * (
        starts[after].imag + steps.imag * (lines[crossed] - starts[after].real) / steps.real
    )
    # Two sides that run back to back share their new vertices.
    known, tips = int(sides.vertices.max(initial=-1)) + 1, np.sort(sides.vertices[[cut, sides.following[cut]]], axis=0)
    vertices[after] = known + numbered(numbered(tips[0] * known + tips[1]) * count + crossed % count)

    order = np.lexsort((starts[after].imag, crossed % count + count * groups[cut]))
    lower, upper = after[order[forward[order]]], after[order[~forward[order]]]
    rising, falling = size + np.arange(2 * len(lower)).reshape(2, -1)
    following[lower - 1], following[upper - 1] = rising, falling
    arrivals, departures = np.append(lower, upper), np.append(upper, lower)
    along = starts[arrivals].real + 1j * starts[departures].imag
    made = _Sides(
        np.append(starts, starts[arrivals]),
        np.append(ends, along),
        np.append(vertices, vertices[arrivals]),
        np.append(following, departures),
        np.append(sides.on_rim[old], np.zeros(len(arrivals), bool)),
    )
    return made, np.append(strips, strips[arrivals - 1]), groups[np.append(old, old[arrivals])]


def _triangles(places: Complexes, cells: Complexes, following: Ints) -> Ints:
    """Triangulate the loops: convex ones as fans, and the rest by manifold3d, with the cells moved apart."""
    order, offsets = cycles(following)
    sizes, firsts = np.diff(offsets), offsets[:-1]
    steps = places[following] - places
    bends = cross(steps, steps[following])[order]
    areas = np.add.reduceat(cross(places, steps)[order], firsts)
    of_loops = cells[order[firsts]]
    with_holes = np.isin(of_loops, of_loops[areas < -1e-12])
    convex = (np.minimum.reduceat(bends, firsts) >= -1e-12) & ~with_holes
    loops, place = ragged(np.where(convex, sizes - 2, 0))
    found = [order[firsts[loops, None] + np.column_stack([0 * place, place + 1, place + 2])]]
    spread = (places + 2 * cells)[order]
    # To find the loop round a hole, manifold3d searches all that it is given, so those go in small batches.
    holed = np.flatnonzero(with_holes)[np.argsort(of_loops[with_holes])]
    batches = np.split(holed, np.flatnonzero(np.diff(of_loops[holed]))[::16] + 1)
    for batch in (np.flatnonzero(~convex & ~with_holes), *batches):
        rings = [spread[a:b] for a, b in zip(firsts[batch].tolist(), offsets[batch + 1].tolist(), strict=True)]
        loops, place = ragged(sizes[batch])
        found.append(order[firsts[batch][loops] + place][fill_rings(rings)])
    return np.concatenate(found)
