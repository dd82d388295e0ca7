"""The curve from one control circle to another, with G2 contact at both."""

from typing import Any

import numpy as np

from ...base.arrays import Bools, Floats, Ints, finite_array, positive, to_points
from ...base.errors import GeometryError
from ...curves.curve import NurbsCurve
from ...curves.hodographs import Quintics
from ...parameters.scroll import KINDS
from .spirals import Spans, inner_spirals, widest_turns

AUTO, S, C, INNER = (list(KINDS).index(name) for name in ("auto", "s", "c", "inner"))
# Circles that are this close to touching, relative to their radii, touch.
_TOUCH = 1e-12
# The largest ratio of a distance or a radius to the smaller radius that can be computed with.
_FARTHEST = 1e12


def transition(
    parent: Any, child: Any, kind: str = "auto", mirror: bool = False, start: float | None = None
) -> NurbsCurve:
    """The quintic curve from the circle `parent` to the circle `child`, each (x, y, r).

    It leaves the parent counter-clockwise, or clockwise if `mirror`. An "s" reverses that sense and needs separate
    circles; a "c" keeps it and also joins overlapping ones. An "inner" spiral winds to a smaller circle, which it
    places itself: it starts at the angle `start` on the parent, by default so that the child's centre lies in the
    direction given. "auto" is the first of "s", "c" and "inner" that suits the circles.
    """
    (x1, y1, r1), (x2, y2, r2) = finite_array(parent, "The parent", (3,)), finite_array(child, "The child", (3,))
    outer, inner = np.array([positive(r1, "The parent's radius")]), np.array([positive(r2, "The child's radius")])
    centre, step = np.array([complex(x1, y1)]), np.array([complex(x2 - x1, y2 - y1)])
    kinds = settled_kinds(np.array([kind_number(kind)]), outer, inner, np.abs(step))
    if impossible(kinds, outer, inner, np.abs(step))[0]:
        raise GeometryError(f"The child circle {why_impossible(kinds[0], r1, r2, abs(step[0]))}")
    bend = -outer if mirror else outer
    if kinds[0] == INNER:
        turn = widest_turns(outer / inner)
        if start is None:
            heading = aimed_headings(bend, inner, turn, np.angle(step))
        else:
            heading = finite_array(start, "The start angle", ()) + np.sign(bend) * np.pi / 2
        pieces = inner_spirals(centre, bend, heading, inner, turn)[0]
    else:
        child_bend = np.sign(bend) * (inner if kinds[0] == C else -inner)
        pieces = Quintics.joined(Spans.between(centre, bend, centre + step, child_bend, np.ones(1)).halves())
    return NurbsCurve.from_beziers(to_points(pieces.control_points()))


def kind_number(kind: Any) -> int:
    """The place of a kind's name in `KINDS`."""
    name = str(kind).strip().lower()
    if name not in KINDS:
        raise GeometryError(f"The kind of transition must be one of {', '.join(KINDS)}, not {kind!r}")
    return list(KINDS).index(name)


def separate(parent_radii: Floats, radii: Floats, distances: Floats) -> Bools:
    """Which circles lie clear of their parents."""
    return distances > (parent_radii + radii) * (1 + _TOUCH)


def nested(parent_radii: Floats, radii: Floats, distances: Floats) -> Bools:
    """Which circles lie inside their parents, or enclose them."""
    return distances <= np.abs(parent_radii - radii) + _TOUCH * (parent_radii + radii)


def settled_kinds(kinds: Ints, parent_radii: Floats, radii: Floats, distances: Floats) -> Ints:
    """`kinds` with each automatic one replaced by the first of S, C and inner that suits its circles."""
    close = np.where(nested(parent_radii, radii, distances), INNER, C)
    return np.where(kinds == AUTO, np.where(separate(parent_radii, radii, distances), S, close), kinds)


def impossible(kinds: Ints, parent_radii: Floats, radii: Floats, distances: Floats) -> Bools:
    """Which pairs have no transition of their settled kind."""
    close = np.where(kinds == S, ~separate(parent_radii, radii, distances), nested(parent_radii, radii, distances))
    far = distances > _FARTHEST * np.minimum(parent_radii, radii)
    unlike = parent_radii > _FARTHEST * radii
    return np.where(kinds == INNER, unlike | (radii >= parent_radii * (1 - _TOUCH)), close | far)


def why_impossible(kind: int, parent_radius: float, radius: float, distance: float) -> str:
    """The cause and the remedy, to follow the child's name."""
    if max(distance, parent_radius) > _FARTHEST * min(parent_radius, radius):
        return "has no transition from its parent: one of the two is too small to compute with, so enlarge it"
    if kind == INNER:
        return (
            f"has no transition from its parent: an inner spiral needs a radius below the parent's {parent_radius:g}, "
            f"not {radius:g}. Make it smaller, or move it aside and use an S or a C"
        )
    name, least = ("an S", parent_radius + radius) if kind == S else ("a C", abs(parent_radius - radius))
    return (
        f"has no transition from its parent: {name} needs centres more than {least:g} apart, and they are "
        f"{distance:g} apart. Move it away, or choose another kind"
    )


def aimed_headings(bends: Floats, radii: Floats, turns: Floats, directions: Floats) -> Floats:
    """The headings at which inner spirals must start for the new centres to lie in these directions."""
    zeros = np.zeros(len(bends))
    return directions - np.angle(inner_spirals(zeros + 0j, bends, zeros, radii, turns)[1])
