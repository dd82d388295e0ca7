"""Levers: the elements that fix the turn which an anchor leaves open.

A lever's elements are in the anchor's unit frame, and `frames` map that frame to the anchor's hosts.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from ...base.arrays import Complexes, Floats, Ints, unit_vectors
from ...curves import maps
from ...curves.arcs import A, B, conjugate_form
from ...planar.elements import Arcs, Elements, Points, Segments
from ...planar.lines import nearest_on
from ...planar.spatial import boxes_round

Kind = TypeVar("Kind", bound=Elements)
Pairs = Iterator[tuple[Ints, Ints, float]]


@dataclass(frozen=True, eq=False)
class Lever(Generic[Kind]):
    """A group of a pattern's elements, and their hosts. The base class serves for points, and uses middles."""

    elements: Kind
    hosts: Kind

    def arms(self) -> Floats:
        """How far a turn by one radian moves what marks each element."""
        return np.abs(self.elements.middles)

    def sureness(self) -> Floats | float:
        """How well each element fixes that mark, up to 1."""
        return 1.0

    def neighbours(self, number: int, frames: Complexes, slack: Floats) -> Pairs:
        """Batches of frames and the hosts that an element could reach as it turns in them, with the share done."""
        radius = abs(nearest_on(self.elements.tips[:, number], 0))
        return self.hosts.index.near(boxes_round(frames[2], radius * maps.stretches(frames)[0] + slack))

    def turns(self, number: int, which: Ints, frames: Complexes, slack: Floats) -> tuple[Ints, Complexes]:
        """For pairs of a host and a frame: those at the right distance, and the turns that align the element.

        Here the `slack` is measured in the unit frame.
        """
        return _turns_onto(self.elements.middles[number], self.hosts.middles[which], frames, slack)

    def free_radii(self) -> Floats:
        """If no element has an arm, the radii of those that a turn still moves along their carriers."""
        return np.zeros(0)

    def turns_to_ends(self, frames: Complexes, slack: Floats) -> Iterator[tuple[Ints, Complexes]]:
        """If no element has an arm, batches of frames and of the turns at which an end stops them."""
        yield from ()


class SegmentLever(Lever[Segments]):
    """A segment fixes the turn by its direction."""

    def arms(self) -> Floats:
        return self.elements.sizes

    def turns(self, number: int, which: Ints, frames: Complexes, slack: Floats) -> tuple[Ints, Complexes]:
        back, direction = _linear_inverses(frames), self.elements.directions[number]
        heading = unit_vectors(maps.vectors(back, self.hosts.directions[which]))
        height = (maps.vectors(back, self.hosts.middles[which] - frames[2]) / heading).imag
        keep = np.abs(np.outer([1, -1], height) - (self.elements.middles[number] / direction).imag) <= 2 * slack
        return np.nonzero(keep)[1], np.outer([1, -1], heading / direction)[keep]


class ArcLever(Lever[Arcs]):
    """An arc fixes the turn by its centre, or by its axes if that lies near the anchor's."""

    def arms(self) -> Floats:
        return np.maximum(np.abs(self.elements.centres), self.elements.rows[:, A] - self.elements.rows[:, B])

    def sureness(self) -> Floats:
        return np.minimum(self.elements.spans, 2) ** 2 / 4

    def neighbours(self, number: int, frames: Complexes, slack: Floats) -> Pairs:
        arcs, (long, short), slack = self.elements, maps.stretches(frames), self._carrier_error(number) * slack
        boxes = boxes_round(frames[2], abs(arcs.centres[number]) * long + slack)
        radii = arcs.radii[number] * np.sqrt(long * short)
        return self.hosts.centre_index.near(boxes, np.log(radii), slack / (arcs.rows[number, B] * short))

    def turns(self, number: int, which: Ints, frames: Complexes, slack: Floats) -> tuple[Ints, Complexes]:
        arcs = self.elements
        if abs(arcs.centres[number]) >= arcs.rows[number, A] - arcs.rows[number, B]:
            slack = slack * self._carrier_error(number)
            return _turns_onto(arcs.centres[number], self.hosts.centres[which], frames, slack)
        carriers = maps.from_axes(*conjugate_form(self.hosts.rows[which]))
        forward, backward, _ = maps.composed(_linear_inverses(frames), carriers)
        turns = np.exp(0.5j * np.angle(forward * backward)) / arcs.axes[number]
        return np.tile(np.arange(len(which)), 2), np.concatenate([turns, -turns])

    def free_radii(self) -> Floats:
        return self.elements.radii[~self.elements.closed]

    def turns_to_ends(self, frames: Complexes, slack: Floats) -> Iterator[tuple[Ints, Complexes]]:
        """Each arc is brought as far back along its host as it can go."""
        arcs, hosts = self.elements, self.hosts
        for number in np.flatnonzero(~arcs.closed).tolist():
            start = arcs.tips[0 if arcs.senses[number] > 0 else 1, number]
            for rows, which, _ in self.neighbours(number, frames, slack):
                starts = hosts.at(which, np.where(hosts.senses[which] > 0, 0, hosts.spans[which]))
                yield rows, unit_vectors(maps.points(maps.inverted(frames[:, rows]), starts) / start)

    def _carrier_error(self, number: int) -> float:
        """By how much an arc's centre magnifies errors: an arc's height over its chord is radius × sweep² / 8."""
        return 1 + 8 / min(self.elements.spans[number], 3) ** 2


LEVERS: dict[type[Elements], type[Lever]] = {Points: Lever, Segments: SegmentLever, Arcs: ArcLever}


def _linear_inverses(frames: Complexes) -> Complexes:
    return maps.inverted(maps.of(frames[0], frames[1], 0))


def _turns_onto(mark: complex, targets: Complexes, frames: Complexes, slack: Floats) -> tuple[Ints, Complexes]:
    """The targets that are as far from their frames' centres as the mark is, and the turns that take it there."""
    targets = maps.vectors(_linear_inverses(frames), targets - frames[2])
    keep = np.flatnonzero(np.abs(np.abs(targets) - abs(mark)) <= slack)
    return keep, unit_vectors(targets[keep] / mark)
