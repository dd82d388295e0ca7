"""The README's picture: the four things that the tutorials make."""

import math

import bpy
import studio
from bpy.types import Object

from .carved import add_lantern


def _stand_up(obj: Object, x: float, height: float) -> None:
    """Stand flat ornament upright, at a given height."""
    bpy.context.view_layer.update()
    scale = height / obj.dimensions.y
    obj.scale, obj.rotation_euler = (scale,) * 3, (math.pi / 2, 0, 0)
    obj.location.x = x
    bpy.context.view_layer.update()
    shown = [part for part in (obj, *obj.children) if not part.hide_render and part.type == "MESH"]
    obj.location.z -= min(studio.shown_points(part)[:, 2].min() for part in shown)


def _add_garden(x: float) -> None:
    """Hedges on nested gardener's splines, round a flower bed. It is tipped up, to be seen as on a plan."""
    bpy.ops.object.select_all(action="DESELECT")
    bpy.ops.arabesque.add_gardener(rings=3, slack=0.35, ring_step=0.9)
    hedges = bpy.context.active_object
    hedges.data.extrude, hedges.data.bevel_depth = 0.05, 0.07
    studio.paint(hedges, "#3f7d4e", 0.8)
    bpy.ops.arabesque.add_flower(a=0.85, b=0.15, c=0.36, pairs=6)
    bed = bpy.context.active_object
    bed.data.fill_mode, bed.data.extrude, bed.parent = "BOTH", 0.05, hedges
    studio.paint(bed, "#c9606b", 0.6)
    bpy.context.view_layer.objects.active = hedges
    bpy.ops.arabesque.make_static()
    hedges.scale, hedges.rotation_euler, hedges.location = (0.052,) * 3, (math.radians(50), 0, 0), (x, 0, 0.085)


def banner() -> None:
    add_lantern(-0.36, -0.04, watts=0.9).scale = (1.25,) * 3
    bpy.ops.arabesque.add_grammar(preset="STAR_SCREEN", finish=True)
    screen = bpy.context.active_object
    screen.data.arabesque.fretwork.height, screen.data.arabesque.fretwork.width = 1.0, 0.008
    _stand_up(screen, -0.135, 0.3)
    bpy.ops.arabesque.add_scroll(preset="GATE")
    gate = bpy.context.active_object
    studio.paint(gate.data.arabesque.scroll.foliage, "#2a2c33", metallic=0.4)
    _stand_up(gate, 0.085, 0.29)
    _add_garden(0.33)
    studio.set_stage(tilt=78, size=(1100, 400))


SCENES = {"banner": banner}
