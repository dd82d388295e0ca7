"""The live grammar: a start shape and a list of rules, whose result follows their curves."""

import re
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import bpy
from bpy.props import BoolProperty, CollectionProperty, EnumProperty, IntProperty, StringProperty

from ....geometry.base.arrays import Floats
from ....geometry.base.limits import MAX_NESTING
from ....geometry.grammar import library
from ....geometry.parameters.rule import FlowParameters, GrammarParameters, RuleParameters
from ....geometry.planar.chaining import chains_of_drawing
from ....geometry.planar.drawing import Drawing
from ... import layouts, live
from ...deferred import boards, derivations, rewriting, runs
from ...files import gallery
from ...live.job import Build
from ...live.ornament import Ornament, Result, Write
from ...live.properties import with_parameters
from ...live.refusals import TooSlow
from ...rules import slots
from ...rules.task import Progress, time_limit
from ...scene.spline_writing import draft_drawing
from .label_slots import assignment_for

if TYPE_CHECKING:
    from ....geometry.grammar.derivation import Derivation
    from ....geometry.grammar.program import Grammar


KINDS = [
    ("RULE", "Rule", "Replace one shape by another", "FILE_REFRESH", 0),
    ("GROUP", "Group", "Run the lines indented under it in order, and repeat them together", "LINENUMBERS_ON", 1),
    ("CHOICE", "Choice", "Run one of the lines indented under it, drawn by weight", "QUESTION", 2),
    ("IF", "If", "Run the lines indented under it only if a shape is found", "VIEWZOOM", 3),
    ("ELSE", "Otherwise", "Run the lines indented under it only if the If above found nothing", "LOOP_FORWARDS", 4),
]
ICONS = {kind: icon for kind, _, _, icon, _ in KINDS}
# How long, in seconds, an edit may hold up the window.
_LONGEST_LIVE_RUN = 4.0
# The name of the collection in which a grammar's curves are made.
_BOARD = re.compile(r".* Rules(\.\d+)?")


@slots.with_slots(**slots.SIDES, **slots.SURROUNDINGS)
@with_parameters(FlowParameters)
@with_parameters(RuleParameters)
class ArabesqueGrammarRule(bpy.types.PropertyGroup):
    """One line of a grammar's list."""

    kind: EnumProperty(name="Kind", description="What this line does", items=KINDS, update=live.changed)
    depth: IntProperty(
        name="Indent",
        description="A line belongs to the group, choice or if above it that is indented less",
        min=0,
        max=MAX_NESTING,
        update=live.changed,
    )


@slots.with_slots(start=("Start", "The design from which the rules start; it is not changed"))
@with_parameters(GrammarParameters)
class ArabesqueGrammar(bpy.types.PropertyGroup):
    """A grammar's settings."""

    rules: CollectionProperty(type=ArabesqueGrammarRule, name="Rules", description="The rules, in the order they run")
    use_scale: BoolProperty(**slots.USE_SCALE, update=live.changed)
    about: StringProperty(name="About", description="What the grammar does", options={"HIDDEN"})
    active: IntProperty(name="Active Rule", description="The line whose settings show", min=0, options={"HIDDEN"})


@dataclass(frozen=True, eq=False)
class Recipe:
    """A grammar, the frame of its plane in the object, and whether a render is waiting for it."""

    grammar: "Grammar"
    frame: Floats
    for_a_render: bool = field(compare=False)
    is_preview: bool = False


class Derived(NamedTuple):
    """A run, its last design as continuous paths, the frame of their plane, and whether the seed counts."""

    derivation: "Derivation"
    drawing: Drawing
    frame: Floats
    is_random: bool


def read(job: Build) -> Recipe:
    grammar, frame = runs.grammar_of(job)
    return Recipe(runs.without_idle_seed(grammar), frame, job.moment.is_render)


def evaluate(recipe: Recipe) -> Result[Derived]:
    derivation = runs.derivation_of(recipe.grammar, None if recipe.for_a_render else _time_limit(), recipe.is_preview)
    drawing = rewriting.joined(derivation.design)
    groups = [chains.transformed(recipe.frame) for chains in chains_of_drawing(drawing, drawing.joined())]
    return Result(Derived(derivation, drawing, recipe.frame, derivations.uses_the_seed(recipe.grammar)), groups)


def write(job: Build, result: Result[Derived]) -> list[Write]:
    derivation, drawing, frame, is_random = result.value
    placement = job.placement
    placed = [chains.transformed(placement.matrix) for chains in result.chains]
    draft = draft_drawing(job.curve, drawing, placement.matrix @ frame, placement.radius, placed)
    assignment = assignment_for(job.curve, draft, job.discards_edits)
    last = derivation.steps[-1].rule if derivation.steps else ""
    job.figures.update(steps=len(derivation.steps), last=last, elements=len(derivation.design), notes=derivation.notes)
    job.figures.update(is_random=is_random)
    return [Write(job.data, lambda data: assignment.commit(draft, data))]


