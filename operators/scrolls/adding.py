"""Adding scrolls, and giving them circles and anchors."""

from typing import Any

from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty
from bpy.types import Context, Object

from ...addon.deferred import scroll_adoption, scroll_planting, scroll_reading
from ...addon.live.job import Build
from ...addon.live.properties import read_parameters, title, with_parameters
from ...addon.ornaments.scroll.circles import (
    enrol,
    is_circle,
    new_circle,
    scroll_of,
    tree_of,
)
from ...addon.scene import objects
from ...addon.scene.narrowing import curve_of, sure
from ...addon.scene.reading import is_sheet
from ...addon.scene.state import Settings
from ...addon.scene.units import millimetres_per_unit
from ...geometry.base.errors import GeometryError
from ...geometry.ornaments.scroll.editing import place_anchor, place_child
from ...geometry.ornaments.scroll.layout import Layout
from ...geometry.parameters.scroll import PRESETS, STYLES, CircleParameters, ScrollParameters
from ..adding import Adds
from .base import ScrollOperator, all_but, editing, new_scroll

# The presets are drawn in millimetres, about this far from the middle to the end.
_REACH, _GATE_REACH = 100.0, 750.0
# The size of the first circle or anchor of an empty scroll.
_FIRST_SIZE = 0.25


class ARABESQUE_OT_add_scroll(Adds):
    """Add a scroll with control circles to move and scale"""

    bl_idname = "arabesque.add_scroll"
    bl_label = "Add Scroll"

    preset: EnumProperty(
        name="Preset",
        description="The scroll to start from",
        items=[(name.upper(), title(name), text) for name, text in PRESETS.items()],
    )
    size: FloatProperty(
        name="Size",
        description="About half the scroll's length. A gate comes at its true size",
        default=1,
        min=1e-6,
        soft_min=0.01,
        subtype="DISTANCE",
    )
    repeats: IntProperty(
        name="Repeats", description="Number of bays in a running border", default=6, min=2, max=1000, soft_max=40
    )
    endless: BoolProperty(name="Endless", description="Let a running border of an even number of bays join its copies")

    @classmethod
    def description(cls, _context: Context, properties: Settings) -> str:  # type: ignore[override]
        return PRESETS[properties.preset.lower()]

    def shown_settings(self) -> list[str]:
        return ["preset", "size", *("repeats", "endless") * (self.preset == "RUNNING_BORDER")]

    def add(self, context: Context) -> Object:
        name = self.preset.lower()
        self.is_true_size = name == "gate"
        if name == "gate" and not self._is_given("size"):
            self.size = _GATE_REACH / millimetres_per_unit(context.scene)
        scale, endless = self.size / (_GATE_REACH if name == "gate" else _REACH), self.endless and name != "gate"
        scroll = new_scroll(context, STYLES[name])
        with editing(context, scroll):
            scroll_planting.plant_preset(scroll, name, scale, self.repeats, endless)
        return scroll


@with_parameters(CircleParameters, skip=all_but(CircleParameters, "kind"))
class ARABESQUE_OT_add_child_circle(ScrollOperator):
    """Add a circle to which the stroke flows on from the active one, or from the scroll's last"""

    bl_idname = "arabesque.add_child_circle"
    bl_label = "Add Child Circle"

    def run(self, context: Any) -> None:
        scroll, chosen = scroll_of(context.active_object), read_parameters(self, CircleParameters)
        parent, centre, radius = None, 0j, _FIRST_SIZE
        if found := _parent(context, scroll):
            parent, layout, place = found
            centre, radius = place_child(layout, place, chosen.kind)
        with editing(context, scroll):
            child = new_circle(scroll, centre, radius, parent, chosen)
        objects.select_only(context, child)


class ARABESQUE_OT_add_anchor(ScrollOperator):
    """Add a point with a direction, to which the stroke flows on from the active circle, or from the scroll's last"""

    bl_idname = "arabesque.add_anchor"
    bl_label = "Add Anchor"

    def run(self, context: Context) -> None:
        scroll, parent, centre, direction, size = scroll_of(context.active_object), None, 0j, 0.0, _FIRST_SIZE
        if found := _parent(context, scroll):
            parent, layout, place = found
            (centre, direction), size = place_anchor(layout, place), 0.6 * layout.circles.scale
        with editing(context, scroll):
            child = new_circle(scroll, centre, size, parent, CircleParameters(is_anchor=True))
            child.rotation_euler.z = direction
        objects.select_only(context, child)


def _parent(context: Context, scroll: Object) -> tuple[Object, Layout, int] | None:
    """The circle that is to get a child, the solved circles, and its place among them; None if there are none."""
    job, active = Build(curve_of(scroll)), context.active_object
    if not (tree := list(tree_of(job))):
        return None
    solved = scroll_reading.read_recipe(job).solved()
    sound = [tree[place] for place in solved.kept]
    parent = sure(active) if is_circle(active) else sound[-1]
    if parent not in sound:
        raise GeometryError(f"Mend this branch first. {solved.faults[0]}")
    return parent, solved.layout, sound.index(parent)


class ARABESQUE_OT_select_scroll(ScrollOperator):
    """Select the scroll that this belongs to, and show its settings"""

    bl_idname = "arabesque.select_scroll"
    bl_label = "Select Scroll"

    def run(self, context: Any) -> None:
        objects.select_only(context, scroll_of(context.active_object))


class ARABESQUE_OT_adopt_circles(Adds):
    """Give the selected circles to the selected scroll, or to a new one that starts at the active circle"""

    bl_idname = "arabesque.adopt_circles"
    bl_label = "Adopt Circles"
    stands_free = False

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select circles that belong to no scroll: curves, meshes or empties")
        return any(scroll_of(obj) is None and _may_be_a_circle(obj) for obj in context.selected_objects)

    def add(self, context: Any) -> Object:
        loose = [obj for obj in context.selected_objects if scroll_of(obj) is None]
        loose.sort(key=lambda obj: obj != context.active_object)
        scroll = next(filter(None, map(scroll_of, [context.active_object, *context.selected_objects])), None)
        if scroll is None:
            scroll = new_scroll(
                context, ScrollParameters(volutes="ends", eye=0.7), scroll_adoption.plane_of_circles(loose)
            )
        tree = scroll_adoption.adopted_tree(scroll, loose, context.active_object)
        with editing(context, scroll):
            for obj, parent in tree:
                enrol(scroll, obj, parent)
                if obj.parent is None:
                    obj.parent, obj.matrix_parent_inverse = scroll, scroll.matrix_world.inverted_safe()
        return scroll


def _may_be_a_circle(obj: Object) -> bool:
    return obj.type in ("EMPTY", "CURVE") or is_sheet(obj)


CLASSES = (
    ARABESQUE_OT_add_scroll,
    ARABESQUE_OT_add_child_circle,
    ARABESQUE_OT_select_scroll,
    ARABESQUE_OT_adopt_circles,
    ARABESQUE_OT_add_anchor,
)
