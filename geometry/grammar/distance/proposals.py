"""Maps that may lay a motif on a design, from how both were drawn and from the corners and crossings that they show."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import Complexes, Floats, Ints, cross, to_points, unit_vectors
from ...base.grouping import argmax_by_key, binned
from ...curves import maps, projective
from ...planar.paths import Paths
from ...planar.spatial import Index, boxes_round
from ...planar.tracks.strands import Strands
from .fitting import Fitter
from .sides import DENSE, Side, sides_of, stretches_like

_BATCH = 1 << 14
_SHARES = np.linspace(0, 1, 9)
# A side of at least this breadth is curved enough to fix an affine map by itself.
_BROAD = 0.07
# Perspective is sought from each of these tilts of the motif: rings of 1, 6, 12 and 18.
_TILTS = np.concatenate([0.36 * k * np.exp(2j * np.pi * np.arange(max(6 * k, 1)) / max(6 * k, 1)) for k in range(4)])
# In a design of fewer pieces than this, a second side is tried as well, in case a flaw hides the first.
_SMALL = 5_000


class Proposals(NamedTuple):
    """Maps, how far off the points that fixed them are, and the disc of the motif in which they are good."""

    matrices: Floats
    errors: Floats
    centre: complex = 0
    radius: float = 1.0


@dataclass(frozen=True, eq=False)
class Proposer:
    """Proposes maps for a fitter. With `every`, maps that give nearly the same image are all kept."""

    fitter: Fitter
    every: bool = False

    def as_drawn(self) -> Iterator[Proposals]:
        """Lay the joints of the motif's longest path on those of the design's paths, as a copy would have them."""
        own, theirs = self.fitter.motif.strands, self.fitter.design.strands
        paths, nodes, firsts, counts = _joints(own)
        number = int(np.argmax(np.bincount(paths.owners, own.tracks.lengths[paths.elements])))
        steps = np.unique(np.linspace(0, counts[number] - 1, 9).round().astype(np.int64))
        z = nodes[firsts[number] + steps]
        paths, nodes, firsts, counts = _joints(theirs)
        owners, periods = paths.owners, np.where(paths.closed, counts, 1 << 60)
        places = 2 * (np.arange(len(owners)) - paths.offsets[owners])
        long_enough = np.flatnonzero(counts[owners] > steps[-1])
        for block in self.fitter.budget.batches(np.ones(len(long_enough)), _BATCH):
            for way in (1, -1):
                path, place = owners[long_enough[block]], places[long_enough[block]] + 1 - way
                fits = paths.closed[path] | ((place + way * steps[-1] >= 0) & (place + way * steps[-1] < counts[path]))
                path, place = path[fits, None], place[fits, None]
                self.fitter.budget.spend(len(path) * len(self._tilts()) / 2)
                yield from self._fitted(z, nodes[firsts[path] + (place + way * steps) % periods[path]], 0.01)

    def by_sides(self) -> Iterator[Proposals]:
        """Lay a side of the motif, or under a shear two sides, on every stretch of the design that is like it."""
        strands = sides_of(self.fitter.motif)
        sides = sorted((side for strand in strands for side in strand), key=lambda side: -side.merit)
        is_small = len(self.fitter.design.tracks.pieces) < _SMALL
        if not self.fitter.motif.transforms.shears:
            for side in sides[: 1 + is_small]:
                if side.merit >= 0.2 * sides[0].merit:
                    yield from self._by_one(side, len(sides) == 1)
            return
        pairs = [pair for strand in strands for pair in zip(strand, strand[1:] + strand[:1], strict=True)]
        pairs = [(a, b) for a, b in pairs if abs(a.z[-1] - b.z[0]) < 1e-3 and not any(a.loose + b.loose)]
        pair = max(pairs, key=_spanned_area, default=None)
        broad = next((side for side in sides if side.breadth > _BROAD), None)
        if (
            pair
            and _spanned_area(pair) > 0.01
            and (is_small or broad is None or any(broad.loose) or broad.extent < 0.3)
        ):
            yield from self._by_two(*pair)
        elif sides:
            yield from self._by_one(broad or sides[0], len(sides) == 1)

    def _stretches(self, side: Side) -> Iterator[Floats]:
        motif, share = self.fitter.motif, 0.3 if any(side.loose) else 0.05 + 3 * self.fitter.share() / side.extent
        low, high = (
            (0, np.inf) if motif.transforms.shears else motif.criteria.scales if motif.transforms.scales else (1, 1)
        )
        scales = low * motif.size * (1 - min(share, 1)), high * motif.size * (1 + share)
        return stretches_like(side, self.fitter.design.strands, motif.transforms, scales, self.fitter.budget)

    def _by_one(self, side: Side, alone: bool) -> Iterator[Proposals]:
        # The costliest comes first, so that a search which is too large is refused early.
        yield from self._by_stretches(side.trimmed(), alone)
        if any(side.loose) and not side.is_straight:
            # Mostly a copy ends where the motif does, and then its ends are the best guide.
            yield from self._by_stretches(replace(side, loose=(False, False)), alone)

    def _by_stretches(self, side: Side, alone: bool) -> Iterator[Proposals]:
        motif, strands = self.fitter.motif, self.fitter.design.strands
        error_share = 0.04 if any(side.loose) else 0.03 if side.is_loop else 0.008
        for ends in self._stretches(side):
            if motif.transforms.shears:
                lengths = (ends[1] - ends[0])[:, None]
                shares = _even_shares(strands.at(ends[0, :, None] + np.linspace(0, 1, DENSE) * lengths))
                batches = (
                    self._sheared(side, ends[0, :, None] + shares * lengths, tilt, error_share)
                    for tilt in self._tilts()
                )
            else:
                ends = ends[:, self._bows_alike(side, ends, error_share)]
                targets = strands.at(ends[0, :, None] + _SHARES * (ends[1] - ends[0])[:, None])
                batches = (
                    self._laid(side.z[:: DENSE // 8], targets, hand, error_share) for hand in range(1 + motif.mirror)
                )
            for matrices, errors, rows in batches:
                if not self.every and (any(side.loose) or (side.is_loop and alone and not motif.marks)):
                    best = _best_of_each_place(strands, ends[:, rows], errors, side)
                    matrices, errors = matrices[best], errors[best]
                yield Proposals(matrices, errors, side.z.mean(), side.extent / 2)

    def _bows_alike(self, side: Side, ends: Floats, error_share: float) -> Ints:
        """A quick test by the ends and the middle alone."""
        own = side.z[[0, DENSE // 2, -1]]
        if abs(own[2] - own[0]) < 0.3 * side.extent:
            return np.arange(ends.shape[1])
        start, middle, end = self.fitter.design.strands.at(np.array([ends[0], ends.mean(axis=0), ends[1]]))
        bows, bow = (middle - start) / (end - start + 1e-300), (own[1] - own[0]) / (own[2] - own[0])
        apart = np.abs(bows.real + 1j * np.abs(bows.imag) - bow.real - 1j * abs(bow.imag)) * abs(own[2] - own[0])
        return np.flatnonzero(apart <= 1.7 * self._allowed(side.extent, error_share))

    def _sheared(self, side: Side, places: Floats, tilt: Floats, error_share: float) -> tuple[Floats, Floats, Ints]:
        """Affine fits of a side to stretches, given as rows of evenly spaced places, which slide as it is fitted."""
        strands, own = self.fitter.design.strands, projective.points(tilt[None], side.z)
        z = np.interp(_even_shares(own)[0], np.linspace(0, 1, DENSE), own[0])
        rows, ends = np.arange(len(places)), places[:, [0, -1]].T
        stiffness = np.array([0.3 if side.loose[0] else 1, *[0.06] * 7, 0.3 if side.loose[1] else 1])
        error_share += 0.015 * self.fitter.motif.transforms.tilts
        for extra_share in (0.06, 0.02, 0.0) if side.breadth > _BROAD / 4 else ():
            self.fitter.budget.spend(3 * len(rows))
            low, high = np.sort(ends[:, rows, None], axis=0)
            step = 0.01 * (high - low)
            before, after = (strands.at(np.clip(places + way * step, low, high)) for way in (-1, 1))
            targets, tangents = strands.at(places), unit_vectors(after - before)
            images = _fitted_to_lines(z, targets, tangents, stiffness)
            offsets = (images - targets) * tangents.conj()
            extents = np.abs(images - images.mean(axis=1, keepdims=True)).max(axis=1) * 2 / side.extent
            keep = (
                np.abs(offsets.real * stiffness + 1j * offsets.imag).max(axis=1)
                < extents * self._allowed(side.extent, error_share + extra_share) / 2
            )
            places = np.clip(places + offsets.real * (stiffness < 1), low, high)[keep]
            rows = rows[keep]
        matrices, errors, kept = self._laid(z, strands.at(places), None, error_share)
        return matrices @ tilt, errors, rows[kept]

    def _by_two(self, first: Side, second: Side) -> Iterator[Proposals]:
        """Affine maps from the three ends of two sides that meet at a corner."""
        before, after = (self._tips_like(side) for side in (first, second))
        z, budget = np.array([first.z[0], first.z[-1], second.z[-1]]), self.fitter.budget
        index, gap = Index(boxes_round(after[0], 0.0)), self.fitter.design.strands.gap
        for block in budget.batches(np.ones(before.shape[1]), 512):
            starts, corners = before[:, block]
            for one, other, _ in index.near(boxes_round(corners, 3 * gap + 0.005 * np.abs(corners - starts))):
                targets = np.column_stack([starts[one], corners[one], after[1, other]])
                legs = np.diff(targets).T
                targets = targets[np.abs(cross(*legs)) > 0.02 * np.abs(legs).prod(axis=0)]
                for tilt in self._tilts():
                    budget.spend(len(one) / 2)
                    matrices, errors, _ = self._laid(projective.points(tilt[None], z)[0], targets, None, 0.01)
                    yield Proposals(matrices @ tilt, errors, z.mean(), float(np.abs(z - z.mean()).max()))

    def _tips_like(self, side: Side) -> Complexes:
        strands, found = self.fitter.design.strands, [np.zeros((2, 0), complex)]
        for ends in self._stretches(side):
            start, middle, end = strands.at(np.array([ends[0], ends.mean(axis=0), ends[1]]))
            keep = (np.abs(2 * middle - start - end) < 0.15 * np.abs(end - start)) | (not side.is_straight)
            found.append(np.array([start[keep], end[keep]]))
        return np.hstack(found)

    def _tilts(self) -> Floats:
        tilts = _TILTS if self.fitter.motif.transforms.tilts else _TILTS[:1]
        matrices = np.tile(np.eye(3), (len(tilts), 1, 1))
        matrices[:, 2, 0], matrices[:, 2, 1] = tilts.real, tilts.imag
        return matrices

    def _fitted(self, z: Complexes, targets: Complexes, error_share: float) -> Iterator[Proposals]:
        motif, centre = self.fitter.motif, z.mean()
        hands = [None] if motif.transforms.shears else list(range(1 + motif.mirror))
        for tilt in self._tilts():
            for hand in hands:
                own = projective.points(tilt[None], z)[0]
                matrices, errors, _ = self._laid(own, targets, hand, error_share + 0.04 * motif.transforms.tilts)
                yield Proposals(matrices @ tilt, errors, centre, max(float(np.abs(z - centre).max()), 1e-3))

    def _laid(
        self, z: Complexes, targets: Complexes, hand: int | None, error_share: float
    ) -> tuple[Floats, Floats, Ints]:
        """The maps that lay points on those rows of targets that they fit; their errors; and those rows.

        They are mirror images if `hand` is 1, and affine if it is None.
        """
        motif, centre, centres = self.fitter.motif, z.mean(), targets.mean(axis=1)
        own, local = z - centre, targets - centres[:, None]
        basis = np.column_stack([own, own.conj()])
        if hand is None and np.linalg.cond(basis) < 1e3:
            linear = np.linalg.pinv(basis) @ local.T
        else:
            linear = np.zeros((2, len(targets)), complex)
            turns = local @ basis[:, hand or 0].conj() / max((np.abs(own) ** 2).sum(), 1e-300)
            if not motif.transforms.scales:
                turns = motif.size * (np.exp(1j * np.angle(turns)) if motif.transforms.turns else np.ones(len(turns)))
            linear[hand or 0] = turns
        errors = np.abs(local - (basis @ linear).T).max(axis=1)
        sizes = np.sqrt(np.abs(maps.determinants(linear)))
        rows = np.flatnonzero(errors < sizes * self._allowed(2 * np.abs(own).max(), error_share))
        linear = linear[:, rows]
        return (
            maps.to_matrices(maps.of(linear[0], linear[1], centres[rows] - maps.vectors(linear, centre))),
            errors[rows],
            rows,
        )

    def _allowed(self, extent: float, error_share: float) -> float:
        """How far off points of this extent may be, if finding them may add an `error_share` of the extent."""
        return min(self.fitter.share(), 0.15 * extent) + error_share * extent


def _even_shares(z: Complexes) -> Floats:
    """For rows of points at even steps, the shares that divide each row evenly after a shear has made it isotropic."""
    for _ in range(3):
        weights, middles = np.abs(np.diff(z)) + 1e-300, (z[:, 1:] + z[:, :-1]) / 2
        local = middles - np.average(middles, 1, weights)[:, None]
        oblong = (weights * local**2).sum(axis=1) / ((weights * np.abs(local) ** 2).sum(axis=1) + 1e-300) * 0.9999
        z = z - z[:, :1]
        z = z - (oblong / (1 + np.sqrt(1 - np.abs(oblong) ** 2)))[:, None] * z.conj()
    along = np.cumsum(np.abs(np.diff(z, prepend=z[:, :1])) + 1e-300, axis=1)
    rows = 2 * np.arange(len(z))[:, None]
    steps = np.tile(np.linspace(0, 1, z.shape[1]), len(z))
    return np.interp(rows + _SHARES, (rows + along / along[:, -1:]).ravel(), steps) if len(z) else rows * _SHARES


def _fitted_to_lines(z: Complexes, targets: Complexes, tangents: Complexes, stiffness: Floats) -> Complexes:
    """The affine images of points that fit rows of targets best, by least squares.

    An error across a target's tangent counts in full, and one along it is multiplied by that point's stiffness.
    """
    basis, centres = np.column_stack([z.real, z.imag, np.ones(len(z))]), targets.mean(axis=1, keepdims=True)
    along, across = to_points(tangents), to_points(1j * tangents)
    weights = (
        across[..., None] * across[..., None, :]
        + stiffness[:, None, None] ** 2 * along[..., None] * along[..., None, :]
    )
    normal = (
        np.tensordot(weights, basis[:, :, None] * basis[:, None], (1, 0)).transpose(0, 1, 3, 2, 4).reshape(-1, 6, 6)
    )
    pulls = np.tensordot((weights @ to_points(targets - centres)[..., None])[..., 0], basis, (1, 0)).reshape(-1, 6, 1)
    terms = np.linalg.solve(normal + 1e-12 * np.eye(6), pulls).reshape(-1, 2, 3)
    return centres + (terms[:, 0] + 1j * terms[:, 1]) @ basis.T


def _joints(strands: Strands) -> tuple[Paths, Complexes, Ints, Ints]:
    """The paths as drawn, less slivers; their pieces' joints and middles; and each path's first and count of those."""
    pieces, paths = strands.tracks.pieces, strands.tracks.pieces.paths
    if paths is None:
        paths = strands.paths
    else:
        lengths = strands.tracks.lengths
        longest = np.maximum.reduceat(lengths, paths.offsets[:-1])[paths.owners]
        solid = np.flatnonzero((lengths > 0.02 * longest) | (lengths == longest))
        paths = Paths(solid, paths.flipped[solid], np.searchsorted(solid, paths.offsets), paths.closed)
    counts = 2 * np.diff(paths.offsets) + ~paths.closed
    firsts, owners = np.cumsum(counts) - counts, paths.owners
    places, nodes = (
        firsts[owners] + 2 * (np.arange(len(owners)) - paths.offsets[owners]),
        np.empty(counts.sum(), complex),
    )
    nodes[firsts + counts - 1] = pieces.tips[1 - paths.flipped, paths.elements][paths.offsets[1:] - 1]
    nodes[places], nodes[places + 1] = pieces.tips[0 + paths.flipped, paths.elements], pieces.at(paths.elements, 0.5)
    return paths, nodes, firsts, counts


def _spanned_area(pair: tuple[Side, Side]) -> float:
    """The area of the parallelogram on the chords of two sides."""
    return abs(float(cross(pair[0].z[-1] - pair[0].z[0], pair[1].z[-1] - pair[1].z[0])))


def _best_of_each_place(strands: Strands, ends: Floats, errors: Floats, side: Side) -> Ints:
    """Of stretches that overlap closely, or that are one circle, the one that fits best."""
    if not len(errors):
        return np.zeros(0, np.int64)
    levels = np.rint(3 * np.log2(np.abs(ends[1] - ends[0])))
    places = (
        strands.strand_at(ends.min(axis=0))
        if side.is_round
        else ends.mean(axis=0) / 2 ** (levels / 3 - 2 - 2 * side.is_loop)
    )
    return argmax_by_key(-errors, binned(levels, places, ends[0] < ends[1]))
