"""A matrix's last row counts: the image is right, or the matrix is refused."""

import numpy as np
import pytest

from arabesque.geometry import Drawing, GeometryError, NurbsCurve, Rule, Shape, flower, swing

PERSPECTIVE = np.array([[1, 0.2, 3], [0, 2, -1], [0.1, -0.2, 1.5]])
CORNER = [[0, 0, 1, 0], [0, 0, 0, 2]]


def images(matrix, points):
    lifted = np.concatenate([points, np.ones((*points.shape[:-1], 1))], axis=-1) @ matrix.T
    return lifted[..., :-1] / lifted[..., -1:]


@pytest.mark.parametrize("matrix", [PERSPECTIVE, -PERSPECTIVE, np.diag([1.0, 1, 4])])
def test_a_curves_image_is_exact(matrix):
    curve = flower(1, 0.3, 0.6, 3)
    t = np.linspace(*curve.domain, 101)
    assert curve.transformed(matrix).evaluate(t) == pytest.approx(images(matrix, curve.evaluate(t)), abs=1e-13)


def test_a_surfaces_image_is_exact():
    surface, matrix = swing(flower(1, 0.3, 0.6, 3), NurbsCurve([[1, 0], [2, 1], [1, 2]], 2)), np.eye(4)
    matrix[3] = 0.1, 0, 0.3, 1
    grid = np.linspace(*surface.domain_u, 11), np.linspace(*surface.domain_v, 7)
    expected = images(matrix, surface.evaluate_grid(*grid))
    assert surface.transformed(matrix).evaluate_grid(*grid) == pytest.approx(expected, abs=1e-13)


def test_a_curve_across_the_horizon_is_refused():
    with pytest.raises(GeometryError, match="horizon"):
        NurbsCurve([[0, 0], [0, 10]], 1).transformed(PERSPECTIVE)


def applied(matrix):
    start = Shape.from_arrays(points=[[0, 0]])
    return Rule(start, start + Shape.from_arrays(CORNER)).apply_at(start, matrix)


@pytest.mark.parametrize(
    "transformed", [Drawing.from_arrays(CORNER).transformed, Shape.from_arrays(CORNER).transformed, applied]
)
def test_drawings_shapes_and_rules_refuse_perspective_and_divide_by_the_last_entry(transformed):
    for matrix in (PERSPECTIVE, np.diag([1.0, 1, 0])):
        with pytest.raises(GeometryError, match="must be affine"):
            transformed(matrix)
    assert transformed(np.diag([1.0, 1, 4])).length() == pytest.approx(0.75)
