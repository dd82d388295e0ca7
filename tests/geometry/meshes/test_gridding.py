import numpy as np
import pytest
import shapely

from arabesque.geometry.meshes.gridding import Outlines, filled_on_grid


@pytest.mark.parametrize("seed", range(12))
def test_the_triangles_tile_what_the_outlines_enclose_across_the_seam(seed):
    random = np.random.default_rng(seed)
    blobs, holes = (shapely.buffer(shapely.points(random.uniform(1, 7, (9, 2))), r) for r in (0.9, 0.15))
    area = shapely.orient_polygons(shapely.union_all(blobs) - shapely.union_all(holes))
    rings = [np.array(ring.coords)[:-1] @ [1, 1j] for ring in shapely.get_rings(shapely.get_parts(area))]
    firsts = np.cumsum([0, *map(len, rings)])
    following = np.concatenate(
        [first + np.roll(np.arange(len(r)), -1) for first, r in zip(firsts, rings, strict=False)]
    )
    xs, ys = np.linspace(4, 14, 5 + 4 * seed), np.linspace(0, 8, 2 + 3 * seed)
    filling = filled_on_grid(Outlines(np.concatenate(rings), following, 10.0), xs, ys)
    corners = filling.places[filling.triangles]
    areas = ((corners[:, 1] - corners[:, 0]).conj() * (corners[:, 2] - corners[:, 0])).imag / 2
    assert areas.min() > -1e-9 and areas.sum() * (xs[1] - xs[0]) * ys[1] == pytest.approx(area.area, rel=3e-3)
    # Every side that is not on the rim has a twin.
    sides = {
        (a, b) for t in filling.vertices[filling.triangles].tolist() for a, b in zip(t, t[1:] + t[:1], strict=True)
    }
    assert {(a, b) for a, b in sides if (b, a) not in sides} == set(map(tuple, filling.vertices[filling.rim].tolist()))
