"""Find a shape in a design, however the design was drawn.

Both are SVG or DXF files. Colours and layers count only if the pattern has more than one, or with --labels.
"""

import argparse
import json
from pathlib import Path

from ...geometry import formats
from ...geometry.base.errors import GeometryError
from ...geometry.base.notes import note
from ...geometry.grammar.files.shapes import unlabelled_where_plain
from ...geometry.grammar.highlights import matches_sheet
from ...geometry.grammar.rewriting import advice_on_no_match, make_rule, naming_the_pin, on_near_misses
from ...geometry.grammar.shape import Shape
from ...geometry.parameters.rule import MatchParameters, SearchParameters
from ...geometry.planar.drawing import Drawing
from ..flags import add_flags, read_flags
from ..inputs import add_units
from ..outputs import add_output, pages_of, write_lines
from ..progress import progress_bar


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("pattern", type=Path, help="Drawing of the shape to look for")
    parser.add_argument("design", type=Path, help="Drawing to look in")
    add_flags(parser, MatchParameters)
    add_flags(parser, SearchParameters)
    parser.add_argument("--inside", type=Path, metavar="FILE", help="Drawing of an outline that must hold the matches")
    text = "Print the count, that of the near misses, and each match's 3 × 3 matrix, as JSON"
    parser.add_argument("--json", action="store_true", help=text)
    parser.add_argument("--require-match", action="store_true", help="Fail with status 2 if there is no match")
    add_output(
        parser, ".svg and .pdf highlight the matches on the design; .dxf and .step hold the matches alone", False
    )
    add_units(parser)


def run(arguments: argparse.Namespace) -> None:
    suffix = arguments.output and formats.checked_suffix(arguments.output, formats.DRAWINGS, "draw the matches in")
    pattern = unlabelled_where_plain(formats.read_drawing(arguments.pattern, needed=True))
    several = len({pattern.labels[k] for k in {*pattern.element_labels, *pattern.point_labels}}) > 1
    settings = read_flags(arguments, MatchParameters(labels="all" if several else "none"))
    given = read_flags(arguments, SearchParameters())
    design = Shape.from_drawing(formats.read_drawing(arguments.design), given.tolerance, rounding=given.rounding)
    inside = formats.read_drawing(arguments.inside, needed=True) if arguments.inside else None
    rule = make_rule(pattern, Drawing.from_arrays(), settings, given.tolerance, "", given.rounding, inside)
    with progress_bar() as show, naming_the_pin("--ends", settings):
        matches = rule.matches(design, lambda share: show(share, "Searching"), seed=given.seed, count_near=True)
    near = len(matches.near)

    def advice() -> str:
        return on_near_misses(near, "--near") if near else advice_on_no_match(pattern, design, settings)

    if arguments.require_match and not len(matches):
        raise GeometryError(f"There is no match. {advice()}")
    if suffix in formats.SHEETS:
        formats.write_sheet(arguments.output, matches_sheet(matches), pages_of(arguments))
    elif suffix:
        write_lines(arguments, matches.images())
    if arguments.json:
        print(json.dumps({"count": len(matches), "near": near, "matrices": (matches.matrices + 0.0).tolist()}))
        return
    print("1 match" if len(matches) == 1 else f"{len(matches)} matches")
    if near or not len(matches):
        note(advice())
