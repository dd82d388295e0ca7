"""Drawing the marks of the active ornament's faults over the 3D viewport."""

from functools import lru_cache

import bpy
import gpu
from gpu_extras.batch import batch_for_shader

from .. import live
from ..live.marks import unpacked_marks
from ..live.ornament import ornament_of
from ..scene.state import data_of
from .pens import Style, line_shader, pen

STYLES = {"loose": Style((1.0, 0.15, 0.1, 1.0), 3), "thin": Style((1.0, 0.62, 0.0, 1.0), 2.5)}
_handles: list[object] = []


@lru_cache(len(STYLES))
def _batch(text: str) -> gpu.types.GPUBatch:
    return batch_for_shader(line_shader(), "LINES", {"pos": unpacked_marks(text).tolist()})


def _draw() -> None:
    obj = bpy.context.active_object
    if not (data := data_of(obj)) or not ornament_of(data) or not obj or not obj.visible_get():
        return
    if marks := live.figures(data).get("marks"):
        with pen(bpy.context) as draw, gpu.matrix.push_pop():  # type: ignore[attr-defined]
            gpu.matrix.multiply_matrix(obj.matrix_world)
            for name in filter(marks.get, marks):
                draw(_batch(marks[name]), STYLES[name])


def register() -> None:
    _handles.append(bpy.types.SpaceView3D.draw_handler_add(_draw, (), "WINDOW", "POST_VIEW"))


def unregister() -> None:
    bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")
    _batch.cache_clear()
