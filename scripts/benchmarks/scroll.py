"""Solving control circles against scipy's root finder, fair curves against pyclothoids, and SVG against DXF."""

import math
import tempfile
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
from measuring import Ratio, seconds
from pyclothoids import SolveG2
from scipy.optimize import brentq

from arabesque.geometry import fair_curve, write_drawing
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
    yield Ratio("Solve 1,000 circles", solved, "one brentq per transition", seconds(lambda: one_by_one(small), 15), 0.1)
    yield Ratio("Solve 10,000 circles", seconds(lambda: solve(large), 15), "ten times 1,000", 10 * solved, 1.5)

    row = Circles.from_arrays([(3 * k, 0, 1) for k in range(1_000)], np.arange(1_000) - 1)
    yield Ratio(
        "Solve 1,000 circles that all need more tension",
        seconds(lambda: solve(row), 15),
        "one brentq per transition",
        seconds(lambda: one_by_one(row), 15),
    )

    def drawn(circles: Circles) -> float:
        return seconds(lambda: Scroll.through(circles, ScrollParameters()).strokes.beziers())

    yield Ratio("10,000 circles to strokes and volutes", drawn(large), "ten times 1,000", 10 * drawn(small), 2)

    yield _fair_spans(10_000)
    with tempfile.TemporaryDirectory() as folder:

        def written(name: str) -> float:
            made = Scroll.through(vine(3_000), ScrollParameters())
            return seconds(lambda: write_drawing(Path(folder, name), made.drawing(), 0.01), 3)

        yield Ratio("A scroll of 3,000 circles to SVG", written("a.svg"), "the same to DXF", written("a.dxf"), 3)


def _fair_spans(count: int) -> Ratio:
    """Chords of 1, with directions within 85° of them and curvatures up to 4."""
    random = np.random.default_rng(7)
    points = np.column_stack([np.arange(count + 1.0), np.zeros(count + 1)])
    directions, curvatures = np.radians(random.uniform(-85, 85, count + 1)), random.uniform(-4, 4, count + 1)
    ends = np.column_stack([points, directions, curvatures]).tolist()
    ours = seconds(lambda: fair_curve(points, directions, curvatures))
    theirs = seconds(lambda: [SolveG2(*start, *end) for start, end in pairwise(ends)])
    return Ratio(f"A fair curve of {count:,} spans", ours, "pyclothoids' SolveG2 in a loop", theirs, 3)
