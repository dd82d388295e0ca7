"""Finding the discs that overlap, without trying every pair."""

import numpy as np

from ...base.arrays import Complexes, Floats, Ints, ragged
from ...base.limits import MAX_SAMPLES, check_limit

_BLOCK = 20_000


def touching(centres: Complexes, radii: Floats, others: Complexes, other_radii: Floats) -> tuple[Ints, Ints]:
    """The pairs of one disc from each set that overlap, found through a grid."""
    if not len(centres) or not len(others):
        return np.zeros(0, np.int64), np.zeros(0, np.int64)
    cell = radii.max() + other_radii.max()
    # Complex numbers sort by their real part first, so each column of cells is one run.
    cells, other_cells = (np.floor(z.real / cell) + 1j * np.floor(z.imag / cell) for z in (centres, others))
    order = np.argsort(other_cells)
    columns, other_cells = (cells[:, None] + [-1, 0, 1]).ravel(), other_cells[order]
    low = np.searchsorted(other_cells, columns - 1j, "left")
    counts = np.searchsorted(other_cells, columns + 1j, "right") - low
    check_limit(counts.sum(), 5 * MAX_SAMPLES, "overlaps to test", "use fewer leaves, or strokes that overlap less")
    pairs = []
    for first in range(0, len(columns), _BLOCK):
        which, place = ragged(counts[first : first + _BLOCK])
        one, other = (first + which) // 3, order[low[first + which] + place]
        close = np.abs(centres[one] - others[other]) < radii[one] + other_radii[other]
        pairs.append(np.array([one[close], other[close]]))
    one, other = np.concatenate(pairs, axis=1)
    return one, other
