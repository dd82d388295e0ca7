"""The two spirals of which scrolls are made, over arrays: from a line to a circle, and from a circle to one inside it.

They are Walton and Meek's and Habib and Sakai's Pythagorean-hodograph quintics, as Klár and Valasek use them.
A *bend* is a signed radius: positive where the stroke runs counter-clockwise. A *heading* is a tangent's angle.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from ...base.arrays import Complexes, Floats
from ...base.roots import bisect, newton
from ...curves.hodographs import Quintics, chords

# From this ratio of radii on, the curvature of an inner spiral is monotone over a whole half turn.
HALF_TURN_RATIO = 1.36
# At tension 1, the published spiral's first two preimage coefficients are this over cos(turn / 2) times its last, in
# modulus.
_LEAD = 7 / 8


@dataclass(frozen=True, eq=False)
class Spans:
    """S and C transitions: two spirals back to back, which meet with no curvature at `joints`, along `headings`.

    Each of the two turns by the angle in `turns`. A tension of 1 gives the published spiral; a higher one
    gives a straighter spiral that turns less.
    """

    joints: Complexes
    headings: Floats
    turns: Floats
    tensions: Floats
    parent_bends: Floats
    child_bends: Floats

    @classmethod
    def between(
        cls, parents: Complexes, parent_bends: Floats, children: Complexes, child_bends: Floats, tensions: Floats
    ) -> "Spans":
        """Join circles with these centres, which must be further apart than their bends differ."""
        step, reach = children - parents, np.abs(parent_bends) + np.abs(child_bends)
        apart, offset = np.abs(step) / reach, (child_bends - parent_bends) / reach
        excess = (apart - offset) * (apart + offset)
        square = _solve_turn(excess, offset * offset, _LEAD * tensions)
        along, across = _centre_terms(square, _LEAD * tensions)
        along, across = along * np.sqrt(square), 1 + across * square
        tangents = step / (along + 1j * offset * across) / reach
        joints = children - tangents * (np.abs(child_bends) * along + 1j * child_bends * across)
        return cls(joints, np.angle(tangents), 2 * np.arctan(np.sqrt(square)), tensions, parent_bends, child_bends)

    @property
    def departures(self) -> Floats:
        """The headings with which they leave the parents."""
        return self.headings - np.sign(self.parent_bends) * self.turns

    @property
    def arrivals(self) -> Floats:
        """The headings with which they reach the children."""
        return self.headings + np.sign(self.child_bends) * self.turns

    def halves(self) -> tuple[Quintics, Quintics]:
        """The spirals from the parents to the joints, and from the joints to the children."""
        return self._from_joints(self.headings + np.pi, -self.parent_bends).reversed(), self._from_joints(
            self.headings, self.child_bends
        )

    def _from_joints(self, headings: Floats, bends: Floats) -> Quintics:
        lead = _LEAD * self.tensions / np.cos(self.turns / 2)
        scale = np.sqrt(4 * np.abs(bends) * lead * np.sin(self.turns / 2)) * np.exp(0.5j * headings)
        last = scale * np.exp(0.5j * np.sign(bends) * self.turns)
        return Quintics(self.joints, np.stack([scale * lead, scale * lead, last], axis=1))


def touch_points(centres: Any, bends: Any, headings: Any) -> Complexes:
    """Where strokes that run round circles have these headings."""
    return centres - 1j * bends * np.exp(1j * headings)


def inner_spirals(
    centres: Complexes, bends: Floats, headings: Floats, radii: Floats, turns: Floats
) -> tuple[Quintics, Complexes]:
    """Spirals that leave circles at `headings` and turn by `turns` to the smaller `radii`; and the new centres."""
    ratio, quarter = np.cbrt(np.abs(bends) / radii), turns / 4
    cosine, sense = np.cos(quarter), np.sign(bends)
    middle = 3 * (1 + np.sqrt(1 + 16 / 9 * ratio * cosine**2)) / (8 * cosine)
    scale = np.sqrt(4 * radii * middle * np.sin(quarter)) * np.exp(0.5j * headings)
    twist = np.exp(1j * sense * quarter)
    preimages = np.stack([scale * ratio, scale * middle * twist, scale * twist * twist], axis=1)
    starts = touch_points(centres, bends, headings)
    inward = 1j * sense * radii * np.exp(1j * (headings + sense * turns))
    return Quintics(starts, preimages), starts + chords(preimages) + inward


def widest_turns(ratios: Floats) -> Floats:
    """The most, up to π, that an inner spiral between radii in these ratios can turn with monotone curvature."""
    turns = np.full(len(ratios), np.pi)
    close = ratios < HALF_TURN_RATIO
    if close.any():
        root = np.sqrt(np.expm1(np.log(ratios[close]) / 3))
        turns[close] = np.minimum(np.pi, _widest_turn_series()(root) * np.sqrt(root) * (1 - 1e-10))
    return turns


def _centre_terms(square: Floats, lead: Floats) -> tuple[Floats, Floats]:
    """a and b in the centre a·τ + i·(1 + b·τ²) of the unit circle that a spiral reaches; τ² = tan²(turn / 2)."""
    secant, shared = 1 + square, 16 / 15 * lead * lead
    along = shared * (2 * lead * secant + 1) + (0.8 * lead * (1 - square) - 2) / secant
    return along, shared + (1.6 * lead - 2) / secant


def _solve_turn(excess: Floats, offset: Floats, lead: Floats) -> Floats:
    """The τ² at which (a·τ)² + offset·((1 + b·τ²)² − 1) = excess.

    In logarithms the left side is nearly straight, with a slope from 1 to 3, so Newton's method needs few steps.
    """
    cubic, pole = 32 / 15 * lead**3, 1.6 * lead - 2
    along, across = _centre_terms(np.zeros(1), lead)
    near = excess / (along * along + 2 * offset * across)
    guess = near / (1 + np.cbrt(near * cubic / along) ** 2)

    def step_at(logarithm: Floats) -> Floats:
        square = np.exp(logarithm)
        along, across = _centre_terms(square, lead)
        fall, rise = pole / (1 + square) ** 2, across * square
        value = along * along + offset * across * (2 + rise)
        slope = 2 * (along * (cubic - fall) + offset * (across * across / 2 - fall * (1 + rise)))
        return np.log(square * value / excess) / (1 + square * slope / value)

    return np.exp(newton(step_at, np.log(guess), 1e-7, 20))


@cache
def _widest_turn_series() -> Any:
    """The widest turn over √s, as a series in s = √(∛ratio − 1), in which it is smooth."""

    def scaled_turns(roots: Floats) -> Floats:
        low, high = np.zeros(len(roots)), np.full(len(roots), 3.5)
        low, _ = bisect(lambda turns: _least_slope(1 + roots**2, turns) >= 0, low, high, 45)
        return low / np.sqrt(roots)

    return np.polynomial.Chebyshev.interpolate(scaled_turns, 9, domain=[0, np.sqrt(np.cbrt(HALF_TURN_RATIO) - 1)])


def _least_slope(ratio: Floats, turns: Floats) -> Floats:
    """A number with the sign of the curvature's slope where an inner spiral is nearest to losing it.

    With x = t / (1 − t) the curvature is a multiple of (1 + x)⁶·p / q², so its slope has the sign of
    6·p·q + (1 + x)·(p′·q − 2·p·q′). That is a quartic, whose dip lies near x = 1/3.
    """
    cosine = np.cos(turns / 4)
    sigma = 3 * (1 + np.sqrt(1 + 16 / 9 * ratio * cosine**2)) / 8
    p0, p1 = ratio, 8 * sigma - 6
    q0, q1, q2, q3 = ratio**2, 4 * ratio * sigma, 4 * (sigma / cosine) ** 2 + 2 * ratio * np.cos(turns / 2), 4 * sigma
    product = [p0 * q0, p0 * q1 + p1 * q0, p0 * q2 + p1 * q1 + q0, p0 * q3 + p1 * q2 + q1, p0 + p1 * q3 + q2]
    mixed = [p1 * q0 - 2 * p0 * q1, 2 * q0 - p1 * q1 - 4 * p0 * q2, -3 * p1 * q2 - 6 * p0 * q3]
    mixed += [-2 * q2 - 5 * p1 * q3 - 8 * p0, -4 * q3 - 7 * p1]
    c0, c1, c2, c3, c4 = (6 * a + b + c for a, b, c in zip(product, mixed, [0, *mixed[:-1]], strict=True))

    def step_at(x: Floats) -> Floats:
        bend = np.maximum(2 * c2 + x * (6 * c3 + 12 * c4 * x), 1e-30)
        return (c1 + x * (2 * c2 + x * (3 * c3 + 4 * c4 * x))) / bend

    x = newton(step_at, np.full(len(ratio), 0.36), 0, 5, (0.2, 0.6))
    return c0 + x * (c1 + x * (c2 + x * (c3 + x * c4)))
