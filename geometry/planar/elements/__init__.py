"""The kinds of element, behind one interface. A new kind is one module here, and entries in these two tables."""

from collections.abc import Callable

from ...base.arrays import Bools, Complexes, Floats
from ..conic_meetings import conic_conic, ellipse_conic, line_conic
from ..intersections import ellipse_ellipse, line_ellipse, line_line
from .arcs import Arcs
from .interface import ALL, FAR_END, Elements, Foot
from .open_conics import OpenConics
from .points import Points
from .segments import Segments

__all__ = ["ALL", "FAR_END", "KINDS", "MEETINGS", "Arcs", "Elements", "Foot", "OpenConics", "Points", "Segments"]

KINDS: tuple[type[Elements], ...] = (Segments, Arcs, Points)
"""The kinds that a shape holds apart. Its parabolas and hyperbolas are among its free curves."""

MEETINGS: dict[tuple[type[Elements], type[Elements]], Callable[[Floats, Floats, Floats], tuple[Complexes, Bools]]] = {
    (Segments, Segments): lambda first, second, _slack: line_line(first, second),
    (Segments, Arcs): line_ellipse,
    (Arcs, Arcs): ellipse_ellipse,
    (Segments, OpenConics): line_conic,
    (Arcs, OpenConics): ellipse_conic,
    (OpenConics, OpenConics): conic_conic,
}
"""For two kinds, where their carriers meet, given the rows of both and the slack. See `intersections`."""
