"""Fitting a plan to paper: the sheet's size and turn, a round scale, and the place of the table. In millimetres."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...base.errors import GeometryError
from ...parameters.gardener import PAPERS, PlanParameters
from .schedule import Row, in_columns

MARGIN = 10.0
TITLE_HEIGHT = 20.0
COLUMN_WIDTH = 88.0
ROW_HEIGHT = 4.4
PADDING = 4.0
# Room round the drawing for the grid's figures and the dimension lines.
_SURROUND = 19.0
_SCALES = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 7.5, 10)
_REMEDY = "choose larger paper, or leave the paper and the scale to be chosen"


@dataclass(frozen=True, eq=False)
class Page:
    """A sheet of `size`, drawn at 1:`scale` between the corners of `view`; `table` is the top left of `columns`."""

    paper: str
    size: Floats
    scale: float
    view: Floats
    table: Floats
    columns: list[list[Row]]

    @property
    def ratio(self) -> str:
        """The scale as it is printed."""
        return f"1:{self.scale:.10g}" if self.scale >= 1 else f"{1 / self.scale:.10g}:1"


def fitted_page(extent: Floats, rows: Sequence[Row], parameters: PlanParameters) -> Page:
    """The page that shows a drawing of this width and height largest, along with the table."""
    papers = ["a4", "a3", "a2", "a1", "a0"] if parameters.paper == "auto" else [parameters.paper]
    cause = f"The table of {len(rows):,} rows does not fit on {papers[-1].capitalize()} paper: use fewer pins, or"
    for paper in papers:
        fits = [
            (float(np.max(extent / (view[1] - view[0] - 2 * _SURROUND))), size, view, table, columns)
            for size, view, table, columns in _arrangements(np.array(PAPERS[paper]), rows)
        ]
        if fits:
            least = min(fit[0] for fit in fits)
            scale = parameters.scale or round_scale(least)
            for need, size, view, table, columns in fits:
                if need <= scale * (1 + 1e-12):
                    return Page(paper, size, scale, view, table, columns)
            cause = (
                f"The plan does not fit on {paper.capitalize()} paper at 1:{parameters.scale:g}: "
                f"use 1:{round_scale(least):g}, or"
            )
    raise GeometryError(f"{cause} {_REMEDY}" if papers[-1] != "a0" else cause.removesuffix(", or"))


def round_scale(least: float) -> float:
    """The least N ≥ `least` for which 1:N, or its inverse, is a whole number found on scale rules."""
    if least <= 1:
        power = 10 ** np.floor(np.log10(1 / least))
        return float(1 / (power * max(step for step in (1, 2, 5) if step == 1 or step * power <= 1 / least)))
    power = 10 ** np.floor(np.log10(least))
    return float(min(n for n in np.multiply(_SCALES, power) if n >= least and n % 1 == 0))


def round_step(least: float) -> float:
    """The least of 1, 2 and 5 times a power of ten that is `least` or more."""
    power = 10 ** np.floor(np.log10(least))
    return float(min(n * power for n in (1, 2, 5, 10) if n * power >= least))


def _arrangements(upright: Floats, rows: Sequence[Row]) -> Iterator[tuple[Floats, Floats, Floats, list[list[Row]]]]:
    """Each way of putting the table beside or under the drawing that leaves the drawing about half the sheet."""
    for size in (upright[::-1], upright):
        low, high = np.array([MARGIN, MARGIN + TITLE_HEIGHT]), size - MARGIN
        width, height = high - low
        deepest = int((height - 2 * PADDING) / ROW_HEIGHT)
        if len(rows) > deepest * width / COLUMN_WIDTH:
            continue
        columns = in_columns(rows, deepest)
        split = high[0] - len(columns) * COLUMN_WIDTH
        if split - low[0] >= 0.5 * width:
            yield size, np.array([low, [split, high[1]]]), np.array([split, high[1]]), columns
        across = int(width / COLUMN_WIDTH)
        # A short table reads best unbroken.
        for depth in range(max(len(rows) // across, min(len(rows), 14)), deepest // 2 + 1):
            columns = in_columns(rows, depth)
            if len(columns) <= across:
                split = low[1] + max(map(len, columns)) * ROW_HEIGHT + 2 * PADDING
                yield size, np.array([[low[0], split], high]), np.array([low[0], split]), columns
                break
