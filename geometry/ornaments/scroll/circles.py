"""A forest of control circles, and sums over its branches."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from numbers import Integral
from typing import Any

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, finite_array, to_complex
from ...base.errors import GeometryError
from ...base.limits import MAX_CIRCLES, check_limit
from ...parameters.scroll import MAX_TENSION, MAX_TURNS
from .transitions import kind_number

ROOT = -1
# What a circle touches, where that is no other circle.
NOTHING, FRAME, IMAGE = -1, -2, -3
TARGETS = {"frame": FRAME, "image": IMAGE}

Touch = str | int | None
Column = Sequence[float | None] | Floats | float | None


class CircleError(GeometryError):
    """Some circles cannot be drawn. `faults` says why, by index; the message names the first."""

    def __init__(self, faults: Mapping[int, str]) -> None:
        others = f" (and {len(faults) - 1:,} more)" if len(faults) > 1 else ""
        super().__init__(next(iter(faults.values())) + others)
        self.faults = faults


@dataclass(frozen=True, eq=False)
class Circles:
    """Control circles. Each has the index of its parent, or `ROOT`, and says how the stroke comes to it.

    `starts` are the angles on the parents at which inner spirals start, or at which a stroke to or from an anchor
    meets its circle. `turns` are those of the circles' own volutes. NaN stands for the default in both. `names` are
    for messages.

    An *anchor* is a point, of radius 0, at which the stroke has one of the `directions`, and one of the `curvatures`
    unless that is NaN. One that has an entry in `angles` *rides* on its parent's stroke, at that angle to it and at
    the share `alongs` of its length; with NaN there, at the nearest place. `touches` (n, 2) says what each is held
    against: another circle, `FRAME`, `IMAGE` or `NOTHING`.
    """

    centres: Complexes
    radii: Floats
    parents: Ints
    kinds: Ints
    mirrors: Bools
    starts: Floats
    turns: Floats
    tensions: Floats
    names: Any
    directions: Floats = field(default_factory=lambda: np.zeros(0))
    curvatures: Floats = field(default_factory=lambda: np.zeros(0))
    angles: Floats = field(default_factory=lambda: np.zeros(0))
    alongs: Floats = field(default_factory=lambda: np.zeros(0))
    touches: Ints = field(default_factory=lambda: np.zeros((0, 2), np.int64))

    def __post_init__(self) -> None:
        for name in ("directions", "curvatures", "angles", "alongs"):
            if not len(getattr(self, name)):
                object.__setattr__(self, name, np.full(len(self), np.nan))
        if not len(self.touches):
            object.__setattr__(self, "touches", np.full((len(self), 2), NOTHING))

    @classmethod
    def from_arrays(
        cls,
        circles: Any,
        parents: Any,
        kinds: str | Sequence[str] = "auto",
        mirrors: Any = False,
        starts: Any = None,
        turns: Any = None,
        tensions: Any = 1.0,
        names: Sequence[str] | None = None,
        directions: Column = None,
        curvatures: Column = None,
        angles: Column = None,
        alongs: Column = None,
        touches: Sequence[Touch | Sequence[Touch]] | None = None,
    ) -> "Circles":
        """From rows (x, y, r) and their parents' indices (−1 or None for a root).

        Each setting is one value for all circles or one for each; None in `starts` and `turns` is the default.
        A row with a direction, or with an angle at which it rides, is an anchor, whatever its radius. An entry of
        `touches` is None, "frame", "image" or a circle's index, or two of those.
        """
        rows = finite_array(circles, "Circles", (None, 3))
        count = len(rows)
        check_limit(count, MAX_CIRCLES, "circles", "draw the scroll in parts")
        links = _column(parents, count, "Parents", ROOT)
        if np.any(links % 1):
            raise GeometryError("Parents must be whole numbers: the index of a circle, or -1 for a root")
        numbers = kind_number(kinds) if isinstance(kinds, str) else [kind_number(kind) for kind in kinds]
        if names is not None and len(names) != count:
            raise GeometryError(f"There are {count} circles and {len(names)} names: give one for each")
        headings, turned = _column(directions, count, "Directions", np.nan), _column(angles, count, "Angles", np.nan)
        headings = np.where(np.isnan(headings), turned, headings)
        return cls(
            to_complex(rows),
            np.where(np.isnan(headings), rows[:, 2], 0),
            np.clip(links, -2, count).astype(np.int64),
            _column(numbers, count, "Kinds", 0).astype(np.int64),
            _column(mirrors, count, "Mirrors", 0) != 0,
            _column(starts, count, "Start angles", np.nan),
            _column(turns, count, "Turns", np.nan),
            _column(tensions, count, "Tensions", 1),
            np.arange(count) if names is None else np.array(names, object),
            headings,
            _column(curvatures, count, "Curvatures", np.nan),
            turned,
            _column(alongs, count, "Shares along", np.nan),
            _targets(touches, count),
        )

    def __len__(self) -> int:
        return len(self.radii)

    @property
    def anchors(self) -> Bools:
        """Which are anchors."""
        return ~np.isnan(self.directions)

    @property
    def riders(self) -> Bools:
        """Which are anchors that ride on their parents' strokes."""
        return ~np.isnan(self.angles)

    @property
    def sources(self) -> Ints:
        """The circle from which a transition comes to each: its parent, but `ROOT` for a rider."""
        return np.where(self.riders, ROOT, self.parents)

    @property
    def scale(self) -> float:
        """The radius of a typical large circle, or a third of a typical step between anchors."""
        sizes = self.radii
        if not sizes.any():
            sizes = np.abs(self.centres - self.centres[self.parents])[self.sources != ROOT] / 3
        return float(np.sum(sizes**2) / np.sum(sizes)) if sizes.any() else 1.0

    def scaled(self, factor: float) -> "Circles":
        """The same circles, scaled about the origin."""
        bends = self.curvatures / factor
        return replace(self, centres=self.centres * factor, radii=self.radii * factor, curvatures=bends)

    def moved(self, step: complex) -> "Circles":
        """The same circles, elsewhere."""
        return replace(self, centres=self.centres + step)

    def subset(self, kept: Bools) -> "Circles":
        """Only these circles, among which are all their parents. Contacts with the others are dropped."""
        part = Circles(*(getattr(self, each.name)[kept] for each in fields(self)))
        numbers = np.append(np.where(kept, np.cumsum(kept) - 1, NOTHING), len(part))
        touches = np.where(part.touches < 0, part.touches, numbers[part.touches.clip(0, len(self))])
        parents = np.where(part.parents == ROOT, ROOT, (np.cumsum(kept) - 1)[part.parents])
        return replace(part, parents=parents, touches=touches)

    def followed_by(self, others: "Circles") -> "Circles":
        """These circles and then others, whose parents and contacts count from the first of these."""
        return Circles(*(np.concatenate([getattr(self, f.name), getattr(others, f.name)]) for f in fields(self)))

    def refuse(self, which: Bools, reason: Any) -> None:
        """Raise a `CircleError` if any circle is marked; `reason(index)` follows its name."""
        if which.any():
            nouns = np.where(self.anchors, "Anchor", "Circle")
            raise CircleError({i: f"{nouns[i]} {self.names[i]} {reason(i)}" for i in np.flatnonzero(which).tolist()})

    def check(self) -> None:
        """Refuse circles with impossible values, and those whose parents are missing or form a loop."""
        self.refuse((self.radii <= 0) & ~self.anchors, lambda i: f"has the radius {self.radii[i]:g}: make it positive")
        self.refuse(
            (self.turns < 0) | (self.turns > MAX_TURNS),
            lambda i: f"has {self.turns[i]:g} turns: give it from 0 to {MAX_TURNS:g}",
        )
        self.refuse(
            (self.tensions < 1) | (self.tensions > MAX_TENSION),
            lambda i: f"has the tension {self.tensions[i]:g}: give it from 1 to {MAX_TENSION:g}",
        )
        self.refuse(
            (self.parents < ROOT) | (self.parents >= len(self)),
            lambda i: "has a parent that is missing: choose another, or make it a root",
        )
        self.refuse(self.riders & (self.parents == ROOT), lambda i: "has no stroke to ride on: give it a parent")
        self.refuse(
            (self.alongs < 0) | (self.alongs > 1),
            lambda i: f"rides at {self.alongs[i]:g} of the way: give it a share from 0 to 1",
        )
        *_, beyond = _ancestors(self.parents)
        looped = np.zeros(len(self) + 1, bool)
        looped[beyond] = True
        self.refuse(looped[:-1], lambda i: "is its own ancestor, in a loop of parents: make one of them a root")


