"""Dragging every ornament's inputs, and copying and deleting with the keyboard; each with undo and redo."""

import bpy
from specimens import SPECIMENS, alike, inputs_of, select, settings_of, shown


def _make(window, specimen, value):
    print(specimen.kind, flush=True)
    yield from window.clear()
    with window.context():
        obj = specimen.make(value)
    yield from window.frame("FRONT" if specimen.kind in ("vase", "surface") else "TOP")
    yield from window.move(600, 600)
    yield from window.record()
    return obj.name


def _seen(name):
    obj = bpy.data.objects[name]
    assert obj.data.arabesque.error == "", obj.data.arabesque.error
    return shown(obj)


def _assert_fresh(name):
    before = _seen(name)
    with bpy.context.temp_override(active_object=bpy.data.objects[name]):
        bpy.ops.arabesque.discard_edits()
    assert alike(_seen(name), before), "what shows must be what a fresh build gives"


def _undo_and_redo(window, name, before):
    """It ends undone."""
    yield from window.rest()
    after = _seen(name)
    for step, expected in ((window.undo, before), (window.redo, after), (window.undo, before)):
        yield from step()
        assert alike(_seen(name), expected), step.__name__


def _take_hold(window, part):
    """Select an empty, or in Edit Mode a curve's last point."""
    select(part)
    yield from window.record()
    if part.type == "CURVE":
        yield from window.key("TAB")
        with window.context():
            bpy.ops.curve.select_all(action="DESELECT")
            bpy.ops.curve.de_select_last()
        yield from window.record()


def _one_of_each_kind(parts):
    """The names of the first part, and of the last part of each type."""
    return dict.fromkeys(part.name for part in [*parts[:1], *{part.type: part for part in parts}.values()])


def tour_drag_inputs(window):
    window.count_all_as_slow()
    for specimen in SPECIMENS.values():
        name = yield from _make(window, specimen, specimen.values[1])
        before = _seen(name)
        for part in _one_of_each_kind(inputs_of(bpy.data.objects[name])):
            print(part, flush=True)
            yield from _take_hold(window, bpy.data.objects[part])
            yield from window.move(600, 600)
            yield from window.key("G")
            yield from window.move_by(10, 6)
            yield from window.rest()
            held = _seen(name)
            assert not alike(held, before), "the result must follow while the input is held"
            yield from window.key("LEFTMOUSE")
            assert alike(_seen(name), held)
            _assert_fresh(name)
            yield from _undo_and_redo(window, name, before)
            if window.active.mode == "EDIT":
                yield from window.key("TAB")
            assert alike(_seen(name), before)


def tour_copy_and_delete_wholes(window):
    for specimen in SPECIMENS.values():
        name = yield from _make(window, specimen, specimen.values[0])
        before, count = _seen(name), len(bpy.data.objects)
        yield from window.key("D", shift=True)
        yield from window.move_by(0, -200)
        yield from window.key("LEFTMOUSE")
        yield from window.rest()
        copy = window.active.name
        moved = _seen(copy)
        assert len(bpy.data.objects) == 2 * count and alike(_seen(name), before)
        assert alike(moved - moved[0], before - before[0], 1e-3) and not alike(moved, before)
        yield from window.undo()
        assert len(bpy.data.objects) == count and alike(_seen(name), before)
        yield from window.redo()
        assert len(bpy.data.objects) == 2 * count and alike(_seen(copy), moved)
        select(bpy.data.objects[name])
        yield from window.record()
        yield from window.key("X")
        yield from window.key("RET")
        assert len(bpy.data.objects) == count and alike(_seen(copy), moved), "X must delete the parts too"
        yield from window.undo()
        assert len(bpy.data.objects) == 2 * count and alike(_seen(name), before)


def tour_copy_and_delete_parts(window):
    for kind, members in (("gardener", "sources"), ("scroll", "circles")):
        name = yield from _make(window, SPECIMENS[kind], None)
        before, parts = _seen(name), inputs_of(bpy.data.objects[name])
        part, count = parts[2].name, len(parts)
        yield from _take_hold(window, parts[2])
        yield from window.key("D", shift=True)
        yield from window.move_by(40, 200)
        yield from window.key("LEFTMOUSE")
        assert len(getattr(settings_of(bpy.data.objects[name]), members)) == count + 1
        assert not alike(_seen(name), before), "Shift+D must add a pin or a circle"
        yield from _undo_and_redo(window, name, before)
        assert len(getattr(settings_of(bpy.data.objects[name]), members)) == count
        assert window.active.name == part
        yield from window.key("DEL")
        assert not alike(_seen(name), before)
        yield from window.shot(f"{kind}_without_a_part")
        yield from _undo_and_redo(window, name, before)
