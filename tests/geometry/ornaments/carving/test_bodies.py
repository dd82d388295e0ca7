from dataclasses import replace

import numpy as np
import pytest
import shapely
from solids import C_SHAPE, assert_one_sound_body, distances_to, genus, loops_at, wall_thicknesses

from arabesque.geometry import GeometryError, Mesh, NurbsCurve, VaseParameters, flower, make_saucer, make_vase, swing
from arabesque.geometry.curves.morphs import circle
from arabesque.geometry.parameters.vase import PRESETS

CYLINDER, CONE = NurbsCurve([(40, 0), (40, 100)], 1), NurbsCurve([(30, 0), (70, 100)], 1)
ROUND = VaseParameters(section_shape="round")
SQUARE = NurbsCurve([(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)], 1)


def test_a_round_vase_has_the_volume_of_its_cone_and_is_revolved():
    vase = make_vase(replace(ROUND, wall=0), CONE)
    assert vase.mesh.volume() == pytest.approx(np.pi * 100 / 3 * (900 + 2100 + 4900), rel=0.002) and vase.meridian()


@pytest.mark.parametrize("foot", [circle(0.8), SQUARE])
def test_a_changing_section_is_one_surface_that_is_exact_at_both_ends(foot):
    petals = flower(1, 0.3, 0.4)
    surface = swing(petals, CONE, 0.0, foot, (0.2, 0.9))
    grid = surface.evaluate_grid(np.linspace(*surface.domain_u, 301), np.linspace(*surface.domain_v, 21))
    assert np.ptp(grid[..., 2], axis=0).max() < 1e-9
    for row, curve, scale in ((0, foot, 30), (2, foot, 34), (20, petals, 70)):
        edge = shapely.LineString(curve.sample(1e-7) * scale)
        assert shapely.distance(edge, shapely.points(grid[:, row, :2])).max() < 1e-4
    # Halfway through the change, a petal's tip is halfway between the two.
    tip = np.linalg.norm(grid[np.abs(np.arctan2(grid[:, 11, 1], grid[:, 11, 0])).argmin(), 11, :2])
    assert tip == pytest.approx(52 * (1 + (1 if foot is SQUARE else 0.8)) / 2, rel=0.02)


@pytest.mark.parametrize("shapes", [("flower", "round"), ("round", "flower")])
def test_the_mesh_of_a_changing_section_follows_its_surface_and_has_an_even_wall(shapes):
    given = VaseParameters(preset="planter", height=50, twist=0.6, section_shape=shapes[0], foot_shape=shapes[1])
    vase = make_vase(given)
    assert_one_sound_body(vase.mesh, 6)
    thicknesses = wall_thicknesses(vase, 600)
    assert thicknesses.min() > 0.95 * 2 and np.quantile(thicknesses, 0.9) < 1.1 * 2
    surface, random = vase.surface(), np.random.default_rng(1)
    points = surface.evaluate_grid(random.uniform(*surface.domain_u, 15), random.uniform(*surface.domain_v, 15))
    assert distances_to(vase.mesh, points.reshape(-1, 3)).max() < vase.tolerance


def test_a_dome_changes_its_section_the_right_way_up():
    given = VaseParameters(foot_shape="round", open_bottom=True, change_from=0.2, change_to=0.6, twist=0.5)
    vase = make_vase(given, NurbsCurve([(30, 0), (30, 30), (20, 45), (0, 45)], 3))
    assert np.ptp(np.abs(vase.outside.points[0])) < 1e-9
    corners = vase.mesh.vertices[-3000:-1:23]
    assert distances_to(Mesh.from_grid(vase.surface().sample(0.02)), corners).max() < 0.03


