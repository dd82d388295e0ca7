"""Shape rules: wherever the left side is part of a design, take it away and add the right side."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats, affine_matrix, finite_array, is_affine
from ..base.errors import GeometryError
from ..base.limits import MAX_ELEMENTS, check_limit
from ..parameters.rule import ADJUSTED
from .applying.adding import adjusted, offset_faces, pivot_of, relabellings
from .applying.erasing import ByDistance, NoPart, OnHosts, Site
from .criteria import Outline, Range
from .face_table import face_table
from .finding.finder import Finder
from .finding.matches import Matches, Seed, criteria_of, matches_by
from .finding.pairing import Pairing
from .finding.placements import Maps, Placement
from .finding.places import Places
from .matching.effort import Progress
from .matching.hosts import LABEL_MODES
from .matching.search import verifier_for
from .shape import Pile, Shape, pile_of


class Parts(NamedTuple):
    """What a rule erases, what it leaves as it is, what it draws, and what it draws the offset faces of."""

    erased: Shape
    kept: Shape
    added: Shape
    offset: Shape


class Rule:
    """A left and a right side, drawn in one frame, and the options of `find_matches`.

    What the two sides share stays exactly as it is in the design. On the right side, a label that the left side has
    too takes the label of what it matched, so that an unlabelled rule keeps a design's colours.

    What the right side adds is drawn at a `size` and a `turn`, and its faces are grown by an `offset`, a length in the
    design. With `adjust="all"` that is done to the whole right side, and nothing of the match stays.
    """

    def __init__(
        self,
        left: Shape,
        right: Shape,
        transforms: str = "similarity",
        *,
        mirror: bool = True,
        scale: Range = None,
        ends: bool = False,
        labels: str = "all",
        name: str = "",
        near: bool = False,
        face: bool = False,
        area: Range = None,
        inside: Outline = None,
        relations: bool = True,
        family: str = "refuse",
        members: int = 3,
        offset: float = 0.0,
        size: float = 1.0,
        turn: float = 0.0,
        adjust: str = "new",
    ) -> None:
        self.left, self.right, self.transforms, self.name = left, right, transforms, name
        self.mirror, self.scale, self.ends, self.labels = mirror, scale, ends, labels
        with self._named():
            if not isinstance(left, Shape) or not isinstance(right, Shape):
                raise GeometryError("Both sides must be Shapes: use Shape.from_arrays, with no arguments for nothing")
            if not left:
                raise GeometryError("The left side is empty, so it would match everywhere: draw something in it")
            if adjust not in tuple(ADJUSTED):
                raise GeometryError(f"Adjust must be one of {', '.join(ADJUSTED)}, not {adjust!r}")
            given = mirror, scale, ends, labels, near, face, area, inside, relations, family, members
            self._finder = Finder(left, criteria_of(transforms, *given))
            numbers = finite_array([offset, size, turn], "The offset, the size and the turn", (3,))
            self.offset, self.size, self.turn = map(float, numbers)
            self.adjust = adjust
            self._parts: dict[bool, Parts] = {}
            if self.offset:
                self.parts(True)

    def __repr__(self) -> str:
        return f"<Rule {self.name or 'with no name'}: {self.left!r} → {self.right!r}>"

    @property
    def is_adjusted(self) -> bool:
        """Whether it has an offset, a size or a turn of its own."""
        return (self.offset, self.size, self.turn) != (0, 1, 0)

    def matches(
        self, design: Shape, progress: Progress | None = None, *, seed: Seed = 0, count_near: bool = False
    ) -> Matches:
        """The matches of the left side. With `count_near`, their `near` misses are sought in the same go."""
        with self._named():
            return matches_by(self._finder, design, progress, seed, count_near)

    def apply(
        self,
        design: Shape,
        where: str | int = "all",
        *,
        seed: Seed = 0,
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
        seed: Seed = 0,
        variant: str | int = 0,
        progress: Progress | None = None,
    ) -> tuple[Shape, Matches]:
        """As `apply`, with the matches that were used."""
        matches = self.matches(design, progress, seed=seed)
        with self._named():
            matches = matches.chosen(where, seed).varied(variant, seed)
        return self.apply_at(design, matches), matches

    def apply_at(
        self,
        design: Shape,
        matches: Matches | ArrayLike,
        *,
        sizes: ArrayLike | None = None,
        turns: ArrayLike | None = None,
    ) -> Shape:
        """The design less each image of the left side, plus each of the right, for matches or (k, 3, 3) matrices.

        `sizes` and `turns` give each match its own, in place of the rule's.
        """
        with self._named():
            if not isinstance(design, Shape):
                raise GeometryError(f"A design must be a Shape, not {type(design).__name__}: use Shape.from_drawing")
            placement = matches.placement if isinstance(matches, Matches) else Maps(self._checked(matches))
            if not len(placement):
                return design
            adjustments = self._adjustments(len(placement), sizes, turns)
            known = matches if isinstance(matches, Matches) and matches.design is design else None
            pattern = self._finder.curves.pattern if known is None or known.places.carried else None
            if pattern is not None and isinstance(placement, Maps) and is_affine(placement.matrices):
                try:
                    site = OnHosts(design, verifier_for(pattern, design, self.left.tolerance), placement)
                    return self._rewritten(site, adjustments)
                except NoPart:
                    if known is None and len(self.left.dots):
                        raise
            places = known.places if known is not None else self._places_at(design, placement)
            return self._rewritten(ByDistance(design, placement, places.slack), adjustments)

    def drawn_at(self, placement: Placement, sizes: ArrayLike | None = None, turns: ArrayLike | None = None) -> Pile:
        """All of the right side as it would stand at some places, under its own labels."""
        adjustments = self._adjustments(len(placement), sizes, turns)
        parts = self.parts(adjustments is not None)
        return placement.placed(parts.kept).piled_with(*self._additions(parts, placement, adjustments))

    def parts(self, is_adjusted: bool) -> Parts:
        """The sides, taken apart for a right side that is placed as it is, or for one that is adjusted."""
        if is_adjusted not in self._parts:
            left, right, nothing = self.left, self.right, Shape.from_arrays()
            whole = is_adjusted and self.adjust == "all"
            erased, added, offset = (left, right, nothing) if whole else (left - right, right - left, nothing)
            if is_adjusted and self.offset and right:
                offset = next((side for side in (added, right) if _encloses(side)), nothing)
                if not offset:
                    raise GeometryError("The right side encloses nothing to offset: close it, or set the offset to 0")
                added = added - _rims(added) if offset is added else added
            elif is_adjusted and not added:
                added = right
            self._parts[is_adjusted] = Parts(erased, left - erased, added, offset)
        return self._parts[is_adjusted]

    @contextmanager
    def _named(self) -> Iterator[None]:
        try:
            yield
        except GeometryError as error:
            if not self.name:
                raise
            raise type(error)(f'Rule "{self.name}": {error}') from None

    def _places_at(self, design: Shape, placement: Placement) -> Places:
        return self._finder.curves.places_at(Pairing(self.left, design), placement.matrices)

    def _checked(self, given: ArrayLike) -> Floats:
        matrices = finite_array(given, "The matrices")
        matrices = matrices[None] if matrices.ndim == 2 else matrices
        check = finite_array if self._finder.criteria.transforms.tilts else affine_matrix
        return check(matrices, "Each matrix", (None, 3, 3))

    def _adjustments(self, count: int, sizes: ArrayLike | None, turns: ArrayLike | None) -> Floats | None:
        """A row of sizes and one of turns; None if the right side is placed as it is."""
        if sizes is None and turns is None and not self.is_adjusted:
            return None
        given = (self.size if sizes is None else sizes), (self.turn if turns is None else turns)
        rows = [finite_array(row, "The sizes and the turns") for row in given]
        if any(row.shape not in ((), (count,)) for row in rows) or (rows[0] < 0).any():
            raise GeometryError(f"Give one size of 0 or more and one turn for all the {count:,} matches, or for each")
        return np.array([np.broadcast_to(row, count) for row in rows])

    def _rewritten(self, site: Site, adjustments: Floats | None) -> Shape:
        design, parts = site.design, self.parts(adjustments is not None)
        count = len(site.slack) * (len(parts.added) + len(parts.offset))
        check_limit(count, 2 * MAX_ELEMENTS, "new elements", "use fewer steps or matches, or set a least scale")
        result, piles = design, []
        if parts.erased:
            result = site.without(*(side.relabelled_pieces(LABEL_MODES[self.labels]) for side in parts[:2]))
        drawn = parts.added.piled_with(parts.offset)
        for group, labels in relabellings(drawn, self.left, site, self.labels) if drawn else ():
            names = dict(zip(drawn.labels, labels, strict=True))
            some = None if adjustments is None else adjustments[:, group]
            piles += [
                p.relabelled_pieces(names.__getitem__) for p in self._additions(parts, site.placement.take(group), some)
            ]
        result = result.piled_with(*piles).reduced() if piles else result
        return design if result is design else result.as_rough_as(design)

    def _additions(self, parts: Parts, placement: Placement, adjustments: Floats | None) -> list[Pile]:
        if adjustments is not None:
            seen = adjustments[0] > 1e-6
            placement = adjusted(placement.take(seen), pivot_of(self.left, self.right), *adjustments[:, seen])
        piles = [placement.placed(parts.added)] if parts.added and len(placement) else []
        if parts.offset and len(placement):
            label = parts.offset.labels[int(np.argmax(np.bincount(parts.offset.element_labels)))]
            piles.append(offset_faces(placement, parts.offset, self.offset, label))
        return piles


def _encloses(shape: Shape) -> bool:
    return len(shape.element_labels) > 0 and len(face_table(shape).numbers) > 0


def _rims(shape: Shape) -> Shape:
    """The elements of a shape that lie round a face, at least in part."""
    drawing = shape.to_drawing()
    on_rims = np.isin(np.arange(len(drawing)), face_table(shape).outlines[0].edges.sources)
    return pile_of(drawing.keeping(on_rims), shape.tolerance).reduced()
