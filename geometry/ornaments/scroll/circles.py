"""A forest of control circles, and sums over its branches."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, finite_array, to_complex
from ...base.errors import GeometryError
from ...base.limits import MAX_CIRCLES, check_limit
from ...parameters.scroll import MAX_TENSION, MAX_TURNS
from .transitions import kind_number

ROOT = -1


class CircleError(GeometryError):
    """Some circles cannot be drawn. `faults` says why, by index; the message names the first."""

    def __init__(self, faults: Mapping[int, str]) -> None:
        others = f" (and {len(faults) - 1:,} more)" if len(faults) > 1 else ""
        super().__init__(next(iter(faults.values())) + others)
        self.faults = faults


@dataclass(frozen=True, eq=False)
class Circles:
    """Control circles. Each has the index of its parent, or `ROOT`, and says how the stroke comes to it.

    `starts` are the angles on the parents at which inner spirals start, and `turns` those of the circles' own
    volutes; NaN stands for the default in both. `names` are for messages.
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
    ) -> "Circles":
        """From rows (x, y, r) and their parents' indices (−1 or None for a root).

        Each setting is one value for all circles or one for each; None in `starts` and `turns` is the default.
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
        return cls(
            to_complex(rows),
            rows[:, 2],
            np.clip(links, -2, count).astype(np.int64),
            _column(numbers, count, "Kinds", 0).astype(np.int64),
            _column(mirrors, count, "Mirrors", 0) != 0,
            _column(starts, count, "Start angles", np.nan),
            _column(turns, count, "Turns", np.nan),
            _column(tensions, count, "Tensions", 1),
            np.arange(count) if names is None else np.array(names, object),
        )

    def __len__(self) -> int:
        return len(self.radii)

    def scaled(self, factor: float) -> "Circles":
        """The same circles, scaled about the origin."""
        return replace(self, centres=self.centres * factor, radii=self.radii * factor)

    def moved(self, step: complex) -> "Circles":
        """The same circles, elsewhere."""
        return replace(self, centres=self.centres + step)

    def subset(self, kept: Bools) -> "Circles":
        """Only these circles, among which are all their parents."""
        part = Circles(*(getattr(self, field.name)[kept] for field in fields(self)))
        return replace(part, parents=np.where(part.parents == ROOT, ROOT, (np.cumsum(kept) - 1)[part.parents]))

    def refuse(self, which: Bools, reason: Any) -> None:
        """Raise a `CircleError` if any circle is marked; `reason(index)` follows its name."""
        if which.any():
            raise CircleError({i: f"Circle {self.names[i]} {reason(i)}" for i in np.flatnonzero(which).tolist()})

    def check(self) -> None:
        """Refuse circles with impossible values, and those whose parents are missing or form a loop."""
        self.refuse(self.radii <= 0, lambda i: f"has the radius {self.radii[i]:g}: make it positive")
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
        *_, beyond = _ancestors(self.parents)
        looped = np.zeros(len(self) + 1, bool)
        looped[beyond] = True
        self.refuse(looped[:-1], lambda i: "is its own ancestor, in a loop of parents: make one of them a root")


def sums_from_root(parents: Ints, values: Any) -> Any:
    """For each circle, the sum of its own value and its ancestors'."""
    sums = np.append(values, 0).astype(np.int64)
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
