"""Loading ezdxf, which writes a cache of the system's fonts when it is first imported."""

import os
from pathlib import Path

from ...base.libraries import library

_VARIABLE = "XDG_CACHE_HOME"
_elsewhere: dict[str, str] = {}


def keep_cache_in(folder: Path) -> None:
    """Have the cache written in `folder`. An extension may not write in the user's home."""
    _elsewhere[_VARIABLE] = str(folder)


def load_ezdxf() -> None:
    """Import ezdxf, leaving the environment as it was."""
    before = os.environ.get(_VARIABLE)
    os.environ.update(_elsewhere)
    try:
        library("ezdxf", "Reading or writing DXF")
    finally:
        if before is None:
            os.environ.pop(_VARIABLE, None)
        else:
            os.environ[_VARIABLE] = before
