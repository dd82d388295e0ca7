"""A drawing's paths as DXF entities, in their order. Lines and circular arcs in a row make one polyline."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats, Ints, to_points
from ...curves import arcs as elliptic
from ...curves.arcs import SWEEP, A, B
from ...curves.bspline import chain_knots
from ...planar.drawing import Drawing
from ..text import formatted_blocks, formatted_rows

_CIRCLE = "100\nAcDbCircle\n10\n%r\n20\n%r\n30\n0.0\n40\n%r\n"
_ARC = _CIRCLE + "100\nAcDbArc\n50\n%r\n51\n%r\n"
_UP = "210\n0.0\n220\n0.0\n230\n1.0\n"
_ELLIPSE = "100\nAcDbEllipse\n10\n%r\n20\n%r\n30\n0.0\n11\n%r\n21\n%r\n31\n0.0\n" + _UP + "40\n%r\n41\n%r\n42\n%r\n"
_POINT = "10\n%r\n20\n%r\n30\n0.0\n"
_LINE = "100\nAcDbLine\n" + _POINT + "11\n%r\n21\n%r\n31\n0.0\n"
# Bits of a spline's flags.
_RATIONAL, _PLANAR = 4, 8
# The kinds of run. Segments and circular arcs are both sides of a polyline with bulges.
_BULGED, _ELLIPTIC, _CUBIC, _CURVE = range(4)


class Entity(NamedTuple):
    """An entity's type, the index of its label, and its own tags."""

    kind: str
    label: int
    tags: str


