"""Draw a scroll from a table of circles or a preset, grow one inside an outline, or follow a drawing's lines.

The table has the columns x, y, radius and parent, and may have id, kind, mirror, start, turns, tension and touch.
A row of radius 0 with a direction is an anchor. Writing to a .csv file saves the circles as such a table, with
their style. Presets and grown scrolls bring their own defaults for volutes, taper and leaves.
"""

import argparse
from pathlib import Path

import numpy as np

from ...geometry.base.arrays import Complexes
from ...geometry.base.errors import GeometryError
from ...geometry.base.notes import note
from ...geometry.formats import (
    DRAWINGS,
    MESHES,
    SHEETS,
    check_pages,
    checked_suffix,
    read_drawing,
    write_drawing,
    write_mesh,
)
from ...geometry.ornaments.scroll.design import Scroll
from ...geometry.ornaments.scroll.enclosure import Enclosure
from ...geometry.ornaments.scroll.files import Saved, load_scroll, save_scroll, write_filled
from ...geometry.ornaments.scroll.growing.sowing import grow
from ...geometry.ornaments.scroll.iron.bars import section_of, whole_mesh
from ...geometry.ornaments.scroll.iron.cut_list import write_cut_list
from ...geometry.ornaments.scroll.presets import preset_circles, preset_outline
from ...geometry.ornaments.scroll.sketching.sketches import drawn_style, polylines, with_lines
from ...geometry.parameters.fields import settings_of
from ...geometry.parameters.files import PageParameters
from ...geometry.parameters.scroll import GROWN, PRESETS, STYLES, WROUGHT, GrowthParameters, ScrollParameters
from ...geometry.planar.shown import filled_outlines
from ..flags import add_flags, choice_name, read_flags
from ..inputs import add_units
from ..outputs import add_output, pages_of


