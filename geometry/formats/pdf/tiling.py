"""Spreading a sheet over pages that overlap, with the marks by which they are trimmed, lined up and checked."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, Ints
from ...base.limits import MAX_PAGES, check_limit
from ...parameters.files import PAGE_SIZES, PageParameters
from ...planar.drawing import Drawing
from ..svg.writer import Sheet
from ..text import letter_for

_INK = "#1d6fb8"
# The strip under each page's window that holds its name and a ruler, and the ruler's length.
_FOOT, _RULER = 9.0, 100


@dataclass(frozen=True, eq=False)
class Tiling:
    """Pages of one `size`. Each shows a `window` of the sheet from its `corner` on; there are `counts` across and down.

    The sheet's middle is that of all the pages.
    """

    size: Floats
    corner: Floats
    window: Floats
    overlap: float
    counts: Ints
    extent: Floats

    @classmethod
    def of(cls, extent: Floats, chosen: PageParameters) -> "Tiling":
        """On upright pages, unless fewer will do on their sides."""
        margin, overlap, ways = chosen.page_margin, chosen.page_overlap, []
        for size in np.array([PAGE_SIZES[chosen.pages], PAGE_SIZES[chosen.pages][::-1]]):
            window = size - 2 * margin - [0, _FOOT]
            ways.append((size, window, np.maximum(np.ceil((extent - overlap) / (window - overlap) - 1e-9), 1)))
        size, window, counts = min(ways, key=lambda way: way[2].prod())
        check_limit(counts.prod(), MAX_PAGES, "pages", "use larger paper, or a smaller drawing")
        return cls(size, np.array([margin, margin + _FOOT]), window, overlap, counts.astype(np.int64), extent)

    def places(self) -> list[tuple[int, int]]:
        """The column and the row of each page, in the order in which one reads."""
        return [(column, row) for row in range(self.counts[1]) for column in range(self.counts[0])]

    def start(self, column: int, row: int) -> Floats:
        """The point of the sheet, from its lower left corner, that stands at the lower left of a page's window."""
        step = self.window - self.overlap
        return (self.extent - self.overlap - step * self.counts) / 2 + step * [column, self.counts[1] - 1 - row]

    def marks(self, column: int, row: int) -> Sheet:
        """A page's own marks. A seam runs along the middle of each overlap, with two targets that both pages show."""
        sheet, (across, down) = Sheet((0, 0), self.size), self.counts
        low, high = self.corner + self.overlap / 2, self.corner + self.window - self.overlap / 2
        (left, bottom), (right, top) = low, high
        sides = [(left, bottom, left, top), (right, bottom, right, top), (left, top, right, top), (*low, right, bottom)]
        seams = np.array(sides)[np.array([column > 0, column < across - 1, row > 0, row < down - 1])]
        if len(seams):
            sheet.stroke(Drawing.from_arrays(seams), _INK, 0.15, stroke_dasharray="3 2", stroke_linecap="butt")
            targets = np.concatenate([seams[:, :2] * share + seams[:, 2:] * (1 - share) for share in (0.15, 0.85)])
            arms = np.concatenate([np.hstack([targets - arm, targets + arm]) for arm in 4.5 * np.eye(2)])
            rings = np.hstack([targets, np.tile([3, 3, 0, 0, 2 * np.pi], (len(targets), 1))])
            sheet.stroke(Drawing.from_arrays(arms, rings), _INK, 0.15)
        x, y = self.corner[0] + 0.2, self.corner[1] - _FOOT + 1
        ticks = [(x + step, y, x + step, y + (1.5 if step % 50 else 2.5)) for step in range(0, _RULER + 1, 10)]
        sheet.stroke(Drawing.from_arrays([(x, y, x + _RULER, y), *ticks]), _INK, 0.15)
        sheet.text((x, y + 3.8), f"Print at 100%: this rule is {_RULER} mm. Trim along the dashes.", 2.6, _INK)
        name = f"{_name(column, row)} of {_name(across - 1, down - 1)}"
        sheet.text((self.corner[0] + self.window[0], y), name, 4.5, _INK, "end", font_weight="bold")
        return sheet


def _name(column: int, row: int) -> str:
    return f"{letter_for(column)}{row + 1}"
