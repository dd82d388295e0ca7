"""An SVG file's page: its size, as stated or by the DPI of the program that saved it, and its white backdrop."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from ...base.notes import note
from ...planar.drawing import Drawing
from ...planar.paths import STROKED, WHITE
from ..affine import Affine, scaling
from ..units import Units
from . import values
from .clipping import oblong
from .values import MILLIMETRES, Viewport
from .writer import INKSCAPE

_SIDES = ("width", "height")
_PHYSICAL = re.compile(r"\s*[\d.e+-]+\s*(mm|cm|q|in|pt|pc)\s*", re.IGNORECASE)
_RELATIVE = re.compile(r"auto|inherit|.*(%|v[wh]|vmin|vmax|\))|", re.IGNORECASE | re.DOTALL)
_ILLUSTRATOR = re.compile(r"Generator: Adobe Illustrator|ns\.adobe\.com/AdobeIllustrator|<svg[^>]* data-name=")
_MOST_BACKDROPS = 20
# A backdrop covers at least this share of the page's width and of its height.
_BACKDROP_SHARE = 0.98


class Page(NamedTuple):
    """The map from the outermost user units to millimetres with y up, and the page's size and corner in those units."""

    frame: Affine
    viewport: Viewport
    corner: tuple[float, float] = (0.0, 0.0)


def own_size(attributes: Mapping[str, str]) -> dict[str, str]:
    """The width and the height, as they stand before any style is applied."""
    return {name: attributes.get(name, "") for name in _SIDES}


def page_of(root: Element, size: Mapping[str, str], head: str, units: Units) -> Page:
    """The page of a styled root, whose `own_size` is given. `head` is the start of the file's text."""
    styled = own_size(root.attrib)
    # A CSS size in px or per cent does not override a physical size in the attributes.
    sides = [
        styled[name] if _is_physical(styled.values()) or not _is_physical(size.values()) else size[name]
        for name in _SIDES
    ]
    sides = [
        size[name] if _is_relative(side) and styled[name] else side for name, side in zip(_SIDES, sides, strict=True)
    ]
    box, program = values.view_box(root.attrib), _program_dpi(root, head)
    stated = _is_physical(sides) and box is not None
    dpi = 96.0 if stated else units.dpi or (program[0] if program else 96.0)
    pixel = 25.4 / dpi
    width, height = (_millimetres(side, pixel) for side in sides)
    if box is None:
        x = y = pixel
        box = [0.0, 0.0, width / pixel or 100.0, height / pixel or 100.0]
    elif width and height:
        x, _, _, y, _, _ = values.fitted(box, width, height, root.attrib)
    else:
        x = y = width / box[2] or height / box[3] or pixel
    if units.unit:
        if stated and abs(x / units.millimetres - 1) > 1e-6:
            note(f"its unit is taken to be {units.unit}, as asked, though the file gives one of {x:.6g} mm")
        x = y = units.millimetres
    elif stated and units.dpi:
        note(f"it states its true size, so the DPI does nothing. For another size, {units.giving('unit')}")
    elif not stated and not units.dpi:
        what = "its lengths are in px" if width or height else "it states no size"
        why = program[1] if program else "Affinity does not save its DPI" if "serif.com" in head else "as in a browser"
        note(f"{what}, so {dpi:g} px per inch are taken ({why}). If that is wrong, {units.giving('dpi')}")
    return Page(scaling(x, -y), Viewport(box[2], box[3], pixel=pixel), (box[0], box[1]))


def _program_dpi(root: Element, head: str) -> tuple[float, str] | None:
    """The px in an inch for the program that saved the file last, and that in words; None if it is not known."""
    if version := re.match(r"\s*(\d{1,3})\.(\d{1,3})", root.get(f"{{{INKSCAPE}}}version", "")):
        is_old = (int(version[1]), int(version[2])) < (0, 92)
        return (90.0, "as in Inkscape before 0.92") if is_old else (96.0, "as in Inkscape")
    return (72.0, "as in Illustrator") if _ILLUSTRATOR.search(head) else None


def _is_physical(sides: Iterable[str]) -> bool:
    return any(map(_PHYSICAL.fullmatch, sides))


def _is_relative(side: str) -> bool:
    return _RELATIVE.fullmatch(side.strip()) is not None


def _millimetres(side: str, pixel: float) -> float:
    """The length of a side of the page, or 0 if it is relative to a browser's window."""
    if _is_relative(side):
        return 0.0
    value, unit = values.quantity(side)
    if _PHYSICAL.fullmatch(side):
        return max(value * MILLIMETRES[unit], 0.0)
    return max(values.length(side, 0.0, Viewport(0.0, 0.0)) * pixel, 0.0)


def without_backdrop(drawing: Drawing, page: Page) -> Drawing:
    """Without the unstroked white oblongs that come first, if the first of them covers the page and more follows."""
    paths = drawing.joined()
    shapes = paths.paint[1]
    is_paper = paths.painted(WHITE) & ~paths.painted(STROKED) & (np.diff(shapes, append=shapes[-1:]) != 0)
    count, (x, _, _, y, _, _) = 0, page.frame
    while count < _MOST_BACKDROPS and is_paper[count : count + 1].any():
        if (box := oblong(drawing.of_paths(np.array([count])))) is None:
            break
        low, size = np.array(page.corner), np.array(page.viewport[:2])
        corners = np.sort(box.reshape(2, 2) / [x, y], axis=0)
        covered = np.minimum(corners[1], low + size) - np.maximum(corners[0], low)
        if not count and (covered < _BACKDROP_SHARE * size).any():
            break
        count += 1
    if not count:
        return drawing
    rest = drawing.of_paths(np.arange(count, len(paths)), points=True)
    return replace(rest, skipped={**drawing.skipped, "white backdrops": count})
