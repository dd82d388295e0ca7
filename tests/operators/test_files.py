"""Import and export through the operators, judged by other programs."""

import json
import sys
from pathlib import Path
from types import SimpleNamespace

import ezdxf
import numpy as np
import pytest
import trimesh
from blender import add, bpy, curve_object, evaluated_points, link

from arabesque.geometry import Label, read_drawing
from arabesque.geometry.base.notes import collected_notes

PAGE = '<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="80mm" viewBox="0 0 100 80">{}</svg>'


def drawn(tmp_path, body, name="in.svg"):
    (tmp_path / name).write_text(PAGE.format(body), "utf-8")
    return str(tmp_path / name)


def imported(filepath, **options):
    assert bpy.ops.arabesque.import_drawing(filepath=str(filepath), **options) == {"FINISHED"}
    return bpy.context.active_object


def exported(path, **options):
    assert bpy.ops.arabesque.export_drawing(filepath=str(path), **options) == {"FINISHED"}
    return path


def extent(drawing):
    low, high = drawing.bounds()
    return high - low


def warnings_of(path):
    from arabesque.addon.files.exporting import Export

    export = Export(bpy.context, bpy.context.visible_objects)
    export.write(str(path))
    return " ".join(export.warnings)


@pytest.mark.parametrize(("scale_length", "unit"), [(1.0, 1000), (0.001, 1), (0.0254, 25.4)])
def test_imported_circle_is_round_at_its_true_size(tmp_path, scale_length, unit):
    bpy.context.scene.unit_settings.scale_length = scale_length
    points = evaluated_points(imported(drawn(tmp_path, '<circle cx="50" cy="30" r="20"/>'))) * unit
    assert np.linalg.norm(points - [50, -30, 0], axis=1) == pytest.approx(20, rel=2e-6)


def test_public_drawings_keep_size_and_length_through_blender(shared, tmp_path):
    for name, expected in json.loads((shared / "files/expected.json").read_text()).items():
        imported(shared / "files" / name, dpi=96)
        drawing = read_drawing(exported(tmp_path / "out.dxf"))
        wanted = [expected[f"{key}_mm"] for key in ("width", "height", "length")]
        # Its fill closes a square of 40 px that is drawn with three sides.
        wanted[2] += 40 * 25.4 / 96 * ("transform-origin" in name)
        assert [*extent(drawing), drawing.length()] == pytest.approx(wanted, rel=2e-5), name


def test_layers_colours_and_points_survive_the_scene(tmp_path):
    body = '<g id="a" data-name="Cut &lt;1&gt; é"><path d="M0 0H9" stroke="red"/></g><path d="M3 4h0" stroke="blue"/>'
    imported(drawn(tmp_path, body + '<path d="M0 5H9"/>'))
    drawing = read_drawing(exported(tmp_path / "out.svg"))
    assert {drawing.labels[k] for k in drawing.element_labels} == {Label("Cut <1> é", "#ff0000"), Label()}
    assert drawing.labels[drawing.point_labels[0]] == Label("", "#0000ff")
    assert drawing.points[0] == pytest.approx([3, -4])


def test_site_plan_far_from_the_origin_keeps_its_shape(tmp_path):
    obj = imported(drawn(tmp_path, '<rect x="512345678" y="40" width="3" height="7"/>'))
    assert np.ptp([point.co[:2] for point in obj.data.splines[0].points], axis=0) == pytest.approx([0.003, 0.007])


def test_several_dropped_files_come_in_centred_and_scaled(tmp_path):
    names = [{"name": name} for name in ("a.svg", "b.svg")]
    for entry in names:
        drawn(tmp_path, '<path d="M10 10H30"/>', entry["name"])
    bpy.context.scene.cursor.location = 1, 2, 3
    bpy.ops.arabesque.import_drawing("INVOKE_DEFAULT", directory=str(tmp_path), files=names, scale=100, at_cursor=True)
    assert sorted(obj.name for obj in bpy.context.selected_objects) == ["a", "b"]
    assert evaluated_points(bpy.data.objects["b"]) == pytest.approx(np.array([(0, 2, 3), (2, 2, 3)]), abs=1e-6)


