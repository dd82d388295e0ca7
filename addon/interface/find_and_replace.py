"""The Find and Replace panel, and its settings at `scene.arabesque_rule`."""

from typing import Any

import bpy
from bpy.app.handlers import persistent
from bpy.props import BoolProperty, EnumProperty, IntProperty, PointerProperty
from bpy.types import Context, UILayout

from ...geometry.parameters.rule import RuleParameters, SearchParameters
from .. import layouts
from ..live.properties import with_parameters
from ..rules import controls, search, slots
from ..scene import handlers
from ..scene.narrowing import sure
from ..scene.state import Settings


def _count(_panel: Any) -> int:
    found = search.current()
    return len(found.matches) if found else 0


def _near_count(_panel: Any) -> int:
    found = search.current()
    return found.matches.known_near if found else 0


def _get_match(_panel: Any) -> int:
    found = search.current()
    return found.index + 1 if found and len(found.matches) else 0


def _set_match(_panel: Any, number: int) -> None:
    if found := search.current():
        found.step(number - 1 - found.index)


@slots.with_slots(
    design=("In", "The design to search; if this is empty, the active object"), **slots.SIDES, **slots.SURROUNDINGS
)
@with_parameters(RuleParameters)
@with_parameters(SearchParameters)
class ArabesqueRule(bpy.types.PropertyGroup):
    """The rule in the Find and Replace panel."""

    use_scale: BoolProperty(**slots.USE_SCALE)
    count: IntProperty(name="Count", description="How many matches are on show", get=_count)
    near_count: IntProperty(name="Near Misses", description="How many more all but match", get=_near_count)
    match: IntProperty(name="Match", description="The current match, from 1", get=_get_match, set=_set_match)
    preview: EnumProperty(
        name="Preview",
        description="Show in green what replacing would draw, and in red what it would erase",
        items=[
            ("NONE", "No Preview", "Show only the matches"),
            ("CURRENT", "Preview This", "Show what Replace This would do"),
            ("ALL", "Preview All", "Show what Replace would do"),
        ],
        default="CURRENT",
    )
    show_registration: BoolProperty(
        name="Registration Points",
        description="Show the crossings and centres, with their spokes, by which the search takes hold of the design",
    )


class ARABESQUE_PT_find(layouts.Sidebar, bpy.types.Panel):
    bl_label = "Find and Replace"
    bl_order = 10

    def draw(self: Any, context: Any) -> None:
        layout, panel = self.layout, context.scene.arabesque_rule
        column = layout.column(align=True)
        column.operator("arabesque.pick_rule", icon="RESTRICT_SELECT_OFF")
        column.operator("arabesque.new_rule", icon="ADD")
        body = layout.column()
        body.use_property_split, body.use_property_decorate = True, False
        for name in ("left", "right", "design"):
            slots.draw_slot(body, panel, name)
        if slots.held(panel, "left") is None:
            text = "Click a shape's pieces or its inside, or select its splines in Edit Mode."
            layouts.message(layout, context, text)
            return
        body.prop(panel, "transforms")
        body.prop(panel, "where")
        row = layout.row(align=True)
        row.scale_y = 1.3
        row.operator("arabesque.find_shapes", text="Find", icon="VIEWZOOM")
        verb = "Replace" if slots.held(panel, "right") else "Erase"
        row.operator("arabesque.apply_rule", text=verb, icon="FILE_REFRESH")
        # The box stays while there are no matches, so that the options below it keep their places.
        box = layout.box()
        box.enabled = bool(panel.count)
        _draw_matches(box, panel, search.current(), verb)


