"""The core: geometry on numpy arrays, with no Blender in it. `public.py` lists its names.

They load on first use, so that a worker process, or a part of the core, imports only what it needs.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        # `from . import formats` asks here first, and must not load the whole core.
        if name == "__all__" or (name[0].isalpha() and name.isidentifier() and not find_spec(f".{name}", __name__)):
            public = import_module(".public", __name__)
            if name in ("__all__", *public.__all__):
                return getattr(public, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return import_module(".public", __name__).__all__
