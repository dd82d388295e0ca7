"""What users do to a result's mesh: applied transforms reach every file, and paint follows new faces."""

import cascade
import numpy as np
import pytest
import trimesh
from blender import add, bpy

from arabesque.addon.ornaments.vase.readings import printed_size


@pytest.mark.parametrize("scale", [(2, 2, 2), (-2, 2, 2)])
def test_an_applied_scale_reaches_the_panel_the_stl_and_the_step(scale, tmp_path):
    vase = add("vase", tolerance=2e-4)
    capacity = printed_size(vase, bpy.context.scene)[1]
    vase.scale = scale
    bpy.ops.object.transform_apply()
    for twist in (None, 0.2):
        if twist:
            vase.data.arabesque.vase.twist = twist
        for name in ("vase.stl", "vase.step"):
            bpy.ops.arabesque.export_drawing(filepath=str(tmp_path / name))
        size, now = printed_size(vase, bpy.context.scene)
        body, solid = trimesh.load(tmp_path / "vase.stl"), cascade.Step(tmp_path / "vase.step")
        assert size[2] == pytest.approx(400) and now == pytest.approx(8 * capacity, rel=0.02)
        assert body.extents[2] == pytest.approx(400) and body.is_watertight
        assert solid.volume() == pytest.approx(body.volume, rel=0.02) and body.volume > 0


def test_paint_weights_and_face_materials_stay_where_they_were_put():
    vase = add("vase", wall=0, tolerance=3e-4)
    mesh, group = vase.data, vase.vertex_groups.new(name="Top")
    mesh.materials.append(None), mesh.materials.append(bpy.data.materials.new("Gold"))
    colours = mesh.color_attributes.new("Paint", "FLOAT_COLOR", "POINT")
    for vertex in mesh.vertices:
        colours.data[vertex.index].color = (vertex.co.z / 0.2, 0, 0, 1)
    group.add([vertex.index for vertex in mesh.vertices if vertex.co.z > 0.1], 0.5, "REPLACE")
    for face in mesh.polygons:
        face.material_index = face.center.z > 0.1
    count, row = len(mesh.vertices), np.diff(np.unique([vertex.co.z for vertex in mesh.vertices])).max()
    for twist in np.linspace(0.2, 2, 6):
        mesh.arabesque.vase.twist = twist
    assert len(mesh.vertices) != count and mesh.arabesque.error == ""
    heights = np.array([vertex.co.z for vertex in mesh.vertices])
    reds = np.array([item.color[0] for item in mesh.color_attributes["Paint"].data])
    assert np.abs(0.2 * reds - heights).max() < 0.6 * row
    for vertex in (vertex for vertex in mesh.vertices if abs(vertex.co.z - 0.1) > 0.01):
        assert [member.weight for member in vertex.groups] == [0.5] * (vertex.co.z > 0.1)
    assert all(f.material_index == (f.center.z > 0.1) for f in mesh.polygons if abs(f.center.z - 0.1) > 0.01)


def test_a_grammars_own_materials_outlast_a_move_and_a_further_step():
    grammar = add("grammar", preset="NESTED_SQUARES", steps=2)
    own = grammar.data.materials[0] = bpy.data.materials.new("Own")
    grammar.location.x = 4
    bpy.context.view_layer.update()
    grammar.data.arabesque.grammar.steps = 8
    assert grammar.data.materials[0] == own and grammar.data.materials.keys()[1:] == ["Gold", "Madder"]
    assert {spline.material_index for spline in grammar.data.splines} == {0, 1, 2}
