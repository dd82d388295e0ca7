"""What the extension costs when it has nothing to build: being enabled, and watching objects move."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from statistics import median

import bpy
from measuring import Ratio, seconds

import arabesque

_TIMED = "import time; {}; start = time.perf_counter(); {}; print(time.perf_counter() - start)"


def _in_fresh_process(before: str, work: str) -> float:
    command = [sys.executable, "-c", _TIMED.format(before, work)]
    # Users have bytecode caches. Without them both sides would mostly time the compiler.
    cached = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    return min(float(subprocess.check_output(command, env=cached).split()[-1]) for _ in range(7))


def _moves(name: str = "Cube", count: int = 40) -> Iterator[float]:
    moved, layer = bpy.data.objects[name], bpy.context.view_layer
    for _ in range(count):
        start = time.perf_counter()
        moved.location.x += 0.01
        layer.update()
        yield time.perf_counter() - start


def _moving_wholes() -> Iterator[Ratio]:
    for kind, options, setting in (
        ("scroll", {"preset": "RUNNING_BORDER", "repeats": 40}, "leaf_spacing"),
        ("grammar", {"preset": "GOTHIC_TRACERY"}, "tolerance"),
    ):
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        getattr(bpy.ops.arabesque, f"add_{kind}")(**options)
        obj = bpy.context.active_object
        settings = getattr(obj.data.arabesque, kind)

        def rebuild(settings: bpy.types.PropertyGroup = settings, setting: str = setting) -> None:
            setattr(settings, setting, getattr(settings, setting) * 1.001)
            bpy.context.view_layer.update()

        rebuilding = seconds(rebuild, 3)
        yield Ratio(f"Moving a whole {kind}", median(_moves(obj.name, 20)), "changing a setting", rebuilding, 0.25)


def run() -> Iterator[Ratio]:
    enabling = _in_fresh_process("import bpy", "import arabesque; arabesque.register()")
    yield Ratio("Enabling the extension", enabling, "importing numpy", _in_fresh_process("pass", "import numpy"), 2.5)

    arabesque.register()
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    add = bpy.ops.arabesque
    for _ in range(40):
        for operator in (add.add_flower, add.add_surface, add.add_vase, add.add_gardener, add.add_scroll):
            bpy.ops.object.select_all(action="DESELECT")
            operator()
    bpy.ops.mesh.primitive_cube_add()
    on: list[float] = []
    off: list[float] = []
    # A machine's speed drifts by more than the difference sought, so the two sides take many short turns.
    for _ in range(60):
        arabesque.unregister()
        off.extend(_moves())
        arabesque.register()
        on.extend(_moves())
    yield Ratio("Moving a cube among 200 live ornaments", median(on), "the extension off", median(off), 1.1)
    yield from _moving_wholes()
