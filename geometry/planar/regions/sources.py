"""From runs of edges back to the curves that they follow, so that a cut ellipse or cubic is still one."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints, to_complex, to_points
from ...curves import arcs as elliptic
from ...curves import bezier
from ...curves.arcs import START, SWEEP, TAU, A, B
from ..drawing import Drawing
from ..paths import Paths
from .loops import Loops

_SEEDS = np.linspace(0, 1, 33)
_NEWTON_STEPS = 8


def exact_drawing(runs: Loops, source: Drawing, label_of_run: Ints) -> Drawing:
    """As `Loops.to_drawing`, with pieces of the `source`'s ellipses and cubics in place of the arcs along them.

    The edges' sources number its elements. Splines of other kinds stay arcs.
    """
    first_arc, first_cubic, first_curve = np.cumsum(source.counts)[:3]
    is_free = np.zeros(len(source), bool)
    is_free[first_arc:first_cubic] = np.abs(source.arcs[:, A] - source.arcs[:, B]) > 1e-12 * source.arcs[:, A]
    is_free[first_cubic:first_curve] = True
    if not is_free[runs.edges.sources].any():
        return runs.to_drawing(source.labels, label_of_run)
    runs = _started_with_a_source(runs)
    edges = runs.edges
    keys = np.where(is_free[edges.sources], edges.sources, -1)
    shares, senses, sound = _places_on_sources(runs, source, keys)
    keys[~sound] = -1
    # A stretch ends where its source does, and where the run turns off at a crossing of the source with itself.
    fresh = (np.diff(keys, prepend=-2) != 0) | (np.diff(runs.owners, prepend=-1) != 0)
    jumps = np.abs(shares[0] - np.roll(shares[1], 1))
    jumps = np.where(keys < first_cubic, np.abs((jumps + np.pi) % TAU - np.pi), jumps)
    fresh |= (keys >= 0) & ((jumps > 1e-3) | (senses != np.roll(senses, 1)))
    heads = np.flatnonzero(fresh)
    lasts, kinds, stretch_of = np.append(heads[1:], len(keys)) - 1, keys[heads], np.cumsum(fresh) - 1
    ovals, cubics = np.flatnonzero((kinds >= 0) & (kinds < first_cubic)), np.flatnonzero(kinds >= first_cubic)
    arcs = source.arcs[kinds[ovals] - first_arc].copy()
    sweeps = np.bincount(stretch_of, (shares[1] - shares[0] + np.pi) % TAU - np.pi)
    arcs[:, START], arcs[:, SWEEP] = shares[0, heads[ovals]], sweeps[ovals].clip(-TAU, TAU)
    pieces = _between(source.cubics[kinds[cubics] - first_cubic], shares[0, heads[cubics]], shares[1, lasts[cubics]])
    pieces[:, 0], pieces[:, 3] = to_points(edges.starts[heads[cubics]]), to_points(edges.ends[lasts[cubics]])
    free = Drawing.from_arrays(arcs=arcs, cubics=pieces, paths=Paths.apart(len(arcs) + len(pieces)))
    both = Drawing.combined([Loops.by_owner(edges[keys < 0], stretch_of[keys < 0]).to_drawing(), free])
    paths = both.joined().taken(np.argsort(np.concatenate([np.flatnonzero(kinds < 0), ovals, cubics])))
    offsets = paths.offsets[np.searchsorted(runs.owners[heads], np.arange(len(runs) + 1))]
    paths, labels = replace(paths, offsets=offsets, closed=runs.closed), np.empty(len(both), np.int64)
    labels[paths.elements] = label_of_run[paths.owners]
    return replace(both, paths=paths, labels=source.labels, element_labels=labels)


def _started_with_a_source(runs: Loops) -> Loops:
    """The runs, with each closed one turned to start where its source changes."""
    sources, firsts = runs.edges.sources, runs.offsets[:-1]
    changes = np.append(np.flatnonzero(sources != sources[runs.preceding]), len(sources))
    found = changes[np.searchsorted(changes, firsts)]
    return runs.started_at(np.where(runs.closed & (found < runs.offsets[1:]), found, firsts))


def _places_on_sources(runs: Loops, source: Drawing, keys: Ints) -> tuple[Floats, Floats, Bools]:
    """The parameters of the edges' two ends on their sources, which way they run, and whether they do lie there."""
    edges, (first_arc, first_cubic) = runs.edges, np.cumsum(source.counts)[:2]
    # The side that closes a fill may have both its ends on a curve, so the middles are tried too.
    ends = np.array([edges.starts, edges.ends, edges.middles])
    shares, misses = np.zeros(ends.shape), np.zeros(ends.shape)
    oval, free = np.flatnonzero((keys >= 0) & (keys < first_cubic)), np.flatnonzero(keys >= first_cubic)
    arcs = source.arcs[keys[oval] - first_arc]
    centres, u, v = elliptic.conjugate_form(arcs)
    local = (ends[:, oval] - centres) / u * np.abs(u)
    shares[:, oval] = np.arctan2(local.imag * np.abs(u), local.real * (v / u * np.abs(u)).imag)
    misses[:, oval] = np.abs(elliptic.points_at(arcs, shares[:, oval]) - ends[:, oval])
    cubics = source.cubics[keys[free] - first_cubic]
    samples = to_complex(bezier.evaluate(cubics, _SEEDS))
    seeds = _SEEDS[np.abs(samples - edges.middles[free, None]).argmin(axis=1)]
    shares[2, free], misses[2, free] = _nearest(cubics, edges.middles[free], seeds)
    for end in (0, 1):
        shares[end, free], misses[end, free] = _nearest(cubics, ends[end, free], shares[2, free])
    steps = shares[1] - shares[0]
    allowed = 4 * edges.slack + 1e-9 * edges.chords
    return shares, np.sign((steps + np.pi) % TAU - np.pi), (misses <= allowed).all(axis=0)


def _nearest(cubics: Floats, points: Complexes, t: Floats) -> tuple[Floats, Floats]:
    """The parameters near `t` at which the cubics come nearest to the points, and the distances."""
    slopes, tips = 3 * np.diff(cubics, axis=1), to_complex(cubics[:, ::3])
    for _ in range(_NEWTON_STEPS):
        offsets, velocities = (to_complex(bezier.evaluate(rows, t[:, None]))[:, 0] for rows in (cubics, slopes))
        steps = ((points - offsets) * velocities.conj()).real / np.maximum(np.abs(velocities) ** 2, 1e-300)
        t = (t + steps.clip(-0.25, 0.25)).clip(0, 1)
    misses = np.abs(to_complex(bezier.evaluate(cubics, t[:, None]))[:, 0] - points)
    # Where a handle has no length, the steps only creep towards that end.
    to_end = np.abs(np.where(t < 0.5, tips[:, 0], tips[:, 1]) - points)
    return np.where(to_end <= misses, np.round(t), t), np.minimum(to_end, misses)


def _between(cubics: Floats, first: Floats, last: Floats) -> Floats:
    """The stretches from one parameter to another, which may be lower."""
    t = np.column_stack([first, last])
    ends, slopes = (
        bezier.evaluate(cubics, t),
        bezier.evaluate(np.diff(cubics, axis=1), t) * (last - first)[:, None, None],
    )
    return np.stack([ends[:, 0], ends[:, 0] + slopes[:, 0], ends[:, 1] - slopes[:, 1], ends[:, 1]], axis=1)
