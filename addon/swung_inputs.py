"""Reading the profile and the section of a surface or a vase from the scene."""

from typing import Any

import numpy as np

from ..geometry.arrays import Floats
from ..geometry.curve import NurbsCurve
from ..geometry.errors import GeometryError
from ..geometry.parameters.vase import SwungParameters
from ..geometry.plane import flattened, plane_frame
from ..geometry.profiles import fitted_section, profile_through
from .ornament import Build, ornament_of
from .reading import read_points
from .splines import column, read_curves


def read_profile(job: Build, given: SwungParameters) -> NurbsCurve | None:
    """The drawn profile as (x, z), or None for a preset.

    The axis is the upright through the chosen origin. A profile that lies flat on the ground is stood up, y as z.
    """
    settings = job.settings
    if settings.profile_source == "PRESET":
        return None
    obj = job.required(settings.profile, "profile curve")
    data = _curve_data(job, obj, "profile")
    if settings.profile_axis == "RESULT":
        matrix = job.relative_matrix(obj)
    else:
        matrix = job.world_matrix(obj)
        if obj.parent is not None and ornament_of(obj.parent.data):
            # Carried by an ornament, the profile must not take that one's scale and rotation a second time.
            matrix = np.linalg.pinv(job.world_matrix(obj.parent)) @ matrix
        matrix[:3, 3] = 0
    curves = read_curves(data, matrix)
    if len(curves) != 1:
        raise GeometryError(f"The profile “{obj.name}” must be one spline, and has {len(curves)}: join or delete some")
    if not settings.use_control_points:
        return curves[0].with_points(_in_meridian(curves[0].points, obj.name))
    spline = max(data.splines, key=lambda spline: spline.point_count_u)
    weights = column(spline.points, "co", np.float32, 4)[:, 3] if spline.type == "NURBS" else None
    return profile_through(_in_meridian(read_points(obj, matrix)[0], obj.name), given, weights)


def read_section(job: Build) -> NurbsCurve | None:
    """The first closed spline of the section object, about its origin or fitted to the axis; None for the flower."""
    settings = job.settings
    if settings.section_source == "FLOWER":
        return None
    obj = job.required(settings.section, "section curve")
    matrix = job.world_matrix(obj)
    matrix[:3, 3] = 0
    curve = next((curve for curve in read_curves(_curve_data(job, obj, "section"), matrix) if curve.closed), None)
    if curve is None:
        raise GeometryError(f"The section “{obj.name}” has no closed spline: close one with Toggle Cyclic")
    flat = curve.with_points(flattened(curve.points, plane_frame(curve.points, f"The section “{obj.name}”")))
    return fitted_section(flat) if settings.fit_section else flat


def _curve_data(job: Build, obj: Any, role: str) -> Any:
    if obj.type != "CURVE":
        raise GeometryError(f"The {role} “{obj.name}” is not a curve: convert it with Object > Convert > Curve")
    # A live curve is rebuilt in the original, and a curve in edit mode is edited there.
    in_flux = ornament_of(obj.data) or obj.data.is_editmode
    return obj.data if in_flux else job.current(obj.data)


def _in_meridian(points: Floats, name: str) -> Floats:
    # A straight profile lies in many planes, and the one through the axis is meant.
    straight = np.linalg.svd(points - points[0], compute_uv=False)[1] <= 1e-6 * np.abs(points).max()
    framed = np.vstack([points, [0, 0, 0]]) if straight else points
    frame = plane_frame(framed, f"The profile “{name}”", flatness=1e-3)
    if abs(frame[2, 2]) < 0.99:
        # Whatever way the plane faces or leans, its steepest direction is the axis.
        up = np.array([0, 0, 1]) - frame[:3, 2] * frame[2, 2]
        frame[:3, 1] = up / np.linalg.norm(up)
        frame[:3, 0] = np.cross(frame[:3, 1], frame[:3, 2])
    flat = flattened(points, frame)
    return flat * [1 if flat[:, 0].mean() >= 0 else -1, 1]
