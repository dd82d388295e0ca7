"""The solids that shape a vase's rim, and that make the holes in its floor."""

import numpy as np

from ....base.arrays import Complexes, Floats
from ....base.errors import GeometryError
from ....meshes.booleans import Shaded
from ....meshes.gridding import Outlines
from ....meshes.mesh import Mesh
from ....parameters.vase import FITTING_SIZES, VaseParameters
from ..rings import Rings, Shell
from ..vase import Vase
from .chart import Chart
from .prisms import Skins, prisms, skew_between
from .result import WALL
from .shading import in_space, shaded


class Rim:
    """The line along which the rim is cut: untwisted `angles` and levels `z`.

    The rim is the open end, or the wider if both are open. `sense` is 1 if that is the top, and else −1.
    """

    def __init__(self, vase: Vase, chart: Chart, given: VaseParameters) -> None:
        if vase.inside is None:
            raise GeometryError("A solid has no rim to shape: give the vase a wall and an opening, or a level rim")
        self.sense = -1 if vase.is_dome or (vase.open_ends and chart.girths[0] > 1.05 * chart.girths[-1]) else 1
        end, self._chart, self._wall = -1 if self.sense > 0 else 0, chart, given.wall
        heights = self.sense * chart.z[:: self.sense]
        self.lowest = float(chart.z[end] - self.sense * given.rim_depth)
        floor = vase.inside.z[-1 - end]
        if self.sense * (self.lowest - floor) < 2 * given.wall:
            raise GeometryError("The rim dips down to the floor: make its depth smaller")
        if np.any(np.diff(heights[np.argmax(heights > self.sense * self.lowest) - 1 :]) <= 0):
            raise GeometryError("The lip is level or curls over, so it cannot be shaped: keep the rim level")
        if np.diff(chart.angles[end]).min() <= 0:
            raise GeometryError("A rim is shaped only if the axis sees the whole section: keep the rim level")
        self.angles, dips = _petals(chart, end) if given.rim == "petals" else _waves(given, vase.tolerance)
        # The crests lie a little under the old rim, so that all of it is cut off.
        self.z = chart.z[end] - self.sense * (given.rim_depth * dips + vase.tolerance * (1 - dips))
        self._tolerance = vase.tolerance
        self._beyond = float(chart.z[end] + self.sense * 2 * given.wall)
        near = self.sense * (vase.inside.z - self.lowest) > -2 * given.wall
        self._radii = np.abs(vase.outside.points).max() + given.wall, 0.9 * np.abs(vase.inside.points[near]).min()

    def sketch(self) -> Floats:
        """Its sides in space, (n, 2, 3)."""
        chart, rows = self._chart.without_points(), np.flatnonzero(self.sense * (self._chart.z - self.lowest) > 0)
        rows = np.arange(max(rows[0] - 1, 0), min(rows[-1] + 2, len(chart.z)))
        levels = np.linspace(self.z.min(), self.z.max(), 16)
        radii = Chart(chart.rings[rows], chart.z[rows], chart.rate, chart.foot).radii(self.angles, levels)
        nearest = np.abs(levels[:, None] - self.z).argmin(axis=0), np.arange(len(self.z))
        points = (radii[nearest] + self._wall / 8) * np.exp(1j * self.angles) * chart.spin(self.z)
        line = np.column_stack([points.real, points.imag, self.z])
        return np.stack([line, np.roll(line, -1, axis=0)], axis=1)

    def cutter(self) -> Shaded:
        """The solid to subtract, which lies beyond the line."""
        angles = np.linspace(0, 2 * np.pi, 25) + 0.01234
        low, high = sorted((self.lowest - self.sense * self._wall, self._beyond + self.sense * self._wall))
        levels = np.linspace(low, high, 2 + int(abs(self._chart.rate) * (high - low) / 0.05))
        own, far = np.arange(len(self.z)), np.arange(24)
        points = np.append(self.angles + 1j * self.z, angles[:-1] + 0.1 + 1j * self._beyond)
        following = np.append((own + self.sense) % len(own), len(own) + (far - self.sense) % len(far))
        turns = np.outer(self._chart.spin(levels), np.exp(1j * angles))
        outer, inner = (in_space(radius * turns, levels) for radius in (1.02 * self._radii[0], self._radii[1]))
        skins = Skins(angles, levels, outer, inner, (0 * angles, 0 * levels))
        outlines = Outlines(points, following, 2 * np.pi)
        warps = np.abs(outlines.steps.imag) * skew_between(*self._radii[::-1]) / self._tolerance
        return prisms(outlines.divided(np.ceil(warps).astype(np.int64).clip(1, 16)), skins, WALL)


