"""A cache for small curves that are read again and again, as a grammar reads the sides of its rules."""

from collections.abc import Hashable, Sequence

import numpy as np
from bpy.types import Curve

from ...geometry.base.arrays import Floats
from .materials import label_of
from .reading import Placed, SceneDrawing, read_drawing
from .splines import column

_MOST_SPLINES = 500
_MOST_REMEMBERED = 256
_SPLINE_NUMBERS = ("point_count_u", "point_count_v", "order_u", "material_index")
_SPLINE_FLAGS = ("use_cyclic_u", "use_endpoint_u", "use_bezier_u")
_drawings: dict[Hashable, SceneDrawing] = {}


def recalled_drawing(placed: Sequence[Placed], what: str, guide: Floats | None = None) -> SceneDrawing:
    """As `read_drawing`. Curves that hold what they held at an earlier reading give the same drawing again."""
    if not all(map(_is_small_and_plain, placed)):
        return read_drawing(placed, what, guide)
    key = (*map(_content, placed), None if guide is None else guide.tobytes())
    read = _drawings[key] = _drawings.pop(key) if key in _drawings else read_drawing(placed, what, guide)
    if len(_drawings) > _MOST_REMEMBERED:
        del _drawings[next(iter(_drawings))]
    return read


def _is_small_and_plain(placed: Placed) -> bool:
    return placed.object.type == "CURVE" and placed.exact is None and len(placed.data.splines) <= _MOST_SPLINES


def _content(placed: Placed) -> Hashable:
    """All that the reading of a curve depends on. Its identity stands for the knots that Python cannot see."""
    curve: Curve = placed.data
    splines = list(curve.splines)
    arrays = [placed.matrix, *(column(curve.splines, name) for name in _SPLINE_NUMBERS)]
    arrays += [column(curve.splines, name, bool) for name in _SPLINE_FLAGS]
    for spline in splines:
        if spline.type == "BEZIER":
            arrays += [column(spline.bezier_points, n, np.float32, 3) for n in ("co", "handle_left", "handle_right")]
        else:
            arrays.append(column(spline.points, "co", np.float32, 4))
    labels = tuple(label_of(slot.material) for slot in placed.object.material_slots)
    kinds = tuple(spline.type for spline in splines)
    return placed.object.data.session_uid, labels, kinds, b"".join(array.tobytes() for array in arrays)
