"""What each kind of search finds, behind one interface."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints
from ...base.grouping import blocks
from ...curves import maps, projective
from ..distance.images import ranking
from ..matching.choosing import UPRIGHT
from ..matching.verification import Found, Verifier
from ..parametric.search import CornerSearch
from .placements import Maps, Placement, Warps


class Places(ABC):
    """The images of a pattern. Each has one map, or variant, per symmetry of the pattern."""

    @property
    @abstractmethod
    def scales(self) -> Floats:
        """The square roots of the factors of area."""

    @property
    @abstractmethod
    def slack(self) -> Floats:
        """How far from the drawing each image may lie."""

    @property
    @abstractmethod
    def symmetries(self) -> Floats:
        """(v, 3, 3): the maps of the pattern onto itself, the identity first."""

    @abstractmethod
    def placement(self, variants: Ints) -> Placement:
        """The places, each in the variant of that number."""

    @abstractmethod
    def take(self, which: Ints | Bools) -> Self: ...

    @abstractmethod
    def __len__(self) -> int: ...

    @property
    def carried(self) -> "CarrierPlaces | None":
        """These places if carriers found them, so that every element has a host; else None."""
        return None

    def first_variants(self) -> Placement:
        return self.placement(np.zeros(len(self), np.int64))


@dataclass(frozen=True, eq=False)
class CarrierPlaces(Places):
    """Matches with the hosts of their elements, and which of the `symmetric` maps is each one's first variant."""

    verifier: Verifier
    symmetric: Found
    found: Found
    preferred: Ints

    def __len__(self) -> int:
        return self.found.total

    @property
    def carried(self) -> "CarrierPlaces":
        return self

    @property
    def scales(self) -> Floats:
        return self.sizes / np.sqrt(maps.determinants(self.verifier.pattern.frame))

    @property
    def sizes(self) -> Floats:
        """The diameters."""
        return np.sqrt(np.abs(maps.determinants(self.found.maps)))

    @property
    def slack(self) -> Floats:
        return self.verifier.slack_of(self.found.maps)

    @property
    def symmetries(self) -> Floats:
        return self.verifier.pattern.matrices_of(self.symmetric.maps)

    def placement(self, variants: Ints) -> Placement:
        upright = maps.composed(self.found.maps, self.symmetric.maps.take(self.preferred, axis=1))
        inner = maps.composed(self.symmetric.maps, maps.inverted(self.verifier.pattern.frame))
        return Maps(maps.to_matrices(maps.composed(upright, inner.take(variants, axis=1))))

    def take(self, which: Ints | Bools) -> Self:
        return replace(self, found=self.found.take(which), preferred=self.preferred[which])


@dataclass(frozen=True, eq=False)
class MappedPlaces(Places):
    """Maps of a pattern whose middle is `centre`."""

    matrices: Floats
    centre: complex
    _slack: Floats
    _symmetries: Floats

    def __len__(self) -> int:
        return len(self.matrices)

    @cached_property
    def scales(self) -> Floats:
        return np.sqrt(np.abs(maps.determinants(projective.linear_parts(self.matrices, self.centre))))

    @property
    def slack(self) -> Floats:
        return self._slack

    @property
    def symmetries(self) -> Floats:
        return self._symmetries

    def placement(self, variants: Ints) -> Placement:
        return Maps(self._normalised(self.matrices @ self.symmetries[variants]))

    def take(self, which: Ints | Bools) -> Self:
        return replace(self, matrices=self.matrices[which], _slack=self._slack[which])

    def upright(self, which: Bools | bool = True) -> Self:
        """With some or all in the variant that is unmirrored, if one is, and least turned."""
        matrices, rows = self.matrices.copy(), np.flatnonzero(np.broadcast_to(which, len(self)))
        for block in blocks(len(rows), 100_000 // len(self.symmetries)):
            ways = matrices[rows[block], None] @ self.symmetries
            alpha, beta = projective.linear_parts(ways.reshape(-1, 3, 3), self.centre).reshape(2, len(ways), -1)
            mirrored = np.abs(beta) > np.abs(alpha)
            turns = np.where(mirrored, beta, alpha) / UPRIGHT
            matrices[rows[block]] = ways[
                np.arange(len(ways)), (turns.real / np.abs(turns) - 3 * mirrored).argmax(axis=1)
            ]
        return replace(self, matrices=self._normalised(matrices))

    def in_order(self, size: float) -> Self:
        """The largest first, and then from left to right, for a pattern whose diameter is `size`."""
        marks = projective.points(self.matrices, self.centre + size * np.array([0, 0.31 + 0.17j]))
        return self.take(ranking(size * self.scales, marks, self.slack))

    def _normalised(self, matrices: Floats) -> Floats:
        """Scaled so that the divisor is 1 in the pattern's middle, and so positive all over it."""
        return matrices / projective.depths(matrices, np.array([self.centre]))[:, :, None]


@dataclass(frozen=True, eq=False)
class CornerPlaces(Places):
    """The images of a figure's corners, (k, corners)."""

    search: CornerSearch
    corners: Complexes
    _slack: Floats

    def __len__(self) -> int:
        return len(self.corners)

    @cached_property
    def scales(self) -> Floats:
        return self.search.scales(self.corners)

    @property
    def slack(self) -> Floats:
        return self._slack

    @property
    def symmetries(self) -> Floats:
        return self.search.matrices(self.search.figure.corners[self.search.symmetries])

    def placement(self, variants: Ints) -> Placement:
        corners = np.take_along_axis(self.corners, self.search.symmetries[variants], 1)
        return (
            Warps(self.search, corners) if self.search.transforms.moves_corners else Maps(self.search.matrices(corners))
        )

    def take(self, which: Ints | Bools) -> Self:
        return replace(self, corners=self.corners[which], _slack=self._slack[which])

    def in_order(self) -> Self:
        marks = np.column_stack([self.corners.mean(axis=1), self.corners[:, :2]])
        return self.take(ranking(self.search.figure.size * self.scales, marks, self.slack))


NOWHERE = MappedPlaces(np.zeros((0, 3, 3)), 0, np.zeros(0), np.eye(3)[None])


class Finding(NamedTuple):
    """The matches; the near misses, if the search has met them on its way; and whether it has looked everywhere."""

    places: Places
    near: Places | None = None
    whole: bool = True
