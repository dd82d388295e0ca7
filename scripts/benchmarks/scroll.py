"""Solving control circles, against one call of scipy's root finder for each transition."""

import math
from collections.abc import Iterator

import numpy as np
from measuring import Ratio, seconds
from scipy.optimize import brentq

from arabesque.geometry.ornaments.scroll.circles import Circles
from arabesque.geometry.ornaments.scroll.design import Scroll
from arabesque.geometry.ornaments.scroll.layout import solve
from arabesque.geometry.parameters.scroll import ScrollParameters


def vine(count: int) -> Circles:
    """A zigzag stem with a tendril on every circle, of random radii and distances."""
    random, half = np.random.default_rng(7), count // 2
    sides = (-1.0) ** np.arange(half)
    stem = np.column_stack([2.4 * np.arange(half), -1.1 * sides, np.ones(half)])
    tendrils = stem + np.column_stack([np.ones(half), 2.4 * sides, np.full(half, -0.5)])
    rows = np.vstack([stem, tendrils]) + random.uniform(-0.15, 0.15, (2 * half, 3))
    return Circles.from_arrays(rows, np.concatenate([np.arange(half) - 1, np.arange(half)]))


def one_by_one(circles: Circles) -> list[float]:
    """Only the turning angle of each S, from Klár and Valasek's equation in plain floats."""

    def equation(theta: float, ratio: float) -> float:
        cosine = math.cos(theta)
        g1 = math.sin(theta) / (1 + cosine) ** 2 * (321 - 58 * cosine - 36 * cosine**2)
        g2 = (91 + 11 * cosine + 18 * cosine**2) / (1 + cosine)
        return ratio**2 - (g1 / 120) ** 2 - (g2 / 60) ** 2

    ratios = np.abs(circles.centres - circles.centres[circles.parents]) / (
        circles.radii + circles.radii[circles.parents]
    )
    return [brentq(equation, 0, 3, (ratio,)) for ratio in ratios[1:].tolist()]


def run() -> Iterator[Ratio]:
    small, large = vine(1_000), vine(10_000)
    solved = seconds(lambda: solve(small), 40)
    yield Ratio("Solve 1,000 circles", solved, "one brentq a transition", seconds(lambda: one_by_one(small), 15), 0.1)
    yield Ratio("Solve 10,000 circles", seconds(lambda: solve(large), 15), "ten times 1,000", 10 * solved, 1.5)

    row = Circles.from_arrays([(3 * k, 0, 1) for k in range(1_000)], np.arange(1_000) - 1)
    yield Ratio(
        "Solve 1,000 circles that all need more tension",
        seconds(lambda: solve(row), 15),
        "one brentq a transition",
        seconds(lambda: one_by_one(row), 15),
    )

    def drawn(circles: Circles) -> float:
        return seconds(lambda: Scroll.through(circles, ScrollParameters()).strokes.beziers())

    yield Ratio("10,000 circles to strokes and volutes", drawn(large), "ten times 1,000", 10 * drawn(small), 2)
