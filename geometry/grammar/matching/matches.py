"""Finding a pattern in a design."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, frozen
from ...base.errors import GeometryError
from ...base.limits import MAX_ELEMENTS, MAX_MATCHES, check_limit
from ...curves import maps
from ...planar.drawing import Drawing
from ..shape import Shape
from .choosing import disjoint, preferred_variants
from .effort import Progress
from .pattern import Pattern
from .search import search, verifier_for
from .symmetry import symmetries
from .verification import Found, Verifier

WHERE = ("all", "first", "disjoint", "largest", "smallest", "random")


def find_matches(
    pattern: Shape,
    design: Shape,
    transforms: str = "similarity",
    *,
    mirror: bool = True,
    scale: tuple[float | None, float | None] | None = None,
    ends: bool = False,
    labels: str = "all",
    progress: Progress | None = None,
) -> "Matches":
    """Every distinct image of `pattern`, under a class of transforms, that is part of `design`.

    `mirror` admits mirror images, and `scale` is the least and the greatest scale. With `ends`, the pattern's ends
    must lie on ends or crossings of the design. `labels` says which fields of labels are compared: "all", "color",
    "layer" or "none"; an empty field of a pattern's label matches anything. `progress` is called with the share done,
    and may raise to stop the search. Raises `IndeterminateMatch` where the images are infinitely many.
    """
    return Finder(pattern, transforms, mirror, scale, ends, labels).find(design, progress)


class Finder:
    """A pattern that has been checked and studied once, to be sought in many designs."""

    def __init__(self, shape: Shape, transforms: str, mirror: bool, scale: Any, ends: bool, labels: str) -> None:
        self.shape, self.follows_directions = shape, ends
        self.pattern = Pattern.of(shape, transforms, bool(mirror), scale, ends, labels)

    @cached_property
    def symmetric(self) -> Found:
        return symmetries(self.pattern)

    def verifier(self, design: Shape) -> Verifier:
        if not isinstance(design, Shape):
            raise GeometryError(f"A design must be a Shape, not {type(design).__name__}: use Shape.from_drawing")
        return verifier_for(self.pattern, design, self.shape.tolerance)

    def find(self, design: Shape, progress: Progress | None = None) -> "Matches":
        verifier = self.verifier(design)
        found = search(verifier, self.symmetric, progress)
        variants = preferred_variants(verifier, found, self.symmetric, self.follows_directions)
        if progress:
            progress(1.0)
        return Matches(self, design, found, variants, np.zeros(found.total, np.int64))


@dataclass(frozen=True, eq=False, repr=False)
class Matches:
    """The images of a pattern in a design: the largest first, and those of one size from left to right.

    Index it like an array to get fewer. A symmetric pattern has several maps for each image, its variants. The first
    is unmirrored and most nearly upright or, if ends were pinned, runs the way that the design was drawn.
    """

    _finder: Finder
    design: Shape
    _found: Found
    _preferred: Ints
    _variants: Ints

    def __len__(self) -> int:
        return self._found.total

    def __repr__(self) -> str:
        return f"<{len(self):,} match{'es' * (len(self) != 1)}>"

    def __getitem__(self, which: int | slice | Ints | Bools | list[int]) -> "Matches":
        rows = np.atleast_1d(np.arange(len(self))[which])
        return Matches(self._finder, self.design, self._found.take(rows), self._preferred[rows], self._variants[rows])

    @property
    def pattern(self) -> Shape:
        return self._finder.shape

    @cached_property
    def matrices(self) -> Floats:
        """(k, 3, 3): the maps that take the pattern to its images."""
        symmetric = self._finder.symmetric.maps
        inner = maps.composed(symmetric, maps.inverted(self._finder.pattern.frame))
        upright = maps.composed(self._found.maps, symmetric.take(self._preferred, axis=1))
        return frozen(maps.to_matrices(maps.composed(upright, inner.take(self._variants, axis=1))))

    @property
    def scales(self) -> Floats:
        """The scale of each match: the square root of its factor of area."""
        return self._sizes / np.sqrt(maps.determinants(self._finder.pattern.frame))

    @property
    def symmetries(self) -> Floats:
        """(v, 3, 3): the maps of the class that take the pattern to itself, the identity first."""
        frame: Complexes = self._finder.pattern.frame
        return maps.to_matrices(maps.composed(frame, maps.composed(self._finder.symmetric.maps, maps.inverted(frame))))

    def variants(self, index: int) -> Floats:
        """(v, 3, 3): every map that gives one image, starting with its row of `matrices`."""
        return self[index].matrices[0] @ self.symmetries

    def image(self, index: int) -> Shape:
        """One image."""
        return self.pattern.transformed(self[index].matrices[0])

    def images(self) -> Drawing:
        """All the images, unmerged: within each kind of element, one match after another."""
        check_limit(len(self) * len(self.pattern), 4 * MAX_ELEMENTS, "elements", "show fewer matches")
        return self.pattern.placed(self.matrices).to_drawing()

    def chosen(self, where: str | int = "all", seed: Any = 0) -> "Matches":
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
            return self[0 if where == "first" else int(_generator(seed).integers(len(self)))]
        verifier = self._finder.verifier(self.design)
        if where == "disjoint":
            return self[disjoint(verifier, self._found)]
        extreme = self._sizes.max() if where == "largest" else self._sizes.min()
        return self[np.abs(self._sizes - extreme) <= 2 * verifier.slack(extreme)]

    def varied(self, variant: str | int = 0, seed: Any = 0) -> "Matches":
        """The same images in the variant with a given number, in a "random" one each, or in "all" of them."""
        count = self._finder.symmetric.total
        if isinstance(variant, int | np.integer):
            return replace(self, _variants=np.full(len(self), variant % count))
        if variant == "random":
            return replace(self, _variants=_generator(seed).integers(count, size=len(self)))
        if variant != "all":
            raise GeometryError(f"There is no variant called {variant!r}: use a number, random or all")
        check_limit(count * len(self), MAX_MATCHES, "variants", "use one variant of each match")
        return replace(self[np.repeat(np.arange(len(self)), count)], _variants=np.tile(np.arange(count), len(self)))

    @cached_property
    def _sizes(self) -> Floats:
        return np.sqrt(np.abs(maps.determinants(self._found.maps)))


def _generator(seed: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError) as error:
        raise GeometryError(f"A seed must be a whole number from 0 up, not {seed!r}") from error
