"""Growing a tree of circles that fills a region, and whose strokes do not cross.

Each circle offers a fan of possible children, its *buds*. The largest bud that fits, and sits snugly, opens next.
A volute never leaves its circle, so keeping discs and transitions apart keeps all the strokes apart.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Any, Self

import numpy as np

from ....base.arrays import Bools, Complexes, Floats, Ints, to_points
from ....base.errors import GeometryError
from ....curves.arcs import TAU
from ....curves.bezier import bernstein
from ....parameters.scroll import GrowthParameters, ScrollParameters
from ..circles import FRAME, IMAGE, NOTHING, ROOT, Circles
from ..enclosure import Enclosure, evenly
from ..layout import solve
from ..spirals import Spans
from ..symmetry import Symmetry
from .room import Room

# A candidate child. `bend` is its signed radius, `place` the angle round its parent at which its stroke leaves,
# `arrival` the heading with which that reaches it, and `merit` its priority.
BUD = np.dtype(
    [
        ("parent", int),
        ("centre", complex),
        ("bend", float),
        ("place", float),
        ("arrival", float),
        ("merit", float),
        ("touches", int, 2),
    ]
)
# How far round its parent a stroke may run before it leaves, and how far apart two branches leave, in radians.
WRAPS, _FORK = (0.12, 4.3), 0.55
# The distance between the centres over the sum of the radii.
_SPACINGS = (1.1, 2.0)
# At each of these heights above a circle, in radii, the stroke that leaves must stay this angle clear of the one that
# arrives.
_HEIGHTS, _PARTING = np.array([0.01, 0.05, 0.1, 0.2, 0.4, 0.7, 1]), 0.5
# How many random buds are drawn for each circle, and how many of the best buds are tested at a time.
_BUDS_TRIED, _BATCH = 3000, 48
_NO_TOUCHES = np.full(2, NOTHING)
_RING = np.exp(1j * TAU * np.arange(16) / 16)
# Control points of quintics, times this matrix, give points along them.
_SAMPLES = bernstein(5, np.linspace(0, 1, 20)).T
# The gap round a circle is scaled by this mix of the largest radius and its own.
_GAP_OF_LARGEST, _GAP_OF_OWN = 0.55, 0.45


@dataclass(frozen=True, eq=False)
class Plot:
    """What every try shares: the region, the largest radius, how to grow and to draw, and the chosen roots."""

    region: Enclosure
    largest: float
    parameters: GrowthParameters
    style: ScrollParameters
    roots: Complexes

    @cached_property
    def symmetry(self) -> Symmetry:
        return Symmetry.named(self.style.symmetry, int(self.style.sectors))


@dataclass
class Garden:
    """One try: the circles so far, and the room that they leave. An anchor has no bend, and a root no arrival."""

    plot: Plot
    room: Room
    random: np.random.Generator
    centres: list[complex] = field(default_factory=list)
    bends: list[float] = field(default_factory=list)
    parents: list[int] = field(default_factory=list)
    arrivals: list[float] = field(default_factory=list)
    touches: list[Ints] = field(default_factory=list)
    approaches: dict[int, Floats] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.largest, self.parameters = self.plot.largest, self.plot.parameters
        self.smallest, self.unplanted = self.largest * self.parameters.smallest, list(self.plot.region.loops)
        self.buds: Any = np.empty(0, BUD)

    def filled(self) -> Self:
        """Plant the chosen roots, then open buds and plant further roots until nothing fits."""
        for number, point in enumerate(self.plot.roots.tolist(), 1):
            if not self._plant_at(point) and not self._plant_from_edge(point):
                raise GeometryError(f"Root {number} has no room to grow: move it, or make the circles smaller")
        while len(self.buds) or self.plant():
            while len(self.buds):
                self.open_best_bud()
        return self

    def circles(self) -> Circles:
        bends, parents = np.array(self.bends), np.array(self.parents)
        made = Circles.from_arrays(
            np.column_stack([to_points(np.array(self.centres)), np.abs(bends)]),
            parents,
            ["c" if parent != ROOT and not bends[parent] else "s" for parent in self.parents],
            (parents == ROOT) & (bends < 0),
        )
        return replace(made, directions=np.where(bends == 0, self.arrivals, np.nan), touches=np.array(self.touches))

    def pieces(self) -> int:
        """How many trees there are."""
        return self.parents.count(ROOT)

    def bareness(self) -> float:
        """The cost by which tries are ranked. It rises with empty space, and with the number of circles and trees."""
        return float(np.sum(np.maximum(self.room.distances, 0) ** 4)) * len(self.parents) ** 0.6 * self.pieces()

    def gaps(self, radii: Floats | float) -> Floats:
        """The room kept round circles. Small ones carry thin strokes, and need less."""
        return self.parameters.gap * (_GAP_OF_LARGEST * self.largest + _GAP_OF_OWN * np.asarray(radii))

    def plant(self) -> bool:
        """Set a root low down in the widest space that is left, if that is worth a tree."""
        radii = self._radii(self.room.distances)
        return self.plant_bare_part() if self.centres and radii.max() < 0.85 * self.largest else self._plant_in(radii)

    def plant_bare_part(self) -> bool:
        """Set a root in a part of the outline that has none, if there is one."""
        radii = self._radii(self.room.distances)
        return self._plant_in(np.where(self._bare_part(radii >= self.smallest), radii, 0))

    def _radii(self, distances: Floats) -> Floats:
        """The largest radii that fit, with their gaps, at these distances from the nearest obstacle."""
        return (distances - self.gaps(0)) / (1 + _GAP_OF_OWN * self.parameters.gap)

    def _plant_in(self, radii: Floats) -> bool:
        """Set a root low down among the cells where the largest circle fits, given the radius that fits at each."""
        if radii.max() <= 0:
            return False
        room, radius = self.room, min(self.largest, radii.max())
        i, j = np.nonzero((radii >= radius) & (radii <= radius + 1.5 * room.cell))
        if not len(j):
            i, j = np.nonzero(radii >= radius)
        pick = np.argmin(room.ys[j] + 1.5 * self.largest * self.random.random(len(j)))
        self.add(ROOT, complex(room.xs[i[pick]], room.ys[j[pick]]), radius * self.random.choice([-1, 1]), None)
        return True

    def _plant_at(self, point: complex) -> bool:
        radius = min(self.largest, self._radii(self.room.at(np.array([point])))[0])
        if radius >= self.smallest:
            self.add(ROOT, point, radius * self.random.choice([-1, 1]), None)
        return bool(radius >= self.smallest)

    def _plant_from_edge(self, point: complex) -> bool:
        """Let a stem spring from the frame, or from beside a mirror, and curl into the largest circle that fits."""
        plot, width = self.plot, self.plot.style.width or 0.13 * self.largest
        (depth,), (normal,) = plot.region.nearest(np.array([point]))
        touches, way = _NO_TOUCHES.copy(), -normal
        if depth < plot.style.frame + self.largest / 2:
            point, touches[0] = point + normal * (depth - (plot.style.frame or width / 2)), FRAME
        mirrors = plot.symmetry.halves[plot.symmetry.mirrors]
        if len(mirrors) and abs(aside := min((point / mirrors).imag, key=abs)) < width:
            axis = mirrors[np.argmin(np.abs((point / mirrors).imag))]
            sides = point + 1j * axis * (np.array([width, -width]) / 2 - aside)
            way = axis * np.sign((way / axis).real or 1)
            point, touches[1] = (
                sides[self.room.at(sides + 20 * (sides - sides.mean()) + way * self.largest).argmax()],
                IMAGE,
            )
        radii, first = np.geomspace(self.largest, self.smallest, 8), self.random.choice([-1, 1])
        for radius, aside, ahead, side in product(radii, (0.6, 1, 1.7), (2.1, 1.6, 2.8), (first, -first)):
            centre = point + way * radius * (ahead + 1j * side * aside)
            if not self._fit(np.array([centre]), np.array([radius]))[0]:
                continue
            rows = [(point.real, point.imag, 0), (centre.real, centre.imag, radius)]
            stem = solve(Circles.from_arrays(rows, [ROOT, 0], "c", directions=[float(np.angle(way)), None]))
            path = (stem.links.pieces.control_points() @ _SAMPLES).ravel()
            needed = np.minimum(0.9 * self.gaps(radius), 0.3 * (np.abs(path - point) - self.largest / 2))
            if (self.room.at(path) >= needed)[needed > 0].all():
                self.lay(path)
                self.add(ROOT, point, 0, float(np.angle(way)), touches)
                self.add(len(self.centres) - 1, centre, side * radius, float(stem.arrivals[1]))
                self.approaches[len(self.centres) - 1] = self._sweeps(-1, path[::-1])
                return True
        return False

    def _bare_part(self, roomy: Bools) -> Bools:
        """The inside of a loop of the outline that has room for a circle, and holds none; nothing if there is none."""
        room, centres = self.room, np.array(self.centres, complex)
        while self.unplanted:
            inside = Enclosure((self.unplanted.pop(),)).holds(room.xs, room.ys)
            planted = inside[room.xs.searchsorted(centres.real), room.ys.searchsorted(centres.imag)].any()
            if not planted and (inside & roomy).any():
                return inside
        return np.zeros_like(roomy)

    def open_best_bud(self) -> None:
        """Try a batch of the best buds, and drop those that are blocked."""
        best = np.argpartition(-self.buds["merit"], min(_BATCH, len(self.buds) - 1))[:_BATCH]
        buds, rows = self.ripened(self.buds[best])
        paths = self._paths(buds)
        clear = self._are_clear(buds, paths)
        clear[clear] = [self._leaves_in_time(bud, path) for bud, path in zip(buds[clear], paths[clear], strict=True)]
        self.buds = np.delete(self.buds, np.delete(best, rows[clear]))
        if not clear.any():
            return
        # Snugness changes as neighbours come, so it is judged last.
        pick = int(np.argmax(np.where(clear, buds["merit"] * (1 + 0.8 * self._snugness(buds)), -np.inf)))
        parent, centre, bend, place, arrival, _, touches = buds[pick].tolist()
        self._thin_siblings(parent, place)
        self.lay(paths[pick])
        self.add(parent, centre, bend, arrival, touches)
        self.approaches[len(self.centres) - 1] = self._sweeps(-1, paths[pick, ::-1])

    def ripened(self, buds: np.ndarray) -> tuple[np.ndarray, Ints]:
        """The buds as they would open, and the index of each in `buds`. A subclass may move or drop some."""
        return buds, np.arange(len(buds))

    def along(self, path: Complexes) -> list[complex]:
        """Points that stand for a stroke on the grid."""
        return evenly(path, 1.2 * self.room.cell).tolist()

    def lay(self, path: Complexes) -> None:
        """Take up the room of a transition."""
        for point in self.along(path):
            self.room.occupy(point, 0)

    def add(
        self, parent: int, centre: complex, bend: float, arrival: float | None, touches: Ints = _NO_TOUCHES
    ) -> None:
        """Take up the room of a circle, and give it its buds."""
        self.centres.append(centre)
        self.bends.append(bend)
        self.parents.append(parent)
        self.arrivals.append(np.nan if arrival is None else arrival)
        self.touches.append(touches)
        self.room.occupy(centre, abs(bend))
        near = np.flatnonzero(np.abs(self.buds["centre"] - centre) < 6 * self.largest)
        blocked = near[~self._fit(self.buds["centre"][near], np.abs(self.buds["bend"][near]))]
        fan = self._fan(centre, bend, arrival) if bend else self.buds[:0]
        self.buds = np.concatenate([np.delete(self.buds, blocked), fan])

    def _fit(self, centres: Complexes, radii: Floats) -> Bools:
        return self.room.at(centres) >= radii + self.gaps(radii)

    def _fan(self, centre: complex, bend: float, arrival: float | None) -> np.ndarray:
        """The buds of the newest circle."""
        sizes, spacings, bearings = self.random.random((3, _BUDS_TRIED))
        radii = self.smallest * (min(self.largest, 1.3 * abs(bend)) / self.smallest) ** sizes
        spacings = _SPACINGS[0] + (_SPACINGS[1] - _SPACINGS[0]) * spacings**2
        centres = centre + (abs(bend) + radii) * spacings * np.exp(1j * TAU * bearings)
        fits = self._fit(centres, radii)
        buds: Any = np.zeros(fits.sum(), BUD)
        buds["parent"], buds["centre"], buds["bend"] = (
            len(self.centres) - 1,
            centres[fits],
            -np.sign(bend) * radii[fits],
        )
        spans, buds["touches"] = self.spans(buds), NOTHING
        buds["arrival"], buds["place"] = spans.arrivals, (np.sign(bend) * (spans.departures - (arrival or 0))) % TAU
        # A stroke that leaves early lets its volute wind on beside it, and looks as if it flowed.
        buds["merit"] = radii[fits] * (1 + 0.6 * self._snugness(buds)) / spacings[fits] ** 0.5
        if arrival is None:
            return buds
        buds["merit"] *= 1 - 0.05 * buds["place"]
        return buds[(buds["place"] > WRAPS[0]) & (buds["place"] < WRAPS[1])]

    def _thin_siblings(self, parent: int, place: float) -> None:
        """Drop the buds that would leave too near this branch, or on a root's far side from its first."""
        along = (self.buds["place"] - place + np.pi) % TAU - np.pi
        crowded = np.abs(along) < _FORK
        if self.parents[parent] == ROOT and parent not in self.parents:
            crowded |= (along < -1.6) | (along > 2.4)
        self.buds = self.buds[~(crowded & (self.buds["parent"] == parent))]

    def spans(self, buds: np.ndarray) -> Spans:
        centres, bends = np.array(self.centres)[buds["parent"]], np.array(self.bends)[buds["parent"]]
        return Spans.between(centres, bends, buds["centre"], buds["bend"], np.ones(len(buds)))

    def _paths(self, buds: np.ndarray) -> Complexes:
        return np.concatenate([half.control_points() @ _SAMPLES for half in self.spans(buds).halves()], axis=1)

    def _are_clear(self, buds: np.ndarray, paths: Complexes) -> Bools:
        """A transition peels off its parent, so there it need only be as far from all else as from the parent."""
        centres, radii = np.array(self.centres)[buds["parent"], None], np.abs(self.bends)[buds["parent"], None]
        needed = np.minimum(self.gaps(np.abs(buds["bend"]))[:, None], np.abs(paths - centres) - radii)
        return (self.room.at(paths) >= 0.9 * needed - 0.1 * self.room.cell).all(axis=1)

    def _leaves_in_time(self, bud: Any, path: Complexes) -> bool:
        """Whether a bud's stroke leaves before it crosses the one into its parent. The grid is too coarse to tell."""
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
