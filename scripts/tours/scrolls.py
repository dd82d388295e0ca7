"""The scroll's and a circle's panels, and dragging circles."""

from collections.abc import Iterator
from typing import Any

import bpy

from arabesque.addon.live import figures


def _grab(window: Any, by: tuple[int, int]) -> Iterator[None]:
    x, y = window.on_screen(bpy.context.view_layer.objects.active.location)
    yield from window.move(x, y)
    yield from window.key("G")
    for share in (0.5, 1):
        yield from window.move(x + int(by[0] * share), y + int(by[1] * share))
    yield from window.key("LEFTMOUSE")
    yield from window.wait()


def tour(window: Any) -> Iterator[None]:
    yield from window.clear()
    with window.context():
        bpy.ops.arabesque.add_scroll("INVOKE_DEFAULT", True)
    yield from window.frame("TOP")
    yield from window.shot("scroll")

    with window.context():
        bpy.ops.arabesque.add_child_circle("INVOKE_DEFAULT", True)
    before = figures(bpy.data.curves["Scroll"])["length"]
    yield from _grab(window, (-40, 60))
    assert figures(bpy.data.curves["Scroll"])["length"] > before, "the scroll must follow a dragged circle"
    yield from window.shot("scroll_circle")

    with window.context():
        bpy.ops.arabesque.add_child_circle("INVOKE_DEFAULT", True, kind="INNER")
    inner = bpy.context.view_layer.objects.active
    seat = inner.location.copy()
    yield from _grab(window, (80, 0))
    assert (inner.location - seat).length < 1e-4, "an inner circle must stay where its spiral ends"
