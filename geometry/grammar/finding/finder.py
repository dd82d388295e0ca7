"""Whether a pattern is sought by its corners or by its curves, and which of its images meet the conditions."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...base.errors import GeometryError, PastALimit
from ...base.notes import note
from ...curves import maps
from ...parameters.transforms import AFFINE
from ..criteria import Criteria
from ..matching.effort import Effort, Progress
from ..matching.members import Members
from ..parametric.figure import Figure
from ..parametric.search import CornerSearch, sizes_of
from ..shape import Shape
from .conditions import Conditions
from .curves import CurveSearch
from .pairing import Pairing, has_polylines
from .places import NOWHERE, CornerPlaces, Finding


class Finder:
    """A pattern that has been checked and studied once, to be sought in many designs."""

    def __init__(self, shape: Shape, criteria: Criteria) -> None:
        if not isinstance(shape, Shape):
            raise GeometryError(f"A pattern must be a Shape, not {type(shape).__name__}: use Shape.from_arrays")
        if not shape:
            raise GeometryError(
                "The pattern is empty, so it would match everywhere: draw a line, an arc or a point in it"
            )
        self.shape, self.criteria, self.conditions = shape, criteria, Conditions(shape, criteria)
        self.corners, transforms = _corner_search(shape, criteria), criteria.transforms
        # Perspective adds nothing to the images of one ellipse, or of a lone line.
        is_plain = len(shape) == 1 and not len(shape.free) and bool(shape.conics.closed.all())
        narrowed = transforms.moves_corners or (transforms.tilts and is_plain)
        self.curves = CurveSearch(shape, replace(criteria, transforms=AFFINE) if narrowed else criteria)

    @cached_property
    def size(self) -> float:
        """The pattern's diameter, which turns a match's scale into a length that can be compared with its slack."""
        if self.corners:
            return self.corners.figure.size
        pattern = self.curves.pattern
        return self.curves.motif.size if pattern is None else float(np.sqrt(maps.determinants(pattern.frame)))

    def find(self, design: Shape, progress: Progress | None, seed: np.random.Generator, near: bool = False) -> Finding:
        """The matches that meet the conditions. With `near`, the near misses too, even where that is extra work."""
        if not isinstance(design, Shape):
            raise GeometryError(f"A design must be a Shape, not {type(design).__name__}: use Shape.from_drawing")
        criteria, pair = self.criteria, Pairing(self.shape, design)
        if criteria.transforms.moves_corners and len(self.shape.element_labels) > len(self.shape.lines):
            note("Curves have no corners to move, so this left side is matched as under affine maps")
        members = Members(criteria.family, criteria.members, seed) if criteria.takes_families else None
        how = self._by_corners if self.corners else self.curves.found
        places, misses, whole = how(pair, progress, members, near or criteria.near)
        if not whole:
            note(
                "There are too many places to measure them all, so copies that are not exact may go uncounted: set a "
                "range of scale, or search a smaller design"
            )
        faces = pair.widened if criteria.face else design
        return Finding(
            self.conditions.met(places, faces), None if misses is None else self.conditions.met(misses, faces)
        )

    def _by_corners(self, pair: Pairing, progress: Progress | None, members: Members | None, near: bool) -> Finding:
        corners, allowance, wide = self.corners, pair.allowance, self.criteria.near
        assert corners is not None
        images, keys = corners.found(pair.widened, allowance, wide, Effort(progress), members)
        slack = (allowance.for_near_misses if wide else allowance.for_matches)(sizes_of(images))
        places = CornerPlaces(corners, images, slack).in_order()
        if not near or wide or corners.figure.loose.any():
            return Finding(places, NOWHERE if near else None)
        with suppress(PastALimit):
            images, others = corners.found(pair.widened, allowance, True, Effort(progress), members)
            images = images[~np.isin(others, keys)]
            return Finding(
                places, CornerPlaces(corners, images, allowance.for_near_misses(sizes_of(images))).in_order()
            )
        return Finding(places, NOWHERE, whole=False)


def _corner_search(shape: Shape, criteria: Criteria) -> CornerSearch | None:
    """A search by corners, if the class needs one; or if faces are asked for under a shear, since those are few."""
    transforms = criteria.transforms
    is_wanted = transforms.tilts or transforms.moves_corners or (transforms.shears and criteria.face)
    if not is_wanted or not 1 < len(shape) == len(shape.lines) + len(shape.dots):
        return None
    if transforms.moves_corners:
        figure = Figure.of(shape, criteria, criteria.ends, criteria.relations)
        return CornerSearch(figure, criteria, transforms, shape.tolerance) if figure.is_broad else None
    with suppress(PastALimit):
        if len(shape.lines) <= 24 or not has_polylines(shape):
            figure = Figure.of(shape, criteria, criteria.ends, relations=False)
            if figure.is_broad and not figure.loose.any() and (transforms.tilts or figure.ring is not None):
                return CornerSearch(figure, criteria, transforms, shape.tolerance)
    return None
