"""Reading the profile and the section of a surface or a vase from the scene."""

from typing import Generic, NamedTuple

import numpy as np
from bpy.types import Object

from ....geometry.base.arrays import Floats
from ....geometry.base.errors import GeometryError
from ....geometry.curves.curve import NurbsCurve
from ....geometry.ornaments.vase.profiles import fitted_section, profile_through
from ....geometry.parameters.vase import SwungParameters
from ....geometry.planar.plane import flattened, plane_frame
from ...live.job import Build, placed_at
from ...scene.reading import Placed
from ...scene.splines import column, curves_of
from ...scene.state import data_of
from .settings import P, read_swung

# A profile lies flat on the ground if the z of its plane's normal is at least this, which allows about 8°.
_LYING_FLAT = 0.99


class SwungRecipe(NamedTuple, Generic[P]):
    """The parameters, and the profile (x, z) and the sections if they are drawn."""

    given: P
    profile: NurbsCurve | None
    drawn_section: NurbsCurve | None
    fit_section: bool
    drawn_foot: NurbsCurve | None = None

    @property
    def section(self) -> NurbsCurve | None:
        """The drawn section, about its origin or fitted to the axis."""
        return fitted_section(self.drawn_section) if self.drawn_section and self.fit_section else self.drawn_section

    @property
    def foot(self) -> NurbsCurve | None:
        """The same for the section at the foot."""
        return fitted_section(self.drawn_foot) if self.drawn_foot and self.fit_section else self.drawn_foot


def curves_of_vase(job: Build) -> list[Object]:
    """The child that holds the ornament which is laid on as curves, if the vase has one of its own."""
    obj = job.stored.curves
    return [obj] * (job.is_present(obj) and obj.type == "CURVE" and data_of(obj.parent) == job.data)


def read_recipe(job: Build, parameters: type[P]) -> SwungRecipe[P]:
    """All that a surface or a vase is made from. Moving the result, or an input as a whole, does not change it."""
    given = read_swung(job.settings, parameters, job.moment.scene)
    section = None if job.settings.section_source == "FLOWER" else _read_section(job, job.stored.section)
    foot = _read_section(job, job.stored.foot) if job.stored.foot else None
    return SwungRecipe(given, _read_profile(job, given), section, job.settings.fit_section, foot)


def _read_profile(job: Build, given: SwungParameters) -> NurbsCurve | None:
    """The axis is the upright through the chosen origin. A profile that lies flat on the ground is stood up, y as z."""
    settings = job.settings
    if settings.profile_source == "PRESET":
        return None
    obj = job.required(job.stored.profile, "profile curve")
    if settings.profile_axis == "RESULT":
        matrix = job.relative_matrix(obj)
    else:
        matrix = job.moment.carried(obj)
        matrix[:3, 3] = 0
    placed = _placed_curve(job, obj, matrix, "profile")
    curves = curves_of(placed.chains(), matrix)
    if len(curves) != 1:
        raise GeometryError(f"The profile “{obj.name}” must be one spline, and has {len(curves)}: join or delete some")
    if not settings.use_control_points:
        return curves[0].with_points(_in_meridian(curves[0].points, obj.name))
    spline = max(placed.data.splines, key=lambda spline: spline.point_count_u)
    weights = column(spline.points, "co", np.float32, 4)[:, 3] if spline.type == "NURBS" else None
    return profile_through(_in_meridian(placed.points(), obj.name), given, weights)


def _read_section(job: Build, drawn: Object | None) -> NurbsCurve:
    """The first closed spline of a section's object."""
    obj = job.required(drawn, "section curve")
    matrix = job.moment.world(obj)
    matrix[:3, 3] = 0
    curves = curves_of(_placed_curve(job, obj, matrix, "section").chains(), matrix)
    curve = next((curve for curve in curves if curve.closed), None)
    if curve is None:
        raise GeometryError(f"The section “{obj.name}” has no closed spline: close one with Toggle Cyclic")
    return curve.with_points(flattened(curve.points, plane_frame(curve.points, f"The section “{obj.name}”")))


def _placed_curve(job: Build, obj: Object, matrix: Floats, role: str) -> Placed:
    if obj.type != "CURVE":
        raise GeometryError(f"The {role} “{obj.name}” is not a curve: convert it with Object > Convert > Curve")
    return placed_at(job.moment, obj, matrix)


def _in_meridian(points: Floats, name: str) -> Floats:
    # A straight profile lies in many planes, and the one through the axis is meant.
    straight = np.linalg.svd(points - points[0], compute_uv=False)[1] <= 1e-6 * np.abs(points).max()
    framed = np.vstack([points, [0, 0, 0]]) if straight else points
    frame = plane_frame(framed, f"The profile “{name}”", flatness=1e-3)
    if abs(frame[2, 2]) < _LYING_FLAT:
        # Whatever way the plane faces or leans, its steepest direction is the axis.
        up = np.array([0, 0, 1]) - frame[:3, 2] * frame[2, 2]
        frame[:3, 1] = up / np.linalg.norm(up)
        frame[:3, 0] = np.cross(frame[:3, 1], frame[:3, 2])
    flat = flattened(points, frame)
    return flat * [1 if flat[:, 0].mean() >= 0 else -1, 1]
