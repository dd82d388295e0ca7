"""Rules made from drawings and settings, as files and panels state them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, TypedDict

import numpy as np

from ..base.arrays import Bools
from ..base.errors import GeometryError, IndeterminateMatch
from ..parameters.rule import MatchParameters, RuleParameters
from ..parameters.transforms import TRANSFORM_CLASSES
from ..planar.drawing import Drawing
from ..planar.mending import joined_within
from ..planar.tolerance import COARSEST
from .criteria import NEAR, Range
from .rule import Rule
from .shape import Shape

# Each of these loosens the search in one way. The first that finds something is the advice.
_LOOSENINGS = (
    ({"labels": "none"}, "if labels (materials, layers, colours) are ignored: set labels to none"),
    ({"min_scale": 0.0, "max_scale": 0.0}, "outside the range of scale: widen it"),
    ({"min_area": 0.0, "max_area": 0.0}, "outside the range of area: widen it"),
    ({"face": False}, "with lines or points in it: do not ask for faces only"),
    ({"relations": False}, "with other angles or lengths: do not keep the relations"),
    ({"mirror": True}, "as a mirror image: allow mirror images"),
    ({"transforms": "similarity"}, "turned or at another size: match by similarity"),
)
_LARGEST_TO_SEARCH_AGAIN = 5_000


class _Options(TypedDict):
    mirror: bool
    scale: Range
    ends: bool
    labels: str
    near: bool
    face: bool
    area: Range
    inside: Drawing | None
    relations: bool
    family: str
    members: int


def _options(settings: MatchParameters, inside: Drawing | None) -> _Options:
    scale = settings.min_scale or None, settings.max_scale or None
    return _Options(
        mirror=settings.mirror,
        scale=scale if any(scale) else None,
        ends=settings.ends,
        labels=settings.labels,
        near=settings.near,
        face=settings.face,
        area=(settings.min_area, settings.max_area or None),
        inside=inside if inside is not None and len(inside) else None,
        relations=settings.relations,
        family=settings.family,
        members=settings.members,
    )


def make_rule(
    left: Drawing,
    right: Drawing,
    settings: MatchParameters,
    tolerance: float,
    name: str = "",
    rounding: bool = True,
    inside: Drawing | None = None,
) -> Rule:
    """The rule between two drawings."""
    first, second = (Shape.from_drawing(side, tolerance, rounding=rounding) for side in (left, right))
    how = settings if isinstance(settings, RuleParameters) else RuleParameters()
    options = _options(settings, inside)
    return Rule(
        first,
        second,
        settings.transforms,
        **options,
        name=name,
        offset=how.offset,
        size=how.size,
        turn=how.turn,
        adjust=how.adjust,
    )


@contextmanager
def naming_the_pin(switch: str, settings: MatchParameters) -> Iterator[None]:
    """An indeterminate pattern's refusal ends by offering to pin its ends: add what the user calls that `switch`."""
    try:
        yield
    except IndeterminateMatch as error:
        raise IndeterminateMatch(str(error) if settings.ends else f"{error} ({switch})") from None


def on_near_misses(count: int, switch: str) -> str:
    """What to say of near misses that were left out. `switch` is what the user calls the setting that takes them in."""
    some = "1 near miss is" if count == 1 else f"{count:,} near misses are"
    return f"{some} left out, off by up to {NEAR:.0%} of the size: use {switch}, or raise the tolerance"


def advice_on_no_match(left: Drawing, design: Shape, settings: MatchParameters) -> str:
    """What to try when `left` is not found: if a looser search does find it, which one."""

    def finds(looser: MatchParameters, shape: Shape) -> bool:
        try:
            return len(make_rule(left, Drawing.from_arrays(), looser, shape.tolerance).matches(shape)) > 0
        except GeometryError:
            return False

    if len(design) <= _LARGEST_TO_SEARCH_AGAIN:
        for changes, advice in _LOOSENINGS:
            looser = replace(settings, **changes)  # type: ignore[arg-type]
            if looser != settings and finds(looser, design):
                return f"It is there {advice}"
        coarser = min(design.tolerance * 10, COARSEST)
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
