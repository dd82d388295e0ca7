"""The scroll's and a circle's panels, an inner circle, and growing again."""

import bpy
from specimens import settings_of


def tour_panels(window):
    yield from window.press("add_scroll")
    yield from window.frame("TOP")
    yield from window.shot("scroll")
    yield from window.press("add_child_circle")
    yield from window.shot("scroll_circle")

    yield from window.press("add_child_circle", kind="INNER")
    seat = window.active.location.copy()
    yield from window.key("G")
    yield from window.move_by(80, 0)
    yield from window.key("LEFTMOUSE")
    assert (window.active.location - seat).length < 1e-4, "an inner circle must stay where its spiral ends"

    yield from window.clear()
    with window.context():
        bpy.ops.curve.primitive_bezier_circle_add()
    yield from window.press("grow_scroll")
    settings = settings_of(window.active)
    symmetry = settings.symmetry = settings.bl_rna.properties["symmetry"].enum_items[1].identifier
    yield from window.press("grow_scroll", seed=2)
    assert settings.symmetry == symmetry, "Grow Again must keep the symmetry"
    yield from window.shot("scroll_grown")
