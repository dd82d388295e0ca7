"""A repeat from a motif and parameters."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...base.arrays import Complexes, finite_array, to_complex
from ...base.errors import GeometryError
from ...curves import maps
from ...parameters.repeat import FRIEZES, GROUPS, RepeatParameters, has_free_sides
from ...planar.chaining import chained
from ...planar.copies import check_copies, copied, joined_up
from ...planar.drawing import Drawing
from ...planar.mending import mended
from ...planar.regions.faces import Lines
from ...planar.regions.tracing import paths_of
from ...planar.shown import as_shown
from ...planar.tolerance import DRAWN, Tolerance
from ..fretwork.outlines import inside_of
from .friezes import bent_row, rigid_row
from .motifs import built_in_motif, polyline
from .symmetry import Guides, Symmetry
from .tiles import Tile
from .wallpapers import filling, grid

_LONG_NAMES = {"p211": "p2", "p1m1": "pm", "p1g1": "pg", "c1m1": "cm", "p2mm": "pmm", "p2mg": "pmg", "p2gg": "pgg"}
_LONG_NAMES |= {"c2mm": "cmm", "p4mm": "p4m", "p4gm": "p4g", "p6mm": "p6m"}
_FRIEZE_NAMES = dict(zip(("p111", "p11g", "p1m1", "p11m", "p112", "p2mg", "p2mm"), FRIEZES, strict=True))
_FRIEZE_NAMES |= {"p1": "hop", "p1a1": "step", "pm11": "sidle", "p2": "spinning_hop", "p211": "spinning_hop"}
_FRIEZE_NAMES |= {"pma2": "spinning_sidle", "pmm2": "spinning_jump"}
# The cell's sides as multiples of the box round a motif, so that its images lie side by side.
_CELL_SIDES: dict[str, tuple[float, float]] = {
    "p1": (1, 1),
    "p2": (2, 1),
    "pm": (2, 1),
    "pg": (1, 2),
    "pmg": (4, 1),
    "cmm": (4, 2),
    "p4g": (3, 3),
}
_CELL_SIDES |= {"p3": (2.4, 2.4), "p3m1": (3, 3), "p31m": (3, 3), "p6": (3, 3), "p6m": (3, 3)}
_CELL_SIDES |= {"hop": (1, 1), "jump": (1, 1), "step": (1, 1), "spinning_sidle": (2, 1)}


@dataclass(frozen=True, eq=False)
class Repeat:
    """The `drawing` holds `copies` of the motif. For a frieze, `pitches` are its least and greatest pitch."""

    drawing: Drawing
    copies: int
    tile: Tile
    symmetry: Symmetry
    pitches: tuple[float, float] | None = None

    def guides(self) -> Guides:
        """The cell at the origin, with its mirrors and the centres of its turns."""
        box = np.abs(self.tile.drawing.bounds()).max(axis=0)
        reach = float(box[1] if self.symmetry.directions else np.hypot(*box))
        return self.symmetry.guides(1.1 * reach or abs(self.symmetry.across) / 2)


def repeat(
    motif: Drawing | Lines,
    group: str,
    cell: float | Sequence[float] = 1.0,
    grid: Sequence[int] = (1, 1),
    *,
    outline: Drawing | None = None,
    path: Drawing | None = None,
    **options: float | str,
) -> Drawing:
    """Copies of a motif that is drawn in the cell at the origin, with the lines that meet joined.

    `group` is a wallpaper group such as "p4m", a frieze group such as "step", or a rosette such as "c6" or "d8". `cell`
    is a side, or two, and `grid` is (columns, rows). A wallpaper may fill an `outline`, and a frieze follow a `path`.
    The other keywords are those of `RepeatParameters`.
    """
    sides, counts = finite_array(cell, "The cell").ravel(), finite_array(grid, "The grid", (2,))
    if len(sides) not in (1, 2) or sides.min() <= 0:
        raise GeometryError("The cell is one side, or two, above zero: give one such as 10, or (10, 15)")
    given = with_group(RepeatParameters(**options), group, path is not None)  # type: ignore[arg-type]
    given = replace(given, cell=sides[0], height=sides[-1], columns=counts[0], rows=counts[1])
    refuse_unequal_sides(given)
    if (outline is not None and given.kind != "wallpaper") or (path is not None and given.kind != "frieze"):
        raise GeometryError(f"A wallpaper fills an outline, and a frieze follows a path; {group} is a {given.kind}")
    return make_repeat(given, motif, path if outline is None else outline).drawing


def with_group(given: RepeatParameters, name: str, along_a_path: bool = False) -> RepeatParameters:
    """The parameters with a group that is named in any usual way. Some names stand for a frieze only along a path."""
    key = re.sub("[ -]", "_", str(name).strip().lower())
    wallpaper, frieze = _LONG_NAMES.get(key, key), _FRIEZE_NAMES.get(key, key)
    if frieze in FRIEZES and (along_a_path or wallpaper not in GROUPS):
        return replace(given, kind="frieze", frieze=frieze)
    if wallpaper in GROUPS:
        return replace(given, kind="wallpaper", group=wallpaper)
    if found := re.fullmatch(r"([cd])([0-9]{1,9})", key):
        return replace(given, kind="rosette", count=int(found[2]), mirrored=found[1] == "d")
    raise GeometryError(
        f"There is no group called {name!r}: use a wallpaper ({', '.join(GROUPS)}), a frieze ({', '.join(FRIEZES)}), "
        "or a rosette such as c6, or d6 with mirrors"
    )


def refuse_unequal_sides(given: RepeatParameters) -> None:
    """Refuse a second side that the group could not use."""
    unequal = given.height and abs(given.height - given.cell) > 1e-6 * given.cell
    if unequal and given.kind == "wallpaper" and not has_free_sides(given.group):
        raise GeometryError(f"The cell of {given.group} has equal sides: give one length, or choose another group")


def suited(given: RepeatParameters, motif: Drawing, pitch: float = 0.0) -> tuple[RepeatParameters, complex]:
    """A cell in which the images of a motif lie side by side, and the point of the motif's plane for its origin.

    A motif that continues itself has its own `pitch`.
    """
    low, high = to_complex(np.array(motif.bounds()))
    size, name = high - low, given.frieze if given.kind == "frieze" else given.group
    width, height = np.multiply(_CELL_SIDES.get(name, (2, 2)), (size.real or size.imag, size.imag or size.real))
    if given.kind == "rosette":
        inner = size.imag / 2 / np.tan(np.pi / max(given.count, 3))
        return replace(given, cell=abs(size) or given.cell), complex(low.real - inner, low.imag + size.imag / 2)
    if given.kind == "frieze":
        middle = size.imag / 2 * (name in ("hop", "sidle", "spinning_hop"))
        return replace(given, cell=pitch or float(width) or given.cell), complex(low + 1j * middle)
    width, height = (pitch or width, height) if has_free_sides(name) else (max(width, height), 0)
    return replace(given, cell=float(width) or given.cell, height=float(height)), complex(low)


def motif_for(given: RepeatParameters) -> Drawing:
    """The built-in motif, at the cell's size."""
    is_free = given.kind == "wallpaper" and has_free_sides(given.group)
    return built_in_motif(given.motif).transformed(np.diag([given.cell, (is_free and given.height) or given.cell, 1]))


