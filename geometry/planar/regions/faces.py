"""The faces that lines enclose."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol, runtime_checkable

import numpy as np

from ...base.arrays import Floats, Ints, frozen
from ...base.errors import GeometryError
from ..drawing import Drawing
from ..tolerance import DRAWN, Tolerance, checked_tolerance
from .arrangement import Arrangement
from .edges import Edges
from .loops import Loops
from .region import Region
from .tracing import FINENESS, edges_of


@runtime_checkable
class Lines(Protocol):
    """A shape: lines that have a tolerance of their own."""

    @property
    def tolerance(self) -> float: ...

    def to_drawing(self) -> Drawing: ...


@dataclass(frozen=True, eq=False, repr=False)
class Faces:
    """The bounded faces, the largest first. Each is a `Region`, with a hole for any figure that lies inside it."""

    _arrangement: Arrangement
    _numbers: Ints

    def __len__(self) -> int:
        return len(self._numbers)

    @cached_property
    def areas(self) -> Floats:
        """The area of each."""
        return frozen(self._arrangement.face_areas[self._numbers])

    def __getitem__(self, index: int) -> Region:
        loops, owners = self._outlines
        place = range(len(self))[index]
        own = loops[slice(*np.searchsorted(owners, [place, place + 1]))]
        return Region(own.merged(), np.zeros(len(own), np.int64))

    def __iter__(self) -> Iterator[Region]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<{len(self):,} face{'s' * (len(self) != 1)}>"

    @cached_property
    def _outlines(self) -> tuple[Loops, Ints]:
        groups = np.full(self._arrangement.face_count, -1)
        groups[self._numbers] = np.arange(len(self))
        loops, owners = self._arrangement.outlines(groups)
        order = np.lexsort((-loops.areas, owners))
        return loops[order], owners[order]


def faces(lines: Drawing | Lines, tolerance: float | None = None) -> Faces:
    """The faces that a drawing's or a shape's curves enclose, whatever their labels.

    Curves that miss each other by less than the tolerance meet, and what is thinner than that is no face. It is a
    share of the size: by default a shape's own, or for a drawing that of `Shape.from_drawing`.
    """
    if not isinstance(lines, Drawing | Lines):
        raise GeometryError(f"Faces are found in a Drawing or a Shape, not {type(lines).__name__}: make one of those")
    drawing, relative = (lines, DRAWN) if isinstance(lines, Drawing) else (lines.to_drawing(), lines.tolerance)
    relative = relative if tolerance is None else checked_tolerance(tolerance)
    arrangement = arranged(drawing, Tolerance.within(relative, np.array(drawing.bounds())))
    real = real_faces(arrangement)
    return Faces(arrangement, real[np.argsort(-arrangement.face_areas[real], kind="stable")])


def real_faces(arrangement: Arrangement) -> Ints:
    """The bounded faces that are not slivers: on average they are wider than half their edges' slack."""
    edges, areas = arrangement.edges, arrangement.face_areas
    # A line that ends inside a face does not make it thinner.
    rims = np.repeat(edges.slack * edges.lengths * (arrangement.face_of[::2] != arrangement.face_of[1::2]), 2)
    return 1 + np.flatnonzero((areas > np.bincount(arrangement.face_of, rims, len(areas)) / 4)[1:])


def arranged(drawing: Drawing, tolerance: Tolerance) -> Arrangement:
    """A drawing's curves, split where they meet within the tolerance. The edges' sources are its elements."""
    edges: Edges = edges_of(drawing, tolerance.gap * min(0.1, FINENESS / tolerance.relative))
    sizes = np.bincount(edges.sources, edges.lengths)[edges.sources]
    edges = replace(edges, slack=tolerance.between(sizes, np.inf))
    return Arrangement.of(edges[edges.chords > 0], tolerance.floor)
