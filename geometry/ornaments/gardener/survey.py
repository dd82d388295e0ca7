"""A table of stakes, sorted into beds."""

from pathlib import Path

from ...formats.columns import heading, read_rows
from ...formats.files import FilePath, decode, read_bytes
from ...formats.tables import PinTable, read_pin_table


def read_survey(path: FilePath) -> dict[str, PinTable]:
    """Each bed's pins by its name in the column "bed", where an empty cell continues the bed above.

    A table without that column is one bed, named after the file.
    """
    pins, bed = read_pin_table(path), Path(path).stem
    names = _bed_column(path, pins.lines)
    if not names:
        return {bed: pins}
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        bed = name or bed
        rows.setdefault(bed, []).append(row)
    return {name: _some(pins, chosen) for name, chosen in rows.items()}


def _bed_column(path: FilePath, lines: list[int]) -> list[str]:
    """The column's cells on these lines; none if the header above them has no such column."""
    # Most tables have none, and a long one is slow to cut into cells again.
    if "bed" not in decode(read_bytes(path)[:20_000]).lower():
        return []
    cells = dict(read_rows(path)[0])
    headers = [[heading(cell)[0] for cell in row] for line, row in cells.items() if line < lines[0]]
    places = [names.index("bed") for names in headers if "bed" in names and len(names) > 2]
    return ["".join(cells[line][places[-1] : places[-1] + 1]) for line in lines] if places else []


def _some(pins: PinTable, rows: list[int]) -> PinTable:
    names = pins.names and [pins.names[row] for row in rows]
    return PinTable(pins.points[rows], names, None if pins.z is None else pins.z[rows], [pins.lines[k] for k in rows])
