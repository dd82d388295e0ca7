"""What `screenshots.py` runs inside Blender: it loads the checkout and plays the tours with simulated input."""

import importlib.util
import json
import os
import pkgutil
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bpy

HERE = Path(__file__).resolve().parent
Steps = Iterator[None]


class Window:
    """The 3D view, filling the window. Each action is a generator: `yield from` it, so that Blender can redraw."""

    def __init__(self, output: Path) -> None:
        self._output, self._mouse = output, (0, 0)

    @property
    def area(self) -> Any:
        return next(area for area in self._window.screen.areas if area.type == "VIEW_3D")

    @property
    def _window(self) -> Any:
        return bpy.context.window_manager.windows[0]

    def region(self, kind: str = "WINDOW") -> Any:
        return next(region for region in self.area.regions if region.type == kind)

    def context(self) -> Any:
        """A `with` block in which operators run as if called from the 3D view."""
        return bpy.context.temp_override(window=self._window, area=self.area, region=self.region())

    def open(self) -> Steps:
        """Maximise the view and show the Arabesque tab, the last of four."""
        yield from self.key("ESC")
        self.area.spaces[0].show_region_ui = True
        with self.context():
            bpy.ops.screen.screen_full_area()
        yield from self.wait()
        yield from self.click(*self.in_sidebar(self.region("UI").width - 10, 190))

    def clear(self) -> Steps:
        """Empty the scene."""
        with self.context():
            if bpy.context.mode != "OBJECT":
                bpy.ops.object.mode_set(mode="OBJECT")
        bpy.data.batch_remove([*bpy.data.objects, *bpy.data.curves, *bpy.data.meshes])
        yield from self.wait()

    def frame(self, axis: str = "") -> Steps:
        """Fit everything in the view, seen from an axis such as "TOP" if one is named."""
        with self.context():
            if axis:
                bpy.ops.view3d.view_axis(type=axis)
            bpy.ops.view3d.view_all()
        yield from self.wait()

    def in_sidebar(self, x: int, down: int) -> tuple[int, int]:
        """The window's coordinates of a place measured from the sidebar's top left corner."""
        region = self.region("UI")
        return region.x + x, region.y + region.height - down

    def on_screen(self, point: Any) -> tuple[int, int]:
        """The window's coordinates of a point of the world."""
        from bpy_extras.view3d_utils import location_3d_to_region_2d

        x, y = location_3d_to_region_2d(self.region(), self.area.spaces[0].region_3d, point)
        return int(self.region().x + x), int(self.region().y + y)

    def move(self, x: int, y: int) -> Steps:
        self._mouse = x, y
        yield from self._event("MOUSEMOVE", "NOTHING")

    def key(self, name: str, **modifiers: bool) -> Steps:
        yield from self._event(name, "PRESS", **modifiers)
        yield from self._event(name, "RELEASE", **modifiers)

    def click(self, x: int, y: int) -> Steps:
        yield from self.move(x, y)
        yield from self.key("LEFTMOUSE")

    def drag(self, x: int, y: int, by: int) -> Steps:
        yield from self.move(x, y)
        yield from self._event("LEFTMOUSE", "PRESS")
        for share in (0.25, 0.5, 1):
            yield from self.move(x + int(by * share), y)
        yield from self._event("LEFTMOUSE", "RELEASE")

    def wait(self) -> Steps:
        self.area.tag_redraw()
        yield from (None, None)

    def shot(self, name: str) -> Steps:
        yield from self.wait()
        with self.context():
            bpy.ops.screen.screenshot(filepath=str(self._output / f"{name}.png"))

    def _event(self, kind: str, value: str, **modifiers: bool) -> Steps:
        self._window.event_simulate(kind, value, x=self._mouse[0], y=self._mouse[1], **modifiers)
        yield


def _load_checkout() -> Any:
    spec: Any = importlib.util.spec_from_file_location("arabesque", HERE.parent / "__init__.py")
    sys.modules["arabesque"] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _stand_in_for_blender_4() -> None:
    """Give Blender 3.4 the few things that the extension takes from 4.2."""
    bpy.types.ID.session_uid = property(lambda block: block.as_pointer())
    bpy.utils.register_cli_command = bpy.utils.unregister_cli_command = lambda *_: None
    importlib.import_module("bpy_extras.io_utils").poll_file_object_drop = lambda _: False
    bpy.types.FileHandler = type("FileHandler", (), {})
    for name in ("register_class", "unregister_class"):
        real = getattr(bpy.utils, name)
        setattr(bpy.utils, name, lambda cls, real=real: issubclass(cls, bpy.types.FileHandler) or real(cls))

    def write_mesh(data: Any, mesh: Any) -> None:
        data.clear_geometry()
        data.from_pydata(mesh.vertices.tolist(), [], mesh.quads.tolist() + mesh.triangles.tolist())
        data.polygons.foreach_set("use_smooth", [True] * len(data.polygons))
        data.use_auto_smooth = True

    writing: Any = importlib.import_module("arabesque.addon.mesh_writing")
    writing.write_mesh, writing.write_shell = write_mesh, lambda data, shell: write_mesh(data, shell.mesh)


def _play(names: list[str], window: Window) -> Steps:
    arabesque = _load_checkout()
    if bpy.app.version < (4, 2):
        _stand_in_for_blender_4()
    arabesque.register()
    yield from window.open()
    for name in names or [module.name for module in pkgutil.iter_modules([str(HERE / "tours")])]:
        yield from window.clear()
        yield from importlib.import_module(f"tours.{name}").tour(window)


def _start() -> None:
    job = json.loads(sys.argv[-1])
    bpy.context.preferences.view.show_splash, bpy.context.preferences.view.smooth_view = False, 0
    steps = _play(job["names"], Window(Path(job["output"])))

    def step() -> float:
        try:
            next(steps)
        except Exception as stop:
            finished = isinstance(stop, StopIteration)
            print("The tours are done" if finished else traceback.format_exc(), flush=True)
            os._exit(not finished)
        return 0.1

    bpy.app.timers.register(step, first_interval=1, persistent=True)


if __name__ == "__main__":
    _start()
