"""What can be put on a sheet, whichever format it is then written in. Lengths are millimetres, and y is up."""

from collections.abc import Mapping
from typing import NamedTuple

from ..base.arrays import Floats
from ..planar.drawing import Drawing

BLACK = "#000000"
# SVG's presentation attributes, with "_" for "-".
Style = Mapping[str, str | float]


class Lines(NamedTuple):
    """Paths, and points as dots, in `color` or else in their own, and on their own `layers` if asked."""

    drawing: Drawing
    color: str | None
    width: float
    tolerance: float | None
    layers: bool
    style: Style


class Area(NamedTuple):
    """All of a drawing's paths, filled as one region by the `rule` "nonzero" or "evenodd"."""

    drawing: Drawing
    color: str
    rule: str
    tolerance: float | None
    style: Style


class Dots(NamedTuple):
    """Filled circles."""

    centres: Floats
    radius: float
    color: str
    style: Style


class Words(NamedTuple):
    """One line, whose baseline has its "start", "middle" or "end" at (x, y), and is turned about that by `degrees`."""

    x: float
    y: float
    text: str
    size: float
    color: str
    anchor: str
    degrees: float
    style: Style


class Markup(NamedTuple):
    """Text that SVG alone holds, such as the start of a layer."""

    text: str


Mark = Lines | Area | Dots | Words | Markup
