"""The scroll's and a circle's panels, an inner circle, growing again, and drawing by hand."""

import bpy
import numpy as np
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


def _curl(start, heading, length, curvature):
    shares = np.linspace(0, 1, 45)
    line = start + np.cumsum(np.exp(1j * (heading + np.cumsum(curvature(shares)) * length / 45))) * length / 45
    return [(round(z.real), round(z.imag)) for z in line]


def tour_drawing(window):
    yield from window.frame("TOP")
    yield from window.press("draw_scroll", new=True)
    stem = _curl(150 + 400j, 0.5, 1500, lambda s: -0.002 * np.sin(9 * s) + 0.16 * np.maximum(s - 0.45, 0) ** 2.5)
    yield from window.stroke(stem)
    yield from window.stroke(_curl(complex(*stem[6]), 0.9, 620, lambda s: 0.002 + 0.05 * s**3))
    yield from window.shot("scroll_drawn")
    assert len(window.active.data.splines) == 2
    assert any(member.object.arabesque_circle.rides for member in settings_of(window.active).circles)
    yield from window.undo()
    assert len(window.active.data.splines) == 1, "each stroke is one undo step"
    yield from window.key("RET")

    yield from window.clear()
    yield from window.press("add_scroll", preset="GATE")
    yield from window.frame("TOP")
    yield from window.shot("scroll_gate")
    with window.context():
        bpy.context.view_layer.objects.active = settings_of(window.active).circles[0].object
    yield from window.shot("scroll_anchor")
