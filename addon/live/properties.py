"""Blender properties that follow from an ornament's parameters."""

import re
from collections.abc import Callable, Collection
from typing import Any, TypeVar

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, PointerProperty, StringProperty

from ...geometry.parameters.fields import Parameters, Setting, lists_of, settings_of
from ..scene.automatic import switch_for
from ..scene.state import BOOKKEEPING
from ..scene.units import millimetres_per_unit
from .ornament import ORNAMENTS
from .updating import changed, paused

P = TypeVar("P", bound=Parameters)
C = TypeVar("C", bound=type)

_SUBTYPES = {"": "NONE", "length": "DISTANCE", "area": "NONE", "angle": "ANGLE", "factor": "FACTOR"}


def with_parameters(parameters: type[Parameters], skip: Collection[str] = ()) -> Callable[[C], C]:
    """Give a property group or an operator a property for each parameter that it does not declare itself.

    A choice is stored by its position, so new choices go last. In Blender it is spelt in upper case.
    """

    def decorate(cls: C) -> C:
        more = {"update": changed} if issubclass(cls, bpy.types.PropertyGroup) else {}
        made = {name: _property(name, s, more) for name, s in settings_of(parameters).items() if name not in skip}
        for name, each in settings_of(parameters).items():
            if each.manual is not None and name not in skip:
                made[f"own_{name}"] = switch_for(name, each.label or title(name), each.manual, each.power)
        cls.__annotations__ = made | cls.__annotations__
        return cls

    return decorate


def read_parameters(source: Any, parameters: type[P]) -> P:
    """The checked parameters that a property group or an operator holds. Lengths stay in Blender units."""
    values = {}
    for name, setting in settings_of(parameters).items():
        if hasattr(source, name):
            values[name] = getattr(source, name).lower() if setting.choices else getattr(source, name)
    for name, kind in lists_of(parameters).items():
        values[name] = [read_parameters(item, kind) for item in getattr(source, name, ())]
    return parameters(**values)


def property_values(target: Any, parameters: Parameters) -> dict[str, Any]:
    """The parameters that `target` has properties for, as Blender spells them."""
    values = {}
    for name, setting in settings_of(parameters).items():
        if hasattr(target, name):
            value = getattr(parameters, name)
            values[name] = value.upper() if setting.choices else type(setting.default)(value)
    return values


def list_values(target: object, parameters: Parameters) -> dict[str, list[dict[str, object]]]:
    """The same for the items of the parameters' lists, as `live.change` takes them."""
    names = [name for name in lists_of(parameters) if hasattr(target, name)]
    return {name: [property_values(item, item) for item in getattr(parameters, name)] for name in names}


def write_parameters(target: Any, parameters: Parameters) -> None:
    """Set a property group's or an operator's properties, without a rebuild."""
    with paused():
        for name, value in property_values(target, parameters).items():
            setattr(target, name, value)


def preset_scale(parameters: type[Parameters], scene: Any) -> float:
    """What takes the millimetres of a built-in preset to this scene, as the defaults are taken."""
    sized = (s for s in settings_of(parameters).values() if s.unit == "length" and s.default)
    return next((scene_default(s, scene) / s.default for s in sized), 1 / millimetres_per_unit(scene))


def scene_default(setting: Setting, scene: Any) -> float:
    """A length's or an area's default in this scene's units."""
    true_size = setting.default / millimetres_per_unit(scene) ** setting.power
    return true_size if setting.scene_default is None else setting.scene_default


def title(name: str) -> str:
    """A name from the core as a label: "bud_vase" is "Bud Vase". A symmetry group's name stays as it is."""
    if re.fullmatch(r"[xyz]+", name):
        return name.upper()
    return name if re.fullmatch(r"[pc][1-6mg]{1,3}", name) else name.replace("_", " ").title()


def _property(name: str, setting: Setting, more: dict[str, Any]) -> Any:
    options = {"name": setting.label or title(name), "description": setting.help, "default": setting.default} | more
    if setting.choices:
        items = [(key.upper(), title(key), text, place) for place, (key, text) in enumerate(setting.choices.items())]
        return EnumProperty(items=items, **options | {"default": setting.default.upper()})
    if isinstance(setting.default, bool):
        options["default"] = setting.default if setting.formerly is None else setting.formerly
        return BoolProperty(**options)
    if isinstance(setting.default, str):
        return StringProperty(**options)
    kind, scale = type(setting.default), 1.0
    if setting.power:
        # Millimetres become the metres of a default scene.
        scale = (
            setting.scene_default / setting.default
            if setting.scene_default and setting.default
            else 1e-3**setting.power
        )
        options |= {"default": setting.default * scale if setting.scene_default is None else setting.scene_default}
    # A script's value that is not positive must reach the check and be named, so only the slider stops at zero.
    soft = setting.soft or (0 if setting.positive else setting.low, setting.high)
    bounds = {"min": setting.low, "max": setting.high, "soft_min": soft[0], "soft_max": soft[1]}
    if setting.power:
        # How large a length may be depends on the scene's units.
        bounds |= {"max": None, "soft_max": None}
    options |= {key: kind(value * scale) for key, value in bounds.items() if value is not None}
    if kind is int:
        return IntProperty(**options)
    step = 100 if setting.unit == "angle" else min(max(abs(options["default"]), 0.01), 100)
    options |= {"subtype": _SUBTYPES[setting.unit], "step": step, "precision": 1 if step == 100 else 4}
    if setting.unit == "area":
        options["unit"] = "AREA"
    return FloatProperty(**options)


def state_class() -> type:
    """The property group at `data.arabesque`: the bookkeeping, and each kind's settings."""
    annotations = {name: StringProperty(name=label, description=text) for name, (label, text) in BOOKKEEPING.items()}
    annotations["version"] = IntProperty(name="Format Version", description="Version of the stored settings")
    for name, ornament in ORNAMENTS.items():
        annotations[name] = PointerProperty(type=ornament.settings, name=ornament.label, description="Its settings")
    return type("ArabesqueState", (bpy.types.PropertyGroup,), {"__annotations__": annotations})
