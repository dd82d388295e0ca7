"""Groups, components and unions of intervals, over whole arrays."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats, Ints, ragged


def blocks(count: int, size: int) -> Iterator[slice]:
    """Slices of at most `size` that cover `count` items."""
    size = max(size, 1)
    return (slice(first, min(first + size, count)) for first in range(0, count, size))


def hashed(numbers: NDArray[Any]) -> NDArray[np.uint64]:
    """Integers hashed so that sums of them do not collide (the finaliser of Steele, Lea and Flood's SplitMix)."""
    bits = numbers.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


def numbered(keys: NDArray[Any]) -> Ints:
    """Equal keys get equal numbers, counted from 0."""
    return np.unique(keys, return_inverse=True)[1]


def row_keys(*columns: NDArray[Any]) -> Ints:
    """Rows that round to the same integers get the same key, in any call."""
    key = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        key = hashed(key + np.rint(column).astype(np.int64).view(np.uint64))
    return key.view(np.int64)


def binned(*columns: NDArray[Any]) -> Ints:
    """Rows that round to the same integers get equal numbers, counted from 0."""
    return numbered(row_keys(*columns).view(np.uint64))


def matching(keys: Ints, others: Ints) -> tuple[Ints, Ints]:
    """Every pair of a place in `keys` and a place in `others` that hold the same number."""
    order = np.argsort(others, kind="stable")
    firsts, lasts = (np.searchsorted(others[order], keys, side) for side in ("left", "right"))
    rows, place = ragged(lasts - firsts)
    return rows, order[firsts[rows] + place]


def runs(values: Floats, groups: Ints, gaps: Floats | float) -> Ints:
    """Split each group wherever its sorted values step by more than the gap there; numbers rise with the values."""
    order = np.lexsort((values, groups))
    steps = (np.diff(values[order]) > (gaps[order[1:]] if isinstance(gaps, np.ndarray) else gaps)) | (
        np.diff(groups[order]) != 0
    )
    result = np.zeros(len(values), np.int64)
    result[order[1:]] = np.cumsum(steps)
    return result


def max_by_group(values: Floats, groups: Ints, count: int) -> Floats:
    """The greatest value of each group; −∞ for an empty one."""
    result = np.full(count, -np.inf)
    np.fmax.at(result, groups, values)
    return result


def argmax_by_group(values: Floats, groups: Ints, count: int) -> Ints:
    """The first row with the greatest value of each group; −1 for an empty one."""
    rows = np.flatnonzero(values == max_by_group(values, groups, count)[groups])[::-1]
    result = np.full(count, -1)
    result[groups[rows]] = rows
    return result


def argmax_by_key(values: Floats, keys: Ints) -> Ints:
    """The first row with the greatest value for each key that there is."""
    groups = numbered(keys)
    return argmax_by_group(values, groups, int(groups.max(initial=-1)) + 1)


def components(count: int, first: Ints, second: Ints) -> Ints:
    """For each of `count` items, the lowest index in its connected component. Links join `first` to `second`."""
    roots = np.arange(count)
    while len(first):
        low, high = np.minimum(roots[first], roots[second]), np.maximum(roots[first], roots[second])
        first, second = low[low != high], high[low != high]
        np.minimum.at(roots, second, first)
        while ((above := roots[roots]) != roots).any():
            roots = above
    return roots


def potentials(count: int, first: Ints, second: Ints, rises: Ints) -> Ints:
    """Each item's height above the first item of its component, where link k rises by `rises[k]` from `first[k]`.

    The link ends at `second[k]`. Where the links disagree round a loop, those of some spanning tree count.
    """
    roots, heights = np.arange(count), np.zeros((count, *rises.shape[1:]), np.int64)
    while len(first):
        rises = rises + heights[first] - heights[second]
        first, second = roots[first], roots[second]
        apart = first != second
        first, second, rises = first[apart], second[apart], rises[apart]
        rises[first > second] *= -1
        first, second = np.minimum(first, second), np.maximum(first, second)
        np.minimum.at(roots, second, first)
        chosen = roots[second] == first
        heights[second[chosen]] = rises[chosen]
        while ((above := roots[roots]) != roots).any():
            heights, roots = heights + heights[roots], above
    return heights


def cycles(following: Ints) -> tuple[Ints, Ints]:
    """A permutation's items, cycle after cycle and each from its lowest item on; and where each cycle starts."""
    every = np.arange(len(following))
    heads = components(len(every), every, following)
    # Pointer jumping finds how many steps each item is from the last of its cycle.
    ahead = np.where(following == heads, every, following)
    steps = (ahead != every).astype(np.int64)
    while ((further := ahead[ahead]) != ahead).any():
        steps, ahead = steps + steps[ahead], further
    ends = np.cumsum(np.bincount(heads, minlength=len(every)))
    order = np.empty(len(every), np.int64)
    order[ends[heads] - 1 - steps] = every
    return order, np.append(0, ends[heads == every])


def overlapping(groups: Ints, starts: Floats, ends: Floats) -> Ints:
    """Number the intervals, from 0 and in order, so that those of a group that overlap or touch get one number."""
    count = len(groups)
    order = np.lexsort((np.concatenate([starts, ends]), np.tile(groups, 2)))
    opens = order < count
    depth = np.cumsum(np.where(opens, 1, -1))
    result = np.empty(count, np.int64)
    result[order[opens]] = np.cumsum(depth[opens] == 1) - 1
    return result


def united(groups: Ints, starts: Floats, ends: Floats, reach: Any = 0.0) -> tuple[Ints, Floats, Floats]:
    """The unions, in order, of each group's intervals that come within `reach` of each other."""
    union = overlapping(groups, starts, ends + reach)
    count = int(union.max(initial=-1)) + 1
    owners = np.zeros(count, np.int64)
    owners[union] = groups
    return owners, -max_by_group(-starts, union, count), max_by_group(ends, union, count)
