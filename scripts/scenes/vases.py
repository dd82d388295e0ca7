"""Vases and the surface that they are made from."""

from typing import Any

import bpy
import studio

from arabesque.geometry.parameters.vase import PRESETS

GLAZES = ("#b5452f", "#e3c9c0", "#2f6f8f", "#f1e3bd", "#7d8fa3", "#d9a441", "#3f7d5c", "#3b4a7a", "#a8324a", "#c27b52")


def add_styled(style: str) -> Any:
    """A vase in one of the built-in styles."""
    bpy.ops.arabesque.add_vase()
    bpy.ops.arabesque.use_preset(name=style)
    obj = bpy.context.active_object
    studio.paint(obj, GLAZES[list(PRESETS).index(style)], roughness=0.22)
    return obj


def _in_rows(rows: list[list[str]]) -> None:
    for depth, styles in enumerate(rows):
        vases = [add_styled(style) for style in styles]
        bpy.context.view_layer.update()
        x = -sum(obj.dimensions.x + 0.025 for obj in vases) / 2
        for obj in vases:
            obj.location = (x + obj.dimensions.x / 2, -0.62 * depth, 0)
            x += obj.dimensions.x + 0.025


def vases() -> None:
    styles = list(PRESETS)
    _in_rows([styles[::2] + styles[5:6], styles[1:5:2] + styles[7::2]])
    studio.set_stage(tilt=66, size=(900, 600))


def one_vase() -> None:
    add_styled("flame_teardrop")
    studio.set_stage(tilt=70, size=(420, 540))


def surface() -> None:
    for place, shown in enumerate(({}, {"show_u_lines": True, "show_v_lines": True}, {"show_net": True})):
        bpy.ops.arabesque.add_surface(preset="URN", show_surface=not shown, u_lines=18, v_lines=36, **shown)
        obj = bpy.context.active_object
        if shown:
            # Lines have no faces to render, so they are given a body.
            bpy.ops.object.convert(target="MESH")
            bpy.ops.object.convert(target="CURVE")
            obj.data.bevel_depth = 0.0005
        obj.location.x = (0, 0.19, 0.45)[place]
        studio.paint(obj, GLAZES[(2, 7, 0)[place]], roughness=0.25)
    studio.set_stage(tilt=66, size=(720, 360))


SCENES = {"vases": vases, "vase": one_vase, "surface": surface}
