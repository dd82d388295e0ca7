"""Making one variant. Run as a program, it answers each line of JSON on stdin with one on stdout."""

import argparse
import io
import json
import sys
import tempfile
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path

from ...geometry.base.errors import GeometryError
from ...geometry.base.notes import collected_notes
from ...geometry.formats.files import keeping_originals
from ..inputs import units_of
from ..main import build_parser
from . import pictures
from .records import Outcome

_parser = cache(build_parser)


def make(argv: Sequence[str], foreign: Sequence[str] = ()) -> Outcome:
    """Run a command line quietly and picture its output. Whatever goes wrong is the outcome's fault.

    The `foreign` files are copied aside before they are written over.
    """
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), collected_notes() as notes:
            arguments = _parser().parse_args(argv)
            with units_of(arguments):
                with keeping_originals(foreign):
                    arguments.run(arguments)
                remarks = "\n".join(notes)
                return replace(_pictured(argv[0], arguments), notes=remarks)
    except GeometryError as error:
        return Outcome(fault=str(error))
    except Exception as error:
        return Outcome(fault=f"It failed unexpectedly, with {type(error).__name__}: {error}")


def _pictured(command: str, arguments: argparse.Namespace) -> Outcome:
    suffixes = (".stl",) if command == "vase" else (".svg", ".dxf")
    with tempfile.TemporaryDirectory() as folder:
        if arguments.output.suffix not in suffixes:
            # The other formats have no reader here.
            arguments.output = Path(folder, "picture" + suffixes[0])
            arguments.pages = arguments.cut_list = None
            arguments.run(arguments)
        try:
            return Outcome(*pictures.picture_of(arguments.output, command))
        except GeometryError:
            return Outcome(size="Too large to show")


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(asdict(make(*json.loads(line)))), flush=True)
