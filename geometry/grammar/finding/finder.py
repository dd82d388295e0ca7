"""Which searches a pattern and a design need, and how their results are put together.

Carriers are exact and quick, and are all that exact lines and arcs need. Wherever curves are free, rounded or merely
recognised, carriers only propose and distance decides. Figures whose corners move are sought by those corners.
"""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Floats
from ...base.errors import GeometryError, IndeterminateMatch
from ...base.limits import MAX_MEASURES
from ...base.notes import note
from ...curves import maps
from ...parameters.transforms import AFFINE
from ...planar.paths import nodes_of
from ...planar.tolerance import DRAWN
from ..criteria import Allowance, Criteria
from ..distance import search as by_distance
from ..distance.budget import Budget, Overrun
from ..distance.fitting import Fits, Fitter
from ..distance.motif import Motif
from ..matching.choosing import preferred_variants
from ..matching.effort import Effort, Progress, indeterminate
from ..matching.members import Members
from ..matching.pattern import Pattern
from ..matching.search import search, verifier_for
from ..matching.symmetry import symmetries
from ..matching.verification import Found
from ..parametric.figure import Figure
from ..parametric.search import CornerSearch, sizes_of
from ..shape import Shape
from .conditions import Conditions
from .places import CarrierPlaces, CornerPlaces, MappedPlaces, Places

# Where carriers have found the matches, distances are measured only so often, and only if the matches are this few.
_FOR_NEAR_MISSES, _FEW = 3_000_000, 5_000
_COARSE = 1.05 * DRAWN


