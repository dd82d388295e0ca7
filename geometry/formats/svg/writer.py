"""SVG at true size. One user unit is a millimetre, and the drawing's point (x, y) is the file's (x, −y).

`svg_text` writes a plain drawing. An annotated one is put together on a `Sheet`:

    sheet = Sheet.around(design, margin=10)
    sheet.stroke(design, color="#999999")
    sheet.fill(outline, "#c0392b")
    sheet.text((0, -5), "A & B", size=4, anchor="middle")
    write_sheet(path, sheet)
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import numpy as np

from ...base.arrays import Floats, Ints, finite_array, to_complex, to_points
from ...curves import arcs as elliptic
from ...curves import bezier
from ...curves.arcs import ROTATION, SWEEP, A, B
from ...curves.cubics import cubics_for_files
from ...curves.sampling import chord_distances
from ...planar.chaining import chained
from ...planar.drawing import Drawing, Label
from ..marks import BLACK, Area, Dots, Lines, Mark, Markup, Words
from ..text import escaped, formatted_rows

INKSCAPE = "http://www.inkscape.org/namespaces/inkscape"


def svg_text(drawing: Drawing, tolerance: float | None = None) -> str:
    """The text of a drawing's `plain_sheet`."""
    return plain_sheet(drawing, tolerance).svg()


def plain_sheet(drawing: Drawing, tolerance: float | None = None) -> "Sheet":
    """The drawing as thin strokes on a page that just holds it, with its layers and colours."""
    low, high = drawing.bounds()
    size = float(np.linalg.norm(high - low))
    # A quarter of a millimetre, unless that would blot an icon or vanish in a garden plan.
    width = float(f"{min(max(0.25, size / 2000), size / 400) or 0.25:.2g}")
    sheet = Sheet(low - width, high + width)
    sheet.stroke(chained(drawing), width=width, tolerance=tolerance, layers=True)
    return sheet


def path_data(drawing: Drawing, tolerance: float | None = None) -> list[str]:
    """The `d` attribute of each path of `drawing.joined()`. Splines keep within `tolerance` (1e-6 of the size)."""
    paths, size = drawing.joined(), drawing.size()
    flipped = np.zeros(len(drawing), bool)
    flipped[paths.elements] = paths.flipped
    flips = np.split(flipped, np.cumsum(drawing.counts)[:3])
    segments = drawing.segments.reshape(-1, 2, 2)
    segments = np.where(flips[0][:, None, None], segments[:, ::-1], segments)
    arcs = np.where(flips[1][:, None], elliptic.reverse(drawing.arcs), drawing.arcs)
    cubics = np.where(flips[2][:, None, None], drawing.cubics[:, ::-1], drawing.cubics)
    curves = [c.pieces[::-1, ::-1] if flip else c.pieces for c, flip in zip(drawing.curves, flips[3], strict=True)]
    pen = _Pen(size)
    commands = [*pen.lines(segments[:, 1]), *pen.arcs(arcs), *pen.cubics(cubics)]
    commands += pen.splines(curves, tolerance or 1e-6 * size or 1e-6)
    starts = [segments[:, 0], to_points(elliptic.ends(arcs)[0]), cubics[:, 0]]
    starts += [bezier.project(pieces[:1, 0]) for pieces in curves]
    moves = pen.moves(np.concatenate(starts)[paths.elements[paths.offsets[:-1]]])
    ordered = [commands[element] for element in paths.elements.tolist()]
    return [
        move + "".join(ordered[first:last]) + " Z" * closed
        for move, (first, last), closed in zip(
            moves, pairwise(paths.offsets.tolist()), paths.closed.tolist(), strict=True
        )
    ]


