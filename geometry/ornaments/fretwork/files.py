"""Fretwork in files: cuts, solids, meshes, and a proof to look at before cutting."""

from pathlib import Path

from ...base.arrays import Floats, to_points
from ...base.notes import note
from ...formats import (
    DRAWINGS,
    MESHES,
    SHEETS,
    STEP,
    check_pages,
    checked_suffix,
    write_bodies,
    write_drawing,
    write_sheet,
)
from ...formats.files import FilePath
from ...formats.step import StepFile
from ...formats.svg.writer import Sheet
from ...parameters.files import PageParameters
from .bodies import bodies_of, pane_heights
from .cuts import cuts_of
from .design import Fretwork

_MATERIAL, _LOOSE, _THIN = "#3d3a36", "#e0312b", "#f59a00"


def write_fretwork(path: FilePath, made: Fretwork, dxf: str = "cutter", pages: PageParameters | None = None) -> None:
    """SVG, DXF and PDF get the cuts, with the kerf. STEP, 3MF, STL and OBJ get the finished piece, at its true size."""
    suffix = checked_suffix(path, (*DRAWINGS, *MESHES), "write fretwork to")
    check_pages(path, pages)
    if suffix in MESHES:
        write_bodies(path, bodies_of(made))
    elif suffix in STEP:
        file = StepFile()
        if loss := add_solids(file, Path(path).stem, made):
            note(loss)
        file.write(path)
    else:
        write_drawing(path, cuts_of(made), dxf=dxf, pages=pages)


def add_solids(file: StepFile, name: str, made: Fretwork, matrix: Floats | None = None) -> str:
    """Add the plate, and the panes of each colour, as parts. Returns what STEP leaves out, if anything."""
    given = made.parameters
    if given.form != "panes":
        file.add_prisms(name, made.plate, (0, given.thickness), matrix)
    if heights := pane_heights(given, solid=True):
        for label, panes in made.panes_by_color():
            file.add_prisms(label.layer, panes, (heights[0], heights[1]), matrix)
    lost = (
        "weave" if given.form == "woven" else f"{given.edge} edge" * (given.form == "solid" and given.edge != "square")
    )
    return lost and f"STEP holds the plate without its {lost}: write 3MF or STL to keep that"


def write_proof(path: FilePath, made: Fretwork) -> None:
    """An SVG or PDF picture of the piece, with loose pieces in red and a mark on each web that is too thin."""
    checked_suffix(path, SHEETS, "write a proof to")
    given, (low, high) = made.parameters, made.plate.bounds()
    sheet = Sheet(low - 2 * given.width, high + 2 * given.width, background="#ffffff")
    for label, panes in made.panes_by_color() if pane_heights(given) else ():
        sheet.fill(panes.to_drawing(), label.color)
    if given.form != "panes":
        sheet.fill(made.plate.to_drawing(), _MATERIAL)
        if made.loose_pieces:
            sheet.fill(made.loose_pieces.to_drawing(), _LOOSE)
        sheet.dots(to_points(made.thin_places), 1.5 * max(given.width, given.least_web), _THIN, opacity=0.6)
    write_sheet(path, sheet)
