"""The search whose matches are on show. It lasts until it is cleared, through an undo too, and is not saved."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import bpy
import numpy as np

from ...geometry.base.arrays import Bools, Complexes, Floats
from ...geometry.base.errors import GeometryError
from ...geometry.parameters.fields import settings_of
from ...geometry.parameters.rule import MatchParameters, RuleParameters, SearchParameters
from ..deferred import highlights, queries
from ..live.moment import Moment
from ..live.properties import read_parameters, write_parameters
from . import slots
from .task import time_limit

if TYPE_CHECKING:
    from ...geometry.grammar.finding.matches import Matches
    from ...geometry.grammar.query import Answer, Query


# A search that took less than this, in seconds, is run again after every edit.
_QUICK = 0.5
_FOLLOWED = (*settings_of(MatchParameters), *settings_of(SearchParameters), "use_scale")
_OF_THE_RULE = ("offset", "size", "turn", "adjust")


@dataclass(eq=False)
class Search:
    """Matches, the current one, and the marks of those that are left out.

    Objects are known by name and uid, which survive an undo. `key` is that of the query.
    """

    query: "Query"
    frame: Floats
    key: str
    matches: "Matches"
    seconds: float
    advice: str
    index: int = 0
    left_out: Complexes = field(default_factory=lambda: np.zeros((0, 2), complex))
    names: dict[str, str] = field(default_factory=dict)
    watched: set[int] = field(default_factory=set)
    stamp: Any = None

    @classmethod
    def of(cls, query: "Query", frame: Floats, key: str, answer: "Answer") -> "Search":
        return cls(query, frame, key, answer.matches, answer.seconds, answer.advice)

    @property
    def design(self) -> str:
        """The design's name."""
        return self.names["design"]

    @property
    def variants(self) -> int:
        """In how many ways the pattern fits the current match."""
        return len(self.matches.symmetries) if len(self.matches) else 0

    @cached_property
    def are_left_out(self) -> Bools:
        return (
            highlights.are_at(self.matches, self.left_out) if len(self.left_out) else np.zeros(len(self.matches), bool)
        )

    @property
    def wanted(self) -> "Matches":
        """The matches that are not left out."""
        return self.matches[~self.are_left_out] if self.are_left_out.any() else self.matches

    def leave_out(self, flags: Bools) -> None:
        """Leave out these matches, and no others."""
        self.left_out, self.are_left_out = highlights.marks_of(self.matches[flags]), flags

    def toggle(self, index: int) -> None:
        """Leave a match out, or take it in again."""
        self.leave_out(self.are_left_out ^ (np.arange(len(self.matches)) == index))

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
            only, settings = self.index if panel.preview == "CURRENT" else None, read_parameters(panel, RuleParameters)
            placing = self.query.placing(self.wanted if only is None else self.matches, settings, panel.seed, only)
            lines = highlights.preview_lines(self.query.rule, placing)[layer == "added"]
        else:
            lines = highlights.placed_lines(highlights.lines_of(self.matches.pattern), self._shown_in(layer).placement)
        return highlights.in_space(lines, self.frame)

    def _shown_in(self, layer: str) -> "Matches":
        if layer == "near":
            return self.matches.near
        if layer == "matches":
            return self.wanted
        return self.matches[self.index if layer == "current" else self.are_left_out]

    @cached_property
    def _registration(self) -> Floats:
        return highlights.registration_lines(self.matches.design, self.matches.design.size() / 60)


@dataclass
class _State:
    """A search that an edit has outdated is `resting`, in case that edit is undone."""

    search: Search | None = None
    message: str = ""
    resting: Search | None = None


_state = _State()


def current() -> Search | None:
    """The search on show, if any."""
    return _state.search


def message() -> str:
    """Why there are no matches on show, if there is a reason to give."""
    return _state.search.advice if _state.search else _state.message


def clear(reason: str = "") -> None:
    """Take the matches off show."""
    _state.search, _state.message, _state.resting = None, reason, None


def outdate(reason: str = "") -> None:
    """Take the matches off show until an undo brings their design back."""
    _state.search, _state.message, _state.resting = None, reason, _state.search or _state.resting


def show(search: Search, blocks: list[Any], panel: Any) -> None:
    """Put a search on show, with what its slots held; the panel has the settings with which it was made."""
    members = [obj for block in blocks for obj in slots.objects_of(block)]
    search.watched = {block.session_uid for block in (*blocks, *members, *(obj.data for obj in members)) if block}
    search.names = {name: block.name if block else "" for name, block in zip(slots.OF_A_SEARCH, blocks, strict=True)}
    search.stamp = _stamp(panel)
    _state.search, _state.message = search, ""


def _stamp(panel: Any) -> list[Any]:
    blocks = [slots.held(panel, name) for name in slots.OF_A_SEARCH]
    return [*(getattr(panel, name) for name in (*_FOLLOWED, *_OF_THE_RULE)), *(b and b.session_uid for b in blocks)]


def follow(scene: Any, depsgraph: Any) -> None:
    """After a change to the settings or the curves, search again if that is needed and quick, or drop the matches."""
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
        blocks = _blocks(old, panel)
        if edited or any(not isinstance(update.id, bpy.types.Object) for update in depsgraph.updates):
            slots.refuse_deleted(blocks)
        if edited or old.stamp != _stamp(panel):
            _renew([old], blocks, panel, Moment(depsgraph))
    except GeometryError as error:
        outdate(str(error))


def after_undo(scene: Any) -> None:
    """Keep the matches on show, or bring back those that the undone edit had outdated."""
    known, panel = [each for each in (_state.search, _state.resting) if each], scene.arabesque_rule
    if not known:
        return
    try:
        # Finding is no undo step, so what a script's search wrote into the panel has been undone too.
        if slots.held(panel, "left") is None:
            for name in list(slots.OF_A_SEARCH)[1:]:
                slots.hold(panel, name, slots.named(known[0].names[name], slots.OF_A_SEARCH[name]))
            write_parameters(panel, known[0].query.settings)
        blocks = _blocks(known[0], panel)
        slots.refuse_deleted(blocks)
        _renew(known, blocks, panel, Moment(bpy.context.evaluated_depsgraph_get()))
    except GeometryError as error:
        outdate(str(error) if _state.search else "")


def _blocks(old: Search, panel: Any) -> list[Any]:
    design, *others = (slots.held(panel, name) for name in slots.OF_A_SEARCH)
    return [design or slots.named(old.design, "design"), *others]


def _renew(known: list[Search], blocks: list[Any], panel: Any, moment: Moment) -> None:
    """Show the known search that has the same matches. If none has, the one on show is made again, if that is quick."""
    query, design, key = queries.read_query(blocks, panel, moment)
    too_slow = GeometryError("The curves or the settings changed: press Find again")
    if old := next((each for each in known if each.key == key), None):
        search = replace(old, query=query, frame=design.frame)
    elif (old := _state.search) is None or old.seconds >= _QUICK:
        raise too_slow
    else:
        search = Search.of(query, design.frame, key, query.find(time_limit(3 * _QUICK, too_slow)))
        search.left_out, _state.resting = old.left_out, old
        search.step(old.index)
    show(search, blocks, panel)
