"""Solids that stand on outlines round a vase, between two curved skins."""

from typing import NamedTuple

import numpy as np

from ....base.arrays import Floats, Ints
from ....base.limits import MAX_FACES, check_limit
from ....meshes.booleans import Shaded
from ....meshes.gridding import Filling, Outlines, filled_on_grid
from ....meshes.mesh import Mesh

_CREASE = np.cos(np.radians(35))


class Skins(NamedTuple):
    """Two grids of points in space, (levels, angles, 3), over lines of the outlines' plane. Each closes on itself.

    `uvs` has the texture's u for each angle and its v for each level. If either skin will show, `normals` has those of
    the corners of its cells, (levels − 1, angles − 1, 4, 3), away from the axis.
    """

    angles: Floats
    levels: Floats
    outer: Floats
    inner: Floats
    uvs: tuple[Floats, Floats]
    normals: Floats | None = None


def skew_between(inner: Floats | float, outer: Floats | float) -> float:
    """The share of its length by which the two triangles of a slanting side stray, between skins at these radii."""
    return float(np.max((outer - inner) / (outer + inner))) / 2


def prisms(outlines: Outlines, skins: Skins, part: int) -> Shaded:
    """The solids between the skins, over outlines whose x is an angle and whose y is a level."""
    filling = filled_on_grid(outlines, skins.angles, skins.levels)
    check_limit(2 * (len(filling.triangles) + len(filling.rim)), MAX_FACES, "faces", "use a coarser tolerance")
    count = int(filling.vertices.max()) + 1
    corner_of = np.empty(count, np.int64)
    corner_of[filling.vertices] = np.arange(len(filling.vertices))
    outer, inner = (_on_grid(grid, filling, corner_of) for grid in (skins.outer, skins.inner))
    caps, (first, second) = filling.vertices[filling.triangles], filling.vertices[filling.rim.T]
    sides = np.column_stack([second, first, first + count, second, first + count, second + count]).reshape(-1, 3)
    mesh = Mesh(np.vstack([outer, inner]), triangles=np.vstack([caps, caps[:, ::-1] + count, sides]))

    # Each row is a normal and a UV, as in `Shaded.values`.
    values = np.zeros((len(filling.vertices), 5), np.float32)
    for axis, (lines, cells, shares) in enumerate(
        zip(skins.uvs, (filling.columns, filling.rows), (filling.places.real, filling.places.imag), strict=True)
    ):
        values[:, 3 + axis] = lines[cells] + shares * np.diff(lines)[cells]
    values[:, 2] = 1
    if skins.normals is not None:
        x, y = filling.places.real, filling.places.imag
        weights = np.column_stack([(1 - x) * (1 - y), x * (1 - y), x * y, (1 - x) * y])
        values[:, :3] = np.einsum("nk,nkd->nd", weights, skins.normals[filling.rows, filling.columns])
    ends = values[filling.rim[:, [0, 0]]]
    ends[..., :3] = _side_normals(outer, inner, first, second)
    top = values[filling.triangles]
    every = [top, top[:, ::-1] * np.float32([-1, -1, -1, 1, 1]), ends[:, [1, 0, 0, 1, 0, 1]].reshape(-1, 3, 5)]  # type: ignore[arg-type]
    return Shaded(mesh, np.concatenate(every), np.full(len(mesh.triangles), part, np.int8))


def _on_grid(grid: Floats, filling: Filling, corners: Ints) -> Floats:
    flat, places = grid.reshape(-1, 3), filling.places[corners, None]
    first = filling.rows[corners] * grid.shape[1] + filling.columns[corners]
    below, above = (flat[k] + places.real * (flat[k + 1] - flat[k]) for k in (first, first + grid.shape[1]))
    return below + places.imag * (above - below)


def _side_normals(outer: Floats, inner: Floats, first: Ints, second: Ints) -> Floats:
    """The normals at both ends of each side of the rim, (sides, 2, 3). They are smooth except at sharp corners."""
    weighted = np.cross(inner[first] - outer[second], inner[second] - outer[first])
    own = weighted / np.maximum(np.sqrt(np.einsum("ij,ij->i", weighted, weighted)), 1e-300)[:, None]
    leaving, arriving = np.zeros((2, len(outer)), np.int64)
    leaving[first] = arriving[second] = np.arange(len(first))
    ends = []
    for beside in (arriving[first], leaving[second]):
        ends.append(own + own[beside] * (np.einsum("ij,ij->i", own, own[beside]) > _CREASE)[:, None])
    return np.stack(ends, axis=1)
