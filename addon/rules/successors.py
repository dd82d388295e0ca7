"""The curve that takes over from a text or a mesh whose lines a rule changes."""

from collections.abc import Iterable
from contextlib import suppress

import bmesh
from bpy.types import Context, Modifier, Object, bpy_struct

from ..scene import objects
from ..scene.narrowing import curve_of, mesh_of, sure
from .editing import move_to

# The parent comes first, since setting it clears the inverse.
_OF_AN_OBJECT = """parent parent_type parent_bone parent_vertices matrix_parent_inverse rotation_mode location
    rotation_euler rotation_quaternion rotation_axis_angle scale delta_location delta_rotation_euler
    delta_rotation_quaternion delta_scale color display_type show_in_front hide_viewport hide_render pass_index"""
_OF_A_TEXT = """fill_mode extrude offset bevel_mode bevel_depth bevel_resolution bevel_object taper_object use_fill_caps
    resolution_u render_resolution_u"""


def new_successor(context: Context, source: Object) -> Object:
    """An empty curve with the source's place, parent, keys, constraints, modifiers and materials, and a text's body."""
    curve = objects.new_object(context, f"{source.name} Curves", "CURVE")
    move_to(curve, source.users_collection)
    _copy(source, curve, _OF_AN_OBJECT.split())
    for slot in source.material_slots:
        curve.data.materials.append(slot.material)
    for constraint in source.constraints:
        curve.constraints.copy(constraint)
    if source.type == "FONT":
        _copy(curve_of(source), curve.data, _OF_A_TEXT.split())
    for modifier in () if _has_faces(source) else source.modifiers:
        # A curve takes only some kinds of modifier.
        with suppress(RuntimeError, TypeError):
            if made := curve.modifiers.new(modifier.name, modifier.type):
                _copy(modifier, made, [p.identifier for p in modifier.bl_rna.properties if not p.is_readonly])
                if modifier.type == "NODES":
                    _copy_inputs(modifier, made)
    if animation := source.animation_data:
        _copy(
            animation, curve.animation_data_create(), ["action", "action_slot"][: 1 + hasattr(animation, "action_slot")]
        )
        for driver in animation.drivers:
            curve.animation_data.drivers.from_existing(src_driver=driver)
    return curve


def retire(source: Object) -> bool:
    """Hide the source; a mesh with faces loses just its loose edges and vertices. True if it still shows."""
    if not _has_faces(source):
        source.hide_viewport = source.hide_render = True
        return False
    objects.make_data_own(source)
    mesh = bmesh.new()
    mesh.from_mesh(mesh_of(source))
    bmesh.ops.delete(mesh, geom=[edge for edge in mesh.edges if edge.is_wire], context="EDGES")
    bmesh.ops.delete(mesh, geom=[vertex for vertex in mesh.verts if not vertex.link_edges], context="VERTS")
    mesh.to_mesh(mesh_of(source))
    mesh.free()
    mesh_of(source).update()
    return True


def _has_faces(obj: Object) -> bool:
    if obj.type == "MESH" and mesh_of(obj).is_editmode:
        return bool(bmesh.from_edit_mesh(mesh_of(obj)).faces)
    return obj.type == "MESH" and bool(mesh_of(obj).polygons)


def _copy(source: bpy_struct, target: bpy_struct, names: Iterable[str]) -> None:
    for name in names:
        if getattr(target, name) != getattr(source, name):
            setattr(target, name, getattr(source, name))


def _copy_inputs(source: Modifier, target: Modifier) -> None:
    """Geometry nodes keep the values of their inputs as custom properties."""
    names: list[str] = sure(source.keys())
    for name in names:
        target[name] = source[name]
