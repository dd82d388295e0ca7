"""A row of cells along a path, at a pitch that is fitted to each side between the path's corners."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, ragged
from ...base.notes import note
from ...curves import maps
from ...planar.copies import check_copies, copied
from ...planar.drawing import Drawing
from ...planar.regions.loops import Loops
from ...planar.warping import warped

# A path that turns by more than this at a point has a corner there. A lesser kink is mitred wherever it falls.
_CORNER = np.radians(20)
# A smaller turn than this, in radians, counts as smooth.
_KINK = 1e-4
# The mitre of a sharper corner would run out too far, and is cut short.
_SHARPEST = np.radians(150)


class Row(NamedTuple):
    """The cells along a path, how many they are, and the least and the greatest pitch."""

    drawing: Drawing
    cells: int
    pitches: tuple[float, float]


@dataclass(frozen=True, eq=False)
class _Track:
    """One path, measured by length. If it is closed, it starts at a corner, or failing that at a kink."""

    path: Loops

    @classmethod
    def along(cls, path: Loops) -> "_Track":
        turns = np.abs(cls(path).turns)
        first = np.flatnonzero(turns > (_CORNER if turns.max() > _CORNER else _KINK))[:1]
        return cls(path.started_at(first) if len(first) and path.closed[0] else path)

    @cached_property
    def turns(self) -> Floats:
        """How far the path turns left at the start of each edge, and at the end of the last."""
        leaving, arriving = self.path.edges.tangents
        turns = np.angle(leaving / np.roll(arriving, 1))
        turns[0] *= self.path.closed[0]
        return np.append(turns, turns[0])

    @cached_property
    def reached(self) -> Floats:
        """The arc length at the start of each edge, and at the end of the last."""
        return np.append(0, np.cumsum(self.path.edges.lengths))

    def joints(self, least: float) -> Ints:
        """The ends, and the places between at which the path turns by more than an angle."""
        return np.union1d(np.flatnonzero(np.abs(self.turns) > least), [0, len(self.path.edges)])

    def at(self, distances: Floats, first: Ints, last: Ints) -> tuple[Complexes, Complexes]:
        """Points and tangents on the edges from `first` up to `last`. Beyond those, it follows the end tangents."""
        edges = self.path.edges
        # The ends' own curves go on a little way, so that slopes can be measured there.
        spare = np.minimum(edges.lengths[first], edges.lengths[last - 1]) / 4
        within = np.clip(distances, self.reached[first] - spare, self.reached[last] + spare)
        which = np.clip(np.searchsorted(self.reached, within) - 1, first, last - 1)
        s = edges.parameters_at(which, (within - self.reached[which]) / edges.lengths[which])
        tangents = edges.tangents_at(which, s)
        return edges.at(which, s) + (distances - within) * tangents, tangents


def rigid_row(cell: Drawing, pitch: float, path: Loops) -> Row:
    """Congruent cells, evenly spaced along each side. One stands on each corner, and the others keep clear of it."""
    track = _Track.along(path)
    joints = track.joints(_CORNER)
    half, (low, high) = track.turns[joints] / 2, (corner[1] for corner in cell.bounds())
    is_corner = np.abs(half) > _CORNER / 2
    inner, angles = np.maximum(np.where(half > 0, high, -low), 0), np.minimum(np.abs(half), _SHARPEST / 2)
    insets = is_corner * np.maximum(pitch / 2 * np.cos(angles) + inner * np.sin(angles), inner * np.tan(angles))
    rooms = np.maximum(np.diff(track.reached[joints]) - insets[:-1] - insets[1:], 0)
    counts = np.maximum(np.rint(rooms / pitch), not is_corner.any())
    check_copies(cell, counts.sum())
    sides, place = ragged(counts.astype(np.int64))
    steps = rooms[sides] / counts[sides]
    distances = track.reached[joints[sides]] + insets[sides] + (place + 0.5) * steps
    points, tangents = track.at(distances, joints[sides], joints[sides + 1])
    corners = np.flatnonzero(is_corner[:-1])
    points = np.append(points, path.edges.starts[joints[corners]])
    tangents = np.append(tangents, path.edges.tangents[0, joints[corners]] * np.exp(-1j * half[corners]))
    steps = steps if len(steps) else np.array([pitch])
    return Row(
        copied(cell, maps.of(tangents, 0, points - tangents * pitch / 2)), len(points), (steps.min(), steps.max())
    )


def bent_row(cell: Drawing, pitch: float, path: Loops, tolerance: float) -> Row:
    """Cells that bend with the path and meet on the mitres of its corners. Each side has a whole number of them."""
    track = _Track.along(path)
    corners = track.reached[track.joints(_CORNER)]
    counts = np.maximum(np.rint(np.diff(corners) / pitch), 1)
    check_copies(cell, counts.sum())
    (left, low), (right, high) = cell.bounds()
    band = _Band(track, corners, pitch * np.append(0, np.cumsum(counts)), pitch, low, high, max(-left, right - pitch))
    if band.folds:
        note("The motif is too wide for the path's tightest bend or shortest side, and folds there: make it smaller")
    straight = copied(cell, maps.of(1, 0, pitch * np.arange(counts.sum())))
    pitches = np.diff(corners) / counts
    return Row(warped(straight, band, tolerance), int(counts.sum()), (pitches.min(), pitches.max()))


class _Band:
    """The map from a straight frieze to the path, on which the x of each of the `marks` goes to one of the `corners`.

    A leg runs from one kink to the next. Towards its ends it is sheared more and more, so that it ends on the mitre.
    The frieze reaches from `low` to `high`, and its motifs up to `overhang` past its ends.
    """

    def __init__(
        self, track: _Track, corners: Floats, marks: Floats, pitch: float, low: float, high: float, overhang: float
    ) -> None:
        self._track, self._joints = track, track.joints(_KINK)
        self._reached = track.reached[self._joints]
        self._marks, lengths = np.interp(self._reached, corners, marks), np.diff(self._reached)
        self._scales = lengths / np.diff(self._marks)
        slopes = np.tan(np.clip(track.turns[self._joints], -_SHARPEST, _SHARPEST) / 2)
        self._slopes = np.array([slopes[:-1], slopes[1:]])
        ramps = np.ceil(np.maximum(2 * max(-low, high) * np.abs(self._slopes) / pitch, 1)) * pitch
        self._ramps = np.minimum(ramps * self._scales, lengths)
        shears = (self._slopes / self._ramps)[:, :, None] * [low, high]
        shears = np.where((self._ramps.sum(axis=0) > lengths)[:, None], shears.sum(axis=0), shears)
        self.folds = bool(max(shears.max(), np.outer(track.path.edges.curvatures, [low, high]).max()) > 1)

        is_sheared = np.abs(self._slopes) > _KINK / 2
        inner = np.array([self._marks[:-1], self._marks[1:]]) + [[1], [-1]] * self._ramps / self._scales
        breaks = np.unique(np.round(np.append(self._marks, inner[is_sheared]) / pitch, 9)) * pitch
        self._period = marks[-1] * track.path.closed[0]
        laps = int(np.ceil(max(overhang, 0) / self._period)) if self._period else 0
        self.breaks = np.append(
            breaks[:-1] + self._period * np.arange(-laps, laps + 1)[:, None], breaks[-1] * (laps + 1)
        )
        middles = np.concatenate([self.breaks[:1], (self.breaks[1:] + self.breaks[:-1]) / 2, self.breaks[-1:]])
        middles[[0, -1]] += 1e-6 * pitch * np.array([-1, 1])
        self._laps = np.floor(middles / self._period) if self._period else 0 * middles
        middles -= self._laps * self._period
        self._legs = np.clip(np.searchsorted(self._marks, middles) - 1, 0, len(lengths) - 1)
        self._sheared = is_sheared[:, self._legs] & [middles < inner[0, self._legs], middles > inner[1, self._legs]]
        is_curved = np.logical_or.reduceat(track.path.edges.curvatures != 0, self._joints[:-1])
        self.affine: Bools = ~is_curved[self._legs] & ~self._sheared.any(axis=0)

    def at(self, strips: Ints, points: Complexes) -> Complexes:
        legs = self._legs[strips]
        start, end = self._reached[legs], self._reached[legs + 1]
        along = start + (points.real - self._laps[strips] * self._period - self._marks[legs]) * self._scales[legs]
        shears = (
            self._sheared[:, strips] * self._slopes[:, legs] * (1 - [along - start, end - along] / self._ramps[:, legs])
        )
        feet, tangents = self._track.at(along, self._joints[legs], self._joints[legs + 1])
        return feet + tangents * points.imag * (1j + shears[0] - shears[1])
