"""The transforms that a user has applied to a live result, which every later rebuild applies again."""

import json
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.base.arrays import Floats
from ...geometry.curves import bezier
from ...geometry.curves.chains import Chains
from .state import Data, state_of, store


class Placement(NamedTuple):
    """The 4 × 4 matrix from an ornament's own space to its data's, and the factor on its points' bevel radii."""

    matrix: Floats
    radius: float = 1.0

    @property
    def is_identity(self) -> bool:
        """Whether no point is moved."""
        return bool((self.matrix == np.eye(4)).all())

    @property
    def scales(self) -> Floats:
        """What lengths along the ornament's own axes are multiplied by."""
        return np.linalg.norm(self.matrix[:3, :3], axis=0)

    @property
    def area_factor(self) -> float:
        """What an area in the ornament's XY plane is multiplied by."""
        return float(np.linalg.norm(np.cross(*self.matrix[:3, :2].T)))

    def length_of(self, groups: Sequence[Chains]) -> float:
        """How long chains are once they are placed."""
        return float(sum(bezier.lengths(chains.transformed(self.matrix).pieces).sum() for chains in groups))


def placement_of(data: Data) -> Placement:
    """The placement that is stored with a result."""
    *entries, radius = json.loads(state_of(data).placement or "null") or [*np.eye(4).ravel(), 1.0]
    return Placement(np.reshape(entries, (4, 4)), radius)


def add_to_placement(data: Data, applied: Placement) -> None:
    """Record one more transform, which the geometry has been through already."""
    before = placement_of(data)
    matrix, radius = applied.matrix @ before.matrix, applied.radius * before.radius
    store(state_of(data), placement=json.dumps([*matrix.ravel().tolist(), radius]))
