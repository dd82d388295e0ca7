"""The mirror images and turned copies of a scroll about its origin."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Bools, Complexes, Ints


@dataclass(frozen=True, eq=False)
class Symmetry:
    """Map k takes z, or its conjugate where `mirrors[k]`, times the square of `halves[k]`. The first does nothing."""

    halves: Complexes
    mirrors: Bools

    @classmethod
    def named(cls, name: str, sectors: int = 6) -> "Symmetry":
        """One of the `SYMMETRIES`."""
        turns = np.exp(1j * np.pi * np.arange(sectors) / sectors)
        halves, mirrors = {
            "none": ([1], [0]),
            "x": ([1, 1j], [0, 1]),
            "y": ([1, 1], [0, 1]),
            "xy": ([1, 1j, 1, -1j], [0, 1, 1, 0]),
            "radial": (list(turns), [0] * len(turns)),
            "kaleidoscope": (list(np.outer(turns, [1, 1j]).ravel()), [0, 1] * len(turns)),
        }[name]
        return cls(np.array(halves, complex), np.array(mirrors, bool))

    def __len__(self) -> int:
        return len(self.halves)

    @property
    def neighbours(self) -> Ints:
        """The maps whose images a scroll may touch: the mirrors, or if there are none, the smallest turn."""
        return np.flatnonzero(self.mirrors) if self.mirrors.any() else np.arange(len(self))[1:2]

    def images(self, points: Complexes) -> Complexes:
        """The images of points or vectors, with a row for each map."""
        return self.carried(np.arange(len(self))[:, None], points)

    def carried(self, maps: Ints, points: Complexes) -> Complexes:
        """Each point under its own map."""
        return self.halves[maps] ** 2 * np.where(self.mirrors[maps], points.conj(), points)

    def carried_back(self, maps: Ints, points: Complexes) -> Complexes:
        """Each point under the inverse of its own map."""
        turned = points / self.halves[maps] ** 2
        return np.where(self.mirrors[maps], turned.conj(), turned)
