"""Reading what an ornament repeats: curves, text, or another live ornament with all that it knows of itself."""

from collections.abc import Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import bpy
import numpy as np

from ...geometry.base.arrays import Floats
from ...geometry.base.errors import GeometryError
from ...geometry.curves import maps
from ...geometry.ornaments.repeat.tiles import Tile
from ...geometry.planar.copies import with_fills
from ...geometry.planar.drawing import Drawing
from ...geometry.planar.plane import flattened, plane_frame
from ..live.job import Build, placed_at
from ..live.moment import Moment
from ..live.ornament import Result, ornament_of
from ..live.results import shown_result
from ..rules import slots
from ..scene.reading import Placed, SceneDrawing, is_filled, read_drawing
from ..scene.state import Settings, data_of

_known: WeakKeyDictionary[Result, Tile] = WeakKeyDictionary()


def read_tile(job: Build, owner: Settings, name: str, what: str) -> Tile | None:
    """What a slot holds, in its own plane; None if it is empty. Moving it changes nothing, and turning it does."""
    if (block := slots.held(owner, name)) is None:
        return None
    if isinstance(block, bpy.types.Object):
        matrix = job.moment.carried(job.required(block, what))
        matrix[:3, 3] = 0
        if tile := live_tile(block, job.moment, matrix):
            return tile
        placed = [placed_at(job.moment, block, matrix)]
    else:
        placed = [placed_at(job.moment, obj) for obj in slots.objects_of(block) if obj.data != job.data]
    drawing = painted(read_drawing(placed, f"The drawing “{block.name}”"), placed)
    if not len(drawing):
        raise GeometryError(f"“{block.name}” has no lines: choose curves, text, loose edges or a flat live ornament")
    return Tile(drawing)


def live_tile(obj: bpy.types.Object, moment: Moment, matrix: Floats | None = None) -> Tile | None:
    """A live object's own tile, if its kind has one. One that does not continue itself is seen under the matrix."""
    data = data_of(obj)
    if not data or not (ornament := ornament_of(data)) or not ornament.tile:
        return None
    if (result := shown_result(job := Build(data, moment))) is None:
        return None
    if result not in _known:
        _known[result] = ornament.tile(result)
    tile = _known[result]
    if tile.pitch or matrix is None:
        return tile
    corners = np.vstack([np.zeros(3), (matrix @ job.placement.matrix @ result.frame)[:3, :2].T])
    origin, x, y = flattened(corners, plane_frame(corners, f"“{obj.name}”")) @ [1, 1j]
    return replace(tile, placings=maps.composed(maps.from_axes(0, x - origin, y - origin), tile.placings))


def painted(read: SceneDrawing, placed: Sequence[Placed]) -> Drawing:
    """The drawing, with the closed splines filled that Blender shows filled."""
    filled = np.array([is_filled(item.object) for item in placed], bool)
    return with_fills(read.drawing, filled[read.sources[:, 0]], read.sources[:, 0]) if filled.any() else read.drawing
