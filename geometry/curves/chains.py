"""Many curves at once, as chains of Bézier pieces: the form in which Blender's splines are read and written."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Bools, Floats, Ints, apply_matrix, ragged
from . import bezier
from .curve import NurbsCurve


@dataclass(frozen=True, eq=False)
class Chains:
    """Curves of one degree. `pieces` is homogeneous, and chain k owns `counts[k]` of them; `ids` is the caller's."""

    pieces: Floats
    counts: Ints
    closed: Bools
    ids: Ints

    @property
    def degree(self) -> int:
        """The degree of every piece."""
        return self.pieces.shape[1] - 1

    @property
    def points(self) -> Floats:
        """The pieces' control points."""
        return bezier.project(self.pieces)

    def with_points(self, points: Floats) -> "Chains":
        """The same chains and weights on other control points, of any dimension."""
        return replace(self, pieces=bezier.homogeneous(points, self.pieces[..., -1]))

    def transformed(self, matrix: Floats) -> "Chains":
        """The image under an affine 4 × 4 matrix, which lifts plane chains from z = 0."""
        points = self.points
        return self.with_points(apply_matrix(matrix, np.pad(points, [(0, 0), (0, 0), (0, 3 - points.shape[2])])))

    def keeping(self, wanted: Bools) -> "Chains":
        """Only the wanted pieces; a chain with none left is dropped."""
        counts = np.bincount(ragged(self.counts)[0][wanted], minlength=len(self.counts))
        return Chains(self.pieces[wanted], counts[counts > 0], self.closed[counts > 0], self.ids[counts > 0])

    def without_specks(self) -> "Chains":
        """Without the pieces that are a single point."""
        points = self.points
        return self.keeping((np.abs(points - points[:, :1]) > 1e-14 * np.abs(points[:, :1])).any(axis=(1, 2)))

    def chords(self, count: int = 8) -> Floats:
        """The ends, (n, 2, dimension), of `count` chords along each curved piece, and of each straight one."""
        t = np.linspace(0, 1, count + 1 if self.degree > 1 else 2)
        points = bezier.project(bezier.evaluate(self.pieces, t))
        return np.stack([points[:, :-1], points[:, 1:]], axis=2).reshape(-1, 2, points.shape[-1])

    def curves(self) -> list[NurbsCurve]:
        """Each chain as a curve."""
        return [curve_of(pieces) for pieces in np.split(self.pieces, np.cumsum(self.counts))[:-1]]


def chains_of_curves(curves: Sequence[NurbsCurve]) -> list[Chains]:
    """The curves, grouped by degree and dimension; `ids` are their places in the sequence."""
    groups: dict[tuple[int, int], list[int]] = {}
    for place, curve in enumerate(curves):
        groups.setdefault((curve.degree, curve.dimension), []).append(place)
    return [
        Chains(
            np.concatenate([curves[k].pieces for k in ids]),
            np.array([len(curves[k].pieces) for k in ids]),
            np.array([curves[k].closed for k in ids]),
            np.array(ids),
        )
        for ids in groups.values()
    ]


def curve_of(pieces: Floats) -> NurbsCurve:
    """One chain of homogeneous pieces as a curve."""
    return NurbsCurve.from_beziers(bezier.project(pieces), pieces[..., -1])
