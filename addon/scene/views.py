"""The 3D viewport's point of view: where things are on the screen, and bringing them into sight."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple, cast

import numpy as np
from bpy.types import Area, Context, Object, Region, SpaceView3D
from mathutils import Matrix, Vector

from ...geometry.base.arrays import Complexes, Floats, apply_matrix
from .narrowing import sure

# Half the sensor's width in millimetres. Over the lens, it is the tangent of half a viewport's wider field of view.
_HALF_SENSOR = 36.0
# What is brought into view takes up the first share of the room, and is left alone if it takes more than the second.
_FILLED, _SPECK = 0.72, 0.25


class _Hit(NamedTuple):
    """The result of `Scene.ray_cast`."""

    found: bool
    place: Vector
    normal: Vector
    face: int
    object: Object | None
    matrix: Matrix


def on_screen(context: Context, points: Floats) -> Complexes:
    """Where points of the world are in the context's region, in pixels; NaN for those behind the eye."""
    return _projected(sure(context.region), points)


def _projected(region: Region, points: Floats) -> Complexes:
    matrix = np.array(sure(region.data).perspective_matrix)
    x, y, _, w = np.moveaxis(points @ matrix[:, :3].T + matrix[:, 3], -1, 0)
    w = np.where(w > 0, w, np.nan)
    return (1 + x / w) * region.width / 2 + 1j * (1 + y / w) * region.height / 2


def _main_region(area: Area) -> Region:
    return next(region for region in area.regions if region.type == "WINDOW")


def open_span(area: Area) -> tuple[float, float]:
    """The left and right ends, in pixels, of the part of a viewport that neither toolbar nor sidebar covers."""
    main = _main_region(area)
    left, right = 0, main.width
    for region in (region for region in area.regions if region.type in ("TOOLS", "UI") and region.width > 1):
        start = region.x - main.x
        if start + region.width / 2 < main.width / 2:
            left = max(left, start + region.width)
        else:
            right = min(right, start)
    return (left, right) if right - left > main.width / 5 else (0, main.width)


def corners_of(context: Context, objects: Iterable[Object]) -> Floats:
    """The corners of the objects' boxes, in the world, as they are now."""
    graph = context.evaluated_depsgraph_get()
    shown = [obj.evaluated_get(graph) for obj in objects]
    return np.concatenate([np.zeros((0, 3)), *(apply_matrix(np.array(o.matrix_world), _box_of(o)) for o in shown)])


def _box_of(shown: Object) -> Floats:
    if shown.type not in ("CURVE", "SURFACE"):
        return np.array(shown.bound_box)
    # Blender's own box for a curve stands off by the radius of its points, which is a whole unit.
    vertices = sure(shown.to_mesh()).vertices
    points = np.zeros((max(len(vertices), 1), 3), np.float32)
    vertices.foreach_get("co", points[: len(vertices)].ravel())
    shown.to_mesh_clear()
    return np.array(list(product(*zip(points.min(axis=0), points.max(axis=0), strict=True))), float)


def bring_into_view(context: Context, objects: Iterable[Object], facing: Floats | None = None) -> None:
    """Have the viewport show objects whole, clear of the sidebar, unless it does so already at a fair size.

    With a matrix `facing`, the view is turned square on to its XY plane. A camera's view is left alone.
    """
    area = context.area if context.area and context.area.type == "VIEW_3D" else None
    area = area or next((a for a in getattr(context.screen, "areas", ()) if a.type == "VIEW_3D"), None)
    if area is None or not len(points := corners_of(context, objects)) or not np.ptp(points, axis=0).any():
        return
    region = _main_region(area)
    view, (left, right) = sure(region.data), open_span(area)
    if view.view_perspective == "CAMERA" or (facing is None and _is_in_view(region, points, left, right)):
        return
    if facing is not None:
        view.view_rotation = Matrix(facing[:3, :3].tolist()).normalized().to_quaternion()
        view.view_perspective = "ORTHO"
    turn = np.array(view.view_rotation.to_matrix())
    low, high = (points @ turn).min(axis=0), (points @ turn).max(axis=0)
    per_pixel = max((high - low)[0] / (right - left), (high - low)[1] / region.height) / _FILLED
    lens = cast(SpaceView3D, area.spaces.active).lens
    distance = per_pixel * max(region.width, region.height) / 2 * lens / _HALF_SENSOR
    view.view_distance = distance + (high - low)[2] / 4 * (view.view_perspective == "PERSP")
    aside = (region.width - left - right) / 2 * per_pixel
    view.view_location = Vector(turn @ ((low + high) / 2 + np.array([aside, 0, 0])))
    view.update()


def _is_in_view(region: Region, points: Floats, left: float, right: float) -> bool:
    places = _projected(region, points)
    inside = (places.real > left) & (places.real < right) & (places.imag > 0) & (places.imag < region.height)
    return bool(inside.all() and max(np.ptp(places.real), np.ptp(places.imag)) > _SPECK * region.height)


def show(context: Context, objects: Sequence[Object]) -> None:
    """Bring into view what must stay where a file has put it. What a solid hides is drawn in front."""
    for obj in objects:
        obj.show_in_front |= top_of_solid(context, corners_of(context, [obj]).mean(axis=0)) is not None
    bring_into_view(context, objects)


def top_of_solid(context: Context, point: Floats) -> float | None:
    """The height at which a line up from a point leaves a solid that hides it; None if it lies in the open."""
    cast_ray = partial(sure(context.scene).ray_cast, context.evaluated_depsgraph_get(), point.tolist())
    above, below = (_Hit(*cast(tuple, cast_ray((0, 0, way)))) for way in (1, -1))
    if above.object is None or above.object != below.object or above.normal.z <= 0:
        return None
    is_live = above.object.data and above.object.data.is_property_set("arabesque")
    return above.place.z if below.place.z < point[2] < above.place.z and not is_live else None
