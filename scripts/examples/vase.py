"""Write a twisted vase, 160 mm tall, for a 3D printer.

    blender --background --python vase.py -- vase.stl

With the bpy wheel, run `python vase.py -- vase.stl`.
"""

import sys
from math import radians

import bpy

if not hasattr(bpy.types.Curve, "arabesque"):
    # The extension is not enabled, so this is the bpy wheel with the Python package.
    import arabesque

    arabesque.register()

(output,) = sys.argv[sys.argv.index("--") + 1 :]
bpy.ops.wm.read_homefile(use_empty=True)

# Lengths are in the scene's units, here metres. The file is in millimetres.
bpy.context.scene.unit_settings.scale_length = 1
bpy.ops.arabesque.add_vase(preset="BUD_VASE", height=0.16, wall=0.002, twist=radians(90), pairs=3, b=0.36, c=0.46)
bpy.ops.arabesque.export_drawing(filepath=output)
