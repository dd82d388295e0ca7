"""The three things that fretwork makes, and its edges."""

import math

import bpy
import studio


def pieces() -> None:
    for preset, x, scale in (("STAR_SCREEN", -1.75, 2.1), ("GOTHIC_TRACERY", 0, 1), ("CELTIC_KNOT", 2.15, 1)):
        bpy.ops.arabesque.add_grammar(preset=preset, finish=True)
        obj = bpy.context.active_object
        obj.scale = (scale,) * 3
        obj.location = (x, -studio.shown_points(obj)[:, 1].min() if preset != "CELTIC_KNOT" else 1.15, 0)
    studio.set_stage(tilt=14, size=(1200, 600))


def forms() -> None:
    for place, preset in enumerate(("laser_cut", "carved", "stained_glass", "inlay", "strapwork")):
        bpy.ops.object.select_all(action="DESELECT")
        bpy.ops.arabesque.add_fretwork(width=0.05 if preset == "inlay" else 0.08)
        bpy.ops.arabesque.use_preset(name=preset)
        obj = bpy.context.active_object
        obj.location.x, obj.rotation_euler.z = 2.3 * place, math.pi / 6
        color = {"stained_glass": "#33363d", "carved": "#8d8574", "strapwork": "#c8963c"}.get(preset, "#8a5a33")
        if not obj.data.materials:
            obj.data.materials.append(None)
        obj.data.materials[0] = studio.material(color)
    studio.set_stage(tilt=28, size=(1200, 250))


SCENES = {"fretwork": pieces, "fretwork-forms": forms}
