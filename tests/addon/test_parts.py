"""Pins and circles that are duplicated or deleted, and what an ornament only borrows."""

import pytest
from blender import add, bpy, curve_object
from specimens import SPECIMENS, alike, inputs_of, select, shown


@pytest.fixture(params=["gardener", "scroll"])
def whole(request):
    return SPECIMENS[request.param].make()


def undo():
    bpy.ops.ed.undo()


def redo():
    bpy.ops.ed.redo()


def as_a_user(*steps):
    """In a window, an operator's undo step is recorded before the handlers run."""
    for step in steps:
        step()
        if step not in (undo, redo):
            bpy.ops.ed.undo_push()
        bpy.context.view_layer.update()


def duplicate_and_move():
    bpy.ops.object.duplicate()
    bpy.context.active_object.location.y += 1.5


def appended(name, folder):
    bpy.ops.wm.save_as_mainfile(filepath=str(folder / "saved.blend"))
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.wm.append(directory=f"{folder}/saved.blend/Object/", filename=name)
    return bpy.data.objects[name]


@pytest.mark.parametrize("edit", [duplicate_and_move, lambda: bpy.ops.object.delete()], ids=["twin", "deleted"])
def test_a_changed_set_of_parts_outlasts_copying_and_appending(whole, edit, tmp_path):
    before = shown(whole)
    select(inputs_of(whole)[2])
    edit()
    after = shown(whole)
    assert not alike(after, before) and whole.data.arabesque.error == ""
    for copy in (bpy.ops.object.duplicate, bpy.ops.arabesque.duplicate_ornament):
        select(whole)
        copy()
        assert alike(shown(bpy.context.active_object), after)
        bpy.ops.arabesque.discard_edits()
        assert alike(shown(bpy.context.active_object), after)
    whole = appended(whole.name, tmp_path)
    select(whole)
    bpy.ops.arabesque.discard_edits()
    assert alike(shown(whole), after)


def test_undo_shows_the_geometry_that_it_restores(whole):
    name, before = whole.name, shown(whole)
    as_a_user(lambda: select(inputs_of(whole)[2]), duplicate_and_move, undo, redo, undo)
    assert alike(shown(bpy.data.objects[name]), before)
    as_a_user(bpy.ops.object.delete, undo)
    assert alike(shown(bpy.data.objects[name]), before)


def test_shift_d_on_a_pin_adds_a_pin():
    bed = add("gardener", slack=0.1)
    select(inputs_of(bed)[0])
    bpy.ops.object.duplicate()
    bpy.context.active_object.location = (9, 0, 0)
    assert 9 < shown(bed)[:, 0].max() < 9.1 and len(bed.data.arabesque.gardener.sources) == 5


def test_what_is_borrowed_stays_when_the_whole_is_deleted_and_is_copied_with_it():
    section = curve_object([(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0)], use_cyclic_u=True)
    vase = add("vase", wall=0)
    vase.data.arabesque.vase.section = section
    bpy.ops.arabesque.duplicate_ornament()
    assert bpy.context.active_object.data.arabesque.vase.section.data not in (None, section.data)
    select(vase)
    bpy.ops.arabesque.delete_ornament()
    assert section.users_collection and len(bpy.data.objects) == 3
