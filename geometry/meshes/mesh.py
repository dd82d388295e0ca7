"""Polygon meshes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints, apply_matrix


class Edges(NamedTuple):
    """A mesh's edges: their vertices (n, 2), the edge that leaves each face corner, and which are creases."""

    vertices: Ints
    of_corners: Ints
    sharp: Bools


@dataclass(frozen=True, eq=False)
class Mesh:
    """Vertices (n, 3) with quads (q, 4) and triangles (t, 3), wound counter-clockwise as seen from outside."""

    vertices: Floats
    quads: Ints = field(default_factory=lambda: np.empty((0, 4), np.int64))
    triangles: Ints = field(default_factory=lambda: np.empty((0, 3), np.int64))

    @classmethod
    def from_grid(cls, grid: Floats) -> "Mesh":
        """The quads of a (rows, columns, 3) grid of points."""
        index = np.arange(grid.shape[0] * grid.shape[1]).reshape(grid.shape[:2])
        quads = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1)
        return cls(grid.reshape(-1, 3), quads.reshape(-1, 4))

    @classmethod
    def combined(cls, meshes: Sequence["Mesh"]) -> "Mesh":
        """All the meshes in one, in order."""
        meshes = [cls(np.empty((0, 3))), *meshes]
        firsts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes[:-1])])
        return cls(
            np.concatenate([mesh.vertices for mesh in meshes]),
            np.concatenate([mesh.quads + first for mesh, first in zip(meshes, firsts, strict=True)]),
            np.concatenate([mesh.triangles + first for mesh, first in zip(meshes, firsts, strict=True)]),
        )

    @property
    def face_count(self) -> int:
        """Quads and triangles together."""
        return len(self.quads) + len(self.triangles)

    def triangulated(self) -> Ints:
        """Every face as triangles; a quad is cut from its first corner to its third, as Blender cuts it."""
        return np.concatenate([self.quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3), self.triangles])

    def transformed(self, matrix: Floats) -> "Mesh":
        """The image under an affine 4 × 4 matrix. The faces of a mirror image still look outwards."""
        vertices = apply_matrix(matrix, self.vertices)
        if np.linalg.det(matrix) >= 0:
            return Mesh(vertices, self.quads, self.triangles)
        # A quad keeps its first corner, and so the diagonal along which it is split.
        return Mesh(vertices, self.quads[:, [0, 3, 2, 1]], self.triangles[:, ::-1])

    def size(self) -> Floats:
        """The extent along x, y and z."""
        return np.ptp(self.vertices, axis=0)

    def volume(self) -> float:
        """The volume that a closed mesh encloses."""
        a, b, c = (self.vertices - self.vertices[0])[self.triangulated().T]
        return float(np.sum(a * np.cross(b, c))) / 6
