"""Shape rules: wherever the left side is part of a design, take it away and add the right side."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from ..base.arrays import Complexes, Floats, Ints, affine_matrix, finite_array
from ..base.errors import GeometryError
from ..base.grouping import blocks, united
from ..base.limits import MAX_ELEMENTS, check_limit
from ..curves import maps
from ..planar.drawing import Label
from ..planar.elements import Elements
from .matching.effort import Progress
from .matching.hosts import LABEL_MODES, admits, hosts_for, located
from .matching.matches import Finder, Matches
from .matching.verification import Verifier
from .shape import Pile, Shape

_BLOCK = 1 << 16


class Rule:
    """A left and a right side, drawn in one frame, and the options of `find_matches`.

    What the two sides share stays exactly as it is in the design. On the right side, a label that the left side has
    too takes the label of what it matched, so that an unlabelled rule keeps a design's colours.
    """

    def __init__(
        self,
        left: Shape,
        right: Shape,
        transforms: str = "similarity",
        *,
        mirror: bool = True,
        scale: tuple[float | None, float | None] | None = None,
        ends: bool = False,
        labels: str = "all",
        name: str = "",
    ) -> None:
        self.left, self.right, self.transforms, self.name = left, right, transforms, name
        self.mirror, self.scale, self.ends, self.labels = mirror, scale, ends, labels
        with self._named():
            if not isinstance(left, Shape) or not isinstance(right, Shape):
                raise GeometryError("Both sides must be Shapes: use Shape.from_arrays, with no arguments for nothing")
            if not left:
                raise GeometryError("The left side is empty, so it would match everywhere: draw something in it")
            self._finder = Finder(left, transforms, mirror, scale, ends, labels)
        self._erased, self._added = left - right, right - left
        self._kept = left - self._erased

    def __repr__(self) -> str:
        return f"<Rule {self.name or 'with no name'}: {self.left!r} → {self.right!r}>"

    def matches(self, design: Shape, progress: Progress | None = None) -> Matches:
        """The matches of the left side."""
        with self._named():
            return self._finder.find(design, progress)

    def apply(
        self,
        design: Shape,
        where: str | int = "all",
        *,
        seed: Any = 0,
        variant: str | int = 0,
        progress: Progress | None = None,
    ) -> Shape:
        """The design rewritten at once at the matches that `Matches.chosen` and `Matches.varied` select."""
        return self.step(design, where, seed=seed, variant=variant, progress=progress)[0]

    def step(
        self,
        design: Shape,
        where: str | int = "all",
        *,
        seed: Any = 0,
        variant: str | int = 0,
        progress: Progress | None = None,
    ) -> tuple[Shape, Matches]:
        """As `apply`, with the matches that were used."""
        matches = self.matches(design, progress)
        with self._named():
            matches = matches.chosen(where, seed).varied(variant, seed)
        return self.apply_at(design, matches), matches

    def apply_at(self, design: Shape, matches: Matches | Any) -> Shape:
        """The design less each image of the left side, plus each of the right, for matches or (k, 3, 3) matrices."""
        with self._named():
            matrices = matches.matrices if isinstance(matches, Matches) else _checked_matrices(matches)
            if not len(matrices):
                return design
            count = len(matrices) * len(self._added)
            check_limit(count, 2 * MAX_ELEMENTS, "new elements", "use fewer steps or matches, or set a least scale")
            verifier = self._finder.verifier(design)
            placings = maps.from_matrices(matrices)
            sizes = maps.composed(placings, self._finder.pattern.frame)
            site = _Site(design, verifier, placings, verifier.slack_of(sizes))
            result = design.less(self._erasures(site), verifier.tolerance, admits) if self._erased else design
            return result.piled_with(self._additions(site, matrices)).reduced() if self._added else result

    @contextmanager
    def _named(self) -> Iterator[None]:
        try:
            yield
        except GeometryError as error:
            if not self.name:
                raise
            raise type(error)(f'Rule "{self.name}": {error}') from None

    def _erasures(self, site: "_Site") -> Pile:
        """What the matches erase and none of them keeps, as parts of the design's own elements, under wanted labels."""
        erased, kept = (side.relabelled_pieces(LABEL_MODES[self.labels]) for side in (self._erased, self._kept))
        piles = []
        for side in (erased, kept):
            kinds = [
                kind.take(slice(0)).plus(
                    *(
                        site.covered(kind.take(kind.labels == number), side.labels[number]).with_labels(number)
                        for number in np.unique(kind.labels)
                    )
                )
                for kind in side.kinds
            ]
            piles.append(replace(side, kinds=tuple(kinds)))
        return piles[0].less(piles[1], site.verifier.tolerance)

    def _additions(self, site: "_Site", matrices: Floats) -> Pile:
        """A pile of the images of what only the right side has."""
        added, table = self._added, site.design.labels
        if not set(added.labels) & set(self.left.labels):
            return added.placed(matrices)
        matched = np.full((len(added.labels), len(matrices)), -1)
        for number, label in enumerate(added.labels):
            if label in self.left.labels:
                own = self.left.labels.index(label)
                kind = next(kind for kind in self.left.kinds if (kind.labels == own).any())
                longest = kind.take([np.argmax(np.where(kind.labels == own, kind.ranks, -1))])
                matched[number] = site.labels_under(longest, LABEL_MODES[self.labels](label))
        numbers = np.where(matched < 0, len(table) + np.arange(len(added.labels))[:, None], matched).T
        pile, cubics = added.placed(matrices), len(added.cubics)
        kinds = [
            kind.with_labels(numbers[:, own.labels].ravel()) for kind, own in zip(pile.kinds, added.kinds, strict=True)
        ]
        free = [numbers[:, part].ravel() for part in np.split(added.free.labels, [cubics])]
        return Pile(tuple(kinds), pile.free.with_labels(np.concatenate(free)), table + added.labels, added.tolerance)


