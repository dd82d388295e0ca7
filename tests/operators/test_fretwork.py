"""Live fretwork: what it follows, its materials, and its exports."""

import ezdxf
import numpy as np
import pytest
import trimesh
from areas import circle, grid
from blender import add, bpy, curve_object, evaluated_points
from cutting import panel_and_web
from specimens import select, settings_of

from arabesque.addon import live
from arabesque.addon.scene.attributes import attribute_values
from arabesque.addon.scene.marks import unpacked_marks
from arabesque.geometry import Drawing, Label, write_drawing
from arabesque.geometry.parameters.fretwork import PRESETS


def imported(folder, drawing, name="lines"):
    write_drawing(folder / f"{name}.svg", drawing)
    bpy.ops.arabesque.import_drawing(filepath=str(folder / f"{name}.svg"))
    return bpy.context.active_object


def materials_of(obj):
    slots = np.unique(attribute_values(obj.data, "material_index"))
    return [getattr(obj.data.materials[slot], "name", None) for slot in slots]


def test_it_follows_an_import_at_a_width_that_suits(tmp_path):
    lines = imported(tmp_path, grid(4))
    obj = add("fretwork", join="MITER")
    assert settings_of(obj).width == pytest.approx(0.001) and lines.hide_render
    assert live.figures(obj.data)["size"] == pytest.approx([0.041, 0.041])
    lines.scale.x = 2
    assert np.ptp(evaluated_points(obj), axis=0)[:2] == pytest.approx([0.081, 0.041])
    bpy.ops.arabesque.delete_ornament()
    assert list(bpy.data.objects) == [lines]


def test_text_is_solid_and_keeps_its_holes():
    bpy.ops.object.text_add(rotation=(np.pi / 2, 0, 0))
    text = bpy.context.active_object
    text.data.body = "B"
    obj = add("fretwork", width=0.01)
    assert settings_of(obj).fill and live.figures(obj.data)["openings"] == 2
    assert np.ptp(evaluated_points(obj)[:, 1]) == pytest.approx(settings_of(obj).thickness, rel=1e-4)
    text.data.body = "OB8"
    bpy.context.view_layer.update()
    assert live.figures(obj.data)["openings"] == 5


@pytest.mark.parametrize(("kind", "setting", "value"), [("scroll", "turns", 0.5), ("flower", "pairs", 3)])
def test_it_follows_another_live_ornament(kind, setting, value):
    source = add(kind)
    obj = add("fretwork")
    before = live.figures(obj.data)["cut_length"]
    setattr(settings_of(source), setting, value)
    assert obj.data.arabesque.error == "" and live.figures(obj.data)["cut_length"] != pytest.approx(before)


def test_a_selected_cube_gets_lines_of_its_own():
    bpy.ops.mesh.primitive_cube_add()
    cube = bpy.context.active_object
    assert [child.name for child in add("fretwork").children] == ["Fretwork Lines"] and not cube.hide_render


def test_a_refusal_keeps_the_last_good_result(tmp_path):
    imported(tmp_path, grid(4))
    obj = add("fretwork")
    settings, before = settings_of(obj), evaluated_points(obj)
    settings.width = 0.02
    assert "close every opening" in obj.data.arabesque.error and np.array_equal(evaluated_points(obj), before)
    settings.outline = curve_object([(0, 0, 0), (0.03, 0, 0), (0.03, 0.03, 0)])
    assert "not closed" in obj.data.arabesque.error and np.array_equal(evaluated_points(obj), before)
    settings.width, settings.outline.data.splines[0].use_cyclic_u = 0.001, True
    bpy.context.view_layer.update()
    assert obj.data.arabesque.error == "" and live.figures(obj.data)["size"] == pytest.approx([0.03, 0.03])


def test_a_refused_add_changes_nothing(tmp_path):
    lines = imported(tmp_path, grid(4))
    with pytest.raises(RuntimeError, match="close every opening"):
        add("fretwork", width=0.02)
    assert list(bpy.data.objects) == [lines] and not lines.hide_render


