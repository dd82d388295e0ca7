"""Trimmed offsets of a section that is star-shaped about the origin, as a table of radii."""

import numpy as np

from ...base.arrays import Complexes, Floats, ragged

# The greatest angle, in radians, between successive normals at a corner.
_FAN_STEP = 0.15


class RadialOffsets:
    """How far from the origin, along each direction, the offset of a polygon by each distance lies.

    Inwards (`sense` 1) that is where a ray from the origin first comes within the distance of the polygon, and
    outwards (−1) where it last does. So the loops of a plain offset are trimmed, and no offset crosses another.
    `sector` is one of the polygon's `sectors` equal parts, counter-clockwise, without its last point. `size` is
    the table's number of distances, and of directions in a sector.
    """

    def __init__(self, sector: Complexes, sectors: int, sense: int, deepest: float, size: tuple[int, int]) -> None:
        self._start, self._period = np.angle(sector[0]), 2 * np.pi / sectors
        self._rows, self._directions = size
        base, normals = _with_fans(sector, np.exp(1j * self._period))
        self._deepest = deepest
        # Rows lie closer together at small distances, where the widest levels look them up.
        depths = deepest * np.linspace(0, 1, self._rows) ** 2
        table = self._envelopes(base + sense * depths[:, None] * normals, sense)
        self._table = np.concatenate([table, table[:, :1]], axis=1).astype(np.float32)

    def radii(self, angles: Floats, turns: Floats, depths: Floats) -> np.ndarray:
        """The radius at each of the `angles` less each of the `turns`, at that turn's depth: (turns, angles)."""
        share = np.minimum(depths / self._deepest, 1) * (self._rows - 1) ** 2
        row = np.minimum(np.sqrt(share).astype(np.intp), self._rows - 2)
        deeper = ((share - row**2) / (2 * row + 1)).astype(np.float32)[:, None]
        scale = self._directions / self._period
        place = (angles - self._start) % self._period * scale
        if not turns.any():
            column = np.minimum(place.astype(np.intp), self._directions - 1)
            before, after = self._table[:, column], self._table[:, column + 1]
            table = before + (place - column).astype(np.float32) * (after - before)
            return table[row] + deeper * (table[row + 1] - table[row])
        place = place.astype(np.float32) + (-turns * scale % self._directions).astype(np.float32)[:, None]
        column = place.astype(np.int32)
        place -= column
        column -= (column >= self._directions) * np.int32(self._directions)
        width = self._directions + 1
        index = np.minimum(column, self._directions - 1) + (row * width)[:, None]
        flat = self._table.ravel()
        near, far = flat.take(index), flat[width:].take(index)
        near += place * (flat[1:].take(index) - near)
        far += place * (flat[width + 1 :].take(index) - far)
        return near + deeper * (far - near)

    def _envelopes(self, offsets: Complexes, sense: int) -> Floats:
        """For each row of points, the nearest or the farthest crossing of its edges with each direction's ray."""
        step = self._period / self._directions
        first, edge = offsets[:, :-1].ravel(), np.diff(offsets, axis=1).ravel()
        place = (np.angle(first) - self._start) / step
        other = place + np.angle((first + edge) * first.conj()) / step
        lowest = np.ceil(np.minimum(place, other) - 1e-9).astype(np.int64)
        counts = np.floor(np.maximum(place, other) + 1e-9).astype(np.int64) - lowest + 1
        which, ahead = ragged(counts)
        # Turned so that its first ray runs along x, an edge needs only a short table of rays.
        back = np.exp(-1j * (self._start + lowest * step))
        first, edge = first * back, edge * back
        angles = np.arange(counts.max()) * step
        slant = np.cos(angles)[ahead] * edge.imag[which] - np.sin(angles)[ahead] * edge.real[which]
        with np.errstate(divide="ignore", invalid="ignore"):
            radius = (first.real * edge.imag - first.imag * edge.real)[which] / slant
        radius = np.where(np.isfinite(radius) & (radius > 0), radius, np.abs(first)[which])
        cell = which // (offsets.shape[1] - 1) * self._directions + (lowest[which] + ahead) % self._directions
        table = np.full(len(offsets) * self._directions, np.inf)
        np.minimum.at(table, cell, sense * radius)
        return sense * table.reshape(len(offsets), -1)


def _with_fans(sector: Complexes, turn: complex) -> tuple[Complexes, Complexes]:
    """Each vertex with inward normals that sweep from those of one of its edges to the next's, and the first again."""
    leaving = np.diff(np.append(sector, sector[0] * turn))
    arriving = np.append(leaving[-1] / turn, leaving[:-1])
    bends = np.angle(leaving * arriving.conj())
    counts = np.where(np.abs(bends) < _FAN_STEP, 1, 1 + np.ceil(np.abs(bends) / _FAN_STEP)).astype(np.int64)
    vertex, place = ragged(counts)
    share = np.where(counts[vertex] == 1, 0.5, place / np.maximum(counts[vertex] - 1, 1))
    normals = 1j * np.exp(1j * (np.angle(arriving)[vertex] + share * bends[vertex]))
    return np.append(sector[vertex], sector[0] * turn), np.append(normals, normals[0] * turn)
