"""Drawing a right side at its matches: under the labels that were matched, and at another size, turn or offset."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...base.arrays import Complexes, Floats, to_complex
from ...curves import maps, projective
from ...planar.drawing import Drawing, Label
from ...planar.regions.loops import Loops
from ...planar.regions.region import Region
from ..face_table import face_table
from ..finding.placements import Placement
from ..matching.hosts import LABEL_MODES
from ..shape import Pile, Shape, pile_of
from .erasing import Site

_IMAGES_PER_GRID = 2_500


def relabellings(added: Pile, left: Shape, site: Site, mode: str) -> list[tuple[np.ndarray, Sequence[Label]]]:
    """Groups of matches, with the added pile's labels for each. A label on both sides becomes the one it matched."""
    table, count = site.design.labels, len(site.slack)
    matched = np.full((len(added.labels), count), -1)
    for number, label in enumerate(added.labels):
        if label in left.labels:
            own = left.labels.index(label)
            kinds = tuple(kind.take(kind.labels == own) for kind in left.kinds)
            part = Pile(kinds, left.free.take(left.free.labels == own), left.labels, left.tolerance)
            matched[number] = site.labels_under(part, LABEL_MODES[mode](label))
    if (matched == matched[:, :1]).all():
        columns, groups = matched[:, :1], np.zeros(count, np.int64)
    else:
        columns, groups = np.unique(matched, axis=1, return_inverse=True)
    return [
        (groups.ravel() == k, [own if n < 0 else table[n] for own, n in zip(added.labels, column, strict=True)])
        for k, column in enumerate(columns.T)
    ]


def pivot_of(left: Shape, right: Shape) -> complex:
    """What a right side grows and turns about: the origin if the rule lies round it, else the left side's middle."""
    corners = np.array([*left.bounds(), *(right.bounds() if right else ())])
    margin = 0.01 * left.size()
    is_within = (corners.min(axis=0) <= margin).all() and (corners.max(axis=0) >= -margin).all()
    return 0j if is_within else complex(to_complex(corners[:2].mean(axis=0)))


def adjusted(placement: Placement, pivot: complex, sizes: Floats, turns: Floats) -> Placement:
    """The places, each scaled and turned about its image of the pivot. A mirror image turns the other way."""
    hands = np.sign(maps.determinants(projective.linear_parts(placement.matrices, pivot)))
    factors, centres = sizes * np.exp(1j * turns * hands), placement.points(np.array([pivot]))[:, 0]
    return placement.moved(factors, centres * (1 - factors))


def offset_faces(placement: Placement, side: Pile, distance: float, label: Label) -> Pile:
    """The faces of a side's images, each grown by a true distance, or shrunk by a negative one.

    Images that touch or overlap must not merge, so each is moved to a cell of its own while that is done.
    """
    low, high = to_complex(np.array(side.bounds()))
    box = placement.points(np.array([low, complex(high.real, low.imag), high, complex(low.real, high.imag)]))
    centres = box.mean(axis=1)
    radii = np.abs(box - centres[:, None]).max(axis=1)
    # Those of about one size are done together, since the tolerance follows the size of the whole.
    levels, parts = np.floor(np.log(radii) / np.log(4)), []
    for rows in (np.flatnonzero(levels == level) for level in np.unique(levels)):
        for some in np.array_split(rows, len(rows) // _IMAGES_PER_GRID + 1):
            cell = 4 * radii[some].max() + 12 * max(distance, 0)
            parts.append(_offset_in_cells(placement.take(some), side, distance, centres[some], cell))
    return pile_of(Drawing.combined(parts).labelled(label), side.tolerance)


def _offset_in_cells(placement: Placement, side: Pile, distance: float, centres: Complexes, cell: float) -> Drawing:
    columns = int(np.ceil(np.sqrt(len(centres))))
    rows, places = np.divmod(np.arange(len(centres)), columns)
    shifts = cell * (places + 1j * rows) - centres
    spread = placement.moved(np.ones(len(shifts), complex), shifts).placed(side).relabelled_pieces(lambda _: Label())
    loops, faces = face_table(replace(spread, tolerance=side.tolerance / columns).reduced()).outlines
    loops = Region(loops, faces).offset(distance, "miter").loops if len(loops) else loops
    edges = loops.edges
    cells = np.rint(edges.starts[loops.offsets[loops.owners]] / cell)
    back = shifts[(cells.imag * columns + cells.real).astype(np.int64)]
    moved = Loops(replace(edges, starts=edges.starts - back, ends=edges.ends - back), loops.offsets)
    return replace(moved.to_drawing(), paths=None)