@pytest.mark.parametrize(("body", "cause"), [('<path d="M0 0L1"/>', "takes 2"), ("<text>A</text>", "only 1 text")])
def test_refused_import_leaves_the_scene_empty(tmp_path, body, cause):
    with pytest.raises(RuntimeError, match=cause):
        imported(drawn(tmp_path, body))
    assert not bpy.data.objects


def test_blenders_own_nurbs_circle_is_a_circle_in_dxf(tmp_path):
    bpy.ops.curve.primitive_nurbs_circle_add(radius=0.05, location=(0.1, 0.2, 7), rotation=(0, 0, 0.3))
    (circle,) = ezdxf.readfile(exported(tmp_path / "out.dxf")).modelspace()
    assert circle.dxftype() == "CIRCLE"
    assert [*circle.dxf.center, circle.dxf.radius] == pytest.approx([100, 200, 0, 50], rel=1e-6)


def test_flower_is_exported_as_one_ellipse_per_petal(tmp_path):
    add("flower", a=0.05, b=0.015, c=0.02, pairs=4)
    assert [e.dxftype() for e in ezdxf.readfile(exported(tmp_path / "f.dxf")).modelspace()] == ["ELLIPSE"] * 8


def test_upright_curve_is_drawn_in_its_own_plane_or_from_the_chosen_side(tmp_path):
    curve_object([(0, 0, 0), (0.03, 0.04, 0), (0.03, 0.04, 0.02)])
    for view, size in {"AUTO": [50, 20], "TOP": [30, 40], "FRONT": [30, 20], "SIDE": [40, 20]}.items():
        assert extent(read_drawing(exported(tmp_path / "out.svg", view=view))) == pytest.approx(size, rel=1e-6)


def test_what_the_file_cannot_hold_is_reported(tmp_path):
    curve_object([(0, 0, 0), (1, 0, 0), (1, 1, 0), (1, 1, 1)], name="Coil").modifiers.new("Array", "ARRAY")
    bpy.ops.mesh.primitive_cube_add()
    text = warnings_of(tmp_path / "out.svg")
    assert all(part in text for part in ("seen from the top", "modifiers and shape keys: “Coil”", "left out: “Cube”"))
    assert "lack of faces: “Coil”" in warnings_of(tmp_path / "out.stl")


def test_text_is_exported_as_its_closed_outlines(tmp_path):
    bpy.ops.object.text_add()
    bpy.context.active_object.data.body = "B"
    size = np.ptp(evaluated_points(bpy.context.active_object), axis=0)[:2] * 1000
    drawing = read_drawing(exported(tmp_path / "out.svg"))
    assert drawing.paths.closed.tolist() == [True] * 3
    assert extent(drawing) == pytest.approx(size, rel=2e-3)


def test_surface_is_drawn_as_its_net_of_curves(tmp_path):
    bpy.ops.surface.primitive_nurbs_surface_sphere_add(radius=0.01)
    assert extent(read_drawing(exported(tmp_path / "out.dxf", view="FRONT"))) == pytest.approx([20, 20], rel=1e-5)


@pytest.mark.parametrize("suffix", [".stl", ".obj"])
def test_mirrored_mesh_with_modifiers_keeps_its_volume_in_millimetres(tmp_path, suffix):
    bpy.ops.mesh.primitive_cube_add(size=0.01)
    cube = bpy.context.active_object
    cube.scale = -1, 2, 1
    cube.modifiers.new("Array", "ARRAY").relative_offset_displace = 2, 0, 0
    mesh = trimesh.load(exported(tmp_path / f"out{suffix}"), force="mesh")
    assert mesh.is_watertight
    assert [mesh.volume, *mesh.extents] == pytest.approx([4000, 30, 20, 10], rel=1e-6)


