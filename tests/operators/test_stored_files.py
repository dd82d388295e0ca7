"""What users stored with any release opens whole, and builds the same again."""

import json
from dataclasses import asdict
from pathlib import Path

import pytest
from blender import add, bpy, stored_points

import arabesque
from arabesque.addon import live
from arabesque.addon.files import presets
from arabesque.addon.live.job import Build
from arabesque.addon.live.ornament import ORNAMENTS, ornament_of
from arabesque.addon.live.properties import read_parameters
from arabesque.geometry import derive, read_drawing, read_grammar

STORED = Path(__file__).parents[1] / "stored"
every_version = pytest.mark.parametrize("folder", sorted(STORED.glob("v*")), ids=lambda path: path.name)


def parameters_of(data):
    return json.loads(json.dumps(asdict(read_parameters(Build(data).settings, ornament_of(data).parameters))))


def test_the_current_release_has_stored_every_kind():
    folder = STORED / f"v{live.FORMAT_VERSION}-{arabesque.__version__}"
    assert {path.stem for path in folder.glob("*.json")} == set(ORNAMENTS)


@every_version
def test_a_stored_blend_keeps_its_settings_and_rebuilds_its_geometry(folder):
    bpy.ops.wm.open_mainfile(filepath=str(folder / "everything.blend"))
    stored = {data.name: stored_points(data) for data in live.live_data()}
    record = json.loads((folder / "parameters.txt").read_text())
    assert stored.keys() == record.keys()
    bpy.context.view_layer.update()
    for data in live.live_data():
        assert record[data.name].items() <= parameters_of(data).items()
        live.rebuild(data)
        assert data.arabesque.error == ""
        assert stored_points(data) == pytest.approx(stored[data.name], abs=1e-5), data.name


@every_version
def test_a_stored_grammar_derives_the_same_design(folder):
    design, stored = (
        derive(read_grammar(folder / "everything.toml")).design.to_drawing(),
        read_drawing(folder / "everything.svg"),
    )
    assert (design.length(), design.size()) == pytest.approx((stored.length(), stored.size()), rel=1e-5)


@pytest.mark.parametrize("path", sorted(STORED.glob("*/*.json")), ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_stored_preset_sets_the_same_values(path):
    kind = path.stem
    bpy.context.scene.unit_settings.scale_length = 0.001
    text = path.read_text()
    # Only a scroll with an outline can have a frame.
    data = (add(kind, preset="GATE") if kind == "scroll" and '"frame"' in text else add(kind)).data
    bpy.ops.arabesque.save_preset(name="Stored")
    presets.path_of(ORNAMENTS[kind], "Stored").write_text(text)
    bpy.ops.arabesque.use_preset(name="Stored")
    bpy.ops.arabesque.remove_preset(name="Stored")
    values = json.loads(text)["parameters"]
    now = parameters_of(data)
    for stored, held in zip([values, *values.pop("bands", [])], [now, *now.get("bands", [])], strict=True):
        assert {name: held[name] for name in stored} == pytest.approx(stored)
