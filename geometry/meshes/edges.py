"""Which faces of a mesh meet along each edge."""

import numpy as np

from ..base.arrays import Floats, Ints
from .mesh import Edges, Mesh

# Normals on the two sides of an edge jump if their dot product is below this, which is an angle of about 8°.
_SMOOTH_COSINE = 0.99


def sides_of(mesh: Mesh) -> tuple[Ints, Ints]:
    """For each corner of each face, quads first, its vertex and the next one round the face."""
    faces = mesh.quads, mesh.triangles
    return np.concatenate([f.ravel() for f in faces]), np.concatenate([np.roll(f, -1, axis=1).ravel() for f in faces])


def faces_of_sides(mesh: Mesh) -> Ints:
    """The face of each of the `sides_of` the mesh."""
    return np.repeat(np.arange(mesh.face_count), np.repeat([4, 3], [len(mesh.quads), len(mesh.triangles)]))


def face_normals(mesh: Mesh) -> Floats:
    """The unit normal of each face, quads first; zero for one that has no area."""
    a, b, c, d = mesh.vertices[np.concatenate([mesh.quads, mesh.triangles[:, [0, 1, 2, 0]]]).T]
    normals = np.cross(c - a, d - b)
    return normals / np.maximum(np.sqrt(np.einsum("ij,ij->i", normals, normals)), 1e-300)[:, None]


def edges_of(mesh: Mesh, normals: Floats, crease: float) -> Edges:
    """The edges. One is sharp if its faces' normals differ by more than the angle `crease`."""
    starts, ends = sides_of(mesh)
    keys = np.minimum(starts, ends) * len(mesh.vertices) + np.maximum(starts, ends)
    order = np.argsort(keys)
    is_first = np.diff(keys[order], prepend=-1) != 0
    of_corners = np.empty(len(keys), np.int32)
    of_corners[order] = np.cumsum(is_first) - 1
    first, last = order[is_first], order[np.roll(is_first, -1)]
    faces = faces_of_sides(mesh)
    sharp = np.einsum("ij,ij->i", normals[faces[first]], normals[faces[last]]) < np.cos(crease)
    return Edges(np.column_stack([starts[first], ends[first]]).astype(np.int32), of_corners, sharp)


def creased_edges(mesh: Mesh, normals: Floats) -> Edges:
    """The edges of a closed mesh of triangles. One is sharp if the corners' own normals jump across it."""
    starts, ends = mesh.triangles.ravel(), np.roll(mesh.triangles, -1, axis=1).ravel()
    # Each edge has one side that rises and one that falls. Sorted by their vertices, they pair off.
    rising, falling = np.flatnonzero(starts < ends), np.flatnonzero(starts > ends)
    rising, falling = (
        sides[np.argsort(low[sides] * len(mesh.vertices) + high[sides], kind="stable")]
        for sides, low, high in ((rising, starts, ends), (falling, ends, starts))
    )
    of_corners = np.empty(len(starts), np.int32)
    of_corners[rising] = of_corners[falling] = np.arange(len(rising), dtype=np.int32)
    across = normals.take(falling + np.where(falling % 3 == 2, -2, 1), axis=0)
    sharp = np.einsum("ij,ij->i", normals.take(rising, axis=0), across) < _SMOOTH_COSINE
    return Edges(np.stack([starts[rising], ends[rising]], axis=1, dtype=np.int32), of_corners, sharp)
