"""Taking the images of a left side out of a design: exactly from their hosts if those are known, else by distance."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.arrays import Complexes, Floats, Ints
from ...base.errors import GeometryError
from ...base.grouping import blocks, united
from ...curves import maps
from ...planar.drawing import Drawing, Label
from ...planar.elements import Elements
from ...planar.spatial import boxes_round
from ...planar.tracks.covering import Cover
from ...planar.tracks.tracks import Tracks
from ..finding.placements import Placement
from ..matching.hosts import admits, hosts_for, located
from ..matching.verification import Verifier
from ..shape import Pile, Shape

_BLOCK = 1 << 16
# Recognition may have moved both the design's elements and the left side's, besides the slack of the match.
_SLACKS = 3
# Labels are read at these shares of an element: to one side of its middle, where colours often change.
_LABEL_PROBES = (0.47, 0.475, 0.48)


class NoPart(GeometryError):
    """A map does not lay the left side on the design's carriers."""


@dataclass(frozen=True, eq=False)
class OnHosts:
    """A design, and maps that lay every element of the left side on one of its own."""

    design: Shape
    verifier: Verifier
    placement: Placement

    @cached_property
    def slack(self) -> Floats:
        return self.verifier.slack_of(maps.composed(self._maps, self.verifier.pattern.frame))

    def without(self, erased: Pile, kept: Pile) -> Shape:
        """The design less what the matches erase and none of them keeps. What stays is exactly on its carriers."""
        piles = []
        for side in (erased, kept):
            kinds = [
                kind.take(slice(0)).plus(
                    *(
                        self._covered(kind.take(kind.labels == number), side.labels[number]).with_labels(number)
                        for number in np.unique(kind.labels)
                    )
                )
                for kind in side.kinds
            ]
            piles.append(replace(side, kinds=tuple(kinds)))
        tolerance = self.verifier.tolerance
        return self.design.less(piles[0].less(piles[1], tolerance), tolerance, admits)

    def labels_under(self, part: Pile, wanted: Label) -> Ints:
        """The number of the design's label under each image of the longest element; −1 where there is none."""
        kind = next(kind for kind in part.kinds if len(kind))
        element, own = kind.take([np.argmax(kind.ranks)]), self.design.of_kind(type(kind))
        own = own.take(np.array([admits(wanted, label) for label in self.design.labels], bool)[own.labels])
        if not len(own) or not np.ptp(own.labels):
            return np.full(len(self.slack), own.labels[0] if len(own) else -1)
        images = maps.points(self._maps, element.at([0], np.array(_LABEL_PROBES)[:, None] * element.spans))
        which, _ = located(own, maps.points(self._maps, element.samples()), _SLACKS * self.slack, images)
        return np.where(which < 0, -1, own.labels[which])

    @cached_property
    def _maps(self) -> Complexes:
        return maps.from_matrices(self.placement.matrices)

    def _covered(self, elements: Elements, wanted: Label) -> Elements:
        """The parts of the design's elements that the images of these cover."""
        hosts, samples = hosts_for(self.design, type(elements), wanted), elements.samples()
        stretches = []
        for block in blocks(len(self.slack), _BLOCK // len(elements)):
            images = maps.points(self._maps[:, block], samples[..., None]).reshape(len(samples), -1)
            slack = np.tile(self.slack[block], len(elements))
            which, _ = located(hosts, images, _SLACKS * slack)
            if (which < 0).any():
                raise NoPart("The left side is not part of the design there: apply it at matches in this design")
            t = hosts.feet(which, images).t
            reach = slack * hosts.spans[which] / np.maximum(hosts.sizes[which], 1e-300)
            starts, ends = t.min(axis=0), t.max(axis=0)
            if hosts.HAS_LENGTH:
                spans, bounded = hosts.spans[which], ~hosts.closed[which]
                starts = np.where(bounded & (starts <= 2 * reach), 0, starts)
                ends = np.where(bounded & (ends >= spans - 2 * reach), spans, ends)
            stretches.append(united(which, starts, ends, reach))
        which, starts, ends = (np.concatenate(column) for column in zip(*stretches, strict=True))
        return hosts.parts(*united(which, starts, ends))


@dataclass(frozen=True, eq=False)
class ByDistance:
    """A design, and places at which the left side lies within a slack of it. The methods are those of `OnHosts`."""

    design: Shape
    placement: Placement
    slack: Floats

    def without(self, erased: Pile, kept: Pile) -> Shape:
        design = self.design
        gone = self._dots_under(erased) & ~self._dots_under(kept)
        kinds = tuple(kind if kind.HAS_LENGTH else kind.take(~gone) for kind in design.kinds)
        rest = replace(design, kinds=kinds) if gone.any() else design
        if len(erased.element_labels):
            rest = rest.less_along(self._cover(erased), self._cover(kept) if len(kept.element_labels) else None)
        return rest.relabelled(lambda label: label)

    def labels_under(self, part: Pile, wanted: Label) -> Ints:
        design, count = self.design, len(self.slack)
        admitted = np.array([admits(wanted, label) for label in design.labels], bool)
        own = np.unique(design.element_labels if len(part.element_labels) else design.point_labels)
        if len(own := own[admitted[own]]) < 2:
            return np.full(count, own[0] if len(own) else -1)
        if not len(part.element_labels):
            result = np.full(count, -1)
            for match, dot in self._dots_at(part.dots.middles[0], wanted):
                result[match] = design.point_labels[dot]
            return result
        tracks, theirs = Tracks(part.to_drawing()), Tracks(design.to_drawing())
        probes = self.placement.points(tracks.pieces.at(np.array([np.argmax(tracks.lengths)]), _LABEL_PROBES[0]))[:, 0]
        feet = theirs.feet(probes, _SLACKS * self.slack, None, (admitted[None], np.zeros(count, np.int64)))
        return np.where(feet.pieces < 0, -1, theirs.labels[feet.pieces])

    def _cover(self, side: Pile) -> Cover:
        """The side's images. Those of about one slack are placed together, so that each element's reach is known."""
        levels = np.floor(4 * np.log2(self.slack))
        groups = [levels == level for level in np.unique(levels)]
        parts = [self.placement.take(group).placed(side).to_drawing() for group in groups]
        reach = np.repeat([_SLACKS * self.slack[group].max() for group in groups], list(map(len, parts)))
        kinds = np.concatenate([np.repeat(np.arange(4), part.counts) for part in parts])
        drawing = Drawing.combined(parts)
        table = np.array([[admits(wanted, label) for label in self.design.labels] for wanted in drawing.labels], bool)
        return Cover(Tracks(drawing), reach[np.argsort(kinds, kind="stable")], table)

    def _dots_under(self, side: Pile) -> np.ndarray:
        found = np.zeros(len(self.design.dots), bool)
        for z, number in zip(side.dots.middles, side.dots.labels, strict=True):
            for _, dot in self._dots_at(z, side.labels[number]):
                found[dot] = True
        return found

    def _dots_at(self, z: complex, wanted: Label) -> list[tuple[Ints, Ints]]:
        """Batches of matches, and the design's points on which they lay a point."""
        dots, images = self.design.dots, self.placement.points(np.array([z]))[:, 0]
        admitted = np.array([admits(wanted, label) for label in self.design.labels], bool)[dots.labels]
        pairs = dots.index.near(boxes_round(images, _SLACKS * self.slack))
        return [(match[admitted[dot]], dot[admitted[dot]]) for match, dot, _ in pairs]


Site = OnHosts | ByDistance
