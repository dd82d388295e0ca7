"""What the two ways of finding a vase's inside share: the wall asked for, and the level of the floor."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Complexes, Floats
from ...base.errors import GeometryError
from .outside import Outside
from .rings import Rings

_CREASE = np.radians(40)
# A hollow that the wall shuts off is a foot under a stem if it holds less than this share of the hollow above.
_FOOT_SHARE = 0.1


@dataclass(frozen=True)
class Wall:
    """The inside keeps `thickness` from the outside, to within `tolerance`. `floor` is None for an open bottom."""

    thickness: float
    floor: float | None
    tolerance: float

    def lowest_level(self, room: Callable[[Floats], Floats], bottom: float, top: float) -> float:
        """The level, from `bottom` up, above which the hollow is open all the way to `top`.

        `room(levels)` is the radius of the hollow's narrowest part. A closed neck is refused.
        """
        if bottom >= top - 0.01 * self.thickness:
            raise GeometryError("The floor fills the whole vase: make it thinner, or the vase taller")
        least = 0.1 * self.thickness
        levels = np.linspace(bottom, top, int(np.clip(2 * (top - bottom) / self.thickness, 32, 2000)))
        spare = np.maximum(room(levels) - least, 0)
        if spare.all():
            return bottom
        last = np.flatnonzero(spare == 0)[-1]
        if self.floor is None or np.sum(spare[:last] ** 2) >= _FOOT_SHARE * np.sum(spare[last:] ** 2):
            raise GeometryError(
                f"The wall closes the neck at z = {levels[last]:.4g}: make the wall thinner or the neck wider, "
                "or set the wall to 0 for a solid"
            )
        levels = np.linspace(levels[last], levels[last + 1], 33)
        return float(levels[np.flatnonzero(room(levels) <= least).max(initial=0) + 1])


def inside_rings(outside: Outside, sector: Complexes, z: Floats) -> Rings:
    """Rings from their first sector's points, with creases where they bend sharply."""
    turn = np.exp(2j * np.pi / outside.sectors)
    edges = np.diff(np.concatenate([sector[:, -1:] / turn, sector, sector[:, :1] * turn], axis=1), axis=1)
    corners = np.abs(np.angle(edges[:, 1:] * edges[:, :-1].conj())) > _CREASE
    steps = np.diff(np.abs(sector).mean(axis=1) + 1j * z)
    creased = np.concatenate([[True], np.abs(np.angle(steps[1:] * steps[:-1].conj())) > _CREASE, [True]])
    return Rings(outside.spin(sector, z), z, np.tile(corners, outside.sectors), creased)
