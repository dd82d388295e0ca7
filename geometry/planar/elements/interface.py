"""What every kind of element can do.

An element runs along its carrier (a line, an ellipse) from the parameter 0 to its span. Several points of each of
many elements are an array (points, elements).
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints
from ..spatial import Index, boxes_between, boxes_round
from ..tolerance import Tolerance

ALL = slice(None)
FAR_END = 3
"""A small element that ends on a larger one may be this many slacks off its carrier at the other end."""


class Foot(NamedTuple):
    """Points projected onto a carrier: the parameter, the signed distance, and the unit normal and the speed there."""

    t: Floats
    across: Floats
    normal: Complexes
    speed: Any


class Elements(ABC):
    """Elements of one kind, each a row of numbers with the number of its label."""

    NAME: ClassVar[str]
    """What they are called, in the plural."""
    HAS_LENGTH: ClassVar[bool] = True
    STRAIGHT: ClassVar[bool] = False
    """Whether an element's two tips fix it."""
    PERIOD: ClassVar[float | None] = None
    """After how much of the parameter a carrier closes, if it does."""
    SHARES: ClassVar[Floats]
    """Where an element is sampled: enough points to fix it, from its start to its end."""

    def __init__(self, rows: Floats, labels: Any = 0) -> None:
        self.rows = rows
        self.labels: Ints = np.zeros(len(rows), np.int64) + labels

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, which: Any) -> Self:
        return type(self)(self.rows[which], self.labels[which])

    def with_labels(self, labels: Any) -> Self:
        return type(self)(self.rows, labels)

    def plus(self, *others: "Elements") -> Self:
        """These elements and the others, with nothing merged."""
        every: list[Elements] = [self, *others]
        return type(self)(np.concatenate([e.rows for e in every]), np.concatenate([e.labels for e in every]))

    def placed(self, matrices: Floats) -> Self:
        """The images under (k, 3, 3) matrices, one matrix after another."""
        rows = self._images(matrices[:, None]).reshape(-1, self.rows.shape[1])
        return type(self)(rows, np.tile(self.labels, len(matrices)))

    def samples(self, which: Any = ALL) -> Complexes:
        """Points along the elements."""
        return self.at(which, self.SHARES[:, None] * self.spans[which])

    def overhangs(self, which: Any, foot: Foot) -> Floats:
        """How far before the start (negative) or past the end of the elements the feet lie."""
        return (foot.t - np.clip(foot.t, 0, self.spans[which])) * foot.speed

    def misfits(self, which: Any, samples: Complexes) -> Floats:
        """How far each column of samples, taken in order along some element, is from being part of these."""
        foot = self.feet(which, samples)
        return np.maximum(np.abs(foot.across), np.abs(self.overhangs(which, foot))).max(axis=0)

    def along(self, samples: Complexes, points: Complexes, reach: Floats, slack: Floats) -> Iterator[tuple[Ints, Ints]]:
        """Batches of pairs: a column of samples, and an element that may follow them to within `slack`.

        Only elements that come within `reach` of the column's point need be given.
        """
        return (pairs[:2] for pairs in self.index.near(boxes_round(points, reach)))

    def spokes(self, which: Ints, points: Complexes) -> list[Complexes]:
        """The unit directions that the carriers mark at points on them."""
        return [-1j * self.feet(which, points[None]).normal.reshape(-1)]

    def landmarks(self) -> Complexes:
        """Points that any symmetry of the elements takes to others of them."""
        return np.concatenate([self.middles, self.tips[:, ~self.closed].ravel()])

    def tidied(self, tolerance: Tolerance) -> Self:
        """The elements in their standard form, snapped to a special case, such as a circle, within their slack."""
        return self

    def carrier_groups(self, tolerance: Tolerance) -> Ints:
        """Equal numbers, from 0 and below their count, for elements of one label whose carriers round alike."""
        return np.arange(len(self))

    def slack_to_join(self, small: Ints, large: Ints, slack: Floats, tolerance: Tolerance) -> Floats:
        """How far small elements that end on large ones, within `slack`, may stray from their carriers and join."""
        return FAR_END * slack

    @cached_property
    def tips(self) -> Complexes:
        """The starts and the ends."""
        return self.samples()[[0, -1]]

    @cached_property
    def directions(self) -> Complexes:
        """The unit vectors along the chords."""
        chords = self.tips[1] - self.tips[0]
        return chords / np.maximum(np.abs(chords), 1e-300)

    @cached_property
    def slopes(self) -> Floats:
        """The directions in half turns."""
        return np.angle(self.directions) / np.pi

    @cached_property
    def closed(self) -> Bools:
        return np.zeros(len(self), bool)

    @cached_property
    def middles(self) -> Complexes:
        """A point that marks each element however it is drawn."""
        return self.at(ALL, self.spans / 2)

    @cached_property
    def index(self) -> Index:
        return Index(self.boxes)

    @cached_property
    def sizes(self) -> Floats:
        """About how long or wide each is. Its slack follows from this."""
        return self.spans

    @cached_property
    def ranks(self) -> Floats:
        """A measure like length, by which an element outranks any part of it."""
        return self.spans

    @cached_property
    def spans(self) -> Floats:
        """The parameters at the ends."""
        return np.zeros(len(self))

    @cached_property
    def boxes(self) -> Floats:
        """x0, y0, x1, y1, as (4, n)."""
        return boxes_between(*self.tips)

    @abstractmethod
    def at(self, which: Any, t: Any) -> Complexes:
        """The carriers' points at the parameters."""

    @abstractmethod
    def feet(self, which: Any, samples: Complexes) -> Foot:
        """The feet of the samples on the carriers."""

    @abstractmethod
    def parts(self, which: Ints, starts: Floats, ends: Floats) -> Self:
        """The stretches between parameters."""

    @abstractmethod
    def spanning(self, groups: Ints, leaders: Self, tolerance: Tolerance) -> Self:
        """For each group of these pieces, one element from end to end of them. `leaders` are the groups' longest."""

    @abstractmethod
    def _images(self, matrices: Floats) -> Floats: ...
