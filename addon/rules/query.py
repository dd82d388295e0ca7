"""Reading one rule and one design from the scene."""

from typing import NamedTuple, cast

from bpy.types import Collection, Object, Operator, PropertyGroup

from ...geometry.grammar.query import Query
from ...geometry.grammar.rewriting import make_rule
from ...geometry.parameters.rule import RuleParameters, SearchParameters
from ..live.moment import Moment
from ..live.properties import read_parameters
from ..scene.narrowing import sure
from ..scene.reading import SceneDrawing
from ..scene.state import Settings
from .sides import SideReader, bearable_tolerance, is_scaled, read_design

Block = Object | Collection | None


class SceneQuery(NamedTuple):
    """A query, and its design as that was read."""

    query: Query
    design: SceneDrawing


def read_query(
    design: Block, left: Block, right: Block, source: Operator | PropertyGroup, moment: Moment | None = None
) -> SceneQuery:
    """From objects or collections, and an operator or a property group that holds the settings."""
    moment, settings, use_scale = (
        moment or Moment(),
        read_parameters(source, RuleParameters),
        cast(Settings, source).use_scale,
    )
    first, second = SideReader(use_scale, moment).sides(left, right)
    read = read_design(design, left, right, moment=moment)
    tolerance = bearable_tolerance(read_parameters(source, SearchParameters).tolerance, [read, first])
    rule = make_rule(first.drawing, second.drawing, settings, tolerance, sure(left).name)
    scaled = left.name if not use_scale and isinstance(left, Object) and is_scaled(left) else ""
    return SceneQuery(Query(read.drawing, first.drawing, rule, settings, tolerance, scaled), read)
