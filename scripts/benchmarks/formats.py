"""Reading and writing files, against the libraries that only parse them."""

import io
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
import svgelements
from measuring import Ratio, seconds

from arabesque.geometry import read_drawing, write_drawing
from arabesque.geometry.formats.tables import read_pins

COUNT = 100_000


def svg_text(count: int) -> str:
    """Lines, circles, arcs and cubics in equal shares, each an element of its own, in transformed groups."""
    shapes = (
        '<line x1="{0}" y1="{1}" x2="{1}" y2="{2}"/><circle cx="{0}" cy="{2}" r="3.5"/>'
        '<path d="M{1} {2}a4 2 30 0 1 3 1"/><path d="M{2} {0}c1 2 3 2 4 0" style="stroke:#f00"/>\n'
    )
    rows = np.random.default_rng(0).uniform(0, 1000, (count // 100, 25, 3)).round(4).tolist()
    groups = (
        f'<g transform="rotate({k})">{"".join(shapes.format(*row) for row in group)}</g>'
        for k, group in enumerate(rows)
    )
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="1000" height="1000" stroke="#000">{"".join(groups)}</svg>'


def dxf_text(count: int) -> str:
    """Lines, arcs, ellipses, bulged polylines and splines in equal shares, as ezdxf writes them."""
    document = ezdxf.new(units=4)  # type: ignore[attr-defined]
    space = document.modelspace()
    for x, y in np.random.default_rng(0).uniform(0, 1000, (count // 5, 2)).tolist():
        space.add_line((x, y), (y, x))
        space.add_arc((x, y), 3, 10, 200)
        space.add_ellipse((y, x), (3, 1), 0.5)
        space.add_lwpolyline([(x + 1, y, 0.5), (x + 2, y + 1, 0)], "xyb")
        space.add_open_spline([(x, y + 1), (x + 1, y + 3), (x + 2, y), (x + 3, y + 3), (x + 4, y)])
    stream = io.StringIO()
    document.write(stream)
    return stream.getvalue()


def _reading(path: Path, text: Callable[[int], str], library: str, parse: Callable[[Path], Any]) -> Iterator[Ratio]:
    name = path.suffix[1:].upper()
    path.write_text(text(COUNT // 10), "utf-8")
    tenth = seconds(lambda: read_drawing(path), 3)
    path.write_text(text(COUNT), "utf-8")
    ours = seconds(lambda: read_drawing(path), 2)
    yield Ratio(f"Read {COUNT:,} {name} elements", ours, f"{library} alone", seconds(lambda: parse(path), 1), 1.5)
    yield Ratio(f"Read {COUNT:,} {name} elements", ours, "a tenth of them", tenth, 13)


def run() -> Iterator[Ratio]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield from _reading(folder / "in.svg", svg_text, "svgelements", svgelements.SVG.parse)
        yield from _reading(folder / "in.dxf", dxf_text, "ezdxf", ezdxf.readfile)  # type: ignore[attr-defined]
        drawing, peer = read_drawing(folder / "in.svg"), seconds(lambda: dxf_text(COUNT), 1)
        ours = seconds(lambda: write_drawing(folder / "out.dxf", drawing), 2)
        yield Ratio(f"Write {COUNT:,} DXF entities", ours, "ezdxf", peer)
        pins = folder / "pins.csv"
        np.savetxt(pins, np.random.default_rng(0).normal(size=(COUNT, 2)), "%.6f", ",", header="x,y", comments="")
        floor = seconds(lambda: np.genfromtxt(pins, delimiter=",", names=True), 3)
        yield Ratio(f"Read {COUNT:,} pins", seconds(lambda: read_pins(pins), 3), "numpy.genfromtxt", floor)
