"""Built-in and saved presets."""

import pytest
from blender import add, bpy

from arabesque.addon.files import presets
from arabesque.addon.live.ornament import ORNAMENTS


@pytest.mark.parametrize("kind", ["flower", "surface", "vase"])
@pytest.mark.once
def test_every_built_in_preset_builds(kind):
    obj = add(kind)
    for name, preset in ORNAMENTS[kind].presets.items():
        bpy.ops.arabesque.use_preset(name=name)
        assert obj.data.arabesque.error == "" and getattr(obj.data.arabesque, kind).pairs == preset.pairs
    bpy.ops.arabesque.use_preset(name="compass" if kind == "flower" else "clover_planter")
    bpy.context.view_layer.update()
    assert max(obj.dimensions) == pytest.approx(2 if kind == "flower" else 0.15, rel=0.1)


@pytest.mark.parametrize("name", ["Tall", '../a "b"/<é>.json'])
def test_a_saved_preset_keeps_its_true_size_in_other_units(name):
    add("vase", height=0.3, preset="URN", twist=1)
    bpy.ops.arabesque.save_preset(name=name)
    assert presets.saved_names(ORNAMENTS["vase"]) == [name]
    bpy.context.scene.unit_settings.scale_length = 0.001
    settings = add("vase").data.arabesque.vase
    bpy.ops.arabesque.use_preset(name=name)
    assert (settings.preset, settings.height, settings.twist) == ("URN", pytest.approx(300), 1)
    bpy.ops.arabesque.remove_preset(name=name)
    with pytest.raises(RuntimeError, match="no preset called"):
        bpy.ops.arabesque.use_preset(name=name)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("{", "damaged"),
        ('{"version": 2, "parameters": {}}', "newer"),
        ('{"version": 1, "parameters": {"b": 90}}', "overlap"),
    ],
)
def test_a_bad_preset_changes_nothing(text, cause):
    data = add("flower").data
    bpy.ops.arabesque.save_preset(name="Bad")
    presets.path_of(ORNAMENTS["flower"], "Bad").write_text(text)
    with pytest.raises(RuntimeError, match=cause):
        bpy.ops.arabesque.use_preset(name="Bad")
    bpy.ops.arabesque.remove_preset(name="Bad")
    assert (data.arabesque.flower.b, data.arabesque.error) == (pytest.approx(0.3), "")
