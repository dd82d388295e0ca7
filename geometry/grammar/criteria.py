"""What counts as a match: the options of `find_matches`, checked; and how far off an image may be."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, finite_array
from ..base.errors import GeometryError
from ..parameters.rule import FAMILIES, LABELS, MAX_MEMBERS
from ..parameters.transforms import TRANSFORM_CLASSES, Transforms
from ..planar.drawing import Drawing
from ..planar.regions.region import Region
from ..planar.tolerance import DRAWN, Tolerance
from .shape import Shape

NEAR = 0.02
"""An image that is off by no more than this share of its size, and is no match, is a near miss."""
# However coarsely a drawing is rounded, that excuses no more than this share of an image's size.
_MOST_ROUNDING = 0.01
# Rounding both coordinates to a step moves a point by up to √2/2 = 0.71 steps. This has a margin.
_PER_STEP = 0.75

Range = tuple[float | None, float | None] | None
Outline = Region | Drawing | Shape | None


@dataclass(frozen=True, eq=False)
class Criteria:
    """`find_matches` says what each of these means."""

    transforms: Transforms
    mirror: bool
    scales: tuple[float, float]
    ends: bool
    labels: str
    near: bool = False
    face: bool = False
    areas: tuple[float, float] = (0.0, np.inf)
    inside: Region | None = None
    relations: bool = True
    family: str = "refuse"
    members: int = 3

    def __post_init__(self) -> None:
        if self.labels not in tuple(LABELS):
            raise GeometryError(f"Labels cannot be compared by {self.labels!r}: use {', '.join(LABELS)}")
        if self.family not in tuple(FAMILIES):
            raise GeometryError(f"A family of matches cannot be used by {self.family!r}: use {', '.join(FAMILIES)}")
        if not isinstance(self.members, int | np.integer) or not 1 <= self.members <= MAX_MEMBERS:
            raise GeometryError(f"Members must be a whole number from 1 to {MAX_MEMBERS:,}, not {self.members!r}")

    @property
    def takes_families(self) -> bool:
        return self.family != "refuse"


def transform_class(name: str) -> Transforms:
    """The class of that name."""
    if name not in tuple(TRANSFORM_CLASSES):
        raise GeometryError(f"There is no class of transforms called {name!r}: use {', '.join(TRANSFORM_CLASSES)}")
    return TRANSFORM_CLASSES[name]


def checked_range(given: Range, what: str) -> tuple[float, float]:
    """The least and the greatest `what`, such as "scale". None is no bound."""
    if given is None:
        return 0.0, np.inf
    if not isinstance(given, tuple | list | np.ndarray) or len(given) != 2:
        raise GeometryError(f"The range of {what} must be a pair, the least and the greatest, not {given!r}")
    low = 0.0 if given[0] is None else float(finite_array(given[0], f"The least {what}", ()))
    high = np.inf if given[1] in (None, np.inf) else float(finite_array(given[1], f"The greatest {what}", ()))
    if not 0 <= low <= high or high == 0:
        raise GeometryError(f"The range of {what} must run upwards from 0 or more, not from {low:g} to {high:g}")
    return low, high


def checked_outline(given: Outline) -> Region | None:
    """The region inside which matches must lie."""
    if given is None or isinstance(given, Region):
        return given
    if not isinstance(given, Drawing | Shape):
        raise GeometryError(f"An outline must be a Region, a Drawing or a Shape, not {type(given).__name__}")
    region = Region.from_drawing(given if isinstance(given, Drawing) else given.source.drawing)
    if not region:
        raise GeometryError("The outline that matches must lie inside encloses nothing: close it")
    return region


@dataclass(frozen=True)
class Allowance:
    """How far off the images of one pattern in one design may be.

    That is what the tolerance allows, or else what the rounding of both explains: the design's `noise`, and the
    pattern's, which is the share `own_noise` of its size.
    """

    tolerance: Tolerance
    relative: float
    noise: float = 0.0
    own_noise: float = 0.0

    @classmethod
    def between(cls, pattern: Shape, design: Shape, most: float = np.inf) -> "Allowance":
        """Under the larger of the two tolerances, or `most` if that is less."""
        relative = min(max(pattern.tolerance, design.tolerance), most)
        own, theirs = pattern.source.rounding, design.source.rounding
        # A pattern may have too few numbers to prove its rounding. If its step is the design's, it is taken as rounded.
        alike = theirs.sure and abs(own.step - theirs.step) <= 0.01 * theirs.step
        # A tolerance below the default also shrinks the allowance for rounding.
        share = _PER_STEP * min(relative / DRAWN, 1) ** 2
        noise = share * theirs.noise * (1 if own.sure or alike else 2)
        own_noise = share * (own.step if own.sure or alike else 0) / (pattern.size() or 1.0)
        return cls(
            Tolerance.within(relative, np.array(design.bounds())), min(pattern.tolerance, most), noise, own_noise
        )

    @property
    def is_noisy(self) -> bool:
        return self.noise > self.tolerance.floor or self.own_noise > self.relative

    def for_matches(self, sizes: Floats) -> Floats:
        rounding = np.minimum(self.noise + self.own_noise * sizes, _MOST_ROUNDING * sizes)
        return np.maximum(self.tolerance.for_images(sizes, self.relative), rounding)

    def for_near_misses(self, sizes: Floats) -> Floats:
        return np.maximum(self.for_matches(sizes), NEAR * sizes)
