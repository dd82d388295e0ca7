import subprocess
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st
from judges import scipy_curve
from solids import AWKWARD, C_SHAPE, assert_one_sound_body, wall_thicknesses

from arabesque.geometry import GeometryError, NurbsCurve, VaseParameters, make_vase, write_mesh
from arabesque.geometry.parameters.vase import PRESETS, PROFILES

FLOWER_AREA = 2.0484957102


def exact_volume(profile, area=FLOWER_AREA):
    x, z = scipy_curve(profile)(np.linspace(*profile.domain, 40001)).T
    return abs(area * np.sum((x[1:] ** 2 + x[:-1] ** 2) / 2 * np.diff(z)))


def assert_even_wall(vase, wall):
    shares = wall_thicknesses(vase, 1000) / wall
    assert shares.min() >= 0.95 and np.quantile(shares, 0.9) <= 1.1


@pytest.mark.parametrize("twist", [0, 1.5])
@pytest.mark.parametrize("preset", PROFILES)
def test_every_profile_makes_a_sound_solid_of_the_exact_volume(preset, twist):
    body = assert_one_sound_body(make_vase(VaseParameters(preset=preset, wall=0, twist=twist)).mesh, 3)
    assert body.volume == pytest.approx(exact_volume(NurbsCurve(PROFILES[preset].points, 3)), rel=0.002)


@pytest.mark.parametrize("twist", [0, 1.5])
@pytest.mark.parametrize("preset", PROFILES)
def test_every_profile_takes_an_even_wall(preset, twist):
    vase = make_vase(VaseParameters(preset=preset, twist=twist))
    assert assert_one_sound_body(vase.mesh, 6).extents == pytest.approx(vase.size(), rel=1e-6)
    assert vase.size()[2] == pytest.approx(PROFILES[preset].height) and vase.size().max() <= 200
    assert_even_wall(vase, 2)


@pytest.mark.parametrize("style", PRESETS)
def test_every_style_takes_an_even_wall_in_petals_sharper_than_it(style):
    vase = make_vase(PRESETS[style])
    assert assert_one_sound_body(vase.mesh, 3).euler_number == (0 if PRESETS[style].open_bottom else 2)
    assert_even_wall(vase, 2)


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_profiles_work_solid_and_walled(name):
    profile = NurbsCurve(*AWKWARD[name])
    solid = assert_one_sound_body(make_vase(VaseParameters(wall=0), profile).mesh, 6)
    assert name == "drooping lip" or solid.volume == pytest.approx(exact_volume(profile), rel=0.002)
    vase = make_vase(VaseParameters(twist=0.5), profile)
    assert_one_sound_body(vase.mesh, 12)
    assert_even_wall(vase, 2)


@pytest.mark.parametrize(
    "given, points, degree",
    [
        (VaseParameters(1, 0.134, 0.626, 7, wall=0.8), [(16.1, 0), (23.6, 34.1), (68.4, 69.5)], 1),
        (VaseParameters(1, 0.14, 0.52, 8, wall=1.2, twist=0.02), [(26, 0), (65, 14), (69, 20)], 1),
        (VaseParameters(1, 0.19, 0.63, 8, wall=1.2), [(0, 0), (25, 3), (30, 6), (53, 11), (57, 24), (66, 56)], 3),
    ],
    ids=["a long slope", "a slightly twisted flare", "a wide bowl from the axis"],
)
def test_the_wall_holds_beside_the_valleys(given, points, degree):
    assert_even_wall(make_vase(given, NurbsCurve(points, degree)), given.wall)


@pytest.mark.parametrize(
    "given, points, degree",
    [
        (VaseParameters(1, 0.094, 0.57, 8, twist=2), [(40, 0), (40, 10), (68, 22)], 1),
        (VaseParameters(1, 0.35, 0.4, twist=0.62), [(0, -3.3), (25.5, 4.1), (59.2, 0)], 2),
    ],
    ids=["rising", "drooping"],
)
@pytest.mark.once
def test_a_flat_lip_stays_clear_of_itself_under_a_strong_twist(given, points, degree):
    assert_one_sound_body(make_vase(given, NurbsCurve(points, degree)).mesh, 30)


@pytest.mark.parametrize("wall", [0, 2])
def test_a_foot_that_dips_slightly_stands_on_its_lowest_point(wall):
    vase = make_vase(VaseParameters(wall=wall), NurbsCurve([(50, 0.3), (40, 0), (30, 20), (40, 60)], 1))
    body = assert_one_sound_body(vase.mesh, 6)
    assert body.bounds[:, 2] == pytest.approx((0, 60))
    assert wall or body.volume == pytest.approx(exact_volume(NurbsCurve([(40, 0), (30, 20), (40, 60)], 1)), rel=0.002)


