"""A sheet as a PDF file. Its content is stored once, however many pages show a part of it."""

from io import BytesIO

import numpy as np

from ...base.arrays import Floats
from ...base.errors import GeometryError
from ...base.libraries import library
from ...base.notes import note
from ...parameters.files import PageParameters
from ..svg.writer import Sheet
from .painting import FONTS, Painter
from .tiling import Tiling

_POINTS_PER_MM = 72 / 25.4
# Readers take pages of 3 to 14,400 points.
_SMALLEST, _LARGEST = 3 / _POINTS_PER_MM, 14_400 / _POINTS_PER_MM


def pdf_bytes(sheet: Sheet, chosen: PageParameters) -> bytes:
    """The sheet at its true size."""
    pydyf, painter, extent = library("pydyf", "Writing PDF"), Painter(), sheet.high - sheet.low
    pages = _one_page(extent) if chosen.pages == "one" else _tiles(Tiling.of(extent, chosen), painter)
    content = painter.paint(sheet.marks, sheet.low)
    if painter.lost:
        note("PDF holds Western European letters alone, and shows others as ?: write SVG to keep them")
    file, dictionary = pydyf.PDF(), pydyf.Dictionary

    def stored(thing: object) -> bytes:
        file.add_object(thing)
        return file.objects[-1].reference

    font = {"Type": "/Font", "Subtype": "/Type1", "Encoding": "/WinAnsiEncoding"}
    resources = {
        "Font": dictionary({key: stored(dictionary(font | {"BaseFont": f"/{name}"})) for key, name in FONTS.items()}),
        "ExtGState": dictionary(
            {key: dictionary({"CA": pair[0], "ca": pair[1]}) for pair, key in painter.opacities.items()}
        ),
    }
    form = {"Type": "/XObject", "Subtype": "/Form", "BBox": pydyf.Array([0, 0, *extent.tolist()])}
    whole = stored(pydyf.Stream([content], form | {"Resources": dictionary(resources)}, compress=True))
    shared = stored(dictionary(resources | {"XObject": dictionary({"Sheet": whole})}))
    for size, operators in pages:
        stream = pydyf.Stream([f"{_POINTS_PER_MM:.10f} 0 0 {_POINTS_PER_MM:.10f} 0 0 cm", operators], compress=True)
        page = {"Type": "/Page", "Parent": file.pages.reference, "Resources": shared, "Contents": stored(stream)}
        file.add_page(dictionary(page | {"MediaBox": pydyf.Array([0, 0, *(size * _POINTS_PER_MM).tolist()])}))
    file.catalog["ViewerPreferences"] = dictionary({"PrintScaling": "/None"})
    if sheet.title:
        file.info["Title"] = f"<feff{sheet.title.encode('utf-16-be', 'replace').hex()}>"
    file.write(written := BytesIO())
    return written.getvalue()


def _one_page(extent: Floats) -> list[tuple[Floats, str]]:
    if extent.max() > _LARGEST:
        raise GeometryError(
            f"The drawing is {extent.max():,.0f} mm long, and a PDF page at most {_LARGEST:,.0f} mm: tile it over pages"
        )
    return [(np.maximum(extent, _SMALLEST), "/Sheet Do")]


def _tiles(tiling: Tiling, painter: Painter) -> list[tuple[Floats, str]]:
    window, pages = " ".join(f"{value:.4f}" for value in (*tiling.corner, *tiling.window)), []
    for place in tiling.places():
        x, y = tiling.corner - tiling.start(*place)
        marks = painter.paint(tiling.marks(*place).marks, np.zeros(2))
        pages.append((tiling.size, f"q {window} re W n 1 0 0 1 {x:.4f} {y:.4f} cm /Sheet Do Q\n{marks}"))
    return pages
