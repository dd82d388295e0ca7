"""The columns in which a table of circles names other circles, as rows."""

import re

import numpy as np

from ..base.arrays import Ints
from ..base.errors import GeometryError
from .columns import Table

_ROOTS = {"", "-1", "−1", "-", "–", "—", "none", "root", "null", "na", "n/a", "#n/a", "nan"}


def parent_rows(table: Table) -> Ints:
    """Each row's parent, counted from 0, or −1. Parents are names where the table has those, and else row numbers."""
    cells = [_key(cell) for cell in table.columns["parent"]]
    namings = [[_key(cell) for cell in table.columns[c]] for c in ("name", "other name") if c in table.columns]
    wanted = set(cells) - _ROOTS
    if "" in cells and "root" in cells:
        # Where roots are left empty, this is a circle's name.
        wanted.add("root")
    by_name = [names for names in namings if (set(cells) - {""}) & set(names)]
    if by_name or not all(cell.isdecimal() and len(cell) < 10 for cell in wanted):
        parents = _named(table, cells, wanted, max(by_name, key=lambda names: len(wanted & set(names)), default=[]))
        if fault := _fault(table, parents):
            raise fault
        return parents
    return _numbered(table, np.array([-1 if cell in _ROOTS else int(cell) for cell in cells], np.int64))


def touched_rows(table: Table) -> list[list[str | int]]:
    """What each row touches: "frame", "image" or other rows, which the table names by id and joins with "+"."""
    known: dict[str, str | int] = {"frame": "frame", "image": "image"}
    for column in ("other name", "name") if "touch" in table.columns else ():
        known |= {_key(cell): row for row, cell in enumerate(table.columns.get(column, ()))}
    found = []
    for row, cell in enumerate(table.columns.get("touch", [""] * len(table))):
        names = [_key(name.strip()) for name in cell.split("+") if name.strip() not in _ROOTS]
        if len(names) > 2 or not known.keys() >= set(names):
            raise table.refusal(row, f"touch is {cell[:40]!r}: write frame, image or a circle's id, or two joined by +")
        found.append([known[name] for name in names])
    return found


def _key(cell: str) -> str:
    """A spreadsheet may write the number 3 as 3.0 or 3,00."""
    return match[1] if (match := re.fullmatch(r"\+?(-?\d+)[.,]0*", cell)) else cell.casefold()


def _named(table: Table, cells: list[str], wanted: set[str], names: list[str]) -> Ints:
    rows: dict[str, int] = {}
    for row, name in enumerate(names):
        if name and rows.setdefault(name, row) != row and name in wanted:
            raise table.refusal(row, f"line {table.lines[rows[name]]} is named {name!r} too: rename one of them")
    for row, cell in enumerate(cells):
        if cell in wanted and cell not in rows and cell != "0":
            raise table.refusal(row, f"no circle is named {cell[:40]!r}: give a parent's id, or none for a root")
    return np.array([rows.get(cell, -1) for cell in cells], np.int64)


def _numbered(table: Table, numbers: Ints) -> Ints:
    """Parents from row numbers, counted from 0 or from 1, whichever gives a tree. Two different trees are refused."""
    from_one = np.maximum(numbers - 1, -1)
    if numbers.min() >= 0:
        # With no row marked as a root, 0 stands for none, or else a root names itself.
        readings = [from_one, np.where(numbers == np.arange(len(numbers)), -1, numbers)] if 0 in numbers else [from_one]
    else:
        readings = [numbers] if 0 in numbers or numbers.max() < 0 else [from_one, numbers]
    faults = [_fault(table, reading) for reading in readings]
    trees = [reading for reading, fault in zip(readings, faults, strict=True) if fault is None]
    if faults[0] and not trees:
        raise faults[0]
    # A circle with neither parent nor child draws nothing, so it is hardly what was meant.
    trees = [tree for tree in trees if np.isin(np.flatnonzero(tree < 0), tree).all()] or trees
    if len(trees) > 1 and not np.array_equal(trees[0], trees[1]):
        row = int(np.argmax(trees[0] != trees[1]))
        raise table.refusal(row, "the parents fit rows counted from 0 and from 1 alike: add an id column and use it")
    return trees[0]


def _fault(table: Table, parents: Ints) -> GeometryError | None:
    """Why these parents make no tree, if they do not."""
    if parents.max() >= len(parents):
        row = int(np.argmax(parents >= len(parents)))
        return table.refusal(row, f"the parent is {table.columns['parent'][row]}, and there are {len(parents)} circles")
    # Pointer jumping: each pass doubles the generations climbed, so only a loop keeps a row from reaching −1.
    ancestors = np.append(parents, -1)
    for _ in range(len(parents).bit_length()):
        ancestors = ancestors[ancestors]
    if ancestors.max() >= 0:
        row = int(ancestors[ancestors >= 0].min())
        return table.refusal(row, "the circle is its own ancestor: leave the parent of one circle in the loop empty")
    return None
