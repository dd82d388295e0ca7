"""What the Add menu does in Blender's default scene, presets by picture, and automatic values."""

import math

import numpy as np
import pytest
from blender import add, bpy, evaluated_points, stored_points
from PIL import Image
from specimens import inputs_of, settings_of

from arabesque.addon import live
from arabesque.addon.files.gallery import FOLDER, picture_of
from arabesque.addon.live.ornament import ORNAMENTS
from arabesque.addon.live.properties import title
from arabesque.addon.scene.units import length_text

ENTRIES = {f"add_{kind}": {} for kind in ("flower", "surface", "vase", "gardener", "scroll", "repeat", "fretwork")}
ENTRIES |= {"add_grammar": {"preset": "KOCH", "steps": 1, "finish": True}, "grow_scroll": {"smallest": 0.8}}


@pytest.mark.parametrize("operator", ENTRIES)
def test_an_entry_works_beside_the_cube_and_takes_a_place(operator):
    def points(**placing):
        bpy.ops.wm.read_homefile(use_factory_startup=True)
        bpy.context.scene.cursor.location, bpy.context.scene.cursor.rotation_euler = (0, 0, 0), (math.pi / 2, 0, 0)
        assert getattr(bpy.ops.arabesque, operator)(**ENTRIES[operator], **placing) == {"FINISHED"}
        assert bpy.context.active_object.data.arabesque.error == ""
        return evaluated_points(bpy.context.active_object)

    upright = points(align="VIEW")[:, [0, 2, 1]] * [1, -1, 1]  # A script has no view, so that is the world.
    assert np.abs(points(location=(1, 2, 3), rotation=(math.pi / 2, 0, 0)) - upright - [1, 2, 3]).max() < 1e-4
    assert np.abs(points(align="CURSOR") - upright).max() < 1e-4


@pytest.mark.parametrize("operator", ["adopt_circles", "follow_curves", "new_grammar"])
def test_an_entry_that_needs_curves_is_grey_beside_the_cube(operator):
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    with pytest.raises(RuntimeError, match="Select"):
        getattr(bpy.ops.arabesque, operator)()
    assert not getattr(bpy.ops.arabesque, operator).poll()


def test_every_kind_has_presets_and_each_has_a_picture_of_its_own():
    assert all(kind.presets or kind.designs for kind in ORNAMENTS.values())
    wanted = {picture_of(kind.name, name) for kind in ORNAMENTS.values() for name in (*kind.presets, *kind.designs)}
    assert wanted == set(FOLDER.iterdir())
    assert len({path.read_bytes() for path in wanted}) == len(wanted)
    assert all(np.asarray(Image.open(path)).std() > 8 for path in wanted)


@pytest.mark.parametrize(
    ("kind", "first", "second"),
    [("scroll", "GATE", "volute"), ("scroll", "VOLUTE", "gate"), ("grammar", "TRUCHET", "koch")],
)
def test_a_preset_with_inputs_of_its_own_takes_the_place_of_the_old_ones(kind, first, second):
    fresh = add(kind, preset=second.upper())
    wanted, count = evaluated_points(fresh), len(bpy.data.objects)
    obj = add(kind, preset=first)
    size = np.ptp(evaluated_points(obj), axis=0).max()
    bpy.ops.arabesque.use_preset(name=second)
    made = evaluated_points(obj)
    scale = np.ptp(made[:, 0]) / np.ptp(wanted[:, 0])
    assert len(obj.data.splines) == len(fresh.data.splines) and obj.data.arabesque.error == ""
    assert np.ptp(made[:, 1]) == pytest.approx(scale * np.ptp(wanted[:, 1]), rel=0.02)
    assert 0.6 < np.ptp(made, axis=0).max() / size < 1.6 and len(bpy.data.objects) == 2 * count


