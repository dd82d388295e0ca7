"""The `arabesque` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from typing import NoReturn

from .. import __version__
from ..geometry.base.discovery import submodules
from ..geometry.base.errors import GeometryError
from ..geometry.base.notes import collected_notes
from . import commands


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise GeometryError(f"{message} (see `{self.prog} --help`)")


def build_parser() -> argparse.ArgumentParser:
    """The parser of every command. What it parses has `run`, and it refuses with a `GeometryError`."""
    parser = _Parser(prog="arabesque", description="Exact ornament. Lengths are in millimetres and angles in degrees.")
    parser.add_argument("--version", action="version", version=f"arabesque {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in submodules(commands):
        description = module.__doc__ or ""
        command = subparsers.add_parser(
            module.__name__.rpartition(".")[2], help=description.partition("\n")[0], description=description
        )
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. A refusal is one message on stderr."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console's code page may lack a letter of a user's name.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = build_parser().parse_args(argv)
        with collected_notes() as notes:
            status = arguments.run(arguments) or 0
        for text in notes:
            print(f"arabesque: {text}", file=sys.stderr)
        return status
    except SystemExit as stop:
        return int(stop.code or 0)
    except GeometryError as error:
        print(f"arabesque: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("arabesque: interrupted", file=sys.stderr)
        return 130
