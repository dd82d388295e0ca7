"""The settings and the controls that the surface and the vase share."""

from dataclasses import replace
from typing import Any, TypeVar

import bpy
from bpy.props import BoolProperty, EnumProperty, PointerProperty

from ....geometry.parameters.vase import PROFILES, SwungParameters
from ... import layouts, live
from ...live.properties import read_parameters
from ...scene.units import millimetres_per_unit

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


def draw_swung(layout: Any, settings: Any) -> None:
    """The controls of the profile and the section."""
    column = layouts.section(layout, "Profile", settings, "profile_source")
    drawn = settings.profile_source == "CURVE"
    layouts.properties(column, settings, *(("profile", "profile_axis") if drawn else ("preset",)))
    row = column.row(align=True)
    row.operator("arabesque.edit_profile", icon="EDITMODE_HLT")
    row.operator("arabesque.load_profile", text="", icon="FILEBROWSER")
    layouts.properties(column, settings, "height", "width", "twist")
    if not settings.height:
        layouts.hint(column, "0 keeps its own height")
    if drawn:
        column.prop(settings, "use_control_points")
    if settings.use_control_points or not drawn:
        layouts.properties(column, settings, "degree", "knots", *["typed_knots"] * (settings.knots == "TYPED"))
    column = layouts.section(layout, "Section", settings, "section_source")
    built_in = settings.section_source == "FLOWER"
    layouts.properties(column, settings, *(("section_shape",) if built_in else ("section",)))
    if (built_in and settings.section_shape == "FLOWER") or (settings.foot_shape == "FLOWER" and not settings.foot):
        layouts.properties(column, settings, "a", "b", "c", "pairs")
    if settings.foot or not built_in:
        column.prop(settings, "fit_section")
    layouts.properties(column, settings, *["foot_shape"] * (not settings.foot), "foot")
    if settings.foot or settings.foot_shape != "SAME":
        layouts.properties(column, settings, "change_from", "change_to")
