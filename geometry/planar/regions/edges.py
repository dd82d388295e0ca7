"""Segments and circular arcs in one form, in which a nearly straight arc loses no digits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, ragged, unit_vectors
from ..spatial import Index, boxes_between

Which = Ints | Bools | slice
ALL = slice(None)
# Edges within this factor of each other's length search for their neighbours together.
_SIZE_CLASS = 8


@dataclass(frozen=True, eq=False)
class Edges:
    """Edges of about a quarter turn at most. A positive curvature turns left, and a segment has none.

    `slack` is how far each may be from the curve that it stands for, and `sources` is the caller's number for it.

    A point's *parameter* is s = (2 / κ)·tan(φ / 2), where φ is the turn from the edge's middle to the point. On a
    segment that is the distance. It runs from −`reaches` to `reaches`.
    """

    starts: Complexes
    ends: Complexes
    curvatures: Floats
    slack: Floats
    sources: Ints

    @classmethod
    def of(
        cls,
        starts: Complexes,
        ends: Complexes,
        curvatures: Floats | float = 0.0,
        slack: Floats | float = 0.0,
        sources: Ints | int = -1,
    ) -> "Edges":
        """Edges from arrays, or from one value for all."""
        zeros = np.zeros(len(starts))
        return cls(starts + 0j, ends + 0j, zeros + curvatures, zeros + slack, zeros.astype(np.int64) + sources)

    @classmethod
    def joined(cls, parts: Sequence["Edges"]) -> "Edges":
        """All of them in one array."""
        parts = [cls.of(np.zeros(0), np.zeros(0)), *parts]
        return cls(*(np.concatenate(column) for column in zip(*(part._columns for part in parts), strict=True)))

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, which: Which) -> "Edges":
        return Edges(*(column[which] for column in self._columns))

    def flipped(self, which: Bools | bool = True) -> "Edges":
        """The edges, with those marked run backwards."""
        starts, ends = np.where(which, self.ends, self.starts), np.where(which, self.starts, self.ends)
        return replace(self, starts=starts, ends=ends, curvatures=np.where(which, -self.curvatures, self.curvatures))

    @cached_property
    def chords(self) -> Floats:
        """The distances between the ends."""
        return np.abs(self.ends - self.starts)

    @cached_property
    def directions(self) -> Complexes:
        """The unit tangents at the middles."""
        return np.where(self.chords > 0, self.ends - self.starts, 1) / np.where(self.chords > 0, self.chords, 1)

    @cached_property
    def half_turns(self) -> Floats:
        """Half of the angle by which each turns left."""
        return np.arcsin(np.clip(self.curvatures * self.chords / 2, -1, 1))

    @cached_property
    def reaches(self) -> Floats:
        """The parameters of the ends."""
        return self.chords / (1 + np.cos(self.half_turns))

    @cached_property
    def bulges(self) -> Floats:
        """How far each middle lies to the right of its chord."""
        return self.chords / 2 * np.tan(self.half_turns / 2)

    @cached_property
    def middles(self) -> Complexes:
        return (self.starts + self.ends) / 2 - 1j * self.directions * self.bulges

    @cached_property
    def lengths(self) -> Floats:
        return self.chords / np.sinc(self.half_turns / np.pi)

    @cached_property
    def tangents(self) -> Complexes:
        """Two rows: the unit tangents at the starts and at the ends."""
        turn = np.exp(1j * self.half_turns)
        return np.array([self.directions * turn.conj(), self.directions * turn])

    @cached_property
    def lens_areas(self) -> Floats:
        """The signed areas between the edges and their chords."""
        x = 2 * self.half_turns
        # (x − sin x) / x², by its series where that would cancel.
        small = np.abs(x) < 0.05
        share = np.where(small, x / 6 - x**3 / 120 + x**5 / 5040, (x - np.sin(x)) / np.where(small, 1, x * x))
        return self.lengths**2 * share / 2

    @cached_property
    def boxes(self) -> Floats:
        """Boxes, (4, n), that hold the edges with their slack."""
        return boxes_between(self.starts, self.ends) + np.outer([-1, -1, 1, 1], np.abs(self.bulges) + self.slack)

    @cached_property
    def index(self) -> Index:
        return Index(self.boxes, None, self._chopped)

    def at(self, which: Which, s: Floats) -> Complexes:
        """The carriers' points at the parameters."""
        return self.middles[which] + self.directions[which] * s / (1 - 0.5j * self.curvatures[which] * s)

    def tangents_at(self, which: Which, s: Floats) -> Complexes:
        """The carriers' unit tangents at the parameters."""
        return self.directions[which] * unit_vectors(1 + 0.5j * self.curvatures[which] * s) ** 2

    def parameters_at(self, which: Which, shares: Floats) -> Floats:
        """The parameters at shares, from 0 to 1, of the edges' lengths."""
        quarter = self.half_turns[which] * (shares - 0.5)
        return self.lengths[which] * (shares - 0.5) * np.sinc(quarter / np.pi) / np.cos(quarter)

    def feet(self, which: Which, points: Complexes) -> tuple[Floats, Floats]:
        """The parameters of the carriers' points nearest to other points, and how far to the left those lie."""
        curvatures, local = self.curvatures[which], (points - self.middles[which]) * self.directions[which].conj()
        x, y = local.real, local.imag
        inward = 1 - curvatures * y
        scale = np.sqrt(inward**2 + (curvatures * x) ** 2)
        # Opposite the middle the parameter has a pole, and near the centre no meaning. Neither is on the edge.
        sound = scale + inward > 1e-6
        s = np.where(sound, 2 * x, np.inf) / np.where(sound, scale + inward, 1)
        return s, (2 * y - curvatures * (x * x + y * y)) / (1 + scale)

    def between(self, which: Which, first: Floats, last: Floats) -> "Edges":
        """The stretches between shares of the edges' lengths. An end that is kept stays exactly where it is."""
        some = self[which]
        starts, ends = (self.at(which, self.parameters_at(which, shares)) for shares in (first, last))
        return replace(
            some, starts=np.where(first == 0, some.starts, starts), ends=np.where(last == 1, some.ends, ends)
        )

    def divided(self, counts: Ints) -> tuple["Edges", Ints]:
        """Each edge in its count of equal parts, and the edge of each part."""
        owners, place = ragged(counts)
        return self.between(owners, place / counts[owners], (place + 1) / counts[owners]), owners

    def extremes(self, direction: complex) -> Complexes:
        """The point of each edge that lies farthest in a direction."""
        ends = np.where(((self.ends - self.starts) / direction).real > 0, self.ends, self.starts)
        turns = np.angle(1j * np.sign(self.curvatures) * direction / self.directions)
        inner = np.flatnonzero(np.abs(turns) < np.abs(self.half_turns))
        ends[inner] = self.at(inner, 2 * np.tan(turns[inner] / 2) / self.curvatures[inner])
        return ends

    def bounds(self) -> tuple[Floats, Floats]:
        """The lowest and the highest corner of the tight box; zeros if there are no edges."""
        if not len(self):
            return np.zeros(2), np.zeros(2)
        low, high = ([(self.extremes(sign * axis) / axis).real for axis in (1, 1j)] for sign in (-1, 1))
        return np.min(low, axis=1), np.max(high, axis=1)

    def neighbours(self) -> Iterator[tuple[Ints, Ints, float]]:
        """Batches of pairs that may come within their slack of each other, each pair once, and the share done.

        An edge looks only among those that are about as long or longer. The box of a long diagonal holds most of the
        short edges, and meets few of them.
        """
        if not len(self):
            return
        sizes = np.maximum(self.chords / max(float(np.median(self.chords)), 1e-300), 1)
        classes, done = (np.log(sizes) / np.log(_SIZE_CLASS)).astype(np.int64), 0
        for size in np.flatnonzero(np.bincount(classes)):
            seeking, sought = np.flatnonzero(classes == size), np.flatnonzero(classes >= size)
            for one, other, share in (self[sought] if size else self).index.near(self.boxes[:, seeking]):
                one, other = seeking[one], sought[other]
                once = (one < other) | (classes[other] > size)
                yield one[once], other[once], (done + share * len(seeking)) / len(self)
            done += len(seeking)

    @property
    def _columns(self) -> tuple[np.ndarray, ...]:
        return self.starts, self.ends, self.curvatures, self.slack, self.sources

    def _chopped(self, length: float) -> tuple[Floats, Ints]:
        counts = np.ceil(self.lengths / length).astype(np.int64).clip(1)
        if counts.max() == 1:
            return self.boxes, np.arange(len(self))
        parts, owners = self.divided(counts)
        return parts.boxes, owners


