"""Adding drawn lines to a scroll. One that starts on a stroke becomes a branch of it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ....base.arrays import Complexes, finite_array, positive, to_complex
from ....base.errors import GeometryError
from ....base.limits import MAX_TRACED, check_limit
from ....curves.clothoids import wrapped
from ....parameters.scroll import DRAWN, ScrollParameters
from ....planar.chaining import chained, chains_of_drawing
from ....planar.drawing import Drawing
from ..circles import ROOT, Circles
from ..design import Scroll
from .curls import suited_shrink
from .following import follow
from .lines import Line

# The default tolerance and a new scroll's width, as shares of the size of what is drawn.
_TOLERANCE, _WIDTH = 0.01, 0.016
# A branch that leaves its stem at a smaller angle than this flows out of it.
_FLOWING = np.radians(40)


class _Seat(NamedTuple):
    """Where a point is nearest to a scroll: on the way of a circle, in the copy that the map `image` makes."""

    distance: float
    circle: int
    share: float
    image: int
    point: complex
    heading: float


def follow_lines(
    lines: Drawing | Sequence[ArrayLike], tolerance: float | None = None, **parameters: float | str
) -> Scroll:
    """A scroll of a few circles and anchors that follows a drawing, or lines of (n, 2) points.

    The `tolerance` is by default a hundredth of the longest line's size. The other keywords are those of
    `ScrollParameters`.
    """
    drawn = polylines(lines)
    style = replace(drawn_style(drawn), **parameters)  # type: ignore[arg-type]
    return Scroll.through(with_lines(None, drawn, style, tolerance), style)


def polylines(lines: Drawing | Sequence[ArrayLike]) -> list[Complexes]:
    """The lines that have a length, with the longest first."""
    if isinstance(lines, Drawing):
        whole, flatness = chained(lines), lines.size() / 5000
        groups = chains_of_drawing(whole, whole.joined()) if flatness else []
        check_limit(sum(len(chains.counts) for chains in groups), MAX_TRACED, "lines to follow", "choose fewer")
        lines = [curve.sample(flatness) for chains in groups for curve in chains.curves()]
    check_limit(len(lines), MAX_TRACED, "lines to follow", "choose fewer")
    found = [to_complex(finite_array(line, "A line's points", (None, 2))) for line in lines]
    if not (found := [line for line in found if len(line) > 1 and _size(line) > 1e-9 * np.abs(line).max()]):
        raise GeometryError("There is no line to follow: draw one that has some length")
    return sorted(found, key=lambda line: -np.abs(np.diff(line)).sum())


def drawn_style(lines: list[Complexes]) -> ScrollParameters:
    """A style for a new scroll, whose width and volutes suit the first line."""
    size = _size(lines[0])
    shrink = suited_shrink(Line.smoothed(lines[0], _TOLERANCE * size), DRAWN.lead)
    return replace(DRAWN, width=float(f"{_WIDTH * size:.2g}"), shrink=shrink or DRAWN.shrink)


def reference_size(scroll: Scroll | None, lines: list[Complexes]) -> float:
    """What a tolerance is a share of: the longest line's size, or what suits the scroll's width if that is more."""
    return max(_size(lines[0]), scroll.width / _WIDTH / 1.5 if scroll else 0)


def with_lines(
    scroll: Scroll | None, lines: list[Complexes], style: ScrollParameters, tolerance: float | None = None
) -> Circles:
    """The scroll's circles, if there is one, and then those that follow the lines."""
    tolerance = (
        _TOLERANCE * reference_size(scroll, lines) if tolerance is None else positive(tolerance, "The tolerance")
    )
    circles, region = (scroll.layout.circles, scroll.region) if scroll else (None, None)
    for number, drawn in enumerate(lines):
        if number and circles:
            scroll = Scroll.through(circles, replace(style, endless=False), region)
        added = _added(scroll, drawn, style, min(tolerance, _size(drawn) / 25))
        circles = circles.followed_by(added) if circles else added
        circles = replace(circles, names=np.arange(len(circles)))
    if circles is None:
        raise GeometryError("There is no line to follow: draw one")
    return circles


def _added(scroll: Scroll | None, drawn: Complexes, style: ScrollParameters, tolerance: float) -> Circles:
    count, seat = len(scroll.layout.circles) if scroll else 0, None
    if scroll and len(scroll.traced.strokes) and not style.endless:
        reach = min(max(3 * tolerance, 1.5 * scroll.width), _size(drawn) / 4)
        for way in (drawn, drawn[::-1]):
            if (nearest := _seat(scroll, way[0])).distance <= reach:
                seat, drawn = nearest, scroll.symmetry.carried_back(np.array([nearest.image]), way)
                break
    line = Line.smoothed(drawn, tolerance)
    if seat is None:
        chain = follow(line, style)
        return replace(chain, parents=np.where(chain.parents == ROOT, ROOT, chain.parents + count))
    fade = np.clip(1 - np.arange(len(line)) / min(40, len(line) - 1), 0, 1)
    line = Line(line.points + (seat.point - line.points[0]) * fade**2 * (3 - 2 * fade), tolerance)
    angle = float(wrapped(np.angle(line.points[6] - line.points[0]) - seat.heading))
    angle = 0.0 if abs(angle) < _FLOWING else np.pi if abs(angle) > np.pi - _FLOWING else angle
    chain = follow(line, style, seat.heading + angle)
    chain.angles[0], chain.alongs[0] = angle, seat.share
    return replace(chain, parents=np.append(seat.circle, chain.parents[1:] + count))


def _seat(scroll: Scroll, point: complex) -> _Seat:
    traced, maps, shares = scroll.traced, np.arange(scroll.copies), np.linspace(0, 1, 100)
    points = scroll.symmetry.carried_back(maps, np.full(len(maps), point))
    circles = np.flatnonzero(traced.way_lengths(len(scroll.layout.circles)))
    samples = traced.strokes.at(*traced.on_ways(np.repeat(circles, len(shares)), np.tile(shares, len(circles))))[0]
    image, sample = divmod(int(np.abs(points[:, None] - samples).argmin()), len(samples))
    circle = int(circles[sample // len(shares)])
    share = traced.nearest_share(circle, points[image])
    (place,), (tangent,), _ = traced.strokes.at(*traced.on_ways(np.array([circle]), np.array([share])))
    return _Seat(abs(place - points[image]), circle, share, image, place, float(np.angle(tangent)))


def _size(line: Complexes) -> float:
    return float(np.hypot(np.ptp(line.real), np.ptp(line.imag)))
