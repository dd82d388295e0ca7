"""Conditions on a match: that it is a face, that its area is in a range, and that it lies inside an outline."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, cross
from ...base.errors import GeometryError
from ...base.grouping import blocks
from ...planar.hulls import convex_hull
from ...planar.polygons import winding_numbers
from ...planar.regions.loops import Loops
from ...planar.tracks.tracks import Tracks
from ..criteria import Criteria
from ..face_table import face_table
from ..shape import Shape
from .placements import Placement
from .places import Places

_POINTS_PER_BATCH = 1 << 19
# Curves are followed by polygons to within this share of their size.
_FINENESS = 5e-5


@dataclass(frozen=True, eq=False)
class Conditions:
    """A pattern, and what its matches must meet."""

    pattern: Shape
    criteria: Criteria

    def __post_init__(self) -> None:
        if self.criteria.face and not self._faces:
            raise GeometryError(
                "The pattern encloses nothing, so it cannot be a face: close it, or do not ask for faces"
            )

    def met(self, places: Places, design: Shape) -> Places:
        """The places that meet them all."""
        criteria = self.criteria
        tests = [
            (
                self._in_range,
                criteria.areas != (0, np.inf),
                self._outline[0].size if criteria.areas != (0, np.inf) else 0,
            ),
            (self._are_faces, criteria.face, sum(tips.size for tips, _ in self._faces) if criteria.face else 0),
            (self._are_inside, criteria.inside is not None, len(self._samples) if criteria.inside is not None else 0),
        ]
        for test, is_asked, count in tests:
            if is_asked and len(places):
                placement, slack = places.first_variants(), places.slack
                parts = blocks(len(places), _POINTS_PER_BATCH // count)
                places = places.take(
                    np.concatenate([test(placement.take(part), slack[part], design) for part in parts])
                )
        return places

    def _in_range(self, placement: Placement, slack: Floats, _design: Shape) -> Bools:
        starts, ends = (placement.points(z) for z in self._outline)
        areas = np.abs(cross(starts - starts[:, :1], ends - starts[:, :1]).sum(axis=1)) / 2
        margins, (low, high) = (
            slack * np.abs(ends - starts).sum(axis=1) / 4 + 4 * _FINENESS * areas,
            self.criteria.areas,
        )
        return (areas + margins >= low) & (areas - margins <= high)

    def _are_faces(self, placement: Placement, slack: Floats, design: Shape) -> Bools:
        table = face_table(design)
        tests = (table.holds(np.array([placement.points(z) for z in tips]), dots, slack) for tips, dots in self._faces)
        return np.all(list(tests), axis=0)

    def _are_inside(self, placement: Placement, slack: Floats, _design: Shape) -> Bools:
        (tips, rim), rows = self._region, np.arange(len(slack))
        for z in (self._samples[:1], self._samples):
            points = placement.take(rows).points(z)
            outside = np.flatnonzero(winding_numbers(tips, points.ravel()) <= 0)
            owners = outside // len(z)
            off_rim = np.isinf(rim.feet(points.ravel()[outside], 2 * slack[rows][owners]).distances)
            rows = np.delete(rows, owners[off_rim])
        return np.isin(np.arange(len(slack)), rows)

    @cached_property
    def _faces(self) -> list[tuple[Complexes, int]]:
        """For each face of the pattern, the starts and ends of the sides round it, and how many points lie in it."""
        if not len(self.pattern.element_labels):
            return []
        table = face_table(self.pattern)
        loops, faces = table.outlines
        tips, owners = _sides(loops, _FINENESS * self.pattern.size())
        return [(tips[:, faces[owners] == face], int(table.dots_inside[face])) for face in table.numbers]

    @cached_property
    def _outline(self) -> Complexes:
        """The sides round what the pattern encloses, or else round its convex hull."""
        if self._faces:
            return np.hstack([tips for tips, _ in self._faces])
        hull = convex_hull(self._samples)
        return np.array([hull, np.roll(hull, -1)])

    @cached_property
    def _samples(self) -> Complexes:
        return np.append(
            points_along(self.pattern.source.tracks, self.pattern.size() / 24)[0], self.pattern.dots.middles
        )

    @cached_property
    def _region(self) -> tuple[Complexes, Tracks]:
        region = self.criteria.inside
        assert region is not None
        return _sides(region.loops, 1e-7 * region.length() or 1.0)[0], Tracks(region.to_drawing())


def points_along(tracks: Tracks, spacing: float) -> tuple[Complexes, Ints]:
    """Points about so far apart along each piece, with both of its ends; and their pieces."""
    counts = np.ceil(tracks.lengths / max(spacing, 1e-300)).astype(np.int64).clip(2)
    which, t = tracks.pieces.with_both_ends(counts)
    return tracks.pieces.at(which, t), which


def _sides(loops: Loops, tolerance: float) -> tuple[Complexes, Ints]:
    """The starts and ends of chords along loops, and the loop of each."""
    starts, edges = loops.polygons(tolerance)
    last = np.diff(edges, append=-1) != 0
    return np.array([starts, np.where(last, loops.edges.ends[edges], np.roll(starts, -1))]), loops.owners[edges]
