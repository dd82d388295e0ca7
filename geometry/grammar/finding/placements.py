"""Placements: what carries a rule's sides to its matches. It is a map, or the moved corners of a figure."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, is_affine, to_complex, to_points
from ...base.errors import GeometryError
from ...curves import bezier, maps, projective
from ...curves.chains import Chains
from ...planar.chaining import chains_of_drawing
from ...planar.drawing import Drawing, drawing_of_chains
from ..parametric.search import CornerSearch
from ..parametric.warping import weights_of, weights_of_curves, weights_of_lines
from ..shape import Pile, pile_of


class Placement(ABC):
    """Some places, each in one of its symmetric variants."""

    @property
    @abstractmethod
    def matrices(self) -> Floats:
        """(k, 3, 3): the maps, or the affine ones that come nearest."""

    @abstractmethod
    def points(self, z: Complexes) -> Complexes:
        """The images of points, (k, n)."""

    @abstractmethod
    def placed(self, pile: Pile) -> Pile:
        """A pile of the images of elements."""

    @abstractmethod
    def take(self, which: Ints | Bools | slice) -> Self: ...

    @abstractmethod
    def moved(self, factors: Complexes, shifts: Complexes) -> Self:
        """With each image then multiplied by a complex factor, and shifted."""

    def __len__(self) -> int:
        return len(self.matrices)


@dataclass(frozen=True, eq=False)
class Maps(Placement):
    """A placement by affine or projective matrices."""

    _matrices: Floats

    @property
    def matrices(self) -> Floats:
        return self._matrices

    def points(self, z: Complexes) -> Complexes:
        return projective.points(self.matrices, z)

    def placed(self, pile: Pile) -> Pile:
        if is_affine(self.matrices):
            return pile.placed(self.matrices)
        tips, dots = pile.lines.tips, pile.dots.middles
        straight = np.append(tips.ravel(), dots)
        _check_depths(projective.depths(self.matrices, straight))
        return _assembled(pile, self.points(straight), self._pieces)

    def take(self, which: Ints | Bools | slice) -> Self:
        return replace(self, _matrices=self.matrices[which])

    def moved(self, factors: Complexes, shifts: Complexes) -> Self:
        return replace(self, _matrices=maps.to_matrices(maps.of(factors, 0, shifts)) @ self.matrices)

    def _pieces(self, chains: Chains) -> Floats:
        # Halving draws the control points in towards the curve, and so away from the horizon.
        pieces = chains.pieces
        for _ in range(4):
            images = pieces @ self.matrices[:, None].swapaxes(-1, -2)
            if (images[..., -1] > 0).all():
                break
            pieces = np.stack(bezier.split(pieces), axis=1).reshape(-1, *pieces.shape[1:])
        _check_depths(images[..., -1])
        return images


@dataclass(frozen=True, eq=False)
class Warps(Placement):
    """A placement by the images of a figure's corners, (k, corners). All other points follow those."""

    search: CornerSearch
    corners: Complexes

    @cached_property
    def matrices(self) -> Floats:
        return self.search.matrices(self.corners)

    def points(self, z: Complexes) -> Complexes:
        return self.corners @ weights_of(self.search.figure, z).T

    def placed(self, pile: Pile) -> Pile:
        weights = weights_of_lines(self.search.figure, pile.lines.tips, pile.dots.middles)
        return _assembled(pile, self.corners @ weights.T, self._pieces)

    def take(self, which: Ints | Bools | slice) -> Self:
        return replace(self, corners=self.corners[which])

    def moved(self, factors: Complexes, shifts: Complexes) -> Self:
        return replace(self, corners=self.corners * factors[:, None] + shifts[:, None])

    def _pieces(self, chains: Chains) -> Floats:
        z = (self.corners @ weights_of_curves(self.search.figure, chains).T).reshape(-1, *chains.pieces.shape[:2])
        return bezier.homogeneous(to_points(z), np.broadcast_to(chains.pieces[..., -1], z.shape))


def _check_depths(depths: Floats) -> None:
    if (depths <= 0).any():
        raise GeometryError(
            "The perspective of a match takes the right side past the horizon: keep it closer to the left side, or "
            "use a narrower class of transforms"
        )


def _assembled(pile: Pile, straight: Complexes, pieces_of: Callable[[Chains], Floats]) -> Pile:
    """A pile from rows of the images of its segments' starts, their ends and its points, and those of its curves."""
    count, drawing = len(straight), pile.to_drawing()
    starts, ends, dots = (
        to_points(part.ravel()) for part in np.split(straight, len(pile.lines) * np.array([1, 2]), axis=1)
    )
    labels = np.tile(pile.lines.labels, count), np.tile(pile.dots.labels, count)
    parts = [Drawing.from_arrays(np.hstack([starts, ends]), (), (), (), dots, drawing.labels, *labels)]
    curved = drawing.keeping(np.arange(len(drawing)) >= len(pile.lines))
    paths = curved.joined() if len(curved) and count else None
    for chains in chains_of_drawing(curved, paths) if paths else ():
        assert paths is not None
        images = pieces_of(chains)
        counts = np.tile(chains.counts * (images.shape[1] // len(chains.pieces)), count)
        placed = Chains(images.reshape(-1, *images.shape[2:]), counts, counts < 0, np.arange(len(counts)))
        noise = 1e-13 * float(np.abs(to_complex(placed.points)).max())
        of_chains = np.tile(curved.labels_of(paths)[chains.ids], count)
        parts.append(replace(drawing_of_chains([placed], drawing.labels, of_chains, noise)[0], paths=None))
    return pile_of(Drawing.combined(parts), pile.tolerance)
