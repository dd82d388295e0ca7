"""Importing a table of stakes as live beds."""

import bpy
import numpy as np
import pytest
from blender import evaluated_points


def load(tmp_path, text, **options):
    (tmp_path / "garden.csv").write_text(text)
    return bpy.ops.arabesque.import_stakes(filepath=str(tmp_path / "garden.csv"), **options)


@pytest.mark.parametrize("metres", [1, 0.001])
def test_each_bed_is_live_at_true_size_and_follows_its_stakes(tmp_path, metres):
    bpy.context.scene.unit_settings.scale_length = metres
    load(tmp_path, "bed,name,x (m),y (m)\nOval,A,2,1\n,B,8,1\nRound,C,20,0\n", slack=4 / metres)
    assert {obj.name for obj in bpy.context.selected_objects} == {"Oval", "Round"}
    for end in (8, 9):
        bpy.data.objects["B"].location.x = (end - 5) / metres
        points = evaluated_points(bpy.data.objects["Oval"])[:, :2] * metres
        string = np.linalg.norm(points - (2, 1), axis=1) + np.linalg.norm(points - (end, 1), axis=1)
        assert string == pytest.approx(end - 2 + 4, abs=1e-4)


def test_many_stakes_are_one_mesh(tmp_path):
    load(tmp_path, "x,y\n" + "".join(f"{10 * k},0\n" for k in range(201)))
    assert sorted(obj.type for obj in bpy.data.objects) == ["CURVE", "MESH"]
    assert np.ptp(evaluated_points(bpy.data.objects["garden"])[:, 0]) == pytest.approx(2.5, abs=0.01)


def test_bad_table_adds_nothing(tmp_path):
    with pytest.raises(RuntimeError, match="line 3"):
        load(tmp_path, "x,y\n0,0\n1,nan\n")
    assert not bpy.data.objects
