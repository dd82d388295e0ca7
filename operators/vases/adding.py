"""Adding a surface or a vase."""

from typing import Any

import bpy
from bpy.props import EnumProperty, StringProperty

from ...addon import live
from ...addon.live.properties import property_values, title, with_parameters, write_parameters
from ...addon.ornaments.vase import body as vase
from ...addon.ornaments.vase import surface
from ...addon.ornaments.vase.settings import read_swung
from ...addon.scene.state import Settings
from ...addon.scene.units import millimetres_per_unit
from ...geometry.base.errors import GeometryError
from ...geometry.parameters.vase import STYLES, SurfaceParameters, VaseParameters
from ..adding import AddOrnament

_STYLES = [("NONE", "None", "The settings alone"), *((name.upper(), title(name), title(name)) for name in STYLES)]


class _AddSwung:
    """Mix-in for the operators that add a swung ornament."""

    is_true_size = True

    profile: StringProperty(name="Profile Curve", description="Name of a curve object that replaces the preset")
    section: StringProperty(name="Section Curve", description="Name of a closed curve object that replaces the flower")

    def prepare(self: Any, context: Any, obj: Any, settings: Any) -> None:
        with live.paused():
            for role in ("profile", "section"):
                name = getattr(self, role)
                if name.lower() == "round" and role == "section" and name not in bpy.data.objects:
                    settings.section_shape = "ROUND"
                elif name:
                    if name not in bpy.data.objects:
                        raise GeometryError(f"There is no object called “{name}” to be the {role}: check the name")
                    setattr(settings, role, bpy.data.objects[name])
                    setattr(settings, f"{role}_source", "CURVE")
            settings.width = self.width
            settings.height = self.height if self.profile else read_swung(self, self.ornament.parameters).height

    def shown_settings(self) -> list[str]:
        return [name for name in ("preset", "height", "twist", "pairs", "wall") if hasattr(self, name)]


@with_parameters(SurfaceParameters)
class ARABESQUE_OT_add_surface(_AddSwung, AddOrnament):
    """Add a flower swung along a profile, as an exact NURBS surface"""

    bl_idname = "arabesque.add_surface"
    bl_label = "Add Flower Surface"
    ornament = surface.ORNAMENT


@with_parameters(VaseParameters)
class ARABESQUE_OT_add_vase(_AddSwung, AddOrnament):
    """Add a printable vase with a flower's section, at its true size"""

    bl_idname = "arabesque.add_vase"
    bl_label = "Add Flower Vase"
    ornament = vase.ORNAMENT

    style: EnumProperty(name="Style", description="A whole design to start from", items=_STYLES, options={"SKIP_SAVE"})

    def add(self, context: bpy.types.Context) -> bpy.types.Object:
        self._style = STYLES.get(self.style.lower(), VaseParameters()).scaled(1 / millimetres_per_unit(context.scene))
        for name, value in property_values(self, self._style).items():
            if not self.properties.is_property_set(name, ghost=False):
                setattr(self, name, value)
        return super().add(context)

    def prepare(self, context: bpy.types.Context, obj: bpy.types.Object, settings: Settings) -> None:
        super().prepare(context, obj, settings)
        for band in self._style.bands:
            write_parameters(settings.bands.add(), band)


CLASSES = (ARABESQUE_OT_add_surface, ARABESQUE_OT_add_vase)
