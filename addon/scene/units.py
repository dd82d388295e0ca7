"""The scene's units."""

from typing import Any

import bpy

# Each one's symbol, and its length in millimetres.
_UNITS = {"METERS": ("m", 1000), "CENTIMETERS": ("cm", 10), "MILLIMETERS": ("mm", 1), "INCHES": ("in", 25.4)}


def millimetres_per_unit(scene: Any) -> float:
    """How long one Blender unit is. With no unit system it is a metre, as in Blender's own exporters."""
    settings = scene.unit_settings
    # The scale is a float32, and 0.001 must give exactly one millimetre.
    return 1000.0 if settings.system == "NONE" else float(f"{1000 * settings.scale_length:.7g}")


def length_text(scene: bpy.types.Scene, *lengths: float) -> str:
    """A length in Blender units, or the sides of a box, in the unit in which the scene's own fields show lengths."""
    unit = _UNITS.get(scene.unit_settings.length_unit)
    if scene.unit_settings.system == "NONE" or unit is None:
        return " × ".join(_text(scene, "LENGTH", length, 1) for length in lengths)
    numbers = (float(f"{length * millimetres_per_unit(scene) / unit[1]:.4g}") for length in lengths)
    return " × ".join(f"{number:,.10f}".rstrip("0").rstrip(".") for number in numbers) + f" {unit[0]}"


def show_millimetres(scene: bpy.types.Scene) -> bool:
    """Have a new file that still has Blender's own units show lengths in millimetres. Says whether it did so."""
    settings = scene.unit_settings
    is_new = not bpy.data.filepath and (settings.length_unit, settings.scale_length) == ("METERS", 1)
    if is_new:
        settings.length_unit = "MILLIMETERS"
    return is_new


def area_text(scene: Any, area: float) -> str:
    """An area in Blender units, as the scene shows areas."""
    return _text(scene, "AREA", area, 2)


def _text(scene: Any, category: str, value: float, power: int) -> str:
    system = scene.unit_settings.system
    if system == "NONE":
        return f"{value:.5g}"
    metres = value * (millimetres_per_unit(scene) / 1000) ** power
    return bpy.utils.units.to_string(system, category, metres, precision=5)
