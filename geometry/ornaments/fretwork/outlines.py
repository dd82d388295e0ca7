"""The outlines to which fretwork is clipped."""

import numpy as np

from ...base.errors import GeometryError
from ...base.notes import note
from ...curves.arcs import TAU
from ...parameters.fretwork import FretworkParameters
from ...planar.chaining import chained
from ...planar.drawing import Drawing
from ...planar.mending import mended
from ...planar.regions.region import Region
from ...planar.shown import filled_outlines
from .bars import with_whole_arcs

NO_LINE_INSIDE = "No line lies inside the outline: move the outline over the lines"


def built_in_outline(given: FretworkParameters, centre: complex) -> Drawing:
    """The outline that the parameters name, round a point."""
    x, y = given.across / 2, given.height / 2
    segments, arcs = [], [[0, 0, x, y, 0, 0, TAU]]
    if given.shape != "ellipse":
        rise = {"rectangle": 0, "arch": x, "lancet": x * np.sqrt(3)}[given.shape]
        if rise > 2 * y * (1 + 1e-6):
            raise GeometryError(f"The {given.shape} is too low for its width: make it at least {rise:.4g} high")
        spring = max(y - rise, -y)
        segments = [[-x, -y, x, -y], *[[x, -y, x, spring], [-x, spring, -x, -y]] * int(spring > -y)]
        segments += [[x, y, -x, y]] * (given.shape == "rectangle")
        arcs = {
            "rectangle": [],
            "arch": [[0, spring, x, x, 0, 0, np.pi]],
            "lancet": [
                [side * x, spring, 2 * x, 2 * x, 0, start, np.pi / 3] for side, start in ((-1, 0), (1, TAU / 3))
            ],
        }[given.shape]
    return Drawing.from_arrays(segments, arcs).transformed([[1, 0, centre.real], [0, 1, centre.imag], [0, 0, 1]])


def inside_of(outline: Drawing, tolerance: float) -> Region:
    """What an outline encloses. Its ends may miss each other by a few tolerances."""
    if outline.has_fills and len(filled := filled_outlines(outline, by_label=False)):
        outline = filled
    outline = mended(
        chained(with_whole_arcs(outline, tolerance), 4 * tolerance / (outline.size() or 1)), by_label=False
    )
    region, paths = Region.from_drawing(outline, tolerance=tolerance), outline.joined()
    loose = paths.elements[paths.offsets[:-1][~paths.closed]]
    if not region:
        tips = outline.tips()[0, loose[:1]]
        where = "".join(f" (an end is near x = {z.real:.4g}, y = {z.imag:.4g})" for z in tips)
        raise GeometryError(f"The outline is not closed{where}: join its ends, or in Blender use Toggle Cyclic")
    if len(loose):
        note(f"The outline's open paths ({len(loose):,}) are left out: close them if they should count")
    return region
