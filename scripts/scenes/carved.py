"""Vases with ornament, richer bodies, and repeats."""

import math

import bpy
import studio
from bpy.types import Object


def add_design(style: str, color: str, roughness: float = 0.25, metallic: float = 0.0) -> Object:
    """A vase in one of the styles. Its relief keeps its own material."""
    bpy.ops.arabesque.add_vase(style=style)
    obj = bpy.context.active_object
    if obj.data.materials:
        obj.data.materials[0] = studio.material(color, roughness, metallic)
    else:
        studio.paint(obj, color, roughness, metallic)
    return obj


def add_lantern(x: float = 0.0, y: float = 0.0, watts: float = 1.5) -> Object:
    """The star lantern in brass, with a flame in it."""
    lantern = add_design("STAR_LANTERN", "#b9862f", 0.38, 0.55)
    lantern.location = (x, y, 0)
    flame = bpy.data.objects.new("Flame", bpy.data.lights.new("Flame", "POINT"))
    flame.data.energy, flame.data.color, flame.data.shadow_soft_size = watts, (1, 0.62, 0.28), 0.0012
    flame.parent, flame.location = lantern, (0, 0, 0.088)
    bpy.context.scene.collection.objects.link(flame)
    bpy.context.view_layer.objects.active = lantern
    return lantern


def lantern() -> None:
    add_lantern(watts=2.4)
    studio.set_stage(tilt=58, size=(720, 600), ground="#cdbfae")
    scene = bpy.context.scene
    scene.camera.data.ortho_scale *= 1.45
    scene.cycles.samples, scene.view_settings.view_transform = 32, "Filmic"
    scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.03, 0.04, 0.08, 1)
    for sun in (light for light in bpy.data.lights if light.type == "SUN"):
        sun.energy *= 0.3


def vine_vase() -> None:
    add_design("VINE_VASE", "#4f7cab", 0.45)
    studio.set_stage(tilt=80, size=(480, 600))


def bowl() -> None:
    add_design("OPENING_BOWL", "#c9606b", 0.22)
    studio.set_stage(tilt=66, size=(720, 480))


def modes() -> None:
    """One tile in each of the modes, and a planter on its saucer."""
    bands = [
        ("LILY_TRUMPET", "#d9a441", {"tile": "DROP", "around": 12, "stagger": True, "spacing": 0.45, "bottom": 0.3}),
        ("CLOVER_PLANTER", "#c27b52", {"tile": "OCEAN_WAVES", "mode": "ENGRAVE", "around": 16, "line_width": 0.0015}),
        ("SWIRLED_BUD_VASE", "#2f6f8f", {"tile": "LEAF", "mode": "EMBOSS", "around": 24, "stagger": True, "top": 0.6}),
        ("RIBBED_GOURD", "#3f7d5c", {"tile": "SEVEN_TREASURES", "mode": "CURVES", "around": 8}),
    ]
    for (style, color, band), x in zip(bands, (-0.235, -0.065, 0.1, 0.23), strict=True):
        obj = add_design(style, color)
        obj.location.x, settings = x, obj.data.arabesque.vase
        if style == "RIBBED_GOURD":
            settings.section_shape, settings.twist, settings.rim = "ROUND", 0, "WAVES"
        bpy.ops.arabesque.add_band(**band)
        if settings.curves:
            studio.paint(settings.curves, "#e3b54f", metallic=0.5)
        if style == "CLOVER_PLANTER":
            obj.location.z = 0.002
            bpy.ops.arabesque.add_saucer()
    studio.set_stage(tilt=76, size=(1000, 440))


def repeats() -> None:
    names = ("SPRIGS", "TWELVEFOLD_STARS", "OCEAN_WAVES", "GREEK_KEY_FRAME", "LAUREL_WREATH", "LOTUS_ROSETTE")
    colors = ("#3f7d5c", "#b9862f", "#2f6f8f", "#b5452f", "#5d7a34", "#a8324a")
    for place, (name, color) in enumerate(zip(names, colors, strict=True)):
        bpy.ops.arabesque.add_repeat(preset=name)
        obj = bpy.context.active_object
        obj.data.bevel_depth = 0.011
        studio.paint(obj, color)
        points = studio.shown_points(obj)
        x, y, _ = (points.min(axis=0) + points.max(axis=0)) / 2
        obj.location = (4.7 * (place % 3) - x, -4.2 * math.floor(place / 3) - y, 0)
    studio.set_stage(size=(1200, 740))
    bpy.context.scene.cycles.filter_width = 1.0


SCENES = {"lantern": lantern, "vine-vase": vine_vase, "bowl": bowl, "bands": modes, "repeats": repeats}
