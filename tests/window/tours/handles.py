"""Dragging each handle with the mouse: the result follows, and each drag is one undo step."""

import bpy
from specimens import alike, select, settings_of, shown


def _pull(window, name, x, y):
    """It ends undone. Returns the settings' numbers as the drag left them."""
    owner = window.active.name
    before = shown(window.active)
    yield from window.hold(name, x, y)
    assert not alike(shown(bpy.data.objects[owner]), before), f"the result must follow {name} while it is held"
    yield from window.let_go()
    obj = bpy.data.objects[owner]
    assert obj.data.arabesque.error == "", obj.data.arabesque.error
    values = {key: value for key, value in settings_of(obj).items() if isinstance(value, int | float)}
    yield from window.undo()
    yield from window.until(lambda: alike(shown(bpy.data.objects[owner]), before), 5)
    assert window.active.name == owner
    return values


def _add(window, kind, axis="TOP", **values):
    yield from window.clear()
    yield from window.press(f"add_{kind}", **values)
    yield from window.frame(axis)
    yield from window.record()


def tour_flat_ornaments(window):
    yield from _add(window, "flower")
    yield from window.move(*window.handle("b"))
    yield from window.shot("handles_flower")
    assert (yield from _pull(window, "a", -40, 0))["a"] < 1
    assert (yield from _pull(window, "b", 0, 20))["b"] > 0.3
    assert (yield from _pull(window, "c", 30, -30))["c"] > 0.4
    (x, y), (to_x, to_y) = window.handle("pairs"), window.on_screen((1, 0.58, 0))
    assert (yield from _pull(window, "pairs", to_x - x, to_y - y))["pairs"] == 12
    yield from window.hold("a", -80, 0)
    yield from window.key("ESC")
    yield from window.let_go()
    assert settings_of(window.active).a == 1, "Esc must put it back"

    yield from _add(window, "repeat", preset="OCEAN_WAVES", columns=2, rows=2)
    yield from window.shot("handles_repeat")
    assert (yield from _pull(window, "cell", 40, 0))["cell"] > 1
    assert 0 < (yield from _pull(window, "height", 0, -40))["height"] < 1

    yield from _add(window, "gardener")
    assert (yield from _pull(window, "slack", 40, -40))["slack"] > 1
    yield from _pull(window, "move Pin.002", 60, 30)
    name, places = window.active.name, [(-0.4, 1.6, 0), (1.2, 1.3, 0)]
    yield from window.press("place_pins")
    for place in places:
        yield from window.click(*window.on_screen(place))
    yield from window.shot("handles_gardener")
    pins = [source.object for source in settings_of(bpy.data.objects[name]).sources]
    assert len(pins) == 6 and abs(pins[5].location.x - 1.2) < 0.02 and abs(pins[5].location.y - 1.3) < 0.02
    yield from window.undo()
    assert len(settings_of(bpy.data.objects[name]).sources) == 5, "each pin is one undo step"
    yield from window.key("RET")


def tour_a_vase(window):
    yield from _add(window, "vase", "", preset="PLANTER", pairs=3)
    yield from window.press("add_band", mode="CURVES", tile="DROP", bottom=0.3, top=0.7)
    yield from window.shot("handles_vase")
    assert (yield from _pull(window, "height", 0, 40))["height"] > 0.12
    assert (yield from _pull(window, "width", -40, 0))["width"] < 1
    assert (yield from _pull(window, "twist", 80, 0))["twist"] > 0.1
    yield from window.pull("band 0 top", 0, 30)
    yield from window.pull("band 0 bottom", 0, -30)
    band = settings_of(window.active).bands[0]
    assert band.top > 0.72 and band.bottom < 0.28
    yield from window.undo()
    band = settings_of(window.active).bands[0]
    assert band.top > 0.72 and abs(band.bottom - 0.3) < 1e-6


def tour_a_scroll(window):
    yield from _add(window, "scroll")
    yield from window.move(*window.handle("bud Scroll Circle 3"))
    yield from window.shot("handles_vine")
    yield from _add(window, "scroll", preset="VOLUTE")
    name = window.active.name
    yield from _pull(window, "move Scroll Circle 2", 30, 30)
    yield from _pull(window, "size Scroll Circle 2", 0, 20)
    x, y = window.handle("bud Scroll Circle 2")
    yield from window.pull("bud Scroll Circle 2", -60, 330)
    child = window.active
    assert child.arabesque_circle.parent.name == "Scroll Circle 2"
    there = window.on_screen(child.matrix_world.translation)
    assert abs(there[0] - x + 60) <= 2 and abs(there[1] - y - 330) <= 2, "the child must be where the mouse let go"
    yield from window.shot("handles_scroll")
    yield from window.undo()
    assert len(settings_of(bpy.data.objects[name]).circles) == 2 and "Scroll Circle 3" not in bpy.data.objects
    yield from window.hold("bud Scroll Circle 2", -60, 330)
    yield from window.key("ESC")
    yield from window.let_go()
    assert len(settings_of(window.active).circles) == 2 and "Scroll Circle 3" not in bpy.data.objects

    yield from window.click(200, 200)
    assert not bpy.context.selected_objects
    yield from window.click(*window.on_screen(bpy.data.objects["Scroll Circle 1"].matrix_world.translation))
    assert window.active.name == "Scroll Circle 1", "a click on the centre must pick the circle, not the eye"

    select(bpy.data.objects["Scroll Circle 2"])
    yield from window.press("add_anchor")
    anchor = window.active.name
    select(bpy.data.objects[name])
    yield from window.frame("TOP")
    yield from window.record()
    yield from _pull(window, f"turn {anchor}", 24, 24)
    bpy.context.preferences.themes[0].view_3d.space.gradients.high_gradient = (0.85, 0.85, 0.85)
    yield from window.shot("handles_on_a_light_theme")
