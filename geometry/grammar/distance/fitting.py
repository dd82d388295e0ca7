"""Fitting proposed maps to a drawing by the iterative closest point method, and measuring their misfits."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, cross, to_complex, to_points
from ...base.grouping import argmax_by_group, blocks
from ...curves import projective
from ...planar.drawing import Label
from ...planar.elements import Points
from ...planar.spatial import boxes_round
from ...planar.tracks.tracks import Feet
from ..criteria import NEAR, Allowance
from ..matching.hosts import admits
from ..source import Source
from .budget import Budget
from .motif import Motif

_BATCH = 1 << 16
_MOST_STEPS = 20
# The sine of the greatest angle at which a proposal's curve still runs along the drawing's.
_MOST_SINE = 0.55
# An image may be off by this share of its width at most.
_SHARE_OF_WIDTH = 0.2
# Where the design may have a gap between two samples, the stretch is divided into this many parts, to two levels.
_PARTS = 6
# The damping of a Gauss–Newton step, per unit of mean squared error, while a fit is still rough.
_STRONG_DAMPING = 20
# In a fit, an error at a labelled point or a pinned end weighs this much more than one at a sample.
_MARK_WEIGHT = 3
# Multiples of this, modulo 1, are spread evenly.
_GOLDEN_SECTION = 0.618
# The rates of change of a map: moves, a turn, a change of size, two shears and two tilts.
_MOTIONS = np.zeros((8, 3, 3))
_MOTIONS[[0, 1, 6, 7], [0, 1, 2, 2], [2, 2, 0, 1]] = 1
_MOTIONS[2:6, :2, :2] = [[[0, -1], [1, 0]], [[1, 0], [0, 1]], [[1, 0], [0, -1]], [[0, 1], [1, 0]]]


class Fits(NamedTuple):
    """Maps of a motif, (k, 3, 3), how far off each image is, and a tag for the caller's use."""

    matrices: Floats
    misfits: Floats
    tags: Ints

    def take(self, which: Ints | Bools) -> "Fits":
        return Fits(*(column[which] for column in self))

    @classmethod
    def joined(cls, parts: list["Fits"]) -> "Fits":
        empty = cls(np.zeros((0, 3, 3)), np.zeros(0), np.zeros(0, np.int64))
        return cls(*(np.concatenate(column) for column in zip(empty, *parts, strict=True)))


class _Errors(NamedTuple):
    """Points of the motif; the directions and amounts, (k, n), in which their images are off; and each map's worst."""

    z: Complexes
    directions: Complexes
    amounts: Floats
    worst: Floats

    def take(self, which: Bools) -> "_Errors":
        return _Errors(self.z, self.directions[which], self.amounts[which], self.worst[which])


def sizes_of(matrices: Floats) -> tuple[Floats, Floats]:
    """The diameters of a motif's images, as the root of the factor of area; and the least factor of length."""
    alpha, beta = np.abs(projective.linear_parts(matrices))
    return np.sqrt(np.abs(alpha**2 - beta**2)), np.abs(alpha - beta)


