"""Growing a tree of circles that fills a region, and whose strokes do not cross.

Each circle offers a fan of possible children, its *buds*. The largest bud that fits, and sits snugly, opens next.
A volute never leaves its circle, so keeping discs and transitions apart keeps all the strokes apart.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, to_points
from ...base.errors import GeometryError
from ...base.limits import MAX_GROWN, check_limit
from ...curves.arcs import TAU
from ...curves.bezier import bernstein
from ...parameters.scroll import GrowthParameters
from .circles import ROOT, Circles
from .room import Enclosure, Room, evenly
from .spirals import Spans

_BUD = np.dtype(
    [("parent", int), ("centre", complex), ("bend", float), ("place", float), ("arrival", float), ("merit", float)]
)
# How far round its parent a stroke may run before it leaves, and how far apart two branches leave, in radians.
_WRAPS, _FORK = (0.12, 4.3), 0.55
# The distance between the centres over the sum of the radii.
_SPACINGS = (1.1, 2.0)
# Heights above a circle, in radii, at which a stroke that leaves must be this angle short of the one that came.
_HEIGHTS, _PARTING = np.array([0.01, 0.05, 0.1, 0.2, 0.4, 0.7, 1]), 0.5
_FAN, _BATCH = 3000, 48
_TRIES, _EFFORT = 16, 240
_RING = np.exp(1j * TAU * np.arange(16) / 16)
_SAMPLES = bernstein(5, np.linspace(0, 1, 20)).T


def grow(region: Enclosure, parameters: GrowthParameters, symmetry: str = "none") -> Circles:
    """Circles that fill the region. With a `symmetry`, they fill the part that the scroll then mirrors.

    Parts of the region that no stroke can reach get trees of their own.
    """
    largest = _largest_radius(region, parameters, symmetry)
    gap, random = parameters.gap * largest, np.random.default_rng(int(parameters.seed))
    room = _room(region, min(largest / 14, gap / 2.5), 1.1 * largest + 2 * gap, symmetry, 0.4 * gap)
    gardens = [_Garden(room.copy(), list(region.loops), largest, parameters, random).filled()]
    # Where there are few circles one bare patch spoils the whole, so the most even of several tries is kept.
    for _ in range(min(_TRIES, _EFFORT // len(gardens[0].centres)) - 1):
        gardens.append(_Garden(room.copy(), list(region.loops), largest, parameters, random).filled())
    garden = min(gardens, key=_Garden.bareness)
    return Circles.from_arrays(
        np.column_stack([to_points(np.array(garden.centres)), np.abs(garden.bends)]),
        garden.parents,
        "s",
        [parent == ROOT and bend < 0 for parent, bend in zip(garden.parents, garden.bends, strict=True)],
    )


def _largest_radius(region: Enclosure, parameters: GrowthParameters, symmetry: str) -> float:
    low, high = region.corners
    size, extent = abs(high - low), high - low
    across, up = ((np.arange(count) + 0.5) / count for count in (400, 401))
    share = region.holds(low.real + extent.real * across, low.imag + extent.imag * up).mean()
    area = share * extent.real * extent.imag
    if area < max(1e-4 * size**2, 2e-3 * extent.real * extent.imag):
        raise GeometryError("The outline encloses next to nothing: give it some width")
    wanted = parameters.largest or np.sqrt(area) / {"none": 7.5, "xy": 10.5}.get(symmetry, 8.5)
    fitting = _room(region, np.sqrt(area) / 60, np.sqrt(area) / 2, symmetry, 0).distances.max()
    if fitting <= np.sqrt(area) / 120:
        raise GeometryError("There is no room to grow: widen the outline, or centre it on the axis of symmetry")
    largest = min(wanted, 0.82 * fitting / (1 + parameters.gap / 2))
    # Measured on squares: a circle takes up about this much, with its gaps and its smaller neighbours.
    check_limit(area / (9 * largest**2 * parameters.smallest), MAX_GROWN, "circles", "make the circles larger")
    return float(largest)


def _room(region: Enclosure, cell: float, reach: float, symmetry: str, lenience: float) -> Room:
    """The room in the part to be filled. A stroke may come `lenience` closer to its edge than to another stroke."""
    room = Room(region, cell, reach)
    xs, ys = np.meshgrid(room.xs, room.ys, indexing="ij")
    if "x" in symmetry:
        room.distances = np.minimum(room.distances, room.at(-xs + 1j * ys))
    if "y" in symmetry:
        room.distances = np.minimum(np.minimum(room.distances, room.at(xs - 1j * ys)), ys)
    if "x" in symmetry:
        room.distances = np.minimum(room.distances, xs)
    room.distances = np.where(room.distances > 0, room.distances + lenience, room.distances)
    return room


@dataclass
class _Garden:
    """One try: the circles so far, the room that they leave, and the loops of the outline not yet looked at."""

    room: Room
    unplanted: list[Complexes]
    largest: float
    parameters: GrowthParameters
    random: np.random.Generator
    centres: list[complex] = field(default_factory=list)
    bends: list[float] = field(default_factory=list)
    parents: list[int] = field(default_factory=list)
    approaches: dict[int, Floats] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.smallest = self.largest * self.parameters.smallest
        self.buds: Any = np.empty(0, _BUD)

    def filled(self) -> "_Garden":
        while self.plant():
            while len(self.buds):
                self.open_best_bud()
        return self

    def bareness(self) -> float:
        """Weighs each empty place by how empty it is; many small circles, and more trees than one, count against it."""
        return (
            float(np.sum(np.maximum(self.room.distances, 0) ** 4)) * len(self.parents) ** 0.6 * self.parents.count(ROOT)
        )

    def gaps(self, radii: Floats | float) -> Floats:
        """The room kept round circles. Small ones carry thin strokes, and need less."""
        return self.parameters.gap * (0.55 * self.largest + 0.45 * np.asarray(radii))

    def plant(self) -> bool:
        """Set a root low down in the widest space that is left, if that is worth a tree."""
        room = self.room
        radii = (room.distances - self.gaps(0)) / (1 + 0.45 * self.parameters.gap)
        if self.centres and radii.max() < 0.85 * self.largest:
            radii = np.where(self._bare_part(radii >= self.smallest), radii, 0)
        if radii.max() <= 0:
            return False
        radius = min(self.largest, radii.max())
        i, j = np.nonzero((radii >= radius) & (radii <= radius + 1.5 * room.cell))
        pick = np.argmin(room.ys[j] + 1.5 * self.largest * self.random.random(len(j)))
        self._add(ROOT, complex(room.xs[i[pick]], room.ys[j[pick]]), radius * self.random.choice([-1, 1]), None)
        return True

    def _bare_part(self, roomy: Bools) -> Bools:
        """The inside of a loop of the outline that has room for a circle, and holds none; nothing if there is none."""
        room, centres = self.room, np.array(self.centres)
        while self.unplanted:
            inside = Enclosure((self.unplanted.pop(),)).holds(room.xs, room.ys)
            planted = inside[room.xs.searchsorted(centres.real), room.ys.searchsorted(centres.imag)].any()
            if not planted and (inside & roomy).any():
                return inside
        return np.zeros_like(roomy)

    def open_best_bud(self) -> None:
        """Try a batch of the best buds, and drop those that are blocked."""
        best = np.argpartition(-self.buds["merit"], min(_BATCH, len(self.buds) - 1))[:_BATCH]
        buds = self.buds[best]
        paths = self._paths(buds)
        clear = self._are_clear(buds, paths)
        clear[clear] = [self._leaves_in_time(bud, path) for bud, path in zip(buds[clear], paths[clear], strict=True)]
        self.buds = np.delete(self.buds, best[~clear])
        if not clear.any():
            return
        # Snugness changes as neighbours come, so it is judged last.
        pick = int(np.argmax(np.where(clear, buds["merit"] * (1 + 0.8 * self._snugness(buds)), -np.inf)))
        parent, centre, bend, place, arrival, _ = buds[pick].tolist()
        self._thin_siblings(parent, place)
        for point in evenly(paths[pick], 1.2 * self.room.cell).tolist():
            self.room.occupy(point, 0)
        self._add(parent, centre, bend, arrival)
        self.approaches[len(self.centres) - 1] = self._sweeps(-1, paths[pick, ::-1])

    def _add(self, parent: int, centre: complex, bend: float, arrival: float | None) -> None:
        self.centres.append(centre)
        self.bends.append(bend)
        self.parents.append(parent)
        self.room.occupy(centre, abs(bend))
        near = np.flatnonzero(np.abs(self.buds["centre"] - centre) < 6 * self.largest)
        blocked = near[~self._fit(self.buds["centre"][near], np.abs(self.buds["bend"][near]))]
        self.buds = np.concatenate([np.delete(self.buds, blocked), self._fan(centre, bend, arrival)])

    def _fit(self, centres: Complexes, radii: Floats) -> Bools:
        return self.room.at(centres) >= radii + self.gaps(radii)

    def _fan(self, centre: complex, bend: float, arrival: float | None) -> np.ndarray:
        """The buds of the newest circle."""
        sizes, spacings, bearings = self.random.random((3, _FAN))
        radii = self.smallest * (min(self.largest, 1.3 * abs(bend)) / self.smallest) ** sizes
        spacings = _SPACINGS[0] + (_SPACINGS[1] - _SPACINGS[0]) * spacings**2
        centres = centre + (abs(bend) + radii) * spacings * np.exp(1j * TAU * bearings)
        fits = self._fit(centres, radii)
        buds: Any = np.zeros(fits.sum(), _BUD)
        buds["parent"], buds["centre"], buds["bend"] = (
            len(self.centres) - 1,
            centres[fits],
            -np.sign(bend) * radii[fits],
        )
        spans = self._spans(buds)
        buds["arrival"], buds["place"] = spans.arrivals, (np.sign(bend) * (spans.departures - (arrival or 0))) % TAU
        # A stroke that leaves early lets its volute wind on beside it, and looks as if it flowed.
        buds["merit"] = radii[fits] * (1 + 0.6 * self._snugness(buds)) / spacings[fits] ** 0.5
        if arrival is None:
            return buds
        buds["merit"] *= 1 - 0.05 * buds["place"]
        return buds[(buds["place"] > _WRAPS[0]) & (buds["place"] < _WRAPS[1])]

    def _thin_siblings(self, parent: int, place: float) -> None:
        """Drop the buds that would leave too near this branch, or on a root's far side from its first."""
        along = (self.buds["place"] - place + np.pi) % TAU - np.pi
        crowded = np.abs(along) < _FORK
        if self.parents[parent] == ROOT and parent not in self.parents:
            crowded |= (along < -1.6) | (along > 2.4)
        self.buds = self.buds[~(crowded & (self.buds["parent"] == parent))]

    def _spans(self, buds: np.ndarray) -> Spans:
        centres, bends = np.array(self.centres)[buds["parent"]], np.array(self.bends)[buds["parent"]]
        return Spans.between(centres, bends, buds["centre"], buds["bend"], np.ones(len(buds)))

    def _paths(self, buds: np.ndarray) -> Complexes:
        return np.concatenate([half.control_points() @ _SAMPLES for half in self._spans(buds).halves()], axis=1)

    def _are_clear(self, buds: np.ndarray, paths: Complexes) -> Bools:
        """A transition peels off its parent, so there it need only be as far from all else as from the parent."""
        centres, radii = np.array(self.centres)[buds["parent"], None], np.abs(self.bends)[buds["parent"], None]
        needed = np.minimum(self.gaps(np.abs(buds["bend"]))[:, None], np.abs(paths - centres) - radii)
        return (self.room.at(paths) >= 0.9 * needed - 0.1 * self.room.cell).all(axis=1)

    def _leaves_in_time(self, bud: Any, path: Complexes) -> bool:
        """A stroke that wraps far round can cross its own way in, so near a small circle that the room misses it."""
        parent = int(bud["parent"])
        return bool(np.all(self.approaches.get(parent, 0) + bud["place"] + self._sweeps(parent, path) < TAU - _PARTING))

    def _sweeps(self, circle: int, path: Complexes) -> Floats:
        """How far round a circle a path that starts on it has come when it reaches the `_HEIGHTS`."""
        local = (path - self.centres[circle]) / (path[0] - self.centres[circle])
        return np.interp(_HEIGHTS, np.maximum.accumulate(np.abs(local) - 1), np.abs(np.unwrap(np.angle(local))))

    def _snugness(self, buds: np.ndarray) -> Floats:
        """How much of each bud's rim lies against something, from 0 to 1."""
        radii = np.abs(buds["bend"])[:, None]
        slack = self.room.at(buds["centre"][:, None] + (radii + self.gaps(radii)) * _RING)
        return np.exp(-np.maximum(slack, 0) / (0.35 * radii)).mean(axis=1)
