"""The README's picture: one of each ornament."""

import math
from typing import Any

import bpy
import studio

from .carved import add_design, add_lantern
from .vases import add_styled


def _stand_up(obj: Any, x: float, height: float) -> None:
    """Stand flat ornament upright behind the vases, at a given height."""
    points = studio.shown_points(obj)
    low, high = points.min(axis=0), points.max(axis=0)
    scale = height / (high[1] - low[1])
    obj.scale, obj.rotation_euler = (scale,) * 3, (math.pi / 2, 0, 0)
    obj.location = (x - scale * (low[0] + high[0]) / 2, 0.11, -scale * low[1])


def banner() -> None:
    bpy.ops.arabesque.add_grammar(preset="GOTHIC_TRACERY", finish=True)
    _stand_up(bpy.context.active_object, -0.3, 0.25)
    bpy.ops.arabesque.add_scroll(preset="SYMMETRIC_FLOURISH")
    scroll = bpy.context.active_object
    studio.paint(scroll, "#33363d", metallic=0.4)
    studio.paint(scroll.data.arabesque.scroll.foliage, "#d9a441", metallic=0.4)
    _stand_up(scroll, 0.36, 0.18)
    # Its lowest leaves hang below its strokes.
    scroll.location.z -= studio.shown_points()[:, 2].min()
    add_styled("flame_teardrop").location = (-0.17, -0.08, 0)
    add_design("VINE_VASE", "#4f7cab", 0.45).location = (0.15, 0, 0)
    add_design("OPENING_BOWL", "#c9606b").location = (0.27, -0.22, 0)
    add_lantern(-0.015, -0.16, watts=0.9)
    studio.set_stage(tilt=74, size=(1000, 400))


SCENES = {"banner": banner}
