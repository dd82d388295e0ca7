import random
import subprocess
from dataclasses import replace

import numpy as np
import pytest
import shapely
import trimesh
from solids import AWKWARD, C_SHAPE, as_trimesh, assert_one_sound_body, distances_to, genus, loops_at, relief_heights

from arabesque.geometry import (
    BandParameters,
    Drawing,
    GeometryError,
    NurbsCurve,
    Region,
    VaseParameters,
    make_vase,
    write_mesh,
    write_vase,
)
from arabesque.geometry.meshes.closing import open_edges
from arabesque.geometry.ornaments.repeat.motifs import polyline
from arabesque.geometry.parameters.band import MODES, TILES
from arabesque.geometry.parameters.vase import DESIGNS, PRESETS, STYLES

CYLINDER, CONE = NurbsCurve([(40, 0), (40, 100)], 1), NurbsCurve([(30, 0), (70, 100)], 1)
SQUARE = polyline([0, 1, 1 + 1j, 1j, 0])


def circles(*radii):
    return Drawing.from_arrays(arcs=[(0, 0, r, r, 0, 0, 2 * np.pi) for r in radii])


def carved(ornament=None, profile=CYLINDER, wall=2.0, twist=0.0, **band):
    given = VaseParameters(section_shape="round", wall=wall, twist=twist, bands=[BandParameters(**band)])
    return make_vase(given, profile, ornaments=[ornament])


def small(name, **band):
    """A style at a third of its size, which has a ninth of the faces."""
    given = replace(STYLES[name], height=STYLES[name].height / 3, wall=1.2, tolerance=0.036, rim_depth=3)
    return replace(given, bands=[BandParameters(around=6, margin=2.5, depth=0.7, **band)])


@pytest.mark.parametrize("name, mode", [(name, list(MODES)[k % 3]) for k, name in enumerate(STYLES)])
def test_styles_are_watertight_after_a_trip_through_stl(name, mode, tmp_path):
    vase = make_vase(small(name, mode=mode))
    write_mesh(tmp_path / "v.stl", vase.mesh)
    body = trimesh.load(tmp_path / "v.stl")
    assert body.is_volume and body.body_count == 1
    assert genus(body) == vase.open_ends + 6 * vase.carving.rows[0] * (mode == "pierce")


@pytest.mark.parametrize("mode", ["pierce", "emboss", "engrave"])
@pytest.mark.once
def test_prusa_slicer_slices_a_carved_vase(mode, tmp_path, program):
    write_vase(tmp_path / "v.stl", make_vase(small("clover_planter", mode=mode)))
    slicer = program("prusa-slicer")
    info = subprocess.run([slicer, "--info", "v.stl"], cwd=tmp_path, capture_output=True, text=True).stdout
    assert "manifold = yes" in info and "number_of_parts =  1" in info and "fixed" not in info
    subprocess.run([slicer, "-g", "v.stl"], cwd=tmp_path, check=True, capture_output=True)
    assert (tmp_path / "v.gcode").read_text().count(";LAYER_CHANGE") == pytest.approx(40 / 0.3, abs=2)


@pytest.mark.parametrize("mode", ["emboss", "engrave"])
def test_relief_is_within_a_twentieth_of_its_depth_on_twisted_petals(mode):
    heights = relief_heights(make_vase(small("swirled_bud_vase", mode=mode)), 0.7, 120)
    assert len(heights) > 150 and heights == pytest.approx(0.7, rel=0.05)


@pytest.mark.parametrize("mode, radii", [("pierce", (40, 38)), ("emboss", (40, 41)), ("engrave", (40, 39))])
def test_the_volume_is_that_of_the_sectors(mode, radii):
    vase = carved(SQUARE, mode=mode, depth=1, around=10, rows=4, spacing=1, bottom=0.2, top=0.8)
    sectors = np.pi * (radii[1] ** 2 - radii[0] ** 2) * 60 / 4
    assert assert_one_sound_body(vase.mesh).volume - vase.shell.mesh.volume() == pytest.approx(sectors, rel=0.02)


def test_tiles_keep_their_proportions_and_grow_with_the_girth():
    curves = carved(circles(1), CONE, mode="curves", around=24, spacing=0.5).curves
    sizes = []
    for curve in curves[::7]:
        points = curve.points[:-1]
        spokes = np.linalg.norm(points - (points.min(axis=0) + points.max(axis=0)) / 2, axis=1)
        assert curve.closed and np.ptp(spokes) < 0.05 * spokes.mean()
        assert np.hypot(*points[:, :2].T) == pytest.approx(30 + 0.4 * points[:, 2], abs=0.07)
        sizes.append(2 * spokes.mean() / (2 * np.pi * np.hypot(*points[:, :2].T).mean()))
    assert len(sizes) > 10 and sizes == pytest.approx([1 / 24 / 1.5] * len(sizes), rel=0.02)


