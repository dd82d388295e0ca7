"""The kinds of element, behind one interface. A new kind is one module here, and entries in these two tables."""

from collections.abc import Callable

from ...base.arrays import Bools, Complexes, Floats
from ..intersections import ellipse_ellipse, line_ellipse, line_line
from .arcs import Arcs
from .interface import ALL, FAR_END, Elements, Foot
from .points import Points
from .segments import Segments

__all__ = ["ALL", "FAR_END", "KINDS", "MEETINGS", "Arcs", "Elements", "Foot", "Points", "Segments"]

KINDS: tuple[type[Elements], ...] = (Segments, Arcs, Points)

MEETINGS: dict[tuple[type[Elements], type[Elements]], Callable[[Floats, Floats, Floats], tuple[Complexes, Bools]]] = {
    (Segments, Segments): lambda first, second, _slack: line_line(first, second),
    (Segments, Arcs): line_ellipse,
    (Arcs, Arcs): ellipse_ellipse,
}
"""For two kinds, where their carriers meet, given the rows of both and the slack. See `intersections`."""
