"""What an SVG element inherits, and how that paints it."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from ...planar.paths import BY_DEFAULT, EVEN_ODD, FILLED, STROKED, WHITE
from . import values
from .colors import hex_color, is_paint
from .values import Viewport
from .writer import BLACK

_FONT_SIZE = re.compile(rf"{values.NUMBER}(px|pt|mm|cm|in|em|%)?")
_ZERO = re.compile(r"\s*(-[\d.]+|\+?[0.]+)[a-z%]*\s*")
# A colour is white if no channel is below this.
_WHITISH = "fa"


class Context(NamedTuple):
    """What an element inherits. A `fill` of "" is black by default, and `clipping` holds inside a clip path."""

    viewport: Viewport
    layer: str = ""
    clipping: bool = False
    fill: str = ""
    stroke: str = "none"
    color: str = BLACK
    visibility: str = "visible"
    fill_opacity: str = "1"
    stroke_opacity: str = "1"
    stroke_width: str = "1"
    fill_rule: str = "nonzero"
    clip_rule: str = "nonzero"
    data_color: str = ""


# The index of each field of `Context` that an attribute sets: all but the first three.
_PLACES = {name.replace("_", "-"): place for place, name in enumerate(Context._fields) if place > 2}


def inherited(attributes: Mapping[str, str], context: Context) -> Context:
    """The context within an element that has these attributes."""
    if not _PLACES.keys().isdisjoint(attributes):
        context = _with_values(context, *[(name, text) for name, text in attributes.items() if name in _PLACES])
    if (text := attributes.get("font-size")) and _FONT_SIZE.fullmatch(text):
        size = values.length(text, context.viewport.font_size, context.viewport)
        context = context._replace(viewport=context.viewport._replace(font_size=size))
    return context


@lru_cache(maxsize=1024)
def _with_values(context: Context, *given: tuple[str, str]) -> Context:
    fields: list[object] = list(context)
    for name, text in given:
        value = text.strip() if "#" in text and "(" in text else text.strip().lower()
        if value not in ("", "inherit") and (name not in ("fill", "stroke") or is_paint(value)):
            fields[_PLACES[name]] = value
    return Context._make(fields)


@lru_cache(maxsize=1024)
def ink_and_paint(context: Context) -> tuple[str, int]:
    """The colour of the stroke, or else of the fill, with "" for plain black; and the bits of `Paths.paints`."""
    if context.clipping:
        return "", FILLED | EVEN_ODD * (context.clip_rule == "evenodd")
    stroke, fill = (
        None if is_zero(opacity) else hex_color(context.color if paint == "currentcolor" else paint or BLACK)
        for paint, opacity in ((context.stroke, context.stroke_opacity), (context.fill, context.fill_opacity))
    )
    stroke = None if is_zero(context.stroke_width) else stroke
    ink = (fill if stroke is None else stroke) or ""
    ink = "" if ink == BLACK != context.data_color else ink
    # White with a stroke round it is how drawing programs show a plain outline.
    if fill is None or (_is_white(fill) and stroke is not None and not _is_white(stroke)):
        return ink, STROKED * (stroke is not None)
    bits = EVEN_ODD * (context.fill_rule == "evenodd") | WHITE * _is_white(fill) | BY_DEFAULT * (not context.fill)
    return ink, FILLED | bits | STROKED * (stroke is not None)


def is_zero(text: str | None) -> bool:
    """Whether an opacity or a width is 0 or less."""
    return text is not None and _ZERO.fullmatch(text) is not None


def _is_white(color: str) -> bool:
    return min(color[1:3], color[3:5], color[5:7]) >= _WHITISH
