"""What a shape and a pile share: elements of every kind with one table of labels, and their measures."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeVar, cast

import numpy as np

from ..base.arrays import Bools, Floats, Ints, frozen
from ..curves.curve import NurbsCurve
from ..planar.drawing import Drawing, Label
from ..planar.elements import KINDS, Arcs, Elements, Points, Segments
from ..planar.elements.free import FreeCurves
from ..planar.overlaps import without
from ..planar.tolerance import Tolerance

Kind = TypeVar("Kind", bound=Elements)


@dataclass(frozen=True, eq=False, repr=False)
class ElementSet:
    """`kinds` has one entry for each of `KINDS`, and `free` all other curves. Their labels index `labels`."""

    kinds: tuple[Elements, ...]
    free: FreeCurves
    labels: tuple[Label, ...]
    tolerance: float

    def of_kind(self, kind: type[Kind]) -> Kind:
        """The elements of one kind."""
        return cast(Kind, self.kinds[KINDS.index(kind)])

    @property
    def lines(self) -> Segments:
        return self.of_kind(Segments)

    @property
    def conics(self) -> Arcs:
        return self.of_kind(Arcs)

    @property
    def dots(self) -> Points:
        return self.of_kind(Points)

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
        return frozen(self.free.cubics)

    @property
    def curves(self) -> tuple[NurbsCurve, ...]:
        """The other free curves."""
        return self.free.curves

    @property
    def open_conics(self) -> Floats:
        """(n, 7): the free curves that are parabolas or hyperbolas, as three control points and the middle weight."""
        return frozen(self.free.conics(self.tolerance)[0].rows)

    @property
    def element_labels(self) -> Ints:
        """Indices into `labels` for the segments, arcs, cubics and curves, in that order."""
        return np.concatenate([*(kind.labels for kind in self.kinds if kind.HAS_LENGTH), self.free.labels])

    @property
    def point_labels(self) -> Ints:
        """Indices into `labels` for the points."""
        return frozen(self.dots.labels)

    @cached_property
    def precision(self) -> Tolerance:
        """The tolerance as distances."""
        return Tolerance.within(self.tolerance, self._corners)

    @property
    def gap(self) -> float:
        """The tolerance as one distance: the most by which anything may be off."""
        return self.precision.gap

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

    def less(
        self, other: "ElementSet", tolerance: Tolerance, erases: Callable[[Label, Label], bool] = Label.__eq__
    ) -> Self:
        """The difference, where `erases(theirs, mine)` says which of the other's labels take away which of these."""

        def cuts(mine: Ints, theirs: Ints) -> Bools:
            count = len(self.labels)
            pairs, which = np.unique(theirs * count + mine, return_inverse=True)
            return np.array([erases(other.labels[k // count], self.labels[k % count]) for k in pairs], bool)[which]

        table = {label: number for number, label in enumerate(self.labels)}
        numbers = np.array([table.get(label, -1) for label in other.labels], np.int64)
        kinds = (
            without(mine, theirs, cuts, tolerance)[0] for mine, theirs in zip(self.kinds, other.kinds, strict=True)
        )
        free = self.free.take(~self.free.among(other.free.with_labels(numbers[other.free.labels]), tolerance))
        return replace(self, kinds=tuple(kinds), free=free, tolerance=tolerance.relative)._with_table()

    def __len__(self) -> int:
        return sum(map(len, self.kinds)) + len(self.free)

    def __repr__(self) -> str:
        sizes = {kind.NAME: len(kind) for kind in self.kinds} | {"free curves": len(self.free)}
        counts = ", ".join(f"{count:,} {name}" for name, count in sizes.items() if count)
        return f"<{type(self).__name__} of {counts or 'nothing'}>"

    def _with_numbers(self, numbers: Ints, labels: Sequence[Label]) -> Self:
        kinds = tuple(kind.with_labels(numbers[kind.labels]) for kind in self.kinds)
        return replace(self, kinds=kinds, free=self.free.with_labels(numbers[self.free.labels]), labels=tuple(labels))

    def _with_table(self, change: Callable[[Label], Label] = lambda label: label) -> Self:
        """With each label changed, and a table that holds the labels in use, once each and in order."""
        used = np.flatnonzero(np.bincount(np.concatenate([self.element_labels, self.point_labels])))
        changed = [change(self.labels[number]) for number in used]
        table = {label: number for number, label in enumerate(sorted(set(changed)))}
        numbers = np.zeros(len(self.labels), np.int64)
        numbers[used] = [table[label] for label in changed]
        if tuple(table) == self.labels and (numbers == np.arange(len(numbers))).all():
            return self
        return self._with_numbers(numbers, list(table))
