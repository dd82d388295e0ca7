"""Reading one rule and one design from the scene."""

from collections.abc import Sequence
from typing import NamedTuple, cast

from bpy.types import Object, Operator, PropertyGroup

from ...geometry.grammar.query import Query
from ...geometry.grammar.rewriting import make_rule
from ...geometry.parameters.rule import MatchParameters, RuleParameters, SearchParameters
from ..live.moment import Moment
from ..live.properties import read_parameters
from ..live.results import digest
from ..scene.narrowing import sure
from ..scene.reading import SceneDrawing
from ..scene.state import Settings
from .sides import SideReader, bearable_tolerance, is_scaled, read_design
from .surroundings import Block, read_attractor, read_outline


class SceneQuery(NamedTuple):
    """A query, its design as that was read, and a text that is the same for all queries with the same matches."""

    query: Query
    design: SceneDrawing
    key: str


def read_query(blocks: Sequence[Block], source: Operator | PropertyGroup, moment: Moment | None = None) -> SceneQuery:
    """From what the `slots.OF_A_SEARCH` hold, and an operator or a property group that has the settings."""
    (design, left, right, outline, attractor), moment = blocks, moment or Moment()
    settings, search = read_parameters(source, RuleParameters), read_parameters(source, SearchParameters)
    use_scale = cast(Settings, source).use_scale
    first, second = SideReader(use_scale, moment).sides(left, right)
    read = read_design(design, left, right, moment=moment)
    inside = read_outline(outline, moment, moment.world, read.frame)
    pull = read_attractor(attractor, moment, moment.world, read.frame)
    tolerance = bearable_tolerance(search.tolerance, [read, first])
    rule = make_rule(first.drawing, second.drawing, settings, tolerance, sure(left).name, search.rounding, inside)
    scaled = left.name if not use_scale and isinstance(left, Object) and is_scaled(left) else ""
    query = Query(read.drawing, first.drawing, rule, settings, tolerance, scaled, search.rounding, search.seed, pull)
    seed = search.seed if settings.family == "random" else 0
    asked = read_parameters(source, MatchParameters), tolerance, search.rounding, seed
    return SceneQuery(query, read, digest((read.drawing, first.drawing, inside, asked)))


def with_the_panels_rule(query: Query, blocks: Sequence[Block], panel: PropertyGroup) -> Query:
    """A query that was made to find, with the offset, size and turn that the panel would replace by."""
    settings = read_parameters(panel, RuleParameters)
    return (
        query
        if (settings.offset, settings.size, settings.turn) == (0, 1, 0) and settings.vary == "none"
        else read_query(blocks, panel).query
    )