class Finding(NamedTuple):
    """The matches, and the near misses if the search has met them on its way."""

    places: Places
    near: Places | None = None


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
        self.corners = _corner_search(shape, criteria)
        lone_ellipse = len(shape) == len(shape.conics) == 1 and shape.conics.closed.all()
        self._is_bent = criteria.transforms.moves_corners and self.corners is None and len(shape) > len(shape.lines)
        if self.corners is None and (criteria.transforms.moves_corners or (criteria.transforms.tilts and lone_ellipse)):
            self.criteria = replace(criteria, transforms=AFFINE)

    @cached_property
    def pattern(self) -> Pattern | None:
        """What carriers look for, unless a curve is free. They know no perspective."""
        return None if len(self.shape.free) else Pattern.of(self.shape, self.criteria)

    @cached_property
    def motif(self) -> Motif:
        return Motif.of(self.shape, self.criteria)

    @cached_property
    def size(self) -> float:
        """The length that a match's scale is a multiple of, where it is compared with its slack."""
        if self.corners:
            return self.corners.figure.size
        return self.motif.size if self.pattern is None else float(np.sqrt(maps.determinants(self.pattern.frame)))

    def find(self, design: Shape, progress: Progress | None, seed: np.random.Generator, near: bool = False) -> Finding:
        """The matches that meet the conditions. With `near`, the near misses are sought even where that is extra work."""
        if not isinstance(design, Shape):
            raise GeometryError(f"A design must be a Shape, not {type(design).__name__}: use Shape.from_drawing")
        if self._is_bent and len(self.shape.element_labels):
            note("Curves have no corners to move, so this left side is matched as under affine maps")
        criteria = self.criteria
        members = Members(criteria.family, criteria.members, seed) if criteria.takes_families else None
        how = self._by_corners if self.corners else self._by_curves
        places, misses = how(design, progress, members, near or criteria.near)
        faces = self._widened(design) if criteria.face else design
        return Finding(
            self.conditions.met(places, faces), misses if misses is None else self.conditions.met(misses, faces)
        )

    def places_at(self, design: Shape, matrices: Floats) -> Places:
        """The places of maps that a user gives."""
        motif = self.motif
        fitter = Fitter(motif, design.source, self._allowance(design), Budget(np.inf))
        fits = fitter.measured(Fits(matrices @ motif.frame, np.zeros(len(matrices)), np.arange(len(matrices))))
        if not np.isfinite(fits.misfits).all():
            raise GeometryError("The left side is not part of the design there: apply it at matches in this design")
        return self._mapped(fitter, fits)

    def _by_corners(self, design: Shape, progress: Progress | None, members: Members | None, near: bool) -> Finding:
        corners, allowance, lines = self.corners, self._allowance(design), self._widened(design)
        assert corners is not None
        images, keys = corners.found(lines, allowance, self.criteria.near, Effort(progress), members)
        slack = (allowance.for_near_misses if self.criteria.near else allowance.for_matches)(sizes_of(images))
        places = CornerPlaces(corners, images, slack).in_order()
        if not near:
            return Finding(places)
        misses = images[:0]
        if not self.criteria.near and not corners.figure.loose.any():
            try:
                misses, others = corners.found(lines, allowance, True, Effort(progress), members)
                misses = misses[~np.isin(others, keys)]
            except GeometryError:
                note(_UNCOUNTED)
        return Finding(places, CornerPlaces(corners, misses, allowance.for_near_misses(sizes_of(misses))).in_order())

    def _by_curves(self, design: Shape, progress: Progress | None, members: Members | None, near: bool) -> Finding:
        carried, has_curves = None, len(self.shape.element_labels) and len(design.element_labels)
        if not has_curves and self.pattern is None:
            return Finding(nothing := self._nowhere(), nothing)
        try:
            carried = self.by_carriers(design if has_curves else self._widened(design), progress, members)
        except IndeterminateMatch:
            # A closed outline cannot slide. If it seems to, that is because recognition has opened it.
            if not has_curves or len(self.motif.free_ends):
                raise
        if carried is not None and (not has_curves or (members and self.motif.may_slide and len(carried))):
            return Finding(carried, self._nowhere())
        needed = carried is None or self.criteria.transforms.tilts or self.criteria.near or self._is_rough(design)
        if carried is not None and not needed and not near and not (len(carried) <= _FEW and self._may_differ(design)):
            return Finding(carried)
        attempts = [
            (True, True),
            *[(False, True)] * (needed and not self.criteria.near),
            *[(True, False)] * (carried is not None),
        ]
        limit = MAX_MEASURES if carried is None else MAX_MEASURES // 4 if needed else _FOR_NEAR_MISSES
        hints = self._hints(design, carried)
        for wide, thorough in attempts:
            try:
                fitter = Fitter(
                    self.motif, design.source, self._allowance(design), Budget(limit, progress, stages=3), wide
                )
                finding = self._by_distance(fitter, design, carried, hints, thorough, members)
            except Overrun:
                if carried is None and (wide, thorough) == attempts[-1]:
                    raise
                continue
            if not wide or (not thorough and (needed or near)):
                note(_UNCOUNTED)
            return finding if thorough or needed or near else Finding(finding.places)
        assert carried is not None
        if needed or near:
            note(_UNCOUNTED)
        return Finding(carried, self._nowhere() if near else None)

    def by_carriers(
        self, design: Shape, progress: Progress | None = None, members: Members | None = None
    ) -> CarrierPlaces | None:
        if self.pattern is None:
            return None
        verifier = replace(verifier_for(self.pattern, design, self.shape.tolerance), members=members)
        found = search(verifier, self._symmetric, progress)
        return CarrierPlaces(
            verifier, self._symmetric, found, preferred_variants(verifier, found, self._symmetric, self.criteria.ends)
        )

    def _by_distance(
        self,
        fitter: Fitter,
        design: Shape,
        carried: CarrierPlaces | None,
        hints: by_distance.Hints,
        thorough: bool,
        members: Members | None,
    ) -> Finding:
        finest = Allowance.between(self.shape, design, self.motif.size, DRAWN)
        fits, are_matches = by_distance.search(fitter, finest, self._symmetries, hints, thorough)
        if self.motif.may_slide:
            own = np.flatnonzero(fits.tags == by_distance.OWN)
            sliding = own[fitter.slides(fits.take(own))]
            family = sliding[are_matches[sliding]]
            if len(family) and members is None and not (carried and len(carried)):
                raise indeterminate("slide")
            chosen = (
                family[by_distance.members_of_families(fitter, fits.take(family), members)]
                if members and len(family)
                else family[:0]
            )
            kept = np.setdiff1d(np.arange(len(are_matches)), np.setdiff1d(sliding, chosen))
            fits, are_matches = fits.take(kept), are_matches[kept]
        are_matches = are_matches | self.criteria.near
        matches, misses = (fits.take(which) for which in (are_matches, ~are_matches))
        near = self._mapped(fitter, misses).upright(np.ones(len(misses.tags), bool)).in_order(self.motif.size)
        # If distance has only confirmed what the carriers found, their exact hosts serve the rule best.
        if carried is not None and len(carried) == len(matches.tags) and not self.criteria.transforms.tilts:
            confirmed = matches.tags != by_distance.OWN
            if confirmed.all() or (
                len(hints.likely) and matches.misfits.max() <= carried.slack.max() and not fitter.allowance.is_noisy
            ):
                return Finding(carried, near)
        turned: Bools = (matches.tags == by_distance.OWN) | (not self.criteria.ends)
        return Finding(self._mapped(fitter, matches).upright(turned).in_order(self.motif.size), near)

    def _hints(self, design: Shape, carried: CarrierPlaces | None) -> by_distance.Hints:
        """What carriers and corners have found, or find under the tolerance that suits the drawing's rounding."""
        found = np.zeros((0, 3, 3)) if carried is None else carried.first_variants().matrices
        others, relative = [found[:0]], self._suited(design)
        criteria = replace(self.criteria, face=False, family="refuse")
        if abs(relative / max(self.shape.tolerance, design.tolerance) - 1) > 0.1 and self._is_rough(design):
            with suppress(GeometryError):
                more = Finder(_under(self.shape, relative), criteria).by_carriers(_under(design, relative))
                others += [] if more is None else [more.first_variants().matrices]
        if criteria.transforms.tilts and len(self.shape.lines) > 2:
            with suppress(GeometryError):
                corners = CornerSearch(
                    Figure.of(self.shape, criteria, True, False), criteria, criteria.transforms, self.shape.tolerance
                )
                if corners.figure.is_broad:
                    images = corners.found(self._widened(design), self._allowance(design), True, Effort(), None)[0]
                    others.append(corners.matrices(images[:, corners.symmetries].reshape(-1, images.shape[1])))
        found, proposals = found @ self.motif.frame, np.concatenate(others) @ self.motif.frame
        proposals /= proposals[:, 2:, 2:]
        is_coarse = max(self.shape.tolerance, design.tolerance) > _COARSE
        return by_distance.Hints(found[:0] if is_coarse else found, found if is_coarse else found[:0], proposals)

    def _mapped(self, fitter: Fitter, fits: Fits) -> MappedPlaces:
        frame, back = self.motif.frame, np.linalg.inv(self.motif.frame)
        slack = np.maximum(fitter.slack(fits.matrices), 0.6 * fits.misfits)
        return MappedPlaces(fits.matrices @ back, complex(*frame[:2, 2]), slack, frame @ self._symmetries @ back)

    def _nowhere(self) -> Places:
        return MappedPlaces(np.zeros((0, 3, 3)), 0, np.zeros(0), np.eye(3)[None])

    @cached_property
    def _symmetric(self) -> Found:
        assert self.pattern is not None
        return symmetries(self.pattern)

    @cached_property
    def _symmetries(self) -> Floats:
        """Those of the motif. Where carriers know as many, or it is made of whole ellipses, they keep their numbers."""
        shape, frame = self.shape, self.motif.frame
        known = None
        if self.pattern is not None:
            known = np.linalg.inv(frame) @ self.pattern.matrices_of(self._symmetric.maps) @ frame
            if shape.conics.closed.all() and not len(shape.lines):
                return known
        measured = by_distance.symmetries_of(self.motif, shape.tolerance)
        return known if known is not None and len(known) >= len(measured) else measured

    def _allowance(self, design: Shape) -> Allowance:
        return Allowance.between(self.shape, design, self.shape.size() or 1.0)

    def _is_rough(self, design: Shape) -> bool:
        """Whether the drawing is rounded, or is to be taken roughly, so that carriers cannot be relied on."""
        is_coarse = max(self.shape.tolerance, design.tolerance) > _COARSE
        return (is_coarse and design.source.given) or self._allowance(design).is_noisy

    def _may_differ(self, design: Shape) -> bool:
        """Whether carriers may have missed a match in a drawing that is exact."""
        if design.source.recognised or (design.source.given and self.shape.source.recognised):
            return True
        if len(self.shape.conics) and (len(design.free) or _has_polylines(design)):
            return True
        return len(design.element_labels) > len(design.lines) and _has_polylines(self.shape)

    def _suited(self, design: Shape) -> float:
        """The tolerance under which carriers make the best proposals: the usual one, or one that covers the rounding."""
        allowance = self._allowance(design)
        noise = allowance.noise + allowance.own_noise * self.shape.size()
        return float(
            np.clip(max(0.2 * noise / (self.shape.size() or 1), noise / (design.size() or 1)), DRAWN, 10 * DRAWN)
        )

    def _widened(self, design: Shape) -> Shape:
        """The design, with the lines joined that only rounding keeps apart."""
        relative = self._suited(design)
        return _under(design, relative) if self._allowance(design).is_noisy and relative > design.tolerance else design


