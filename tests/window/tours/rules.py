"""Find and Replace from a selection to a picked match, a live grammar's panels, and Esc on a long run."""

import bpy
from specimens import select


def _add_lattice(name, squares):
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


def tour_find_and_replace(window):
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
    yield from window.press("find_shapes")
    yield from window.until(lambda: panel.count)
    with window.context():
        bpy.ops.arabesque.pick_match("INVOKE_DEFAULT")
    yield from window.move(*window.on_screen((2.4, 2.4, 0)))
    yield from window.key("F")
    yield from window.click(*window.on_screen((2.4, 2.4, 0)))
    assert panel.match > 1 and panel.variant == 1, "a click must pick a match, and F flip it"
    yield from window.shot("rules_picked")
    panel.preview, panel.show_registration = "ALL", True
    yield from window.shot("rules_preview")
    yield from window.press("apply_rule", index=panel.match - 1)
    yield from window.until(lambda: panel.count < 19)
    yield from window.shot("rules_replaced")
    assert panel.count
    select(design)
    yield from window.key("DEL")
    yield from window.shot("rules_deleted")
    assert not panel.count, "the matches must go with the design"


def tour_clicking(window):
    design = _add_lattice("Design", [(0, 0), (1, 1), (4, 0), (7, 0), (4, 3)])
    for point in list(design.data.splines[3].points)[1:3]:
        point.co.x += 0.05
    yield from window.record()
    yield from window.frame("TOP")
    with window.context():
        bpy.ops.arabesque.pick_rule("INVOKE_DEFAULT", True)
    for place in ((0.5, 0.5, 0), (0.5, 0.5, 0), (1.5, 1.5, 0)):
        yield from window.click(*window.on_screen(place))
    yield from window.move(*window.on_screen((2.5, 1, 0)))
    yield from window.shot("rules_clicking")
    yield from window.key("RET")
    panel = bpy.context.scene.arabesque_rule
    assert panel.left.dimensions.x == 1, "the square between the crossings must be the left side"
    panel.offset = -0.2
    yield from window.record()
    yield from window.frame("TOP")
    yield from window.press("find_shapes")
    yield from window.until(lambda: panel.count)
    assert (panel.count, panel.near_count) == (5, 1)
    with window.context():
        bpy.ops.arabesque.leave_out_matches("INVOKE_DEFAULT")
    yield from window.click(*window.on_screen((5, 3.1, 0)))
    yield from window.move(*window.on_screen((5, 0.1, 0)))
    yield from window.key("RET")
    panel.preview = "ALL"
    yield from window.shot("rules_near_and_left_out")
    yield from window.press("take_near_misses")
    yield from window.until(lambda: panel.count == 6)
    yield from window.press("apply_rule")
    yield from window.until(lambda: len(bpy.data.objects["Design"].data.splines) > 5)
    yield from window.undo()
    yield from window.shot("rules_undone")
    assert bpy.context.scene.arabesque_rule.count == 6, "the matches must come back with the design"


def tour_grammars(window):
    yield from window.press("add_grammar", preset="PARTERRE")
    yield from window.until(lambda: window.active)
    yield from window.frame("TOP")
    yield from window.shot("grammar")
    yield from window.clear()
    yield from window.press("add_grammar", preset="KOCH", steps=2)
    data = window.active.data
    yield from window.frame("TOP")
    assert (yield from window.press("run_grammar", steps=8)) == {"RUNNING_MODAL"}
    yield from window.key("ESC")
    yield from window.shot("grammar_stopped")
    assert data.arabesque.grammar.steps == 2 and len(data.splines[0].points) == 48, "Esc must leave all as it was"
    window.module("operators.long_running")._PATIENCE = 0
    assert (yield from window.press("run_grammar", steps=4)) == {"RUNNING_MODAL"}
    yield from window.until(lambda: data.arabesque.grammar.steps == 4)
    assert len(data.splines[0].points) == 3 * 4**4, "the other process must hand its result back"

    yield from window.clear()
    left, design = _add_lattice("Square", [(0, 0)]), _add_lattice("Design", [(0, 0), (1, 1)])
    assert (yield from window.press("find_shapes", left=left.name)) == {"RUNNING_MODAL"}
    yield from window.until(lambda: bpy.context.scene.arabesque_rule.count == 3)
    assert (yield from window.press("apply_rule", left=left.name)) == {"RUNNING_MODAL"}
    yield from window.until(lambda: not design.data.splines)