def configure(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("circles", nargs="?", type=Path, help="Table of circles")
    source.add_argument("--preset", type=choice_name, choices=list(PRESETS), help="A ready-made scroll")
    source.add_argument("--grow", type=Path, metavar="OUTLINE", help="SVG or DXF file with closed outlines to fill")
    source.add_argument("--follow", type=Path, metavar="DRAWING", help="SVG or DXF file with lines to follow")
    add_output(parser, ".svg, .dxf, .pdf, .step, a mesh as .3mf, .stl or .obj, or .csv for the circles", required=False)
    text = "Write the numbered bars and their lengths: as a .csv table, or on a full-size drawing as .svg or .pdf"
    parser.add_argument("--cut-list", type=Path, action="append", metavar="FILE", help=text)
    text = "SVG or DXF file with the closed outline that the circles touch, and inside which the frame lies"
    parser.add_argument("--inside", type=Path, metavar="OUTLINE", help=text)
    text = "SVG or DXF file with one closed shape, for the section of the bars; its x lies in the scroll's plane"
    parser.add_argument("--bar-shape", type=Path, metavar="FILE", help=text)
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
    text = "How far the scroll may stray from the lines that it follows (default: 1/100 of the longest one's size)"
    parser.add_argument("--within", type=float, metavar="MM", help=text)
    add_flags(parser, ScrollParameters)
    add_flags(parser, GrowthParameters)
    text = "A point from which to grow, with y up; give it again for more"
    parser.add_argument("--root", type=float, nargs=2, action="append", metavar=("X", "Y"), help=text)
    add_units(parser)


def run(arguments: argparse.Namespace) -> None:
    lists, pages = arguments.cut_list or [], pages_of(arguments)
    _check_outputs(arguments.output, lists, pages)
    _refuse_inapplicable_flags(arguments)
    circles, style, region, origin = _source(arguments)
    section = section_of(_enclosure(arguments.bar_shape).exact) if arguments.bar_shape else None
    scroll = Scroll.through(circles, style, region)
    if not len(scroll.strokes):
        raise GeometryError("There is no stroke to draw: give the anchor a child, or a growth above 0")
    if arguments.output:
        _write(arguments, scroll, origin, section, _pages_for(arguments.output, pages))
    for path in lists:
        write_cut_list(path, scroll, _pages_for(path, pages), section)
    reach, place = scroll.overhang(clear_of_anchors=not style.frame)
    if reach > scroll.width / 100:
        place += origin
        note(f"A bar stands {reach:.3g} mm out of the outline, near ({place.real:.0f}, {place.imag:.0f})")


def _check_outputs(output: Path | None, lists: list[Path], pages: PageParameters) -> None:
    if not (paths := [*filter(None, [output]), *lists]):
        raise GeometryError("There is nothing to write: give -o FILE, or --cut-list FILE")
    if output:
        checked_suffix(output, (*DRAWINGS, *MESHES, ".csv"), "write a scroll to")
    for path in lists:
        checked_suffix(path, (".csv", *SHEETS), "write a cut list to")
    if len({path.resolve() for path in paths}) < len(paths):
        raise GeometryError("One file is named twice: give the scroll and each cut list a name of its own")
    if not any(_pages_for(path, pages) for path in paths):
        check_pages(paths[0], pages)


def _pages_for(path: Path, pages: PageParameters) -> PageParameters | None:
    return pages if path.suffix.lower() == ".pdf" else None


def _write(
    arguments: argparse.Namespace,
    scroll: Scroll,
    origin: complex,
    section: Complexes | None,
    pages: PageParameters | None,
) -> None:
    suffix = arguments.output.suffix.lower()
    if suffix == ".csv":
        save_scroll(arguments.output, scroll, origin)
        return
    shift = np.eye(4)
    shift[:2, 3] = origin.real, origin.imag
    if suffix in MESHES:
        write_mesh(arguments.output, whole_mesh(scroll, section).transformed(shift))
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
        drawing = drawing.transformed(shift[[0, 1, 3]][:, [0, 1, 3]])
    if tapered and suffix in SHEETS:
        write_filled(arguments.output, drawing, pages)
    elif suffix == ".dxf":
        write_drawing(
            arguments.output,
            drawing,
            tolerance if arguments.dxf_tolerance is None else arguments.dxf_tolerance,
            arguments.dxf,
        )
    else:
        write_drawing(arguments.output, drawing, tolerance, pages=pages)


def _refuse_inapplicable_flags(arguments: argparse.Namespace) -> None:
    for name in (*settings_of(GrowthParameters), "root"):
        if getattr(arguments, name) is not None and arguments.grow is None:
            raise GeometryError(f"--{name} is for growing: add --grow OUTLINE, or leave it out")
    if arguments.repeats is not None and arguments.preset != "running_border":
        raise GeometryError("--repeats is for --preset running_border: use that, or leave it out")
    if arguments.within is not None and arguments.follow is None:
        raise GeometryError("--within is for --follow DRAWING: use that, or leave it out")
    if arguments.inside and arguments.grow:
        raise GeometryError("A grown scroll stays inside the outline that it fills: leave out --inside")


def _enclosure(path: Path) -> Enclosure:
    outline = read_drawing(path, needed=True)
    return Enclosure.inside(areas if len(areas := filled_outlines(outline, by_label=False)) else outline)


def _source(arguments: argparse.Namespace) -> Saved:
    """The circles, style, region and origin that the arguments ask for.

    A scroll that is grown, or a preset that is put inside an outline, has its origin at the outline's middle.
    """
    given = _enclosure(path) if (path := arguments.grow or arguments.inside) else None
    origin = given.centre if given else 0j
    if given and arguments.grow:
        growth, region = read_flags(arguments, GrowthParameters()), given.moved(-origin)
        roots = [(x - origin.real, y - origin.imag) for x, y in arguments.root or []]
        style = read_flags(arguments, WROUGHT if growth.touch else GROWN)
        return Saved(*grow(region, growth, style, roots), region, origin)
    if arguments.preset:
        repeats, outline = 6 if arguments.repeats is None else arguments.repeats, preset_outline(arguments.preset)
        circles = preset_circles(arguments.preset, repeats, bool(arguments.endless))
        saved = Saved(circles, STYLES[arguments.preset], Enclosure.inside(outline) if outline else None, origin)
    elif arguments.follow:
        lines = polylines(read_drawing(arguments.follow, needed=True))
        style = read_flags(arguments, drawn_style(lines))
        saved = Saved(with_lines(None, lines, style, arguments.within), style)
    else:
        saved = load_scroll(arguments.circles)
    saved = saved._replace(style=read_flags(arguments, saved.style))
    return saved._replace(region=given.moved(-saved.origin)) if given else saved
