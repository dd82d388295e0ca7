"""Sums and differences of closed meshes, by manifold3d. The result is shaded as its operands were."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.errors import GeometryError
from ..base.grouping import components
from .library import manifold3d
from .mesh import Mesh

# Vertices are kept this share of the largest coordinate apart, which is several steps of float32.
_APART = 2.0**-20


class Shaded(NamedTuple):
    """A closed mesh of triangles. `values` has each corner's normal and UV, (t, 3, 5), and `parts` a number a face."""

    mesh: Mesh
    values: Floats
    parts: Ints

    def keeping(self, wanted: Bools) -> "Shaded":
        """Only some faces, and the vertices that they use."""
        triangles, used = self.mesh.triangles[wanted], np.zeros(len(self.mesh.vertices), bool)
        used[triangles] = True
        mesh = Mesh(self.mesh.vertices[used], triangles=(np.cumsum(used) - 1)[triangles])
        return Shaded(mesh, self.values[wanted], self.parts[wanted])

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
    values = _interpolated(operands, sources, vertices.astype(np.float32).take(triangles, axis=0))
    values[sources >= firsts[1 + len(added)], :, :3] *= -1
    parts = np.concatenate([operand.parts for operand in operands])[sources]
    return Shaded(Mesh(_kept_apart(vertices), triangles=triangles), values, parts)


def _interpolated(operands: Sequence[Shaded], sources: Ints, points: Floats) -> Floats:
    """The values at points, (t, 3, 3), that lie in some of the operands' triangles."""
    used = np.zeros(sum(len(operand.parts) for operand in operands), bool)
    used[sources] = True
    picks = np.split(used, np.cumsum([len(operand.parts) for operand in operands[:-1]]))
    corners = np.concatenate(
        [
            o.mesh.vertices.astype(np.float32).take(o.mesh.triangles[k], axis=0)
            for o, k in zip(operands, picks, strict=True)
        ]
    )
    values = np.concatenate([operand.values[pick] for operand, pick in zip(operands, picks, strict=True)])
    first, second = (corners[:, 1:] - corners[:, :1]).astype(np.float64).transpose(1, 0, 2)
    normals = np.cross(first, second)
    normals /= np.maximum(np.einsum("ij,ij->i", normals, normals), 1e-100)[:, None]
    duals = np.stack([np.cross(second, normals), np.cross(normals, first)], axis=-1, dtype=np.float32)
    rows = (np.cumsum(used) - 1)[sources]
    shares = np.clip((points - corners[rows, :1]) @ duals.take(rows, axis=0), 0, 1)
    result = shares @ (values[:, 1:] - values[:, :1]).take(rows, axis=0) + values[rows, :1]
    lengths = np.sqrt(np.einsum("tck,tck->tc", result[..., :3], result[..., :3]))
    result[..., :3] /= np.maximum(lengths, 1e-20)[..., None]
    return result


def _kept_apart(vertices: Floats) -> Floats:
    """The vertices on a fine lattice, each at a place of its own.

    Cuts leave some all but on top of each other. STL has no shared vertices, so a slicer would weld those.
    """
    step = _APART * 2.0 ** np.ceil(np.log2(np.abs(vertices).max()))
    cells, random = np.rint(vertices / step).astype(np.int64), np.random.default_rng(0)
    while True:
        keys = cells @ [2**42, 2**21, 1]
        order = np.argsort(keys)
        if not len(again := order[1:][np.diff(keys[order]) == 0]):
            return cells * step
        cells[again, :2] += random.integers(-1, 2, (len(again), 2))
