"""Giving a scroll in the scene the circles that the core has worked out."""

import math

import bpy
from bpy.types import Object

from ....geometry.ornaments.scroll.circles import NOTHING, ROOT, TARGETS, Circles
from ....geometry.parameters.scroll import KINDS, CircleParameters
from ....geometry.planar.drawing import Drawing
from ...scene.narrowing import curve_of
from ...scene.spline_writing import write_drawing
from ...scene.state import settings_of_data
from .circles import circle_settings, circles_of, is_scroll, new_child, new_circle

_CONTACTS = {NOTHING: "none"} | {number: name for name, number in TARGETS.items()}


def replace_circles(scroll: Object, circles: Circles) -> None:
    """Give a scroll these circles for those that it has. Adopted ones are let go."""
    settings = settings_of_data(curve_of(scroll))
    own = [obj for obj in circles_of(settings) if obj.parent == scroll]
    for obj in own:
        obj.arabesque_circle.is_circle = False
    settings.circles.clear()
    # A copy of the scroll may still be drawn from the same circles.
    others = (settings_of_data(curve_of(obj)) for obj in bpy.data.objects if is_scroll(obj))
    shared = {obj for other in others for obj in circles_of(other)}
    bpy.data.batch_remove([obj for obj in own if obj.type == "EMPTY" and obj not in shared])
    add_circles(scroll, circles, [])


def add_circles(scroll: Object, circles: Circles, known: list[Object]) -> None:
    """Make an object for each of the circles after the `known` ones. Parents come before their children."""
    made, arrow, anchors = list(known), 0.6 * circles.scale, circles.anchors
    for i in range(len(known), len(circles)):
        parent = None if circles.parents[i] == ROOT else made[circles.parents[i]]
        made.append(new_circle(scroll, circles.centres[i], circles.radii[i] or arrow, parent, _parameters(circles, i)))
        if anchors[i]:
            made[i].rotation_euler.z = circles.directions[i]
    for obj, touches in list(zip(made, circles.touches.tolist(), strict=True))[len(known) :]:
        for name, other in zip(("neighbour", "second_neighbour"), touches, strict=True):
            if other >= 0:
                setattr(circle_settings(obj), name, made[other])


def add_outline(scroll: Object, outline: Drawing) -> None:
    """Give a scroll an outline that it carries."""
    name = f"{scroll.name} Outline"
    obj = new_child(scroll, name, bpy.data.curves.new(name, "CURVE"))
    obj.data.dimensions, obj.data.fill_mode, obj.hide_render = "2D", "NONE", True
    write_drawing(obj.data, outline)
    settings_of_data(curve_of(scroll)).outline = obj


def _parameters(circles: Circles, i: int) -> CircleParameters:
    given: dict[str, float | str] = {"is_anchor": not math.isnan(circles.directions[i])}
    optional = {"start": circles.starts, "turns": circles.turns, "curvature": circles.curvatures}
    for name, column in optional.items():
        given |= {f"use_{name}": True, name: float(column[i])} if math.isfinite(column[i]) else {}
    if math.isfinite(circles.angles[i]):
        given |= {"rides": True, "angle": float(circles.angles[i]), "along": float(circles.alongs[i])}
    given["contact"], given["second_contact"] = (_CONTACTS.get(k, "circle") for k in circles.touches[i].tolist())
    kind, mirror, tension = list(KINDS)[circles.kinds[i]], bool(circles.mirrors[i]), float(circles.tensions[i])
    return CircleParameters(kind, mirror, tension, **given)  # type: ignore[arg-type]
