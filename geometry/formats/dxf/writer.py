"""DXF in millimetres, in each of `DXF_FORMS`.

ezdxf writes the header, the tables and the objects that CAD programs insist on. The entities, which it would
write some twenty times slower, are put in as text.
"""

import io
import json
import re
from typing import Any

import ezdxf
import numpy as np
from ezdxf.colors import DXF_DEFAULT_COLORS

from ...base.arrays import Floats
from ...planar.chaining import chained, merged_arcs
from ...planar.drawing import Drawing, Label
from ...planar.simpler import as_lines_and_arcs, with_cubics_at_most
from ..text import one_line
from .contours import Contours
from .document import APPLICATION

# What a layer's name must not hold, and how long it may be before a number is added; in R2010, and in R12.
_NAMES = {False: (r'[<>/\\":;?*|=`,^]', 200), True: (r"[^A-Za-z0-9$_-]", 24)}
# The value of $INSUNITS for millimetres.
_MILLIMETRES = 4
# The group code of a string in extended data, and a length within its limit of 255.
_XDATA_STRING, _XDATA_LENGTH = 1000, 250


def dxf_text(drawing: Drawing, form: str = "standard", tolerance: float | None = None) -> str:
    """The file's text. By default cubics keep to a millionth of the size, and arcs to 1e-4 of it and to 0.01 mm."""
    (low, high), drawing = drawing.bounds(), merged_arcs(chained(drawing))
    size = float(np.linalg.norm(high - low)) or 1.0
    if form == "standard":
        drawing = with_cubics_at_most(drawing, tolerance or 1e-6 * size)
    elif form != "exact":
        drawing = as_lines_and_arcs(drawing, tolerance or min(0.01, 1e-4 * size))
    version, units = ("R12", 0) if form == "r12" else ("R2010", _MILLIMETRES)
    document = ezdxf.new(version, units=units)  # type: ignore[attr-defined]
    labels = _label_tags(document, drawing.labels, form == "r12")
    _frame_view(document, low, high)
    if form == "r12":
        document.header["$HANDLING"] = 0
        body = "".join(f"0\n{kind}\n{labels[label]}{tags}" for kind, label, tags in Contours(drawing).old_entities())
        # R12 has no unit. Newer programs read this all the same, and older ones pass over it.
        text = _undated_text(document).replace("  0\nENDSEC\n", "  9\n$INSUNITS\n 70\n4\n  0\nENDSEC\n", 1)
    else:
        entities = Contours(drawing).entities(circles=form != "cutter")
        owner, first = document.modelspace().layout_key, int(document.entitydb.next_handle(), 16)
        document.entitydb.handles.reset(f"{first + len(entities):X}")
        body = "".join(
            f"0\n{kind}\n5\n{handle:X}\n330\n{owner}\n100\nAcDbEntity\n{labels[label]}{tags}"
            for handle, (kind, label, tags) in enumerate(entities, first)
        )
        text = _undated_text(document)
    before, mark, after = text.partition("SECTION\n  2\nENTITIES\n")
    return before + mark + body + after


def _undated_text(document: Any) -> str:
    """Without the time and random identifiers, so that the same drawing gives the same file."""
    stream = io.StringIO()
    document.write(stream)
    text = re.sub(r"  9\n\$(TDU?CREATE|TDU?UPDATE|FINGERPRINTGUID|VERSIONGUID)\n.*\n.*\n", "", stream.getvalue())
    return re.sub(r"(\n(?:  1|1000)\n[\w.]+) @ \d{4}-\d\d-\d\dT.*", r"\1", text)


def _frame_view(document: Any, low: Floats, high: Floats) -> None:
    space = document.modelspace()
    space.dxf.extmin, space.dxf.extmax = (*low.tolist(), 0.0), (*high.tolist(), 0.0)
    document.header["$EXTMIN"], document.header["$EXTMAX"] = space.dxf.extmin, space.dxf.extmax
    document.set_modelspace_vport(1.1 * float((high - low).max()) or 1.0, ((low + high) / 2).tolist())


def _label_tags(document: Any, labels: tuple[Label, ...], old: bool) -> list[str]:
    """The tags that give an entity each label. The layers are added to the document."""
    names, taken, (forbidden, longest) = {"": "0"}, {"0", "defpoints"}, _NAMES[old]
    for full in dict.fromkeys(label.layer for label in labels if label.layer):
        stem = short = re.sub(forbidden, "_", one_line(full))[:longest].strip() or "_"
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
            tags = [(_XDATA_STRING, text[k : k + _XDATA_LENGTH]) for k in range(0, len(text), _XDATA_LENGTH)]
            layer.set_xdata(APPLICATION, tags)
    return [f"8\n{names[label.layer]}\n{_color_tags(label.color, old)}" for label in labels]


def _color_tags(color: str, old: bool) -> str:
    """The true colour, and the nearest numbered one for programs that know no other."""
    if not re.fullmatch("#[0-9a-fA-F]{6}", color):
        return ""
    value = int(color[1:], 16)
    channels = (np.array([value, *DXF_DEFAULT_COLORS[1:]])[:, None] >> np.array([16, 8, 0])) & 255
    nearest = 1 + np.square(channels[1:] - channels[0]).sum(axis=1).argmin() if value else 7
    return f"62\n{nearest}\n" + ("" if old else f"420\n{value}\n")
