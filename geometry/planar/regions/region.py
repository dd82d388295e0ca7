"""Regions of the plane, and their unions, differences, intersections and offsets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ...base.arrays import Bools, Floats, Ints, affine_matrix, finite_array
from ...base.errors import GeometryError
from ...base.grouping import numbered, runs
from ..chaining import chained
from ..drawing import Drawing, Label
from .arrangement import Arrangement
from .edges import Edges
from .loops import Loops
from .offsets import raw_offset
from .painting import Painting
from .tracing import paths_of, tolerance_for

# A direction along which no usual symmetry puts two things level.
_ASKEW = np.exp(-1.1j)

FILL_RULES: dict[str, Callable[[Ints], Bools]] = {
    "evenodd": lambda winding: winding % 2 == 1,
    "nonzero": lambda winding: winding != 0,
    "positive": lambda winding: winding > 0,
}


@dataclass(frozen=True, eq=False, repr=False)
class Region:
    """An immutable part of the plane, bounded by lines and circular arcs. `Region()` is empty.

    Its `loops` cross nowhere, and have it on their left. They come part by part, each part's outer loop before its
    holes, and `part_of` has the part of each. Parts that touch only at points count as separate.
    """

    loops: Loops = field(default_factory=lambda: Loops.joined([]))
    part_of: Ints = field(default_factory=lambda: np.zeros(0, np.int64))

    @classmethod
    def from_drawing(cls, drawing: Drawing, rule: str | None = None, tolerance: float | None = None) -> "Region":
        """What a drawing fills. Unfilled closed outlines nest: one inside another is a hole, and doubles count once.

        With a `rule` of the `FILL_RULES`, the closed paths are filled as one by that, however they are painted.
        Curves other than lines and circles are followed within `tolerance`, by default a millionth of the size.
        """
        if not isinstance(drawing, Drawing):
            raise GeometryError(
                f"A region is made from a Drawing, not {type(drawing).__name__}: use Drawing.from_curves"
            )
        if rule is None:
            painting = Painting.of(drawing, tolerance_for(drawing, tolerance))
            return cls.from_loops(*painting.outlines(painting.inks >= 0))
        if rule not in tuple(FILL_RULES):
            raise GeometryError(f"There is no fill rule called {rule!r}: use {', '.join(FILL_RULES)}")
        drawing = chained(drawing)
        loops, _ = paths_of(drawing, drawing.joined(), tolerance_for(drawing, tolerance))
        return cls.from_edges([loops[loops.closed].edges], FILL_RULES[rule])

    @classmethod
    def box(cls, left: float, right: float, low: float, high: float) -> "Region":
        """An axis-aligned rectangle."""
        corners = np.array([left, right, right, left]) + 1j * np.repeat([low, high], 2)
        return cls(Loops(Edges.of(corners, np.roll(corners, -1)), np.array([0, 4])), np.zeros(1, np.int64))

    @classmethod
    def from_edges(cls, operands: Sequence[Edges], keeps: Callable[..., Bools] = FILL_RULES["positive"]) -> "Region":
        """The faces that `keeps` picks, given their winding numbers in each of some sets of closed loops."""
        arrangement = Arrangement.of(Edges.joined(operands))
        weights = np.repeat(np.eye(len(operands), dtype=np.int64), [len(edges) for edges in operands], axis=0)
        kept = keeps(*arrangement.winding_numbers(weights).T)
        return cls.from_loops(*arrangement.outlines(arrangement.connected(kept)))

    @classmethod
    def from_loops(cls, loops: Loops, parts: Ints) -> "Region":
        """From loops that cross nowhere, and a number for the part of each. The largest part comes first."""
        real = ~are_slivers(loops)
        areas = np.bincount(parts[real], loops.areas[real], int(parts.max(initial=0)) + 1)
        # Those that are equal but for rounding go by their places, so that a nudge does not shuffle them.
        places = (loops.sums(loops.edges.middles * loops.edges.lengths) / loops.lengths * _ASKEW).real
        order = np.lexsort(
            (places, _ranks(loops.areas), parts, np.bincount(parts, places)[parts], _ranks(areas)[parts])
        )
        order = order[(real & (areas[parts] > 0))[order]]
        return cls(loops[order].merged(), np.cumsum(np.diff(parts[order], prepend=-1) != 0) - 1)

    def area(self) -> float:
        """The area."""
        return float(self.loops.areas.sum())

    def length(self) -> float:
        """The length of the boundary, with that of the holes."""
        return float(self.loops.lengths.sum())

    def bounds(self) -> tuple[Floats, Floats]:
        """The lowest and the highest corner of the tight box; zeros if the region is empty."""
        return self.loops.edges.bounds()

    @cached_property
    def is_hole(self) -> Bools:
        """Which of the loops run round holes."""
        return np.diff(self.part_of, prepend=-1) == 0

    @property
    def part_count(self) -> int:
        """How many connected parts there are."""
        return int(self.part_of.max(initial=-1)) + 1

    def parts(self) -> list["Region"]:
        """The connected parts, each with its holes, the largest first."""
        firsts = np.searchsorted(self.part_of, np.arange(self.part_count + 1)).tolist()
        return [Region(self.loops[a:b], np.zeros(b - a, np.int64)) for a, b in pairwise(firsts)]

    def keeping(self, wanted: Bools) -> "Region":
        """With only the wanted loops. The caller must also drop every loop that lies inside a dropped one."""
        return Region(self.loops[wanted], numbered(self.part_of[wanted]))

    def to_drawing(self, label: Label | None = None) -> Drawing:
        """The boundary as closed paths of segments and circular arcs. Holes run clockwise."""
        return self.loops.to_drawing([label or Label()])

    def transformed(self, matrix: ArrayLike) -> "Region":
        """The image under an affine 3 × 3 matrix. It is exact unless that turns circles into ellipses."""
        (a, b, x), (c, d, y), _ = matrix = affine_matrix(matrix, "The matrix", (3, 3))
        turn, mirror = complex(a + d, c - b) / 2, complex(a - d, c + b) / 2
        small, scale = sorted([abs(turn), abs(mirror)])
        if small > 1e-6 * scale or not scale:
            return Region.from_drawing(self.to_drawing().transformed(matrix), "evenodd")
        edges, mirrored = self.loops.edges, abs(mirror) > abs(turn)
        starts, ends = (
            (mirror * z.conj() if mirrored else turn * z) + complex(x, y) for z in (edges.starts, edges.ends)
        )
        edges = Edges(
            starts, ends, edges.curvatures / (-scale if mirrored else scale), edges.slack * scale, edges.sources
        )
        return Region(Loops(edges, self.loops.offsets).reversed(mirrored), self.part_of)

    def offset(self, distance: float, join: str = "round") -> "Region":
        """The region grown by a distance, or shrunk by a negative one. `join` is "round", "miter" or "bevel"."""
        distance = float(finite_array(distance, "The distance", ()))
        edges = raw_offset(self.loops.reversed(distance < 0), abs(distance), join)
        return Region.from_edges([edges.flipped(distance < 0)]) if distance else self

    def clip(self, drawing: Drawing, inside: bool = True, tolerance: float | None = None) -> Drawing:
        """The stretches of a drawing's curves that lie in the region or on its edge; or else the others."""
        paths, _ = paths_of(drawing, drawing.joined(), tolerance_for(drawing, tolerance))
        runs = self.clip_runs(paths, inside)
        return runs.to_drawing(drawing.labels, drawing.element_labels[runs.edges.sources[runs.offsets[:-1]]])

    def clip_runs(self, paths: Loops, inside: bool = True, on_edge: bool | None = None) -> Loops:
        """As `clip`, for runs of edges. `on_edge` says whether what lies along the boundary stays."""
        arrangement = Arrangement.of(Edges.joined([paths.edges, self.loops.edges]))
        weights = np.repeat([[0], [1]], [len(paths.edges), len(self.loops.edges)], axis=0)
        sides = (arrangement.winding_numbers(weights)[arrangement.face_of, 0] > 0).reshape(-1, 2) == inside
        wanted = sides.any(axis=1) if (inside if on_edge is None else on_edge) else sides.all(axis=1)
        split = arrangement.noded
        kept = np.flatnonzero((split.owners < len(paths.edges)) & wanted[split.places])
        pieces = split.edges[split.places[kept]].flipped(split.backwards[kept])
        breaks = (np.diff(kept, prepend=-1) > 1) | (np.diff(paths.owners[split.owners[kept]], prepend=-1) != 0)
        return Loops.by_owner(replace(pieces, sources=paths.edges.sources[split.owners[kept]]), np.cumsum(breaks))

    def __bool__(self) -> bool:
        return len(self.loops) > 0

    def __repr__(self) -> str:
        return f"<Region of area {self.area():.6g}: parts {self.part_count:,}, holes {self.is_hole.sum():,}>"

    def __add__(self, other: "Region") -> "Region":
        return self._combined(other, np.logical_or)

    def __sub__(self, other: "Region") -> "Region":
        return self._combined(other, np.greater)

    def __and__(self, other: "Region") -> "Region":
        return self._combined(other, np.logical_and)

    def __xor__(self, other: "Region") -> "Region":
        return self._combined(other, np.logical_xor)

    __or__ = __add__

    def _combined(self, other: "Region", keeps: Callable[[Bools, Bools], Bools]) -> "Region":
        if not isinstance(other, Region):
            return NotImplemented
        return Region.from_edges([self.loops.edges, other.loops.edges], lambda a, b: keeps(a > 0, b > 0))


def _ranks(areas: Floats) -> Ints:
    """Rising numbers for falling areas; equal ones for those within about a part in 100,000."""
    return runs(
        -np.sign(areas) * (1000 + np.log(np.maximum(np.abs(areas), 1e-300))), np.zeros(len(areas), np.int64), 1e-5
    )


def are_slivers(loops: Loops) -> Bools:
    """Which loops are on average thinner than half their slack."""
    return np.abs(loops.areas) <= loops.sums(loops.edges.slack * loops.edges.lengths) / 4
