"""Reading and writing many splines, against Blender's bare `foreach_get` and `foreach_set` loops."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import bpy
import numpy as np
from measuring import Ratio, seconds_in_turns

from arabesque.addon.live.job import placed_in_world
from arabesque.addon.scene.reading import read_drawing
from arabesque.addon.scene.spline_writing import write_drawing
from arabesque.geometry import Drawing


def _drawing(count: int) -> Drawing:
    """Loose segments and quarter circles, half of each."""
    random, half = np.random.default_rng(0), count // 2
    starts = random.uniform(0, 100, (2, half, 2))
    arcs = np.column_stack([starts[1], np.tile([1, 1, 0], (half, 1)), random.uniform(0, 6, half), np.full(half, 1.5)])
    return Drawing.from_arrays(np.hstack([starts[0], starts[0] + random.normal(size=(half, 2))]), arcs)


def _bare_read(data: Any) -> list[tuple[str, Any]]:
    rows = []
    for spline in data.splines:
        points = spline.points
        values = np.empty(4 * len(points), np.float32)
        points.foreach_get("co", values)
        rows.append((spline.type, values))
    return rows


def _bare_write(data: Any, rows: list[tuple[str, Any]]) -> None:
    data.splines.clear()
    for kind, values in rows:
        spline = data.splines.new(kind)
        spline.points.add(len(values) // 4 - 1)
        spline.points.foreach_set("co", values)
        if kind == "NURBS":
            spline.use_endpoint_u, spline.order_u = True, 3


def _works(count: int) -> list[Callable[[], object]]:
    """Our reading and writing, and then the bare ones."""
    obj = bpy.data.objects.new("Splines", bpy.data.curves.new("Splines", "CURVE"))
    write = partial(write_drawing, obj.data, _drawing(count))
    write()
    bare = partial(_bare_write, obj.data.copy(), _bare_read(obj.data))
    return [lambda: read_drawing(placed_in_world([obj])), write, partial(_bare_read, obj.data), bare]


def run() -> Iterator[Ratio]:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    small, large = _works(10_000), _works(100_000)
    for place, (verb, call) in enumerate((("Reading", "foreach_get"), ("Writing", "foreach_set"))):
        few, bare, many = seconds_in_turns(small[place], small[place + 2], large[place], repeats=9)
        yield Ratio(f"{verb} 10,000 splines", few, f"a bare `{call}` loop", bare, 3)
        yield Ratio(f"{verb} 100,000 splines", many, "10,000 splines", few, 13)
