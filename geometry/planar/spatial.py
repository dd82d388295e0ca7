"""An index of elements by place and by one cyclic key, such as direction, that answers many queries at once."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from ..base.arrays import Complexes, Floats, Ints, ragged

# A code holds a cell's column, its row and a key's bin, in this many bits each.
_BITS = 20
_BINS = 1 << _BITS
# Queries and pairs go in batches that fit the processor's cache.
_QUERIES = 1 << 15
_PAIRS = 1 << 16
# Up to this many pairs of a query and an element, trying them all is quicker than making a grid.
_FEW_PAIRS = 1 << 16
# The finest grid cuts the elements into at most this many more pieces.
_PIECES = 1 << 21

Chopper = Callable[[float], tuple[Floats, Ints]]
"""Gives boxes, (4, n), of pieces no longer than a length, which together cover the elements; and each one's element."""


class Index:
    """Sparse grids, each twice as coarse as the last and made on first use, whose cells are sorted by key.

    A query uses the grid that suits its size. The coarsest has one cell, and so is an index by key alone.

    A grid is one sorted array of codes, with an entry for each cell that an element enters. A query's cell and window
    of keys is then a range of codes, found by binary search. Long elements are chopped first, so that a diagonal
    enters the cells along it, and not all those of its box.
    """

    def __init__(
        self, boxes: Floats, keys: Floats | None = None, chop: Chopper | None = None, least_cell: float = 0.0
    ) -> None:
        """`boxes` is (4, n): x0, y0, x1, y1. Keys repeat with period 1. No grid is finer than `least_cell`."""
        count = boxes.shape[1]
        self._boxes, self._chop = boxes, chop
        self._keys = np.zeros(count, np.int64) if keys is None else np.floor(keys * _BINS).astype(np.int64) % _BINS
        low, high = (boxes[:2].min(axis=1), boxes[2:].max(axis=1)) if count else (np.zeros(2), np.zeros(2))
        self._origin = np.tile(low, 2)[:, None]
        self._extent = high - low
        self._size = max(float(self._extent.max()), 1e-200) * (1 + 1e-9)
        self._length = length = float(np.hypot(boxes[2] - boxes[0], boxes[3] - boxes[1]).sum())
        # Cells as long as the elements, or as wide as the spaces between them if those are smaller.
        finest = min(length / (count + min(count * count, 50_000) + 1), self._size**2 / max(length, 1e-300))
        finest = max(finest, least_cell, length / (count + _PIECES), self._size / min(_BINS / 2, 8 * count + 1))
        self._asked = np.zeros(_BITS + 1)
        self._depth = 0 if count <= 8 else max(int(np.log2(self._size / finest)), 0)
        self._grids: dict[int, tuple[Ints, Ints]] = {}

    def near(
        self, boxes: Floats, keys: Floats | None = None, window: Floats | float = 0.0
    ) -> Iterator[tuple[Ints, Ints, float]]:
        """Pairs of a query and an element that may enter its box, with a key within `window` of its key.

        They come in batches, each with the share of the queries done; a query's pairs are distinct and in one batch.
        """
        if not len(self._keys):
            return
        if boxes.shape[1] * len(self._keys) <= _FEW_PAIRS:
            yield from self._all_pairs(boxes, keys, window)
            return
        local = boxes - self._origin
        inside = (local[2] >= 0) & (local[3] >= 0) & (local[0] <= self._extent[0]) & (local[1] <= self._extent[1])
        local = np.clip(local, 0, np.tile(self._extent, 2)[:, None])
        first, last = _key_ranges(boxes.shape[1], keys, window)
        # A narrow window leaves little of a cell, so few large cells beat many small ones.
        width = np.maximum(local[2] - local[0], local[3] - local[1]) * np.where(last - first < _BINS / 50, 1.5, 0.5)
        levels = np.minimum(-np.frexp(np.maximum(width / self._size, 1e-9))[1], self._depth).clip(0)
        levels[~inside] = -1
        done, total = 0, max(int(inside.sum()), 1)
        held: list[Ints] = []
        for level, queries in self._by_level(levels):
            cells = np.floor(local[:, queries] * (2**level / self._size)).astype(np.int64)
            for which, found, reached in self._search(level, cells, first[queries], last[queries]):
                which = queries[which]
                meet = np.ones(len(which), bool)
                for k in (0, 1):
                    meet &= (boxes[k][which] <= self._boxes[k + 2][found]) & (
                        boxes[k + 2][which] >= self._boxes[k][found]
                    )
                held.append(np.array([which[meet], found[meet]]))
                if sum(pairs.shape[1] for pairs in held) >= _PAIRS / 4:
                    (which, found), held = np.hstack(held), []
                    yield which, found, (done + reached) / total
            done += len(queries)
        if held:
            which, found = np.hstack(held)
            yield which, found, 1.0

    def _all_pairs(
        self, boxes: Floats, keys: Floats | None, window: Floats | float
    ) -> Iterator[tuple[Ints, Ints, float]]:
        own, theirs = self._boxes, boxes[:, :, None]
        meet = (theirs[0] <= own[2]) & (theirs[2] >= own[0]) & (theirs[1] <= own[3]) & (theirs[3] >= own[1])
        which, found = np.divmod(np.flatnonzero(meet), len(self._keys))
        if keys is not None:
            first, last = _key_ranges(boxes.shape[1], keys, window)
            within = (self._keys[found] - first[which]) & (_BINS - 1) <= (last - first)[which]
            which, found = which[within], found[within]
        if len(which):
            yield which, found, 1.0

    def _by_level(self, levels: Ints) -> Iterator[tuple[int, Ints]]:
        """The queries of each grid, in blocks. A coarser grid serves until enough queries justify building theirs."""
        counts = np.bincount(levels + 1, minlength=self._depth + 2)[1:]
        finest = None
        for level in range(self._depth, -1, -1):
            if not counts[level] and finest is None:
                continue
            finest = level if finest is None else finest
            self._asked[level] += counts[level : finest + 1].sum() * 3 ** (finest - level)
            cost = len(self._keys) + self._length * 2**level / self._size
            if level == 0 or level in self._grids or self._asked[level] > cost / 16:
                queries = np.flatnonzero((levels >= level) & (levels <= finest))
                for start in range(0, len(queries), _QUERIES):
                    yield level, queries[start : start + _QUERIES]
                finest = None

    def _grid(self, level: int) -> tuple[Ints, Ints]:
        if level not in self._grids:
            cell = self._size / 2**level
            boxes, owners = self._chop(cell) if self._chop and level else (self._boxes, np.arange(len(self._keys)))
            cells = np.floor((boxes - self._origin) / cell).astype(np.int64).clip(0, 2**level - 1)
            pieces, codes = _covered(cells)
            owners = owners[pieces]
            codes += self._keys[owners]
            order = np.argsort(codes, kind="stable")
            codes, owners = codes[order], owners[order]
            fresh = np.append(True, (np.diff(codes) != 0) | (np.diff(owners) != 0))[: len(codes)]
            self._grids[level] = codes[fresh], owners[fresh]
        return self._grids[level]

    def _search(self, level: int, cells: Ints, first: Ints, last: Ints) -> Iterator[tuple[Ints, Ints, int]]:
        codes, owners = self._grid(level)
        queries, corners = _covered(cells)
        # A point lies in one cell only, so it is never found twice.
        spread = len(queries) > cells.shape[1] and self._length > 0
        low, high = first[queries], last[queries]
        if (wraps := high >= _BINS).any():
            rows, again = ragged(wraps + 1)
            queries, corners = queries[rows], corners[rows]
            low, high = low[rows] * (1 - again), np.minimum(high[rows] - again * _BINS, _BINS - 1)
        starts = np.searchsorted(codes, corners + low)
        # Most ranges are empty, which one look shows without a second search.
        filled = np.flatnonzero((starts < len(codes)) & (codes.take(starts, mode="clip") <= corners + high))
        queries, starts = queries[filled], starts[filled]
        counts = np.searchsorted(codes, (corners + high)[filled], "right") - starts
        totals, begin = np.cumsum(counts), 0
        while begin < len(queries):
            query = queries[min(np.searchsorted(totals, totals[begin] + _PAIRS), len(queries) - 1)]
            end = int(np.searchsorted(queries, query, "right"))
            rows, places = ragged(counts[begin:end])
            which, found = queries[begin:end][rows], owners[starts[begin:end][rows] + places]
            if spread:
                pairs = np.sort(which * len(self._keys) + found)
                which, found = np.divmod(pairs[np.append(True, np.diff(pairs) != 0)], len(self._keys))
            yield which, found, int(query) + 1
            begin = end


