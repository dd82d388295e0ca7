"""Segments, arcs and points on their carriers, behind one interface.

An element runs along its carrier (a line, an ellipse) from the parameter 0 to its span. Several points of each of
many elements are an array (points, elements).
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from ..base.arrays import Bools, Complexes, Floats, Ints, cross, ragged, to_complex
from ..curves import arcs as elliptic
from ..curves import maps
from ..curves.arcs import TAU
from .spatial import Index, boxes_round

ALL = slice(None)


class Foot(NamedTuple):
    """Where points stand by a carrier: the parameter, the signed distance, and the unit normal and the speed there."""

    t: Floats
    across: Floats
    normal: Complexes
    speed: Any


class Elements(ABC):
    """Elements of one kind, each a row of numbers with the number of its label."""

    SHARES: ClassVar[Floats]
    """Where an element is sampled: enough points to fix it, from its start to its end."""

    def __init__(self, rows: Floats, labels: Any = 0) -> None:
        self.rows = rows
        self.labels: Ints = np.zeros(len(rows), np.int64) + labels

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, which: Any) -> Self:
        return type(self)(self.rows[which], self.labels[which])

    def with_labels(self, labels: Any) -> Self:
        return type(self)(self.rows, labels)

    def plus(self, *others: "Elements") -> Self:
        """These elements and the others, with nothing merged."""
        every: list[Elements] = [self, *others]
        return type(self)(np.concatenate([e.rows for e in every]), np.concatenate([e.labels for e in every]))

    def placed(self, matrices: Floats) -> Self:
        """The images under (k, 3, 3) matrices, one matrix after another."""
        rows = self._images(matrices[:, None]).reshape(-1, self.rows.shape[1])
        return type(self)(rows, np.tile(self.labels, len(matrices)))

    def samples(self, which: Any = ALL) -> Complexes:
        """Points along the elements."""
        return self.at(which, self.SHARES[:, None] * self.spans[which])

    def overhangs(self, which: Any, foot: Foot) -> Floats:
        """How far before the start (negative) or past the end of the elements the feet lie."""
        return (foot.t - np.clip(foot.t, 0, self.spans[which])) * foot.speed

    def misfits(self, which: Any, samples: Complexes) -> Floats:
        """How far each column of samples, taken in order along some element, is from being part of these."""
        foot = self.feet(which, samples)
        return np.maximum(np.abs(foot.across), np.abs(self.overhangs(which, foot))).max(axis=0)

    def along(self, samples: Complexes, points: Complexes, reach: Floats, sway: Floats) -> Iterator[tuple[Ints, Ints]]:
        """Batches of pairs: a column of samples, and an element that may follow them to within `sway`.

        Only elements that come within `reach` of the column's point need be given.
        """
        return (pairs[:2] for pairs in self.index.near(boxes_round(points, reach)))

    @cached_property
    def closed(self) -> Bools:
        return np.zeros(len(self), bool)

    @cached_property
    def middles(self) -> Complexes:
        """A point that marks each element however it is drawn."""
        return self.at(ALL, self.spans / 2)

    @cached_property
    def index(self) -> Index:
        return Index(self.boxes)

    @cached_property
    def sizes(self) -> Floats:
        return self.spans

    @cached_property
    def ranks(self) -> Floats:
        """A measure like length, by which an element outranks any part of it."""
        return self.spans

    @cached_property
    def spans(self) -> Floats:
        return np.zeros(len(self))

    @cached_property
    def boxes(self) -> Floats:
        """x0, y0, x1, y1, as (4, n)."""
        return _boxes_between(*self.samples()[[0, -1]])

    @abstractmethod
    def at(self, which: Any, t: Any) -> Complexes:
        """The carriers' points at the parameters."""

    @abstractmethod
    def feet(self, which: Any, samples: Complexes) -> Foot:
        """The feet of the samples on the carriers."""

    @abstractmethod
    def parts(self, which: Ints, starts: Floats, ends: Floats) -> Self:
        """The stretches between parameters."""

    @abstractmethod
    def _images(self, matrices: Floats) -> Floats: ...


class Points(Elements):
    """Rows x, y."""

    SHARES = np.zeros(1)

    def at(self, which: Any, t: Any) -> Complexes:
        return to_complex(self.rows[which]) + 0 * t

    def feet(self, which: Any, samples: Complexes) -> Foot:
        offsets = samples - self.middles[which]
        return Foot(offsets.real, offsets.imag, np.full(offsets.shape[-1], 1j), 1.0)

    def parts(self, which: Ints, starts: Floats, ends: Floats) -> Self:
        return self.take(which)

    def _images(self, matrices: Floats) -> Floats:
        return _columns(maps.points(maps.from_matrices(matrices), self.middles))


