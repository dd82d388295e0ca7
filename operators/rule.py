"""Finding a shape in a design, replacing it, and making a rule from what is selected."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from bpy.props import BoolProperty, IntProperty, StringProperty
from bpy.types import Context, Object

from ..addon import layouts, live
from ..addon.deferred import editing, queries, replacing, rounding
from ..addon.interface.overlay import redraw
from ..addon.live.job import placed_in_world
from ..addon.live.properties import read_parameters, with_parameters, write_parameters
from ..addon.rules import search, sides, slots
from ..addon.rules.task import Work
from ..addon.scene import objects, views
from ..addon.scene.narrowing import sure
from ..addon.scene.reading import read_drawing
from ..geometry.base.arrays import Floats
from ..geometry.base.errors import GeometryError
from ..geometry.base.notes import note
from ..geometry.parameters.fields import settings_of
from ..geometry.parameters.rule import MatchParameters, RuleParameters, SearchParameters
from .base import Operator
from .long_running import LongOperator

_SLOTS = slots.OF_A_SEARCH
_NONE_LEFT_OUT = np.zeros((0, 2), complex)


def _with_names(cls: Any) -> Any:
    """Give an operator a name property for each slot of a search, and `use_scale`."""
    texts = (
        slots.SIDES
        | slots.SURROUNDINGS
        | {"design": ("Design", "The object or collection to search; by default the active object")}
    )
    names = {name: StringProperty(name=label, description=text) for name, (label, text) in texts.items()}
    cls.__annotations__ = names | cls.__annotations__ | {"use_scale": BoolProperty(**slots.USE_SCALE)}
    return cls


def counted(count: int) -> str:
    """A number of matches in words."""
    return "1 match" if count == 1 else f"{count:,} matches"


class _RuleOperator(LongOperator):
    """Called without a left side, it takes every unset property from the Find and Replace panel."""

    def blocks(self: Any, context: Any) -> list[Any]:
        """The object or collection in each slot of a search, the design first."""
        panel = context.scene.arabesque_rule
        if not self.properties.is_property_set("left"):
            names = (*settings_of(RuleParameters), *settings_of(SearchParameters), "use_scale")
            values = {name: getattr(panel, name) for name in names if hasattr(self, name)}
            values |= {name: getattr(slots.held(panel, name), "name", "") for name in _SLOTS}
            for name, value in values.items():
                if not self.properties.is_property_set(name):
                    setattr(self, name, value)
        design, *others = (slots.named(getattr(self, n), what, slots.held(panel, n)) for n, what in _SLOTS.items())
        slots.refuse_deleted([design, *others])
        return [design or context.active_object, *others]

    def query(self, context: Any) -> Any:
        """Read the rule and the design from the scene."""
        blocks = self.blocks(context)
        live.evaluate_hidden([obj for block in blocks for obj in slots.objects_of(block)])
        self._query, self._read, self._key = queries.read_query(blocks, self)
        return self._query


class _Finding(_RuleOperator):
    def prepare(self, context: Any) -> Work:
        old = search.current()
        search.clear()
        query = self.query(context)
        self._left_out = old.left_out if old and old.names["left"] == self.left else _NONE_LEFT_OUT  # type: ignore[attr-defined]
        return query.find

    def finish(self: Any, context: Any, result: Any) -> None:
        panel = context.scene.arabesque_rule
        blocks = self.blocks(context)
        for name, block in zip(_SLOTS, (blocks[0] if self.design else None, *blocks[1:]), strict=True):
            slots.hold(panel, name, block)
        write_parameters(panel, read_parameters(self, MatchParameters))
        panel.tolerance, panel.use_scale, panel.rounding = self.tolerance, self.use_scale, self.rounding
        panel.seed = self.seed if self.properties.is_property_set("seed") else panel.seed
        context.view_layer.update()
        # The panel may adjust the right side, of which finding knows nothing.
        query = queries.with_the_panels_rule(self._query, blocks, panel)
        found = search.Search.of(query, self._read.frame, self._key, result)
        found.left_out = self._left_out
        search.show(found, blocks, panel)
        redraw(context)
        near = result.matches.known_near
        text = counted(len(result.matches)) + f", and {near:,} near miss{'es' * (near > 1)}" * (near > 0)
        self.report({"WARNING" if result.advice else "INFO"}, result.advice or text)
        for remark in result.notes:
            note(remark)


@_with_names
@with_parameters(MatchParameters)
@with_parameters(SearchParameters)
class ARABESQUE_OT_find_shapes(_Finding):
    """Count and highlight the places where a shape occurs in the design, however that was drawn"""

    bl_idname = "arabesque.find_shapes"
    bl_label = "Find Shapes"
    bl_options = {"REGISTER"}


@_with_names
@with_parameters(MatchParameters)
@with_parameters(SearchParameters)
class ARABESQUE_OT_take_near_misses(_Finding):
    """Count the near misses, which are shown in violet, as matches. It can be turned off again under Options"""

    bl_idname = "arabesque.take_near_misses"
    bl_label = "Take In Near Misses"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("There are no near misses on show: press Find")
        return bool(context.scene.arabesque_rule.near_count)

    def prepare(self: Any, context: Any) -> Work:
        self.near, self.design = True, sure(search.current()).design
        return super().prepare(context)


@_with_names
@with_parameters(RuleParameters)
@with_parameters(SearchParameters)
class ARABESQUE_OT_apply_rule(_RuleOperator):
    """Replace the shape where it occurs in the design. Splines that the rule does not change stay as they are"""

    bl_idname = "arabesque.apply_rule"
    bl_label = "Apply Rule"

    index: IntProperty(
        name="Only Match",
        description="Replace only the match of this index, from 0; with -1, Where decides",
        default=-1,
        min=-1,
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def draw(self, context: Context) -> None:
        """The redo panel stays small, since it lies over the design. The rest is in the sidebar."""
        chosen = ("variant",) if self.index >= 0 else ("where", "chance", "seed")
        layouts.properties(layouts.split_column(self.layout), self, *chosen)

    def prepare(self: Any, context: Any) -> Work:
        query, found = self.query(context), search.current()
        left_out = found.left_out if found and found.key == self._key else _NONE_LEFT_OUT
        return partial(query.replace, self.index, left_out)

    def finish(self: Any, context: Any, result: Any) -> None:
        places, change, notes = result
        for remark in notes:
            note(remark)
        count = len(places)
        if change is None:
            remedy = (
                "make the right side differ from the left"
                if count
                else "raise Chance, try another seed, or leave fewer out"
            )
            self.report({"WARNING"}, f"The rule changes nothing here: {remedy}")
            return
        design, panel = self.blocks(context)[0], context.scene.arabesque_rule
        members = slots.objects_of(design)
        holder = replacing.rewrite(context, design, self._read, change, places)
        if holder not in members and panel.design == design:
            panel.design = holder
        # After one match is replaced, the search follows the edit, so that the user can go on to the next.
        if self.index < 0 or holder not in members:
            search.outdate()
        redraw(context)
        self.report({"INFO"}, f"Replaced {counted(count)}")


def open_replacement(
    operator: Operator, context: Context, design: list[Object], left: Object, right: Object, frame: Floats
) -> None:
    """Select a new rule's right side. From the interface, also bring both sides into view and start editing."""
    objects.select_only(context, right)
    if operator.options.is_invoke:
        views.bring_into_view(context, [*design, left, right], frame)
        objects.edit(context, right, "right side")


