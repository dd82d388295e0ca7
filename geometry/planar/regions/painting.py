"""Which faces of a drawing are ink and which are paper, as the program that saved it shows them.

Filled shapes cover each other in their order, each by its own rule, and white is paper. Unfilled closed outlines then
nest as a cutter sees them: inside each, ink becomes paper and paper ink.
"""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Bools, Floats, Ints
from ...base.errors import GeometryError
from ...base.grouping import hashed, runs
from ...base.notes import note
from ..drawing import Drawing
from ..mending import mended
from ..paths import EVEN_ODD, FILLED, WHITE, join
from .arrangement import Arrangement
from .edges import Edges, noise_of
from .loops import Loops
from .noding import noded
from .tracing import paths_of, sealed

# Outlines that stay within this share of their length of each other are one.
_DOUBLE = 2e-5
# Among more open edges than this, overlaps are not looked for.
_MOST_OPEN_EDGES = 2_000


@dataclass(frozen=True, eq=False)
class Painting:
    """For each face of the `arrangement`, `inks` has the number of its label, or −1 for paper.

    The edges' sources are elements of the `drawing`, which is the given one with its gaps shut.
    """

    drawing: Drawing
    arrangement: Arrangement
    inks: Ints

    @classmethod
    def of(cls, drawing: Drawing, tolerance: float) -> "Painting":
        drawing = mended(mended(drawing), by_label=False)
        paths = drawing.joined()
        filled = paths.painted(FILLED)
        every, owners = paths_of(drawing, replace(paths, closed=paths.closed | filled), tolerance)
        filled, unfilled = filled[owners], ~filled[owners]
        overlapping = _closed_by_overlaps(every[unfilled & ~every.closed].edges)
        loops = Loops.joined([every[filled], every[unfilled & every.closed], overlapping])
        count = int(filled.sum())
        if count < len(loops):
            loops = loops[~_noted_doubles(loops, count)]
        arrangement = Arrangement.of(loops.edges)
        labels = drawing.element_labels[loops.edges.sources[loops.offsets[:-1]]]
        places, numbers, net = _net_passes(arrangement, loops)
        inks = np.full(arrangement.face_count, -1)
        if count:
            paints, shapes = (column[owners[filled]] for column in paths.paint)
            is_paper = (paints & WHITE > 0) & ~(paints & WHITE > 0).all()
            of_fills = numbers < count
            top = _top_loops(arrangement, places[of_fills], numbers[of_fills], net[of_fills], paints, shapes)
            inks = np.append(np.where(is_paper, -1, labels[:count]), -1)[top]
        if count < len(loops):
            own = numbers >= count
            inks = _nested(arrangement, inks, places[own], labels[numbers[own]], numbers[own], net[own])
        return cls(drawing, arrangement, inks)

    def outlines(self, wanted: Bools) -> tuple[Loops, Ints]:
        """The loops round the wanted faces, and a number for the part of each."""
        return self.arrangement.outlines(self.arrangement.connected(wanted))


def doubles(loops: Loops, groups: Ints) -> Bools:
    """Which closed loops run along an earlier one of their group, however they are cut up and whichever way round."""
    result, slack = np.zeros(len(loops), bool), _DOUBLE * loops.lengths + _largest(loops, loops.edges.slack)
    for direction in (1, 1j, -1, -1j, 1 + 2j) if len(loops) > 1 else ():
        unit = direction / abs(direction)
        groups = runs(_largest(loops, (loops.edges.extremes(unit) / unit).real), groups, slack)
    alike = np.flatnonzero(np.bincount(groups)[groups] > 1)
    if len(alike):
        some = loops[alike]
        split = noded(replace(some.edges, slack=slack[alike][some.owners]), noise_of(some.edges))
        keys = hashed(groups[alike])
        np.add.at(keys, some.owners[split.owners], hashed(split.places + len(loops)))
        result[np.delete(alike, np.unique(keys, return_index=True)[1])] = True
    return result


def _largest(loops: Loops, values: Floats) -> Floats:
    return np.maximum.reduceat(values, loops.offsets[:-1])


def _noted_doubles(loops: Loops, filled: int) -> Bools:
    """The doubles among the loops after the filled ones."""
    found = doubles(loops, np.zeros(len(loops), np.int64)) & (np.arange(len(loops)) >= filled)
    if count := int(found.sum()):
        note(f"{count:,} doubled outline{'s count' if count > 1 else ' counts'} once in the area")
    return found


