"""A sheet's marks as the operators of a PDF page, whose unit is the millimetre."""

import math
from collections.abc import Iterable

import numpy as np

from ...base.arrays import Floats
from ...curves import bezier
from ...curves.cubics import cubics_for_files
from ...planar.chaining import chains_of_drawing
from ...planar.drawing import Drawing
from ..marks import BLACK, Area, Dots, Lines, Mark, Style, Words
from ..svg.colors import hex_color
from ..text import formatted_rows
from .letters import encoded, width_of

FONTS = {"Plain": "Helvetica", "Bold": "Helvetica-Bold"}
# Millimetres: a tenth of a dot at 2,400 to the inch.
_TOLERANCE = 1e-3


class Painter:
    """Paints marks. It keeps the `opacities` that they name, and whether any letter was `lost`."""

    def __init__(self) -> None:
        self.opacities: dict[tuple[float, float], str] = {}
        self.lost = False

    def paint(self, marks: Iterable[Mark], origin: Floats) -> str:
        """The operators, with this point of the sheet at the page's origin."""
        parts = []
        for mark in marks:
            match mark:
                case Lines():
                    parts += ["q", self._pen(mark.style, mark.width), *_lines(mark, origin), "Q"]
                case Area(drawing, color, rule, tolerance, style) if len(drawing):
                    fill = "f*" if rule == "evenodd" else "f"
                    parts += ["q", self._pen(style), _ink(color, "rg"), *_paths(drawing, origin, tolerance), fill, "Q"]
                case Dots(centres, radius, color, style) if len(centres):
                    rings = np.hstack([centres, np.tile([radius, radius, 0, 0, 2 * np.pi], (len(centres), 1))])
                    parts += ["q", self._pen(style), _ink(color, "rg"), _ink(str(style.get("stroke", BLACK)), "RG")]
                    parts += [*_paths(Drawing.from_arrays(arcs=rings), origin), "B" if "stroke" in style else "f", "Q"]
                case Words():
                    parts.append(self._words(mark, origin))
        return "\n".join(parts)

    def _pen(self, style: Style, width: float = 1.0) -> str:
        opacity = float(style.get("opacity", 1))
        stroke, fill = (opacity * float(style.get(f"{part}_opacity", 1)) for part in ("stroke", "fill"))
        transparency = (
            ""
            if stroke == fill == 1
            else f" /{self.opacities.setdefault((stroke, fill), f'O{len(self.opacities)}')} gs"
        )
        cap = ["butt", "round", "square"].index(str(style.get("stroke_linecap", "round")))
        dashes = " ".join(f"{float(dash):.4f}" for dash in str(style.get("stroke_dasharray", "")).split())
        return f"{float(style.get('stroke_width', width)):.4f} w {cap} J 1 j [{dashes}] 0 d{transparency}"

    def _words(self, mark: Words, origin: Floats) -> str:
        bold, (codes, whole) = mark.style.get("font_weight") == "bold", encoded(mark.text)
        self.lost |= not whole
        cos, sin = math.cos(math.radians(mark.degrees)), math.sin(math.radians(mark.degrees))
        back = width_of(mark.text, mark.size, bold) * {"start": 0, "middle": 0.5, "end": 1}[mark.anchor]
        x, y = mark.x - origin[0] - back * cos, mark.y - origin[1] - back * sin
        matrix = " ".join(f"{value:.5f}" for value in (cos, sin, -sin, cos, x, y))
        font = f"/{'Bold' if bold else 'Plain'} {mark.size:.4f} Tf"
        return f"BT {_ink(mark.color, 'rg')} {font} {matrix} Tm <{codes.hex()}> Tj ET"


def _lines(mark: Lines, origin: Floats) -> list[str]:
    drawing, by_color = mark.drawing, dict[str, list[str]]()
    dots = formatted_rows("%.4f %.4f m %.4f %.4f l", np.tile(drawing.points - origin, 2))
    indices = [*drawing.labels_of(drawing.joined()).tolist(), *drawing.point_labels.tolist()]
    for index, path in zip(indices, _paths(drawing, origin, mark.tolerance) + dots, strict=True):
        by_color.setdefault(mark.color or drawing.labels[index].color or BLACK, []).append(path + " S")
    return [line for color, paths in by_color.items() for line in (_ink(color, "RG"), *paths)]


def _paths(drawing: Drawing, origin: Floats, tolerance: float | None = None) -> list[str]:
    """The operators that lay out each path of `drawing.joined()`."""
    paths = drawing.joined()
    texts = [""] * len(paths)
    for chains in chains_of_drawing(drawing, paths):
        firsts = np.append(0, np.cumsum(chains.counts))
        moves = formatted_rows("%.4f %.4f m", bezier.project(chains.pieces[firsts[:-1], 0]) - origin)
        if chains.degree == 1:
            steps = formatted_rows("\n%.4f %.4f l", chains.points[:, 1] - origin)
        else:
            cubics, owners = cubics_for_files(chains.pieces, tolerance or _TOLERANCE)
            steps = formatted_rows("\n%.4f %.4f %.4f %.4f %.4f %.4f c", (cubics[:, 1:] - origin).reshape(-1, 6))
            firsts = np.searchsorted(owners, firsts)
        for k, path in enumerate(chains.ids.tolist()):
            texts[path] = moves[k] + "".join(steps[firsts[k] : firsts[k + 1]]) + " h" * bool(chains.closed[k])
    return texts


def _ink(color: str, operator: str) -> str:
    return " ".join([*(f"{part / 255:.4f}" for part in bytes.fromhex((hex_color(color) or BLACK)[1:7])), operator])
