"""Fretwork from lines and parameters: the plate, its openings, and what a maker should know about it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...base.arrays import Bools, Complexes, Floats, Ints
from ...base.errors import GeometryError
from ...parameters.fretwork import FretworkParameters
from ...planar.drawing import Drawing, Label
from ...planar.regions.edges import Edges
from ...planar.regions.faces import Lines
from ...planar.regions.region import Region
from ...planar.regions.repairs import bridges, thin_webs, with_bars
from ...planar.shown import as_shown, filled_outlines
from .bars import Bars, with_whole_arcs
from .coverage import leaves_no_opening
from .outlines import NO_LINE_INSIDE, built_in_outline, inside_of
from .panes import PANE_LABELS, pane_colors

# One repair of a thin web can make another beside it, so repairs are repeated up to this many times.
_REPAIR_PASSES = 3


def fretwork(
    lines: Drawing | Lines,
    parameters: FretworkParameters | None = None,
    outline: Drawing | None = None,
    widths: Mapping[str, float] | None = None,
) -> "Fretwork":
    """Bars along a drawing's or a shape's lines, clipped to an `outline` if one is given or named by the parameters.

    `widths` gives the lines of some layers or colours another width; 0 leaves them out.
    """
    if not isinstance(lines, Drawing | Lines):
        raise GeometryError(f"Fretwork follows a Drawing or a Shape, not {type(lines).__name__}: make one of those")
    drawing, given = lines if isinstance(lines, Drawing) else lines.to_drawing(), parameters or FretworkParameters()
    if max([given.width, *(widths or {}).values()]) <= given.kerf and given.form == "panes":
        raise GeometryError("The kerf is wider than the bars, so the panes' cuts would cross: use a smaller kerf")
    tolerance = min(given.tolerance * given.width, 1e-4 * drawing.size() or np.inf)
    painted, drawing = drawing, with_whole_arcs(as_shown(drawing) if drawing.has_fills else drawing, tolerance)
    filled = (
        with_whole_arcs(filled_outlines(painted, False), tolerance) if given.fill and painted.has_fills else drawing
    )
    bars = Bars.along(drawing, given.width, widths or {}, tolerance)
    if outline is None and given.shape != "none":
        outline = built_in_outline(given, complex(*np.mean(drawing.bounds(), axis=0)))
    inside = None if outline is None else inside_of(outline, tolerance)
    reach = bars.widths[bars.lines.edges.sources].min() / 2 + given.radius
    if leaves_no_opening(bars.lines.edges, reach, inside) and (inside or _encloses(bars, given)):
        raise _no_opening_error(given, inside)
    solid = Region.from_drawing(filled, tolerance=tolerance) if given.fill else Region()
    raw = _clipped(Edges.joined([bars.boundaries(given.join), solid.loops.edges]), inside, given)
    tidy = _tidied(raw, given)
    plate, tied, dropped = _in_one_piece(_with_sound_webs(tidy, inside, given), inside, given)
    made = Fretwork(given, bars, inside, plate, Changes(int(raw.is_hole.sum() - tidy.is_hole.sum()), tied, dropped))
    made.refuse_if_closed()
    return made


class Changes(NamedTuple):
    """How many openings were filled for being small, and how many loose pieces were tied on or dropped."""

    filled: int
    tied: int
    dropped: int


@dataclass(frozen=True, eq=False)
class Fretwork:
    """The `plate` is the finished piece, at its true size. `outline` is what it was clipped to, if anything."""

    parameters: FretworkParameters
    bars: Bars
    outline: Region | None
    plate: Region
    changes: Changes

    @property
    def tolerance(self) -> float:
        """How far arcs and facets may stray from the true curves."""
        return self.bars.tolerance

    @cached_property
    def openings(self) -> Region:
        """The holes, less any loose pieces in them."""
        loops, is_hole = self.plate.loops, self.plate.is_hole
        if self.plate.part_count == 1:
            holes = loops[is_hole].reversed()
            return Region(holes, np.arange(len(holes)))
        return Region.from_edges([loops[~is_hole].edges, loops.edges], lambda rim, own: (rim > 0) & (own == 0))

    @cached_property
    def panes(self) -> Region:
        """The openings, less the gap round them."""
        return self.openings.offset(-self.parameters.gap)

    @cached_property
    def cut_region(self) -> Region:
        """What the middle of the beam goes round: the plate or the panes, grown by half of the kerf."""
        given = self.parameters
        return (self.panes if given.form == "panes" else self.plate).offset(given.kerf / 2, given.join)

    def panes_by_color(self) -> list[tuple[Label, Region]]:
        """The panes, in groups that have one of the `PANE_LABELS`. Congruent ones are in the same group."""
        colors = pane_colors(self.panes, self.tolerance)[self.panes.part_of]
        return [(PANE_LABELS[color], self.panes.keeping(colors == color)) for color in np.unique(colors)]

    def size(self) -> Floats:
        """The width and the height."""
        return np.ptp((self.panes if self.parameters.form == "panes" else self.plate).bounds(), axis=0)

    @property
    def opening_count(self) -> int:
        """How many holes the plate has."""
        return int(self.plate.is_hole.sum())

    @property
    def loose_pieces(self) -> Region:
        """All the parts of the plate but the largest."""
        return self.plate.keeping(self.plate.part_of > 0)

    @cached_property
    def thin_places(self) -> Complexes:
        """A point in each web that is narrower than `least_web`."""
        middles, webs = thin_webs(self.plate, self.parameters.least_web)
        return middles.middles[np.unique(webs, return_index=True)[1]]

    @property
    def open_share(self) -> float:
        """How much of the area within the outline, or else within the plate's edge, is open."""
        whole = self.outline.area() if self.outline else self.plate.area() + self.openings.area()
        return 1 - self.plate.area() / whole

    def remarks(self) -> list[str]:
        """What was mended."""
        texts = "Filled {} too small to cut", "Bridged {}", "Dropped {}"
        counts = zip(texts, self.changes, ("opening", "loose piece", "loose piece"), strict=True)
        return [text.format(_counted(count, noun)) for text, count, noun in counts if count > 0]

    def warnings(self) -> list[str]:
        """What would fall out or break, and what to do about it. Panes hold loose pieces in place."""
        if self.parameters.form == "panes":
            return []
        loose, thin = (self.plate.part_count - 1) * (not self.parameters.glazed), len(self.thin_places)
        found = [f"{_counted(loose, 'loose piece')} would fall out: bridge or drop loose pieces"] * (loose > 0)
        found += [f"{_counted(thin, 'thin web')} would break: bridge or drop thin webs"] * (thin > 0)
        if lost := max(self.opening_count - int(self.cut_region.is_hole.sum()), 0):
            found.append(f"{_counted(lost, 'opening')} would be lost in the kerf: raise the smallest opening")
        return found

    def refuse_if_closed(self) -> None:
        """Refuse a plate that has lost every opening that its lines, or its frame, enclose."""
        given = self.parameters
        if not self.plate:
            raise GeometryError("Every bar is a web that is too thin: use a larger width, or a smaller least web")
        if self.plate.is_hole.any():
            return
        if (given.frame > 0 or self.open_share < 1e-6) if self.outline else _encloses(self.bars, given):
            raise _no_opening_error(given, self.outline)
        if given.form == "panes":
            raise GeometryError("The lines enclose nothing, so there are no panes: add an outline with a frame")


