"""The live swung surface."""

import math
from typing import TYPE_CHECKING, Any

import bpy

from ...geometry.parameters.vase import PRESETS, SurfaceParameters
from ..interface import layouts
from ..ornament import Build, Ornament
from ..properties import with_parameters
from ..swung_settings import SwungSettings, curves_read, draw_swung, read_swung

if TYPE_CHECKING:
    from ...geometry.curve import NurbsCurve
    from ...geometry.surface import NurbsSurface


@with_parameters(SurfaceParameters)
class ArabesqueSurface(SwungSettings, bpy.types.PropertyGroup):
    """A surface's settings."""


def surface_of(job: Build) -> tuple["NurbsSurface", "NurbsCurve"]:
    """The surface that the settings describe, with its normals outwards, and its profile."""
    from ...geometry.profiles import section_of, sized_profile
    from ...geometry.swung import swing
    from ..swung_inputs import read_profile, read_section

    given = read_swung(job.settings, SurfaceParameters)
    profile = sized_profile(given, read_profile(job, given))
    start, end = profile.ends
    profile = profile.reversed() if start[1] > end[1] else profile
    return swing(section_of(given, read_section(job)), profile, given.twist), profile


def build(job: Build) -> None:
    from ...geometry.construction import construction_lines
    from ..surface_writing import write_surface

    given = read_swung(job.settings, SurfaceParameters)
    surface, profile = surface_of(job)
    lines = construction_lines(surface, profile, given)
    write_surface(job.data, surface if given.show_surface else None, lines)
    # Blender samples a span `degree` times for each unit of resolution.
    job.data.resolution_u, job.data.resolution_v = (math.ceil(1 / (given.step * d) - 1e-6) for d in surface.degrees)


def draw(layout: Any, _context: Any, settings: Any) -> None:
    draw_swung(layout, settings)
    column = layouts.section(layout, "Display")
    column.prop(settings, "step")
    shown = ("show_surface", "show_u_lines", "show_v_lines", "show_net", "show_polygon")
    layouts.properties(column, settings, *shown, heading="Show")
    layouts.properties(column, settings, "u_lines", "v_lines", "refinement")
    column.operator("arabesque.write_control_mesh", text="Write Control Mesh…", icon="EXPORT")


ORNAMENT = Ornament(
    "surface",
    "Flower Surface",
    "SURFACE_NCYLINDER",
    "SURFACE",
    SurfaceParameters,
    ArabesqueSurface,
    build,
    draw,
    20,
    PRESETS,
    digest_inputs=False,
    more_shape=curves_read,
)
