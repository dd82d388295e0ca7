"""Colouring the openings of fretwork, so that those of one shape look alike."""

import numpy as np

from ...base.arrays import Ints
from ...base.grouping import runs
from ...planar.drawing import Label
from ...planar.regions.edges import ALL
from ...planar.regions.region import Region

COLORS = {
    "Sapphire": "#2456a6",
    "Amber": "#e3a52c",
    "Ruby": "#b3263a",
    "Sky": "#6fb4dc",
    "Emerald": "#21875a",
    "Ivory": "#f1e3bb",
    "Violet": "#6b3f98",
    "Coral": "#e0703a",
}
PANE_LABELS = tuple(Label(f"{name} Pane", color) for name, color in COLORS.items())

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(5)


def pane_colors(panes: Region, tolerance: float) -> Ints:
    """For each part, a number in `PANE_LABELS`. Its curves were followed within the tolerance."""
    return shape_numbers(panes, 4 * tolerance) % len(PANE_LABELS)


def shape_numbers(panes: Region, tolerance: float) -> Ints:
    """Equal numbers for congruent parts, mirror images too. The shape that covers most is 0.

    Parts are compared by moments of their boundaries that no move, turn or mirror changes, each given as a length.
    """
    edges, parts, count = panes.loops.edges, panes.part_of[panes.loops.owners], panes.part_count
    points = edges.at(ALL, edges.parameters_at(ALL, (1 + _NODES[:, None]) / 2))
    weights = _WEIGHTS[:, None] / 2 * edges.lengths
    lengths, areas = np.bincount(parts, edges.lengths, count), np.bincount(panes.part_of, panes.loops.areas, count)

    def mean(values: np.ndarray) -> np.ndarray:
        total = np.zeros(count, values.dtype)
        np.add.at(total, parts, (values * weights).sum(axis=0))
        return total / lengths

    z = points - mean(points)[parts]
    radii = np.sqrt(mean(np.abs(z) ** 2))
    moments = [np.abs(mean(z**power)) / (power * radii ** (power - 1)) for power in (2, 3, 4)]
    numbers = np.zeros(count, np.int64)
    for measure in (radii, areas / lengths, mean(np.abs(z) ** 4) ** 0.25, *moments):
        numbers = runs(measure, numbers, tolerance + 1e-4 * radii)
    # Rounded, so that shapes which cover as much do not swap their colours from one rebuild to the next.
    shares = np.round(np.bincount(numbers, areas) / max(areas.sum(), 1e-300), 5)
    return np.argsort(np.argsort(-shares, kind="stable"))[numbers]
