"""The scene's units."""

from typing import Any

import bpy


def millimetres_per_unit(scene: Any) -> float:
    """How long one Blender unit is. With no unit system it is a metre, as in Blender's own exporters."""
    settings = scene.unit_settings
    # The scale is a float32, and 0.001 must give exactly one millimetre.
    return 1000.0 if settings.system == "NONE" else float(f"{1000 * settings.scale_length:.7g}")


def length_text(scene: Any, length: float) -> str:
    """A length in Blender units, as the scene shows lengths."""
    return _text(scene, "LENGTH", length, 1)


def area_text(scene: Any, area: float) -> str:
    """An area in Blender units, as the scene shows areas."""
    return _text(scene, "AREA", area, 2)


def _text(scene: Any, category: str, value: float, power: int) -> str:
    system = scene.unit_settings.system
    if system == "NONE":
        return f"{value:.5g}"
    metres = value * (millimetres_per_unit(scene) / 1000) ** power
    return bpy.utils.units.to_string(system, category, metres, precision=5)