class _Site:
    """A design, with the maps at which a rule is applied to it and how far off each may be."""

    def __init__(self, design: Shape, verifier: Verifier, placings: Complexes, slack: Floats) -> None:
        self.design, self.verifier, self.placings, self.slack = design, verifier, placings, slack

    def covered(self, elements: Elements, wanted: Label) -> Elements:
        """The parts of the design's elements that the images of these cover, exactly on the design's carriers."""
        hosts, samples = hosts_for(self.design, type(elements), wanted), elements.samples()
        stretches = []
        for block in blocks(len(self.slack), _BLOCK // len(elements)):
            images = maps.points(self.placings[:, block], samples[..., None]).reshape(len(samples), -1)
            slack = np.tile(self.slack[block], len(elements))
            which, _ = located(hosts, images, 3 * slack)
            if (which < 0).any():
                raise GeometryError("The left side is not part of the design there: apply it at matches in this design")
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

    def labels_under(self, element: Elements, wanted: Label) -> Ints:
        """The number of the design's label under the middle of each image of an element; −1 where there is none."""
        own = self.design.of_kind(type(element))
        own = own.take(np.array([admits(wanted, label) for label in self.design.labels], bool)[own.labels])
        if not len(own) or not np.ptp(own.labels):
            return np.full(len(self.slack), own.labels[0] if len(own) else -1)
        # Colours often change in the very middle, so look a little to one side of it.
        images = maps.points(self.placings, element.at([0], np.array([[0.47], [0.475], [0.48]]) * element.spans))
        which, _ = located(own, maps.points(self.placings, element.samples()), 3 * self.slack, images)
        return np.where(which < 0, -1, own.labels[which])


def _checked_matrices(given: Any) -> Floats:
    matrices = finite_array(given, "The matrices")
    return affine_matrix(matrices[None] if matrices.ndim == 2 else matrices, "Each matrix", (None, 3, 3))
