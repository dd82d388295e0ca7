"""Fretwork from lines and parameters: the plate, its openings, and what a maker should know about it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...base.arrays import Complexes, Ints
from ...base.errors import GeometryError
from ...parameters.fretwork import FretworkParameters
from ...planar.drawing import Drawing
from ...planar.recognition.drawings import with_true_arcs
from ...planar.regions.edges import Edges
from ...planar.regions.faces import Lines
from ...planar.regions.region import Region
from .bars import Bars
from .outlines import built_in_outline, inside_of
from .panes import shape_numbers
from .repairs import bridges, thin_webs, with_bars


def fretwork(
    lines: Drawing | Lines,
    parameters: FretworkParameters = FretworkParameters(),
    outline: Drawing | None = None,
    widths: Mapping[str, float] | None = None,
) -> "Fretwork":
    """Bars along a drawing's or a shape's lines, clipped to an `outline` if one is given or named by the parameters.

    `widths` gives the lines of some layers or colours another width; 0 leaves them out.
    """
    if not isinstance(lines, Drawing | Lines):
        raise GeometryError(f"Fretwork follows a Drawing or a Shape, not {type(lines).__name__}: make one of those")
    drawing, given = lines if isinstance(lines, Drawing) else lines.to_drawing(), parameters
    if max([given.width, *(widths or {}).values()]) <= given.kerf and given.form == "panes":
        raise GeometryError("The kerf is wider than the bars, so the panes' cuts would cross: use a smaller kerf")
    tolerance = min(given.tolerance * given.width, 1e-4 * drawing.size() or np.inf)
    bars = Bars.along(drawing, given.width, widths or {}, tolerance)
    if outline is None and given.shape != "none":
        outline = built_in_outline(given, complex(*np.mean(drawing.bounds(), axis=0)))
    inside = None if outline is None else inside_of(with_true_arcs(outline, tolerance), tolerance)
    solid = Region.from_drawing(drawing, tolerance=tolerance) if given.fill else Region()
    plate = _clipped(Edges.joined([bars.boundaries(given.join), solid.loops.edges]), inside, given)
    plate = _repaired(_tidied(plate, given), inside, given)
    made = Fretwork(given, bars, inside, plate)
    made.refuse_if_closed()
    return made


@dataclass(frozen=True, eq=False)
class Fretwork:
    """The `plate` is the finished piece, at its true size. `outline` is what it was clipped to, if anything."""

    parameters: FretworkParameters
    bars: Bars
    outline: Region | None
    plate: Region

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
    def pane_shapes(self) -> Ints:
        """For each part of the panes, a number that congruent ones share."""
        return shape_numbers(self.panes, 4 * self.tolerance)

    @property
    def loose_pieces(self) -> Region:
        """All the parts of the plate but the largest."""
        return self.plate.keeping(self.plate.part_of > 0)

    @cached_property
    def thin_places(self) -> Complexes:
        """A point in each web that is narrower than the least."""
        middles, webs = thin_webs(self.plate, self.parameters.least_web)
        return middles.middles[np.unique(webs, return_index=True)[1]]

    @property
    def open_share(self) -> float:
        """How much of the area within the outline, or else within the plate's edge, is open."""
        whole = self.outline.area() if self.outline else self.plate.area() + self.openings.area()
        return 1 - self.plate.area() / whole

    def warnings(self) -> list[str]:
        """What would fall out or break, and what to do about it."""
        loose, thin = self.plate.part_count - 1, len(self.thin_places)
        found = [f"{loose:,} loose piece{'s' * (loose > 1)} would fall out: bridge or drop loose pieces"] * (loose > 0)
        found += [f"{thin:,} web{'s are' if thin > 1 else ' is'} too thin: bridge or drop thin webs"] * (thin > 0)
        return [] if self.parameters.form == "panes" else found

    def refuse_if_closed(self) -> None:
        """Refuse a plate that has lost every opening that its lines, or its frame, enclose."""
        given = self.parameters
        if not self.plate:
            raise GeometryError("No line lies inside the outline: move the outline over the lines")
        if self.plate.is_hole.any():
            return
        if self.outline:
            closed = given.frame > 0 or self.open_share < 1e-6
        else:
            closed = not given.fill and self.bars.arrangement.face_count > 1
        if closed:
            limits = ["width"] + ["frame"] * bool(self.outline and given.frame) + ["bit radius"] * bool(given.radius)
            limits += ["smallest opening"] * bool(given.smallest)
            raise GeometryError(f"The bars close every opening: use a smaller {' or '.join(limits)}, or larger lines")
        if given.form == "panes":
            raise GeometryError("The lines enclose nothing, so there are no panes: add an outline with a frame")


def _clipped(bars: Edges, outline: Region | None, given: FretworkParameters) -> Region:
    if outline is None:
        return Region.from_edges([bars])
    operands = bars, outline.loops.edges, outline.offset(-given.frame, given.join).loops.edges
    plate = Region.from_edges(operands, lambda bar, outer, inner: (outer > 0) & ((bar > 0) | (inner == 0)))
    (low, high), (first, last) = outline.bounds(), bars.bounds()
    return Region() if (first > high).any() or (last < low).any() else plate


def _tidied(plate: Region, given: FretworkParameters) -> Region:
    """With inner corners that the bit can reach, and without the openings that are too small."""
    if given.radius:
        plate = plate.offset(given.radius).offset(-given.radius)
    small = plate.is_hole & (-plate.loops.areas < given.smallest)
    if not small.any():
        return plate
    return plate.keeping(~small) if plate.part_count == 1 else Region.from_edges([plate.loops[~small].edges])


def _repaired(plate: Region, outline: Region | None, given: FretworkParameters) -> Region:
    def within(mended: Region) -> Region:
        return _tidied(mended & outline if outline else mended, given)

    # One repair can make another thin place beside it.
    for _ in range(3 if given.webs != "keep" else 0):
        if not len(middles := thin_webs(plate, given.least_web)[0]):
            break
        plate = with_bars(plate, middles, 1.01 * given.least_web, cut=given.webs == "drop")
        plate = plate if given.webs == "drop" else within(plate)
    if plate.part_count > 1 and given.loose == "bridge":
        width = max(given.width, given.least_web)
        plate = within(with_bars(plate, bridges(plate, width), width))
    return plate.keeping(plate.part_of == 0) if given.loose == "drop" else plate
