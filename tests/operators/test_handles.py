"""The viewport's handles, dragged by script. The window's tours drag them with the mouse."""

import math

import numpy as np
import pytest
import shapely
from blender import add, bpy, evaluated_points
from specimens import select, settings_of

from arabesque.addon.handles.shown import overlay_for, parts_to_pick


def spots():
    bpy.context.view_layer.update()
    return {spot.name: spot.point for spot in overlay_for(bpy.context).spots}


def drag(name, to):
    assert bpy.ops.arabesque.drag_handle(handle=name, location=to) == {"FINISHED"}


@pytest.mark.parametrize("applied", [False, True], ids=["moved", "applied"])
@pytest.mark.parametrize(
    ("kind", "options", "name", "step"),
    [
        ("flower", {}, "a", (0.3, 0, 0)),
        ("flower", {}, "b", (0, -0.1, 0)),
        ("flower", {}, "c", (0.1, -0.1, 0)),
        ("vase", {"wall": 0}, "height", (0, 0, 0.05)),
        ("surface", {}, "width", (0.02, 0, 0)),
        ("repeat", {"group": "PM", "columns": 1, "rows": 1}, "cell", (0.4, 0, 0)),
        ("repeat", {"group": "PM", "columns": 1, "rows": 1}, "height", (0, 0.4, 0)),
        ("gardener", {}, "move Pin", (-0.3, 0.2, 0)),
        ("scroll", {"preset": "VOLUTE"}, "move Scroll Circle 2", (0.1, 0.2, 0)),
    ],
)
def test_a_handle_ends_where_it_is_dragged_to(kind, options, name, step, applied):
    obj = add(kind, location=(1, 2, 3), rotation=(0.3, 0.2, 1), **options)
    obj.scale = (2, 2, 2)
    bpy.context.view_layer.update()
    step = np.array(obj.matrix_world)[:3, :3] @ step
    if applied:
        # Blender applies only the scale of a 2D curve.
        solid = getattr(obj.data, "dimensions", "3D") == "3D"
        bpy.ops.object.transform_apply(location=solid, rotation=solid)
    wanted = spots()[name] + step
    drag(name, wanted)
    assert spots()[name] == pytest.approx(wanted, abs=1e-4) and obj.data.arabesque.error == ""


def test_petals_make_room_for_more_pairs_and_take_it_back():
    flower = settings_of(add("flower"))
    drag("pairs", (math.cos(math.tau / 15), math.sin(math.tau / 15), 0))
    assert flower.pairs == 15 and flower.b < math.tan(math.pi / 15) / math.sqrt(3)
    assert flower.id_data.arabesque.error == ""
    drag("pairs", (0, 1, 0))
    assert (flower.pairs, flower.b) == (4, pytest.approx(0.3))
    drag("b", (0.5, 9, 0))
    assert flower.id_data.arabesque.error == ""


def test_a_twist_goes_round_more_than_once_and_a_bands_edges_do_not_cross():
    vase = settings_of(add("vase", wall=0, section="round"))
    for quarter in range(1, 7):
        angle = quarter * math.pi / 2 - math.pi / 4
        drag("twist", (math.cos(angle), math.sin(angle), 0.2))
    assert vase.twist == pytest.approx(3 * math.pi)
    vase.twist = 0
    bpy.ops.arabesque.add_band(mode="CURVES", bottom=0.3, top=0.7)
    drag("band 0 top", (0, 0, 0.16))
    assert vase.bands[0].top == pytest.approx(0.8)
    drag("band 0 bottom", (0, 0, 9))
    assert 0.7 < vase.bands[0].bottom < 0.8


@pytest.mark.parametrize("measure", ["SLACK", "LENGTH"])
def test_the_string_is_pulled_out_to_the_pen(measure):
    bed = add("gardener", measure=measure)
    drag("slack", (2.5, -1, 0))
    pins = [pin.location[:2] for pin in bed.children]
    string = shapely.MultiPoint([*pins, (2.5, -1)]).convex_hull.length
    wanted = string - shapely.MultiPoint(pins).convex_hull.length * (measure == "SLACK")
    assert getattr(settings_of(bed), measure.lower()) == pytest.approx(wanted, rel=1e-5)
    edge = shapely.LinearRing(evaluated_points(bed)[:, :2])
    assert edge.distance(shapely.Point(2.5, -1)) < 0.005 > edge.distance(shapely.Point(spots()["slack"][:2]))


def test_a_circle_is_sized_by_its_rim_and_a_child_is_dragged_out_of_it():
    scroll = add("scroll", preset="VOLUTE")
    circle = bpy.data.objects["Scroll Circle 2"]
    centre = np.array(circle.location)
    drag("size Scroll Circle 2", centre + 0.8 * (spots()["size Scroll Circle 2"] - centre))
    assert circle.arabesque_circle.radius == pytest.approx(0.2) and bpy.context.active_object == circle
    drag("bud Scroll Circle 2", (1.1, 0.4, 0))
    child = bpy.context.active_object
    assert child.arabesque_circle.parent == circle and child.location[:] == pytest.approx((1.1, 0.4, 0))
    assert evaluated_points(scroll)[:, 0].max() > 1.1


def test_the_parts_of_an_ornament_that_is_not_active_can_be_picked():
    bed = add("gardener")
    add("flower")
    assert {spot.name for spot in parts_to_pick(bpy.context)} == {f"move {pin.name}" for pin in bed.children}
    drag("move Pin", (-2, 0, 0))
    assert bpy.context.active_object.name == "Pin" and evaluated_points(bed)[:, 0].min() < -2


def test_an_unknown_handle_is_refused_with_a_list_of_the_known_ones():
    add("flower")
    with pytest.raises(RuntimeError, match="there are: a, b, c, pairs"):
        drag("twist", (0, 0, 0))


def test_rule_names_stand_above_their_shapes_with_an_arrow_between_the_sides():
    grammar = add("grammar", preset="NESTED_SQUARES", steps=1)
    rule = settings_of(grammar).rules[0]
    left, right = evaluated_points(rule.left), evaluated_points(rule.right)
    for active in (grammar, rule.right):
        select(active)
        overlay = overlay_for(bpy.context)
        assert dict(overlay.texts)[rule.name][1] == pytest.approx(left[:, 1].max(), abs=1e-5)
        x = overlay.lines["part"][:, 0]
        assert ((x > left[:, 0].max() + 1e-3) & (x < right[:, 0].min())).any()
