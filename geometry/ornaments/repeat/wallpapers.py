"""Copies of a motif over a grid of cells, or inside an outline."""

import numpy as np

from ...base.arrays import Bools, Complexes, ragged, to_complex
from ...base.errors import GeometryError
from ...curves import maps
from ...planar import polygons
from ...planar.copies import check_copies, copied
from ...planar.drawing import Drawing
from ...planar.regions.clipping import cut_to
from ...planar.regions.region import Region
from ...planar.regions.tracing import paths_of
from ...planar.spatial import boxes_round
from .symmetry import Symmetry, on_cells


def grid(motif: Drawing, placings: Complexes, symmetry: Symmetry, columns: int, rows: int) -> Complexes:
    """The maps for whole cells. Rows of leaning cells step back, so that the grid stays upright."""
    check_copies(motif, placings.shape[1] * columns * rows)
    row, column = np.divmod(np.arange(columns * rows), columns)
    back = np.floor(row * (symmetry.up / symmetry.across).real + 1e-6)
    return on_cells(placings, (column - back) * symmetry.across + row * symmetry.up)


def filling(
    motif: Drawing, placings: Complexes, symmetry: Symmetry, inside: Region, whole: bool, tolerance: float
) -> tuple[Drawing, int]:
    """The copies in a region, and how many they are. Those on its edge are cut, or with `whole` left out."""
    low, high = to_complex(np.array(motif.bounds()))
    middle, reach = (low + high) / 2, abs(high - low) / 2 + tolerance
    placings = on_cells(placings, _covering(motif, placings.shape[1], symmetry, inside, reach))
    centres, edges = maps.points(placings, middle), inside.loops.edges
    on_edge = np.zeros(len(centres), bool)
    for near, _, _ in edges.divided(np.ceil(edges.lengths / reach).astype(np.int64))[0].index.near(
        boxes_round(centres, reach)
    ):
        on_edge[near] = True
    kept = ~on_edge & _contains(inside, centres, reach / 4)
    if whole:
        kept[on_edge] = _wholly_inside(motif, placings[:, on_edge], inside, tolerance)
    parts = [copied(motif, placings[:, kept])]
    if not whole and on_edge.any():
        border = copied(motif, placings[:, on_edge])
        cut, origins = cut_to(border, inside.to_drawing())
        dots = _contains(inside, to_complex(border.points), tolerance)
        parts += [cut, border.of_paths(np.zeros(0, np.int64), dots)]
        kept[np.flatnonzero(on_edge)[origins // max(len(motif.joined()), 1)]] = True
    if not kept.any():
        raise GeometryError("No motif fits inside the outline: use a smaller cell and motif, or clip them")
    return Drawing.combined(parts), int(kept.sum())


def _covering(motif: Drawing, each: int, symmetry: Symmetry, inside: Region, reach: float) -> Complexes:
    """The steps to all the cells whose motifs may reach into the box round a region."""
    (left, low), (right, high) = np.add(inside.bounds(), [[-reach], [reach]])
    width, up = abs(symmetry.across), symmetry.up
    check_copies(motif, each * ((right - left) / width + 1) * ((high - low) / up.imag + 1))
    rows = np.arange(np.floor(low / up.imag), np.floor(high / up.imag) + 1)
    firsts = np.floor((left - rows * up.real - max(up.real, 0)) / width)
    lasts = np.floor((right - rows * up.real - min(up.real, 0)) / width)
    row, place = ragged((lasts - firsts + 1).astype(np.int64))
    return (firsts[row] + place) * width + rows[row] * up


def _contains(region: Region, points: Complexes, tolerance: float) -> Bools:
    corners, edges = region.loops.polygons(tolerance)
    owners = region.loops.owners[edges]
    following = np.where(np.diff(owners, append=-1) == 0, np.arange(len(owners)) + 1, np.searchsorted(owners, owners))
    return polygons.winding_numbers(np.array([corners, corners[following]]), points) > 0


def _wholly_inside(motif: Drawing, placings: Complexes, inside: Region, tolerance: float) -> Bools:
    copies, count = copied(motif, placings), placings.shape[1]
    paths, outside = copies.joined(), np.zeros(count, np.int64)
    if len(paths):
        copy_of = np.zeros(len(copies), np.int64)
        copy_of[paths.elements] = paths.owners // len(motif.joined())
        beyond = inside.offset(2 * tolerance).clip_runs(paths_of(copies, paths, tolerance)[0], inside=False).edges
        outside = np.bincount(copy_of[beyond.sources], minlength=count)
    dots = _contains(inside, to_complex(copies.points), tolerance).reshape(count, len(motif.points))
    return (outside == 0) & dots.all(axis=1)
