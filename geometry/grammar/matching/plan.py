"""The order in which a pattern's segments and points are given hosts, so that few fix the map, and fix it well."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Complexes, Floats, cross
from ...curves import maps
from ...planar.elements import Arcs
from .pattern import Pattern
from .verification import freedoms


@dataclass(frozen=True)
class Step:
    """An element to find a host for.

    The host must pass through the image of `probe`. Laying the images of `pins` on it removes one freedom each. If
    there is a `guide`, the host's direction is that of the guide's host, turned by `angle`.
    """

    column: int
    tips: tuple[complex, complex]
    probe: complex
    pins: tuple[complex, ...]
    guide: "Step | None" = None
    angle: float = 0.0

    @property
    def length(self) -> float:
        return abs(self.tips[1] - self.tips[0])


@dataclass(frozen=True)
class Plan:
    """The steps, and how many freedoms are left after them. If any are, every segment and point has a step."""

    steps: list[Step]
    free: int


def planned(pattern: Pattern) -> Plan | None:
    """The plan for the pattern's segments and points, if it has any."""
    straight = [
        (first, g.elements)
        for first, g in zip(pattern.offsets, pattern.groups, strict=False)
        if not isinstance(g.elements, Arcs)
    ]
    if not straight:
        return None
    columns = np.concatenate([first + np.arange(len(elements)) for first, elements in straight])
    tips = np.concatenate([elements.samples()[[0, -1]] for _, elements in straight], axis=1)
    lengths, least = np.abs(tips[1] - tips[0]), pattern.least
    motions = np.array(freedoms(pattern.transforms, maps.IDENTITY)).T
    distances, probes = np.full(len(columns), np.inf), tips.mean(axis=0)
    steps: list[Step] = []
    waiting = np.ones(len(columns), bool)
    while motions.shape[1] and waiting.any():
        rates = _rates(motions, tips)
        _, strengths, directions = np.linalg.svd(rates)
        gains = (strengths > least).sum(axis=1)
        if steps:
            firmness = np.where(gains > 0, strengths[np.arange(len(gains)), gains - 1], 1e-12)
            # The scale is least sure from near elements, but far ones have many more hosts to try.
            nearby = 2 * (steps[0].length or 1)
            touching = np.where(distances <= least, 100 if pattern.transforms == "affine" else 2, 1)
            merit = firmness * touching * np.sqrt(np.where(lengths > 0, lengths, 0.5)) / (1 + (distances / nearby) ** 2)
            best = int(np.argmax(np.where(waiting, merit, -1)))
        else:
            best = _anchor(tips, least, pattern.transforms == "affine")
            gains[best] = 1 if lengths[best] and pattern.transforms == "translation" else 2
        pins = _pins(tips[:, best], rates[best], int(gains[best]))
        step = Step(int(columns[best]), (tips[0, best], tips[1, best]), probes[best], pins)
        steps.append(_guided(step, steps, pattern.transforms == "affine", least))
        motions, waiting[best] = motions @ directions[best, gains[best] :].T, False
        nearest, apart = _closest(tips, tips[:, best])
        probes, distances = np.where(apart < distances - least, nearest, probes), np.minimum(apart, distances)
    return Plan(steps, motions.shape[1])


def _rates(motions: Complexes, tips: Complexes) -> Floats:
    """How fast each motion takes each element off its carrier: (elements, 2, motions)."""
    velocities = maps.points(motions, tips.T[..., None])
    chords = (tips[1] - tips[0])[:, None, None]
    directions = np.where(chords == 0, np.array([[1], [1j]]), chords / np.maximum(np.abs(chords), 1e-300))
    return cross(directions, velocities)


def _anchor(tips: Complexes, least: float, affine: bool) -> int:
    """The longest segment, whose host bounds the scale. Under affine maps only touching keeps the next host near."""
    order = np.argsort(-np.round(np.abs(tips[1] - tips[0]), 9), kind="stable")
    for candidate in order[:50] if affine else ():
        if tips[0, candidate] != tips[1, candidate] and (_closest(tips, tips[:, candidate])[1] <= least).sum() > 1:
            return int(candidate)
    return int(order[0])


def _pins(tips: Complexes, rates: Floats, gain: int) -> tuple[complex, ...]:
    if gain != 1:
        return tuple(tips[:gain])
    sizes = np.linalg.norm([*rates, rates.mean(axis=0)], axis=1) * [1, 1, 1.5]
    return ((*tips, tips.mean())[int(np.argmax(sizes))],)


def _guided(step: Step, earlier: list[Step], affine: bool, least: float) -> Step:
    """Similar maps keep all angles, and affine ones keep parallels."""
    for guide in earlier if step.length else ():
        if guide.length:
            angle = float(np.angle((step.tips[1] - step.tips[0]) / (guide.tips[1] - guide.tips[0])))
            if not affine or abs(np.sin(angle)) * min(step.length, guide.length) <= least / 4:
                return Step(step.column, step.tips, step.probe, step.pins, guide, 0.0 if affine else angle)
    return step


def nearest_on(tips: Complexes, points: Complexes | complex) -> Complexes:
    """The points of segments nearest to other points."""
    chords = tips[1] - tips[0]
    share = ((points - tips[0]) * np.conj(chords)).real / np.maximum(np.abs(chords) ** 2, 1e-300)
    return tips[0] + np.clip(share, 0, 1) * chords


def _closest(tips: Complexes, other: Complexes) -> tuple[Complexes, Floats]:
    """The point of each segment that is nearest to one other segment, and its distance."""
    chords, chord = tips[1] - tips[0], other[1] - other[0]
    sine = cross(chords, chord)
    crossing = tips[0] + chords * np.clip(cross(other[0] - tips[0], chord) / np.where(sine == 0, 1, sine), 0, 1)
    points = np.array([crossing, *tips, nearest_on(tips, other[0]), nearest_on(tips, other[1])])
    distances = np.abs(points - nearest_on(other, points))
    best = distances.argmin(axis=0), np.arange(tips.shape[1])
    return points[best], distances[best]
