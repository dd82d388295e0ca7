"""Telling a motif's images apart, whichever of its symmetric maps gave them."""

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints
from ...base.grouping import blocks, row_keys, runs
from ...curves import projective
from ...planar.spatial import Index, boxes_round
from .fitting import sizes_of
from .motif import Motif

# An arbitrary direction, along which the points of a regular figure are unlikely to tie.
_ASKEW = np.exp(0.4321j)
# An arbitrary point of the motif's frame, unlikely to lie on an axis of symmetry.
_GENERIC_POINT = 0.37 + 0.21j
_MOST_SYMMETRIES = 64
# Images of an open motif that have slid along each other by less than this share of their size are one.
_SLID = 0.12
_MOST_POINTS = 300


def keys_of(matrices: Floats, symmetries: Floats) -> Ints:
    """A key per map. Equal keys mean equal images, to a thousandth of their size; the converse usually holds."""
    if not len(matrices):
        return np.zeros(0, np.int64)
    sizes, centres = sizes_of(matrices)[0], projective.points(matrices, np.zeros(1, complex))[:, 0]
    marks = [centres, sizes + 0j]
    # A motif with very many symmetries is as good as round, unless its image is sheared.
    orbit = projective.points(symmetries, np.array([_GENERIC_POINT]))[:: len(symmetries) // _MOST_SYMMETRIES + 1, 0]
    if len(symmetries) <= _MOST_SYMMETRIES or np.abs(projective.linear_parts(matrices)).min(axis=0).max() > 0:
        images = projective.points(matrices, orbit)
        marks.append(np.take_along_axis(images, (images * _ASKEW).real.argmax(axis=1)[:, None], 1)[:, 0])
    steps = 2.0 ** np.floor(np.log2(sizes) + 0.1) / 1000
    # The arbitrary shift keeps round numbers off the boundary between two keys.
    return row_keys(*(part / steps - 0.123 for mark in marks for part in (mark.real, mark.imag)))


def distinct(motif: Motif, matrices: Floats, radii: Floats) -> Bools:
    """Which images lie along no earlier one that is kept, to within their own radius.

    Callers put those that fit best first. So whether an image is kept does not depend on any that fit worse, and a
    wider tolerance can only add to them.
    """
    alive = np.ones(len(matrices), bool)
    later, earlier = _neighbours(motif, matrices, radii)
    while len(later):
        waits = np.bincount(later, minlength=len(alive)) > 0
        now = ~waits[earlier]
        same = _lie_along(motif, matrices[later[now]], matrices[earlier[now]], radii[later[now]])
        alive[later[now][same]] = False
        keep = ~now & alive[later] & alive[earlier]
        later, earlier = later[keep], earlier[keep]
    return alive


def ranking(sizes: Floats, marks: Complexes, gaps: Floats) -> Ints:
    """The largest first, and then by the columns of `marks`: from left to right, and upwards."""
    ranks = runs(-sizes, np.zeros(len(sizes), np.int64), gaps)
    for values in (part for column in marks.T for part in (column.real, column.imag)):
        ranks = runs(values, ranks, gaps)
    return np.argsort(ranks, kind="stable")


def _neighbours(motif: Motif, matrices: Floats, radii: Floats) -> tuple[Ints, Ints]:
    """Pairs of a later and an earlier image whose bounding octagons nearly agree."""
    extents = np.empty((8, len(matrices)))
    hull = motif.hull[:: len(motif.hull) // _MOST_POINTS + 1]
    for block in blocks(len(matrices), 100_000 // len(hull)):
        images = projective.points(matrices[block], hull)
        for k in range(4):
            heights = (images * np.exp(-0.25j * np.pi * k)).real
            extents[2 * k : 2 * k + 2, block] = heights.min(axis=1), heights.max(axis=1)
    reach = 1.5 * radii + (extents[1::2] - extents[::2]).max(axis=0) * (_SLID if motif.may_slide else 0.007)
    corners, pairs = extents[0] + 1j * extents[5], [np.zeros((2, 0), np.int64)]
    for one, other, _ in Index(boxes_round(corners, 0.0)).near(boxes_round(corners, reach)):
        one, other = one[other < one], other[other < one]
        for row in extents[::-1]:
            close = np.abs(row[one] - row[other]) <= reach[one]
            one, other = one[close], other[close]
        pairs.append(np.array([one, other]))
    later, earlier = np.hstack(pairs)
    return later, earlier


def _lie_along(motif: Motif, matrices: Floats, others: Floats, radii: Floats) -> Bools:
    """Which images lie within their radius of the other image of their pair."""
    inner = np.flatnonzero(motif.distances_to_ends > (1.5 * _SLID if motif.may_slide else -1))
    which = motif.spread(inner if len(inner) > 2 else np.arange(len(motif.samples.z)), _MOST_POINTS)
    back, reach = np.linalg.solve(others, matrices), radii / sizes_of(others)[1]
    rows = np.arange(len(matrices))
    for some in (motif.spread(which, 6), which):
        kept = [rows[:0]]
        for block in blocks(len(rows), 50_000 // len(some)):
            points = projective.points(back[rows[block]], motif.samples.z[some])
            feet = motif.tracks.feet(points.ravel(), np.repeat(np.minimum(reach[rows[block]], 0.3), len(some)))
            kept.append(rows[block][np.isfinite(feet.distances).reshape(points.shape).all(axis=1)])
        rows = np.concatenate(kept)
    for _, z in motif.marks:
        apart = np.abs(projective.points(back[rows], z)[..., None] - z).min(axis=2).max(axis=1)
        rows = rows[apart <= reach[rows]]
    return np.isin(np.arange(len(matrices)), rows)
