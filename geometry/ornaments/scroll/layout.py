"""Solving a forest of circles: which way the stroke runs round each, and the transitions between them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, cross
from ...base.grouping import matching
from ...base.roots import bisect, false_position
from ...curves.arcs import TAU
from ...curves.hodographs import Quintics
from ...parameters.scroll import MAX_TENSION
from .anchors import Links, leaving_headings, links_of
from .circles import ROOT, Circles, family_sizes, sums_from_root
from .contacts import NO_CONTACTS, Contacts
from .spirals import Spans, inner_spirals, widest_turns
from .transitions import AUTO, INNER, C, S, aimed_headings, impossible, nested, settled_kinds, why_impossible

# A stroke that is pulled taut still follows its circle through this angle.
LEAST_WRAP = 0.05
# An arc through a smaller angle is rounding noise.
NO_TURN = 1e-9
# A stroke to or from an anchor meets its circle up to this far from the best place, rather than loop round it.
_MOST_SHIFT = 1.3
# A child pulls its parent to turn its way if it lies this far aside, as a share of the angle that an S can reach. The
# heir decides alone from the second share on.
_CHILD_PULL, _HEIR_PULL = 0.85, 0.6


@dataclass(frozen=True, eq=False)
class Layout:
    """Solved circles, with inner ones in their places and every kind settled.

    The stroke to circle i leaves its parent with the heading `departures[i]` (against the flow there, if
    `backward[i]`), runs along `spirals[2i]` and, unless it is an inner one, `spirals[2i + 1]`, and arrives with
    the heading `arrivals[i]`. It then runs round in the sense `senses[i]`, and goes on to the child `heirs[i]`
    (−1 for none). A root's arrival is where its stroke starts. Where either end is an anchor, the stroke runs along
    `links` in place of spirals.
    """

    circles: Circles
    senses: Floats
    backward: Bools
    heirs: Ints
    departures: Floats
    arrivals: Floats
    spirals: Quintics
    links: Links
    contacts: Contacts

    @cached_property
    def exit_places(self) -> Floats:
        """How far round its parent, from the arrival and with the flow, the stroke to each circle leaves."""
        parents = self.circles.sources
        return self._places(parents, self.departures + np.pi * self.backward)

    @cached_property
    def hold_places(self) -> Floats:
        """The same for each place at which a circle must be drawn, to meet a contact."""
        held, bearings = self.contacts.holds
        return self._places(held, bearings + self.senses[held] * np.pi / 2)

    def _places(self, circles: Ints, headings: Floats) -> Floats:
        places = self.senses[circles] * (headings - self.arrivals[circles])
        return np.maximum((places + NO_TURN) % TAU - NO_TURN, 0) * ~self.circles.anchors[circles]


def solve(circles: Circles, loops: bool = False, contacts: Contacts = NO_CONTACTS) -> Layout:
    """Find every transition, or raise a `CircleError`.

    The published spirals may reach a circle beyond the point at which the next must leave it, which makes a loop.
    Unless `loops`, their tension is then raised just enough to undo it, where any tension does.
    """
    circles.check()
    while True:
        try:
            return _Solver(circles, loops, contacts).run()
        except _Restart as change:
            circles = replace(circles, kinds=change.args[0])


class _Restart(Exception):
    """An inner circle was placed on top of a child of automatic kind. The argument is the kinds to start again with."""


class _Solver:
    """Works in waves, because an inner spiral moves its circle, and so all transitions from that circle."""

    def __init__(self, circles: Circles, loops: bool, contacts: Contacts) -> None:
        count = len(circles)
        self.circles, self.loops, self.contacts = circles, loops, contacts
        self.sources, self.anchors = circles.sources, circles.anchors
        self.roots = self.sources == ROOT
        self.parents = np.where(self.roots, np.arange(count), self.sources)
        self.centres, self.tensions = circles.centres.copy(), circles.tensions.copy()
        self.steps = self.centres - self.centres[self.parents]
        self.linked = ~self.roots & (self.anchors | self.anchors[self.parents])
        self.kinds = settled_kinds(circles.kinds, circles.radii[self.parents], circles.radii, np.abs(self.steps))
        self.kinds = np.where(self.anchors, AUTO, np.where(self.linked, circles.kinds, self.kinds))
        self.inner = (self.kinds == INNER) & ~self.roots
        self.outer = ~self.inner & ~self.roots & ~self.linked
        self._refuse_misplaced_spirals()
        # Inside a root that also sends a stroke outwards, a spiral is that stroke's beginning.
        self.sending = np.bincount(self.parents[self.outer | self.linked], minlength=count) > 0
        self.backward = ~self.roots & (circles.mirrors ^ (self.inner & (self.roots & self.sending)[self.parents]))
        self.heirs = self._choose_heirs()
        self.senses = self._choose_senses()
        self.bends = self.senses * circles.radii
        self.parent_bends = np.where(self.backward, -1, 1) * self.bends[self.parents]
        self.departures = np.zeros(count)
        self.arrivals = np.nan_to_num(circles.starts) + self.senses * np.pi / 2
        self.arrivals[self.anchors] = circles.directions[self.anchors]
        self.held, bearings = (column[~self.anchors[contacts.holds[0]]] for column in contacts.holds)
        self.holds = bearings + self.senses[self.held] * np.pi / 2
        self.origins, self.preimages = np.zeros((count, 2), complex), np.zeros((count, 2, 3), complex)

    def run(self) -> Layout:
        waves = sums_from_root(self.sources, self.inner) if self.inner.any() else self.inner * 0
        order = np.argsort(waves, kind="stable")
        for number, wave in enumerate(np.split(order, np.cumsum(np.bincount(waves))[:-1])):
            self._wind(wave[self.inner[wave]])
            outer, linked = wave[self.outer[wave]], wave[self.linked[wave]]
            if len(linked):
                self._come_from_anchors(linked[self.anchors[self.parents[linked]]])
            if len(outer):
                self._settle(outer)
                self._span(outer)
            if len(linked):
                self._link(linked, outer)
            if number == 0:
                leaving = np.append(outer, linked)
                self._start_roots(leaving[(self.roots & ~self.anchors)[self.parents[leaving]]], alone=True)
        placed = replace(self.circles, centres=self.centres, kinds=self.kinds, tensions=self.tensions)
        spirals = Quintics(self.origins.ravel(), self.preimages.reshape(-1, 3))
        headings = self.departures, self.arrivals
        links = links_of(placed, self.senses, self.backward, self.heirs, *headings)
        return Layout(placed, self.senses, self.backward, self.heirs, *headings, spirals, links, self.contacts)

    def _refuse_misplaced_spirals(self) -> None:
        refuse, owners, others = self.circles.refuse, self.contacts.owners, self.contacts.others
        refuse(self.inner & self.linked, lambda i: "cannot lie inside its parent, an anchor: choose another kind")
        if len(owners):
            wrong = np.isin(np.arange(len(self.inner)), owners[self.inner[owners] | self.inner[others] & (others >= 0)])
            refuse(wrong, lambda i: "cannot be held in contact: an inner circle stands where its spiral puts it")

    def _choose_heirs(self) -> Ints:
        """The stroke goes on to the child with the largest family; among equals, to the first outer one."""
        count = len(self.parents)
        forward = np.flatnonzero(~self.roots & ~self.backward)
        merit = 2 * family_sizes(self.sources).astype(np.int64) + ~self.inner
        best = np.full(count, -1)
        np.maximum.at(best, self.parents[forward], merit[forward] * count + (count - 1 - forward))
        return np.where(best < 0, -1, count - 1 - best % max(count, 1))

    def _choose_senses(self) -> Floats:
        """Senses alternate, but a circle of automatic kind turns towards children that lie well to one side."""
        circles, heirs = self.circles, self.heirs
        slants = (circles.radii + circles.radii[self.parents]) / np.maximum(np.abs(self.steps), 1e-200)
        slants = np.arcsin(np.minimum(slants, 1))
        # Each child pulls its parent to turn its way if it lies further aside than an S from the other way can reach.
        bends = np.angle(self.steps * self.steps[self.parents].conj()) * ((self.outer | self.linked) & ~self.backward)
        aside = bends / np.maximum(slants + slants[self.parents], 1e-200)
        pulls = np.sign(np.bincount(self.parents, np.sign(aside) * (np.abs(aside) > _CHILD_PULL), len(heirs)))
        pulls = np.where(pulls * bends[heirs] > -0.6 * slants[heirs], pulls, 0)
        pulls = np.where(np.abs(aside[heirs]) > _HEIR_PULL, bends[heirs], pulls)
        led = self.outer & (circles.kinds == AUTO) & (self.kinds == S) & (heirs >= 0) & (pulls != 0)
        clockwise = np.where(led, pulls < 0, (self.kinds == S) ^ self.backward)
        if self.linked.any():
            led, clockwise = self._led_by_anchors(led, clockwise, pulls)
        leads = (heirs >= 0) & led[heirs] & ~clockwise[heirs]
        clockwise = np.where(self.roots, leads ^ circles.mirrors, clockwise)
        return 1.0 - 2 * (sums_from_root(np.where(led, ROOT, self.sources), clockwise) & 1)

    def _led_by_anchors(self, led: Bools, clockwise: Bools, pulls: Floats) -> tuple[Bools, Bools]:
        """After an anchor, the stroke turns to the side on which its circle lies: a C, or else an S."""
        kinds, ways = self.circles.kinds, np.exp(1j * np.nan_to_num(self.circles.directions))
        after, right = self.linked & ~self.anchors, (cross(ways[self.parents], self.steps) < 0) ^ self.backward
        clockwise = np.where(
            after, np.where((kinds == AUTO) & (pulls != 0), pulls < 0, right ^ (kinds == S)), clockwise
        )
        # A root turns against its heir, so an anchor stands in for a circle on the other side of its line.
        clockwise = np.where(self.anchors, cross(ways, self.steps) <= 0, clockwise)
        return led | self.linked, clockwise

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
        if len(self.held):
            wraps = np.zeros(len(self.arrivals))
            np.maximum.at(wraps, self.held, self.senses[self.held] * (self.holds - self.arrivals[self.held]) % TAU)
            headings += self.senses[parents] * wraps[parents] * ~self.backward[which]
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
                raise _Restart(kinds)
        self._refuse_impossible(which, distances)

    def _spans(self, which: Ints, tensions: Floats) -> Spans:
        parents = self.centres[self.parents[which]]
        return Spans.between(parents, self.parent_bends[which], self.centres[which], self.bends[which], tensions)

    def _span(self, which: Ints) -> None:
        if len(self.held):
            self._clear_holds(which)
        spans = self._spans(which, self.tensions[which])
        self.departures[which], self.arrivals[which] = spans.departures, spans.arrivals
        if not self.loops and self._pull_taut(which):
            spans = self._spans(which, self.tensions[which])
            self.departures[which], self.arrivals[which] = spans.departures, spans.arrivals
        for side, half in enumerate(spans.halves()):
            self.origins[which, side], self.preimages[which, side] = half.origins, half.preimages

    def _clear_holds(self, which: Ints) -> None:
        """A spiral lies outside its circle, so raise the tension until each contact is on the circle's own arc."""
        belts = _belt_headings(self.steps[which], self.parent_bends[which], self.bends[which])
        senses = np.array([-np.sign(self.parent_bends[which]), self.senses[which]])
        ends, rooms = np.array([self.parents[which], which]), np.full((2, len(which)), np.inf)
        for side, turned in enumerate((np.pi * self.backward[which], 0 * belts)):
            rows, holds = matching(ends[side], self.held)
            np.minimum.at(rooms[side], rows, senses[side, rows] * (self.holds[holds] + (turned - belts)[rows]) % TAU)

        def overshoots(levels: Floats) -> Bools:
            spans = self._spans(which, np.exp(levels))
            return _wrapped(senses * ([spans.departures, spans.arrivals] - belts)) > rooms

        low, high = np.log(self.tensions[which]), np.full(len(which), np.log(MAX_TENSION))
        if (tight := overshoots(low).any(axis=0)).any():
            self.circles.refuse(
                np.isin(np.arange(len(self.roots)), ends[overshoots(high)]),
                lambda i: "cannot meet its contact, where its stroke comes or leaves: move it, or the next circle",
            )
            high = bisect(lambda levels: overshoots(levels).any(axis=0), low, high, 16)[1]
            self.tensions[which[tight]] = np.minimum(np.exp(high[tight]), MAX_TENSION)

    def _come_from_anchors(self, which: Ints) -> None:
        """Choose where the strokes from anchors would best reach their circles."""
        circles, anchors = self.circles, self.parents[which]
        self.departures[which] = circles.directions[anchors] + np.pi * self.backward[which]
        which, anchors = which[~self.anchors[which]], anchors[~self.anchors[which]]
        ahead = self.centres[anchors], self.departures[which] + np.pi
        bends, tensions = circles.curvatures[anchors] * np.where(self.backward[which], 1, -1), self.tensions[which]
        self.arrivals[which] = (
            leaving_headings(self.centres[which], -self.bends[which], *ahead, bends, tensions) + np.pi
        )

    def _link(self, which: Ints, outer: Ints) -> None:
        """Move arrivals from anchors back before nearby exits and holds, and choose where strokes to anchors leave."""
        circles, senses = self.circles, self.senses
        coming, outer = which[~self.anchors[which]], outer[: 0 if self.loops else None]
        exits = self.departures[outer] + np.pi * self.backward[outer]
        marks = np.append(self.parents[outer], self.held), np.append(exits, self.holds)
        best, starts = _moved_past(self.arrivals[coming], -senses[coming], coming, *marks), circles.starts[coming]
        self.arrivals[coming] = np.where(np.isnan(starts), best, starts + senses[coming] * np.pi / 2)
        if len(going := which[~self.anchors[self.parents[which]]]):
            parents, bends = self.parents[going], self.parent_bends[going]
            ahead = self.centres[going], circles.directions[going]
            best = leaving_headings(
                self.centres[parents], bends, *ahead, circles.curvatures[going], self.tensions[going]
            )
            through = np.flatnonzero(~self.roots & (not self.loops))
            marks = np.append(through, self.held), np.append(self.arrivals[through], self.holds)
            best = np.where(self.backward[going], best, _moved_past(best, senses[parents], parents, *marks))
            starts = circles.starts[going]
            self.departures[going] = np.where(np.isnan(starts), best, starts + np.sign(bends) * np.pi / 2)

    def _pull_taut(self, which: Ints) -> bool:
        """Raise the tension on both sides of each circle that the stroke would loop round; say if there was one."""
        belts = self.arrivals.copy()
        belts[which] = _belt_headings(self.steps[which], self.parent_bends[which], self.bends[which])
        leaving = which[~self.backward[which] & ~self.roots[self.parents[which]]]
        coming = self.parents[leaving]
        senses = self.senses[coming]
        if len(early := coming[self.linked[coming]]):
            # A stroke from an anchor gives way by arriving sooner, so that the next need not be quite straight.
            marks = coming, belts[leaving] - 4 * LEAST_WRAP * senses
            belts[early] = self.arrivals[early] = _moved_past(belts[early], -self.senses[early], early, *marks)
        room = (senses * (belts[leaving] - belts[coming])) % TAU - LEAST_WRAP
        overshoot = _wrapped(senses * (self.arrivals[coming] - belts[coming]))
        overshoot += _wrapped(senses * (belts[leaving] - self.departures[leaving]))
        looping = (overshoot > room) & (room > 0)
        if not looping.any():
            return False
        leaving, coming, room = leaving[looping], coming[looping], room[looping]
        # A stroke from inside or from an anchor has no tension to raise: the leaving one stands in, with no weight.
        both = np.concatenate([leaving, np.where(self.outer[coming], coming, leaving)])
        weights = np.concatenate([-senses[looping], senses[looping] * self.outer[coming]])

        def excess(levels: Floats) -> Floats:
            spans = self._spans(both, np.maximum(self.tensions[both], np.exp(np.tile(levels, 2))))
            headings = np.concatenate([spans.departures[: len(room)], spans.arrivals[len(room) :]])
            return np.log(_wrapped(weights * (headings - belts[both])).reshape(2, -1).sum(axis=0) / room)

        low, high = np.log(self.tensions[both]).reshape(2, -1).min(axis=0), np.full(len(room), np.log(MAX_TENSION))
        levels = false_position(excess, low, high, np.log(overshoot[looping] / room), 1e-3, 30)
        np.maximum.at(self.tensions, both, np.exp(np.tile(levels, 2)))
        return True

    def _start_roots(self, children: Ints, alone: bool = False) -> None:
        """Start each root's stroke after the widest gap between its children's departures, at any contact in that gap.

        With `alone`, also start the roots that have contacts and no children.
        """
        roots = self.parents[children]
        headings = self.departures[children] + np.pi * self.backward[children]
        if len(self.held) and alone:
            bare = (self.roots & (np.bincount(self.parents, minlength=len(self.roots)) == 1))[self.held]
            roots, headings = np.append(roots, self.held[bare]), np.append(headings, self.holds[bare])
        places = (self.senses[roots] * headings) % TAU
        order = np.lexsort((places, roots))
        roots, headings, places = roots[order], headings[order], places[order]
        firsts, lasts = np.diff(roots, prepend=-1) != 0, np.diff(roots, append=-1) != 0
        gaps = np.diff(places, prepend=0)
        gaps[firsts] = places[firsts] + TAU - places[lasts]
        widest = np.lexsort((gaps, roots))[lasts]
        roots, headings = roots[widest], headings[widest]
        if len(self.held):
            headings = _moved_past(headings, -self.senses[roots], roots, self.held, self.holds, gaps[widest] - 0.2)
        self.arrivals[roots] = headings


def _moved_past(
    headings: Floats, ways: Floats, circles: Ints, marked: Ints, marks: Floats, reach: Floats | float = _MOST_SHIFT
) -> Floats:
    """Turn headings on circles, in the senses `ways`, just past the marks on the same circles within `reach`."""
    rows, found = matching(circles, marked)
    ahead = (ways[rows] * (marks[found] - headings[rows]) + LEAST_WRAP) % TAU
    steps = np.zeros(len(headings))
    np.maximum.at(steps, rows, ahead * (ahead < np.broadcast_to(reach, len(headings))[rows]))
    return headings + ways * steps


def _belt_headings(steps: Complexes, parent_bends: Floats, bends: Floats) -> Floats:
    """The headings of the common tangents, or *belts*, which transitions approach as their tension grows."""
    return np.angle(steps) - np.arcsin((bends - parent_bends) / np.abs(steps))


def _wrapped(angles: Floats) -> Floats:
    """Angles modulo a turn, with slightly negative ones taken as just above 0: a spiral always overshoots its belt."""
    return np.maximum((angles + 0.5) % TAU - 0.5, 1e-300)
