"""How exact a pattern and a design are, taken together. That decides how far carriers can be relied on."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...planar.paths import nodes_of
from ...planar.tolerance import DRAWN
from ..criteria import Allowance
from ..shape import Shape

# A joint that turns by fewer radians than this may be part of a curve, and this many such joints suggest one.
_SLIGHT_TURN, _LEAST_JOINTS = 0.3, 5


@dataclass(frozen=True, eq=False)
class Pairing:
    pattern: Shape
    design: Shape

    @property
    def tolerance(self) -> float:
        return max(self.pattern.tolerance, self.design.tolerance)

    @cached_property
    def allowance(self) -> Allowance:
        return Allowance.between(self.pattern, self.design)

    @property
    def is_coarse(self) -> bool:
        return self.tolerance > 1.05 * DRAWN

    @property
    def is_rough(self) -> bool:
        """Whether the drawing is rounded, or is to be taken roughly."""
        return (self.is_coarse and self.design.source.given) or self.allowance.is_noisy

    @property
    def may_differ(self) -> bool:
        """Whether carriers may miss a match even if the drawing is exact."""
        pattern, design = self.pattern, self.design
        if design.source.recognised or (design.source.given and pattern.source.recognised):
            return True
        if len(pattern.conics) and (len(design.free) or has_polylines(design)):
            return True
        return len(design.element_labels) > len(design.lines) and has_polylines(pattern)

    @cached_property
    def suited(self) -> float:
        """The tolerance under which carriers propose best: the usual one, or one that covers the rounding."""
        own, whole = self.pattern.size() or 1.0, self.design.size() or 1.0
        noise = self.allowance.noise + self.allowance.own_noise * own
        return float(np.clip(max(0.2 * noise / own, noise / whole), DRAWN, 10 * DRAWN))

    @property
    def widened(self) -> Shape:
        """The design, with the lines joined that only rounding keeps apart."""
        is_too_fine = self.allowance.is_noisy and self.suited > self.design.tolerance
        return under(self.design, self.suited) if is_too_fine else self.design


def under(shape: Shape, relative: float) -> Shape:
    """The shape that its drawing makes under another tolerance."""
    if relative not in shape.tables:
        shape.tables[relative] = Shape.from_drawing(shape.source.drawing, relative, rounding=False)
    result = shape.tables[relative]
    assert isinstance(result, Shape)
    return result


def has_polylines(shape: Shape) -> bool:
    """Whether several segments carry on from each other so nearly straight that they could follow a curve."""
    lines = shape.lines
    if len(lines) <= _LEAST_JOINTS:
        return False
    nodes = nodes_of(lines.tips.ravel(), np.zeros(2 * len(lines), np.int64), shape.gap / 10)
    order, inward = np.argsort(nodes, kind="stable"), np.append(lines.directions, -lines.directions)
    pairs = np.flatnonzero((np.diff(nodes[order]) == 0) & (np.bincount(nodes)[nodes[order[1:]]] == 2))
    cosines = (inward[order[pairs]] * inward[order[pairs + 1]].conj()).real
    return np.count_nonzero(cosines < -np.cos(_SLIGHT_TURN)) >= _LEAST_JOINTS
