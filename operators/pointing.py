"""What the mouse points at in a 3D viewport."""

from typing import cast

import numpy as np
from bpy.types import Context, Event, SpaceView3D
from bpy_extras.view3d_utils import region_2d_to_origin_3d, region_2d_to_vector_3d

from ..addon.scene.narrowing import sure
from ..geometry.base.arrays import Floats


def lines_of_sight(context: Context, event: Event, pixels: float = 0) -> list[Floats]:
    """The origins and directions of those through the mouse and through a place beside it; none outside the view."""
    # The context's region is the sidebar, where the button was pressed.
    for region in sure(context.area).regions:
        x, y = event.mouse_x - region.x, event.mouse_y - region.y
        if region.type == "WINDOW" and 0 <= x < region.width and 0 <= y < region.height:
            aside = pixels * sure(context.preferences).system.ui_scale
            view, places = sure(region.data), [(x + step, y) for step in (0, aside)]
            casts = region_2d_to_origin_3d, region_2d_to_vector_3d
            return [np.array([cast(region, view, place) for cast in casts]) for place in places]
    return []


def point_on(context: Context, event: Event, frame: Floats) -> Floats | None:
    """Where in the world the mouse points at a frame's XY plane; None outside the view, or if that is seen edge on."""
    normal = np.cross(frame[:3, 0], frame[:3, 1])
    for origin, direction in lines_of_sight(context, event)[:1]:
        if abs(slope := direction @ normal) > 1e-3 * np.linalg.norm(normal):
            return origin + direction * ((frame[:3, 3] - origin) @ normal) / slope
    return None


def facing_plane(context: Context) -> Floats:
    """A frame at the 3D cursor: flat on the ground, or if that is seen nearly edge on, upright and facing the view."""
    view = cast(SpaceView3D, sure(context.area).spaces.active).region_3d
    x, y, z = np.abs(np.array(sure(view).view_matrix)[2, :3])
    frame = np.eye(4)[:, [0, 1, 2, 3] if z > 0.3 else [0, 2, 1, 3] if y > x else [1, 2, 0, 3]]
    frame[:3, 3] = sure(context.scene).cursor.location
    return frame
