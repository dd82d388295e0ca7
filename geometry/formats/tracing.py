"""Collecting a file's paths as a reader meets them, and placing them all at once.

What a file defines once and uses often (an SVG symbol, a DXF block) is traced once, as a `Part`. Its uses are
counted before any is made, so references that expand past the limit cost nothing.
"""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints, apply_matrix, finite_array, ragged, to_complex
from ..base.errors import GeometryError
from ..base.limits import MAX_CLIPPINGS, MAX_ELEMENTS, MAX_NESTING, MAX_SAMPLES, check_limit
from ..curves import arcs as elliptic
from ..curves.curve import NurbsCurve
from ..planar.drawing import Drawing, Label
from ..planar.paths import STROKED, Paths
from .affine import IDENTITY, Affine

SEGMENT, ARC, CUBIC, CURVE, POINT = range(5)
# A definition is traced again for each colour and layer that it inherits, so readers bound their visits too.
SPARE_VISITS, VISITS_PER_ELEMENT = 100_000, 10
TOO_MANY_VISITS = "The references expand past the limit, in too many different styles: use fewer copies or styles"
_REMEDY = "use a drawing with fewer copies"


@dataclass(eq=False)
class Part:
    """Paths and uses of other parts. `size` and `skipped` count those of the uses too.

    A use has a frame, and the number of elements that are drawn before it.
    """

    index: int
    size: int = 0
    depth: int = 0
    uses: dict["Part", tuple[list[Affine], list[int]]] = field(default_factory=dict)
    spans: list[tuple[Hashable, Affine, int, int]] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)


class Span(NamedTuple):
    """The paths and the points of a drawing that were marked with a key, and the mark's frame as a 3 × 3 matrix."""

    key: Hashable
    matrix: Floats
    paths: slice
    points: slice


