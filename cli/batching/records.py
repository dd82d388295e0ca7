"""What a batch remembers of each finished variant, so that the next run can skip it."""

import argparse
import hashlib
import json
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ... import __version__
from ...geometry.base.errors import GeometryError
from ...geometry.formats import READABLE, read_bytes, write_whole
from ...geometry.formats.files import remove_drafts

FOLDER = ".batch"
SIDE_FILES = ("plan", "proof", "cut_list", "saucer")
"""The flags that name a file which is written beside the output."""
# The arguments that hold either a file or the name of a grammar in the library.
_NAMES_OR_FILES = ("grammar", "lines")


@dataclass(frozen=True)
class Outcome:
    """What came of a variant: SVG markup of its `picture`, its `size` in words and its `notes`; or else a `fault`."""

    picture: str = ""
    size: str = ""
    notes: str = ""
    fault: str = ""


def input_files(arguments: argparse.Namespace) -> list[Path]:
    """The files that a command reads, with the drawings that a grammar names."""
    values = [value for name, value in vars(arguments).items() if name not in ("output", *SIDE_FILES)]
    paths = [value for value in _leaves(values) if isinstance(value, Path)]
    for grammar in (Path(value) for name, value in vars(arguments).items() if name in _NAMES_OR_FILES):
        try:
            texts = _leaves(tomllib.loads(read_bytes(grammar).decode("utf-8-sig", "replace")))
        except (ValueError, RecursionError):
            texts = iter(())
        names = [text for text in texts if isinstance(text, str) and text.lower().endswith(READABLE)]
        paths += [grammar, *(grammar.parent / name.replace("\\", "/") for name in names if name.isprintable())]
    return paths


def fingerprint(arguments: argparse.Namespace, inputs: Sequence[Path]) -> str:
    """A digest of all that a result depends on. Folders are left out, so that a project can be moved."""
    values = {name: value for name, value in vars(arguments).items() if name not in ("run", "output")}
    values |= {name: Path(values[name]) for name in _NAMES_OR_FILES if name in values}
    text = json.dumps([__version__, values, _digests(inputs)], default=lambda path: path.name, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def recall(files: Sequence[Path], wanted: str) -> Outcome | None:
    """The outcome, if the files were made from the `wanted` fingerprint and are still as they were written."""
    try:
        record = json.loads(read_bytes(_record_of(files)))
        if record["fingerprint"] == wanted and record["files"] == _digests(files):
            return Outcome(**record["outcome"])
    except (GeometryError, ValueError, KeyError, TypeError):
        pass
    return None


def foreign(files: Sequence[Path], folder: Path) -> list[str]:
    """Those of the files that exist, and are not as a batch in the folder wrote them."""
    try:
        own = list(json.loads(read_bytes(_record_of(files, folder)))["files"])
    except (GeometryError, ValueError, KeyError, TypeError):
        own = []
    return [str(path) for path in files if path.is_file() and _digest(path) not in own]


def remember(files: Sequence[Path], made_from: str, outcome: Outcome, folder: Path | None = None) -> None:
    """Record the files that were just written. Each variant has its own record, so a stopped run loses none."""
    record = {"fingerprint": made_from, "files": _digests(files), "outcome": asdict(outcome)}
    write_whole(_record_of(files, folder), json.dumps(record))


def remove_leftovers(variants: Sequence[Sequence[Path]]) -> None:
    """Remove the temporary files that killed workers left beside the variants' files and records."""
    remove_drafts(path for files in variants if files for path in (*files, _record_of(files)))


def _record_of(files: Sequence[Path], folder: Path | None = None) -> Path:
    return (folder or files[0].parent) / FOLDER / f"{files[0].name}.json"


def _digests(paths: Sequence[Path]) -> list[str]:
    return [_digest(path) for path in paths]


def _digest(path: Path) -> str:
    try:
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        pass
    return "unreadable"


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _leaves(item)
    else:
        yield value
