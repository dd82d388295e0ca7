"""Repeat a motif as a wallpaper, a frieze along a path, or a rosette.

With --cell, the motif is taken to be drawn in the cell at the file's origin, which in an SVG is the upper left corner
of its page. Without it, the cell and the origin are chosen so that the copies lie side by side.
"""

import argparse
from dataclasses import replace
from pathlib import Path

from ...geometry.base.errors import GeometryError
from ...geometry.formats import DRAWINGS, checked_suffix, read_drawing
from ...geometry.ornaments.repeat.design import make_repeat, refuse_unequal_sides, suited, with_group
from ...geometry.parameters.repeat import FRIEZES, GROUPS, PRESETS, RepeatParameters
from ..flags import add_flags, choice_name, read_flags
from ..inputs import add_units
from ..outputs import add_output, write_lines


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("drawing", nargs="?", type=Path, help="An SVG or DXF file with the motif")
    add_output(parser, ".svg, .dxf, .pdf or .step")
    text = f"A wallpaper ({', '.join(GROUPS)}), a frieze ({', '.join(FRIEZES)}), or a rosette (c6, or mirrored d6)"
    parser.add_argument("--group", dest="group_name", metavar="NAME", help=text)
    parser.add_argument("--preset", type=choice_name, choices=list(PRESETS), help="A ready-made repeat to start from")
    text = "The cell's side, or its two sides; a frieze's pitch, before it is fitted"
    parser.add_argument("--cell", dest="sides", type=float, nargs="+", metavar="MM", help=text)
    parser.add_argument("--grid", type=int, nargs=2, metavar=("COLUMNS", "ROWS"), help="The number of cells each way")
    text = "The point of the motif's file that is the cell's origin, or the rosette's centre"
    parser.add_argument("--origin", type=float, nargs=2, metavar=("X", "Y"), help=text)
    guide = parser.add_mutually_exclusive_group()
    guide.add_argument("--outline", type=Path, metavar="FILE", help="Closed curves for a wallpaper to fill")
    guide.add_argument("--path", type=Path, metavar="FILE", help="Curves for a frieze to follow")
    add_flags(parser, RepeatParameters, skip=("kind", "group", "frieze", "cell", "height", "count", "mirrored"))
    add_units(parser)


def run(arguments: argparse.Namespace) -> None:
    checked_suffix(arguments.output, DRAWINGS, "write a repeat to")
    if not (arguments.drawing or arguments.preset or arguments.motif):
        raise GeometryError("There is nothing to repeat: name an SVG or DXF file, or give --preset or --motif")
    given = _parameters(arguments)
    motif = read_drawing(arguments.drawing, needed=True) if arguments.drawing else None
    if motif is not None:
        origin = 0j
        if not arguments.sides:
            given, origin = suited(given, motif)
        origin = complex(*arguments.origin) if arguments.origin else origin
        motif = motif.transformed([[1, 0, -origin.real], [0, 1, -origin.imag], [0, 0, 1]])
    guide = arguments.outline or arguments.path
    made = make_repeat(given, motif, read_drawing(guide, needed=True) if guide else None)
    write_lines(arguments, made.drawing)
    pitches = " to ".join(dict.fromkeys(f"{pitch:.6g}" for pitch in made.pitches or ()))
    cell = {"wallpaper": f", in cells {given.cell:.6g} mm wide", "frieze": f", at a pitch of {pitches} mm"}
    print(f"{arguments.output}: {made.copies:,} copies{cell.get(given.kind, '')}")


def _parameters(arguments: argparse.Namespace) -> RepeatParameters:
    plain = RepeatParameters("frieze" if arguments.path else "wallpaper", group="p1" if arguments.drawing else "p4m")
    given = read_flags(arguments, PRESETS.get(arguments.preset, plain))
    if arguments.group_name:
        given = with_group(given, arguments.group_name, bool(arguments.path))
    if arguments.grid:
        given = replace(given, columns=arguments.grid[0], rows=arguments.grid[1])
    if sides := arguments.sides:
        if len(sides) > 2:
            raise GeometryError("A cell has one side, or two: write --cell 20, or --cell 20 30")
        refuse_unequal_sides(given := replace(given, cell=sides[0], height=sides[-1]))
    for flag, layout in (("outline", "wallpaper"), ("path", "frieze")):
        if getattr(arguments, flag) and given.kind != layout:
            raise GeometryError(f"--{flag} is for a {layout}, and this group makes a {given.kind}: choose another")
    return given
