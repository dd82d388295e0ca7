"""SVG's numbers, lengths, transforms and viewports."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from ...base.errors import GeometryError
from ...base.limits import MAX_COORDINATE
from ..affine import IDENTITY, Affine, compose, rotation, scaling, translation

NUMBER = r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?+"
PX = 25.4 / 96
"""The millimetres in a CSS pixel."""
MILLIMETRES = {"": PX, "px": PX, "mm": 1.0, "cm": 10.0, "q": 0.25, "in": 25.4, "pt": 25.4 / 72, "pc": 25.4 / 6}

_NUMBER = re.compile(NUMBER)
_NUMBERS = re.compile(rf"(?:[\s,]*+{NUMBER})*+[\s,]*+")
_QUANTITY = re.compile(rf"\s*({NUMBER})\s*([a-zA-Z]*|%)\s*")
_QUANTITIES = re.compile(rf"({NUMBER})([a-zA-Z]*+%?)")
_FUNCTION = re.compile(r"[\s,]*+(\w++)\s*+\(([^()]*+)\)")
DEGREES = {"": 1.0, "deg": 1.0, "grad": 0.9, "rad": 180 / math.pi, "turn": 360.0}
_NEVER_PASSED_OVER = re.compile(
    r"nan|inf|\de\+?\d\d|\d{20}|calc|min|max|clamp|3d|perspective|rotate[xy]|\d[sld]?v[whib]", re.IGNORECASE
)
_SHARES = {"left": 0.0, "top": 0.0, "center": 0.5, "right": 1.0, "bottom": 1.0}
_ALIGNMENTS = {"Min": 0.0, "Mid": 0.5, "Max": 1.0}


class Unreadable(GeometryError):
    """A value that means nothing, which a browser passes over."""


class Viewport(NamedTuple):
    """What relative lengths refer to, in user units; and the millimetres in a px."""

    width: float
    height: float
    font_size: float = 16.0
    root_font_size: float = 16.0
    pixel: float = PX


def _fault(text: str, message: str) -> GeometryError:
    """NaN and infinity are never passed over, and nor is sound CSS that is beyond what is read here."""
    return (GeometryError if _NEVER_PASSED_OVER.search(text) else Unreadable)(message)


def numbers(text: str) -> list[float]:
    """A list of numbers, however tightly it is written."""
    # Most lists can simply be split. The others go on to the regular expressions below.
    if text.isascii() and "_" not in text:
        try:
            values = list(map(float, text.replace(",", " ").replace("-", " -").split()))
        except ValueError:
            pass
        else:
            if math.hypot(*values) < MAX_COORDINATE:
                return values
    end = match.end() if (match := _NUMBERS.match(text)) else 0
    if end < len(text):
        raise _fault(text, f"{text[end : end + 20]!r} stands where a finite number is expected")
    values = list(map(float, _NUMBER.findall(text)))
    if values and not -MAX_COORDINATE < min(values) <= max(values) < MAX_COORDINATE:
        raise GeometryError(f"{max(values, key=abs):g} is too large a number")
    return values


def quantity(text: str) -> tuple[float, str]:
    """A number and its unit in lower case."""
    match = _QUANTITY.fullmatch(text)
    if not match or not abs(float(match[1])) < MAX_COORDINATE:
        raise _fault(text, f"{text[:40]!r} stands where a finite length is expected")
    return float(match[1]), match[2].lower()


def length(text: str, whole: float, viewport: Viewport) -> float:
    """A length in user units; `whole` is what 100% stands for."""
    value, unit = quantity(text)
    if unit in MILLIMETRES:
        return value if unit in ("", "px") else value * (MILLIMETRES[unit] / viewport.pixel)
    em = viewport.font_size
    relative = {"%": whole / 100, "em": em, "ex": em / 2, "ch": em / 2, "rem": viewport.root_font_size}
    if unit not in relative:
        raise _fault(text, f"the unit of {text!r} is not known: use px, mm, cm, in, pt or %")
    return value * relative[unit]


def transform(text: str, viewport: Viewport) -> Affine:
    """A transform attribute, or the CSS property."""
    result, at = IDENTITY, 0
    while match := _FUNCTION.match(text, at):
        result, at = compose(result, _function(match[1].lower(), match[2], viewport)), match.end()
    if text[at:].strip(" ,;\t\r\n") not in ("", "none"):
        raise _fault(text, f"its transform cannot be read from {text[at : at + 40]!r} on")
    return result


def _function(name: str, text: str, viewport: Viewport) -> Affine:
    numbers(_QUANTITIES.sub(r"\1 ", text))
    values = []
    for place, (number, unit) in enumerate(_QUANTITIES.findall(text)):
        if unit.lower() in DEGREES:
            values.append(float(number) * DEGREES[unit.lower()])
        else:
            whole = 1.0 if name.startswith("scale") else viewport[int(place > 0 or name == "translatey")]
            values.append(length(number + unit, whole, viewport))
    match name, values:
        case "matrix", [a, b, c, d, e, f]:
            return a, b, c, d, e, f
        case ("translate" | "translatex", [_]) | ("translate", [_, _]) | ("translate3d", [_, _, _]):
            return translation(*values[:2])
        case "translatey", [y]:
            return translation(0.0, y)
        case "scale", [_] | [_, _]:
            return scaling(values[0], values[-1])
        case "scalex" | "scaley", [factor]:
            return scaling(factor, 1.0) if name == "scalex" else scaling(1.0, factor)
        case "rotate" | "rotatez", [angle]:
            return rotation(angle)
        case "rotate", [angle, x, y]:
            return compose(translation(x, y), rotation(angle), translation(-x, -y))
        case ("skewx" | "skewy" | "skew", [_]) | ("skew", [_, _]):
            x, y = (0.0, values[0]) if name == "skewy" else (*values, 0.0)[:2]
            return 1.0, math.tan(math.radians(y)), math.tan(math.radians(x)), 1.0, 0.0, 0.0
    raise _fault(name, f"{name}({text[:60]}) is not a transform of the plane")


def origin(text: str, box: Viewport) -> tuple[float, float]:
    """A transform-origin, measured from the corner of its box."""
    words = [*text.lower().replace(",", " ").split(), "center", "center"][:2]
    if words[0] in ("top", "bottom") or words[1] in ("left", "right"):
        words.reverse()
    x, y = (
        _SHARES[word] * whole if word in _SHARES else length(word, whole, box)
        for word, whole in zip(words, box[:2], strict=True)
    )
    return x, y


def view_box(attributes: Mapping[str, str]) -> list[float] | None:
    """The viewBox's x, y, width and height, if there is one with an area."""
    box = numbers(attributes.get("viewBox", "").replace("px", " "))
    if len(box) not in (0, 4):
        raise Unreadable(f"its viewBox takes 4 numbers, and has {len(box)}")
    return box if box and min(box[2:]) > 0 else None


def fitted(box: list[float], width: float, height: float, attributes: Mapping[str, str]) -> Affine:
    """The map from a viewBox into a viewport at the origin, as preserveAspectRatio asks."""
    rule = attributes.get("preserveAspectRatio", "")
    x, y = width / box[2], height / box[3]
    if "none" not in rule:
        x = y = max(x, y) if "slice" in rule else min(x, y)
    match = re.search("x(Min|Mid|Max)Y(Min|Mid|Max)", rule)
    across, down = (_ALIGNMENTS[word] for word in (match.groups() if match else ("Mid", "Mid")))
    return x, 0.0, 0.0, y, across * (width - x * box[2]) - x * box[0], down * (height - y * box[3]) - y * box[1]
