"""Tables of pins, profiles and circles. Lengths come out in millimetres."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.errors import GeometryError
from ..base.limits import MAX_PINS, check_limit
from .cells import Row
from .columns import (
    Table,
    heading,
    is_comment,
    read_rows,
    read_table,
    table_under,
    table_without_header,
    without_footer,
)
from .files import FilePath
from .parents import parent_rows, touched_rows
from .quantities import is_number

__all__ = [
    "CircleTable",
    "PinTable",
    "ProfileTable",
    "Table",
    "read_circles",
    "read_pin_table",
    "read_pins",
    "read_profile",
    "read_profile_table",
    "read_table",
]

# The headings that each column goes by, the likeliest first.
_NAMES = "name id label pin peg stake point circle no nr number index #"
_X, _Y = "x cx px pin_x point_x circle_x easting east", "y cy py pin_y point_y circle_y northing north"
_PINS = {"x": _X, "y": _Y, "z": "z elevation", "name": _NAMES}
_PINS["bed"] = "bed beds bed_name bed_id bed_no bed_number flower_bed flowerbed garden_bed beet plot"
_PINS["height"] = "height heights h level altitude elev höhe hauteur"
_PROFILE = {"x": "x radius r rayon diameter", "z": "z height h höhe hauteur y", "weight": "weight w"}
_CIRCLES = {
    "x": _X,
    "y": _Y,
    "radius": "radius r rad rayon diameter",
    "parent": "parent parent_id parent_name parent_row parent_index parent_circle",
    "name": "id index no nr number # name label circle",
    "other name": "name label",
    "kind": "kind",
    "mirror": "mirror mirrored",
    "start": "start start_angle",
    "turns": "turns volute",
    "tension": "tension",
    "direction": "direction heading",
    "curvature": "curvature",
    "angle": "angle",
    "along": "along",
    "touch": "touch touches",
}
# A header is sought in this many rows at the top.
_HEADER_SEARCH_ROWS = 100
_Order = Callable[[Table], Sequence[str] | None]
_LENGTHS = ("x", "y", "z", "radius")
_KINDS = ("auto", "s", "c", "inner")
_TRUTH = dict.fromkeys(("1", "true", "yes", "y", "x", "on", "mirror", "wahr", "ja", "vrai", "oui"), True)
_TRUTH |= dict.fromkeys(("", "0", "false", "no", "n", "-", "off", "falsch", "nein", "faux", "non"), False)


@dataclass(frozen=True, eq=False)
class PinTable:
    """Pins (n, 2) and their lines in the file, with their names, heights and beds if the table has them."""

    points: Floats
    names: list[str] | None
    z: Floats | None
    lines: list[int]
    beds: list[str] | None = None


@dataclass(frozen=True, eq=False)
class ProfileTable:
    """Control points (n, 2) as x and z and their lines in the file, with their weights if the table has them."""

    points: Floats
    weights: Floats | None
    lines: list[int]


@dataclass(frozen=True, eq=False)
class CircleTable:
    """Circles (n, 3) as x, y and radius. `parents` holds rows counted from 0, and −1 for a root; it has no loops.

    A circle without a name has "", and one without a kind "auto". `lines` holds each circle's line in the file.
    `starts` (radians), `turns` and `tensions` are None where the table gives none.

    A row of radius 0 is an anchor, with one of the `directions` or `angles` (radians) and perhaps one of the
    `curvatures` or `alongs`. `touches` names "frame", "image" or rows. `remarks` are the comments above the header.
    """

    circles: Floats
    parents: Ints
    names: list[str]
    kinds: list[str]
    mirrors: Bools
    lines: list[int]
    starts: list[float | None]
    turns: list[float | None]
    tensions: list[float | None]
    directions: list[float | None] = field(default_factory=list)
    curvatures: list[float | None] = field(default_factory=list)
    angles: list[float | None] = field(default_factory=list)
    alongs: list[float | None] = field(default_factory=list)
    touches: list[list[str | int]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def read_pins(path: FilePath) -> Floats:
    """The (n, 2) pins of a table with the columns x and y."""
    return _read(path, _PINS, ("x", "y"), _pin_order).lengths("x", "y")


def read_pin_table(path: FilePath) -> PinTable:
    """As `read_pins`, with the optional columns name, z and bed."""
    table = _read(path, _PINS, ("x", "y"), _pin_order)
    z = table.lengths("z", blank=0)[:, 0] if "z" in table.columns else None
    if z is None and "height" in table.columns:
        # Such a column may as well say how tall a plant grows, in words.
        with suppress(GeometryError):
            z = table.lengths("height", blank=0)[:, 0]
    return PinTable(table.lengths("x", "y"), table.columns.get("name"), z, table.lines, table.columns.get("bed"))


def read_profile(path: FilePath) -> Floats:
    """The (n, 2) points of a table with the columns x (or radius) and z (or height)."""
    return read_profile_table(path).points


def read_profile_table(path: FilePath) -> ProfileTable:
    """As `read_profile`, with the optional column weight."""
    table = _read(path, _PROFILE, ("x", "z"), _profile_order)
    weights = table.numbers("weight", blank=1)[:, 0] if "weight" in table.columns else None
    if weights is not None:
        _check_positive(table, weights, "weight")
    return ProfileTable(_with_radii(table, "x", "z"), weights, table.lines)


def read_circles(path: FilePath) -> CircleTable:
    """A tree of circles from the columns x, y, radius and parent, and optionally id or name, kind and mirror.

    Further options are start (in degrees), turns, tension and touch, and for anchors direction, curvature, angle and
    along.
    """
    rows, separator = read_rows(path)
    table = _named_columns(path, rows, separator, _CIRCLES, ("x", "y", "radius", "parent"), _circle_order)
    circles = _with_radii(table, "x", "y", "radius")
    directions, curvatures, angles, alongs = _anchor_columns(table, circles[:, 2] == 0)
    anchors = [direction is not None or angle is not None for direction, angle in zip(directions, angles, strict=True)]
    _check_positive(table, circles[:, 2] + anchors, "radius")
    kinds = _choices(table, "kind", {"": "auto"} | {kind: kind for kind in _KINDS}, "auto, s, c or inner")
    mirrors = np.array(_choices(table, "mirror", _TRUTH, "yes or no"), bool)
    names = table.columns.get("other name", table.columns.get("name", [""] * len(table)))
    starts = _optional(table, "start", _radians_per_unit(table, "start"))
    remarks = [
        " ".join(cells) for line, cells in rows[:_HEADER_SEARCH_ROWS] if line < table.lines[0] and is_comment(cells)
    ]
    options = starts, _optional(table, "turns"), _optional(table, "tension"), directions, curvatures, angles, alongs
    return CircleTable(
        circles, parent_rows(table), names, kinds, mirrors, table.lines, *options, touched_rows(table), remarks
    )


def _anchor_columns(table: Table, points: Bools) -> list[list[float | None]]:
    """These columns count only in rows of radius 0: elsewhere, such common headings may mean anything."""
    factors = {
        "direction": _radians_per_unit(table, "direction"),
        "curvature": 1.0,
        "angle": _radians_per_unit(table, "angle"),
        "along": 1,
    }
    cells = {name: np.where(points, table.columns[name], "").tolist() for name in factors if name in table.columns}
    kept = replace(table, columns=cells)
    return [_optional(kept, name, factor) for name, factor in factors.items()]


def _radians_per_unit(table: Table, name: str) -> float:
    return 1.0 if table.units.get(name, "").startswith("rad") else np.pi / 180


def _read(path: FilePath, headings: Mapping[str, str], needed: Sequence[str], order: _Order) -> Table:
    return _named_columns(path, *read_rows(path), headings, needed, order)


def _named_columns(
    path: FilePath, rows: list[Row], separator: str, headings: Mapping[str, str], needed: Sequence[str], order: _Order
) -> Table:
    """The table with its columns under the keys of `headings`. With no header, `order` says which is which."""
    check_limit(len(rows) - _HEADER_SEARCH_ROWS, MAX_PINS, "rows", "use a shorter table")
    rows = without_footer(rows)
    _refuse_transposed(path, rows, headings, needed)
    for k, (line, cells) in enumerate(rows[:_HEADER_SEARCH_ROWS]):
        names = [heading(cell)[0] for cell in cells[:1000]]
        found = _matched(names, headings)
        if all(column in found for column in needed) and not any(is_number(cell) for cell in cells):
            if twice := [found[column] for column in needed if names.count(found[column]) > 1]:
                raise GeometryError(f"{path}, line {line}: two columns are named {twice[0]}: rename or remove one")
            table = table_under(path, rows, k, separator)
            # In "radius (x)" the brackets hold another name, and no unit.
            words = {*" ".join(headings.values()).split(), "up", "across"}
            table = replace(table, units={name: unit for name, unit in table.units.items() if unit not in words})
            found = _matched(list(table.columns), headings)
            if diameters := [name for name in found.values() if "diameter" in name]:
                found["diameter"] = diameters[0]
            break
    else:
        table, above = table_without_header(path, rows, separator)
        table, found = _by_position(table, above, headings, needed, order)
    if not len(table):
        raise GeometryError(f"{path} has a header and no rows: add a row for each entry")
    check_limit(len(table), MAX_PINS, "rows", "use a shorter table")
    return table.renamed(found)


def _refuse_transposed(path: FilePath, rows: list[Row], headings: Mapping[str, str], needed: Sequence[str]) -> None:
    """Refuse a table with x and y in rows, which would otherwise be read as two entries of those names."""
    if len(rows) <= len(headings) + 2:
        names = [heading(cells[0])[0] for _, cells in rows if len(cells) > 2 and is_number(cells[1])]
        found = _matched(names, headings)
        if len(found) == len(names) and all(column in found for column in needed):
            raise GeometryError(
                f"{path}, line {rows[0][0]}: {', '.join(needed)} stand in rows: transpose them into columns"
            )


def _matched(names: Sequence[str], headings: Mapping[str, str]) -> dict[str, str]:
    """The name under which each column stands in a header."""
    options = {column: [name for name in known.split() if name in names] for column, known in headings.items()}
    found = {column: present[0] for column, present in options.items() if present}
    # Failing that, a longer name with the column's word in it, such as "outer_radius", if there is only one.
    for column, known in headings.items():
        longer = [name for name in names if name not in found.values() and set(known.split()) & set(name.split("_"))]
        if column not in found and column in _LENGTHS and len(longer) == 1:
            found[column] = longer[0]
    return found


def _by_position(
    table: Table,
    above: list[str],
    headings: Mapping[str, str],
    needed: Sequence[str],
    order: _Order,
) -> tuple[Table, dict[str, str]]:
    """Name the columns by their order. Unknown headings `above` them give their units, and must not say otherwise."""
    table = table.renamed({str(k): name for k, name in enumerate((n for n, c in table.columns.items() if any(c)), 1)})
    columns = order(table) if len(table.columns) >= len(needed) else None
    remedy = f"give the table the columns {', '.join(needed)}, under a header that names them"
    if columns is None:
        present = _matched([heading(cell)[0] for cell in above], headings)
        if missing := [column for column in needed if column not in present] if present else []:
            raise GeometryError(f"{table.source} has no column named {missing[0]}: {remedy}")
        counts = [sum(map(bool, cells)) for cells in zip(*table.columns.values(), strict=True)]
        if len(table.columns) > len(needed) == counts[0] < max(counts):
            row = counts.index(max(counts))
            raise table.refusal(row, f"there are more cells than in the rows above: remove some, or {remedy}")
        raise table.refusal(0, f"it is not clear which column is which: {remedy}")
    units = dict(table.units)
    if len(above) == len(columns):
        for number, (column, (name, unit)) in enumerate(zip(columns, map(heading, above), strict=True), 1):
            meant = _matched([name], headings)
            if column in needed and meant and column not in meant:
                raise table.refusal(0, f"the column {name!r} stands where {column} is expected: {remedy}")
            units |= {str(number): unit} if unit else {}
    return replace(table, units=units), {column: str(k) for k, column in enumerate(columns, 1)}


def _starts_with_names(table: Table) -> bool:
    return not any(is_number(cell) for cell in table.columns["1"][:100])


def _starts_with_count(table: Table) -> bool:
    cells = table.columns["1"]
    return len(cells) > 2 and any(cells == [str(k + first) for k in range(len(cells))] for first in (0, 1))


def _pin_order(table: Table) -> Sequence[str] | None:
    width, last = len(table.columns), table.columns[str(len(table.columns))]
    if width == 2:
        return "x", "y"
    if width <= 4 and _starts_with_names(table):
        return ("name", "x", "y", "z")[:width]
    if width != 3:
        return None
    if not any(is_number(cell) for cell in last[:100]):
        return "x", "y", "name"
    if len(set(last)) == 1:
        return "x", "y", "z"
    return ("name", "x", "y") if _starts_with_count(table) else None


def _profile_order(table: Table) -> Sequence[str] | None:
    if len(table.columns) != 3:
        return ("x", "z") if len(table.columns) == 2 else None
    if not any(cell.strip("-0.,") for cell in table.columns["2"]):
        return "x", "y", "z"
    return ("name", "x", "z") if _starts_with_names(table) else None


def _circle_order(table: Table) -> Sequence[str] | None:
    columns: Sequence[str] = ("x", "y", "radius", "parent", "kind", "mirror")
    fifth = table.columns.get("5", [])
    if _starts_with_names(table) or (_starts_with_count(table) and any(map(is_number, fifth))):
        columns = ("name", *columns)
    return columns[: len(table.columns)] if columns.index("parent") < len(table.columns) <= len(columns) else None


def _with_radii(table: Table, *names: str) -> Floats:
    """The lengths, with a column that was headed "diameter" halved."""
    diameters = table.columns.get("diameter")
    return table.lengths(*names) / [2 if table.columns[name] is diameters else 1 for name in names]


def _check_positive(table: Table, values: Floats, name: str) -> None:
    if np.any(values <= 0):
        row = int(np.argmax(values <= 0))
        raise table.refusal(row, f"the {name} must be positive, not {values[row]:g}")


def _optional(table: Table, name: str, factor: float = 1.0) -> list[float | None]:
    if name not in table.columns:
        return [None] * len(table)
    cells = [cell.removesuffix("°") for cell in table.columns[name]]
    values = replace(table, columns={name: cells}).numbers(name, blank=0)[:, 0] * factor
    return [value if cell else None for cell, value in zip(cells, values.tolist(), strict=True)]


def _choices(table: Table, name: str, meanings: Mapping[str, object], listed: str) -> list:
    cells = [cell.casefold() for cell in table.columns.get(name, [""] * len(table))]
    for row, cell in enumerate(cells):
        if cell not in meanings:
            raise table.refusal(row, f"{name} is {cell[:40]!r}: write {listed}")
    return [meanings[cell] for cell in cells]