class Segments(Elements):
    """Rows x0, y0, x1, y1. The parameter is the distance from the start."""

    SHARES = np.array([0.0, 1.0])

    @classmethod
    def between(cls, starts: Complexes, ends: Complexes, labels: Any = 0) -> Self:
        return cls(_columns(starts, ends), labels)

    @cached_property
    def tips(self) -> Complexes:
        """The starts and the ends."""
        return np.array([to_complex(self.rows), to_complex(self.rows[:, 2:])])

    @cached_property
    def spans(self) -> Floats:
        return np.abs(self.tips[1] - self.tips[0])

    @cached_property
    def directions(self) -> Complexes:
        return (self.tips[1] - self.tips[0]) / np.maximum(self.spans, 1e-300)

    @cached_property
    def slopes(self) -> Floats:
        """The directions in half turns, which are the keys of the index."""
        return np.angle(self.directions) / np.pi

    @cached_property
    def index(self) -> Index:
        return Index(self.boxes, self.slopes, self._chopped)

    def along(self, samples: Complexes, points: Complexes, reach: Floats, sway: Floats) -> Iterator[tuple[Ints, Ints]]:
        chords = samples[-1] - samples[0]
        window = 0.7 * sway / np.maximum(np.abs(chords), sway)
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

    def _images(self, matrices: Floats) -> Floats:
        return _columns(*(maps.points(maps.from_matrices(matrices), tip) for tip in self.tips))

    def _chopped(self, length: float) -> tuple[Floats, Ints]:
        counts = np.ceil(self.spans / length).astype(np.int64).clip(1)
        if counts.max() == 1:
            return self.boxes, np.arange(len(self))
        owners, places = ragged(counts)
        step = ((self.tips[1] - self.tips[0]) / counts)[owners]
        starts = self.tips[0][owners] + places * step
        return _boxes_between(starts, starts + step), owners