def _encloses(bars: Bars, given: FretworkParameters) -> bool:
    return not given.fill and bars.arrangement.face_count > 1


def _no_opening_error(given: FretworkParameters, outline: Region | None) -> GeometryError:
    limits = ["frame"] * bool(outline and given.frame) + ["bit radius"] * bool(given.radius)
    others = " or ".join(limits + ["smallest opening"] * bool(given.smallest))
    return GeometryError(
        "The bars close every opening: use a smaller width, or larger lines" + (others and f"; or lower the {others}")
    )


def _clipped(bars: Edges, outline: Region | None, given: FretworkParameters) -> Region:
    """The bars inside the outline, united with the frame."""
    if outline is None:
        return Region.from_edges([bars])

    def keeps(bar: Ints, outer: Ints, inner: Ints) -> Bools:
        if not ((bar > 0) & (outer > 0)).any():
            raise GeometryError(NO_LINE_INSIDE)
        return (outer > 0) & ((bar > 0) | (inner == 0))

    return Region.from_edges([bars, outline.loops.edges, outline.offset(-given.frame, given.join).loops.edges], keeps)


def _tidied(plate: Region, given: FretworkParameters) -> Region:
    """With inner corners that the bit can reach, and without the openings that are too small."""
    if given.radius:
        plate = plate.offset(given.radius).offset(-given.radius)
    small = plate.is_hole & (-plate.loops.areas < given.smallest)
    if not small.any():
        return plate
    return plate.keeping(~small) if plate.part_count == 1 else Region.from_edges([plate.loops[~small].edges])


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _with_sound_webs(plate: Region, outline: Region | None, given: FretworkParameters) -> Region:
    """The plate with its thin webs widened or cut away, as `webs` asks."""
    for _ in range(_REPAIR_PASSES if given.webs != "keep" else 0):
        if not len(middles := thin_webs(plate, given.least_web)[0]):
            break
        plate = with_bars(plate, middles, 1.01 * given.least_web, cut=given.webs == "drop")
        plate = plate if given.webs == "drop" else _tidied(plate & outline if outline else plate, given)
    return plate


def _in_one_piece(plate: Region, outline: Region | None, given: FretworkParameters) -> tuple[Region, int, int]:
    """The plate, and how many loose pieces were tied on and dropped."""
    loose = plate.part_count - 1
    if loose < 1 or given.loose == "keep":
        return plate, 0, 0
    if given.loose == "drop":
        return plate.keeping(plate.part_of == 0), 0, loose
    width = max(given.width, given.least_web)
    plate = with_bars(plate, bridges(plate, width), width)
    plate = _tidied(plate & outline if outline else plate, given)
    return plate, loose + 1 - plate.part_count, 0