def test_a_waving_rim_is_a_cosine():
    vase = make_vase(replace(ROUND, rim="waves", waves=5, rim_depth=12), CYLINDER)
    body = assert_one_sound_body(vase.mesh, 6)
    x, y, z = body.vertices[body.vertices[:, 2] > 80].T
    assert (z - 94 - 6 * np.cos(5 * np.arctan2(y, x))).max() < 2 * vase.tolerance
    assert vase.shell.mesh.volume() - body.volume == pytest.approx(np.pi * (1600 - 38**2) * 6, rel=0.03)
    assert vase.capacity == pytest.approx(np.pi * 38**2 * 86, rel=0.01)


def test_a_rim_dips_between_the_petals_and_a_shades_rim_is_its_wide_end():
    vase = make_vase(VaseParameters(rim="petals", rim_depth=10, twist=0.4), CYLINDER)
    points = assert_one_sound_body(vase.mesh, 6).vertices
    radii = np.hypot(*points[:, :2].T)
    assert points[radii > 39.9, 2].max() == pytest.approx(100, abs=0.1)
    assert len(loops_at(vase.mesh, 89.9)) == 2 and len(loops_at(vase.mesh, 90.5)) == 8
    shade = make_vase(replace(ROUND, preset="lampshade", open_bottom=True, rim="waves"))
    assert len(loops_at(shade.mesh, 4)) == 8 and len(loops_at(shade.mesh, 125)) == 2


@pytest.mark.parametrize("count", [1, 3, 7])
def test_drains_have_their_number_and_size(count):
    vase = make_vase(replace(ROUND, drains=count, drain_size=6), CYLINDER)
    assert genus(assert_one_sound_body(vase.mesh, 4)) == count
    assert [hole.area for hole in loops_at(vase.mesh, 1)[1:]] == pytest.approx([9 * np.pi] * count, rel=0.01)


@pytest.mark.parametrize("height", [120, 200])
@pytest.mark.parametrize("fitting, size, open_bottom", [("e27", 41, True), ("m10", 10.5, False)])
def test_a_fittings_hole_keeps_its_true_size(height, fitting, size, open_bottom):
    vase = make_vase(replace(ROUND, preset="lampshade", height=height, fitting=fitting, open_bottom=open_bottom))
    assert genus(assert_one_sound_body(vase.mesh, 4)) == 1
    _, hole = loops_at(vase.mesh, height - 1 if open_bottom else 1)
    assert 2 * hole.exterior.distance(shapely.Point(0, 0)) == pytest.approx(size, abs=1e-3)


@pytest.mark.parametrize("given", [PRESETS["clover_planter"], replace(ROUND, preset="teardrop", saucer_room=2)])
def test_the_vase_stands_in_its_saucer_with_room_all_round(given):
    vase, saucer = make_vase(given), make_saucer(given)
    assert genus(assert_one_sound_body(saucer.mesh, 4)) == 0 and saucer.size()[2] == pytest.approx(16)
    gaps = []
    for z in (0.1, 7, 13.9):
        pot, hollow = loops_at(vase.mesh, z)[0], loops_at(saucer.mesh, z + 2)[1]
        assert hollow.contains(pot)
        gaps.append(hollow.exterior.distance(pot))
    assert given.saucer_room - 0.5 < min(gaps) < given.saucer_room + 2


@pytest.mark.parametrize(
    "options, words",
    [
        ({"rim": "petals"}, "no petals"),
        ({"rim": "waves", "wall": 0}, "solid has no rim"),
        ({"rim": "waves", "rim_depth": 99}, "down to the floor"),
        ({"drains": 40}, "do not fit"),
        ({"drains": 1, "open_bottom": True}, "needs no drains"),
        ({"fitting": "custom", "fitting_size": 79}, "too wide for the floor"),
        ({"foot_shape": "flower", "change_from": 0.6, "change_to": 0.5}, "raise Change To"),
    ],
)
def test_refusals_name_the_remedy(options, words):
    with pytest.raises(GeometryError, match=words):
        make_vase(replace(ROUND, **options), CYLINDER)


def test_a_section_with_undercuts_cannot_change():
    with pytest.raises(GeometryError, match="without undercuts"):
        make_vase(ROUND, CYLINDER, foot=NurbsCurve(C_SHAPE, 1))
