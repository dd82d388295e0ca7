"""A bed: nested gardener's splines round one set of pins, and the guides that show how they are made."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base.arrays import Floats, to_complex, to_points
from ...base.errors import GeometryError
from ...base.limits import MAX_ELEMENTS, check_limit
from ...curves.arcs import TAU
from ...curves.curve import NurbsCurve
from ...parameters.gardener import GardenerParameters
from ...planar.drawing import Drawing, Label
from .hull import Hull
from .outlines import checked_tolerance
from .spline import GardenerSpline
from .strings import gardener_spline, graves

# Pins may stray from their plane by this share of their spread: no lawn is flat, and no hand places them exactly.
FLATNESS = 0.02


@dataclass(frozen=True, eq=False)
class Bed:
    """`rings` from the innermost outwards. Round an `outline`, they are within `tolerance` of Graves's curves."""

    rings: tuple[GardenerSpline, ...]
    name: str = ""
    pin_names: Sequence[str] | None = None
    outline: Drawing | None = None
    tolerance: float = 0.0

    @classmethod
    def from_pins(
        cls, pins: Any, parameters: GardenerParameters, name: str = "", pin_names: Sequence[str] | None = None
    ) -> "Bed":
        """Round (n, 2) pins."""
        first = gardener_spline(pins, **_string(parameters))
        if pin_names is not None and len(pin_names) != len(first.hull.pins):
            raise GeometryError(f"There are {len(pin_names)} names for {len(first.hull.pins)} pins: give one for each")
        return cls(_nested(first, parameters), name, pin_names)

    @classmethod
    def from_outline(cls, outline: Drawing, parameters: GardenerParameters, name: str = "") -> "Bed":
        """Round the curves and points of a drawing. If it has only straight lines, their ends are plain pins."""
        if len(outline) == len(outline.segments):
            ends = outline.segments.reshape(-1, 2)
            ends = ends[np.sort(np.unique(to_complex(ends), return_index=True)[1])]
            return cls.from_pins(np.concatenate([outline.points, ends]), parameters, name)
        tolerance = checked_tolerance(outline, parameters.tolerance or None)
        first = graves(outline, tolerance=tolerance, **_string(parameters))
        return cls(_nested(first, parameters), name, None, outline, tolerance)

    @property
    def hull(self) -> Hull:
        """The pins and their hull."""
        return self.rings[0].hull

    def measures(self) -> dict[str, Any]:
        """The first ring's string_length, slack, perimeter and area, the same for all `rings`, and some counts."""
        names = "string_length", "slack", "perimeter", "area"
        rings = [{name: getattr(ring, name) for name in names} for ring in self.rings]
        pins = {"pins": len(self.hull.pins), "hull_pins": len(self.hull)}
        source = pins if self.outline is None else {"tolerance": self.tolerance}
        return {**source, **rings[0], "arcs": len(self.rings[0].arcs), "rings": rings}

    def edge_towards(self, bearing: float) -> Floats:
        """About where the first ring lies in a direction from the middle of the pins."""
        curve, centre = self.rings[0].curve, to_complex(self.hull.centre)
        spokes = to_complex(curve.evaluate(np.linspace(*curve.domain, 256, endpoint=False))) - centre
        reach = np.interp(bearing, np.angle(spokes), np.abs(spokes), period=TAU)
        return to_points(centre + reach * np.exp(1j * bearing))

    def drawing(self) -> Drawing:
        """The rings, each one closed path of arcs."""
        return Drawing.combined([ring.drawing() for ring in self.rings])

    def hull_drawing(self) -> Drawing:
        """The sides of the hull."""
        return _loop(self.hull.pins[self.hull.indices], Label("Hull", "#7f8c8d"))

    def guides(self, parameters: GardenerParameters) -> Drawing:
        """What the parameters ask to be shown of the first ring, each kind on a layer of its own."""
        ring, parts = self.rings[0], []
        if parameters.show_hull:
            parts.append(self.hull_drawing())
        if parameters.show_polygon:
            parts.append(_loop(ring.curve.points[:-1], Label("Control polygon", "#2874a6")))
        if parameters.show_joints:
            radius = ring.perimeter / max(400, 8 * len(ring.arcs))
            parts.append(_circles(ring.joints, radius, Label("Joints", "#b9770e")))
        if parameters.show_string:
            corners, label = ring.string_at(parameters.pen), Label("String", "#b03a2e")
            parts += [_loop(corners, label), _circles(corners[:1], ring.perimeter / 250, label)]
        return Drawing.combined(parts)


def _string(parameters: GardenerParameters) -> dict[str, Any]:
    """The keyword, `slack` or `length`, by which the parameters measure the string."""
    return {parameters.measure: getattr(parameters, parameters.measure)}


def _nested(first: GardenerSpline, parameters: GardenerParameters) -> tuple[GardenerSpline, ...]:
    check_limit(2 * len(first.hull) * parameters.rings, MAX_ELEMENTS, "arcs", "use fewer rings or fewer pins")
    step = parameters.ring_step or first.slack
    return first, *(GardenerSpline(first.hull, first.slack + k * step) for k in range(1, int(parameters.rings)))


def _loop(corners: Floats, label: Label) -> Drawing:
    """The closed polygon; two corners give one segment, and one gives nothing."""
    points = np.concatenate([corners, corners[:1]]) if len(corners) > 2 else corners
    return Drawing.from_curves([NurbsCurve(points, 1)] if len(points) > 1 else [], label)


def _circles(centres: Floats, radius: float, label: Label) -> Drawing:
    shapes = np.broadcast_to([radius, radius, 0, 0, TAU], (len(centres), 5))
    return Drawing.from_arrays(arcs=np.hstack([centres, shapes]), labels=[label])
