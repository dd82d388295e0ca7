"""Blender's own search for intersecting triangles, as a judge of vases."""

import pytest
from blender import bpy  # noqa: F401
from mathutils.bvhtree import BVHTree
from solids import AWKWARD, C_SHAPE

from arabesque.geometry import NurbsCurve, VaseParameters, make_vase
from arabesque.geometry.parameters.vase import PROFILES


def crossings(vase):
    triangles = vase.mesh.triangulated()
    tree = BVHTree.FromPolygons(vase.mesh.vertices.tolist(), triangles.tolist(), all_triangles=True)
    return [pair for pair in tree.overlap(tree) if not set(triangles[pair[0]]) & set(triangles[pair[1]])]


@pytest.mark.parametrize("twist", [0, 1.5])
@pytest.mark.parametrize("preset", PROFILES)
def test_no_walled_preset_crosses_itself(preset, twist):
    assert crossings(make_vase(VaseParameters(preset=preset, twist=twist, wall=3))) == []


@pytest.mark.parametrize("name", AWKWARD)
def test_no_awkward_profile_makes_it_cross_itself(name):
    for wall in (0, 2):
        assert crossings(make_vase(VaseParameters(twist=0.3, wall=wall), NurbsCurve(*AWKWARD[name]))) == []


def test_a_crescent_does_not_cross_itself():
    assert crossings(make_vase(VaseParameters(preset="teardrop", twist=0.3), section=NurbsCurve(C_SHAPE, 2))) == []
