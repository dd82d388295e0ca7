"""What a stake-out plan says in figures: its unit, the stakes to drive, and the table of their measurements."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats
from ...base.limits import MAX_PLAN_PINS, check_limit
from ...formats.text import one_line
from .bed import Bed

# More pins than this inside the hull are a scatter, which nobody will stake out.
_MAX_INNER_PINS = 60
# Pins are numbered if any name has more letters than this.
_LONGEST_NAME = 5
# A title or a row of heads starts a new column unless this many rows are left for it and what follows.
_ROWS_NEEDED = {"title": 5, "heads": 2}


class Unit(NamedTuple):
    """How lengths in millimetres are written."""

    name: str
    millimetres: float
    decimals: int

    @classmethod
    def suiting(cls, size: float) -> "Unit":
        """Metres to the millimetre for a garden, and millimetres for what fits on a bench."""
        return cls("m", 1000.0, 3) if size >= 1000 else cls("mm", 1.0, max(1, 3 - int(np.ceil(np.log10(size)))))

    def figure(self, length: float) -> str:
        """The length without its unit."""
        return f"{round(length / self.millimetres, self.decimals) + 0.0:.{self.decimals}f}".replace("-", "−")

    def brief(self, length: float) -> str:
        """A round length without its unit or trailing zeros."""
        return f"{length / self.millimetres + 0.0:.12g}".replace("-", "−")


class Row(NamedTuple):
    """A line of the table: a bed's "title" and size, "heads" of columns, or figures, "faint" if not needed."""

    style: Literal["title", "heads", "plain", "faint"]
    cells: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Stakes:
    """A bed's pins as the plan shows them, with their marks and whether they hold the string."""

    points: Floats
    marks: list[str]
    holding: Bools

    @property
    def baseline(self) -> list[int]:
        """The two stakes from which the others are taped: the first on the hull, and the one farthest from it."""
        if not len(self.points):
            return []
        first = int(np.argmax(self.holding))
        distances = np.linalg.norm(self.points - self.points[first], axis=1) * self.holding
        return [first, int(np.argmax(distances))] if distances.any() else [first]


def stakes_of(beds: Sequence[Bed]) -> list[Stakes]:
    """Each bed's stakes. They go by their own names if those are short and distinct, and else are numbered in turn."""
    shown = []
    for bed in beds:
        count, corners = len(bed.hull.pins), np.sort(bed.hull.indices)
        indices = np.arange(count) if count - len(corners) <= _MAX_INNER_PINS else corners
        shown.append(indices if bed.outline is None else indices[:0])
    check_limit(sum(map(len, shown)), MAX_PLAN_PINS, "pins on a plan", "use fewer pins")
    names = [
        [one_line(bed.pin_names[k]) if bed.pin_names is not None else "" for k in indices]
        for bed, indices in zip(beds, shown, strict=True)
    ]
    every = [name for group in names for name in group]
    if len(set(every)) < len(every) or not all(0 < len(name) <= _LONGEST_NAME for name in every):
        firsts = np.cumsum([1, *(len(bed.hull.pins) * (bed.outline is None) for bed in beds)])
        names = [list(map(str, (first + indices).tolist())) for first, indices in zip(firsts, shown, strict=False)]
    return [
        Stakes(bed.hull.pins[indices], marks, np.isin(indices, bed.hull.indices))
        for bed, indices, marks in zip(beds, shown, names, strict=True)
    ]


def bed_rows(bed: Bed, title: str, stakes: Stakes, unit: Unit) -> list[Row]:
    """The bed's part of the table: each ring's measures, then each stake's place and its tape lengths."""
    low, high = bed.rings[-1].drawing().bounds()
    rows = [
        Row("title", (title, f"{' × '.join(map(unit.figure, high - low))} {unit.name}")),
        Row("heads", ("Ring", "String", "Slack", "Perimeter", f"Area, {unit.name}²")),
    ]
    for number, ring in enumerate(bed.rings, 1):
        measures = ring.string_length, ring.slack, ring.perimeter, ring.area / unit.millimetres
        rows.append(Row("plain", (str(number), *map(unit.figure, measures))))
    if bed.outline is not None:
        return [*rows, Row("faint", ("The string goes round the grey outline.",))]
    ends = stakes.baseline
    rows.append(Row("heads", ("Pin", "x", "y", *(f"From {stakes.marks[k]}" for k in ends))))
    figures = np.hstack([stakes.points, np.linalg.norm(stakes.points[:, None] - stakes.points[ends], axis=2)])
    for mark, holds, values in zip(stakes.marks, stakes.holding, figures.tolist(), strict=True):
        rows.append(Row("plain" if holds else "faint", (mark, *map(unit.figure, values))))
    if hidden := len(bed.hull.pins) - len(stakes.points):
        rows.append(Row("faint", (f"{hidden:,} pins inside the hull are left out.",)))
    return rows


def in_columns(rows: Sequence[Row], depth: int) -> list[list[Row]]:
    """The rows in columns of at most `depth`. Headings stay with their figures, and are repeated over a break."""
    columns: list[list[Row]] = [[]]
    heads = rows[0]
    for row in rows:
        if len(columns[-1]) + _ROWS_NEEDED.get(row.style, 1) > depth and columns[-1]:
            columns.append([] if row.style in ("title", "heads") else [heads])
        if row.style == "title" and columns[-1]:
            columns[-1].append(Row("plain", ()))
        heads = row if row.style == "heads" else heads
        columns[-1].append(row)
    return columns
