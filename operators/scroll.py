"""Adding scrolls, growing them, and giving them circles."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty

from ..addon import live
from ..addon.deferred import growing, scroll_adoption, scroll_reading
from ..addon.live.job import Build
from ..addon.live.properties import read_parameters, title, with_parameters, write_parameters
from ..addon.ornaments.scroll.circles import (
    enrol,
    is_circle,
    is_scroll,
    new_circle,
    new_leaves,
    replace_circles,
    scroll_of,
    tree_of,
)
from ..addon.ornaments.scroll.ornament import ORNAMENT
from ..addon.scene import objects
from ..geometry.base.errors import GeometryError
from ..geometry.ornaments.scroll.editing import place_child
from ..geometry.ornaments.scroll.presets import preset_circles
from ..geometry.parameters.fields import settings_of
from ..geometry.parameters.scroll import GROWN, PRESETS, STYLES, CircleParameters, GrowthParameters, ScrollParameters
from .base import Operator

# The presets are drawn in millimetres, about this wide.
_PRESET_WIDTH = 100.0


def _all_but(parameters: type, kept: str) -> list[str]:
    return [name for name in settings_of(parameters) if name != kept]


@contextmanager
def _editing(context: Any, scroll: Any) -> Iterator[Any]:
    """Change a scroll's settings and circles, and then rebuild it once.

    A new scroll that cannot be built is refused. An old one keeps the change, and its panel says what is wrong.
    """
    if scroll.data.library:
        raise GeometryError("This scroll is linked from another file: make it local first")
    with live.paused():
        yield scroll.data.arabesque.scroll
        context.view_layer.update()
        (live.refresh if live.figures(scroll.data) else live.rebuild)(scroll.data)


def _new_scroll(context: Any, style: ScrollParameters, matrix: Any = None, scale: float = 1.0) -> Any:
    scroll = live.new_ornament(context, ORNAMENT, matrix)
    write_parameters(scroll.data.arabesque.scroll, style.scaled(scale))
    # It is made even if there are no leaves, since animation may bring some, and a handler must not make objects.
    new_leaves(scroll)
    return scroll


class ARABESQUE_OT_add_scroll(Operator):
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
        description="About half the scroll's length",
        default=1,
        min=1e-6,
        soft_min=0.01,
        subtype="DISTANCE",
    )
    repeats: IntProperty(
        name="Repeats", description="Number of bays in a running border", default=6, min=2, max=1000, soft_max=40
    )
    endless: BoolProperty(name="Endless", description="Let a running border of an even number of bays join its copies")

    def draw(self: Any, context: Any) -> None:
        self.layout.use_property_split = True
        for name in ("preset", "size", "repeats", "endless")[: 4 if self.preset == "RUNNING_BORDER" else 2]:
            self.layout.prop(self, name)

    def run(self, context: Any) -> None:
        name, scale = self.preset.lower(), self.size / _PRESET_WIDTH
        circles = preset_circles(name, self.repeats, self.endless).scaled(scale)
        scroll = _new_scroll(context, replace(STYLES[name], endless=self.endless), scale=scale)
        with _editing(context, scroll):
            replace_circles(scroll, circles)
        objects.select_only(context, scroll)


class _ScrollOperator(Operator):
    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select a scroll or one of its circles")
        return scroll_of(context.active_object) is not None


@with_parameters(CircleParameters, skip=_all_but(CircleParameters, "kind"))
class ARABESQUE_OT_add_child_circle(_ScrollOperator):
    """Add a circle to which the stroke flows on from the active one, or from the scroll's last"""

    bl_idname = "arabesque.add_child_circle"
    bl_label = "Add Child Circle"

    def run(self, context: Any) -> None:
        active, chosen = context.active_object, read_parameters(self, CircleParameters)
        scroll = scroll_of(active)
        job = Build(scroll.data)
        parent, centre, radius = None, 0j, 0.25
        if tree := list(tree_of(job)):
            solved = scroll_reading.read_circles(job).solved(job.settings.loops)
            sound = [tree[place] for place in solved.kept]
            parent = active if is_circle(active) else sound[-1]
            if parent not in sound:
                raise GeometryError(f"Mend this branch first. {solved.faults[0]}")
            centre, radius = place_child(solved.layout, sound.index(parent), chosen.kind)
        with _editing(context, scroll):
            child = new_circle(scroll, centre, radius, parent, chosen)
        objects.select_only(context, child)


