"""The heavy modules that load on first use, and not when the extension is enabled.

Modules that are registered import these from here, and use them as they would the modules themselves. All other
modules import them directly.
"""

from importlib import import_module
from importlib.util import resolve_name
from typing import TYPE_CHECKING

MODULES: set[str] = set()
"""Their full names."""


class _Deferred:
    def __init__(self, path: str) -> None:
        self._name = resolve_name(path, __package__)
        MODULES.add(self._name)

    def __getattr__(self, name: str) -> object:
        return getattr(import_module(self._name), name)


if TYPE_CHECKING:
    from ..geometry.grammar import derivation as derivations
    from ..geometry.grammar import highlights, picking, rewriting, sheets
    from ..geometry.grammar.files import reader as grammar_reader
    from ..geometry.grammar.files import writer as grammar_writer
    from ..geometry.ornaments.gardener import plan, survey
    from ..geometry.ornaments.repeat import design as repeat_design
    from ..geometry.ornaments.scroll.growing import sowing as growing
    from ..geometry.ornaments.vase import files as vase_files
    from ..geometry.planar import rounding
    from .files import exporting, importing
    from .handles import shown as handles
    from .ornaments import tiles
    from .ornaments.fretwork import adding as fretwork_adding
    from .ornaments.fretwork import building as fretwork_building
    from .ornaments.grammar import boards, runs
    from .ornaments.repeat import building as repeat_building
    from .ornaments.scroll import adoption as scroll_adoption
    from .ornaments.scroll import evaluating as scroll_evaluating
    from .ornaments.scroll import foliage as scroll_foliage
    from .ornaments.scroll import following as scroll_following
    from .ornaments.scroll import planting as scroll_planting
    from .ornaments.scroll import reading as scroll_reading
    from .ornaments.scroll import workshop as scroll_workshop
    from .ornaments.scroll import writing as scroll_writing
    from .ornaments.vase import building as vase_building
    from .rules import editing, replacing
    from .rules import query as queries
else:
    derivations = _Deferred("..geometry.grammar.derivation")
    grammar_reader = _Deferred("..geometry.grammar.files.reader")
    grammar_writer = _Deferred("..geometry.grammar.files.writer")
    highlights = _Deferred("..geometry.grammar.highlights")
    picking = _Deferred("..geometry.grammar.picking")
    rounding = _Deferred("..geometry.planar.rounding")
    rewriting = _Deferred("..geometry.grammar.rewriting")
    sheets = _Deferred("..geometry.grammar.sheets")
    plan = _Deferred("..geometry.ornaments.gardener.plan")
    survey = _Deferred("..geometry.ornaments.gardener.survey")
    growing = _Deferred("..geometry.ornaments.scroll.growing.sowing")
    repeat_design = _Deferred("..geometry.ornaments.repeat.design")
    handles = _Deferred(".handles.shown")
    tiles = _Deferred(".ornaments.tiles")
    repeat_building = _Deferred(".ornaments.repeat.building")
    vase_building = _Deferred(".ornaments.vase.building")
    vase_files = _Deferred("..geometry.ornaments.vase.files")
    exporting = _Deferred(".files.exporting")
    importing = _Deferred(".files.importing")
    fretwork_adding = _Deferred(".ornaments.fretwork.adding")
    fretwork_building = _Deferred(".ornaments.fretwork.building")
    boards = _Deferred(".ornaments.grammar.boards")
    runs = _Deferred(".ornaments.grammar.runs")
    scroll_adoption = _Deferred(".ornaments.scroll.adoption")
    scroll_evaluating = _Deferred(".ornaments.scroll.evaluating")
    scroll_foliage = _Deferred(".ornaments.scroll.foliage")
    scroll_following = _Deferred(".ornaments.scroll.following")
    scroll_planting = _Deferred(".ornaments.scroll.planting")
    scroll_workshop = _Deferred(".ornaments.scroll.workshop")
    scroll_reading = _Deferred(".ornaments.scroll.reading")
    scroll_writing = _Deferred(".ornaments.scroll.writing")
    editing = _Deferred(".rules.editing")
    queries = _Deferred(".rules.query")
    replacing = _Deferred(".rules.replacing")
