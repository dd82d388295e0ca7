"""A table's header, and its columns as text, numbers and lengths."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..base.arrays import Floats
from ..base.errors import GeometryError
from ..base.limits import MAX_COORDINATE
from .cells import Row, split_rows
from .files import FilePath, decode, read_bytes
from .quantities import decimal_mark, is_number, quantity, unit_size
from .workbooks import is_workbook, workbook_rows

_HEADER_SEARCH_ROWS = 50
_MOST_COLUMNS = 1000
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
# Words that are dropped from a heading, so that "X coordinate" is "x".
_FILLERS = {"coordinate", "coord", "koordinate", "position", "pos", "value", "center", "centre", "location", "axis"}
_STATED_UNIT = re.compile(r"(?:\bunits?\b\W*|\bin\s+|[(\[])([a-zµ]+)(?=\s*(?:$|[)\],;.]))", re.IGNORECASE)
_TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum|summe|gesamt|totale|totaal|somme) ?:?", re.IGNORECASE)
_NOT_FINITE = re.compile(r"[-+]?(nan|inf|infinity)|#.*[!?]|#n/a|", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Table:
    """Named columns of text. `lines` holds each row's line in the file, and an absent cell is "".

    Names are in lower case with "_" between words, and without their units: "Wall Thickness (cm)" is
    "wall_thickness". `units` holds what the header gave in their place, and under "" what a title gave for all.
    """

    source: str
    columns: Mapping[str, list[str]]
    lines: list[int]
    units: Mapping[str, str]
    separator: str

    def __len__(self) -> int:
        return len(self.lines)

    def refusal(self, row: int, cause: str) -> GeometryError:
        """The error to raise about a row, which names the file and the line."""
        return GeometryError(f"{self.source}, line {self.lines[row]}: {cause}")

    def renamed(self, names: Mapping[str, str]) -> "Table":
        """Only the columns that are the values of `names`, under its keys."""
        units = {new: self.units[old] for new, old in {**names, "": ""}.items() if old in self.units}
        return replace(self, columns={new: self.columns[old] for new, old in names.items()}, units=units)

    def numbers(self, *names: str, blank: float | None = None) -> Floats:
        """The columns as (rows, len(names)) numbers. An empty cell is `blank`, or by default refused."""
        return self._values(names, [1.0] * len(names), blank)

    def lengths(self, *names: str, blank: float | None = None) -> Floats:
        """As `numbers`, in millimetres by the units of the cell, the header or the title."""
        sizes = []
        for name in names:
            unit = self.units.get(name, self.units.get("", ""))
            other = next((self.units[n] for n in names if unit_size(self.units.get(n, "mm")) != 1), "")
            if unit and not unit_size(unit):
                raise GeometryError(f"{self.source}: {name} is in {unit!r}: use mm, cm, m, in or ft")
            if not unit and unit_size(other):
                raise GeometryError(f"{self.source}: one column is in {other} and {name} has no unit: give it one")
            sizes.append(unit_size(unit) or 1.0)
        return self._values(names, sizes, blank)

    def _values(self, names: Sequence[str], sizes: list[float], blank: float | None) -> Floats:
        columns = [self.columns[name] for name in names]
        if (plain := _plain_numbers(columns, self.separator)) is not None:
            return plain * sizes
        mark = decimal_mark((text for column in columns for text in column), self.separator)
        values = np.empty((len(self), len(names)))
        for row, texts in enumerate(zip(*columns, strict=True)):
            for k, text in enumerate(texts):
                if not text and blank is not None:
                    values[row, k] = blank
                    continue
                try:
                    if not text:
                        raise GeometryError("is missing: fill it in, and separate the cells as in the other rows")
                    number, own = quantity(text, mark)
                    if not abs(number) <= MAX_COORDINATE:
                        raise GeometryError(f"is {text[:40]!r}, which is too large: correct it")
                except GeometryError as error:
                    raise self.refusal(row, f"{names[k]} {error}") from None
                values[row, k] = number * (own or sizes[k])
        return values


def read_table(path: FilePath, known: Sequence[str] = ()) -> Table:
    """A table with a header: the first row that has one of the `known` names, or else the first that is full."""
    rows, separator = read_rows(path)
    width = max((len(cells) for _, cells in rows[:_HEADER_SEARCH_ROWS] if not is_comment(cells)), default=1)
    named = (
        k for k, (_, cells) in enumerate(rows[:_HEADER_SEARCH_ROWS]) if any(heading(cell)[0] in known for cell in cells)
    )
    full = (k for k, (_, cells) in enumerate(rows) if len(cells) >= min(width, 2) and not is_comment(cells))
    return table_under(path, rows, next(named, next(full, 0)), separator)


def read_rows(path: FilePath) -> tuple[list[Row], str]:
    """The file's rows, of which there is at least one, and its separator."""
    data = read_bytes(path)
    try:
        rows, separator = workbook_rows(data, Path(path).name) if is_workbook(data) else split_rows(decode(data))
    except GeometryError as error:
        raise GeometryError(f"{path}: {error}") from None
    if not rows:
        raise GeometryError(f"{path} is empty: give it a row for each entry")
    return rows, separator


def heading(cell: str) -> tuple[str, str]:
    """A header cell's name and its unit, which may be ""."""
    cell = cell.casefold().replace("\ufeff", "")
    notes = [note.strip() for note in _BRACKETS.findall(cell)]
    unit = next(
        (word for note in notes for word in re.split("[ ,]", note)[::-1] if unit_size(word)), "".join(notes[:1])
    )
    words = re.findall(r"[^\W_]+", _BRACKETS.sub(" ", cell))
    if len(words) > 1 and unit_size(words[-1]):
        unit = words.pop()
        words = words[:-1] if words[1:] and words[-1] == "in" else words
    name = "_".join([word for word in words if word not in _FILLERS] or words)
    return name or ("#" if "#" in cell else ""), unit


