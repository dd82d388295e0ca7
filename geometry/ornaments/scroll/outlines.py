"""The closed outlines of tapered strokes: cubic Béziers along both edges, and a round cap at each end."""

from functools import partial

import numpy as np

from ...base.arrays import Complexes, Floats, Ints, to_points
from ...curves.cubics import hermite_cubics
from ...planar.drawing import Drawing
from ...planar.paths import Paths
from .strokes import Strokes
from .taper import Taper


def outlines(strokes: Strokes, taper: Taper, tolerance: float) -> Drawing:
    """One counter-clockwise path per stroke, within `tolerance` of its true edges."""
    right, right_owners = _edge(strokes, taper, -1, tolerance)
    left, left_owners = _edge(strokes, taper, 1, tolerance)
    every = np.arange(len(strokes))
    caps = np.concatenate([_caps(strokes, taper, strokes.lengths, -1), _caps(strokes, taper, 0.0 * every, 1)])
    owners = np.concatenate([every, every, right_owners, left_owners[::-1]])
    # Each path runs along the right edge (0), round the end (1), back along the left (2) and round the start (3).
    legs = np.repeat([1, 3, 0, 2], [len(every), len(every), len(right), len(left)])
    offsets = np.append(0, np.cumsum(np.bincount(owners, minlength=len(every))))
    paths = Paths(np.lexsort((legs, owners)), np.zeros(len(owners), bool), offsets, np.ones(len(every), bool))
    return Drawing.from_arrays(arcs=caps, cubics=to_points(np.concatenate([right, left[::-1, ::-1]])), paths=paths)


def _caps(strokes: Strokes, taper: Taper, distances: Floats, side: int) -> Floats:
    every = np.arange(len(strokes))
    points, tangents, _ = strokes.at(every, distances)
    radii, starts = taper.at(every, distances) / 2, np.angle(1j * side * tangents)
    return np.stack([points.real, points.imag, radii, radii, 0 * radii, starts, np.full(len(every), np.pi)], axis=1)


def _edge(strokes: Strokes, taper: Taper, side: int, tolerance: float) -> tuple[Complexes, Ints]:
    """Cubics (n, 4) along the left (1) or right (−1) edge, and the stroke of each."""
    cubics, pieces = hermite_cubics(partial(_edge_points, strokes, taper, side), strokes.piece_lengths, tolerance)
    return cubics, strokes.owners[pieces]


def _edge_points(
    strokes: Strokes, taper: Taper, side: int, pieces: Ints, distances: Floats
) -> tuple[Complexes, Complexes]:
    """Points of an edge, and their derivatives by the arc length of the centre line."""
    points, tangents, curvatures = strokes.on_pieces(pieces, distances)
    owners, along = strokes.owners[pieces], strokes.piece_starts[pieces] + distances
    step = 1e-5 * taper.ramps[owners]
    before, offsets, after = (side * taper.at(owners, along + k * step) / 2 for k in (-1, 0, 1))
    return points + 1j * offsets * tangents, tangents * (1 - offsets * curvatures + 0.5j * (after - before) / step)
