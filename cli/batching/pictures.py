"""A variant's picture: SVG markup that fills a square of `SIDE` millimetres round the origin."""

import base64
import re
from pathlib import Path

import numpy as np

from ...geometry.base.arrays import Floats
from ...geometry.base.limits import MAX_PICTURE_ELEMENTS, check_limit
from ...geometry.formats import read_bytes, read_drawing
from ...geometry.formats.marks import Markup
from ...geometry.formats.svg.writer import Sheet
from ...geometry.planar.drawing import Drawing
from .shading import shaded_png

SIDE = 50.0
INK = "#17565f"
_PIXELS = 320
# Binary STL: a header and a count, then for each triangle a normal, three corners and two spare bytes.
_STL_HEADER_BYTES = 84
_STL_CORNERS = np.dtype({"names": ["corners"], "formats": ["(3,3)<f4"], "offsets": [12], "itemsize": 50})


class Collage(Sheet):
    """A sheet that gives its content as markup, and takes that of others."""

    def markup(self) -> str:
        """What was drawn, to a thousandth of a millimetre."""
        return re.sub(r"(\.\d{3})\d+", r"\1", "".join(self.elements()))

    def paste(self, markup: str, at: Floats) -> None:
        """Add markup with its origin at a point."""
        self.marks.append(Markup(f'<g transform="translate({at[0]:g} {-at[1]:g})">{markup}</g>'))


def picture_of(path: Path, command: str) -> tuple[str, str]:
    """The picture of a file that a command wrote, and its size in words. One that is too large is refused."""
    if path.suffix == ".stl":
        facets = np.frombuffer(read_bytes(path), _STL_CORNERS, offset=_STL_HEADER_BYTES)
        triangles = facets["corners"].astype(np.float64)
        return _image(shaded_png(triangles, _PIXELS)), _size(np.ptp(triangles, axis=(0, 1)))
    drawing = read_drawing(path, unit="mm")
    check_limit(len(drawing), MAX_PICTURE_ELEMENTS, "elements", "open the file itself")
    low, high = drawing.bounds()
    scale = SIDE / ((high - low).max() or 1)
    x, y = -scale * (low + high) / 2
    return _drawn(drawing.transformed([[scale, 0, x], [0, scale, y], [0, 0, 1]]), command), _size(high - low)


def _drawn(drawing: Drawing, command: str) -> str:
    sheet, closed = Collage((0, 0), (SIDE, SIDE)), drawing.joined().closed.all()
    if closed and command in ("scroll", "fretwork"):
        sheet.fill(drawing, INK, "evenodd", 0.01)
        return sheet.markup()
    if closed and command != "apply":
        sheet.fill(drawing, "#d5e9e3", "evenodd", 0.01)
    # The lines cover about 15% of the square, so a dense drawing gets thinner ones.
    width = float(np.clip(0.15 * SIDE**2 / (drawing.length() or 1), 0.04, 0.35))
    sheet.stroke(drawing, None if any(label.color for label in drawing.labels) else INK, width, 0.01)
    return sheet.markup()


def _image(png: bytes) -> str:
    box = f'x="{-SIDE / 2:g}" y="{-SIDE / 2:g}" width="{SIDE:g}" height="{SIDE:g}"'
    address = "data:image/png;base64," + base64.b64encode(png).decode()
    return f'<image {box} xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href="{address}"/>'


def _size(extent: Floats) -> str:
    factor, unit = (1000, "m") if extent.max() >= 2000 else (1, "mm")
    return " × ".join(f"{length:.0f}" if length >= 100 else f"{length:.3g}" for length in extent / factor) + f" {unit}"