def is_comment(cells: list[str]) -> bool:
    """Whether the row starts with "#", "//" or "```". A spreadsheet's "#REF!" is a faulty cell, and no comment."""
    return cells[0].startswith(("#", "//", "```")) and not _NOT_FINITE.fullmatch(cells[0])


def table_under(path: FilePath, rows: list[Row], header: int, separator: str) -> Table:
    """The table whose header is `rows[header]`."""
    line, cells = rows[header]
    body = _body(rows[header + 1 :], cells)
    if separator == " " and cells[0] in ("#", "//") and body and len(body[0][1]) < len(cells):
        cells = cells[1:]
    names, units = map(list, zip(*map(heading, cells), strict=True))
    if body and all(unit_size(cell) or not cell.strip("-") for cell in body[0][1]):
        units = [new.strip("()[]-") or old for old, new in zip(units, body[0][1] + [""] * len(units), strict=False)]
        body = body[1:]
    for number, row in body:
        # Words past the last column are a remark; a number there is a sign of cells cut in the wrong places.
        if len(row) > len(names) and is_number(next(cell for cell in row[len(names) :] if cell)):
            remedy = "with decimal commas, separate by semicolons" if separator == "," else "name every column"
            raise GeometryError(
                f"{path}, line {number}: there are {len(row)} cells, and line {line} names {len(names)}: {remedy}"
            )
    names = [name if name and name not in names[:k] else f"{name}#{k + 1}" for k, name in enumerate(names)]
    stated = {name: unit for name, unit in zip(names, units, strict=True) if unit}
    return _table(path, names, body, stated | _title_unit(rows[:header]), separator)


def table_without_header(path: FilePath, rows: list[Row], separator: str) -> tuple[Table, list[str]]:
    """The rows of numbers, in columns "1", "2", …, and the cells of the last row of words above them."""
    kept = _body(rows, [])
    first = next((k for k, (_, cells) in enumerate(kept) if _holds_data(cells, separator)), len(kept))
    body = kept[first:]
    if not body:
        raise GeometryError(f"{path} has no rows of numbers: separate them by commas, semicolons, tabs or spaces")
    names = [str(k + 1) for k in range(max(len(cells) for _, cells in body))]
    titles = [row for row in rows[:1000] if row[0] < body[0][0]]
    return _table(path, names, body, _title_unit(titles), separator), kept[first - 1][1] if first else []


def _holds_data(cells: list[str], separator: str) -> bool:
    """Whether a row is data, perhaps mistyped, and no title."""
    numeric = [is_number(cell) for cell in cells]
    if len(cells) == 1 and sum(map(is_number, re.split(r"[\s,;|]+", cells[0])[:3])) >= 2:
        return True
    if separator == " " and cells[0].isalpha() and not _NOT_FINITE.fullmatch(cells[0]):
        return sum(numeric) >= 2 and numeric[1]
    return any(numeric) or all(_NOT_FINITE.fullmatch(cell) for cell in cells)


def without_footer(rows: list[Row]) -> list[Row]:
    """The rows of a table of numbers without a last remark that stands apart, and without a total."""
    if len(rows) > 2 and rows[-1][0] > rows[-2][0] + 1 and len(remark := rows[-1][1]) == 1:
        rows = rows[:-1] if remark[0][0].isalpha() and not _holds_data(remark, ",") else rows
    return rows[:-1] if len(rows) > 2 and is_total(rows[-1][1]) else rows


def is_total(cells: list[str]) -> bool:
    """Whether the row's first filled cell is a word such as "Total"."""
    return bool(_TOTAL.fullmatch(next(filter(None, cells), "")))


def _body(rows: list[Row], header: list[str]) -> list[Row]:
    """The rows without comments, ruled lines and repeats of the header."""
    body = [row for row in rows if not is_comment(row[1]) and row[1] != header] or rows
    return [row for row in body if row[1][0][:2] not in ("--", "==", ":-") or "".join(row[1]).strip("-=:+")]


def _title_unit(titles: list[Row]) -> dict[str, str]:
    units = [unit for _, cells in titles for unit in _STATED_UNIT.findall(" ".join(cells)) if unit_size(unit)]
    return {"": units[-1]} if units else {}


def _table(path: FilePath, names: list[str], body: list[Row], units: dict[str, str], separator: str) -> Table:
    if len(names) > _MOST_COLUMNS:
        raise GeometryError(f"{path} has {len(names):,} columns: put each entry on a line of its own")
    columns = {name: [cells[k] if k < len(cells) else "" for _, cells in body] for k, name in enumerate(names)}
    return Table(str(path), columns, [line for line, _ in body], units, separator)


def _plain_numbers(columns: list[list[str]], separator: str) -> Floats | None:
    """The columns at once, if they hold nothing but numbers that can be read in only one way."""
    joined = "\n".join("\n".join(column) for column in columns)
    if separator == ";" and "." not in joined:
        joined = joined.replace(",", ".")
    elif separator == ";" and not re.search(r"\.(?!\d{3}$)", joined, re.MULTILINE):
        return None
    try:
        values = np.array(joined.split("\n"), np.float64).reshape(len(columns), len(columns[0])).T
    except ValueError:
        return None
    return values if "_" not in joined and np.all(np.abs(values) <= MAX_COORDINATE) else None
