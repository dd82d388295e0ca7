"""Anchors: the element that a turning search lays on its hosts first, which leaves only a turn about its centre."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from ...base.arrays import Complexes, Floats, Ints
from ...curves import maps
from ...curves.arcs import A, B, conjugate_form
from ...planar.elements import Arcs, Elements
from .pattern import Pattern

Kind = TypeVar("Kind", bound=Elements)

# An arc that sweeps this many radians fixes its carrier as well as a whole ellipse does.
_AMPLE_SWEEP = 4


@dataclass(frozen=True, eq=False)
class Anchor(Generic[Kind]):
    """One element of a pattern, and its hosts. The base class serves for a point, taken as a unit circle."""

    pattern: Pattern
    element: Kind
    hosts: Kind

    @staticmethod
    def merits(elements: Kind) -> Floats:
        """How well each element would fix its own carrier; 0 if it cannot."""
        return np.zeros(len(elements))

    def frame(self) -> Complexes:
        """The map, (3, 1), from the frame in which the element is the unit circle, or has its area."""
        return maps.of(1, 0, self.element.middles)

    def suitable_hosts(self, share: float) -> Ints:
        """The hosts that could hold an image, if things may be off by this share of their size."""
        return np.arange(len(self.hosts))

    def host_frames(self, which: Ints) -> Complexes:
        """The maps from the unit frame to these hosts, unturned."""
        return maps.of(self.pattern.sizes[0], 0, self.hosts.middles[which])

    def end_to_end(self, which: Ints, mirrored: bool) -> Iterator[tuple[Complexes, Ints]]:
        """Further proposals, with their hosts, that lay the element's ends on a host's."""
        yield from ()


class ConicAnchor(Anchor[Arcs]):
    """An arc of a circle or an ellipse."""

    @staticmethod
    def merits(elements: Arcs) -> Floats:
        return np.minimum(elements.spans, _AMPLE_SWEEP) ** 2 * elements.radii

    def frame(self) -> Complexes:
        if self.pattern.transforms.shears:
            return maps.from_axes(*conjugate_form(self.element.rows))
        return maps.of(self.element.radii, 0, self.element.centres)

    def suitable_hosts(self, share: float) -> Ints:
        arc, hosts = self.element, self.hosts
        keep = hosts.closed if arc.closed[0] else hosts.spans > 0.8 * arc.spans[0]
        # From about half a turn on, an arc's proportions are known well enough to compare.
        if not self.pattern.transforms.shears and arc.spans[0] > 3:
            ratio = hosts.rows[:, B] / hosts.rows[:, A] - arc.rows[0, B] / arc.rows[0, A]
            keep = keep & (np.abs(ratio) < 30 * share)
        return np.flatnonzero(keep)

    def host_frames(self, which: Ints) -> Complexes:
        hosts, pattern = self.hosts, self.pattern
        if pattern.transforms.shears:
            return maps.from_axes(*conjugate_form(hosts.rows[which]))
        radii = hosts.radii[which] if pattern.transforms.scales else pattern.sizes[0] * self.element.radii
        return maps.of(radii, 0, hosts.centres[which])

    def end_to_end(self, which: Ints, mirrored: bool) -> Iterator[tuple[Complexes, Ints]]:
        """Both ways round. A short arc's ends are surer than its centre."""
        if self.element.closed[0]:
            return
        which, transforms, own = which[~self.hosts.closed[which]], self.pattern.transforms, self.element.samples()
        samples = self.hosts.samples(which)
        samples = np.hstack([samples, samples[::-1]])

        def frame(z: Complexes) -> Complexes:
            chord, middle = z[-1] - z[0], (z[0] + z[-1]) / 2
            return maps.from_axes(middle, chord, z[len(z) // 2] - middle if transforms.shears else 1j * chord)

        flip = maps.MIRROR if mirrored and not transforms.shears else maps.IDENTITY
        proposals = maps.composed(frame(samples), maps.composed(flip, maps.inverted(frame(own))))
        if not transforms.scales:
            proposals[:2] = proposals[:2] / maps.stretches(proposals)[0] if transforms.turns else [[1], [0]]
            proposals[:2] *= self.pattern.sizes[0]
            proposals[2] = samples.mean(axis=0) - maps.vectors(proposals, own.mean())
        if transforms.shears:
            proposals[2, (maps.determinants(proposals) < 0) != mirrored] = np.nan
        yield proposals, np.tile(which, 2)


ANCHORS: dict[type[Elements], type[Anchor]] = {Arcs: ConicAnchor}
"""The anchor class for each kind of element. Other kinds use the base class."""


def best_anchor(pattern: Pattern) -> tuple[int, float] | None:
    """The column of the pattern's element that best fixes its own carrier, and its span; None if none does."""
    options = [
        (round(float(merit), 9), -(first + k), float(group.elements.spans[k]))
        for first, group in zip(pattern.offsets, pattern.groups, strict=False)
        for k, merit in enumerate(ANCHORS.get(type(group.elements), Anchor).merits(group.elements))
        if merit > 0
    ]
    return (-max(options)[1], max(options)[2]) if options else None