class Sheet:
    """A page between two corners, in millimetres with y up. What is added later lies on top."""

    def __init__(self, low: Any, high: Any, title: str = "", background: str | None = None) -> None:
        self.low, self.high = finite_array([low, high], "The sheet's corners", (2, 2))
        self.title, self.background = title, background
        self.marks: list[Mark] = []

    @classmethod
    def around(cls, drawing: Drawing, margin: float, title: str = "", background: str | None = None) -> "Sheet":
        """A page that holds the drawing with a margin."""
        low, high = drawing.bounds()
        return cls(low - margin, high + margin, title, background)

    @contextmanager
    def layer(self, name: str) -> Iterator[None]:
        """Put what is added inside the `with` block on a layer; an empty name makes none."""
        if name:
            self.marks.append(Markup(_layer_tag(name)))
        yield
        if name:
            self.marks.append(Markup("</g>"))

    def stroke(
        self,
        drawing: Drawing,
        color: str | None = None,
        width: float = 0.25,
        tolerance: float | None = None,
        layers: bool = False,
        **style: Any,
    ) -> None:
        """Draw the paths, and the points as dots, in `color` or else in their own, and on their `layers` if asked.

        `style` holds further attributes, with "_" for "-": `stroke_dasharray="2 1"`, `opacity=0.5`.
        """
        self.marks.append(Lines(drawing, color, width, tolerance, layers, style))

    def fill(
        self, drawing: Drawing, color: str = BLACK, rule: str = "nonzero", tolerance: float | None = None, **style: Any
    ) -> None:
        """Fill all the paths as one region. With the `rule` "evenodd", a path inside another is a hole."""
        self.marks.append(Area(drawing, color, rule, tolerance, style))

    def dots(self, centres: Any, radius: float, color: str = BLACK, **style: Any) -> None:
        """Filled circles at (n, 2) centres."""
        self.marks.append(Dots(finite_array(centres, "Centres", (None, 2)), radius, color, style))

    def text(
        self,
        at: Any,
        text: str,
        size: float = 4.0,
        color: str = BLACK,
        anchor: str = "start",
        degrees: float = 0.0,
        **style: Any,
    ) -> None:
        """One line, `size` high, whose baseline has its "start", "middle" or "end" `at` a point, and turns about it."""
        x, y = finite_array(at, "The text's place", (2,)).tolist()
        self.marks.append(Words(x, y, text, size, color, anchor, degrees, style))

    def elements(self) -> list[str]:
        """The markup of all that is on the sheet."""
        parts = [f"<title>{escaped(self.title)}</title>"] if self.title else []
        if self.background:
            page = dict(zip(("x", "y", "width", "height"), self._box(), strict=True))
            parts.append(f"<rect{_attributes(**page, fill=self.background)}/>")
        return parts + [line for mark in self.marks for line in _markup(mark)]

    def svg(self) -> str:
        """The file's text."""
        x, y, width, height = (f"{value:.12g}" for value in self._box())
        head = (
            '<?xml version="1.0" encoding="UTF-8"?>\n'
            f'<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="{INKSCAPE}" version="1.1"'
            f' width="{width}mm" height="{height}mm" viewBox="{x} {y} {width} {height}">'
        )
        return "\n".join([head, *self.elements(), "</svg>\n"])

    def _box(self) -> list[float]:
        return [float(self.low[0]), 0.0 - float(self.high[1]), *(self.high - self.low).tolist()]


def _markup(mark: Mark) -> list[str]:
    match mark:
        case Lines():
            return _strokes(mark)
        case Area(drawing, color, rule, tolerance, style):
            data = " ".join(path_data(drawing, tolerance))
            return [f"<path{_attributes(fill=color, fill_rule=rule, **style, d=data)}/>"]
        case Dots(centres, radius, color, style):
            circles = formatted_rows(f'<circle cx="%.12g" cy="%.12g" r="{radius:.12g}"/>', centres * [1, -1] + 0.0)
            return [f"<g{_attributes(fill=color, **style)}>", *circles, "</g>"]
        case Words(x, y, text, size, color, anchor, degrees, style):
            style = {"font_family": "sans-serif", "font_size": size, "fill": color, "text_anchor": anchor, **style}
            turn = {"transform": f"rotate({-degrees:g} {x:.12g} {-y:.12g})"} if degrees else {}
            return [f"<text{_attributes(x=x, y=0.0 - y, **style, **turn)}>{escaped(text)}</text>"]
    return [mark.text]


def _strokes(mark: Lines) -> list[str]:
    drawing, color = mark.drawing, mark.color
    dots = [move + " h0" for move in _Pen(drawing.size()).moves(drawing.points)] if len(drawing.points) else []
    indices = [*drawing.labels_of(drawing.joined()).tolist(), *drawing.point_labels.tolist()]
    tree: dict[str, dict[str, list[str]]] = {}
    for index, data in zip(indices, path_data(drawing, mark.tolerance) + dots, strict=True):
        label: Label = drawing.labels[index]
        tree.setdefault(label.layer if mark.layers else "", {}).setdefault(color or label.color, []).append(data)
    style = {"fill": "none", "stroke_width": mark.width, "stroke_linecap": "round", "stroke_linejoin": "round"}
    parts: list[str] = []
    for name, by_color in tree.items():
        parts += [_layer_tag(name)] * bool(name)
        for ink, members in by_color.items():
            # Plain black reads back as no colour, so a black that is a label says so.
            noted = {"data_color": BLACK} if ink == BLACK and not color else {}
            parts.append(f"<g{_attributes(stroke=ink or BLACK, **noted, **{**style, **mark.style})}>")
            parts += [*(f'<path d="{data}"/>' for data in members), "</g>"]
        parts += ["</g>"] * bool(name)
    return parts


