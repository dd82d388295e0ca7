"""Finding the modules of a package, so that a new command, ornament or operator is one new file."""

import pkgutil
from importlib import import_module
from types import ModuleType


def submodules(package: ModuleType) -> list[ModuleType]:
    """Import and return every module directly inside `package`, by name."""
    names = sorted(module.name for module in pkgutil.iter_modules(package.__path__))
    return [import_module(f"{package.__name__}.{name}") for name in names]
