"""Adding, opening, running, saving and laying out live grammars."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from bpy.props import BoolProperty, EnumProperty, IntProperty, StringProperty
from bpy.types import Object
from bpy_extras.io_utils import ExportHelper, ImportHelper

from ..addon import live
from ..addon.deferred import boards, derivations, fretwork_adding, grammar_reader, grammar_writer, runs, sheets
from ..addon.live.inputs import refuse_loops
from ..addon.live.job import Build
from ..addon.live.properties import title, with_parameters
from ..addon.ornaments.grammar.ornament import ORNAMENT, TooSlow
from ..addon.ornaments.grammar.panels import active_grammar
from ..addon.rules import slots
from ..addon.rules.sides import is_empty
from ..addon.rules.task import Work
from ..addon.scene.automatic import switch_for
from ..addon.scene.reading import is_sheet
from ..addon.scene.units import millimetres_per_unit
from ..geometry.base.errors import GeometryError
from ..geometry.base.limits import MAX_SHEET_PLACES
from ..geometry.grammar import library
from ..geometry.parameters.finishes import FINISHES
from ..geometry.parameters.rule import GrammarParameters
from .adding import Adds
from .base import OrnamentOperator, named_file
from .long_running import LongOperator

# The library's grammars are drawn about 200 mm wide. Unless a finish gives one an outline, it comes 2 units wide.
_LIBRARY_SCALE = 0.01
_STEPS_AND_SEED = with_parameters(GrammarParameters, skip=["loop", "tolerance", "max_elements", "rounding"])
_FLOAT32_DIGITS = 6
_TOML_ONLY: dict[str, Any] = {"default": "*.toml", "options": {"HIDDEN"}}


class GrammarOperator(OrnamentOperator):
    """An operator on the active live grammar."""

    kinds = ("grammar",)


def _given(operator: Any) -> dict[str, int]:
    """The steps and the seed, where the caller has set them."""
    return {name: getattr(operator, name) for name in ("steps", "seed") if operator.properties.is_property_set(name)}


def _read_live(obj: Any) -> Any:
    """A live grammar's `Grammar` and its frame, read from the scene."""
    refuse_loops(obj.data)
    return runs.grammar_of(Build(obj.data))


def _add_live(context: Any, grammar: Any, scale: float, start: Any = None) -> Any:
    """A live grammar with its rules as curves. `start` serves if the grammar has no start shape."""
    with live.paused(), suppress(TooSlow):
        obj = live.new_ornament(context, ORNAMENT, start and start.matrix_world)
        obj.name = obj.data.name = grammar.name or ORNAMENT.label
        obj.data.arabesque.grammar.start = start
        rows = boards.set_up(context, obj, grammar, scale)
        live.rebuild(obj.data)
    boards.arrange(obj, rows)
    return obj


