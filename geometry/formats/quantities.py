"""Numbers and units of length as people write them."""

import re
from collections.abc import Iterable

from ..base.errors import GeometryError

_UNIT_NAMES = {
    0.001: "um µm μm micron microns",
    1.0: "mm millimeter millimeters millimetre millimetres",
    10.0: "cm centimeter centimeters centimetre centimetres zentimeter",
    100.0: "dm",
    1000.0: "m meter meters metre metres",
    1e6: "km",
    25.4: 'in inch inches zoll " ″',
    304.8: "ft foot feet ' ′",
    914.4: "yd yard yards",
    25.4 / 72: "pt",
    25.4 / 96: "px",
}
_UNITS = {name: size for size, names in _UNIT_NAMES.items() for name in names.split()}
_SIGNS = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "\u200b": None})
_QUANTITY = re.compile(r"'?([-+]?)([.,]?\d(?:[\d.,' ]{0,400}\d)?\.?)([eE][-+]?\d+)? ?(\D{0,12})")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])(?:\d{2,3}\1)*\d{3}")
# Such as 1,234, whose mark may be a decimal one or separate thousands.
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def unit_size(name: str) -> float | None:
    """The millimetres in a unit, or None if `name` is not one."""
    return _UNITS.get(name.strip("()[]. ").lower())


def is_number(text: str) -> bool:
    """Whether `text` is a number, with a unit or without, under either decimal mark."""
    parts = _parts(text)
    return parts is not None and any(_plain(parts[1], mark) for mark in ".,")


def decimal_mark(texts: Iterable[str], separator: str) -> str | None:
    """The decimal mark of a table's numbers, or None if they leave open whether 1,234 is above a thousand."""
    digits = [parts[1] for parts in map(_parts, texts) if parts]
    shown = {
        mark
        for text in digits
        if not _AMBIGUOUS.fullmatch(text)
        for mark, other in (".,", ",.")
        if _plain(text, mark) and not _plain(text, other)
    }
    if shown:
        return shown.pop() if len(shown) == 1 else None
    used = {mark for text in digits for mark in ".," if mark in text}
    # Where every number has three digits after the mark, even the small ones, those are decimals.
    always = all(_AMBIGUOUS.fullmatch(text) for text in digits)
    if used == {","}:
        return "," if separator == ";" or (always and separator != ",") else None
    return "." if "," not in used and (separator != ";" or always) else None


def quantity(text: str, mark: str | None) -> tuple[float, float | None]:
    """A cell's number under the table's decimal `mark`, and the millimetres in its own unit if it has one."""
    parts = _parts(text)
    readings = {m: plain for m in ".," if parts and (plain := _plain(parts[1], m))}
    if not parts or not readings:
        raise GeometryError(f"is {text[:40]!r}, which is not a finite number: correct it")
    if mark is None and len(set(readings.values())) > 1:
        low, high = sorted(readings.values(), key=float)
        raise GeometryError(f"is {text!r}, which may be a thousand or a decimal: write {high} or {low}0")
    return float(parts[0] + readings.get(mark or "", next(iter(readings.values()))) + parts[2]), unit_size(parts[3])


def _parts(text: str) -> tuple[str, ...] | None:
    """The sign, the digits with their marks, the exponent and the unit."""
    match = _QUANTITY.fullmatch(text.translate(_SIGNS).strip())
    return match.groups("") if match and (not match[4] or unit_size(match[4])) else None


def _plain(digits: str, mark: str) -> str | None:
    """The digits as Python writes them if `mark` is the decimal one, or None if they cannot be read so."""
    whole, _, fraction = digits.partition(mark)
    if _GROUPED.fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    if not (whole + fraction).isdecimal():
        return None
    return f"{whole}.{fraction}" if fraction else whole
