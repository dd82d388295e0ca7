"""Shapes: sets of maximal elements, with their sum, difference and product."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats, Ints, finite_array
from ..base.errors import GeometryError
from ..base.limits import MAX_ELEMENTS, check_limit
from ..curves.curve import NurbsCurve
from ..planar.drawing import Drawing, Label
from ..planar.elements import KINDS, Elements, Points
from ..planar.elements.free import FreeCurves
from ..planar.overlaps import without
from ..planar.recognition.drawings import closing_slivers, plain_elements, recognised
from ..planar.reduction import maximal, with_maximal_conics
from ..planar.rounding import Rounding, with_half_arcs
from ..planar.tolerance import DRAWN, EXACT, Tolerance, checked_tolerance
from ..planar.tracks.covering import Cover, uncovered
from ..planar.tracks.tracks import Tracks
from .element_set import ElementSet
from .source import Source


class Pile(ElementSet):
    """Elements that may overlap or continue each other: what a rule heaps up before it is `reduced` to a shape."""

    def renumbered(self, numbers: Ints, labels: Sequence[Label]) -> "Pile":
        """A pile in which the label numbered k has become `labels[numbers[k]]`."""
        return self._as_pile()._with_numbers(numbers, labels)

    def relabelled_pieces(self, change: Callable[[Label], Label]) -> "Pile":
        """A pile with each label changed."""
        return self._as_pile()._with_table(change)

    def piled_with(self, *others: "Pile") -> "Pile":
        """A pile of these elements and the others'."""
        check_limit(len(self) + sum(map(len, others)), 4 * MAX_ELEMENTS, "pieces", "use smaller shapes")
        labels, moved = list(self.labels), []
        for other in others:
            moved.append(other.renumbered(len(labels) + np.arange(len(other.labels)), ()))
            labels += other.labels
        kinds = tuple(kind.plus(*(pile.kinds[k] for pile in moved)) for k, kind in enumerate(self.kinds))
        free = self.free.plus(*(pile.free for pile in moved))
        return Pile(kinds, free, tuple(labels), max(pile.tolerance for pile in (self, *others)))._with_table()

    def placed(self, matrices: Floats) -> "Pile":
        """A pile of the images under affine (k, 3, 3) matrices."""
        kinds = tuple(kind.placed(matrices) for kind in self.kinds)
        return Pile(kinds, self.free.placed(matrices), self.labels, self.tolerance)

    def reduced(self) -> "Shape":
        """The shape that the elements make, in order of place."""
        finite_array(self._corners, "A shape's coordinates")
        kinds = [maximal(kind, self.precision) for kind in self.kinds]
        kinds = [kind.take(np.argsort(kind.middles.real + 1e-3 * kind.middles.imag, kind="stable")) for kind in kinds]
        free = self.free.take(self.free.originals(self.precision) == np.arange(len(self.free)))
        free = with_maximal_conics(free, self.precision) if len(free) else free
        shape = Shape(tuple(kinds), free, self.labels, self.tolerance)
        check_limit(len(shape), MAX_ELEMENTS, "elements", "use a smaller design or fewer steps")
        return shape._with_table()

    def _as_pile(self) -> "Pile":
        return Pile(self.kinds, self.free, self.labels, self.tolerance)


