"""Loading manifold3d, which is bundled only for the usual platforms."""

from types import ModuleType

from ..base.errors import GeometryError
from ..base.libraries import library


def manifold3d() -> ModuleType:
    """The library, or else a refusal that says what to do without it."""
    try:
        return library("manifold3d", "Making this mesh")
    except GeometryError as error:
        raise GeometryError(
            f"{error}. If it is missing on this platform, write SVG, DXF or STEP with the command line"
        ) from error