@dataclass(frozen=True, eq=False)
class Fitter:
    """A motif and a design. With `wide`, near misses are kept too; without, only close proposals are tried."""

    motif: Motif
    design: Source
    allowance: Allowance
    budget: Budget
    wide: bool = True

    def slack(self, matrices: Floats, wide: bool = False, allowance: Allowance | None = None) -> Floats:
        """How far off each image may be, as a match or as a near miss."""
        allowance, (sizes, short) = allowance or self.allowance, sizes_of(matrices)
        slack = allowance.for_near_misses(sizes) if wide else allowance.for_matches(sizes)
        return np.maximum(np.minimum(slack, _SHARE_OF_WIDTH * self.motif.width * short), allowance.tolerance.floor)

    def share(self) -> float:
        """The share of its size by which a proposal may be off."""
        return max(NEAR, self.allowance.tolerance.share) if self.wide else NEAR / 2

    def admissible(self, matrices: Floats, margin: float) -> Bools:
        """Which maps have an allowed scale and handedness, and keep the motif in front of the horizon."""
        motif, tolerance = self.motif, self.allowance.tolerance
        with np.errstate(all="ignore"):
            alpha, beta = np.abs(projective.linear_parts(matrices))
            scales, (low, high) = np.sqrt(np.abs(alpha**2 - beta**2)) / motif.size, motif.criteria.scales
            keep = (
                np.isfinite(matrices).all(axis=(1, 2))
                & (scales * (1 + margin) >= low)
                & (scales <= high * (1 + margin))
            )
            keep &= (np.abs(alpha - beta) > 4 * tolerance.floor) & (
                alpha + beta < 8 * tolerance.gap / tolerance.relative
            )
            keep &= np.hypot(matrices[:, 2, 0], matrices[:, 2, 1]) < 1.9 * matrices[:, 2, 2]
        return keep if motif.mirror else keep & (alpha > beta)

    def screened(self, matrices: Floats, centre: complex = 0, radius: float = 1.0) -> tuple[Floats, Ints]:
        """The proposals, improved, whose images follow the drawing roughly; and their rows.

        A proposal is accurate only within `radius` of `centre`. So it is tested and refitted on ever larger discs,
        until one covers the motif.
        """
        rows = np.flatnonzero(self.admissible(matrices, 3 * self.share()))
        matrices, samples = matrices[rows], self.motif.samples
        distances = np.abs(samples.z - centre)
        while len(rows):
            inner, radius = radius, 2.5 * radius
            is_last = radius >= 0.8 * distances.max()
            within = self.motif.spread(np.flatnonzero((distances <= radius) | is_last), 14)
            # The farthest are likeliest to miss, and those that have a heading tell most.
            merits = np.minimum(distances[within] / inner, 1.2) + (samples.headings[within] != 0)
            within = within[np.argsort(-merits + 0.5 * (np.arange(len(within)) * _GOLDEN_SECTION % 1))]
            reach = np.minimum(self._reach(matrices), 0.15 * radius * sizes_of(matrices)[0])
            for some in (within[:1], within[1:3], within[3:6], within[6:]):
                if len(some) and len(rows):
                    keep = self._follows(matrices, some, reach)
                    matrices, rows, reach = matrices[keep], rows[keep], reach[keep]
            if is_last:
                break
            if len(within) and len(rows):
                matrices = self._stepped(matrices, self._errors(matrices, within, reach, marks=False))
        return matrices, rows

    def settled(self, matrices: Floats, tags: Ints) -> Fits:
        """The maps, each moved to where its image fits best, that may be kept; with their misfits at a few points."""
        found = []
        for block in blocks(len(matrices), _BATCH // len(self.motif.to_fit)):
            current, rows, reach = matrices[block], tags[block], self._reach(matrices[block])
            for step in range(_MOST_STEPS):
                errors = self._errors(current, self.motif.to_fit, reach)
                limit = np.maximum(self.slack(current, self.wide), 2 * self.slack(current))
                alive = np.isfinite(errors.worst)
                alive &= (step < 2) | (np.sqrt((errors.amounts**2).mean(axis=1)) <= limit * (1.5 if step < 5 else 0.8))
                current, rows, errors, limit = current[alive], rows[alive], errors.take(alive), limit[alive]
                moved, z = (
                    self._stepped(current, errors, _STRONG_DAMPING if step < 2 else 1),
                    self.motif.hull[:: len(self.motif.hull) // 6 + 1],
                )
                moves = np.abs(projective.points(moved, z) - projective.points(current, z)).max(axis=1)
                still = (moves <= 0.05 * errors.worst + 1e-3 * self.allowance.tolerance.floor) | (
                    step == _MOST_STEPS - 1
                )
                found.append(Fits(current, errors.worst, rows).take(still & (errors.worst <= limit)))
                going = ~still & self.admissible(moved, 3 * self.share())
                current, rows = moved[going], rows[going]
                reach = np.minimum(self._reach(current), 2 * (errors.worst + moves)[going])
                if not len(rows):
                    break
        fits = Fits.joined(found)
        return fits.take(self.admissible(fits.matrices, self.allowance.tolerance.share))

    def measured(self, fits: Fits) -> Fits:
        """The fits with their misfits all along the curves. An image that is too far off has an infinite one."""
        samples, misfits = self.motif.samples, fits.misfits.copy()
        every, inner = np.arange(len(samples.z)), np.flatnonzero(np.diff(samples.pieces) == 0)
        for block in blocks(len(misfits), _BATCH // len(every)):
            matrices = fits.matrices[block]
            limit = np.maximum(self.slack(matrices, self.wide), 2 * self.slack(matrices))
            # Most images are far nearer than the limit, and a short reach is quicker.
            reach = np.minimum(limit, 2 * misfits[block] + 0.05 * limit)
            worst = self._worst_all_along(matrices, inner, reach)
            again = np.isinf(worst) & (reach < limit)
            worst[again] = self._worst_all_along(matrices[again], inner, limit[again])
            misfits[block] = np.maximum(misfits[block], worst)
        return fits._replace(misfits=misfits)

    def slides(self, fits: Fits) -> Bools:
        """Which images can be moved well along the drawing, and then fit it as closely.

        An eigenvector of the normal matrix with a tiny eigenvalue is a motion that the drawing hardly resists. Each
        image is pushed along those and fitted again. It slides if it does not come back.
        """
        result = np.zeros(len(fits.misfits), bool)
        for block in blocks(len(result), _BATCH // len(self.motif.to_fit)):
            rows = np.arange(block.start, block.stop)
            matrices, z = fits.matrices[rows], self.motif.samples.z[self.motif.to_fit]
            errors = self._errors(matrices, self.motif.to_fit, self._reach(matrices), across=True)
            slopes = self._slopes(matrices, errors)
            strengths, ways = np.linalg.eigh(slopes.transpose(0, 2, 1) @ slopes / len(z))
            for way, sign in ((k, sign) for k in range(min(ways.shape[2], 3)) for sign in (1, -1)):
                weak = np.flatnonzero((strengths[:, way] < 1e-4) & ~result[rows])
                steps = (
                    ways[weak, :, way] * 0.1 * sign / np.abs(ways[weak, :, way] @ self._rates(z)).max(axis=1)[:, None]
                )
                slid = self.settled(self._moved(matrices[weak], steps), weak)
                before = fits.take(rows[slid.tags])
                apart = np.abs(projective.points(slid.matrices, z) - projective.points(before.matrices, z)).max(axis=1)
                as_close = slid.misfits <= np.maximum(1.5 * before.misfits, 0.02 * self.slack(before.matrices))
                result[rows[slid.tags]] = as_close & (apart > 0.05 * sizes_of(before.matrices)[0])
        return result

    def feet(self, matrices: Floats, which: Ints, reach: Floats) -> Feet:
        """The feet of samples' images, map after map."""
        samples = self.motif.samples
        z = samples.z[which]
        headings = projective.vectors(matrices, z, samples.headings[which])
        headings = np.broadcast_to(headings / (np.abs(headings) + 1e-300), (len(matrices), len(z))).ravel()
        labels = np.tile(self.motif.labels[which], len(matrices))
        return self._feet(projective.points(matrices, z).ravel(), np.repeat(reach, len(z)), headings, labels)

    def _feet(self, points: Complexes, reach: Floats, headings: Complexes | None, labels: Ints) -> Feet:
        self.budget.spend(len(points))
        table = self._admitted
        allowed = None if table.all() else (table, labels)
        return self.design.tracks.feet(points, reach, headings, allowed, lambda chords: self.budget.spend(chords / 4))

    @cached_property
    def _admitted(self) -> Bools:
        theirs = self.design.drawing.labels
        return np.array([[admits(wanted, label) for label in theirs] for wanted in self.motif.drawing.labels], bool)

    @cached_property
    def _marks(self) -> list[tuple[Complexes, Points]]:
        return [(z, self._hosts_of_marks(label)) for label, z in self.motif.marks]

    def _hosts_of_marks(self, wanted: Label | None) -> Points:
        drawing, strands = self.design.drawing, self.design.strands
        if wanted is None:
            return Points(to_points(strands.at(strands.stops)))
        return Points(
            drawing.points[np.array([admits(wanted, label) for label in drawing.labels])[drawing.point_labels]]
        )

    def _reach(self, matrices: Floats) -> Floats:
        """How far from each image's samples the drawing is searched."""
        usual = self.share() * sizes_of(matrices)[0]
        return np.clip(2.5 * self.slack(matrices, self.wide), usual * (1 + 2 * self.motif.transforms.shears), 3 * usual)

    def _follows(self, matrices: Floats, which: Ints, reach: Floats) -> Bools:
        """Which maps put all these samples within reach of the drawing, and most of them in its direction."""
        samples, feet = self.motif.samples, self.feet(matrices, which, reach)
        headings = projective.vectors(matrices, samples.z[which], samples.headings[which])
        across = np.abs(cross(headings, feet.tangents.reshape(len(matrices), -1))) > _MOST_SINE * np.abs(headings)
        return np.isfinite(feet.distances).reshape(across.shape).all(axis=1) & (across.sum(axis=1) <= len(which) // 3)

    def _errors(
        self, matrices: Floats, which: Ints, reach: Floats, marks: bool = True, across: bool = False
    ) -> _Errors:
        """With `across`, a point that overhangs an end is not drawn back along the curve."""
        z, shape = self.motif.samples.z[which], (len(matrices), len(which))
        feet = self.feet(matrices, which, reach)
        offsets, tangents = projective.points(matrices, z).ravel() - feet.points, feet.tangents
        beyond = (np.abs((offsets * tangents.conj()).real) > 0.3 * np.abs(offsets)) & (not across)
        beyond &= np.abs(offsets) > 1e-3 * self.allowance.tolerance.floor
        directions = np.where(beyond, offsets / (np.abs(offsets) + 1e-300), 1j * tangents)
        parts = [(z, directions.reshape(shape), (offsets * directions.conj()).real.reshape(shape))]
        worst = feet.distances.reshape(shape).max(axis=1)
        for z, hosts in self._marks if marks else ():
            offsets = _offsets_from(hosts, projective.points(matrices, z), reach)
            worst, offsets = np.maximum(worst, np.abs(offsets).max(axis=1)), np.nan_to_num(offsets, posinf=0)
            parts += [
                (z, np.full(offsets.shape, _MARK_WEIGHT * way), _MARK_WEIGHT * (offsets / way).real)
                for way in (1 + 0j, 1j)
            ]
        columns = [np.concatenate(column, axis=-1) for column in zip(*parts, strict=True)]
        return _Errors(columns[0], columns[1], columns[2], worst)

    def _worst_all_along(self, matrices: Floats, inner: Ints, reach: Floats) -> Floats:
        """The greatest distance at the samples, and in any gap that the pieces under them leave between two."""
        samples, count = self.motif.samples, len(self.motif.samples.z)
        feet = self.feet(matrices, np.arange(count), reach)
        worst = feet.distances.reshape(-1, count).max(axis=1)
        rows, first = np.repeat(np.arange(len(matrices)), len(inner)), np.tile(inner, len(matrices))
        pieces, t = samples.pieces[first], np.array([samples.t[first], samples.t[first + 1]])
        ends = rows * count + first + np.array([[0], [1]])
        for _ in range(2):
            open_ = np.isfinite(worst[rows]) & ~self._covered(
                feet, ends, 0.5 * worst[rows] + 0.2 * self.slack(matrices)[rows]
            )
            rows, pieces, t = rows[open_], pieces[open_], t[:, open_]
            if not len(rows):
                break
            t = (t[0] + (t[1] - t[0]) * np.linspace(0, 1, _PARTS + 1)[:, None]).T
            points = projective.points(matrices[rows], self.motif.tracks.pieces.at(pieces[:, None], t))
            labels = np.repeat(self.motif.tracks.labels[pieces], _PARTS + 1)
            feet = self._feet(points.ravel(), np.repeat(reach[rows], _PARTS + 1), None, labels)
            np.maximum.at(worst, rows, feet.distances.reshape(points.shape).max(axis=1))
            ends = np.flatnonzero(np.arange(points.size) % (_PARTS + 1) < _PARTS) + np.array([[0], [1]])
            rows, pieces, t = np.repeat(rows, _PARTS), np.repeat(pieces, _PARTS), t.ravel()[ends]
        return worst

    def _covered(self, feet: Feet, ends: Ints, slack: Floats) -> Bools:
        """Whether the pieces under pairs of feet run far enough towards each other to leave no gap."""
        points, pieces = feet.points[ends], feet.pieces[ends]
        step = points[1] - points[0]
        onwards = (feet.tangents[ends] * np.array([step, -step]).conj()).real > 0
        tips = self.design.tracks.pieces.tips[onwards.astype(np.int64), pieces]
        return (pieces[0] == pieces[1]) | (np.abs(tips - points).sum(axis=0) >= np.abs(step) - slack)

    @cached_property
    def _motions(self) -> Floats:
        transforms = self.motif.transforms
        return _MOTIONS[: 2 + transforms.linear_freedoms + 2 * transforms.tilts]

    def _rates(self, z: Complexes) -> Complexes:
        """How fast each motion moves points of the motif."""
        rates = self._motions @ np.array([z.real, z.imag, np.ones(len(z))])
        return to_complex(rates.transpose(0, 2, 1)) - z * rates[:, 2]

    def _slopes(self, matrices: Floats, errors: _Errors) -> Floats:
        """The Jacobian of the errors with respect to the motions, (k, n, motions), for images of unit size."""
        x, y = ((axis * errors.directions.conj()).real for axis in projective.axes(matrices, errors.z))
        rates = self._rates(errors.z).T
        return (x[..., None] * rates.real + y[..., None] * rates.imag) / sizes_of(matrices)[0][:, None, None]

    def _stepped(self, matrices: Floats, errors: _Errors, damping_factor: float = _STRONG_DAMPING) -> Floats:
        """One Gauss–Newton step, damped in proportion to the mean squared error (Levenberg–Marquardt)."""
        slopes, amounts = self._slopes(matrices, errors), errors.amounts / sizes_of(matrices)[0][:, None]
        damping = (damping_factor * (amounts**2).mean(axis=1) + 1e-13)[:, None, None] * np.eye(len(self._motions))
        back = slopes.transpose(0, 2, 1)
        return self._moved(matrices, -np.linalg.solve(back @ slopes + damping, back @ amounts[..., None])[..., 0])

    def _moved(self, matrices: Floats, steps: Floats) -> Floats:
        changes = np.eye(3) + np.tensordot(steps, self._motions, 1)
        if self.motif.transforms.only_turns:
            changes[:, :2, :2] /= np.hypot(1, steps[:, 2])[:, None, None]
        moved = matrices @ changes
        return moved / moved[:, 2:, 2:]


def _offsets_from(hosts: Points, points: Complexes, reach: Floats) -> Complexes:
    """How far rows of points lie from the nearest of the hosts; infinitely far if that is out of the row's reach."""
    z, reach = points.ravel(), np.repeat(reach, points.shape[1])
    offsets = np.full(len(z), np.inf, complex)
    for which, host, _ in hosts.index.near(boxes_round(z, reach)):
        best = argmax_by_group(-np.abs(z[which] - hosts.middles[host]), which, len(z))
        offsets[best >= 0] = (z[which] - hosts.middles[host])[best[best >= 0]]
    return offsets.reshape(points.shape)