class Shape(Pile):
    """An immutable set of maximal segments, maximal elliptic arcs, labelled points and free curves.

    However a figure was drawn, it is the same shape. Elements with different labels do not merge. `tolerance` is a
    share of the shape's size; of two shapes, the larger tolerance rules. Make one with `from_arrays` or `from_drawing`.
    """

    _source: Source | None = None

    @classmethod
    def from_arrays(
        cls,
        segments: Any = (),
        arcs: Any = (),
        points: Any = (),
        *,
        cubics: Any = (),
        curves: Iterable[NurbsCurve] = (),
        labels: Sequence[Label] = (Label(),),
        element_labels: Any = 0,
        point_labels: Any = 0,
        tolerance: float = EXACT,
    ) -> "Shape":
        """From segments (n, 4), arcs (m, 7) and points (p, 2), as in `Drawing`. Cubics and curves stay free."""
        drawing = Drawing.from_arrays(segments, arcs, cubics, curves, points, labels, element_labels, point_labels)
        return pile_of(drawing, checked_tolerance(tolerance)).reduced()._made_from(Source(drawing, Rounding()))

    @classmethod
    def from_drawing(cls, drawing: Drawing, tolerance: float | None = DRAWN, *, rounding: bool = True) -> "Shape":
        """From a drawing, recognising the lines and ellipses that its cubics and curves stand for.

        With `rounding`, matching allows for the drawing's own rounding too, where its numbers show that.
        """
        relative = DRAWN if tolerance is None else checked_tolerance(tolerance)
        drawing = with_half_arcs(drawing) if rounding and relative >= DRAWN / 2 else drawing
        fused = _with_maximal_conics(drawing, relative)
        shape = _labelled_as(fused, *_pieces(fused, relative), relative).reduced()
        return shape._made_from(Source(drawing, None if rounding else Rounding(), recognised=True))

    @cached_property
    def views(self) -> dict[object, Elements]:
        """What matching has worked out about this shape, kept for the next pattern."""
        return {}

    @cached_property
    def tables(self) -> dict[object, object]:
        """As `views`, for results that are not elements, such as the table of faces."""
        return {}

    @cached_property
    def source(self) -> Source:
        """The curves against which distances are measured: those that the shape was made from, or else its own."""
        return self._source or Source(self.to_drawing(), Rounding(), given=False)

    def as_rough_as(self, *others: "Shape") -> "Shape":
        """This new shape, with the coarsest rounding of those that it was made from."""
        roundings = [other._source.rounding for other in others if other._source]
        rounding = max(roundings, key=lambda each: each.noise, default=Rounding())
        return self._made_from(Source(self.to_drawing(), rounding, given=False)) if rounding.noise else self

    def _made_from(self, source: Source | None) -> "Shape":
        shape = replace(self)
        vars(shape).update({name: vars(self)[name] for name in ("_corners",) if name in vars(self)}, _source=source)
        return shape

    def transformed(self, matrix: Any) -> "Shape":
        """The image under an affine 3 × 3 matrix."""
        shape = pile_of(self.to_drawing().transformed(matrix), self.tolerance).reduced()
        return shape._made_from(self._source and self._source.transformed(matrix))

    def with_tolerance(self, tolerance: float) -> "Shape":
        """The same shape under another tolerance. A coarser one may merge elements."""
        shape = replace(self, tolerance=checked_tolerance(tolerance))
        return (shape.reduced() if tolerance > self.tolerance else shape)._made_from(self._source)

    def labelled(self, label: Label) -> "Shape":
        """The same figure with one label on everything."""
        return self.relabelled(lambda _: label)

    def relabelled(self, change: Callable[[Label], Label]) -> "Shape":
        """The same figure with each label changed. Elements that come to share a label merge."""
        shape = self._with_table(change)
        if shape.labels == self.labels and all(change(label) == label for label in self.labels):
            return self
        shape = shape.reduced() if len(shape.labels) < len(self.labels) else shape
        return shape._made_from(self._source and self._source.relabelled(change))

    def holds(self, drawing: Drawing) -> Bools:
        """For each element of the drawing, whether all of it is part of this shape, under the same label."""
        kinds, free = _pieces(drawing, self.tolerance)
        tolerance = Tolerance.within(self.tolerance, _union(self._corners, np.array(drawing.bounds())))
        table = {label: number for number, label in enumerate(self.labels)}
        labels = np.array([table.get(label, len(table)) for label in drawing.labels], np.int64)[drawing.element_labels]
        held = np.ones(len(drawing), bool)
        for kind in kinds:
            pieces = kind.take(kind.sizes > tolerance.floor)
            labelled = pieces.with_labels(labels[pieces.labels])
            held[pieces.labels[without(labelled, self.of_kind(type(kind)), np.equal, tolerance)[1]]] = False
        held[free.labels[~free.with_labels(labels[free.labels]).among(self.free, tolerance)]] = False
        doubtful = ~held & (np.arange(len(drawing)) >= sum(drawing.counts[:2]))
        if doubtful.any() and len(self.element_labels):
            cover = _cover_of(self.to_drawing(), tolerance, drawing.labels)
            held[doubtful] = uncovered(Tracks(drawing.keeping(doubtful)), cover).gone
        return held

    def less_along(self, cover: Cover, spared: Cover | None = None, among: Bools | bool = True) -> "Shape":
        """The shape less the stretches along which the cover runs and `spared` does not, of some or all elements."""
        drawing = self.to_drawing()
        among = np.broadcast_to(among, len(drawing))
        if not among.any() or not len(cover.tracks.drawing):
            return self
        remains, kept = uncovered(Tracks(drawing.keeping(among)), cover, spared), ~among
        kept[among] = remains.untouched
        if kept.all():
            return self
        return (
            pile_of(drawing.keeping(kept, True), self.tolerance)
            .piled_with(pile_of(remains.rest, self.tolerance))
            .reduced()
        )

    def __add__(self, other: "Shape") -> "Shape":
        return self.piled_with(other).reduced().as_rough_as(self, other) if isinstance(other, Shape) else NotImplemented

    def __sub__(self, other: "Shape") -> "Shape":
        return self._minus(other, self._precision_with(other)) if isinstance(other, Shape) else NotImplemented

    def __and__(self, other: "Shape") -> "Shape":
        if not isinstance(other, Shape):
            return NotImplemented
        tolerance = self._precision_with(other)
        return self._minus(self._minus(other, tolerance), tolerance)

    def __le__(self, other: "Shape") -> bool:
        return not self - other if isinstance(other, Shape) else NotImplemented

    def __lt__(self, other: "Shape") -> bool:
        return self <= other and not other <= self if isinstance(other, Shape) else NotImplemented

    def __eq__(self, other: object) -> bool:
        return self <= other and other <= self if isinstance(other, Shape) else NotImplemented

    def _minus(self, other: "Shape", tolerance: Tolerance) -> "Shape":
        """Carriers decide between lines and arcs, and distance wherever one of the two curves is free."""
        rest, theirs = self.less(other, tolerance), other.to_drawing()
        if len(rest.free):
            rest = rest.less_along(_cover_of(theirs, tolerance, rest.labels), among=_are_free(rest))
        if len(other.free) and len(rest.element_labels) > len(rest.free):
            cover = _cover_of(theirs.keeping(_are_free(other)), tolerance, rest.labels)
            rest = rest.less_along(cover, among=~_are_free(rest))
        return rest.as_rough_as(self)

    def _precision_with(self, other: "Shape") -> Tolerance:
        corners = _union(*(shape._corners for shape in (self, other) if shape)) if self or other else self._corners
        return Tolerance.within(max(self.tolerance, other.tolerance), corners)


