"""The plane's symmetry groups, in the settings of the International Tables, and the lines that show them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Complexes, Floats, cross
from ...base.grouping import binned
from ...curves import maps
from ...parameters.repeat import RepeatParameters, has_free_angle, has_free_sides

_SIXTH = complex(0.5, np.sqrt(0.75))
# A generator is α and β of z ↦ α·z + β·z̄, and its step in shares of the cell's two sides.
_TWOFOLD, _FOURFOLD, _THREEFOLD, _SIXFOLD = ((turn, 0, 0, 0) for turn in (-1, 1j, _SIXTH - 1, _SIXTH))
_VERTICAL_MIRROR, _HORIZONTAL_MIRROR, _CENTRING = (0, -1, 0, 0), (0, 1, 0, 0), (1, 0, 0.5, 0.5)
_GENERATORS: dict[str, list[tuple[complex, complex, float, float]]] = {
    "p1": [],
    "p2": [_TWOFOLD],
    "pm": [_VERTICAL_MIRROR],
    "pg": [(0, -1, 0, 0.5)],
    "cm": [_VERTICAL_MIRROR, _CENTRING],
    "pmm": [_TWOFOLD, _VERTICAL_MIRROR],
    "pmg": [_TWOFOLD, (0, -1, 0.5, 0)],
    "pgg": [_TWOFOLD, (0, -1, 0.5, 0.5)],
    "cmm": [_TWOFOLD, _VERTICAL_MIRROR, _CENTRING],
    "p4": [_FOURFOLD],
    "p4m": [_FOURFOLD, _VERTICAL_MIRROR],
    "p4g": [_FOURFOLD, (0, -1, 0.5, 0.5)],
    "p3": [_THREEFOLD],
    "p3m1": [_THREEFOLD, _VERTICAL_MIRROR],
    "p31m": [_THREEFOLD, _HORIZONTAL_MIRROR],
    "p6": [_SIXFOLD],
    "p6m": [_SIXFOLD, _HORIZONTAL_MIRROR],
    "hop": [],
    "step": [(0, 1, 0.5, 0)],
    "sidle": [_VERTICAL_MIRROR],
    "jump": [_HORIZONTAL_MIRROR],
    "spinning_hop": [_TWOFOLD],
    "spinning_sidle": [_VERTICAL_MIRROR, (0, 1, 0.5, 0)],
    "spinning_jump": [_VERTICAL_MIRROR, _HORIZONTAL_MIRROR],
}

# Axes are compared in this many bins per radian and per cell. With a whole number, a half could be on a border.
_AXIS_BINS = 997.37


def on_cells(placings: Complexes, steps: Complexes) -> Complexes:
    """One cell's maps, moved by each of the steps."""
    return maps.of(placings[0], placings[1], placings[2] + steps[:, None]).reshape(3, -1)


class Guides(NamedTuple):
    """Segments (n, 2) that show a cell, the mirrors and the glide lines in it, and marks on the rotation centres."""

    cell: Complexes
    mirror: Complexes
    glide: Complexes
    centre: Complexes


