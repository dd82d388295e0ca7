"""Make many variants with another command, from a table of its flags or a range of seeds.

For example: `arabesque batch vase --table vases.csv --wall 1.6 -o vases`. Arguments that are not listed here go to the
command, for every variant. A bad row is reported and the rest go on; a second run skips what is done.
"""

import argparse
import shlex
from pathlib import Path

from ...geometry.base.errors import GeometryError
from ...geometry.formats import DRAWINGS, MESHES, STEP
from ..batching.pool import core_count
from ..batching.running import run_batch
from ..batching.variants import Batch, parse_seeds
from ..main import build_parser

COMMANDS = ("flower", "vase", "gardener", "scroll", "apply", "fretwork")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s COMMAND [ARGUMENT ...] [--table FILE] [--seeds RANGE] -o FOLDER [options]"
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND", help=f"One of: {', '.join(COMMANDS)}")
    shared = parser.add_argument("shared", nargs=argparse.REMAINDER, metavar="ARGUMENT", help="What all variants share")
    shared.required = False
    _add_own_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    shared = _take_own_flags(arguments)
    suffixes = {"vase": MESHES + STEP, "fretwork": DRAWINGS + MESHES}.get(arguments.command, DRAWINGS)
    suffix = "." + (arguments.format or suffixes[0]).lower().lstrip(".")
    if suffix not in suffixes:
        raise GeometryError(f"The format is {arguments.format!r}: use one of {', '.join(s[1:] for s in suffixes)}")
    if arguments.output.suffix.lower() in DRAWINGS + MESHES and not arguments.output.is_dir():
        raise GeometryError(f"A batch is written to a folder: for {arguments.output}, give -o FOLDER and --format")
    sheet = arguments.sheet or arguments.output / "contact-sheet.svg"
    if sheet.suffix.lower() != ".svg":
        raise GeometryError(f"Cannot write a contact sheet to {sheet}: use a .svg file")
    seeds = [] if arguments.seeds is None else parse_seeds(arguments.seeds)
    variants = Batch(arguments.command, shared, arguments.output, suffix).variants(arguments.table, seeds, sheet)
    name = arguments.table.stem if arguments.table else f"Seeds {arguments.seeds}"
    title = name, shlex.join([arguments.command, *shared])
    failed = run_batch(variants, arguments.output, sheet, title, arguments.jobs or core_count(), arguments.force)
    return 1 if failed else 0


def _add_own_flags(parser: argparse.ArgumentParser) -> None:
    # Otherwise a command's --seed would be taken as short for --seeds.
    parser.allow_abbrev = False
    text = "A variant for each row; the columns are the command's flags, and optionally name"
    parser.add_argument("--table", type=Path, metavar="FILE", help=text)
    parser.add_argument("--seeds", metavar="RANGE", help="A variant for each seed, of each row: 1-20, or 3,7,10-12")
    parser.add_argument("-o", "--output", type=Path, metavar="FOLDER", help="Folder to write to; it is made if need be")
    parser.add_argument("--format", metavar="EXTENSION", help="Such as dxf or 3mf (default: svg, and stl for vases)")
    text = "The contact sheet (default: contact-sheet.svg in the folder)"
    parser.add_argument("--sheet", type=Path, metavar="FILE", help=text)
    parser.add_argument("-j", "--jobs", type=int, metavar="N", help="How many to make at once (default: one per core)")
    parser.add_argument("--force", action="store_true", help="Also make the variants that are up to date")


def _take_own_flags(arguments: argparse.Namespace) -> list[str]:
    """Move the batch's flags that stand after the command into `arguments`, and give the other words."""
    parser = argparse.ArgumentParser(add_help=False, exit_on_error=False)
    _add_own_flags(parser)
    try:
        _, shared = parser.parse_known_args(arguments.shared, arguments)
    except argparse.ArgumentError as error:
        raise GeometryError(f"{error} (see `arabesque batch --help`)") from None
    if {"-h", "--help"} & set(shared):
        build_parser().parse_args(["batch", "--help"])
    if arguments.table is None and arguments.seeds is None:
        raise GeometryError("Nothing varies: give --table FILE or --seeds RANGE")
    if arguments.output is None:
        raise GeometryError("There is nowhere to write: give -o FOLDER")
    if arguments.jobs is not None and arguments.jobs < 1:
        raise GeometryError(f"--jobs must be at least 1, not {arguments.jobs}")
    return shared
