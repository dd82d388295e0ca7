"""Run a grammar of shape rules, on its own start shape or on a design.

The grammar is a TOML file, or the name of one in the library. With -o FILE.toml it is copied there, to be edited.
A flag overrides what the grammar says, and the defaults below hold where it says nothing.
"""

import argparse
from pathlib import Path

from ...geometry import formats
from ...geometry.base.errors import GeometryError
from ...geometry.base.notes import note
from ...geometry.grammar import library, sheets
from ...geometry.grammar.derivation import derive
from ...geometry.grammar.files.reader import read_grammar
from ...geometry.grammar.files.writer import write_grammar
from ...geometry.grammar.rewriting import rewritten
from ...geometry.grammar.shape import Shape
from ...geometry.parameters.rule import GrammarParameters
from ..flags import add_flags, choice_name
from ..inputs import add_units
from ..outputs import add_output, write_lines
from ..progress import progress_bar


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("grammar", help=f"A TOML file, or one of: {', '.join(library.names())}")
    parser.add_argument("design", type=Path, nargs="?", help="An SVG or DXF file to use as the start shape")
    text = "How many times a rule is applied, in all (default: as the grammar says, or else each rule in its turn)"
    parser.add_argument("--steps", type=int, metavar="N", help=text)
    add_flags(parser, GrammarParameters, skip=["steps"])
    parser.add_argument("--near", action="store_true", help="Let every rule take in its near misses")
    sheets = parser.add_mutually_exclusive_group()
    sheets.add_argument("--derivation", action="store_true", help="Lay out every step side by side")
    sheets.add_argument("--variations", type=int, metavar="N", help="Lay out the results of N seeds side by side")
    parser.add_argument("-v", "--verbose", action="store_true", help="Print each step's rule and its number of matches")
    text = "Fail with status 2, and write nothing, if no rule changes the design"
    parser.add_argument("--require-match", action="store_true", help=text)
    add_output(parser, ".svg, .dxf, .pdf, .step, or .toml for the grammar itself")
    add_units(parser)


def run(arguments: argparse.Namespace) -> None:
    suffix = formats.checked_suffix(arguments.output, (*formats.DRAWINGS, ".toml"), "write the result to")
    path = _grammar_file(arguments.grammar)
    changes = {
        name: getattr(arguments, name) for name in ("steps", "seed", "loop", "tolerance", "max_elements", "rounding")
    }
    changes["start"] = formats.read_drawing(arguments.design, needed=True) if arguments.design else None
    grammar = read_grammar(path).but(**changes)
    grammar = grammar.with_near_misses() if arguments.near else grammar
    if suffix == ".toml":
        if path.parent == library.FOLDER and not arguments.near and all(value is None for value in changes.values()):
            formats.write_whole(arguments.output, formats.read_bytes(path))
        else:
            write_grammar(arguments.output, grammar)
        return
    if arguments.variations is not None:
        with progress_bar() as show:
            designs = list(sheets.variations(grammar, arguments.variations, show).values())
        start = Shape.from_drawing(grammar.start, grammar.tolerance) if arguments.require_match else None
        if start is not None and all(design == start for design in designs):
            raise GeometryError("No rule changed the design, so nothing is written: run it once to see why")
        write_lines(arguments, sheets.sheet(designs))
        return
    with progress_bar() as show:
        derivation = derive(grammar, show)
    if arguments.require_match and not derivation.steps:
        raise GeometryError(". ".join(["No rule changed the design, so nothing is written", *derivation.notes]))
    if arguments.derivation:
        write_lines(arguments, sheets.sheet(derivation.designs))
    else:
        write_lines(arguments, rewritten(grammar.start, derivation.design) if derivation.steps else grammar.start)
    for number, step in enumerate(derivation.steps if arguments.verbose else (), 1):
        print(f"{number}. {step.rule}: {len(step.matrices)} placed, {len(step.design)} elements")
    for text in derivation.notes:
        note(text)


def _grammar_file(given: str) -> Path:
    path = Path(given)
    if path.is_file() or path.suffix or path.name != given:
        return path
    if choice_name(given) not in library.names():
        raise GeometryError(f'There is no file "{given}": name a TOML file, or one of {", ".join(library.names())}')
    return library.path_of(choice_name(given))