def _closed_by_overlaps(edges: Edges) -> Loops:
    """The loops that open paths make, if the stretches that they draw twice count once."""
    with suppress(GeometryError):
        split = noded(edges, 100 * noise_of(edges)) if 0 < len(edges) <= _MOST_OPEN_EDGES else None
        if split and len(split.places) > len(once := split.edges):
            leaving, arriving = once.tangents
            paths = join(once.starts, once.ends, leaving, arriving, np.zeros(len(once), np.int64), 0.0)
            paths = paths.taken(np.flatnonzero(paths.closed))
            if len(paths):
                note("lines that are drawn twice count once in the area")
                return sealed(once[paths.elements].flipped(paths.flipped), paths.owners, paths.closed)[0]
    return Loops.joined([])


def _net_passes(arrangement: Arrangement, loops: Loops) -> tuple[Ints, Ints, Ints]:
    """Pairs of an edge and a loop that runs along it, and how much more often it does so forwards than backwards."""
    split = arrangement.noded
    places, owners, net = split.places, loops.owners[split.owners], 1 - 2 * split.backwards
    if len(places) == len(split.edges):
        return places, owners, net
    pairs, which = np.unique(owners * len(split.edges) + places, return_inverse=True)
    net = np.bincount(which, net).astype(np.int64)
    owners, places = np.divmod(pairs[net != 0], len(split.edges))
    return places, owners, net[net != 0]


def _nested(arrangement: Arrangement, inks: Ints, places: Ints, labels: Ints, loops: Ints, net: Ints) -> Ints:
    """Swap ink and paper inside an odd number of the loops. New ink has the label of an outline round it."""
    # A path that goes round twice is one outline.
    rounds = np.zeros(int(loops.max(initial=0)) + 1, np.int64)
    np.gcd.at(rounds, loops, net)
    passes = np.bincount(places, net // rounds[loops], len(arrangement.edges)).astype(np.int64)
    odd = arrangement.potentials(passes[:, None])[:, 0] % 2 == 1
    result = np.where(odd, np.where(inks < 0, labels[0] if len(labels) else 0, -1), inks)
    if len(labels) and labels.min() < labels.max():
        fresh = odd & (inks < 0)
        parts, faces = arrangement.connected(fresh), arrangement.face_of.reshape(-1, 2)[places].ravel()
        edges = arrangement.edges
        # The edge that reaches farthest is on the part's outer loop.
        order = np.argsort(np.repeat(edges.extremes(1).real[places], 2), kind="stable")
        of_parts = np.zeros(len(inks) + 1, np.int64)
        of_parts[parts[faces[order]]] = np.repeat(labels, 2)[order]
        result[fresh] = of_parts[parts[fresh]]
    return result


def _top_loops(arrangement: Arrangement, places: Ints, loops: Ints, net: Ints, paints: Ints, shapes: Ints) -> Ints:
    """For each face, a loop of the topmost shape that fills it, or −1.

    A table of every shape's winding number in every face would be quadratic, so a depth-first walk through the faces
    updates the numbers at each edge that it crosses. In `top`, −2 marks a face that it has not reached.
    """
    _, heads, ranks = np.unique(shapes, return_index=True, return_inverse=True)
    # A shape fills where its winding number has any of these bits.
    masks = np.where(paints[heads] & EVEN_ODD, 1, -1).tolist()
    changes: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for place, shape, step in zip(places.tolist(), ranks[loops].tolist(), net.tolist(), strict=True):
        changes[place].append((shape, step))
    faces, count = arrangement.face_of, arrangement.face_count
    across = faces.reshape(-1, 2)[:, ::-1].ravel()
    neighbours: list[list[tuple[int, int]]] = [[] for _ in range(count)]
    halves = np.unique(across * count + faces, return_index=True)[1]
    for half, outer, inner in zip(halves.tolist(), across[halves].tolist(), faces[halves].tolist(), strict=True):
        neighbours[outer].append((half, inner))
    windings, covering, top = [0] * len(heads), set[int](), [-1] + [-2] * (count - 1)

    def step_across(half: int) -> None:
        for shape, step in changes.get(half >> 1, ()):
            windings[shape] += -step if half & 1 else step
            (covering.add if windings[shape] & masks[shape] else covering.discard)(shape)

    stack = [(-2, iter(neighbours[0]))]
    while stack:
        for half, face in stack[-1][1]:
            if top[face] == -2:
                step_across(half)
                top[face] = max(covering, default=-1)
                stack.append((half, iter(neighbours[face])))
                break
        else:
            step_across(stack.pop()[0] ^ 1)
    return np.append(heads, -1)[top]
