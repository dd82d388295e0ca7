"""The stake-out plan: beds at a round scale on a sheet to print, with numbered pins, dimensions and a table."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...base.arrays import Floats, to_points
from ...base.errors import GeometryError
from ...formats import SHEETS, checked_suffix, write_sheet
from ...formats.files import FilePath
from ...formats.svg.writer import Sheet
from ...formats.text import letter_for, one_line
from ...parameters.gardener import PlanParameters
from ...planar.drawing import Drawing
from .bed import Bed
from .lettering import FAINT, GREEN, INK, LETTER_WIDTH, RED, fitted_text, rule, text
from .page import COLUMN_WIDTH, MARGIN, PADDING, ROW_HEIGHT, TITLE_HEIGHT, Page, fitted_page, round_step
from .schedule import Row, Unit, bed_rows, stakes_of
from .site import Site

# The left edge of the first cell of a row, and the right edges of the others.
_TABS = (PADDING + 1, 32.5, 52.0, 68.0, COLUMN_WIDTH - PADDING - 1)


def stakeout_plan(
    beds: Bed | Iterable[Bed], drawings: Iterable[Drawing] = (), parameters: PlanParameters | None = None
) -> str:
    """The SVG text of a plan of beds, and of further `drawings` that share their coordinates, all in millimetres."""
    return plan_sheet(beds, drawings, parameters).svg()


def plan_sheet(beds: Bed | Iterable[Bed], drawings: Iterable[Drawing], parameters: PlanParameters | None) -> Sheet:
    """The plan, ready to be written."""
    beds, drawings = [beds] if isinstance(beds, Bed) else list(beds), list(drawings)
    parameters = parameters or PlanParameters()
    if not beds:
        raise GeometryError("There is no bed to plan: give at least one")
    shown = [*(bed.rings[-1].drawing() for bed in beds), *(d for d in drawings if len(d) + len(d.points))]
    corners = np.concatenate([drawing.bounds() for drawing in shown])
    box = np.array([corners.min(axis=0), corners.max(axis=0)])
    extent = np.maximum(box[1] - box[0], 1e-9)
    unit, stakes = Unit.suiting(extent.max()), stakes_of(beds)
    letters = [letter_for(k) if len(beds) > 1 else "" for k in range(len(beds))]
    rows = []
    for bed, letter, group in zip(beds, letters, stakes, strict=True):
        rows += bed_rows(bed, " · ".join(filter(None, [letter, one_line(bed.name)])) or "Bed", group, unit)
    page = fitted_page(extent, rows, parameters)
    sheet = Sheet((0, 0), page.size, parameters.title, "#ffffff")
    Site(sheet, page, box, unit).draw(beds, letters, stakes, drawings)
    with sheet.layer("Table"):
        for number, column in enumerate(page.columns):
            _draw_column(sheet, page.table + np.array([number * COLUMN_WIDTH, -PADDING]), column)
    with sheet.layer("Title"):
        _draw_frame(sheet, page)
        _draw_title(sheet, page, one_line(parameters.title), unit)
    return sheet


def write_plan(
    path: FilePath,
    beds: Bed | Iterable[Bed],
    drawings: Iterable[Drawing] = (),
    parameters: PlanParameters | None = None,
) -> None:
    """Write `stakeout_plan` to an SVG or PDF file."""
    check_plan_path(path)
    write_sheet(path, plan_sheet(beds, drawings, parameters))


def check_plan_path(path: FilePath) -> None:
    """Refuse a name that is not that of an SVG or PDF file."""
    checked_suffix(path, SHEETS, "write a plan to")


def _draw_column(sheet: Sheet, corner: Floats, rows: Sequence[Row]) -> None:
    left, right = corner[0] + PADDING, corner[0] + COLUMN_WIDTH - PADDING
    for number, (style, cells) in enumerate(rows, 1):
        y = corner[1] - number * ROW_HEIGHT
        if style == "title":
            fitted_text(sheet, (left, y + 1.4), cells[0], 3.6, right - left - 28, GREEN, font_weight="bold")
            text(sheet, (right - 1, y + 1.4), cells[1], 2.6, anchor="end")
            continue
        if style == "heads":
            middle = y + ROW_HEIGHT / 2
            rule(sheet, [(left, middle, right, middle)], "#e4eddb", ROW_HEIGHT, stroke_linecap="butt")
        elif len(cells) > 1:
            rule(sheet, [(left, y, right, y)], "#d5d8d2", 0.1)
        ink, weight = FAINT if style == "faint" else INK, "bold" if style == "heads" else "normal"
        for place, cell in enumerate(cells):
            room = _TABS[place] - _TABS[place - 1] - 0.5 if place > 1 else 19 if len(cells) > 1 else right - left
            at, anchor = (corner[0] + _TABS[place], y + 1.3), "end" if place else "start"
            size = min(2.6, room / (LETTER_WIDTH * len(cell)))
            text(sheet, at, cell, size, ink, anchor, font_weight=weight)


def _draw_frame(sheet: Sheet, page: Page) -> None:
    (right, top), base = page.size - MARGIN, MARGIN + TITLE_HEIGHT
    corners = np.array([(MARGIN, MARGIN), (right, MARGIN), (right, top), (MARGIN, top)])
    rule(sheet, np.hstack([corners, np.roll(corners, -1, axis=0)]), INK, 0.5)
    x, y = page.table
    rule(sheet, [(MARGIN, base, right, base), (x, y, x, base) if x > MARGIN else (x, y, right, y)], INK, 0.25)


def _draw_title(sheet: Sheet, page: Page, title: str, unit: Unit) -> None:
    left, split = MARGIN + PADDING, page.size[0] - MARGIN - COLUMN_WIDTH
    rule(sheet, [(split, MARGIN, split, MARGIN + TITLE_HEIGHT)], INK, 0.25)
    fitted_text(sheet, (left, MARGIN + 12), title, 6, split - left - PADDING, INK, font_weight="bold")
    words = {"m": "metres", "mm": "millimetres"}[unit.name]
    text(sheet, (left, MARGIN + 7.2), f"Lengths in {words}. Tie the string in a loop, and keep it taut.", 2.6)
    sheet.dots([(left + 0.9, MARGIN + 3.9)], 0.9, RED)
    text(sheet, (left + 3, MARGIN + 3), "holds the string", 2.6)
    sheet.dots([(left + 29, MARGIN + 3.9)], 0.75, "#ffffff", stroke=FAINT, stroke_width=0.3)
    text(sheet, (left + 31, MARGIN + 3), "does not bend it", 2.6)
    text(sheet, (split + PADDING, MARGIN + 13), f"Scale {page.ratio}", 4.2, font_weight="bold")
    at = (split + COLUMN_WIDTH - PADDING, MARGIN + 13)
    text(sheet, at, f"{page.paper.capitalize()}, printed at 100%", 2.6, anchor="end")
    _draw_scale_bar(sheet, complex(split + PADDING + 1, MARGIN + 8.5), page.scale, unit)


def _draw_scale_bar(sheet: Sheet, start: complex, scale: float, unit: Unit) -> None:
    step = round_step(10 * scale)
    count = int(72 * scale / step)
    marks = to_points(start + np.arange(count + 1) * step / scale)
    rule(sheet, [(*(marks[0] - (0.2, 0)), *(marks[-1] + np.array([0.2, 0])))], INK, 1.9, stroke_linecap="butt")
    rule(sheet, np.hstack([marks[:-1], marks[1:]])[1::2], "#ffffff", 1.5, stroke_linecap="butt")
    for number, (x, y) in enumerate(marks):
        figure = unit.brief(number * step) + (f" {unit.name}" if number == count else "")
        text(sheet, (x, y - 4.4), figure, 2.4, anchor="middle")
