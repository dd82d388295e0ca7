"""Figures, and ways to redraw them, for the tests of shapes. Nothing here calls the engine's own geometry."""

from itertools import pairwise

import numpy as np

from arabesque.geometry import Drawing, IndeterminateMatch, Shape, find_matches

TAU = 2 * np.pi
CLASSES = ("translation", "isometry", "similarity", "affine")


def polyline(*points):
    return np.hstack([points[:-1], points[1:]]).astype(float)


def polygon(*points):
    return polyline(*points, points[0])


def square(x=0.0, y=0.0, side=1.0):
    return polygon((x, y), (x + side, y), (x + side, y + side), (x, y + side))


def regular(count, radius=1.0):
    return [(radius * np.cos(TAU * k / count), radius * np.sin(TAU * k / count)) for k in range(count)]


def grid(cells):
    return np.array([row for k in range(cells + 1) for row in ([k, 0, k, cells], [0, k, cells, k])], float)


def circle(x=0.0, y=0.0, r=1.0, start=0.0, sweep=TAU):
    return [x, y, r, r, 0, start, sweep]


def lines(*segments, **options):
    return Shape.from_arrays(np.vstack(segments), **options)


def conics(*arcs, **options):
    return Shape.from_arrays(arcs=arcs, **options)


def count(pattern, design, *arguments, **options):
    try:
        return len(find_matches(pattern, design, *arguments, **options))
    except IndeterminateMatch:
        return "indeterminate"


def motion(angle=0.0, x=0.0, y=0.0, scale=1.0, mirror=False):
    c, s, flip = scale * np.cos(angle), scale * np.sin(angle), -1 if mirror else 1
    return np.array([[c, -s * flip, x], [s, c * flip, y], [0, 0, 1]])


def random_map(rng, transforms, reach=10.0):
    if transforms == "translation":
        return motion(0, *rng.uniform(-reach, reach, 2))
    scale = 1 if transforms == "isometry" else rng.uniform(0.5, 2)
    matrix = motion(rng.uniform(0, TAU), *rng.uniform(-reach, reach, 2), scale, rng.random() < 0.5)
    if transforms == "affine":
        matrix = matrix @ [[rng.uniform(0.5, 2), rng.uniform(-1, 1), 0], [0, 1, 0], [0, 0, 1]]
    return matrix


def moved(arrays, matrix):
    drawing = Drawing.from_arrays(**arrays).transformed(matrix)
    return {"segments": drawing.segments, "arcs": drawing.arcs, "points": drawing.points}


def together(*figures):
    widths = {"segments": 4, "arcs": 7, "points": 2}
    return {k: np.vstack([np.reshape(f.get(k, ()), (-1, width)) for f in figures]) for k, width in widths.items()}


def redrawn(arrays, rng):
    """The same figure in shuffled, split, reversed and overlapping pieces, with ellipses written in other ways."""

    def stretches():
        cuts = [0, *np.sort(rng.random(rng.integers(4))), 1]
        pieces = [(a, min(b + rng.choice([0, 0.2]) * rng.random(), 1)) for a, b in pairwise(cuts)]
        return [piece[:: rng.choice([1, -1])] for piece in [*pieces, *[tuple(rng.random(2))] * rng.integers(3)]]

    segments = [
        [*(p + a * (q - p)), *(p + b * (q - p))]
        for p, q in np.reshape(arrays.get("segments", ()), (-1, 2, 2))
        for a, b in stretches()
    ]
    arcs = []
    for x, y, a, b, rotation, start, sweep in arrays.get("arcs", ()):
        for first, last in stretches():
            quarters = rng.integers(-4, 5)
            turn = rng.uniform(0, TAU) if a == b else quarters * np.pi / 2
            axes = (b, a) if quarters % 2 else (a, b)
            arcs.append([x, y, *axes, rotation + turn, start + first * sweep - turn, (last - first) * sweep])
    return {**arrays, "segments": rng.permutation(segments), "arcs": rng.permutation(arcs)}


def arc_points(arcs, shares):
    """(arcs, shares) complex points, by the formula that defines a row."""
    x, y, a, b, rotation, start, sweep = np.reshape(arcs, (-1, 7)).T[..., None]
    t = start + sweep * np.asarray(shares)
    return x + 1j * y + np.exp(1j * rotation) * (a * np.cos(t) + 1j * b * np.sin(t))


def as_cubics(arcs, largest=TAU / 4, handle=None):
    """The cubics with which drawing programs stand in for arcs."""
    cubics = []
    for x, y, a, b, rotation, start, sweep in arcs:
        pieces = int(np.ceil(abs(sweep) / largest - 1e-9))
        k = handle or 4 / 3 * np.tan(sweep / pieces / 4)
        for piece in range(pieces):
            p, q = np.exp(1j * (start + sweep / pieces * np.array([piece, piece + 1])))
            unit = np.array([p, p * (1 + 1j * k), q * (1 - 1j * k), q])
            z = x + 1j * y + np.exp(1j * rotation) * (a * unit.real + 1j * b * unit.imag)
            cubics.append(np.column_stack([z.real, z.imag]))
    return np.reshape(cubics, (-1, 4, 2))


BOARD_PATTERNS = {
    "parallelograms": [(0, 0), (5, 0), (6, 3), (1, 3)],
    "convex": [(0, 0), (5, 0), (4, 3), (1, 1.7)],
    "rectangles": [(0, 0), (5, 0), (5, 3), (0, 3)],
    "trapezoids": [(0, 0), (7, 0), (5, 3), (1, 3)],
    "isosceles": [(0, 0), (4, 0), (2, 5)],
}


def board(side):
    """A lattice of labelled points, with every two of them joined."""
    points = np.array(list(np.ndindex(side, side)), float)
    first, second = np.triu_indices(len(points), 1)
    return {"segments": np.hstack([points[first], points[second]]), "points": points}
