"""Draw the curve of a taut string round pins, and its stake-out plan.

Each FILE is one bed: a table of pins with the columns x and y, or an SVG or DXF drawing, round whose curves the string
goes. A table with a column "bed" holds a bed for each name there. The string's length and each bed's perimeter and area
are printed.
"""

import argparse
import json
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from ...geometry import formats
from ...geometry.base.errors import GeometryError
from ...geometry.formats import READABLE, write_whole
from ...geometry.ornaments.gardener.bed import Bed
from ...geometry.ornaments.gardener.plan import check_plan_path, plan_sheet
from ...geometry.ornaments.gardener.survey import read_survey
from ...geometry.parameters.gardener import GardenerParameters, PlanParameters
from ...geometry.planar.drawing import Drawing
from ..flags import add_flags, read_flags
from ..inputs import add_units
from ..outputs import add_output, write_lines

_PER_BED = "; with several beds, give it once for all or once for each"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE", help="A table of pins, or a drawing")
    string = parser.add_mutually_exclusive_group(required=True)
    for flag, text in (("--slack", "How much longer the string is than the hull"), ("--length", "The whole loop")):
        string.add_argument(flag, dest=flag[2:] + "s", type=float, action="append", metavar="MM", help=text + _PER_BED)
    add_flags(parser, GardenerParameters, skip=("measure", "slack", "length"))
    add_output(parser, ".svg, .dxf, .pdf, .step", required=False)
    parser.add_argument("--json", action="store_true", help="Print the measures as JSON")
    parser.add_argument("--plan", type=Path, metavar="FILE", help="Write a stake-out plan to print (.svg or .pdf)")
    text = "A further drawing to show on the plan, in the pins' coordinates; may be repeated"
    parser.add_argument("--with", dest="drawings", type=Path, action="append", default=[], metavar="FILE", help=text)
    text = "Move the origin of the last --with drawing here; repeat it for more copies"
    parser.add_argument("--at", dest="drawings", type=float, nargs=2, action="append", metavar=("X", "Y"), help=text)
    text = "Turn the last copy of a --with drawing about its origin, counter-clockwise"
    parser.add_argument("--turn", dest="drawings", type=float, action="append", metavar="DEGREES", help=text)
    parser.add_argument("--title", metavar="TEXT", help="Title of the plan")
    add_flags(parser, PlanParameters, skip=("title",))
    add_units(parser)


def run(arguments: argparse.Namespace) -> None:
    sites = [site for path in arguments.files for site in _read_sites(path)]
    settings = _settings(arguments, len(sites))
    beds = [make(parameters) for make, parameters in zip(sites, settings, strict=True)]
    # The plan is made first, so that its refusal leaves the other file as it was.
    plan = _plan(arguments, beds)
    if arguments.output:
        parts = [part for bed in beds for part in (bed.drawing(), bed.guides(settings[0]))]
        write_lines(arguments, Drawing.combined(parts))
    if plan:
        write_whole(arguments.plan, plan)
    if arguments.json:
        reports = [{"name": bed.name} | bed.measures() for bed in beds]
        print(json.dumps(reports[0] if len(reports) == 1 else {"beds": reports}, indent=2))
    else:
        print("\n\n".join(map(_report, beds)))


def _settings(arguments: argparse.Namespace, count: int) -> list[GardenerParameters]:
    measure, values = ("slack", arguments.slacks) if arguments.slacks else ("length", arguments.lengths)
    if len(values) not in (1, count):
        raise GeometryError(f"--{measure} is given {len(values)} times: give it once, or once for each bed")
    shared = read_flags(arguments, GardenerParameters(measure=measure))
    return [replace(shared, **{measure: value}) for value in values * (count // len(values))]


def _read_sites(path: Path) -> list[Callable[[GardenerParameters], Bed]]:
    """For each bed in the file, a function that makes it from the string's parameters."""
    if path.suffix.lower() in READABLE:
        return [partial(Bed.from_outline, formats.read_drawing(path), name=path.stem)]
    survey = read_survey(path)
    return [partial(Bed.from_pins, pins.points, name=name, pin_names=pins.names) for name, pins in survey.items()]


def _plan(arguments: argparse.Namespace, beds: list[Bed]) -> str | bytes | None:
    parameters = read_flags(arguments, PlanParameters())
    if arguments.plan is None:
        if arguments.drawings or parameters != PlanParameters():
            raise GeometryError("--with, --title, --paper and --scale belong to a plan: add --plan FILE.svg")
        return None
    check_plan_path(arguments.plan)
    if not arguments.plan.parent.is_dir():
        raise GeometryError(f"Cannot write {arguments.plan}: its folder does not exist. Choose another name or folder")
    if arguments.output and arguments.output.resolve() == arguments.plan.resolve():
        raise GeometryError(f"The curve and the plan would both be written to {arguments.plan}: use two names")
    return formats.sheet_data(arguments.plan, plan_sheet(beds, _further_drawings(arguments.drawings), parameters))


def _further_drawings(given: list[Path | list[float] | float]) -> list[Drawing]:
    """`given` holds the files of --with, each followed by its places from --at and their angles from --turn."""
    copies: list[tuple[Drawing, list[float] | None, float]] = []
    for item in given:
        if isinstance(item, Path):
            copies.append((formats.read_drawing(item), None, 0))
            continue
        flag = "--at" if isinstance(item, list) else "--turn"
        if not copies:
            raise GeometryError(f"{flag} has no drawing to place: put --with FILE before it")
        if not all(map(math.isfinite, item if isinstance(item, list) else [item])):
            raise GeometryError(f"{flag} must be finite, not {item}")
        drawing, place, degrees = copies[-1]
        if not isinstance(item, list):
            copies[-1] = drawing, place, degrees + item
        elif place is None:
            copies[-1] = drawing, item, degrees
        else:
            copies.append((drawing, item, 0))
    return [_placed(drawing, place or [0, 0], math.radians(degrees)) for drawing, place, degrees in copies]


def _placed(drawing: Drawing, place: list[float], angle: float) -> Drawing:
    cos, sin = math.cos(angle), math.sin(angle)
    return drawing.transformed([[cos, -sin, place[0]], [sin, cos, place[1]], [0, 0, 1]])


def _report(bed: Bed) -> str:
    if bed.outline is None:
        lines = [f"{bed.name}: pins: {len(bed.hull.pins):,}, on the hull: {len(bed.hull):,}"]
    else:
        lines = [f"{bed.name}: round the drawing's curves, to within {bed.tolerance:.3g} mm"]
    for number, ring in enumerate(bed.rings, 1):
        lines += [f"Ring {number}"] * (len(bed.rings) > 1)
        lines += [
            f"  String length  {ring.string_length:.9g} mm",
            f"  Slack          {ring.slack:.9g} mm",
            f"  Perimeter      {ring.perimeter:.9g} mm",
            f"  Area           {ring.area:.9g} mm²" + f" ({ring.area / 1e6:.6g} m²)" * (ring.area >= 1e5),
        ]
    return "\n".join(lines)
