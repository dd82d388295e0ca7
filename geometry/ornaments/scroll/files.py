"""Scrolls in files: tables of circles, with the style in which they are drawn, and filled shapes."""

import math
import re
import textwrap
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...base.arrays import finite_array
from ...base.errors import GeometryError
from ...base.limits import check_limit
from ...formats import write_sheet
from ...formats.files import FilePath, write_whole
from ...formats.svg.reader import parse_svg
from ...formats.svg.writer import Sheet, path_data
from ...formats.tables import read_circles
from ...formats.text import escaped
from ...formats.units import chosen_units
from ...parameters.fields import Setting, settings_of
from ...parameters.files import PageParameters
from ...parameters.scroll import KINDS, ScrollParameters
from ...planar.drawing import Drawing
from .circles import NOTHING, ROOT, TARGETS, Circles
from .design import Scroll
from .enclosure import Enclosure

_REMARK = re.compile(r"#\s*arabesque\s+(\w+)\s*=\s*(.*)")
# A spreadsheet's cell holds 32,767 letters, and a table's header must stand in its first hundred rows.
_LINE, _OUTLINE_LINES = 30_000, 60


class Saved(NamedTuple):
    """What a table holds. The circles and the outline of the `region` are measured from the `origin`."""

    circles: Circles
    style: ScrollParameters
    region: Enclosure | None = None
    origin: complex = 0j


def load_scroll(path: FilePath) -> Saved:
    """The circles of a table, and what its comments say of how they are drawn. Refusals name a circle by its line."""
    table = read_circles(path)
    names = [
        f"{f'“{name}” ' if name else ''}on line {line} of {path}"
        for name, line in zip(table.names, table.lines, strict=True)
    ]
    settings = table.kinds, table.mirrors, table.starts, table.turns, table.tensions, names
    anchoring = table.directions, table.curvatures, table.angles, table.alongs, table.touches
    circles = Circles.from_arrays(table.circles, table.parents, *settings, *anchoring)
    saved, outline = Saved(circles, ScrollParameters()), []
    for name, text in (found.groups() for found in map(_REMARK.fullmatch, table.remarks) if found):
        try:
            if name == "outline":
                outline.append(text)
            else:
                saved = _with_setting(saved, name, text)
        except ValueError as error:
            cause = error if isinstance(error, GeometryError) else f"{text[:40]!r} is no value for it"
            raise GeometryError(f"{path}: mend or remove the comment that sets {name}. {cause}") from None
    return saved._replace(region=_enclosure(" ".join(outline), path)) if outline else saved


def load_circles(path: FilePath) -> Circles:
    """The circles alone."""
    return load_scroll(path).circles


def save_scroll(path: FilePath, scroll: Scroll, origin: complex = 0j) -> None:
    """Write a table that `load_scroll` reads back as the same scroll, whose origin lies at `origin`."""
    circles, region, remarks = scroll.layout.circles, scroll.region, []
    if scroll.copies == 1:
        circles, region = circles.moved(origin), region and region.moved(origin)
    elif origin:
        remarks.append(("origin", f"{origin.real!r} {origin.imag!r}"))
    for name, setting in settings_of(ScrollParameters).items():
        if (value := getattr(scroll.parameters, name)) != setting.default:
            remarks.append((name, _text(setting, value)))
    if region is not None and region.outline is not None:
        lines = textwrap.wrap(" ".join(path_data(region.outline)), _LINE, break_on_hyphens=False)
        check_limit(len(lines), _OUTLINE_LINES, "lines of outline in the table", "simplify the outline")
        remarks += [("outline", line) for line in lines]
    write_whole(path, [*(f"# arabesque {name} = {text}\n" for name, text in remarks), _table(circles)])


def save_circles(path: FilePath, circles: Circles) -> None:
    """Write the circles alone."""
    write_whole(path, _table(circles))


def write_filled(path: FilePath, outlines: Drawing, pages: PageParameters | None = None) -> None:
    """Write closed outlines as one black shape, in SVG or PDF."""
    sheet = Sheet.around(outlines, outlines.size() / 100)
    sheet.fill(outlines)
    write_sheet(path, sheet, pages)


def _table(circles: Circles) -> str:
    targets = {number: name for name, number in TARGETS.items()}
    columns = {
        "id": range(1, len(circles) + 1),
        "x": circles.centres.real.tolist(),
        "y": circles.centres.imag.tolist(),
        "radius": circles.radii.tolist(),
        "parent": ["" if parent == ROOT else parent + 1 for parent in circles.parents.tolist()],
        "kind": np.array(list(KINDS))[circles.kinds * (circles.parents != ROOT)].tolist(),
        "mirror": np.where(circles.mirrors, "yes", "no").tolist(),
    }
    numbers = {"start": np.degrees(circles.starts), "turns": circles.turns, "tension": circles.tensions}
    if circles.anchors.any():
        numbers |= {"direction": np.degrees(circles.directions), "curvature": circles.curvatures}
        numbers |= {"angle": np.degrees(circles.angles), "along": circles.alongs}
    columns |= {name: ["" if math.isnan(n) else f"{n:.12g}" for n in each.tolist()] for name, each in numbers.items()}
    if (circles.touches != NOTHING).any():
        pairs = circles.touches.tolist()
        columns["touch"] = ["+".join(targets.get(k, str(k + 1)) for k in pair if k != NOTHING) for pair in pairs]
    return "".join(",".join(map(str, row)) + "\n" for row in [columns, *zip(*columns.values(), strict=True)])


def _text(setting: Setting, value: float | str) -> str:
    if isinstance(value, str | bool):
        return value if isinstance(value, str) else "yes" if value else "no"
    return f"{math.degrees(value) if setting.unit == 'angle' else value:.15g}"


def _with_setting(saved: Saved, name: str, text: str) -> Saved:
    """Apply the setting in one comment. Text that is not a valid value raises a `ValueError`."""
    if name == "origin":
        x, y = finite_array([float(word) for word in text.split()], "The origin", (2,))
        return saved._replace(origin=complex(x, y))
    if (setting := settings_of(ScrollParameters).get(name)) is None:
        raise GeometryError("A scroll has no such setting")
    value: float | str = text.lower()
    if isinstance(setting.default, bool):
        value = bool(("no", "yes").index(text.lower()))
    elif not setting.choices:
        value = math.radians(float(text)) if setting.unit == "angle" else float(text)
    return saved._replace(style=replace(saved.style, **{name: value}))  # type: ignore[arg-type]


def _enclosure(data: str, path: FilePath) -> Enclosure:
    page = f'<svg xmlns="http://www.w3.org/2000/svg"><path fill="none" stroke="#000" d="{escaped(data)}"/></svg>'
    try:
        return Enclosure.inside(parse_svg(page.encode(), chosen_units(unit="mm")))
    except GeometryError as error:
        raise GeometryError(f"{path}: mend or remove the comments that hold the outline. {error}") from None
