"""Which faces of a mesh meet along each edge."""

import numpy as np

from ..base.arrays import Floats, Ints
from .mesh import Edges, Mesh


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
    """The edges. Those are sharp at which the faces' normals turn by more than the angle `crease`."""
    vertices, of_corners, first, last = _paired(mesh)
    faces = faces_of_sides(mesh)
    return Edges(
        vertices, of_corners, np.einsum("ij,ij->i", normals[faces[first]], normals[faces[last]]) < np.cos(crease)
    )


def creased_edges(mesh: Mesh, normals: Floats) -> Edges:
    """The edges of a closed mesh of triangles. Those are sharp across which the corners' own normals jump."""
    vertices, of_corners, first, last = _paired(mesh)
    across = normals.take(last + np.where(last % 3 == 2, -2, 1), axis=0)
    return Edges(vertices, of_corners, np.einsum("ij,ij->i", normals.take(first, axis=0), across) < 0.99)


def _paired(mesh: Mesh) -> tuple[Ints, Ints, Ints, Ints]:
    """Each edge's vertices, each side's edge, and each edge's first side and its last."""
    starts, ends = sides_of(mesh)
    keys = np.minimum(starts, ends) * len(mesh.vertices) + np.maximum(starts, ends)
    order = np.argsort(keys)
    is_first = np.diff(keys[order], prepend=-1) != 0
    of_corners = np.empty(len(keys), np.int32)
    of_corners[order] = np.cumsum(is_first) - 1
    first, last = order[is_first], order[np.roll(is_first, -1)]
    return np.column_stack([starts[first], ends[first]]).astype(np.int32), of_corners, first, last