def _time_limit() -> Progress | None:
    """A progress callback that ends a run which would freeze the window. Scripts wait for the result."""
    refusal = TooSlow("This takes too long to follow every edit: press Run, or use fewer steps")
    return None if bpy.app.background else time_limit(_LONGEST_LIVE_RUN, refusal)


def _is_on_a_board(obj: bpy.types.Object) -> bool:
    """Stored grammars may have curves of their own that they do not carry."""
    return obj.hide_render and any(_BOARD.fullmatch(collection.name) for collection in obj.users_collection)


class ARABESQUE_UL_rules(bpy.types.UIList):
    def draw_item(
        self: Any,
        _context: Any,
        layout: Any,
        _data: Any,
        item: Any,
        _icon: Any,
        _owner: Any,
        _name: Any,
        _i: Any = 0,
        _f: Any = 0,
    ) -> None:
        row = layout.row(align=True)
        row.use_property_split = False
        for _ in range(item.depth):
            row.label(icon="BLANK1")
        name = row.row()
        name.active = item.enabled
        name.prop(item, "name", text="", emboss=False, icon=ICONS[item.kind])
        if item.until_no_match or item.repeat != 1:
            times = row.row()
            times.alignment = "RIGHT"
            times.label(text="∞" if item.until_no_match else f"×{item.repeat}")
        row.prop(item, "enabled", text="")


class ARABESQUE_MT_grammars(bpy.types.Menu):
    """Add a live grammar of shape rules"""

    bl_label = "Grammar"

    def draw(self: Any, context: Any) -> None:
        self.layout.operator_context = "INVOKE_REGION_WIN"
        choose = gallery.sets("preset", finish=True)
        gallery.draw_tiles(self.layout, "grammar", library.names(), "arabesque.add_grammar", choose)
        self.layout.separator()
        self.layout.operator("arabesque.new_grammar", icon="ADD")
        self.layout.operator("arabesque.import_grammar", text="Open TOML File…", icon="FILEBROWSER")


def draw(layout: Any, context: Any, settings: Any) -> None:
    measured, animated = live.figures(settings.id_data), layout.column(align=True)
    animated.use_property_decorate = True
    animated.prop(settings, "steps")
    layouts.dimmed(animated, not measured.get("is_random", True)).prop(settings, "seed")
    row = layout.split(factor=0.74)
    row.label(text=f"Step {measured['steps']}: {measured['last']}" if measured.get("last") else "No step yet")
    row.operator("arabesque.run_grammar", text="Run")
    layout.separator(factor=0.5)
    slots.draw_slot(layout, settings, "start")
    _draw_list(layout, settings)


def _draw_list(layout: Any, settings: Any) -> None:
    layout.template_list("ARABESQUE_UL_rules", "", settings, "rules", settings, "active", rows=4, maxrows=6)
    buttons = layout.row(align=True)
    buttons.operator_menu_enum("arabesque.add_rule", "kind", text="", icon="ADD")
    buttons.operator("arabesque.remove_rule", text="", icon="REMOVE")
    buttons.separator()
    for direction, icon in (("UP", "TRIA_UP"), ("DOWN", "TRIA_DOWN"), ("IN", "TRIA_RIGHT"), ("OUT", "TRIA_LEFT")):
        buttons.operator("arabesque.move_rule", text="", icon=icon).direction = direction
    if settings.active < len(settings.rules):
        _draw_line(layout.column(), settings.rules[settings.active], _holder(settings))


def _holder(settings: Any) -> Any:
    """The line under which the active one is indented, if any."""
    above = list(settings.rules)[: settings.active]
    return next((line for line in reversed(above) if line.depth < settings.rules[settings.active].depth), None)


def _draw_line(layout: Any, line: Any, holder: Any) -> None:
    if line.kind in ("RULE", "IF"):
        slots.draw_slot(layout, line, "left")
        if line.kind == "RULE":
            slots.draw_slot(layout, line, "right")
        layout.prop(line, "transforms")
    if line.kind == "RULE":
        layout.prop(line, "where")
    if line.kind != "ELSE":
        row = layout.row()
        row.active = not line.until_no_match
        row.prop(line, "repeat")
        row = layout.row()
        row.use_property_split, row.alignment = False, "RIGHT"
        row.prop(line, "until_no_match")
    if holder and holder.kind == "CHOICE":
        layout.prop(line, "weight")


def _draw_menu(layout: Any) -> None:
    layout.menu("ARABESQUE_MT_grammars", icon="MESH_GRID")


ORNAMENT = Ornament(
    "grammar",
    "Grammar",
    "MESH_GRID",
    "CURVE",
    GrammarParameters,
    ArabesqueGrammar,
    read,
    evaluate,
    write,
    draw,
    60,
    draw_menu=_draw_menu,
    owns=_is_on_a_board,
    designs=dict.fromkeys(library.names(), "A grammar of the library, with its own start and rules"),
    use_design=lambda context, obj, name: boards.take_from_library(context, obj, name),
    hurried=lambda recipe: replace(recipe, is_preview=True),
)
CLASSES = (ArabesqueGrammarRule, ARABESQUE_UL_rules, ARABESQUE_MT_grammars)
