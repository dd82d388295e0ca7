"""The regions that a pen of some width covers along curves."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ...base.arrays import Floats, Ints, finite_array
from ...base.errors import GeometryError
from ..drawing import Drawing
from .edges import Edges
from .loops import Loops
from .offsets import raw_stroke, raw_varying_stroke
from .region import Region
from .tracing import paths_of, tolerance_for

Widths = Callable[[Ints, Floats], Floats]
"""Gives the widths on some paths, at shares of their lengths from 0 to 1."""


def stroked(
    drawing: Drawing, width: ArrayLike | Widths, join: str = "round", cap: str = "round", tolerance: float | None = None
) -> Region:
    """What lies within half a width of the drawing's paths.

    `width` is a number, one for each element, or a function `width(paths, shares)` of arrays. `join` is "round",
    "miter" or "bevel", and `cap` is "round", "butt" or "square". Lines and circles under a constant width stay exact,
    and the rest is within `tolerance`, by default a millionth of the drawing's size.
    """
    if not isinstance(drawing, Drawing):
        raise GeometryError(f"A stroke is made along a Drawing, not {type(drawing).__name__}: use its to_drawing()")
    fineness = tolerance_for(drawing, tolerance)
    paths, numbers = paths_of(drawing, drawing.joined(), fineness / 2 if callable(width) else fineness)
    if callable(width):
        return Region.from_edges([_varying(paths, lambda k, t: width(numbers[k], t), join, cap, fineness / 2)])
    widths = finite_array(width, "The width")
    if widths.shape not in ((), (len(drawing),)):
        raise GeometryError(f"There are {widths.size:,} widths for {len(drawing):,} elements: give one for each")
    if (widths <= 0).any():
        raise GeometryError(f"The width must be positive, not {widths.min():g}")
    distances = np.broadcast_to(widths, len(drawing))[paths.edges.sources] / 2
    return Region.from_edges([raw_stroke(paths, distances, join, cap)])


def _varying(paths: Loops, widths: Widths, join: str, cap: str, tolerance: float) -> Edges:
    edges, owners = paths.edges, paths.owners
    before = np.cumsum(edges.lengths) - edges.lengths
    firsts, spans = (
        (before - before[paths.offsets[owners]]) / paths.lengths[owners],
        edges.lengths / paths.lengths[owners],
    )

    def half_widths(which: Ints, t: Floats) -> Floats:
        values = finite_array(widths(owners[which], np.clip(firsts[which] + t * spans[which], 0, 1)), "The widths")
        if values.shape not in ((), t.shape) or (values < 0).any():
            raise GeometryError("The width's function must give a width of 0 or more for each share that it is given")
        return values / 2 + 0 * t

    return raw_varying_stroke(paths, half_widths, join, cap, tolerance)
