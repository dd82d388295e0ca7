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
from ...curves import maps
from ...curves.arcs import conjugate_form
from ...planar.elements import Arcs, Elements, Segments
from ...planar.spatial import boxes_round
from .effort import Effort, indeterminate
from .plan import nearest_on
from .verification import Found, Verifier

_BLOCK = 1 << 14


def best_conic(verifier: Verifier) -> tuple[int, float] | None:
    """The column of the pattern's arc that best fixes its own carrier, and its sweep."""
    pattern = verifier.pattern
    options = [
        (
            round(float(min(group.elements.spans[k], 4) ** 2 * group.elements.radii[k]), 9),
            -(first + k),
            group.elements.spans[k],
        )
        for first, group in zip(pattern.offsets, pattern.groups, strict=False)
        if isinstance(group.elements, Arcs)
        for k in range(len(group.elements))
    ]
    return (-max(options)[1], float(max(options)[2])) if options else None


@dataclass(frozen=True, eq=False)
class Turning:
    """A search from the conic in one column, for mirror images or for the others. A point serves as a unit circle."""

    verifier: Verifier
    column: int
    mirrored: bool

    def run(self, effort: Effort) -> Iterator[Found]:
        """The matches, in batches."""
        which = self._suitable_hosts()
        for block in blocks(len(which), _BLOCK):
            stretch, some = effort.part(block.start / len(which), block.stop / len(which)), which[block]
            frames = self._host_frames(some)
            for rows, turns, done in self._turns(some, frames):
                stretch.part(done, done).spend(len(rows))
                yield self._judged(maps.composed(frames[:, rows], self._unit * turns[None]), some[rows])
            if isinstance(self._hosts, Arcs) and not self._anchor.closed[0]:
                some = some[~self._hosts.closed[some]]
                yield self._judged(self._end_to_end(self._hosts.samples(some)), np.tile(some, 2))

    @cached_property
    def _anchor(self) -> Elements:
        group, number = self.verifier.pattern.columns[self.column]
        return self.verifier.pattern.groups[group].elements.take([number])

    @cached_property
    def _hosts(self) -> Elements:
        return self.verifier.hosts[self.verifier.pattern.columns[self.column][0]]

    @cached_property
    def _unit(self) -> Complexes:
        """The map, (3, 1), from the pattern to the frame in which the anchor is the unit circle, or has its area."""
        anchor = self._anchor
        if not isinstance(anchor, Arcs):
            frame = maps.of(1, 0, anchor.middles)
        elif self.verifier.pattern.transforms == "affine":
            frame = maps.from_axes(*conjugate_form(anchor.rows))
        else:
            frame = maps.of(anchor.radii, 0, anchor.centres)
        return maps.composed(maps.MIRROR if self.mirrored else maps.IDENTITY, maps.inverted(frame))

    @cached_property
    def _placed(self) -> list[Elements]:
        """The pattern's groups in the unit frame."""
        return [group.elements.placed(maps.to_matrices(self._unit)) for group in self.verifier.pattern.groups]

    @cached_property
    def _lever(self) -> tuple[int, int] | None:
        """The group and number of the element that best fixes the turn, unless all are circles round the centre."""
        pattern, options = self.verifier.pattern, []
        own = pattern.columns[self.column]
        for group, elements in enumerate(self._placed):
            levers = np.abs(elements.middles) if not isinstance(elements, Segments) else elements.sizes
            if isinstance(elements, Arcs):
                levers = np.maximum(np.abs(elements.centres), elements.rows[:, 2] - elements.rows[:, 3])
            levers = np.where(levers > pattern.least * maps.stretches(self._unit)[0], levers, 0)
            # A far element fixes the turn little better, and has many more hosts to try.
            merits = np.where(levers > 1, levers / np.maximum(levers, 1) ** 1.5, levers)
            if isinstance(elements, Arcs):
                merits *= np.minimum(elements.spans, 2) ** 2 / 4
            if group == own[0]:
                merits[own[1]] *= 10
            options.append((merits.max(), group, int(merits.argmax())))
        merit, group, number = max(options)
        return (group, number) if merit > 0 else None

    def _suitable_hosts(self) -> Ints:
        anchor, hosts = self._anchor, self._hosts
        if not isinstance(anchor, Arcs) or not isinstance(hosts, Arcs):
            return np.arange(len(hosts))
        keep = hosts.closed if anchor.closed[0] else hosts.spans > 0.8 * anchor.spans[0]
        if self.verifier.pattern.transforms != "affine" and anchor.spans[0] > 3:
            ratio = hosts.rows[:, 3] / hosts.rows[:, 2] - anchor.rows[0, 3] / anchor.rows[0, 2]
            keep = keep & (np.abs(ratio) < 30 * self.verifier.tolerance.share)
        return np.flatnonzero(keep)

    def _host_frames(self, which: Ints) -> Complexes:
        """The maps from the unit frame to the hosts, unturned."""
        anchor, hosts, pattern = self._anchor, self._hosts, self.verifier.pattern
        if not isinstance(anchor, Arcs) or not isinstance(hosts, Arcs):
            return maps.of(pattern.sizes[0], 0, hosts.middles[which])
        if pattern.transforms == "affine":
            return maps.from_axes(*conjugate_form(hosts.rows[which]))
        radii = hosts.radii[which] if pattern.transforms == "similarity" else pattern.sizes[0] * anchor.radii
        return maps.of(radii, 0, hosts.centres[which])

    def _turns(self, which: Ints, frames: Complexes) -> Iterator[tuple[Ints, Complexes, float]]:
        """Batches of rows of the frames, with unit complex turns that may make them matches, and the share done."""
        rows = np.arange(len(which))
        if self.verifier.pattern.transforms == "translation" or self._lever is None:
            yield rows, np.ones(len(rows), complex), 0.0
            if self.verifier.pattern.transforms != "translation":
                yield from self._turns_to_ends(frames)
        elif self._lever == self.verifier.pattern.columns[self.column]:
            yield *self._aligned(rows, frames, *self._lever, which), 0.0
        else:
            group, number = self._lever
            for some, hosts, done in self._neighbours(frames, group, number):
                yield *self._aligned(some, frames, group, number, hosts), done

    def _loose(self, frames: Complexes) -> Floats:
        return self.verifier.leeway * self.verifier.slack_of(maps.composed(frames, self._unit))

    def _neighbours(self, frames: Complexes, group: int, number: int) -> Iterator[tuple[Ints, Ints, float]]:
        """The hosts that an element could reach as it turns about each frame's centre."""
        elements, hosts = self._placed[group], self.verifier.hosts[group]
        long, short = maps.stretches(frames)
        if isinstance(elements, Arcs) and isinstance(hosts, Arcs):
            doubt = 1 + 8 / min(elements.spans[number], 3) ** 2
            loose, radii = doubt * self._loose(frames), elements.radii[number] * np.sqrt(long * short)
            boxes = boxes_round(frames[2], abs(elements.centres[number]) * long + loose)
            return hosts.centre_index.near(boxes, np.log(radii), loose / (elements.rows[number, 3] * short))
        radius = abs(nearest_on(elements.samples()[[0, -1], number], 0))
        return hosts.index.near(boxes_round(frames[2], radius * long + self._loose(frames)))

    def _aligned(self, rows: Ints, frames: Complexes, group: int, number: int, which: Ints) -> tuple[Ints, Complexes]:
        """The turns that bring an element into line with hosts, for those at the right distance from the centre."""
        elements, hosts = self._placed[group], self.verifier.hosts[group]
        frames = frames[:, rows]
        back, loose = maps.inverted(maps.of(frames[0], frames[1], 0)), self._loose(frames) / maps.stretches(frames)[1]
        if isinstance(elements, Segments) and isinstance(hosts, Segments):
            heading = _unit_vectors(maps.vectors(back, hosts.directions[which]))
            height = (maps.vectors(back, hosts.middles[which] - frames[2]) / heading).imag
            wanted = (elements.middles[number] / elements.directions[number]).imag
            turns = np.outer([1, -1], heading / elements.directions[number])
            keep = np.abs(np.outer([1, -1], height) - wanted) <= 2 * loose
            return np.tile(rows, (2, 1))[keep], turns[keep]
        if isinstance(elements, Arcs) and isinstance(hosts, Arcs):
            wanted, centres = elements.centres[number], hosts.centres[which]
            if abs(wanted) < elements.rows[number, 2] - elements.rows[number, 3]:
                forward, backward, _ = maps.composed(back, maps.from_axes(*conjugate_form(hosts.rows[which])))
                turns = np.exp(0.5j * np.angle(forward * backward)) / elements.axes[number]
                return np.tile(rows, 2), np.concatenate([turns, -turns])
            loose = loose * (1 + 8 / min(elements.spans[number], 3) ** 2)
        else:
            wanted, centres = elements.middles[number], hosts.middles[which]
        centres = maps.vectors(back, centres - frames[2])
        keep = np.abs(np.abs(centres) - abs(wanted)) <= loose
        return rows[keep], _unit_vectors(centres[keep] / wanted)

    def _turns_to_ends(self, frames: Complexes) -> Iterator[tuple[Ints, Complexes, float]]:
        """Among concentric circles only ends can stop a turn, so bring each arc's middle as far back as it can go."""
        for group, elements in enumerate(self._placed):
            hosts = self.verifier.hosts[group]
            for number in np.flatnonzero(~elements.closed) if isinstance(elements, Arcs) else ():
                assert isinstance(elements, Arcs) and isinstance(hosts, Arcs)
                start = elements.samples()[0 if elements.senses[number] > 0 else -1, number]
                for rows, which, _ in self._neighbours(frames, group, number):
                    starts = hosts.at(which, np.where(hosts.senses[which] > 0, 0, hosts.spans[which]))
                    yield rows, _unit_vectors(maps.points(maps.inverted(frames[:, rows]), starts) / start), 0.0

    def _end_to_end(self, samples: Complexes) -> Complexes:
        """Maps that lay the anchor's ends on the hosts', both ways round. A short arc's centre is less sure."""
        pattern, own = self.verifier.pattern, self._anchor.samples()
        samples = np.hstack([samples, samples[::-1]])

        def frame(z: Complexes) -> Complexes:
            chord, middle = z[-1] - z[0], (z[0] + z[-1]) / 2
            return maps.from_axes(middle, chord, z[4] - middle if pattern.transforms == "affine" else 1j * chord)

        flip = maps.MIRROR if self.mirrored and pattern.transforms != "affine" else maps.IDENTITY
        proposals = maps.composed(frame(samples), maps.composed(flip, maps.inverted(frame(own))))
        if pattern.transforms in ("translation", "isometry"):
            sizes = maps.stretches(proposals)[0]
            proposals[:2] = proposals[:2] / sizes if pattern.transforms == "isometry" else [[1], [0]]
            proposals[:2] *= pattern.sizes[0]
            proposals[2] = samples.mean(axis=0) - maps.vectors(proposals, own.mean())
        if pattern.transforms == "affine":
            proposals[2, (maps.determinants(proposals) < 0) != self.mirrored] = np.nan
        return proposals

    def _judged(self, proposals: Complexes, hosts: Ints) -> Found:
        """The matches among the proposals, unless one of them can turn on and still be a match."""
        found = self.verifier.verified(proposals, {self.column: hosts})
        arcs = [e.radii[~e.closed] for e in self._placed if isinstance(e, Arcs) and not e.closed.all()]
        if self._lever is None and arcs and self.verifier.pattern.transforms != "translation":
            frames = maps.composed(found.maps, maps.inverted(self._unit))
            angles = 3.5 * self.verifier.slack_of(found.maps) / (maps.stretches(frames)[1] * np.concatenate(arcs).min())
            for sign in (1, -1):
                turned = maps.composed(frames, self._unit * np.exp(1j * sign * np.minimum(angles, 0.5)))
                if self.verifier.verified(turned, improve=False).total:
                    raise indeterminate("turn")
        return found


def _unit_vectors(z: Complexes) -> Complexes:
    return np.exp(1j * np.angle(z))
