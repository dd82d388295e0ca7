"""The inside of a vase whose section is star-shaped: the linings of its stretches, from the floor to the rim."""

from dataclasses import replace
from functools import partial

import numpy as np

from ...base.arrays import Floats
from ...base.errors import GeometryError
from ...planar import polygons
from .radial_surface import Lining, RadialSurface
from .rings import Rings
from .stretches import Stretch, split
from .wall import inside_rings

# A rim flatter than this would be cut to a knife edge by a level plane, so it is cut square to the wall.
_FLAT_RIM = np.radians(25)
# The most twist between two rings of a square-cut rim.
_RIM_TURN = np.radians(1)


class RadialInside(RadialSurface):
    """Finds the inside, if the section `suits`."""

    def rings(self) -> tuple[Floats, Rings]:
        """The section's parameters at the columns, which the outside shares, and the rings from the floor up."""
        linings = self._linings()
        levels = [self._first_levels(lining) for lining in linings]
        u = self._columns(linings, levels)
        directions = self._directions(u)
        rows = [self._rows(lining, z, directions) for lining, z in zip(linings, levels, strict=True)]
        z, radii = (np.concatenate(part) for part in zip(*rows, strict=True))
        # Two linings that meet over a crest end in the same ring.
        apart = np.append(True, (np.diff(z) != 0) | (np.abs(np.diff(radii, axis=0)).max(axis=1) > self._wall.tolerance))
        z, radii = z[apart], radii[apart]
        outer = np.abs(self._outside.section_at(u, self._outside.z[-1:]))[0]
        if z[-1] != self._outside.z[-1]:
            # A narrow level ledge joins a square-cut rim to the outside, as a level rim is joined.
            ledge = self._outside.x[-1] * outer + self._wall.tolerance
            # Below the top, the cut turns with the twist, or it would pass through the petals.
            ends = np.array([z[-1], self._outside.z[-1]])
            count = 2 + int(np.ptp(self._outside.turn(ends)) / _RIM_TURN)
            z = np.append(z, np.linspace(ends[0], ends[1], count)[1:])
            radii = np.vstack([radii, np.linspace(radii[-1], ledge, count)[1:]])
        if np.any(np.diff(self._outside.z) < 0):
            self._refuse_crossings(z, radii / np.abs(self._outside.section_at(u, z)))
        return u, inside_rings(self._outside, radii * directions, z)

    def _linings(self) -> list[Lining]:
        outside, wall = self._outside, self._wall
        stretches = split(outside.x, outside.z)
        if stretches[0].sense < 0 and wall.floor is None:
            raise GeometryError("The foot of the profile curls, so its bottom cannot be left open: give it a floor")
        # The floor lies above a foot that is drawn hollow.
        stretches = stretches[stretches[0].sense < 0 :]
        linings = [Lining(stretches[0], outside.z[0] + (wall.floor or 0), stretches[0].z[-1])]
        for following in stretches[1:]:
            linings = self._continued(linings, following)
        linings[-1] = replace(linings[-1], end=self._rim_level(linings[-1].stretch))
        for place, lining in enumerate(linings):
            if place == 0 or (lining.stretch.sense > 0 and lining.end > lining.start + wall.thickness):
                own_wall = wall if place == 0 else replace(wall, floor=None)
                lowest = own_wall.lowest_level(partial(self._room, lining.stretch), lining.start, lining.end)
                linings[place] = replace(lining, start=lowest)
        return linings

    def _room(self, stretch: Stretch, levels: Floats) -> Floats:
        """The radius of the hollow's narrowest part at each level."""
        near = stretch.near(levels, self._wall.thickness)
        rests = self._outside.rest(near.of_levels(levels) + near.rise)
        inradii = np.interp(rests, np.linspace(0, 1, len(self._inradii)), self._inradii)
        return np.minimum.reduceat(near.x * inradii - near.depth, near.firsts)

    def _continued(self, linings: list[Lining], following: Stretch) -> list[Lining]:
        """The linings with one more stretch, which turns back from the last."""
        last, thickness = linings[-1], self._wall.thickness
        before, turning, end = last.stretch, following.z[0], following.z[-1]
        if before.sense == following.sense:
            return [*linings[:-1], Lining(before.merged(following), last.start, end)]
        if _turns_outwards(before, following) == (before.sense > 0):
            # The wall lies on the outer side of this turn, and rolls round it.
            crest = turning + before.sense * thickness
            return [*linings[:-1], replace(last, end=crest), Lining(following, crest, end)]
        # It lies on the inner side: the two linings are cut short where they part, or, if they never do, made one.
        farthest = before.sense * max(before.sense * last.start, before.sense * end)
        levels = np.linspace(turning - before.sense * thickness, farthest, 200)[:-1]
        directions = self._directions(self._outside.u)
        gaps = before.sense * (self._radii(before, levels, directions) - self._radii(following, levels, directions))
        shut = np.flatnonzero(gaps.min(axis=1) <= 0.1 * thickness).max(initial=-1)
        if before.sense * (turning - farthest) > thickness and shut < len(levels) - 1:
            return [*linings[:-1], replace(last, end=levels[shut + 1]), Lining(following, levels[shut + 1], end)]
        if before.sense > 0:
            return [*linings[:-1], Lining(before.merged(following), last.start, end)]
        return [*linings[:-2], Lining(linings[-2].stretch.merged(before, following), linings[-2].start, end)]

    def _rim_level(self, stretch: Stretch) -> float:
        """The level of the inside's last ring: the rim's, or above it where the rim runs out nearly level."""
        step = complex((stretch.x[-1] - stretch.x[-2]) * self._reach, stretch.z[-1] - stretch.z[-2])
        slope = abs(np.angle(step))
        return stretch.z[-1] + (self._wall.thickness * np.cos(slope) if slope < _FLAT_RIM else 0)

    def _refuse_crossings(self, z: Floats, scales: Floats) -> None:
        """Where a profile doubles back, the wall of one stretch can run into another."""
        outer = self._outside.x + 1j * self._outside.z
        if self._wall.floor is not None and outer[0].real:
            outer = np.append(1j * outer[0].imag, outer)
        for column in {*np.argmin(scales, axis=1), *np.argmax(scales, axis=1)}:
            line = np.concatenate([outer, (scales[:, column] + 1j * z)[::-1]])
            if (where := polygons.first_crossing(line, closed=False)) is not None:
                raise GeometryError(
                    f"The wall runs into itself near z = {where.imag:.4g}: make it thinner, or open the fold there"
                )


def _turns_outwards(before: Stretch, after: Stretch) -> bool:
    """Whether the stretch after a turn lies farther from the axis, just beside the turn."""
    height = min(np.abs(before.z - after.z[0]).max(), np.abs(after.z - after.z[0]).max())
    beside = []
    for x, z in ((before.x[::-1], before.z[::-1]), (after.x, after.z)):
        beside.append(np.interp(0.01 * height, np.maximum.accumulate(np.abs(z - z[0])), x))
    return bool(beside[1] > beside[0])
