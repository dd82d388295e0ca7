"""Adding lines that were drawn in the scene to a scroll."""

import numpy as np
from bpy.types import Object

from ....geometry.base.arrays import Complexes, Floats, apply_matrix
from ....geometry.ornaments.scroll.circles import Circles
from ....geometry.ornaments.scroll.design import Scroll
from ....geometry.ornaments.scroll.sketching.sketches import drawn_style, polylines, reference_size, with_lines
from ....geometry.parameters.scroll import ScrollParameters
from ....geometry.planar.plane import plane_frame
from ...live.job import Build, placed_in_world
from ...live.properties import read_parameters
from ...scene.narrowing import curve_of
from ...scene.reading import read_drawing
from .circles import tree_of
from .reading import read_recipe

__all__ = ["drawn_style", "followed", "lines_of_curves", "lines_of_points", "space_of"]

# The `flatness` allowed to lines that are drawn by hand: see `plane_frame`.
_FLATNESS = 0.05


def space_of(scroll: Object) -> Floats:
    """The matrix from the space of a scroll's circles to the world."""
    job = Build(curve_of(scroll))
    return job.moment.world(scroll) @ job.placement.matrix


def lines_of_points(points: Floats, scroll: Object | None, guide: Floats) -> tuple[list[Complexes], Floats]:
    """A line of points in the world, in a scroll's plane, or else in its own, near the `guide`; and that frame."""
    frame = space_of(scroll) if scroll else plane_frame(points, "The stroke", _FLATNESS, guide)
    return polylines([apply_matrix(np.linalg.pinv(frame), points)[:, :2]]), frame


def lines_of_curves(curves: list[Object], scroll: Object | None) -> tuple[list[Complexes], Floats]:
    """The same for curve objects. Their own frame is that of the first."""
    placed = placed_in_world(curves)
    frame = space_of(scroll) if scroll else read_drawing(placed, guide=placed[0].matrix, flatness=_FLATNESS).frame
    flat = np.diag([1.0, 1, 0, 1]) @ np.linalg.pinv(frame)
    return polylines(read_drawing([item._replace(matrix=flat @ item.matrix) for item in placed]).drawing), frame


def followed(scroll: Object, lines: list[Complexes], share: float) -> tuple[Circles, list[Object]]:
    """The scroll's drawable circles together with new ones that follow the lines, and the objects of the former.

    The tolerance is a `share` of their size.
    """
    job = Build(curve_of(scroll))
    if not (tree := list(tree_of(job))):
        parameters = read_parameters(job.settings, ScrollParameters)
        return with_lines(None, lines, parameters, share * reference_size(None, lines)), []
    recipe = read_recipe(job)
    solved = recipe.solved()
    present = Scroll(solved.layout, recipe.parameters, recipe.region)
    circles = with_lines(present, lines, recipe.parameters, share * reference_size(present, lines))
    return circles, [tree[place] for place in solved.kept]
