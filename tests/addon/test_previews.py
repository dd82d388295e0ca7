"""What shows while a slow ornament is dragged. A real drag needs a window, so these tests pretend one."""

import numpy as np
import pytest
from blender import bpy
from specimens import SPECIMENS, alike, settings_of, shown

from arabesque.addon import live
from arabesque.addon.live import previews


@pytest.mark.parametrize("kind", ["vase", "gardener", "scroll", "grammar", "repeat", "fretwork"])
def test_a_preview_stands_where_the_result_will_and_gives_way_to_it(kind, monkeypatch):
    specimen = SPECIMENS[kind]
    obj = specimen.make(specimen.values[1])
    full = shown(obj)
    specimen.set(obj, specimen.values[0])
    with monkeypatch.context() as patch:
        patch.setattr(previews, "is_wanted", lambda uid: True)
        specimen.set(obj, specimen.values[1])
        rough = shown(obj)
    previews.stop()
    assert obj.data.session_uid in previews.showing and obj.data.arabesque.error == ""
    size = np.ptp(full, axis=0).max()
    assert rough.mean(axis=0) == pytest.approx(full.mean(axis=0), abs=0.25 * size)
    assert np.ptp(rough, axis=0).max() > 0.5 * size
    live.finish_previews()
    assert alike(shown(obj), full) and not previews.showing


def test_an_undo_ends_a_preview_at_once(monkeypatch):
    specimen = SPECIMENS["vase"]
    obj = specimen.make(specimen.values[0])
    name, full = obj.name, shown(obj)
    bpy.ops.ed.undo_push()
    with monkeypatch.context() as patch:
        patch.setattr(previews, "is_wanted", lambda uid: True)
        specimen.set(obj, specimen.values[1])
        bpy.ops.ed.undo_push()
    previews.stop()
    assert previews.showing
    bpy.ops.ed.undo()
    bpy.context.view_layer.update()
    assert alike(shown(bpy.data.objects[name]), full) and not previews.showing


def test_a_seed_that_decides_nothing_rebuilds_nothing(builds):
    bpy.ops.arabesque.add_grammar(preset="KOCH", steps=1)
    builds.clear()
    settings_of(bpy.context.active_object).seed = 5
    assert builds == []