def pile_of(drawing: Drawing, tolerance: float) -> Pile:
    """A drawing's elements as they are, with nothing recognised."""
    free = FreeCurves(drawing.cubics, drawing.curves, np.arange(sum(drawing.counts[:2]), len(drawing)))
    return _labelled_as(drawing, plain_elements(drawing), free, tolerance)


def _are_free(shape: Shape) -> Bools:
    count = len(shape.element_labels)
    return np.arange(count) >= count - len(shape.free)


def _cover_of(drawing: Drawing, tolerance: Tolerance, labels: Sequence[Label]) -> Cover:
    """A drawing that covers the curves of its own labels."""
    tracks = Tracks(drawing)
    sizes = np.bincount(tracks.pieces.elements, tracks.lengths, len(drawing))
    same = np.array([[theirs == mine for mine in labels] for theirs in drawing.labels], bool)
    return Cover(tracks, tolerance.between(sizes, np.inf), same)


def _with_maximal_conics(drawing: Drawing, relative: float) -> Drawing:
    """The pieces of a parabola or a hyperbola are joined before they are recognised, or short ones would be arcs."""
    plain = sum(drawing.counts[:2])
    free = FreeCurves(drawing.cubics, drawing.curves, drawing.element_labels[plain:])
    if len(free.conics(relative)[0]) < 2:
        return drawing
    fused = with_maximal_conics(free, Tolerance.within(relative, np.array(drawing.bounds())))
    if fused is free:
        return drawing
    labels = np.append(drawing.element_labels[:plain], fused.labels)
    return replace(drawing, cubics=fused.cubics, curves=fused.curves, element_labels=labels, paths=None)


def _union(*corners: Floats) -> Floats:
    return np.array([np.min(corners, axis=(0, 1)), np.max(corners, axis=(0, 1))])


def _pieces(drawing: Drawing, relative: float) -> tuple[Sequence[Elements], FreeCurves]:
    tolerance = Tolerance.within(relative, np.array(drawing.bounds()))
    lines, *others, free = recognised(drawing, tolerance)
    return [lines.take(~np.isin(lines.labels, closing_slivers(drawing, tolerance))), *others], free


def _labelled_as(drawing: Drawing, pieces: Sequence[Elements], free: FreeCurves, tolerance: float) -> Pile:
    """The drawing's points, and pieces that carry the numbers of its elements, under its labels."""
    numbers = np.concatenate([drawing.element_labels, drawing.point_labels])
    if len(numbers) and not 0 <= numbers.min() <= numbers.max() < len(drawing.labels):
        raise GeometryError(f"The numbers of labels must be from 0 to {len(drawing.labels) - 1}")
    points = Points(drawing.points, len(drawing) + np.arange(len(drawing.points)))
    by_kind = {type(kind): kind for kind in (*pieces, points)}
    pile = Pile(tuple(by_kind[kind] for kind in KINDS), free, (), tolerance)
    return pile.renumbered(numbers, drawing.labels)._with_table()
