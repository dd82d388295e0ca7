"""Solving a forest of circles: which way the stroke runs round each, and the transitions between them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints
from ...base.roots import false_position
from ...curves.arcs import TAU
from ...curves.hodographs import Quintics
from ...parameters.scroll import MAX_TENSION
from .circles import ROOT, CircleError, Circles, family_sizes, sums_from_root
from .spirals import Spans, inner_spirals, widest_turns
from .transitions import AUTO, INNER, C, S, aimed_headings, impossible, nested, settled_kinds, why_impossible

# A stroke that is pulled taut still follows its circle through this angle.
LEAST_WRAP = 0.05


@dataclass(frozen=True, eq=False)
class Layout:
    """Solved circles, with inner ones in their places and every kind settled.

    The stroke to circle i leaves its parent with the heading `departures[i]` (against the flow there, if
    `backward[i]`), runs along `spirals[2i]` and, unless it is an inner one, `spirals[2i + 1]`, and arrives with
    the heading `arrivals[i]`. It then runs round in the sense `senses[i]`, and goes on to the child `heirs[i]`
    (−1 for none). A root's arrival is where its stroke starts.
    """

    circles: Circles
    senses: Floats
    backward: Bools
    heirs: Ints
    departures: Floats
    arrivals: Floats
    spirals: Quintics


def solve(circles: Circles, loops: bool = False) -> Layout:
    """Find every transition, or raise a `CircleError`.

    The published spirals may reach a circle beyond the point at which the next must leave it, which makes a loop.
    Unless `loops`, their tension is then raised just enough to undo it, where any tension does.
    """
    circles.check()
    while True:
        try:
            return _Solver(circles, loops).run()
        except _Overtaken as change:
            circles = replace(circles, kinds=change.args[0])


def solve_what_can_be(circles: Circles, loops: bool = False) -> tuple[Layout, Ints, dict[int, str]]:
    """Solve all but the faulty circles and their descendants. Also gives the indices of those kept, and the faults."""
    indices = np.arange(len(circles))
    faults: dict[int, str] = {}
    while True:
        try:
            return solve(circles, loops), indices, faults
        except CircleError as error:
            faults.update({int(indices[i]): message for i, message in error.faults.items()})
            faulty = np.isin(np.arange(len(circles)), list(error.faults))
            kept = sums_from_root(np.where(faulty, ROOT, circles.parents), faulty) == 0
            circles, indices = circles.subset(kept), indices[kept]


class _Overtaken(Exception):
    """An inner circle was placed on top of a child of automatic kind. The argument is the kinds to start again with."""


class _Solver:
    """Works in waves, because an inner spiral moves its circle, and so all transitions from that circle."""

    def __init__(self, circles: Circles, loops: bool) -> None:
        count = len(circles)
        self.circles, self.loops = circles, loops
        self.roots = circles.parents == ROOT
        self.parents = np.where(self.roots, np.arange(count), circles.parents)
        self.centres, self.tensions = circles.centres.copy(), circles.tensions.copy()
        self.steps = self.centres - self.centres[self.parents]
        self.kinds = settled_kinds(circles.kinds, circles.radii[self.parents], circles.radii, np.abs(self.steps))
        self.inner = (self.kinds == INNER) & ~self.roots
        self.outer = ~self.inner & ~self.roots
        # Inside a root that also sends a stroke outwards, a spiral is that stroke's beginning.
        self.sending = np.bincount(self.parents[self.outer], minlength=count) > 0
        self.backward = ~self.roots & (circles.mirrors ^ (self.inner & (self.roots & self.sending)[self.parents]))
        self.heirs = self._choose_heirs()
        self.senses = self._choose_senses()
        self.bends = self.senses * circles.radii
        self.parent_bends = np.where(self.backward, -1, 1) * self.bends[self.parents]
        self.departures = np.zeros(count)
        self.arrivals = np.nan_to_num(circles.starts) + self.senses * np.pi / 2
        self.origins, self.preimages = np.zeros((count, 2), complex), np.zeros((count, 2, 3), complex)

    def run(self) -> Layout:
        waves = sums_from_root(self.circles.parents, self.inner) if self.inner.any() else self.inner * 0
        order = np.argsort(waves, kind="stable")
        for number, wave in enumerate(np.split(order, np.cumsum(np.bincount(waves))[:-1])):
            self._wind(wave[self.inner[wave]])
            outer = wave[self.outer[wave]]
            if len(outer):
                self._settle(outer)
                self._span(outer)
            if number == 0:
                self._start_roots(outer[self.roots[self.parents[outer]]])
        placed = replace(self.circles, centres=self.centres, kinds=self.kinds, tensions=self.tensions)
        spirals = Quintics(self.origins.ravel(), self.preimages.reshape(-1, 3))
        return Layout(placed, self.senses, self.backward, self.heirs, self.departures, self.arrivals, spirals)

    def _choose_heirs(self) -> Ints:
        """The stroke goes on to the child with the largest family; among equals, to the first outer one."""
        count = len(self.parents)
        forward = np.flatnonzero(~self.roots & ~self.backward)
        merit = 2 * family_sizes(self.circles.parents).astype(np.int64) + self.outer
        best = np.full(count, -1)
        np.maximum.at(best, self.parents[forward], merit[forward] * count + (count - 1 - forward))
        return np.where(best < 0, -1, count - 1 - best % max(count, 1))

    def _choose_senses(self) -> Floats:
        """Senses alternate, but a circle of automatic kind turns towards children that lie well to one side."""
        circles, heirs = self.circles, self.heirs
        slants = (circles.radii + circles.radii[self.parents]) / np.maximum(np.abs(self.steps), 1e-200)
        slants = np.arcsin(np.minimum(slants, 1))
        # Each child pulls its parent to turn its way if it lies further aside than an S from the other way can reach.
        bends = np.angle(self.steps * self.steps[self.parents].conj()) * (self.outer & ~self.backward)
        aside = bends / np.maximum(slants + slants[self.parents], 1e-200)
        pulls = np.sign(np.bincount(self.parents, np.sign(aside) * (np.abs(aside) > 0.85), len(heirs)))
        pulls = np.where(pulls * bends[heirs] > -0.6 * slants[heirs], pulls, 0)
        pulls = np.where(np.abs(aside[heirs]) > 0.6, bends[heirs], pulls)
        led = self.outer & (circles.kinds == AUTO) & (self.kinds == S) & (heirs >= 0) & (pulls != 0)
        clockwise = np.where(led, pulls < 0, (self.kinds == S) ^ self.backward)
        leads = (heirs >= 0) & led[heirs] & ~clockwise[heirs]
        clockwise = np.where(self.roots, leads ^ circles.mirrors, clockwise)
        return 1.0 - 2 * (sums_from_root(np.where(led, ROOT, circles.parents), clockwise) & 1)

    def _refuse_impossible(self, which: Ints, distances: Floats) -> None:
        radii, parents = self.circles.radii, self.parents
        wrong = impossible(self.kinds[which], radii[parents[which]], radii[which], distances)
        if wrong.any():
            marked, apart = np.zeros(len(radii), bool), np.zeros(len(radii))
            marked[which], apart[which] = wrong, distances
            pairs: Any = self.kinds, radii[parents], radii, apart
            self.circles.refuse(marked, lambda i: why_impossible(*(column[i] for column in pairs)))

    def _wind(self, which: Ints) -> None:
        """Place inner circles. By default their spirals start where the stroke arrives at the parent."""
        if not len(which):
            return
        self._refuse_impossible(which, np.zeros(len(which)))
        parents, bends, radii = self.parents[which], self.parent_bends[which], self.circles.radii[which]
        turns, starts = widest_turns(np.abs(bends) / radii), self.circles.starts[which]
        headings = self.arrivals[parents] + np.pi * self.backward[which]
        first = (self.roots & ~self.sending)[parents]
        if first.any():
            headings = np.where(first, aimed_headings(bends, radii, turns, np.angle(self.steps[which])), headings)
        headings = np.where(np.isnan(starts), headings, starts + np.sign(bends) * np.pi / 2)
        spirals, self.centres[which] = inner_spirals(self.centres[parents], bends, headings, radii, turns)
        self.origins[which, 0], self.preimages[which, 0] = spirals.origins, spirals.preimages
        self.departures[which], self.arrivals[which] = headings, headings + np.sign(bends) * turns
        if first.any():
            self._start_roots(which[first])

    def _settle(self, which: Ints) -> None:
        """Check outer circles against where their parents now are."""
        radii, parents = self.circles.radii, self.parents[which]
        self.steps[which] = self.centres[which] - self.centres[parents]
        distances = np.abs(self.steps[which])
        self.kinds[which] = np.where(self.parent_bends[which] * self.bends[which] < 0, S, C)
        moved = np.flatnonzero(self.inner[parents] & (self.circles.kinds[which] == AUTO))
        if len(moved):
            pair = radii[parents[moved]], radii[which[moved]], distances[moved]
            stuck = impossible(self.kinds[which[moved]], *pair)
            if stuck.any():
                kinds = self.circles.kinds.copy()
                kinds[which[moved[stuck]]] = np.where(nested(*pair), INNER, C)[stuck]
                raise _Overtaken(kinds)
        self._refuse_impossible(which, distances)

    def _spans(self, which: Ints, tensions: Floats) -> Spans:
        parents = self.centres[self.parents[which]]
        return Spans.between(parents, self.parent_bends[which], self.centres[which], self.bends[which], tensions)

    def _span(self, which: Ints) -> None:
        spans = self._spans(which, self.tensions[which])
        self.departures[which], self.arrivals[which] = spans.departures, spans.arrivals
        if not self.loops and self._pull_taut(which):
            spans = self._spans(which, self.tensions[which])
            self.departures[which], self.arrivals[which] = spans.departures, spans.arrivals
        for side, half in enumerate(spans.halves()):
            self.origins[which, side], self.preimages[which, side] = half.origins, half.preimages

    def _pull_taut(self, which: Ints) -> bool:
        """Raise the tension on both sides of each circle that the stroke would loop round; say if there was one."""
        belts = self.arrivals.copy()
        belts[which] = _belt_headings(self.steps[which], self.parent_bends[which], self.bends[which])
        leaving = which[~self.backward[which] & ~self.roots[self.parents[which]]]
        coming = self.parents[leaving]
        senses = self.senses[coming]
        room = (senses * (belts[leaving] - belts[coming])) % TAU - LEAST_WRAP
        overshoot = _wrapped(senses * (self.arrivals[coming] - belts[coming]))
        overshoot += _wrapped(senses * (belts[leaving] - self.departures[leaving]))
        looping = (overshoot > room) & (room > 0)
        if not looping.any():
            return False
        leaving, coming, room = leaving[looping], coming[looping], room[looping]
        # An inner spiral has no tension to raise, so the leaving transition stands in for it, with no weight.
        both = np.concatenate([leaving, np.where(self.inner[coming], leaving, coming)])
        weights = np.concatenate([-senses[looping], senses[looping] * self.outer[coming]])

        def excess(levels: Floats) -> Floats:
            spans = self._spans(both, np.maximum(self.tensions[both], np.exp(np.tile(levels, 2))))
            headings = np.concatenate([spans.departures[: len(room)], spans.arrivals[len(room) :]])
            return np.log(_wrapped(weights * (headings - belts[both])).reshape(2, -1).sum(axis=0) / room)

        low, high = np.log(self.tensions[both]).reshape(2, -1).min(axis=0), np.full(len(room), np.log(MAX_TENSION))
        levels = false_position(excess, low, high, np.log(overshoot[looping] / room), 1e-3, 30)
        np.maximum.at(self.tensions, both, np.exp(np.tile(levels, 2)))
        return True

    def _start_roots(self, children: Ints) -> None:
        """Start each root's stroke after the widest gap between its children's departures."""
        roots = self.parents[children]
        headings = self.departures[children] + np.pi * self.backward[children]
        places = (self.senses[roots] * headings) % TAU
        order = np.lexsort((places, roots))
        roots, headings, places = roots[order], headings[order], places[order]
        firsts, lasts = np.diff(roots, prepend=-1) != 0, np.diff(roots, append=-1) != 0
        gaps = np.diff(places, prepend=0)
        gaps[firsts] = places[firsts] + TAU - places[lasts]
        widest = np.lexsort((gaps, roots))[lasts]
        self.arrivals[roots[widest]] = headings[widest]


def _belt_headings(steps: Complexes, parent_bends: Floats, bends: Floats) -> Floats:
    """The headings of straight belts between circles, which transitions approach as their tension grows."""
    return np.angle(steps) - np.arcsin((bends - parent_bends) / np.abs(steps))


def _wrapped(angles: Floats) -> Floats:
    """The same angles, from just below 0: a spiral always overshoots its belt, by less than a turn."""
    return np.maximum((angles + 0.5) % TAU - 0.5, 1e-300)
