"""Putting functions on Blender's handler lists, and taking them off."""

from collections.abc import Callable, Mapping

import bpy

Handlers = Mapping[str, Callable[..., None]]


def attach(handlers: Handlers) -> None:
    """Append each function to the list of `bpy.app.handlers` that its key names."""
    for name, handler in handlers.items():
        getattr(bpy.app.handlers, name).append(handler)


def detach(handlers: Handlers) -> None:
    """Take off those that are still there: scripts often clear a whole list before they add a handler of their own."""
    for name, handler in handlers.items():
        listed = getattr(bpy.app.handlers, name)
        if handler in listed:
            listed.remove(handler)