def make_repeat(
    parameters: RepeatParameters | None = None, motif: Drawing | Lines | None = None, guide: Drawing | None = None
) -> Repeat:
    """The repeat of a motif, or else of the built-in one. `guide` is a wallpaper's outline or a frieze's path."""
    given = parameters or RepeatParameters()
    motif, symmetry = _checked(motif_for(given) if motif is None else motif), Symmetry.of(given)
    placings = symmetry.into_cell(complex(*np.mean(motif.bounds(), axis=0)))
    check_copies(motif, placings.shape[1])
    size = min(given.cell, motif.size()) if symmetry.directions else motif.size()
    tolerance = Tolerance.within(DRAWN, np.array([[0, 0], [size or given.cell, 0]]))
    if given.kind == "rosette":
        drawing = joined_up(copied(motif, placings), tolerance)
        return Repeat(drawing, placings.shape[1], Tile(motif, placings), symmetry)
    if given.kind == "frieze":
        return _frieze(given, Tile(motif, placings, given.cell), symmetry, guide, tolerance)
    tile = Tile(motif, placings, given.cell, (symmetry.up.real, symmetry.up.imag))
    if guide is None and given.shape == "plain":
        every = grid(motif, placings, symmetry, int(given.columns), int(given.rows))
        return Repeat(joined_up(copied(motif, every), tolerance), every.shape[1], tile, symmetry)
    height = given.rows * (symmetry.up.imag if given.shape == "rectangle" else abs(symmetry.up))
    outline = _built_in(given, height) if guide is None else guide
    inside = inside_of(outline, tolerance.gap / 4)
    copies, count = filling(motif, placings, symmetry, inside, given.edge == "whole", tolerance.gap)
    drawing = joined_up(copies, tolerance)
    return Repeat(drawing, count, tile if guide is None else Tile(drawing), symmetry)


def _checked(motif: Drawing | Lines) -> Drawing:
    if not isinstance(motif, Drawing | Lines):
        raise GeometryError(f"A motif is a Drawing or a Shape, not {type(motif).__name__}: make one of those")
    drawing = motif if isinstance(motif, Drawing) else motif.to_drawing()
    if not len(drawing) and not len(drawing.points):
        raise GeometryError("The motif is empty: draw some curves for it")
    return chained(as_shown(drawing) if drawing.has_fills else drawing)


def _built_in(given: RepeatParameters, height: float) -> Drawing:
    """The outline or the path that the parameters name. Paths run clockwise, so that motifs stand on them outside."""
    width = given.columns * given.cell
    if given.shape == "ellipse":
        return Drawing.from_arrays(arcs=[(width / 2, height / 2, width / 2, height / 2, 0, np.pi / 2, -2 * np.pi)])
    return polyline([0, width] if given.shape == "plain" else [0, 1j * height, width + 1j * height, width, 0])


def _frieze(
    given: RepeatParameters, tile: Tile, symmetry: Symmetry, path: Drawing | None, tolerance: Tolerance
) -> Repeat:
    placings: Complexes = maps.composed(maps.MIRROR, tile.placings) if given.flipped else tile.placings
    cell = joined_up(copied(tile.drawing, placings), tolerance)
    path = mended(chained(_built_in(given, given.rows * given.cell) if path is None else path), by_label=False)
    paths, _ = paths_of(path, path.joined(), tolerance.gap / 100)
    if not len(paths):
        raise GeometryError("The path has no length: draw a curve for the frieze to follow")
    check_copies(cell, paths.lengths.sum() / given.cell + len(paths))
    rows = [
        rigid_row(cell, given.cell, one) if given.placing == "rigid" else bent_row(cell, given.cell, one, tolerance.gap)
        for one in (paths[k : k + 1] for k in range(len(paths)))
    ]
    pitches = float(min(row.pitches[0] for row in rows)), float(max(row.pitches[1] for row in rows))
    drawing = joined_up(Drawing.combined([row.drawing for row in rows]), tolerance)
    count = sum(row.cells for row in rows) * placings.shape[1]
    return Repeat(drawing, count, replace(tile, placings=placings), symmetry, pitches)
