"""Longer runs from short ones: paths that continue each other, arcs of one ellipse, and chains of pieces."""

from dataclasses import replace

import numpy as np

from ..base.arrays import Bools, Complexes, Floats, Ints, ragged, to_complex
from ..curves import arcs as elliptic
from ..curves import bezier
from ..curves.arcs import START, SWEEP, A
from ..curves.chains import Chains, chains_of_curves
from .drawing import Drawing
from .paths import Paths, join


def chained(drawing: Drawing, noise: float = 1e-9) -> Drawing:
    """The drawing with its open paths joined where their ends meet within `noise` of its size. None is cut."""
    paths = drawing.joined()
    loose = np.flatnonzero(~paths.closed)
    if drawing.paths is None or not len(loose):
        return replace(drawing, paths=paths)
    of_elements = drawing.tips()
    starts, ends, leaving, arriving = path_tips(of_elements, paths)[:, loose]
    labels = drawing.labels_of(paths)[loose]
    runs = join(starts, ends, leaving, arriving, labels, noise_gap(of_elements, noise))
    return replace(drawing, paths=strung(paths, loose, runs))


def noise_gap(tips: Complexes, noise: float) -> float:
    """The share `noise` of the diagonal of the box round the elements' ends, plus their rounding error."""
    ends = tips[:2]
    return float(noise * np.hypot(np.ptp(ends.real), np.ptp(ends.imag)) + 1e-15 * np.abs(ends).max())


def path_tips(tips: Complexes, paths: Paths) -> Complexes:
    """The four rows of `Drawing.tips` for whole paths, given those of the elements."""
    result = np.empty((4, len(paths)), complex)
    for end, entries in enumerate((paths.offsets[:-1], paths.offsets[1:] - 1)):
        elements, flipped = paths.elements[entries], paths.flipped[entries]
        result[end] = tips[end ^ flipped, elements]
        result[2 + end] = tips[2 + (end ^ flipped), elements] * np.where(flipped, -1, 1)
    return result


def strung(paths: Paths, loose: Ints, runs: Paths) -> Paths:
    """The paths, with the `loose` ones end to end as the `runs` of them say. Any that is in no run stays as it is."""
    # Chains take the place of their earliest path, so the order of drawing is kept.
    alone = np.setdiff1d(np.arange(len(paths)), loose[runs.elements], assume_unique=True)
    members, backwards = np.append(loose[runs.elements], alone), np.append(runs.flipped, np.zeros(len(alone), bool))
    places = np.append(np.minimum.reduceat(loose[runs.elements], runs.offsets[:-1])[runs.owners], alone)
    closed = np.append(runs.closed[runs.owners], paths.closed[alone])
    order = np.argsort(places, kind="stable")
    members, backwards, places, closed = members[order], backwards[order], places[order], closed[order]
    counts = np.diff(paths.offsets)[members]
    owners, step = ragged(counts)
    entries = paths.offsets[members[owners]] + np.where(backwards[owners], counts[owners] - 1 - step, step)
    heads = np.flatnonzero(np.diff(places, prepend=-1))
    offsets = np.append((np.cumsum(counts) - counts)[heads], len(entries))
    flipped = paths.flipped[entries] ^ backwards[owners]
    return Paths(paths.elements[entries], flipped, offsets, closed[heads]).painted_as(paths, places[heads])


