"""A scroll's bars as closed meshes of any section, with its frame and its collars."""

from typing import NamedTuple

import numpy as np

from ....base.arrays import Complexes, Floats, Ints, ragged, to_points
from ....base.errors import GeometryError
from ....base.limits import MAX_FACES, check_limit
from ....meshes.mesh import Mesh
from ....meshes.plates import plate
from ....meshes.triangulation import triangulate
from ....planar.regions.region import Region
from ..design import Scroll
from ..foliage.blades import blade_mesh, eye_mesh
from ..foliage.leaves import Leaves

_SQUARE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j]) / 2
_ROUND = np.exp(2j * np.pi * np.arange(16) / 16) / 2
_BOX = np.array([[3, 2, 1, 0], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]])
# Facets keep within this share of the width, and turn by this angle at most.
_SAG, _TURN = 0.01, 0.2
# Faces that overlap in one plane render black, so a bar is shallower than the one that it joins by this share.
_STEP = 1e-3


class Body(NamedTuple):
    """A mesh, and for each vertex how far from the root it is, and how many forks lie on the way."""

    mesh: Mesh
    root_distances: Floats
    depths: Ints

    @classmethod
    def along(cls, scroll: Scroll, mesh: Mesh, strokes: Ints, distances: Floats) -> "Body":
        """From a mesh whose vertices come in equal groups, one per place on the strokes."""
        each, every = len(mesh.vertices) // max(len(strokes), 1), scroll.strokes
        reached = every.root_distances[strokes] + distances
        return cls(mesh, np.repeat(reached, each), np.repeat(every.depths[strokes], each))

    @classmethod
    def combined(cls, bodies: list["Body"]) -> "Body":
        """All of them in one."""
        distances = np.concatenate([np.zeros(0), *(body.root_distances for body in bodies)])
        depths = np.concatenate([np.zeros(0, np.int64), *(body.depths for body in bodies)])
        return cls(Mesh.combined([body.mesh for body in bodies]), distances, depths)


def section_of(region: Region) -> Complexes:
    """A region's outer edge as a bar's section: centred, and 1 wide along x, which lies in the scroll's plane."""
    if region.part_count != 1:
        raise GeometryError(f"A bar's section must be one closed shape, not {region.part_count}: join its outline")
    (low, high), outer = region.bounds(), region.loops[:1]
    points = outer.polygons((high - low).max() / 200, 0.4)[0]
    return (points - complex(*(low + high) / 2)) / (high - low)[0]


def bar_depth(scroll: Scroll, section: Complexes | None = None) -> float:
    """How deep the bars are at their thickest, square to the scroll's plane."""
    chosen = scroll.parameters
    if section is not None:
        return float(np.ptp(section.imag)) * scroll.width
    return (chosen.depth or 2.5 * scroll.width) if chosen.section == "flat" else scroll.width


def swept_bars(scroll: Scroll, section: Complexes | None = None) -> Body:
    """A closed bar along each stroke, of the scroll's own section or of another."""
    strokes, name = scroll.strokes, scroll.parameters.section if section is None else ""
    section = section if section is not None else _ROUND if name == "round" else _SQUARE
    lengths, every = strokes.piece_lengths, np.arange(len(strokes.rows))
    bends = np.max([np.abs(strokes.on_pieces(every, lengths * share)[2]) for share in (0, 0.5, 1)], axis=0)
    bends = np.maximum(bends, 0.1 / scroll.scale)
    counts = np.ceil(lengths * np.maximum(np.sqrt(bends / (8 * _SAG * scroll.width)), bends / _TURN))
    check_limit(counts.sum() * len(section), MAX_FACES, "faces", "use fewer circles, wider bars or a simpler section")
    is_last = np.isin(every, strokes.offsets[1:] - 1)
    pieces, place = ragged(counts.astype(np.int64) + is_last)
    along, owners = (lengths / counts)[pieces] * place, strokes.owners[pieces]
    points, tangents, _ = strokes.on_pieces(pieces, along)
    along += strokes.piece_starts[pieces]
    widths = scroll.taper.at(owners, along)
    depths = np.full(len(widths), bar_depth(scroll)) if name == "flat" else widths
    if name != "round":
        copy = owners * scroll.copies // max(len(strokes), 1) / scroll.copies
        depths = depths * (1 - _STEP * (strokes.depths[owners] % 8 + copy + 0.5 * bool(scroll.frame)))
    rims = points[:, None] + np.outer(1j * tangents * widths, section.real)
    vertices = np.dstack([to_points(rims), np.outer(depths, section.imag)]).reshape(-1, 3)
    index = np.arange(len(vertices)).reshape(rims.shape)
    turned, rows, cap = np.roll(index, -1, axis=1), np.flatnonzero(np.diff(owners) == 0), triangulate(section)
    quads = np.stack([index[rows], turned[rows], turned[rows + 1], index[rows + 1]], axis=-1).reshape(-1, 4)
    firsts, lasts = index[np.diff(owners, prepend=-1) != 0], index[np.diff(owners, append=-1) != 0]
    caps = np.concatenate([firsts[:, cap[:, ::-1]], lasts[:, cap]]).reshape(-1, 3)
    return Body.along(scroll, Mesh(vertices, quads, caps), owners, along)


