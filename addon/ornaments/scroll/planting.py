"""Giving a scroll in the scene the circles that the core has worked out."""

import math
from dataclasses import replace

import bpy
import numpy as np
from bpy.types import Object

from ....geometry.ornaments.scroll.circles import NOTHING, ROOT, TARGETS, Circles
from ....geometry.ornaments.scroll.presets import preset_circles, preset_outline
from ....geometry.parameters.scroll import KINDS, STYLES, CircleParameters
from ....geometry.planar.drawing import Drawing
from ...live.job import Build
from ...live.moment import carry
from ...live.properties import write_parameters
from ...scene.narrowing import curve_of
from ...scene.spline_writing import write_drawing
from ...scene.state import settings_of_data
from .circles import all_scrolls, circle_settings, circles_of, new_child, new_circle, tree_of
from .reading import read_circles

_CONTACTS = {NOTHING: "none"} | {number: name for name, number in TARGETS.items()}


def plant_preset(scroll: Object, name: str, scale: float, repeats: int = 6, endless: bool = False) -> None:
    """Give a scroll the style, the circles and any outline of a preset, at `scale` units per millimetre."""
    write_parameters(settings_of_data(curve_of(scroll)), replace(STYLES[name], endless=endless).scaled(scale))
    replace_circles(scroll, preset_circles(name, repeats, endless).scaled(scale))
    if outline := preset_outline(name):
        add_outline(scroll, outline.transformed(np.diag([scale, scale, 1])))


def take_preset(scroll: Object, name: str) -> None:
    """Turn a scroll into a preset of about its own size. An outline that it carries goes."""
    job = Build(curve_of(scroll))
    reach = _reach(read_circles(job).circles) if tree_of(job) else 0
    outline, job.stored.outline = job.stored.outline, None
    if outline and outline.parent == scroll:
        bpy.data.objects.remove(outline)
    plant_preset(scroll, name, (reach or 1) / _reach(preset_circles(name)))


def _reach(circles: Circles) -> float:
    return float((np.abs(circles.centres) + circles.radii).max())


def replace_circles(scroll: Object, circles: Circles) -> None:
    """Replace a scroll's circles with these. Adopted ones leave its list, and stay in the scene."""
    settings = settings_of_data(curve_of(scroll))
    own = [obj for obj in circles_of(settings) if obj.parent == scroll]
    settings.circles.clear()
    # Another scroll may be drawn from the same circles. It then carries them, or this one would list them again.
    heirs = {obj: other for other in all_scrolls() for obj in circles_of(settings_of_data(curve_of(other)))}
    for obj in heirs.keys() & set(own):
        place = obj.matrix_world.copy()
        carry(heirs[obj], obj)
        obj.matrix_world = place
    unused = [obj for obj in own if obj not in heirs]
    for obj in unused:
        obj.arabesque_circle.is_circle = False
    bpy.data.batch_remove([obj for obj in unused if obj.type == "EMPTY"])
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
