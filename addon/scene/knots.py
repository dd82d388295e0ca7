"""The knots that Blender gives a NURBS spline, which Python cannot read but which follow from its flags."""

from typing import NamedTuple

import numpy as np

from ...geometry.base.arrays import Floats, Ints


class Layout(NamedTuple):
    """A NURBS spline, or one direction of a surface, without its coordinates."""

    points: int
    order: int
    cyclic: bool
    endpoint: bool
    bezier: bool

    @property
    def valid(self) -> bool:
        """Whether Blender draws the curve; if not, it draws the control polygon."""
        if self.points < self.order or self.order < 2:
            return False
        if self.bezier and self.cyclic:
            return self.points % (self.order - 1) == 0
        return not self.bezier or self.endpoint or self.points > self.order

    def indices(self) -> Ints:
        """The control points in use: a cyclic spline takes its first ones again."""
        return np.arange(self.points + (self.order - 1) * self.cyclic) % self.points

    def knots(self) -> Floats:
        """The knots that go with `indices`."""
        total = len(self.indices()) + self.order
        repeats = self.order - 1 if self.bezier else 1
        clamped = [1, self.order - 1] if self.cyclic else [self.order]
        opening = clamped if self.endpoint else [min(2, repeats)]
        knots = np.repeat(np.arange(len(opening) + total, dtype=float), opening + [repeats] * total)[:total]
        # The last knots repeat the spacing of the first, which closes a cyclic spline and clamps an open one.
        closing = 2 * self.order - 1 if self.cyclic else self.order * self.endpoint
        for k in range(closing):
            knots[total - closing + k] = knots[total - closing] + knots[k]
        return knots