def test_added_lines_take_their_labels_width_and_are_marked_when_loose(tmp_path):
    inner = imported(tmp_path, circle(0, 0, 10).labelled(Label("Inner")), "inner")
    imported(tmp_path, circle(0, 0, 30))
    obj = add("fretwork", width=0.002)
    select(obj, inner)
    bpy.ops.arabesque.add_fretwork_lines()
    bpy.ops.arabesque.add_label_width(label="Inner")
    settings_of(obj).widths["Inner"].width = 0.004
    radii = np.hypot(*unpacked_marks(live.figures(obj.data)["marks"]["loose"]).T[:2])
    assert np.unique(radii.round(6)) == pytest.approx([0.008, 0.012])
    bpy.ops.arabesque.remove_fretwork_item(item="lines[1]")
    assert live.figures(obj.data)["pieces"] == 1 and "No line has the label “Inner”" in obj.data.arabesque.error


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_keeps_the_bars_width(name):
    obj = add("fretwork", width=0.04)
    bpy.ops.arabesque.use_preset(name=name)
    settings = settings_of(obj)
    assert (settings.width, settings.kerf) == pytest.approx((0.04, PRESETS[name].kerf / 1000))
    assert settings.form == PRESETS[name].form.upper() and obj.data.arabesque.error == ""


def test_a_panes_own_material_outlasts_losing_the_panes():
    obj = add("fretwork", glazed=True)
    assert materials_of(obj)[:3] == [None, "Sapphire Pane", "Amber Pane"]
    obj.data.materials[1] = bpy.data.materials.new("Mine")
    for glazed in (False, True):
        settings_of(obj).glazed = glazed
    assert materials_of(obj)[:3] == [None, "Mine", "Amber Pane"]


def test_one_material_on_everything_goes_on_new_panes_too():
    obj = add("fretwork", glazed=True, width=0.125)
    obj.data.materials[0] = bpy.data.materials.new("Mine")
    obj.data.polygons.foreach_set("material_index", np.zeros(len(obj.data.polygons), np.int32))
    settings_of(obj).width = 0.02
    assert materials_of(obj) == ["Mine"]


def test_one_click_gives_the_gothic_window_which_follows_its_grammar_and_copies_whole():
    obj = add("grammar", preset="GOTHIC_TRACERY", finish=True)
    (grammar,), count = obj.children, len(bpy.data.objects)
    figures = live.figures(obj.data)
    assert figures["pieces"] == 1 and materials_of(obj)[0] == "Limestone" and len(materials_of(obj)) == 9
    bpy.ops.object.duplicate()
    bpy.context.view_layer.update()
    copy = bpy.context.active_object
    settings_of(grammar).steps = 2
    assert live.figures(obj.data)["openings"] < figures["openings"] == live.figures(copy.data)["openings"]
    assert len(bpy.data.objects) == 2 * count
    bpy.ops.arabesque.delete_ornament()
    assert len(bpy.data.objects) == count


@pytest.mark.parametrize("scale", [1, 0.5])
def test_the_screen_exports_as_cuts_alone_with_a_true_kerf(tmp_path, scale):
    obj = add("grammar", preset="STAR_SCREEN", finish=True)
    obj.rotation_euler.x, obj.scale = np.pi / 2, (scale,) * 3
    bpy.ops.arabesque.export_drawing(filepath=str(tmp_path / "screen.dxf"), use_selection=False)
    contours = list(ezdxf.readfile(tmp_path / "screen.dxf").modelspace())
    assert all(contour.dxftype() == "LWPOLYLINE" and contour.closed for contour in contours) and len(contours[-1]) == 4
    panel, web = panel_and_web(tmp_path / "screen.dxf")
    assert np.ptp(np.reshape(panel.bounds, (2, 2)), axis=0) == pytest.approx(
        scale * np.array([600, 1200]) + 0.2, abs=0.03
    )
    assert web == pytest.approx(4 * scale + 0.2, abs=0.03)


@pytest.mark.parametrize("scale", [(1, 1, 1), (-2, 2, 1), (1, 2, 3)])
def test_solids_export_where_the_object_stands(tmp_path, scale):
    from cascade import Step

    imported(tmp_path, Drawing.combined([grid(1, 100), circle(0, 0, 40)]))
    obj = add("fretwork", width=0.005, join="MITER")
    obj.location, obj.rotation_euler, obj.scale = (1, 2, 3), (0.3, 0.2, 1), scale
    for suffix in ("step", "stl"):
        bpy.ops.arabesque.export_drawing(filepath=str(tmp_path / f"plate.{suffix}"))
    step, mesh, points = Step(tmp_path / "plate.step"), trimesh.load(tmp_path / "plate.stl"), evaluated_points(obj)
    assert mesh.is_volume and mesh.bounds == pytest.approx(
        1000 * np.array([points.min(axis=0), points.max(axis=0)]), abs=0.01
    )
    assert step.is_one_valid_solid() and step.volume() == pytest.approx(mesh.volume, rel=2e-3)
    assert step.edge_points().max(axis=0) == pytest.approx(mesh.bounds[1], abs=4)