class ARABESQUE_OT_new_rule(Operator):
    """Copy the selected splines twice, as a shape to find and as its replacement, which you then edit"""

    bl_idname = "arabesque.new_rule"
    bl_label = "New Rule from Selection"

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select a curve, or in Edit Mode some of its splines")
        return bool(slots.objects_of(context.active_object))

    def run(self, context: Any) -> None:
        design = context.active_object
        members = [design, *(obj for obj in context.selected_objects if obj != design and slots.objects_of(obj))]
        placed = placed_in_world(members)
        read = read_drawing(placed, "The selected curves", placed[0].matrix)
        if sides.is_empty(read.drawing):
            raise GeometryError(f"“{design.name}” has no curves or loose edges: select the shape to find")
        if context.scene.arabesque_rule.rounding:
            read = replace(read, drawing=rounding.with_half_arcs(read.drawing))
        shape = editing.selected_part(members, read)
        left, right = editing.new_pair(context, shape, read)
        # Whole objects are a sample of the shape, and say nothing of where to look for it.
        known = len(members) == 1 and (design.mode == "EDIT" or len(shape) < len(read.drawing))
        search.clear()
        panel = context.scene.arabesque_rule
        for name, block in zip(_SLOTS, (design if known else None, left, right), strict=False):
            slots.hold(panel, name, block)
        open_replacement(self, context, members, left, right, read.frame)
        self.report({"INFO"}, f"Now edit “{right.name}”, then {'' if known else 'select the design and '}press Replace")


CLASSES = (ARABESQUE_OT_find_shapes, ARABESQUE_OT_take_near_misses, ARABESQUE_OT_apply_rule, ARABESQUE_OT_new_rule)