def test_given_rows_fill_the_band_and_follow_the_twist():
    upright = Drawing.from_arrays([(0, 0, 0, 1)])
    vase = carved(upright, twist=1.0, mode="curves", around=5, rows=3, spacing=0, bottom=0.25, top=0.75)
    assert len(vase.curves) == 5
    for points in (curve.points for curve in vase.curves):
        assert sorted(points[[0, -1], 2]) == pytest.approx([25, 75])
        assert np.ptp(np.unwrap(np.arctan2(points[:, 1], points[:, 0])) - points[:, 2] / 100) < 2e-3


def test_a_line_round_the_vase_has_no_seam_and_its_true_width():
    level = Drawing.from_arrays([(0, 0, 1, 0)])
    vase = carved(level, mode="emboss", around=7, rows=1, spacing=0, line_width=3, depth=1)
    raised = vase.mesh.vertices[np.hypot(*vase.mesh.vertices[:, :2].T) > 40.5]
    assert np.ptp(raised[:, 2]) == pytest.approx(3, abs=1e-2)
    for z in np.median(raised[:, 2]) + np.array([-1.49, 0.01, 1.49]):
        assert loops_at(vase.mesh, z)[0].exterior.distance(shapely.Point(0, 0)) > 40.95
    assert [curve.closed for curve in carved(level, mode="curves", around=7, rows=1, spacing=0).curves] == [True]


def test_the_ground_of_a_lattice_gives_a_hole_for_each_mesh():
    cross = Drawing.from_arrays([(0, 0.5, 1, 0.5), (0.5, 0, 0.5, 1)])
    vase = carved(cross, around=12, rows=3, spacing=0, ground=True)
    assert genus(assert_one_sound_body(vase.mesh)) == 12 * 4 == vase.carving.holes and not vase.warnings()


def test_a_band_keeps_clear_of_the_floor_and_the_rim():
    vase = carved(SQUARE, rows=5, spacing=0.01, around=3, margin=4)
    levels = vase.mesh.vertices[:, 2]
    inner = levels[(levels > 2.01) & (levels < 99.99) & (np.hypot(*vase.mesh.vertices[:, :2].T) > 39.9)]
    assert (inner.min(), inner.max()) == pytest.approx((6, 96), abs=0.2)


def test_islands_are_left_out_and_shown_or_bridged():
    vase = carved(circles(1, 0.5), around=8, rows=2)
    assert vase.carving.loose == 16 and "16 loose pieces" in vase.warnings()[0]
    assert genus(assert_one_sound_body(vase.mesh)) == 16
    assert np.hypot(*vase.carving.loose_edges.reshape(-1, 3)[:, :2].T) == pytest.approx(39, abs=1.1)
    tied = carved(circles(1, 0.5), around=8, rows=2, bridge=True)
    assert not tied.warnings() and as_trimesh(tied.mesh).volume > as_trimesh(vase.mesh).volume


def test_a_hole_in_a_loose_piece_is_not_counted():
    target = Region.box(-3, 3, -3, 3) - Region.box(-2, 2, -2, 2) + Region.box(-1, 1, -1, 1)
    vase = carved(target, around=8, rows=2)
    assert vase.carving.holes == 16 == genus(assert_one_sound_body(vase.mesh))


def test_holes_that_run_together_are_counted_once():
    band = BandParameters(around=8, rows=2)
    given = VaseParameters(section_shape="round", drains=3, bands=[band, replace(band, shift=0.1)])
    vase = make_vase(given, CYLINDER, ornaments=[SQUARE, SQUARE])
    assert vase.carving.holes == 16 == genus(assert_one_sound_body(vase.mesh)) - 3


def test_pieces_of_ground_that_touch_are_counted_once_and_warned_of():
    vase = carved(tile="vine", around=5, rows=1, spacing=-0.2, ground=True, margin=3)
    assert vase.carving.holes == genus(as_trimesh(vase.mesh)) > 0 and "thin webs" in vase.warnings()[0]


@pytest.mark.parametrize("web, count", [(0.7, 10), (0.9, 0)])
def test_thin_webs_are_found_at_their_true_width(web, count):
    pitch = 2 * np.pi * 40 / 10
    vase = carved(circles(1), around=10, bottom=0.3, top=0.7, spacing=web / (pitch - web))
    assert len(vase.carving.thin_places) == count and len(vase.warnings()) == bool(count)
    assert vase.carving.thin_places[:, 2] == pytest.approx([50] * count, abs=2)


def test_a_thin_web_within_a_tile_is_found_only_where_the_vase_is_narrow():
    twins = Drawing.combined([SQUARE, SQUARE.transformed([[1, 0, 1.16], [0, 1, 0], [0, 0, 1]])])
    vase = carved(twins, CONE, around=20, spacing=0.5)
    # The web is 0.16 / 2.16 / 1.5 of a twentieth of the girth.
    radius = 0.8 / (0.16 / 2.16 / 1.5 / 20) / (2 * np.pi)
    assert radius - 5 < np.hypot(*vase.carving.thin_places[:, :2].T).max() < radius + 0.5


