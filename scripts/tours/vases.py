"""The Add menu, and the flower's, the surface's and the vase's panels."""

from collections.abc import Iterator
from typing import Any

import bpy


def _add(window: Any, kind: str, **values: Any) -> Iterator[None]:
    yield from window.clear()
    with window.context():
        getattr(bpy.ops.arabesque, f"add_{kind}")("INVOKE_DEFAULT", True, **values)
    yield from window.frame()


def _menu(window: Any, name: str) -> Iterator[None]:
    yield from window.move(500, 700)
    with window.context():
        bpy.ops.wm.call_menu(name=name)
    yield from window.shot(name.lower())
    yield from window.key("ESC")


def tour(window: Any) -> Iterator[None]:
    yield from _menu(window, "ARABESQUE_MT_add")

    yield from _add(window, "flower")
    flower = bpy.context.view_layer.objects.active.data
    yield from window.drag(*window.in_sidebar(170, 90), by=240)
    assert flower.arabesque.flower.b != 0.3 and "overlap" in flower.arabesque.error, "dragging b must reach its limit"
    yield from window.shot("flower")

    yield from _add(window, "vase", twist=1)
    yield from window.shot("vase")
    yield from _menu(window, "ARABESQUE_MT_presets")

    yield from _add(window, "surface", preset="URN", show_v_lines=True)
    yield from window.shot("surface")
    surface = bpy.context.view_layer.objects.active.data
    rows = surface.splines[0].point_count_v
    with window.context():
        bpy.ops.arabesque.edit_profile()
        bpy.ops.curve.select_all(action="DESELECT")
        bpy.ops.curve.de_select_last()
    yield from window.frame("FRONT")
    yield from window.move(700, 700)
    yield from window.key("E")
    yield from window.move(660, 800)
    yield from window.key("LEFTMOUSE")
    yield from window.shot("edit_profile")
    assert surface.splines[0].point_count_v > rows, "the surface must follow an extruded profile"
    yield from window.key("Z", ctrl=True)
    yield from window.wait()
    assert bpy.data.curves["Flower Surface"].splines[0].point_count_v == rows, "and follow an undo"
