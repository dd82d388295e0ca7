"""A whole scroll: its strokes, their widths, its leaves, and the drawings made of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...base.arrays import Complexes, Floats, Ints, positive, ragged, to_points
from ...base.errors import GeometryError
from ...base.limits import MAX_CIRCLES, check_limit
from ...curves import maps
from ...curves.curve import NurbsCurve
from ...parameters.scroll import ScrollParameters
from ...planar.copies import copied, with_fills
from ...planar.drawing import Drawing
from ...planar.regions.region import Region
from ..repeat.tiles import Tile
from .circles import Circles
from .enclosure import Enclosure
from .endless import endless_strokes, pitch_of
from .foliage.blades import blade
from .foliage.dressing import Dressing
from .foliage.leaves import Leaves
from .iron.fittings import Fittings
from .layout import Layout
from .outlines import outlines
from .settling import settle
from .strokes import Strokes
from .symmetry import Symmetry
from .taper import Taper, width_of
from .tracing import Trace, trace, volute_turns
from .unfolding import Front


def scroll(circles: Any, parents: Any = None, *, outline: Drawing | None = None, **parameters: Any) -> "Scroll":
    """The scroll through `Circles`, or through rows (x, y, r) with their parents' indices (by default a chain).

    The `outline` is what circles are held against, and what a frame lies inside. The other keywords are those of
    `ScrollParameters`.
    """
    if not isinstance(circles, Circles):
        circles = Circles.from_arrays(circles, np.arange(len(circles)) - 1 if parents is None else parents)
    return Scroll.through(
        circles, ScrollParameters(**parameters), None if outline is None else Enclosure.inside(outline)
    )


@dataclass(frozen=True, eq=False)
class Scroll:
    """Solved circles and how they are drawn. The frame and fitted leaves lie inside the `region`, if there is one."""

    layout: Layout
    parameters: ScrollParameters
    region: Enclosure | None = None

    @classmethod
    def through(cls, circles: Circles, parameters: ScrollParameters, region: Enclosure | None = None) -> "Scroll":
        """Solve the circles, or raise a `CircleError`."""
        return cls(settle(circles, parameters, region), parameters, region)

    @cached_property
    def symmetry(self) -> Symmetry:
        """The maps under which the strokes are drawn."""
        return Symmetry.named(self.parameters.symmetry, int(self.parameters.sectors))

    @cached_property
    def traced(self) -> Trace:
        """The full-grown strokes before the symmetry, and where the circles are on them."""
        return trace(self.layout, self.parameters)

    @cached_property
    def mature(self) -> "Scroll":
        """The same scroll, full-grown."""
        return replace(self, parameters=replace(self.parameters, growth=1)) if self._is_partly_grown else self

    @cached_property
    def front(self) -> Front:
        """How far it has grown."""
        return Front(self.mature.strokes, self.parameters.growth)

    @cached_property
    def strokes(self) -> Strokes:
        """The centre lines, with their copies."""
        if self._is_partly_grown:
            return self.front.grown_strokes()
        chosen = self.parameters
        if chosen.endless and chosen.symmetry not in ("none", "y"):
            raise GeometryError(
                "An endless scroll cannot be reflected left and right, or turned: use the symmetry Y, or none"
            )
        check_limit(self.copies * len(self.layout.circles), 4 * MAX_CIRCLES, "circles", "use fewer sectors")
        return (endless_strokes(self.layout, chosen) if chosen.endless else self.traced.strokes).under(self.symmetry)

    @property
    def copies(self) -> int:
        """How often the symmetry draws each stroke."""
        return len(self.symmetry)

    @property
    def pitch(self) -> float:
        """How far along x an endless scroll repeats; 0 for any other."""
        return abs(pitch_of(self.layout)) if self.parameters.endless else 0.0

    @cached_property
    def scale(self) -> float:
        """The radius of a typical large circle, to which widths and leaves are suited."""
        return self.layout.circles.scale

    @property
    def width(self) -> float:
        """The width of a stem at its thickest."""
        return width_of(self.layout.circles, self.parameters)

    @property
    def leaf_size(self) -> float:
        """The length of a leaf where its stroke has the full width."""
        return self.parameters.leaf_size or 1.25 * self.scale

    @cached_property
    def taper(self) -> Taper:
        """The widths along the strokes."""
        if self._is_partly_grown:
            return self.front.grown_taper(self.mature.taper)
        chosen = self.parameters
        return Taper.along(self.strokes, self.width, chosen.taper, chosen.taper_length, chosen.endless)

    @property
    def eyes(self) -> tuple[Complexes, Floats]:
        """The centres and radii of the balls that end the volutes, each flush with its stroke's outer edge."""
        which, distances, inward, ripeness = self._eyes
        points, tangents, _ = self.strokes.at(which, distances)
        inward = inward * ripeness
        return points + 1j * tangents * inward, np.abs(inward) + self.taper.at(which, distances) / 2

    @property
    def eye_places(self) -> tuple[Ints, Floats]:
        """The strokes of the eyes, and the distances along them."""
        return self._eyes[:2]

    @cached_property
    def leaves(self) -> Leaves:
        """Where leaves, or other objects, stand along the strokes. Objects are fitted as if they were laurel."""
        if self._is_partly_grown:
            return self.front.grown_leaves(self.mature.leaves)
        circles, wound = self.layout.circles, volute_turns(self.layout, self.parameters) >= 1
        centres = self.symmetry.images(circles.centres[wound]).ravel()
        if self.pitch:
            centres = np.concatenate([centres, centres - self.pitch, centres + self.pitch])
        volutes = centres, np.resize(circles.radii[wound], len(centres))
        dressing = Dressing(self.strokes, self.taper, self.parameters, self.copies, self.eyes, volutes, self.region)
        return dressing.leaves(self.leaf_size, self.width)

    @cached_property
    def frame(self) -> Region:
        """The frame that is welded in; it is empty if there is none."""
        if not self.parameters.frame:
            return Region()
        if self.region is None:
            raise GeometryError("A frame lies inside an outline, and this scroll has none: give it one, or no frame")
        if not (opening := self.region.exact.offset(-self.parameters.frame)):
            raise GeometryError("The frame fills the whole outline: make it narrower")
        return self.region.exact - opening

    @cached_property
    def fittings(self) -> Fittings:
        """The welds or collars at the contacts."""
        if not self._is_partly_grown:
            every = Fittings.at(self.layout.contacts, self.traced, self.taper, self.symmetry, self.parameters)
            return every.within(self.region) if self.region and every.framed.any() else every
        every, front = self.mature.fittings, self.front
        passed = front.begun[every.strokes] & (every.distances <= front.reached[every.strokes])
        return replace(every, strokes=front.numbers[every.strokes])[passed]

    def tile(self, tolerance: float | None = None) -> Tile:
        """The silhouette as a filled shape, to be repeated or laid on a vase."""
        return Tile(with_fills(self.outlines(tolerance or self.width / 100)), pitch=self.pitch)

    def strip(self, tolerance: float | None = None) -> Drawing:
        """An endless scroll's silhouette between two upright cuts, one pitch apart. Set side by side, they match."""
        stem = self.mature.strokes
        start = stem.at(np.zeros(1, np.int64), np.zeros(1))[0][0].real + min(stem.stem_step.real, 0)
        silhouette = with_fills(self.outlines(tolerance))
        row = Region.from_drawing(copied(silhouette, maps.of(1, 0, self.pitch * np.arange(-1, 2))))
        (_, low), (_, high) = row.bounds()
        return (row & Region.box(start, start + self.pitch, low - self.width, high + self.width)).to_drawing()

    def curves(self) -> list[NurbsCurve]:
        """Each stroke's centre line, as one exact curve."""
        return self.strokes.curves()

    def drawing(self) -> Drawing:
        """The exact centre lines, with the outlines of any leaves, eyes, collars and frame."""
        return Drawing.combined([self.strokes.drawing(), *self._trimmings(welds=False)])

    def outlines(self, tolerance: float | None = None, weld: bool = True) -> Drawing:
        """Closed outlines of the tapered strokes and all their trimmings, by default to 1/400 of the width.

        Welded, they are the edge of the whole silhouette and of its holes, in arcs. Otherwise each part keeps its own.
        """
        tolerance = self.width / 400 if tolerance is None else positive(tolerance, "The tolerance")
        # Welding takes what is thinner than the tolerance for a sliver.
        tolerance = min(tolerance, self.taper.widths.min(initial=self.width) / 20) / (1 + weld)
        parts = Drawing.combined([outlines(self.strokes, self.taper, tolerance), *self._trimmings(welds=True)])
        return Region.from_drawing(parts, "positive", tolerance).to_drawing() if weld else parts

    def comb(self) -> tuple[Ints, Complexes, Complexes]:
        """A curvature comb: the stroke, foot and tip of each tooth. Lengths are proportional to curvature."""
        strokes = self.strokes
        counts = np.clip(np.ceil(10 * strokes.piece_lengths / self.scale), 12, 40).astype(np.int64)
        pieces, place = ragged(counts)
        feet, tangents, curvatures = strokes.on_pieces(pieces, (strokes.piece_lengths / counts)[pieces] * place)
        typical = np.quantile(np.abs(curvatures), 0.85) if len(pieces) else 1
        return strokes.owners[pieces], feet, feet - 0.6j * tangents * curvatures * self.scale / typical

    def overhang(self, clear_of_anchors: bool = False) -> tuple[float, complex]:
        """How far the bars stand out of the outline at most, and about where. It is negative if they all lie inside.

        With `clear_of_anchors`, the first width of each bar that starts at an anchor does not count.
        """
        if self.region is None or not len(self.strokes):
            return -np.inf, 0j
        which, distances = self.strokes.samples(self.scale / 12, "use circles that are more alike")
        points = self.strokes.at(which, distances)[0]
        out = self.taper.at(which, distances) / 2 - self.region.nearest(points)[0]
        if clear_of_anchors:
            traced, anchors = self.traced, self.layout.circles.anchors
            sprung = np.isin(which % len(traced.strokes), traced.run_strokes[anchors[traced.run_circles]])
            out[sprung & (distances < self.width)] = -np.inf
        return float(out.max()), complex(points[out.argmax()])

    @property
    def _is_partly_grown(self) -> bool:
        return self.parameters.growth < 1

    @cached_property
    def _eyes(self) -> tuple[Ints, Floats, Floats, Floats]:
        """Each eye's stroke, distance along it, centre's offset to the left at full size, and share of full size."""
        if not self._is_partly_grown:
            which, end = np.nonzero(self.strokes.curled & (self.parameters.eye > 0))
            distances = end * self.strokes.lengths[which]
            return which, distances, self.parameters.eye / self.strokes.at(which, distances)[2], np.ones(len(which))
        # An eye swells on the tip over the last stretch of its volute.
        (which, distances, inward, _), front = self.mature._eyes, self.front
        spans = 6 * np.abs(inward) / self.parameters.eye
        ripeness = front.ripeness(which, np.maximum(distances - spans, 0), spans)
        columns = front.numbers[which], np.minimum(distances, front.reached[which]), inward, ripeness
        which, distances, inward, ripeness = (column[ripeness > 0.01] for column in columns)
        return which, distances, inward, ripeness

    def _trimmings(self, welds: bool) -> list[Drawing]:
        centres, radii = self.eyes
        eyes = np.column_stack([to_points(centres), radii, radii, np.outer(radii * 0 + 1, [0, 0, 2 * np.pi])])
        parts = [Drawing.from_arrays(arcs=eyes)] if len(eyes) else []
        if self.parameters.leaves != "none" and len(self.leaves):
            parts.append(self.leaves.drawing(blade(self.parameters.leaves)))
        if len(self.layout.contacts) and len(fittings := self.fittings[welds | (self.fittings.wraps > 0)]):
            parts.append(fittings.drawing())
        return parts + ([self.frame.to_drawing()] if self.frame else [])