def carrier_equation(edges: Edges, one: Which, others: Edges, other: Which) -> tuple[Floats, Floats, Floats]:
    """a, b and c such that the first carriers meet the others at the parameters where a·s² + b·s + c = 0.

    The left side is about the distance between the carriers. Unlike `intersections`, this needs no centres, and so
    holds for arcs of any flatness.
    """
    own, theirs, heading = edges.curvatures[one], others.curvatures[other], others.directions[other].conj()
    offset = (edges.middles[one] - others.middles[other]) * heading
    height = theirs / 2 * (offset.real**2 + offset.imag**2) - offset.imag
    slope = (theirs * offset - 1j) * (edges.directions[one] * heading).conj()
    return (height * own / 2 + slope.imag) * own / 2 + theirs / 2, slope.real, height


def quadratic_roots(a: Floats, b: Floats, c: Floats) -> Floats:
    """Two rows of roots, the one nearer to 0 first. Where there is none, it is NaN or infinite."""
    with np.errstate(all="ignore"):
        q = -(b + np.copysign(np.sqrt(b * b - 4 * a * c), b)) / 2
        return np.array([c / q, q / a])


def noise_of(edges: Edges) -> float:
    """The distance below which nothing is told apart: a billionth of the edges' extent, or their rounding."""
    if not len(edges):
        return 0.0
    points = np.concatenate([edges.starts, edges.ends])
    return max(1e-9 * float(np.hypot(np.ptp(points.real), np.ptp(points.imag))), 1e-14 * float(np.abs(points).max()))
