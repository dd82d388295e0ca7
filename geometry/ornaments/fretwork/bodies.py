"""Fretwork as meshes."""

from dataclasses import replace

import numpy as np

from ...base.arrays import Floats
from ...base.errors import GeometryError
from ...meshes.mesh import Mesh
from ...meshes.plates import plate
from ...parameters.fretwork import FretworkParameters
from ...planar.drawing import Label
from .design import Fretwork
from .outlines import NO_LINE_INSIDE
from .ribbons import ribbons
from .weaving import Weave

BARS = Label("Bars")
# Edge profiles from the bottom up, as (inset, drop below the top) in shares of the edge's size.
_QUARTER = np.linspace(0, np.pi / 2, 4)
_PROFILES = {
    "square": [(0, 0)],
    "bevel": [(0, 1), (1, 0)],
    "round": list(zip(1 - np.cos(_QUARTER), 1 - np.sin(_QUARTER), strict=True)),
    "moulded": [(0, 1.3), (0.45, 1.18), (0.82, 0.8), (1, 0.25), (1, 0)],
}
# The bottom and the top of a pane that is set in bars, as shares of their thickness.
_GLASS = (0.2, 0.4)
# Facets may stray from the plate by this many tolerances.
_FACETS = 4
# An edge profile takes at most this share of the thickness, so that the lower part of the wall stays upright.
_DEEPEST_EDGE = 0.55
# The frame round a weave is this many times as thick as the weave.
_FRAME_THICKNESS = 1.05


def bodies_of(made: Fretwork) -> list[tuple[Label, Mesh]]:
    """What the parameters' form makes, standing on z = 0: the bars, and the panes of each colour."""
    given, tolerance = made.parameters, _FACETS * made.tolerance
    bodies = []
    if given.form == "woven":
        meshes = [ribbons(*weave_of(made), given.thickness, tolerance)]
        if made.outline and given.frame:
            frame = made.outline - made.outline.offset(-given.frame, given.join)
            meshes.append(plate(frame, tolerance, [(0, 0), (0, _FRAME_THICKNESS * given.thickness)]))
        bodies.append((BARS, Mesh.combined(meshes)))
    elif given.form != "panes":
        bodies.append((BARS, plate(made.plate, tolerance, _profile(given))))
    if heights := pane_heights(given):
        profile = [(0.0, height) for height in heights]
        bodies += [(label, plate(panes, tolerance, profile)) for label, panes in made.panes_by_color()]
    return [(label, mesh) for label, mesh in bodies if mesh.face_count]


def pane_heights(given: FretworkParameters, solid: bool = False) -> list[float]:
    """The heights of the panes' bottom and top; none if there are no panes, and one for flat ones unless `solid`."""
    if given.form == "panes":
        return [0, given.thickness]
    if not given.glazed:
        return []
    return [0] if given.form == "plate" and not solid else [share * given.thickness for share in _GLASS]


def weave_of(made: Fretwork) -> tuple[Weave, Floats]:
    """The woven lines, which end in the middle of the frame if there is one, and the width of each of their edges."""
    bars = made.bars
    if made.outline:
        bars = replace(bars, lines=made.outline.offset(-made.parameters.frame / 2).clip_runs(bars.lines))
    if not len(bars.lines):
        raise GeometryError(NO_LINE_INSIDE)
    weave = Weave.of(bars.arrangement)
    return weave, bars.widths[weave.strands.edges.sources]


def _profile(given: FretworkParameters) -> list[tuple[float, float]]:
    """The plate's wall from the bottom up, as (inset, height)."""
    if given.form == "plate":
        return [(0, 0)]
    size, shares = given.edge_size * given.width / 2, _PROFILES[given.edge]
    depth = min(size, _DEEPEST_EDGE * given.thickness / max(shares[0][1], 1))
    return [(0, 0), *((float(inset * size), float(given.thickness - drop * depth)) for inset, drop in shares)]
