"""What the extension costs when it has nothing to do: being enabled, and watching an unrelated object move."""

import os
import subprocess
import sys
from collections.abc import Iterator

import bpy
from measuring import Ratio, seconds

import arabesque

_TIMED = "import time; {}; start = time.perf_counter(); {}; print(time.perf_counter() - start)"


def _in_fresh_process(before: str, work: str) -> float:
    command = [sys.executable, "-c", _TIMED.format(before, work)]
    # Users have bytecode caches. Without them both sides would mostly time the compiler.
    cached = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    return min(float(subprocess.check_output(command, env=cached).split()[-1]) for _ in range(7))


def _moving() -> float:
    cube, layer = bpy.data.objects["Cube"], bpy.context.view_layer

    def move() -> None:
        for _ in range(100):
            cube.location.x += 0.01
            layer.update()

    return seconds(move, 3) / 100


def run() -> Iterator[Ratio]:
    enabling = _in_fresh_process("import bpy", "import arabesque; arabesque.register()")
    yield Ratio("Enabling the extension", enabling, "importing numpy", _in_fresh_process("pass", "import numpy"), 1)

    arabesque.register()
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    add = bpy.ops.arabesque
    for _ in range(40):
        for operator in (add.add_flower, add.add_surface, add.add_vase, add.add_gardener, add.add_scroll):
            bpy.ops.object.select_all(action="DESELECT")
            operator()
    bpy.ops.mesh.primitive_cube_add()
    on, off = [], []
    for _ in range(8):
        arabesque.unregister()
        off.append(_moving())
        arabesque.register()
        on.append(_moving())
    yield Ratio("Moving a cube among 200 live ornaments", min(on), "the extension off", min(off), 1.1)
