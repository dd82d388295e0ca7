"""What runs inside Blender: it plays one tour with simulated input, and then quits."""

import importlib
import json
import os
import sys
import time
import traceback
from contextlib import suppress
from pathlib import Path

import bpy
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d


class Window:
    """The 3D view, filling the window. Each action is a generator: `yield from` it, so that Blender can redraw."""

    def __init__(self, folder):
        self.folder, self._mouse = folder, (600, 600)

    @property
    def area(self):
        return next(area for area in self._window.screen.areas if area.type == "VIEW_3D")

    @property
    def active(self):
        return bpy.context.view_layer.objects.active

    @property
    def _window(self):
        return bpy.context.window_manager.windows[0]

    def module(self, name):
        """One of the installed extension's modules."""
        return sys.modules[f"bl_ext.user_default.arabesque.{name}"]

    def region(self, kind="WINDOW"):
        return next(region for region in self.area.regions if region.type == kind)

    def context(self):
        """A `with` block in which operators run as if called from the 3D view. Do not yield inside it."""
        return bpy.context.temp_override(window=self._window, area=self.area, region=self.region())

    def open(self):
        """Maximise the view and show the Arabesque tab."""
        yield from self.key("ESC")
        self.area.spaces[0].show_region_ui = True
        bpy.context.preferences.use_preferences_save = False  # The tours share a user's folder.
        # A virtual screen draws in software, for which smoothing is most of the work.
        bpy.context.preferences.system.viewport_aa = "OFF"
        with self.context():
            bpy.ops.screen.screen_full_area()
        yield from self.clear()
        self.region("UI").active_panel_category = "Arabesque"
        yield from self.move(600, 600)

    def clear(self):
        """Empty the scene."""
        with self.context():
            if bpy.context.mode != "OBJECT":
                bpy.ops.object.mode_set(mode="OBJECT")
        bpy.data.batch_remove([*bpy.data.objects, *bpy.data.curves, *bpy.data.meshes, *bpy.data.collections])
        bpy.context.scene.frame_set(1)
        yield from self.wait()

    def press(self, operator, **values):
        """Run one of the extension's operators as its button does."""
        with self.context():
            result = getattr(bpy.ops.arabesque, operator)("INVOKE_DEFAULT", True, **values)
        yield from self.wait()
        return result

    def record(self):
        """Make an undo step of what the tour has changed from Python."""
        with self.context():
            bpy.ops.ed.undo_push()
        yield from self.wait()

    def frame(self, axis=""):
        """Fit everything in the view, seen from an axis such as "TOP" if one is named."""
        with self.context():
            if axis:
                bpy.ops.view3d.view_axis(type=axis)
            views = self.module("addon.scene.views")
            shown = [obj for obj in bpy.context.visible_objects if obj.type != "EMPTY"]
            self.area.spaces[0].region_3d.view_distance *= 100
            self.area.spaces[0].region_3d.update()
            views.bring_into_view(bpy.context, shown)
        yield from self.wait()

    def in_sidebar(self, x, down):
        """The window's coordinates of a place measured from the sidebar's top left corner."""
        region = self.region("UI")
        return region.x + x, region.y + region.height - down

    def on_screen(self, point):
        """The window's coordinates of a point of the world."""
        x, y = location_3d_to_region_2d(self.region(), self.area.spaces[0].region_3d, point)
        return int(self.region().x + x), int(self.region().y + y)

    def move(self, x, y):
        self._mouse = x, y
        yield from self._event("MOUSEMOVE", "NOTHING")

    def move_by(self, x, y):
        """Move the mouse in two steps."""
        for _ in range(2):
            yield from self.move(self._mouse[0] + x // 2, self._mouse[1] + y // 2)
        yield

    def key(self, name, **modifiers):
        self._send(name, "PRESS", **modifiers)
        yield
        yield from self._event(name, "RELEASE", **modifiers)

    def undo(self):
        yield from self.key("Z", ctrl=True)

    def redo(self):
        yield from self.key("Z", ctrl=True, shift=True)

    def click(self, x, y):
        yield from self.move(x, y)
        yield from self.key("LEFTMOUSE")

    def drag(self, x, y, by):
        yield from self.move(x, y)
        yield from self._event("LEFTMOUSE", "PRESS")
        for share in (0.25, 0.5, 1):
            yield from self.move(x + int(by * share), y)
        yield from self._event("LEFTMOUSE", "RELEASE")

    def stroke(self, places):
        """Drag through places of the window."""
        yield from self.move(*places[0])
        yield from self._event("LEFTMOUSE", "PRESS")
        for place in places[1:]:
            yield from self.move(*place)
        yield from self._event("LEFTMOUSE", "RELEASE")
        yield from self.wait()

    def handle(self, name):
        """The window's coordinates of a handle that is on show."""
        guides = self.module("addon.interface.guides")
        with self.context():
            return self.on_screen({spot.name: spot for spot in guides.overlay(bpy.context).spots}[name].point)

    def hold(self, name, x, y):
        """Take hold of a handle, and move it by so many pixels."""
        yield from self.move(*self.handle(name))
        yield from self._event("LEFTMOUSE", "PRESS")
        yield from self.move_by(x, y)

    def let_go(self):
        yield from self._event("LEFTMOUSE", "RELEASE")
        yield

    def pull(self, name, x, y):
        yield from self.hold(name, x, y)
        yield from self.let_go()

    def menu(self, name):
        """Open a menu in the middle of the view."""
        yield from self.move(560, 800)
        with self.context():
            bpy.ops.wm.call_menu(name=name)
        yield from self.wait()

    def points_of(self, *objects):
        """A few hundred of each object's vertices, in the world."""
        points = []
        for obj in objects:
            vertices = obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh().vertices
            points += [obj.matrix_world @ vertices[at].co for at in range(0, len(vertices), len(vertices) // 300 + 1)]
        return np.array(points)

    def sees(self, *objects):
        """Whether objects lie wholly in the view, clear of the sidebar, and are no speck."""
        places, view = np.array([self.on_screen(point) for point in self.points_of(*objects)]), self.region()
        inside = (places > (view.x, view.y)) & (places < (self.region("UI").x, view.y + view.height))
        return inside.all() and np.ptp(places, axis=0).max() > 150

    def wait(self):
        for area in self._window.screen.areas:
            area.tag_redraw()
        yield from (None, None)

    def until(self, done, seconds=90):
        deadline = time.monotonic() + seconds
        while not done():
            assert time.monotonic() < deadline, "the work must end"
            yield

    def rest(self):
        """Keep the mouse still until every preview has given way to the full result."""
        yield from self.until(lambda: not self.module("addon.live.previews").showing)

    def count_all_as_slow(self):
        """Have every drag show a preview, however quick the machine is."""
        self.module("addon.live.previews")._QUICK = 0

    def shot(self, name):
        yield from self.wait()
        # Blender's own screenshots come out black on a virtual screen, so the screen's file is read: an XWD picture.
        content = (Path.home() / "Xvfb_screen0").read_bytes()
        width, height = np.frombuffer(content, ">u4", 6)[4:].tolist()
        pixels = np.frombuffer(content[-4 * width * height :], np.uint8).reshape(height, width, 4)
        image = bpy.data.images.new(name, width, height)
        image.pixels.foreach_set(np.insert(pixels[::-1, :, 2::-1], 3, 255, axis=2).ravel() / np.float32(255))
        image.save(filepath=str(self.folder / "screens" / f"{name}.png"))
        bpy.data.images.remove(image)

    def _send(self, kind, value, **modifiers):
        self._window.event_simulate(kind, value, x=self._mouse[0], y=self._mouse[1], **modifiers)

    def _event(self, kind, value, **modifiers):
        self._send(kind, value, **modifiers)
        yield


def _play(tour, window):
    module, name = tour.split(".")
    yield from window.open()
    yield from getattr(importlib.import_module(f"tours.{module}"), name)(window)
    print("The tour is over", flush=True)
    with window.context():
        bpy.ops.wm.quit_blender()


def _start():
    job = json.loads(sys.argv[-1])
    sys.path.insert(0, str(Path(__file__).parent))
    Path(job["folder"], "screens").mkdir()
    window = Window(Path(job["folder"]))
    steps = _play(job["tour"], window)

    def step():
        try:
            next(steps)
        except StopIteration:
            return None
        except Exception:
            print(traceback.format_exc(), flush=True)
            with suppress(Exception):
                list(window.shot(f"failed {job['tour']}"))
            os._exit(1)
        # Blender handles the events, evaluates and draws between any two calls.
        return 0.02

    bpy.app.timers.register(step, first_interval=0.5, persistent=True)


if __name__ == "__main__":
    _start()
