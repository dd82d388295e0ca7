"""The centre lines of what an SVG file shows, in millimetres. The file's point (x, y) is the drawing's (x, −y)."""

import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element

from ...base.errors import GeometryError
from ...base.notes import note
from ...planar.chaining import merged_arcs
from ...planar.drawing import Drawing
from ...planar.mending import mended
from ...planar.paths import STROKED
from ..affine import IDENTITY, Affine, compose, is_flat, scaling, translation
from ..tracing import SPARE_VISITS, TOO_MANY_VISITS, VISITS_PER_ELEMENT, Tracer
from ..units import FROM_THE_FILE, Units
from . import values
from .clipping import clipped
from .document import parse_tree, text_of
from .page import Page, own_size, page_of, without_backdrop
from .paint import Context, inherited, ink_and_paint, is_zero
from .shapes import SHAPES, measure, unreadable_values
from .styles import apply_styles
from .values import Unreadable, Viewport
from .writer import INKSCAPE

_MAX_DEPTH = 200
_HREF = "{http://www.w3.org/1999/xlink}href"
_GROUPS = {"g", "a", "switch", "svg", "use"}
_LEFT_OUT = {"text": "texts", "flowRoot": "texts", "image": "images", "foreignObject": "foreign objects"}
_NOT_APPLIED = {"mask": "masks"} | dict.fromkeys(("marker", "marker-start", "marker-mid", "marker-end"), "markers")
_REFERENCE = re.compile(r"""url\(\s*["']?#([^"')]*)["']?\s*\)""", re.IGNORECASE)
_UNPAINTED = "shapes with neither stroke nor fill"


class _ElementError(GeometryError):
    """A refusal that already names its element."""


def parse_svg(data: bytes, units: Units = FROM_THE_FILE) -> Drawing:
    """The drawing in an SVG file's bytes."""
    text = text_of(data)
    root = parse_tree(text)
    size = own_size(root.attrib)
    unread = apply_styles(root)
    passed_over = unreadable_values(root, ("width", "height", "viewBox"))
    try:
        page = page_of(root, size, text[:5000], units)
    except GeometryError as error:
        raise _named(root, error) from None
    walk = _Walk(root, page, passed_over)
    drawing = walk.drawing(unread)
    if not len(drawing) and _UNPAINTED in drawing.skipped:
        # Programs that write for cutters may paint nothing at all.
        drawing = _Walk(root, page, passed_over, unpainted=True).drawing(unread)
    if passed_over:
        others = f" and {len(passed_over) - 1:,} more" * (len(passed_over) > 1)
        note(f"passed over {passed_over[0]}{others}, as a browser does with a value that it cannot read")
    return merged_arcs(mended(without_backdrop(drawing, page), only_loops=True))


