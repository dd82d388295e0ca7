"""Loading the libraries that the extension bundles, on first use."""

from importlib import import_module
from types import ModuleType

from .errors import GeometryError


def library(name: str, task: str) -> ModuleType:
    """The library that a `task`, such as "Reading a workbook", needs; or else a refusal that says how to get it."""
    try:
        return import_module(name)
    except ImportError as error:
        raise GeometryError(
            f"{task} needs the library {name}, which is missing. Install the zip that scripts/build.py makes, since "
            f"one from Blender's `extension build` has no wheels; outside Blender, run `pip install {name}`"
        ) from error
