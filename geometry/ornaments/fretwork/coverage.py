"""A quick look, on a coarse grid, for bars so wide that they leave no opening.

Such bars cross each other so often that the exact outline would take many seconds to say the same.
"""

import numpy as np

from ...base.arrays import Bools
from ...base.grouping import components
from ...planar.polygons import winding_numbers
from ...planar.regions.edges import Edges
from ...planar.regions.region import Region

# The reach is this many cells. A cell within the second number of a marked one lies wholly within reach of a line.
_REACH_CELLS, _COVERED_CELLS = 12, 10.5
_MOST_CELLS = 2_000_000
# The exact way is quick enough unless the bars would cover their box this many times over.
_CROWDED = 2


def leaves_no_opening(lines: Edges, reach: float, outline: Region | None) -> bool:
    """Whether all that is inside the outline, or else enclosed, is plainly within reach of the lines."""
    cell, (low, high) = reach / _REACH_CELLS, lines.bounds()
    low, high = low - 1.2 * reach, high + 1.2 * reach
    counts = np.ceil((high - low) / cell)
    if counts.prod() > _MOST_CELLS or 2 * reach * lines.lengths.sum() < _CROWDED * (high - low - 2.4 * reach).prod():
        return False
    points = (lines.divided(np.ceil(lines.lengths / cell).astype(np.int64).clip(1))[0].starts - complex(*low)) / cell
    marked = np.zeros(counts.astype(np.int64), bool)
    marked[points.real.round().astype(np.int64), points.imag.round().astype(np.int64)] = True
    x, y = np.nonzero(~_dilated(marked))
    if outline is None:
        return _is_connected(x, y, marked.shape[1] + 1)
    (first, last), (corners, edges) = outline.bounds(), outline.loops.polygons(cell / 10)
    if (first < low).any() or (last > high).any():
        return False
    is_last = np.diff(outline.loops.owners[edges], append=-1) != 0
    ends = np.where(is_last, outline.loops.edges.ends[edges], np.roll(corners, -1))
    return not winding_numbers(np.array([corners, ends]), complex(*low) + cell * (x + 1j * y)).any()


def _dilated(marked: Bools) -> Bools:
    """The marks dilated by a disc of radius `_COVERED_CELLS`. The border is clear, so `np.roll` wraps no mark."""
    sums, covered = (
        np.cumsum(np.pad(marked, [(0, 0), (_REACH_CELLS + 1, _REACH_CELLS)]), axis=1, dtype=np.int32),
        marked.copy(),
    )
    for step in range(-int(_COVERED_CELLS), int(_COVERED_CELLS) + 1):
        half, count = int(np.sqrt(_COVERED_CELLS**2 - step**2)), marked.shape[1]
        near = sums[:, _REACH_CELLS + 1 + half :][:, :count] > sums[:, _REACH_CELLS - half :][:, :count]
        covered |= np.roll(near, step, axis=0)
    return covered


def _is_connected(x: np.ndarray, y: np.ndarray, stride: int) -> bool:
    """Whether the cells (x, y), sorted by x and then y, are 4-connected. `stride` exceeds every y + 1."""
    keys = x * stride + y
    targets = np.append(keys + 1, keys + stride)
    found = np.searchsorted(keys, targets).clip(0, len(keys) - 1)
    pairs = np.flatnonzero(keys[found] == targets)
    return not components(len(keys), pairs % len(keys), found[pairs]).any()
