"""Scrolls in files: tables of circles in and out, and filled SVG."""

import math

from ...formats.files import FilePath, write_whole
from ...formats.svg.writer import Sheet
from ...formats.tables import read_circles
from ...parameters.scroll import KINDS
from ...planar.drawing import Drawing
from .circles import ROOT, Circles


def load_circles(path: FilePath) -> Circles:
    """The circles of a table. Refusals then name a circle by its line."""
    table = read_circles(path)
    names = [
        f"{f'“{name}” ' if name else ''}on line {line} of {path}"
        for name, line in zip(table.names, table.lines, strict=True)
    ]
    settings = table.kinds, table.mirrors, table.starts, table.turns, table.tensions
    return Circles.from_arrays(table.circles, table.parents, *settings, names=names)


def save_circles(path: FilePath, circles: Circles) -> None:
    """Write a table that `load_circles` reads back as the same circles."""
    lines = ["id,x,y,radius,parent,kind,mirror,start,turns,tension"]
    for i, (centre, parent) in enumerate(zip(circles.centres.tolist(), circles.parents.tolist(), strict=True)):
        place = [i + 1, centre.real, centre.imag, float(circles.radii[i]), "" if parent == ROOT else parent + 1]
        numbers = math.degrees(circles.starts[i]), circles.turns[i], circles.tensions[i]
        settings = [list(KINDS)[circles.kinds[i]], "yes" if circles.mirrors[i] else "no"]
        settings += ["" if math.isnan(number) else f"{number:.12g}" for number in numbers]
        lines.append(",".join(map(str, place + settings)))
    write_whole(path, "\n".join(lines) + "\n")


def write_filled(path: FilePath, outlines: Drawing) -> None:
    """Write closed outlines as one black shape in an SVG file."""
    sheet = Sheet.around(outlines, outlines.size() / 100)
    sheet.fill(outlines)
    write_whole(path, sheet.svg())
