"""Many curves at once, as chains of Bézier pieces: the form in which Blender's splines are read and written."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Bools, Floats, Ints, apply_matrix, ragged, to_complex, to_points
from ..curves import arcs as elliptic
from ..curves import bezier
from ..curves.curve import NurbsCurve
from .drawing import Drawing, Label
from .paths import Paths


@dataclass(frozen=True, eq=False)
class Chains:
    """Curves of one degree. `pieces` is homogeneous, and chain k owns `counts[k]` of them; `ids` is the caller's."""

    pieces: Floats
    counts: Ints
    closed: Bools
    ids: Ints

    @property
    def degree(self) -> int:
        """The degree of every piece."""
        return self.pieces.shape[1] - 1

    @property
    def points(self) -> Floats:
        """The pieces' control points."""
        return bezier.project(self.pieces)

    def with_points(self, points: Floats) -> "Chains":
        """The same chains and weights on other control points, of any dimension."""
        return replace(self, pieces=bezier.homogeneous(points, self.pieces[..., -1]))

    def transformed(self, matrix: Floats) -> "Chains":
        """The image under an affine 4 × 4 matrix, which lifts plane chains from z = 0."""
        points = self.points
        return self.with_points(apply_matrix(matrix, np.pad(points, [(0, 0), (0, 0), (0, 3 - points.shape[2])])))

    def keeping(self, wanted: Bools) -> "Chains":
        """Only the wanted pieces; a chain with none left is dropped."""
        counts = np.bincount(ragged(self.counts)[0][wanted], minlength=len(self.counts))
        return Chains(self.pieces[wanted], counts[counts > 0], self.closed[counts > 0], self.ids[counts > 0])

    def without_specks(self) -> "Chains":
        """Without the pieces that are a single point."""
        points = self.points
        return self.keeping((np.abs(points - points[:, :1]) > 1e-14 * np.abs(points[:, :1])).any(axis=(1, 2)))

    def curves(self) -> list[NurbsCurve]:
        """Each chain as a curve."""
        return [_curve(pieces) for pieces in np.split(self.pieces, np.cumsum(self.counts))[:-1]]


def chains_of_curves(curves: Sequence[NurbsCurve]) -> list[Chains]:
    """The curves, grouped by degree and dimension; `ids` are their places in the sequence."""
    groups: dict[tuple[int, int], list[int]] = {}
    for place, curve in enumerate(curves):
        groups.setdefault((curve.degree, curve.dimension), []).append(place)
    return [
        Chains(
            np.concatenate([curves[k].pieces for k in ids]),
            np.array([len(curves[k].pieces) for k in ids]),
            np.array([curves[k].closed for k in ids]),
            np.array(ids),
        )
        for ids in groups.values()
    ]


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


def drawing_of_chains(
    groups: Iterable[Chains], labels: Sequence[Label], label_of_id: Ints, noise: float
) -> tuple[Drawing, Ints]:
    """Plane chains as a drawing with one path each, and the paths' ids, which ascend.

    A piece that is a segment, an arc of a circle or an ellipse, or a plain cubic, to within `noise`, becomes one.
    """
    shapes: list[list] = [[np.empty((0, 4))], [np.empty((0, 7))], [np.empty((0, 4, 2))], []]
    places: list[list[Ints]] = [[np.empty((0, 3), np.int64)] for _ in shapes]
    for chains in (group.without_specks() for group in groups):
        owner, rank = ragged(chains.counts)
        place = np.stack([chains.ids[owner], rank, chains.closed[owner]], axis=1)
        free = np.ones(len(owner), bool)
        for kind, (found, rows) in enumerate(_plain_elements(chains.pieces, noise)):
            shapes[kind].append(rows)
            places[kind].append(place[found])
            free[found] = False
        rest = np.flatnonzero(free)
        for run in np.split(rest, 1 + np.flatnonzero((np.diff(rest) > 1) | (np.diff(owner[rest]) != 0))):
            if len(run):
                shapes[3].append(_curve(chains.pieces[run]))
                places[3].append(place[run[:1]])
    owner, rank, closed = np.concatenate([rows for kind in places for rows in kind]).T
    order = np.lexsort((rank, owner))
    ids, firsts = np.unique(owner[order], return_index=True)
    paths = Paths(order, np.zeros(len(order), bool), np.append(firsts, len(order)), closed[order][firsts] > 0)
    segments, arcs, cubics = (np.concatenate(rows) for rows in shapes[:3])
    return Drawing.from_arrays(segments, arcs, cubics, shapes[3], (), labels, label_of_id[owner], paths=paths), ids


