"""Tracing solved circles into strokes: round each circle from arrival to departure, and into volutes at the ends."""

from dataclasses import dataclass, field
from math import pi

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, ragged
from ...base.grouping import max_by_group
from ...curves import arcs as elliptic
from ...curves.arcs import TAU
from ...curves.hodographs import Quintics
from ...parameters.scroll import ScrollParameters
from .circles import ROOT, sums_from_root
from .layout import LEAST_WRAP, NO_TURN, Layout
from .spirals import HALF_TURN_RATIO, inner_spirals
from .strokes import Strokes
from .transitions import INNER

# The kinds of run. An unwinding is a volute drawn from the inside out, at the start of a stroke.
_ARC, _TRANSITION, _VOLUTE, _UNWINDING = range(4)
# Exits from a circle that lead to no child.
_OWN_VOLUTE, _BARE_END = -1, -2
# The angle, in radians, by which a root's lead-in stays clear of its last exit or hold.
_CLEAR = 0.6


@dataclass(frozen=True, eq=False)
class Trace:
    """The strokes, the runs of which they are made, and where on them the contacts' holds are; −1 for no stroke.

    A circle's *way* is all of its own runs in turn: the transition that comes to it, its arcs, and its volute.
    """

    strokes: Strokes
    run_circles: Ints
    run_strokes: Ints
    run_starts: Floats
    run_lengths: Floats
    hold_strokes: Ints
    hold_distances: Floats

    def way_lengths(self, count: int) -> Floats:
        """The length of each circle's way, for `count` circles."""
        return np.bincount(self.run_circles, self.run_lengths, count)

    def on_ways(self, circles: Ints, shares: Floats) -> tuple[Ints, Floats]:
        """The strokes, and the distances along them, at shares of the circles' ways."""
        runs = np.flatnonzero(self.run_lengths > 0)
        runs = runs[np.argsort(self.run_circles[runs], kind="stable")]
        firsts, lasts = (np.searchsorted(self.run_circles[runs], circles, side) for side in ("left", "right"))
        reached = np.append(0, np.cumsum(self.run_lengths[runs]))
        wanted = reached[firsts] + shares * (reached[lasts] - reached[firsts])
        found = np.clip(np.searchsorted(reached, wanted) - 1, firsts, lasts - 1).clip(0)
        return self.run_strokes[runs[found]], self.run_starts[runs[found]] + wanted - reached[found]

    def nearest_share(self, circle: int, point: complex) -> float:
        """Where a circle's way comes nearest to a point."""
        low, high = 0.0, 1.0
        for count in (400, 60, 60, 60):
            shares = np.linspace(low, high, count)
            best = np.abs(self.strokes.at(*self.on_ways(np.full(count, circle), shares))[0] - point).argmin()
            low, high = shares[max(best - 1, 0)], shares[min(best + 1, count - 1)]
        return float(shares[best])


def trace(layout: Layout, parameters: ScrollParameters) -> Trace:
    """The strokes of a solved forest."""
    circles = layout.circles
    turns = volute_turns(layout, parameters)
    plan = _Plan(layout, turns, parameters.lead, parameters.lead * parameters.lead_roots)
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
    run_lengths = np.bincount(runs, lengths, len(table)).astype(np.float64)
    reached = _distances_before(strokes, run_lengths)
    forks = np.array(plan.forks, float).reshape(-1, 2)
    fork_runs = forks[:, 0].astype(np.int64)
    curled = np.zeros((len(forks), 2), bool)
    curled[strokes[kinds == _UNWINDING], 0] = curled[strokes[kinds == _VOLUTE], 1] = True
    drawn = Strokes(
        arcs,
        spirals,
        circular,
        order - len(arcs) * ~circular,
        np.append(0, np.cumsum(np.bincount(strokes[runs], minlength=len(forks)))),
        np.where(fork_runs < 0, -1, strokes[fork_runs]),
        np.where(fork_runs < 0, 0, reached[fork_runs] + forks[:, 1]),
        curled,
    )
    hold_runs = np.array([run for run, _ in plan.holds], np.int64)
    holds = np.append(strokes, -1)[hold_runs], np.append(reached, 0)[hold_runs] + [into for _, into in plan.holds]
    traced = Trace(drawn, owners, strokes, reached, run_lengths, *holds)
    if plan.riding and run_lengths.any():
        riders, branches = np.array(list(plan.riding.items())).T
        stems, distances = traced.on_ways(circles.parents[riders], np.nan_to_num(circles.alongs[riders]))
        drawn.stems[branches], drawn.forks[branches] = np.where(stems < branches, stems, -1), distances
    return traced


