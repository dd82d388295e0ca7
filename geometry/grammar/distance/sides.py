"""Sides: the stretches of a motif between its corners, and the stretches of a design that could be their images."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...base.arrays import Complexes, Floats, ragged
from ...parameters.transforms import Transforms
from ...planar.tracks.strands import CORNER, Strands
from .budget import Budget
from .motif import Motif

DENSE = 33
"""How many points stand for a side."""
_MOST_STRANDS, _MOST_SIDES = 12, 24
# A corner that turns by more than this may be a place where the design's curves touch, and is not seen as a crossing.
_CUSP = 2.95
# A side that bends by fewer radians than this is straight.
_STRAIGHT = 0.15
_BATCH = 1 << 15


@dataclass(frozen=True, eq=False)
class Side:
    """A stretch between places of a motif's strands. A `loose` end need not lie on a corner or a crossing."""

    strands: Strands
    start: float
    end: float
    loose: tuple[bool, bool] = (False, False)
    is_loop: bool = False

    @cached_property
    def z(self) -> Complexes:
        """Points at even steps of length."""
        return self.strands.at(np.linspace(self.start, self.end, DENSE))

    @cached_property
    def bend(self) -> float:
        """How far it turns, either way."""
        places, bent, _ = self.strands.bending
        return float(np.ptp(np.interp([self.start, self.end], places, bent)))

    @cached_property
    def turn(self) -> float:
        """How far it turns left."""
        places, _, left = self.strands.bending
        return float(np.diff(np.interp([self.start, self.end], places, left))[0])

    @cached_property
    def sharpest(self) -> float:
        """The turn of its sharpest joint."""
        places, margin = self.strands.places, self.strands.gap
        inner = (places > self.start + margin) & (places < self.end - margin)
        return float(np.abs(self.strands.kinks[inner]).max(initial=0))

    @cached_property
    def extent(self) -> float:
        return 2 * float(np.abs(self.z - self.z.mean()).max())

    @cached_property
    def breadth(self) -> float:
        """Its spread across its own direction, as a share of that along it."""
        local = self.z - self.z.mean()
        oblong = min(abs((local**2).sum()) / (np.abs(local) ** 2).sum(), 1)
        return float(np.sqrt((1 - oblong) / (1 + oblong)))

    @property
    def is_round(self) -> bool:
        """Whether it is a whole circle, which looks the same from every start."""
        return self.is_loop and bool(np.ptp(np.abs(self.z[1:] - self.z[1:].mean())) < 0.003 * self.extent)

    @property
    def is_straight(self) -> bool:
        return self.bend < _STRAIGHT

    @property
    def merit(self) -> float:
        """A long side fixes a map well, and a bent one with firm ends has few images."""
        return self.extent * (1 + min(self.bend, 2)) * (0.02 if self.is_straight else 0.15) ** sum(self.loose)

    def trimmed(self) -> "Side":
        """Without the straight tails of its loose ends, along which nothing marks a place."""
        if self.is_straight or not any(self.loose):
            return self
        places, bent, _ = self.strands.bending
        first = np.interp(self.start, places, bent)
        start, end = np.interp(first + self.bend * np.array([0.05, 0.95]), bent, places)
        return Side(
            self.strands, start if self.loose[0] else self.start, end if self.loose[1] else self.end, self.loose
        )


def sides_of(motif: Motif) -> list[list[Side]]:
    """The longer sides of the longer strands, in order along each."""
    strands, result = motif.strands, []
    for number in np.argsort(strands.limits[0] - strands.limits[1])[:_MOST_STRANDS]:
        (start, end), corners = strands.limits[:, number], (strands.owners == number) & (np.abs(strands.kinks) > CORNER)
        corners &= strands.places < end - strands.gap / 2
        places, loose = strands.places[corners], np.abs(strands.kinks[corners]) > _CUSP
        if not strands.paths.closed[number]:
            first, last = motif.loose_ends[:, number] & (not motif.criteria.ends)
            places, loose = np.array([start, *places, end]), np.array([first, *loose, last])
        elif len(places):
            places, loose = np.append(places, places[0] + end - start), np.append(loose, loose[0])
        else:
            result.append([Side(strands, start, end, is_loop=True)])
            continue
        ends = list(pairwise(zip(places.tolist(), loose.tolist(), strict=True)))
        longest = np.sort(np.argsort(-np.diff(places), kind="stable")[:_MOST_SIDES])
        result.append([Side(strands, a, b, (first, last)) for (a, first), (b, last) in (ends[k] for k in longest)])
    return result


