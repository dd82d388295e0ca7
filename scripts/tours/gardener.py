"""The gardener's spline's panel, and the one that shows while a pin is dragged."""

from collections.abc import Iterator
from typing import Any

import bpy

from arabesque.addon.live import figures


def _perimeter(data: Any) -> float:
    return figures(data)["rings"][0]["perimeter"]


def tour(window: Any) -> Iterator[None]:
    with window.context():
        bpy.ops.arabesque.add_gardener("INVOKE_DEFAULT", True, rings=3, show_hull=True, show_string=True)
    bed = bpy.context.view_layer.objects.active
    yield from window.frame("TOP")
    yield from window.shot("gardener")

    pin, before = bed.children[2], _perimeter(bed.data)
    x, y = window.on_screen(pin.matrix_world.translation)
    yield from window.click(x + 6, y + 6)
    assert bpy.context.view_layer.objects.active == pin, "a click must pick the pin, not the string that lies on it"
    yield from window.key("G")
    yield from window.move(x + 30, y + 40)
    yield from window.move(x + 70, y + 150)
    yield from window.shot("gardener_pin")
    assert _perimeter(bed.data) > before, "the curve must follow while the pin is still held"
    yield from window.key("LEFTMOUSE")

    yield from window.clear()
    with window.context():
        bpy.ops.arabesque.add_flower("INVOKE_DEFAULT", True)
        bpy.ops.arabesque.add_gardener("INVOKE_DEFAULT", True)
    yield from window.frame("TOP")
    yield from window.shot("gardener_round_curve")

    settings = bpy.context.view_layer.objects.active.data.arabesque.gardener
    settings.sources[0].use, settings.measure, settings.length = "POINTS", "LENGTH", 1
    yield from window.shot("gardener_too_short")