@dataclass
class _Plan:
    """Runs (stroke, kind, circle, heading, sweep), and each stroke's fork and each hold as (run, distance into it)."""

    layout: Layout
    turns: Floats
    lead: float
    root_lead: float
    runs: list[tuple[int, int, int, float, float]] = field(default_factory=list)
    forks: list[tuple[int, float]] = field(default_factory=list)
    arriving: dict[int, int] = field(default_factory=dict)
    riding: dict[int, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        layout, parents = self.layout, self.layout.circles.sources
        self.anchors, self.riders = layout.circles.anchors, layout.circles.riders
        self.exits: list[list[tuple[float, int]]] = [[] for _ in parents]
        for child in np.flatnonzero(parents != ROOT).tolist():
            self.exits[parents[child]].append((float(layout.exit_places[child]), child))
        self.held: dict[int, list[tuple[float, int]]] = {}
        for hold, circle in enumerate(layout.contacts.holds[0].tolist()):
            self.held.setdefault(circle, []).append((float(layout.hold_places[hold]), hold))
        self.holds = [(-1, 0.0)] * len(layout.hold_places)

    def go_round(self, circle: int) -> None:
        """Draw everything that leaves a circle, and note where it passes its holds."""
        first, held = len(self.runs), self.held.get(circle, [])
        self._draw(circle, max(held)[0] if held else 0.0)
        sense, radius = self.layout.senses[circle], self.layout.circles.radii[circle]
        for place, hold in held:
            for run in range(len(self.runs) - 1, first - 1, -1):
                _, kind, _, heading, sweep = self.runs[run]
                into = place - sense * (heading - self.layout.arrivals[circle])
                if kind == _ARC and -NO_TURN <= into <= abs(sweep) + NO_TURN:
                    self.holds[hold] = run, max(into, 0) * radius

    def _draw(self, circle: int, last_hold: float) -> None:
        """Add a circle's arcs and exits. The arriving stroke goes on to the heir, and other exits start branches."""
        layout, exits = self.layout, sorted(self.exits[circle])
        heir, root = int(layout.heirs[circle]), circle not in self.arriving
        last, start = exits[-1][0] if exits else 0.0, 0.0
        if root and not exits and self.anchors[circle]:
            return
        stroke = self._new_stroke(-1, 0) if root else self.arriving[circle]
        if self.riders[circle]:
            self.riding[circle] = stroke
        if self.turns[circle] > 0 and root and heir >= 0:
            # The lead-in stops short of the last branch, which it would otherwise run into.
            start = min(max(exits[0][0] - self.root_lead, max(last, last_hold) + _CLEAR - TAU), 0.0)
            self._run(stroke, _UNWINDING, circle, start)
        if self.turns[circle] > 0 and not (root and heir >= 0):
            exits.append((max(last, last_hold, self.lead), _OWN_VOLUTE))
        elif last_hold > last + NO_TURN and (exits or not root):
            exits.append((last_hold + LEAST_WRAP, _BARE_END))
        if not exits:
            self._run(stroke, _ARC, circle, 0, TAU if root else 0)
            return
        # With no heir, a volute carries the stroke on, and failing that the last branch.
        main = next((each for each in exits if each[1] == heir), exits[-1])
        first = self._leave(stroke, circle, start, main, fresh=root)
        others = [each for each in exits if each is not main]
        radius, second = float(layout.circles.radii[circle]), first
        if others and others[-1][0] > main[0]:
            second = self._leave(self._new_stroke(first, (main[0] - start) * radius), circle, main[0], others.pop())
        for place, child in others:
            fork = (first, (place - start) * radius) if place <= main[0] else (second, (place - main[0]) * radius)
            self._leave(self._new_stroke(*fork), circle, place, (place, child))

    def _leave(self, stroke: int, circle: int, start: float, to: tuple[float, int], fresh: bool = True) -> int:
        """Run round from `start` to an exit and out through it. Gives the run of the arc."""
        place, child = to
        arc = self._run(stroke, _ARC, circle, start, place - start)
        if child == _OWN_VOLUTE:
            self._run(stroke, _VOLUTE, circle, place)
        if child < 0:
            return arc
        # Against the flow the tangent reverses, so a stroke that has begun cannot go on there.
        if self.layout.backward[child] and (place - start > NO_TURN or not fresh):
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
    children = circles.sources != ROOT
    wound = np.bincount(circles.parents[children], minlength=len(circles)) == 0
    if parameters.volutes != "tips":
        empty = np.bincount(circles.parents[children & (circles.kinds == INNER)], minlength=len(circles)) == 0
        wound |= empty & (~children | (parameters.volutes == "all"))
    if len(layout.contacts):
        # A branch runs on to a contact that lies past the last exit, and winds up there.
        exits = max_by_group(layout.exit_places[children], circles.parents[children], len(circles))
        wound |= max_by_group(layout.hold_places, layout.contacts.holds[0], len(circles)) > exits + 1e-3
    turns = np.where(np.isnan(circles.turns), wound * parameters.turns, circles.turns)
    return np.where((turns < 1e-3) | circles.anchors, 0, turns)


def _arcs(layout: Layout, owners: Ints, headings: Floats, sweeps: Floats, wanted: Bools) -> tuple[Floats, Ints]:
    """The arcs, in quarter turns at most, and the run of each."""
    runs = np.flatnonzero(wanted & (np.abs(sweeps) > NO_TURN))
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
    linked = np.diff(layout.links.offsets)[owners[runs]]
    which, half = ragged(np.where(layout.circles.kinds[owners[runs]] == INNER, 1, 2) * (linked == 0))
    spans, place = ragged(linked)
    parts = [layout.spirals[2 * owners[runs[which]] + half]]
    parts.append(layout.links.pieces[layout.links.offsets[owners[runs[spans]]] + place])
    part_runs = [runs[which], runs[spans]]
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
