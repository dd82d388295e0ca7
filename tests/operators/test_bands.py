"""A vase's bands of ornament, its fitting and its saucer."""

import numpy as np
import pytest
import trimesh
from blender import add, bpy, curve_object, evaluated_points, stored_points
from solids import genus
from specimens import select

from arabesque.addon import live
from arabesque.addon.live import previews


@pytest.fixture
def cup():
    return add("vase", preset="PLANTER", height=0.05, section="round")


def exported(obj, folder):
    select(obj)
    bpy.ops.arabesque.export_drawing(filepath=str(folder / "v.stl"))
    return trimesh.load(folder / "v.stl")


def test_a_band_follows_its_drawing_but_not_where_that_lies(cup, tmp_path):
    tile = curve_object([(0, 0, 0), (1, 0, 0), (0.5, 1, 0)], use_cyclic_u=True)
    select(cup, tile)
    bpy.ops.arabesque.add_band(around=8, rows=2)
    body, before = exported(cup, tmp_path), stored_points(cup.data)
    assert body.is_watertight and genus(body) == 16
    tile.location.x = 5
    bpy.context.view_layer.update()
    assert np.array_equal(stored_points(cup.data), before)
    tile.data.splines[0].points[2].co.x = 0.9
    bpy.context.view_layer.update()
    assert not np.array_equal(stored_points(cup.data), before)
    bpy.ops.arabesque.remove_band()
    assert genus(exported(cup, tmp_path)) == 0 and not cup.data.has_custom_normals


@pytest.mark.parametrize(
    "kind, options",
    [
        ("flower", {}),
        ("gardener", {}),
        ("scroll", {"preset": "RUNNING_BORDER", "repeats": 2, "endless": True}),
        ("grammar", {"preset": "NESTED_SQUARES", "steps": 1}),
        ("fretwork", {}),
        ("repeat", {"preset": "STAR_AND_CROSS"}),
    ],
)
def test_any_live_ornament_goes_on_a_vase(cup, kind, options, tmp_path):
    plain = exported(cup, tmp_path).volume
    select(cup, add(kind, **options))
    bpy.ops.arabesque.add_band(around=8)
    body = exported(cup, tmp_path)
    assert cup.data.arabesque.error == "" and body.is_watertight and abs(body.volume / plain - 1) > 0.01


def test_cut_faces_are_shaded_as_the_wall_is_also_in_a_mirror(cup):
    cup.scale.x = -1
    bpy.ops.object.transform_apply()
    bpy.ops.arabesque.add_band()
    mesh = cup.data
    normals = np.array([normal.vector[:] for normal in mesh.corner_normals]).reshape(-1, 3, 3)
    own, areas = np.array([face.normal[:] for face in mesh.polygons]), np.array([face.area for face in mesh.polygons])
    agreement = np.einsum("tcd,td->tc", normals, own)[areas > 1e-8]
    assert mesh.has_custom_normals and not mesh.validate() and np.quantile(agreement, 0.001) > 0.9
    cup.scale.x = 2
    bpy.ops.object.transform_apply()
    mesh.arabesque.vase.bands[0].around = 10
    assert mesh.arabesque.error == ""


def test_relief_has_a_material_of_its_own_and_curves_an_object(cup):
    bpy.ops.arabesque.add_band(mode="EMBOSS", top=0.5)
    bpy.ops.arabesque.add_band(mode="CURVES", bottom=0.5, around=9, rows=1)
    (curves,) = cup.children
    assert cup.data.materials[1].name == "Relief" and len(curves.data.splines) == 9
    bpy.ops.arabesque.duplicate_ornament()
    copy = bpy.context.active_object
    copy.data.arabesque.vase.bands[1].around = 7
    assert (len(copy.children[0].data.splines), len(curves.data.splines)) == (7, 9)


def test_a_refused_band_leaves_the_vase_as_it_was(cup):
    before = stored_points(cup.data)
    with pytest.raises(RuntimeError, match="break through"):
        bpy.ops.arabesque.add_band(mode="ENGRAVE", depth=0.003)
    assert not cup.data.arabesque.vase.bands and cup.data.arabesque.error == ""
    assert np.array_equal(stored_points(cup.data), before)


def test_presets_bring_their_bands_and_keep_the_users(cup):
    settings, flower = cup.data.arabesque.vase, add("flower")
    select(cup)
    bpy.ops.arabesque.add_band(tile="DROP", around=7, top=0.5, margin=0.004)
    bpy.ops.arabesque.add_band(ornament=flower.name, mode="CURVES")
    bpy.ops.arabesque.save_preset(name="Mine")
    bpy.ops.arabesque.use_preset(name="star_lantern")
    assert [band.ornament for band in settings.bands] == [None, None, None, flower]
    bpy.ops.arabesque.use_preset(name="Mine")
    bpy.ops.arabesque.remove_preset(name="Mine")
    assert [(band.tile, band.around) for band in settings.bands] == [("DROP", 7), ("STAR", 12)]
    assert settings.bands[0].margin == pytest.approx(0.004)


def test_a_fitting_has_its_true_size_in_any_units(tmp_path):
    bpy.context.scene.unit_settings.scale_length = 0.01
    body = exported(add("vase", preset="LAMPSHADE", section="round", open_bottom=True, fitting="E27"), tmp_path)
    assert 2 * np.hypot(*body.vertices[:, :2].T).min() == pytest.approx(41, abs=0.1)


def test_a_saucer_lies_under_its_vase_and_follows_it(cup):
    bpy.ops.arabesque.add_saucer()
    saucer = bpy.context.active_object
    points = evaluated_points(saucer)
    assert points[:, 2].min() == pytest.approx(-0.002)
    cup.data.arabesque.vase.width = 2
    assert np.ptp(evaluated_points(saucer)[:, 0]) > np.ptp(points[:, 0]) + 0.04


def test_exports_and_saving_finish_a_preview_and_a_late_refusal_restores_the_last_result(cup, monkeypatch, tmp_path):
    bpy.ops.arabesque.add_band(around=8, rows=2)
    band = cup.data.arabesque.vase.bands[0]

    def drag(name, value):
        with monkeypatch.context() as patch:
            patch.setattr(previews, "is_by_hand", lambda: True)
            setattr(band, name, value)
            bpy.context.view_layer.update()
        assert any(edge.is_loose for edge in cup.data.edges)

    drag("around", 9)
    assert genus(exported(cup, tmp_path)) == 18
    drag("around", 10)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    assert live.figures(cup.data)["holes"] == 20
    before = stored_points(cup.data)
    drag("spacing", -0.3)
    live.finish_previews()
    assert "in two" in cup.data.arabesque.error and np.array_equal(stored_points(cup.data), before)