class ARABESQUE_OT_select_scroll(_ScrollOperator):
    """Select the scroll that this belongs to, and show its settings"""

    bl_idname = "arabesque.select_scroll"
    bl_label = "Select Scroll"

    def run(self, context: Any) -> None:
        objects.select_only(context, scroll_of(context.active_object))


class ARABESQUE_OT_adopt_circles(Operator):
    """Give the selected circles to the selected scroll, or to a new one that starts at the active circle"""

    bl_idname = "arabesque.adopt_circles"
    bl_label = "Adopt Circles"

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select circles that belong to no scroll: curves, meshes or empties")
        return any(scroll_of(obj) is None for obj in context.selected_objects)

    def run(self, context: Any) -> None:
        loose = [obj for obj in context.selected_objects if scroll_of(obj) is None]
        loose.sort(key=lambda obj: obj != context.active_object)
        scroll = next(filter(None, map(scroll_of, [context.active_object, *context.selected_objects])), None)
        if scroll is None:
            scroll = _new_scroll(
                context, ScrollParameters(volutes="ends", eye=0.7), scroll_adoption.plane_of_circles(loose)
            )
        tree = scroll_adoption.adopted_tree(scroll, loose, context.active_object)
        with _editing(context, scroll):
            for obj, parent in tree:
                enrol(scroll, obj, parent)
                if obj.parent is None:
                    obj.parent, obj.matrix_parent_inverse = scroll, scroll.matrix_world.inverted_safe()
        objects.select_only(context, scroll)


@with_parameters(GrowthParameters)
@with_parameters(ScrollParameters, skip=_all_but(ScrollParameters, "symmetry"))
class ARABESQUE_OT_grow_scroll(Operator):
    """Fill the active closed outline with a scroll whose strokes do not cross, or grow the active scroll again"""

    bl_idname = "arabesque.grow_scroll"
    bl_label = "Grow Scroll"

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select a closed curve, or a scroll that has an outline")
        active = context.active_object
        return active is not None and active.type in ("CURVE", "FONT", "MESH")

    def run(self, context: Any) -> None:
        scroll, growth = context.active_object, read_parameters(self, GrowthParameters)
        symmetry = read_parameters(self, ScrollParameters).symmetry
        if not is_scroll(scroll):
            outline = scroll
            scroll = _new_scroll(context, replace(GROWN, symmetry=symmetry), scroll_adoption.middle_of_outline(outline))
            with live.paused():
                scroll.data.arabesque.scroll.outline = outline
        elif not self.properties.is_property_set("symmetry"):
            # What is remembered from the last run does not count as set. The redo panel must show the value in use.
            self.symmetry = scroll.data.arabesque.scroll.symmetry
            symmetry = self.symmetry.lower()
        job = Build(scroll.data)
        circles = growing.grow(
            scroll_reading.region_of(*job.placed([job.required(job.settings.outline, "outline")])), growth, symmetry
        )
        with _editing(context, scroll) as settings:
            settings.symmetry, settings.seed = symmetry.upper(), growth.seed
            replace_circles(scroll, circles)
        objects.select_only(context, scroll)


CLASSES = (
    ARABESQUE_OT_add_scroll,
    ARABESQUE_OT_add_child_circle,
    ARABESQUE_OT_select_scroll,
    ARABESQUE_OT_adopt_circles,
    ARABESQUE_OT_grow_scroll,
)