def test_cut_faces_keep_the_normals_of_the_true_surface():
    vase = carved(profile=CONE, around=16)
    points, values = vase.mesh.vertices[vase.mesh.triangles], vase.carving.body.values
    radii = np.hypot(points[..., 0], points[..., 1]) + 1e-9
    true = np.stack([points[..., 0] / radii, points[..., 1] / radii, 0 * radii - 0.4], axis=-1) / np.hypot(1, 0.4)
    facing = trimesh.Trimesh(vase.mesh.vertices, vase.mesh.triangles, process=False).face_normals
    outer = (np.abs(radii - 30 - 0.4 * points[..., 2]) < 0.07).all(axis=1) & (
        np.einsum("td,td->t", facing, true[:, 0]) > 0.9
    )
    assert (
        outer.sum() > 1000 and np.quantile(np.linalg.norm(values[outer, :, :3] - true[outer], axis=-1), 0.999) < 0.015
    )


def test_a_vase_takes_several_bands_and_a_region_as_an_ornament():
    bands = [BandParameters(around=6, rows=1, top=0.4), BandParameters(mode="emboss", bottom=0.5)]
    given = VaseParameters(section_shape="round", bands=bands)
    vase = make_vase(given, CYLINDER, ornaments=[Region.from_drawing(SQUARE)])
    assert genus(assert_one_sound_body(vase.mesh)) == 6 and np.hypot(
        *vase.mesh.vertices[:, :2].T
    ).max() == pytest.approx(40.8, abs=0.04)


def test_a_preview_sketches_where_the_cuts_will_be():
    given = small("lily_trumpet")
    quick, full = make_vase(given, preview=True), make_vase(given)
    assert quick.carving.body is None
    # The sketch floats three tolerances above the wall, so that the rough body does not hide it.
    assert distances_to(full.mesh, quick.carving.sketch[::37, 0]).max() < 3 * quick.tolerance + 0.1 < 1


@pytest.mark.parametrize("name", DESIGNS)
def test_the_designs_are_sound(name):
    vase = make_vase(DESIGNS[name])
    assert genus(assert_one_sound_body(vase.mesh, 4, 1e-3)) == vase.carving.holes and not vase.warnings()


def test_random_bands_are_closed_or_refused():
    made = 0
    for seed in range(24):
        pick = random.Random(seed).choice
        options = {"spacing": pick([0.3, 0, -0.2]), "stagger": seed % 3 == 0, "ground": seed % 4 == 0, "margin": 3}
        band = BandParameters(list(TILES)[seed % len(TILES)], pick(list(MODES)), pick([5, 9]), pick([1, 2]), **options)
        given = VaseParameters(height=60, section_shape="round", twist=pick([0, 1]), bands=[band])
        try:
            vase = make_vase(given, NurbsCurve(*pick(list(AWKWARD.values()))))
        except GeometryError:
            continue
        made += 1
        assert not open_edges(vase.mesh) and as_trimesh(vase.mesh).is_watertight, seed
    assert made > 14


@pytest.mark.parametrize(
    "options, words",
    [
        ({"wall": 0}, "A solid cannot be pierced: give the vase a wall"),
        ({"profile": NurbsCurve([(30, 0), (50, 40), (0, 80)], 2)}, "A solid cannot be pierced: open"),
        ({"mode": "engrave", "depth": 2.5}, "125% as deep as the wall.*make the wall thicker"),
        ({"mode": "engrave", "depth": 30, "wall": 0}, "radius"),
        ({"bottom": 1.1, "top": 1.3}, "off the vase: give shares"),
        ({"bottom": 0.97}, "off the vase's wall: keep it between 0.08 and 0.94"),
        ({"bottom": 0.7, "top": 0.2}, "swap"),
        ({"margin": 60}, "margin smaller"),
        ({"around": 1000}, "holes, and the limit is 20,000: use fewer"),
        ({"around": 2, "tile": "vine", "top": 0.3}, r"use at least \d+ round"),
        ({"spacing": -0.2}, "in two"),
        ({"ground": True}, "in two"),
        ({"ornament": Drawing.from_arrays(points=[(0, 0)])}, "no region and no line"),
        ({"ornament": "tile.svg"}, "is a Drawing"),
    ],
)
def test_refusals_name_the_remedy(options, words):
    with pytest.raises(GeometryError, match=words):
        carved(**options)


def test_a_section_that_the_axis_cannot_see_takes_only_curves():
    section, given = NurbsCurve(C_SHAPE, 1), replace(PRESETS["clover_planter"], wall=0, twist=0)
    with pytest.raises(GeometryError, match="lay on curves"):
        make_vase(replace(given, bands=[BandParameters(mode="emboss")]), CYLINDER, section)
    vase = make_vase(replace(given, bands=[BandParameters(mode="curves")]), CYLINDER, section)
    edge, points = shapely.LinearRing(np.array(C_SHAPE) * 48), np.vstack([c.points for c in vase.curves])
    assert shapely.distance(edge, shapely.points(points[:, :2])).max() < 1e-6
