"""The flower's presets, filled and extruded."""

import bpy
import studio

from arabesque.geometry.parameters.flower import PRESETS

COLORS = ("#b5452f", "#2f6f8f", "#d9a441", "#c8718a", "#3f7d5c", "#3b4a7a")


def flowers() -> None:
    for place, (preset, color) in enumerate(zip(PRESETS.values(), COLORS, strict=True)):
        bpy.ops.arabesque.add_flower(a=1, b=preset.b / preset.a, c=preset.c / preset.a, pairs=preset.pairs)
        obj = bpy.context.active_object
        obj.location = (2.35 * (place % 3), -2.35 * (place // 3), 0)
        obj.data.fill_mode, obj.data.extrude, obj.data.bevel_depth = "BOTH", 0.04, 0.012
        studio.paint(obj, color)
    studio.set_stage(tilt=20, size=(720, 480))


SCENES = {"flowers": flowers}