@settings(max_examples=12)
@given(st.integers(0, 10**6))
def test_random_vases_are_sound_and_never_too_thin(seed):
    random = np.random.default_rng(seed)
    pairs = int(random.integers(2, 8))
    b = random.uniform(0.2, 0.9) * min(np.tan(np.pi / pairs) / np.sqrt(3), 0.8)
    wall = random.uniform(1, 5)
    points = np.column_stack([random.uniform(20, 70, 6), np.cumsum(random.uniform(2, 30, 6))])
    given = VaseParameters(1, b, random.uniform(0.1, 0.8), pairs, twist=random.uniform(-1.5, 1.5), wall=wall)
    vase = make_vase(given, NurbsCurve(points, int(random.integers(1, 4))))
    assert_one_sound_body(vase.mesh, 8)
    assert wall_thicknesses(vase, 1000).min() >= 0.95 * wall


@pytest.mark.parametrize("degree", [1, 2])
def test_a_section_that_the_axis_cannot_see_whole_works_too(degree):
    section = NurbsCurve(C_SHAPE[::-1], degree)
    solid = make_vase(VaseParameters(preset="teardrop", wall=0), section=section)
    expected = exact_volume(NurbsCurve(PROFILES["teardrop"].points, 3), section.area())
    assert assert_one_sound_body(solid.mesh, 3).volume == pytest.approx(expected, rel=0.002)
    assert (
        np.diff(np.sign(trimesh.Trimesh(solid.mesh.vertices, solid.mesh.triangles).face_normals[:, 2])) != 0
    ).sum() == 1
    vase = make_vase(VaseParameters(preset="teardrop", twist=0.5), section=section)
    assert_one_sound_body(vase.mesh, 6)
    assert wall_thicknesses(vase, 1000).min() >= 1.9


@pytest.mark.parametrize("wall", [0, 2])
def test_a_section_with_undercuts_is_refused_on_a_profile_that_turns_back(wall):
    with pytest.raises(GeometryError, match="cannot see whole crosses itself where the profile turns back"):
        make_vase(VaseParameters(wall=wall), NurbsCurve(*AWKWARD["mushroom"]), NurbsCurve(C_SHAPE, 1))


def test_a_square_cup_has_its_floor_capacity_and_volume():
    square = NurbsCurve([(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)], 1)
    vase = make_vase(VaseParameters(wall=2, floor=5, tolerance=0.002), NurbsCurve([(20, 0), (20, 50)], 1), square)
    assert vase.capacity == pytest.approx(36 * 36 * 45, rel=1e-3)
    assert vase.mesh.volume() == pytest.approx(40 * 40 * 50 - 36 * 36 * 45, rel=3e-3)


@pytest.mark.parametrize(
    "points, degree",
    [
        ([(0, 0), (50, 0), (40, 90), (0, 90)], 3),
        ([(30, 0), (50, 0), (50, 20), (30, 20), (30, 0)], 1),
        ([(0, 0), (30, 0), (30, 50), (0, 50), (0, 0)], 1),
    ],
)
def test_a_profile_with_no_opening_gives_a_solid_and_says_so(points, degree):
    vase = make_vase(VaseParameters(), NurbsCurve(points, degree))
    assert assert_one_sound_body(vase.mesh, 3).volume == pytest.approx(
        exact_volume(NurbsCurve(points, degree)), rel=0.002
    )
    assert "solid" in vase.note


def test_a_dome_with_an_open_bottom_is_a_bowl_upside_down():
    points = np.array([(70, 0), (70, 40), (40, 70), (0, 70)])
    dome = make_vase(VaseParameters(open_bottom=True, twist=1), NurbsCurve(points, 3))
    bowl = make_vase(VaseParameters(twist=1), NurbsCurve(points * [1, -1], 3))
    assert assert_one_sound_body(dome.mesh, 4).volume == pytest.approx(bowl.mesh.volume(), rel=1e-3)
    assert np.angle(dome.outside.points[0, 0]) == pytest.approx(-np.arctan(0.3 * np.sqrt(3)))