@dataclass(frozen=True, eq=False)
class Symmetry:
    """The `maps` that fill one cell, the identity first, and the cell's two sides. A frieze repeats along one."""

    maps: Complexes
    across: complex
    up: complex
    directions: int

    @classmethod
    def of(cls, given: RepeatParameters) -> "Symmetry":
        """The group that the parameters name."""
        if given.kind == "rosette":
            turns = np.exp(2j * np.pi * np.arange(given.count) / given.count)
            images = [maps.of(turns, 0, 0), *[maps.of(0, turns, 0)] * given.mirrored]
            return cls(np.concatenate(images, axis=1), given.cell, 1j * given.cell, 0)
        if given.kind == "frieze":
            return cls(_closure(given.frieze, given.cell, 1j * given.cell), given.cell, 1j * given.cell, 1)
        side = (given.height or given.cell) if has_free_sides(given.group) else given.cell
        leans = has_free_angle(given.group) and abs(np.cos(given.angle)) > 1e-6
        up = side * (np.exp(1j * given.angle) if leans else _SIXTH if given.group[1] in "36" else 1j)
        return cls(_closure(given.group, given.cell, up), given.cell, complex(up), 2)

    def shares(self, points: Complexes) -> tuple[Floats, Floats]:
        """Points in multiples of the cell's sides."""
        area = cross(self.across, self.up)
        return cross(points, self.up) / area, cross(self.across, points) / area

    def into_cell(self, point: complex) -> Complexes:
        """The maps, each with the step that brings the point's image into the cell at the origin."""
        x, y = (np.floor(share + 1e-6) for share in self.shares(maps.points(self.maps, point)))
        steps = x * self.across * (self.directions > 0) + y * self.up * (self.directions > 1)
        return maps.of(self.maps[0], self.maps[1], self.maps[2] - steps)

    def guides(self, reach: float) -> Guides:
        """`reach` is how far a rosette's lines run out, or a frieze's to either side."""
        if not self.directions:
            count = int(np.count_nonzero(self.maps[0]))
            mirrors = np.exp(1j * np.pi * np.arange(2 * min(count, 100) * self.maps[1].any()) / count)
            wedge = np.exp(2j * np.pi * np.arange(2) / self.maps.shape[1])
            spokes = [np.outer(ends, [0, reach]) for ends in (wedge, mirrors, mirrors[:0])]
            return Guides(
                spokes[0], spokes[1], spokes[2], _rotation_marks(np.zeros(1, complex), np.array([count]), reach / 25)
            )
        corner, up = (0j, self.up) if self.directions > 1 else (-1j * reach, 2j * reach)
        corners = corner + np.array([0, self.across, self.across + up, up])
        i, j = np.mgrid[-3:4, -3:4].reshape(2, -1)
        steps = i * self.across + j * self.up * (self.directions > 1)
        alpha, beta, gamma = on_cells(self.maps, steps)
        window = Symmetry(self.maps, self.across, up, 2)
        mirrors, glides = window._axes(beta[beta != 0], gamma[beta != 0], corner)
        turns = (beta == 0) & (np.abs(alpha - 1) > 1e-6)
        centres, orders = window._centres(alpha[turns], gamma[turns], corner)
        sides = np.column_stack([corners, np.roll(corners, -1)])
        return Guides(sides, mirrors, glides, _rotation_marks(centres, orders, abs(self.across) / 28))

    def _axes(self, beta: Complexes, gamma: Complexes, corner: complex) -> tuple[Complexes, Complexes]:
        """The mirrors and the glide lines of some reflections, within the cell that has this corner."""
        heading = np.exp(0.5j * (np.angle(beta * np.exp(1e-9j)) % (2 * np.pi) - 1e-9))
        local = gamma / heading / abs(self.across)
        order = np.argsort(np.abs(local.real), kind="stable")
        axes = binned(_AXIS_BINS * np.angle(heading[order]), _AXIS_BINS * local.imag[order])
        order = order[np.unique(axes, return_index=True)[1]]
        feet, heading = 0.5j * (local.imag * heading)[order] * abs(self.across), heading[order]
        starts, speeds = np.array(self.shares(feet - corner)), np.array(self.shares(heading))
        speeds[np.abs(speeds) < 1e-15] = 1e-15
        times = np.sort([(bound - starts) / speeds for bound in (-1e-6, 1 + 1e-6)], axis=0)
        first, last = times[0].max(axis=0), times[1].min(axis=0)
        lines = feet[:, None] + heading[:, None] * np.column_stack([first, last])
        shown, glides = last - first > 1e-3 * abs(self.across), np.abs(local.real[order]) > 1e-6
        dashes = np.linspace(lines[shown & glides, 0], lines[shown & glides, 1], 20).T.reshape(-1, 2)
        return lines[shown & ~glides], dashes

    def _centres(self, alpha: Complexes, gamma: Complexes, corner: complex) -> tuple[Complexes, Floats]:
        """The centres of the rotations z ↦ α·z + γ in the cell that has this corner, each with its highest order."""
        order = np.argsort(np.abs(np.angle(alpha)))
        centres = (gamma / (1 - alpha))[order]
        shares = np.array(self.shares(centres - corner))
        firsts = np.unique(binned(*(996 * shares)), return_index=True)[1]
        firsts = firsts[(np.abs(shares[:, firsts] - 0.5) < 0.5001).all(axis=0)]
        return centres[firsts], np.rint(2 * np.pi / np.abs(np.angle(alpha[order[firsts]])))


def _closure(name: str, across: complex, up: complex) -> Complexes:
    """All the products of a group's generators, modulo translations by whole cells."""
    cell = Symmetry(maps.IDENTITY[:, None], across, up, 2)
    generators = [maps.of(alpha, beta, x * across + y * up) for alpha, beta, x, y in _GENERATORS[name]]
    found, seen = [maps.IDENTITY], {(1000, 0, 0, 0, 0, 0)}
    for known in found:
        for product in (maps.composed(generator, known) for generator in generators):
            key = (*np.rint(1000 * product[:2].view(float)), *np.rint(2 * np.array(cell.shares(product[2]))) % 2)
            if key not in seen:
                seen.add(key)
                found.append(product)
    return np.array(found).T


def _rotation_marks(centres: Complexes, orders: Floats, size: float) -> Complexes:
    """The sides of a polygon round each centre, with as many corners as its order; a narrow diamond for 2."""
    sides = [np.zeros((0, 2), complex)]
    for centre, order in zip(centres, np.clip(orders, 2, 12).astype(int), strict=True):
        corners = np.array([0.4, 1j, -0.4, -1j]) if order == 2 else 1j * np.exp(2j * np.pi * np.arange(order) / order)
        sides.append(centre + size * np.column_stack([corners, np.roll(corners, -1)]))
    return np.concatenate(sides)
