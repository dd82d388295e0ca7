"""Registering the extension with Blender.

Each module of `addon.ornaments`, `addon.interface` and `operators` lists its own classes as `CLASSES`, and may
have `register()` and `unregister()` for anything else. None of them imports numpy until it has work to do.
"""

import atexit
import sys
from contextlib import ExitStack
from typing import Any

import bpy

from ..addon import interface, live, ornaments
from ..addon.folders import user_folder
from ..addon.ornament import ORNAMENTS
from ..addon.properties import state_class
from ..geometry.discovery import submodules
from ..geometry.formats import dxf_library

_undo: list[ExitStack] = []


def register() -> None:
    """Register everything, or, if a step fails, nothing. A second call does nothing."""
    if _undo:
        return
    with ExitStack() as stack:
        kinds = submodules(ornaments)
        for module in kinds:
            _register_classes(stack, getattr(module, "CLASSES", ()))
        found = sorted((module.ORNAMENT for module in kinds if hasattr(module, "ORNAMENT")), key=lambda o: o.order)
        ORNAMENTS.update({ornament.name: ornament for ornament in found})
        stack.callback(ORNAMENTS.clear)
        state = state_class()
        _register_classes(stack, [*(ornament.settings for ornament in found), state])
        for owner in (bpy.types.Curve, bpy.types.Mesh):
            pointer = bpy.props.PointerProperty(type=state, name="Arabesque", description="Live ornament settings")
            owner.arabesque = pointer  # type: ignore[union-attr]
            stack.callback(delattr, owner, "arabesque")
        others = [m for m in (*submodules(sys.modules[__package__]), *submodules(interface)) if m.__name__ != __name__]
        for module in others:
            _register_classes(stack, getattr(module, "CLASSES", ()))
        for module in (live, *kinds, *others):
            if hasattr(module, "register"):
                module.register()
                stack.callback(module.unregister)
        dxf_library.keep_cache_in(user_folder() / "cache")
        command = bpy.utils.register_cli_command("arabesque", _run_command)
        stack.callback(bpy.utils.unregister_cli_command, command)
        if not bpy.app.binary_path:
            atexit.unregister(_before_exit)
            atexit.register(_before_exit)
        _undo.append(stack.pop_all())


def unregister() -> None:
    """Take back all that `register` did."""
    if _undo:
        _undo.pop().close()


def _before_exit() -> None:
    """The wheel shuts Blender down when the module bpy is freed, and crashes or hangs if that never happens.

    Registered classes hold bpy. So do the globals of the callbacks that Blender leaks, and Python clears the globals
    only of a module that is still alive: so each module is made to live as long as its globals.
    """
    unregister()
    for module in list(sys.modules.values()):
        if module is not bpy and getattr(module, "__dict__", {}).get("bpy") is bpy:
            vars(module)["_own_module"] = module


def _register_classes(stack: ExitStack, classes: Any) -> None:
    for cls in classes:
        bpy.utils.register_class(cls)
        stack.callback(bpy.utils.unregister_class, cls)


def _run_command(argv: list[str]) -> int:
    from ..cli.main import main

    return main(argv)
