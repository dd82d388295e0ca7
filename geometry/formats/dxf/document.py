"""A DXF file's bytes as an ezdxf document, and the names and colours of its layers."""

import io
import json
import logging
import re
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain
from typing import Any

from ezdxf.colors import DXF_DEFAULT_COLORS
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
from ezdxf.lldxf.types import POINT_CODES, DXFTag, tag_type
from ezdxf.tools.codepage import toencoding

from ...base.errors import GeometryError
from ...base.notes import note
from ..files import decode
from ..units import Units

APPLICATION = "ARABESQUE"
"""Under this name a layer's extended data holds its full name, as JSON, where DXF would not allow that."""

# The millimetres in each unit of $INSUNITS, from none (taken as millimetres) to the US survey mile.
_SURVEY_FOOT = 1_200_000 / 3937
_UNITS = (
    *(1.0, 25.4, 304.8, 1_609_344.0, 1.0, 10.0, 1e3, 1e6, 25.4e-6, 25.4e-3, 914.4, 1e-7, 1e-6, 1e-3, 1e2, 1e4, 1e5),
    *(1e12, 1.495978707e14, 9.4607304725808e18, 3.0856775814914e19),
    *(_SURVEY_FOOT, _SURVEY_FOOT / 12, _SURVEY_FOOT * 3, _SURVEY_FOOT * 5280),
)
_UNIT_NAMES = ("$INSUNITS", "$MEASUREMENT")
_SINCE_R13 = {"SPLINE": "AcDbSpline", "ELLIPSE": "AcDbEllipse", "LWPOLYLINE": "AcDbPolyline"}
_OF_R12 = {"LINE", "POINT", "CIRCLE", "ARC", "POLYLINE", "VERTEX", "INSERT", "BLOCK", "LAYER"}
_TABLE_RECORDS = {"TABLE", "LAYER", "BLOCK_RECORD"}
# Group codes. A point's y and z have the code of its x plus 10 and plus 20.
_TYPE, _NAME, _HANDLE, _VARIABLE, _ELEVATION = 0, 2, 5, 9, 38
_SUBCLASS, _APPLICATION_GROUP, _FIRST_EXTENDED = 100, 102, 1000
# Colour numbers.
_DEFAULT_INK, _BY_LAYER = 7, 256
_CUT_OFF = "The file is cut off before its EOF mark: save or download it again"


@contextmanager
def damage_refused() -> Iterator[None]:
    """Turn what ezdxf raises on a damaged file, which may be anything, into a refusal, and keep its log quiet."""
    logger, silence = logging.getLogger("ezdxf"), logging.NullHandler()
    logger.addHandler(silence)
    try:
        yield
    except (GeometryError, ImportError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:200].rstrip(".") or type(error).__name__
        raise GeometryError(f"The DXF is damaged ({cause}): save it again from its program") from error
    finally:
        logger.removeHandler(silence)


def load(data: bytes, units: Units) -> tuple[Document, float]:
    """The document, and the millimetres in its unit. A remark says what is taken if the file leaves that open."""
    if data.startswith(b"AutoCAD Binary DXF"):
        if b"EOF\0" not in data[-16:]:
            raise GeometryError(_CUT_OFF)
        document, stated = Document.load(binary_tags_loader(data)), [name.encode() in data for name in _UNIT_NAMES]
    else:
        text = _text(data)
        document, stated = _from_text(text), [name in text for name in _UNIT_NAMES]
    # Where the file names no unit, ezdxf supplies metres.
    unit = document.header.get("$INSUNITS", 0) if stated[0] else 0
    known = unit in range(len(_UNITS))
    if units.unit:
        if known and unit and _UNITS[unit] != units.millimetres:
            note(f"its unit is taken to be {units.unit}, as asked, though the file gives one of {_UNITS[unit]:g} mm")
        return document, units.millimetres
    if not known:
        raise GeometryError(f"The unit $INSUNITS = {unit} is not known: set the drawing's units and save it again")
    if not unit and stated[1] and document.header.get("$MEASUREMENT") == 0:
        note(f"it has no unit, so mm are taken, but is marked imperial. For inches, {units.giving('unit', 'in')}")
    elif not unit:
        note(f"it has no unit, so mm are taken. For another, {units.giving('unit')}")
    return document, _UNITS[unit]


def _text(data: bytes) -> str:
    if data.startswith(b"AC10"):
        raise GeometryError("The file is DWG: save the drawing as DXF")
    page = re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", data[:10_000])
    text = decode(data, toencoding(page[1].decode()) if page else "cp1252").strip()
    if "\nSECTION\n" not in text or re.search(r"[A-Z] +\n", text[:5000]):
        # Padding round the names would hide every section and entity from ezdxf.
        text = "\n".join(line.strip() for line in text.split("\n"))
    if not re.match(r"(0|999)\s", text):
        raise GeometryError(f"The file is {'not DXF' if text else 'empty'}: save the drawing as DXF")
    end = re.search(r"\nEOF(?<=[ \t\n]0\nEOF)", text)
    if end is None:
        raise GeometryError(_CUT_OFF)
    return text[: end.end()] + "\n"


