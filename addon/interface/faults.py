"""Drawing the active ornament's marks over the 3D viewport: its faults, or a repeat's cell."""

from functools import lru_cache

import bpy
import gpu

from .. import live
from ..live.job import Build
from ..live.ornament import ornament_of
from ..scene.marks import unpacked_marks
from ..scene.state import data_of, settings_of_data, state_of
from .pens import Style, line_batch, pen

STYLES = {"loose": Style((1.0, 0.15, 0.1, 1.0), 3), "thin": Style((1.0, 0.62, 0.0, 1.0), 2.5)}
STYLES |= {"cell": Style((1.0, 1.0, 1.0, 0.8), 3), "mirror": Style((0.15, 0.7, 1.0, 0.9), 1.5)}
STYLES |= {"glide": Style((0.35, 0.9, 0.5, 0.7), 1.2), "centre": Style((1.0, 0.4, 0.8, 1.0), 2)}
_draw_handlers: list[object] = []


@lru_cache(4 * len(STYLES))
def _batch(text: str) -> gpu.types.GPUBatch:
    return line_batch(unpacked_marks(text))


def _draw() -> None:
    obj = bpy.context.active_object
    if not obj or not obj.visible_get():
        return
    if (data := data_of(obj)) and ornament_of(data):
        # The marks on the far side of a vase would only confuse.
        gpu.state.depth_test_set("LESS_EQUAL" if state_of(data).kind == "vase" else "NONE")
        _draw_marks(obj, live.figures(data).get("marks"))
        gpu.state.depth_test_set("NONE")
    # The cell shows while the motif is edited, too.
    for each in (data, *live.readers_of(obj)):
        if each and getattr(ornament_of(each), "name", "") == "repeat" and settings_of_data(each).show_cell:
            _draw_marks(obj if each == data else Build(each).owner, live.figures(each).get("guides"))


def _draw_marks(obj: bpy.types.Object | None, marks: dict[str, str] | None) -> None:
    if obj and marks:
        with pen(bpy.context) as draw, gpu.matrix.push_pop():  # type: ignore[attr-defined]
            gpu.matrix.multiply_matrix(obj.matrix_world)
            for name in filter(marks.get, marks):
                draw(_batch(marks[name]), STYLES[name])


def register() -> None:
    _draw_handlers.append(bpy.types.SpaceView3D.draw_handler_add(_draw, (), "WINDOW", "POST_VIEW"))


def unregister() -> None:
    bpy.types.SpaceView3D.draw_handler_remove(_draw_handlers.pop(), "WINDOW")
    _batch.cache_clear()