class _Walk:
    """One pass over the tree. The values that it cannot read are added to `passed_over`."""

    def __init__(self, root: Element, page: Page, passed_over: list[str], unpainted: bool = False) -> None:
        self.root, self.page, self.passed_over, self.unpainted = root, page, passed_over, unpainted
        self.tracer = Tracer()
        elements = list(root.iter())
        self.ids = {name: element for element in reversed(elements) if (name := element.get("id"))}
        self.visits = self.depth = 0
        self.most_visits = SPARE_VISITS + VISITS_PER_ELEMENT * len(elements)
        self.top = set() if any(_is_layer(group) for group in root.iter("g")) else _outermost(root)
        self.clips: dict[Element, Drawing | None] = {}

    def drawing(self, unread: int) -> Drawing:
        if unread:
            self.tracer.skip("CSS selectors", unread)
        try:
            rem = inherited(self.root.attrib, Context(self.page.viewport)).viewport.font_size
        except GeometryError as error:
            raise _named(self.root, error) from None
        self.visit(self.root, self.page.frame, Context(self.page.viewport._replace(root_font_size=rem)))
        return clipped(self.tracer.drawing(), self.tracer.spans)

    def visit(self, element: Element, frame: Affine, context: Context, use: Mapping[str, str] | None = None) -> None:
        """Trace an element; `use` holds the width and height of the <use> that refers to it."""
        tag, attributes = element.tag, element.attrib
        self.visits += 1
        if self.visits > self.most_visits:
            raise GeometryError(TOO_MANY_VISITS)
        if tag not in SHAPES and tag not in _GROUPS and (tag != "symbol" or use is None):
            if tag in _LEFT_OUT:
                self.tracer.skip(_LEFT_OUT[tag])
            return
        hidden = "display" in attributes and attributes["display"].strip().lower() == "none" and tag != "symbol"
        if hidden or (is_zero(attributes.get("opacity")) and not context.clipping) or not _is_chosen(attributes):
            self.tracer.skip("hidden elements")
            return
        before = self.tracer.size
        try:
            try:
                frame, context = self._enter(element, frame, context, use or {})
            except Unreadable:
                if not (found := unreadable_values(element)):
                    raise
                self.passed_over += found
                frame, context = self._enter(element, frame, context, use or {})
            if not _NOT_APPLIED.keys().isdisjoint(attributes):
                for name in _NOT_APPLIED.keys() & attributes.keys():
                    if attributes[name] != "none":
                        self.tracer.skip(_NOT_APPLIED[name])
            if tag not in SHAPES:
                self._group(element, frame, context, use or {})
            if "clip-path" in attributes:
                self._clip(element, frame, context, use or {}, before)
        except _ElementError:
            raise
        except GeometryError as error:
            raise _named(element, error) from None

    def _enter(
        self, element: Element, frame: Affine, context: Context, use: Mapping[str, str]
    ) -> tuple[Affine, Context]:
        """The element's own frame and context. A shape is traced, and a nested viewport's values are checked."""
        context = inherited(element.attrib, context)
        if "transform" in element.attrib:
            frame = compose(frame, self._transform(element, context, use))
        if element.tag in SHAPES:
            self._shape(element, frame, context)
        elif element.tag in ("use", "svg", "symbol") and element is not self.root:
            _nested_viewport(element.attrib, context.viewport)
        return frame, context

    def _shape(self, element: Element, frame: Affine, context: Context) -> None:
        tracer, (ink, paint) = self.tracer, ink_and_paint(context)
        if context.visibility in ("hidden", "collapse") or is_flat(frame):
            tracer.skip("hidden elements")
        elif not paint and not self.unpainted:
            tracer.skip(_UNPAINTED)
        else:
            tracer.frame, tracer.label = frame, (context.layer, ink)
            tracer.paint, tracer.shape = STROKED if element.tag == "line" else paint or STROKED, tracer.size
            SHAPES[element.tag](tracer, element.attrib, context.viewport)
            if (
                "url(" in context.fill
                and (server := self._target(context.fill)) is not None
                and server.tag == "pattern"
            ):
                tracer.skip("pattern fills")

    def _target(self, reference: str) -> Element | None:
        return self.ids.get(match[1]) if (match := _REFERENCE.match(reference.strip())) else None

    def _clip(self, element: Element, frame: Affine, context: Context, use: Mapping[str, str], since: int) -> None:
        """Mark what the element drew with its clip path, and with those that clip that one in turn."""
        holder, seen = element, []
        x, y = (measure(element.attrib, name, context.viewport) if element.tag == "use" else 0.0 for name in "xy")
        shift = translation(x, y)
        while (reference := holder.get("clip-path", "none").strip()) != "none":
            clip = self._target(reference)
            if clip is None or clip.tag != "clipPath" or clip in seen:
                # A browser passes over a reference to nothing.
                if "(" in reference and not _REFERENCE.match(reference):
                    self.tracer.skip("clippings")
                return
            if (outline := self._clip_outline(clip, context.viewport)) is None:
                self.tracer.skip("clippings")
                return
            self.passed_over += unreadable_values(clip, ("transform",))
            own = values.transform(clip.get("transform", ""), context.viewport)
            if clip.get("clipPathUnits") == "objectBoundingBox":
                x, y, box = self._own_box(element, context, use)
                own = compose(frame, own, translation(x, y), scaling(box.width, box.height))
            else:
                own = compose(frame, shift, own)
            self.tracer.mark(outline, own, since)
            seen.append(holder := clip)

    def _clip_outline(self, clip: Element, viewport: Viewport) -> Drawing | None:
        """A clip path's shapes, in its own coordinates; None if it holds text, or refers to itself."""
        if clip not in self.clips:
            self.clips[clip], outer, self.tracer = None, self.tracer, Tracer()
            self._group(clip, IDENTITY, inherited(clip.attrib, Context(viewport, clipping=True)), {})
            outline = clipped(self.tracer.drawing(), self.tracer.spans)
            self.clips[clip], self.tracer = None if "texts" in outline.skipped else outline, outer
        return self.clips[clip]

    def _group(self, element: Element, frame: Affine, context: Context, use: Mapping[str, str]) -> None:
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

    def _use(self, element: Element, frame: Affine, context: Context) -> None:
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

    def _transform(self, element: Element, context: Context, use: Mapping[str, str]) -> Affine:
        box, x, y = context.viewport, 0.0, 0.0
        if element.get("transform-box") in ("fill-box", "stroke-box", "content-box", "border-box"):
            x, y, box = self._own_box(element, context, use)
        matrix = values.transform(element.attrib["transform"], box)
        if "transform-origin" in element.attrib:
            across, down = values.origin(element.attrib["transform-origin"], box)
            x, y = x + across, y + down
        return compose(translation(x, y), matrix, translation(-x, -y)) if x or y else matrix

    def _own_box(self, element: Element, context: Context, use: Mapping[str, str]) -> tuple[float, float, Viewport]:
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


def _nested_viewport(attributes: Mapping[str, str], outer: Viewport) -> tuple[Affine, Viewport]:
    shift = translation(measure(attributes, "x", outer), measure(attributes, "y", outer))
    width, height = measure(attributes, "width", outer, outer.width), measure(attributes, "height", outer, outer.height)
    box = values.view_box(attributes)
    if min(width, height) <= 0:
        return scaling(0.0, 0.0), outer
    if box is None:
        return shift, outer._replace(width=width, height=height)
    return compose(shift, values.fitted(box, width, height, attributes)), outer._replace(width=box[2], height=box[3])


def _outermost(root: Element) -> set[Element]:
    """The root's children. Illustrator wraps them in a switch and a nameless group, if it adds data of its own."""
    found = set(root)
    for group in root.iterfind("switch/g"):
        found.update([group] if "id" in group.attrib else group)
    return found


def _is_layer(group: Element) -> bool:
    return group.get(f"{{{INKSCAPE}}}groupmode") == "layer"


def _is_chosen(attributes: Mapping[str, str]) -> bool:
    """Whether the element's conditions hold for a plain viewer in English."""
    if "systemLanguage" in attributes and not re.search(r"(^|,)\s*en\b", attributes["systemLanguage"]):
        return False
    return "requiredExtensions" not in attributes
