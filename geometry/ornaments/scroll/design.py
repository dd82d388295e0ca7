"""A whole scroll: its strokes, their widths, its leaves, and the drawings made of them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...base.arrays import Complexes, Floats, Ints, positive, ragged, to_points
from ...base.errors import GeometryError
from ...base.limits import MAX_SAMPLES, check_limit
from ...curves import maps
from ...curves.curve import NurbsCurve
from ...parameters.scroll import ScrollParameters
from ...planar.copies import copied, with_fills
from ...planar.drawing import Drawing
from ...planar.regions.region import Region
from ..repeat.tiles import Tile
from .blades import blade
from .circles import Circles
from .endless import endless_strokes, pitch_of
from .layout import Layout, solve
from .leaves import Discs, Leaves, touching
from .outlines import outlines
from .room import Enclosure
from .strokes import Strokes
from .taper import Taper
from .tracing import trace, volute_turns

_AXES = {"none": (), "x": (1j,), "y": (1,), "xy": (1j, 1)}


def scroll(circles: Any, parents: Any = None, **parameters: Any) -> "Scroll":
    """The scroll through `Circles`, or through rows (x, y, r) with their parents' indices (by default a chain).

    The keywords are those of `ScrollParameters`.
    """
    if not isinstance(circles, Circles):
        circles = Circles.from_arrays(circles, np.arange(len(circles)) - 1 if parents is None else parents)
    return Scroll.through(circles, ScrollParameters(**parameters))


@dataclass(frozen=True, eq=False)
class Scroll:
    """Solved circles and how they are drawn. Fitted leaves stay inside the `region`, if there is one."""

    layout: Layout
    parameters: ScrollParameters
    region: Enclosure | None = None

    @classmethod
    def through(cls, circles: Circles, parameters: ScrollParameters, region: Enclosure | None = None) -> "Scroll":
        """Solve the circles, or raise a `CircleError`."""
        return cls(solve(circles, parameters.loops), parameters, region)

    @cached_property
    def strokes(self) -> Strokes:
        """The centre lines, with their mirror images."""
        if self.parameters.endless and "x" in self.parameters.symmetry:
            raise GeometryError("An endless scroll cannot be reflected left and right: use the symmetry Y, or none")
        strokes = (endless_strokes if self.parameters.endless else trace)(self.layout, self.parameters)
        for axis in _AXES[self.parameters.symmetry]:
            strokes = strokes.with_reflection(axis)
        return strokes

    @property
    def copies(self) -> int:
        """How often the symmetry draws each stroke."""
        return 2 ** len(_AXES[self.parameters.symmetry])

    @property
    def pitch(self) -> float:
        """How far along x an endless scroll repeats; 0 for any other."""
        return abs(pitch_of(self.layout)) if self.parameters.endless else 0.0

    @cached_property
    def scale(self) -> float:
        """The radius of a typical large circle, to which widths and leaves are suited."""
        radii = self.layout.circles.radii
        return float(np.sum(radii**2) / np.sum(radii)) if len(radii) else 1.0

    @property
    def width(self) -> float:
        """The width of a stem at its thickest."""
        return self.parameters.width or 0.16 * self.scale

    @cached_property
    def taper(self) -> Taper:
        """The widths along the strokes."""
        chosen = self.parameters
        return Taper.along(self.strokes, self.width, chosen.taper, chosen.taper_length, chosen.endless)

    @cached_property
    def eyes(self) -> tuple[Complexes, Floats]:
        """The centres and radii of the balls that end the volutes, each flush with its stroke's outer edge."""
        which, end = np.nonzero(self.strokes.curled & (self.parameters.eye > 0))
        distances = end * self.strokes.lengths[which]
        points, tangents, curvatures = self.strokes.at(which, distances)
        inward = self.parameters.eye / curvatures
        return points + 1j * tangents * inward, np.abs(inward) + self.taper.at(which, distances) / 2

    @cached_property
    def leaves(self) -> Leaves:
        """Where leaves, or other objects, stand along the strokes. Objects are fitted as if they were laurel."""
        chosen = self.parameters
        size = chosen.leaf_size or 1.25 * self.scale
        spacing = chosen.leaf_spacing or 0.4 * size
        if chosen.endless:
            # Leaves change sides, so the stem must have an even number.
            spacing = self.strokes.lengths[0] / (2 * max(np.rint(self.strokes.lengths[0] / spacing / 2), 1))
        leaves = Leaves.along(self.strokes, spacing, chosen.leaf_angle)
        thinness = 1 - self.taper.at(leaves.strokes, leaves.distances) / self.width
        leaves = leaves.scaled(size * (1 - chosen.leaf_taper * thinness))
        if not chosen.leaf_fit:
            return leaves
        # Leaning with the bend, a leaf follows a stroke that curves away from it, and clears one that curves back.
        bends = self.strokes.at(leaves.strokes, leaves.distances)[2] * np.abs(leaves.axes) * leaves.sides
        leaves = leaves.scaled(np.exp(1j * np.clip(0.3 * bends, -0.35, 0.35)))
        if chosen.bare_volutes:
            leaves = self._outside_volutes(leaves)
        form = blade("laurel" if chosen.leaves == "none" else chosen.leaves)
        obstacles = self._obstacles(size / 16)
        if not chosen.endless:
            return leaves.fitted(form, obstacles, self.copies)
        return leaves.fitted_endlessly(form, obstacles, self.copies, self.strokes.lengths[0], self._stem_step)

    @property
    def _stem_step(self) -> complex:
        ends = self.strokes.at(np.zeros(2, np.int64), np.array([0, self.strokes.lengths[0]]))[0]
        return complex(ends[1] - ends[0])

    def tile(self, tolerance: float | None = None) -> Tile:
        """The silhouette as a filled shape, to be repeated or laid on a vase."""
        return Tile(with_fills(self.outlines(tolerance or self.width / 100)), pitch=self.pitch)

    def strip(self, tolerance: float | None = None) -> Drawing:
        """An endless scroll's silhouette between two upright cuts, one pitch apart. Set side by side, they match."""
        start = self.strokes.at(np.zeros(1, np.int64), np.zeros(1))[0][0].real + min(self._stem_step.real, 0)
        silhouette = with_fills(self.outlines(tolerance))
        row = Region.from_drawing(copied(silhouette, maps.of(1, 0, self.pitch * np.arange(-1, 2))))
        (_, low), (_, high) = row.bounds()
        return (row & Region.box(start, start + self.pitch, low - self.width, high + self.width)).to_drawing()

    def curves(self) -> list[NurbsCurve]:
        """Each stroke's centre line, as one exact curve."""
        return self.strokes.curves()

    def drawing(self) -> Drawing:
        """The exact centre lines, with the outlines of any leaves and eyes."""
        return Drawing.combined([self.strokes.drawing(), *self._trimmings()])

    def outlines(self, tolerance: float | None = None, weld: bool = True) -> Drawing:
        """Closed outlines of the tapered strokes, leaves and eyes, by default to 1/400 of the width.

        Welded, they are the edge of the whole silhouette and of its holes, in arcs. Otherwise each part keeps its own.
        """
        tolerance = self.width / 400 if tolerance is None else positive(tolerance, "The tolerance")
        # Welding takes what is thinner than the tolerance for a sliver.
        tolerance = min(tolerance, self.taper.widths.min(initial=self.width) / 20) / (1 + weld)
        parts = Drawing.combined([outlines(self.strokes, self.taper, tolerance), *self._trimmings()])
        return Region.from_drawing(parts, "positive", tolerance).to_drawing() if weld else parts

    def comb(self) -> tuple[Ints, Complexes, Complexes]:
        """A curvature comb: the stroke, foot and tip of each tooth. Teeth are as long as the curvature is great."""
        strokes = self.strokes
        counts = np.clip(np.ceil(10 * strokes.piece_lengths / self.scale), 12, 40).astype(np.int64)
        pieces, place = ragged(counts)
        feet, tangents, curvatures = strokes.on_pieces(pieces, (strokes.piece_lengths / counts)[pieces] * place)
        typical = np.quantile(np.abs(curvatures), 0.85) if len(pieces) else 1
        return strokes.owners[pieces], feet, feet - 0.6j * tangents * curvatures * self.scale / typical

    def _trimmings(self) -> list[Drawing]:
        centres, radii = self.eyes
        eyes = np.column_stack([to_points(centres), radii, radii, np.outer(radii * 0 + 1, [0, 0, 2 * np.pi])])
        parts = [Drawing.from_arrays(arcs=eyes)] if len(eyes) else []
        if self.parameters.leaves != "none" and len(self.leaves):
            parts.append(self.leaves.drawing(blade(self.parameters.leaves)))
        return parts

    def _outside_volutes(self, leaves: Leaves) -> Leaves:
        circles = self.layout.circles
        wound = volute_turns(self.layout, self.parameters) >= 1
        centres = circles.centres[wound]
        for axis in _AXES[self.parameters.symmetry]:
            centres = np.append(centres, axis**2 * centres.conj())
        if self.pitch:
            centres = np.concatenate([centres, centres - self.pitch, centres + self.pitch])
        middles = leaves.points + 0.3 * leaves.axes
        inside = touching(middles, np.zeros(len(leaves)), centres, np.resize(circles.radii[wound], len(centres)))[0]
        return leaves[~np.isin(np.arange(len(leaves)), inside)]

    def _obstacles(self, step: float) -> Discs:
        """Discs along the strokes and the region's edge, and the eyes."""
        which, distances = _steps(self.strokes.lengths, step)
        discs = Discs(self.strokes.at(which, distances)[0], self.taper.at(which, distances) / 2, which, distances)
        if self.region is not None:
            edge = self.region.edge_points(step)
            discs = discs.with_more(edge, np.full(len(edge), step / 2))
        return discs.with_more(*self.eyes)


def _steps(lengths: Floats, step: float) -> tuple[Ints, Floats]:
    counts = np.ceil(lengths / step)
    check_limit(counts.sum(), MAX_SAMPLES // 4, "places to test", "use larger leaves, or do not fit them")
    which, place = ragged(counts.astype(np.int64) + 1)
    return which, lengths[which] * place / counts[which]
