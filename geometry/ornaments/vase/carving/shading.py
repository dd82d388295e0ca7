"""The normals and the texture coordinates that a vase's faces keep through being cut."""

import numpy as np

from ....base.arrays import Bools, Complexes, Floats
from ....meshes.booleans import Shaded
from ....meshes.edges import face_normals
from ....meshes.mesh import Mesh
from ..rings import Rings, Shell
from .result import WALL


def in_space(points: Complexes, z: Floats) -> Floats:
    """Level rings as a grid of (x, y, z)."""
    return np.stack([points.real, points.imag, np.broadcast_to(z[:, None], points.shape)], axis=-1)


def corner_normals(rings: Rings) -> Floats:
    """For the quads between the rings, the normals at their corners: (rings − 1, columns, 4, 3)."""
    grid = in_space(np.hstack([rings.points, rings.points[:, :1]]), rings.z)
    own = np.cross(grid[1:, 1:] - grid[:-1, :-1], grid[1:, :-1] - grid[:-1, 1:])
    own = (own / np.maximum(np.sqrt(np.einsum("rcd,rcd->rc", own, own)), 1e-300)[..., None]).astype(np.float32)
    smooth: Bools = ~(rings.corners[1:] & rings.corners[:-1])[..., None]
    left = own + smooth * np.roll(own, 1, axis=1)
    right = own + np.roll(smooth * own, -1, axis=1)
    corners, joined = np.stack([left, right, right, left], axis=2), ~rings.creased[1:-1, None, None]
    for side, below, above in ((left, 0, 3), (right, 1, 2)):
        corners[1:, :, below] += joined * side[:-1]
        corners[:-1, :, above] += joined * side[1:]
    return corners / np.maximum(np.sqrt(np.einsum("rckd,rckd->rck", corners, corners)), 1e-20)[..., None]


def shaded(shell: Shell) -> Shaded:
    """A shell's triangles, with smooth sides and flat caps."""
    mesh, uvs = shell.mesh, shell.uvs()
    sides = np.concatenate([corner_normals(shell.sides).reshape(-1, 3), uvs[: mesh.quads.size]], axis=1).reshape(
        -1, 4, 5
    )
    normals = np.repeat(face_normals(Mesh(mesh.vertices, triangles=mesh.triangles)), 3, axis=0)
    caps = np.concatenate([normals, uvs[mesh.quads.size :]], axis=1, dtype=np.float32)
    values = np.concatenate([sides[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3, 5), caps.reshape(-1, 3, 5)])
    return Shaded(Mesh(mesh.vertices, triangles=mesh.triangulated()), values, np.full(len(values), WALL, np.int8))
