"""Faces, strokes and fretwork, against shapely and Open CASCADE, and as they grow."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import shapely
from measuring import Ratio, peak_megabytes, seconds
from OCP.BOPAlgo import BOPAlgo_Splitter
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeFace
from OCP.gp import gp_Ax2, gp_Circ, gp_Dir, gp_Pln, gp_Pnt

from arabesque.geometry import Drawing, FretworkParameters, faces, fretwork, stroked
from arabesque.geometry.ornaments.fretwork.cuts import cuts_of
from arabesque.geometry.ornaments.scroll.design import Scroll
from arabesque.geometry.ornaments.scroll.presets import preset_circles
from arabesque.geometry.parameters.scroll import STYLES


def diagonals(corners: int) -> tuple[Drawing, np.ndarray]:
    """Every chord of a regular polygon, as ours and as shapely's."""
    points = np.exp(2j * np.pi * np.arange(corners) / corners)
    a, b = (points[k] for k in np.triu_indices(corners, 1))
    rows = np.column_stack([a.real, a.imag, b.real, b.imag])
    return Drawing.from_arrays(rows), shapely.linestrings(rows.reshape(-1, 2, 2))


def compass(corners: int) -> Drawing:
    """Every circle about one corner of a regular polygon and through another."""
    points = np.exp(2j * np.pi * np.arange(corners) / corners)
    radii = np.abs(points[1 : corners // 2 + 1] - 1)
    return Drawing.from_arrays(arcs=[(z.real, z.imag, r, r, 0, 0, 2 * np.pi) for z in points for r in radii])


def split_by_open_cascade(circles: Drawing) -> None:
    splitter = BOPAlgo_Splitter()
    splitter.AddArgument(BRepBuilderAPI_MakeFace(gp_Pln(), -9, 9, -9, 9).Face())
    for x, y, radius in circles.arcs[:, :3].tolist():
        splitter.AddTool(BRepBuilderAPI_MakeEdge(gp_Circ(gp_Ax2(gp_Pnt(x, y, 0), gp_Dir(0, 0, 1)), radius)).Edge())
    splitter.Perform()


def trellis(count: int) -> None:
    """The cuts, with a kerf and the search for thin webs, of a slanted grid with so many cells each way."""
    x, full = 10.0 * np.arange(count + 1), np.full(count + 1, 10.0 * count)
    rows = np.vstack([np.column_stack([x, 0 * x, x, full]), np.column_stack([0 * x, x, full, x])])
    lines = Drawing.from_arrays(rows).transformed([[0.6, -0.8, 0], [0.8, 0.6, 0], [0, 0, 1]])
    made = fretwork(lines, FretworkParameters(2, kerf=0.2))
    assert made.opening_count == count**2 and not made.warnings() and cuts_of(made)


def border(repeats: int) -> Callable[[], object]:
    scroll = Scroll.through(preset_circles("running_border", repeats), STYLES["running_border"])
    scroll.drawing()
    return partial(scroll.outlines, 0.01)


def _growth(what: str, large: Callable[[], object], against: str, small: Callable[[], object]) -> Iterator[Ratio]:
    yield Ratio(what, seconds(large, 2), against, seconds(small, 3), 14)
    yield Ratio("Its peak memory", peak_megabytes(large), against, peak_megabytes(small), 12, "MB")


def run() -> Iterator[Ratio]:
    ours, theirs = diagonals(32)
    assert len(faces(ours, 1e-9)) == 33_856
    peer = seconds(lambda: shapely.polygonize([shapely.union_all(theirs)]), 3)
    yield Ratio("33,856 faces of a 32-gon's diagonals", seconds(lambda: faces(ours, 1e-9)), "shapely", peer, 1)

    ours, theirs = diagonals(21)
    ways = (
        lambda: shapely.union_all(shapely.buffer(theirs, 0.002)),
        lambda: shapely.multilinestrings(theirs).buffer(0.002),
    )
    peer = min(seconds(way, 2) for way in ways)
    yield Ratio("A 21-gon's diagonals, stroked", seconds(lambda: stroked(ours, 0.004)), "shapely", peer, 1)

    circles = compass(11)
    assert len(faces(circles, 1e-9)) == 1_893
    peer = seconds(lambda: split_by_open_cascade(circles), 2)
    yield Ratio(
        "1,893 faces among 55 circles", seconds(lambda: faces(circles, 1e-9)), "Open CASCADE's splitter", peer, 0.25
    )

    yield from _growth("Cuts with 99,856 openings", partial(trellis, 316), "10,000 openings", partial(trellis, 100))
    yield from _growth("The outline of a border of 1,000 repeats", border(1000), "100 repeats", border(100))