class Tracer:
    """Takes elements in the coordinates of `frame`, and links them into paths that carry `label` and `paint`.

    Consecutive paths with the same `shape` are filled as one. A reader sets it to `size` when a new shape starts.
    """

    def __init__(self) -> None:
        self.frame, self.label = IDENTITY, ("", "")
        self.paint, self.shape = STROKED, 0
        self.spans: list[Span] = []
        self._part = Part(0)
        self._finished: list[Part] = []
        self._known: dict[Hashable, Part] = {}
        self._open: list[Hashable] = []
        self._labels: dict[tuple[str, str], int] = {}
        self._splines: list[tuple[Floats, int, Any, Any]] = []
        self._kinds = bytearray()
        self._numbers: list[list[float]] = [[], [], [], [], []]
        self._frames: list[Affine] = []
        # Per path: its number of elements, closed, label, frame, part, elements before it in the part, paint, shape.
        self._paths: list[tuple[int, bool, int, int, int, int, int, int]] = []
        self._taken = 0

    @property
    def size(self) -> int:
        """How many elements the current part has so far."""
        return self._part.size

    def mark(self, key: Hashable, frame: Affine, since: int) -> None:
        """Mark what was drawn since an earlier `size`. Once the drawing is made, `spans` says where that went."""
        if self._part.size > since:
            self._part.spans.append((key, frame, since, self._part.size))

    def segment(self, x0: float, y0: float, x1: float, y1: float) -> None:
        """A straight element, unless it has no length."""
        if x0 != x1 or y0 != y1:
            self._kinds.append(SEGMENT)
            self._numbers[SEGMENT] += x0, y0, x1, y1

    def arc(self, centre: complex, u: complex, v: complex, start: float, sweep: float) -> None:
        """The arc centre + u·cos t + v·sin t."""
        self._kinds.append(ARC)
        self._numbers[ARC] += centre.real, centre.imag, u.real, u.imag, v.real, v.imag, start, sweep

    def cubic(self, *points: float) -> None:
        """A cubic Bézier from eight numbers, unless its points coincide."""
        if points[:6] != points[2:]:
            self._kinds.append(CUBIC)
            self._numbers[CUBIC] += points

    def spline(self, points: Floats, degree: int, knots: Any, weights: Any) -> None:
        """A plane spline, as `NurbsCurve` takes it; it is checked when it is placed."""
        self._kinds.append(CURVE)
        self._splines.append((points, degree, knots, weights))

    def point(self, x: float, y: float) -> None:
        """A point on its own, between paths."""
        self._kinds.append(POINT)
        self._numbers[POINT] += x, y
        self.end_path()

    def end_path(self, closed: bool = False) -> bool:
        """Make a path of the elements since the last one, and say whether there were any."""
        count = len(self._kinds) - self._taken
        if count:
            if not self._frames or self._frames[-1] is not self.frame:
                self._frames.append(self.frame)
            label = self._labels.setdefault(self.label, len(self._labels))
            part = self._part
            self._paths.append(
                (count, closed, label, len(self._frames) - 1, part.index, part.size, self.paint, self.shape)
            )
            self._taken += count
            part.size += count
            if self._taken > MAX_ELEMENTS:
                raise GeometryError(f"There are more than {MAX_ELEMENTS:,} elements, the limit: split the drawing")
        return count > 0

    def skip(self, kind: str, count: int = 1) -> None:
        """Count something that is left out; `kind` is a plural noun."""
        if count:
            self._part.skipped[kind] += count

    def part(self, name: str, variant: Hashable, trace: Callable[[], None]) -> Part:
        """What `trace` draws for the definition `name`. It runs once for each `variant`, such as a colour."""
        if name in self._open:
            loop = " → ".join(repr(n) for n in [*self._open[self._open.index(name) :], name])
            raise GeometryError(f"The references form a loop ({loop}): remove one of them")
        part = self._known.get((name, variant))
        if len(self._open) + (part.depth if part else 0) >= MAX_NESTING:
            raise GeometryError(f"References are nested deeper than the limit of {MAX_NESTING}: flatten some of them")
        if part is None:
            outer, part = self._part, Part(len(self._known) + 1)
            self._part = self._known[name, variant] = part
            self._open.append(name)
            trace()
            self._open.pop()
            self._part = outer
            self._finished.append(part)
        return part

    def place(self, part: Part, count: int, frames: Callable[[], Sequence[Affine]]) -> None:
        """Use a part `count` times, at the `frames`, which are only asked for if that is within the limit."""
        outer, before = self._part, self._part.size
        outer.size += count * part.size
        outer.depth = max(outer.depth, part.depth + 1)
        for kind, each in part.skipped.items():
            outer.skipped[kind] += count * each
        if (most := max(outer.size, sum(outer.skipped.values()))) > MAX_ELEMENTS:
            check_limit(most, MAX_ELEMENTS, "elements or more when the references are expanded", _REMEDY)
        if part.size:
            places, firsts = outer.uses.setdefault(part, ([], []))
            places += frames()
            firsts += range(before, outer.size, part.size)

    def drawing(self) -> Drawing:
        """Everything traced, with each use of a part in its place."""
        check_limit(self._part.size, MAX_ELEMENTS, "elements", _REMEDY)
        rows = np.fromiter(chain.from_iterable(self._paths), np.int64, 8 * len(self._paths))
        counts, closed, labels, frames, parts, starts, paints, shapes = rows.reshape(-1, 8).T
        with np.errstate(all="ignore"):
            worlds, preceding, firsts, uses = self._placements(set(parts.tolist()))
            paths, copy = ragged(uses[parts])
            copy += firsts[parts[paths]]
            order = np.argsort(preceding[copy] + starts[paths], kind="stable")
            paths, copy = paths[order], copy[order]
            maps = worlds[copy] @ _matrices(self._frames)[frames[paths]]
            maps = finite_array(maps, "Transforms")
            owners, place = ragged(counts[paths])
            sources = (np.cumsum(counts) - counts)[paths[owners]] + place
            all_kinds = np.frombuffer(self._kinds, np.uint8)
            kinds, rows = all_kinds[sources], (_ranks(all_kinds) - _firsts(all_kinds)[all_kinds])[sources]
            segments, arcs, cubics, curves, points = (
                self._placed(kind, rows[kinds == kind], maps[owners[kinds == kind]]) for kind in range(5)
            )
        ranks, drawn = _ranks(kinds), np.ones(len(paths), bool)
        drawn[owners[kinds == POINT]] = False
        ranked_labels = np.empty(len(kinds), np.int64)
        ranked_labels[ranks] = labels[paths[owners]]
        elements, offsets = ranks[kinds != POINT], np.concatenate([[0], np.cumsum(counts[paths[drawn]])])
        starts, painted = preceding[copy] + starts[paths], paths[drawn]
        self.spans = list(self._placed_spans(worlds, preceding, firsts, uses, starts[drawn], starts[~drawn]))
        paint = (paints[painted], preceding[copy[drawn]] + shapes[painted]) if (paints != STROKED).any() else ()
        return Drawing.from_arrays(
            segments,
            arcs,
            cubics,
            curves,
            points,
            labels=[Label(*label) for label in self._labels] or [Label()],
            element_labels=ranked_labels[: len(elements)],
            point_labels=ranked_labels[len(elements) :],
            paths=Paths(elements, np.zeros(len(elements), bool), offsets, closed[painted] > 0, *paint),
            skipped=dict(self._part.skipped),
        )

    def _placements(self, wanted: set[int]) -> tuple[Floats, Ints, Ints, Ints]:
        """Expand the uses of the `wanted` parts and of those with marks.

        Returns each use's matrix and the number of elements drawn before it; then, by a part's index, its first use
        and its number of uses.
        """
        pending: dict[Part, list[tuple[Floats, Ints]]] = {self._part: [(np.eye(3)[None], np.zeros(1, np.int64))]}
        found, work = [(np.empty((0, 3, 3)), np.zeros(0, np.int64))] * (len(self._finished) + 1), 0
        # A part is finished after all those that it uses, so backwards it comes before them.
        for part in [self._part, *reversed(self._finished)]:
            if part in pending:
                worlds, preceding = map(np.concatenate, zip(*pending.pop(part), strict=True))
                if part.index in wanted or part.spans:
                    found[part.index] = worlds, preceding
                for inner, (frames, firsts) in part.uses.items():
                    work += len(worlds) * len(frames)
                    check_limit(work, MAX_SAMPLES, "uses of references", _REMEDY)
                    placed = (worlds[:, None] @ _matrices(frames)).reshape(-1, 3, 3)
                    pending.setdefault(inner, []).append((placed, np.add.outer(preceding, firsts).ravel()))
        uses = np.array([len(worlds) for worlds, _ in found])
        worlds, preceding = map(np.concatenate, zip(*found, strict=True))
        return worlds, preceding, np.cumsum(uses) - uses, uses

    def _placed_spans(
        self, worlds: Floats, preceding: Ints, firsts: Ints, uses: Ints, paths: Ints, points: Ints
    ) -> Iterator[Span]:
        """The span of each mark at each use. `paths` and `points` hold the number of elements drawn before each."""
        marked = [part for part in (*self._finished, self._part) if part.spans]
        check_limit(sum(len(part.spans) * uses[part.index] for part in marked), MAX_CLIPPINGS, "clippings", _REMEDY)
        for part in marked:
            keys, frames, *ends = zip(*part.spans, strict=True)
            for use in range(firsts[part.index], firsts[part.index] + uses[part.index]):
                ranges = (
                    np.searchsorted(rows, preceding[use] + np.transpose(ends)).tolist() for rows in (paths, points)
                )
                for key, matrix, own, dots in zip(keys, worlds[use] @ _matrices(frames), *ranges, strict=True):
                    yield Span(key, matrix, slice(*own), slice(*dots))

    def _placed(self, kind: int, rows: Ints, maps: Floats) -> Any:
        if kind == CURVE:
            return self._placed_splines(rows, maps)
        pairs = {SEGMENT: 2, ARC: 4, CUBIC: 4, POINT: 1}[kind]
        local = finite_array(self._numbers[kind], "Coordinates").reshape(-1, pairs, 2)[rows]
        points: Any = local[..., :1] * maps[:, None, :2, 0] + local[..., 1:] * maps[:, None, :2, 1]
        if kind != ARC:
            points += maps[:, None, :2, 2]
            return points if kind == CUBIC else points.reshape(-1, 2 * pairs)
        centre, u, v, _ = to_complex(points).T
        arcs = elliptic.from_conjugate_form(centre + to_complex(maps[:, :2, 2]), u, v, local[:, 3, 0], local[:, 3, 1])
        return elliptic.rounded_to_circles(arcs, 1e-13)

    def _placed_splines(self, rows: Ints, maps: Floats) -> list[NurbsCurve]:
        sizes = np.array([len(points) for points, *_ in self._splines], np.int64)
        check_limit(sizes[rows].sum(), MAX_ELEMENTS, "control points of splines", _REMEDY)
        splines = zip((self._splines[row] for row in rows.tolist()), maps, strict=True)
        try:
            return [
                NurbsCurve(apply_matrix(m, points), p, knots, weights) for (points, p, knots, weights), m in splines
            ]
        except GeometryError as error:
            raise GeometryError(f"A spline is faulty. {error}") from None


def finite(number: float) -> float:
    """`number`, refused if it is NaN or infinite."""
    if not math.isfinite(number):
        raise GeometryError(f"A number is {number}: remove NaN, infinite and huge values")
    return number


def _matrices(frames: Sequence[Affine]) -> Floats:
    matrices = np.zeros((len(frames), 3, 3))
    matrices[:, :2], matrices[:, 2, 2] = np.array(frames).reshape(-1, 3, 2).transpose(0, 2, 1), 1
    return matrices


def _ranks(kinds: np.ndarray) -> Ints:
    """Each element's number when they are sorted by kind."""
    ranks = np.empty(len(kinds), np.int64)
    ranks[np.argsort(kinds, kind="stable")] = np.arange(len(kinds))
    return ranks


def _firsts(kinds: np.ndarray) -> Ints:
    counts = np.bincount(kinds, minlength=5)
    return np.cumsum(counts) - counts