def _draw_matches(box: UILayout, panel: Settings, found: search.Search | None, verb: str) -> None:
    variants, left_out = (found.variants or 1, int(found.are_left_out.sum())) if found and panel.count else (1, 0)
    row = box.row(align=True)
    row.operator("arabesque.step_match", text="", icon="TRIA_LEFT").by = -1
    middle = row.row()
    middle.alignment = "CENTER"
    middle.label(text=f"Match {panel.match:,} of {panel.count:,}" if panel.count else "No matches")
    row.operator("arabesque.step_match", text="", icon="TRIA_RIGHT").by = 1
    row.separator()
    row.operator("arabesque.clear_matches", text="", icon="X", emboss=False)
    row = box.row(align=True)
    row.operator("arabesque.pick_match", text="Pick", icon="EYEDROPPER")
    flip = row.row(align=True)
    flip.enabled = variants > 1
    flip.operator("arabesque.flip_match", text=f"Flip {panel.variant % variants + 1}/{variants}")
    row = box.row(align=True)
    row.operator(
        "arabesque.leave_out_matches", text=f"{left_out:,} Left Out" if left_out else "Leave Out", icon="REMOVE"
    )
    if left_out:
        row.operator("arabesque.restore_matches", text="", icon="LOOP_BACK")
    box.prop(panel, "preview", text="")
    one = box.operator("arabesque.apply_rule", text=f"{verb} This")
    if found:
        one.index, one.design = found.index, found.design
    row = box.row(align=True)
    row.operator("arabesque.extract_matches", text="Extract This").only_current = True
    row.operator("arabesque.extract_matches", text="Extract All").only_current = False


class ARABESQUE_PT_find_messages(layouts.Sidebar, bpy.types.Panel):
    bl_label = "Messages"
    bl_parent_id = "ARABESQUE_PT_find"
    bl_options = {"HIDE_HEADER"}
    bl_order = 9

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(search.message() or context.scene.arabesque_rule.near_count)  # type: ignore[union-attr]

    def draw(self, context: Context) -> None:
        layout, count = sure(self.layout), context.scene.arabesque_rule.near_count  # type: ignore[union-attr]
        if search.message():
            layouts.message(layout, context, search.message())
        if count:
            text = f"Take In {count:,} Near Miss{'es' * (count > 1)}"
            layout.operator("arabesque.take_near_misses", text=text, icon="COLORSET_06_VEC")


class _Folded(layouts.Sidebar):
    bl_parent_id = "ARABESQUE_PT_find"
    bl_options = {"DEFAULT_CLOSED"}

    def fill(self, layout: UILayout, panel: Settings) -> None:
        raise NotImplementedError

    def draw(self: Any, context: Any) -> None:
        self.layout.use_property_split, self.layout.use_property_decorate = True, False
        self.fill(self.layout, context.scene.arabesque_rule)


class ARABESQUE_PT_find_options(_Folded, bpy.types.Panel):
    bl_label = "Options"

    def fill(self, layout: UILayout, panel: Settings) -> None:
        controls.draw_match_options(layout, panel)
        layouts.properties(layout, panel, "seed", "tolerance")
        layouts.properties(layout, panel, "rounding", "use_scale", "show_registration")


class ARABESQUE_PT_find_conditions(_Folded, bpy.types.Panel):
    bl_label = "Conditions"

    def fill(self, layout: UILayout, panel: Settings) -> None:
        controls.draw_conditions(layout, panel)


class ARABESQUE_PT_find_placing(_Folded, bpy.types.Panel):
    bl_label = "Placing"

    def fill(self, layout: UILayout, panel: Settings) -> None:
        controls.draw_placing_options(layout, panel)


CLASSES = (
    ArabesqueRule,
    ARABESQUE_PT_find,
    ARABESQUE_PT_find_options,
    ARABESQUE_PT_find_conditions,
    ARABESQUE_PT_find_placing,
    ARABESQUE_PT_find_messages,
)


def _stored_panels() -> list[Settings]:
    """The panels that hold a rule, and whose `rounding` was never set."""
    panels = [scene.arabesque_rule for scene in bpy.data.scenes if not scene.library]  # type: ignore[attr-defined]
    return [panel for panel in panels if slots.held(panel, "left") and not panel.is_property_set("rounding")]


@persistent
def _before_saving(*_arguments: object) -> None:
    for panel in _stored_panels():
        panel.rounding = True


@persistent
def _after_loading(*_arguments: object) -> None:
    """A rule that was saved without `rounding` gets it turned off, so that it finds the same matches as before."""
    for panel in _stored_panels():
        panel.rounding = False


_HANDLERS = {"save_pre": _before_saving, "load_post": _after_loading}


def register() -> None:
    pointer = PointerProperty(type=ArabesqueRule, name="Find and Replace", description="Arabesque's current rule")
    bpy.types.Scene.arabesque_rule = pointer  # type: ignore[attr-defined]
    handlers.attach(_HANDLERS)


def unregister() -> None:
    handlers.detach(_HANDLERS)
    del bpy.types.Scene.arabesque_rule  # type: ignore[attr-defined]
