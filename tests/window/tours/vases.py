"""The Add menu, and the flower's, the surface's and the vase's panels."""

import bpy
from specimens import alike, shown


def _add(window, kind, **values):
    yield from window.clear()
    yield from window.press(f"add_{kind}", **values)
    yield from window.frame()


def _menu(window, name):
    yield from window.move(500, 700)
    with window.context():
        bpy.ops.wm.call_menu(name=name)
    yield from window.shot(name.lower())
    yield from window.key("ESC")


def tour_panels(window):
    yield from _menu(window, "ARABESQUE_MT_add")

    yield from _add(window, "flower")
    flower = window.active.data
    yield from window.drag(*window.in_sidebar(170, 90), by=240)
    assert flower.arabesque.flower.b > 0.31 and "overlap" in flower.arabesque.error, "dragging b must reach its limit"
    yield from window.shot("flower")

    yield from _add(window, "vase", twist=1)
    yield from window.shot("vase")
    yield from _menu(window, "ARABESQUE_MT_presets")

    yield from _add(window, "surface", preset="URN", show_v_lines=True)
    yield from window.shot("surface")
    rows = window.active.data.splines[0].point_count_v
    yield from window.press("edit_profile")
    with window.context():
        bpy.ops.curve.select_all(action="DESELECT")
        bpy.ops.curve.de_select_last()
    yield from window.frame("FRONT")
    yield from window.move(700, 700)
    yield from window.key("E")
    yield from window.move(660, 800)
    yield from window.key("LEFTMOUSE")
    yield from window.shot("edit_profile")
    assert bpy.data.curves["Flower Surface"].splines[0].point_count_v > rows, "it must follow an extruded profile"
    yield from window.undo()
    assert bpy.data.curves["Flower Surface"].splines[0].point_count_v == rows, "and follow an undo"


def tour_edits_by_hand(window):
    yield from _add(window, "vase", tolerance=5e-4)
    yield from window.move(600, 600)
    for key in ("TAB", "A"):
        yield from window.key(key)
    with window.context():
        bpy.ops.transform.vertex_random(offset=0.001)
    yield from window.key("TAB")
    edited = shown(window.active)
    window.active.data.arabesque.vase.twist = 1
    yield from window.shot("vase_edited")
    assert alike(shown(window.active), edited) and "by hand" in window.active.data.arabesque.error
    yield from window.press("discard_edits")
    assert not alike(shown(window.active), edited) and window.active.data.arabesque.error == ""
