"""Draw a scroll from a table of circles or a preset, or grow one inside an outline.

The table has the columns x, y, radius and parent, and may have id, kind, mirror, start, turns and tension.
Writing to a .csv file saves the circles as such a table. Presets and grown scrolls bring their own
defaults for volutes, taper and leaves.
"""

import argparse
from pathlib import Path

import numpy as np

from ...geometry.base.errors import GeometryError
from ...geometry.formats import DRAWINGS, checked_suffix, read_drawing
from ...geometry.ornaments.scroll.design import Scroll
from ...geometry.ornaments.scroll.files import load_circles, save_circles, write_filled
from ...geometry.ornaments.scroll.growing import grow
from ...geometry.ornaments.scroll.presets import preset_circles
from ...geometry.ornaments.scroll.room import Enclosure
from ...geometry.parameters.fields import settings_of
from ...geometry.parameters.scroll import GROWN, PRESETS, STYLES, GrowthParameters, ScrollParameters
from ...geometry.planar.drawing import Drawing
from ...geometry.planar.shown import filled_outlines
from ..flags import add_flags, choice_name, read_flags
from ..inputs import add_units
from ..outputs import add_output, write_lines


def configure(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("circles", nargs="?", type=Path, help="Table of circles")
    source.add_argument("--preset", type=choice_name, choices=list(PRESETS), help="A ready-made scroll")
    source.add_argument("--grow", type=Path, metavar="OUTLINE", help="SVG or DXF file with closed outlines to fill")
    add_output(parser, ".svg, .dxf, .step, or .csv for the circles")
    parser.add_argument(
        "--outlines",
        action=argparse.BooleanOptionalAction,
        help="Write tapered outlines instead of centre lines (default: if a width or a taper is given)",
    )
    parser.add_argument(
        "--weld",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="Merge outlines that overlap into one silhouette, for cutting (default: True)",
    )
    parser.add_argument(
        "--tolerance",
        type=float,
        metavar="MM",
        help="How far cubics may stray in SVG and in outlines (default: 0.01, or 1/10,000 of the size if less)",
    )
    parser.add_argument("--repeats", type=int, metavar="N", help="Number of bays in the running border (default: 6)")
    add_flags(parser, ScrollParameters)
    add_flags(parser, GrowthParameters)
    add_units(parser)


def run(arguments: argparse.Namespace) -> None:
    suffix = checked_suffix(arguments.output, (*DRAWINGS, ".csv"), "write a scroll to")
    _refuse_idle_flags(arguments)
    outline = read_drawing(arguments.grow, needed=True) if arguments.grow else None
    _write(arguments, suffix, *_scroll(arguments, outline))


def _write(arguments: argparse.Namespace, suffix: str, scroll: Scroll, origin: complex) -> None:
    if suffix == ".csv":
        save_circles(arguments.output, scroll.layout.circles.moved(origin if scroll.copies == 1 else 0))
        return
    tolerance = arguments.tolerance
    if tolerance is None:
        tolerance = min(0.01, 1e-4 * scroll.strokes.drawing().size())
    tapered = arguments.outlines
    if tapered is None:
        tapered = any(value is not None for value in (arguments.width, arguments.taper, arguments.taper_length))
    drawing = scroll.outlines(tolerance, arguments.weld) if tapered else scroll.drawing()
    if tapered and arguments.weld and scroll.pitch:
        drawing = scroll.strip(tolerance)
    elif scroll.pitch:
        print(f"{arguments.output}: repeats every {scroll.pitch:.9g} mm")
    if origin:
        drawing = drawing.transformed(np.array([[1, 0, origin.real], [0, 1, origin.imag], [0, 0, 1]]))
    if tapered and suffix == ".svg":
        write_filled(arguments.output, drawing)
    else:
        write_lines(arguments, drawing, tolerance)


def _refuse_idle_flags(arguments: argparse.Namespace) -> None:
    for name in settings_of(GrowthParameters):
        if getattr(arguments, name) is not None and arguments.grow is None:
            raise GeometryError(f"--{name} is for growing: add --grow OUTLINE, or leave it out")
    if arguments.repeats is not None and arguments.preset != "running_border":
        raise GeometryError("--repeats is for --preset running_border: use that, or leave it out")


def _scroll(arguments: argparse.Namespace, outline: Drawing | None) -> tuple[Scroll, complex]:
    """The scroll, and where its origin lies in the file. One that is grown is symmetric about the outline's middle."""
    if arguments.preset:
        circles = preset_circles(
            arguments.preset, 6 if arguments.repeats is None else arguments.repeats, bool(arguments.endless)
        )
        return Scroll.through(circles, read_flags(arguments, STYLES[arguments.preset])), 0
    if outline is None:
        return Scroll.through(load_circles(arguments.circles), read_flags(arguments, ScrollParameters())), 0
    style, growth = read_flags(arguments, GROWN), read_flags(arguments, GrowthParameters())
    region = Enclosure.inside(areas if len(areas := filled_outlines(outline, by_label=False)) else outline)
    centred = region.moved(-region.centre)
    return Scroll.through(grow(centred, growth, style.symmetry), style, centred), region.centre
