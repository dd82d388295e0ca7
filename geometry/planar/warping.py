"""Drawings under maps that are smooth, or affine, within each of a row of vertical strips."""

from dataclasses import replace
from typing import Protocol

import numpy as np

from ..base.arrays import Bools, Complexes, Floats, Ints, ragged, to_complex, to_points
from ..base.roots import bisect
from ..curves import bezier
from ..curves.biarcs import curves_of_pieces
from ..curves.chains import Chains
from ..curves.cubics import hermite_cubics
from .chaining import chains_of_drawing, merged_arcs
from .drawing import Drawing, drawing_of_chains
from .recognition.drawings import with_true_arcs


class Warp(Protocol):
    """Strip k lies between `breaks[k - 1]` and `breaks[k]`, and the first and the last have no far side."""

    @property
    def breaks(self) -> Floats:
        """The x at which the strips meet."""

    @property
    def affine(self) -> Bools:
        """In which strips the map is affine."""

    def at(self, strips: Ints, points: Complexes) -> Complexes:
        """The images of points under their strips' maps, which also hold a little beyond the strips."""


def warped(drawing: Drawing, warp: Warp, tolerance: float) -> Drawing:
    """The image, path for path. It is exact in the affine strips, and elsewhere arcs or cubics within `tolerance`."""
    paths, dots = drawing.joined(), to_complex(drawing.points)
    groups = [
        _bent(_cut(chains, warp.breaks, tolerance), warp, tolerance) for chains in chains_of_drawing(drawing, paths)
    ]
    noise = 1e-11 * max((np.abs(chains.points).max() for chains in groups), default=0)
    image, ids = drawing_of_chains(groups, drawing.labels, drawing.labels_of(paths), noise)
    image = replace(
        image,
        paths=image.joined().painted_as(paths, ids),
        points=to_points(warp.at(np.searchsorted(warp.breaks, dots.real), dots)),
        point_labels=drawing.point_labels,
    )
    return merged_arcs(image if warp.affine.all() else with_true_arcs(image, tolerance / 2))


def _cut(chains: Chains, breaks: Floats, margin: float) -> Chains:
    """With each piece cut where it goes from one strip to another, unless that is within `margin` of its end."""
    pieces, owners = chains.pieces, ragged(chains.counts)[0]
    while True:
        x = bezier.project(pieces[:, [0, -1]])[..., 0]
        first, last = np.searchsorted(breaks, [x.min(axis=1) + margin, x.max(axis=1) - margin])
        if not len(which := np.flatnonzero(last > first)):
            return replace(chains, pieces=pieces, counts=np.bincount(owners))
        at = breaks[(first + last)[which] // 2]
        ahead = (pieces[which, :, :1] - at[:, None, None] * pieces[which, :, 2:]) * np.sign(np.diff(x[which]))[
            ..., None
        ]
        t, _ = bisect(lambda t, ahead=ahead: bezier.evaluate(ahead, t[:, None])[:, 0, 0] < 0, 0 * at, 0 * at + 1, 52)  # type: ignore[misc]
        before, after = bezier.split(pieces[which], t)
        pieces, owners = np.insert(pieces, which, before, axis=0), np.insert(owners, which, owners[which])
        pieces[which + np.arange(len(which)) + 1] = after


def _bent(chains: Chains, warp: Warp, tolerance: float) -> Chains:
    pieces, owners = chains.pieces, ragged(chains.counts)[0]
    strips = np.searchsorted(warp.breaks, chains.points[..., 0].mean(axis=1))
    exact, free = np.flatnonzero(warp.affine[strips]), np.flatnonzero(~warp.affine[strips])
    corners = to_complex(chains.points[exact])
    moved = warp.at(np.repeat(strips[exact], corners.shape[1]), corners.ravel()).reshape(corners.shape)
    flat = curves_of_pieces(pieces[free])

    def images(which: Ints, t: Floats) -> tuple[Complexes, Complexes]:
        (points, velocities), own = flat(which, t), strips[free[which]]
        step = tolerance / np.maximum(np.abs(velocities), tolerance)
        ahead, behind = (warp.at(own, points + sign * step * velocities) for sign in (1, -1))
        return warp.at(own, points), (ahead - behind) / (2 * step)

    cubics, sources = hermite_cubics(images, np.ones(len(free)), tolerance / 4)
    # Lengthen the Hermite handles to the usual 4/3·tan(θ/4), by which `with_true_arcs` recognises a circular arc.
    # On other curves that makes next to no difference.
    handles = cubics[:, 1:3] - cubics[:, ::3]
    quarters = np.angle(-handles[:, 1] * handles[:, 0].conj()) / 4
    cubics[:, 1:3] += handles * np.minimum(np.tan(quarters + 1e-30) / (quarters + 1e-30) - 1, 0.01)[:, None]
    parts = bezier.homogeneous(to_points(moved), pieces[exact, :, -1]), bezier.homogeneous(to_points(cubics))
    origins = np.append(exact, free[sources])
    every = np.concatenate([bezier.elevate(part, max(chains.degree, 3)) for part in parts])
    return replace(chains, pieces=every[np.argsort(origins, kind="stable")], counts=np.bincount(owners[origins]))