class Arcs(Elements):
    """Rows as in `geometry.arcs`, with a ≥ b. The parameter is the angle from the start, in the arc's own sense."""

    SHARES = np.linspace(0, 1, 9)

    @cached_property
    def spans(self) -> Floats:
        return np.abs(self.rows[:, 6])

    @cached_property
    def closed(self) -> Bools:
        return elliptic.is_whole(self.rows)

    @cached_property
    def centres(self) -> Complexes:
        return to_complex(self.rows)

    @cached_property
    def axes(self) -> Complexes:
        """The unit vectors along the major axes."""
        return np.exp(1j * self.rows[:, 4])

    @cached_property
    def radii(self) -> Floats:
        """The radii of circles of the same area."""
        return np.sqrt(self.rows[:, 2] * self.rows[:, 3])

    @cached_property
    def ranks(self) -> Floats:
        return self.spans * self.radii

    @cached_property
    def senses(self) -> Floats:
        return np.where(self.rows[:, 6] < 0, -1.0, 1.0)

    @cached_property
    def sizes(self) -> Floats:
        return np.minimum(np.abs(np.diff(self.samples(), axis=0)).sum(axis=0), 2 * self.rows[:, 2])

    @cached_property
    def middles(self) -> Complexes:
        return np.where(self.closed, self.centres, self.at(ALL, self.spans / 2))

    @cached_property
    def boxes(self) -> Floats:
        return np.ascontiguousarray(elliptic.boxes(self.rows).T)

    @cached_property
    def index(self) -> Index:
        return Index(self.boxes, None, self._chopped)

    @cached_property
    def centre_index(self) -> Index:
        """The carriers by their centres, keyed by the logarithm of `radii`."""
        return Index(boxes_round(self.centres, 0.0), np.log(self.radii))

    def along(self, samples: Complexes, points: Complexes, reach: Floats, sway: Floats) -> Iterator[tuple[Ints, Ints]]:
        """Many ellipses may pass through one place, so where the samples fix a carrier well, it is sought by that."""
        centres, radii, doubts = _carriers_through(samples)
        doubts *= sway
        sure = doubts < 0.25 * radii
        some, rest = np.flatnonzero(sure), np.flatnonzero(~sure)
        if len(some):
            boxes, radii = boxes_round(centres[some], doubts[some]), radii[some]
            for column, found, _ in self.centre_index.near(boxes, np.log(radii), 1.5 * doubts[some] / radii):
                yield some[column], found
        if len(rest):
            for column, found in super().along(samples[:, rest], points[rest], reach[rest], sway[rest]):
                column = rest[column]
                close = np.abs(self.feet(found, points[None, column]).across[0]) <= 2 * reach[column]
                yield column[close], found[close]

    def at(self, which: Any, t: Any) -> Complexes:
        _, _, a, b, _, start, _ = self.rows[which].T
        angles = start + self.senses[which] * t
        return self.centres[which] + self.axes[which] * (a * np.cos(angles) + 1j * b * np.sin(angles))

    def feet(self, which: Any, samples: Complexes) -> Foot:
        """Feet of points near the ellipses. Each column's parameters run on without a jump of a whole turn."""
        _, _, a, b, _, start, _ = self.rows[which].T
        axis, sense = self.axes[which], self.senses[which]
        local = (samples - self.centres[which]) * axis.conj()
        x, y = local.real / a, local.imag / b
        level = np.hypot(x, y)
        gradient = np.where(level > 0, x / a + 1j * (y / b), 1 / b)
        steepness = np.abs(gradient)
        normal = gradient / steepness
        across = np.where(level > 0, (level - 1) * level / steepness, -b)
        local = local - across * normal
        x, y = local.real / a, local.imag / b
        t = sense * (np.arctan2(y, x) - start)
        t[1:] = t[0] + np.cumsum(_wrapped(np.diff(t, axis=0)), axis=0)
        offset = t[len(t) // 2] - self.spans[which] / 2
        t += _wrapped(offset) - offset
        # The normal stands to the left of the arc's direction, as a segment's does.
        return Foot(t, -sense * across, -sense * normal * axis, np.maximum(np.hypot(a * y, b * x), b))

    def overhangs(self, which: Any, foot: Foot) -> Floats:
        return np.where(self.closed[which], 0.0, super().overhangs(which, foot))

    def parts(self, which: Ints, starts: Floats, ends: Floats) -> Self:
        rows = self.rows[which]
        rows[:, 5] += self.senses[which] * starts
        rows[:, 6] = self.senses[which] * np.minimum(ends - starts, TAU)
        return type(self)(rows, self.labels[which])

    def _images(self, matrices: Floats) -> Floats:
        return elliptic.transform(self.rows, matrices)

    def _chopped(self, length: float) -> tuple[Floats, Ints]:
        counts = np.ceil(self.spans * self.rows[:, 2] / length).astype(np.int64).clip(1)
        owners, places = ragged(counts)
        step = (self.spans / counts)[owners]
        bulge = self.rows[owners, 2] * np.minimum(step**2 / 8, 2)
        boxes = _boxes_between(self.at(owners, places * step), self.at(owners, (places + 1) * step))
        return boxes + np.outer([-1, -1, 1, 1], bulge), owners


def _carriers_through(samples: Complexes) -> tuple[Complexes, Floats, Floats]:
    """For nine samples at equal steps of angle: the centres, the `radii`, and by how much those magnify errors."""
    z = samples[::2]
    steps = np.diff(z, axis=0)
    with np.errstate(all="ignore"):
        cosines = ((steps[0] + steps[2]) / steps[1]).real / 2
        angles = np.arccos(cosines)
        centres = z[2] + (steps[2] - steps[1]) / (2 - 2 * cosines)
        areas = np.abs(cross(steps[1], steps[2])) / (2 * np.sin(angles) * (1 - cosines))
        oblong = (np.abs(z[2] - centres) ** 2 + np.abs((z[3] - z[1]) / (2 * np.sin(angles))) ** 2) / (2 * areas)
        return centres, np.sqrt(areas), (2 + 1.5 / angles**4) * (2 * oblong - 1)


def _wrapped(angles: Floats) -> Floats:
    return angles - TAU * np.rint(angles / TAU)


def _columns(*points: Complexes) -> Floats:
    return np.stack([part for z in points for part in (z.real, z.imag)], axis=-1)


def _boxes_between(first: Complexes, second: Complexes) -> Floats:
    pairs = ((first.real, second.real), (first.imag, second.imag))
    return np.array([pick(*pair) for pick in (np.minimum, np.maximum) for pair in pairs])
