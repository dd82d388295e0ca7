"""The centre lines of what an SVG file shows, in millimetres. The file's point (x, y) is the drawing's (x, −y)."""

import re
from collections.abc import Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ...base.errors import GeometryError
from ...planar.chaining import merged_arcs
from ...planar.drawing import Drawing
from ..affine import IDENTITY, Affine, compose, is_flat, scaling, translation
from ..tracing import SPARE_VISITS, TOO_MANY_VISITS, VISITS_AN_ELEMENT, Tracer
from . import values
from .document import parse_tree
from .shapes import SHAPES, measure
from .styles import apply_styles, hex_color
from .values import MILLIMETRES, PX, Viewport
from .writer import BLACK, INKSCAPE

_MAX_DEPTH = 200
_HREF = "{http://www.w3.org/1999/xlink}href"
_GROUPS = {"g", "a", "switch", "svg", "use"}
_LEFT_OUT = {"text": "texts", "flowRoot": "texts", "image": "images", "foreignObject": "foreign objects"}
_NOT_APPLIED = {"clip-path": "clippings", "mask": "masks"} | dict.fromkeys(
    ("marker", "marker-start", "marker-mid", "marker-end"), "markers"
)
_INHERITED = {"fill", "stroke", "color", "visibility", "fill-opacity", "stroke-opacity", "data-color"}
_FONT_SIZE = re.compile(rf"{values.NUMBER}(px|pt|mm|cm|in|em|%)?")
_UNPAINTED = "shapes with neither stroke nor fill"


class _Context(NamedTuple):
    """What an element inherits."""

    viewport: Viewport
    layer: str = ""
    fill: str = BLACK
    stroke: str = "none"
    color: str = BLACK
    visibility: str = "visible"
    fill_opacity: str = "1"
    stroke_opacity: str = "1"
    data_color: str = ""


class _ElementError(GeometryError):
    """A refusal that already names its element."""


def parse_svg(data: bytes) -> Drawing:
    """The drawing in an SVG file's bytes."""
    root = parse_tree(data)
    unread = apply_styles(root)
    drawing = _Walk(root, Tracer()).page(unread)
    if not len(drawing) and _UNPAINTED in drawing.skipped:
        # Programs that write for cutters may paint nothing at all.
        drawing = _Walk(root, Tracer(), unpainted=True).page(unread)
    return merged_arcs(drawing)


