"""Live repeats, and the motifs and paths that they follow."""

import numpy as np
import pytest
from blender import add, bpy, curve_object, evaluated_points
from specimens import select

from arabesque.addon import live
from arabesque.geometry.parameters.repeat import PRESETS

HOOK = [(0.1, 0.05, 0), (0.4, 0.1, 0), (0.35, 0.2, 0)]


def test_editing_or_moving_the_motif_updates_every_copy():
    motif = curve_object(HOOK)
    motif.location, motif.rotation_euler = (3, 0, 1), (np.pi / 2, 0, 0)
    select(motif)
    obj = add("repeat", group="P1", cell=1, columns=3, rows=2)
    expected = np.array([(3 + x + i, 0, 1 + y + j) for i in range(3) for j in range(2) for x, y, _ in HOOK])

    def misses():
        return np.linalg.norm(evaluated_points(obj)[:, None] - expected, axis=2).min(axis=0).max()

    assert len(obj.data.splines) == 6 and misses() < 1e-5
    motif.data.splines[0].points[2].co.y += 0.3
    motif.location.x += 0.2
    expected[2::3, 2] += 0.3
    expected[:, 0] += 0.2
    bpy.context.view_layer.update()
    assert misses() < 1e-5


def test_of_two_selected_objects_the_active_one_is_the_path():
    motif = curve_object([(7, 7, 0), (7.5, 7.2, 0), (8, 7, 0)])
    path = curve_object([(0, 0, 0), (6, 0, 0), (6, 4, 0), (0, 4, 0)], use_cyclic_u=True)
    select(path, motif)
    obj = add("repeat", kind="FRIEZE")
    assert live.figures(obj.data)["copies"] == 20 and [spline.use_cyclic_u for spline in obj.data.splines] == [True]
    assert np.ptp(evaluated_points(obj), axis=0) == pytest.approx([6.2, 4.2, 0], abs=1e-4)


def test_an_endless_scroll_repeats_at_its_own_pitch():
    add("scroll", preset="RUNNING_BORDER", repeats=2, endless=True)
    obj = add("repeat", kind="FRIEZE", columns=3)
    assert obj.data.arabesque.repeat.cell == pytest.approx(2 * 1.22 * 0.48 * np.cos(np.radians(2)), rel=1e-5)
    assert max(spline.calc_length() for spline in obj.data.splines) > 3 * obj.data.arabesque.repeat.cell


def test_a_repeat_feeds_fretwork():
    pattern = add("repeat", preset="STAR_AND_CROSS", columns=3, rows=2)
    screen = add("fretwork")
    assert live.figures(screen.data)["openings"] == 6 + 2
    pattern.data.arabesque.repeat.rows = 3
    assert live.figures(screen.data)["openings"] == 9 + 4


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_is_the_same_added_or_chosen_and_its_motif_can_be_edited(name):
    first = evaluated_points(add("repeat", preset=name.upper()))
    obj = add("repeat", preset="SPRIGS")
    bpy.ops.arabesque.use_preset(name=name)
    assert np.array_equal(evaluated_points(obj), first)
    length = sum(spline.calc_length() for spline in obj.data.splines)
    bpy.ops.arabesque.edit_motif()
    bpy.ops.object.mode_set(mode="OBJECT")
    assert obj.data.arabesque.error == ""
    assert sum(spline.calc_length() for spline in obj.data.splines) == pytest.approx(length, rel=2e-3)