def sums_from_root(parents: Ints, values: Any, dtype: type = np.int64) -> Any:
    """For each circle, the sum of its own value and its ancestors'."""
    sums: Floats | Ints = np.append(values, 0).astype(dtype)
    for above in _ancestors(parents):
        sums += sums[above]
    return sums[:-1]


def family_sizes(parents: Ints) -> Floats:
    """For each circle, how many descend from it, with itself."""
    sizes = np.ones(len(parents) + 1)
    for above in _ancestors(parents):
        sizes += np.bincount(above[:-1], sizes[:-1], len(sizes))
    return sizes[:-1]


def _ancestors(parents: Ints) -> Iterator[Ints]:
    """Each circle's ancestor 1, 2, 4, … generations up, until none has one. An extra last entry stands for none."""
    count = len(parents)
    above = np.append(np.where((parents < 0) | (parents > count), count, parents), count)
    for _ in range(count.bit_length() + 1):
        yield above
        if above.min() == count:
            return
        above = above[above]


def _column(values: Any, count: int, what: str, default: float) -> Floats:
    given = np.asarray(values, object if isinstance(values, list | tuple) else None)
    blank = np.equal(given, None) if given.dtype == object else np.False_  # type: ignore[call-overload]
    column = np.where(blank, default, finite_array(np.where(blank, 0, given), what))
    if column.shape not in ((), (count,)):
        raise GeometryError(f"{what} must be one value, or one for each of the {count} circles")
    return np.broadcast_to(column, count).astype(np.float64)


def _targets(touches: Sequence[Touch | Sequence[Touch]] | None, count: int) -> Ints:
    targets = np.full((count, 2), NOTHING)
    if touches is not None and (isinstance(touches, str) or not hasattr(touches, "__len__") or len(touches) != count):
        raise GeometryError(f"Touches must be a list, with an entry for each of the {count} circles")
    for row, entry in enumerate(() if touches is None else touches):
        named = list(entry) if isinstance(entry, list | tuple | np.ndarray) else [entry]
        for slot, target in enumerate(each for each in named if each is not None):
            number = TARGETS.get(target) if isinstance(target, str) else target
            if slot > 1 or not isinstance(number, Integral) or not IMAGE <= int(number) < 2**31:
                raise GeometryError(
                    f"Circle {row} cannot touch {entry!r}: give it one or two of “frame”, “image” and circles' indices"
                )
            targets[row, slot] = number
    return targets
