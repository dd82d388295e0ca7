"""Plane polygons, given as complex vertices without the first repeated."""

from collections.abc import Iterator

import numpy as np

from ..base.arrays import Complexes, Ints, cross, ragged
from .elements import Segments
from .lines import do_cross


def areas(polygons: Complexes) -> np.ndarray:
    """Signed areas; the vertices run along the last axis."""
    return cross(polygons, np.roll(polygons, -1, axis=-1)).sum(axis=-1) / 2


def centroid(polygon: Complexes) -> complex:
    """The centre of the enclosed area."""
    local = polygon - polygon[0]
    following = np.roll(local, -1)
    return complex(polygon[0] + np.sum((local + following) * cross(local, following)) / (6 * areas(local)))


def is_star(polygon: Complexes) -> bool:
    """Whether the polygon runs once round the origin, always counter-clockwise."""
    steps = np.angle(np.roll(polygon, -1) * polygon.conj())
    return bool(steps.min() > 0 and steps.max() < 3 and steps.sum() < 3 * np.pi)


def crossing_sides(tips: Complexes) -> Iterator[tuple[Ints, Ints]]:
    """Batches of the pairs of sides, given as starts and ends, that cross. Sides in a row do not count."""
    sides = Segments.between(tips[0], tips[1])
    for one, other, _ in sides.index.near(sides.boxes):
        apart = (one < other) & (tips[1, one] != tips[0, other]) & (tips[0, one] != tips[1, other])
        one, other = one[apart], other[apart]
        crossing = do_cross(tips[:, one], tips[:, other])
        yield one[crossing], other[crossing]


def first_crossing(vertices: Complexes, closed: bool = True) -> complex | None:
    """A vertex next to a place where two sides cross, or None if none do."""
    if closed and is_star(vertices - vertices.mean()):
        return None
    tips = np.array([vertices, np.roll(vertices, -1)] if closed else [vertices[:-1], vertices[1:]])
    for pairs in crossing_sides(tips):
        if len(sides := np.concatenate(pairs)):
            return complex(tips[0, sides[tips[:, sides].imag.min(axis=0).argmin()]])
    return None


def winding_numbers(tips: Complexes, points: Complexes) -> Ints:
    """How often closed polygons, given as their sides' starts and ends, run counter-clockwise round each point.

    Points of one height share a scan line. Each side is cut by the scan lines that it spans, counting its lower end
    and not its upper one, and a point's number is the sum of the signed cuts to its right.
    """
    heights, lines = np.unique(points.imag, return_inverse=True)
    first, last = np.searchsorted(heights, tips.imag)
    sides, place = ragged(np.abs(last - first))
    cut_lines, (starts, ends) = np.minimum(first, last)[sides] + place, tips[:, sides]
    x = starts.real + (heights[cut_lines] - starts.imag) / (ends - starts).imag * (ends - starts).real
    # Complex numbers sort by their real part first. The cuts of a whole scan line add up to zero.
    cuts = cut_lines + 1j * x
    order = np.argsort(cuts)
    to_the_left = np.append(0, np.cumsum(np.sign(last - first)[sides[order]]))
    return -to_the_left[np.searchsorted(cuts[order], lines.reshape(points.shape) + 1j * points.real, "right")]
