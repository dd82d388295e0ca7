"""Tracing solved circles into strokes: round each circle from arrival to departure, and into volutes at the ends."""

from dataclasses import dataclass, field
from math import pi

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, ragged
from ...curves import arcs as elliptic
from ...curves.arcs import TAU
from ...curves.hodographs import Quintics
from ...parameters.scroll import ScrollParameters
from .circles import ROOT, sums_from_root
from .layout import Layout
from .spirals import HALF_TURN_RATIO, inner_spirals
from .strokes import Strokes
from .transitions import INNER

_ARC, _TRANSITION, _VOLUTE, _UNWINDING = range(4)
# An arc through a smaller angle is rounding noise.
_NO_TURN = 1e-9
_OWN_VOLUTE = -1


def trace(layout: Layout, parameters: ScrollParameters) -> Strokes:
    """The strokes of a solved forest."""
    circles = layout.circles
    turns = volute_turns(layout, parameters)
    plan = _Plan(layout, turns, parameters.lead)
    for circle in np.argsort(sums_from_root(circles.parents, np.ones(len(circles))), kind="stable").tolist():
        plan.go_round(circle)
    table = np.array(plan.runs, float).reshape(-1, 5)
    strokes, kinds, owners = table[:, :3].astype(np.int64).T
    arcs, arc_runs = _arcs(layout, owners, table[:, 3], table[:, 4], kinds == _ARC)
    spirals, spiral_runs = _spirals(layout, kinds, owners, table[:, 3], turns, parameters.shrink)
    runs = np.concatenate([arc_runs, spiral_runs])
    order = np.lexsort((runs, strokes[runs]))
    circular = order < len(arcs)
    lengths = np.concatenate([elliptic.lengths(arcs), spirals.length_coefficients()[:, -1]])
    reached = _distances_before(strokes, np.bincount(runs, lengths, len(table)).astype(np.float64))
    forks = np.array(plan.forks, float).reshape(-1, 2)
    fork_runs = forks[:, 0].astype(np.int64)
    curled = np.zeros((len(forks), 2), bool)
    curled[strokes[kinds == _UNWINDING], 0] = curled[strokes[kinds == _VOLUTE], 1] = True
    return Strokes(
        arcs,
        spirals,
        circular,
        order - len(arcs) * ~circular,
        np.append(0, np.cumsum(np.bincount(strokes[runs], minlength=len(forks)))),
        np.where(fork_runs < 0, -1, strokes[fork_runs]),
        np.where(fork_runs < 0, 0, reached[fork_runs] + forks[:, 1]),
        curled,
    )


