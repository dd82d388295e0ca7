"""Shapes: sets of maximal elements, with their sum, difference and product."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats, Ints, finite_array, frozen
from ..base.errors import GeometryError
from ..base.limits import MAX_ELEMENTS, check_limit
from ..curves.curve import NurbsCurve
from ..planar.drawing import Drawing, Label
from ..planar.elements import Arcs, Points, Segments
from ..planar.free import FreeCurves
from ..planar.overlaps import without
from ..planar.recognition.drawings import closing_slivers, plain_elements, recognised
from ..planar.reduction import distinct_points, maximal_arcs, maximal_segments
from ..planar.tolerance import DRAWN, EXACT, Tolerance, checked_tolerance


@dataclass(frozen=True, eq=False, repr=False)
class Shape:
    """An immutable set of maximal segments, maximal elliptic arcs, labelled points and free curves.

    However a figure was drawn, it is the same shape. Elements with different labels do not merge. `tolerance` is a
    share of the shape's size; of two shapes, the larger tolerance rules. Make one with `from_arrays` or `from_drawing`.
    """

    lines: Segments
    conics: Arcs
    dots: Points
    free: FreeCurves
    labels: tuple[Label, ...]
    tolerance: float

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
        free = FreeCurves(drawing.cubics, drawing.curves, np.arange(sum(drawing.counts[:2]), len(drawing)))
        return cls._labelled_as(drawing, *plain_elements(drawing), free, checked_tolerance(tolerance)).reduced()

    @classmethod
    def from_drawing(cls, drawing: Drawing, tolerance: float | None = DRAWN) -> "Shape":
        """From a drawing, recognising the lines and ellipses that its cubics and curves stand for."""
        relative = DRAWN if tolerance is None else checked_tolerance(tolerance)
        return cls._labelled_as(drawing, *_pieces(drawing, relative), relative).reduced()

    @classmethod
    def _labelled_as(
        cls, drawing: Drawing, lines: Segments, conics: Arcs, free: FreeCurves, tolerance: float
    ) -> "Shape":
        """From pieces that carry the numbers of the drawing's elements."""
        numbers = np.concatenate([drawing.element_labels, drawing.point_labels])
        if len(numbers) and not 0 <= numbers.min() <= numbers.max() < len(drawing.labels):
            raise GeometryError(f"The numbers of labels must be from 0 to {len(drawing.labels) - 1}")
        shape = cls(
            lines, conics, Points(drawing.points, len(drawing) + np.arange(len(drawing.points))), free, (), tolerance
        )
        return shape.renumbered(numbers, drawing.labels).relabelled_pieces(lambda label: label)

    @property
    def segments(self) -> Floats:
        """(n, 4): x0, y0, x1, y1, each in the direction in which it was drawn."""
        return frozen(self.lines.rows)

    @property
    def arcs(self) -> Floats:
        """(m, 7): cx, cy, a, b, rotation, start, sweep, with a ≥ b."""
        return frozen(self.conics.rows)

    @property
    def points(self) -> Floats:
        """(p, 2): the labelled points."""
        return frozen(self.dots.rows)

    @property
    def cubics(self) -> Floats:
        """(k, 4, 2): the free cubic Béziers."""
        return self.free.cubics

    @property
    def curves(self) -> tuple[NurbsCurve, ...]:
        """The other free curves."""
        return self.free.curves

    @property
    def element_labels(self) -> Ints:
        """Indices into `labels` for the segments, arcs, cubics and curves, in that order."""
        return np.concatenate([self.lines.labels, self.conics.labels, self.free.labels])

    @property
    def point_labels(self) -> Ints:
        """Indices into `labels` for the points."""
        return self.dots.labels

    @property
    def kinds(self) -> tuple[Segments, Arcs, Points]:
        """The elements that patterns can match."""
        return self.lines, self.conics, self.dots

    @cached_property
    def precision(self) -> Tolerance:
        """The tolerance as distances."""
        return Tolerance.within(self.tolerance, self._corners)

    @property
    def gap(self) -> float:
        """The tolerance as one distance: the most by which anything may be off."""
        return self.precision.gap

    @cached_property
    def views(self) -> dict[Any, Any]:
        """What matching has worked out about this shape, kept for the next pattern."""
        return {}

    @cached_property
    def _corners(self) -> Floats:
        boxes = np.concatenate([kind.boxes for kind in self.kinds], axis=1)
        if len(self.free):
            free = Drawing.from_arrays(cubics=self.cubics, curves=self.curves)
            boxes = np.column_stack([boxes, np.concatenate(free.bounds())])
        return np.array([boxes[:2].min(axis=1), boxes[2:].max(axis=1)]) if boxes.size else np.zeros((2, 2))

    def bounds(self) -> tuple[Floats, Floats]:
        """The lowest and the highest corner of the tight box; zeros for the empty shape."""
        return self._corners[0].copy(), self._corners[1].copy()

    def size(self) -> float:
        """The diagonal of the box."""
        return float(np.hypot(*np.ptp(self._corners, axis=0)))

    def length(self) -> float:
        """The sum of the elements' lengths."""
        return self.to_drawing().length()

    def to_drawing(self) -> Drawing:
        """The elements as a drawing, not yet joined into paths."""
        parts = self.segments, self.arcs, self.cubics, self.curves, self.points
        return Drawing(*parts, self.labels or (Label(),), self.element_labels, self.point_labels)

    def transformed(self, matrix: Any) -> "Shape":
        """The image under an affine 3 × 3 matrix."""
        drawing = self.to_drawing().transformed(matrix)
        return self.from_arrays(
            drawing.segments,
            drawing.arcs,
            drawing.points,
            cubics=drawing.cubics,
            curves=drawing.curves,
            labels=drawing.labels,
            element_labels=drawing.element_labels,
            point_labels=drawing.point_labels,
            tolerance=self.tolerance,
        )

    def with_tolerance(self, tolerance: float) -> "Shape":
        """The same shape under another tolerance. A coarser one may merge elements."""
        shape = replace(self, tolerance=checked_tolerance(tolerance))
        return shape.reduced() if tolerance > self.tolerance else shape

    def labelled(self, label: Label) -> "Shape":
        """The same figure with one label on everything."""
        return self.relabelled(lambda _: label)

    def relabelled(self, change: Callable[[Label], Label]) -> "Shape":
        """The same figure with each label changed. Elements that come to share a label merge."""
        shape = self.relabelled_pieces(change)
        if shape.labels == self.labels and all(change(label) == label for label in self.labels):
            return self
        return shape.reduced() if len(shape.labels) < len(self.labels) else shape

    def holds(self, drawing: Drawing) -> Bools:
        """For each element of the drawing, whether all of it is part of this shape, under the same label."""
        lines, conics, free = _pieces(drawing, self.tolerance)
        tolerance = Tolerance.within(self.tolerance, _union(self._corners, np.array(drawing.bounds())))
        table = {label: number for number, label in enumerate(self.labels)}
        labels = np.array([table.get(label, len(table)) for label in drawing.labels], np.int64)[drawing.element_labels]
        held = np.ones(len(drawing), bool)
        for pieces, mine in ((lines, self.lines), (conics, self.conics)):
            pieces = pieces.take(pieces.sizes > tolerance.floor)
            held[pieces.labels[without(pieces.with_labels(labels[pieces.labels]), mine, np.equal, tolerance)[1]]] = (
                False
            )
        held[free.labels[~free.with_labels(labels[free.labels]).among(self.free, tolerance)]] = False
        return held

    def __len__(self) -> int:
        return sum(map(len, self.kinds)) + len(self.free)

    def __repr__(self) -> str:
        counts = zip(
            (*map(len, self.kinds), len(self.free)), ("segments", "arcs", "points", "free curves"), strict=True
        )
        return f"<Shape of {', '.join(f'{count:,} {name}' for count, name in counts if count) or 'nothing'}>"

    def __add__(self, other: "Shape") -> "Shape":
        return self.piled_with(other).reduced() if isinstance(other, Shape) else NotImplemented

    def __sub__(self, other: "Shape") -> "Shape":
        return self.less(other, self._precision_with(other)) if isinstance(other, Shape) else NotImplemented

    def __and__(self, other: "Shape") -> "Shape":
        if not isinstance(other, Shape):
            return NotImplemented
        tolerance = self._precision_with(other)
        return self.less(self.less(other, tolerance), tolerance)

    def __le__(self, other: "Shape") -> bool:
        return not self - other if isinstance(other, Shape) else NotImplemented

    def __lt__(self, other: "Shape") -> bool:
        return self <= other and not other <= self if isinstance(other, Shape) else NotImplemented

    def __eq__(self, other: object) -> bool:
        return self <= other and other <= self if isinstance(other, Shape) else NotImplemented

    def _precision_with(self, other: "Shape") -> Tolerance:
        corners = _union(*(shape._corners for shape in (self, other) if shape)) if self or other else self._corners
        return Tolerance.within(max(self.tolerance, other.tolerance), corners)

    # What follows serves matching and rules. A pile is a Shape whose elements are not yet maximal.

    def less(
        self, other: "Shape", tolerance: Tolerance, erases: Callable[[Label, Label], bool] = Label.__eq__
    ) -> "Shape":
        """The difference, where `erases(theirs, mine)` says which of the other's labels take away which of these."""

        def cuts(mine: Ints, theirs: Ints) -> Bools:
            count = len(self.labels)
            pairs, which = np.unique(theirs * count + mine, return_inverse=True)
            return np.array([erases(other.labels[k // count], self.labels[k % count]) for k in pairs], bool)[which]

        table = {label: number for number, label in enumerate(self.labels)}
        numbers = np.array([table.get(label, -1) for label in other.labels], np.int64)
        return Shape(
            without(self.lines, other.lines, cuts, tolerance)[0],
            without(self.conics, other.conics, cuts, tolerance)[0],
            without(self.dots, other.dots, cuts, tolerance)[0],
            self.free.take(~self.free.among(other.free.with_labels(numbers[other.free.labels]), tolerance)),
            self.labels,
            tolerance.relative,
        ).relabelled_pieces(lambda label: label)

    def renumbered(self, numbers: Ints, labels: Sequence[Label]) -> "Shape":
        """A pile in which the label numbered k has become `labels[numbers[k]]`."""
        kinds: list[Any] = [kind.with_labels(numbers[kind.labels]) for kind in (*self.kinds, self.free)]
        return Shape(kinds[0], kinds[1], kinds[2], kinds[3], tuple(labels), self.tolerance)

    def relabelled_pieces(self, change: Callable[[Label], Label]) -> "Shape":
        """A pile with each label changed, whose table holds the labels in use, once each and in order."""
        used = np.flatnonzero(np.bincount(np.concatenate([self.element_labels, self.point_labels])))
        changed = [change(self.labels[number]) for number in used]
        table = {label: number for number, label in enumerate(sorted(set(changed)))}
        numbers = np.zeros(len(self.labels), np.int64)
        numbers[used] = [table[label] for label in changed]
        if tuple(table) == self.labels and (numbers == np.arange(len(numbers))).all():
            return self
        return self.renumbered(numbers, list(table))

    def piled_with(self, *others: "Shape") -> "Shape":
        """A pile of these elements and the others'."""
        check_limit(len(self) + sum(map(len, others)), 4 * MAX_ELEMENTS, "pieces", "use smaller shapes")
        labels, moved = list(self.labels), []
        for other in others:
            moved.append(other.renumbered(len(labels) + np.arange(len(other.labels)), ()))
            labels += other.labels
        return Shape(
            self.lines.plus(*(shape.lines for shape in moved)),
            self.conics.plus(*(shape.conics for shape in moved)),
            self.dots.plus(*(shape.dots for shape in moved)),
            self.free.plus(*(shape.free for shape in moved)),
            tuple(labels),
            max(shape.tolerance for shape in (self, *others)),
        ).relabelled_pieces(lambda label: label)

    def placed(self, matrices: Floats) -> "Shape":
        """A pile of the images under (k, 3, 3) matrices."""
        kinds: list[Any] = [kind.placed(matrices) for kind in (*self.kinds, self.free)]
        return Shape(kinds[0], kinds[1], kinds[2], kinds[3], self.labels, self.tolerance)

    def reduced(self) -> "Shape":
        """The shape that a pile makes, with its elements in order of place."""
        finite_array(self._corners, "A shape's coordinates")
        tolerance = self.precision
        kinds: list[Any] = [
            maximal_segments(self.lines, tolerance),
            maximal_arcs(self.conics, tolerance),
            self.dots.take(distinct_points(self.dots, tolerance.for_points)),
        ]
        kinds = [kind.take(np.argsort(kind.middles.real + 1e-3 * kind.middles.imag, kind="stable")) for kind in kinds]
        free = self.free.take(self.free.originals(tolerance) == np.arange(len(self.free)))
        shape = Shape(kinds[0], kinds[1], kinds[2], free, self.labels, self.tolerance)
        check_limit(len(shape), MAX_ELEMENTS, "elements", "use a smaller design or fewer steps")
        return shape.relabelled_pieces(lambda label: label)


def _union(*corners: Floats) -> Floats:
    return np.array([np.min(corners, axis=(0, 1)), np.max(corners, axis=(0, 1))])


def _pieces(drawing: Drawing, relative: float) -> tuple[Segments, Arcs, FreeCurves]:
    tolerance = Tolerance.within(relative, np.array(drawing.bounds()))
    lines, conics, free = recognised(drawing, tolerance)
    return lines.take(~np.isin(lines.labels, closing_slivers(drawing, tolerance))), conics, free
