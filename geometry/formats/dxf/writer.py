"""DXF (R2010) in millimetres, with every curve exact.

ezdxf writes the header, the tables and the objects that CAD programs insist on. The entities, which it would
write some twenty times slower, are put in as text.
"""

import io
import json
import re
from collections.abc import Iterator
from typing import Any

import ezdxf
import numpy as np
from ezdxf.colors import DXF_DEFAULT_COLORS

from ...base.arrays import Floats
from ...curves import arcs as elliptic
from ...curves.bspline import chain_knots
from ...planar.chaining import chained, merged_arcs, runs_of_a_kind
from ...planar.drawing import Drawing, Label
from ..text import formatted_blocks, formatted_rows, one_line
from .document import APPLICATION

_Entity = tuple[str, int, str]
"""An entity's type, the index of its label, and its own tags."""

_CIRCLE = "100\nAcDbCircle\n10\n%r\n20\n%r\n30\n0.0\n40\n%r\n"
_ARC = _CIRCLE + "100\nAcDbArc\n50\n%r\n51\n%r\n"
_UP = "210\n0.0\n220\n0.0\n230\n1.0\n"
_ELLIPSE = "100\nAcDbEllipse\n10\n%r\n20\n%r\n30\n0.0\n11\n%r\n21\n%r\n31\n0.0\n" + _UP + "40\n%r\n41\n%r\n42\n%r\n"
_POINT = "10\n%r\n20\n%r\n30\n0.0\n"
_RATIONAL, _PLANAR = 4, 8


def dxf_text(drawing: Drawing) -> str:
    """The file's text."""
    drawing = merged_arcs(chained(drawing))
    entities = [*_polylines(drawing), *_conics(drawing), *_splines(drawing)]
    dots = formatted_rows("100\nAcDbPoint\n" + _POINT, drawing.points)
    entities += [("POINT", label, tags) for label, tags in zip(drawing.point_labels.tolist(), dots, strict=True)]
    document = ezdxf.new("R2010", units=4)  # type: ignore[attr-defined]
    labels = _label_tags(document, drawing.labels)
    _frame_view(document, *drawing.bounds())
    owner, first = document.modelspace().layout_key, int(document.entitydb.next_handle(), 16)
    document.entitydb.handles.reset(f"{first + len(entities):X}")
    body = "".join(
        f"0\n{kind}\n5\n{handle:X}\n330\n{owner}\n100\nAcDbEntity\n{labels[label]}{tags}"
        for handle, (kind, label, tags) in enumerate(entities, first)
    )
    before, mark, after = _undated_text(document).partition("SECTION\n  2\nENTITIES\n")
    return before + mark + body + after


def _undated_text(document: Any) -> str:
    """Without the time and random identifiers, so that the same drawing gives the same file."""
    stream = io.StringIO()
    document.write(stream)
    text = re.sub(r"  9\n\$(TDU?CREATE|TDU?UPDATE|FINGERPRINTGUID|VERSIONGUID)\n.*\n.*\n", "", stream.getvalue())
    return re.sub(r"(\n  1\n[\w.]+) @ \d{4}-\d\d-\d\dT.*", r"\1", text)


def _frame_view(document: Any, low: Floats, high: Floats) -> None:
    space = document.modelspace()
    space.dxf.extmin, space.dxf.extmax = (*low.tolist(), 0.0), (*high.tolist(), 0.0)
    document.header["$EXTMIN"], document.header["$EXTMAX"] = space.dxf.extmin, space.dxf.extmax
    document.set_modelspace_vport(1.1 * float((high - low).max()) or 1.0, ((low + high) / 2).tolist())


def _label_tags(document: Any, labels: tuple[Label, ...]) -> list[str]:
    """The tags that give an entity each label. The layers are added to the document."""
    names, taken = {"": "0"}, {"0", "defpoints"}
    for full in dict.fromkeys(label.layer for label in labels if label.layer):
        stem = short = re.sub(r'[<>/\\":;?*|=`,^]', "_", one_line(full))[:200].strip() or "_"
        while short.lower() in taken:
            short = f"{stem}_{len(taken) + len(short) - len(stem)}"
        taken.add(short.lower())
        layer, names[full] = document.layers.add(short), short
        if short != full:
            if APPLICATION not in document.appids:
                document.appids.add(APPLICATION)
            text = (
                json.dumps([short, full[:1000]], separators=(",", ":")).replace(" ", r"\u0020").replace("^", r"\u005e")
            )
            layer.set_xdata(APPLICATION, [(1000, text[k : k + 250]) for k in range(0, len(text), 250)])
    return [f"8\n{names[label.layer]}\n{_color_tags(label.color)}" for label in labels]


