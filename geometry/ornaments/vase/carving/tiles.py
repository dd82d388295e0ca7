"""The built-in ornaments for bands, and telling a tile's regions from its lines."""

from dataclasses import replace
from functools import cache, lru_cache

import numpy as np

from ....base.arrays import to_points
from ....base.errors import GeometryError
from ....parameters.repeat import PRESETS, RepeatParameters
from ....parameters.scroll import STYLES
from ....planar.chaining import chained
from ....planar.copies import with_fills
from ....planar.drawing import Drawing
from ....planar.mending import mended
from ....planar.paths import FILLED, WHITE
from ....planar.regions.faces import Lines
from ....planar.regions.region import Region
from ....planar.shown import as_shown, filled_outlines
from ...repeat.design import make_repeat
from ...repeat.motifs import polyline
from ...repeat.tiles import Tile
from ...scroll.design import Scroll
from ...scroll.foliage.blades import blade
from ...scroll.presets import preset_circles

_REPEATS = PRESETS | {"greek_key": PRESETS["greek_key_frame"], "laurel": PRESETS["laurel_wreath"]}


@cache
def built_in_tile(name: str) -> Tile:
    """One of the `TILES`."""
    if name in _REPEATS:
        given: RepeatParameters = replace(_REPEATS[name], shape="plain", columns=1, rows=1)
        return make_repeat(given).tile
    if name == "vine":
        style = replace(STYLES["running_border"], endless=True, width=3.4, taper=0.45, turns=1.75)
        return Scroll.through(preset_circles("running_border", 2, True), style).tile()
    if name == "circle":
        return Tile(Drawing.from_arrays(arcs=[(0, 0, 1, 1, 0, 0, 2 * np.pi)]))
    if name == "star":
        corners = np.resize([1, 0.62], 16) * np.exp(1j * np.pi * np.arange(16) / 8)
        return Tile(polyline(np.append(corners, corners[0])))
    cubics = 1j * blade({"leaf": "laurel"}.get(name, name)).cubics
    return Tile(Drawing.from_arrays(cubics=to_points(cubics if name == "leaf" else -cubics)))


def as_tile(ornament: Tile | Drawing | Region | Lines) -> Tile:
    """What a user gives as a band's ornament."""
    if not isinstance(ornament, Tile | Drawing | Region | Lines):
        raise GeometryError(f"An ornament is a Drawing, a Shape or a Region, not {type(ornament).__name__}: make one")
    if isinstance(ornament, Tile):
        return ornament
    return Tile(ornament if isinstance(ornament, Drawing) else ornament.to_drawing())


@lru_cache(8)
def areas_and_lines(drawing: Drawing, fill: bool) -> tuple[Drawing, Drawing]:
    """The outlines of what a drawing fills, as one filled shape, and its other paths.

    With `fill`, a drawing that has no fills is taken to fill its closed paths.
    """
    drawing = as_shown(drawing) if drawing.has_fills else mended(chained(drawing), by_label=False)
    paths = drawing.joined()
    is_area = paths.closed & (paths.painted(FILLED | WHITE) if drawing.has_fills else fill)
    areas, lines = (drawing.of_paths(np.flatnonzero(wanted)) for wanted in (is_area, ~is_area))
    areas = with_fills(filled_outlines(areas, by_label=False)) if len(areas) else areas
    if not len(areas) and not lines.length():
        raise GeometryError("The ornament has no region and no line: draw some curves for it")
    return areas, replace(lines, paths=replace(lines.joined(), paints=None, shapes=None))
