"""A table of stakes, sorted into beds."""

import unicodedata
from pathlib import Path

from ...base.notes import note
from ...formats.files import FilePath
from ...formats.tables import PinTable, read_pin_table


def read_survey(path: FilePath) -> dict[str, PinTable]:
    """Each bed's pins by its name in the column "bed", where an empty cell continues the bed above.

    A table without that column is one bed, named after the file.
    """
    pins, bed = read_pin_table(path), Path(path).stem
    if pins.z is not None and pins.z.min() < pins.z.max():
        note(f"{path}: the heights are left out, and the bed is drawn as seen from above")
    if not (names := pins.beds):
        return {bed: pins}
    rows: dict[str, list[int]] = {}
    spellings: dict[str, str] = {}
    for row, name in enumerate(names):
        bed = spellings.setdefault(_name_key(name), name) if name else bed
        rows.setdefault(bed, []).append(row)
    return {name: _subset(pins, chosen) for name, chosen in rows.items()}


def _name_key(name: str) -> str:
    """A key under which spellings match: Unicode NFKC, case folded, with single blanks and no last full stop."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def _subset(pins: PinTable, rows: list[int]) -> PinTable:
    names = pins.names and [pins.names[row] for row in rows]
    return PinTable(pins.points[rows], names, None if pins.z is None else pins.z[rows], [pins.lines[k] for k in rows])
