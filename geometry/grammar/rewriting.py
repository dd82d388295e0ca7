"""Rules made from drawings and settings, as files and panels state them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Bools
from ..base.errors import GeometryError, IndeterminateMatch
from ..parameters.rule import MatchParameters, RuleParameters
from ..parameters.transforms import TRANSFORM_CLASSES
from ..planar.drawing import Drawing
from ..planar.mending import joined_within
from .matching.matches import Matches, find_matches
from .rule import Rule
from .shape import Shape

Report = Callable[[float], None]

# Each of these loosens the search in one way. The first that finds something is the advice.
_LOOSENINGS = (
    ({"labels": "none"}, "if labels (materials, layers, colours) are ignored: set labels to none"),
    ({"min_scale": 0.0, "max_scale": 0.0}, "outside the range of scale: widen it"),
    ({"mirror": True}, "as a mirror image: allow mirror images"),
    ({"transforms": "similarity"}, "turned or at another size: match by similarity"),
)
_LARGEST_TO_SEARCH_AGAIN = 5_000


def _options(settings: MatchParameters) -> dict[str, Any]:
    scale = (settings.min_scale or None, settings.max_scale or None)
    options = {name: getattr(settings, name) for name in ("transforms", "mirror", "ends", "labels")}
    return options | {"scale": scale if any(scale) else None}


def search(pattern: Drawing, design: Shape, settings: MatchParameters, progress: Report | None = None) -> Matches:
    """The matches of a drawing in a design, under the design's tolerance."""
    return find_matches(Shape.from_drawing(pattern, design.tolerance), design, **_options(settings), progress=progress)


def make_rule(left: Drawing, right: Drawing, settings: MatchParameters, tolerance: float, name: str = "") -> Rule:
    """The rule between two drawings."""
    first, second = (Shape.from_drawing(side, tolerance) for side in (left, right))
    return Rule(first, second, **_options(settings), name=name)


@contextmanager
def naming_the_pin(switch: str, settings: MatchParameters) -> Iterator[None]:
    """An indeterminate pattern's refusal ends by offering to pin its ends: add what the user calls that `switch`."""
    try:
        yield
    except IndeterminateMatch as error:
        raise IndeterminateMatch(str(error) if settings.ends else f"{error} ({switch})") from None


def placements(
    matches: Matches, settings: RuleParameters, random: np.random.Generator, only: int | None = None
) -> Matches:
    """The matches at which the right side goes, each the way round that it does. `only` names the one to use."""
    chosen = matches.chosen(settings.where if only is None else only, random)
    if settings.chance < 1 and only is None:
        chosen = chosen[random.random(len(chosen)) < settings.chance]
    return chosen.varied(settings.variant if settings.variants == "one" else settings.variants, random)


def is_random(settings: RuleParameters) -> bool:
    """Whether a rule with these settings may do something else when it is tried again."""
    return settings.where == "random" or settings.variants == "random" or 0 < settings.chance < 1


def advice_on_no_match(left: Drawing, design: Shape, settings: MatchParameters) -> str:
    """What to try when `left` is not found: if a looser search does find it, which one."""

    def finds(looser: MatchParameters, shape: Shape) -> bool:
        try:
            return len(search(left, shape, looser)) > 0
        except GeometryError:
            return False

    if len(design) <= _LARGEST_TO_SEARCH_AGAIN:
        for changes, advice in _LOOSENINGS:
            looser = replace(settings, **changes)  # type: ignore[arg-type]
            if looser != settings and finds(looser, design):
                return f"It is there {advice}"
        coarser = min(design.tolerance * 10, 0.05)
        if finds(settings, design.with_tolerance(coarser)):
            return f"It is nearly there: raise the tolerance to {coarser:.2g}"
    wider = "" if TRANSFORM_CLASSES[settings.transforms].shears else ", try a wider class of transforms"
    return f"Check that the whole shape is drawn in the design{wider}, or raise the tolerance"


def joined(shape: Shape) -> Drawing:
    """The shape as a drawing whose elements are strung into continuous paths."""
    return joined_within(shape.to_drawing(), shape.gap)


def on_paths(drawing: Drawing, wanted: Bools) -> Bools:
    """Which elements lie on the wanted paths of a drawing."""
    paths = drawing.joined()
    result = np.zeros(len(drawing), bool)
    result[paths.elements] = wanted[paths.owners]
    return result


class Changes(NamedTuple):
    """Which of a drawing's paths stay, whether its points do, and what is added."""

    kept: Bools
    keeps_points: bool
    added: Drawing


def changes(before: Drawing, after: Shape) -> Changes:
    """How to turn a drawing into a shape with the least disturbance."""
    paths = before.joined()
    kept = np.bincount(paths.owners, ~after.holds(before)[paths.elements], len(paths)) == 0
    keeps_points = Shape.from_drawing(before.keeping(np.zeros(len(before), bool), True), after.tolerance) <= after
    staying = Shape.from_drawing(before.keeping(on_paths(before, kept), keeps_points), after.tolerance)
    return Changes(kept, keeps_points, joined(after - staying))


def rewritten(before: Drawing, after: Shape) -> Drawing:
    """The shape as a drawing in which the paths of `before` that it still holds are as they were drawn."""
    before = replace(before, paths=before.joined())
    if not after.holds(before).any():
        return joined(after)
    kept, keeps_points, added = changes(before, after)
    return Drawing.combined([before.of_paths(np.flatnonzero(kept), keeps_points), added])
