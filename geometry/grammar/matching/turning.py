"""Proposing maps from one of a pattern's conics.

Laying a conic on a host fixes all of a map but a turn about its centre, in the frame where both are the unit circle.
One more thing fixes that turn: the conic's own axes, another centre, a point or the direction of a segment.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Complexes, Floats, Ints
from ...base.grouping import blocks
from ...base.roots import bisect
from ...curves import maps
from ...curves.arcs import TAU
from .anchors import ANCHORS, Anchor
from .effort import Effort, indeterminate
from .levers import LEVERS, Lever
from .members import Members
from .verification import Found, Verifier

_BLOCK = 1 << 14
# How much the anchor is preferred as its own lever, since that needs no search for a host.
_OWN_LEVER = 10
# A match that can be turned by this many slacks, and is still one, can turn freely.
_TRIAL_TURN = 3.5
_TURNS_TRIED = 360


@dataclass(frozen=True, eq=False)
class Turning:
    """A search from the anchor in one column, for mirror images or for the others."""

    verifier: Verifier
    column: int
    mirrored: bool

    def run(self, effort: Effort) -> Iterator[Found]:
        """The matches, in batches."""
        which = self._anchor.suitable_hosts(self.verifier.tolerance.share)
        for block in blocks(len(which), _BLOCK):
            stretch, some = effort.part(block.start / len(which), block.stop / len(which)), which[block]
            frames = self._anchor.host_frames(some)
            for rows, turns, done in self._turns(some, frames):
                stretch.part(done, done).spend(len(rows))
                yield self._judged(maps.composed(frames[:, rows], self._unit * turns[None]), some[rows])
            for proposals, hosts in self._anchor.end_to_end(some, self.mirrored):
                yield self._judged(proposals, hosts)
            if self.verifier.members and len(self._free_radii):
                yield from self._members(some, frames, self.verifier.members)

    @cached_property
    def _anchor(self) -> Anchor:
        pattern = self.verifier.pattern
        group, number = pattern.columns[self.column]
        element = pattern.groups[group].elements.take([number])
        return ANCHORS.get(type(element), Anchor)(pattern, element, self.verifier.hosts[group])

    @cached_property
    def _unit(self) -> Complexes:
        """The map, (3, 1), from the pattern to the anchor's unit frame."""
        return maps.composed(maps.MIRROR if self.mirrored else maps.IDENTITY, maps.inverted(self._anchor.frame()))

    @cached_property
    def _levers(self) -> list[Lever]:
        """The pattern's groups in the unit frame."""
        groups, matrix = (
            zip(self.verifier.pattern.groups, self.verifier.hosts, strict=True),
            maps.to_matrices(self._unit),
        )
        return [LEVERS.get(type(hosts), Lever)(group.elements.placed(matrix), hosts) for group, hosts in groups]

    @cached_property
    def _best_lever(self) -> tuple[int, int] | None:
        """The group and number of the element that best fixes the turn, unless all are circles round the centre."""
        pattern, options = self.verifier.pattern, []
        own = pattern.columns[self.column]
        for group, lever in enumerate(self._levers):
            arms = lever.arms()
            arms = np.where(arms > pattern.least * maps.stretches(self._unit)[0], arms, 0)
            # A far element fixes the turn little better, and has many more hosts to try.
            merits = np.where(arms > 1, arms / np.maximum(arms, 1) ** 1.5, arms) * lever.sureness()
            if group == own[0]:
                merits[own[1]] *= _OWN_LEVER
            options.append((merits.max(), group, int(merits.argmax())))
        merit, group, number = max(options)
        return (group, number) if merit > 0 else None

    def _turns(self, which: Ints, frames: Complexes) -> Iterator[tuple[Ints, Complexes, float]]:
        """Batches of rows of the frames, with unit complex turns that may make them matches, and the share done."""
        pattern, rows = self.verifier.pattern, np.arange(len(which))
        slack = self.verifier.magnification * self.verifier.slack_of(maps.composed(frames, self._unit))
        if not pattern.transforms.turns or self._best_lever is None:
            yield rows, np.ones(len(rows), complex), 0.0
            for lever in self._levers if pattern.transforms.turns else ():
                yield from ((some, turns, 0.0) for some, turns in lever.turns_to_ends(frames, slack))
            return
        group, number = self._best_lever
        lever, in_unit_frame = self._levers[group], slack / maps.stretches(frames)[1]
        is_own = self._best_lever == pattern.columns[self.column]
        for some, hosts, done in [(rows, which, 0.0)] if is_own else lever.neighbours(number, frames, slack):
            kept, turns = lever.turns(number, hosts, frames[:, some], in_unit_frame[some])
            yield some[kept], turns, done

    def _judged(self, proposals: Complexes, hosts: Ints) -> Found:
        """The matches among the proposals, unless one of them can turn on and still be a match."""
        found = self.verifier.verified(proposals, {self.column: hosts})
        if len(self._free_radii):
            frames = maps.composed(found.maps, maps.inverted(self._unit))
            angles = np.minimum(_TRIAL_TURN * self._slack_angles(frames), 0.5)
            turned = [self._turned(frames, sign * angles) for sign in (1, -1)]
            if self.verifier.members:
                return found.take(~self.verifier.holds(turned[0]) & ~self.verifier.holds(turned[1]))
            if any(self.verifier.verified(each, improve=False).total for each in turned):
                raise indeterminate("turn")
        return found

    @cached_property
    def _free_radii(self) -> Floats:
        """If nothing fixes the turn, the radii of the arcs that it moves."""
        is_free = self._best_lever is None and self.verifier.pattern.transforms.turns
        return np.concatenate([lever.free_radii() for lever in self._levers]) if is_free else np.zeros(0)

    def _slack_angles(self, frames: Complexes) -> Floats:
        slack = self.verifier.slack_of(maps.composed(frames, self._unit))
        return slack / (maps.stretches(frames)[1] * self._free_radii.min())

    def _turned(self, frames: Complexes, angles: Floats) -> Complexes:
        return maps.composed(frames, self._unit * np.exp(1j * angles))

    def _members(self, which: Ints, frames: Complexes, members: Members) -> Iterator[Found]:
        """Each range of turns in which the pattern stays on its hosts is a family, and so is a whole turn."""
        step = TAU / _TURNS_TRIED
        for block in blocks(len(which), _BLOCK // _TURNS_TRIED):
            rows, places = np.divmod(np.arange(block.start * _TURNS_TRIED, block.stop * _TURNS_TRIED), _TURNS_TRIED)
            held = self.verifier.holds(self._turned(frames[:, rows], step * places)).reshape(-1, _TURNS_TRIED)
            rings = block.start + np.flatnonzero(held.all(axis=1))
            rows, first = np.nonzero(held & ~np.roll(held, 1, axis=1))
            counts = np.argmin(held[rows[:, None], (first[:, None] + np.arange(_TURNS_TRIED)) % _TURNS_TRIED], axis=1)
            rows, inner = block.start + rows, step * np.array([first, first + counts - 1])
            ends = [self._last_turn(frames[:, rows], inner[end], way * step) for end, way in enumerate((-1, 1))]
            ranges = (rows, ends[0], ends[1] - ends[0], False), (rings, 0.0, TAU, True)
            for some, start, width, is_ring in ranges:
                for shares in members.shares(some < 0, is_ring):
                    proposals = self._turned(frames[:, some], start + shares * width)
                    yield self.verifier.verified(proposals, {self.column: which[some]})

    def _last_turn(self, frames: Complexes, angles: Floats, step: float) -> Floats:
        """Where, within a step from these angles, the pattern's ends reach those of its hosts."""
        shares = bisect(
            lambda t: self.verifier.holds(self._turned(frames, angles + t * step)), 0 * angles, 0 * angles + 1, 24
        )[0]
        return angles + shares * step - np.sign(step) * self._slack_angles(frames)