def test_circles_that_another_scroll_uses_outlast_a_preset():
    first, second = add("scroll", preset="VOLUTE"), add("scroll", preset="VOLUTE")
    circle = inputs_of(second)[0]
    settings_of(first).circles.add().object, first.location.x = circle, 3
    bpy.context.view_layer.update()
    place = np.array(circle.matrix_world)
    bpy.ops.arabesque.use_preset(name="branching_vine")
    bpy.context.view_layer.update()
    assert circle.parent == first and circle.arabesque_circle.is_circle
    assert circle not in [member.object for member in settings_of(second).circles]
    assert np.array(circle.matrix_world) == pytest.approx(place, abs=1e-5)


def test_a_gates_saved_style_suits_a_scroll_that_has_no_outline_to_frame():
    gate = settings_of(add("scroll", preset="GATE"))
    bpy.ops.arabesque.save_preset(name="Gate")
    vine = settings_of(add("scroll"))
    bpy.ops.arabesque.use_preset(name="Gate")
    bpy.ops.arabesque.remove_preset(name="Gate")
    assert gate.frame > 0 and (vine.frame, vine.section, vine.width) == (0, gate.section, pytest.approx(gate.width))


@pytest.mark.parametrize(
    ("kind", "operator"),
    [
        ("scroll", "export_cut_list"),
        ("gardener", "export_plan"),
        ("grammar", "export_grammar"),
        ("flower", "export_drawing"),
    ]
    + [("flower", f"import_{what}") for what in ("drawing", "stakes", "grammar")],
)
def test_an_operator_that_is_given_no_file_asks_for_one(kind, operator):
    add(kind)
    with pytest.raises(RuntimeError, match=r"^Error: No file is named"):
        getattr(bpy.ops.arabesque, operator)()


@pytest.mark.parametrize(
    ("kind", "options", "names"),
    [
        ("scroll", {}, ["width", "leaf_size", "leaf_spacing"]),
        ("scroll", {"preset": "GATE"}, ["depth"]),
        ("vase", {"preset": "PLANTER"}, ["height", "floor"]),
        ("vase", {"wall": 0}, ["tolerance"]),
        ("surface", {}, ["height"]),
        ("gardener", {"rings": 2}, ["ring_step"]),
        ("repeat", {"group": "PM"}, ["height"]),
    ],
)
def test_the_switch_of_an_automatic_value_starts_from_the_value_in_use(kind, options, names):
    obj = add(kind, **options)
    settings, parts = settings_of(obj), [obj, *(child for child in obj.children if child.type == "MESH")]
    for name in names:
        setattr(settings, f"own_{name}", False)
        assert getattr(settings, name) == 0
        automatic = np.concatenate([stored_points(part.data) for part in parts])
        setattr(settings, f"own_{name}", True)
        assert getattr(settings, name) > 0 and obj.data.arabesque.error == ""
        assert np.concatenate([stored_points(part.data) for part in parts]) == pytest.approx(automatic, abs=1e-5)


def test_the_switch_of_a_bands_rows_takes_those_that_fit():
    vase = settings_of(add("vase", section="round", preset="COLUMN"))
    bpy.ops.arabesque.add_band(mode="CURVES")
    curves, (fitting,) = len(vase.curves.data.splines), live.figures(vase.id_data)["rows"]
    vase.bands[0].own_rows = True
    assert vase.bands[0].rows == fitting == curves / 12


@pytest.mark.parametrize(
    ("system", "unit", "text"),
    [
        ("METRIC", "METERS", "0.0254 × 1.27 m"),
        ("METRIC", "MILLIMETERS", "25.4 × 1,270 mm"),
        ("IMPERIAL", "INCHES", "1 × 50 in"),
    ],
)
def test_readings_are_in_the_unit_of_the_fields_beside_them(system, unit, text):
    scene = bpy.context.scene
    scene.unit_settings.system = system
    scene.unit_settings.length_unit = unit
    assert length_text(scene, 0.0254, 1.27) == text


def test_axes_are_written_in_capitals():
    assert [title(name) for name in ("xy", "x", "p4m", "bud_vase")] == ["XY", "X", "p4m", "Bud Vase"]
