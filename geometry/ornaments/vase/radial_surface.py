"""Surfaces that keep a distance from the outside of a vase whose section is star-shaped, as every flower is.

Such a surface is where the centre of a ball goes that rolls on the outside. Each of its points is found on a level ray
from the axis, as the nearest of the trimmed offsets of the levels within the ball's reach. Rays never cross, so neither
does the surface, however sharp the petals or flat the shoulders.
"""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, cross, to_complex
from ...curves.sampling import chord_distances
from ...planar import polygons
from .outside import Outside, check_faces
from .radial_offsets import RadialOffsets
from .rings import Rings
from .stretches import Stretch
from .wall import Wall, inside_rings

# About how many radii are computed at once, to bound memory.
_BLOCK = 200_000
# A section that changes with height has tables of offsets for this many blends of its two shapes.
_MIXES = 17


@dataclass(frozen=True)
class Lining:
    """The part of the surface that lines one stretch, from the level at which it starts to that at which it ends."""

    stretch: Stretch
    start: float
    end: float


class RadialSurface:
    """Finds the surface at the wall's thickness from the outside, if the section `suits`."""

    def __init__(self, outside: Outside, wall: Wall) -> None:
        self._outside, self._wall = outside, wall
        self._tables: dict[tuple[int, int], RadialOffsets] = {}
        curves = [outside.section, outside.morph.foot] if outside.morph else [outside.section]
        sectors = [curve.trimmed(curve.domain[0], outside.sector_end) for curve in curves]
        t = np.unique(
            np.concatenate([c.sample_parameters(0.25 * wall.tolerance / outside.x.max(), 0.14) for c in sectors])
        )
        fine = np.linspace(sectors[0].evaluate(t), sectors[-1].evaluate(t), _MIXES if outside.morph else 1)
        self._inradii = np.array([chord_distances(np.zeros(2), mix[:-1], mix[1:]).min() for mix in fine])
        points = to_complex(fine)
        self._mixes = points[:, :-1][:, (np.abs(np.diff(points)) > 1e-12).all(axis=0)]
        self._reach = float(np.abs(points).max())

    @property
    def suits(self) -> bool:
        """Whether the section is star-shaped about the axis, and the axis lies well inside it."""
        wholes = self._outside.spin(self._mixes, np.zeros(len(self._mixes)))
        breadths = polygons.areas(wholes) / np.abs(np.roll(wholes, 1, axis=1) - wholes).sum(axis=1)
        return all(map(polygons.is_star, wholes)) and bool((self._inradii > breadths / 2).all())

    def lining(self, lining: Lining) -> Rings:
        """The rings along one stretch. Its sense picks the side: 1 is towards the axis."""
        levels = self._first_levels(lining)
        directions = self._directions(self._columns([lining], [levels]))
        z, radii = self._rows(lining, levels, directions)
        return inside_rings(self._outside, radii * directions, z)

    def _directions(self, u: Floats) -> Complexes:
        points = to_complex(self._outside.section.evaluate(u))
        return points / np.abs(points)

    def _offsets(self, sense: int, mix: int) -> RadialOffsets:
        if (sense, mix) in self._tables:
            return self._tables[sense, mix]
        x, thickness = self._outside.x, self._wall.thickness
        deepest = min(
            thickness / max(x.min(), 1e-9 * x.max()), 0.999 * self._inradii[mix] if sense > 0 else self._reach
        )
        # Beside a valley the radius jumps, and there the table is off by a part of a cell: cells are a small share
        # of the wall on the widest level.
        rows = np.clip(48 * np.sqrt(deepest * x.max() / thickness), 48, 256)
        directions = np.clip(2 * np.pi / self._outside.sectors * self._reach * x.max() / (0.1 * thickness), 256, 32768)
        size = int(rows), int(directions)
        table = self._tables[sense, mix] = RadialOffsets(self._mixes[mix], self._outside.sectors, sense, deepest, size)
        return table

    def _offset_radii(self, sense: int, angles: Floats, turns: Floats, depths: Floats, z: Floats) -> Floats:
        """As `RadialOffsets.radii`, for the sections at some levels."""
        if len(self._mixes) == 1:
            return self._offsets(sense, 0).radii(angles, turns, depths)
        places, radii = self._outside.rest(z) * (_MIXES - 1), np.zeros((len(z), len(angles)), np.float32)
        for mix in range(_MIXES):
            if len(rows := np.flatnonzero(np.abs(places - mix) < 1)):
                shares = 1 - np.abs(places[rows, None] - mix)
                radii[rows] += shares * self._offsets(sense, mix).radii(angles, turns[rows], depths[rows])
        return radii

    def _radii(self, stretch: Stretch, levels: Floats, directions: Complexes) -> Floats:
        """The inside's distance from the axis: (levels, directions)."""
        nearest = np.minimum if stretch.sense > 0 else np.maximum
        angles, rows = np.angle(directions), []
        for block in np.array_split(levels, min(1 + 20 * len(levels) * len(angles) // _BLOCK, len(levels))):
            near = stretch.near(block, self._wall.thickness)
            own = near.of_levels(block)
            turns = self._outside.turn(own + near.rise) - self._outside.turn(own)
            radii = self._offset_radii(
                stretch.sense, angles, turns, near.depth / np.maximum(near.x, 1e-300), own + near.rise
            )
            rows.append(nearest.reduceat(radii * near.x.astype(np.float32)[:, None], near.firsts))
        return np.concatenate(rows).astype(np.float64)

    def _first_levels(self, lining: Lining) -> Floats:
        """The outside's levels, and those at which the ball meets and leaves each of its creases."""
        outside, thickness = self._outside, self._wall.thickness
        creases = outside.z[outside.creased][:, None] + thickness * np.array([-1, -0.5, 0.5, 1])
        low, high = sorted((lining.start, lining.end))
        levels = np.concatenate([lining.stretch.z, creases.ravel()])
        levels = np.sort(levels[(levels > low + 0.02 * thickness) & (levels < high - 0.02 * thickness)])
        levels = levels[np.unique(np.floor(levels / (0.25 * thickness)), return_index=True)[1]]
        return np.concatenate([[low], levels, [high]])[:: 1 if lining.end > lining.start else -1]

    def _columns(self, linings: list[Lining], levels: list[Floats]) -> Floats:
        """The outside's columns, and more wherever the surface's chords would stray on any of some trial levels."""
        trials = [_trial_levels(z) for z in levels]
        senses = np.repeat([lining.stretch.sense for lining in linings], [len(z) for z in trials])[:, None]

        def points(u: Floats) -> Complexes:
            directions = self._directions(u)
            rows = [self._radii(lining.stretch, z, directions) for lining, z in zip(linings, trials, strict=True)]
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

    def _rows(self, lining: Lining, z: Floats, directions: Complexes) -> tuple[Floats, Floats]:
        """The levels, and more wherever the surface would stray between them, with the radii on each."""
        check_faces(2 * len(z) * len(directions) * self._outside.sectors)
        radii, pending = self._radii(lining.stretch, z, directions), np.arange(len(z) - 1)
        angles = np.unwrap(np.angle(directions))
        for _ in range(14):
            middles, rise = (z[pending] + z[pending + 1]) / 2, (z[pending + 1] - z[pending])[:, None]
            between, first, last = self._radii(lining.stretch, middles, directions), radii[pending], radii[pending + 1]
            # A ray meets a sloping surface aslant, so an error along it is a smaller one across the wall.
            sideways = np.gradient(between, angles, axis=1) / np.maximum(between, 1e-300)
            slant = np.sqrt(1 + ((last - first) / rise) ** 2 + sideways**2)
            wanted = self._strays(lining.stretch.sense * ((first + last) / 2 - between) / slant).any(axis=1)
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
