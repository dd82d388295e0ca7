"""A pattern of segments and points as corners, sides, and the facts about them that a match must keep."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from ...base.arrays import Bools, Complexes, Ints, cross, to_points
from ...base.limits import MAX_CORNERS, check_limit
from ...planar.drawing import Label
from ...planar.elements import Points
from ...planar.hulls import convex_hull
from ...planar.lines import nearest_on
from ...planar.polygons import areas, winding_numbers
from ...planar.reduction import distinct_points
from ..criteria import Allowance, Criteria
from ..matching.hosts import LABEL_MODES
from ..registration import ends_and_crossings
from ..shape import Shape
from . import facts
from .facts import Fact


@dataclass(frozen=True, eq=False)
class Figure:
    """Each side lists the corners on it in order. `marks` has the labels of the points that stand on corners.

    Ends, crossings and points are all corners here. Two that are within `slack` of each other are one.
    """

    corners: Complexes
    sides: list[list[int]]
    labels: list[Label]
    marks: list[tuple[int, Label]]
    slack: float
    pinned: bool
    relations: bool

    @classmethod
    def of(cls, shape: Shape, criteria: Criteria, pinned: bool, relations: bool) -> "Figure":
        """The figure of a shape's segments and points."""
        size = shape.size()
        slack = 2 * float(Allowance.between(shape, shape).for_matches(np.array(size)))
        shape = shape.relabelled(LABEL_MODES[criteria.labels])
        lines = shape.lines.take(shape.lines.sizes > slack)
        check_limit(len(lines), MAX_CORNERS, "sides for the corners to move", "use a simpler left side")
        meetings = ends_and_crossings(Shape.from_arrays(lines.rows, tolerance=shape.tolerance)).middles
        z = np.append(shape.dots.middles, meetings)
        z = z[distinct_points(Points(to_points(z)), slack)]
        check_limit(len(z), MAX_CORNERS, "corners to move", "use a simpler left side")
        sides = []
        for tips in lines.tips.T:
            on = np.flatnonzero(np.abs(nearest_on(tips, z) - z) <= 1.01 * slack)
            sides.append(on[np.argsort(np.abs(z[on] - tips[0]))].tolist())
        dots = zip(shape.dots.middles, shape.dots.labels, strict=True)
        marks = [(int(np.argmin(np.abs(z - dot))), shape.labels[label]) for dot, label in dots]
        labels = [shape.labels[number] for number, side in zip(lines.labels, sides, strict=True) if len(side) > 1]
        return cls(z, [side for side in sides if len(side) > 1], labels, marks, slack, pinned, relations)

    @cached_property
    def centre(self) -> complex:
        return complex(self.corners.mean())

    @cached_property
    def size(self) -> float:
        return 2 * float(np.abs(self.corners - self.centre).max())

    @cached_property
    def is_broad(self) -> bool:
        """Whether it does not lie along one line."""
        return len(self.corners) > 2 and abs(float(areas(convex_hull(self.corners)))) > self.slack * self.size

    @cached_property
    def sides_at(self) -> list[list[int]]:
        """The sides through each corner."""
        return [[k for k, side in enumerate(self.sides) if corner in side] for corner in range(len(self.corners))]

    @cached_property
    def loose(self) -> Bools:
        """The ends that nothing holds, which could lie anywhere along their lines."""
        loose = np.array([len(sides) == 1 and not self.pinned for sides in self.sides_at])
        loose[[corner for corner, _ in self.marks]] = False
        return loose

    @cached_property
    def ring(self) -> Ints | None:
        """If the sides make one polygon, its corners counter-clockwise."""
        following: dict[int, list[int]] = defaultdict(list)
        for side in self.sides:
            following[side[0]].append(side[-1])
            following[side[-1]].append(side[0])
        if len(self.sides) < 3 or any(len(others) != 2 for others in following.values()):
            return None
        ring = [self.sides[0][0], self.sides[0][-1]]
        while (corner := sum(following[ring[-1]]) - ring[-2]) != ring[0]:
            ring.append(corner)
        if len(ring) != len(self.sides) or any(len(self.sides_at[k]) > 1 for side in self.sides for k in side[1:-1]):
            return None
        return np.array(ring[:: 1 if areas(self.corners[ring]) > 0 else -1])

    @cached_property
    def outline(self) -> Ints:
        """The corners round it, counter-clockwise: those of its polygon, or else of its convex hull."""
        if self.ring is not None:
            return self.ring
        return np.abs(convex_hull(self.corners)[:, None] - self.corners).argmin(axis=1)

    @cached_property
    def enclosed(self) -> Bools:
        """The corners that lie inside the outline, and not on it."""
        ring = self.corners[self.outline]
        tips = np.array([ring, np.roll(ring, -1)])
        clear = np.abs(nearest_on(tips[..., None], self.corners) - self.corners).min(axis=0) > self.slack
        return clear & (winding_numbers(tips, self.corners) != 0)

    @cached_property
    def facts(self) -> list[Fact]:
        """All that must hold of the corners' images, apart from collinearity, which the walk ensures."""
        return [*self._orders(), *self._separations(), *(self._relations() if self.relations else ())]

    def _orders(self) -> Iterator[Fact]:
        z = self.corners
        for side in self.sides:
            yield from (Fact(facts.in_line, side[k - 1 : k + 2]) for k in range(1, len(side) - 1))
        for corner, sides in enumerate(self.sides_at):
            around = [
                side[side.index(corner) - 1 if side[0] != corner else 1] for side in (self.sides[k] for k in sides)
            ]
            for one, other in combinations(around, 2):
                left = cross(z[corner] - z[one], z[other] - z[corner]) > 0
                yield Fact(facts.turns_left, [one, corner, other][:: 1 if left else -1])
        if self.ring is None:
            ring = self.outline.tolist()
            alone = [k for k in range(len(ring)) if not self.sides_at[ring[k]]]
            yield from (Fact(facts.turns_left, [ring[k - 1], ring[k], ring[(k + 1) % len(ring)]]) for k in alone)
        yield from (Fact(facts.is_inside, [int(k), *self.outline.tolist()]) for k in np.flatnonzero(self.enclosed))

    def _separations(self) -> Iterator[Fact]:
        firm = [[k for k in side if not self.loose[k]] for side in self.sides]
        firm += [[k] for k, sides in enumerate(self.sides_at) if not sides]
        for one, other in combinations(filter(None, firm), 2):
            if not set(one) & set(other):
                yield Fact(facts.are_apart, [one[0], one[-1], other[0], other[-1]])

    def _relations(self) -> Iterator[Fact]:
        """Each side is tied to the first that it is parallel or equal to, and those first ones to each other."""
        ends = [[side[0], side[-1]] for side in self.sides]
        z, slack = self.corners[:, None], np.array([self.slack / 2])
        firm = [pair for pair in ends if not self.loose[pair].any()]
        for relation, pairs in ((facts.are_parallel, ends), (facts.are_equal, firm)):
            firsts: list[list[int]] = []
            for pair in pairs:
                options = (Fact(relation, first + pair[::way]) for first in firsts for way in (1, -1))
                fact = next((fact for fact in options if relation(z[fact.corners], slack, slack)[0]), None)
                firsts += [] if fact else [pair]
                yield from filter(None, [fact])
            for one, other in combinations(firsts, 2) if relation is facts.are_parallel else ():
                if facts.are_square(z[one + other], slack, slack)[0]:
                    yield Fact(facts.are_square, one + other)

    def stretches(self) -> Ints:
        """The pairs of neighbouring corners on sides, and on the outline where no side is, as two rows."""
        ring = self.outline.tolist()
        pairs = [pair for side in self.sides for pair in pairwise(side)]
        return np.array(pairs + list(zip(ring, ring[1:] + ring[:1], strict=True))).T