def merged_arcs(drawing: Drawing, noise: float = 2e-10) -> Drawing:
    """The drawing with each run of arcs along one ellipse, to `noise` of its size, as one arc of a turn at most."""
    paths, (before, count, _, _) = drawing.joined(), drawing.counts
    entries = np.flatnonzero((paths.elements >= before) & (paths.elements < before + count))
    arcs = drawing.arcs[paths.elements[entries] - before]
    arcs = np.where(paths.flipped[entries, None], elliptic.reverse(arcs), arcs)
    continues = np.zeros(len(arcs), bool)
    continues[1:] = (np.diff(entries) == 1) & (np.diff(paths.owners[entries]) == 0)
    later = np.flatnonzero(continues)
    continues[later] = _same_motion(arcs[later - 1], arcs[later], noise)
    heads = np.flatnonzero(~continues)
    if len(heads) == len(arcs):
        return drawing
    # A run that goes round more than once stays in its pieces.
    overlong = np.abs(np.add.reduceat(arcs[:, SWEEP], heads)) > elliptic.TAU + 10 * noise
    continues &= ~overlong[np.cumsum(~continues) - 1]
    heads = np.flatnonzero(~continues)
    merged = arcs[heads]
    sweeps = np.add.reduceat(arcs[:, SWEEP], heads)
    merged[:, SWEEP] = np.where(np.abs(sweeps) > elliptic.TAU - 10 * noise, np.sign(sweeps) * elliptic.TAU, sweeps)
    kept, flipped = np.ones(len(paths.elements), bool), paths.flipped.copy()
    kept[entries[continues]], flipped[entries] = False, False
    elements = np.where(paths.elements < before, paths.elements, paths.elements - (count - len(heads)))
    elements[entries[heads]] = before + np.arange(len(heads))
    labels = np.empty(len(drawing) - count + len(heads), np.int64)
    labels[elements[kept]] = drawing.element_labels[paths.elements[kept]]
    offsets = np.append(0, np.cumsum(kept))[paths.offsets]
    paths = replace(paths, elements=elements[kept], flipped=flipped[kept], offsets=offsets)
    return replace(drawing, arcs=merged, element_labels=labels, paths=paths)


def _same_motion(first: Floats, second: Floats, noise: float) -> Bools:
    """Whether the second arc carries on round the first one's ellipse: centre, place and velocity agree."""
    end, start = first[:, START] + first[:, SWEEP], second[:, START]
    before, after = (np.sign(a[:, SWEEP]) * elliptic.velocities_at(a, t) for a, t in ((first, end), (second, start)))
    gaps = [
        to_complex(first) - to_complex(second),
        elliptic.points_at(first, end) - elliptic.points_at(second, start),
        before - after,
    ]
    return np.abs(gaps).max(axis=0) <= noise * first[:, A] * np.minimum(np.abs(first[:, SWEEP]), 1)


def chains_of_drawing(drawing: Drawing, paths: Paths) -> list[Chains]:
    """Each path as one chain, in the lowest degree that holds all its elements; `ids` number the paths."""
    first_arc, first_cubic, first_curve = np.cumsum(drawing.counts)[:3]
    points, weights, of_arc = elliptic.to_beziers(drawing.arcs)
    blocks = [
        (bezier.homogeneous(drawing.segments.reshape(-1, 2, 2)), np.arange(first_arc)),
        (bezier.homogeneous(points, weights), first_arc + of_arc),
        (bezier.homogeneous(drawing.cubics), np.arange(first_cubic, first_curve)),
        *((c.pieces, first_curve + np.repeat(c.ids, c.counts)) for c in chains_of_curves(drawing.curves)),
    ]
    blocks = [(pieces, paths.elements.argsort()[elements]) for pieces, elements in blocks if len(pieces)]
    owners, degrees = paths.owners, np.zeros(len(paths), np.int64)
    for pieces, entries in blocks:
        degrees[owners[entries]] = np.maximum(degrees[owners[entries]], pieces.shape[1] - 1)
    result = []
    for degree in np.unique(degrees[degrees > 0]):
        picks = [(pieces, entries, degrees[owners[entries]] == degree) for pieces, entries in blocks]
        pieces = np.concatenate([bezier.elevate(p[pick], degree) for p, _, pick in picks if pick.any()])
        entries = np.concatenate([e[pick] for _, e, pick in picks])
        flipped = paths.flipped[entries]
        pieces[flipped] = pieces[flipped, ::-1]
        order = np.lexsort((np.where(flipped, -1, 1) * np.arange(len(entries)), entries))
        ids, counts = np.unique(owners[entries], return_counts=True)
        result.append(Chains(pieces[order], counts, paths.closed[ids], ids))
    return result
