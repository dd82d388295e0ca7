"""Places for leaves: evenly spaced by arc length, on alternate sides, and fitted into the room that there is."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ....base.arrays import Bools, Complexes, Floats, Ints, ragged, to_points
from ....base.limits import MAX_LEAVES, MAX_SAMPLES, check_limit
from ....meshes.mesh import Mesh
from ....planar.drawing import Drawing
from ....planar.paths import Paths
from ....planar.spatial import overlapping_discs
from ..strokes import Strokes
from .blades import STALK_DISCS, Blade

# A crowded leaf tries these sizes, each at its own angle and then turned a little out of the way.
_TRIES = [scale * np.exp(1j * turn) for scale in (1, 0.85, 0.72, 0.6, 0.5) for turn in (0, 0.25, -0.2)]
# The room that a leaf keeps round itself, as a share of its length.
_MARGIN = 0.04


@dataclass(frozen=True, eq=False)
class Leaves:
    """Leaf k springs from `points[k]`, at `distances[k]` along `strokes[k]`, on its left (1) or right (−1) side.

    `axes[k]` is the leaf's x axis, as long as the leaf. A leaf on the right is the mirror image of one on the left.
    """

    strokes: Ints
    distances: Floats
    points: Complexes
    axes: Complexes
    sides: Floats

    @classmethod
    def along(cls, strokes: Strokes, spacing: float, angle: float) -> "Leaves":
        """Leaves of length 1, `spacing` apart, at `angle` to their strokes. The first is on the outside of its bend."""
        counts = np.floor(strokes.lengths / spacing + 0.4)
        check_limit(counts.sum(), MAX_LEAVES, "leaves", "space them further apart")
        which, place = ragged(counts.astype(np.int64))
        distances = (place + 0.6) * spacing
        points, tangents, curvatures = strokes.at(which, distances)
        sides = np.where(curvatures[np.arange(len(place)) - place] > 0, -1.0, 1.0) * (1 - 2 * (place % 2))
        return cls(which, distances, points, tangents * np.exp(1j * sides * angle), sides)

    def __len__(self) -> int:
        return len(self.sides)

    def __getitem__(self, which: Any) -> "Leaves":
        return Leaves(*(column[which] for column in vars(self).values()))

    def scaled(self, factors: Any) -> "Leaves":
        """The same leaves, each grown about its stalk, and by a complex factor also turned away from its stroke."""
        return replace(self, axes=self.axes * (np.real(factors) + 1j * self.sides * np.imag(factors)))

    def placed(self, points: Complexes) -> Complexes:
        """Points of the unit leaf, carried onto every leaf: (leaves, points)."""
        return self.points[:, None] + self.axes[:, None] * (points.real + 1j * self.sides[:, None] * points.imag)

    def drawing(self, blade: Blade) -> Drawing:
        """A counter-clockwise path for each leaf."""
        count = len(blade.cubics)
        chains = self.placed(blade.cubics.ravel())
        cubics = np.where(self.sides[:, None] > 0, chains, chains[:, ::-1]).reshape(-1, 4)
        offsets = count * np.arange(len(self) + 1)
        paths = Paths(np.arange(len(cubics)), np.zeros(len(cubics), bool), offsets, np.ones(len(self), bool))
        return Drawing.from_arrays(cubics=to_points(cubics), paths=paths)

    def mesh(self, unit: Mesh) -> Mesh:
        """A copy of `unit` for each leaf. Those on the right are turned over, which keeps their faces outwards."""
        x, y, z = unit.vertices.T
        heights = (np.abs(self.axes) * self.sides)[:, None] * z
        vertices = np.dstack([to_points(self.placed(x + 1j * y)), heights]).reshape(-1, 3)
        firsts = len(x) * np.arange(len(self))[:, None, None]
        return Mesh(vertices, (unit.quads + firsts).reshape(-1, 4), (unit.triangles + firsts).reshape(-1, 3))

    def fitted(self, blade: Blade, obstacles: "Discs", copies: int = 1) -> "Leaves":
        """Shrink and turn the leaves that touch an obstacle or an earlier leaf, and drop those that still do.

        The leaves may be several symmetric `copies` of one set, which are then all fitted alike.
        """
        scales, each = np.zeros(len(self) // copies, complex), len(blade.disc_radii)
        for scale in _TRIES:
            if not (free := scales == 0).any():
                break
            trying = np.flatnonzero(np.tile(free, copies))
            leaves = self[trying].scaled(scale)
            centres = leaves.placed(blade.disc_centres).ravel()
            radii = np.outer(np.abs(leaves.axes), blade.disc_radii + _MARGIN).ravel()
            owners = np.repeat(trying % max(len(scales), 1), each)
            disc, hit = touching(centres, radii, obstacles.centres, obstacles.radii)
            leaf = leaves[disc // each]
            own = (obstacles.strokes[hit] == leaf.strokes) & (disc % each < STALK_DISCS)
            own &= np.abs(obstacles.distances[hit] - leaf.distances) < np.abs(leaf.axes)
            free[owners[disc[~own]]] = False
            live = np.flatnonzero(free[owners])
            one, other = (live[k] for k in touching(centres[live], radii[live], centres[live], radii[live]))
            apart = one // each != other // each
            _drop_later(free, owners[one[apart]], owners[other[apart]])
            scales[free] = scale
            obstacles = obstacles.with_more(centres[free[owners]], radii[free[owners]])
        scales = np.tile(scales, copies)
        return self.scaled(scales)[scales != 0]

    def fitted_endlessly(self, blade: Blade, obstacles: "Discs", copies: int, length: float, step: complex) -> "Leaves":
        """As `fitted`, with a copy of the scroll on each side. Its stem has this `length`, and spans a `step`."""
        laps = np.array([[0], [-1], [1]])

        def thrice(points: Complexes, distances: Floats) -> tuple[Complexes, Floats]:
            return (points + laps * step).ravel(), (distances + laps * length).ravel()

        points, distances = thrice(self.points, self.distances)
        every = replace(self[np.tile(np.arange(len(self)), 3)], points=points, distances=distances)
        centres, distances = thrice(obstacles.centres, obstacles.distances)
        discs = Discs(centres, np.tile(obstacles.radii, 3), np.tile(obstacles.strokes, 3), distances)
        every = every.fitted(blade, discs, 3 * copies)
        return every[: len(every) // 3]


class Discs(NamedTuple):
    """What leaves keep clear of. A disc on a stroke says where, so that a leaf's stalk may touch its own."""

    centres: Complexes
    radii: Floats
    strokes: Ints
    distances: Floats

    def with_more(self, centres: Complexes, radii: Floats) -> "Discs":
        """These discs, and others that are on no stroke."""
        more = centres, radii, np.full(len(radii), -1), radii * 0
        return Discs(*(np.concatenate(pair) for pair in zip(self, more, strict=True)))


def touching(centres: Complexes, radii: Floats, others: Complexes, other_radii: Floats) -> tuple[Ints, Ints]:
    """All the pairs of one disc from each set that overlap."""
    batches, count = [np.zeros((2, 0), np.int64)], 0
    for one, other in overlapping_discs(centres, radii, others, other_radii):
        count += len(one)
        check_limit(count, 2 * MAX_SAMPLES, "overlaps or more", "use fewer leaves, or strokes that overlap less")
        batches.append(np.array([one, other]))
    one, other = np.concatenate(batches, axis=1)
    return one, other


def _drop_later(free: Bools, one: Ints, other: Ints) -> None:
    """Of each pair that touch, the later gives way, unless the earlier has itself given way."""
    free[one[one == other]] = False
    for pair in np.unique((one * len(free) + other)[one < other]).tolist():
        earlier, later = divmod(pair, len(free))
        if free[earlier]:
            free[later] = False
