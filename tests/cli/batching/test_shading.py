import io

import numpy as np
import pytest
import trimesh
from PIL import Image

from arabesque.cli.batching.shading import shaded_png


def picture(*meshes):
    triangles = np.concatenate([mesh.triangles for mesh in meshes])
    return np.array(Image.open(io.BytesIO(shaded_png(triangles, 100))).convert("L"), float)


def test_ball_is_a_disc_without_holes_that_is_lit_from_the_upper_left():
    shades = picture(trimesh.creation.icosphere(3))
    radii = np.hypot(*(np.mgrid[:100, :100] - 49.5))
    assert shades[radii < 47].max() < 245 and shades[radii > 51].min() == 255
    assert shades[30, 30] > shades[70, 70] + 40


def test_nearer_body_hides_the_farther_in_either_order():
    ball, wall = trimesh.creation.icosphere(2), trimesh.creation.box((4, 0.1, 4)).apply_translation((0, -2, 0.65))
    assert np.array_equal(picture(ball, wall), picture(wall, ball))
    assert np.ptp(picture(wall, ball)[25:75, 25:75]) == pytest.approx(0, abs=2)
