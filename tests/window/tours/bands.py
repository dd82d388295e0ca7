"""A repeat with its cell, and a band of it on a vase, whose slider is dragged."""

import bpy
from specimens import select, settings_of


def _is_a_preview(mesh):
    return not mesh.has_custom_normals and len(mesh.edges) and mesh.edges[len(mesh.edges) - 1].is_loose


def tour_repeat_on_a_vase(window):
    yield from window.press("add_repeat", preset="STAR_AND_CROSS")
    yield from window.frame("TOP")
    yield from window.shot("repeat")
    pattern = window.active.name
    yield from window.press("edit_motif")
    yield from window.shot("repeat_motif")
    yield from window.move(600, 600)
    yield from window.key("TAB")

    yield from window.press("add_vase", preset="PLANTER", section="round")
    select(window.active, bpy.data.objects[pattern])
    yield from window.press("add_band")
    select(window.active)
    bpy.data.objects[pattern].hide_set(True)
    mesh = window.active.data
    assert settings_of(window.active).bands[0].ground and mesh.has_custom_normals
    settings_of(window.active).width = 1.01
    assert not _is_a_preview(mesh), "a script gets the full result"
    yield from window.record()
    with window.context():
        bpy.ops.view3d.view_axis(type="FRONT")

    seen = []

    def watch(*_):
        seen.append(_is_a_preview(bpy.data.meshes["Flower Vase"]))

    bpy.app.handlers.depsgraph_update_post.append(watch)
    yield from window.drag(*window.in_sidebar(170, 238), by=60)
    yield from window.until(lambda: not _is_a_preview(mesh))
    bpy.app.handlers.depsgraph_update_post.remove(watch)
    yield from window.shot("band")
    assert settings_of(window.active).twist and any(seen), "a drag must show a preview"
    assert mesh.has_custom_normals and mesh.arabesque.error == ""
    for step in (window.undo, window.redo):
        yield from step()
        yield from window.until(lambda: window.active.data.has_custom_normals)


def tour_faults_of_a_band(window):
    with window.context():
        bpy.ops.object.text_add()
    text = window.active
    text.data.body = "Bo"
    yield from window.press("add_vase", preset="PLANTER", section="round")
    select(window.active, text)
    yield from window.press("add_band", around=8, spacing=0.01)
    text.hide_set(True)
    yield from window.shot("band_faults")
    assert "loose piece" in window.active.data.arabesque.figures