class Contours:
    """A drawing's paths, cut into runs of consecutive elements of one kind and label. Each run becomes one entity."""

    def __init__(self, drawing: Drawing) -> None:
        self._drawing, paths = drawing, drawing.joined()
        self._arcs = elliptic.rounded_to_circles(elliptic.transform(drawing.arcs, np.eye(3)), 1e-11)
        kinds = np.repeat([_BULGED, _ELLIPTIC, _CUBIC, _CURVE], drawing.counts)
        kinds[kinds == _ELLIPTIC] = np.where(self._arcs[:, A] == self._arcs[:, B], _BULGED, _ELLIPTIC)
        self._elements, self._flipped, self._kinds = paths.elements, paths.flipped, kinds[paths.elements]
        labels = drawing.element_labels[paths.elements]
        changes = np.diff([paths.owners, self._kinds, labels], prepend=-1).any(axis=0)
        self._heads = np.flatnonzero(changes | np.isin(self._kinds, (_ELLIPTIC, _CURVE)))
        self._sizes, owners = np.diff(self._heads, append=len(labels)), paths.owners[self._heads]
        self._closed = paths.closed[owners] & (self._sizes == np.diff(paths.offsets)[owners])
        self._labels: list[int] = labels[self._heads].tolist()

    def entities(self, circles: bool = True) -> list[Entity]:
        """The entities for R2010. Without `circles`, a whole circle is a closed polyline as any other contour is."""
        kinds, firsts = self._kinds[self._heads], self._elements[self._heads] - len(self._drawing.segments)
        alone = (self._sizes == 1) & (kinds <= _ELLIPTIC)
        lines, conics = alone & (firsts < 0), alone & (firsts >= 0) & (circles | ~self._closed)
        found = dict(self._lines(np.flatnonzero(lines))) | dict(self._conics(np.flatnonzero(conics), firsts[conics]))
        for run, vertices in self._polylines((kinds == _BULGED) & ~lines & ~conics, "10\n%r\n20\n%r\n"):
            head = f"100\nAcDbPolyline\n90\n{len(vertices)}\n70\n{self._closed[run]:d}\n"
            found[run] = "LWPOLYLINE", head + "".join(vertices)
        found |= {run: ("SPLINE", tags) for run, tags in self._splines(kinds)}
        return [*(Entity(found[run][0], self._labels[run], found[run][1]) for run in sorted(found)), *self._points()]

    def old_entities(self) -> Iterator[Entity]:
        """The entities for R12, for a drawing of lines and circular arcs. There each vertex is an entity too."""
        for run, vertices in self._polylines(np.ones(len(self._heads), bool), _POINT):
            label = self._labels[run]
            yield Entity("POLYLINE", label, f"66\n1\n{_POINT % (0.0, 0.0)}70\n{self._closed[run]:d}\n")
            yield from (Entity("VERTEX", label, tags) for tags in vertices)
            yield Entity("SEQEND", label, "")
        yield from self._points("")

    def _points(self, marker: str = "100\nAcDbPoint\n") -> list[Entity]:
        dots = zip(
            self._drawing.point_labels.tolist(), formatted_rows(marker + _POINT, self._drawing.points), strict=True
        )
        return [Entity("POINT", label, tags) for label, tags in dots]

    def _lines(self, runs: Ints) -> Iterator[tuple[int, tuple[str, str]]]:
        rows = self._drawing.segments[self._elements[self._heads[runs]]]
        rows = np.where(self._flipped[self._heads[runs], None], np.roll(rows, 2, axis=1), rows)
        return ((run, ("LINE", tags)) for run, tags in zip(runs.tolist(), formatted_rows(_LINE, rows), strict=True))

    def _conics(self, runs: Ints, rows: Ints) -> Iterator[tuple[int, tuple[str, str]]]:
        # DXF's arcs all run counter-clockwise.
        arcs = np.where(self._arcs[rows, SWEEP:] < 0, elliptic.reverse(self._arcs[rows]), self._arcs[rows])
        x, y, a, b, rotation, start, sweep = arcs.T
        whole, start = elliptic.is_whole(arcs), start % elliptic.TAU
        angles = np.where(whole, 0, start), np.where(whole, elliptic.TAU, (start + sweep) % elliptic.TAU)
        ratio = np.maximum(b / np.maximum(a, 1e-300), 1e-10)
        # Equal angles would read as a whole ellipse.
        drawn = (a > 0) & (angles[0] != angles[1])
        for kind, chosen, pattern, columns in (
            ("CIRCLE", (a == b) & whole, _CIRCLE, [x, y, a]),
            ("ARC", (a == b) & ~whole, _ARC, [x, y, a, *np.degrees(angles)]),
            ("ELLIPSE", a != b, _ELLIPSE, [x, y, a * np.cos(rotation), a * np.sin(rotation), ratio, *angles]),
        ):
            texts = formatted_rows(pattern, np.column_stack(columns)[chosen & drawn])
            yield from ((run, (kind, tags)) for run, tags in zip(runs[chosen & drawn].tolist(), texts, strict=True))

    def _polylines(self, wanted: Bools, pattern: str) -> Iterator[tuple[int, list[str]]]:
        """Each run, and the tags of its vertices. A bulge is the tangent of a quarter of the turn to the next one."""
        runs = np.repeat(np.arange(len(self._heads)), self._sizes)
        entries = np.flatnonzero(wanted[runs])
        rows, owners = self._sides(entries)
        runs = runs[entries[owners]]
        lasts = np.flatnonzero((np.diff(runs, append=-1) != 0) & ~self._closed[runs])
        vertices = np.insert(rows[:, [0, 1, 4]], lasts + 1, rows[lasts, 2:] * [1, 1, 0], axis=0)
        runs, texts = (
            np.insert(runs, lasts + 1, runs[lasts]),
            np.array(formatted_rows(pattern, vertices[:, :2]), object),
        )
        curved = np.flatnonzero(vertices[:, 2])
        texts[curved] += np.array(formatted_rows("42\n%r\n", np.tan(vertices[curved, 2] / 4)), object)
        firsts, listed = np.flatnonzero(np.diff(runs, prepend=-1, append=-2)).tolist(), texts.tolist()
        return ((int(runs[first]), listed[first:end]) for first, end in pairwise(firsts))

    def _sides(self, entries: Ints) -> tuple[Floats, Ints]:
        """The start, the end and the turn of each side along some entries of the paths, and the entry of each."""
        elements, flipped, segments = self._elements[entries], self._flipped[entries, None], self._drawing.segments
        straight, curved = np.flatnonzero(elements < len(segments)), np.flatnonzero(elements >= len(segments))
        lines, arcs = segments[elements[straight]], self._arcs[elements[curved] - len(segments)]
        lines = np.where(flipped[straight], np.roll(lines, 2, axis=1), lines)
        arcs = np.where(flipped[curved], elliptic.reverse(arcs), arcs)
        # Towards a whole turn the bulge grows without bound.
        arcs, owners = elliptic.divide(arcs, 1 + (np.abs(arcs[:, SWEEP]) > np.pi + 1e-6))
        bulged = np.column_stack([*map(to_points, elliptic.ends(arcs)), arcs[:, SWEEP]])
        owners = np.append(straight, curved[owners])
        order = np.argsort(owners, kind="stable")
        return np.concatenate([np.pad(lines, [(0, 0), (0, 1)]), bulged])[order], owners[order]

    def _splines(self, kinds: Ints) -> Iterator[tuple[int, str]]:
        drawing, (_, first_cubic, first_curve, _) = self._drawing, np.cumsum(self._drawing.counts)
        entries = np.flatnonzero(self._kinds == _CUBIC)
        cubics = drawing.cubics[self._elements[entries] - first_cubic]
        cubics = np.where(self._flipped[entries, None, None], cubics[:, ::-1], cubics)
        runs = np.flatnonzero(kinds == _CUBIC)
        for run, (first, end) in zip(runs.tolist(), pairwise([0, *np.cumsum(self._sizes[runs]).tolist()]), strict=True):
            points = np.concatenate([cubics[first, :1], cubics[first:end, 1:].reshape(-1, 2)])
            yield run, _spline_tags(points, 3, chain_knots(np.arange(end - first + 1.0), 3), np.ones(0))
        for run in np.flatnonzero(kinds == _CURVE).tolist():
            curve = drawing.curves[self._elements[self._heads[run]] - first_curve]
            # Many programs misread a spline that does not start and end at its end points.
            if (curve.knots[0], curve.knots[-1]) != curve.domain:
                curve = curve.clamped()
            weights = curve.weights if np.ptp(curve.weights) else np.ones(0)
            yield run, _spline_tags(curve.points, curve.degree, curve.knots, weights)


def _spline_tags(points: Floats, degree: int, knots: Floats, weights: Floats) -> str:
    # A closed spline is not flagged so: some programs would then wrap its points and ignore its knots.
    flags = _PLANAR + _RATIONAL * bool(len(weights))
    head = f"100\nAcDbSpline\n{_UP}70\n{flags}\n71\n{degree}\n72\n{len(knots)}\n73\n{len(points)}\n74\n0\n"
    lists = ("40\n%r\n", knots), ("41\n%r\n", weights), (_POINT, points)
    return head + "".join(text for pattern, rows in lists for text in formatted_blocks(pattern, rows))
