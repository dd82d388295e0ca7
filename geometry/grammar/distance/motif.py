"""A pattern as points along the curves that it was drawn with."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, cross, to_complex
from ...curves import maps
from ...parameters.transforms import SIMILARITY, Transforms
from ...planar.drawing import Drawing, Label
from ...planar.hulls import convex_hull
from ...planar.tracks.strands import Strands
from ...planar.tracks.tracks import Tracks
from ..criteria import Criteria
from ..matching.hosts import LABEL_MODES
from ..shape import Shape

# Samples lie at most this share of the diameter apart, and the curve turns by at most so many radians between them.
_SPACING, _TURN = 1 / 14, 0.3
# What is narrower than this share of its length is straight.
_STRAIGHT = 1e-4
_MOST_TO_FIT = 40


class Samples(NamedTuple):
    """Points with their pieces and parameters, and their unit headings, or 0 where a detail makes those unsure."""

    z: Complexes
    pieces: Ints
    t: Floats
    headings: Complexes


@dataclass(frozen=True, eq=False)
class Motif:
    """A pattern's drawing, centred, of diameter 1, and isotropic if the class shears. `frame` maps it back.

    `transforms` is the narrowest class that gives the same images, and `noise` the step of the drawing's rounding.
    """

    drawing: Drawing
    frame: Floats
    transforms: Transforms
    criteria: Criteria
    noise: float

    @classmethod
    def of(cls, shape: Shape, criteria: Criteria) -> "Motif":
        source = shape.source
        frame, transforms = _frame(source.tracks, criteria.transforms)
        drawing = source.relabelled(LABEL_MODES[criteria.labels]).drawing.transformed(np.linalg.inv(frame))
        return cls(
            drawing, frame, transforms, criteria, source.rounding.noise / float(np.linalg.norm(frame[:2, :2], 2))
        )

    @property
    def size(self) -> float:
        """The diameter of the pattern as it was given."""
        return float(np.sqrt(np.linalg.det(self.frame)))

    @property
    def mirror(self) -> bool:
        return self.criteria.mirror and self.transforms.turns

    @cached_property
    def tracks(self) -> Tracks:
        return Tracks(self.drawing)

    @cached_property
    def strands(self) -> Strands:
        return Strands(self.tracks, self.noise)

    @cached_property
    def samples(self) -> Samples:
        """Piece after piece, with both ends of each."""
        tracks, pieces = self.tracks, self.tracks.pieces
        turning = np.bincount(tracks.chords.pieces, 8 * np.abs(tracks.chords.bows), len(pieces))
        counts = np.maximum(tracks.lengths / _SPACING, np.minimum(turning / _TURN, 200 * tracks.lengths))
        counts = np.ceil(counts).astype(np.int64).clip(2)
        which, t = pieces.with_both_ends(counts)
        velocities = pieces.motion_at(which, t.clip(0.02, 0.98))[1]
        z, headings = pieces.at(which, t), velocities / (np.abs(velocities) + 1e-300)
        # A heading is kept only if it agrees with a secant over the neighbouring samples, which skips small details.
        steps = np.abs(np.diff(z, prepend=z[0]))
        along = np.cumsum(steps)
        secants = np.interp(along + 0.03, along, z) - np.interp(along - 0.03, along, z)
        steady = (np.abs(cross(headings, secants)) <= 0.3 * np.abs(secants)) & (np.abs(secants) > 0.027)
        return Samples(z, which, t, headings * steady)

    @cached_property
    def labels(self) -> Ints:
        """The number of each sample's label."""
        return self.tracks.labels[self.samples.pieces]

    @cached_property
    def to_fit(self) -> Ints:
        """Some samples, spread evenly by length, that are enough to fix a map; with the free ends."""
        ends = np.flatnonzero(self.distances_to_ends < 1e-9)[:_MOST_TO_FIT]
        return np.union1d(self.spread(np.arange(len(self.samples.z)), _MOST_TO_FIT), ends)

    def spread(self, which: Ints, most: int) -> Ints:
        """At most so many of some samples, spread evenly by length."""
        if len(which) <= most:
            return which
        pieces = self.samples.pieces
        along = np.cumsum((self.tracks.lengths / np.bincount(pieces))[pieces[which]])
        return np.unique(which[np.searchsorted(along, (np.arange(most) + 0.5) / most * along[-1])])

    @cached_property
    def hull(self) -> Complexes:
        """The corners of the convex hull."""
        return convex_hull(np.append(self.samples.z, to_complex(self.drawing.points)))

    @cached_property
    def width(self) -> float:
        """The least width of the hull, or 1 if it is straight. An error that large could flatten an image."""
        hull = self.hull[:: len(self.hull) // 200 + 1]
        sides = np.roll(hull, -1) - hull
        heights = np.abs(cross(sides[:, None], hull - hull[:, None])).max(axis=1) / (np.abs(sides) + 1e-300)
        return float(heights.min()) if heights.min() > _STRAIGHT else 1.0

    @cached_property
    def loose_ends(self) -> Bools:
        """Which starts and ends of the strands, as two rows, lie on nothing."""
        strands = self.strands
        loose = np.tile(~strands.paths.closed, (2, 1))
        if loose.any():
            meetings = np.sort(np.append(strands.crossings, [-np.inf, np.inf]))
            after = np.searchsorted(meetings, strands.limits)
            apart = np.minimum(meetings[after] - strands.limits, strands.limits - meetings[after - 1])
            loose &= apart > 2 * strands.gap + 1e-3
        return loose

    @cached_property
    def free_ends(self) -> Complexes:
        return self.strands.at(self.strands.limits[self.loose_ends])

    @cached_property
    def distances_to_ends(self) -> Floats:
        """How far each sample is from the nearest free end."""
        return np.abs(self.samples.z[:, None] - self.free_ends[:200]).min(axis=1, initial=np.inf)

    @property
    def may_slide(self) -> bool:
        return len(self.free_ends) > 0 and not self.criteria.ends

    @cached_property
    def marks(self) -> list[tuple[Label | None, Complexes]]:
        """The points of each label; and under None the free ends, if they must lie on ends or crossings."""
        drawing, z = self.drawing, to_complex(self.drawing.points)
        marks: list[tuple[Label | None, Complexes]]
        marks = [(drawing.labels[k], z[drawing.point_labels == k]) for k in np.unique(drawing.point_labels)]
        return marks + [(None, self.free_ends)] * (self.criteria.ends and len(self.free_ends) > 0)


def _frame(tracks: Tracks, transforms: Transforms) -> tuple[Floats, Transforms]:
    """A frame that every symmetry keeps: at the curves' centroid and, under a shear, with equal second moments."""
    which, first, last = tracks.pieces.divided(np.full(len(tracks.pieces), 32 if len(tracks.pieces) < 500 else 4))
    starts, ends = tracks.pieces.at(which, first), tracks.pieces.at(which, last)
    z, steps, linear = (starts + ends) / 2, ends - starts, maps.IDENTITY
    for round_ in range(12 if transforms.shears else 1):
        back = maps.inverted(linear)
        weights = np.abs(maps.vectors(back, steps))
        centre = np.average(z, weights=weights)
        local, legs = maps.vectors(back, z - centre), maps.vectors(back, steps)
        oblong = np.average(local**2 + legs**2 / 12, weights=weights)
        oblong /= np.average(np.abs(local) ** 2 + np.abs(legs) ** 2 / 12, weights=weights)
        if round_ == 0 and (not transforms.shears or 1 - abs(oblong) < 20 * _STRAIGHT**2):
            transforms = SIMILARITY if transforms.shears else transforms
            break
        linear = maps.composed(linear, maps.of(1, oblong / (1 + np.sqrt(1 - abs(oblong) ** 2)), 0))
    every = np.concatenate([starts, ends, to_complex(tracks.drawing.points)])
    diameter = 2 * np.abs(maps.vectors(maps.inverted(linear), every - centre)).max()
    return maps.to_matrices(maps.of(diameter * linear[0], diameter * linear[1], centre)), transforms