class SparseIndex(Index):
    """An index for many queries of all sizes, which, if it is large, makes only every third grid."""

    def neighbours(self) -> Iterator[tuple[Ints, Ints, float]]:
        """Batches of the pairs of elements whose boxes meet in a cell, lower number first; and the share done.

        A pair may come in more than one batch.
        """
        codes, owners = self._grid(self._depth)
        counts = np.searchsorted(codes, codes, "right") - np.arange(len(codes)) - 1
        totals = np.append(0, np.cumsum(counts))
        edges = np.unique(np.append(np.searchsorted(totals, np.arange(0, totals[-1], _PAIRS)), len(codes)))
        for first, last in pairwise(edges.tolist()):
            rows, places = ragged(counts[first:last])
            one, other = owners[first + rows], owners[first + rows + places + 1]
            for low, high in (self._boxes[::2], self._boxes[1::2]):
                meet = (low[one] <= high[other]) & (low[other] <= high[one])
                one, other = one[meet], other[meet]
            pairs = np.unique(np.minimum(one, other) * len(self._keys) + np.maximum(one, other))
            yield pairs // len(self._keys), pairs % len(self._keys), totals[last] / totals[-1]

    def _by_level(self, levels: Ints) -> Iterator[tuple[int, Ints]]:
        apart = 3 if len(self._keys) > 20_000 else 1
        made = np.where(levels < 0, -1, self._depth - (self._depth - levels) // apart * apart)
        for level in np.unique(made[made >= 0]).tolist():
            queries = np.flatnonzero(made == level)
            for start in range(0, len(queries), _QUERIES):
                yield level, queries[start : start + _QUERIES]


def boxes_round(points: Complexes, reach: Floats | float) -> Floats:
    """Square boxes, (4, n), round complex points."""
    return np.array([points.real - reach, points.imag - reach, points.real + reach, points.imag + reach])


def boxes_between(first: Complexes, second: Complexes) -> Floats:
    """The boxes, (4, n), with these opposite corners."""
    pairs = ((first.real, second.real), (first.imag, second.imag))
    return np.array([pick(*pair) for pick in (np.minimum, np.maximum) for pair in pairs])


def overlapping_discs(
    centres: Complexes, radii: Floats, others: Complexes, other_radii: Floats
) -> Iterator[tuple[Ints, Ints]]:
    """Batches of the pairs of one disc from each set that overlap."""
    if len(centres) * len(others) <= _FEW_PAIRS:
        apart = centres[:, None] - others
        yield np.nonzero(apart.real**2 + apart.imag**2 < (radii[:, None] + other_radii) ** 2)  # type: ignore[misc]
        return
    # A centre lies in one cell, so no pair is found twice.
    for one, other, _ in Index(boxes_round(others, 0.0)).near(boxes_round(centres, radii + other_radii.max(initial=0))):
        close = np.abs(centres[one] - others[other]) < radii[one] + other_radii[other]
        yield one[close], other[close]


def _key_ranges(count: int, keys: Floats | None, window: Floats | float) -> tuple[Ints, Ints]:
    """The first and the last bin of each query; the last may lie past the period."""
    if keys is None:
        return np.zeros(count, np.int64), np.full(count, _BINS - 1)
    window = np.minimum(window, 0.5)
    first = np.floor((keys - window) * _BINS).astype(np.int64)
    width = np.minimum(np.floor((keys + window) * _BINS).astype(np.int64) - first, _BINS - 1)
    first &= _BINS - 1
    return first, first + width


def _covered(cells: Ints) -> tuple[Ints, Ints]:
    """Each box of cells, (4, n), once for each cell in it, and the lowest code of that cell."""
    tall = cells[3] - cells[1] + 1
    rows, places = ragged((cells[2] - cells[0] + 1) * tall)
    codes = ((cells[0] << _BITS) + cells[1])[rows]
    later = np.flatnonzero(places)
    across, up = np.divmod(places[later], tall[rows[later]])
    codes[later] += (across << _BITS) + up
    return rows, codes << _BITS
