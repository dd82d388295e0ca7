"""Rendering animated ornaments with Ctrl+F12, which changes frames on Blender's render thread."""

import time

import bpy
from specimens import SPECIMENS, alike, assert_frames_show, handles_of, nudge, set_up_camera, shown, still


def _render(window, expected, locks=(False, True), meanwhile=lambda folder: None):
    """Render the animation, with the interface unlocked and then locked, and compare its frames."""
    scene, before = bpy.context.scene, shown(window.active)
    for locked in locks:
        folder = window.folder / f"render {len(list(window.folder.iterdir()))}"
        scene.render.use_lock_interface, scene.render.filepath = locked, str(folder / "frame")
        yield from window.key("F12", ctrl=True)
        meanwhile(folder)
        while bpy.app.is_job_running("RENDER"):
            # The viewport draws the same data meanwhile.
            yield from window.wait()
        assert_frames_show(folder, expected)
        yield from window.until(lambda: alike(shown(window.active), before), 10)
        assert window.active.data.arabesque.error == ""


def _animate(window, specimen, how):
    """An animated specimen, pictures of its two frames, and what it shows at the second."""
    with window.context():
        obj = specimen.make(specimen.values[1])
        set_up_camera(shown(obj))
        second, later = still(window.folder / "second.png"), shown(obj)
        specimen.set(obj, specimen.values[0])
        first = still(window.folder / "first.png")
        getattr(specimen, how)(obj)
    return obj, [first, second], later


def _animated_settings(window, how, locks):
    for specimen in SPECIMENS.values():
        print(specimen.kind, flush=True)
        yield from window.clear()
        obj, pictures, later = _animate(window, specimen, how)
        yield from window.frame()
        yield from window.key("RIGHT_ARROW")
        assert alike(shown(obj), later), "the viewport must follow the frame"
        yield from window.key("LEFT_ARROW")
        yield from _render(window, pictures, locks)


def tour_keyed_settings(window):
    yield from _animated_settings(window, "key", (False, True))


def tour_driven_settings(window):
    yield from _animated_settings(window, "drive", (False,))


def tour_keyed_inputs(window):
    for specimen in SPECIMENS.values():
        print(specimen.kind, flush=True)
        yield from window.clear()
        with window.context():
            obj = specimen.make()
            if not (handles := list(handles_of(obj))):
                continue
            set_up_camera(shown(obj))
            first, (handle, name) = still(window.folder / "first.png"), handles[-1]
            handle.keyframe_insert(name, frame=1)
            bpy.context.scene.frame_set(2)
            nudge(obj)
            handle.keyframe_insert(name, frame=2)
            bpy.context.view_layer.update()
            second = still(window.folder / "second.png")
            bpy.context.scene.frame_set(1)
        yield from window.wait()
        yield from _render(window, [first, second])


def tour_a_slow_window(window):
    """While a panel is drawn, Blender lets no thread write. So the render must wait for it, however slow it is."""
    steps = []

    class SLOW_PT_panel(bpy.types.Panel):
        bl_label, bl_space_type, bl_region_type, bl_category = "Slow", "VIEW_3D", "UI", "Arabesque"

        def draw(self, _context):
            if steps == ["second frame"]:
                steps.append("drawing")
                end = time.monotonic() + 4
                while time.monotonic() < end:
                    pass

    def wait_for_the_panel(scene, _depsgraph):
        if scene.frame_current == 2 and not steps:
            steps.append("second frame")
            while "drawing" not in steps:
                time.sleep(0.01)

    _, pictures, _ = _animate(window, SPECIMENS["flower"], "key")
    bpy.utils.register_class(SLOW_PT_panel)
    bpy.app.handlers.frame_change_pre.append(wait_for_the_panel)
    yield from _render(window, pictures, [False])
    assert "drawing" in steps


def tour_a_window_that_waits_for_the_render(window):
    def stand_still(folder):
        end = time.monotonic() + 60
        while not (folder / "frame0002.png").exists():
            assert time.monotonic() < end, "the render must go on without the window"
            time.sleep(0.05)

    _, pictures, _ = _animate(window, SPECIMENS["flower"], "key")
    yield from _render(window, pictures, [False], stand_still)


def tour_playback(window):
    with window.context():
        for specimen in SPECIMENS.values():
            specimen.drive(specimen.make())
    bpy.context.scene.frame_end, frames = 2, []
    bpy.app.handlers.frame_change_post.append(lambda scene, _: frames.append(scene.frame_current))
    yield from window.key("SPACE")
    yield from window.until(lambda: len(frames) > 12)
    yield from window.key("SPACE")
    assert not any(obj.data.arabesque.error for obj in bpy.data.objects if obj.parent is None)
