"""Registering the extension with Blender.

Each module of `addon.ornaments`, `addon.interface` and `operators` lists its own classes as `CLASSES`, and may
have `register()` and `unregister()` for anything else. The order of the modules does not matter: a class is
registered after those that it names.
"""

import atexit
import inspect
import sys
from collections.abc import Sequence
from contextlib import ExitStack

import bpy

from ..addon import deferred, interface, live, ornaments
from ..addon.files.folders import user_folder
from ..addon.live.ornament import ORNAMENTS
from ..addon.live.properties import state_class
from ..geometry.base.discovery import submodules
from ..geometry.base.processes import PACKAGE
from ..geometry.formats.dxf import library as dxf_library

_undo: list[ExitStack] = []


def register() -> None:
    """Register everything, or, if a step fails, nothing. A second call does nothing."""
    if _undo:
        return
    if not bpy.app.binary_path:
        atexit.unregister(_before_exit)
        atexit.register(_before_exit)
    with ExitStack() as stack:
        packages = (ornaments, sys.modules[__package__], interface)
        modules = [module for package in packages for module in submodules(package, {__name__, *deferred.MODULES})]
        # Other modules import an ornament from the one that defines it, so it may be met more than once.
        found = sorted((module.ORNAMENT for module in modules if hasattr(module, "ORNAMENT")), key=lambda o: o.order)
        ORNAMENTS.update({ornament.name: ornament for ornament in found})
        stack.callback(ORNAMENTS.clear)
        state = state_class()
        for cls in _in_dependency_order(
            [state, *(cls for module in modules for cls in getattr(module, "CLASSES", ()))]
        ):
            bpy.utils.register_class(cls)
            stack.callback(bpy.utils.unregister_class, cls)
        for owner in (bpy.types.Curve, bpy.types.Mesh):
            pointer = bpy.props.PointerProperty(type=state, name="Arabesque", description="Live ornament settings")
            owner.arabesque = pointer  # type: ignore[union-attr]
            stack.callback(delattr, owner, "arabesque")
        for module in (live, *modules):
            if hasattr(module, "register"):
                module.register()
                stack.callback(module.unregister)
        dxf_library.keep_cache_in(user_folder() / "cache")
        command = bpy.utils.register_cli_command("arabesque", _run_command)
        stack.callback(bpy.utils.unregister_cli_command, command)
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


def _in_dependency_order(classes: Sequence[type]) -> list[type]:
    """The classes in their order, but each after its parent panel and after the groups that its properties hold."""
    by_name = {cls.__name__: cls for cls in classes}
    ordered: dict[type, None] = {}

    def add(cls: type | None) -> None:
        # Blender's own types, such as Object, are there already.
        if cls is None or cls in ordered or not cls.__module__.startswith(PACKAGE):
            return
        add(by_name.get(getattr(cls, "bl_parent_id", "")))
        for declared in (value for base in cls.__mro__ for value in inspect.get_annotations(base).values()):
            add(getattr(declared, "keywords", {}).get("type"))
        ordered[cls] = None

    for cls in classes:
        add(cls)
    return list(ordered)


def _run_command(argv: list[str]) -> int:
    # Few sessions use the command line, so enabling the extension does not load it.
    from ..cli.main import main

    return main(argv)
