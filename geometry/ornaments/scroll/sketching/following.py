"""The few circles and anchors whose stroke follows a line: a circle for each curled end, and anchors between."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ....base.arrays import Floats, cross, to_points
from ....base.errors import GeometryError
from ....base.limits import MAX_TRACED, check_limit
from ....parameters.scroll import ScrollParameters
from ..circles import CircleError, Circles
from ..layout import solve
from ..tracing import trace
from .curls import Curl, curl_of
from .lines import Line, distances_to

# No span turns more than this many radians at first, and none is shorter than this many of the line's points.
_TURN, _SHORTEST = 2.2, 4


def follow(line: Line, style: ScrollParameters, heading: float | None = None) -> Circles:
    """A chain of circles and anchors. With a `heading`, it starts at an anchor that has this direction."""
    tip = curl_of(line, style.shrink, style.lead)
    last = tip.first if tip else len(line) - 1
    rest = Line(line.points[: last + 1], line.tolerance).reversed()
    root = curl_of(rest, style.shrink, style.lead * style.lead_roots) if heading is None and last > 8 else None
    first = last - root.first if root else 0
    chain = _Chain(line, replace(style, volutes="tips"), root, tip, heading)
    turned = np.cumsum(np.abs(np.diff(line.headings[first : last + 1])))
    spans = max(int(turned.max(initial=0) / _TURN) + 1, 1 + bool(root and tip))
    between = first + np.searchsorted(turned, turned.max(initial=0) * np.arange(1, spans) / spans)
    stops = [first, *(between.tolist() if spans > 2 else [(first + last) // 2] * (spans - 1)), last]
    while True:
        check_limit(len(stops), MAX_TRACED, "anchors", "allow a larger tolerance, or draw the line in parts")
        errors, worst = chain.misfit(stops)
        wide = np.diff(stops) >= 2 * _SHORTEST
        if not len(added := worst[wide & (errors > line.tolerance)]):
            break
        stops = sorted([*stops, *added.tolist()])
    if np.isinf(errors).any():
        raise GeometryError("No smooth stroke follows this line: draw it larger, or without sharp corners")
    return chain.loosened(chain.pruned(stops, errors))


@dataclass(frozen=True, eq=False)
class _Chain:
    """A line and its curls. Its *stops* are the places on it at which the anchors stand, or the curls begin."""

    line: Line
    style: ScrollParameters
    root: Curl | None
    tip: Curl | None
    heading: float | None

    def circles(self, stops: list[int]) -> Circles:
        count, root, tip = len(stops), self.root, self.tip
        centres, directions = self.line.points[stops], self.line.headings[stops]
        directions[0] = directions[0] if self.heading is None else self.heading
        radii, mirrors, kinds = np.zeros(count), np.zeros(count, bool), ["auto"] * count
        starts, turns = np.full((2, count), np.nan)
        for end, curl in ((0, root), (-1, tip)):
            if curl:
                centres[end], radii[end], turns[end], directions[end] = curl.centre, curl.radius, curl.turns, np.nan
        if root:
            # Unless it is mirrored, a root turns towards the side of the next anchor's line on which it lies.
            side = cross(np.exp(1j * directions[1]), centres[0] - centres[1])
            starts[1], mirrors[0] = root.start, (side < 0) != (root.sense > 0)
        if tip:
            side = cross(np.exp(1j * directions[-2]), centres[-1] - centres[-2])
            starts[-1], kinds[-1] = tip.start, "c" if (side < 0) == (tip.sense < 0) else "s"
        plain = Circles.from_arrays(np.column_stack([to_points(centres), radii]), np.arange(count) - 1, kinds, mirrors)
        return replace(plain, starts=starts, turns=turns, directions=(directions + np.pi) % (2 * np.pi) - np.pi)

    def misfit(self, stops: list[int], circles: Circles | None = None) -> tuple[Floats, Floats]:
        """For each span, how far its stroke strays from the line, and where another anchor would help most."""
        errors, worst = np.zeros(len(stops) - 1), np.add(stops[:-1], stops[1:]) // 2
        try:
            traced = trace(solve(circles or self.circles(stops)), self.style)
        except CircleError as error:
            errors[np.array(list(error.faults)) - 1] = np.inf
            return errors, worst
        for span, (start, end) in enumerate(pairwise(stops)):
            ways = [0] * (span == 0 and bool(self.root)) + [span + 1]
            shares = np.linspace(0, 1, 80 if (self.tip and end == stops[-1]) or len(ways) > 1 else 30)
            stroke = traced.strokes.at(*traced.on_ways(np.repeat(ways, len(shares)), np.tile(shares, len(ways))))[0]
            distances = distances_to(self.line.points[start : end + 1], stroke)
            # Where it meets a volute, the stroke may stray as far as that does.
            for curl, place in ((self.root, stops[0]), (self.tip, stops[-1])):
                if curl and place in (start, end):
                    nearness = np.abs(np.arange(start, end + 1) - place) / max(end - start, 1)
                    distances -= curl.error * curl.radius * (1 - nearness)
            margin = max(_SHORTEST, (end - start) // 4)
            errors[span], worst[span] = (
                distances.max(),
                np.clip(start + distances.argmax(), start + margin, end - margin),
            )
        return errors, worst

    def pruned(self, stops: list[int], errors: Floats) -> list[int]:
        """Without the anchors that it can spare."""
        for stop in stops[1:-1]:
            place = stops.index(stop)
            fewer = stops[:place] + stops[place + 1 :]
            if len(fewer) == 2 and self.root and self.tip:
                break
            allowed = np.delete(errors, place)
            allowed[place - 1] = max(errors[place - 1], errors[place])
            if ((tried := self.misfit(fewer)[0]) <= np.maximum(allowed, self.line.tolerance)).all():
                stops, errors = fewer, tried
        return stops

    def loosened(self, stops: list[int]) -> Circles:
        """The circles, without the start angles that the solver would nearly choose anyway, so that edits stay free."""
        circles = self.circles(stops)
        fixed = solve(circles)
        try:
            free = solve(replace(circles, starts=np.full(len(circles), np.nan)))
        except CircleError:
            return circles
        turns = np.where(circles.anchors, free.departures - fixed.departures, free.arrivals - fixed.arrivals)
        return replace(circles, starts=np.where(np.abs(np.exp(1j * turns) - 1) < 0.15, np.nan, circles.starts))