def _waves(given: VaseParameters, tolerance: float) -> tuple[Floats, Floats]:
    """Angles, and how far the rim dips at each, from 0 to 1."""
    each = 2 * int(np.clip(np.pi / 4 * np.sqrt(given.rim_depth / tolerance) + 1, max(8, 64 / given.waves), 100))
    angles = np.linspace(0, 2 * np.pi, each * int(given.waves), endpoint=False)
    return angles, (1 - np.cos(given.waves * angles)) / 2


def _petals(chart: Chart, end: int) -> tuple[Floats, Floats]:
    radii = np.abs(chart.rings[end, :-1])
    if np.ptp(radii) < 1e-3 * radii.max():
        raise GeometryError("A round rim has no petals to follow: give it waves, or the vase another section")
    return chart.angles[end, :-1], (radii.max() - radii) / np.ptp(radii)


def holes_of(given: VaseParameters, vase: Vase) -> list[tuple[complex, float]]:
    """The centre and the radius of each hole. Drains lie in a ring; six or more have one in the middle."""
    if given.fitting == "none" and not given.drains:
        return []
    if vase.inside is None:
        raise GeometryError("A solid has no floor for holes: give the vase a wall and an opening")
    if vase.open_ends:
        raise GeometryError("An open bottom needs no drains: set their number to 0, or give the vase a floor")
    holes = [] if given.fitting == "none" else [(0j, FITTING_SIZES.get(given.fitting, given.fitting_size) / 2)]
    radius, count = given.drain_size / 2, int(given.drains)
    if not holes and (count == 1 or count > 5):
        holes, count = [(0j, radius)], count - 1
    room, middle = _floor_room(vase, given.wall), holes[0][1] if holes else -radius
    if middle > room:
        what = "drain" if given.fitting == "none" else "fitting"
        raise GeometryError(
            f"The {what}'s hole is too wide for the floor: make that end of the vase wider, or the hole smaller"
        )
    least = max(middle + radius + given.wall, (radius + given.wall / 2) / np.sin(np.pi / max(count, 2)))
    if count and least + radius > room:
        raise GeometryError("The drains do not fit in the floor: use fewer or smaller ones, or a wider foot")
    ring = float(np.clip(0.6 * room, least, room - radius))
    return holes + [(complex(ring * np.exp(2j * np.pi * k / count)), radius) for k in range(count)]


def _from_the_floor(vase: Vase) -> tuple[Rings, Rings]:
    """The outside and the inside, with the floor at the bottom: a dome is turned over."""
    assert vase.inside is not None
    return (vase.outside.upside_down(), vase.inside.upside_down()) if vase.is_dome else (vase.outside, vase.inside)


def _floor_room(vase: Vase, wall: float) -> float:
    """How far from the axis holes may reach. In a round bottom, they may cut into the wall."""
    outside, inside = _from_the_floor(vase)
    hollow = np.abs(inside.points).min(axis=1)
    if np.abs(outside.points[0]).min() < wall:
        return float(0.8 * hollow.max())
    return float(min(hollow[0] - wall / 4, np.abs(outside.points[outside.z <= inside.z[0]]).min() - wall))


def hole_sketch(vase: Vase, holes: list[tuple[complex, float]]) -> Floats:
    """The sides, (n, 2, 3), of a circle for each hole on either face of the floor."""
    outside, inside = _from_the_floor(vase)
    circle, sense = np.exp(2j * np.pi * np.arange(33) / 32), -1 if vase.is_dome else 1
    rings = np.array([centre + radius * circle for centre, radius in holes] * 2)
    grid = in_space(rings, sense * np.repeat([outside.z[0] - vase.tolerance, inside.z[0] + vase.tolerance], len(holes)))
    return np.stack([grid[:, :-1], grid[:, 1:]], axis=2).reshape(-1, 2, 3)


def drill(vase: Vase, centre: complex, radius: float, wall: float) -> Shaded:
    """A prism through the floor, whose sides touch the hole's circle from outside, so that it is never too small."""
    outside, inside = _from_the_floor(vase)
    is_clear = np.abs(inside.points).min(axis=1) > abs(centre) + radius + vase.tolerance
    levels = np.array([outside.z.min() - wall, inside.z[np.argmax(is_clear)] + wall / 4])
    count = 4 * int(np.ceil(max(np.pi / np.arccos(1 / (1 + vase.tolerance / radius / 2)), 24) / 4))
    ring: Complexes = radius / np.cos(np.pi / count) * np.exp(2j * np.pi * (np.arange(count) + 0.5) / count)
    rings = Rings(np.array([ring, ring]), levels, np.zeros((2, count), bool), np.ones(2, bool))
    solid = shaded(Shell(rings.upside_down() if vase.is_dome else rings))
    solid.values[..., 3:] = 0
    moved = solid.mesh.vertices + np.array([centre.real, centre.imag, 0])
    return solid._replace(mesh=Mesh(moved, triangles=solid.mesh.triangles))
