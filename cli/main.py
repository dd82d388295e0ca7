"""The `arabesque` command."""

import argparse
import io
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import NoReturn, TextIO

from .. import __version__
from ..geometry.base.discovery import submodules
from ..geometry.base.errors import GeometryError
from ..geometry.base.notes import collected_notes
from ..geometry.formats.files import keeping_originals
from . import commands
from .inputs import units_of

_REFUSED = 2
# The statuses by which a shell reports a program that SIGINT or SIGPIPE has ended.
_INTERRUPTED, _CLOSED_PIPE = 130, 141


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
    notes: list[str] = []
    try:
        with _stoppable():
            arguments = build_parser().parse_args(argv)
            with collected_notes() as notes, units_of(arguments), keeping_originals():
                status = arguments.run(arguments) or 0
            sys.stdout.flush()
    except SystemExit as stop:
        status = int(stop.code or 0)
    except GeometryError as error:
        status, notes = _REFUSED, [str(error)]
    except KeyboardInterrupt:
        status, notes = _INTERRUPTED, ["interrupted"]
    except BrokenPipeError:
        status = _CLOSED_PIPE
    _print_messages(sys.stdout, [])
    _print_messages(sys.stderr, notes)
    return status


def _print_messages(stream: TextIO, texts: list[str]) -> None:
    """Print and flush. A closed pipe is redirected to the null device, so that Python's flush at exit cannot fail."""
    try:
        print("".join(f"arabesque: {text}\n" for text in texts), end="", file=stream, flush=True)
    except BrokenPipeError:
        with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())


@contextmanager
def _stoppable() -> Iterator[None]:
    """Treat SIGTERM and SIGHUP as Ctrl+C, so that temporary files are removed and workers stopped."""
    with ExitStack() as restore:
        for name in ("SIGTERM", "SIGHUP"):
            # Only the main thread may set these, and Windows lacks SIGHUP.
            with suppress(AttributeError, ValueError):
                if signal.getsignal(number := getattr(signal, name)) == signal.SIG_DFL:
                    restore.callback(signal.signal, number, signal.signal(number, signal.default_int_handler))
        yield