def _curve(pieces: Floats) -> NurbsCurve:
    return NurbsCurve.from_beziers(bezier.project(pieces), pieces[..., -1])


def _plain_elements(pieces: Floats, noise: float) -> list[tuple[Ints, Floats]]:
    """For segments, arcs and cubics in turn: which pieces are such, and their rows."""
    points = bezier.project(pieces)
    straight = _straight(to_complex(points), noise)
    bent = np.flatnonzero(~straight)
    # Only a piece measured from its own start shows its true degree, whatever its distance from the origin.
    starts = points[bent, :1]
    local = bezier.homogeneous(points[bent] - starts, bezier.standard_weights(pieces[bent, :, -1]))
    conics, is_arc = _in_degree(local, 2, noise)
    arcs, is_elliptic = _arcs(bezier.project(conics) + starts, conics[..., -1], noise)
    is_arc &= is_elliptic
    cubics, is_cubic = _in_degree(local, 3, noise)
    is_cubic &= ~is_arc & (np.abs(cubics[..., -1] - 1).max(axis=1, initial=0) <= _weight_noise(local, noise))
    return [
        (np.flatnonzero(straight), points[straight][:, [0, -1]].reshape(-1, 4)),
        (bent[is_arc], arcs[is_arc]),
        (bent[is_cubic], bezier.project(cubics[is_cubic]) + starts[is_cubic]),
    ]


def _straight(points: np.ndarray, noise: float) -> Bools:
    """Which control polygons run along their chord, without passing its ends."""
    chords = points[:, -1:] - points[:, :1]
    lengths = np.abs(chords)
    seen = (points[:, 1:-1] - points[:, :1]) * chords.conj() / np.maximum(lengths, 1e-300)
    near = (np.abs(seen.imag) <= noise) & (seen.real >= -noise) & (seen.real <= lengths + noise)
    return near.all(axis=1) & (lengths[:, 0] > 0)


def _weight_noise(local: Floats, noise: float) -> Floats:
    """The error in a weight that moves a piece, measured from its start, by about `noise`; float32 makes no more."""
    return np.minimum(8 * noise / np.maximum(np.abs(local[..., :2]).max(axis=(1, 2)), 1e-300), 1e-6)


def _in_degree(pieces: Floats, degree: int, noise: float) -> tuple[Floats, Bools]:
    """The nearest pieces of another degree with the same ends, and which of them are the same to within `noise`."""
    own = pieces.shape[1] - 1
    if own <= degree:
        return bezier.elevate(pieces, degree), np.ones(len(pieces), bool)
    lift = bezier.elevate(np.eye(degree + 1)[None], own)[0]
    inner = np.linalg.pinv(lift[:, 1:-1]) @ (pieces - lift[:, [0, -1]] @ pieces[:, [0, -1]])
    lower = np.concatenate([pieces[:, :1], inner, pieces[:, -1:]], axis=1)
    error = np.abs(lift @ lower - pieces)
    same = (error[..., :-1] <= 2 * noise).all(axis=(1, 2)) & (
        error[..., -1].max(axis=1) <= _weight_noise(pieces, noise)
    )
    same &= (lower[..., -1] > 0).all(axis=1)
    lower[~same, :, -1] = 1
    return lower, same


def _arcs(points: Floats, weights: Floats, noise: float) -> tuple[Floats, Bools]:
    """Like `arcs.from_conics`, but a piece within `noise` of a circle's becomes exactly that, with the same ends."""
    p0, p1, p2 = to_complex(points).T
    middle, half = (p0 + p2) / 2, (p2 - p0) / 2
    direction = half / np.maximum(np.abs(half), 1e-300)
    rise = 1j * direction * ((p1 - middle) * direction.conj()).imag
    weight = np.abs(half) / np.maximum(np.hypot(np.abs(half), np.abs(rise)), 1e-300)
    slip = np.abs(p1 - middle - rise) + np.abs(rise) * np.abs(weights[:, 1] - weight)
    circular = (slip <= 2 * noise) & (weight > 0) & (weights[:, 1] < 1)
    points, weights = points.copy(), weights.copy()
    points[circular, 1], weights[circular, 1] = to_points(middle + rise)[circular], weight[circular]
    arcs, are_arcs = elliptic.from_conics(points, weights)
    arcs[circular, 5] += arcs[circular, 4]
    arcs[circular, 2:5] = arcs[circular, 2:4].mean(axis=1, keepdims=True) * [1, 1, 0]
    return arcs, are_arcs & (circular | (weights[:, 1] < 1 - _weight_noise(points - points[:, :1], noise)))
