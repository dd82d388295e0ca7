"""A batch as a list of command lines, each with the files that it writes."""

import argparse
import hashlib
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import Path

from ...geometry.base.errors import GeometryError
from ...geometry.base.limits import MAX_VARIANTS, check_limit
from ...geometry.formats.text import one_line
from ..main import build_parser
from .records import SIDE_FILES, fingerprint, input_files
from .rows import Columns, Row, columns_of, read_variants

_FORBIDDEN = re.compile(r'[<>:"/\\|?*]')
# Names that Windows reserves, with any extension.
_DEVICE = re.compile(r"^(con|prn|aux|nul|com\d|lpt\d)(?= *(\.|$))", re.IGNORECASE)
_LONGEST_NAME = 120


@dataclass(frozen=True)
class Variant:
    """One run of a command. `files` starts with its output. With a `fault` it cannot be run."""

    place: str
    title: str
    values: Sequence[str]
    argv: Sequence[str] = ()
    files: Sequence[Path] = ()
    inputs: Sequence[Path] = ()
    fingerprint: str = ""
    fault: str = ""


class Batch:
    """A command with the arguments that all its variants share. Their outputs go in `folder`."""

    def __init__(self, command: str, shared: Sequence[str], folder: Path, suffix: str) -> None:
        self._command, self._shared, self._folder, self._suffix = command, shared, folder.absolute(), suffix
        self._parser = build_parser()
        commands = next(action for action in self._parser._actions if isinstance(action, argparse._SubParsersAction))
        self._columns: Columns = columns_of(commands.choices[command])
        self._actions = {action.dest: action for action in commands.choices[command]._actions}

    def variants(self, table: Path | None, seeds: Sequence[int], sheet: Path) -> list[Variant]:
        """One for each row and seed."""
        if seeds and "seed" not in self._columns:
            raise GeometryError(f"A {self._command} has no seed: vary it with --table FILE")
        rows = read_variants(table, self._columns) if table else [Row()]
        check_limit(len(rows) * max(len(seeds), 1), MAX_VARIANTS, "variants", "split the batch")
        if seeds:
            rows = [_seeded(row, seed) for row in rows for seed in seeds]
        return _without_clashes([self._variant(row) for row in rows], table, sheet)

    def _variant(self, row: Row) -> Variant:
        pairs = [(name.replace("_", "-"), one_line(cell)) for name, cell in row.typed.items()]
        values = [f"{name} {cell}" for name, cell in pairs]
        stem = file_stem(row.name or "_".join([self._command, *values]).replace(" ", "-"))
        variant = Variant(row.place, one_line(row.name), values, fault=row.fault)
        if row.fault:
            return variant
        files = [self._folder / (stem + self._suffix)]
        argv = [self._command, *self._merged(row), f"--output={files[0]}"]
        try:
            arguments = self._parser.parse_args(argv)
        except GeometryError as error:
            return replace(variant, fault=str(error))
        for flag in (flag for flag in SIDE_FILES if getattr(arguments, flag, None)):
            action, given = self._actions[flag], getattr(arguments, flag)
            argv = _without(argv, action)
            for path in given if isinstance(given, list) else [given]:
                files.append(self._folder / f"{stem}-{file_stem(path.name)}")
                argv.append(f"{action.option_strings[-1]}={files[-1]}")
        inputs = input_files(arguments)
        return replace(variant, argv=argv, files=files, inputs=inputs, fingerprint=fingerprint(arguments, inputs))

    def _merged(self, row: Row) -> list[str]:
        """The shared words and the row's, in which a cell takes the place of a shared flag."""
        leading = list(takewhile(lambda word: not word.startswith("-"), self._shared))
        flags, files = list(self._shared[len(leading) :]), []
        for name, action in self._columns.items():
            if not action.option_strings:
                files += row.words.get(name) or [leading.pop(0) for _ in leading[:1]]
            elif name in row.words:
                flags = _without(flags, action) + row.words[name]
        return files + leading + flags


def parse_seeds(text: str) -> list[int]:
    """The seeds of a text such as "1-20" or "3,7,10-12"."""
    seeds: list[int] = []
    for part in text.split(","):
        ends = re.fullmatch(r"\s*(\d{1,18})\s*(?:(?:-|\.\.|:)\s*(\d{1,18})\s*)?", part)
        if not ends or int(ends[2] or ends[1]) < int(ends[1]):
            raise GeometryError(f"The seeds are {text!r}: write a rising range such as 1-20, or a list such as 3,7,9")
        run = range(int(ends[1]), int(ends[2] or ends[1]) + 1)
        check_limit(len(seeds) + len(run), MAX_VARIANTS, "variants", "use fewer seeds")
        seeds += run
    return list(dict.fromkeys(seeds))


def file_stem(text: str) -> str:
    """`text` as a file name that is valid on every system. A long one is cut, and ends in a digest."""
    stem = _DEVICE.sub(r"\1_", _FORBIDDEN.sub("_", one_line(text)).strip(". ")) or "_"
    # In a locale without UTF-8, a letter that file names cannot hold is written as its code.
    encoding = sys.getfilesystemencoding()
    stem = stem.encode(encoding, "backslashreplace").decode(encoding).replace("\\", "_")
    data = stem.encode()
    if len(data) <= _LONGEST_NAME:
        return stem
    return f"{data[: _LONGEST_NAME - 9].decode(errors='ignore')}-{hashlib.sha256(data).hexdigest()[:8]}"


def _seeded(row: Row, seed: int) -> Row:
    return replace(
        row,
        place=", ".join(filter(None, [row.place, f"seed {seed}"])),
        name=row.name and f"{row.name}_seed-{seed}",
        typed={**row.typed, "seed": str(seed)},
        words={**row.words, "seed": [f"--seed={seed}"]},
    )


def _without(words: list[str], action: argparse.Action) -> list[str]:
    """The words of a command line without a flag and its value."""
    kept, rest = [], iter(words)
    for word in rest:
        if word.partition("=")[0] not in action.option_strings:
            kept.append(word)
        elif action.nargs != 0 and "=" not in word:
            next(rest, None)
    return kept


def _without_clashes(variants: list[Variant], table: Path | None, sheet: Path) -> list[Variant]:
    """Give a fault to each variant that would overwrite an input or another's file, ignoring case as some disks do."""
    inputs = {*filter(None, [table]), *(path for variant in variants for path in variant.inputs)}
    taken = {_identity(path): "an input" for path in inputs}
    if _identity(sheet) in taken:
        raise GeometryError(f"The contact sheet would replace the input {sheet}: choose another with --sheet")
    taken[_identity(sheet)] = "the contact sheet"
    for index, variant in enumerate(variants):
        for path in variant.files:
            if owner := taken.get(_identity(path)):
                variants[index] = replace(variant, fault=f"{path.name} is already {owner}: give this row another name")
                break
            taken[_identity(path)] = f"the file of {variant.place}"
    return variants


def _identity(path: Path) -> str:
    return str(path.resolve()).casefold()
