"""Keeping live ornaments equal to their settings and inputs.

Every route (a changed property, an edited input, a new frame) ends in one pass of `updating`, which rebuilds only what
would change. That makes it safe to call too often, and stops a rebuild from setting off the next.
"""

from .events import register, unregister
from .ornament import live_data
from .updating import (
    FORMAT_VERSION,
    change,
    changed,
    evaluate_hidden,
    figures,
    finish_previews,
    is_paused,
    make_static,
    new_ornament,
    paused,
    readers_of,
    rebuild,
    refresh,
)

__all__ = [
    "FORMAT_VERSION",
    "change",
    "changed",
    "evaluate_hidden",
    "figures",
    "finish_previews",
    "is_paused",
    "live_data",
    "make_static",
    "new_ornament",
    "paused",
    "readers_of",
    "rebuild",
    "refresh",
    "register",
    "unregister",
]
