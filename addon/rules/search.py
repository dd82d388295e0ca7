"""The search whose matches are on show. It lasts until it is cleared, and is not saved with the file."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import bpy
import numpy as np

from ...geometry.base.arrays import Floats
from ...geometry.base.errors import GeometryError
from ...geometry.parameters.fields import settings_of
from ...geometry.parameters.rule import MatchParameters, RuleParameters
from ..deferred import highlights, queries, rewriting
from ..live.moment import Moment
from ..live.properties import read_parameters
from . import slots
from .task import time_limit

if TYPE_CHECKING:
    from ...geometry.grammar.finding.matches import Matches
    from ...geometry.grammar.query import Query


# A search that took less than this, in seconds, follows every edit.
_QUICK = 0.3


@dataclass(eq=False)
class Search:
    """Matches, and the one that the user is at. Objects are known by name and uid, which survive an undo."""

    query: "Query"
    frame: Floats
    matches: "Matches"
    seconds: float
    advice: str
    index: int = 0
    design: str = ""
    watched: set[int] = field(default_factory=set)
    stamp: Any = None

    @property
    def variants(self) -> int:
        """In how many ways the pattern fits the current match."""
        return len(self.matches.variants(self.index)) if len(self.matches) else 0

    def step(self, by: int) -> None:
        """Go on to another match; after the last comes the first."""
        self.index = (self.index + by) % max(len(self.matches), 1)

    def point_at(self, origin: Any, direction: Any) -> None:
        """Go to the match that a line of sight points at."""
        point = highlights.ray_on_plane(origin, direction, self.frame)
        if point is not None and len(self.matches):
            self.index = highlights.match_at(self.matches, point)

    def lines(self, layer: str, panel: Any) -> Floats:
        """The ends of the lines, in the world, of one of the overlay's layers."""
        if layer == "registration":
            lines = self._registration
        elif layer in ("erased", "added"):
            lines = highlights.preview_lines(self.query.rule, self._previewed(panel))[layer == "added"]
        else:
            which = slice(self.index, self.index + 1) if layer == "current" else slice(None)
            lines = highlights.placed_lines(highlights.lines_of(self.matches.pattern), self.matches.matrices[which])
        return highlights.in_space(lines, self.frame)

    def _previewed(self, panel: Any) -> Floats:
        settings, random = read_parameters(panel, RuleParameters), np.random.default_rng(panel.seed)
        return rewriting.placements(
            self.matches, settings, random, self.index if panel.preview == "CURRENT" else None
        ).matrices

    @cached_property
    def _registration(self) -> Floats:
        return highlights.registration_lines(self.matches.design, self.matches.design.size() / 60)


@dataclass
class _State:
    search: Search | None = None
    message: str = ""


_state = _State()


def current() -> Search | None:
    """The search on show, if any."""
    return _state.search


def message() -> str:
    """Why there are no matches on show, if there is a reason to give."""
    return _state.search.advice if _state.search else _state.message


def clear(reason: str = "") -> None:
    """Take the matches off show."""
    _state.search, _state.message = None, reason


def show(search: Search, design: Any, panel: Any) -> None:
    """Put a search on show; the panel holds the settings with which it was made."""
    blocks = [design, slots.held(panel, "left"), slots.held(panel, "right")]
    members = [obj for block in blocks for obj in slots.objects_of(block)]
    search.watched = {block.session_uid for block in (*blocks, *members, *(obj.data for obj in members)) if block}
    search.design, search.stamp = design.name, _stamp(panel)
    _state.search, _state.message = search, ""


def _stamp(panel: Any) -> list[Any]:
    blocks = [slots.held(panel, name) for name in ("design", "left", "right")]
    values = [getattr(panel, name) for name in (*settings_of(MatchParameters), "tolerance", "use_scale")]
    return [*values, *(block and block.session_uid for block in blocks)]


def follow(scene: Any, depsgraph: Any) -> None:
    """After a change to the settings or the curves, search again if that is quick, and else drop the matches."""
    old = _state.search
    if old is None:
        return
    panel = scene.arabesque_rule
    edited = any(
        update.id.original.session_uid in old.watched
        and (update.is_updated_geometry or update.is_updated_transform or isinstance(update.id, bpy.types.Collection))
        for update in depsgraph.updates
    )
    try:
        blocks = [slots.held(panel, "design") or slots.named(old.design, "design")]
        blocks += [slots.held(panel, side) for side in ("left", "right")]
        if edited or any(not isinstance(update.id, bpy.types.Object) for update in depsgraph.updates):
            slots.refuse_deleted(blocks)
    except GeometryError as error:
        clear(str(error))
        return
    if edited or old.stamp != _stamp(panel):
        clear("The curves or the settings changed: press Find again")
        if old.seconds < _QUICK:
            _search_again(old, blocks, panel, depsgraph)


def _search_again(old: Search, blocks: list[Any], panel: Any, depsgraph: bpy.types.Depsgraph) -> None:
    try:
        query, design = queries.read_query(blocks[0], blocks[1], blocks[2], panel, Moment(depsgraph))
        search = Search(query, design.frame, *query.find(time_limit(3 * _QUICK, GeometryError(_state.message))))
    except GeometryError as error:
        clear(str(error))
    else:
        search.step(old.index)
        show(search, blocks[0], panel)
