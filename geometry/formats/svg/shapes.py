"""SVG's basic shapes."""

import math
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from xml.etree.ElementTree import Element

from ...base.errors import GeometryError
from ..tracing import Tracer
from .paths import trace_path
from .values import Unreadable, Viewport, length, numbers, origin, transform, view_box

_VERTICAL = {"y", "y1", "y2", "cy", "ry", "height"}
_LENGTHS = _VERTICAL | {"x", "x1", "x2", "cx", "r", "rx", "width"}


def measure(attributes: Mapping[str, str], name: str, viewport: Viewport, default: float = 0.0) -> float:
    """The length that an attribute holds, in user units."""
    text = attributes.get(name, "")
    if text.replace(".", "", 1).isdecimal() and len(text) < 40:
        return float(text)
    if text.strip() in ("", "auto", "inherit"):
        return default
    whole = math.hypot(*viewport[:2]) / math.sqrt(2) if name == "r" else viewport[name in _VERTICAL]
    return length(text, whole, viewport)


def unreadable_values(element: Element, names: Iterable[str] | None = None) -> list[str]:
    """Remove those of the named attributes, by default of all, that a browser passes over; and return them as text."""
    found, viewport = [], Viewport(1.0, 1.0)
    for name in [name for name in names or element.attrib if name in element.attrib]:
        text = element.attrib[name]
        try:
            if name in _LENGTHS:
                measure(element.attrib, name, viewport)
            elif name == "viewBox":
                view_box(element.attrib)
            elif name in ("transform", "transform-origin"):
                (transform if name == "transform" else origin)(text, viewport)
            elif name in ("d", "points") and text.strip() in ("null", "undefined"):
                numbers(text)
        except Unreadable:
            found.append(f"{name}={element.attrib.pop(name)[:40]!r}")
        except GeometryError:
            continue
    return found


def _radii(attributes: Mapping[str, str], viewport: Viewport) -> tuple[float, float]:
    """rx and ry, of which a missing one takes the other's value."""
    rx, ry = measure(attributes, "rx", viewport, -1.0), measure(attributes, "ry", viewport, -1.0)
    return ry if rx < 0 else rx, rx if ry < 0 else ry


def _ellipse(tracer: Tracer, attributes: Mapping[str, str], viewport: Viewport, radius: float | None = None) -> None:
    rx, ry = _radii(attributes, viewport) if radius is None else (radius, radius)
    if min(rx, ry) <= 0:
        tracer.skip("shapes with no size")
        return
    centre = complex(measure(attributes, "cx", viewport), measure(attributes, "cy", viewport))
    tracer.arc(centre, rx, ry * 1j, 0.0, math.tau)
    tracer.end_path(closed=True)


def _circle(tracer: Tracer, attributes: Mapping[str, str], viewport: Viewport) -> None:
    _ellipse(tracer, attributes, viewport, measure(attributes, "r", viewport))


def _rect(tracer: Tracer, attributes: Mapping[str, str], viewport: Viewport) -> None:
    x, y, width, height = (measure(attributes, name, viewport) for name in ("x", "y", "width", "height"))
    if min(width, height) <= 0:
        tracer.skip("shapes with no size")
        return
    rx, ry = _radii(attributes, viewport)
    rx, ry = (min(rx, width / 2), min(ry, height / 2)) if min(rx, ry) > 0 else (0.0, 0.0)
    left, top = x + rx, y + ry
    right, bottom = left + (width - 2 * rx), top + (height - 2 * ry)
    sides = (
        ((left, y, right, y), complex(right, top)),
        ((right + rx, top, right + rx, bottom), complex(right, bottom)),
        ((right, bottom + ry, left, bottom + ry), complex(left, bottom)),
        ((x, bottom, x, top), complex(left, top)),
    )
    for quarter, (side, corner) in enumerate(sides, -1):
        tracer.segment(*side)
        if rx:
            tracer.arc(corner, rx, ry * 1j, quarter * math.pi / 2, math.pi / 2)
    tracer.end_path(closed=True)


def _line(tracer: Tracer, attributes: Mapping[str, str], viewport: Viewport) -> None:
    x1, y1, x2, y2 = (measure(attributes, name, viewport) for name in ("x1", "y1", "x2", "y2"))
    tracer.segment(x1, y1, x2, y2)
    if not tracer.end_path():
        tracer.point(x1, y1)


def _polyline(tracer: Tracer, attributes: Mapping[str, str], viewport: Viewport, close: bool = False) -> None:
    values = numbers(attributes.get("points", ""))
    if len(values) % 2:
        raise GeometryError(f"its points have {len(values)} numbers, which do not make pairs")
    points = list(zip(values[::2], values[1::2], strict=True))
    for start, end in pairwise(points + points[:1] * close):
        tracer.segment(*start, *end)
    if not tracer.end_path(close or points[:1] == points[-1:]):
        tracer.skip("shapes with no size")


SHAPES: dict[str, Callable[[Tracer, Mapping[str, str], Viewport], None]] = {
    "path": lambda tracer, attributes, _: trace_path(tracer, attributes.get("d", "")),
    "rect": _rect,
    "circle": _circle,
    "ellipse": _ellipse,
    "line": _line,
    "polyline": _polyline,
    "polygon": lambda tracer, attributes, viewport: _polyline(tracer, attributes, viewport, close=True),
}
