"""Registration points: where a shape's carriers meet, and the centres of its ellipses and hyperbolas."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Complexes, Floats, Ints, to_points
from ..base.grouping import argmax_by_group
from ..base.limits import MAX_ELEMENTS, check_limit
from ..planar.elements import MEETINGS, OpenConics, Points
from ..planar.reduction import distinct_points
from ..planar.spatial import boxes_round
from .shape import Shape

# Up to this many elements, crossings off the drawn parts are given too.
_FEW = 60
# Spokes at one point are the same if they fall in one of this many bins of direction.
_DIRECTIONS = 997


@dataclass(frozen=True, eq=False)
class Registration:
    """Points, (n, 2), and whether each lies on drawn parts; unit spokes, (m, 2), and the point that owns each."""

    points: Floats
    drawn: Bools
    spokes: Floats
    owners: Ints


@dataclass(frozen=True, eq=False)
class _Meetings:
    """Points at which two carriers meet, with each one's spokes, (spokes, n), and how far off the point may be."""

    points: Complexes
    drawn: Bools
    spokes: Complexes
    slack: Floats


def registration_points(shape: Shape) -> Registration:
    """The crossings with their spokes (every carrier's tangent, and an ellipse's radius), centres and points.

    For a shape of up to 60 elements, crossings off the drawn parts are given too, unless they lie far outside it.
    """
    low, high = shape.bounds()
    plain = np.concatenate([shape.conics.centres, _open_conics(shape).centres, shape.dots.middles])
    drawn = np.arange(len(plain)) >= len(plain) - len(shape.dots)
    every = [*_meetings(shape, len(shape) <= _FEW)]
    every.append(_Meetings(plain, drawn, np.zeros((0, len(plain)), complex), np.full(len(plain), shape.gap)))
    points, slack = np.concatenate([m.points for m in every]), np.concatenate([m.slack for m in every])
    near = np.abs(points - complex(*(low + high) / 2)) <= 1.5 * shape.size()
    marks = Points(to_points(points[near]))
    marks = marks.take(distinct_points(marks, slack[near]))
    nearest_marks = np.full(len(points), -1)
    for point, mark, _ in marks.index.near(boxes_round(points, 4 * slack)):
        best = argmax_by_group(-np.abs(points[point] - marks.middles[mark]), point, len(points))
        nearest_marks[best >= 0] = mark[best[best >= 0]]
    on_drawn = np.zeros(len(marks), bool)
    on_drawn[nearest_marks[np.concatenate([m.drawn for m in every]) & (nearest_marks >= 0)]] = True
    parts = np.split(nearest_marks, np.cumsum([len(m.points) for m in every])[:-1])
    owners = np.concatenate([np.tile(part, len(m.spokes)) for part, m in zip(parts, every, strict=True)])
    spokes = np.concatenate([m.spokes.ravel() for m in every])[owners >= 0]
    owners = owners[owners >= 0]
    directions = np.rint(np.angle(spokes) / np.pi * _DIRECTIONS).astype(np.int64) % _DIRECTIONS
    once = np.unique(owners * _DIRECTIONS + directions, return_index=True)[1]
    return Registration(marks.rows, on_drawn, to_points(spokes[once]), owners[once])


def ends_and_crossings(shape: Shape, crossings: bool = True) -> Points:
    """The distinct points at which elements end, or else cross or touch."""
    kinds = [kind.take(~kind.closed) for kind in (*shape.kinds, _open_conics(shape)) if kind.HAS_LENGTH]
    points = [kind.tips.ravel() for kind in kinds]
    slack = [np.tile(shape.precision.between(kind.sizes, np.inf), 2) for kind in kinds]
    for meetings in _meetings(shape, False) if crossings else ():
        points.append(meetings.points)
        slack.append(meetings.slack)
    marks = Points(to_points(np.concatenate(points)))
    return marks.take(distinct_points(marks, 2 * np.concatenate(slack)))


def _open_conics(shape: Shape) -> OpenConics:
    return shape.free.conics(shape.tolerance)[0]


def _meetings(shape: Shape, off_drawn: bool) -> Iterator[_Meetings]:
    count = 0
    by_kind = {type(kind): kind for kind in (*shape.kinds, _open_conics(shape))}
    for kinds, meet in MEETINGS.items():
        first, second = (by_kind[kind] for kind in kinds)
        reach = np.inf if off_drawn else shape.gap
        for one, other, _ in second.index.near(first.boxes + np.array([[-reach], [-reach], [reach], [reach]])):
            if first is second:
                one, other = one[one < other], other[one < other]
            slack = shape.precision.between(first.sizes[one], second.sizes[other])
            points, found = meet(first.rows[one], second.rows[other], slack)
            pairs = np.nonzero(found)[0]
            points, one, other, slack = points[found], one[pairs], other[pairs], slack[pairs]
            drawn = np.maximum(first.misfits(one, points[None]), second.misfits(other, points[None])) <= 1.5 * slack
            keep = drawn | off_drawn
            points, one, other = points[keep], one[keep], other[keep]
            count += len(points)
            check_limit(count, MAX_ELEMENTS, "crossings", "use a simpler design")
            spokes = np.vstack([*first.spokes(one, points), *second.spokes(other, points)])
            yield _Meetings(points, drawn[keep], spokes, slack[keep])
