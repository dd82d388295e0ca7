"""Continuous G2 strokes, made of spirals and of the arcs of circles between them, measured by arc length."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, to_complex, to_points
from ...curves import arcs as elliptic
from ...curves import bezier
from ...curves.curve import NurbsCurve
from ...curves.hodographs import Quintics
from ...planar.drawing import Drawing
from ...planar.paths import Paths


@dataclass(frozen=True, eq=False)
class Strokes:
    """Pieces in drawing order; stroke k has those from `offsets[k]` up to `offsets[k + 1]`.

    A piece is row `rows[i]` of `arcs` (circular, a quarter turn at most) where `circular[i]`, and else of `spirals`.
    A branch leaves the earlier stroke `stems[k]` at the distance `forks[k]` along it; other strokes have −1.
    `curled[k]` says whether stroke k starts, and whether it ends, in a volute.
    """

    arcs: Floats
    spirals: Quintics
    circular: Bools
    rows: Ints
    offsets: Ints
    stems: Ints
    forks: Floats
    curled: Bools

    def __len__(self) -> int:
        return len(self.stems)

    @cached_property
    def owners(self) -> Ints:
        """The stroke of each piece."""
        return np.repeat(np.arange(len(self)), np.diff(self.offsets))

    @cached_property
    def piece_lengths(self) -> Floats:
        """Each piece's exact length."""
        return self._merged(elliptic.lengths(self.arcs), self.spirals.length_coefficients()[:, -1])

    @cached_property
    def piece_starts(self) -> Floats:
        """How far along its stroke each piece starts."""
        return self._reached[:-1] - self._reached[self.offsets[self.owners]]

    @cached_property
    def lengths(self) -> Floats:
        """Each stroke's exact length."""
        return np.bincount(self.owners, self.piece_lengths, len(self)).astype(np.float64)

    def at(self, strokes: Ints, distances: Floats) -> tuple[Complexes, Complexes, Floats]:
        """The points, unit tangents and signed curvatures at these distances along these strokes."""
        firsts = self.offsets[strokes]
        pieces = np.searchsorted(self._reached, self._reached[firsts] + distances, "right") - 1
        pieces = np.clip(pieces, firsts, self.offsets[strokes + 1] - 1)
        return self.on_pieces(pieces, distances - self.piece_starts[pieces])

    def on_pieces(self, pieces: Ints, distances: Floats) -> tuple[Complexes, Complexes, Floats]:
        """The same, at distances along single pieces."""
        points, tangents = np.empty((2, len(pieces)), complex)
        curvatures, circular = np.empty(len(pieces)), self.circular[pieces]
        arcs, spirals = self.arcs[self.rows[pieces[circular]]], self.spirals[self.rows[pieces[~circular]]]
        bends = arcs[:, 2] * np.sign(arcs[:, 6])
        radial = np.exp(1j * (arcs[:, 5] + distances[circular] / bends))
        points[circular], tangents[circular] = to_complex(arcs) + arcs[:, 2] * radial, 1j * np.sign(bends) * radial
        curvatures[circular] = 1 / bends
        frames = spirals.frames(spirals.parameters_at(distances[~circular]))
        points[~circular], tangents[~circular], curvatures[~circular] = frames
        return points, tangents, curvatures

    def control_distances(self) -> Floats:
        """For each of the pieces' six control points, the distance along the stroke that it stands for."""
        even = elliptic.lengths(self.arcs)[:, None] * np.linspace(0, 1, 6)
        return self.piece_starts[:, None] + self._merged(even, self.spirals.length_coefficients())

    def beziers(self) -> Floats:
        """Every piece as a rational quintic in homogeneous form: (pieces, 6, 3)."""
        points, weights, _ = elliptic.to_beziers(self.arcs, np.pi)
        arcs = bezier.elevate(bezier.homogeneous(points, weights), 5)
        return self._merged(arcs, bezier.homogeneous(to_points(self.spirals.control_points())))

    def curves(self) -> list[NurbsCurve]:
        """Each stroke as one exact curve of degree 5."""
        parts = np.split(self.beziers(), self.offsets[1:-1]) if len(self) else []
        return [NurbsCurve.from_beziers(bezier.project(part), part[..., -1]) for part in parts]

    def drawing(self) -> Drawing:
        """One path a stroke, of true arcs and of a quintic curve for each run of spirals between them."""
        opens = self.circular | np.append(True, self.circular[:-1])[: len(self.rows)]
        opens[self.offsets[:-1]] = True
        points = to_points(self.spirals.control_points())[self.rows[~self.circular]]
        runs = np.split(points, np.flatnonzero(opens[~self.circular]))[1:]
        circular = self.circular[opens]
        elements = np.where(circular, self.rows[opens], len(self.arcs) + np.cumsum(~circular) - 1)
        offsets = np.append(0, np.cumsum(opens))[self.offsets]
        paths = Paths(elements, np.zeros(len(elements), bool), offsets, np.zeros(len(self), bool))
        curves = [NurbsCurve.from_beziers(run) for run in runs]
        return Drawing.from_arrays(arcs=self.arcs, curves=curves, paths=paths)

    def with_reflection(self, axis: complex) -> "Strokes":
        """These strokes, and then their mirror images in the line through the origin along `axis`, 1 or 1j."""
        arcs = self.arcs.copy()
        arcs[:, :2] = to_points(axis**2 * to_complex(arcs).conj())
        arcs[:, 5:] = np.array([2 * np.angle(axis), 0]) - arcs[:, 5:]
        spirals = Quintics(axis**2 * self.spirals.origins.conj(), axis * self.spirals.preimages.conj())
        return Strokes(
            np.concatenate([self.arcs, arcs]),
            Quintics.joined([self.spirals, spirals]),
            np.tile(self.circular, 2),
            np.concatenate([self.rows, self.rows + np.where(self.circular, len(arcs), len(spirals))]),
            np.concatenate([self.offsets, self.offsets[1:] + self.offsets[-1]]),
            np.concatenate([self.stems, np.where(self.stems < 0, -1, self.stems + len(self))]),
            np.tile(self.forks, 2),
            np.tile(self.curled, (2, 1)),
        )

    @cached_property
    def _reached(self) -> Floats:
        return np.append(0, np.cumsum(self.piece_lengths))

    def _merged(self, of_arcs: Floats, of_spirals: Floats) -> Floats:
        return np.concatenate([of_arcs, of_spirals])[self.rows + len(self.arcs) * ~self.circular]
