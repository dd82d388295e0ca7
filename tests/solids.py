"""Judging a mesh as a body to print, with other programs than ours."""

import numpy as np
import shapely
import trimesh
from scipy.spatial import cKDTree

from arabesque.geometry import Mesh

# Profiles as control points and a degree, and a section that is not star-shaped.
AWKWARD = {
    "round bottom on the axis": ([(0, 0), (40, 0), (70, 30), (70, 70)], 3),
    "pointed bottom": ([(0, 0), (50, 80)], 1),
    "floor drawn from the axis": ([(0, 0), (30, 0), (40, 60)], 1),
    "level shoulder": ([(40, 0), (40, 60), (15, 60), (15, 90)], 1),
    "level step": ([(20, 0), (20, 30), (50, 30), (50, 60)], 1),
    "level flange": ([(30, 0), (30, 60), (60, 60)], 1),
    "drooping lip": ([(30, 0), (25, 40), (30, 90), (60, 110), (80, 90), (80, 75)], 3),
    "lip curled in": ([(30, 0), (70, 30), (70, 90), (40, 100), (30, 70)], 3),
    "mushroom": ([(20, 0), (20, 60), (30, 70), (60, 30), (80, 60), (50, 100), (20, 110)], 2),
    "hollow foot": ([(0, 10), (20, 10), (30, -5), (45, 0), (40, 80)], 3),
    "slight dip": ([(50, 0), (50, 60), (35, 59.5), (20, 61), (20, 80)], 1),
    "drawn top-down on the left": ([(-30, 140), (-15, 100), (-50, 60), (-45, 20), (-20, 0)], 3),
    "stem thinner than the wall": ([(30, 0), (3, 5), (2, 50), (40, 70), (40, 130)], 1),
}
C_SHAPE = [(1, 0.8), (-1, 1), (-1, -1), (1, -0.8), (1, -0.4), (-0.3, -0.4), (-0.3, 0.4), (1, 0.4), (1, 0.8)]


def as_trimesh(mesh):
    """The mesh as a slicer meets it: float32 triangles, welded where their corners coincide."""
    corners = mesh.vertices.astype(np.float32)[mesh.triangulated()].reshape(-1, 3)
    vertices, index = np.unique(corners.view("V12"), return_inverse=True)
    return trimesh.Trimesh(vertices.view(np.float32).reshape(-1, 3), index.reshape(-1, 3), process=False)


def assert_one_sound_body(mesh, slices=25, noise=0.0):
    """Closed, consistently wound, in one piece, and with level cuts that cross themselves by less than `noise`."""
    body = as_trimesh(mesh)
    assert body.is_watertight and body.is_winding_consistent and body.volume > 0
    assert body.body_count == 1
    low, high = body.bounds[:, 2]
    spread = (np.arange(slices) + 0.4142) / slices
    for level in np.append(low + (high - low) * spread, np.quantile(body.triangles_center[:, 2], spread) + 1e-5):
        cut = _cut(body, level)
        assert shapely.multilinestrings(shapely.linestrings(cut)).is_simple or _only_joints_meet(cut, noise), level
    return body


def _cut(body, level):
    """The segments in which a level plane cuts the triangles."""
    above = body.vertices[body.faces, 2] > level
    edges = np.sort(body.faces[above.any(axis=1) & ~above.all(axis=1)][:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    first, last = body.vertices[edges.T]
    first, last = (end[(first[:, 2] > level) != (last[:, 2] > level)] for end in (first, last))
    points = first + (last - first) * ((level - first[:, 2]) / (last[:, 2] - first[:, 2]))[:, None]
    return points[:, :2].reshape(-1, 2, 2)


def _only_joints_meet(cut, noise):
    lines = shapely.linestrings(cut)
    one, other = lines[shapely.STRtree(lines).query(lines, "crosses")]
    depths = np.minimum(shapely.distance(shapely.boundary(one), other), shapely.distance(shapely.boundary(other), one))
    return bool((depths < noise).all())


def wall_thicknesses(vase, count=4000):
    """The distances from points spread over the inside's triangles, and from its vertices, to the outside's."""
    body, columns = vase.mesh, vase.outside.points.shape[1]
    quads = body.quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 2 * columns, 3)
    pointed = not vase.outside.points[0].any()
    bands = len(vase.outside.z) - 1 - pointed
    outer = body.vertices[np.concatenate([quads[:bands].reshape(-1, 3), body.triangles[: columns * pointed]])]
    lining = quads[bands + 1 : len(quads) - vase.open_ends]
    # A square-cut rim is the inside's first band.
    square_rim = np.abs(np.abs(vase.inside.points[-1]) - np.abs(vase.outside.points[-1])).max() < 0.2
    inner = trimesh.Trimesh(body.vertices, lining[int(square_rim) :].reshape(-1, 3), process=False)
    random = np.random.default_rng(0)
    points = np.concatenate(
        [
            trimesh.sample.sample_surface(inner, count, seed=0)[0],
            inner.triangles_center[random.integers(len(inner.faces), size=count // 2)],
        ]
    )
    outer = trimesh.Trimesh(
        *trimesh.remesh.subdivide_to_size(
            outer.reshape(-1, 3), np.arange(3 * len(outer)).reshape(-1, 3), np.ptp(body.vertices, axis=0).max() / 40
        ),
        process=False,
    ).triangles
    nearest = cKDTree(outer.mean(axis=1)).query(points, k=40)[1]
    repeated = np.repeat(points, 40, axis=0)
    found = trimesh.triangles.closest_point(outer[nearest.ravel()], repeated)
    return np.nanmin(np.linalg.norm(found - repeated, axis=1).reshape(-1, 40), axis=1)


def distances_to(mesh, points):
    """From each point to the nearest of a mesh's triangles."""
    body = trimesh.Trimesh(mesh.vertices, mesh.triangulated(), process=False)
    reach = np.ptp(mesh.vertices, axis=0).max() / 40
    small = trimesh.Trimesh(
        *trimesh.remesh.subdivide_to_size(body.vertices, body.faces, reach), process=False
    ).triangles
    nearest = cKDTree(small.mean(axis=1)).query(points, k=150)[1]
    repeated = np.repeat(points, 150, axis=0)
    found = trimesh.triangles.closest_point(small[nearest.ravel()], repeated)
    return np.nanmin(np.linalg.norm(found - repeated, axis=1).reshape(-1, 150), axis=1)


def relief_heights(vase, depth, count=250):
    """How far some points on top of an embossing, or on the floor of an engraving, are from the exact outside."""
    body, surface = vase.carving.body, vase.surface()
    corners = body.mesh.vertices[body.mesh.triangles[body.parts == 1]]
    areas = trimesh.triangles.area(corners)
    corners = corners[np.random.default_rng(0).choice(len(areas), count, p=areas / areas.sum())]
    points = np.concatenate([corners, corners.mean(axis=1, keepdims=True)], axis=1)
    heights = distances_to(Mesh.from_grid(surface.sample(depth / 100)), points.reshape(-1, 3)).reshape(-1, 4)
    # The sides of the relief have a corner on the wall.
    return heights[heights.min(axis=1) > depth / 2].ravel()


def genus(body):
    return (2 - body.euler_number) // 2


def loops_at(mesh, z):
    """The loops of a level cut as polygons, the largest first."""
    lines = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(_cut(as_trimesh(mesh), z))))
    return sorted(map(shapely.Polygon, shapely.get_parts(lines)), key=lambda loop: -loop.area)