def _layer_tag(name: str) -> str:
    return f'<g inkscape:groupmode="layer" inkscape:label="{escaped(name)}">'


def _attributes(**values: Any) -> str:
    texts = {name: f"{value:.12g}" if isinstance(value, float) else str(value) for name, value in values.items()}
    return "".join(f' {name.replace("_", "-")}="{escaped(text)}"' for name, text in texts.items())


class _Pen:
    """Path commands, one string per element, with fourteen digits of the drawing's size."""

    def __init__(self, size: float) -> None:
        self._decimals = 14 - int(np.ceil(np.log10(max(size, 1e-100) if size else 1)))

    def moves(self, points: Floats) -> list[str]:
        return formatted_rows("M%r %r", self._placed(points))

    def lines(self, ends: Floats) -> list[str]:
        return formatted_rows(" L%r %r", self._placed(ends))

    def cubics(self, cubics: Floats) -> list[str]:
        return formatted_rows(" C%r %r %r %r %r %r", self._placed(cubics[:, 1:]))

    def arcs(self, arcs: Floats) -> list[str]:
        # SVG gives an arc by its ends, which fix the centre badly near half a turn and not at all at a whole one.
        sweeps = np.abs(arcs[:, SWEEP])
        parts, owners = elliptic.divide(arcs, 1 + (sweeps > 0.75 * np.pi) + 2 * (sweeps > 1.5 * np.pi))
        shapes = np.column_stack([np.abs(parts[:, [A, B]]), 0.0 - np.degrees(parts[:, ROTATION]).round(13)])
        clockwise = parts[:, SWEEP] * parts[:, A] * parts[:, B] < 0
        rows = np.column_stack([shapes, clockwise, self._placed(to_points(elliptic.ends(parts)[1]))])
        return _gathered(formatted_rows(" A%.15g %.15g %.16g 0 %d %r %r", rows), owners, len(arcs))

    def splines(self, curves: list[Floats], tolerance: float) -> list[str]:
        """For curves given as homogeneous pieces; all of one degree are fitted together."""
        commands = [""] * len(curves)
        for order in {pieces.shape[1] for pieces in curves}:
            chosen = [k for k, pieces in enumerate(curves) if pieces.shape[1] == order]
            owners = np.repeat(chosen, [len(curves[k]) for k in chosen])
            texts = self._pieces(np.concatenate([curves[k] for k in chosen]), tolerance)
            commands = [a + b for a, b in zip(commands, _gathered(texts, owners, len(curves)), strict=True)]
        return commands

    def _pieces(self, pieces: Floats, tolerance: float) -> list[str]:
        points, commands = bezier.project(pieces), np.empty(len(pieces), object)
        chords = np.abs(to_complex(points[:, -1] - points[:, 0]))
        straight = chord_distances(points, points[:, :1], points[:, -1:]).max(axis=1) <= 1e-12 * chords
        commands[straight] = self.lines(points[straight, -1])
        free = ~straight
        if pieces.shape[1] == 3:
            arcs, are_arcs = elliptic.from_conics(points, pieces[..., -1])
            commands[free & are_arcs] = self.arcs(arcs[free & are_arcs])
            free &= ~are_arcs
        cubics, owners = cubics_for_files(pieces[free], tolerance)
        commands[free] = _gathered(self.cubics(cubics), owners, int(free.sum()))
        return list(commands)

    def _placed(self, points: Floats) -> Floats:
        rounded = np.round(points * [1, -1], self._decimals) + 0.0
        return rounded.reshape(len(points), int(np.prod(points.shape[1:])))


def _gathered(texts: list[str], owners: Ints, count: int) -> list[str]:
    """The texts of each owner joined; `owners` is sorted."""
    return ["".join(texts[a:b]) for a, b in pairwise(np.searchsorted(owners, np.arange(count + 1)).tolist())]