def test_extruded_curve_is_written_once(tmp_path):
    obj = curve_object([(0, 0, 0), (0.01, 0, 0), (0.01, 0.02, 0), (0, 0.02, 0)], use_cyclic_u=True)
    obj.data.dimensions, obj.data.fill_mode, obj.data.extrude = "2D", "BOTH", 0.001
    assert trimesh.load(exported(tmp_path / "out.stl")).volume == pytest.approx(400, rel=1e-5)


def test_surfaces_curves_and_meshes_go_into_one_step_file(tmp_path):
    from cascade import Step, part_names

    bpy.ops.surface.primitive_nurbs_surface_sphere_add(radius=0.01)
    bpy.ops.mesh.primitive_cube_add(size=0.002)
    bpy.ops.object.text_add()
    path = exported(tmp_path / "out.step", use_selection=False)
    assert sorted(part_names(path)) == ["Cube", "SurfSphere", "Text"]
    assert Step(path).area() == pytest.approx(400 * np.pi + 24, rel=1e-5)


def test_solid_vase_is_exported_as_one_exact_step_solid_wherever_it_stands(tmp_path):
    from cascade import Step

    vase = add("vase", wall=0)
    upright = trimesh.load(exported(tmp_path / "vase.stl")).volume
    vase.scale, vase.rotation_euler, vase.location = (-2, 1, 1), (0.3, 0.4, 0.5), (1, 2, 3)
    step = Step(exported(tmp_path / "vase.step"))
    assert step.is_one_valid_solid()
    assert len(step.parts("FACE")) < 200
    assert step.volume() == pytest.approx(2 * upright, rel=5e-3)


@pytest.mark.parametrize(("name", "cause"), [("a.svg", "hold curves"), ("a.png", "use a .svg"), ("no/a.stl", "folder")])
def test_refused_export_leaves_the_old_file(tmp_path, name, cause):
    bpy.ops.mesh.primitive_cube_add()
    (tmp_path / "a.svg").write_text("old")
    with pytest.raises(RuntimeError, match=cause):
        exported(tmp_path / name)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a.svg", "old")]


def test_empty_scene_is_refused(tmp_path):
    link("Empty", None)
    with pytest.raises(RuntimeError, match="nothing to export"):
        exported(tmp_path / "out.svg")


@pytest.mark.parametrize(
    ("typed", "chosen", "result"),
    [("a.svg", "DXF", ("a.dxf", "DXF")), ("a.STP", "SVG", ("a.STP", "STEP")), ("v1.2", "SVG", ("v1.2.svg", "SVG"))],
)
def test_dialog_keeps_format_and_extension_in_step(typed, chosen, result):
    dialog = SimpleNamespace(filepath=typed, file_format=chosen, _format_shown="SVG")
    assert sys.modules["arabesque.operators.files"].ARABESQUE_OT_export_drawing.check(dialog, bpy.context)
    assert (dialog.filepath, dialog.file_format) == result


def test_menus_and_drop_handler_are_registered():
    for menu in (bpy.types.TOPBAR_MT_file_import, bpy.types.TOPBAR_MT_file_export):
        assert any(draw.__module__ == "arabesque.operators.files" for draw in menu._dyn_ui_initialize())
    (handler,) = (c for c in bpy.types.FileHandler.__subclasses__() if c.__name__ == "ARABESQUE_FH_drawing")
    assert handler.is_registered
    assert {".svg", ".dxf"} <= set(handler.bl_file_extensions.split(";"))


def filled_area(obj):
    obj.data.dimensions, obj.data.fill_mode = "2D", "BOTH"
    bpy.context.view_layer.update()
    return 1e6 * sum(face.area for face in obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh().polygons)


OBLONG, INNER = "M0 0H60V40H0Z", "M10 10H30V30H10Z"


