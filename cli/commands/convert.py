"""Convert a drawing between SVG, DXF and STEP, at its true size.

Arcs stay arcs. What cannot be converted, such as text, is counted on stderr.
"""

import argparse
from pathlib import Path

from ...geometry.base.arrays import positive
from ...geometry.base.notes import note
from ...geometry.formats import DRAWINGS, checked_suffix, read_drawing
from ...geometry.planar.shown import filled_outlines, open_fills
from ..inputs import add_units
from ..outputs import add_output, write_lines


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, metavar="FILE", help="SVG or DXF file to read")
    add_output(parser, ".svg, .dxf, .pdf or .step")
    parser.add_argument("--scale", type=float, default=1.0, metavar="N", help="Enlarge by this factor")
    parser.add_argument(
        "--tolerance", type=float, metavar="MM", help="How far SVG may stray from a spline (default: 1e-6 of the size)"
    )
    text = "Write the closed outlines of what the drawing fills, as a cutter needs them, in place of its lines"
    parser.add_argument("--filled", action="store_true", help=text)
    add_units(parser)


def run(arguments: argparse.Namespace) -> None:
    checked_suffix(arguments.output, DRAWINGS, "write a drawing to")
    scale = positive(arguments.scale, "The scale")
    drawing = read_drawing(arguments.input, needed=True)
    if arguments.filled:
        drawing = filled_outlines(drawing, needed=True)
    elif count := len(open_fills(drawing)):
        note(f"Filled paths that are drawn open ({count:,}) stay so: give --filled for the outlines of what they fill")
    if scale != 1:
        drawing = drawing.transformed([[scale, 0, 0], [0, scale, 0], [0, 0, 1]])
    write_lines(arguments, drawing, arguments.tolerance)
