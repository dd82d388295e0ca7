"""Proposing maps from one of a pattern's conics.

Laying a conic on a host fixes all of a map but a turn about its centre, in the frame where both are the unit circle.
One more thing fixes that turn: the conic's own axes, another centre, a point or the direction of a segment.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Complexes, Ints
from ...base.grouping import blocks
from ...curves import maps
from .anchors import ANCHORS, Anchor
from .effort import Effort, indeterminate
from .levers import LEVERS, Lever
from .verification import Found, Verifier

_BLOCK = 1 << 14
# How much the anchor is preferred as its own lever, since that needs no search for a host.
_OWN_LEVER = 10
# A match that can be turned by this many slacks, and is still one, can turn freely.
_TRIAL_TURN = 3.5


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
        radii = np.concatenate([lever.free_radii() for lever in self._levers])
        if self._best_lever is None and len(radii) and self.verifier.pattern.transforms.turns:
            frames = maps.composed(found.maps, maps.inverted(self._unit))
            angles = _TRIAL_TURN * self.verifier.slack_of(found.maps) / (maps.stretches(frames)[1] * radii.min())
            for sign in (1, -1):
                turned = maps.composed(frames, self._unit * np.exp(1j * sign * np.minimum(angles, 0.5)))
                if self.verifier.verified(turned, improve=False).total:
                    raise indeterminate("turn")
        return found
