"""Fretwork from the menu: a library finish, the default lines, and the marks of faults."""

import bpy
from specimens import settings_of


def tour_panels(window):
    yield from window.press("add_grammar", preset="GOTHIC_TRACERY", finish=True)
    yield from window.frame("TOP")
    yield from window.shot("fretwork_window")
    name, faces = window.active.name, len(window.active.data.polygons)
    yield from window.press("select_ornament", name=window.active.children[0].name)
    settings_of(window.active).steps = 3
    yield from window.record()
    assert len(bpy.data.objects[name].data.polygons) < faces
    yield from window.undo()
    assert len(bpy.data.objects[name].data.polygons) == faces

    yield from window.clear()
    with window.context():
        bpy.ops.object.text_add()
    window.active.data.body = "Aqua"
    yield from window.press("add_fretwork")
    settings = settings_of(window.active)
    settings.width, settings.least_web = 0.004, 0.06
    yield from window.frame("TOP")
    yield from window.shot("fretwork_faults")

    yield from window.clear()
    yield from window.press("add_fretwork")
    yield from window.press("use_preset", name="stained_glass")
    yield from window.frame("TOP")
    yield from window.shot("fretwork")
    yield from window.undo()
    yield from window.redo()
    assert window.active.data.materials[1].name == "Sapphire Pane"
