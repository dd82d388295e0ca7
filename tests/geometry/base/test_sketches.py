import numpy as np
import pytest

from arabesque.geometry.base.sketches import map_between, sketch_of


def cloud(seed, flat):
    random = np.random.default_rng(seed)
    points = random.normal(size=(int(10 ** random.uniform(1, 4.5)), 3)) * [1, 1, not flat]
    matrix = np.linalg.qr(random.normal(size=(3, 3)))[0] * random.uniform(0.3, 3, 3)
    return points.astype(np.float32), matrix, 5 * random.normal(size=3)


@pytest.mark.parametrize("flat", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_an_affine_map_is_recovered_through_float32(seed, flat):
    points, matrix, shift = cloud(seed, flat)
    moved = (points @ matrix.T + shift).astype(np.float32)
    found = map_between(sketch_of(points), sketch_of(moved))
    assert points @ found[:3, :3].T + found[:3, 3] == pytest.approx(moved, abs=1e-4)


@pytest.mark.parametrize("seed", range(20))
def test_one_moved_point_is_no_map(seed):
    points = cloud(seed, False)[0]
    edited = points.copy()
    edited[seed % len(points), seed % 3] += 0.01
    assert map_between(sketch_of(points), sketch_of(edited)) is None


def test_rounding_alone_is_exactly_the_identity():
    points = cloud(0, False)[0]
    assert (map_between(sketch_of(points), sketch_of(np.nextafter(points, np.float32(9)))) == np.eye(4)).all()
