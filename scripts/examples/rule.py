"""Put a flower in place of every circle in a drawing, at that circle's size.

    blender --background --python rule.py -- panel.svg cuts.dxf

With the bpy wheel, run `python rule.py -- panel.svg cuts.dxf`.
"""

import sys

import bpy

if not hasattr(bpy.types.Curve, "arabesque"):
    # The extension is not enabled, so this is the bpy wheel with the Python package.
    import arabesque

    arabesque.register()

source, output = sys.argv[sys.argv.index("--") + 1 :]
bpy.ops.wm.read_homefile(use_empty=True)

bpy.ops.arabesque.import_drawing(filepath=source)
design = bpy.context.object

# The two sides of a rule line up by their origins.
bpy.ops.curve.primitive_nurbs_circle_add(radius=1)
circle = bpy.context.object
bpy.ops.arabesque.add_flower(a=1, b=0.2, c=0.45, pairs=6)
flower = bpy.context.object
bpy.ops.arabesque.apply_rule(design=design.name, left=circle.name, right=flower.name)

bpy.ops.object.select_all(action="DESELECT")
design.select_set(True)
bpy.ops.arabesque.export_drawing(filepath=output)
