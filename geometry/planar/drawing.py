"""The plane drawing that files, shape rules, ornaments and the scene hand to each other."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np

from ..base.arrays import (
    Bools,
    Complexes,
    Floats,
    Ints,
    affine_matrix,
    apply_matrix,
    finite_array,
    freeze_arrays,
    to_complex,
)
from ..base.errors import GeometryError
from ..base.limits import MAX_ELEMENTS, check_limit
from ..curves import arcs as elliptic
from ..curves import bezier, bspline
from ..curves.arcs import START, SWEEP
from ..curves.chains import Chains, chains_of_curves
from ..curves.curve import NurbsCurve
from .paths import FILLED, Paths, join
from .recognition.exact import sorted_chains


@dataclass(frozen=True, order=True)
class Label:
    """What tells elements apart besides their form: a layer's name and a colour as "#rrggbb". Either may be empty."""

    layer: str = ""
    color: str = ""


@dataclass(frozen=True, eq=False)
class Drawing:
    """Immutable elements as drawn, with y up: nothing is merged, and overlaps count each time.

    Elements are numbered segments first, then arcs, cubics and curves. `element_labels` and `point_labels` index
    `labels`. `paths` says how the elements were strung together, where that is known, and holds each of them once.
    `skipped` counts, by kind, what a reader left out.
    """

    segments: Floats
    arcs: Floats
    cubics: Floats
    curves: tuple[NurbsCurve, ...]
    points: Floats
    labels: tuple[Label, ...]
    element_labels: Ints
    point_labels: Ints
    paths: Paths | None = None
    skipped: Mapping[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        freeze_arrays(self)

    @classmethod
    def from_arrays(
        cls,
        segments: Any = (),
        arcs: Any = (),
        cubics: Any = (),
        curves: Iterable[NurbsCurve] = (),
        points: Any = (),
        labels: Sequence[Label] = (Label(),),
        element_labels: Any = 0,
        point_labels: Any = 0,
        paths: Paths | None = None,
        skipped: Mapping[str, int] | None = None,
    ) -> "Drawing":
        """From segments (n, 4), arcs (m, 7), cubic Béziers (k, 4, 2), plane curves and points (p, 2)."""
        segments, arcs = finite_array(segments, "Segments", (None, 4)), finite_array(arcs, "Arcs", (None, 7))
        cubics, points = finite_array(cubics, "Cubics", (None, 4, 2)), finite_array(points, "Points", (None, 2))
        curves = _plane_curves(curves)
        count = len(segments) + len(arcs) + len(cubics) + len(curves)
        check_limit(count + len(points), MAX_ELEMENTS, "elements", "use a smaller drawing")
        labels = tuple(labels) or (Label(),)
        of_elements = _label_numbers(element_labels, count, len(labels), "element")
        of_points = _label_numbers(point_labels, len(points), len(labels), "point")
        return cls(segments, arcs, cubics, curves, points, labels, of_elements, of_points, paths, skipped or {})

    @classmethod
    def from_curves(cls, curves: Iterable[NurbsCurve], label: Label = Label()) -> "Drawing":
        """One path per plane curve. Pieces that are segments, arcs or plain cubics become those."""
        curves = _plane_curves(curves)
        noise = 1e-15 * max((np.abs(curve.points).max() for curve in curves), default=0)
        return drawing_of_chains(chains_of_curves(curves), [label], np.zeros(len(curves), np.int64), noise)[0]

    @classmethod
    def combined(cls, drawings: Sequence["Drawing"]) -> "Drawing":
        """All the drawings in one. Paths are kept if any of them knows its own."""
        if len(drawings) < 2:
            return drawings[0] if drawings else cls.from_arrays()
        table: dict[Label, int] = {}
        maps = [np.array([table.setdefault(label, len(table)) for label in d.labels], np.int64) for d in drawings]
        kinds = np.concatenate([np.repeat(np.arange(4), d.counts) for d in drawings])
        order = np.argsort(kinds, kind="stable")
        skipped: dict[str, int] = {}
        for kind, count in (item for d in drawings for item in d.skipped.items()):
            skipped[kind] = skipped.get(kind, 0) + count
        paths = None
        if any(d.paths is not None for d in drawings):
            parts, firsts = [d.joined() for d in drawings], np.cumsum([0, *map(len, drawings)])[:-1]
            paths = Paths(
                np.argsort(order)[np.concatenate([p.elements + n for p, n in zip(parts, firsts, strict=True)])],
                np.concatenate([p.flipped for p in parts]),
                np.concatenate([[0], *(p.offsets[1:] + n for p, n in zip(parts, firsts, strict=True))]),
                np.concatenate([p.closed for p in parts]),
            )
            if any(p.paints is not None for p in parts):
                paints, shapes = zip(*(p.paint for p in parts), strict=True)
                below = np.cumsum([0, *(numbers.max(initial=0) + 1 for numbers in shapes)])[:-1]
                on_top = np.concatenate(shapes) + np.repeat(below, [len(p) for p in parts])
                paths = replace(paths, paints=np.concatenate(paints), shapes=on_top)
        return cls.from_arrays(
            np.concatenate([d.segments for d in drawings]),
            np.concatenate([d.arcs for d in drawings]),
            np.concatenate([d.cubics for d in drawings]),
            [curve for d in drawings for curve in d.curves],
            np.concatenate([d.points for d in drawings]),
            list(table),
            np.concatenate([m[d.element_labels] for m, d in zip(maps, drawings, strict=True)])[order],
            np.concatenate([m[d.point_labels] for m, d in zip(maps, drawings, strict=True)]),
            paths,
            skipped,
        )

    @property
    def counts(self) -> tuple[int, int, int, int]:
        """How many segments, arcs, cubics and curves there are."""
        return len(self.segments), len(self.arcs), len(self.cubics), len(self.curves)

    def __len__(self) -> int:
        return sum(self.counts)

    @property
    def has_fills(self) -> bool:
        """Whether its file says that any path is filled."""
        return self.paths is not None and bool(self.paths.painted(FILLED).any())

    def labelled(self, label: Label) -> "Drawing":
        """The same drawing with one label on everything."""
        return replace(
            self, labels=(label,), element_labels=self.element_labels * 0, point_labels=self.point_labels * 0
        )

    def keeping(self, wanted: Bools, points: Bools | bool = False) -> "Drawing":
        """The wanted elements, without paths, and the wanted points."""
        segments, arcs, cubics, curves = np.split(wanted, np.cumsum(self.counts)[:3])
        points = np.broadcast_to(points, len(self.points))
        kinds = self.segments[segments], self.arcs[arcs], self.cubics[cubics], compress(self.curves, curves)
        labels = self.element_labels[wanted], self.point_labels[points]
        return Drawing.from_arrays(*kinds, self.points[points], self.labels, *labels, skipped=self.skipped)

    def of_paths(self, which: Ints, points: Bools | bool = False) -> "Drawing":
        """Some of the paths, in the given order and strung together as they were, and the wanted points."""
        paths, wanted = self.joined().taken(which), np.zeros(len(self), bool)
        wanted[paths.elements] = True
        paths = replace(paths, elements=(np.cumsum(wanted) - 1)[paths.elements])
        return replace(self.keeping(wanted, points), paths=paths)

    def transformed(self, matrix: Any) -> "Drawing":
        """The image under an affine 3 × 3 matrix."""
        matrix = affine_matrix(matrix, "The matrix", (3, 3))
        return replace(
            self,
            segments=apply_matrix(matrix, self.segments.reshape(-1, 2)).reshape(-1, 4),
            arcs=elliptic.transform(self.arcs, matrix),
            cubics=apply_matrix(matrix, self.cubics),
            curves=tuple(curve.transformed(matrix) for curve in self.curves),
            points=apply_matrix(matrix, self.points),
        )

    def bounds(self) -> tuple[Floats, Floats]:
        """The lowest and the highest corner of the tight box round everything; zeros if there is nothing."""
        corners = [self.segments.reshape(-1, 2), elliptic.boxes(self.arcs).reshape(-1, 2), self.points]
        corners += [np.array(bezier.bounds(pieces)) for pieces in self._free_pieces()]
        points = np.concatenate(corners)
        return (points.min(axis=0), points.max(axis=0)) if len(points) else (np.zeros(2), np.zeros(2))

    def labels_of(self, paths: Paths) -> Ints:
        """The number of each path's label, which is that of its first element."""
        return self.element_labels[paths.elements[paths.offsets[:-1]]]

    def path_boxes(self) -> Floats:
        """A box round each path, as rows of x0, y0, x1, y1. That of a spline holds its control points."""
        hulls = [
            np.hstack([rows.min(axis=1), rows.max(axis=1)]) for rows in (self.segments.reshape(-1, 2, 2), self.cubics)
        ]
        curves = np.reshape([(curve.points.min(axis=0), curve.points.max(axis=0)) for curve in self.curves], (-1, 4))
        paths = self.joined()
        boxes = np.concatenate([hulls[0], elliptic.boxes(self.arcs), hulls[1], curves])[paths.elements]
        firsts = paths.offsets[:-1]
        return np.hstack([np.minimum.reduceat(boxes[:, :2], firsts), np.maximum.reduceat(boxes[:, 2:], firsts)])

    def size(self) -> float:
        """The diagonal of the box."""
        low, high = self.bounds()
        return float(np.linalg.norm(high - low))

    def length(self) -> float:
        """The sum of the elements' lengths."""
        straight = np.linalg.norm(self.segments[:, 2:] - self.segments[:, :2], axis=1).sum()
        free = sum(bezier.lengths(pieces).sum() for pieces in self._free_pieces())
        return float(straight + elliptic.lengths(self.arcs).sum() + free)

    def tips(self) -> Complexes:
        """Four rows: each element's start, its end, and its unit tangents at both."""
        arcs, sense = self.arcs, np.sign(self.arcs[:, SWEEP])
        velocities = [sense * elliptic.velocities_at(arcs, arcs[:, START] + share * arcs[:, SWEEP]) for share in (0, 1)]
        rows = [
            _ends_and_tangents(self.segments.reshape(-1, 2, 2)),
            np.array([*elliptic.ends(arcs), *(v / np.maximum(np.abs(v), 1e-300) for v in velocities)]),
            _ends_and_tangents(self.cubics),
            _ends_and_tangents(_end_legs(self.curves)),
        ]
        return np.concatenate(rows, axis=1)

    def joined(self, gap: float | None = None) -> Paths:
        """The elements as continuous paths: those drawn, or else by joining ends within `gap` (1e-9 of the size)."""
        if self.paths is not None:
            return self.paths
        starts, ends, leaving, arriving = self.tips()
        if gap is None:
            gap = 1e-9 * self.size() + 1e-15 * np.abs(starts).max(initial=0)
        return join(starts, ends, leaving, arriving, self.element_labels, gap)

    def _free_pieces(self) -> list[Floats]:
        """The cubics and the curves as homogeneous Bézier pieces, one array per degree."""
        by_degree = {3: [bezier.homogeneous(self.cubics)]} if len(self.cubics) else {}
        for curve in self.curves:
            by_degree.setdefault(curve.degree, []).append(curve.pieces)
        return [np.concatenate(group) for group in by_degree.values()]


def drawing_of_chains(
    groups: Iterable[Chains], labels: Sequence[Label], label_of_id: Ints, noise: float
) -> tuple[Drawing, Ints]:
    """Plane chains as a drawing with one path each, and the paths' ids, which ascend.

    A piece that is a segment, an arc of a circle or an ellipse, or a plain cubic, to within `noise`, becomes one.
    """
    found = sorted_chains(groups, noise)
    elements = found.segments, found.arcs, found.cubics, found.curves
    return Drawing.from_arrays(*elements, (), labels, label_of_id[found.element_ids], paths=found.paths), found.path_ids


def _label_numbers(given: object, count: int, labels: int, what: str) -> Ints:
    """The number of a label for each of `count` elements or points, from one for all or one for each."""
    numbers = finite_array(given, f"The {what}s' labels")
    if numbers.shape not in ((), (1,), (count,)):
        raise GeometryError(f"There are {numbers.size:,} labels for {count:,} {what}s: give one for each, or for all")
    numbers = np.broadcast_to(numbers, count) if count else np.zeros(0)
    if not ((numbers >= 0) & (numbers < labels) & (numbers == np.floor(numbers))).all():
        raise GeometryError(f"The numbers of labels must be from 0 to {labels - 1}, and whole")
    return numbers.astype(np.int64)


def _end_legs(curves: Sequence[NurbsCurve]) -> Floats:
    """The first three and the last three control points of each curve, once it is clamped: (n, 6, 2)."""
    legs = np.empty((len(curves), 6, 2))
    alike: dict[tuple[int, bytes], list[int]] = {}
    for number, curve in enumerate(curves):
        alike.setdefault((curve.degree, curve.knots.tobytes()), []).append(number)
    for numbers in alike.values():
        first = curves[numbers[0]]
        points = np.array([curves[k].points for k in numbers]).swapaxes(0, 1)
        if (first.knots[0], first.knots[-1]) != first.domain:
            coefficients = bezier.homogeneous(points, np.array([curves[k].weights for k in numbers]).T)
            pieces = bspline.bezier_pieces(first.knots, first.degree, coefficients.reshape(len(points), -1))
            points = bezier.project(pieces.reshape(-1, len(numbers), 3))
        legs[numbers] = points.take([0, 1, 2, *range(len(points) - 3, len(points))], 0, mode="clip").swapaxes(0, 1)
    return legs


def _ends_and_tangents(points: Floats) -> Complexes:
    return to_complex(np.array([points[:, 0], points[:, -1], *bezier.end_tangents(points)]))


def _plane_curves(curves: Iterable[NurbsCurve]) -> tuple[NurbsCurve, ...]:
    curves = tuple(curves)
    if any(curve.dimension != 2 for curve in curves):
        raise GeometryError("A drawing holds plane curves: give their points two coordinates")
    return curves
