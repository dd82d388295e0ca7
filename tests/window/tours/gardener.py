"""The gardener's spline's panel, and the one that shows while a pin is dragged."""

from specimens import alike, settings_of, shown


def tour_panels(window):
    yield from window.press("add_gardener", rings=3, show_hull=True, show_string=True)
    bed = window.active
    yield from window.frame("TOP")
    yield from window.shot("gardener")

    pin, before = bed.children[2], shown(bed)
    x, y = window.on_screen(pin.matrix_world.translation)
    yield from window.click(x + 6, y + 6)
    assert window.active == pin, "a click must pick the pin, not the string that lies on it"
    yield from window.key("G")
    yield from window.move_by(64, 144)
    yield from window.shot("gardener_pin")
    yield from window.key("ESC")
    assert alike(shown(bed), before), "a drag that is called off must leave the curve as it was"

    yield from window.clear()
    yield from window.press("add_flower")
    yield from window.press("add_gardener")
    yield from window.frame("TOP")
    yield from window.shot("gardener_round_curve")

    settings = settings_of(window.active)
    settings.sources[0].use, settings.measure, settings.length = "POINTS", "LENGTH", 1
    yield from window.shot("gardener_too_short")
