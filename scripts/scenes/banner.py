"""The README's picture: the four things that the tutorials make."""

import math

import bpy
import studio
from bpy.types import Object
from environment import ROOT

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
    """The tutorial's beds as a model, on a board that is tipped up to be seen."""
    before = set(bpy.data.objects)
    bpy.ops.mesh.primitive_cube_add(size=1, location=(6, 4.5, -0.15), scale=(13, 10, 0.3))
    board = bpy.context.active_object
    studio.paint(board, "#d9c9a3", 0.9)
    bpy.ops.arabesque.import_stakes(filepath=str(ROOT / "docs" / "tutorials" / "stakes.csv"), slack=0.2)
    for hedge in [obj for obj in set(bpy.data.objects) - before if obj.type == "CURVE"]:
        hedge.data.dimensions, hedge.data.fill_mode = "2D", "BOTH"
        hedge.data.extrude, hedge.data.bevel_depth = 0.14, 0.08
        studio.paint(hedge, "#3f7d4e", 0.8)
    corners = [(1.55, 2.65), (10.45, 2.65), (10.45, 6.35), (1.55, 6.35)]
    for place, size, color in [((6, 4.5), 2.1, "#d4566a"), *((corner, 1.1, "#c9b3ea") for corner in corners)]:
        bpy.ops.arabesque.add_flower(a=0.4 * size, b=0.08 * size, c=0.18 * size, pairs=6)
        flower = bpy.context.active_object
        flower.data.fill_mode, flower.data.extrude, flower.location = "BOTH", 0.1, (*place, 0.25)
        studio.paint(flower, color, 0.6)
    for y, turn in ((0.45, 0), (8.55, math.pi)):
        bpy.ops.object.select_all(action="DESELECT")
        bpy.ops.arabesque.add_scroll(preset="RUNNING_BORDER", repeats=14, size=1.4)
        border = bpy.context.active_object
        border.location, border.rotation_euler.z = (6, y, 0.03), turn
        studio.paint(border, "#2f6140", 0.8)
    stand = bpy.data.objects.new("Stand", None)
    bpy.context.scene.collection.objects.link(stand)
    for obj in set(bpy.data.objects) - before - {stand}:
        obj.parent = obj.parent or stand
    stand.scale, stand.rotation_euler.x, stand.location.x = (0.026,) * 3, math.radians(58), x
    bpy.context.view_layer.update()
    stand.location.z -= studio.shown_points(board)[:, 2].min()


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
    _add_garden(0.2)
    studio.set_stage(tilt=78, size=(1200, 420))


SCENES = {"banner": banner}
