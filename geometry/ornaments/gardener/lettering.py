"""The plan's inks, lines and letters. Sizes are millimetres on paper."""

from typing import Any

import numpy as np

from ...base.arrays import Floats
from ...formats.svg.writer import Sheet
from ...planar.drawing import Drawing

INK, FAINT, GREEN, RED = "#23281f", "#6f756b", "#2f6130", "#a8321f"
_FONTS = "Helvetica, Arial, 'Liberation Sans', sans-serif"
# A generous mean width of a letter, as a share of its size: the reader's fonts cannot be measured.
LETTER_WIDTH = 0.6
# The smallest letters to which a line is shrunk before it is cut short.
_SMALLEST_SIZE = 2.6


def rule(sheet: Sheet, segments: Any, color: str, width: float, **style: Any) -> None:
    """Draw straight lines, each x0, y0, x1, y1."""
    if len(segments):
        sheet.stroke(Drawing.from_arrays(segments=segments), color, width, **style)


def text(sheet: Sheet, at: Any, words: str, size: float, color: str = INK, anchor: str = "start", **style: Any) -> None:
    """Write one line."""
    sheet.text(np.round(at, 3), words, round(size, 2), color, anchor, font_family=_FONTS, **style)


def fitted_text(sheet: Sheet, at: Any, words: str, size: float, room: float, color: str, **style: Any) -> None:
    """Write one line within a width: smaller if need be, and then cut short."""
    size = max(min(size, room / (LETTER_WIDTH * max(len(words), 1))), _SMALLEST_SIZE)
    most = round(room / (LETTER_WIDTH * size))
    text(sheet, at, words if len(words) <= most else words[: most - 1] + "…", size, color, **style)


def text_along(sheet: Sheet, centre: complex, direction: complex, words: str, size: float, color: str = INK) -> None:
    """Write one line, centred on a point and along a direction, so that it reads from the bottom or the right."""
    degrees = 90 - (90 - round(float(np.degrees(np.angle(direction))), 2)) % 180
    base = centre - 0.36j * size * np.exp(1j * np.radians(degrees))
    text(sheet, (base.real, base.imag), words, size, color, "middle", degrees=degrees)


class Crowd:
    """The discs of paper that marks and letters take up, so that further ones can keep clear of them."""

    def __init__(self) -> None:
        self._centres, self._radii = np.empty(0, complex), np.empty(0)

    def add(self, centres: Any, radius: float) -> None:
        """Reserve discs at complex centres."""
        self._centres = np.append(self._centres, centres)
        self._radii = np.append(self._radii, np.full(np.size(centres), radius))

    def overlaps(self, centres: Any, radius: float) -> Floats:
        """How deep a disc at each centre would cut into the reserved ones, summed."""
        return np.maximum(self._radii + radius - np.abs(np.subtract.outer(centres, self._centres)), 0).sum(axis=-1)

    def settle(self, choices: Any, radius: float) -> complex:
        """Reserve and return the first of the `choices` that is clear, or else the least crowded."""
        best = complex(choices[np.argmin(self.overlaps(choices, radius))])
        self.add(best, radius)
        return best
