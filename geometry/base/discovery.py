"""Finding the modules of a package, so that a new command, ornament or operator is one new file."""

import pkgutil
from collections.abc import Container
from importlib import import_module
from types import ModuleType


def submodules(package: ModuleType, but: Container[str] = ()) -> list[ModuleType]:
    """Import and return every module inside `package`, at any depth, `but` those with the given full names."""
    found = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    return [import_module(name) for name in sorted(module.name for module in found) if name not in but]
