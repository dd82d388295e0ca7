"""The flags that say what a command writes, and writing it."""

import argparse
from pathlib import Path

from ..geometry.formats import write_drawing
from ..geometry.parameters.files import DXF_FORMS, PageParameters
from ..geometry.planar.drawing import Drawing
from .flags import add_flags, choice_name, read_flags


def add_output(
    parser: argparse.ArgumentParser, formats: str, required: bool = True, dxf: str = "standard", tolerance: bool = True
) -> None:
    """Add `-o`; `formats` lists the extensions for the help. If DXF is one, add its forms; `dxf` is the default."""
    text = f"File to write; its extension picks the format: {formats}"
    parser.add_argument("-o", "--output", type=Path, required=required, metavar="FILE", help=text)
    if "dxf" in formats:
        text = ". ".join(f"{name}: {about}" for name, about in DXF_FORMS.items()) + f" (default: {dxf})"
        parser.add_argument("--dxf", type=choice_name, choices=list(DXF_FORMS), default=dxf, help=text)
    if "dxf" in formats and tolerance:
        text = "How far DXF may stray from curves that its form lacks (default: 0.01 for arcs, less in a small drawing)"
        parser.add_argument("--dxf-tolerance", type=float, metavar="MM", help=text)
    if "pdf" in formats:
        add_flags(parser, PageParameters)


def pages_of(arguments: argparse.Namespace) -> PageParameters:
    """How the flags ask for a PDF file to be tiled."""
    return read_flags(arguments, PageParameters())


def write_lines(arguments: argparse.Namespace, drawing: Drawing, tolerance: float | None = None) -> None:
    """Write a drawing as the flags ask."""
    if arguments.dxf_tolerance is not None and arguments.output.suffix.lower() == ".dxf":
        tolerance = arguments.dxf_tolerance
    write_drawing(arguments.output, drawing, tolerance, arguments.dxf, pages_of(arguments))