@pytest.mark.parametrize("tolerance", [0.5, 0.05])
def test_the_mesh_keeps_within_the_tolerance(tolerance):
    vase = make_vase(VaseParameters(wall=0, twist=2, tolerance=tolerance))
    random = np.random.default_rng(0)
    exact = vase.surface().evaluate_grid(random.uniform(0, 12, 25), random.random(25)).reshape(-1, 3)
    body = trimesh.Trimesh(vase.mesh.vertices, vase.mesh.triangulated(), process=False)
    assert tolerance / 5 < trimesh.proximity.closest_point(body, exact)[1].max() <= tolerance


def test_a_slightly_twisted_cone_keeps_within_the_tolerance():
    vase = make_vase(VaseParameters(wall=0, twist=0.02, tolerance=0.05), NurbsCurve([(10, 0), (70, 30)], 1))
    exact = vase.surface().evaluate_grid(np.linspace(0, 12, 97), np.linspace(0, 1, 9)).reshape(-1, 3)
    body = trimesh.Trimesh(vase.mesh.vertices, vase.mesh.triangulated(), process=False)
    assert trimesh.proximity.closest_point(body, exact)[1].max() <= 0.05


def test_the_result_does_not_depend_on_the_unit():
    given = VaseParameters(height=200, twist=1)
    in_metres = make_vase(replace(given, height=0.2, wall=0.002))
    assert in_metres.capacity * 1e9 == pytest.approx(make_vase(given).capacity, rel=1e-4)


@pytest.mark.parametrize(
    "values, points, cause",
    [
        ({}, [(40, 0), (40, 50), (2, 70), (2, 80), (20, 100)], "closes the neck"),
        ({"floor": 60}, [(40, 0), (40, 50)], "floor fills"),
        ({}, [(-10, 0), (40, 50)], "crosses the axis"),
        ({}, [(40, 0), (0, 50), (40, 90)], "touches the axis"),
        ({}, [(10, 0), (40, 0)], "no height"),
        ({}, [(0, 0), (0, 40)], "on the axis"),
        ({}, [(10, 0), (40, 50), (40, 20), (10, 60)], "crosses itself"),
        ({}, [(50, 9), (40, 0), (30, 20), (40, 60)], "lowest point, near x = 40, z = 0"),
        ({"tolerance": 1e-9}, [(40, 0), (40, 50)], "limit"),
        ({"wall": 1e-9}, [(40, 0), (40, 50)], "limit"),
        ({"b": 0.7}, [(40, 0), (40, 50)], "Petals overlap"),
    ],
)
def test_an_impossible_vase_is_refused(values, points, cause):
    with pytest.raises(GeometryError, match=cause):
        make_vase(VaseParameters(**values), NurbsCurve(points, 1))


@pytest.mark.parametrize(
    "points, cause", [([(1, 0), (0, 1), (-1, 0)], "closed"), ([(1, 1), (-1, -1), (-1, 1), (2, -1), (1, 1)], "crosses")]
)
def test_a_section_must_be_a_simple_loop(points, cause):
    with pytest.raises(GeometryError, match=cause):
        make_vase(section=NurbsCurve(points, 1))


@pytest.mark.parametrize("wall", [0, 0.9])
@pytest.mark.once
def test_prusa_slicer_slices_a_solid_and_a_walled_vase(wall, tmp_path, program):
    write_mesh(
        tmp_path / "v.stl",
        make_vase(VaseParameters(preset="planter", height=24, twist=1, tolerance=0.05, wall=wall)).mesh,
    )
    slicer = program("prusa-slicer")
    info = subprocess.run([slicer, "--info", "v.stl"], cwd=tmp_path, capture_output=True, text=True).stdout
    assert "manifold = yes" in info and "number_of_parts =  1" in info
    vase_mode = ["--spiral-vase", "--perimeters", "1", "--top-solid-layers", "0", "--fill-density", "0"]
    subprocess.run([slicer, "-g", *vase_mode * (not wall), "v.stl"], cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "v.gcode").read_text().count(";LAYER_CHANGE") == pytest.approx(24 / 0.3, abs=2)


@pytest.mark.parametrize("wall", [0, 2])
def test_the_sides_uvs_tile_the_square_above_the_caps(wall):
    shell = make_vase(VaseParameters(wall=wall, twist=1)).shell
    corners = shell.uvs()[: shell.mesh.quads.size].reshape(-1, 4, 2).astype(float)
    u, v = corners[..., 0], corners[..., 1]
    areas = np.sum(u * np.roll(v, -1, axis=1) - v * np.roll(u, -1, axis=1), axis=1) / 2
    assert areas.min() >= 0 and areas.sum() == pytest.approx(0.8)
    assert (u.min(), u.max(), v.min(), v.max()) == pytest.approx((0, 1, 0.2, 1))
