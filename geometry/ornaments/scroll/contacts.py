"""Holding circles against the frame, against each other, and against their own images."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, cross, unit_vectors
from .circles import FRAME, IMAGE, NOTHING, Circles
from .enclosure import Enclosure
from .symmetry import Symmetry

_MOST_STEPS = 400


@dataclass(frozen=True, eq=False)
class Contacts:
    """In contact k, circle `owners[k]` touches something in the direction `normals[k]`.

    That is the circle `others[k]`, which faces it in the direction `other_normals[k]`, or else `FRAME`. For an image,
    the other circle is the owner itself.
    """

    owners: Ints
    others: Ints
    normals: Complexes
    other_normals: Complexes

    def __len__(self) -> int:
        return len(self.owners)

    @cached_property
    def holds(self) -> tuple[Ints, Floats]:
        """Where strokes must pass for the contacts: circles and angles on them, the owners' and then the others'."""
        paired = self.others >= 0
        normals = np.append(self.normals, self.other_normals[paired])
        return np.append(self.owners, self.others[paired]), np.angle(normals)


NO_CONTACTS = Contacts(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, complex), np.zeros(0, complex))


class Holder:
    """Moves the circles that are held, each as little as it can. `frame` is the width of the `region`'s frame."""

    def __init__(self, circles: Circles, region: Enclosure | None, frame: float, symmetry: Symmetry) -> None:
        self.circles, self.region, self.frame, self.symmetry = circles, region, frame, symmetry
        touches = circles.touches.copy()
        # Under turns alone, a circle that touches the copy on one side touches that on the other too.
        touches[(touches[:, 0] == touches[:, 1]) & (touches[:, 0] == IMAGE) & ~symmetry.mirrors.any(), 1] = NOTHING
        self.owners, slots = np.nonzero(touches != NOTHING)
        self.targets = touches[self.owners, slots]
        self.is_second = np.diff(self.owners, prepend=-1) == 0
        self.is_repeat = self.is_second & (self.targets == np.roll(self.targets, 1))
        self.others = np.where(self.targets == IMAGE, self.owners, self.targets)
        self._check()

    @property
    def hold_count(self) -> int:
        """How many `holds` the contacts have."""
        return len(self.owners) + int(np.sum(self.others >= 0))

    def placed(self, widths: Floats, near: Complexes) -> tuple[Complexes, Contacts]:
        """Move the centres from `near` until the bars touch, given the bars' `widths` at the contacts' `holds`."""
        centres, contacts, unmet = self.tried(widths, near, _MOST_STEPS, 1e-11)
        self._refuse(
            unmet, "cannot meet its contacts: change its radius, move it nearer to them, or let one of them go"
        )
        if self.region is not None and (framed := self.others == FRAME).any():
            owners = self.owners[framed]
            framed[framed] = self.region.nearest(centres[owners])[0] < (self.circles.radii[owners] + self.frame) * 0.999
            self._refuse(framed, "cannot meet its contact without crossing the frame: make it smaller, or move it")
        return centres, contacts

    def tried(self, widths: Floats, near: Complexes, steps: int, accuracy: float) -> tuple[Complexes, Contacts, Bools]:
        """As `placed`, in at most `steps`, and with the contacts that are not met marked instead of refused."""
        circles, owners, paired = self.circles, self.owners, self.others >= 0
        centres, own = near.copy(), widths[: len(owners)] / 2
        needs = circles.radii[owners] + own + self.frame * ~paired
        needs[paired] += circles.radii[self.others[paired]] + widths[len(owners) :] / 2
        # Two that are held to each other go half the way each.
        mutual = (self.targets >= 0) & (circles.touches[self.targets.clip(0)] == owners[:, None]).any(axis=1)
        ends, ways = ~paired & circles.anchors[owners] & (self.frame > 0), np.nan_to_num(circles.directions[owners])
        for left in range(steps, 0, -1):
            distances, slopes, maps = self._distances(centres)
            # A bar that is cut square stands on the frame, and one that runs along it lies beside it.
            gaps = distances - needs + ends * own * (1 - np.abs(np.sin(np.angle(slopes) - ways)))
            unmet, gaps = np.abs(gaps) > accuracy * (needs + np.abs(centres[owners])), np.nan_to_num(gaps, posinf=0)
            if left == 1 or not (unmet & (gaps != 0)).any():
                break
            np.add.at(centres, owners, self._steps(gaps / (1 + mutual), slopes, needs))
        facing = self.symmetry.carried(maps, centres[self.others.clip(0)])
        normals = unit_vectors(np.where(paired, facing - centres[owners], slopes))
        return centres, Contacts(owners, self.others, normals, self.symmetry.carried_back(maps, -normals)), unmet

    def _check(self) -> None:
        circles, targets = self.circles, self.targets
        named = targets >= 0
        self._refuse(circles.riders[self.owners], "rides on a stroke, and cannot be held elsewhere too: choose one")
        self._refuse(targets >= len(circles), "is to touch a circle that is missing: choose another")
        self._refuse(targets == self.owners, "cannot touch itself: choose another circle, or its image")
        self._refuse(named & self.is_repeat, "is to touch one circle twice: let one contact go")
        self._refuse(named & circles.anchors[targets * named], "cannot be held against an anchor: choose a circle")
        self._refuse((targets == FRAME) & (self.region is None), "has no frame to touch: give the scroll an outline")
        lacking = (targets == IMAGE) & (len(self.symmetry.neighbours) <= self.is_repeat)
        self._refuse(lacking, "has no such image to touch: choose another symmetry, or let that contact go")

    def _refuse(self, contacts: Bools, reason: str) -> None:
        if contacts.any():
            self.circles.refuse(np.isin(np.arange(len(self.circles)), self.owners[contacts]), lambda i: reason)

    def _distances(self, centres: Complexes) -> tuple[Floats, Complexes, Ints]:
        """How far each owner's centre is from the other or the edge, how fast that falls, and the image's map."""
        points, maps = centres[self.owners], np.zeros(len(self.owners), np.int64)
        steps = centres[self.others.clip(0)] - points
        if len(rows := np.flatnonzero(self.targets == IMAGE)):
            choices = self.symmetry.neighbours
            apart = self.symmetry.carried(choices[:, None], points[rows]) - points[rows]
            best = np.argsort(np.abs(apart), axis=0)[self.is_repeat[rows] * 1, np.arange(len(rows))]
            maps[rows], steps[rows] = choices[best], apart[best, np.arange(len(rows))]
            # A circle centred on its mirror coincides with its image: nudge the step to give it a direction.
            steps[rows] += (steps[rows] == 0) * 1e-100j * self.symmetry.halves[maps[rows]]
        distances, slopes = np.abs(steps), unit_vectors(steps)
        slopes -= (self.targets == IMAGE) * self.symmetry.carried_back(maps, slopes)
        for repeat in (False, True):
            if self.region is not None and len(
                rows := np.flatnonzero((self.targets == FRAME) & (self.is_repeat == repeat))
            ):
                distances[rows], slopes[rows] = self.region.nearest(points[rows], slopes[rows - 1] if repeat else None)
        return distances, slopes, maps

    def _steps(self, gaps: Floats, slopes: Complexes, needs: Floats) -> Complexes:
        """Newton's step for each contact. If a circle has two, each step is tangent to the other contact."""
        steps, second = gaps / slopes.conj(), np.flatnonzero(self.is_second)
        for one, other in ((second, second - 1), (second - 1, second)):
            across = cross(slopes[other], slopes[one])
            slides = 1j * slopes[other] * gaps[one] * across / (across**2 + 1e-9)
            steps[one] = slides / np.maximum(np.abs(slides) / (needs[one] / 2 + np.abs(gaps[one])), 1)
        return steps
