"""Draw a garden bed round three stakes, and write the plan from which to mark it out.

    blender --background --python bed.py -- plan.svg

With the bpy wheel, run `python bed.py -- plan.svg`.
"""

import sys

import bpy

if not hasattr(bpy.types.Curve, "arabesque"):
    # The extension is not enabled, so this is the bpy wheel with the Python package.
    import arabesque

    arabesque.register()

(output,) = sys.argv[sys.argv.index("--") + 1 :]
bpy.ops.wm.read_homefile(use_empty=True)

bpy.context.scene.unit_settings.scale_length = 1
for x, y in [(0, 0), (4, 0), (0, 3)]:
    bpy.ops.object.empty_add(location=(x, y, 0))
bpy.ops.object.select_all(action="SELECT")
bpy.ops.arabesque.add_gardener(slack=2)

# The bed is live: a second ring, for a path round it, appears at once.
bpy.context.object.name = "Roses"
bpy.context.object.data.arabesque.gardener.rings = 2
bpy.ops.arabesque.export_plan(filepath=output, title="The rose bed")
