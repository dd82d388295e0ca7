"""Loading manifold3d, which is bundled only for the usual platforms."""

from importlib import import_module
from types import ModuleType

from ..base.errors import GeometryError


def manifold3d() -> ModuleType:
    """The library, or else a refusal that says what to do without it."""
    try:
        return import_module("manifold3d")
    except ImportError as error:
        raise GeometryError(
            "Making this mesh needs the library manifold3d, which is missing on this platform: install it for this "
            "Python, or write SVG, DXF or STEP with the command line"
        ) from error