@_STEPS_AND_SEED
class ARABESQUE_OT_add_grammar(Adds):
    """Add a grammar from the library, with its rules as curves beside it"""

    bl_idname = "arabesque.add_grammar"
    bl_label = "Add Grammar"

    preset: EnumProperty(
        name="Grammar",
        description="Which of the library's grammars to add",
        items=[(name.upper(), title(name), "") for name in library.names()],
        default="ISLAMIC_STAR",
    )
    finish: BoolProperty(
        name="Finish",
        description="Make glass, straps or a plate of the lines, as fretwork that carries the grammar; else thin wire",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def description(cls, _context: Any, properties: Any) -> str:
        return library.description(properties.preset.lower())[1]

    def shown_settings(self) -> list[str]:
        return ["preset", "finish"]

    def add(self: Any, context: Any) -> Object:
        grammar = grammar_reader.library_grammar(self.preset.lower()).but(**_given(self))
        finish = FINISHES[self.preset.lower()]
        self.is_true_size = self.finish and finish.parameters.shape != "none"
        scale = 1 / millimetres_per_unit(context.scene) if self.is_true_size else _LIBRARY_SCALE
        obj = _add_live(context, grammar, scale)
        if self.finish:
            return fretwork_adding.add_finish(context, obj, finish, scale)
        data = obj.data
        # A 2D curve's bevel would run out into a long mitre at every cusp.
        data.dimensions, data.fill_mode = "3D", "FULL"
        data.bevel_depth, data.bevel_resolution, data.resolution_u = 0.005, 1, 6
        return obj


@_STEPS_AND_SEED
class ARABESQUE_OT_import_grammar(Adds, ImportHelper):  # type: ignore[misc]
    """Open a TOML file as a live grammar, at true size. If it has no start shape, the active curve serves"""

    bl_idname = "arabesque.import_grammar"
    bl_label = "Open Grammar"

    filter_glob: StringProperty(name="Filter", description="Which files to list", **_TOML_ONLY)

    def shown_settings(self) -> list[str]:
        return []

    def add(self: Any, context: Any) -> Object:
        grammar = grammar_reader.read_grammar(named_file(self.filepath)).but(**_given(self))
        start = context.active_object if is_empty(grammar.start) else None
        if is_empty(grammar.start) and not slots.objects_of(start):
            raise GeometryError("This grammar has no start shape: select the curve that it should start from")
        self.stands_free, self.is_true_size = start is None, True
        return _add_live(context, grammar, 1 / millimetres_per_unit(context.scene), start)


class ARABESQUE_OT_export_grammar(GrammarOperator, ExportHelper):  # type: ignore[misc]
    """Save the grammar, with its shapes in millimetres, as a TOML file"""

    bl_idname = "arabesque.export_grammar"
    bl_label = "Save Grammar"
    bl_options = {"REGISTER"}
    filename_ext = ".toml"

    filter_glob: StringProperty(name="Filter", description="Which files to list", **_TOML_ONLY)

    def run(self: Any, context: Any) -> None:
        path = named_file(self.filepath)
        if path.suffix.lower() != ".toml":
            raise GeometryError(f"Cannot save a grammar as “{path}”: end the name with .toml")
        obj = context.active_object
        grammar = replace(_read_live(obj)[0], name=obj.name, about=obj.data.arabesque.grammar.about)
        grammar = grammar.scaled(millimetres_per_unit(context.scene))
        grammar_writer.write_grammar(path, grammar, _FLOAT32_DIGITS)


class ARABESQUE_OT_new_grammar(Adds):
    """Start a live grammar from the selected curve, with the rule in Find and Replace or else a new one"""

    bl_idname = "arabesque.new_grammar"
    bl_label = "New Grammar from Selection"
    stands_free = False

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("Select the curve that the grammar should start from")
        members = slots.objects_of(slots.held(context.scene.arabesque_rule, "design") or context.active_object)
        return any(obj.type != "MESH" or is_sheet(obj) for obj in members)

    def add(self, context: Any) -> Object:
        panel = context.scene.arabesque_rule
        start = slots.held(panel, "design") or context.active_object
        with live.paused(), suppress(TooSlow):
            obj = live.new_ornament(context, ORNAMENT)
            boards.start_from(context, obj, start, panel)
            live.rebuild(obj.data)
        return obj


@_STEPS_AND_SEED
class ARABESQUE_OT_run_grammar(GrammarOperator, LongOperator):
    """Run the grammar now, with its progress on show; Esc stops it"""

    bl_idname = "arabesque.run_grammar"
    bl_label = "Run Grammar"

    def draw(self, _context: Any) -> None:
        pass

    def prepare(self, context: Any) -> Work:
        self._grammar = _read_live(context.active_object)[0].but(**_given(self))
        return partial(derivations.derive, self._grammar)

    def finish(self, context: Any, derivation: Any) -> None:
        runs.remember(self._grammar, derivation)
        live.change(active_grammar(context), _given(self))
        for note in derivation.notes:
            self.report({"WARNING"}, note)


_COLUMNS: dict[str, Any] = {"name": "Columns", "description": "Designs in a row; 0 for a landscape sheet", "min": 0}


class ARABESQUE_OT_lay_out_derivation(GrammarOperator, LongOperator):
    """Lay out the start shape and the design after each step, below the grammar"""

    bl_idname = "arabesque.lay_out_derivation"
    bl_label = "Lay Out Steps"

    columns: IntProperty(**_COLUMNS)
    own_columns: switch_for("columns", "Columns", 4)

    def prepare(self, context: Any) -> Work:
        grammar, self._frame = _read_live(context.active_object)
        known = runs.recall(grammar)
        return (lambda progress: known) if known else partial(derivations.derive, grammar)

    def finish(self, context: Any, derivation: Any) -> None:
        steps = {f"{number}. {step.rule}": step.design for number, step in enumerate(derivation.steps, 1)}
        designs = {"0. Start": derivation.start} | steps
        boards.lay_out(context, context.active_object, self._frame, designs, "Steps", self.columns)


class ARABESQUE_OT_lay_out_variations(GrammarOperator, LongOperator):
    """Lay out the results of several seeds, from the grammar's own, below the grammar"""

    bl_idname = "arabesque.lay_out_variations"
    bl_label = "Lay Out Variations"

    count: IntProperty(name="Count", description="How many seeds", default=6, min=1, max=MAX_SHEET_PLACES, soft_max=36)
    columns: IntProperty(**_COLUMNS)
    own_columns: switch_for("columns", "Columns", 4)

    def prepare(self, context: Any) -> Work:
        grammar, self._frame = _read_live(context.active_object)
        return partial(sheets.variations, grammar, self.count)

    def finish(self, context: Any, by_seed: Any) -> None:
        designs = {f"Seed {seed}": design for seed, design in by_seed.items()}
        boards.lay_out(context, context.active_object, self._frame, designs, "Variations", self.columns)
        first, *others = by_seed.values()
        if others and all(design == first for design in others):
            self.report({"WARNING"}, "All seeds give the same result: give a rule a chance, or random variants")


CLASSES = (
    ARABESQUE_OT_add_grammar,
    ARABESQUE_OT_import_grammar,
    ARABESQUE_OT_export_grammar,
    ARABESQUE_OT_new_grammar,
    ARABESQUE_OT_run_grammar,
    ARABESQUE_OT_lay_out_derivation,
    ARABESQUE_OT_lay_out_variations,
)
