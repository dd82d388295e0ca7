"""The live swung surface."""

import math
from dataclasses import replace
from typing import NamedTuple

import bpy
from bpy.types import UILayout

from ....geometry.curves.chains import chains_of_curves
from ....geometry.curves.surface import NurbsSurface
from ....geometry.curves.swung import swing
from ....geometry.ornaments.vase.construction import construction_lines
from ....geometry.ornaments.vase.profiles import foot_of, section_of, side_of, sized_profile
from ....geometry.parameters.vase import PRESETS, SurfaceParameters
from ... import layouts
from ...live.job import Build
from ...live.ornament import Ornament, Result, Write
from ...live.properties import with_parameters
from ...scene.state import Settings
from ...scene.surface_writing import draft_surface
from ..petals import making_room
from ..subpanels import Subpanel
from .inputs import SwungRecipe, read_recipe
from .readings import draw_readings
from .settings import SwungSettings, draw_swung


@making_room
@with_parameters(SurfaceParameters)
class ArabesqueSurface(SwungSettings, bpy.types.PropertyGroup):
    """A surface's settings."""


class Swung(NamedTuple):
    """A surface with its normals outwards, shown or not, the parameter step at which it is sampled, and its side."""

    surface: NurbsSurface
    step: float
    side: list[list[float]]


def read(job: Build) -> SwungRecipe[SurfaceParameters]:
    return read_recipe(job, SurfaceParameters)


def evaluate(recipe: SwungRecipe[SurfaceParameters]) -> Result[Swung]:
    given = recipe.given
    profile = sized_profile(given, recipe.profile)
    start, end = profile.ends
    profile = profile.reversed() if start[1] > end[1] else profile
    section = section_of(given, recipe.section)
    foot, change = foot_of(given, section, recipe.foot), (given.change_from, given.change_to)
    surface = swing(section, profile, given.twist, foot, change)
    lines = chains_of_curves(construction_lines(surface, profile, given))
    # The patch is the first spline.
    lines = [replace(chains, ids=chains.ids + given.show_surface) for chains in lines]
    return Result(Swung(surface, given.step, side_of(profile, section)), lines, [surface] * given.show_surface)


def write(job: Build, result: Result[Swung]) -> list[Write]:
    surface, step, side = result.value
    job.figures.update(side=side, in_use={"height": side[-1][1] - side[0][1]})
    lines = [replace(chains, ids=chains.ids - len(result.surfaces)) for chains in result.chains]
    draft = draft_surface(job.curve, surface if result.surfaces else None, lines, job.placement)
    job.figures.update(size=surface.transformed(job.placement.matrix).rough_size().tolist())

    def commit(data: bpy.types.Curve) -> None:
        draft.commit(data)
        # Blender samples a span `degree` times for each unit of resolution.
        data.resolution_u, data.resolution_v = (math.ceil(1 / (step * degree) - 1e-6) for degree in surface.degrees)

    return [Write(job.data, commit)]


class ARABESQUE_PT_surface_display(Subpanel, bpy.types.Panel):
    bl_label = "Display"
    bl_order = 5
    kinds = ("surface",)

    def fill(self, layout: UILayout, settings: Settings) -> None:
        layout.prop(settings, "step")
        shown = ("show_surface", "show_u_lines", "show_v_lines", "show_net", "show_polygon")
        layouts.properties(layout, settings, *shown, heading="Show")
        layouts.properties(layout, settings, "u_lines", "v_lines", "refinement")
        layout.operator("arabesque.write_control_mesh", text="Write Control Mesh…", icon="EXPORT")


ORNAMENT = Ornament(
    "surface",
    "Flower Surface",
    "SURFACE_NCYLINDER",
    "SURFACE",
    SurfaceParameters,
    ArabesqueSurface,
    read,
    evaluate,
    write,
    lambda layout, context, settings: draw_swung(layout, settings),
    20,
    PRESETS,
    draw_readings=draw_readings,
)
CLASSES = (ARABESQUE_PT_surface_display,)
