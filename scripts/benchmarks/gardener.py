"""Gardener's splines: linear growth in the hull's corners, and scattered pins against scipy's hull."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from measuring import Ratio, peak_megabytes, seconds
from scipy.spatial import ConvexHull

from arabesque.geometry import gardener


def _on_ellipse(count: int) -> np.ndarray:
    angles = np.random.default_rng(1).permutation(count) * 2 * np.pi / count
    return np.stack([5 * np.cos(angles), 3 * np.sin(angles)], axis=1)


def run() -> Iterator[Ratio]:
    few, many = (partial(gardener, _on_ellipse(count), 2.0) for count in (10_000, 100_000))
    # Ten small runs are timed as one, so that both sides are as exposed to the machine's other work.
    small = seconds(lambda: [few().degree for _ in range(10)]) / 10
    yield Ratio("Gardener's spline, 100,000 hull pins", seconds(many), "10,000 hull pins", small, 13)
    yield Ratio(
        "Its peak memory, 100,000 hull pins", peak_megabytes(many), "10,000 hull pins", peak_megabytes(few), 13, "MB"
    )
    rng = np.random.default_rng(2)
    radii, angles = np.sqrt(rng.random(1_000_000)), rng.uniform(0, 2 * np.pi, 1_000_000)
    clouds = {
        "in a square": rng.random((1_000_000, 2)),
        "in a disc": np.stack([radii * np.cos(angles), radii * np.sin(angles)], axis=1),
        "normally scattered": rng.normal(size=(1_000_000, 2)),
    }
    for name, pins in clouds.items():
        ours, theirs = seconds(partial(gardener, pins, 1.0), 3), seconds(partial(ConvexHull, pins), 3)
        yield Ratio(f"Gardener's spline, 1,000,000 pins {name}", ours, "scipy's hull alone", theirs, 3)
