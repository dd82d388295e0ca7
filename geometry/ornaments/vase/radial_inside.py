"""The inside of a vase whose section is star-shaped about the axis, as every flower is.

The inside is where the centre of a ball as thick as the wall can go. Each of its points is found on a level ray from
the axis, as the nearest of the trimmed offsets of the levels within the ball's reach. Rays never cross, so neither
does the inside, however sharp the petals or flat the shoulders.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, cross, to_complex
from ...base.errors import GeometryError
from ...curves.sampling import chord_distances
from ...planar import polygons
from .outside import Outside, check_faces
from .radial_offsets import RadialOffsets
from .rings import Rings
from .stretches import Stretch, split
from .wall import Wall, inside_rings

# A rim flatter than this would be cut to a knife edge by a level plane, so it is cut square to the wall.
_FLAT_RIM = np.radians(25)
_RIM_TURN = np.radians(1)
_BLOCK = 200_000


@dataclass(frozen=True)
class _Band:
    """The part of the inside that lines one stretch, from the level at which it starts to that at which it ends."""

    stretch: Stretch
    start: float
    end: float


class RadialInside:
    """Finds the inside, if the section `suits`."""

    def __init__(self, outside: Outside, wall: Wall) -> None:
        self._outside, self._wall = outside, wall
        sector = outside.section.trimmed(outside.section.domain[0], outside.sector_end)
        fine = sector.sample(0.25 * wall.tolerance / outside.x.max(), 0.14)
        self._inradius = float(chord_distances(np.zeros(2), fine[:-1], fine[1:]).min())
        points = to_complex(fine)
        self._sector = points[:-1][np.abs(np.diff(points)) > 1e-12]
        self._reach = float(np.abs(points).max())

    @property
    def suits(self) -> bool:
        """Whether the axis sees the whole section, from well inside it."""
        whole = self._outside.spin(self._sector[None], np.zeros(1))[0]
        breadth = polygons.areas(whole) / np.abs(np.roll(whole, 1) - whole).sum()
        return polygons.is_star(whole) and self._inradius > breadth / 2

    def rings(self) -> tuple[Floats, Rings]:
        """The section's parameters at the columns, which the outside shares, and the rings from the floor up."""
        bands = self._bands()
        levels = [self._first_levels(band) for band in bands]
        u = self._columns(bands, levels)
        directions = self._directions(u)
        rows = [self._rows(band, z, directions) for band, z in zip(bands, levels, strict=True)]
        z, radii = (np.concatenate(part) for part in zip(*rows, strict=True))
        # Two bands that meet over a crest end in the same ring.
        apart = np.append(True, (np.diff(z) != 0) | (np.abs(np.diff(radii, axis=0)).max(axis=1) > self._wall.tolerance))
        z, radii = z[apart], radii[apart]
        outer = np.abs(to_complex(self._outside.section.evaluate(u)))
        if z[-1] != self._outside.z[-1]:
            # A narrow level ledge joins a square-cut rim to the outside, as a level rim is joined.
            ledge = self._outside.x[-1] * outer + self._wall.tolerance
            # Below the top, the cut turns with the twist, or it would pass through the petals.
            ends = np.array([z[-1], self._outside.z[-1]])
            count = 2 + int(np.ptp(self._outside.turn(ends)) / _RIM_TURN)
            z = np.append(z, np.linspace(ends[0], ends[1], count)[1:])
            radii = np.vstack([radii, np.linspace(radii[-1], ledge, count)[1:]])
        if np.any(np.diff(self._outside.z) < 0):
            self._refuse_crossings(z, radii / outer)
        return u, inside_rings(self._outside, radii * directions, z)

    def _directions(self, u: Floats) -> Complexes:
        points = to_complex(self._outside.section.evaluate(u))
        return points / np.abs(points)

    def _offsets(self, sense: int) -> RadialOffsets:
        x, thickness = self._outside.x, self._wall.thickness
        deepest = min(thickness / max(x.min(), 1e-9 * x.max()), 0.999 * self._inradius if sense > 0 else self._reach)
        # Beside a valley the radius jumps, and there the table is off by a part of a cell: cells are a small share
        # of the wall on the widest level.
        rows = np.clip(48 * np.sqrt(deepest * x.max() / thickness), 48, 256)
        directions = np.clip(2 * np.pi / self._outside.sectors * self._reach * x.max() / (0.1 * thickness), 256, 32768)
        return RadialOffsets(self._sector, self._outside.sectors, sense, deepest, (int(rows), int(directions)))

    @cached_property
    def _inward(self) -> RadialOffsets:
        return self._offsets(1)

    @cached_property
    def _outward(self) -> RadialOffsets:
        return self._offsets(-1)

    def _radii(self, stretch: Stretch, levels: Floats, directions: Complexes) -> Floats:
        """The inside's distance from the axis: (levels, directions)."""
        offsets, nearest = (self._inward, np.minimum) if stretch.sense > 0 else (self._outward, np.maximum)
        angles, rows = np.angle(directions), []
        for block in np.array_split(levels, min(1 + 20 * len(levels) * len(angles) // _BLOCK, len(levels))):
            near = stretch.near(block, self._wall.thickness)
            own = near.of_levels(block)
            turns = self._outside.turn(own + near.rise) - self._outside.turn(own)
            radii = offsets.radii(angles, turns, near.depth / np.maximum(near.x, 1e-300))
            rows.append(nearest.reduceat(radii * near.x.astype(np.float32)[:, None], near.firsts))
        return np.concatenate(rows).astype(np.float64)

    def _bands(self) -> list[_Band]:
        outside, wall = self._outside, self._wall
        stretches = split(outside.x, outside.z)
        if stretches[0].sense < 0 and wall.floor is None:
            raise GeometryError("The foot of the profile curls, so its bottom cannot be left open: give it a floor")
        # The floor lies above a foot that is drawn hollow.
        stretches = stretches[stretches[0].sense < 0 :]
        bands = [_Band(stretches[0], outside.z[0] + (wall.floor or 0), stretches[0].z[-1])]
        for following in stretches[1:]:
            bands = self._continued(bands, following)
        bands[-1] = replace(bands[-1], end=self._rim_level(bands[-1].stretch))
        for place, band in enumerate(bands):
            if place == 0 or (band.stretch.sense > 0 and band.end > band.start + wall.thickness):
                lining = wall if place == 0 else replace(wall, floor=None)
                lowest = lining.lowest_level(partial(self._room, band.stretch), band.start, band.end)
                bands[place] = replace(band, start=lowest)
        return bands

    def _room(self, stretch: Stretch, levels: Floats) -> Floats:
        near = stretch.near(levels, self._wall.thickness)
        return np.minimum.reduceat(near.x * self._inradius - near.depth, near.firsts)

    def _continued(self, bands: list[_Band], following: Stretch) -> list[_Band]:
        """The bands with one more stretch, which turns back from the last."""
        last, thickness = bands[-1], self._wall.thickness
        before, turning, end = last.stretch, following.z[0], following.z[-1]
        if before.sense == following.sense:
            return [*bands[:-1], _Band(before.merged(following), last.start, end)]
        if _turns_outwards(before, following) == (before.sense > 0):
            # The wall lies on the outer side of this turn, and rolls round it.
            crest = turning + before.sense * thickness
            return [*bands[:-1], replace(last, end=crest), _Band(following, crest, end)]
        # It lies on the inner side: the two bands are cut short where they part, or, if they never do, made one.
        farthest = before.sense * max(before.sense * last.start, before.sense * end)
        levels = np.linspace(turning - before.sense * thickness, farthest, 200)[:-1]
        directions = self._directions(self._outside.u)
        gaps = before.sense * (self._radii(before, levels, directions) - self._radii(following, levels, directions))
        shut = np.flatnonzero(gaps.min(axis=1) <= 0.1 * thickness).max(initial=-1)
        if before.sense * (turning - farthest) > thickness and shut < len(levels) - 1:
            return [*bands[:-1], replace(last, end=levels[shut + 1]), _Band(following, levels[shut + 1], end)]
        if before.sense > 0:
            return [*bands[:-1], _Band(before.merged(following), last.start, end)]
        return [*bands[:-2], _Band(bands[-2].stretch.merged(before, following), bands[-2].start, end)]

    def _rim_level(self, stretch: Stretch) -> float:
        """The level of the inside's last ring: the rim's, or above it where the rim runs out nearly level."""
        step = complex((stretch.x[-1] - stretch.x[-2]) * self._reach, stretch.z[-1] - stretch.z[-2])
        slope = abs(np.angle(step))
        return stretch.z[-1] + (self._wall.thickness * np.cos(slope) if slope < _FLAT_RIM else 0)

    def _first_levels(self, band: _Band) -> Floats:
        """The outside's levels, and those at which the ball meets and leaves each of its creases."""
        outside, thickness = self._outside, self._wall.thickness
        creases = outside.z[outside.creased][:, None] + thickness * np.array([-1, -0.5, 0.5, 1])
        low, high = sorted((band.start, band.end))
        levels = np.concatenate([band.stretch.z, creases.ravel()])
        levels = np.sort(levels[(levels > low + 0.02 * thickness) & (levels < high - 0.02 * thickness)])
        levels = levels[np.unique(np.floor(levels / (0.25 * thickness)), return_index=True)[1]]
        return np.concatenate([[low], levels, [high]])[:: 1 if band.end > band.start else -1]

    def _columns(self, bands: list[_Band], levels: list[Floats]) -> Floats:
        """The outside's columns, and more wherever the inside's chords would stray on any of some trial levels."""
        trials = [_trial_levels(z) for z in levels]
        senses = np.repeat([band.stretch.sense for band in bands], [len(z) for z in trials])[:, None]

        def points(u: Floats) -> Complexes:
            directions = self._directions(u)
            rows = [self._radii(band.stretch, z, directions) for band, z in zip(bands, trials, strict=True)]
            return np.concatenate(rows) * directions

        u = np.append(self._outside.u, self._outside.sector_end)
        found, pending = points(u), np.arange(len(u) - 1)
        for _ in range(10):
            middles = (u[pending] + u[pending + 1]) / 2
            between, first, last = points(middles), found[:, pending], found[:, pending + 1]
            thinning = senses * cross(last - first, between - first) / np.maximum(np.abs(last - first), 1e-300)
            wanted = self._strays(thinning).any(axis=0)
            if not wanted.any():
                break
            u = np.insert(u, pending[wanted] + 1, middles[wanted])
            found = np.insert(found, pending[wanted] + 1, between[:, wanted], axis=1)
            pending = _halves(pending[wanted])
        return u[:-1]

    def _rows(self, band: _Band, z: Floats, directions: Complexes) -> tuple[Floats, Floats]:
        """The levels, and more wherever the inside would stray between them, with the radii on each."""
        check_faces(2 * len(z) * len(directions) * self._outside.sectors)
        radii, pending = self._radii(band.stretch, z, directions), np.arange(len(z) - 1)
        angles = np.unwrap(np.angle(directions))
        for _ in range(14):
            middles, rise = (z[pending] + z[pending + 1]) / 2, (z[pending + 1] - z[pending])[:, None]
            between, first, last = self._radii(band.stretch, middles, directions), radii[pending], radii[pending + 1]
            # A ray meets a sloping surface aslant, so an error along it is a smaller one across the wall.
            sideways = np.gradient(between, angles, axis=1) / np.maximum(between, 1e-300)
            slant = np.sqrt(1 + ((last - first) / rise) ** 2 + sideways**2)
            wanted = self._strays(band.stretch.sense * ((first + last) / 2 - between) / slant).any(axis=1)
            turned = directions * np.exp(1j * np.diff(self._outside.turn(z))[pending, None])
            wanted |= _warps(first * directions, last * turned, rise) > self._wall.tolerance / 2
            wanted &= np.abs(rise[:, 0]) > 0.005 * self._wall.thickness
            if not wanted.any():
                break
            z = np.insert(z, pending[wanted] + 1, middles[wanted])
            radii = np.insert(radii, pending[wanted] + 1, between[wanted], axis=0)
            pending = _halves(pending[wanted])
        return z, radii

    def _strays(self, thinning: Floats) -> Bools:
        """Which chords thin the wall, or thicken it, by too much. Measured halfway, they may stray more elsewhere."""
        return (thinning > 0.6 * self._wall.tolerance) | (thinning < -self._wall.tolerance)

    def _refuse_crossings(self, z: Floats, scales: Floats) -> None:
        """Where a profile doubles back, the wall of one stretch can run into another."""
        outer = self._outside.x + 1j * self._outside.z
        if self._wall.floor is not None and outer[0].real:
            outer = np.append(1j * outer[0].imag, outer)
        for column in {*np.argmin(scales, axis=1), *np.argmax(scales, axis=1)}:
            line = np.concatenate([outer, (scales[:, column] + 1j * z)[::-1]])
            if (where := polygons.first_crossing(line, closed=False)) is not None:
                raise GeometryError(
                    f"The wall runs into itself near z = {where.imag:.4g}: make it thinner, or open the fold there"
                )


def _trial_levels(z: Floats) -> Floats:
    """Levels spread half as `z` are and half evenly, since a straight stretch has none of its own between its ends."""
    shares = np.linspace(0, 1, len(z)) + (z - z[0]) / (z[-1] - z[0] or 1)
    return np.interp(np.linspace(0, shares[-1], 24), shares, z)


def _halves(cut: np.ndarray) -> np.ndarray:
    """The indices of both halves of the intervals that were `cut`, once their middles are inserted."""
    return ((cut + np.arange(len(cut)))[:, None] + [0, 1]).ravel()


def _warps(first: Complexes, last: Complexes, rise: Floats) -> Floats:
    """For each pair of rings, how far the diagonal of the most warped quad between them lies from its centre."""
    below, above = np.diff(first, axis=1), np.diff(last, axis=1)
    along, across = (below + above) / 2, (last - first)[:, 1:]
    return (np.abs(cross(below, above) * rise) / np.hypot(np.abs(along) * rise, cross(along, across))).max(axis=1) / 4


def _turns_outwards(before: Stretch, after: Stretch) -> bool:
    """Whether the stretch after a turn lies farther from the axis, just beside the turn."""
    height = min(np.abs(before.z - after.z[0]).max(), np.abs(after.z - after.z[0]).max())
    beside = []
    for x, z in ((before.x[::-1], before.z[::-1]), (after.x, after.z)):
        beside.append(np.interp(0.01 * height, np.maximum.accumulate(np.abs(z - z[0])), x))
    return bool(beside[1] > beside[0])
