"""Making a shape by pointing at a drawing: at the pieces between its corners and crossings, or into its faces."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Bools, Floats, Ints, to_points
from ..base.grouping import components
from ..planar.drawing import Drawing
from ..planar.lines import nearest_on
from ..planar.paths import join
from ..planar.regions.arrangement import Arrangement
from ..planar.regions.faces import arranged
from ..planar.regions.loops import Loops
from ..planar.regions.sources import exact_drawing
from ..planar.tolerance import Tolerance

# A joint that turns by less than this many radians is no corner, so that a polyline's curve is one piece.
_CORNER = 0.3
# Half the turn, in radians, of the arc that one chord may stand for.
_HALF_TURN_PER_CHORD = 0.05


@dataclass(frozen=True, eq=False)
class Picker:
    """A drawing under a tolerance. A choice is a flag for each of its edges."""

    drawing: Drawing
    tolerance: float

    def nothing(self) -> Bools:
        return np.zeros(len(self._arrangement.edges), bool)

    def at(self, point: complex, reach: float) -> Bools:
        """The piece that passes within reach of a point; or else the lines round the face that it lies in."""
        arrangement, (tips, owners) = self._arrangement, self._chords
        distances = np.abs(nearest_on(tips, point) - point)
        if distances.min(initial=np.inf) <= reach:
            return self._pieces == self._pieces[owners[np.argmin(distances)]]
        (face,) = arrangement.faces_at(np.array([point]))
        return ((arrangement.face_of.reshape(-1, 2) == face).sum(axis=1) == 1) & (face > 0)

    def toggled(self, choice: Bools, point: complex, reach: float) -> Bools:
        """The choice with what a click points at: added, or taken out if all of it is in already."""
        clicked = self.at(point, reach)
        return choice & ~clicked if choice[clicked].all() else choice | clicked

    def lines(self, choice: Bools) -> Floats:
        """Chords, (n, 2, 2), that show a choice."""
        tips, owners = self._chords
        return to_points(tips[:, choice[owners]].T)

    def has_loose_ends(self, choice: Bools) -> bool:
        return bool((np.bincount(self._arrangement.noded.vertices[:, choice].ravel()) == 1).any())

    def drawing_of(self, choice: Bools) -> Drawing:
        """The chosen stretches as paths of the drawing's own kinds of curve, under its labels."""
        edges = self._arrangement.edges[choice]
        labels = self.drawing.element_labels[edges.sources]
        paths = join(edges.starts, edges.ends, edges.tangents[0], edges.tangents[1], labels, 0.0)
        runs = Loops(edges[paths.elements].flipped(paths.flipped), paths.offsets)
        return exact_drawing(runs, self.drawing, labels[paths.elements[paths.offsets[:-1]]])

    @cached_property
    def _arrangement(self) -> Arrangement:
        return arranged(self.drawing, Tolerance.within(self.tolerance, np.array(self.drawing.bounds())))

    @cached_property
    def _chords(self) -> tuple[np.ndarray, Ints]:
        edges = self._arrangement.edges
        parts, owners = edges.divided(np.ceil(np.abs(edges.half_turns) / _HALF_TURN_PER_CHORD).astype(np.int64).clip(1))
        return np.array([parts.starts, parts.ends]), owners

    @cached_property
    def _pieces(self) -> Ints:
        """Equal numbers for the edges that run on from each other with no corner or junction between."""
        edges, vertices = self._arrangement.edges, self._arrangement.noded.vertices.ravel()
        order, inward = np.argsort(vertices, kind="stable"), np.append(edges.tangents[0], -edges.tangents[1])
        pairs = np.flatnonzero((np.diff(vertices[order]) == 0) & (np.bincount(vertices)[vertices[order[1:]]] == 2))
        one, other = order[pairs], order[pairs + 1]
        smooth = (inward[one] * inward[other].conj()).real < -np.cos(_CORNER)
        return components(len(edges), one[smooth] % len(edges), other[smooth] % len(edges))
