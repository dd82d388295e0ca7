"""An Excel workbook (.xlsx) as rows of cells, like those of a text table."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from itertools import islice
from typing import TYPE_CHECKING

from ..base.errors import GeometryError
from ..base.libraries import library
from ..base.limits import MAX_FILE_BYTES, MAX_PINS, check_limit
from ..base.notes import note
from .cells import Row, split_rows
from .quantities import is_number, unit_size

if TYPE_CHECKING:
    from openpyxl import Workbook

_MOST_COLUMNS = 1_000
_SPARE_ROWS = 50_000
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


def is_workbook(data: bytes) -> bool:
    """Whether a file's bytes are a zip archive, as a workbook is."""
    return data.startswith(b"PK\x03\x04")


def workbook_rows(data: bytes, name: str) -> tuple[list[Row], str]:
    """As `split_rows`, for the first visible sheet that has numbers. `name` is the file's, for a remark."""
    openpyxl = library("openpyxl", "Reading a workbook")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            if "xl/workbook.xml" not in archive.namelist():
                raise GeometryError(
                    "this is neither a text table nor an Excel workbook: save the sheet as .xlsx or CSV"
                )
            check_limit(
                sum(part.file_size for part in archive.filelist), 3 * MAX_FILE_BYTES, "bytes", "split the table"
            )
            with closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as book:
                title = _chosen_sheet(book, name)
                rows = list(_rows(book, title))
            if any(_FORMULA.search(archive.read(part)) for part in archive.namelist() if "worksheets/" in part):
                with closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True)) as book:
                    _check_formulas(dict(rows), list(_rows(book, title)))
    except (GeometryError, MemoryError):
        raise
    except Exception as error:
        raise GeometryError("the workbook is damaged: save the sheet as CSV, or as .xlsx again") from error
    margin = min((next(k for k, cell in enumerate(cells) if cell) for _, cells in rows), default=0)
    rows = [(line, cells[margin:]) for line, cells in rows]
    if rows and all(len(cells) == 1 for _, cells in rows):
        # A text table that was opened with the wrong separator stands whole in one column.
        cells = dict(rows)
        return split_rows("\n".join("".join(cells.get(line, ())) for line in range(1, rows[-1][0] + 1)))
    return rows, "\t"


def _chosen_sheet(book: "Workbook", name: str) -> str:
    shown = [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible"]
    tops = {title: [cells for _, cells in islice(_rows(book, title), 200)] for title in shown}
    filled = [title for title in shown if tops[title]]
    numeric = [title for title in filled if sum(is_number(cell) for cells in tops[title] for cell in cells) > 2]
    title = (numeric or filled or shown)[0]
    if others := [other for other in filled if other != title]:
        note(f"{name}: sheet {title!r} is read, not {', '.join(map(repr, others[:5]))}. For another, move it first")
    return str(title)


def _rows(book: "Workbook", title: str) -> Iterator[Row]:
    sheet = book[title]
    # Some programs state a wrong extent.
    sheet.reset_dimensions()
    for line, row in enumerate(sheet.iter_rows(), 1):
        check_limit(line, MAX_PINS + _SPARE_ROWS, "rows", "use a shorter table")
        cells = ["" if cell.value is None else _text(cell.value, cell.number_format) for cell in row[:_MOST_COLUMNS]]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield line, cells


def _text(value: object, style: str) -> str:
    """A cell as text that can be read in one way only. A unit that its format shows comes with it."""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    text = repr(int(value) if value == int(value) and abs(value) < 1e15 else value)
    # A fourth decimal keeps 1.234 from being read as 1234.
    text += "0" * (len(text.partition(".")[2]) == 3)
    shown = re.sub(r'\[[^]]*]|_.|[\\"]', "", style.partition(";")[0]).lstrip("#0?.,- ").strip()
    return f"{text} {shown}" if unit_size(shown) else text


def _check_formulas(values: dict[int, list[str]], typed: list[Row]) -> None:
    """Programs other than spreadsheets save formulas without their results, which would pass for empty cells."""
    for line, cells in typed:
        for column, cell in enumerate(cells):
            if cell.startswith("=") and '""' not in cell and not "".join(values.get(line, [])[column : column + 1]):
                raise GeometryError(
                    f"row {line} has the formula {cell[:40]!r} and not its result: open the workbook in a "
                    "spreadsheet program, and save it again"
                )
