"""The settings and the controls that the surface and the vase share."""

from dataclasses import replace
from typing import Any, TypeVar

import bpy
from bpy.props import BoolProperty, EnumProperty, PointerProperty
from bpy.types import UILayout

from ....geometry.parameters.vase import PROFILES, SwungParameters
from ... import layouts, live
from ...live.properties import read_parameters
from ...scene.state import Settings
from ...scene.units import millimetres_per_unit
from ..subpanels import Subpanel

P = TypeVar("P", bound=SwungParameters)


def _is_curve(_settings: Any, obj: Any) -> bool:
    return obj.type == "CURVE"


def _profile_chosen(settings: Any, context: Any) -> None:
    if settings.profile is not None and settings.profile_source != "CURVE" and not live.is_paused():
        with live.paused():
            settings.profile_source, settings.height, settings.width = "CURVE", 0, 1
    live.changed(settings, context)


def _section_chosen(settings: Any, context: Any) -> None:
    if settings.section is not None and not live.is_paused():
        with live.paused():
            settings.section_source = "CURVE"
    live.changed(settings, context)


class SwungSettings:
    """Mix-in for a property group: where the profile and the section come from."""

    profile_source: EnumProperty(
        name="Profile",
        description="Where the profile comes from",
        items=[("PRESET", "Preset", "One of the built-in shapes", 0), ("CURVE", "Curve", "A curve object", 1)],
        update=live.changed,
    )
    profile: PointerProperty(
        type=bpy.types.Object,
        name="Curve",
        description="Curve of one spline, in any plane, that is swung round the axis",
        poll=_is_curve,
        update=_profile_chosen,
    )
    profile_axis: EnumProperty(
        name="Axis",
        description="What the axis runs through",
        items=[
            ("OWN", "Curve's Origin", "The profile may lie anywhere; its distance from its own origin counts", 0),
            ("RESULT", "This Object", "The profile counts where it stands beside this object", 1),
        ],
        update=live.changed,
    )
    use_control_points: BoolProperty(
        name="Set Knots",
        description="Take the curve's points as control points, with the degree and the knots that are set here",
        update=live.changed,
    )
    section_source: EnumProperty(
        name="Section",
        description="Where the section comes from",
        items=[("FLOWER", "Built In", "A flower or a circle", 0), ("CURVE", "Curve", "A closed curve object", 1)],
        update=live.changed,
    )
    section: PointerProperty(
        type=bpy.types.Object,
        name="Curve",
        description="Closed planar curve that each level is a copy of",
        poll=_is_curve,
        update=_section_chosen,
    )
    foot: PointerProperty(
        type=bpy.types.Object,
        name="Foot's Curve",
        description="Closed planar curve that is the section at the foot, in place of a built-in one",
        poll=_is_curve,
        update=live.changed,
    )
    fit_section: BoolProperty(
        name="Fit",
        description="Centre the section on the axis and let it reach out to the profile. If off, the profile's x "
        "multiplies it as drawn about its origin",
        default=True,
        update=live.changed,
    )


def read_swung(settings: Any, parameters: type[P], scene: bpy.types.Scene | None = None) -> P:
    """The parameters, in which a preset that keeps its own size has that size in the scene's units."""
    given = read_parameters(settings, parameters)
    if given.height or getattr(settings, "profile_source", "PRESET") != "PRESET":
        return given
    return replace(given, height=PROFILES[given.preset].height / millimetres_per_unit(scene or bpy.context.scene))


def draw_swung(layout: UILayout, settings: Settings) -> None:
    """The main controls of the profile."""
    layout.prop(settings, "profile" if settings.profile_source == "CURVE" else "preset")
    row = layout.row(align=True)
    row.operator("arabesque.edit_profile", icon="EDITMODE_HLT")
    row.operator("arabesque.load_profile", text="", icon="FILEBROWSER")
    layouts.properties(layout, settings, "height", "width", "twist")


class ARABESQUE_PT_section(Subpanel, bpy.types.Panel):
    bl_label = "Section"
    bl_options = set()
    bl_order = 1
    kinds = ("vase", "surface")

    def fill(self, layout: UILayout, settings: Settings) -> None:
        layouts.choice(layout, settings, "section_source")
        built_in = settings.section_source == "FLOWER"
        layout.prop(settings, "section_shape" if built_in else "section")
        if (built_in and settings.section_shape == "FLOWER") or (settings.foot_shape == "FLOWER" and not settings.foot):
            layouts.properties(layout, settings, "a", "b", "c", "pairs")
        if settings.foot or not built_in:
            layout.prop(settings, "fit_section")


class ARABESQUE_PT_profile(Subpanel, bpy.types.Panel):
    bl_label = "Profile and Foot"
    bl_order = 3
    kinds = ("vase", "surface")

    def fill(self, layout: UILayout, settings: Settings) -> None:
        layouts.choice(layout, settings, "profile_source")
        if drawn := settings.profile_source == "CURVE":
            layouts.properties(layout, settings, "profile_axis", "use_control_points")
        if settings.use_control_points or not drawn:
            layouts.properties(layout, settings, "degree", "knots", *["typed_knots"] * (settings.knots == "TYPED"))
        layouts.properties(layout, settings, *["foot_shape"] * (not settings.foot), "foot")
        if settings.foot or settings.foot_shape != "SAME":
            layouts.properties(layout, settings, "change_from", "change_to")


CLASSES = (ARABESQUE_PT_section, ARABESQUE_PT_profile)
