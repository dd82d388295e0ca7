"""What the mouse points at in a 3D viewport."""

from typing import cast

import numpy as np
from bpy.types import Context, Event, SpaceView3D
from bpy_extras.view3d_utils import region_2d_to_origin_3d, region_2d_to_vector_3d

from ..addon.scene.narrowing import sure
from ..geometry.base.arrays import Floats, apply_matrix

# The sine of the angle below which a line of sight is taken to run along a line or a plane.
_EDGE_ON = 0.08
# The same for a click on a plane, which may be seen at a much flatter angle than one on which a handle is dragged.
_CLICK_EDGE_ON = 1e-3
# The sine of the angle above which the view looks down on the ground steeply enough to draw on it.
_GROUND_IN_VIEW = 0.3


def lines_of_sight(context: Context, event: Event, pixels: float = 0) -> list[Floats]:
    """Two rays as (origin, direction): through the mouse, and `pixels` to its right. Empty outside the view."""
    # The context's region is the sidebar, where the button was pressed.
    for region in sure(context.area).regions:
        x, y = event.mouse_x - region.x, event.mouse_y - region.y
        if region.type == "WINDOW" and 0 <= x < region.width and 0 <= y < region.height:
            aside = pixels * sure(context.preferences).system.ui_scale
            view, places = sure(region.data), [(x + step, y) for step in (0, aside)]
            origin_and_direction = region_2d_to_origin_3d, region_2d_to_vector_3d
            return [np.array([find(region, view, place) for find in origin_and_direction]) for place in places]
    return []


def point_on(context: Context, event: Event, frame: Floats) -> Floats | None:
    """Where in the world the mouse points at a frame's XY plane; None outside the view, or if that is seen edge on."""
    normal = np.cross(frame[:3, 0], frame[:3, 1])
    for origin, direction in lines_of_sight(context, event)[:1]:
        if abs(slope := direction @ normal) > _CLICK_EDGE_ON * np.linalg.norm(normal):
            return origin + direction * ((frame[:3, 3] - origin) @ normal) / slope
    return None


def point_near(context: Context, event: Event, space: Floats, point: Floats, axis: Floats | None) -> Floats | None:
    """Where the mouse points on the line through `point` along `axis`; with no axis, on the level plane through it.

    All are in the coordinates of `space`. The mouse may have left the view. A line that is seen end on gives None.
    """
    region, into = sure(context.region), np.linalg.pinv(space)
    place = event.mouse_x - region.x, event.mouse_y - region.y
    eye = apply_matrix(into, np.array(region_2d_to_origin_3d(region, sure(region.data), place)))
    sight = into[:3, :3] @ np.array(region_2d_to_vector_3d(region, sure(region.data), place))
    sight /= np.linalg.norm(sight)
    if axis is not None:
        across = axis - (axis @ sight) * sight
        is_seen = across @ across > _EDGE_ON**2 * (axis @ axis)
        return point + axis * ((eye - point) @ across) / (across @ across) if is_seen else None
    if abs(sight[2]) > _EDGE_ON:
        return eye + sight * (point - eye)[2] / sight[2]
    # Seen edge on, the plane is crossed far away or not at all, so the point moves sideways alone.
    return np.append((eye + sight * ((point - eye) @ sight))[:2], point[2])


def facing_plane(context: Context) -> Floats:
    """A frame at the 3D cursor: flat on the ground, or if that is seen nearly edge on, upright and facing the view."""
    view = cast(SpaceView3D, sure(context.area).spaces.active).region_3d
    x, y, z = np.abs(np.array(sure(view).view_matrix)[2, :3])
    frame = np.eye(4)[:, [0, 1, 2, 3] if z > _GROUND_IN_VIEW else [0, 2, 1, 3] if y > x else [1, 2, 0, 3]]
    frame[:3, 3] = sure(context.scene).cursor.location
    return frame
