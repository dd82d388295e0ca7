"""A gardener's spline in the making: pins, the taut string and the pen, in a bed of nested rings."""

import bpy
import studio

PINS = ((-2.4, -0.9), (0.2, -1.15), (2.3, -0.7), (0.2, 1.9), (-0.7, 1.6))
SLACK, STEP, PEN = 0.4, 0.42, 0.47
# From the innermost ring outwards.
TERRACES = ("#6f9a55", "#d9a441", "#b5452f", "#2f6f8f")


def _round_pins(pins: list, **parameters: float) -> bpy.types.Object:
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in pins)
    bpy.ops.arabesque.add_gardener(**parameters)
    return bpy.context.active_object


def _post(place: tuple[float, ...], color: str, height: float) -> None:
    bpy.ops.mesh.primitive_cylinder_add(radius=0.05, depth=height, location=(*place[:2], height / 2))
    studio.paint(bpy.context.active_object, color)
    bpy.ops.mesh.primitive_uv_sphere_add(radius=0.11, location=(*place[:2], height))
    bpy.ops.object.shade_smooth()
    studio.paint(bpy.context.active_object, color)


def gardener() -> None:
    pins = []
    for place in PINS:
        bpy.ops.object.empty_add(location=(*place, 0))
        pins.append(bpy.context.active_object)
        _post(place, "#f4efe4", 0.75)
    for number, color in enumerate(TERRACES):
        terrace = _round_pins(pins, slack=SLACK + number * STEP)
        terrace.data.fill_mode, terrace.data.extrude, terrace.data.bevel_depth = "BOTH", 0.24 - 0.06 * number, 0.012
        studio.paint(terrace, color, roughness=0.6)
    # A static copy of the string alone can be lifted clear of the bed.
    string = _round_pins(pins, slack=SLACK, show_string=True, pen=PEN)
    bpy.ops.arabesque.make_static()
    for index in (2, 0):
        string.data.splines.remove(string.data.splines[index])
    string.data.bevel_depth, string.data.dimensions, string.data.fill_mode = 0.02, "3D", "FULL"
    _post((string.matrix_world @ string.data.splines[0].points[0].co.xyz)[:], "#2b2b2b", 1.0)
    string.location.z = 0.42
    studio.paint(string, "#fffaf0")
    studio.set_stage(tilt=42, size=(720, 480))


SCENES = {"gardener": gardener}