class _Walk:
    """One pass over the tree."""

    def __init__(self, root: Element, tracer: Tracer, unpainted: bool = False) -> None:
        self.root, self.tracer, self.unpainted = root, tracer, unpainted
        self.ids: dict[str, Element] = {}
        self.visits = self.depth = 0
        self.most_visits = SPARE_VISITS
        for element in root.iter():
            self.ids.setdefault(element.get("id", ""), element)
            self.most_visits += VISITS_AN_ELEMENT
        self.top = set() if any(_is_layer(group) for group in root.iter("g")) else set(root)

    def page(self, unread: int) -> Drawing:
        if unread:
            self.tracer.skip("CSS selectors", unread)
        try:
            frame, viewport = _page(self.root.attrib)
            rem = _inherited(self.root.attrib, _Context(viewport)).viewport.font_size
        except GeometryError as error:
            raise _named(self.root, error) from None
        self.visit(self.root, frame, _Context(viewport._replace(root_font_size=rem)))
        return self.tracer.drawing()

    def visit(self, element: Element, frame: Affine, context: _Context, use: Mapping[str, str] | None = None) -> None:
        """Trace an element; `use` holds the width and height of the <use> that refers to it."""
        tag, attributes = element.tag, element.attrib
        self.visits += 1
        if self.visits > self.most_visits:
            raise GeometryError(TOO_MANY_VISITS)
        if tag not in SHAPES and tag not in _GROUPS and (tag != "symbol" or use is None):
            if tag in _LEFT_OUT:
                self.tracer.skip(_LEFT_OUT[tag])
            return
        hidden = attributes.get("display", "").strip().lower() == "none" and tag != "symbol"
        if hidden or _is_zero(attributes.get("opacity")) or not _is_chosen(attributes):
            self.tracer.skip("hidden elements")
            return
        try:
            context = _inherited(attributes, context)
            if "transform" in attributes:
                frame = compose(frame, self._transform(element, context, use))
            if tag in SHAPES:
                self._shape(element, frame, context)
        except _ElementError:
            raise
        except GeometryError as error:
            raise _named(element, error) from None
        for name in _NOT_APPLIED.keys() & attributes.keys():
            if attributes[name] != "none":
                self.tracer.skip(_NOT_APPLIED[name])
        if tag not in SHAPES:
            self._group(element, frame, context, use or {})

    def _shape(self, element: Element, frame: Affine, context: _Context) -> None:
        ink = _ink(context)
        if context.visibility in ("hidden", "collapse") or is_flat(frame):
            self.tracer.skip("hidden elements")
        elif ink is None and not self.unpainted:
            self.tracer.skip(_UNPAINTED)
        else:
            self.tracer.frame, self.tracer.label = frame, (context.layer, ink or "")
            SHAPES[element.tag](self.tracer, element.attrib, context.viewport)

    def _group(self, element: Element, frame: Affine, context: _Context, use: Mapping[str, str]) -> None:
        self.depth += 1
        if self.depth > _MAX_DEPTH:
            raise _ElementError(f"Groups are nested deeper than the limit of {_MAX_DEPTH}: ungroup some of them")
        children = list(element)
        if element.tag == "use":
            self._use(element, frame, context)
            children = []
        elif element.tag == "switch":
            drawn = (c for c in children if c.tag in SHAPES or c.tag in _GROUPS or c.tag in _LEFT_OUT)
            children = [child for child in drawn if _is_chosen(child.attrib)][:1]
        elif element.tag in ("svg", "symbol") and element is not self.root:
            inner, viewport = _nested_viewport({**element.attrib, **use}, context.viewport)
            frame, context = compose(frame, inner), context._replace(viewport=viewport)
        elif element.tag == "g" and (name := self._layer_name(element)):
            context = context._replace(layer=name)
        for child in children:
            self.visit(child, frame, context)
        self.depth -= 1

    def _use(self, element: Element, frame: Affine, context: _Context) -> None:
        address = element.get("href", element.get(_HREF, "")).strip()
        target = self.ids.get(address[1:]) if address.startswith("#") and address[1:] else None
        if target is None:
            self.tracer.skip("references to nothing" if address[:1] in "#" else "references outside the file")
            return
        x, y = (measure(element.attrib, name, context.viewport) for name in "xy")
        frame = compose(frame, translation(x, y))
        if is_flat(frame):
            self.tracer.skip("hidden elements")
            return
        sized = target.tag in ("svg", "symbol")
        size: dict[str, str] = {
            name: element.attrib[name] for name in ("width", "height") if sized and name in element.attrib
        }
        part = self.tracer.part(address, (context, *size.items()), lambda: self.visit(target, IDENTITY, context, size))
        self.tracer.place(part, 1, lambda: [frame])

    def _layer_name(self, group: Element) -> str:
        """Inkscape marks its layers. Illustrator's are the outermost groups, which it names."""
        if _is_layer(group):
            return group.get(f"{{{INKSCAPE}}}label", group.get("id", ""))
        name = group.get("data-name", group.get("id", "")) if group in self.top else ""
        name = re.sub("_x(00)?([0-7][0-9A-F])_", lambda match: chr(int(match[2], 16)), name)
        return "" if re.fullmatch(r"(g|surface)\d+", name) else name

    def _transform(self, element: Element, context: _Context, use: Mapping[str, str] | None) -> Affine:
        box, x, y = context.viewport, 0.0, 0.0
        if element.get("transform-box") in ("fill-box", "stroke-box", "content-box", "border-box"):
            x, y, box = self._own_box(element, context, use or {})
        matrix = values.transform(element.attrib["transform"], box)
        if "transform-origin" in element.attrib:
            across, down = values.origin(element.attrib["transform-origin"], box)
            x, y = x + across, y + down
        return compose(translation(x, y), matrix, translation(-x, -y)) if x or y else matrix

    def _own_box(self, element: Element, context: _Context, use: Mapping[str, str]) -> tuple[float, float, Viewport]:
        """The corner and the size of the box round the element, before its transform."""
        outer, self.tracer = self.tracer, Tracer()
        if element.tag in SHAPES:
            SHAPES[element.tag](self.tracer, element.attrib, context.viewport)
        else:
            self._group(element, IDENTITY, context, use)
        drawing, self.tracer = self.tracer.drawing(), outer
        # Measuring draws the content once more at each level, which counts towards the limit.
        self.visits += len(drawing) // 4 + (0 if element.tag in SHAPES else 100)
        (x, y), (right, bottom) = (corner.tolist() for corner in drawing.bounds())
        return x, y, context.viewport._replace(width=right - x, height=bottom - y)