def joinery(scroll: Scroll, depth: float) -> Body:
    """The frame, the collars and the welds, for bars of this depth."""
    fittings = scroll.fittings
    deep = depth if scroll.parameters.section == "flat" else depth * fittings.widths / scroll.width
    # A collar that reaches round the frame must stand proud of that.
    deep = np.where(fittings.wraps > 0, np.maximum(deep, depth * fittings.framed) + 2 * fittings.wraps, 0.6 * deep)
    corners = np.tile(to_points(fittings.corners()), (1, 2, 1))
    vertices = np.dstack([corners, np.outer(deep / 2, np.repeat([-1, 1], 4))]).reshape(-1, 3)
    boxes = Mesh(vertices, (_BOX + 8 * np.arange(len(fittings))[:, None, None]).reshape(-1, 4))
    parts = [Body.along(scroll, boxes, fittings.strokes, fittings.distances)]
    if scroll.frame:
        frame = plate(scroll.frame, _SAG * scroll.width, [(0, -depth / 2), (0, depth / 2)])
        parts.append(Body(frame, np.zeros(len(frame.vertices)), np.zeros(len(frame.vertices), np.int64)))
    return Body.combined(parts)


def ironwork(scroll: Scroll, section: Complexes | None = None) -> Body:
    """The bars with their joinery. Those that are not round end in eyes of their own depth."""
    depth = bar_depth(scroll, section)
    parts = [swept_bars(scroll, section), joinery(scroll, depth)]
    if has_flat_eyes(scroll, section):
        (centres, radii), (strokes, distances) = scroll.eyes, scroll.eye_places
        deep = (
            np.full(len(radii), depth) if scroll.parameters.section == "flat" else scroll.taper.at(strokes, distances)
        )
        parts.append(Body.along(scroll, _drums(centres, radii, 1.02 * deep), strokes, distances))
    return Body.combined(parts)


def has_flat_eyes(scroll: Scroll, section: Complexes | None) -> bool:
    """Whether the eyes are drums that belong to the bars, rather than balls."""
    return section is None and scroll.parameters.section != "round"


def solid_leaves(scroll: Scroll) -> Body:
    """The built-in leaves, if there are any."""
    if scroll.parameters.leaves == "none":
        return Body.combined([])
    leaves = scroll.leaves
    return Body.along(scroll, leaves.mesh(blade_mesh(scroll.parameters.leaves)), leaves.strokes, leaves.distances)


def balls(scroll: Scroll) -> Body:
    """The eyes as balls."""
    (centres, radii), places = scroll.eyes, scroll.eye_places
    return Body.along(scroll, Leaves(*places, centres, radii + 0j, 1 + 0 * radii).mesh(eye_mesh()), *places)


def whole_mesh(scroll: Scroll, section: Complexes | None = None) -> Mesh:
    """Bars, joinery, leaves and eyes, as closed bodies that overlap where they join."""
    eyes = [] if has_flat_eyes(scroll, section) else [balls(scroll)]
    return Body.combined([ironwork(scroll, section), solid_leaves(scroll), *eyes]).mesh


def _drums(centres: Complexes, radii: Floats, depths: Floats) -> Mesh:
    sides = np.arange(32)
    rims = np.tile(centres[:, None] + np.outer(radii, np.exp(2j * np.pi * sides / len(sides))), 2)
    vertices = np.dstack([to_points(rims), np.outer(depths / 2, np.repeat([-1, 1], len(sides)))]).reshape(-1, 3)
    after, fan = np.roll(sides, -1), np.column_stack([0 * sides, sides, sides + 1])[1:-1]
    quads = np.column_stack([sides, after, after + len(sides), sides + len(sides)])
    firsts = 2 * len(sides) * np.arange(len(radii))[:, None, None]
    caps = np.concatenate([fan[:, ::-1], fan + len(sides)])
    return Mesh(vertices, (quads + firsts).reshape(-1, 4), (caps + firsts).reshape(-1, 3))
