"""The scroll's presets, grown outlines, and control circles with a curvature comb."""

from typing import Any

import bpy
import studio

IRON, GOLD, GREEN, COPPER = "#2b2d33", "#c8962e", "#3f7d4c", "#9a4a2c"


def _paint(scroll: Any, stem: str, leaves: str) -> None:
    studio.paint(scroll, stem, 0.4, 0.3)
    if foliage := scroll.data.arabesque.scroll.foliage:
        studio.paint(foliage, leaves, 0.4, 0.3)


def presets() -> None:
    for name, size, place, colors in (
        ("BRANCHING_VINE", 1, (-0.62, 1.62), ("#5a4030", GREEN)),
        ("VOLUTE", 0.72, (1.42, 1.38), (IRON, IRON)),
        ("SYMMETRIC_FLOURISH", 1, (0, -0.3), (IRON, GOLD)),
        ("RUNNING_BORDER", 0.95, (0, -1.3), (COPPER, GOLD)),
    ):
        bpy.ops.arabesque.add_scroll(preset=name, size=size, repeats=7)
        bpy.context.active_object.location.xy = place
        _paint(bpy.context.active_object, *colors)
    studio.set_stage(size=(720, 660))


def _grow(outline: Any, leaves: str, colors: tuple[str, str], **options: Any) -> None:
    bpy.ops.arabesque.grow_scroll(**options)
    scroll = bpy.context.active_object
    scroll.data.arabesque.scroll.leaves = leaves
    _paint(scroll, *colors)
    outline.data.bevel_depth, outline.data.resolution_u = 0.018, 32
    studio.paint(outline, colors[0], 0.4, 0.3)


def grown() -> None:
    bpy.ops.curve.primitive_bezier_circle_add(location=(-1.1, 0, 0))
    _grow(bpy.context.active_object, "LAUREL", ("#5a4030", GREEN), seed=1)
    bpy.ops.curve.primitive_bezier_circle_add(location=(1.1, 0, 0))
    _grow(bpy.context.active_object, "DROP", (IRON, GOLD), seed=2, symmetry="X")
    studio.set_stage(size=(800, 400))


def comb() -> None:
    bpy.ops.arabesque.add_scroll(preset="VOLUTE")
    scroll = bpy.context.active_object
    settings = scroll.data.arabesque.scroll
    settings.turns, settings.width, settings.eye, settings.comb = 0.75, 0.025, 0, True
    _paint(scroll, IRON, IRON)
    for member in settings.circles:
        bpy.ops.curve.primitive_bezier_circle_add(radius=member.object.scale.x, location=member.object.location)
        bpy.context.active_object.data.bevel_depth = 0.003
        studio.paint(bpy.context.active_object, "#2f6f8f")
    studio.set_stage(size=(720, 400))


def ironwork() -> None:
    bpy.ops.arabesque.add_scroll(preset="GATE")
    _paint(bpy.context.active_object, IRON, IRON)
    corners = [(0.6, -0.75, 0), (1.5, -0.75, 0), (1.5, 0.75, 0), (0.6, 0.75, 0)]
    bpy.ops.mesh.primitive_plane_add()
    outline = bpy.context.active_object
    outline.hide_render = True
    for vertex, corner in zip([0, 1, 3, 2], corners, strict=True):
        outline.data.vertices[vertex].co = corner
    bpy.ops.object.empty_add(location=(1.05, -0.75, 0))
    outline.select_set(True)
    bpy.context.view_layer.objects.active = outline
    bpy.ops.arabesque.grow_scroll(touch=True, symmetry="X", width=0.012, frame=0.03, seed=2)
    _paint(bpy.context.active_object, IRON, IRON)
    bpy.ops.curve.primitive_bezier_circle_add(radius=0.6, location=(2.25, 0, 0))
    bpy.ops.arabesque.grow_scroll(touch=True, symmetry="RADIAL", sectors=5, width=0.011, frame=0.03, seed=1)
    _paint(bpy.context.active_object, IRON, IRON)
    studio.set_stage(size=(1000, 500))


def growth() -> None:
    for place, share in enumerate((0.3, 0.55, 1)):
        bpy.ops.arabesque.add_scroll(preset="BRANCHING_VINE")
        scroll = bpy.context.active_object
        scroll.location.x, scroll.rotation_euler.z, scroll.data.arabesque.scroll.growth = 1.6 * place, 1.45, share
        _paint(scroll, "#5a4030", GREEN)
    studio.set_stage(size=(720, 460))


SCENES = {
    "ironwork": ironwork,
    "scroll-growth": growth,
    "scroll-presets": presets,
    "scroll-grown": grown,
    "scroll-comb": comb,
}
