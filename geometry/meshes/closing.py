"""Closing a mesh: welding its seams, winding its faces consistently, and capping its flat openings."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints, successors
from ..base.errors import GeometryError
from ..base.grouping import binned, components, cycles, max_by_group, potentials, runs
from .edges import faces_of_sides, sides_of
from .mesh import Mesh
from .triangulation import triangulate

# Float32 leaves points that are meant to be one this far apart, as a share of their distance from the origin.
_NOISE = 3e-7
# An opening is flat if it leaves its plane by less than this share of its size.
_FLATNESS = 2e-3
# Boxes are compared pair by pair, so with more rims or bodies than this, nesting is not looked for.
_MOST_RIMS_COMPARED = 3_000
# No usual normal is perpendicular to this direction, so it picks one of the two normals of a plane.
_GENERIC = [0.31, 0.17, 0.93]
# Planes are compared in this many bins per unit of their normal, and of their offset over the largest coordinate.
# Neither is whole, so that round values such as a half do not fall on the border of two bins.
_NORMAL_BINS, _OFFSET_BINS = 997.37, 9973.37


class Closed(NamedTuple):
    """A mesh, how many openings were capped in it, and how many of its edges are still open or shared by too many."""

    mesh: Mesh
    capped: int
    open_edges: int


def open_edges(mesh: Mesh) -> int:
    """How many edges do not have exactly two faces, which run along it in opposite directions."""
    starts, ends = sides_of(mesh)
    starts, ends = starts[starts != ends], ends[starts != ends]
    keys = np.sort(2 * (np.minimum(starts, ends) * len(mesh.vertices) + np.maximum(starts, ends)) + (starts < ends))
    firsts = np.flatnonzero(np.diff(keys >> 1, prepend=-1))
    sound = (np.diff(firsts, append=len(keys)) == 2) & (keys[firsts] != keys.take(firsts + 1, mode="clip"))
    return int((~sound).sum())


def bodies_of(mesh: Mesh) -> Ints:
    """For each face, quads first, the number of its connected body."""
    roots = components(len(mesh.vertices), *sides_of(mesh))[np.append(mesh.quads[:, 0], mesh.triangles[:, 0])]
    return np.unique(roots, return_inverse=True)[1]


def closed(mesh: Mesh, cap: bool = True) -> Closed:
    """The mesh, closed as far as it can be. A sound one stays as it is, and a flat sheet stays open."""
    if not open_edges(mesh):
        return Closed(mesh, 0, 0)
    near = _NOISE * float(np.abs(mesh.vertices).max())
    starts, ends = sides_of(mesh)
    short = np.abs(mesh.vertices[starts] - mesh.vertices[ends]).max(axis=1) <= near
    mesh = _oriented(_welded(_merged(mesh, starts[short], ends[short]), near))
    mesh, capped = _capped(mesh) if cap else (mesh, 0)
    return Closed(_facing_out(mesh), capped, open_edges(mesh))


def _merged(mesh: Mesh, first: Ints, second: Ints) -> Mesh:
    """With pairs of vertices as one, and without the faces and vertices that then are left over."""
    if not len(first):
        return mesh
    roots = components(len(mesh.vertices), first, second)
    quads, triangles = roots[mesh.quads], roots[mesh.triangles]
    whole = (np.diff(np.sort(quads), axis=1) != 0).all(axis=1)
    triangles = Mesh(mesh.vertices, quads[~whole], triangles).triangulated()
    return _trimmed(mesh.vertices, quads[whole], triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)])


def _trimmed(vertices: Floats, quads: Ints, triangles: Ints) -> Mesh:
    """The mesh without the vertices that no face uses."""
    used = np.zeros(len(vertices), bool)
    used[quads], used[triangles] = True, True
    numbers = np.cumsum(used) - 1
    return Mesh(vertices[used], numbers[quads], numbers[triangles])


def _sides_by_edge(starts: Ints, ends: Ints, size: int) -> Ints:
    """One row of side numbers for each edge that has exactly `size` sides."""
    keys = np.minimum(starts, ends) * (int(max(starts.max(initial=0), ends.max(initial=0))) + 1) + np.maximum(
        starts, ends
    )
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    return order[firsts[np.diff(firsts, append=len(keys)) == size, None] + np.arange(size)]


def _welded(mesh: Mesh, near: float) -> Mesh:
    """Open edges are welded where just two coincide, so bodies that merely touch stay apart."""
    starts, ends = sides_of(mesh)
    tips = np.array([starts, ends])[:, _sides_by_edge(starts, ends, 1)[:, 0]]
    places = np.zeros(tips.size, np.int64)
    for axis in (0, 1, 2, 0, 1):
        places = runs(mesh.vertices[tips.ravel(), axis], places, near)
    places = places.reshape(tips.shape)
    one, other = _sides_by_edge(places[0], places[1], 2).T
    partners = np.where(places[0, one] == places[0, other], tips[:, other], tips[::-1, other])
    return _merged(mesh, tips[:, one].ravel(), partners.ravel())


def _flipped(mesh: Mesh, which: Bools) -> Mesh:
    quads, triangles = (
        np.where(flip[:, None], np.roll(faces[:, ::-1], 1, axis=1), faces)
        for faces, flip in zip((mesh.quads, mesh.triangles), np.split(which, [len(mesh.quads)]), strict=True)
    )
    return Mesh(mesh.vertices, quads, triangles)


def _oriented(mesh: Mesh) -> Mesh:
    """The mesh with consistent winding. Each body takes the winding that most of its faces had."""
    (starts, ends), faces = sides_of(mesh), faces_of_sides(mesh)
    one, other = _sides_by_edge(starts, ends, 2).T
    if not (clash := starts[one] == starts[other]).any():
        return mesh
    odd, bodies = potentials(mesh.face_count, faces[one], faces[other], clash.astype(np.int64)) % 2, bodies_of(mesh)
    return _flipped(mesh, odd != (np.bincount(bodies, 2 * odd - 1) > 0)[bodies])


def body_measures(mesh: Mesh) -> tuple[Floats, Floats]:
    """The signed volume and the area of each of the `bodies_of` the mesh."""
    bodies = bodies_of(mesh)
    bodies, corners = (
        np.append(np.repeat(bodies[: len(mesh.quads)], 2), bodies[len(mesh.quads) :]),
        mesh.vertices[mesh.triangulated()],
    )
    origins = corners[np.unique(bodies, return_index=True)[1], 0]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    cones = np.einsum("ij,ij->i", corners[:, 0] - origins[bodies], normals)
    return np.bincount(bodies, cones) / 6, np.bincount(bodies, np.linalg.norm(normals, axis=1)) / 2


def _facing_out(mesh: Mesh) -> Mesh:
    """The mesh with its closed bodies facing outwards. One inside the box of an outward body is left as a cavity."""
    bodies, volumes, (starts, ends) = bodies_of(mesh), body_measures(mesh)[0], sides_of(mesh)
    of_sides = bodies[faces_of_sides(mesh)]
    inward = (volumes < 0) & (np.bincount(of_sides[_sides_by_edge(starts, ends, 1)[:, 0]], minlength=len(volumes)) == 0)
    if inward.any() and len(volumes) <= _MOST_RIMS_COMPARED:
        inward &= ~_within(_boxes(mesh.vertices[starts], of_sides), (volumes > 0)[None, :], strictly=3)
    return _flipped(mesh, inward[bodies])


def _boxes(points: Floats, groups: Ints) -> Floats:
    """For each group of points, its highest x, y and z, and its lowest ones negated."""
    return np.column_stack([max_by_group(column, groups, int(groups.max()) + 1) for column in (*points.T, *-points.T)])


def _within(boxes: Floats, allowed: Bools, strictly: int) -> Bools:
    """Which boxes lie in an `allowed` other one, clear of at least 2 × `strictly` of its six sides."""
    inside, clear = allowed & np.ones((len(boxes), len(boxes)), bool), np.zeros((len(boxes), len(boxes)), np.int8)
    noise = _NOISE * 10 * np.abs(boxes).max()
    for column in boxes.T:
        inside &= column[:, None] <= column + noise
        clear += column[:, None] < column - noise
    return (inside & (clear >= 2 * strictly)).any(axis=1)


def _capped(mesh: Mesh) -> tuple[Mesh, int]:
    """With caps on the bodies whose openings are all flat, simple and apart, and which then enclose something."""
    (starts, ends), count = sides_of(mesh), len(mesh.vertices)
    sides = _sides_by_edge(starts, ends, 1)[:, 0]
    # A cap runs against the sides round it.
    tails, heads, of_sides = ends[sides], starts[sides], bodies_of(mesh)[faces_of_sides(mesh)[sides]]
    forked = (np.bincount(tails, minlength=count)[heads] != 1) | (np.bincount(heads, minlength=count)[tails] != 1)
    wanted = ~np.isin(of_sides, of_sides[forked])
    tails, heads, of_sides = tails[wanted], heads[wanted], of_sides[wanted]
    if not len(tails):
        return mesh, 0
    leaving = np.zeros(count, np.int64)
    leaving[tails] = np.arange(len(tails))
    order, offsets = cycles(leaving[heads])
    rims, firsts, sizes = tails[order], offsets[:-1], np.diff(offsets)
    owners, following, bodies = np.repeat(np.arange(len(sizes)), sizes), successors(offsets), of_sides[order[firsts]]
    centres = np.add.reduceat(mesh.vertices[rims], firsts) / sizes[:, None]
    spokes = mesh.vertices[rims] - centres[owners]
    wedges = np.cross(spokes, spokes[following])
    normals, reach = np.add.reduceat(wedges, firsts), np.maximum.reduceat(np.linalg.norm(spokes, axis=1), firsts)
    areas = np.linalg.norm(normals, axis=1)
    # A crack, where one side of a seam lacks a vertex of the other, has no plane.
    crack = areas <= 1e-4 * reach**2
    normals /= np.maximum(areas, 1e-300)[:, None]
    flat = np.maximum.reduceat(np.abs(np.einsum("ij,ij->i", spokes, normals[owners])), firsts) <= _FLATNESS * reach
    vertices, fans = np.vstack([mesh.vertices, centres]), np.column_stack([rims, rims[following], count + owners])
    volumes, surface_areas = body_measures(Mesh(vertices, mesh.quads, np.vstack([mesh.triangles, fans])))
    unfit = ~crack & (~flat | _nested_rims(mesh.vertices[rims], owners, normals, centres))
    wanted = ~np.isin(bodies, bodies[unfit]) & (np.abs(volumes) > 1e-5 * surface_areas**1.5)[bodies]
    is_star = crack | (np.minimum.reduceat(np.einsum("ij,ij->i", wedges, normals[owners]), firsts) > 0)
    caps, done = [mesh.triangles, fans[(wanted & is_star)[owners]]], wanted & is_star
    for rim in np.flatnonzero(wanted & ~is_star):
        own = slice(offsets[rim], offsets[rim + 1])
        across = spokes[own][np.linalg.norm(spokes[own], axis=1).argmax()]
        with suppress(GeometryError):
            caps.append(rims[own][triangulate(spokes[own] @ (across + 1j * np.cross(normals[rim], across)))])
            done[rim] = True
    return _trimmed(vertices, mesh.quads, np.vstack(caps)), int((done & ~crack).sum())


def _nested_rims(points: Floats, owners: Ints, normals: Floats, centres: Floats) -> Bools:
    """Which rims lie in a plane where one rim is inside another's box. Caps would fill the hole there."""
    normals = normals * np.sign(normals @ _GENERIC)[:, None]
    planes = binned(
        *(_NORMAL_BINS * normals.T), _OFFSET_BINS * np.einsum("ij,ij->i", normals, centres) / np.abs(points).max()
    )
    if len(planes) > _MOST_RIMS_COMPARED:
        return np.zeros(len(planes), bool)
    return np.isin(planes, planes[_within(_boxes(points, owners), planes[:, None] == planes, strictly=2)])
