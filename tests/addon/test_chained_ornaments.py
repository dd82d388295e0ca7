"""Ornaments that are built from others: the order of their rebuilds, and the exact values that they hand on."""

import ezdxf
import numpy as np
import pytest
from blender import add, bpy
from specimens import select, settings_of, shown

from arabesque.addon.live.job import placed_in_world


def test_each_is_rebuilt_once_and_after_those_that_it_reads(builds):
    # Neither the order in which they are made nor that of their names is the order of dependence.
    vase = add("vase", wall=0, tolerance=1e-3)
    outer = add("gardener")
    flower = add("flower")
    inner = add("gardener", tolerance=0.01)
    outer.data.name, inner.data.name = "A", "B"
    settings_of(outer).sources.clear()
    for obj in (flower, inner):
        source = settings_of(outer).sources.add()
        source.use, source.object = "OUTLINE", obj
    settings_of(vase).section = outer
    before = shown(outer)
    builds.clear()
    settings_of(flower).a = 2
    assert shown(outer)[:, 0].max() > before[:, 0].max() + 0.5
    assert builds == ["Flower", "B", "A", "Flower Vase"]


def test_a_live_input_hands_on_more_digits_than_its_splines_hold(tmp_path):
    name = add("flower", a=1, b=0.25, c=0.5, pairs=3).name
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "saved.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "saved.blend"))
    (chains,) = placed_in_world([bpy.data.objects[name]])[0].chains()
    # The three pairs of petals are alike, which float32 could say only to seven digits.
    radii = np.sort(np.linalg.norm(chains.points[:, 0], axis=1)).reshape(-1, 3)
    assert np.ptp(radii, axis=1).max() < 1e-14


def test_an_export_is_exact_far_beyond_float32(tmp_path):
    bed = add("gardener", slack=2)
    sources = settings_of(bed).sources
    while len(sources) > 1:
        sources.remove(1)
    sources[0].object.location = (1000.5, 0.25, 0)
    select(bed)
    bpy.ops.arabesque.export_drawing(filepath=str(tmp_path / "bed.dxf"))
    (circle,) = ezdxf.readfile(tmp_path / "bed.dxf").modelspace()
    assert (circle.dxf.radius, *circle.dxf.center.vec2) == pytest.approx((1000, 1000500, 250), abs=1e-6)
