"""A table whose columns are a command's flags, as words of a command line."""

import argparse
import difflib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...geometry.base.errors import GeometryError
from ...geometry.base.notes import note
from ...geometry.formats.columns import Table, heading, is_comment, is_total, read_rows, table_under
from ...geometry.formats.quantities import decimal_mark, quantity, unit_size

_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
_YES, _NO = ("yes", "y", "true", "on", "x", "1"), ("no", "n", "false", "off", "-", "0")

Columns = Mapping[str, argparse.Action]


@dataclass(frozen=True)
class Row:
    """One row's filled cells by column: as `typed`, and as `words` for the command. `place` names its line."""

    place: str = ""
    name: str = ""
    typed: Mapping[str, str] = field(default_factory=dict)
    words: Mapping[str, list[str]] = field(default_factory=dict)
    fault: str = ""


def columns_of(command: argparse.ArgumentParser) -> dict[str, argparse.Action]:
    """The arguments that one cell can give, by the column's name."""
    named = {_column_name(action): action for action in command._actions if action.nargs != 2}
    return {name: action for name, action in named.items() if name not in ("help", "output")}


def read_variants(path: Path, columns: Columns) -> list[Row]:
    """The table's rows. What is wrong with one row is its `fault`; what is wrong with the header is refused."""
    rows, separator = read_rows(path)
    known = {*columns, "name"}
    headers = (k for k, (_, cells) in enumerate(rows) if not is_comment(cells) and _has_known_heading(cells, known))
    header = next(headers, None)
    if header is None:
        raise GeometryError(f"{path} has no header: name its columns from {', '.join(sorted(known))}")
    if len(rows) > header + 2 and any(is_total([cell]) for cell in rows[-1][1]):
        note(f"{path}, line {rows[-1][0]}: the row is taken for a total, and left out")
        rows = rows[:-1]
    width = len(rows[header][1])
    if width == 1 and separator == " ":
        # A lone column has no separator, so its blanks belong to the cells.
        rows = [(line, [" ".join(cells)]) for line, cells in rows]
    table = table_under(path, [(line, cells[:width]) for line, cells in rows], header, separator)
    _check_header(table, known)
    numeric = [name for name in table.columns if name in columns and columns[name].type in (int, float)]
    mark = decimal_mark((cell for name in numeric for cell in table.columns[name]), separator)
    widths = {line: len(cells) for line, cells in rows}
    read = []
    for index, line in enumerate(table.lines):
        typed = {name: cells[index] for name, cells in table.columns.items() if cells[index] and name in known}
        title = typed.pop("name", "")
        shown = {name: cell + table.units.get(name, "") * cell[-1].isdigit() for name, cell in typed.items()}
        row = Row(f"{path}, line {line}", title, shown)
        try:
            if widths[line] > width:
                raise GeometryError(f"There are {widths[line]} cells, and the header names {width}: remove some")
            words = {name: _words(name, columns[name], cell, table, mark) for name, cell in typed.items()}
            read.append(replace(row, words=words))
        except GeometryError as error:
            read.append(replace(row, fault=str(error)))
    return read


def _column_name(action: argparse.Action) -> str:
    long = [option for option in action.option_strings if option.startswith("--")]
    return long[0][2:].replace("-", "_") if long else {"files": "file"}.get(action.dest, action.dest)


def _has_known_heading(cells: list[str], known: set[str]) -> bool:
    return any(heading(cell)[0] in known for cell in cells)


def _check_header(table: Table, known: set[str]) -> None:
    """Refuse an unknown or repeated column. If a misspelt one were ignored, every variant would be silently wrong."""
    if not len(table):
        raise GeometryError(f"{table.source} has a header and no rows: add a row for each variant")
    for column, cells in table.columns.items():
        name, repeated, _ = column.partition("#")
        if repeated and name in known:
            raise GeometryError(f"{table.source}: two columns are named {name}: remove one")
        if name not in known and name not in _REMARKS and any(cells):
            choices = difflib.get_close_matches(name, known, 1) or sorted(known)
            raise GeometryError(f"{table.source}: the column {name!r} is no flag: use {', '.join(choices)}, or note")


def _words(name: str, action: argparse.Action, cell: str, table: Table, mark: str | None) -> list[str]:
    if action.nargs == 0:
        if cell.casefold() not in (*_YES, *_NO):
            raise GeometryError(f"{name} is {cell[:40]!r}: write yes or no")
        on = cell.casefold() in _YES
        return [o for o in action.option_strings if o.startswith("--") and o.startswith("--no-") != on]
    if action.type in (int, float):
        cell = _number(name, action, cell, table.units, mark)
    elif action.type is Path or not action.option_strings:
        cell = _file(cell, Path(table.source).parent, action.type is Path)
    # Joined to its flag, a cell cannot be taken for another one.
    return [f"{action.option_strings[-1]}={cell}" if action.option_strings else cell]


def _number(name: str, action: argparse.Action, cell: str, units: Mapping[str, str], mark: str | None) -> str:
    try:
        number, size = quantity(cell.removesuffix("°") if action.metavar == "DEGREES" else cell, mark)
    except GeometryError as error:
        raise GeometryError(f"{name} {error}") from None
    unit = units.get(name, "")
    if action.metavar == "MM":
        size = size or unit_size(unit or units.get("", "mm"))
        if size is None:
            raise GeometryError(f"{name} is in {unit!r}: use mm, cm, m, in or ft")
        number *= size
    elif size or unit_size(unit) or unit.startswith(("rad", "%")):
        wanted = "degrees" if action.metavar == "DEGREES" else "a plain number"
        raise GeometryError(f"{name} takes {wanted}: leave the unit out")
    return str(int(number)) if number.is_integer() else repr(number)


def _file(cell: str, folder: Path, needed: bool) -> str:
    """A file beside the table; unless one is `needed`, the cell may be a name instead, such as a library grammar's."""
    path = Path(cell.replace("\\", "/"))
    return str((folder / path).absolute()) if needed or path.suffix or cell.startswith("-") else cell
