"""Measure the curves in an SVG or DXF file.

Sizes are in millimetres, of the centre lines as drawn: overlaps count each time.
"""

import argparse
import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...geometry.base.errors import GeometryError
from ...geometry.base.notes import note
from ...geometry.formats import counted, read_drawing
from ...geometry.planar.drawing import Drawing
from ...geometry.planar.regions.region import Region
from ..inputs import add_units

_COUNTS = ("segments", "arcs", "cubics", "splines")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", type=Path, metavar="FILE", help="SVG or DXF file to read")
    parser.add_argument("--json", action="store_true", help="Print the facts as JSON")
    add_units(parser)


def run(arguments: argparse.Namespace) -> None:
    facts = _facts(arguments.input)
    print(json.dumps(facts) if arguments.json else _summary(facts))


def _facts(path: Path) -> dict[str, Any]:
    drawing = read_drawing(path)
    low, high = (replace(drawing, points=drawing.points[:0]) if len(drawing) else drawing).bounds()
    paths = drawing.joined()
    labels = [drawing.labels[k] for k in {*drawing.element_labels.tolist(), *drawing.point_labels.tolist()}]
    return {
        "width": float(high[0] - low[0]),
        "height": float(high[1] - low[1]),
        "length": drawing.length(),
        "area": _area(drawing),
        "unit": "mm",
        "min": low.tolist(),
        "max": high.tolist(),
        "paths": len(paths),
        "closed_paths": int(paths.closed.sum()),
        **dict(zip(_COUNTS, drawing.counts, strict=True)),
        "points": len(drawing.points),
        "layers": sorted({label.layer for label in labels} - {""}),
        "colors": sorted({label.color for label in labels} - {""}),
        "skipped": dict(drawing.skipped),
    }


def _area(drawing: Drawing) -> float | None:
    """The area that the drawing fills; None, with a note, if it cannot be measured."""
    try:
        return Region.from_drawing(drawing).area()
    except GeometryError as error:
        note(f"The area is not measured. {error}")
        return None


def _summary(facts: dict[str, Any]) -> str:
    rows = {
        "Size": f"{facts['width']:.7g} x {facts['height']:.7g} mm",
        "Length": f"{facts['length']:.7g} mm",
        "Area": f"{facts['area']:.7g} mm2" if facts["area"] else "",
        "Paths": f"{facts['paths']:,} ({facts['closed_paths']:,} closed)",
        "Elements": counted({kind: facts[kind] for kind in (*_COUNTS, "points") if facts[kind]}) or "none",
        "Layers": ", ".join(map(repr, facts["layers"])),
        "Colours": ", ".join(facts["colors"]),
        "Left out": counted(facts["skipped"]),
    }
    return "\n".join(f"{name:9}{text}" for name, text in rows.items() if text)
