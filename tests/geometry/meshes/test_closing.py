import numpy as np
import pytest
import trimesh

from arabesque.geometry.meshes.closing import closed
from arabesque.geometry.meshes.mesh import Mesh

STAR = np.exp(2j * np.pi * np.arange(10) / 10) * np.tile([1, 0.4], 5)
HOOK = np.array([0, 3, 3 + 1j, 1 + 1j, 1 + 2j, 3 + 2j, 3 + 3j, 3j])


def band(ring, top=2.0):
    ring = np.append(ring, ring[0])
    return Mesh.from_grid(np.stack([np.column_stack([ring.real, ring.imag, 0 * ring.real + z]) for z in (0, top)]))


def judged(mesh):
    return trimesh.Trimesh(mesh.vertices, mesh.triangulated(), process=False)


@pytest.mark.parametrize("seed", range(4))
def test_loose_triangles_turned_any_way_become_the_body_again(seed):
    random, body = np.random.default_rng(seed), trimesh.creation.torus(3, 1, 12, 8)
    corners = np.where(random.random((len(body.faces), 1, 1)) < 0.5, body.triangles, body.triangles[:, ::-1])
    points = corners.reshape(-1, 3) + random.uniform(-1e-7, 1e-7, (corners.size // 3, 3))
    result = closed(Mesh(points, triangles=np.arange(len(points)).reshape(-1, 3)))
    assert (result.capped, result.open_edges, judged(result.mesh).is_volume) == (0, 0, True)
    assert result.mesh.volume() == pytest.approx(body.volume)


@pytest.mark.parametrize(("ring", "area"), [(STAR, 2 * np.sin(np.pi / 5)), (HOOK, 7), (HOOK[::-1], 7)])
def test_a_tube_is_capped_without_overlap(ring, area):
    result = closed(band(ring))
    assert (result.capped, result.open_edges, result.mesh.volume()) == (2, 0, pytest.approx(2 * area))
    assert judged(result.mesh).area == pytest.approx(2 * area + 2 * np.abs(ring - np.roll(ring, 1)).sum())


def test_what_caps_would_spoil_stays_open():
    sheet = Mesh.from_grid(np.array([[[0, 0, 0], [1, 0, 0]], [[0, 1, 0], [1, 1, 0.0]]]))
    warped = band(STAR)
    warped.vertices[[1, 12], 2] += 0.5
    for mesh, edges in ((sheet, 4), (warped, 20), (Mesh.combined([band(STAR), band(9 * STAR)]), 40)):
        assert closed(mesh)[1:] == (0, edges)


def test_a_mirror_image_keeps_its_volume_though_its_quads_are_bent():
    corners = np.array([(0, 0, 0), (1, 0, 0.4), (1, 1, 0), (0, 1, 0.4), (0.5, 0.5, -1)])
    pyramid = Mesh(corners, np.array([[0, 1, 2, 3]]), np.array([[1, 0, 4], [2, 1, 4], [3, 2, 4], [0, 3, 4]]))
    assert pyramid.transformed(np.diag([-1.0, 1, 1, 1])).volume() == pytest.approx(pyramid.volume())
