"""The grammars that come with Arabesque, one TOML file each."""

import tomllib
from functools import cache
from pathlib import Path

from ...base.errors import GeometryError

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
    document = tomllib.loads(path_of(name).read_text("utf-8"))
    return document["name"], document["about"]
