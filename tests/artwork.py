"""Drawings as drawing programs save them: copies of a path, turned and rounded, cut up, or followed by polylines."""

import re
from itertools import pairwise

import numpy as np

from arabesque.geometry import Drawing, Shape, find_matches, read_drawing

PETAL = np.array([[8, 15 + 14j, 30 + 2j, 50], [50, 35 - 12j, 20 + 3j, 8]]) / 10
WAVE = np.array([[0, 1 + 2j, 2 - 1.5j, 3.5 + 0.4j]])


def xy(z):
    return np.stack([np.real(z), np.imag(z)], axis=-1)


def cubics(*parts, **options):
    return Shape.from_arrays(cubics=xy(np.concatenate(parts)), **options)


def points_on(rows, t):
    """Points of cubics by the Bernstein form, as a (cubics, parameters) array."""
    t = np.asarray(t)
    return rows @ np.array([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3])


def stretch(row, first, last):
    """The cubic through four points of a stretch of another."""
    t = np.linspace(0, 1, 4)
    return np.linalg.solve(points_on(np.eye(4), t).T, points_on(row, first + t * (last - first)))


def cut_up(rows, rng):
    """The same curves in other pieces, in any order and either way round."""
    cuts = [[0, *np.sort(rng.uniform(0.1, 0.9, rng.integers(1, 4))), 1] for _ in rows]
    parts = [stretch(row, *pair) for row, t in zip(rows, cuts, strict=True) for pair in pairwise(t)]
    return rng.permutation([part[:: rng.choice([1, -1])] for part in parts])


def chords(z):
    """Segments along rows of points."""
    return np.concatenate([xy(z[..., :-1]), xy(z[..., 1:])], axis=-1).reshape(-1, 4)


def blob(rng, count=5):
    """A smooth closed curve with no symmetry."""
    z = np.exp(2j * np.pi * np.arange(count) / count) * rng.uniform(1, 2.2, count)
    handles = (np.roll(z, -1) - np.roll(z, 1)) / 5
    return np.column_stack([z, z + handles, np.roll(z - handles, -1), np.roll(z, -1)])


def scattered(count, rng, spacing=12, scales=(1, 1), mirror=False):
    """Functions that turn, scale and move complex points, each to a cell of its own."""

    def placing(k):
        turn, flip = rng.uniform(*scales) * np.exp(2j * np.pi * rng.random()), mirror and rng.random() < 0.5
        place = spacing * (k % 10 + 1j * (k // 10)) + complex(*rng.random(2))
        return lambda z: place + turn * (np.conj(z) if flip else z)

    return [placing(k) for k in range(count)]


def path_data(template, place, decimals):
    """A path whose points stand in braces as complex numbers, placed and rounded."""

    def written(found):
        z = place(complex(found[1]))
        return f"{z.real:.{decimals}f},{z.imag:.{decimals}f}"

    return re.sub(r"\{(.*?)\}", written, template)


def svg(path, data):
    body = "".join(f'<path d="{d}"/>' for d in data)
    head = '<svg xmlns="http://www.w3.org/2000/svg" width="150mm" height="150mm" viewBox="-10 -10 150 150">'
    path.write_text(f'{head}<g fill="none" stroke="black">{body}</g></svg>')
    return read_drawing(path)


def found_in(drawing, number, tolerance=None, **options):
    """The matches of one of a drawing's paths in all of it."""
    motif = drawing.of_paths(np.array([number]))
    return find_matches(*(Shape.from_drawing(each, tolerance) for each in (motif, drawing)), **options)


def has_itself(matches):
    """Whether one image has the pattern's own box and length."""
    own, size = matches.pattern.source.drawing, matches.pattern.size()
    close = np.flatnonzero(np.abs(matches.scales - 1) < 0.02)
    centre = np.append(np.mean(own.bounds(), axis=0), 1)
    close = close[np.abs(matches.matrices[close] @ centre - centre).max(axis=1) < size]
    images = (own.transformed(matrix) for matrix in matches.matrices[close])
    return any(np.abs(np.array(image.bounds()) - own.bounds()).max() < 0.015 * size for image in images)


def drawn(**arrays):
    return Shape.from_drawing(Drawing.from_arrays(**arrays))
