"""Growing circles that touch: each bud slides against the frame, a mirror or its neighbours before it opens."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....base.arrays import Bools, Complexes, Floats, Ints, to_points
from ....base.grouping import components
from ....curves.arcs import TAU
from ..circles import FRAME, IMAGE, NOTHING, ROOT, Circles
from ..contacts import Holder
from .garden import BUD, WRAPS, Garden

# How far round a circle, from where its stroke arrives, a contact may lie.
_CONTACT_ANGLES = (0.1, 4.9)
# The least radius in which a bar curls, and the least room between bars that do not touch, in widths.
_TIGHTEST, _CLEARANCE = 3.4, 0.7
# How many places are tried at a time for a root.
_CANDIDATES = 32


class _Slid(NamedTuple):
    """Circles after sliding: the index of each in the input, its centre, its contacts and their directions."""

    rows: Ints
    centres: Complexes
    touches: Ints
    normals: Complexes


class TouchingGarden(Garden):
    """The room holds discs and strokes alike, and `lanes` only the strokes, which no disc may touch."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self.width = self.plot.style.width
        self.smallest = min(max(self.smallest, _TIGHTEST * self.width), self.largest)
        self.lanes, self.barren = self.room.copy(), np.zeros(self.room.distances.shape, bool)
        self.lanes.distances[:] = self.room.reach

    def gaps(self, radii: Floats | float) -> Floats:
        return np.maximum(0.7 * super().gaps(radii), (1 + _CLEARANCE) * self.width)

    def circles(self) -> Circles:
        """A small circle gets as many turns as its bar has room for."""
        circles, style = super().circles(), self.plot.style
        most = np.log(1.25 * self.width / np.maximum(circles.radii, self.width)) / np.log(style.shrink)
        return replace(circles, turns=np.where((most < style.turns) & ~circles.anchors, most.round(2), np.nan))

    def pieces(self) -> int:
        """How many connected pieces the trees and any frame make. Copies that do not join up count as one more."""
        count, touches, symmetry = len(self.centres), np.array(self.touches), self.plot.symmetry
        links = np.column_stack(
            [self.parents, np.where(touches == FRAME, count if self.plot.style.frame else -1, touches)]
        )
        groups = components(count + 1, np.nonzero(links >= 0)[0], links[links >= 0])
        if self.plot.style.frame:
            return len(np.unique(groups))
        mirrored = np.array(self.centres)[(touches == IMAGE).any(axis=1)]
        nearest = np.abs(symmetry.images(mirrored) - mirrored)[symmetry.neighbours]
        walls = (nearest <= 2 * np.abs(self.bends)[(touches == IMAGE).any(axis=1)] + 1.01 * self.width).any(axis=1)
        return len(np.unique(groups[:-1])) + int(walls.sum() < min(len(walls), 2))

    def bareness(self) -> float:
        room = float(np.sum(np.maximum(self.room.distances, 0) ** 4)) * len(self.parents) ** 0.6
        return room * (1 + 0.15 * self.parents.count(ROOT)) * 1e3 ** min(self.pieces(), 4)

    def plant(self) -> bool:
        """Set the first root against the mirrors, and further ones against what is there."""
        room, first = self.room, not self.centres
        for _ in range(8):
            radii = (room.distances - self.gaps(self.smallest)) * ~self.barren
            if radii.max() < self.smallest:
                break
            radius = min(self.largest, radii.max())
            i, j = np.nonzero((radii >= radius) & (radii <= radius + 1.5 * room.cell))
            points = room.xs[i] + 1j * room.ys[j]
            if first and self.plot.style.symmetry == "radial":
                points = 1j * np.abs(points)
            far = np.abs(points) if first and len(self.plot.symmetry) > 2 else first * points.imag
            far = far + 3 * first * np.abs(self._image_distances(points)[0]) * (len(self.plot.symmetry) == 2)
            picked = np.argsort(far + self.largest * self.random.random(len(far)))[:_CANDIDATES]
            self.barren[i, j] = True
            slid = self._slid(points[picked], np.full(len(picked), radius), np.full(len(picked), ROOT))
            joins = (slid.touches >= 0) | (slid.touches == FRAME) & (self.plot.style.frame > 0)
            merits = (slid.touches != NOTHING).sum(axis=1) + 2 * (slid.touches == IMAGE).sum(axis=1) * first
            # A curl of its own needs two contacts to hold it.
            held = first | joins.any(axis=1) & ((merits > 1) | (radius > 0.7 * self.largest))
            if held.any():
                pick = np.argmax(np.where(held, merits, -1))
                self.add(ROOT, slid.centres[pick], radius * self.random.choice([-1, 1]), None, slid.touches[pick])
                return True
        return self.plant_bare_part()

    def ripened(self, buds: np.ndarray) -> tuple[np.ndarray, Ints]:
        slid = self._slid(buds["centre"], np.abs(buds["bend"]), buds["parent"])
        ripe: np.ndarray = np.array(buds[slid.rows], BUD)
        ripe["centre"], ripe["touches"], senses = slid.centres, slid.touches, np.sign(ripe["bend"])
        spans, came = self.spans(ripe), np.array(self.arrivals)[ripe["parent"]]
        ripe["arrival"], ripe["place"] = spans.arrivals, (-senses * (spans.departures - np.nan_to_num(came))) % TAU
        sound = np.isnan(came) | (ripe["place"] > WRAPS[0]) & (ripe["place"] < WRAPS[1])
        sound &= (_is_on_arc(slid.normals, senses[:, None], spans.arrivals[:, None]) | (slid.touches == NOTHING)).all(1)
        ripe["merit"] *= 1 + 0.3 * (slid.touches != NOTHING).sum(axis=1)
        return ripe[sound], slid.rows[sound]

    def lay(self, path: Complexes) -> None:
        super().lay(path)
        for point in self.along(path):
            self.lanes.occupy(point, 0)

    def _image_distances(self, points: Complexes) -> Floats:
        """Two rows: the distances to the nearest image that may be touched, and to the next."""
        symmetry = self.plot.symmetry
        apart = np.abs(symmetry.images(points) - points)[symmetry.neighbours]
        return np.sort(np.vstack([apart, np.full((2, len(points)), 1e3 * self.largest)]), axis=0)[:2]

    def _clearances(self, centres: Complexes, radii: Floats) -> tuple[Floats, Ints]:
        """The room between each circle's bar and each thing that it might touch; and what those things are."""
        plot, width = self.plot, self.width
        depths, normals = plot.region.nearest(centres)
        sides = np.array([depths, plot.region.nearest(centres, normals)[0]]) - plot.style.frame - radii - width / 2
        discs = np.abs(np.array(self.centres)[:, None] - centres) - np.abs(self.bends)[:, None] - radii - width
        clearances = np.vstack([sides, self._image_distances(centres) - 2 * radii - width, discs])
        return clearances.T, np.append([FRAME, FRAME, IMAGE, IMAGE], np.arange(len(discs)))

    def _slid(self, centres: Complexes, radii: Floats, parents: Ints) -> _Slid:
        """Slide circles into contact, and keep the results that are clear of all else.

        Each circle is tried three ways: against its two nearest obstacles, against the nearest, and where it is.
        """
        plot, known = self.plot, len(self.centres)
        clearances, things = self._clearances(centres, radii)
        costs = clearances * np.where(things == IMAGE, 0.5 if known else 0.05, 1)
        costs[((things >= 0) & (things == parents[:, None])) | np.append([False] * 4, np.equal(self.bends, 0))] = np.inf
        costs[:, 2:4] += np.inf if known and not plot.symmetry.mirrors.any() else 0
        order = np.argsort(costs, axis=1)[:, :2]
        near = np.where(np.take_along_axis(costs, order, axis=1) < 0.7 * radii[:, None], things[order], NOTHING)
        touches = np.vstack([near, near * [1, 0] + [0, NOTHING], near * 0 + NOTHING])
        rows = np.tile(np.arange(len(centres)), 3)
        every = np.column_stack(
            [to_points(np.append(self.centres, centres[rows])), np.append(np.abs(self.bends), radii[rows])]
        )
        circles = replace(Circles.from_arrays(every, ROOT), touches=np.vstack([np.full((known, 2), NOTHING), touches]))
        holder = Holder(circles, plot.region, plot.style.frame, plot.symmetry)
        moved, contacts, unmet = holder.tried(np.full(holder.hold_count, self.width), circles.centres, 8, 1e-7)
        moved, radii, parents, normals = moved[known:], radii[rows], parents[rows], np.ones(touches.shape, complex)
        normals[contacts.owners - known, holder.is_second * 1] = contacts.normals

        clearances, _ = self._clearances(moved, radii)
        close = (clearances < _CLEARANCE * self.width).sum(axis=1)
        sound = (close == (touches != NOTHING).sum(axis=1)) & (clearances.min(axis=1) > -1e-3 * self.width)
        sound &= (self.lanes.at(moved) > radii + (1 + _CLEARANCE) * self.width) & (self.room.at(moved) > 0.9 * radii)
        sound[contacts.owners[unmet] - known] = False
        if known:
            reach = radii + np.abs(self.bends)[parents]
            sound &= (parents == ROOT) | (np.abs(moved - np.array(self.centres)[parents]) > 1.1 * reach)
            others = touches.clip(0)
            reached = _is_on_arc(-normals, np.sign(self.bends)[others], np.array(self.arrivals)[others])
            sound &= (reached | (touches < 0)).all(axis=1)
        return _Slid(rows[sound], moved[sound], touches[sound], normals[sound])


def _is_on_arc(normals: Complexes, senses: Floats, arrivals: Floats) -> Bools:
    """Whether the contacts at `normals` lie within `_CONTACT_ANGLES` of the arrivals. On a root (NaN), all do."""
    places = (senses * (np.angle(normals) - np.nan_to_num(arrivals)) + np.pi / 2) % TAU
    return np.isnan(arrivals) | (places > _CONTACT_ANGLES[0]) & (places < _CONTACT_ANGLES[1])
