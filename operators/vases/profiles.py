"""Editing and loading a profile, and writing a surface's control mesh."""

import math
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, StringProperty
from bpy.types import Object
from bpy_extras.io_utils import ExportHelper

from ...addon import live
from ...addon.deferred import vase_files
from ...addon.live.job import Build
from ...addon.live.moment import carry, world_matrix
from ...addon.ornaments.vase import surface
from ...addon.ornaments.vase.settings import read_swung
from ...addon.scene import objects, views
from ...addon.scene.reading import read_points
from ...addon.scene.spline_writing import write_editable
from ...addon.scene.units import millimetres_per_unit
from ...geometry.base.arrays import Floats
from ...geometry.curves.curve import NurbsCurve
from ...geometry.formats import write_mesh
from ...geometry.meshes.mesh import Mesh
from ...geometry.ornaments.vase.construction import control_net
from ...geometry.ornaments.vase.profiles import sized_profile
from ...geometry.parameters.vase import SwungParameters
from ...geometry.planar.plane import plane_frame
from ..base import OrnamentOperator
from ..reading import OpensTables, ReadsDrawings

# A plane lies flat if the z of its unit normal is at least this: within about 8° of level.
_LIES_FLAT = 0.99


def _draw_profile(context: Any, owner: Any, profile: NurbsCurve) -> Any:
    """Make the profile a curve object that `owner` carries and follows. If it cannot follow, nothing changes."""
    settings = Build(owner.data).settings
    drawn = objects.new_object(context, f"{owner.name} Profile", "CURVE")
    # The curve is 2D, so that no edit can take it out of its plane, and stands in the owner's XZ plane.
    carry(owner, drawn)
    drawn.location, drawn.rotation_euler = (0, 0, 0), (math.pi / 2, 0, 0)
    drawn.show_in_front = drawn.hide_render = True
    as_control_points = write_editable(drawn.data, profile)
    changes = {"profile": drawn, "profile_source": "CURVE", "profile_axis": "OWN", "height": 0, "width": 1}
    changes["use_control_points"] = as_control_points and settings.knots != "OPEN"
    context.view_layer.update()
    live.change(settings, changes)
    return drawn


class ARABESQUE_OT_edit_profile(OrnamentOperator):
    """Edit the profile as a curve, while the result follows. A preset becomes a curve first"""

    bl_idname = "arabesque.edit_profile"
    bl_label = "Edit Profile"
    kinds = ("vase", "surface")

    def run(self, context: Any) -> None:
        job = Build(context.active_object.data)
        if job.settings.profile_source == "PRESET":
            profile = sized_profile(read_swung(job.settings, SwungParameters))
            drawn = _draw_profile(context, context.active_object, profile)
        else:
            drawn = job.required(job.settings.profile, "profile curve")
        if self.options.is_invoke:
            views.bring_into_view(context, [context.active_object, drawn], _upright_frame(drawn))
        objects.edit(context, drawn, "profile")


def _upright_frame(drawn: Object) -> Floats:
    """The plane of a profile, with its Y axis pointing up unless it lies flat."""
    matrix = world_matrix(drawn)
    frame = plane_frame(read_points(drawn, matrix)[0], "The profile", 1.0, matrix)
    if abs(frame[2, 2]) < _LIES_FLAT:
        frame[:3, 0] = np.cross([0, 0, 1], frame[:3, 2])
        frame[:3, 1] = np.cross(frame[:3, 2], frame[:3, 0])
    return frame


class ARABESQUE_OT_load_profile(OrnamentOperator, OpensTables, ReadsDrawings):  # type: ignore[misc]
    """Load the profile from a table of control points x, z, or from a drawing of one path, in millimetres"""

    bl_idname = "arabesque.load_profile"
    bl_label = "Load Profile"
    kinds = ("vase", "surface")
    filter_glob: StringProperty(default="*.csv;*.tsv;*.txt;*.svg;*.dxf", options={"HIDDEN"}, description="File types")

    def run(self, context: Any) -> None:
        owner = context.active_object
        parameters = read_swung(Build(owner.data).settings, SwungParameters)
        with self.units():
            profile = vase_files.load_profile(bpy.path.abspath(self.properties.filepath), parameters)
        _draw_profile(context, owner, profile.with_points(profile.points / millimetres_per_unit(context.scene)))


class ARABESQUE_OT_write_control_mesh(OrnamentOperator, ExportHelper):  # type: ignore[misc]
    """Write the surface's control net as a mesh, in millimetres"""

    bl_idname = "arabesque.write_control_mesh"
    bl_label = "Write Control Mesh"
    bl_options = {"REGISTER"}
    kinds = ("surface",)
    filename_ext = ".obj"
    filter_glob: StringProperty(default="*.obj", options={"HIDDEN"}, description="File types")
    refined: BoolProperty(
        name="Refined", description="Write the net at the panel's refinement, not the base", default=True
    )

    def run(self, context: Any) -> None:
        job = Build(context.active_object.data)
        exact = surface.evaluate(surface.read(job)).value.surface
        net = control_net(exact.transformed(job.placement.matrix), job.settings.refinement if self.refined else 0)
        write_mesh(
            bpy.path.abspath(self.properties.filepath), Mesh.from_grid(net * millimetres_per_unit(context.scene))
        )


CLASSES = (ARABESQUE_OT_edit_profile, ARABESQUE_OT_load_profile, ARABESQUE_OT_write_control_mesh)
