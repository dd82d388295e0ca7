"""The stretches over which a profile only rises or only falls, and the levels near a given one on them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...base.arrays import Floats, Ints, ragged

# Levels are tried at these shares of the wall's thickness above and below: equal steps round a ball.
_SHARES = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 17))


class Neighbours(NamedTuple):
    """Places on the profile within a ball's reach of some levels, sorted by level.

    Each has its `x`, its `rise` over the level, and the `depth`: the ball's radius at that rise.
    """

    firsts: Ints
    x: Floats
    rise: Floats
    depth: Floats

    def of_levels(self, values: Floats) -> Floats:
        """Each level's value, repeated for each of its places."""
        return np.repeat(values, np.diff(np.append(self.firsts, len(self.x))))


@dataclass(frozen=True, eq=False)
class Stretch:
    """A part of the sampled profile whose wall lies on one side: inside (`sense` 1) or, where it falls, outside (−1).

    It may hold reversals that are too slight for the wall to follow.
    """

    x: Floats
    z: Floats
    sense: int

    def merged(self, *following: "Stretch") -> "Stretch":
        """This stretch, continued by others."""
        x, z = (np.concatenate([getattr(self, name), *(getattr(s, name)[1:] for s in following)]) for name in "xz")
        return Stretch(x, z, self.sense)

    def near(self, levels: Floats, radius: float) -> Neighbours:
        """The profile's own samples within `radius` of each level, and more between them. No level goes without."""
        order = np.argsort(self.z, kind="stable")
        x, z = self.x[order], self.z[order]
        # A level out of reach, by rounding, takes the nearest sample.
        low = np.minimum(np.searchsorted(z, levels - radius), len(z) - 1)
        level, place = ragged(np.maximum(np.searchsorted(z, levels + radius, "right") - low, 1))
        rows = [(level, x[low[level] + place], z[low[level] + place])]
        tried = (levels[:, None] + radius * _SHARES).ravel()
        for part in split(self.x, self.z):
            x, z = part.x[:: part.sense], part.z[:: part.sense]
            within = np.flatnonzero((tried > z[0]) & (tried < z[-1]))
            rows.append((within // len(_SHARES), np.interp(tried[within], z, x), tried[within]))
        level, x, z = (np.concatenate(column) for column in zip(*rows, strict=True))
        rise = z - levels[level]
        reached = np.abs(rise) <= radius * (1 + 1e-9)
        kept = np.flatnonzero(reached | (np.bincount(level, reached, len(levels)) == 0)[level])
        kept = kept[np.argsort(level[kept], kind="stable")]
        depth = np.sqrt(np.maximum(radius**2 - rise[kept] ** 2, 0))
        return Neighbours(np.searchsorted(level[kept], np.arange(len(levels))), x[kept], rise[kept], depth)


def split(x: Floats, z: Floats) -> list[Stretch]:
    """The profile's stretches, in order. What is level belongs to the stretch before it."""
    steps = np.diff(z)
    moving = np.flatnonzero(np.abs(steps) > 1e-9 * np.ptp(z))
    if not len(moving):
        return [Stretch(x, z, 1)]
    senses = np.sign(steps[moving]).astype(int)
    turns = 1 + np.flatnonzero(np.diff(senses))
    cuts = [0, *moving[turns], len(steps)]
    return [
        Stretch(x[start : end + 1], z[start : end + 1], int(sense))
        for start, end, sense in zip(cuts, cuts[1:], senses[[0, *turns]], strict=False)
    ]
