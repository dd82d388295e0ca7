"""Where edges come closest to each other."""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Complexes, Floats, Ints
from .edges import Edges, carrier_equation, quadratic_roots


class Chords(NamedTuple):
    """Straight lines from one edge to another. Each of these has two rows: the edges, the parameters and the points."""

    edges: Ints
    parameters: Floats
    points: Complexes

    @property
    def lengths(self) -> Floats:
        return np.abs(self.points[1] - self.points[0])

    def take(self, which: np.ndarray) -> "Chords":
        return Chords(self.edges[:, which], self.parameters[:, which], self.points[:, which])

    @classmethod
    def joined(cls, parts: list["Chords"]) -> "Chords":
        empty = cls(np.zeros((2, 0), np.int64), np.zeros((2, 0)), np.zeros((2, 0), complex))
        return cls(*(np.concatenate(column, axis=1) for column in zip(empty, *parts, strict=True)))


def short_chords(edges: Edges, one: Ints, other: Ints, reach: float) -> Chords:
    """For pairs of edges that do not cross, the chords shorter than `reach` among which is the shortest of all.

    Those are the chords from each of the four ends to the other edge, and the common perpendicular. The chord from the
    first edge's middle is included too: between parallel edges all are equally short, and that one keeps a symmetry.
    """

    def nearest(which: Ints, points: Complexes) -> Floats:
        return np.clip(edges.feet(which, points)[0], -edges.reaches[which], edges.reaches[which])

    a, b, c = carrier_equation(edges, one, edges, other)
    # The distance is (a·s² + b·s + c) / (1 + k·s²), and this is where its derivative vanishes.
    k, ends = edges.curvatures[one] ** 2 / 4, edges.reaches[one]
    perpendicular = np.clip(np.nan_to_num(quadratic_roots(-b * k, 2 * (a - c * k), b)[0], nan=np.inf), -ends, ends)
    pairs = [(s, nearest(other, edges.at(one, s))) for s in (-ends, ends, perpendicular, 0 * ends)]
    pairs += [(nearest(one, edges.at(other, t)), t) for t in (-edges.reaches[other], edges.reaches[other])]
    which, parameters = np.tile([one, other], len(pairs)), np.concatenate(pairs, axis=1)
    chords = Chords(which, parameters, edges.at(which, parameters))
    return chords.take(chords.lengths < reach)
