"""Fitting a scroll to what is in the scene already: circles to adopt, and outlines to fill."""

from typing import Any

import numpy as np

from ....geometry.base.arrays import Floats, to_complex
from ....geometry.base.errors import GeometryError
from ....geometry.ornaments.scroll.circles import ROOT
from ....geometry.ornaments.scroll.editing import link_nearest
from ....geometry.planar.plane import plane_frame
from ...live.job import Build, placed_in_world
from ...scene.reading import read_drawing
from .circles import circles_of
from .reading import circle_of, region_of


def plane_of_circles(objects: list[Any]) -> Floats:
    """A frame, at the world's origin or as near as may be, in whose XY plane the circles lie."""
    drawn = [obj for obj in objects if obj.type == "CURVE"]
    if drawn:
        return read_drawing(placed_in_world(drawn), "The circles").frame
    return plane_frame(np.array([obj.matrix_world.translation for obj in objects]), "The circles")


def middle_of_outline(outline: Any) -> Floats:
    """A frame in the outline's plane, with its axes and at its middle, which symmetry then mirrors about."""
    (placed,) = placed_in_world([outline])
    if outline.type == "MESH":
        frame = plane_frame(placed.points(), "The outline", guide=placed.matrix)
    else:
        frame = read_drawing([placed], "The outline", placed.matrix).frame
    centre = region_of(placed._replace(matrix=np.linalg.solve(frame, placed.matrix))).centre
    frame[:, 3] = frame @ [centre.real, centre.imag, 0, 1]
    return frame


def adopted_tree(scroll: Any, loose: list[Any], active: Any) -> list[tuple[Any, Any]]:
    """Each loose circle with its parent: its parent object if that is a circle too, and else the nearest.

    A new tree starts at the active circle, or else at the largest.
    """
    job = Build(scroll.data)
    known = [obj for obj in circles_of(job.settings) if job.is_present(obj)]
    everything = known + loose
    rows = np.array([circle_of(placed) for placed in job.placed(everything)])
    for obj, radius in zip(loose, rows[len(known) :, 2], strict=True):
        if not radius > 0:
            raise GeometryError(f"Circle “{obj.name}” has the radius {radius:g}: make it positive")
    chosen = {obj: obj.parent for obj in loose if obj.parent in everything}
    free = [place for place, obj in enumerate(everything) if obj not in chosen]
    everything, rows = [everything[place] for place in free], rows[free]
    linked = len(known) or int(everything[0] == active)
    parents = link_nearest(to_complex(rows), rows[:, 2], linked)
    chosen |= {obj: None if k == ROOT else everything[k] for obj, k in zip(everything, parents, strict=True)}
    return [(obj, chosen[obj]) for obj in loose]
