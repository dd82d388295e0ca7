"""Text, as people save or type a table, cut into rows of cells."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from ..base.errors import GeometryError
from .quantities import is_number, unit_size

Row = tuple[int, list[str]]
"""A line's number and its cells."""

_BLANKS = " "
# How an .xls file, or a workbook with a password, starts when it is decoded as cp1252.
_OLE_SIGNATURE = "ÐÏ\x11"
# A last line that is added to the text, to detect a quotation mark that never closes.
_SENTINEL = "\x1a"
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"([^"]*)"|(\([^()]*\)|\[[^][]*\]|\S+)')
_BRACKETED = re.compile(r"^[ \t]*[(\[]([-+\d.][^()\[\]\n]*)[)\]][,; \t]*$", re.MULTILINE)


def split_rows(text: str) -> tuple[list[Row], str]:
    """The rows that hold anything, without their empty last cells, and the separator."""
    if text.startswith(_OLE_SIGNATURE) or "\0" in text:
        raise GeometryError("this is not a text table: save the sheet as CSV or .xlsx, without a password")
    if "(" in text or "[" in text:
        text = _BRACKETED.sub(r"\1", text)
    if stated := re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.IGNORECASE):
        text, separator = text[stated.end() - 1 :], stated[1]
    else:
        separator = _separator(text)
    if separator == _BLANKS:
        rows = [(number, _words(line)) for number, line in enumerate(text.split("\n"), 1)]
        return [row for row in rows if row[1]], separator
    rows = _separated(text, separator)
    return _without_padding(rows) if separator == "\t" else rows, separator


def _separator(text: str) -> str:
    """The separator that most lines use. Lines with two numbers decide, since a title may hold any punctuation."""
    lines = [line.strip(" \t,;|") for line in _QUOTED.sub("0", text[:50_000]).split("\n")]
    lines = list(islice((line for line in lines if line and not line.startswith("#")), 300)) or lines
    votes = [(vote, line) for line in lines if (vote := _vote(line))]
    numeric = [v for v, line in votes if sum(map(is_number, line.split(None if v == _BLANKS else v))) >= 2]
    marked = [vote for vote, _ in votes if vote != _BLANKS]
    tally = Counter(reversed(numeric or marked or [vote for vote, _ in votes]))
    if set(tally) == {"\t", _BLANKS}:
        return _BLANKS
    return tally.most_common(1)[0][0] if tally else ","


def _vote(line: str) -> str | None:
    """The separator that one line seems to use, if any."""
    for mark in "\t;|":
        if mark in line and not (mark == "\t" and re.search(r"\d[,;] *\t", line)):
            return mark
    words = line.split()
    decimal_commas = sum(map(is_number, words)) >= 2 and all(is_number(word) for word in words if "," in word)
    if "," in line and not decimal_commas:
        return ","
    return _BLANKS if len(words) > 1 else None


def _words(line: str) -> list[str]:
    """A line's cells between blanks. A unit stays with the name or the number before it."""
    if not re.search(r'[a-zA-Z"]', line):
        return line.split()
    cells: list[str] = []
    for quoted, bare in _WORD.findall(line):
        if cells and not quoted and (bare[:1] in ("(", "[") or (bare.islower() and unit_size(bare))):
            cells[-1] += " " + bare
        else:
            cells.append(quoted or bare)
    return cells


def _separated(text: str, separator: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text + "\n" + _SENTINEL), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                rows.append((line, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        raise GeometryError(f"line {line} holds a cell that never ends: close its quotation marks") from error
    # An open quotation mark swallows all that follows, the sentinel too.
    line, last = rows.pop()
    if last != [_SENTINEL]:
        raise GeometryError(f"line {line} opens a quotation mark that never closes: close or remove it")
    return rows


def _without_padding(rows: list[Row]) -> list[Row]:
    """Drop the empty cells left by tabs that line the columns up, if only that gives all rows the same width."""
    table = [cells for _, cells in rows if len(cells) > 1]
    if len({len(cells) for cells in table}) > 1 and len({len(cells) - cells.count("") for cells in table}) == 1:
        return [(line, [cell for cell in cells if cell]) for line, cells in rows]
    return rows