def _named(element: Element, error: GeometryError) -> _ElementError:
    name = f" {element.attrib['id'][:40]!r}" if "id" in element.attrib else ""
    # A whole sentence is about the file, such as a limit; a clause is about the element.
    if str(error)[0].isupper():
        return _ElementError(str(error))
    return _ElementError(f"The <{element.tag}>{name} is faulty: {error}. Correct it, or save the drawing again")


def _page(attributes: Mapping[str, str]) -> tuple[Affine, Viewport]:
    """The map from the outermost user units to millimetres with y up, and the page in those units."""
    width, height = (_page_length(attributes.get(name, "")) for name in ("width", "height"))
    box = values.view_box(attributes)
    if box is None:
        return scaling(PX, -PX), Viewport(width / PX or 100.0, height / PX or 100.0)
    x = y = width / box[2] or height / box[3] or PX
    if width and height:
        x, _, _, y, _, _ = values.fitted(box, width, height, attributes)
    return scaling(x, -y), Viewport(box[2], box[3])


def _page_length(text: str) -> float:
    """In millimetres; 0 where it depends on a window."""
    if text.strip() in ("", "auto") or text.strip().endswith(("%", "vw", "vh")):
        return 0.0
    value, unit = values.quantity(text)
    return max(
        value * MILLIMETRES[unit] if unit in MILLIMETRES else values.length(text, 0.0, Viewport(0.0, 0.0)) * PX, 0.0
    )


def _nested_viewport(attributes: Mapping[str, str], outer: Viewport) -> tuple[Affine, Viewport]:
    shift = translation(measure(attributes, "x", outer), measure(attributes, "y", outer))
    width, height = measure(attributes, "width", outer, outer.width), measure(attributes, "height", outer, outer.height)
    box = values.view_box(attributes)
    if min(width, height) <= 0:
        return scaling(0.0, 0.0), outer
    if box is None:
        return shift, outer._replace(width=width, height=height)
    return compose(shift, values.fitted(box, width, height, attributes)), outer._replace(width=box[2], height=box[3])


def _inherited(attributes: Mapping[str, str], context: _Context) -> _Context:
    if names := _INHERITED & attributes.keys():
        given: dict = {name.replace("-", "_"): attributes[name].strip().lower() for name in names}
        context = context._replace(**{name: value for name, value in given.items() if value not in ("", "inherit")})
    if (text := attributes.get("font-size")) and _FONT_SIZE.fullmatch(text):
        size = values.length(text, context.viewport.font_size, context.viewport)
        context = context._replace(viewport=context.viewport._replace(font_size=size))
    return context


def _ink(context: _Context) -> str | None:
    """The colour of the stroke, or else of the fill: "" for plain black, and None if neither is painted."""
    for paint, opacity in ((context.stroke, context.stroke_opacity), (context.fill, context.fill_opacity)):
        if paint not in ("none", "transparent") and not _is_zero(opacity):
            color = hex_color(context.color if paint == "currentcolor" else paint)
            return "" if color == BLACK != context.data_color else color
    return None


def _is_zero(opacity: str | None) -> bool:
    return opacity is not None and "0" in opacity and not opacity.strip(" 0.%")


def _is_layer(group: Element) -> bool:
    return group.get(f"{{{INKSCAPE}}}groupmode") == "layer"


def _is_chosen(attributes: Mapping[str, str]) -> bool:
    """Whether the element's conditions hold for a plain viewer in English."""
    if "systemLanguage" in attributes and not re.search(r"(^|,)\s*en\b", attributes["systemLanguage"]):
        return False
    return "requiredExtensions" not in attributes
