"""Curves for tests of shape rules in Blender, made as a user's script would make them."""

import numpy as np
from blender import bpy, link

SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
DIAMOND = [(1, 0), (0, 1), (-1, 0), (0, -1)]


def polygons(name, *outlines, closed=True, **placement):
    """A curve object with one poly spline for each outline."""
    data = bpy.data.curves.new(name, "CURVE")
    data.dimensions = "3D"
    for outline in outlines:
        spline = data.splines.new("POLY")
        spline.points.add(len(outline) - 1)
        spline.points.foreach_set("co", [value for point in outline for value in (*(*point, 0)[:3], 1)])
        spline.use_cyclic_u = closed
    obj = link(name, data)
    for attribute, value in placement.items():
        setattr(obj, attribute, value)
    return obj


def grid(name, cells, side=2.0, **placement):
    """Whole lines that make cells × cells squares, of which none is drawn as such."""
    ticks, end = side * np.arange(cells + 1), side * cells
    return polygons(
        name, *([(0, t), (end, t)] for t in ticks), *([(t, 0), (t, end)] for t in ticks), closed=False, **placement
    )


def circle(name, radius=1.0, kind="bezier", **placement):
    """One of Blender's own circles."""
    getattr(bpy.ops.curve, f"primitive_{kind}_circle_add")(radius=radius, **placement)
    bpy.context.active_object.name = name
    return bpy.context.active_object


def activate(obj):
    bpy.context.view_layer.update()
    for other in bpy.context.selected_objects:
        other.select_set(False)
    obj.select_set(True)
    bpy.context.view_layer.objects.active = obj
    return obj


def count(design, left, **options):
    """How many matches `find_shapes` reports."""
    activate(design)
    assert bpy.ops.arabesque.find_shapes(left=left.name, **options) == {"FINISHED"}
    return bpy.context.scene.arabesque_rule.count


def shown_length(obj):
    """The length, in the world, of the edges that Blender draws for a curve."""
    shown = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    mesh = shown.to_mesh()
    if not (mesh and mesh.edges):
        return 0.0
    ends = np.array([[shown.matrix_world @ mesh.vertices[k].co for k in edge.vertices] for edge in mesh.edges])
    shown.to_mesh_clear()
    return np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1).sum()


def snapshot():
    """Every object with its splines, to see that nothing changed."""
    return {obj.name: splines_of(obj) if obj.type == "CURVE" else None for obj in bpy.data.objects}


def splines_of(obj):
    return [
        (s.type, s.use_cyclic_u, s.material_index, [(p.co[:], p.radius, p.tilt) for p in s.points or s.bezier_points])
        for s in obj.data.splines
    ]