def _from_text(text: str) -> Any:
    def tags(reordered: bool = False) -> Iterator[Any]:
        plain = ascii_tags_loader(io.StringIO(text))
        plain = _with_coordinates_grouped(plain) if reordered else plain
        return _with_markers_repaired(plain) if _mixes_versions(text) else plain

    try:
        return Document.load(tags())
    except (AttributeError, ValueError, DXFError):
        # ezdxf's own recovery guesses at damaged numbers. Leaving out what bears on no curve is safe.
        return Document.load(_essential(map(_with_decimal_point, tags(reordered=True))))


def _with_coordinates_grouped(tags: Iterator[DXFTag]) -> Iterator[DXFTag]:
    """The tags with each y and z right after its x, as ezdxf needs. DXF allows any order, such as x, x, y, y."""
    record: list[DXFTag] = []
    for tag in chain(tags, [DXFTag(_TYPE, "")]):
        if tag.code in (_TYPE, _VARIABLE) and record:
            xs = {own.code for own in record if own.code in POINT_CODES}
            later = {code: deque[DXFTag]() for x in xs for code in (x + 10, x + 20) if code != _ELEVATION}
            for own in (own for own in record if own.code in later):
                later[own.code].append(own)
            for own in (own for own in record if own.code not in later):
                yield own
                if own.code in xs:
                    yield from (later[code].popleft() for code in (own.code + 10, own.code + 20) if later.get(code))
            record = []
        record.append(tag)


def _with_decimal_point(tag: Any) -> Any:
    """Programs that follow the locale write a real number with a comma, where it can mean nothing else."""
    return DXFTag(tag.code, tag.value.replace(",", ".")) if "," in tag.value and tag_type(tag.code) is float else tag


def _essential(tags: Iterator[Any]) -> Iterator[Any]:
    """The tags without viewports and empty handles, and of the tables only the named layers and blocks."""
    record: list[Any] = []
    in_table = False
    for tag in tags:
        if tag.code == _TYPE and record:
            kind = record[0].value
            in_table = kind == "TABLE" or (in_table and kind not in ("ENDTAB", "ENDSEC"))
            if not in_table and kind != "VIEWPORT":
                yield from record
            elif kind in _TABLE_RECORDS and any(other.code == _NAME for other in record):
                # With no subclass markers at all, ezdxf does not mind which of them were missing.
                yield from (other for other in record if other.code != _SUBCLASS)
            record = []
        if tag.code != _HANDLE or tag.value.strip():
            record.append(tag)
    yield from record


def _mixes_versions(text: str) -> bool:
    """Whether subclass markers stand in a file that does not claim R13 or later, or are missing where needed."""
    version = re.search(r"\$ACADVER\s+1\s+(\w+)", text[:100_000])
    if (version is None or version[1] <= "AC1009") and "\nAcDb" in text:
        return True
    return any(text.count(f"\n{kind}\n") > text.count(f"\n{marker}") for kind, marker in _SINCE_R13.items())


def _with_markers_repaired(tags: Iterator[Any]) -> Iterator[Any]:
    """Remove the subclass markers from R12's entities, and repeat a newer entity's tags under each of its markers.

    In a file that mixes versions, ezdxf would otherwise silently lose a spline's degree or a polyline's closed flag.
    """
    kind, marker = "", None
    held: list[Any] = []
    for tag in tags:
        if tag.code == _TYPE:
            if marker:
                yield from (*held, DXFTag(_SUBCLASS, "AcDbEntity"), *held, DXFTag(_SUBCLASS, marker), *held)
            kind, marker, held = tag.value, _SINCE_R13.get(tag.value), []
            yield tag
        elif marker and tag.code not in (_SUBCLASS, _APPLICATION_GROUP) and tag.code < _FIRST_EXTENDED:
            held.append(tag)
        elif not marker and (tag.code != _SUBCLASS or kind not in _OF_R12):
            yield tag


def layer_name(name: str, layer: Any) -> str:
    """What a layer is called in a label; the default layer, 0, has no name. `layer` is its table entry, or None."""
    if layer is not None and layer.has_xdata(APPLICATION):
        with suppress(ValueError, TypeError):
            short, full = json.loads("".join(tag.value for tag in layer.get_xdata(APPLICATION)))
            # A layer that has been renamed since goes by its new name.
            if short == name:
                return str(full)
    return "" if name == "0" else decode_dxf_unicode(name)


def own_color(attributes: Any) -> str | None:
    """An entity's or a layer's colour as "#rrggbb", "" for the default ink, or None if it is left to its layer."""
    true_color, index = attributes.get("true_color"), abs(attributes.get("color", _BY_LAYER))
    if true_color is not None:
        return f"#{true_color & 0xFFFFFF:06x}"
    if index == _DEFAULT_INK:
        return ""
    return f"#{DXF_DEFAULT_COLORS[index]:06x}" if 0 < index < _BY_LAYER else None
