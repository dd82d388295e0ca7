"""A shape's faces by their measures, so that an outline can be looked up among them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Bools, Complexes, Floats, Ints, cross
from ..planar.regions.arrangement import Arrangement
from ..planar.regions.faces import arranged, real_faces
from ..planar.regions.loops import Loops
from ..planar.spatial import Index, boxes_round
from ..planar.tolerance import Tolerance
from .shape import Shape

# Outlines are compared as polygons, whose measures may be off by this share.
_POLYGON_ERROR = 1e-3


@dataclass(frozen=True, eq=False)
class FaceTable:
    """The arrangement of a shape's curves, and those of its labelled points that lie on none of them."""

    arrangement: Arrangement
    dots: Complexes
    tolerance: Tolerance

    @cached_property
    def numbers(self) -> Ints:
        """The bounded faces that are not slivers."""
        return real_faces(self.arrangement)

    @cached_property
    def outlines(self) -> tuple[Loops, Ints]:
        """The loops round those faces, and the face of each. Lines that end inside a face are left out."""
        groups = np.full(self.arrangement.face_count, -1)
        groups[self.numbers] = self.numbers
        return self.arrangement.outlines(groups)

    @cached_property
    def dots_inside(self) -> Ints:
        """How many points lie in each face."""
        return np.bincount(self.arrangement.faces_at(self.dots), minlength=self.arrangement.face_count)

    def polygons(self, count: int) -> tuple[Complexes, Ints]:
        """The corners, counter-clockwise, of the faces that have so many straight sides; and those faces."""
        loops, faces = self.outlines
        edges, before = loops.edges, loops.preceding
        steps, slack = edges.ends - edges.starts, self.tolerance.slack(loops.lengths / 4)[loops.owners]
        solid = edges.chords > 2 * slack
        # A sliver has no direction of its own, and takes that of the side before it.
        for _ in range(3 * (not solid.all())):
            before = np.where(solid[before], before, loops.preceding[before])
        off_line = np.abs(cross(steps[before], steps)) > slack * np.abs(steps[before] + steps)
        corners = solid & (off_line | ((steps * steps[before].conj()).real < 0))
        fits = (
            (loops.sums(corners + 0) == count)
            & (loops.sums((np.abs(edges.bulges) > slack) + 0) == 0)
            & (loops.areas > 0)
        )
        return edges.starts[corners & fits[loops.owners]].reshape(-1, count), faces[fits]

    def holds(self, tips: Complexes, dots: int, slack: Floats) -> Bools:
        """Which rows of sides, (2, k, n), bound a face that has so many points in it, and nothing else."""
        lengths, result = self._rims[1], np.zeros(len(slack), bool)
        sides = np.abs(tips[1] - tips[0])
        length = sides.sum(axis=1)
        centre = (sides * (tips[0] + tips[1])).sum(axis=1) / (2 * length)
        area = np.abs(cross(tips[0] - centre[:, None], tips[1] - centre[:, None]).sum(axis=1)) / 2
        reach = 2 * slack + _POLYGON_ERROR * length / 4
        for row, found, _ in self._index.near(boxes_round(centre, reach)):
            face = self.numbers[found]
            same = np.abs(lengths[face] - length[row]) <= 4 * reach[row]
            same &= np.abs(self.arrangement.face_areas[face] - area[row]) <= reach[row] * length[row] / 2
            result[row[same & (self.dots_inside[face] == dots)]] = True
        return result

    @cached_property
    def _rims(self) -> tuple[Complexes, Floats]:
        """For each face, the centre and the length of all the lines round it and in it."""
        edges, faces, count = self.arrangement.edges, self.arrangement.face_of, self.arrangement.face_count
        lengths, middles = (
            np.repeat(edges.lengths, 2),
            np.repeat((edges.starts + edges.ends + 4 * edges.middles) / 6, 2),
        )
        x, y, total = (np.bincount(faces, lengths * part, count) for part in (middles.real, middles.imag, 1))
        return (x + 1j * y) / np.maximum(total, 1e-300), total

    @cached_property
    def _index(self) -> Index:
        return Index(boxes_round(self._rims[0][self.numbers], 0.0))


def face_table(shape: Shape) -> FaceTable:
    """A shape's table, which is made once."""
    if "faces" not in shape.tables:
        dots, tracks = shape.dots.middles, shape.source.tracks
        if len(dots) and len(tracks.drawing):
            dots = dots[np.isinf(tracks.feet(dots, np.full(len(dots), shape.gap)).distances)]
        shape.tables["faces"] = FaceTable(arranged(shape.to_drawing(), shape.precision), dots, shape.precision)
    table = shape.tables["faces"]
    assert isinstance(table, FaceTable)
    return table
