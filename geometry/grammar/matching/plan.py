"""The order in which a pattern's segments and points are given hosts, so that few fix the map, and fix it well."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Complexes, Floats, cross
from ...curves import maps
from ...planar.lines import nearest_to_segment
from .pattern import Pattern
from .verification import freedoms

# How much an element that touches an earlier one is preferred. Under a shear, only touching limits where its host is.
_TOUCHING, _TOUCHING_UNDER_SHEAR = 2, 100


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
    """The plan for the pattern's segments and points, if it has any.

    Each freedom of the class is a motion of the pattern. An element on its host stops the motions that would take it
    off its carrier, which a singular value decomposition finds. Elements are chosen greedily, by how firmly they stop
    a motion and how near they lie to the earlier ones, until no motion is left.
    """
    straight = [
        (first, g.elements) for first, g in zip(pattern.offsets, pattern.groups, strict=False) if g.elements.STRAIGHT
    ]
    if not straight:
        return None
    columns = np.concatenate([first + np.arange(len(elements)) for first, elements in straight])
    tips = np.concatenate([elements.tips for _, elements in straight], axis=1)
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
            touching = np.where(
                distances <= least, _TOUCHING_UNDER_SHEAR if pattern.transforms.shears else _TOUCHING, 1
            )
            merit = firmness * touching * np.sqrt(np.where(lengths > 0, lengths, 0.5)) / (1 + (distances / nearby) ** 2)
            best = int(np.argmax(np.where(waiting, merit, -1)))
        else:
            best = _anchor(tips, least, pattern.transforms.shears)
            gains[best] = 1 if lengths[best] and not pattern.transforms.turns else 2
        pins = _pins(tips[:, best], rates[best], int(gains[best]))
        step = Step(int(columns[best]), (tips[0, best], tips[1, best]), probes[best], pins)
        steps.append(_guided(step, steps, pattern.transforms.shears, least))
        motions, waiting[best] = motions @ directions[best, gains[best] :].T, False
        nearest, apart = nearest_to_segment(tips, tips[:, best])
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
        if (
            tips[0, candidate] != tips[1, candidate]
            and (nearest_to_segment(tips, tips[:, candidate])[1] <= least).sum() > 1
        ):
            return int(candidate)
    return int(order[0])


def _pins(tips: Complexes, rates: Floats, gain: int) -> tuple[complex, ...]:
    if gain != 1:
        return tuple(tips[:gain])
    sizes = np.linalg.norm([*rates, rates.mean(axis=0)], axis=1) * [1, 1, 1.5]
    return ((*tips, tips.mean())[int(np.argmax(sizes))],)


def _guided(step: Step, earlier: list[Step], affine: bool, least: float) -> Step:
    """The step with a guide, if an earlier one fixes its direction: similarities keep angles, shears parallels."""
    for guide in earlier if step.length else ():
        if guide.length:
            angle = float(np.angle((step.tips[1] - step.tips[0]) / (guide.tips[1] - guide.tips[0])))
            if not affine or abs(np.sin(angle)) * min(step.length, guide.length) <= least / 4:
                return Step(step.column, step.tips, step.probe, step.pins, guide, 0.0 if affine else angle)
    return step
