"""Judging a mesh as a body to print, with other programs than ours."""

import numpy as np
import shapely
import trimesh
from scipy.spatial import cKDTree


def as_trimesh(mesh):
    """The mesh as a slicer meets it: float32 triangles, welded where their corners coincide."""
    corners = mesh.vertices.astype(np.float32)[mesh.triangulated()].reshape(-1, 3)
    vertices, index = np.unique(corners.view("V12"), return_inverse=True)
    return trimesh.Trimesh(vertices.view(np.float32).reshape(-1, 3), index.reshape(-1, 3), process=False)


def assert_one_sound_body(mesh, slices=25):
    """Closed, consistently wound, in one piece, and with level cuts whose loops neither cross nor touch."""
    body = as_trimesh(mesh)
    assert body.is_watertight and body.is_winding_consistent and body.volume > 0
    assert body.body_count == 1
    low, high = body.bounds[:, 2]
    spread = (np.arange(slices) + 0.4142) / slices
    for level in np.append(low + (high - low) * spread, np.quantile(body.triangles_center[:, 2], spread) + 1e-5):
        cut = _cut(body, level)
        assert shapely.multilinestrings(shapely.linestrings(cut)).is_simple or _only_joints_meet(cut), level
    return body


def _cut(body, level):
    """The segments in which a level plane cuts the triangles."""
    above = body.vertices[body.faces, 2] > level
    edges = np.sort(body.faces[above.any(axis=1) & ~above.all(axis=1)][:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    first, last = body.vertices[edges.T]
    first, last = (end[(first[:, 2] > level) != (last[:, 2] > level)] for end in (first, last))
    points = first + (last - first) * ((level - first[:, 2]) / (last[:, 2] - first[:, 2]))[:, None]
    return points[:, :2].reshape(-1, 2, 2)


def _only_joints_meet(cut):
    lines = shapely.linestrings(cut)
    return shapely.STRtree(lines).query(lines, "crosses").size == 0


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
