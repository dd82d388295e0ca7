"""Turn lines into bars: a screen to cut, a solid to print, panes to glaze or ribbons that weave.

SVG and DXF hold the cuts, in the order to make them and moved by the kerf. STEP, 3MF, STL and OBJ hold the finished
piece. Loose pieces and thin webs are counted on stderr. A grammar of the library brings its own finish, which the flags
override.
"""

import argparse
import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...geometry.base.arrays import positive
from ...geometry.base.errors import GeometryError
from ...geometry.base.notes import note
from ...geometry.formats import DRAWINGS, MESHES, SHEETS, checked_suffix, read_drawing
from ...geometry.grammar import library
from ...geometry.grammar.derivation import derive
from ...geometry.grammar.files.reader import read_grammar
from ...geometry.grammar.rewriting import joined
from ...geometry.ornaments.fretwork.design import Fretwork, fretwork
from ...geometry.ornaments.fretwork.files import write_fretwork, write_proof
from ...geometry.parameters.finishes import FINISHES, Finish
from ...geometry.parameters.fretwork import PRESETS, FretworkParameters
from ...geometry.planar.drawing import Drawing
from ..flags import add_flags, choice_name, read_flags
from ..inputs import add_units
from ..outputs import add_output, pages_of
from ..progress import progress_bar


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "lines", help=f"An SVG or DXF file, a grammar's TOML file, or one of: {', '.join(library.names())}"
    )
    add_output(parser, ".svg, .dxf, .pdf, .step, .3mf, .stl or .obj", dxf="cutter", tolerance=False)
    parser.add_argument("--outline", type=Path, metavar="FILE", help="SVG or DXF file with closed outlines to clip to")
    parser.add_argument("--centre", action="store_true", help="Move the lines to the middle of the outline")
    parser.add_argument("--scale", type=float, default=1.0, metavar="N", help="Enlarge the lines by this factor")
    parser.add_argument("--preset", type=choice_name, choices=list(PRESETS), help="Values to start from")
    add_flags(parser, FretworkParameters)
    text = "Another width for the lines of a layer or a colour (#rrggbb); 0 leaves them out. May be repeated"
    parser.add_argument("--label-width", type=_label_width, action="append", default=[], metavar="NAME=MM", help=text)
    text = "Also write an SVG or PDF picture that shows loose pieces and thin webs"
    parser.add_argument("--proof", type=Path, metavar="FILE", help=text)
    parser.add_argument("--json", action="store_true", help="Print the measures as JSON")
    add_units(parser)


def run(arguments: argparse.Namespace) -> None:
    checked_suffix(arguments.output, (*DRAWINGS, *MESHES), "write fretwork to")
    if arguments.proof:
        checked_suffix(arguments.proof, SHEETS, "write a proof to")
    lines, finish = _lines(arguments.lines)
    given = read_flags(arguments, _base_parameters(arguments, finish.parameters))
    if not arguments.outline and given.shape == "none":
        for name in (name for name in ("frame", "across", "height", "centre") if getattr(arguments, name)):
            note(f"--{name} does nothing without an outline: add --outline FILE or --shape NAME")
    outline = read_drawing(arguments.outline, needed=True) if arguments.outline else None
    if (scale := positive(arguments.scale, "The scale")) != 1:
        lines = lines.transformed(np.diag([scale, scale, 1]))
    if outline is not None and arguments.centre:
        x, y = np.mean(outline.bounds(), axis=0) - np.mean(lines.bounds(), axis=0)
        lines = lines.transformed([[1, 0, x], [0, 1, y], [0, 0, 1]])
    widths = {name: share * given.width for name, share in finish.widths.items()} | dict(arguments.label_width)
    made = fretwork(lines, given, outline, widths)
    write_fretwork(arguments.output, made, arguments.dxf, pages_of(arguments))
    if arguments.proof:
        write_proof(arguments.proof, made)
    for text in [*made.remarks(), *made.warnings()]:
        note(text)
    print(json.dumps(_measures(made)) if arguments.json else f"{arguments.output}: {_summary(_measures(made))}")


def _label_width(text: str) -> tuple[str, float]:
    name, _, width = text.rpartition("=")
    try:
        return name, float(width if name else "")
    except ValueError:
        raise argparse.ArgumentTypeError(f"write it as NAME=MM, such as Frame=6, not {text!r}") from None


def _lines(given: str) -> tuple[Drawing, Finish]:
    path, finish = Path(given), Finish(FretworkParameters())
    if not path.suffix and not path.is_file():
        if choice_name(given) not in library.names():
            raise GeometryError(f'There is no file "{given}": name a drawing, or one of {", ".join(library.names())}')
        path, finish = library.path_of(choice_name(given)), FINISHES[choice_name(given)]
    if path.suffix.lower() != ".toml":
        return read_drawing(path, needed=True), finish
    with progress_bar() as show:
        return joined(derive(read_grammar(path), show).design), finish


def _base_parameters(arguments: argparse.Namespace, finish: FretworkParameters) -> FretworkParameters:
    """The values that the flags override: the finish's, or a preset's with the finish's outline."""
    if arguments.preset is None:
        return finish
    return replace(PRESETS[arguments.preset], shape=finish.shape, across=finish.across, height=finish.height)


def _measures(made: Fretwork) -> dict[str, float]:
    width, height = made.size().tolist()
    return {
        "width": width,
        "height": height,
        "area": made.plate.area(),
        "open_share": made.open_share,
        "cut_length": made.cut_region.length(),
        "openings": made.opening_count,
        "pieces": made.plate.part_count,
        "thin_webs": len(made.thin_places),
    }


def _summary(measures: dict[str, float]) -> str:
    size = "{width:.6g} x {height:.6g} mm, {openings:,} opening".format(**measures) + "s" * (measures["openings"] != 1)
    return f"{size}, {measures['open_share']:.0%} open, {measures['cut_length']:,.0f} mm of cut"
