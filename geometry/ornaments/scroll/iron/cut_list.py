"""What the workshop needs: a numbered list of the bars, and a drawing at true size that shows which is which."""

from typing import NamedTuple

import numpy as np

from ....base.arrays import Complexes, to_points
from ....base.errors import GeometryError
from ....base.limits import MAX_LISTED_BARS, check_limit
from ....formats import SHEETS, check_pages, checked_suffix, write_sheet
from ....formats.files import FilePath, write_whole
from ....formats.svg.writer import Sheet
from ....parameters.files import PageParameters
from ....planar.drawing import Drawing
from ..design import Scroll
from .bars import bar_depth

_INK, _IRON, _RED = "#202020", "#c9c9c9", "#a8321f"
_HEADER = "bar,length_mm,section,width_mm,tip_width_mm,depth_mm,same_as,from_bar,at_mm"
# The width of one column of the list, in heights of its letters.
_COLUMN = 27


class Bar(NamedTuple):
    """One stroke, measured along its centre line. Bars are numbered from 1.

    `same_as` is the first of its copies under the symmetry. A branch leaves the bar `stem` at the distance `fork`
    along it; other bars have the stem 0.
    """

    number: int
    length: float
    section: str
    width: float
    tip_width: float
    depth: float
    same_as: int
    stem: int
    fork: float


def cut_list(scroll: Scroll, section: Complexes | None = None) -> list[Bar]:
    """A bar for each stroke. They have the scroll's own section, unless another is given."""
    strokes, taper, name = scroll.strokes, scroll.taper, scroll.parameters.section if section is None else "custom"
    every, depth = np.arange(len(strokes)), bar_depth(scroll, section)
    depths = np.full(len(every), depth) if name == "flat" else depth * taper.widths / scroll.width
    twins = every % max(len(every) // scroll.copies, 1)
    sizes = taper.widths, taper.at(every, strokes.lengths), depths, twins + 1, strokes.stems + 1, strokes.forks
    rows = zip(strokes.lengths.tolist(), *(column.tolist() for column in sizes), strict=True)
    return [Bar(number, length, name, *rest) for number, (length, *rest) in enumerate(rows, 1)]


def write_cut_list(
    path: FilePath, scroll: Scroll, pages: PageParameters | None = None, section: Complexes | None = None
) -> None:
    """Write the list as a CSV table, or with its drawing as SVG or PDF."""
    suffix = checked_suffix(path, (".csv", *SHEETS), "write a cut list to")
    check_pages(path, pages)
    if not (bars := cut_list(scroll, section)):
        raise GeometryError("There are no bars to list: let the scroll grow")
    if suffix == ".csv":
        write_whole(path, "\n".join([_HEADER, *map(_row, bars), ""]))
    else:
        check_limit(len(bars), MAX_LISTED_BARS, "bars to number", "write the list as CSV")
        write_sheet(path, _workshop_sheet(scroll, bars), pages)


def _row(bar: Bar) -> str:
    sizes = ",".join(f"{size:.2f}" for size in (bar.width, bar.tip_width, bar.depth))
    fork = f"{bar.stem},{bar.fork:.3f}" if bar.stem else ","
    return f"{bar.number},{bar.length:.3f},{bar.section},{sizes},{bar.same_as},{fork}"


def _workshop_sheet(scroll: Scroll, bars: list[Bar]) -> Sheet:
    """The bars with their numbers, above the list."""
    silhouette = scroll.outlines(scroll.width / 200)
    (low, high), lines = silhouette.bounds(), _lines(scroll, bars)
    width, height = high - low
    size = max(min(silhouette.size() / 150, width / _COLUMN), 2.5)
    depth = -(-len(lines) // max(int(width / (_COLUMN * size)), 1))
    sheet = Sheet(
        low - size * np.array([1, 4.5 + 1.5 * depth]), np.maximum(high, low + size * np.array([_COLUMN, 0])) + size
    )
    sheet.title, sheet.background = "Cut list", "#ffffff"
    with sheet.layer("Bars"):
        sheet.fill(silhouette, _IRON)
        sheet.stroke(silhouette, _INK, 0.3)
    with sheet.layer("Centre lines"):
        sheet.stroke(scroll.strokes.drawing(), _RED, 0.2, scroll.width / 200)
    if len(collars := scroll.fittings[scroll.fittings.wraps > 0]):
        with sheet.layer("Collars"):
            sheet.stroke(collars.drawing(), _INK, 0.3)
    with sheet.layer("Numbers"):
        _draw_numbers(sheet, scroll, size)
    with sheet.layer("Cut list"):
        title = f"Cut list: {width:,.1f} × {height:,.1f} mm, at full size"
        sheet.text(low - [0, 2.5 * size], title, 1.1 * size, _INK, font_weight="bold")
        for place, line in enumerate(lines):
            column, row = divmod(place, depth)
            sheet.text(low + size * np.array([_COLUMN * column, -4.5 - 1.5 * row]), line, size, _INK)
    return sheet


def _lines(scroll: Scroll, bars: list[Bar]) -> list[str]:
    lines = []
    for bar in bars:
        stock = f"{bar.width:.3g}" + f" × {bar.depth:.3g}" * (bar.section in ("flat", "custom"))
        more = f", to {bar.tip_width:.3g}" * (bar.tip_width < 0.99 * bar.width)
        more += f", as {bar.same_as}" * (bar.same_as != bar.number)
        lines.append(f"{bar.number}:  {bar.length:,.1f} mm of {bar.section} {stock}{more}")
    lines.append(f"All bars: {sum(bar.length for bar in bars):,.1f} mm")
    if collars := np.count_nonzero(scroll.fittings.wraps):
        lines.append(f"Collars: {collars}")
    if scroll.frame:
        lines.append(f"Frame: {scroll.frame.length() / 2:,.1f} mm, {scroll.parameters.frame:.3g} wide")
    return lines


def _draw_numbers(sheet: Sheet, scroll: Scroll, size: float) -> None:
    """A disc on each bar, at the place that is clearest of the other bars and of the discs so far."""
    strokes, shares = scroll.strokes, np.linspace(0.15, 0.85, 15)
    which = np.repeat(np.arange(len(strokes)), len(shares))
    choices = strokes.at(which, np.outer(strokes.lengths, shares).ravel())[0].reshape(-1, len(shares))
    owners, distances = strokes.samples(strokes.lengths.sum() / 10_000, "use fewer circles")
    ink, places = strokes.at(owners, distances)[0], np.zeros(0, complex)
    ink, owners = np.append(ink, scroll.fittings.starts), np.append(owners, np.full(len(scroll.fittings), -1))
    for stroke, row in enumerate(choices):
        others = np.append(ink[(owners != stroke) & (np.abs(ink - row[7]) < strokes.lengths[stroke])], places)
        clearance = np.abs(row[:, None] - others).min(axis=1, initial=5 * size)
        places = np.append(places, row[np.argmax(clearance - size * np.abs(shares - 0.5))])
    radius = size * (0.65 + 0.2 * len(str(len(places))))
    sheet.dots(to_points(places), radius, "#ffffff")
    rings = np.hstack([to_points(places), np.tile([radius, radius, 0, 0, 2 * np.pi], (len(places), 1))])
    sheet.stroke(Drawing.from_arrays(arcs=rings), _RED, size / 14)
    for number, place in enumerate(places.tolist(), 1):
        sheet.text((place.real, place.imag - 0.36 * size), str(number), size, _RED, "middle", font_weight="bold")
