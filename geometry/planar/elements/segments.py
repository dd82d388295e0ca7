"""Straight segments."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Self

import numpy as np

from ...base.arrays import Complexes, Floats, Ints, ragged, to_complex
from ...base.grouping import argmax_by_group, binned
from ...curves import maps
from ..spatial import Index, boxes_between, boxes_round
from ..tolerance import Tolerance
from .interface import ALL, Elements, Foot

# Moving both ends of a unit chord by ε turns it by up to 2ε/π half turns. This is 2/π with a margin.
_SLOPE_ERROR = 0.7


class Segments(Elements):
    """Rows x0, y0, x1, y1. The parameter is the distance from the start."""

    NAME, STRAIGHT = "segments", True
    SHARES = np.array([0.0, 1.0])

    @classmethod
    def between(cls, starts: Complexes, ends: Complexes, labels: Any = 0) -> Self:
        return cls(_columns(starts, ends), labels)

    @cached_property
    def tips(self) -> Complexes:
        return np.array([to_complex(self.rows), to_complex(self.rows[:, 2:])])

    @cached_property
    def spans(self) -> Floats:
        return np.abs(self.tips[1] - self.tips[0])

    @cached_property
    def index(self) -> Index:
        return Index(self.boxes, self.slopes, self._chopped)

    def along(self, samples: Complexes, points: Complexes, reach: Floats, slack: Floats) -> Iterator[tuple[Ints, Ints]]:
        chords = samples[-1] - samples[0]
        window = _SLOPE_ERROR * slack / np.maximum(np.abs(chords), slack)
        return (pairs[:2] for pairs in self.index.near(boxes_round(points, reach), np.angle(chords) / np.pi, window))

    def samples(self, which: Any = ALL) -> Complexes:
        return self.tips[:, which] if isinstance(which, slice) else self.tips.take(which, axis=1)

    def at(self, which: Any, t: Any) -> Complexes:
        return self.tips[0][which] + t * self.directions[which]

    def feet(self, which: Any, samples: Complexes) -> Foot:
        direction = self.directions[which]
        local = (samples - self.tips[0][which]) * direction.conj()
        return Foot(local.real, local.imag, 1j * direction, 1.0)

    def parts(self, which: Ints, starts: Floats, ends: Floats) -> Self:
        last = np.where(ends == self.spans[which], self.tips[1][which], self.at(which, ends))
        return self.between(self.at(which, starts), last, self.labels[which])

    def carrier_groups(self, tolerance: Tolerance) -> Ints:
        # With a multiple of 12 bins, the common directions lie in the middle of one.
        bins = int(50 / tolerance.share) * 12
        slopes = binned(self.labels, np.rint(self.slopes * bins) % bins)
        directions = self.directions[argmax_by_group(self.sizes, slopes, len(self))[slopes]]
        offsets = ((self.middles - self.middles[0]) * directions.conj()).imag
        return binned(slopes, offsets / tolerance.slack(np.median(self.sizes)))

    def spanning(self, groups: Ints, leaders: Self, tolerance: Tolerance) -> Self:
        t, owners = leaders.feet(groups, self.tips).t.ravel(), np.tile(groups, 2)
        starts, ends = (self.tips.ravel()[argmax_by_group(sign * t, owners, len(leaders))] for sign in (-1, 1))
        return self.between(starts, ends, leaders.labels)

    def _images(self, matrices: Floats) -> Floats:
        return _columns(*(maps.points(maps.from_matrices(matrices), tip) for tip in self.tips))

    def _chopped(self, length: float) -> tuple[Floats, Ints]:
        counts = np.ceil(self.spans / length).astype(np.int64).clip(1)
        if counts.max() == 1:
            return self.boxes, np.arange(len(self))
        owners, places = ragged(counts)
        step = ((self.tips[1] - self.tips[0]) / counts)[owners]
        starts = self.tips[0][owners] + places * step
        return boxes_between(starts, starts + step), owners


def _columns(*points: Complexes) -> Floats:
    return np.stack([part for z in points for part in (z.real, z.imag)], axis=-1)
