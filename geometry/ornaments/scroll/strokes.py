"""Continuous G2 strokes, made of spirals and of the arcs of circles between them, measured by arc length."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, ragged, to_complex, to_points
from ...base.limits import MAX_SAMPLES, check_limit
from ...curves import arcs as elliptic
from ...curves import bezier
from ...curves.curve import NurbsCurve
from ...curves.hodographs import Quintics
from ...planar.drawing import Drawing
from ...planar.paths import Paths
from .circles import sums_from_root
from .symmetry import Symmetry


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
        bends = arcs[:, elliptic.A] * np.sign(arcs[:, elliptic.SWEEP])
        radial = np.exp(1j * (arcs[:, elliptic.START] + distances[circular] / bends))
        points[circular] = to_complex(arcs) + arcs[:, elliptic.A] * radial
        tangents[circular] = 1j * np.sign(bends) * radial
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
        """One path per stroke, of true arcs and of a quintic curve for each run of spirals between them."""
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

    @cached_property
    def root_distances(self) -> Floats:
        """How far each stroke starts from its root, along the strokes."""
        return sums_from_root(self.stems, self.forks, np.float64)

    @cached_property
    def depths(self) -> Ints:
        """How many forks lie between each stroke and its root."""
        return sums_from_root(self.stems, self.stems >= 0)

    @property
    def stem_step(self) -> complex:
        """From the start of the first stroke to its end."""
        ends = self.at(np.zeros(2, np.int64), np.array([0, self.lengths[0]]))[0]
        return complex(ends[1] - ends[0])

    def under(self, symmetry: Symmetry) -> "Strokes":
        """These strokes under each map of a symmetry in turn."""
        count, halves, signs = len(symmetry), symmetry.halves[:, None], 1 - 2 * symmetry.mirrors[:, None]
        if count == 1:
            return self
        arcs, steps = np.tile(self.arcs, (count, 1, 1)), np.arange(count)[:, None]
        arcs[..., :2] = to_points(symmetry.images(to_complex(self.arcs)))
        arcs[..., elliptic.START :] *= signs[:, None]
        arcs[..., elliptic.START] += 2 * np.angle(halves)
        preimages = self.spirals.preimages.ravel()
        preimages = halves * (preimages.real + 1j * signs * preimages.imag)
        return Strokes(
            arcs.reshape(-1, 7),
            Quintics(symmetry.images(self.spirals.origins).ravel(), preimages.reshape(-1, 3)),
            np.tile(self.circular, count),
            (self.rows + steps * np.where(self.circular, len(self.arcs), len(self.spirals))).ravel(),
            np.append(0, self.offsets[1:] + steps * self.offsets[-1]),
            np.where(self.stems < 0, -1, self.stems + steps * len(self)).ravel(),
            np.tile(self.forks, count),
            np.tile(self.curled, (count, 1)),
        )

    def with_reflection(self, axis: complex) -> "Strokes":
        """These strokes, and then their mirror images in the line through the origin along `axis`, 1 or 1j."""
        return self.under(Symmetry(np.array([1, axis], complex), np.array([False, True])))

    def up_to(self, lengths: Floats) -> "Strokes":
        """The beginning of each stroke. One whose length is 0 is left out, and so must its branches be."""
        kept, left = lengths > 0, lengths[self.owners] - self.piece_starts
        pieces = np.flatnonzero(kept[self.owners] & ((left > 1e-6 * self.piece_lengths) | (self.piece_starts == 0)))
        circular, rows, whole = self.circular[pieces], self.rows[pieces], self.piece_lengths[pieces]
        left = np.minimum(left[pieces], whole)
        arcs, spirals = self.arcs[rows[circular]], self.spirals[rows[~circular]]
        arcs[:, elliptic.SWEEP] *= (left / whole)[circular]
        return Strokes(
            arcs,
            spirals.up_to(spirals.parameters_at(left[~circular])),
            circular,
            np.where(circular, np.cumsum(circular), np.cumsum(~circular)) - 1,
            np.append(0, np.cumsum(np.bincount(self.owners[pieces], minlength=len(self))[kept])),
            np.where(self.stems < 0, -1, (np.cumsum(kept) - 1)[self.stems])[kept],
            self.forks[kept],
            self.curled[kept],
        )

    def samples(self, step: float, remedy: str) -> tuple[Ints, Floats]:
        """Strokes and distances along them, from end to end and at most `step` apart."""
        counts = np.ceil(self.lengths / step)
        check_limit(counts.sum(), MAX_SAMPLES // 4, "places to test", remedy)
        which, place = ragged(counts.astype(np.int64) + 1)
        return which, self.lengths[which] * place / counts[which]

    @cached_property
    def _reached(self) -> Floats:
        return np.append(0, np.cumsum(self.piece_lengths))

    def _merged(self, of_arcs: Floats, of_spirals: Floats) -> Floats:
        return np.concatenate([of_arcs, of_spirals])[self.rows + len(self.arcs) * ~self.circular]
