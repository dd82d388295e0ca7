"""What the mouse points at in a 3D viewport."""

import numpy as np
from bpy.types import Context, Event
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
