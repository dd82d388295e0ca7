"""The grammars that come with Arabesque, one TOML file each. Listing them does not import numpy."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from ...errors import GeometryError

if TYPE_CHECKING:
    from ..program import Grammar

FOLDER = Path(__file__).parent


def names() -> list[str]:
    """The grammars' names, in order."""
    return sorted(path.stem for path in FOLDER.glob("*.toml"))


def path_of(name: str) -> Path:
    """A grammar's file."""
    if name not in names():
        raise GeometryError(f'The library has no grammar called "{name}": use one of {", ".join(names())}')
    return FOLDER / f"{name}.toml"


@cache
def description(name: str) -> tuple[str, str]:
    """A grammar's title, and what it teaches."""
    import tomllib

    document = tomllib.loads(path_of(name).read_text("utf-8"))
    return document["name"], document["about"]


def library_grammar(name: str) -> Grammar:
    """A grammar of the library."""
    from ..files.reader import read_grammar

    return read_grammar(path_of(name))
