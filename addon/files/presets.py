"""Users' presets: an ornament's parameters as a small JSON file, with lengths in millimetres."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import cast
from urllib.parse import quote, unquote

from ...geometry.base.errors import GeometryError
from ...geometry.formats.files import read_bytes, write_whole
from ...geometry.parameters.fields import Parameters, former_values, lists_of, settings_of
from ..live.ornament import Ornament
from .folders import user_folder

FORMAT_VERSION = 1
# File systems allow 255 bytes in a name.
_LONGEST_STEM = 200


def saved_names(ornament: Ornament) -> list[str]:
    """The names of the user's presets for a kind of ornament."""
    return sorted(unquote(path.stem) for path in _folder(ornament).glob("*.json"))


def save(ornament: Ornament, name: str, parameters: Parameters, millimetres_per_unit: float) -> None:
    """Store parameters, whose lengths are in Blender units, under a name."""
    path = path_of(ornament, name)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise GeometryError(f"Cannot make the folder {path.parent}: {error.strerror}") from error
    values = asdict(parameters.scaled(millimetres_per_unit))
    write_whole(path, json.dumps({"version": FORMAT_VERSION, "parameters": values}, indent=2) + "\n")


def load(ornament: Ornament, name: str) -> Parameters:
    """A saved preset, in millimetres. A parameter that it does not name takes its default."""
    path = _existing(ornament, name)
    try:
        stored = json.loads(read_bytes(path))
        newer, values = stored["version"] > FORMAT_VERSION, stored["parameters"].items()
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise GeometryError(f"The preset “{name}” is damaged: remove it, or mend {path}") from error
    if newer:
        raise GeometryError(f"The preset “{name}” was saved by a newer Arabesque: update the extension to use it")
    try:
        return _parameters(ornament.parameters, dict(values))
    except (TypeError, AttributeError) as error:
        raise GeometryError(f"The preset “{name}” is damaged: remove it, or mend {path}") from error


def _parameters(kind: type[Parameters], values: Mapping[str, object]) -> Parameters:
    known: dict[str, object] = {
        **former_values(kind),
        **{key: values[key] for key in settings_of(kind) if key in values},
    }
    for name, of_items in lists_of(kind).items():
        known[name] = [_parameters(of_items, item) for item in cast(list[Mapping[str, object]], values.get(name, []))]
    return kind(**known)


def remove(ornament: Ornament, name: str) -> None:
    """Delete a saved preset."""
    try:
        _existing(ornament, name).unlink()
    except OSError as error:
        raise GeometryError(f"Cannot remove the preset “{name}”: {error.strerror}") from error


def _folder(ornament: Ornament) -> Path:
    return user_folder() / "presets" / ornament.name


def path_of(ornament: Ornament, name: str) -> Path:
    """Where a preset of this name is kept. Any name makes one plain file name."""
    stem = quote(name.strip(), safe=" ").replace(".", "%2E")
    if not 0 < len(stem) <= _LONGEST_STEM:
        raise GeometryError("A preset needs a name, and a short one")
    return _folder(ornament) / f"{stem}.json"


def _existing(ornament: Ornament, name: str) -> Path:
    path = path_of(ornament, name)
    if not path.is_file():
        known = ", ".join([*ornament.presets, *ornament.designs, *saved_names(ornament)]) or "none yet"
        raise GeometryError(f"There is no preset called “{name}”; there are: {known}")
    return path