def _color_tags(color: str) -> str:
    """The true colour, and the nearest numbered one for programs that know no other."""
    if not re.fullmatch("#[0-9a-fA-F]{6}", color):
        return ""
    value = int(color[1:], 16)
    channels = (np.array([value, *DXF_DEFAULT_COLORS[1:]])[:, None] >> np.array([16, 8, 0])) & 255
    nearest = 1 + np.square(channels[1:] - channels[0]).sum(axis=1).argmin() if value else 7
    return f"62\n{nearest}\n420\n{value}\n"


def _polylines(drawing: Drawing) -> Iterator[_Entity]:
    line = "100\nAcDbLine\n" + _POINT + "11\n%r\n21\n%r\n31\n0.0\n"
    for points, label, closed in runs_of_a_kind(drawing, 0):
        if len(points) == 2:
            yield "LINE", label, line % tuple(points.ravel().tolist())
        else:
            vertices = "".join(formatted_blocks("10\n%r\n20\n%r\n", points[: len(points) - closed]))
            yield "LWPOLYLINE", label, f"100\nAcDbPolyline\n90\n{len(points) - closed}\n70\n{closed:d}\n{vertices}"


def _conics(drawing: Drawing) -> Iterator[_Entity]:
    arcs = elliptic.rounded_to_circles(elliptic.transform(drawing.arcs, np.eye(3)), 1e-11)
    # DXF's arcs all run counter-clockwise.
    arcs = np.where(arcs[:, 6:] < 0, elliptic.reverse(arcs), arcs)
    labels = drawing.element_labels[len(drawing.segments) :][: len(arcs)]
    x, y, a, b, rotation, start, sweep = arcs.T
    whole, start = elliptic.is_whole(arcs), start % elliptic.TAU
    angles = np.where(whole, 0, start), np.where(whole, elliptic.TAU, (start + sweep) % elliptic.TAU)
    ratio = np.maximum(b / np.maximum(a, 1e-300), 1e-10)
    # Equal angles would read as a whole ellipse.
    drawn = (a > 0) & (angles[0] != angles[1])
    for kind, chosen, pattern, columns in (
        ("CIRCLE", (a == b) & whole, _CIRCLE, [x, y, a]),
        ("ARC", (a == b) & ~whole, _ARC, [x, y, a, *np.degrees(angles)]),
        ("ELLIPSE", a != b, _ELLIPSE, [x, y, a * np.cos(rotation), a * np.sin(rotation), ratio, *angles]),
    ):
        texts = formatted_rows(pattern, np.column_stack(columns)[chosen & drawn])
        yield from ((kind, label, tags) for label, tags in zip(labels[chosen & drawn].tolist(), texts, strict=True))


def _splines(drawing: Drawing) -> Iterator[_Entity]:
    for points, label, _ in runs_of_a_kind(drawing, 2):
        knots = chain_knots(np.arange(len(points) // 3 + 1.0), 3)
        yield "SPLINE", label, _spline_tags(points, 3, knots, np.ones(0))
    for curve, label in zip(drawing.curves, drawing.element_labels[sum(drawing.counts[:3]) :].tolist(), strict=True):
        # Many programs misread a spline that does not start and end at its end points.
        if (curve.knots[0], curve.knots[-1]) != curve.domain:
            curve = curve.clamped()
        weights = curve.weights if np.ptp(curve.weights) else np.ones(0)
        yield "SPLINE", label, _spline_tags(curve.points, curve.degree, curve.knots, weights)


def _spline_tags(points: Floats, degree: int, knots: Floats, weights: Floats) -> str:
    # A closed spline is not flagged so: some programs would then wrap its points and ignore its knots.
    flags = _PLANAR + _RATIONAL * bool(len(weights))
    head = f"100\nAcDbSpline\n{_UP}70\n{flags}\n71\n{degree}\n72\n{len(knots)}\n73\n{len(points)}\n74\n0\n"
    lists = ("40\n%r\n", knots), ("41\n%r\n", weights), (_POINT, points)
    return head + "".join(text for pattern, rows in lists for text in formatted_blocks(pattern, rows))
