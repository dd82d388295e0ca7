"""The saucer that matches a vase."""

import numpy as np

from ...base.arrays import to_complex
from ...base.errors import GeometryError
from ...curves.curve import NurbsCurve
from ...curves.morphs import circle, radius_of
from ...parameters.vase import VaseParameters
from ...planar import polygons
from ...planar.chaining import chains_of_drawing
from ...planar.drawing import Drawing
from ...planar.regions.region import Region
from .body import Form, make_body
from .vase import Vase

# The saucer's wall leans out by at least this much for each unit of height.
_FLARE = 0.4


def make_saucer(
    parameters: VaseParameters | None = None,
    profile: NurbsCurve | None = None,
    section: NurbsCurve | None = None,
    *,
    foot: NurbsCurve | None = None,
) -> Vase:
    """The saucer for the vase that `make_vase` gives: in the shape of its foot, with room for it to be lifted out."""
    given = parameters or VaseParameters()
    form, height = Form.of(given, profile, section, foot), given.saucer_height
    wall = given.wall or height / 8
    if height <= 1.5 * (floor := given.floor or wall):
        raise GeometryError("The saucer is hardly higher than its floor: make it higher, or the floor thinner")
    outside = form.sampled(given, wall / 20)
    rings, shares = outside.rings(outside.u), np.linspace(0, 1, 9)
    relief = max((band.depth for band in given.bands if band.mode == "emboss"), default=0.0)
    # With its flare, the saucer's wall takes up more than its thickness along a level.
    reach = given.saucer_room + relief + 1.25 * wall
    shape = _grown(form.foot or form.section, max(outside.x[0], reach), reach, wall / 100)
    outline, scales = to_complex(shape.sample(wall / 100, 0.1))[:-1], []
    for level in rings.z.min() + shares * (height - floor):
        points = rings.up_to(level + 1e-9 * floor).points[:, : len(outside.u), None]
        points = points + reach * np.exp(2j * np.pi * np.arange(24) / 24)
        scales.append(
            (np.abs(points) / np.interp(np.angle(points), np.angle(outline), np.abs(outline), period=2 * np.pi)).max()
        )
    flare = max(scales[-1] - scales[0], _FLARE * height / np.abs(outline).max())
    heights = floor / height + shares * (1 - floor / height)
    # The profile is the parabola of the three control points below.
    base = float(np.max(scales - flare * heights * (1.5 - 0.5 * heights)))
    side = NurbsCurve(np.column_stack([base + flare * np.array([0, 0.75, 1]), height * shares[::4]]), 2)
    return make_body(VaseParameters(wall=wall, floor=floor, tolerance=given.tolerance), Form(side, shape, 1, None))


def _grown(section: NurbsCurve, scale: float, reach: float, tolerance: float) -> NurbsCurve:
    """The outline at a distance round a section of some size; a circle, if that is not star-shaped."""
    section = section.with_points(section.points * scale)
    if not radius_of(section, 1e-4):
        region = Region.from_drawing(Drawing.from_curves([section]), tolerance=tolerance).offset(reach)
        drawing = region.keeping(~region.is_hole).to_drawing()
        grown = chains_of_drawing(drawing, drawing.joined())[0].curves()[0]
        grown = grown.with_points(np.vstack([grown.points[:-1], grown.points[0]]))
        if polygons.is_star(to_complex(grown.sample(tolerance, 0.1))[:-1]):
            return grown
    return circle(float(np.linalg.norm(section.sample(tolerance), axis=1).max()) + reach)