_UNCOUNTED = (
    "There are too many places to try for every near miss, so some may go uncounted: set a range of scale, or search a "
    "smaller design"
)


def _corner_search(shape: Shape, criteria: Criteria) -> CornerSearch | None:
    """A search by corners, if the class needs one; or if faces are asked for under a shear, since those are few."""
    transforms = criteria.transforms
    if len(shape) > len(shape.lines) + len(shape.dots) or not (
        transforms.tilts or transforms.moves_corners or (transforms.shears and criteria.face)
    ):
        return None
    if not transforms.moves_corners and _has_polylines(shape) and len(shape.lines) > 24:
        return None
    figure = Figure.of(shape, criteria, criteria.ends, transforms.moves_corners and criteria.relations)
    if not figure.is_broad or (
        not transforms.moves_corners and (figure.loose.any() or (figure.ring is None and not transforms.tilts))
    ):
        return None
    return CornerSearch(figure, criteria, transforms, shape.tolerance)


def _under(shape: Shape, relative: float) -> Shape:
    """The shape that its drawing makes under another tolerance."""
    if relative not in shape.tables:
        source = shape.source
        shape.tables[relative] = Shape.from_drawing(source.drawing, relative, rounding=False)
    result = shape.tables[relative]
    assert isinstance(result, Shape)
    return result


def _has_polylines(shape: Shape) -> bool:
    """Whether several segments carry on from each other so nearly straight that they could follow a curve."""
    lines = shape.lines
    if len(lines) < 6:
        return False
    nodes = nodes_of(lines.tips.ravel(), np.zeros(2 * len(lines), np.int64), shape.gap / 10)
    order, inward = np.argsort(nodes, kind="stable"), np.append(lines.directions, -lines.directions)
    pairs = np.flatnonzero((np.diff(nodes[order]) == 0) & (np.bincount(nodes)[nodes[order[1:]]] == 2))
    return np.count_nonzero((inward[order[pairs]] * inward[order[pairs + 1]].conj()).real < -np.cos(0.3)) >= 5
