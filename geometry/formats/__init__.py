"""Files, in millimetres and with y up. A path's extension picks the format, whose code loads on first use."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from ..base.errors import GeometryError
from ..base.garbage import collector_paused
from ..base.notes import collected_notes, note
from ..parameters.files import DXF_FORMS, PageParameters
from .dxf.library import load_ezdxf
from .files import FilePath, read_bytes, write_whole
from .units import chosen_units

if TYPE_CHECKING:
    from ..meshes.mesh import Mesh
    from ..planar.drawing import Drawing, Label
    from .svg.writer import Sheet

READABLE = (".svg", ".svgz", ".dxf")
STEP = (".step", ".stp")
SHEETS = (".svg", ".pdf")
DRAWINGS = (".svg", ".dxf", ".pdf", *STEP)
MESHES = (".stl", ".obj", ".3mf")


def checked_suffix(path: FilePath, allowed: Sequence[str], action: str) -> str:
    """The path's extension in lower case, refused unless it is `allowed`. `action` is such as "write a mesh to"."""
    suffix = Path(path).suffix.lower()
    if suffix not in allowed:
        choices = " or ".join(filter(None, [", ".join(allowed[:-1]), allowed[-1]]))
        raise GeometryError(f"Cannot {action} {path}: use a {choices} file")
    return suffix


def counted(counts: Mapping[str, int]) -> str:
    """Counts by plural noun, such as a drawing's `skipped`, in words: "1 image, 3 texts"."""
    singular = re.compile(r"(?<=ch)es\b|(?<!s)s\b")
    return ", ".join(
        f"{count:,} {singular.sub('', kind, count=1) if count == 1 else kind}" for kind, count in sorted(counts.items())
    )


def read_drawing(path: FilePath, needed: bool = False, dpi: float | None = None, unit: str | None = None) -> Drawing:
    """The curves of an SVG or DXF file, as drawn. What is left out is counted in the drawing's `skipped`.

    `dpi` is the number of an SVG's px in an inch, and `unit` names the unit of the coordinates, such as "in".
    If they are `needed`, a file without any is refused.
    """
    if checked_suffix(path, READABLE, "read a drawing from") == ".dxf":
        load_ezdxf()
        from .dxf.reader import parse_dxf as parse
    else:
        from .svg.reader import parse_svg as parse
    units = chosen_units(dpi, unit)
    data = read_bytes(path)
    try:
        with collector_paused(), collected_notes() as remarks:
            drawing = parse(data, units)
    except GeometryError as error:
        raise GeometryError(f"{path}: {error}") from error
    if needed and not len(drawing) and not len(drawing.points):
        only = f", only {counted(drawing.skipped)}" if drawing.skipped else ""
        raise GeometryError(f"{path} holds no curves{only}: turn what it shows into paths, and save it again")
    for text in remarks + [f"left out {counted(drawing.skipped)}"] * bool(drawing.skipped):
        note(f"{Path(path).name}: {text}")
    return drawing


def write_drawing(
    path: FilePath,
    drawing: Drawing,
    tolerance: float | None = None,
    dxf: str = "standard",
    pages: PageParameters | None = None,
) -> None:
    """Write SVG, DXF, PDF or STEP. Curves that the format lacks are followed within `tolerance`.

    `dxf` is the form of a DXF file: "standard", "cutter" (lines and arcs alone), "r12" or "exact". `pages` tiles a PDF.
    """
    from ..base.arrays import positive

    suffix = checked_suffix(path, DRAWINGS, "write a drawing to")
    if dxf not in tuple(DXF_FORMS):
        raise GeometryError(f"There is no form of DXF called {dxf!r}: use {', '.join(DXF_FORMS)}")
    if tolerance is not None:
        positive(tolerance, "The tolerance")
    check_pages(path, pages)
    if suffix in SHEETS:
        from .svg.writer import plain_sheet

        write_sheet(path, plain_sheet(drawing, tolerance), pages)
    elif suffix == ".dxf":
        load_ezdxf()
        from .dxf.writer import dxf_text

        write_whole(path, dxf_text(drawing, dxf, tolerance))
    else:
        from .step import write_step_drawing

        write_step_drawing(path, drawing)


def check_pages(path: FilePath, pages: PageParameters | None) -> None:
    """Refuse to tile anything but a PDF file."""
    if pages and pages.pages != "one":
        checked_suffix(path, (".pdf",), "write tiled pages to")


def sheet_data(path: FilePath, sheet: Sheet, pages: PageParameters | None = None) -> str | bytes:
    """The content of a sheet's SVG or PDF file."""
    check_pages(path, pages)
    if checked_suffix(path, SHEETS, "write a sheet to") == ".svg":
        return sheet.svg()
    from .pdf.writer import pdf_bytes

    return pdf_bytes(sheet, pages or PageParameters())


def write_sheet(path: FilePath, sheet: Sheet, pages: PageParameters | None = None) -> None:
    """Write a sheet as SVG or PDF."""
    write_whole(path, sheet_data(path, sheet, pages))


def write_mesh(path: FilePath, mesh: Mesh, name: str | None = None) -> None:
    """Write binary STL, OBJ or 3MF. The object's `name` is by default the file's."""
    from . import meshes

    suffix = checked_suffix(path, MESHES, "write a mesh to")
    meshes.check_mesh(mesh)
    write_whole(path, meshes.ENCODERS[suffix](mesh, Path(path).stem if name is None else name))


def write_bodies(path: FilePath, bodies: Sequence[tuple[Label, Mesh]], name: str | None = None) -> None:
    """As `write_mesh`, for meshes that belong together. 3MF keeps them apart, with their labels' names and colours."""
    from . import meshes

    suffix = checked_suffix(path, MESHES, "write a mesh to")
    whole, name = meshes.one_mesh(bodies), Path(path).stem if name is None else name
    if suffix == ".3mf" and len(bodies) > 1:
        write_whole(path, meshes.three_mf_bodies(bodies, name))
    else:
        write_whole(path, meshes.ENCODERS[suffix](whole, name))
