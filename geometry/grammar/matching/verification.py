"""The exact test: whether a proposed map makes a pattern part of a design.

A map proposed by a few elements carries their rounding errors, magnified, to the others. So hosts are first sought
within a wider slack, and a map that only nearly fits is improved by least squares before it is judged.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints
from ...base.grouping import blocks
from ...curves import maps
from ...parameters.transforms import Transforms
from ...planar.elements import Elements
from ...planar.tolerance import Tolerance
from .hosts import located
from .members import Members
from .pattern import Pattern

_BATCH = 1 << 15
_MOST_STEPS = 4
# Added to the diagonal of the normal equations, so that a motion which nothing resists gets no step.
_DAMPING = 1e-4


class Found(NamedTuple):
    """Maps of a pattern's groups, (3, k), and the host of each of its elements, (elements, k)."""

    maps: Complexes
    hosts: Ints

    def take(self, which: Ints | Bools) -> "Found":
        which = np.flatnonzero(which) if which.dtype == bool else which
        return Found(self.maps.take(which, axis=1), self.hosts.take(which, axis=1))

    @property
    def total(self) -> int:
        return self.maps.shape[1]


@dataclass(frozen=True, eq=False)
class Verifier:
    """A pattern with the hosts of each of its groups.

    `order` holds pairs of columns, of which the first's host may not come after the second's. That singles out one of
    the maps that a symmetric pattern has for each image. Without `members`, a family of matches is refused.
    """

    pattern: Pattern
    hosts: tuple[Elements, ...]
    tolerance: Tolerance
    order: list[tuple[int, int]] = field(default_factory=list)
    members: Members | None = None

    @cached_property
    def magnification(self) -> float:
        """The most by which a proposal magnifies errors."""
        longest = max(float(group.elements.sizes.max()) for group in self.pattern.groups)
        return min(3 + 3 / max(longest, 0.25), max(0.05 / self.tolerance.share, 2))

    def slack(self, sizes: Floats) -> Floats:
        """How far off images of these diameters may be. The pattern's own errors grow with it."""
        tolerance = self.tolerance
        if self.pattern.is_point:
            return np.full(np.shape(sizes), tolerance.for_points)
        return tolerance.for_images(sizes, self.pattern.relative)

    def slack_of(self, proposals: Complexes) -> Floats:
        long, short = maps.stretches(proposals)
        return self.slack(np.sqrt(long * short))

    def verified(self, proposals: Complexes, known: Mapping[int, Ints] | None = None, improve: bool = True) -> Found:
        """The proposals that are matches. `known` gives the hosts of some columns."""
        known = known or {}
        rows = np.flatnonzero(self._admissible(proposals, self.magnification))
        found = Found(proposals.take(rows, axis=1), np.zeros((0, len(rows)), np.int64))
        slack = self.slack_of(found.maps)
        alive, misfits, columns = np.arange(len(rows)), np.zeros(len(rows)), {}

        def left() -> int:
            return len(alive)

        for group, which, given in self._batches(known, left):
            reach = np.tile(slack[alive] * (self.magnification if improve else 1), len(which))
            samples = self._samples(found.maps.take(alive, axis=1), group, which)
            numbers = self.pattern.offsets[group] + which
            if given:
                hosts = np.concatenate([known[column][rows[alive]] for column in numbers])
                misfit = self.hosts[group].misfits(hosts, samples)
            else:
                hosts, misfit = located(self.hosts[group], samples, reach)
            hosts, misfit = hosts.reshape(len(which), -1), misfit.reshape(len(which), -1).max(axis=0)
            misfits[alive] = np.maximum(misfits[alive], misfit)
            keep = misfit <= reach[: len(alive)]
            alive = alive[keep]
            columns.update({int(column): (alive, row[keep]) for column, row in zip(numbers, hosts, strict=True)})
            if not len(alive):
                return Found(np.zeros((3, 0), complex), np.zeros((len(self.pattern.columns), 0), np.int64))
        table = [
            row if len(row) == len(alive) else row[np.searchsorted(then, alive)]
            for _, (then, row) in sorted(columns.items())
        ]
        found, misfits = Found(found.maps.take(alive, axis=1), np.array(table)), misfits[alive]
        keep = np.ones(len(alive), bool)
        for first, second in self.order:
            keep &= found.hosts[first] <= found.hosts[second]
        if improve:
            self._improve(found, misfits, np.flatnonzero(keep & (misfits > 0.25 * slack[alive])))
        return found.take(
            keep & (misfits <= self.slack_of(found.maps)) & self._admissible(found.maps, 1) & self._large_enough(found)
        )

    def holds(self, proposals: Complexes) -> Bools:
        """Which maps, just as they are, lay every element on a host."""
        alive, slack = np.arange(proposals.shape[1]), self.slack_of(proposals)
        for group, number in self.pattern.columns:
            samples = self._samples(proposals[:, alive], group, np.array([number]))
            alive = alive[located(self.hosts[group], samples, slack[alive])[0] >= 0] if len(alive) else alive
        return np.isin(np.arange(proposals.shape[1]), alive)

    def misfits(self, found: Found) -> Floats:
        """How far the images lie from their hosts."""
        parts = (found.take(np.arange(block.start, block.stop)) for block in blocks(found.total, _BATCH // 8))
        return np.concatenate([np.zeros(0), *(np.abs(self._errors(part)[2]).max(axis=0) for part in parts)])

    def _batches(self, known: Mapping[int, Ints], count: Callable[[], int]) -> Iterator[tuple[int, Ints, bool]]:
        """Elements of one group at a time, those with known hosts first; the fewer maps are left, the more at once."""
        for given in (True, False):
            for group, first in enumerate(self.pattern.offsets[:-1]):
                order = np.argsort(-self.pattern.groups[group].elements.sizes, kind="stable")
                order = order[np.isin(first + order, list(known)) == given]
                while len(order):
                    size = max(_BATCH // 8 // max(count(), 1), 1)
                    yield group, order[:size], given
                    order = order[size:]

    def _samples(self, proposals: Complexes, group: int, which: Ints) -> Complexes:
        """The images of elements' samples: (samples, elements × maps)."""
        samples = self.pattern.groups[group].elements.samples(which)
        return maps.points(proposals, samples[..., None]).reshape(len(samples), -1)

    def _admissible(self, proposals: Complexes, magnification: float) -> Bools:
        with np.errstate(all="ignore"):
            long, short = maps.stretches(proposals)
            sizes, (low, high) = np.sqrt(long * short), self.pattern.sizes
            margin = 1 + magnification * self.tolerance.share
            keep = np.isfinite(long + proposals[2]) & (sizes * margin >= low) & (sizes <= high * margin)
        if not self.pattern.is_point:
            keep &= (short > 4 * self.tolerance.floor) & (long < 4 * self.tolerance.gap / self.tolerance.relative)
        return keep if self.pattern.mirror else keep & (np.abs(proposals[0]) > np.abs(proposals[1]))

    def _large_enough(self, found: Found) -> Bools:
        """Which images are well above their hosts' slack: three long lines that nearly meet enclose no triangle."""
        largest = np.zeros(found.total)
        for group, hosts in enumerate(self.hosts):
            if hosts.HAS_LENGTH:
                columns = found.hosts[self.pattern.offsets[group] : self.pattern.offsets[group + 1]]
                largest = np.maximum(largest, hosts.sizes[columns].max(axis=0))
        return self.pattern.is_point | (maps.stretches(found.maps)[1] > 4 * self.tolerance.slack(largest))

    def _improve(self, found: Found, misfits: Floats, rows: Ints) -> None:
        """Gauss–Newton steps on the given rows, in place: one, and more for those that still fail but come nearer."""
        for block in blocks(len(rows), _BATCH // len(self.pattern.columns)):
            which = rows[block]
            current = found.take(which)
            z, directions, errors = self._errors(current)
            for step in range(_MOST_STEPS):
                current = Found(self._stepped(current.maps, z, directions, errors), current.hosts)
                z, directions, errors = self._errors(current)
                misfit = np.abs(errors).max(axis=0)
                better, nearer = misfit < misfits[which], misfit < 0.95 * misfits[which]
                found.maps[:, which[better]], misfits[which[better]] = current.maps[:, better], misfit[better]
                again = (misfits[which] > self.slack_of(current.maps)) & (nearer | (step == 0))
                if not again.any():
                    break
                which, current = which[again], current.take(again)
                directions, errors = directions[:, again], errors[:, again]

    def _errors(self, found: Found) -> tuple[Complexes, Complexes, Floats]:
        """Points of the pattern, (n, 1); and the directions and amounts, (n, k), in which their images are off."""
        z, directions, errors = [], [], []
        for group, hosts in enumerate(self.hosts):
            elements = self.pattern.groups[group].elements
            which = found.hosts[self.pattern.offsets[group] : self.pattern.offsets[group + 1]].ravel()
            foot = hosts.feet(which, self._samples(found.maps, group, np.arange(len(elements))))
            normals, overhangs = np.broadcast_to(foot.normal, foot.t.shape), hosts.overhangs(which, foot)
            z += [elements.samples().ravel()] * 2
            directions += [normals, -1j * normals * ((overhangs != 0) | (not hosts.HAS_LENGTH))]
            errors += [foot.across, overhangs]
        stacked = [np.concatenate([part.reshape(-1, found.total) for part in parts]) for parts in (directions, errors)]
        return np.concatenate(z)[:, None], stacked[0], stacked[1]

    def _stepped(self, current: Complexes, z: Complexes, directions: Complexes, errors: Floats) -> Complexes:
        sizes = maps.stretches(current)[0]
        motions = freedoms(self.pattern.transforms, current / sizes)
        slopes = np.array([(maps.points(motion, z) * directions.conj()).real for motion in motions]).transpose(2, 0, 1)
        normal = slopes @ slopes.transpose(0, 2, 1) + _DAMPING * np.eye(len(motions))
        steps = np.linalg.solve(normal, slopes @ errors.T[..., None])[..., 0]
        result = current - sum(motion * step for motion, step in zip(motions, steps.T, strict=True))
        if self.pattern.transforms.only_turns:
            result[:2] *= sizes / maps.stretches(result)[0]
        return result


def freedoms(transforms: Transforms, current: Complexes) -> list[Complexes]:
    """The ways, as rates of change of α, β and γ, in which maps of unit size can vary within their class."""
    one = np.ones(current.shape[1:])
    shifts = [maps.of(0, 0, one), maps.of(0, 0, 1j * one)]
    if transforms.shears:
        return shifts + [maps.of(a * one, b, 0) for a, b in ((1, 0), (1j, 0), (0, 1), (0, 1j))]
    linear = maps.of(current[0], current[1], 0)
    return shifts + [1j * linear, linear][: transforms.linear_freedoms]