@pytest.mark.parametrize(
    ("body", "area", "as_lines"),
    [
        ('<path d="M0 0H60V40H0"/>', 2400, True),
        ('<path d="M0 0H60V40H0" fill="red" stroke="blue"/>', 2400, True),
        (f'<path d="{OBLONG}{INNER}"/>', 2400, True),
        (f'<path d="{OBLONG}{INNER}" fill-rule="evenodd"/>', 2000, True),
        (f'<path d="{OBLONG}M50 30H70V50H50Z"/>', 2700, True),
        (f'<g fill="none" stroke="red"><path d="{OBLONG}"/><path d="M60 40V0H30 0V40Z"/></g>', 2400, True),
        ('<g fill="none" stroke="red"><path d="M0 0H60V40"/><path d="M0 .001V40H60.001"/></g>', 2400, True),
        (f'<g fill="none"><path stroke="red" d="{OBLONG}"/><path stroke="blue" d="{INNER}"/></g>', 2000, False),
        (f'<path d="{OBLONG}"/><path fill="#fff" d="{INNER}"/>', 2000, False),
        (f'<path d="{OBLONG}"/><path fill="red" d="M50 30H70V50H50Z"/>', 2700, False),
    ],
)
def test_blenders_fill_shows_what_the_file_does_or_the_import_says_how(tmp_path, body, area, as_lines):
    from arabesque.addon.files.importing import to_import

    path = drawn(tmp_path, body)
    assert filled_area(imported(path, filled=True)) == pytest.approx(area, rel=1e-4)
    assert (filled_area(imported(path)) == pytest.approx(area, rel=1e-4)) == as_lines
    with collected_notes() as notes:
        to_import(Path(path), False)
    assert any("import as Filled" in text for text in notes) != as_lines


@pytest.mark.parametrize(("options", "width"), [({}, 25.4), ({"dpi": 48}, 50.8), ({"unit": "CM"}, 960)])
def test_dpi_and_unit_give_the_size(tmp_path, options, width):
    (tmp_path / "px.svg").write_text('<svg><rect width="96" height="9"/></svg>')
    assert np.ptp(evaluated_points(imported(tmp_path / "px.svg", **options))[:, 0]) == pytest.approx(width / 1000)


def is_watertight(path):
    mesh = trimesh.load(path, force="mesh", process=path.suffix == ".stl")
    return mesh.is_watertight and mesh.is_winding_consistent and mesh.volume > 0


@pytest.mark.parametrize(
    "style", [{"extrude": 0.002}, {"extrude": 0.002, "bevel_depth": 0.0003}, {"fill_mode": "NONE", "extrude": 0.002}]
)
def test_extruded_flower_is_one_closed_body(tmp_path, style):
    from printing import parts_in_3mf

    data = add("flower").data
    for name, value in ({"dimensions": "2D", "fill_mode": "BOTH"} | style).items():
        setattr(data, name, value)
    assert "Not closed" not in warnings_of(tmp_path / "f.3mf")
    assert len(parts_in_3mf(tmp_path / "f.3mf")) == 1
    assert all(is_watertight(exported(tmp_path / name)) for name in ("f.obj", "f.stl"))


def test_the_tubes_of_a_grammar_are_capped(tmp_path):
    bpy.ops.arabesque.add_grammar(preset="GOTHIC_TRACERY")
    assert "Capped" in warnings_of(tmp_path / "g.obj")
    assert is_watertight(tmp_path / "g.obj")
    uses = np.unique(trimesh.load(exported(tmp_path / "g.stl")).edges_sorted, axis=0, return_counts=True)[1]
    assert not (uses % 2).any()
    assert not is_watertight(exported(tmp_path / "g.obj", cap=False))


def test_a_sheet_stays_open_with_a_warning_and_is_valid_3mf(tmp_path):
    from printing import parts_in_3mf

    bpy.ops.mesh.primitive_plane_add()
    assert "Not closed along 4 edges" in warnings_of(tmp_path / "p.3mf")
    assert parts_in_3mf(tmp_path / "p.3mf", closed=False) == ["Plane"]


def test_step_from_the_scene_has_lines_and_circles(tmp_path):
    from cascade import Step

    imported(drawn(tmp_path, '<rect width="60" height="40" rx="5"/>')).rotation_euler = 1, 2, 3
    step = Step(exported(tmp_path / "r.step"))
    assert step.curve_kinds() == {"Line": 4, "Circle": 4}
    assert step.length() == pytest.approx(160 + 10 * np.pi, rel=1e-5)