@dataclass
class _Plan:
    """Runs (stroke, kind, circle, heading, sweep), and each stroke's fork (run, distance into it)."""

    layout: Layout
    turns: Floats
    lead: float
    runs: list[tuple[int, int, int, float, float]] = field(default_factory=list)
    forks: list[tuple[int, float]] = field(default_factory=list)
    arriving: dict[int, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        layout, parents = self.layout, self.layout.circles.parents
        # How far round its parent, from the arrival and with the flow, each child leaves.
        places = layout.senses[parents] * (layout.departures + pi * layout.backward - layout.arrivals[parents])
        places = np.maximum((places + _NO_TURN) % TAU - _NO_TURN, 0)
        self.exits: list[list[tuple[float, int]]] = [[] for _ in parents]
        for child in np.flatnonzero(parents != ROOT).tolist():
            self.exits[parents[child]].append((float(places[child]), child))

    def go_round(self, circle: int) -> None:
        """Draw everything that leaves a circle; the stroke that arrives goes on to the heir."""
        layout, exits = self.layout, sorted(self.exits[circle])
        heir, root = int(layout.heirs[circle]), circle not in self.arriving
        if self.turns[circle] > 0 and not (root and heir >= 0):
            exits.append((max(exits[-1][0] if exits else 0.0, self.lead), _OWN_VOLUTE))
        stroke = self._new_stroke(-1, 0) if root else self.arriving[circle]
        if self.turns[circle] > 0 and root and heir >= 0:
            self._run(stroke, _UNWINDING, circle, 0)
        if not exits:
            self._run(stroke, _ARC, circle, 0, TAU if root else 0)
            return
        # With no heir, a volute carries the stroke on, and failing that the last branch.
        main = next((each for each in exits if each[1] == heir), exits[-1])
        first = self._leave(stroke, circle, 0, main, fresh=root)
        others = [each for each in exits if each is not main]
        radius, second = float(layout.circles.radii[circle]), first
        if others and others[-1][0] > main[0]:
            second = self._leave(self._new_stroke(first, main[0] * radius), circle, main[0], others.pop())
        for place, child in others:
            fork = (first, place * radius) if place <= main[0] else (second, (place - main[0]) * radius)
            self._leave(self._new_stroke(*fork), circle, place, (place, child))

    def _leave(self, stroke: int, circle: int, start: float, to: tuple[float, int], fresh: bool = True) -> int:
        """Run round from `start` to an exit and out through it. Gives the run of the arc."""
        place, child = to
        arc = self._run(stroke, _ARC, circle, start, place - start)
        if child == _OWN_VOLUTE:
            self._run(stroke, _VOLUTE, circle, place)
            return arc
        # Against the flow the tangent reverses, so a stroke that has begun cannot go on there.
        if self.layout.backward[child] and (place - start > _NO_TURN or not fresh):
            stroke = self._new_stroke(arc, (place - start) * float(self.layout.circles.radii[circle]))
        self.runs.append((stroke, _TRANSITION, child, 0, 0))
        self.arriving[child] = stroke
        return arc

    def _run(self, stroke: int, kind: int, circle: int, place: float, sweep: float = 0) -> int:
        sense = self.layout.senses[circle]
        self.runs.append((stroke, kind, circle, self.layout.arrivals[circle] + sense * place, sense * sweep))
        return len(self.runs) - 1

    def _new_stroke(self, run: int, distance: float) -> int:
        self.forks.append((run, distance))
        return len(self.forks) - 1


def volute_turns(layout: Layout, parameters: ScrollParameters) -> Floats:
    """How often each circle's own volute winds round."""
    circles = layout.circles
    children = circles.parents != ROOT
    wound = np.bincount(circles.parents[children], minlength=len(circles)) == 0
    if parameters.volutes != "tips":
        empty = np.bincount(circles.parents[children & (circles.kinds == INNER)], minlength=len(circles)) == 0
        wound |= empty & (~children | (parameters.volutes == "all"))
    turns = np.where(np.isnan(circles.turns), wound * parameters.turns, circles.turns)
    return np.where(turns < 1e-3, 0, turns)


def _arcs(layout: Layout, owners: Ints, headings: Floats, sweeps: Floats, wanted: Bools) -> tuple[Floats, Ints]:
    """The arcs, in quarter turns at most, and the run of each."""
    runs = np.flatnonzero(wanted & (np.abs(sweeps) > _NO_TURN))
    centres, radii, sweeps = layout.circles.centres[owners[runs]], layout.circles.radii[owners[runs]], sweeps[runs]
    starts = headings[runs] - np.sign(sweeps) * pi / 2
    whole = np.stack([centres.real, centres.imag, radii, radii, 0 * radii, starts, sweeps], axis=1)
    arcs, which = elliptic.divide(whole, np.ceil(np.abs(sweeps) / (pi / 2)).astype(np.int64))
    return arcs, runs[which]


def _spirals(
    layout: Layout, kinds: Ints, owners: Ints, headings: Floats, turns: Floats, shrink: float
) -> tuple[Quintics, Ints]:
    """The spirals of transitions and volutes, in order within each run, and the run of each."""
    runs = np.flatnonzero(kinds == _TRANSITION)
    which, half = ragged(np.where(layout.circles.kinds[owners[runs]] == INNER, 1, 2))
    parts, part_runs = [layout.spirals[2 * owners[runs[which]] + half]], [runs[which]]
    for kind, way in ((_VOLUTE, 1), (_UNWINDING, -1)):
        runs = np.flatnonzero(kinds == kind)
        circles = owners[runs]
        bends = way * layout.senses[circles] * layout.circles.radii[circles]
        starts = headings[runs] + (pi if way < 0 else 0)
        spirals, which = volutes(layout.circles.centres[circles], bends, starts, turns[circles], shrink)
        parts.append(spirals if way > 0 else spirals.reversed()[::-1])
        part_runs.append(runs[which][::way])
    return Quintics.joined(parts), np.concatenate(part_runs)


def volutes(centres: Complexes, bends: Floats, headings: Floats, turns: Floats, shrink: float) -> tuple[Quintics, Ints]:
    """Nested inner spirals that leave circles at `headings`, from the outside in, and the circle of each."""
    # Short spirals stay monotone at ratios of radii that are too gentle for a half turn.
    counts = np.ceil(turns * (2 if shrink**-0.5 >= HALF_TURN_RATIO else 3) - 1e-6).astype(np.int64)
    which, place = ragged(counts)
    share = (turns / counts)[which]
    outer = bends[which] * shrink ** (share * place)
    starts = headings[which] + np.sign(outer) * TAU * share * place
    local, steps = inner_spirals(0j * share, outer, starts, np.abs(outer) * shrink**share, TAU * share)
    shifts = np.zeros((len(counts), counts.max(initial=0) + 1), complex)
    shifts[which, place + 1] = steps
    origins = centres[which] + np.cumsum(shifts, axis=1)[which, place] + local.origins
    return Quintics(origins, local.preimages), which


def _distances_before(strokes: Ints, lengths: Floats) -> Floats:
    """For each run, the length of the earlier runs of its stroke."""
    order = np.argsort(strokes, kind="stable")
    before = np.cumsum(lengths[order]) - lengths[order]
    result = np.empty(len(strokes))
    result[order] = before - before[np.searchsorted(strokes[order], strokes[order])]
    return result
