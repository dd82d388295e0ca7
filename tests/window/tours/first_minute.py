"""A new user's first minute: the Add menu in Blender's own first scene, choosing by picture, and a low window."""

import bpy
from specimens import settings_of

_ENTRIES = {
    "add_flower": {},
    "add_surface": {},
    "add_vase": {},
    "add_gardener": {},
    "add_scroll": {},
    "grow_scroll": {},
    "add_grammar": {"preset": "NESTED_SQUARES", "finish": True},
    "add_repeat": {"preset": "STAR_AND_CROSS"},
    "add_fretwork": {},
}


def tour_every_entry_can_be_seen_and_its_panel_fits(window):
    # At this scale the window has as many rows as one that is 860 pixels high.
    bpy.context.preferences.view.ui_scale = bpy.context.window_manager.windows[0].height / 860
    # Find and Replace is folded by a click on its title, while it is the second panel of an empty scene.
    yield from window.wait()
    yield from window.click(*window.in_sidebar(120, 330))
    for operator, values in _ENTRIES.items():
        yield from window.clear()
        with window.context():
            bpy.ops.mesh.primitive_cube_add()
        assert (yield from window.press(operator, **values)) == {"FINISHED"}, operator
        obj = window.active
        yield from window.shot(f"first {operator}")
        lowest = window.points_of(obj)[:, 2].min()
        assert window.sees(obj) and 1 <= lowest < 1.1, f"{operator} must stand in view, on top of the cube"
        yield from window.move(*window.in_sidebar(20, 20))
        before = window.region("UI").view2d.region_to_view(0, 0)
        yield from window.key("WHEELDOWNMOUSE")
        assert window.region("UI").view2d.region_to_view(0, 0) == before, f"the panel of {operator} must fit"


def tour_choosing_by_picture(window):
    for menu in ("add", "add_design", "add_scroll", "add_repeat", "grammars"):
        yield from window.menu(f"ARABESQUE_MT_{menu}")
        yield from window.shot(f"menu {menu}")
        yield from window.key("ESC")
    for kind, values in (("grammar", {"preset": "KOCH", "steps": 2}), ("scroll", {})):
        yield from window.clear()
        yield from window.press(f"add_{kind}", **values)
        yield from window.menu("ARABESQUE_MT_presets")
        yield from window.shot(f"presets of a {kind}")
        if kind == "grammar":
            yield from window.key("ESC")
    yield from window.click(380, 770)
    yield from window.shot("presets chosen")
    assert len(settings_of(window.active).circles) == 2, "a click on the volute's picture must choose it"
