"""The bars along a drawing's lines."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...base.arrays import Floats, finite_array
from ...base.errors import GeometryError
from ...base.notes import note
from ...planar.chaining import chained, merged_arcs
from ...planar.drawing import Drawing
from ...planar.recognition.drawings import with_true_arcs
from ...planar.regions.arrangement import Arrangement
from ...planar.regions.edges import Edges
from ...planar.regions.loops import Loops
from ...planar.regions.offsets import raw_sides, raw_stroke
from ...planar.regions.tracing import paths_of

# Lines that miss each other by this many tolerances are taken to meet.
_NEAR_MISS = 4
# Bars within this share of the tolerance count as touching; else rounding would leave tiny edges between them.
_ROUNDING = 0.02


def with_whole_arcs(drawing: Drawing, tolerance: float) -> Drawing:
    """Restore the circular arcs that were saved as cubics, or as pieces that rounding has set a little apart."""
    return merged_arcs(chained(with_true_arcs(drawing, tolerance)), 1e-5)


@dataclass(frozen=True, eq=False)
class Bars:
    """Centre lines, with `widths` indexed by their edges' `sources`. `labels` names the layers or colours in use."""

    lines: Loops
    widths: Floats
    tolerance: float
    labels: list[str]

    @classmethod
    def along(cls, drawing: Drawing, width: float, by_label: Mapping[str, float], tolerance: float) -> "Bars":
        """`by_label` gives other widths for layers and colours. Lines whose width is 0 are left out."""
        by_label = {name: float(finite_array(value, f"The width of “{name}”", ())) for name, value in by_label.items()}
        if min(by_label.values(), default=0) < 0:
            raise GeometryError("A label's width cannot be negative: use 0 to leave its lines out")
        known = dict.fromkeys(name for label in drawing.labels for name in (label.layer, label.color) if name)
        for name in (name for name in by_label if name not in known):
            note(f"No line has the label “{name}”; there are: {', '.join(known) or 'none'}")
        of_labels = [by_label.get(label.layer, by_label.get(label.color, width)) for label in drawing.labels]
        widths = np.array(of_labels)[drawing.element_labels]
        used = [drawing.labels[k] for k in np.unique(drawing.element_labels)]
        names = list(filter(None, dict.fromkeys(label.layer or label.color for label in used)))
        runs, _ = paths_of(drawing, drawing.joined(), tolerance)
        kept = widths[runs.edges.sources] > 0
        if not kept.any():
            raise GeometryError("There are no lines to follow: give some curves, and a width above 0")
        edges = replace(runs.edges, slack=np.maximum(runs.edges.slack, _ROUNDING * tolerance))
        breaks = np.cumsum(~kept)[kept] + runs.owners[kept]
        return cls(Loops.by_owner(edges[kept], breaks), widths, tolerance, names)

    @cached_property
    def arrangement(self) -> Arrangement:
        """The lines, split where they meet. Where several coincide, the widest counts."""
        edges = self.lines.edges[np.argsort(-self.widths[self.lines.edges.sources], kind="stable")]
        return Arrangement.of(replace(edges, slack=np.maximum(edges.slack, _NEAR_MISS * self.tolerance)))

    def boundaries(self, join: str) -> Edges:
        """Loops whose winding number is positive on the bars."""
        if join == "round":
            return raw_stroke(self.lines, self.widths[self.lines.edges.sources] / 2)
        # Where several lines meet, only the faces between them say which corners are outer ones.
        walks, turns_back = self.arrangement.walks()
        slack = np.zeros(len(self.widths))
        slack[self.lines.edges.sources] = self.lines.edges.slack
        walks = replace(walks, edges=replace(walks.edges, slack=slack[walks.edges.sources]))
        return raw_sides(walks, self.widths[walks.edges.sources] / 2, turns_back, join, "square")
