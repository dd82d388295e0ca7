"""Finding a pattern in a design."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Floats, Ints, frozen
from ...base.errors import GeometryError
from ...base.grouping import runs
from ...base.limits import MAX_ELEMENTS, MAX_MATCHES, check_limit
from ...planar.drawing import Drawing
from ...planar.tracks.tracks import Tracks
from ..criteria import Criteria, Outline, Range, checked_outline, checked_range, transform_class
from ..matching.choosing import disjoint, first_come
from ..matching.effort import Progress
from ..shape import Shape
from .conditions import points_along
from .finder import Finder
from .placements import Placement
from .places import Places

WHERE = ("all", "first", "disjoint", "largest", "smallest", "random")
Seed = int | np.random.Generator | None


def find_matches(
    pattern: Shape,
    design: Shape,
    transforms: str = "similarity",
    *,
    mirror: bool = True,
    scale: Range = None,
    ends: bool = False,
    labels: str = "all",
    progress: Progress | None = None,
    near: bool = False,
    face: bool = False,
    area: Range = None,
    inside: Outline = None,
    relations: bool = True,
    family: str = "refuse",
    members: int = 3,
    seed: Seed = 0,
) -> "Matches":
    """Every distinct image of `pattern`, under a class of transforms, that is part of `design`.

    `mirror` admits mirror images, and `scale` is the least and the greatest scale. With `ends`, the pattern's ends
    must lie on ends or crossings of the design. `labels` says which fields of labels are compared: "all", "color",
    "layer" or "none"; an empty field of a pattern's label matches anything. `progress` is called with the share done,
    and may raise to stop the search.

    `near` takes in the near misses. With `face` nothing may cross a match or lie in it; `area` is the least and the
    greatest area, and `inside` an outline that holds the matches. Without `relations`, a parametric match need keep no
    parallels, right angles or equal lengths.

    Where the images are infinitely many, `IndeterminateMatch` is raised, unless `family` says which to take: the
    "largest", or as many as `members` at even "steps" or at "random" by the `seed`.
    """
    given = mirror, scale, ends, labels, near, face, area, inside, relations, family, members
    return matches_by(Finder(pattern, criteria_of(transforms, *given)), design, progress, seed)


def criteria_of(
    transforms: str,
    mirror: bool,
    scale: Range,
    ends: bool,
    labels: str,
    near: bool,
    face: bool,
    area: Range,
    inside: Outline,
    relations: bool,
    family: str,
    members: int,
) -> Criteria:
    """The options of `find_matches`, checked."""
    first = transform_class(transforms), bool(mirror), checked_range(scale, "scale"), bool(ends), labels, bool(near)
    return Criteria(
        *first, bool(face), checked_range(area, "area"), checked_outline(inside), relations, family, members
    )


def matches_by(finder: Finder, design: Shape, progress: Progress | None, seed: Seed, near: bool = False) -> "Matches":
    """What a finder finds. With `near`, the near misses are sought at once, and not when they are asked for."""
    done = 0.0

    def report(share: float) -> None:
        """One search may follow another, but a bar does not run backwards."""
        nonlocal done
        done = max(done, share)
        if progress:
            progress(done)

    places, misses, _ = finder.find(design, report if progress else None, generator(seed), near)
    report(1.0)
    return Matches(finder, design, places, np.zeros(len(places), np.int64), misses)


@dataclass(frozen=True, eq=False, repr=False)
class Matches:
    """The images of a pattern in a design: the largest first, and those of one size from left to right.

    Index it like an array to get fewer. A symmetric pattern has several maps for each image, its variants. The first
    is unmirrored and most nearly upright or, if ends were pinned, runs the way that the design was drawn.
    """

    _finder: Finder
    design: Shape
    places: Places
    _variants: Ints
    _near: Places | None = None

    def __len__(self) -> int:
        return len(self.places)

    def __repr__(self) -> str:
        return f"<{len(self):,} match{'es' * (len(self) != 1)}>"

    def __getitem__(self, which: int | slice | Ints | Bools | list[int]) -> "Matches":
        rows = np.atleast_1d(np.arange(len(self))[which])
        return replace(self, places=self.places.take(rows), _variants=self._variants[rows])

    @property
    def pattern(self) -> Shape:
        return self._finder.shape

    @cached_property
    def near(self) -> "Matches":
        """The near misses in the design: images that are no matches, but are off by at most 2% of their size."""
        places = self._near if self._near is not None else self._finder.find(self.design, None, generator(0), True).near
        assert places is not None
        return Matches(
            self._finder, self.design, places, np.zeros(len(places), np.int64), places.take(np.zeros(0, np.int64))
        )

    @property
    def known_near(self) -> int:
        """How many near misses the search has met, without a separate search for them."""
        return 0 if self._near is None else len(self._near)

    @cached_property
    def placement(self) -> Placement:
        """What carries the pattern, and a right side, to each match."""
        return self.places.placement(self._variants)

    @cached_property
    def matrices(self) -> Floats:
        """(k, 3, 3): the maps that take the pattern to its images; for parametric ones, the nearest affine maps."""
        return frozen(self.placement.matrices)

    @property
    def scales(self) -> Floats:
        """The scale of each match: the square root of its factor of area."""
        return self.places.scales

    @property
    def symmetries(self) -> Floats:
        """(v, 3, 3): the maps of the class that take the pattern to itself, the identity first."""
        return self.places.symmetries

    def variants(self, index: int) -> Floats:
        """(v, 3, 3): every map that gives one image, starting with its row of `matrices`."""
        return self[index].matrices[0] @ self.symmetries

    def image(self, index: int) -> Shape:
        """One image."""
        return self[index].placement.placed(self.pattern).reduced()

    def images(self) -> Drawing:
        """All the images, unmerged: within each kind of element, one match after another."""
        check_limit(len(self) * len(self.pattern), 4 * MAX_ELEMENTS, "elements", "show fewer matches")
        return self.placement.placed(self.pattern).to_drawing()

    def chosen(self, where: str | int = "all", seed: Seed = 0) -> "Matches":
        """Some of the matches.

        "all"; the "first"; a "disjoint" set, in which no two share a stretch of line or a labelled point; all those
        that tie for "largest" or "smallest"; one at "random"; or the one with a given number.
        """
        if isinstance(where, int | np.integer):
            if not -len(self) <= where < len(self):
                raise GeometryError(f"There is no match number {where}: there are {len(self):,}, counted from 0")
            return self[int(where)]
        if where not in WHERE:
            raise GeometryError(f"Matches cannot be chosen by {where!r}: use {', '.join(WHERE)} or a number")
        if where == "all" or not len(self):
            return self
        if where in ("first", "random"):
            return self[0 if where == "first" else int(generator(seed).integers(len(self)))]
        if where == "disjoint":
            carried = self.places.carried
            return self[disjoint(carried.verifier, carried.found) if carried else self._disjoint_by_distance()]
        pick: Callable[[Floats], np.intp] = np.argmax if where == "largest" else np.argmin
        extreme = pick(self.scales)
        return self[np.abs(self.scales - self.scales[extreme]) * self._finder.size <= 2 * self.places.slack[extreme]]

    def varied(self, variant: str | int = 0, seed: Seed = 0) -> "Matches":
        """The same images in the variant with a given number, in a "random" one each, or in "all" of them."""
        count = len(self.symmetries)
        if isinstance(variant, int | np.integer):
            return replace(self, _variants=np.full(len(self), variant % count))
        if variant == "random":
            return replace(self, _variants=generator(seed).integers(count, size=len(self)))
        if variant != "all":
            raise GeometryError(f"There is no variant called {variant!r}: use a number, random or all")
        check_limit(count * len(self), MAX_MATCHES, "variants", "use one variant of each match")
        return replace(self[np.repeat(np.arange(len(self)), count)], _variants=np.tile(np.arange(count), len(self)))

    def _disjoint_by_distance(self) -> Ints:
        """The disjoint choice without hosts: each short step along an image claims the stretch of design under it."""
        z, pieces = points_along(self.pattern.source.tracks, self.pattern.size() / 16)
        first, tracks = np.flatnonzero(np.diff(pieces) == 0), Tracks(self.design.to_drawing())
        starts, ends = (self.placement.points(z[first + end]).T for end in (0, 1))
        steps, reach = (ends - starts).ravel(), np.tile(3 * self.places.slack, len(first))
        feet = tracks.feet((starts + ends).ravel() / 2, reach + 0.1 * np.abs(steps), steps / (np.abs(steps) + 1e-300))
        half = 0.3 * np.abs(steps) / tracks.lengths[feet.pieces]
        cells = runs(np.append(feet.t - half, feet.t + half), np.tile(feet.pieces, 2), 0.0).reshape(2, -1, len(self))
        if len(self.pattern.dots):
            dots, gap = self.placement.points(self.pattern.dots.middles).T.ravel(), 6 * float(self.places.slack.min())
            marks = cells.max(initial=0) + 1 + runs(dots.imag, runs(dots.real, np.zeros(len(dots), np.int64), gap), gap)
            cells = np.concatenate([cells, np.array([marks, marks + 1]).reshape(2, -1, len(self))], axis=1)
        return first_come(cells)


def generator(seed: Seed) -> np.random.Generator:
    """Random numbers by a user's seed."""
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError) as error:
        raise GeometryError(f"A seed must be a whole number from 0 up, not {seed!r}") from error
