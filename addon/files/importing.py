"""A file's drawing as curve objects, at its true size."""

from typing import Any

import numpy as np

from ...geometry.planar.drawing import Drawing
from ..scene.objects import new_object
from ..scene.spline_writing import as_float32, write_drawing
from ..scene.units import millimetres_per_unit


def add_drawing(context: Any, name: str, drawing: Drawing, scale: float = 1.0, centred: bool = False) -> Any:
    """One curve object for a drawing in millimetres: where the file has it, or `centred` on the 3D cursor."""
    factor = scale / millimetres_per_unit(context.scene)
    low, high = drawing.bounds()
    middle = (low + high) / 2
    # Blender's numbers have seven digits, which a site plan far from its origin would spend on the distance.
    anchor = middle if centred or np.abs(middle).max() > 100 * (high - low).max() else np.zeros(2)
    local, place = np.diag([factor, factor, factor, 1.0]), np.eye(4)
    local[:2, 3], place[:2, 3] = -factor * anchor, as_float32(factor * anchor)
    obj = new_object(context, name, "CURVE", None if centred else place)
    write_drawing(obj.data, drawing, local)
    return obj
