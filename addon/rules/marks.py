"""Labelled points in a curve object: each is a spline of one point, whose material is its label."""

from typing import Any

import numpy as np

from ...geometry.arrays import Floats, Ints, apply_matrix
from ...geometry.drawing import Drawing
from ..materials import slot_for
from ..reading import mesh_arrays
from ..spline_writing import write_drawing
from ..splines import column


def mark_indices(obj: Any) -> Ints:
    """Which of an object's splines, or of a mesh's vertices, are marks."""
    if obj.type == "MESH":
        return np.flatnonzero(mesh_arrays(obj.data).lone)
    return np.flatnonzero(column(obj.data.splines, "point_count_u") == 1 if obj.type == "CURVE" else [])


def write_marked(data: Any, drawing: Drawing, matrix: Floats | None = None, keep: bool = False) -> None:
    """Like `write_drawing`, with a mark for each of the drawing's points."""
    had_slots = len(data.materials) > 0
    write_drawing(data, drawing, matrix, keep)
    slots = {index: slot_for(data, drawing.labels[index]) for index in np.unique(drawing.point_labels)}
    places = apply_matrix(np.eye(4) if matrix is None else matrix, np.pad(drawing.points, [(0, 0), (0, 1)]))
    for place, index in zip(places.tolist(), drawing.point_labels, strict=True):
        spline = data.splines.new("POLY")
        spline.points[0].co, spline.material_index = (*place, 1), slots[index]
    if not had_slots and not any(data.materials):
        data.materials.clear()