def stretches_like(
    side: Side, strands: Strands, transforms: Transforms, scales: tuple[float, float], budget: Budget
) -> Iterator[Floats]:
    """Batches of the places, as two rows, at which images of the side's start and end could lie. Either may be first.

    `scales` bounds their lengths, as multiples of the side's.
    """
    (places, bent, left), sheared = strands.bending, transforms.shears
    cuts, length = strands.cuts(min(side.sharpest * (7 if sheared else 1) + 0.45, 2.9)), side.end - side.start
    # Rounding adds to the bending of a polyline, and a shear moves bending from one stretch to another.
    step = float(np.clip(side.bend / 7, 0.04, 0.3)) * any(side.loose)
    margin = 0.3 + step + (0 if side.is_straight else 1.6 * sheared)
    least, most = 0.5 * side.bend - margin, 1.7 * side.bend + margin
    if side.is_loop:
        yield from _loops(side, strands, cuts, (least, most), (scales[0] * length, scales[1] * length), budget)
        return
    firm = every = strands.stops
    if step and not side.is_straight:
        budget.check(bent[-1] / step)
        every = np.sort(np.append(firm, np.interp(np.arange(0, bent[-1], step), bent, places)))
    for backwards in (False, True) if side.loose[0] != side.loose[1] else (None,):
        starts, ends = (every if loose else firm for loose in side.loose[:: -1 if backwards else 1])
        owners = strands.strand_at(starts)
        once = starts < strands.limits[1][owners] - strands.gap
        starts, periods = starts[once], np.diff(strands.limits, axis=0)[0][owners[once]]
        far = np.minimum(
            cuts[np.searchsorted(cuts, starts + 2.5 * strands.gap).clip(max=len(cuts) - 1)], starts + periods
        )
        bent_before, bent_after = np.interp(starts, places, bent), np.interp(ends, places, bent)
        left_before, left_after = np.interp(starts, places, left), np.interp(ends, places, left)
        first = np.maximum(
            np.searchsorted(ends, starts + max(scales[0] * length, 2.5 * strands.gap)),
            np.searchsorted(bent_after, bent_before + least),
        )
        last = np.minimum(
            np.searchsorted(ends, np.minimum(far, starts + scales[1] * length) + 2.5 * strands.gap, "right"),
            np.searchsorted(bent_after, bent_before + most, "right"),
        )
        counts = (last - first).clip(0)
        budget.check(counts.sum() / 4)
        for block in budget.batches(counts, _BATCH // (1 + 3 * sheared + 60 * transforms.tilts)):
            rows, place = ragged(counts[block])
            one, other = block.start + rows, first[block][rows] + place
            keep = np.abs(np.abs(left_after[other] - left_before[one]) - abs(side.turn)) <= margin + 0.1 * side.bend
            pairs = np.array([starts[one[keep]], ends[other[keep]]])
            budget.spend(len(rows) / 4)
            yield np.hstack([pairs, pairs[::-1]]) if backwards is None else pairs[:: -1 if backwards else 1]


def _loops(
    side: Side, strands: Strands, cuts: Floats, bends: tuple[float, float], lengths: tuple[float, float], budget: Budget
) -> Iterator[Floats]:
    """Once round each smooth closed strand, both ways, from many places."""
    places, bent, _ = strands.bending
    starts, ends = strands.limits[:, strands.paths.closed]
    bend, periods = np.interp(ends, places, bent) - np.interp(starts, places, bent), ends - starts
    keep = cuts[np.searchsorted(cuts, starts - strands.gap)] > ends
    keep &= (bend >= bends[0]) & (bend <= bends[1]) & (periods >= lengths[0]) & (periods <= lengths[1])
    starts, periods, count = starts[keep], periods[keep], int(np.clip(6 * side.bend, 48, 720))
    for block in budget.batches(np.full(len(starts), count), _BATCH // 4):
        first = starts[block, None] + periods[block, None] * np.arange(count) / count
        pairs = np.array([first.ravel(), (first + periods[block, None]).ravel()])
        budget.spend(first.size)
        yield np.hstack([pairs, pairs[::-1]])
