"""The manual's tutorials, step by step. The screenshots are those in the manual."""

from pathlib import Path

import bpy
from specimens import select, settings_of


def _given(name):
    return str(Path.home() / "tutorials" / name)


def _write(window, operator, name, **values):
    with window.context():
        getattr(bpy.ops.arabesque, operator)(filepath=str(window.folder / name), **values)
    return (window.folder / name).read_bytes()


def _set(window, owner, **values):
    for name, value in values.items():
        setattr(owner, name, value)
    yield from window.record()
    assert owner.id_data.arabesque.error == "", owner.id_data.arabesque.error


def _shot(window, name):
    bpy.context.preferences.system.viewport_aa = "8"
    window.area.spaces[0].overlay.show_relationship_lines = False
    yield from window.shot(f"tutorial-{name}")
    bpy.context.preferences.system.viewport_aa = "OFF"


def tour_lantern(window):
    yield from window.press("add_repeat", preset="HEMP_LEAF")
    pattern = window.active
    yield from window.press("add_vase")
    lantern = window.active
    yield from _set(window, settings_of(lantern), preset="TEARDROP", section_shape="ROUND")
    yield from window.pull("width", 30, -10)
    assert settings_of(lantern).width > 1.05
    yield from _set(window, settings_of(lantern), width=1.25)
    select(lantern, pattern)
    yield from window.press("add_band")
    pattern.hide_set(True)
    yield from window.pull("band 0 top", 0, -70)
    yield from _set(window, settings_of(lantern).bands[0], around=10, top=0.86, bottom=0.1)
    yield from _set(window, settings_of(lantern), fitting="E14")
    yield from _shot(window, "lantern")
    assert len(_write(window, "export_drawing", "lantern.stl")) > 500_000
    assert '"warnings": []' in lantern.data.arabesque.figures


def tour_screen(window):
    yield from window.press("add_grammar", preset="STAR_SCREEN", finish=True)
    yield from _set(window, settings_of(window.active), across=0.5, height=0.9, kerf=0.00015)
    yield from window.frame("TOP")
    yield from _shot(window, "screen")
    assert b"POLYLINE" in _write(window, "export_drawing", "screen.dxf")
    assert abs(window.active.dimensions.x - 0.5) < 1e-4


def tour_gate(window):
    yield from window.press("import_drawing", filepath=_given("arch.svg"))
    assert window.sees(window.active)
    yield from window.press("grow_scroll", touch=True, symmetry="X", width=0.012, frame=0.03, seed=2)
    gate = window.active
    yield from window.frame("TOP")
    yield from window.pull(f"move {settings_of(gate).circles[0].object.name}", 0, 4)
    yield from window.undo()
    yield from _shot(window, "gate")
    assert _write(window, "export_cut_list", "bars.csv").count(b"\n") > 4
    assert _write(window, "export_cut_list", "gate.pdf", pages="A3").startswith(b"%PDF")


def tour_garden(window):
    with window.context():
        bpy.ops.arabesque.import_stakes(filepath=_given("stakes.csv"), slack=0.2)
    yield from window.press("add_flower", a=0.75, b=0.14, c=0.34, pairs=6, location=(6, 4.5, 0))
    yield from window.press("add_scroll", preset="RUNNING_BORDER", repeats=20, size=1, location=(6, 0.5, 0))
    yield from _set(window, settings_of(window.active), form="FLAT")
    roses = bpy.data.objects["Roses"]
    select(roses)
    yield from window.frame("TOP")
    yield from window.pull("slack", 6, -6)
    assert settings_of(roses).slack > 0.21
    select(roses, *bpy.context.view_layer.objects)
    yield from _shot(window, "garden")
    assert b"Scale 1:50" in _write(window, "export_plan", "plan.svg", paper="A3")
