"""One rule and one design, read from the scene, so that the search itself needs nothing of Blender."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

from ...geometry.drawing import Drawing
from ...geometry.errors import GeometryError
from ...geometry.grammar.matching import Matches
from ...geometry.grammar.rewriting import advice_on_no_match, make_rule, naming_the_pin, placements
from ...geometry.grammar.rule import Rule
from ...geometry.grammar.shape import Shape
from ...geometry.parameters.rule import RuleParameters, SearchParameters
from ..properties import read_parameters
from ..reading import SceneDrawing
from .sides import SideReader, bearable_tolerance, is_scaled, read_design

Progress = Callable[[float, str], None]


@dataclass(frozen=True, eq=False)
class Query:
    """What to look for, where, and what to put there. `scaled` names a left side whose object's scale is ignored."""

    design: SceneDrawing
    left: Drawing
    rule: Rule
    settings: RuleParameters
    tolerance: float
    scaled: str

    @classmethod
    def from_scene(cls, design: Any, left: Any, right: Any, source: Any) -> "Query":
        """From objects or collections, and an operator or a property group that holds the settings."""
        settings = read_parameters(source, RuleParameters)
        first, second = SideReader(source.use_scale).sides(left, right)
        read = read_design(design, left, right)
        tolerance = bearable_tolerance(read_parameters(source, SearchParameters).tolerance, [read, first])
        rule = make_rule(first.drawing, second.drawing, settings, tolerance, left.name)
        scaled = not source.use_scale and isinstance(left, bpy.types.Object) and is_scaled(left)
        return cls(read, first.drawing, rule, settings, tolerance, left.name if scaled else "")

    def find(self, progress: Progress) -> Matches:
        """The matches in the design."""
        progress(0, "Reading the design")
        design = Shape.from_drawing(self.design.drawing, self.tolerance)
        with naming_the_pin("Options › Pin Ends", self.settings):
            return self.rule.matches(design, lambda share: progress(share, "Searching"))

    def advice(self, matches: Matches) -> str:
        """What to do when there is no match."""
        if self.scaled:
            return f"No match. The object scale of “{self.scaled}” does not count: apply it, or turn on Object Scale"
        return f"No match. {advice_on_no_match(self.left, matches.design, self.settings)}"

    def places(self, matches: Matches, index: int, seed: int) -> Matches:
        """Where the right side goes: at the match of that index, or, if it is negative, as the settings say."""
        if not len(matches):
            raise GeometryError(self.advice(matches))
        if index >= len(matches):
            raise GeometryError(f"There are {len(matches)} matches: use an index from 0 to {len(matches) - 1}")
        return placements(matches, self.settings, np.random.default_rng(seed), index if index >= 0 else None)
