"""Probes for scrolls in a scene."""

import numpy as np
import shapely
from blender import bpy

from arabesque.addon.scene.splines import read_curves


def circles(scroll):
    return [member.object for member in scroll.data.arabesque.scroll.circles]


def centre_lines(scroll):
    bpy.context.view_layer.update()
    return [curve.transformed(np.array(scroll.matrix_world)).sample(1e-5)[:, :2] for curve in read_curves(scroll.data)]


def distance_to(scroll, point):
    return shapely.MultiLineString([line.tolist() for line in centre_lines(scroll)]).distance(shapely.Point(point[:2]))


def activate(*objects):
    bpy.ops.object.select_all(action="DESELECT")
    for obj in objects:
        obj.select_set(True)
    bpy.context.view_layer.objects.active = objects[0]


def bezier_circle(x, y, radius, **options):
    bpy.ops.curve.primitive_bezier_circle_add(radius=radius, location=(x, y, 0), **options)
    return bpy.context.active_object
