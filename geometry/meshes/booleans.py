"""Sums and differences of closed meshes, by manifold3d. The result is shaded as its operands were."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.errors import GeometryError
from ..base.grouping import blocks, components
from .library import manifold3d
from .mesh import Mesh

# Vertices are kept this share of the largest coordinate apart, which is several steps of float32.
_APART = 2.0**-20


class Shaded(NamedTuple):
    """A closed triangle mesh. `values`, (t, 3, 5), has each corner's normal and UV, and `parts` each face's part."""

    mesh: Mesh
    values: Floats
    parts: Ints

    def keeping(self, wanted: Bools) -> "Shaded":
        """Only some faces, and the vertices that they use."""
        triangles, used = self.mesh.triangles[wanted], np.zeros(len(self.mesh.vertices), bool)
        used[triangles] = True
        mesh = Mesh(self.mesh.vertices[used], triangles=(np.cumsum(used) - 1)[triangles])
        return Shaded(mesh, self.values[wanted], self.parts[wanted])

    @property
    def genus(self) -> int:
        """The number of handles, less one for each body after the first."""
        return 1 - (len(self.mesh.vertices) - len(self.parts) // 2) // 2

    def largest_body(self) -> tuple["Shaded", "Shaded", Floats]:
        """The connected body of the greatest volume, all the others, and the volume of each of those."""
        triangles = self.mesh.triangles
        roots = components(len(self.mesh.vertices), triangles[:, :2].ravel(), triangles[:, 1:].ravel())[triangles[:, 0]]
        if roots.min() == roots.max():
            return self, self.keeping(roots < 0), np.zeros(0)
        a, b, c = self.mesh.vertices[triangles.T] - self.mesh.vertices[roots]
        names, bodies = np.unique(roots, return_inverse=True)
        volumes = np.bincount(bodies, np.einsum("ij,ij->i", a, np.cross(b, c))) / 6
        main = roots == names[volumes.argmax()]
        return self.keeping(main), self.keeping(~main), np.delete(volumes, volumes.argmax())


def combined(body: Shaded, added: Sequence[Shaded], removed: Sequence[Shaded]) -> Shaded:
    """The body with some solids added, and then others taken away. No two of its vertices meet in float32."""
    library, operands = manifold3d(), [body, *added, *removed]
    firsts, solids = np.cumsum([0, *(len(operand.parts) for operand in operands)]), []
    for (mesh, _, _), first, last in zip(operands, firsts, firsts[1:], strict=False):
        arrays = np.ascontiguousarray(mesh.vertices), mesh.triangles.astype(np.uint64, order="C")
        solids.append(library.Manifold(library.Mesh64(*arrays, face_id=np.arange(first, last, dtype=np.uint64))))
    whole = library.Manifold.batch_boolean(solids[: 1 + len(added)], library.OpType.Add)
    result = library.Manifold.batch_boolean([whole, *solids[1 + len(added) :]], library.OpType.Subtract).to_mesh64()
    vertices, triangles = np.asarray(result.vert_properties), np.asarray(result.tri_verts).astype(np.int64)
    if not len(triangles):
        raise GeometryError("The cuts leave nothing of the body: make them smaller")
    sources = np.asarray(result.face_id).astype(np.int64)
    values = _interpolated(operands, sources, Mesh(vertices, triangles=triangles), firsts[1 + len(added)])
    parts = np.concatenate([operand.parts for operand in operands])[sources]
    return Shaded(Mesh(_kept_apart(vertices), triangles=triangles), values, parts)


def _interpolated(operands: Sequence[Shaded], sources: Ints, mesh: Mesh, first_removed: int) -> Floats:
    """Triangles' corner values, interpolated in the operands' faces `sources`. Cutters' normals are flipped."""
    used = np.zeros(sum(len(operand.parts) for operand in operands), bool)
    used[sources] = True
    picks = np.split(used, np.cumsum([len(operand.parts) for operand in operands[:-1]]))
    table = np.concatenate([_slopes(operand, pick) for operand, pick in zip(operands, picks, strict=True)], axis=2)
    table[1:, :3, int(used[:first_removed].sum()) :] *= -1
    rows, places = (np.cumsum(used) - 1)[sources], np.ascontiguousarray(mesh.vertices.T, np.float32)
    result = np.empty((len(sources), 3, 5), np.float32)
    # Block by block, and with a plane for each coordinate, all stays in the processor's cache.
    for block in blocks(len(sources), 4096):
        own = table.take(rows[block], axis=2)
        steps = places.take(mesh.triangles[block].T, axis=1) - own[0, :3, None]
        values = own[1, :, None] + sum(own[2 + axis, :, None] * steps[axis] for axis in range(3))
        values[:3] /= np.sqrt(values[0] ** 2 + values[1] ** 2 + values[2] ** 2 + 1e-30)
        result[block] = values.T
    return result


def _slopes(operand: Shaded, wanted: Bools) -> Floats:
    """For some triangles, (5, 5, n): the first corner, its values, and their slopes along x, y and z."""
    corners = np.ascontiguousarray(operand.mesh.vertices.T).take(operand.mesh.triangles[wanted].T, axis=1)
    first, second = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    normals = np.cross(first, second, axis=0)
    # Across a sliver, rounding would make the slopes huge, so they are damped.
    noise = (_APART * np.abs(corners).max(initial=0)) ** 2 * (first**2 + second**2).sum(axis=0)
    normals /= (normals**2).sum(axis=0) + noise + 1e-100
    values = np.ascontiguousarray(operand.values[wanted].transpose(1, 2, 0))
    duals = [np.cross(a, b, axis=0).astype(np.float32)[:, None] for a, b in ((second, normals), (normals, first))]
    table = np.zeros((5, 5, first.shape[1]), np.float32)
    table[0, :3], table[1] = corners[:, 0], values[0]
    table[2:] = duals[0] * (values[1] - values[0]) + duals[1] * (values[2] - values[0])
    return table


def _kept_apart(vertices: Floats) -> Floats:
    """The vertices on a fine lattice, each at a place of its own.

    Cuts leave some all but on top of each other. STL has no shared vertices, so a slicer would weld those.
    """
    step = _APART * 2.0 ** np.ceil(np.log2(np.abs(vertices).max()))
    cells, random = np.rint(vertices / step).astype(np.int64), np.random.default_rng(0)
    order = np.arange(len(cells))
    while True:
        keys = (cells[:, 0] * 2**42 + cells[:, 1] * 2**21 + cells[:, 2])[order]
        # After the first round the keys are all but sorted, which this sort is quick to see.
        ranks = np.argsort(keys, kind="stable")
        order = order[ranks]
        if not len(again := order[1:][np.diff(keys[ranks]) == 0]):
            return cells * step
        cells[again, :2] += random.integers(-1, 2, (len(again), 2))
