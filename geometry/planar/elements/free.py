"""The curves of a shape that are neither straight nor elliptic. Here they are compared only as wholes."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Floats, Ints, apply_matrix, to_complex
from ...curves import bezier
from ...curves.chains import curve_of
from ...curves.curve import NurbsCurve
from ..conic_meetings import WEIGHT
from ..spatial import Index, boxes_round
from ..tolerance import Tolerance
from .open_conics import OpenConics


@dataclass(frozen=True, eq=False)
class FreeCurves:
    """Cubic Béziers, (k, 4, 2), and other curves, with the numbers of their labels in that order."""

    cubics: Floats
    curves: tuple[NurbsCurve, ...]
    labels: Ints

    def __len__(self) -> int:
        return len(self.labels)

    def take(self, keep: Bools) -> "FreeCurves":
        count = len(self.cubics)
        curves = tuple(curve for curve, kept in zip(self.curves, keep[count:], strict=True) if kept)
        return FreeCurves(self.cubics[keep[:count]], curves, self.labels[keep])

    def with_labels(self, labels: Ints) -> "FreeCurves":
        return FreeCurves(self.cubics, self.curves, labels)

    def plus(self, *others: "FreeCurves") -> "FreeCurves":
        every = (self, *others)
        labels = [f.labels[: len(f.cubics)] for f in every] + [f.labels[len(f.cubics) :] for f in every]
        curves = tuple(curve for free in every for curve in free.curves)
        return FreeCurves(np.concatenate([free.cubics for free in every]), curves, np.concatenate(labels))

    def placed(self, matrices: Floats) -> "FreeCurves":
        """The images under (k, 3, 3) matrices: all the cubics, one matrix after another, and then the curves."""
        cubics = apply_matrix(matrices, self.cubics.reshape(-1, 2)).reshape(-1, 4, 2)
        curves = [
            curve.with_points(apply_matrix(matrix, curve.points))
            for matrix in (matrices if self.curves else ())
            for curve in self.curves
        ]
        labels = [np.tile(part, len(matrices)) for part in np.split(self.labels, [len(self.cubics)])]
        return FreeCurves(cubics, tuple(curves), np.concatenate(labels))

    def conics(self, relative: float) -> tuple[OpenConics, Ints]:
        """The pieces of the curves that are all parabolas and hyperbolas, with their labels; and the curve of each."""
        count, quadratics = len(self.cubics), [k for k, curve in enumerate(self.curves) if curve.degree == 2]
        batches = [(bezier.homogeneous(self.cubics), np.arange(count))]
        if quadratics:
            pieces = [self.curves[k].pieces for k in quadratics]
            batches.append((np.concatenate(pieces), count + np.repeat(quadratics, list(map(len, pieces)))))
        found = []
        for rows, owners in batches:
            noise = min(5e-4 * relative, 1e-7) * float(np.abs(bezier.project(rows)).max(initial=0))
            arcs = OpenConics.among(rows, noise)
            whole = np.bincount(owners[arcs.labels], minlength=len(self)) == np.bincount(owners, minlength=len(self))
            found.append(arcs.with_labels(owners[arcs.labels]).take(whole[owners[arcs.labels]]))
        arcs = found[0].plus(*found[1:])
        return arcs.with_labels(self.labels[arcs.labels]), arcs.labels

    def with_conics(self, arcs: OpenConics, gone: Ints) -> "FreeCurves":
        """With arcs in place of some of the curves. A parabola becomes a cubic, which holds it exactly."""
        parabolic = arcs.rows[:, WEIGHT] <= 1 + 1e-12
        cubics = bezier.project(bezier.elevate(arcs.take(parabolic).pieces, 3))
        curves = tuple(curve_of(piece[None]) for piece in arcs.take(~parabolic).pieces)
        new = FreeCurves(cubics, curves, np.append(arcs.labels[parabolic], arcs.labels[~parabolic]))
        return self.take(~np.isin(np.arange(len(self)), gone)).plus(new)

    def originals(self, tolerance: Tolerance) -> Ints:
        """For each curve, the first one of its label with the same control points, run either way."""
        result = np.arange(len(self))
        for members, points, form in self._families():
            slack = tolerance.slack(np.abs(points - points[:, :1]).max(axis=1))
            middles = points.mean(axis=1)
            index = Index(boxes_round(middles, 0.0))
            for one, other, _ in index.near(boxes_round(middles, slack)):
                keep = (other < one) & (self.labels[members[one]] == self.labels[members[other]])
                one, other = one[keep], other[keep]
                for way, step in enumerate((1, -1)):
                    same = np.abs(points[one] - points[other, ::step]).max(axis=1) <= slack[one]
                    same &= np.abs(form[one, 0] - form[other, way]).max(axis=1) <= tolerance.share
                    np.minimum.at(result, members[one[same]], members[other[same]])
        return result

    def among(self, others: "FreeCurves", tolerance: Tolerance) -> Bools:
        """Which of these curves the others hold too."""
        if not len(self) or not len(others):
            return np.zeros(len(self), bool)
        theirs = np.repeat(
            [True, False] * 2, [len(others.cubics), len(self.cubics), len(others.curves), len(self.curves)]
        )
        return theirs[others.plus(self).originals(tolerance)][~theirs]

    def _families(self) -> Iterable[tuple[Ints, np.ndarray, Floats]]:
        """Curves of one degree and count: their numbers, control points, and weights and knots run both ways."""
        count = len(self.cubics)
        if count > 1:
            yield np.arange(count), to_complex(self.cubics), np.zeros((count, 2, 1))
        families: dict[tuple[int, int], list[int]] = {}
        for number, curve in enumerate(self.curves):
            families.setdefault((curve.degree, len(curve.points)), []).append(number)
        for numbers in (numbers for numbers in families.values() if len(numbers) > 1):
            curves = [self.curves[number] for number in numbers]
            weights, knots = np.array([c.weights for c in curves]), np.array([c.knots for c in curves])
            weights /= weights.max(axis=1, keepdims=True)
            knots = (knots - knots[:, :1]) / np.ptp(knots, axis=1, keepdims=True)
            form = np.stack([np.hstack([weights, knots]), np.hstack([weights[:, ::-1], 1 - knots[:, ::-1]])], axis=1)
            yield count + np.array(numbers), to_complex(np.array([c.points for c in curves])), form
