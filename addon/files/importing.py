"""A file's drawing as curve objects, at its true size."""

from pathlib import Path
from typing import Any

import numpy as np

from ...geometry import formats
from ...geometry.base.errors import GeometryError
from ...geometry.base.notes import collected_notes, note
from ...geometry.planar.drawing import Drawing
from ...geometry.planar.shown import as_shown, filled_outlines, fills_alike
from ..scene.objects import new_object
from ..scene.spline_writing import as_float32, write_drawing
from ..scene.units import millimetres_per_unit

# A drawing that lies more than this many times its own size from the origin gets an origin of its own.
_FAR_AWAY = 100


def to_import(path: Path, filled: bool) -> Drawing:
    """A file's lines, fit for Blender's fill as far as they can be; or the outlines of what it has `filled`."""
    drawing = formats.read_drawing(path, needed=True)
    with collected_notes() as remarks:
        try:
            result = filled_outlines(drawing, needed=True) if filled else as_shown(drawing)
        except GeometryError as error:
            raise GeometryError(f"{path}: {error}") from None
    if not filled and not fills_alike(drawing, result):
        remarks.append(
            "its shapes overlap or nest in a way that Blender's fill does not follow. To fill, import as Filled"
        )
    for text in remarks:
        note(f"{path.name}: {text}")
    return result


def add_drawing(
    context: Any, name: str, drawing: Drawing, scale: float = 1.0, centred: bool = False, filled: bool = False
) -> Any:
    """One curve object for a drawing in millimetres: where the file has it, or `centred` on the 3D cursor."""
    factor = scale / millimetres_per_unit(context.scene)
    low, high = drawing.bounds()
    middle = (low + high) / 2
    # Blender's numbers have seven digits, which a site plan far from its origin would spend on the distance.
    anchor = middle if centred or np.abs(middle).max() > _FAR_AWAY * (high - low).max() else np.zeros(2)
    local, place = np.diag([factor, factor, factor, 1.0]), np.eye(4)
    local[:2, 3], place[:2, 3] = -factor * anchor, as_float32(factor * anchor)
    obj = new_object(context, name, "CURVE", None if centred else place)
    write_drawing(obj.data, drawing, local)
    if filled:
        obj.data.dimensions, obj.data.fill_mode = "2D", "BOTH"
    return obj
