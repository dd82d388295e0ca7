"""Stacks of level rings, and the closed mesh that a stack makes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, cross
from ...curves.surface import NurbsSurface
from ...meshes.mesh import Edges, Mesh
from ...meshes.triangulation import triangulate
from ...planar import polygons

# The sides take the UV square above this line, and the two caps lie side by side below it.
_CAP_BAND = 0.2


@dataclass(frozen=True, eq=False)
class Rings:
    """Counter-clockwise rings (rings, columns) at the levels `z`; a ring of zeros is a point on the axis.

    `corners` marks the points at which a crease crosses their ring, and `creased` the rings that are one.
    """

    points: Complexes
    z: Floats
    corners: Bools
    creased: Bools

    def __getitem__(self, rows: slice) -> "Rings":
        return Rings(self.points[rows], self.z[rows], self.corners[rows], self.creased[rows])

    def then(self, other: "Rings") -> "Rings":
        """This stack, continued by another."""
        return Rings(*(np.concatenate(pair) for pair in zip(vars(self).values(), vars(other).values(), strict=True)))

    def up_to(self, level: float) -> "Rings":
        """The stack as far as it first rises to a level."""
        if not (count := int(np.argmax(self.z > level))) > 0:
            return self
        share = (level - self.z[count - 1]) / (self.z[count] - self.z[count - 1])
        last = self.points[count - 1] + share * (self.points[count] - self.points[count - 1])
        return replace(
            self[: count + 1], points=np.vstack([self.points[:count], last]), z=np.append(self.z[:count], level)
        )

    def upside_down(self) -> "Rings":
        """The mirror image in z = 0, in the order that keeps its faces turned outwards."""
        return Rings(self.points[::-1], -self.z[::-1], self.corners[::-1], self.creased[::-1])

    def volume(self) -> float:
        """The volume between the axis and the stack, counted negative where the stack falls."""
        # Between two rings the area is quadratic in the height: the rings' own areas and their mixed one fix it.
        lower, upper = self.points[:-1], self.points[1:]
        own, mixed = 2 * _crossed(self.points, self.points), _crossed(lower, upper) + _crossed(upper, lower)
        return float(np.diff(self.z) @ (own[1:] + mixed + own[:-1])) / 12

    def surface(self) -> NurbsSurface:
        """The bilinear surface through the points, closed in u."""
        points = np.concatenate([self.points, self.points[:, :1]], axis=1).T
        return NurbsSurface(np.stack([points.real, points.imag, np.broadcast_to(self.z, points.shape)], -1), (1, 1))


class Shell:
    """The closed mesh of a stack. Its ends are capped, or with `looped` the last ring joins the first."""

    def __init__(self, stack: Rings, looped: bool = False) -> None:
        self._looped = looped
        self._end_levels = stack.z[[0, -1]]
        on_axis = ~stack.points[[0, -1]].any(axis=1)
        self._rings = stack[int(on_axis[0]) : len(stack.z) - int(on_axis[1])]
        self._fanned = [] if looped else [on_axis[end] or polygons.is_star(stack.points[end]) for end in (0, -1)]

    @property
    def sides(self) -> Rings:
        """The rings between which the quads lie."""
        return self._rings.then(self._rings[:1]) if self._looped else self._rings

    @cached_property
    def mesh(self) -> Mesh:
        """Quads between the rings, and triangles on the caps."""
        rows, columns = self._rings.points.shape
        vertices = np.zeros((rows * columns + sum(self._fanned), 3))
        grid = vertices[: rows * columns].reshape(rows, columns, 3)
        grid[..., 0], grid[..., 1], grid[..., 2] = (
            self._rings.points.real,
            self._rings.points.imag,
            self._rings.z[:, None],
        )
        here, following = np.arange(columns), np.roll(np.arange(columns), -1)
        band = np.stack([here, following, following + columns, here + columns], axis=1)
        quads = band.ravel() + columns * np.arange(rows - 1 + self._looped)[:, None]
        if self._looped:
            quads[-1] %= rows * columns
        caps = [np.empty((0, 3), np.int64)]
        for end, fanned in enumerate(self._fanned):
            first, centre = end * (rows - 1) * columns, rows * columns + sum(self._fanned[:end])
            if fanned:
                vertices[centre, 2] = self._end_levels[end]
                cap = np.stack([first + here, first + following, np.full(columns, centre)], axis=1)
            else:
                cap = first + triangulate(self._rings.points[-end])
            caps.append(cap if end else cap[:, ::-1])
        return Mesh(vertices, quads.reshape(-1, 4), np.concatenate(caps))

    def edges(self) -> Edges:
        """The mesh's edges: those round the rings, those between them, and those across the caps."""
        rings, mesh = self._rings, self.mesh
        (rows, columns), bands = rings.points.shape, len(mesh.quads) // rings.points.shape[1]
        index = np.arange(rows * columns, dtype=np.int32).reshape(rows, columns)
        above, upright = np.roll(index, -1, axis=0)[:bands], index[:bands] + np.int32(index.size)
        sides = np.stack([index[:bands], np.roll(upright, -1, axis=1), above, upright], axis=-1)

        low, high = np.sort(np.stack([mesh.triangles, np.roll(mesh.triangles, -1, axis=1)]).reshape(2, -1), axis=0)
        on_ring = (high < index.size) & np.isin(high - low, (1, columns - 1))
        across, numbers = np.unique((low * len(mesh.vertices) + high)[~on_ring], return_inverse=True)
        caps = np.where(high - low == 1, low, high)
        caps[~on_ring] = index.size + upright.size + numbers

        ends = np.empty((index.size + upright.size + len(across), 2), np.int32)
        first, last = np.divmod(across, len(mesh.vertices))
        ends[:, 0] = np.concatenate([index, index[:bands], first], axis=None, dtype=np.int32)
        ends[:, 1] = np.concatenate([np.roll(index, -1, axis=1), above, last], axis=None, dtype=np.int32)
        valleys = (rings.corners & np.roll(rings.corners, -1, axis=0))[:bands]
        sharp = np.concatenate([np.repeat(rings.creased, columns), valleys, np.zeros(len(across), bool)], axis=None)
        return Edges(ends, np.concatenate([sides, caps], axis=None, dtype=np.int32), sharp)

    def uv_lines(self) -> tuple[Floats, Floats]:
        """The texture's u at each column, with the first one twice, and its v on each of the `sides`."""
        points = self._rings.points
        widest = points[np.argmax(np.abs(points[:, 0]))]
        meridian = np.abs(points[:, 0]) + 1j * self._rings.z
        steps = np.abs(np.diff(np.append(meridian, meridian[0]) if self._looped else meridian))
        return _shares(np.abs(np.roll(widest, -1) - widest)), _CAP_BAND + (1 - _CAP_BAND) * _shares(steps)

    def uvs(self) -> np.ndarray:
        """UV coordinates, as float32, of the quads' corners and then the triangles'. No two faces overlap."""
        points, (u, v) = self._rings.points, self.uv_lines()
        mesh = self.mesh
        result = np.empty(mesh.quads.size + mesh.triangles.size, np.complex64)
        # A band's coordinates mix three rows: the corners' u, and marks for those that take its lower and upper v.
        # One matrix product writes them all, with no array of their size on the way.
        rows = np.zeros((3, len(u) - 1, 4, 2), np.float32)
        rows[0, ..., 0] = np.stack([u[:-1], u[1:], u[1:], u[:-1]], axis=1)
        rows[1, :, :2, 1] = rows[2, :, 2:, 1] = 1
        mixes = np.stack([np.ones(len(v) - 1), v[:-1], v[1:]], axis=1, dtype=np.float32)
        sides = result[: mesh.quads.size].view(np.float32).reshape(len(mixes), rows[0].size)
        np.matmul(mixes, rows.reshape(3, -1), out=sides)
        corners = mesh.vertices[mesh.triangles]
        flat = corners[..., 0] + 1j * corners[..., 1]
        top = (mesh.triangles.min(axis=1, initial=points.size) >= points.shape[1])[:, None]
        flat = np.where(top, flat, flat.conj()) * 0.45 * _CAP_BAND / np.abs(flat).max(initial=1e-300)
        result[mesh.quads.size :] = (flat + _CAP_BAND * (0.5 + 0.5j + top)).ravel()
        return result.view(np.float32).reshape(-1, 2)


def _crossed(first: Complexes, second: Complexes) -> Floats:
    """For each ring, the sum of every point of `first` crossed with the next one of `second`. No ring is copied."""
    here, following = first[:, :-1], second[:, 1:]
    sums = np.einsum("rc,rc->r", here.real, following.imag) - np.einsum("rc,rc->r", here.imag, following.real)
    return sums + cross(first[:, -1], second[:, 0])


def _shares(steps: Floats) -> Floats:
    reached = np.append(0, np.cumsum(steps))
    return reached / max(reached[-1], 1e-300)
