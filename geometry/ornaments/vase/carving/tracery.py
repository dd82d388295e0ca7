"""A band's lines as they lie on the vase: curves to keep, or a quick sketch of what will be cut."""

import numpy as np

from ....base.arrays import Floats, Ints
from ....base.limits import MAX_OUTLINE_POINTS, check_limit
from ....curves import bezier, maps
from ....curves.chains import Chains
from ....planar.copies import copied, joined_up
from ....planar.drawing import Drawing
from ....planar.regions.loops import Loops
from ....planar.regions.region import Region
from ....planar.regions.tracing import paths_of
from ....planar.tolerance import DRAWN, Tolerance
from .layout import FEWER, Layout

# A sketch skips cells to stay within about this many chords.
_MOST_SKETCHED = 30_000


def curves_of(layout: Layout, tolerance: float) -> tuple[Floats, Ints, Floats]:
    """Polylines within about `tolerance`: their sides in space, (n, 2, 3), how many each has, and which are closed."""
    tile = Drawing.combined([layout.areas, layout.lines])
    tolerance = min(tolerance, layout.pitch / 200)
    precision = Tolerance.within(DRAWN, np.array([[0, 0], [layout.pitch, 0]]))
    drawing = joined_up(copied(tile, maps.of(1, 0, layout.cells())), precision)
    (left, _), (right, _) = drawing.bounds()
    window = Region.box(left - 1, right + 1, *layout.window)
    runs = window.clip_runs(paths_of(drawing, drawing.joined(), tolerance / 4)[0])
    edges = runs.edges
    counts = np.ceil(np.maximum(np.sqrt(np.abs(edges.bulges) / tolerance), 48 * edges.lengths / layout.girth))
    for _ in range(8):
        check_limit(counts.sum(), MAX_OUTLINE_POINTS, "points along the curves", f"use a simpler tile; or {FEWER}")
        edges, sources = runs.edges.divided(counts.astype(np.int64).clip(1))
        runs = Loops.by_owner(edges, runs.owners[sources])
        ends = layout.chart.in_space(np.column_stack([edges.starts, edges.ends, edges.middles]) / layout.girth)
        counts = np.ceil(np.sqrt(np.linalg.norm(ends[:, :2].mean(axis=1) - ends[:, 2], axis=1) / tolerance))
        if counts.max(initial=0) <= 1:
            break
    gaps = np.linalg.norm(ends[runs.offsets[:-1], 0] - ends[runs.offsets[1:] - 1, 1], axis=1)
    return ends[:, :2], np.diff(runs.offsets), gaps < tolerance / 10


def as_chains(bands: list[tuple[Floats, Ints, Floats]]) -> Chains:
    """The curves of several bands together."""
    sides, counts, closed = (np.concatenate(column) for column in zip(*bands, strict=True))
    return Chains(bezier.homogeneous(sides), counts, closed, np.arange(len(counts)))


def sketch_of(layout: Layout, lift: float) -> Floats:
    """Rough chords, (n, 2, 3), along the tiles' lines and outlines, a little above the wall."""
    tile, tolerance = Drawing.combined([layout.areas, layout.lines]), layout.pitch / 60
    edges = paths_of(tile, tile.joined(), tolerance)[0].edges
    counts = np.ceil(np.maximum(np.sqrt(np.abs(edges.bulges) / tolerance), 120 * edges.lengths / layout.girth))
    edges = edges.divided(counts.astype(np.int64).clip(1))[0]
    cells = layout.cells()[:: 1 + len(edges) * len(layout.steps) * int(layout.band.around) // _MOST_SKETCHED]
    ends = (np.column_stack([edges.starts, edges.ends]) + cells[:, None, None]).reshape(-1, 2)
    low, high = layout.window
    ends = ends[(ends.imag.max(axis=1) > low) & (ends.imag.min(axis=1) < high)]
    return layout.chart.in_space((ends.real + 1j * np.clip(ends.imag, low, high)) / layout.girth, lift)
