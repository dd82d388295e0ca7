"""Find and Replace from a selection to a picked match, a live grammar's panels, and Esc on a long run."""

from collections.abc import Iterator
from typing import Any

import bpy

Steps = Iterator[None]


def _add_lattice(name: str, squares: list[tuple[float, float]]) -> Any:
    data = bpy.data.curves.new(name, "CURVE")
    for x, y in squares:
        spline = data.splines.new("POLY")
        spline.points.add(3)
        spline.points.foreach_set(
            "co", [v for p in ((0, 0), (2, 0), (2, 2), (0, 2)) for v in (x + p[0], y + p[1], 0, 1)]
        )
        spline.use_cyclic_u = True
    obj = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(obj)
    bpy.context.view_layer.objects.active = obj
    obj.select_set(True)
    return obj


def _find_and_replace(window: Any) -> Steps:
    design = _add_lattice("Design", [(1.4 * x, 1.4 * y) for x in range(4) for y in range(4) if (x + y) % 2 == 0])
    design.data.splines[0].points[0].select = True
    yield from window.shot("rules_empty")
    with window.context():
        bpy.ops.object.mode_set(mode="EDIT")
        bpy.ops.arabesque.new_rule("INVOKE_DEFAULT", True)
    panel = bpy.context.scene.arabesque_rule
    panel.right.data.splines[0].points[2].co.xy = 0, 1
    panel.right.data.splines[0].points[3].co.xy = -1, 0
    yield from window.frame("TOP")
    with window.context():
        bpy.ops.arabesque.find_shapes("INVOKE_DEFAULT", True)
    yield from _until(window, lambda: panel.count)
    with window.context():
        bpy.ops.arabesque.pick_match("INVOKE_DEFAULT")
    yield from window.move(*window.on_screen((2.4, 2.4, 0)))
    yield from window.key("F")
    yield from window.click(*window.on_screen((2.4, 2.4, 0)))
    assert panel.match > 1 and panel.variant == 1, "a click must pick a match, and F flip it"
    yield from window.shot("rules_picked")
    panel.preview, panel.show_registration = "ALL", True
    yield from window.shot("rules_preview")
    with window.context():
        bpy.ops.arabesque.apply_rule("INVOKE_DEFAULT", True, index=panel.match - 1)
    yield from _until(window, lambda: panel.count < 19)
    yield from window.shot("rules_replaced")


def _until(window: Any, done: Any) -> Steps:
    for _ in range(200):
        if done():
            return
        yield from window.move(600, 600)
    raise AssertionError("the work must end")


def _grammar(window: Any) -> Steps:
    yield from window.clear()
    with window.context():
        bpy.ops.arabesque.add_grammar("INVOKE_DEFAULT", True, preset="PARTERRE")
    yield from window.frame("TOP")
    yield from window.shot("grammar")
    yield from window.clear()
    with window.context():
        bpy.ops.arabesque.add_grammar("INVOKE_DEFAULT", True, preset="KOCH", steps=2)
    data = bpy.context.view_layer.objects.active.data
    yield from window.frame("TOP")
    with window.context():
        assert bpy.ops.arabesque.run_grammar("INVOKE_DEFAULT", True, steps=7) == {"RUNNING_MODAL"}
    yield from window.move(600, 600)
    yield from window.key("ESC")
    yield from window.shot("grammar_stopped")
    assert data.arabesque.grammar.steps == 2 and len(data.splines[0].points) == 48, "Esc must leave all as it was"


def tour(window: Any) -> Steps:
    yield from _find_and_replace(window)
    yield from _grammar(window)
