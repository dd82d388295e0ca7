"""Seeking a pattern whose form is fixed: by carriers, by distance, or by both.

Carriers are exact and quick, and are all that exact lines and arcs need. Wherever curves are free, rounded or merely
recognised, carriers only propose and distance decides.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.arrays import Bools, Floats
from ...base.errors import GeometryError, IndeterminateMatch, PastALimit
from ...base.limits import MAX_MEASURES
from ...planar.tolerance import DRAWN
from ..criteria import Allowance, Criteria
from ..distance import search as by_distance
from ..distance.budget import Budget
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
from ..parametric.search import CornerSearch
from ..shape import Shape
from .pairing import Pairing, under
from .places import NOWHERE, CarrierPlaces, Finding, MappedPlaces, Places

# The budget of distances for a search that only confirms what carriers have found.
_MEASURES_TO_CONFIRM = 1_500_000
# Above this many matches by carriers, distances are measured only for the near misses; and above ten times, not at all.
_FEW_MATCHES = 5_000


@dataclass(frozen=True, eq=False)
class CurveSearch:
    """A pattern, studied once for each way of seeking it."""

    shape: Shape
    criteria: Criteria

    @cached_property
    def pattern(self) -> Pattern | None:
        """The pattern for the search by carriers, which finds affine maps at most; None if a curve is free."""
        return None if len(self.shape.free) else Pattern.of(self.shape, self.criteria)

    @cached_property
    def motif(self) -> Motif:
        return Motif.of(self.shape, self.criteria)

    def found(self, pair: Pairing, progress: Progress | None, members: Members | None, near: bool) -> Finding:
        """The matches; and with `near` the near misses, even where that is extra work."""
        if not len(self.shape.element_labels) or not len(pair.design.element_labels):
            carried = self._by_carriers(pair.widened, progress, members)
            return Finding(NOWHERE if carried is None else carried, NOWHERE)
        try:
            carried = self._by_carriers(pair.design, progress, members)
        except (IndeterminateMatch, PastALimit) as error:
            # A closed outline cannot slide. If it seems to, that is because recognition has opened it.
            if len(self.motif.free_ends) or (isinstance(error, PastALimit) and not pair.is_coarse):
                raise
            carried = None
        if carried is None:
            return self._by_distance(pair, None, self._hints(pair, None, None), progress, members)
        if members and len(carried) and self.motif.may_slide:
            return Finding(carried, NOWHERE)
        more = self._under_a_suited_tolerance(pair)
        if pair.allowance.is_noisy and more is not None and len(more) > _FEW_MATCHES and not self.criteria.near:
            fits = more.verifier.misfits(more.found) <= pair.allowance.for_matches(more.sizes)
            return Finding(more.take(fits) if fits.sum() > len(carried) else carried, more.take(~fits), whole=False)
        if not self._must_measure(pair) and not (len(carried) <= _FEW_MATCHES and pair.may_differ):
            if not near:
                return Finding(carried)
            if len(carried) > 10 * _FEW_MATCHES:
                return Finding(carried, NOWHERE, whole=False)
        finding = self._by_distance(pair, carried, self._hints(pair, carried, more), progress, members)
        return finding if finding.whole or near or self._must_measure(pair) else Finding(finding.places)

    def places_at(self, pair: Pairing, matrices: Floats) -> Places:
        """The places of maps that a user gives."""
        fitter = Fitter(self.motif, pair.design.source, pair.allowance, Budget(np.inf))
        fits = fitter.measured(Fits(matrices @ self.motif.frame, np.zeros(len(matrices)), np.arange(len(matrices))))
        if not np.isfinite(fits.misfits).all():
            raise GeometryError("The left side is not part of the design there: apply it at matches in this design")
        return self._mapped(fitter, fits)

    def _must_measure(self, pair: Pairing) -> bool:
        return self.criteria.transforms.tilts or self.criteria.near or pair.is_rough

    def _by_carriers(self, design: Shape, progress: Progress | None, members: Members | None) -> CarrierPlaces | None:
        if self.pattern is None:
            return None
        verifier = replace(verifier_for(self.pattern, design, self.shape.tolerance), members=members)
        found = search(verifier, self._symmetric, progress)
        preferred = preferred_variants(verifier, found, self._symmetric, self.criteria.ends)
        return CarrierPlaces(verifier, self._symmetric, found, preferred)

    def _under_a_suited_tolerance(self, pair: Pairing) -> CarrierPlaces | None:
        if pair.is_rough and abs(pair.suited / pair.tolerance - 1) > 0.1:
            with suppress(IndeterminateMatch, PastALimit):
                other = CurveSearch(under(self.shape, pair.suited), self.criteria)
                return other._by_carriers(under(pair.design, pair.suited), None, None)
        return None

    def _hints(self, pair: Pairing, carried: CarrierPlaces | None, more: CarrierPlaces | None) -> by_distance.Hints:
        """What carriers have found; and in perspective, what the corners of the straight lines alone propose."""
        more = self._under_a_suited_tolerance(pair) if carried is None else more
        found, others = ((NOWHERE if each is None else each).first_variants().matrices for each in (carried, more))
        if self.criteria.transforms.tilts and len(self.shape.lines) > 2:
            with suppress(PastALimit):
                criteria = replace(self.criteria, face=False)
                figure = Figure.of(self.shape, criteria, pinned=True, relations=False)
                if figure.is_broad:
                    corners = CornerSearch(figure, criteria, criteria.transforms, self.shape.tolerance)
                    images = corners.found(pair.widened, pair.allowance, True, Effort(), None)[0]
                    ways = images[:, corners.symmetries].reshape(-1, images.shape[1])
                    others = np.concatenate([others, corners.matrices(ways)])
        found, others = found @ self.motif.frame, others @ self.motif.frame
        sure, likely = (found[:0], found) if pair.is_coarse else (found, found[:0])
        return by_distance.Hints(sure, likely, others / others[:, 2:, 2:])

    def _by_distance(
        self,
        pair: Pairing,
        carried: CarrierPlaces | None,
        hints: by_distance.Hints,
        progress: Progress | None,
        members: Members | None,
    ) -> Finding:
        """Search by distance, with a cheaper attempt each time that the budget runs out.

        The first fallback leaves out near misses. The next, if carriers have given a result, seeks only copies that
        were drawn as the pattern was. If that fails too, the carriers' result stands.
        """
        must = carried is None or self._must_measure(pair)
        limit = MAX_MEASURES if carried is None else MAX_MEASURES // 4 if must else _MEASURES_TO_CONFIRM
        attempts = [(True, True), *[(False, True)] * (must and not self.criteria.near)]
        attempts += [(True, False)] * (carried is not None)
        finest = Allowance.between(self.shape, pair.design, DRAWN)
        for number, (wide, thorough) in enumerate(attempts, 1):
            fitter = Fitter(self.motif, pair.design.source, pair.allowance, Budget(limit, progress, stages=3), wide)
            try:
                outcome = by_distance.search(fitter, finest, self._symmetries, hints, thorough)
                fits, are_matches = self._without_families(fitter, outcome, members, bool(carried))
            except PastALimit:
                if carried is None and number == len(attempts):
                    raise
                continue
            are_matches = are_matches | self.criteria.near
            near = self._mapped(fitter, fits.take(~are_matches)).upright().in_order(self.motif.size)
            return Finding(self._places(pair, fitter, fits.take(are_matches), carried), near, number == 1)
        assert carried is not None
        return Finding(carried, NOWHERE, whole=False)

    def _without_families(
        self, fitter: Fitter, outcome: by_distance.Outcome, members: Members | None, is_pinned: bool
    ) -> tuple[Fits, Bools]:
        """Sliding fits are cut down to the chosen members; or else dropped if carriers found matches, or refused."""
        fits, are_matches = outcome
        if not self.motif.may_slide:
            return fits, are_matches
        own = np.flatnonzero(fits.tags == by_distance.OWN)
        sliding = own[fitter.slides(fits.take(own))]
        family, kept = sliding[are_matches[sliding]], np.ones(len(are_matches), bool)
        kept[sliding] = False
        if len(family) and members:
            kept[family[by_distance.members_of_families(fitter, fits.take(family), members)]] = True
        elif len(family) and not is_pinned:
            raise indeterminate("slide")
        return fits.take(kept), are_matches[kept]

    def _places(self, pair: Pairing, fitter: Fitter, fits: Fits, carried: CarrierPlaces | None) -> Places:
        """If distance has only confirmed what the carriers found, their exact hosts serve a rule best."""
        own = fits.tags == by_distance.OWN
        if carried is not None and len(carried) == len(own) and not self.criteria.transforms.tilts:
            is_rough_alone = pair.is_coarse and not pair.allowance.is_noisy
            if not own.any() or (is_rough_alone and fits.misfits.max() <= carried.slack.max()):
                return carried
        return self._mapped(fitter, fits).upright(own | (not self.criteria.ends)).in_order(self.motif.size)

    def _mapped(self, fitter: Fitter, fits: Fits) -> MappedPlaces:
        frame, back = self.motif.frame, np.linalg.inv(self.motif.frame)
        slack = np.maximum(fitter.slack(fits.matrices), 0.6 * fits.misfits)
        return MappedPlaces(fits.matrices @ back, complex(*frame[:2, 2]), slack, frame @ self._symmetries @ back)

    @cached_property
    def _symmetric(self) -> Found:
        assert self.pattern is not None
        return symmetries(self.pattern)

    @cached_property
    def _symmetries(self) -> Floats:
        """The motif's symmetries. The carriers' serve unless distance finds more, so variants keep their numbers."""
        shape, frame, known = self.shape, self.motif.frame, None
        if self.pattern is not None:
            known = np.linalg.inv(frame) @ self.pattern.matrices_of(self._symmetric.maps) @ frame
            if shape.conics.closed.all() and not len(shape.lines):
                return known
        measured = by_distance.symmetries_of(self.motif, shape.tolerance)
        return known if known is not None and len(known) >= len(measured) else measured
