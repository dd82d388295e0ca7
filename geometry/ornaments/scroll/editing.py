"""Choices made for someone who edits a tree: where a new child goes, and how loose circles are linked up."""

import numpy as np

from ...base.arrays import Complexes, Floats, Ints
from ...curves.arcs import TAU
from .circles import ROOT, Circles
from .layout import Layout
from .spirals import Spans

_BEARINGS = np.exp(1j * TAU * np.arange(72) / 72)


def place_child(layout: Layout, parent: int, kind: str = "auto") -> tuple[complex, float]:
    """The centre and radius of a new child: where there is room, and the stroke flows on to it."""
    circles, sense = layout.circles, layout.senses[parent]
    centre, outer = circles.centres[parent], float(circles.radii[parent])
    if circles.anchors[parent]:
        radius = 0.7 * circles.scale
        return _clearest(
            circles, centre + radius * np.exp(1j * circles.directions[parent]) * np.array([3 + 1.6j, 3 - 1.6j])
        ), radius
    if kind == "inner":
        return complex(centre), 0.55 * outer
    radius, ones = 0.7 * outer, np.ones(len(_BEARINGS))
    centres = centre + 1.35 * (outer + radius) * _BEARINGS
    spans = Spans.between(
        centre * ones, sense * outer * ones, centres, sense * radius * ones * (1 if kind == "c" else -1), ones
    )
    taken = layout.departures[circles.parents == parent]
    wraps = (sense * (spans.departures - layout.arrivals[parent])) % TAU
    crowding = np.maximum(0.7 - np.abs(np.angle(np.exp(1j * (spans.departures[:, None] - taken)))), 0).sum(axis=1)
    overlap = np.maximum(1.3 * radius + circles.radii - np.abs(centres[:, None] - circles.centres), 0).sum(axis=1)
    return complex(centres[np.argmin(0.3 * np.abs(wraps - 1) + 3 * crowding + 2 * overlap / radius)]), radius


def place_anchor(layout: Layout, parent: int) -> tuple[complex, float]:
    """The place and the direction of a new anchor, which the stroke reaches on a gentle bend."""
    circles, centre = layout.circles, layout.circles.centres[parent]
    if circles.anchors[parent]:
        way = np.exp(1j * circles.directions[parent])
        place = _clearest(circles, centre + 2 * circles.scale * way * np.exp([0.3j, -0.3j]))
        return place, float(np.angle((place - centre) ** 2 / way))
    place = place_child(layout, parent)[0]
    slant = np.arcsin(circles.radii[parent] / abs(place - centre))
    return place, float(np.angle(place - centre) + layout.senses[parent] * (slant + 0.25))


def _clearest(circles: Circles, places: Complexes) -> complex:
    """The place that is farthest from every circle."""
    return complex(places[(np.abs(places[:, None] - circles.centres) - circles.radii).min(axis=1).argmax()])


def link_nearest(centres: Complexes, radii: Floats, linked: int) -> Ints:
    """Parents for all but the first `linked` circles: each in turn joins the nearest rim that is already in the tree.

    A circle is never made the child of one that it encloses, since no transition leads there.
    """
    parents, gaps = np.full(len(radii), ROOT), np.full(len(radii), np.inf)
    waiting = np.arange(len(radii)) >= linked
    for turn in range(len(radii)):
        newest = (
            turn if turn < linked else int(np.flatnonzero(waiting)[np.lexsort((-radii[waiting], gaps[waiting]))[0]])
        )
        waiting[newest] = False
        apart = np.abs(centres - centres[newest])
        gap = np.where(apart + radii < radii[newest], radii[newest] - radii - apart, apart - radii - radii[newest])
        nearer = waiting & (np.abs(gap) < gaps) & (apart + radii[newest] > radii)
        parents[nearer], gaps[nearer] = newest, np.abs(gap[nearer])
    return parents
